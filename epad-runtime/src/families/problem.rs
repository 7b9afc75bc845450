//! A formula with its answer.

use crate::smtlib::Status;
use crate::{Budget, Error, Formula, Model, Verdict};
use std::fmt;

/// The solver's steps for the hidden variables of a model, where they cannot simply be evaluated.
const COMPLETION_STEPS: u64 = 1 << 32;

/// The answer that a case is known to have.
///
/// ```
/// # use epad_runtime::families::{Expected, Family, Suite};
/// let case = Suite::new("demo").add(Family::transitive([3])).cases()?.remove(0);
/// assert_eq!(case.expected(), Expected::Unsat);
/// assert!(case.expected().agrees_with(&case.formula().solve()));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expected {
    /// It has a solution.
    Sat,
    /// It has none.
    Unsat,
}

impl Expected {
    /// Whether the verdict is this answer. `Unknown` agrees with neither.
    pub fn agrees_with(self, verdict: &Verdict) -> bool {
        match self {
            Expected::Sat => verdict.is_sat(),
            Expected::Unsat => verdict.is_unsat(),
        }
    }

    pub(super) fn status(self) -> Status {
        match self {
            Expected::Sat => Status::Sat,
            Expected::Unsat => Status::Unsat,
        }
    }
}

/// Shows `sat` or `unsat`, as a solver prints it.
impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.status().fmt(f)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Answer {
    Model(Model),
    /// Satisfiable, and why there is no model to show for it.
    Unwitnessed(&'static str),
    Unsat,
}

/// What a [`Family`](super::Family) makes for one size: a formula with its answer.
///
/// ```
/// # use epad_runtime::{Formula, Model, families::{Family, Problem, Suite}, formula::Sort};
/// // The formula is `x | 6; x > 3`, for positive x.
/// # let mut b = Formula::builder();
/// # let [x] = ["x"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, 6), b.gt(x, 3)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let wrong = Problem::with_model(formula, Model::from_iter([("x", 5)]));
/// let family = Family::new("six", [1], move |_, _| Ok(wrong.clone()));
/// assert!(Suite::new("demo").add(family).cases().is_err());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    pub(super) formula: Formula,
    pub(super) answer: Answer,
}

impl Problem {
    /// A formula whose answer is taken on trust.
    pub fn new(formula: Formula, expected: Expected) -> Problem {
        let answer = match expected {
            Expected::Sat => Answer::Unwitnessed("none was given"),
            Expected::Unsat => Answer::Unsat,
        };
        Problem { formula, answer }
    }

    /// A satisfiable formula with a model, which the suite checks. Hidden variables, such as those
    /// of `x % y`, may be left out: the suite computes them.
    pub fn with_model(formula: Formula, model: Model) -> Problem {
        let answer = Answer::Model(model);
        Problem { formula, answer }
    }

    /// A satisfiable formula whose model is too long to write.
    pub(super) fn with_long_model(formula: Formula) -> Problem {
        let answer = Answer::Unwitnessed("too long to write");
        Problem { formula, answer }
    }

    pub(super) fn unsat(formula: Formula) -> Problem {
        Problem::new(formula, Expected::Unsat)
    }

    pub(super) fn checked(mut self) -> Result<Problem, Error> {
        let (Answer::Model(model), table) = (&mut self.answer, self.formula.table()) else {
            return Ok(self);
        };
        let value = |var| model.get(&table.name(var));
        let is_whole = model.values_for(table).is_ok();
        if is_whole || table.declared().any(|var| value(var).is_none()) {
            self.formula.check(model)?;
        } else {
            let known = Vec::from_iter(
                table
                    .all()
                    .filter_map(|var| Some((var, value(var)?.clone()))),
            );
            let meter = Budget::new().steps(COMPLETION_STEPS).start();
            *model = self.formula.complete(&known, &[], &meter)?;
        }
        Ok(self)
    }
}
