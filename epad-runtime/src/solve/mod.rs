//! Deciding formulas.
//!
//! The solver is complete for EPAD: there, [`Verdict::Unknown`] comes only from a [`Budget`]. With
//! products of unknowns it may also give up by itself. Its answers are the same on every run,
//! and each model is checked against the formula before it is returned.

mod answer;
mod bits;
mod boolean;
mod circuits;
mod conjunction;
mod context;
mod dispatch;
mod fact;
#[cfg(feature = "full")]
mod implication;
mod integer;
mod nonlinear;
#[cfg(feature = "full")]
mod nonzero;
mod simplify;
#[cfg(feature = "full")]
mod solutions;
#[cfg(test)]
mod tests;
mod why;

pub use answer::{Core, Validity, Verdict};
#[cfg(feature = "full")]
pub use solutions::Solutions;

#[cfg(feature = "full")]
pub(crate) use boolean::{Answer, Incremental};
pub(crate) use circuits::WordCircuit;
#[cfg(feature = "full")]
pub(crate) use nonzero::{Signs, impossible_cases};

use crate::budget::{Meter, Metered};
use crate::{Budget, Formula, Model, Reason};
use context::{Context, Outcome, Point, Rule};
use why::Why;

type Layer = fn(&Formula, &[Why], &mut Context) -> Outcome<Point>;

impl Formula {
    /// Decides the formula, however long that takes.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// let mut builder = Formula::builder();
    /// let (x, y) = (builder.declare("x", Sort::Pos), builder.declare("y", Sort::Pos));
    /// for constraint in [builder.divides(x, y), builder.divides(2 * y, x)] {
    ///     builder.require(constraint);
    /// }
    /// assert!(builder.finish()?.solve().is_unsat());
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn solve(&self) -> Verdict {
        self.solve_with(&Budget::new())
    }

    /// Decides the formula within a budget.
    pub fn solve_with(&self, budget: &Budget) -> Verdict {
        self.solve_metered(&budget.start())
    }

    /// The verdict alone. It can be much cheaper than a model, which may have exponentially many bits.
    pub fn is_satisfiable(&self) -> Result<bool, Reason> {
        self.is_satisfiable_with(&Budget::new())
    }

    /// The verdict alone, within a budget.
    pub fn is_satisfiable_with(&self, budget: &Budget) -> Result<bool, Reason> {
        self.is_satisfiable_metered(&budget.start())
    }

    pub(crate) fn solve_metered(&self, meter: &Meter) -> Verdict {
        self.solve_without(&[], meter)
            .unwrap_or_else(Verdict::Unknown)
    }

    pub(crate) fn is_satisfiable_metered(&self, meter: &Meter) -> Metered<bool> {
        let reasons = vec![Why::NONE; self.assertions().len()];
        Ok(dispatch::decide(self, &reasons, &mut Context::new(meter, false, &[]))?.is_ok())
    }

    fn solve_without(&self, disabled: &[Rule], meter: &Meter) -> Metered<Verdict> {
        self.solve_by(dispatch::decide, disabled, meter)
    }

    /// Enters the solver at one of its layers, and checks the model.
    fn solve_by(&self, layer: Layer, disabled: &[Rule], meter: &Meter) -> Metered<Verdict> {
        let mut cx = Context::new(meter, true, disabled);
        let mark = cx.whys.mark();
        let reasons: Vec<Why> = self.assertions().iter().map(|_| cx.whys.assume()).collect();
        match layer(self, &reasons, &mut cx)? {
            Ok(point) => {
                let model = Model::new(
                    self.table(),
                    point.ok_or_else(|| Reason::Internal("no model was built".into()))?,
                );
                self.check(&model)
                    .map_err(|error| Reason::Internal(error.to_string()))?;
                Ok(Verdict::Sat(model))
            }
            Err(why) => {
                let used = cx
                    .whys
                    .unwind(why, mark)
                    .1
                    .into_iter()
                    .filter(|&index| index < reasons.len());
                Ok(Verdict::Unsat(Core::new(self, used.collect())))
            }
        }
    }
}
