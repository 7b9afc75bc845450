//! One finished problem of a suite.

use super::problem::Answer;
use super::{Expected, Problem};
use crate::{Formula, Model};
use std::path::{Path, PathBuf};

/// A named problem with its answer and its SMT-LIB text.
///
/// ```
/// # use epad_runtime::families::{Family, Suite};
/// let case = Suite::new("demo").add(Family::cycle([3])).cases()?.remove(0);
/// assert_eq!((case.name(), case.size()), ("cycle-3", Some(3)));
/// assert!(case.smtlib().ends_with("(check-sat)\n"));
/// case.formula().check(case.model().unwrap())?;
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Case {
    pub(super) name: String,
    /// The family's name and the size.
    pub(super) origin: Option<(String, usize)>,
    pub(super) problem: Problem,
    pub(super) smtlib: String,
    pub(super) path: Option<PathBuf>,
}

impl Case {
    /// The name, which is also that of its files.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of its family, unless it was added alone.
    pub fn family(&self) -> Option<&str> {
        self.origin.as_ref().map(|origin| origin.0.as_str())
    }

    /// Its size in that family.
    pub fn size(&self) -> Option<usize> {
        self.origin.as_ref().map(|origin| origin.1)
    }

    /// The right answer.
    pub fn expected(&self) -> Expected {
        match self.problem.answer {
            Answer::Model(_) | Answer::Unwitnessed(_) => Expected::Sat,
            Answer::Unsat => Expected::Unsat,
        }
    }

    /// The problem.
    pub fn formula(&self) -> &Formula {
        &self.problem.formula
    }

    /// A checked model of the formula, unless there is none, none was given, or it is too long.
    pub fn model(&self) -> Option<&Model> {
        match &self.problem.answer {
            Answer::Model(model) => Some(model),
            Answer::Unwitnessed(_) | Answer::Unsat => None,
        }
    }

    /// The script, in the suite's encoding and with its `:status`.
    pub fn smtlib(&self) -> &str {
        &self.smtlib
    }

    /// The file that holds the script, for a case that `family_tests!` passes to a test.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }
}
