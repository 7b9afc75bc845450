//! Multiplying by powers of two that are too long to write, and by variables, with divisibility.
//!
//! Each construction is a method of `FormulaBuilder` that requires a relation among terms, and
//! tells a `Recipe` how its hidden variables and its result follow from its operands.

mod ladder;
mod power;
mod product;
mod recipe;
#[cfg(test)]
mod tests;

pub(crate) use ladder::Exclusions;
pub(crate) use power::{SHORT_BITS, stages};
pub(crate) use recipe::{Recipe, Rule};
