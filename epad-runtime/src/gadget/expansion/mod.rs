//! What `alc!` and `epad!` expand to. None of it is a stable interface.
//!
//! A macro turns a definition into calls on an [`Assembler`], with Rust loops for its loops. The
//! assembler computes the constants, keeps the names and arrays, and passes everything else to
//! the public builders. While it expands, the macro makes the same calls itself, so a definition
//! cannot mean one thing to the compiler and another at run time.

mod assembler;
mod calls;
mod constant;
mod cycles;
mod declarations;
mod definition;
mod gates;
mod lists;
mod op;
mod operands;
mod places;
mod session;
mod signature;
mod terms;
mod value;

pub use assembler::{Assembler, Cell};
pub use calls::Built;
pub use cycles::{cycle_error, cycles};
pub use definition::{Definition, Integer, Text, build_circuit, build_gadget, value};
pub use op::Op;
pub use session::Session;
pub use signature::{CallSite, Form, Signature, Width};
