//! Reasoning about machine words: masks, shifts, wrapping sums and bitwise operations.
//!
//! The formula is read into a graph that rewrites it at the level of words ([`words`]), which often
//! decides it. What is left is attacked by turns ([`portfolio`]): by sampling, as integer arithmetic
//! ([`export`]), and, if all words are bounded, bit by bit ([`blast`]). A solution is evaluated on
//! the graph before it is returned.

mod blast;
mod bounds;
mod export;
mod import;
mod plan;
mod portfolio;
mod powers;
mod range;
mod samples;
#[cfg(test)]
mod tests;
mod words;

use super::context::{Context, Outcome, Point, Rule};
use super::why::Why;
use super::{boolean, nonlinear};
use crate::budget::Metered;
use crate::formula::{Node, Operation};
use crate::{Formula, Int, Reason};
use import::Import;
use plan::Plan;
use portfolio::{EARLY_ROUNDS, Portfolio};

/// The steps that plain EPAD gets as it is written, since a refutation then has a smaller core.
const STEPS_AS_WRITTEN: u64 = 1 << 14;

/// A solution, or `None` if there is none.
type Answer = Option<Vec<Int>>;

/// A rule that only saves time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BitRule {
    /// Plain EPAD is first tried as it is written.
    AsWritten,
    /// Constraints and the conditions of choices narrow ranges.
    Ranges,
    /// A sum falls apart where no carry crosses.
    Fields,
    /// Wrapped summands are replaced by the sums that they came from.
    Congruences,
    /// A mask or a factor with two values is a choice.
    Choices,
    /// Nested bitwise operations are one function in algebraic normal form.
    NormalForms,
    /// A bit that depends on two words and their sum may be a comparison.
    Carries,
    /// A divisor is tried at each power of two.
    Powers,
    /// Boundary and random values are tried.
    Samples,
    /// Bounded words are also tried as integers.
    Arithmetic,
    /// Bounded words are also tried as bits.
    Blasting,
    /// A network with few inputs is evaluated at all of them.
    Enumeration,
    /// A network is also tried as a decision diagram.
    Diagrams,
}

/// `reasons` has one entry for each assertion, and a refutation joins those that it may have used.
pub(super) fn decide(formula: &Formula, reasons: &[Why], cx: &mut Context) -> Outcome<Point> {
    let Some(plan) = plan_if_about_words(formula, cx)? else {
        return nonlinear::decide(formula, reasons, cx);
    };
    let (meter, mark) = (cx.meter, cx.whys.mark());
    if formula.is_epad() && cx.uses(Rule::Bits(BitRule::AsWritten)) {
        match meter.attempt(STEPS_AS_WRITTEN, || boolean::decide(formula, reasons, cx))? {
            Some(answer) => return Ok(answer),
            None => cx.whys.forget(mark),
        }
    }
    Ok(match solve(formula, plan, cx)? {
        Some(point) => Ok(Some(point)),
        None => Err(cx.whys.join_all(reasons.iter().copied())),
    })
}

fn solve(formula: &Formula, plan: Plan, cx: &mut Context) -> Metered<Answer> {
    cx.meter.tick(8 * formula.nodes().len())?;
    let import = Import::new(formula, plan, cx.disabled, cx.meter)?;
    if import.graph.is_refuted() {
        return Ok(None);
    }
    let live = import.graph.live();
    let mut portfolio = Portfolio::new(&import.graph, &live, formula, cx);
    let mut search = || {
        for rounds in 1.. {
            if let Some(answer) = portfolio.round(cx)? {
                return answer
                    .map(|values| import.solution(&live, values))
                    .transpose();
            }
            if rounds == EARLY_ROUNDS
                && cx.uses(Rule::Bits(BitRule::Powers))
                && let Some(divisor) = powers::divisor(formula, &import)
                && let Some(answer) = powers::by_powers(formula, &divisor, cx)?
            {
                return Ok(answer);
            }
        }
        unreachable!("the rounds end with an answer or with the budget")
    };
    search().map_err(|reason| {
        // The layer for products saw another formula, so its hard term is named anew.
        let node = (cx.meter.hard_term()).and_then(|text| portfolio.node_named(&text));
        cx.meter.set_hard_term(import.describe(node, &live));
        match (reason, cx.meter.hard_term()) {
            (Reason::Outside(_), Some(term)) => Reason::Outside(term),
            (reason, _) => reason,
        }
    })
}

/// A formula is about words if it has a bitwise operation, or if it is finite and has a shift, a
/// mask, a remainder by a term or a term outside EPAD.
fn plan_if_about_words<'a>(formula: &'a Formula, cx: &mut Context) -> Metered<Option<Plan<'a>>> {
    let is_bitwise = |node: &Node| match node {
        Node::Apply(applied) => matches!(applied.operation, Operation::Bitwise(..)),
        _ => false,
    };
    if formula.nodes().iter().any(is_bitwise) {
        return Plan::new(formula, cx).map(Some);
    }
    let has_slice = formula.definitions().any(|found| match &found.operation {
        Operation::Quotient(_, _, by) | Operation::Remainder(_, _, by) => {
            by.as_constant().is_none_or(|by| by.exact_log2().is_some())
        }
        _ => false,
    });
    if !has_slice && formula.is_epad() {
        return Ok(None);
    }
    Ok(Some(Plan::new(formula, cx)?).filter(|plan| plan.is_finite))
}
