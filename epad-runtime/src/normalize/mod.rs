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

use crate::budget::Meter;
use crate::{Budget, Error, Formula, Reason};
use system::System;

/// The steps spent on whether a tree's system is merge-absorptive, and on whether it is increasing.
/// Both get a short turn first, since the tree may use up the budget.
const STEPS_BEFORE_GROWTH: [u64; 2] = [20_000_000, 3_000_000];
const STEPS_AFTER_GROWTH: [u64; 2] = [100_000_000; 2];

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
        let mut tree = Tree {
            system,
            nodes: Vec::new(),
            stopped: None,
            recognition: Recognition::Unknown(Reason::Steps),
            increasing: None,
        };
        tree.classify(STEPS_BEFORE_GROWTH, &meter);
        (tree.nodes, tree.stopped) = grow::grow(&tree.system, &order, &meter);
        tree.classify(STEPS_AFTER_GROWTH, &meter);
        Ok(tree)
    }
}

impl Tree {
    /// Spends up to so many steps on each of the two tests, if it has no answer yet.
    fn classify(&mut self, steps: [u64; 2], meter: &Meter) {
        let system = &self.system;
        if matches!(self.recognition, Recognition::Unknown(_))
            && let Ok(Some(answer)) = meter.attempt(steps[0], || merge::recognize(system, meter))
        {
            self.recognition = answer;
        }
        if self.increasing.is_none()
            && let Ok(Some(order)) = meter.attempt(steps[1], || increasing::order(system, meter))
        {
            self.increasing = Some(order.is_some());
        }
    }
}
