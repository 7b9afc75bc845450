//! The plain evaluator that every model must pass.

use super::{Formula, Model, Node, Prop, Relation};
use crate::arrange::Arrange;
use crate::{Error, ErrorKind, Int};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Dividing a number of this length is worth handing to another thread.
const LONG_BITS: usize = 1 << 12;

/// Dividing numbers of this total length takes several times as long as starting a thread.
const BITS_PER_THREAD: usize = 1 << 20;

impl Formula {
    /// Checks that `model` satisfies every sort and constraint. The error names the first that fails.
    ///
    /// Variables are matched by name, and hidden ones need values too. Long divisions run on all
    /// cores.
    ///
    /// ```
    /// # use epad_runtime::{Formula, Model};
    /// let formula = Formula::from_smtlib("(declare-const x Int) (assert (< 2 x))")?;
    /// formula.check(&Model::from_iter([("x", 3)]))?;
    /// assert!(formula.check(&Model::from_iter([("x", 2)])).is_err());
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn check(&self, model: &Model) -> Result<(), Error> {
        let (table, values) = (self.table(), model.values_for(self.table())?);
        if let Some(var) = table
            .all()
            .find(|&var| !table.sort(var).contains(&values[var.index()]))
        {
            let (name, value) = (table.name(var), values[var.index()].brief());
            return Err(Error::new(
                ErrorKind::Violated,
                format!("`{name}` is {value}, which is no `{}`", table.sort(var)),
            ));
        }
        let truth = self.truth_values(&values);
        match self
            .assertions()
            .iter()
            .position(|assertion| !truth[assertion.prop.index()])
        {
            None => Ok(()),
            Some(index) => {
                let constraint = self.constraint(index);
                let message = format!("constraint {index} fails: `{constraint}`");
                Err(Error::new(ErrorKind::Violated, message).at(constraint.source()))
            }
        }
    }

    /// Whether all constraints hold at a point, which is indexed by variable. Sorts are not checked.
    pub(crate) fn holds_at(&self, point: &[Int]) -> bool {
        let truth = self.truth_values(point);
        (self.assertions().iter()).all(|assertion| truth[assertion.prop.index()])
    }

    /// The truth of every node at a point, which is indexed by variable.
    pub(crate) fn truth_values(&self, point: &[Int]) -> Vec<bool> {
        let mut settled = long_divisions(self.nodes(), point).into_iter().peekable();
        let mut truth: Vec<bool> = Vec::with_capacity(self.nodes().len());
        for (index, node) in self.nodes().iter().enumerate() {
            truth.push(match settled.next_if(|known| known.0 == index) {
                Some((_, known)) => known,
                None => holds(node, point, &truth),
            });
        }
        truth
    }
}

/// `truth` is indexed by the nodes before this one.
pub(super) fn holds(node: &Node, point: &[Int], truth: &[bool]) -> bool {
    let is_true = |prop: &Prop| truth[prop.index()];
    match node {
        Node::Constant(value) => *value,
        Node::Bool(var) => !point[var.index()].is_zero(),
        Node::Compare(term, Relation::Equal) => term.eval(point).is_zero(),
        Node::Compare(term, Relation::AtMost) => !term.eval(point).is_positive(),
        Node::Compare(term, Relation::Less) => term.eval(point).is_negative(),
        Node::Divides(divisor, multiple) => divisor.eval(point).divides(&multiple.eval(point)),
        Node::Apply(applied) => point[applied.var.index()] == applied.operation.eval(point, truth),
        Node::Not(inner) => !is_true(inner),
        Node::And(props) => props.iter().all(is_true),
        Node::Or(props) => props.iter().any(is_true),
    }
}

/// The divisibilities among long numbers by position, decided on all cores. There are none if
/// they are too little work to pay for a thread.
fn long_divisions(nodes: &[Node], point: &[Int]) -> Vec<(usize, bool)> {
    if point.iter().all(|value| value.bit_len() < LONG_BITS) {
        return Vec::new();
    }
    let length = |(index, node): (usize, &Node)| match node {
        Node::Divides(_, multiple) => Some((
            multiple
                .vars()
                .map(|var| point[var.index()].bit_len())
                .max()?,
            index,
        )),
        _ => None,
    };
    let mut jobs: Vec<(usize, usize)> = nodes.iter().enumerate().filter_map(length).collect();
    jobs.retain(|job| job.0 >= LONG_BITS);
    let total: usize = jobs
        .iter()
        .fold(0, |total, job| total.saturating_add(job.0));
    let wanted = (total / BITS_PER_THREAD).min(jobs.len());
    if wanted < 2 {
        return Vec::new();
    }
    // The longest go first, so that no thread is left alone with one at the end.
    jobs.arrange_by_key(|job| std::cmp::Reverse(job.0));
    let next = AtomicUsize::new(0);
    let work = || {
        let claimed = std::iter::from_fn(|| jobs.get(next.fetch_add(1, Ordering::Relaxed)));
        claimed
            .map(|&(_, index)| (index, holds(&nodes[index], point, &[])))
            .collect::<Vec<_>>()
    };
    let mut settled = thread::scope(|scope| {
        let threads = thread::available_parallelism()
            .map_or(1, usize::from)
            .min(wanted);
        // Whatever a thread fails to deliver is decided later, with the other nodes.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut settled = work();
        settled.extend(
            helpers
                .into_iter()
                .filter_map(|helper| helper.join().ok())
                .flatten(),
        );
        settled
    });
    settled.arrange();
    settled
}
