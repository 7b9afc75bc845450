//! The limits on what a reduction writes out.

use crate::budget::Meter;
use crate::limits::REDUCTION_SIZE;
use crate::{Error, ErrorKind, Int, limits};

/// A solution may be as long as this many numbers of the greatest length that is allowed.
const NUMBERS_PER_SOLUTION: i64 = 16;

/// Admits `count` things, whose name is given in the plural.
pub(super) fn admit(count: impl Into<Int>, things: &str) -> Result<usize, Error> {
    let count = count.into();
    let admitted = count.to_usize().filter(|&count| count <= REDUCTION_SIZE);
    admitted.ok_or_else(|| {
        let count = count.brief();
        let message =
            format!("{count} {things} would be written out, and the limit is {REDUCTION_SIZE}");
        Error::new(ErrorKind::TooLarge, message)
    })
}

/// Admits a solution whose numbers have this many bits in all.
pub(super) fn admit_bits(total: impl Into<Int>, meter: &Meter) -> Result<(), Error> {
    let allowed = Int::from(meter.allowed_bits().max(limits::NUMBER_BITS)) * NUMBERS_PER_SOLUTION;
    if total.into() <= allowed {
        return Ok(());
    }
    let message = format!("the numbers of a solution may have {allowed} bits in all");
    Err(Error::new(ErrorKind::TooLarge, message))
}
