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
mod equation;
mod grow;
mod increasing;
mod leaf;
mod merge;
mod points;
mod render;
mod state;
mod system;
#[cfg(test)]
mod tests;
mod tree;

pub use equation::Equation;
pub use leaf::{Leaf, Projection};
pub use merge::{Merge, Obstacle, Recognition};
pub use system::Atom;
pub use tree::{Node, Step, Tree};

use crate::{Budget, Error, Formula, Reason};
use system::System;

/// The steps that a tree spends on each of its two fragment tests before it starts to grow.
const FRAGMENT_STEPS: u64 = 50_000_000;

impl Formula {
    /// Replaces atoms by their quotient equations, for as long as one has finitely many quotients.
    ///
    /// Fails if the formula is not a conjunction of atoms and negated atoms.
    pub fn normalize(&self) -> Result<Tree, Error> {
        self.normalize_with(&Budget::new())
    }

    /// Normalizes within a budget. If that ends, the tree is returned as far as it has grown.
    pub fn normalize_with(&self, budget: &Budget) -> Result<Tree, Error> {
        self.normalize_in_order([], budget)
    }

    /// Normalizes in an order of your own, given as positions among the
    /// [`constraints`](Self::constraints).
    ///
    /// Each step replaces the first of their atoms that is left and has finitely many quotients.
    /// If there is none, it chooses as [`normalize`](Self::normalize) does.
    pub fn normalize_in_order(
        &self,
        constraints: impl IntoIterator<Item = usize>,
        budget: &Budget,
    ) -> Result<Tree, Error> {
        let system = System::of(self)?;
        let order = system.atoms_of(constraints)?;
        let meter = budget.start();
        let recognition = meter
            .attempt(FRAGMENT_STEPS, || merge::recognize(&system, &meter))
            .and_then(|answer| answer.ok_or(Reason::Steps))
            .unwrap_or_else(Recognition::Unknown);
        let increasing = meter.attempt(FRAGMENT_STEPS, || increasing::order(&system, &meter));
        let (nodes, stopped) = grow::grow(&system, &order, &meter);
        Ok(Tree {
            system,
            nodes,
            stopped,
            recognition,
            increasing: increasing.ok().flatten().map(|order| order.is_some()),
        })
    }
}
