//! From the runtime's errors to messages for the compiler.

use crate::syntax::Name;
use crate::tokens::{Extent, Mistake, Tokens};
use epad_runtime::{Diagnostic, Error, ErrorKind, Source};

pub fn source(tokens: &Tokens, extent: Extent) -> Source {
    let (line, column) = tokens.0[extent.first].position();
    Source::new("", line as u32, column as u32, "")
}

/// A macro can point at only one place, so each label becomes a line that names its own.
pub fn message(diagnostic: &Diagnostic) -> String {
    with_labels(diagnostic.message().into(), diagnostic)
}

pub fn with_labels(headline: String, diagnostic: &Diagnostic) -> String {
    diagnostic
        .labels()
        .fold(headline, |text, (source, remark)| match source.line() {
            0 => format!("{text}\n{remark}"),
            line => format!("{text}\nline {line}, column {}: {remark}", source.column()),
        })
}

pub fn defined_twice(tokens: &Tokens, one: &Name, other: &Name) -> Mistake {
    let (first, second) = (one.extent.min(other.extent), one.extent.max(other.extent));
    let error = Error::new(ErrorKind::Name, format!("`{}` is defined twice", one.text));
    let error = error.label(&source(tokens, first), "the first definition is here");
    second.mistake(message(&error.diagnostics()[0]))
}
