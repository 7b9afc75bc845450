//! Boolean formulas, plain and quantified, and the circuits that evaluate them by arithmetic.

mod cnf;
mod dimacs;
#[cfg(test)]
mod tests;
mod tokens;

pub use cnf::Cnf;
