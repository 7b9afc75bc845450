//! The messages on names and elements, which the builder and the macros share.

use super::counted;
use crate::{Error, ErrorKind, Int, Source};

/// The error for a second definition, which points at the first if that has a place.
pub fn defined_twice(label: &str, first: &Source) -> Error {
    let error = Error::new(ErrorKind::Name, format!("`{label}` is defined twice"));
    match *first == Source::default() {
        true => error,
        false => error.label(first, "the first definition is here"),
    }
}

/// `nearest` is the nearest element of the same array that is driven.
pub(crate) fn never_driven(label: &str, nearest: Option<&str>) -> String {
    let hint = nearest.map(|nearest| format!("; the nearest that is driven is `{nearest}`"));
    format!("`{label}` is never driven{}", hint.unwrap_or_default())
}

pub(crate) fn needs_index(name: &str) -> String {
    format!("`{name}` is an array, so it needs an index here")
}

/// The name is empty for an array that has none.
pub(crate) fn out_of_range(name: &str, index: &Int, length: usize) -> String {
    let (index, length) = (index.brief(), counted(length, "element"));
    match name {
        "" => format!("the index {index} is out of range: the array has {length}"),
        _ => format!("`{name}[{index}]` is out of range: `{name}` has {length}"),
    }
}
