//! The limit on what a reduction writes out.

use crate::{Error, ErrorKind, Int};

/// The most clauses, variables, edges or summands that a reduction writes out.
pub const SIZE_LIMIT: usize = 1 << 22;

/// Admits `count` things, whose name is given in the plural.
pub(super) fn admit(count: impl Into<Int>, things: &str) -> Result<usize, Error> {
    let count = count.into();
    let admitted = count.to_usize().filter(|&count| count <= SIZE_LIMIT);
    admitted.ok_or_else(|| {
        let count = count.brief();
        let message =
            format!("{count} {things} would be written out, and the limit is {SIZE_LIMIT}");
        Error::new(ErrorKind::TooLarge, message)
    })
}
