//! Everything in `epad` that computes. Depend on the `epad` crate, which re-exports this one.

mod arrange;
mod budget;
mod error;
mod int;
mod linear;
mod scaling;
mod table;

pub mod boolean;
pub mod circuit;
pub mod compile;
pub mod families;
pub mod formula;
pub mod gadget;
pub mod limits;
pub mod normalize;
#[doc(hidden)]
pub mod random;
pub mod reduce;
pub mod smtlib;
pub mod solve;
#[doc(hidden)]
pub mod suggest;
pub mod text;
pub mod uniform;

pub use budget::{Budget, Cancel, Progress, Reason};
pub use circuit::Circuit;
pub use error::{Diagnostic, Error, ErrorKind, Source};
pub use formula::{Formula, Model};
pub use gadget::Gadget;
pub use int::Int;
pub use solve::Verdict;
