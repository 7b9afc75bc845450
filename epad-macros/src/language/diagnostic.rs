//! From the runtime's errors to messages for the compiler.

use crate::language::syntax::Name;
use crate::language::tokens::{Extent, Mistake, Tokens};
use epad_runtime::__private::language;
use epad_runtime::{Diagnostic, Error, Source};

fn source(tokens: &Tokens, extent: Extent) -> Source {
    let (line, column) = tokens.0[extent.first].position();
    Source::new("", line as u32, column as u32, "")
}

fn message(extent: Extent, error: &Error) -> Mistake {
    let diagnostic = &error.diagnostics()[0];
    extent.mistake(with_labels(diagnostic.message().into(), diagnostic))
}

/// A macro can point at only one place, so each label becomes a line that names its own.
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
    message(
        second,
        &language::defined_twice(&one.text, &source(tokens, first)),
    )
}

/// The mistake of a cycle through these names, each with the place where it needs the next.
pub fn cycle(tokens: &Tokens, plural: &str, steps: &[(&str, Extent)]) -> Mistake {
    let placed = steps
        .iter()
        .map(|&(name, extent)| (name.into(), source(tokens, extent)));
    message(
        steps[0].1,
        &language::cycle_error(plural, &Vec::from_iter(placed)),
    )
}
