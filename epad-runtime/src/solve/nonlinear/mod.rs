//! Products of unknowns and quotients by them, by refining an abstraction in EPAD.
//!
//! With products the logic is undecidable, so this layer may give up. It expands the formula into
//! polynomials (`translate`, `normalize`), takes each monomial as a variable (`relaxation`), and
//! adds what a spurious solution shows to be missing (`search`): lemmas on signs and gaps
//! (`lemmas`), sums of squares (`squares`), members of ideals and factors (`algebra`), and refuted
//! cases (`cases`).
//!
//! Three strategies take turns on growing budgets. In the first the relaxation is linear, which is
//! quick and predictable. The second starts by finding the sums that have few values (`probing`).
//! The third keeps divisibility, and knows that each factor divides its product.

mod algebra;
mod bounds;
mod cancel;
mod cases;
mod factor;
mod graph;
mod ideal;
mod lemmas;
mod linearization;
mod monotonic;
mod normalize;
mod powers;
mod probing;
mod relaxation;
mod ring;
mod roots;
mod samples;
mod search;
mod squares;
mod substitute;
#[cfg(test)]
mod tests;
mod translate;

pub(super) use factor::Factoring;

use super::boolean;
use super::context::{Context, Outcome, Point, Rule};
use super::why::Why;
use crate::budget::Metered;
use crate::formula::Node;
use crate::{Formula, Int, Reason};
use graph::Graph;
use ring::Values;
use search::{Search, Strategy};
use translate::translate;

/// The steps of the first turn, besides those for each atom. Each turn has three times as many.
const FIRST_TURN: u64 = 600_000;
const STEPS_PER_ATOM: u64 = 4_000;

/// The turns before the answer is "unknown", unless the budget has a limit of its own.
const TURNS: usize = 6;

/// A rule on products. Without one, more formulas stay undecided, and no answer changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ProductRule {
    /// Equations are solved, and their solutions substituted.
    Substitution,
    /// Bounds on factors bound their products, and decide atoms.
    Intervals,
    /// A factor divides its product.
    Divisibility,
    /// The sign of a product, with its integer gap.
    Signs,
    /// Larger factors have a larger product.
    Monotonicity,
    /// A bound on a power is one on its base.
    Powers,
    /// A sum of squares is not negative.
    Squares,
    /// Equations and inequalities times monomials.
    Multiples,
    /// Products of inequalities show that a sum has few values.
    Probing,
    /// Tangent planes at a spurious solution.
    Tangents,
    /// A prime that divides a product divides a factor.
    Factors,
    /// Congruences follow by ideal membership.
    Ideals,
    /// Branches, small ranges and residues are looked into one by one.
    Cases,
    /// Where the free variables have few values, all are tried.
    Enumeration,
    /// Variables are given values, in search of a solution.
    Values,
}

impl ProductRule {
    fn is_on(self, cx: &Context) -> bool {
        cx.uses(Rule::Products(self))
    }
}

/// `reasons` has one entry for each assertion, and a refutation joins those that it used.
pub(super) fn decide(formula: &Formula, reasons: &[Why], cx: &mut Context) -> Outcome<Point> {
    let Some(term) = formula.outside() else {
        return boolean::decide(formula, reasons, cx);
    };
    let meter = cx.meter;
    meter.set_hard_term(Some(term));
    let mut turn = Turn {
        formula,
        reasons,
        factoring: Factoring::default(),
        effort: 0,
        may_probe: ProductRule::Probing.is_on(cx),
    };
    let mut steps = FIRST_TURN + STEPS_PER_ATOM * formula.atom_count() as u64;
    while turn.effort < if meter.is_limited() { 4 * TURNS } else { TURNS } {
        if ProductRule::Values.is_on(cx)
            && formula.definitions().next().is_some()
            && let Some(point) = meter.attempt(steps / 64, || samples::find(formula, cx))?
        {
            return Ok(Ok(Some(point)));
        }
        let mut answer = turn.search(Strategy::Linear, steps, cx)?;
        if answer.is_none() && ProductRule::Enumeration.is_on(cx) {
            answer = samples::enumerate(formula, reasons, steps, cx)?;
        }
        if answer.is_none() && turn.may_probe {
            answer = turn.search(Strategy::Probing, steps.saturating_mul(2), cx)?;
        }
        if answer.is_none() && ProductRule::Divisibility.is_on(cx) {
            answer = turn.search(Strategy::Divisibility, steps / 3, cx)?;
        }
        if let Some(answer) = answer {
            return Ok(answer.map(Some));
        }
        (turn.effort, steps) = (turn.effort + 1, steps.saturating_mul(3));
    }
    Err(Reason::Outside(meter.hard_term().unwrap_or_default()))
}

struct Turn<'a> {
    formula: &'a Formula,
    reasons: &'a [Why],
    factoring: Factoring,
    effort: usize,
    /// False once probing has run to its end without a result.
    may_probe: bool,
}

impl Turn<'_> {
    /// Searches from the start by one strategy.
    fn search(
        &mut self,
        strategy: Strategy,
        steps: u64,
        cx: &mut Context,
    ) -> Metered<Option<Result<Vec<Int>, Why>>> {
        let (formula, meter, mark) = (self.formula, cx.meter, cx.whys.mark());
        let mut graph = Graph::new(formula.variable_count());
        let uses_divisibility = strategy == Strategy::Divisibility;
        let system = translate(formula, self.reasons, uses_divisibility, &mut graph, meter)?;
        let mut search = Search {
            graph: &mut graph,
            factoring: &mut self.factoring,
            effort: self.effort,
            steps,
            strategy,
            spurious: Values::default(),
        };
        let answer = meter.attempt(steps, || search.run(system, cx));
        self.may_probe &= search.strategy != Strategy::Probing || matches!(answer, Ok(None));
        if let Ok(Some(Some(answer))) = answer {
            return match answer.map(|values| point(formula, &values)) {
                Ok(point) if !formula.holds_at(&point) => Err(Reason::Internal(
                    "a solution of the polynomials fails".into(),
                )),
                answer => Ok(Some(answer)),
            };
        }
        cx.whys.forget(mark);
        if let Some(term) = wrong_term(formula, &point(formula, &search.spurious)) {
            meter.set_hard_term(Some(term));
        }
        match answer {
            // A number that grew too long ends this turn only.
            Ok(_) | Err(Reason::Bits { .. }) => Ok(None),
            Err(reason) => Err(reason),
        }
    }
}

fn point(formula: &Formula, values: &Values) -> Vec<Int> {
    let value = |var| values.get(&var).cloned().unwrap_or_default();
    formula.table().all().map(value).collect()
}

/// Of the products and quotients that are wrong at a point, the one with the longest value. A
/// search that does not converge drives the values of its hard terms up.
fn wrong_term(formula: &Formula, point: &[Int]) -> Option<String> {
    let wrong = formula.nodes().iter().filter_map(|node| match node {
        Node::Apply(it) => {
            let (given, right) = (&point[it.var.index()], it.operation.eval(point, &[]));
            (*given != right).then(|| (given.abs().max(right.abs()), &it.operation))
        }
        _ => None,
    });
    let (_, operation) = wrong.max_by(|a, b| a.0.cmp(&b.0))?;
    Some(formula.describe_operation(operation))
}
