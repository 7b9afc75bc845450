//! Problems with known answers, for people who test solvers.
//!
//! A [`Suite`] collects cases, from a [`Family`] or one by one, and writes them as SMT-LIB files
//! with their models and a manifest. Each answer follows from the construction, not from a solver.
//!
//! ```
//! # use epad_runtime::families::{Expected, Family, Suite};
//! let mut suite = Suite::new("ladders").seed(7).scramble(true);
//! suite.add(Family::ladder(2..=4)).add(Family::ladder_unique(2..=4));
//! for case in suite.cases()? {
//!     assert_eq!(case.model().is_some(), case.expected() == Expected::Sat);
//! }
//! # Ok::<(), epad_runtime::Error>(())
//! ```

mod arithmetic;
mod case;
mod family;
mod folder;
mod gadgets;
pub(crate) mod harness;
mod manifest;
mod name;
mod problem;
mod reductions;
mod scramble;
mod stock;
mod suite;
#[cfg(test)]
mod tests;
mod write;

pub use case::Case;
pub use family::Family;
pub use problem::{Expected, Problem};
pub use suite::Suite;
