//! SMT-LIB in and out.
//!
//! Most uses need only [`Formula::to_smtlib`](crate::Formula::to_smtlib) and
//! [`Formula::from_smtlib`](crate::Formula::from_smtlib).

mod check;
mod decide;
mod evaluate;
mod import;
mod interpretation;
mod lower;
mod read;
mod session;
pub(crate) mod spell;
mod terms;
#[cfg(test)]
mod tests;
mod writer;

#[doc(hidden)]
pub use check::check_model;
#[doc(hidden)]
pub use session::{Reply, Session, Step};
pub use writer::{Encoding, Status, Writer};
