//! Families of circuits that are too large to write out, described one gate at a time.

mod cell;
mod cone;
mod description;
mod family;
mod member;
mod program;
mod tableau;
#[cfg(test)]
mod tests;

pub use cell::{Move, Rule};
pub use family::{Gate, UniformFamily};
pub use member::Member;
pub use tableau::Tableau;

pub(crate) use program::{Program, Value};
