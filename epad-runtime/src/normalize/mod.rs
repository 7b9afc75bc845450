//! Finite-quotient replacement, and the fragments on which it is sure to end.
//!
//! Where an atom `L | M` has finitely many quotients, it can be replaced by the equations
//! `M = q * L`. Doing so until no such atom is left grows a [`Tree`], whose leaves hold exactly
//! the solutions of the system.
//!
//! ```
//! # use epad_runtime::{Formula, formula::Sort};
//! let mut builder = Formula::builder();
//! let [x, y] = ["x", "y"].map(|name| builder.declare(name, Sort::Pos));
//! for constraint in [builder.le(y, 3 * x), builder.divides(x, y)] {
//!     builder.require(constraint);
//! }
//! let tree = builder.finish()?.normalize()?;
//! let rays: Vec<_> = tree.leaves().filter_map(|leaf| leaf.ray()).collect();
//! assert_eq!(rays.len(), 3);
//! assert_eq!(rays[2].to_string(), "x = 1, y = 3");
//! # Ok::<(), epad_runtime::Error>(())
//! ```

mod choice;
#[cfg(feature = "full")]
mod entry;
mod equation;
#[cfg(feature = "full")]
mod grow;
#[cfg(feature = "full")]
mod increasing;
#[cfg(feature = "full")]
mod leaf;
mod merge;
#[cfg(feature = "full")]
mod points;
#[cfg(feature = "full")]
mod render;
mod state;
mod system;
#[cfg(test)]
mod tests;
#[cfg(feature = "full")]
mod tree;

pub use equation::Equation;
#[cfg(feature = "full")]
pub use leaf::{Leaf, Projection};
pub use merge::{Merge, Obstacle, Recognition};
pub use system::Atom;
#[cfg(feature = "full")]
pub use tree::{Node, Step, Tree};
