//! Reachability in an automaton as a formula.
//!
//! The formula follows the strongly connected components in order ([`arrival`]). A [`component`] that
//! is one cycle needs one divisibility for each way in. Any other is a [`tangle`], where a run is
//! cut into [`walk`]s.

mod arrival;
mod component;
mod crossing;
mod tangle;
mod walk;

use super::graph::Graph;
use super::{Automaton, Run};
use crate::budget::Meter;
use crate::formula::{Prop, Var};
use crate::reduce::reduction::{Reduction, internal, reduction};
use crate::{Budget, Error, Formula, Int, Model, Verdict};
use arrival::Encoder;

/// How the formula treats tangles. Everything else is always exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::reduce) enum Precision {
    /// All runs. A tangle with more simple cycles than this leaves their choice to the formula.
    Exact { listed_cycles: usize },
    /// Only runs that are at most this many edges and repeated cycles.
    Unrolled(usize),
    /// Also paths on which the counter goes below zero.
    Relaxed,
}

/// Listed cycles have fixed weights, which suits the solver, but there can be exponentially many.
const LISTED_CYCLES: usize = 64;

impl Precision {
    pub fn exact() -> Precision {
        Precision::Exact {
            listed_cycles: LISTED_CYCLES,
        }
    }
}

/// Translates an automaton into a formula of polynomial size. Its declared variables are the
/// parameters, and it holds at exactly those of their values at which the target is reachable.
///
/// `decode` reads a run off the model. `encode` keeps the run's parameters and has the solver
/// find the hidden variables, which is then a linear problem along the edges that the run takes.
///
/// ```
/// # use epad_runtime::reduce::{self, Action, Automaton};
/// // The automaton adds 7, and then subtracts the parameter p.
/// # let mut b = Automaton::builder();
/// # b.initial("start").target("end");
/// # b.edge("start", Action::Add(7.into()), "full");
/// # b.edge("full", Action::SubtractParameter("p".into()), "end");
/// # let automaton = b.finish()?;
/// let reduction = reduce::automaton_to_formula(&automaton)?;
/// let verdict = reduction.target().solve();
/// assert_eq!(reduction.decode(verdict.model().unwrap())?.parameters()["p"], 7);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn automaton_to_formula(automaton: &Automaton) -> Result<Reduction<Automaton, Formula>, Error> {
    automaton_to_formula_with(automaton, &Budget::new())
}

/// [`automaton_to_formula`] within a budget.
pub fn automaton_to_formula_with(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Reduction<Automaton, Formula>, Error> {
    translate(automaton, Precision::exact(), &budget.start())
}

pub(in crate::reduce) fn translate(
    automaton: &Automaton,
    precision: Precision,
    meter: &Meter,
) -> Result<Reduction<Automaton, Formula>, Error> {
    let every_edge = vec![true; automaton.edges.len()];
    let (formula, trail) = Encoder::encode(automaton, precision, &every_edge, meter)?;
    let shared = std::sync::Arc::new((automaton.clone(), formula.clone()));
    let own = shared.clone();
    Ok(reduction(
        automaton,
        formula,
        move |run, meter| {
            Ok(Model::new(
                own.1.table(),
                values_along(&own.0, precision, run, meter)?,
            ))
        },
        move |model, _| {
            let (automaton, formula) = &*shared;
            let point = model.values_for(formula.table())?;
            let reading = Reading {
                automaton,
                truth: formula.truth_values(&point),
                point: &point,
            };
            let legs = trail
                .legs(&reading)
                .ok_or_else(|| internal("a model shows no run"))?;
            Ok(Run::tidied(
                automaton.parameters().zip(&point[..]).collect(),
                legs,
            ))
        },
    ))
}

/// Closing edges gives a stronger formula over the same variables.
fn values_along(
    automaton: &Automaton,
    precision: Precision,
    run: &Run,
    meter: &Meter,
) -> Result<Vec<Int>, Error> {
    let mut open = vec![false; automaton.edges.len()];
    for (edges, _) in run.legs().filter(|(_, times)| times.is_positive()) {
        edges.iter().for_each(|&edge| open[edge] = true);
    }
    let mut narrowed = Encoder::encode(automaton, precision, &open, meter)?
        .0
        .to_builder();
    for (index, value) in automaton.parameter_values(run)?.into_iter().enumerate() {
        narrowed.demand(|b| b.eq(Var::new(index), value));
    }
    match narrowed.finish()?.solve_metered(meter) {
        Verdict::Sat(model) => Ok(model.values().to_vec()),
        Verdict::Unsat(_) => Err(internal("a run has no model")),
        Verdict::Unknown(reason) => Err(reason.into()),
    }
}

/// Whether the precision matters for this automaton.
pub(super) fn has_tangle(automaton: &Automaton) -> bool {
    let components = without_tests(automaton, &Graph::useful(automaton)).components();
    components
        .iter()
        .any(|part| part.states.len() > 1 && part.inner.len() > part.states.len())
}

fn without_tests(automaton: &Automaton, graph: &Graph) -> Graph {
    let arcs = graph
        .arcs
        .iter()
        .filter(|arc| !automaton.edges[arc.edge].is_test);
    Graph::new(graph.len(), arcs.copied())
}

/// A model of the formula, from which a run is read.
struct Reading<'a> {
    automaton: &'a Automaton,
    point: &'a [Int],
    truth: Vec<bool>,
}

impl Reading<'_> {
    fn holds(&self, prop: Prop) -> bool {
        self.truth[prop.index()]
    }

    fn weight(&self, edges: &[usize]) -> Int {
        self.automaton.weight(edges).eval(self.point)
    }
}
