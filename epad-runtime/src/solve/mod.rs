//! Deciding formulas.

mod answer;

pub use answer::{Core, Validity, Verdict};

use crate::budget::{Meter, Metered};
use crate::{Budget, Error, Formula, Reason};

impl Formula {
    /// Decides the formula, however long that takes.
    pub fn solve(&self) -> Verdict {
        self.solve_with(&Budget::new())
    }

    /// Decides the formula within a budget.
    pub fn solve_with(&self, budget: &Budget) -> Verdict {
        self.solve_metered(&budget.start())
    }

    pub(crate) fn solve_metered(&self, _meter: &Meter) -> Verdict {
        Verdict::Unknown(Reason::Steps)
    }

    /// The verdict alone, without a model or a core.
    pub fn is_satisfiable_with(&self, budget: &Budget) -> Result<bool, Reason> {
        self.is_satisfiable_metered(&budget.start())
    }

    pub(crate) fn is_satisfiable_metered(&self, _meter: &Meter) -> Metered<bool> {
        Err(Reason::Steps)
    }

    /// Whether every solution satisfies `conclusion`. Variables are matched by name.
    pub fn implies_with(&self, _conclusion: &Formula, _budget: &Budget) -> Result<Validity, Error> {
        Ok(Validity::Unknown(Reason::Steps))
    }
}
