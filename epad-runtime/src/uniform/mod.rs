//! Families of circuits that are too large to write out, described one gate at a time.

mod family;
mod member;

pub use family::{Gate, UniformFamily};
pub use member::Member;
