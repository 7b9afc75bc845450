//! SMT-LIB in and out.
//!
//! Most uses need only [`Formula::to_smtlib`](crate::Formula::to_smtlib) and
//! [`Formula::from_smtlib`](crate::Formula::from_smtlib).

#[cfg(feature = "full")]
pub(crate) mod check;
#[cfg(feature = "full")]
mod circuit;
#[cfg(feature = "full")]
mod decide;
#[cfg(feature = "full")]
mod evaluate;
#[cfg(feature = "full")]
mod import;
#[cfg(feature = "full")]
mod interpretation;
#[cfg(feature = "full")]
mod lower;
#[cfg(feature = "full")]
mod powers;
#[cfg(feature = "full")]
mod read;
#[cfg(feature = "full")]
pub(crate) mod session;
#[cfg(feature = "full")]
mod sorts;
pub(crate) mod spell;
#[cfg(feature = "full")]
mod terms;
#[cfg(test)]
mod tests;
mod writer;

pub use writer::{Encoding, Status, Writer};
