//! Trying boundary and random values, at which most false claims fail.

use super::range::Range;
use super::words::{Graph, Node};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::formula::Var;
use crate::random::Random;

/// The bits of a random value whose range has no end.
const UNBOUNDED_BITS: usize = 70;

/// Tries the points of these numbers, and gives the values of the nodes at the first that meets
/// the requirements. Point 0 is nearest to zero, and points 1 and 2 are the corners.
pub(super) fn try_points(
    graph: &Graph,
    live: &[Var],
    points: std::ops::Range<u64>,
    meter: &Meter,
) -> Metered<Option<Vec<Int>>> {
    let is_input = |node: &Var| matches!(graph.node(*node), Node::Input(_));
    let inputs: Vec<Var> = live.iter().copied().filter(is_input).collect();
    let mut values = vec![Int::ZERO; graph.len()];
    for point in points {
        let mut random = Random::new(point);
        for &input in &inputs {
            let kind = if point < 3 {
                point as usize
            } else {
                random.below(9)
            };
            values[input.index()] = sample(graph.node_range(input), kind, &mut random);
        }
        meter.tick(4 * inputs.len())?;
        graph.evaluate(live, &mut values, meter)?;
        if graph.is_met(&values) {
            return Ok(Some(values));
        }
    }
    Ok(None)
}

fn sample(range: &Range, kind: usize, random: &mut Random) -> Int {
    let bits = range.signed_width().unwrap_or(UNBOUNDED_BITS);
    let (near, sign) = (
        random.between(-2, 2),
        if range.is_natural() || random.one_in(2) {
            1
        } else {
            -1
        },
    );
    range.clamp(match (kind, range.ends()) {
        (0, _) => Int::ZERO,
        (1, Some((_, high))) => high.clone(),
        (2, Some((low, _))) => low.clone(),
        (3, Some((_, high))) => high - random.between(0, 8),
        (1..=4, _) => near.into(),
        (5, _) => (Int::pow2(random.below(bits)) + near) * sign,
        (_, Some((low, high))) => low + random.bits(bits + 8) % (high - low + 1),
        (_, None) => random.bits(bits) * sign,
    })
}
