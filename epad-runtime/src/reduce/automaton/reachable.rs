//! Deciding reachability with the solver.
//!
//! The exact formula decides it. Beside it run an under-approximation, which unrolls a few steps as
//! bounded model checking does, and an over-approximation that lets the counter go negative. All
//! take turns under growing budgets, and a run counts only once it has been checked.

use super::to_formula::{Precision, has_tangle, translate};
use super::{Automaton, Run};
use crate::budget::Meter;
use crate::reduce::reduction::Reduction;
use crate::{Budget, Error, Formula, Reason, Verdict};
use std::fmt;

/// The steps for each formula in the first round. Each round has four times those of the last.
const FIRST_STEPS: u64 = 1 << 19;

/// The rounds in which cheaper formulas are tried beside the exact one.
const CHEAP_ROUNDS: u32 = 6;

/// Whether the target of an [`Automaton`] can be reached.
///
/// ```
/// # use epad_runtime::reduce::{Action, Automaton, Reachability};
/// // The automaton adds 7, and then subtracts the parameter p.
/// # let mut b = Automaton::builder();
/// # b.initial("start").target("end");
/// # b.edge("start", Action::Add(7.into()), "full");
/// # b.edge("full", Action::SubtractParameter("p".into()), "end");
/// # let automaton = b.finish()?;
/// let Reachability::Reachable(run) = automaton.reachable()? else { panic!() };
/// assert_eq!(run.parameters()["p"], 7);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub enum Reachability {
    /// It can, by this run, which was checked.
    Reachable(Run),
    /// It cannot, at any values of the parameters.
    Unreachable,
    /// The budget ended first.
    Unknown(Reason),
}

impl Reachability {
    /// The run, if one was found.
    pub fn run(&self) -> Option<&Run> {
        match self {
            Reachability::Reachable(run) => Some(run),
            _ => None,
        }
    }
}

/// Shows `reachable`, `unreachable`, or `unknown, because ...`.
impl fmt::Display for Reachability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reachability::Reachable(_) => f.write_str("reachable"),
            Reachability::Unreachable => f.write_str("unreachable"),
            Reachability::Unknown(reason) => write!(f, "unknown, because {reason}"),
        }
    }
}

impl Automaton {
    /// Looks for values of the parameters and a run, however long that takes. It is an error if
    /// the answer needs a formula past the [`REDUCTION_SIZE`](crate::limits::REDUCTION_SIZE).
    pub fn reachable(&self) -> Result<Reachability, Error> {
        self.reachable_with(&Budget::new())
    }

    /// [`reachable`](Self::reachable) within a budget.
    pub fn reachable_with(&self, budget: &Budget) -> Result<Reachability, Error> {
        match self.search(&budget.start()) {
            Ok(run) => Ok(run.map_or(Reachability::Unreachable, Reachability::Reachable)),
            Err(error) => error
                .reason()
                .cloned()
                .map(Reachability::Unknown)
                .ok_or(error),
        }
    }

    /// Where cycles are entangled the exact formula is large. Short runs are found sooner by
    /// unrolling, and many targets are out of reach even if the counter may go negative.
    fn search(&self, meter: &Meter) -> Result<Option<Run>, Error> {
        let (mut relaxing, mut depth) = (true, 2);
        let rounds = if has_tangle(self) { CHEAP_ROUNDS } else { 0 };
        for round in 0..rounds {
            let attempt = |precision| self.attempt(precision, FIRST_STEPS << (2 * round), meter);
            if relaxing {
                match attempt(Precision::Relaxed)? {
                    Outcome::Run(run) => return Ok(Some(run)),
                    Outcome::Refuted => return Ok(None),
                    Outcome::Spurious => relaxing = false,
                    Outcome::Open => {}
                }
            }
            match attempt(Precision::Unrolled(depth))? {
                Outcome::Run(run) => return Ok(Some(run)),
                Outcome::Refuted => depth *= 2,
                Outcome::Spurious | Outcome::Open => {}
            }
            match attempt(Precision::exact())? {
                Outcome::Run(run) => return Ok(Some(run)),
                Outcome::Refuted => return Ok(None),
                Outcome::Spurious | Outcome::Open => {}
            }
        }
        solve(&translate(self, Precision::exact(), meter)?, meter)
    }

    fn attempt(&self, precision: Precision, steps: u64, meter: &Meter) -> Result<Outcome, Error> {
        let outcome = meter.attempt(steps, || {
            let found =
                translate(self, precision, meter).and_then(|formula| solve(&formula, meter));
            match found {
                Ok(run) => Ok(run.map_or(Outcome::Refuted, Outcome::Run)),
                Err(error) => match error.reason() {
                    Some(Reason::Internal(_)) if precision == Precision::Relaxed => {
                        Ok(Outcome::Spurious)
                    }
                    None | Some(Reason::Limit(_)) => Ok(Outcome::Open),
                    Some(reason) => Err(reason.clone()),
                },
            }
        })?;
        Ok(outcome.unwrap_or(Outcome::Open))
    }
}

enum Outcome {
    Run(Run),
    Refuted,
    /// The formula has a model that is no run.
    Spurious,
    /// The formula is too large, or its steps ran out.
    Open,
}

fn solve(reduction: &Reduction<Automaton, Formula>, meter: &Meter) -> Result<Option<Run>, Error> {
    match reduction.target().solve_metered(meter) {
        Verdict::Sat(model) => reduction.decode_metered(&model, meter).map(Some),
        Verdict::Unsat(_) => Ok(None),
        Verdict::Unknown(reason) => Err(reason.into()),
    }
}
