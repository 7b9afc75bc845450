//! The procedural macros of `epad`.
