//! Linear algebra over the integers and the rationals.

mod interval;
mod lattice;
mod literal;
mod module;
mod plane;
mod quotient;
mod ratio;
mod reduction;
mod sieve;
mod simplex;
mod term;
mod term_operators;
#[cfg(test)]
mod tests;
mod unimodular;
mod vertices;

pub use term::{Term, Var};

pub(crate) use interval::interval;
pub(crate) use lattice::Lattice;
pub(crate) use literal::{Literal, support};
pub(crate) use module::Module;
pub(crate) use plane::{Direction, Plane};
pub(crate) use quotient::QuotientRange;
pub(crate) use ratio::Ratio;
pub(crate) use reduction::{reduce_basis, reduce_basis_exactly};
pub(crate) use simplex::{Column, Limit, Mark, Optimum, Side, Simplex, Tag, UNTAGGED};
pub(crate) use unimodular::parametrize;
pub(crate) use vertices::{Vector, Vertices};
