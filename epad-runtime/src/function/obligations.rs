//! What must be proved of a function.

use super::graph::Graph;
use super::slice::Case;
use super::{Range, Truth};
use crate::Int;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The caller's number for the place. A place in a loop has many checks.
    Check { site: usize },
    /// A check that is proved elsewhere.
    Lemma,
    /// It is mainly about the nodes from this position on.
    Assumption { since: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Step {
    pub kind: Kind,
    /// The path condition implies the condition itself.
    pub holds: Truth,
}

/// Checks and assumptions in the order of execution. Each check must follow from all steps before
/// it, so a counterexample always shows the first failure of its run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obligations {
    pub(super) graph: Graph,
    pub(super) steps: Vec<Step>,
    /// The name of each unknown, and its range under the requirements.
    pub(super) inputs: Vec<(String, Range)>,
    pub(super) body: Start,
}

/// The first step and the first node after the requirements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Start {
    pub step: usize,
    pub node: usize,
}

impl Obligations {
    /// The position and the site of each check that ranges did not settle.
    pub fn checks(&self) -> impl Iterator<Item = (usize, usize)> {
        (self.steps.iter().enumerate()).filter_map(|(position, step)| match step.kind {
            Kind::Check { site } => Some((position, site)),
            Kind::Lemma | Kind::Assumption { .. } => None,
        })
    }

    /// The check at this position as an SMT-LIB script over the integers, which is unsatisfiable
    /// if the check holds.
    pub fn to_integer_smtlib(&self, position: usize) -> String {
        let earlier: Vec<usize> = (0..position).collect();
        match self.formula(position, &earlier, Case::Any) {
            Ok((formula, _)) => formula.to_smtlib(),
            Err(reason) => format!("; not written, since {reason}\n"),
        }
    }

    /// Whether these inputs satisfy all that a solver may be told: every step, and the bounds of
    /// every node. They should just if the function neither panics nor breaks a claim on them.
    pub fn passes(&self, inputs: &[Int]) -> bool {
        let values = self.graph.evaluate(inputs);
        let mut entries = self.graph.entries.iter().zip(&values);
        self.steps.iter().all(|step| step.holds.holds(&values))
            && entries.all(|(entry, value)| entry.bounds.iter().all(|it| it.contains(value)))
    }

    /// The position of the first step that does not hold at these inputs.
    pub(super) fn first_failure(&self, inputs: &[Int]) -> Option<usize> {
        let values = self.graph.evaluate(inputs);
        (self.steps.iter()).position(|step| !step.holds.holds(&values))
    }
}
