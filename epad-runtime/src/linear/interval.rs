//! Inequalities in one integer.

use super::Side;
use crate::Int;

/// The least and the greatest integer `x` with `slope * x + offset >= 0` for each pair, if any is
/// left. An end is `None` if it is infinite.
pub(crate) fn interval<'a>(
    rows: impl IntoIterator<Item = (Int, &'a Int)>,
) -> Option<[Option<Int>; 2]> {
    let mut ends = [None, None];
    for (slope, offset) in rows {
        if slope.is_zero() {
            if offset.is_negative() {
                return None;
            }
            continue;
        }
        let (side, bound) = Side::Lower.divide(&-offset, &slope);
        let end = &mut ends[side as usize];
        if end.as_ref().is_none_or(|end| side.tighter(&bound, end)) {
            *end = Some(bound);
        }
    }
    (!matches!(&ends, [Some(low), Some(high)] if low > high)).then_some(ends)
}
