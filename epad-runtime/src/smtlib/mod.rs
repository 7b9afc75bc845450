//! SMT-LIB in and out.

pub(crate) mod spell;
mod writer;

pub use writer::{Encoding, Status, Writer};
