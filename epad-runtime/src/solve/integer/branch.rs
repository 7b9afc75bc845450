//! Depth-first branch and bound.

use super::Search;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::linear::{Column, Mark, Side, Simplex, Tag, UNTAGGED};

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

/// Searches for an integer point, branching on the last fractional variable. Gives `None` after
/// `nodes` branchings.
pub(super) fn branch_and_bound(
    simplex: &mut Simplex,
    variables: usize,
    mut nodes: usize,
    meter: &Meter,
) -> Metered<Option<Search>> {
    let mut splits: Vec<Split> = Vec::new();
    loop {
        meter.tick(8 + variables)?;
        let Err(mut tags) = simplex.check(meter)? else {
            let Some(column) = (0..variables)
                .rev()
                .find(|&column| !simplex.is_integral(column))
            else {
                return Ok(Some(Ok(simplex.rounded_point())));
            };
            let Some(left) = nodes.checked_sub(1) else {
                return Ok(None);
            };
            nodes = left;
            let value = simplex.value(column);
            let nearest = value.round();
            let side = if nearest == value.floor() {
                Side::Upper
            } else {
                Side::Lower
            };
            splits.push(Split {
                mark: simplex.mark(),
                other: Some((column, side.opposite(), &nearest - side.inward())),
                tags: Vec::new(),
            });
            simplex.restrict(column, side, nearest, split_tag(splits.len()));
            continue;
        };
        loop {
            let tag = split_tag(splits.len());
            let Some(mut split) = splits.pop() else {
                return Ok(Some(Err(tags)));
            };
            simplex.undo(split.mark);
            // A refutation that does not use the split covers both of its branches.
            let Some(position) = tags.iter().position(|&used| used == tag) else {
                continue;
            };
            tags.swap_remove(position);
            if let Some((column, side, value)) = split.other.take() {
                simplex.restrict(column, side, value, tag);
                splits.push(Split { tags, ..split });
                break;
            }
            tags.append(&mut split.tags);
            tags.arrange();
            tags.dedup();
        }
    }
}
