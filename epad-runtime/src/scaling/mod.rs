//! Ladders, powers of two and bounded products.
