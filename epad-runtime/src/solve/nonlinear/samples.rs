//! Giving values to the free variables, and computing the defined ones.

use super::bounds::Bounds;
use super::graph::Graph;
use super::translate::translate;
use crate::budget::{Meter, Metered};
use crate::formula::{Sort, Var};
use crate::solve::context::Context;
use crate::solve::why::Why;
use crate::{Budget, Formula, Int};

/// A point at which a product grows longer than this is not evaluated.
const VALUE_BITS: u64 = 1 << 14;

/// A solution, unless the meter ends first. Each sample draws from a range of 1 to 6 bits.
pub(super) fn find(formula: &Formula, cx: &mut Context) -> Metered<Vec<Int>> {
    let table = formula.table();
    loop {
        let radius = 1 << cx.random.below(6);
        let mut draw = |var| match table.sort(var) {
            Sort::Bool => cx.random.between(0, 1),
            Sort::Int if cx.random.one_in(2) => cx.random.between(-radius, 0),
            sort => sort.least().unwrap_or(0) + cx.random.between(0, radius),
        };
        let mut point: Vec<Int> = table.all().map(|var| draw(var).into()).collect();
        if holds(formula, &mut point, cx.meter)? == Some(true) {
            return Ok(point);
        }
    }
}

/// Tries every point, if the free variables are bounded and that takes about `steps` at most.
pub(super) fn enumerate(
    formula: &Formula,
    reasons: &[Why],
    steps: u64,
    cx: &mut Context,
) -> Metered<Option<Result<Vec<Int>, Why>>> {
    let Some(ranges) = free_ranges(formula, cx)? else {
        return Ok(None);
    };
    let widths = ranges.iter().map(|(_, low, high)| high - low + 1);
    if widths.product::<Int>() * Int::from(8 * formula.nodes().len()) > steps {
        return Ok(None);
    }
    let table = formula.table();
    let least = |var| Int::from(table.sort(var).least().unwrap_or(0));
    let mut point: Vec<Int> = table.all().map(least).collect();
    let mut carried = ranges.len();
    loop {
        for (var, low, _) in &ranges[..carried] {
            point[var.index()] = low.clone();
        }
        match holds(formula, &mut point, cx.meter)? {
            None => return Ok(None),
            Some(true) => return Ok(Some(Ok(point))),
            Some(false) => {}
        }
        match (ranges.iter()).position(|(var, _, high)| point[var.index()] < *high) {
            Some(position) => carried = position,
            None => return Ok(Some(Err(cx.whys.join_all(reasons.iter().copied())))),
        }
        point[ranges[carried].0.index()] += 1;
    }
}

/// The least and the greatest value of each variable that is used and not defined.
fn free_ranges(formula: &Formula, cx: &mut Context) -> Metered<Option<Vec<(Var, Int, Int)>>> {
    let mut is_free = vec![false; formula.variable_count()];
    for (node, _) in (formula.nodes().iter().zip(formula.uses())).filter(|(_, uses)| *uses > 0) {
        node.vars()
            .iter()
            .for_each(|var| is_free[var.index()] = true);
    }
    (formula.definitions()).for_each(|found| is_free[found.var.index()] = false);
    let (mut graph, none) = (
        Graph::new(is_free.len()),
        vec![Why::NONE; formula.assertions().len()],
    );
    let mut goals = translate(formula, &none, true, &mut graph, cx.meter)?.goals;
    if graph.flatten(&mut goals).is_err() {
        return Ok(None);
    }
    let bounds = Bounds::of(&graph, &goals, &[], cx)?;
    let range = |var| match (formula.table().sort(var), bounds.of_monomial(var)) {
        (Sort::Bool, _) => Some((var, Int::ZERO, Int::ONE)),
        (_, [Some((low, _)), Some((high, _))]) if low <= high => Some((var, low, high)),
        _ => None,
    };
    let free = formula.table().all().filter(|var| is_free[var.index()]);
    Ok(free.map(range).collect())
}

/// Computes the defined variables and evaluates the formula, unless a value grows too long.
fn holds(formula: &Formula, point: &mut [Int], meter: &Meter) -> Metered<Option<bool>> {
    let own = Budget::new().bits(VALUE_BITS).start();
    let evaluated = formula.evaluate_definitions(point, &own);
    meter.tick(own.spent() as usize + 4 * formula.nodes().len())?;
    Ok(evaluated.ok().map(|()| formula.holds_at(point)))
}
