//! The Boolean layer: clause learning over the atoms, with the simplex following along.
//!
//! Once the clauses are satisfied, the atoms that this takes go to the solver for conjunctions,
//! whose refutations come back as clauses.

mod bounds;
mod clauses;
mod complete;
mod conflict;
mod disjunctions;
mod gates;
#[cfg(feature = "full")]
mod incremental;
mod learn;
mod lemmas;
mod order;
mod presolve;
mod sat;
mod search;
mod theory;

pub(super) use clauses::Clauses;
#[cfg(feature = "full")]
pub(crate) use incremental::{Answer, Incremental};

use super::context::{Context, Outcome, Point};
use super::fact::{Fact, Problem};
use super::why::Why;
use crate::Int;
use crate::formula::{Formula, Node};
use crate::linear::Literal;
use gates::Gates;
use presolve::{Fate, Presolved, presolve};
use rustc_hash::FxHashMap;
use sat::{Lit, Sat};
use search::Search;
use theory::Theory;

/// Returns from the caller if the formula was refuted.
macro_rules! consistent {
    ($outcome:expr) => {
        if let Err(why) = $outcome? {
            return Ok(Err(why));
        }
    };
}
use consistent;

/// Decides a formula. `reasons` has one entry for each assertion, and a refutation joins those
/// that it used.
pub(super) fn decide(formula: &Formula, reasons: &[Why], cx: &mut Context) -> Outcome<Point> {
    debug_assert!(formula.is_epad(), "the layers above remove other terms");
    let Presolved {
        problem,
        vars,
        mut substitution,
        numbers,
        fates,
    } = match presolve(formula, reasons, cx)? {
        Ok(presolved) => presolved,
        Err(why) => return Ok(Err(why)),
    };
    let (mut sat, mut gates, mut theory) =
        (Sat::new(), Gates::default(), Theory::new(problem.variables));
    let mut flags = FxHashMap::default();
    let roots = gates.encode(
        formula,
        &mut sat,
        &mut cx.whys,
        cx.meter,
        |index, gates, sat| match &formula.nodes()[index] {
            Node::Bool(var) => (*flags.entry(*var).or_insert_with(|| sat.fresh()), Why::NONE),
            _ => match &fates[numbers[index]] {
                Fate::Decided(holds, why) => (Lit::TRUE.signed(*holds), *why),
                Fate::Open(fact) => (theory.encode(&fact.literal, gates, sat), fact.why),
            },
        },
    )?;
    let is_linear = problem.facts.iter().all(|fact| fact.literal.is_linear());
    let mut required: Vec<_> = (roots.into_iter().zip(reasons))
        .filter(|(root, _)| root.0 != Lit::TRUE)
        .map(|((root, why), reason)| (root, cx.whys.join(why, *reason)))
        .collect();
    let found = if required.is_empty() && !is_linear {
        super::conjunction::decide(problem, cx)?
    } else {
        // Beside divisibilities, a disequality is mostly settled without splitting it.
        let is_deferred = |fact: &Fact| !(matches!(fact.literal, Literal::Natural(_)) || is_linear);
        let (deferred, linear): (Vec<_>, Vec<_>) = problem.facts.into_iter().partition(is_deferred);
        required.extend(
            linear
                .iter()
                .map(|fact| (theory.encode(&fact.literal, &mut gates, &mut sat), fact.why)),
        );
        required
            .into_iter()
            .for_each(|(root, why)| gates.require(root, why, &mut sat, &mut cx.whys));
        let deferred = Problem {
            variables: problem.variables,
            facts: deferred,
        };
        let mut search = Search::new(sat, gates, theory, deferred);
        search.look_for_numerals(cx);
        let found = search.run(cx)?;
        sat = search.sat;
        found
    };
    let point = match found {
        Ok(Some(point)) if cx.wants_model => point,
        verdict => return Ok(verdict.map(|_| None)),
    };
    substitution.assign(&vars, point);
    let mut point = substitution.finish(formula.variable_count(), cx.meter)?;
    flags
        .into_iter()
        .for_each(|(var, lit)| point[var.index()] = Int::from(sat.value(lit) == Some(true)));
    Ok(Ok(Some(point)))
}
