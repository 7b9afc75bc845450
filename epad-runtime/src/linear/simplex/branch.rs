//! Depth-first branch and bound (Land and Doig), with backjumping.
//!
//! Each split bounds one column from above or from below, so its two branches cover all integer
//! points. A refutation names the bounds that it used, and a split that it does not name is not
//! tried the other way. The search ends if the columns are bounded.

use super::{Column, Mark, Side, Simplex, Tag, UNTAGGED, explanation};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};

struct Split {
    mark: Mark,
    /// The bound of the second branch, until that is entered.
    other: Option<(Column, Side, Int)>,
    /// What refuted the first branch.
    tags: Vec<Tag>,
}

/// The bound of the split at each depth has a tag of its own, counted down from the top.
fn split_tag(depth: usize) -> Tag {
    UNTAGGED - 1 - depth as Tag
}

impl Simplex {
    /// Moves to a point that `is_solution` accepts, or names bounds within which no solution is an
    /// integer in all `columns`. The test may depend on those alone. Gives `None` after `nodes` splits.
    pub fn branch_and_bound(
        &mut self,
        columns: &[Column],
        is_solution: &dyn Fn(&Simplex) -> Metered<bool>,
        mut nodes: usize,
        meter: &Meter,
    ) -> Metered<Option<Result<(), Vec<Tag>>>> {
        let mut splits: Vec<Split> = Vec::new();
        loop {
            meter.tick(8 + columns.len())?;
            let mut tags = match self.check(meter)? {
                Err(tags) => tags,
                Ok(()) if is_solution(self)? => return Ok(Some(Ok(()))),
                Ok(()) => match self.next_split(columns) {
                    Some(_) if nodes == 0 => return Ok(None),
                    Some((column, side, value)) => {
                        nodes -= 1;
                        splits.push(Split {
                            mark: self.mark(),
                            other: Some((column, side.opposite(), &value - side.inward())),
                            tags: Vec::new(),
                        });
                        self.restrict(column, side, value, split_tag(splits.len()));
                        continue;
                    }
                    None => {
                        let bounds = columns
                            .iter()
                            .flat_map(|&column| self.bounds[column].iter().flatten());
                        explanation(bounds.map(|bound| bound.tag))
                    }
                },
            };
            loop {
                let tag = split_tag(splits.len());
                let Some(mut split) = splits.pop() else {
                    return Ok(Some(Err(tags)));
                };
                self.undo(split.mark);
                // A refutation that does not use the split covers both of its branches.
                let Some(position) = tags.iter().position(|&used| used == tag) else {
                    continue;
                };
                tags.swap_remove(position);
                if let Some((column, side, value)) = split.other.take() {
                    self.restrict(column, side, value, tag);
                    splits.push(Split { tags, ..split });
                    break;
                }
                tags.append(&mut split.tags);
                tags.arrange();
                tags.dedup();
            }
        }
    }

    /// The bound of the first branch: on the last fractional column, or else on one that is not
    /// fixed. It admits the nearest integer.
    fn next_split(&self, columns: &[Column]) -> Option<(Column, Side, Int)> {
        if let Some(&column) = columns.iter().rfind(|&&column| !self.is_integral(column)) {
            let value = self.value(column);
            let nearest = value.round();
            let side = if nearest == value.floor() {
                Side::Upper
            } else {
                Side::Lower
            };
            return Some((column, side, nearest));
        }
        columns.iter().find_map(|&column| {
            let value = self.value(column).floor();
            let is_loose = |side: &Side| {
                self.bound(column, *side)
                    .is_none_or(|end| end.value != value)
            };
            Some((column, Side::BOTH.into_iter().find(is_loose)?, value))
        })
    }
}
