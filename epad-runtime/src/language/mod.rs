//! The interpreter of `alc!` and `epad!`. None of it is a stable interface.
//!
//! A macro turns a definition into calls on an [`Assembler`], with Rust loops for its loops. The
//! assembler computes the constants, keeps the arrays, and passes everything else to the public
//! builders. While it expands, the macro makes the same calls itself, so a definition cannot mean
//! one thing to the compiler and another at run time.
//!
//! | An [`Op`] on | Is carried out in |
//! |---|---|
//! | constants | `constants` |
//! | the wires of a circuit | `wires` |
//! | terms and propositions | `terms`, after `operands` has converted the values |
//! | arrays, tuples and ranges | `arrays` |
//! | what `let` defines | `places` |

mod arrays;
mod assembler;
mod calls;
mod choice;
mod claims;
mod constants;
mod declarations;
mod definition;
pub mod functions;
pub mod library;
mod op;
mod operands;
mod places;
mod session;
mod signature;
mod terms;
mod value;
mod wires;

pub use crate::circuit::messages::defined_twice;
pub use crate::cycles::{cycle_error, topological_sort};
pub use assembler::{Assembler, Cell};
pub use calls::Built;
pub use definition::{Definition, Integer, Text, build_circuit, build_gadget, value};
pub use op::Op;
pub use session::Session;
pub use signature::{CallSite, Form, Signature, Width};
