//! The macros, as users meet them.

mod circuits;
