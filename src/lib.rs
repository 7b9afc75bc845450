//! Circuits and divisibility systems, checked while compiling and solved exactly.

mod macros;

pub use epad_runtime::*;
