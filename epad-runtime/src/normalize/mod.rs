//! Finite-quotient replacement.
