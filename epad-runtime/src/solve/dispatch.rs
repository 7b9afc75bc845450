//! Choosing the layer of the solver that a formula enters at.
//!
//! Plain EPAD goes straight to the Boolean layer. A formula with summaries has two forms, which
//! take turns on growing budgets: the short one is mostly far easier, and the long one keeps the
//! solver complete.

use super::context::{Context, Outcome, Point};
use super::why::Why;
use super::{bits, boolean};
use crate::formula::{Node, Summarized, Var};
use crate::{Error, Formula, Int, Reason};

/// The steps of the short form's first turn. The long form gets a quarter, and both grow fourfold.
const FIRST_TURN: u64 = 4_000_000;

/// `reasons` has one entry for each assertion, and a refutation joins those that it used.
pub(super) fn decide(formula: &Formula, reasons: &[Why], cx: &mut Context) -> Outcome<Point> {
    cx.meter.set_hard_term(None);
    if !formula.has_summaries() {
        return bits::decide(formula, reasons, cx);
    }
    let short = formula.summarized().map_err(internal)?;
    if !formula.is_epad() {
        return by_summaries(formula, &short, reasons, cx);
    }
    let (meter, mut steps) = (cx.meter, FIRST_TURN);
    loop {
        let mark = cx.whys.mark();
        match meter.attempt(steps, || by_summaries(formula, &short, reasons, cx)) {
            Ok(Some(answer)) => return Ok(answer),
            Ok(None) => cx.whys.forget(mark),
            Err(Reason::Outside(_) | Reason::Limit(_) | Reason::Bits { .. }) => {
                return boolean::decide(formula, reasons, cx);
            }
            Err(reason) => return Err(reason),
        }
        if let Some(answer) = meter.attempt(steps / 4, || boolean::decide(formula, reasons, cx))? {
            return Ok(answer);
        }
        cx.whys.forget(mark);
        steps = steps.saturating_mul(4);
    }
}

fn by_summaries(
    formula: &Formula,
    short: &Summarized,
    reasons: &[Why],
    cx: &mut Context,
) -> Outcome<Point> {
    let inherited = |origin: &Option<usize>| origin.map_or(Why::NONE, |index| reasons[index]);
    let reasons: Vec<Why> = short.origins.iter().map(inherited).collect();
    match bits::decide(&short.formula, &reasons, cx)? {
        Ok(Some(point)) if cx.wants_model => complete(formula, &short.formula, &point, cx),
        verdict => Ok(verdict.map(|_| None)),
    }
}

/// Extends a solution of the short form to the private variables of the long one.
fn complete(formula: &Formula, short: &Formula, point: &[Int], cx: &mut Context) -> Outcome<Point> {
    let mut is_fixed = vec![false; short.variable_count()];
    let mut builder = formula.without_summaries().to_builder();
    let used = (short.nodes().iter().zip(short.uses())).filter(|(_, uses)| *uses > 0);
    for (node, _) in used {
        for var in node.vars() {
            let is_new = !std::mem::replace(&mut is_fixed[var.index()], true);
            if is_new && var.index() < formula.variable_count() {
                fix(&mut builder, var, &point[var.index()], node);
            }
        }
    }
    let fixed = builder.finish().map_err(internal)?;
    let reasons = vec![Why::NONE; fixed.assertions().len()];
    match super::nonlinear::decide(&fixed, &reasons, cx)? {
        Ok(point) => Ok(Ok(point)),
        Err(_) => Err(Reason::Internal("a summary is false".into())),
    }
}

fn fix(builder: &mut crate::formula::FormulaBuilder, var: Var, value: &Int, user: &Node) {
    builder.demand(|b| match user {
        Node::Bool(_) if value.is_zero() => {
            let holds = b.holds(var);
            b.not(holds)
        }
        Node::Bool(_) => b.holds(var),
        _ => b.eq(var, value),
    });
}

pub(super) fn internal(error: Error) -> Reason {
    match error.kind() {
        crate::ErrorKind::TooLarge => Reason::Limit(error.to_string()),
        _ => Reason::Internal(error.to_string()),
    }
}
