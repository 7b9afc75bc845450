//! From a formula to its tree.

use super::system::System;
use super::{Recognition, Tree, grow, increasing, merge};
use crate::budget::Meter;
use crate::{Budget, Error, Formula, Reason};

/// The steps spent on whether a tree's system is merge-absorptive, and on whether it is increasing.
/// Both get a short turn first, since the tree may use up the budget.
const STEPS_BEFORE_GROWTH: [u64; 2] = [20_000_000, 3_000_000];
const STEPS_AFTER_GROWTH: [u64; 2] = [100_000_000; 2];

impl Formula {
    /// Replaces atoms by their quotient equations, for as long as one has finitely many quotients.
    ///
    /// Fails if the formula is not a conjunction of atoms and negated atoms.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// // The formula is `x | y; y <= 2 * x`, for positive x and y.
    /// # let mut b = Formula::builder();
    /// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
    /// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
    /// # let formula = b.finish()?;
    /// let tree = formula.normalize()?;
    /// let rays = tree.leaves().map(|leaf| leaf.ray().unwrap().to_string());
    /// assert!(rays.eq(["x = 1, y = 1", "x = 1, y = 2"]));
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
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
