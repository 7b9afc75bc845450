//! What the solver answers.

use crate::arrange::Arrange;
use crate::formula::Constraint;
use crate::{Formula, Model, Reason};
use std::fmt;

/// Whether a formula has a solution.
///
/// ```
/// # use epad_runtime::{Formula, Verdict};
/// let formula = Formula::from_smtlib("(declare-const x Int) (assert (= (* 3 x) 12))")?;
/// match formula.solve() {
///     Verdict::Sat(model) => assert_eq!(model["x"], 4),
///     other => panic!("{other}"),
/// }
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub enum Verdict {
    /// It has this one, which was checked against the formula.
    Sat(Model),
    /// It has none, because these constraints clash.
    Unsat(Core),
    /// The budget ended first.
    Unknown(Reason),
}

impl Verdict {
    /// Whether a solution was found.
    pub fn is_sat(&self) -> bool {
        matches!(self, Verdict::Sat(_))
    }

    /// Whether the formula was refuted.
    pub fn is_unsat(&self) -> bool {
        matches!(self, Verdict::Unsat(_))
    }

    /// The solution, if one was found.
    pub fn model(&self) -> Option<&Model> {
        match self {
            Verdict::Sat(model) => Some(model),
            _ => None,
        }
    }

    /// The constraints that clash, if the formula was refuted.
    pub fn core(&self) -> Option<&Core> {
        match self {
            Verdict::Unsat(core) => Some(core),
            _ => None,
        }
    }
}

/// Shows `sat`, `unsat`, or `unknown, because ...`.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::Sat(_) => f.write_str("sat"),
            Verdict::Unsat(_) => f.write_str("unsat"),
            Verdict::Unknown(reason) => write!(f, "unknown, because {reason}"),
        }
    }
}

/// Whether a statement holds at every point.
///
/// ```
/// # use epad_runtime::{Formula, solve::Validity};
/// let above = |n| Formula::from_smtlib(&format!("(declare-const x Int) (assert (> x {n}))"));
/// assert!(above(1)?.implies(&above(0)?)?.is_valid());
/// let converse = above(0)?.implies(&above(1)?)?;
/// assert!(matches!(converse, Validity::Counterexample(model) if model["x"] == 1));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub enum Validity {
    /// It does.
    Valid,
    /// It fails at this point, which was checked.
    Counterexample(Model),
    /// The budget ended first.
    Unknown(Reason),
}

impl Validity {
    /// Whether the statement was proved.
    pub fn is_valid(&self) -> bool {
        matches!(self, Validity::Valid)
    }
}

/// Constraints of a formula that have no common solution, given the sorts of the variables and
/// the meaning of terms such as `x % y`. A core need not be the smallest one.
///
/// ```
/// # use epad_runtime::Formula;
/// let formula = Formula::from_smtlib(
///     "(declare-const x Int) (declare-const y Int)
///      (assert (> x 5)) (assert (> y 0)) (assert (< x 3))",
/// )?;
/// let verdict = formula.solve();
/// let core = verdict.core().expect("x has no value");
/// assert!(core.constraints().map(|constraint| constraint.index()).eq([0, 2]));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Core {
    formula: Formula,
    indices: Vec<usize>,
}

impl Core {
    pub(crate) fn new(formula: &Formula, mut indices: Vec<usize>) -> Core {
        indices.retain(|&index| !formula.assertions()[index].is_definition);
        indices.arrange();
        indices.dedup();
        Core {
            formula: formula.clone(),
            indices,
        }
    }

    /// The constraints, in the order in which they were written.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = Constraint<'_>> {
        self.indices
            .iter()
            .map(|&index| self.formula.constraint(index))
    }

    /// The core as a formula of its own, over the same variables.
    pub fn to_formula(&self) -> Formula {
        let all = self.formula.assertions().iter().enumerate();
        let kept = all.filter(|(index, assertion)| {
            assertion.is_definition || self.indices.binary_search(index).is_ok()
        });
        self.formula
            .with_assertions(kept.map(|(_, assertion)| assertion.clone()).collect())
    }
}

/// Shows one constraint a line, by position and text. What came from one statement is shown once.
impl fmt::Display for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut seen = rustc_hash::FxHashSet::default();
        let lines = self
            .constraints()
            .map(|constraint| format!("{constraint:?}"));
        f.write_str(
            &lines
                .filter(|line| seen.insert(line.clone()))
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }
}

impl fmt::Debug for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.constraints()).finish()
    }
}
