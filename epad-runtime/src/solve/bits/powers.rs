//! Divisors that matter only where they are powers of two.
//!
//! Alignments and capacities are variables that a test such as `n & (n - 1) == 0` guards. Neither
//! integers nor bits do well on `x % n` beside `x & (n - 1)`, but each single power is easy. So if
//! the formula is soon refuted where the divisor is no power of two, the powers are tried in turn.

use super::import::Import;
use super::plan::Plan;
use super::words::Node as Word;
use super::{Answer, BitRule, solve};
use crate::budget::Metered;
use crate::formula::{BitOp, FormulaBuilder, Node, Operation, Term};
use crate::solve::context::{Context, Rule};
use crate::solve::dispatch::internal;
use crate::{Formula, Int, Reason};

/// The steps in which the other values of the divisor must be refuted.
const STEPS_FOR_THE_REST: u64 = 1 << 19;
const MOST_POWERS: usize = 129;

/// The last bounded divisor that is not constant, with the number of powers that it may be.
pub(super) fn divisor(formula: &Formula, import: &Import) -> Option<(Term, usize)> {
    let divides = |node| matches!(import.graph.node(node), Word::Quotient(_, _, by) | Word::Remainder(_, _, by) | Word::Divides(by, _) if !by.is_constant());
    if !import.graph.live().into_iter().any(divides) {
        return None;
    }
    formula.nodes().iter().rev().find_map(|node| {
        let divisor = match node {
            Node::Divides(divisor, _) => divisor,
            Node::Apply(applied) => match &applied.operation {
                Operation::Quotient(_, _, divisor) => divisor,
                _ => return None,
            },
            _ => return None,
        };
        let range = import.range(divisor)?;
        let powers = range.high.as_ref()?.bit_len();
        (range.as_point().is_none() && powers <= MOST_POWERS).then(|| (divisor.clone(), powers))
    })
}

/// Gives `None` if the divisor's other values are not easy.
pub(super) fn by_powers(
    formula: &Formula,
    (divisor, powers): &(Term, usize),
    cx: &mut Context,
) -> Metered<Option<Answer>> {
    let (meter, disabled) = (
        cx.meter,
        [cx.disabled, &[Rule::Bits(BitRule::Powers)]].concat(),
    );
    let case = |restrict: &dyn Fn(&mut FormulaBuilder)| {
        let mut builder = formula.to_builder();
        restrict(&mut builder);
        let restricted = builder.finish().map_err(internal)?;
        let mut own = Context::new(meter, true, &disabled);
        let answer = solve(&restricted, Plan::new(&restricted, &mut own)?, &mut own)?;
        Ok(answer.map(|point| point[..formula.variable_count()].to_vec()))
    };
    // Both spellings of the test are stated, so that the formula's own is among them.
    let is_no_power = |b: &mut FormulaBuilder| {
        (0..*powers).for_each(|exponent| b.demand(|b| b.ne(divisor, Int::pow2(exponent))));
        let rest = b.bitwise(BitOp::And, *powers as u32, divisor, divisor - 1);
        let reasons = [b.le(divisor, 0), b.ne(rest, 0)];
        b.demand(|b| b.or(reasons));
    };
    match meter.attempt(STEPS_FOR_THE_REST, || case(&is_no_power)) {
        Ok(Some(None)) => {}
        Ok(unfinished_or_solved) => return Ok(unfinished_or_solved),
        Err(Reason::Outside(_)) => return Ok(None),
        Err(reason) => return Err(reason),
    }
    for exponent in 0..*powers {
        if let Some(point) = case(&|b| b.demand(|b| b.eq(divisor, Int::pow2(exponent))))? {
            return Ok(Some(Some(point)));
        }
    }
    Ok(Some(None))
}
