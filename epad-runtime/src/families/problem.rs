//! A formula with its answer.

use crate::smtlib::Status;
use crate::{Error, Formula, Model, Verdict};
use std::fmt;

/// The answer that a case is known to have.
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

    /// A satisfiable formula with a model, which the suite checks. Hidden variables need values too.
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

    pub(super) fn checked(self) -> Result<Problem, Error> {
        if let Answer::Model(model) = &self.answer {
            self.formula.check(model)?;
        }
        Ok(self)
    }
}
