//! The exact test of one merge, for one choice of the earlier quotients.

use super::cone::admits;
use super::fragment::Candidate;
use super::partition::Link;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::linear::{Simplex, Term, UNTAGGED, Var};
use crate::normalize::choice::{Quotients, members, size};
use std::ops::RangeInclusive;

/// A link that is a merge in the scenarios of a position, and what it makes of them.
pub(super) struct Move {
    pub link: Link,
    /// A quotient's size, the scenario that it continues, and its equations.
    pub children: Vec<(Int, usize, Vec<Term>)>,
    pub is_whole: bool,
}

impl Move {
    /// Adds the children of the scenario that the simplex holds, or says why this is no merge.
    pub fn extend(
        &mut self,
        Candidate {
            divisor, multiple, ..
        }: &Candidate,
        parent: usize,
        sample: usize,
        simplex: &mut Simplex,
        meter: &Meter,
    ) -> Metered<Result<(), &'static str>> {
        let Some(ranges) = Quotients::of(simplex, [divisor, multiple], meter)?.finite() else {
            return Ok(Err("has infinitely many quotients"));
        };
        let count = size(&ranges);
        // Small quotients keep the numbers of later scenarios short.
        let start = |range: &RangeInclusive<Int>| {
            let (low, high) = (range.start(), range.end());
            low.clone()
                .max((high - Int::from(sample - 1)).min(Int::ZERO))..=high.clone()
        };
        let child = |q: Int| (q.abs(), parent, vec![multiple.plus_multiple(&-q, divisor)]);
        let mut children: Vec<_> = members(ranges.iter().map(start).collect())
            .take(sample)
            .map(child)
            .collect();
        meter.tick(children.len() * divisor.cost())?;
        self.is_whole &= count == children.len();
        // With two quotients or more, no equation holds throughout, so each one fixes the ratio.
        if count <= 1 {
            let only = children.pop().unwrap_or((
                Int::ZERO,
                parent,
                vec![divisor.clone(), multiple.clone()],
            ));
            match fixes_ratio(simplex, &only.2, self.link.ends, meter)? {
                Some(false) => return Ok(Err("leaves their ratio open")),
                Some(true) => children.push(only),
                None => {}
            }
        }
        self.children.extend(children);
        if self.children.len() > sample {
            self.children.arrange_by(|a, b| a.0.cmp(&b.0));
            self.children.truncate(sample);
            self.is_whole = false;
        }
        Ok(Ok(()))
    }
}

/// Whether the equations leave two variables one ratio, or `None` if they are inconsistent.
fn fixes_ratio(
    simplex: &mut Simplex,
    equations: &[Term],
    [x, y]: [Var; 2],
    meter: &Meter,
) -> Metered<Option<bool>> {
    simplex.scoped(|simplex| {
        equations
            .iter()
            .for_each(|equation| simplex.require_zero(equation, UNTAGGED));
        if !simplex.is_feasible(meter)? {
            return Ok(None);
        }
        let ratio = simplex.value(x.index()).over(&simplex.value(y.index()));
        let deviation = x * ratio.denominator - y * ratio.numerator;
        Ok(Some(
            !admits(simplex, [&deviation - 1], meter)?
                && !admits(simplex, [-deviation - 1], meter)?,
        ))
    })
}
