//! The macros, as users name them.
