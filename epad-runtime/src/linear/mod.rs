//! Linear algebra over the integers and the rationals.

mod term;
mod term_operators;

pub use term::{Term, Var};
