//! Everything in `epad` that computes. Depend on the `epad` crate, which re-exports this one.
//!
//! The default feature `full` holds what only a running program needs. The macros build this crate
//! without it, which shortens a user's first build.

// The build with `full` finds what is really unused.
#![cfg_attr(not(feature = "full"), allow(dead_code, unused_imports))]

mod arrange;
mod budget;
mod cycles;
mod error;
mod function;
mod int;
mod language;
mod linear;
mod random;
mod scaling;
mod suggest;
mod table;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
#[cfg(feature = "full")]
pub mod boolean;
pub mod circuit;
pub mod compile;
#[cfg(feature = "full")]
pub mod families;
pub mod formula;
pub mod gadget;
pub mod limits;
pub mod normalize;
#[cfg(feature = "full")]
pub mod reduce;
pub mod smtlib;
pub mod solve;
#[cfg(feature = "full")]
pub mod text;
#[cfg(feature = "full")]
pub mod uniform;

pub use budget::{Budget, Cancel, Progress, Reason};
pub use circuit::Circuit;
pub use error::{Diagnostic, Error, ErrorKind, Source};
pub use formula::{Formula, Model};
pub use gadget::Gadget;
pub use int::Int;
pub use solve::Verdict;
