//! Boolean formulas, plain and quantified, and the circuits that evaluate them by arithmetic.

mod balance;
mod builder;
mod cnf;
mod decide;
mod dimacs;
mod halving;
mod packing;
mod qbf;
#[cfg(test)]
mod tests;
mod tokens;
mod truth_table;

pub use builder::QbfBuilder;
pub use cnf::Cnf;
pub use qbf::{Qbf, Signal};
