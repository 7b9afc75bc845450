//! Why a command ended early, and errors shown with their line and a caret.

use crate::files::File;
use epad_runtime::{Error, Source};
use unicode_width::UnicodeWidthStr;

/// The characters of a long line that are shown on each side of a mistake.
const CONTEXT: usize = 60;

/// The most mistakes that are shown at once.
const MISTAKES: usize = 10;

/// Each text is ready for standard error.
pub enum Failure {
    BadInput(String),
    WrongCall(String),
    /// Nobody reads the output any more.
    ClosedPipe,
}

impl Failure {
    pub fn new(message: impl std::fmt::Display) -> Failure {
        Failure::BadInput(format!("error: {}\n", printable(&message.to_string())))
    }

    /// A mistake in one of these files.
    pub fn in_files(error: &Error, files: &[&File]) -> Failure {
        let texts: Vec<_> = files.iter().map(|file| file.name_and_text()).collect();
        Failure::BadInput(render(error, &texts))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::in_files(&error, &[])
    }
}

/// Each file is a name and a text. A place without a file's name lies in the first.
pub fn render(error: &Error, files: &[[&str; 2]]) -> String {
    let mut report = String::new();
    for mistake in error.diagnostics().iter().take(MISTAKES) {
        report += &format!("error: {}\n", printable(mistake.message()));
        report += &snippet(mistake.source(), files);
        for (source, remark) in mistake.labels() {
            report += &format!("note: {}\n{}", printable(remark), snippet(source, files));
        }
    }
    report
}

fn snippet(source: &Source, files: &[[&str; 2]]) -> String {
    let found = files
        .iter()
        .find(|[name, _]| source.file().is_empty() || *name == source.file());
    let Some([name, text]) = found else {
        return String::new();
    };
    let place = printable(&Source::new(*name, source.line(), source.column(), "").to_string());
    let Some(line) =
        (source.line().checked_sub(1)).and_then(|index| text.split('\n').nth(index as usize))
    else {
        return format!(" --> {place}\n");
    };
    let column = source.column().saturating_sub(1) as usize;
    let skipped = column.saturating_sub(CONTEXT);
    let mut characters = line.chars().skip(skipped);
    let mut take = |count| printable(&characters.by_ref().take(count).collect::<String>());
    let before = format!(
        "{}{}",
        if skipped > 0 { "..." } else { "" },
        take(column - skipped)
    );
    let length = source.text().chars().count().clamp(1, CONTEXT);
    let (marked, after) = (take(length), take(CONTEXT - length));
    let cut = if take(1).is_empty() { "" } else { "..." };
    let (number, carets) = (source.line().to_string(), "^".repeat(marked.width().max(1)));
    let (margin, indent) = (" ".repeat(number.len()), " ".repeat(before.width()));
    format!(
        "{margin}--> {place}\n{margin} |\n{number} | {before}{marked}{after}{cut}\n{margin} | {indent}{carets}\n"
    )
}

/// Control characters from a file must not reach a terminal.
pub fn printable(text: &str) -> String {
    let replaced = |character: char| match character {
        '\t' | '\n' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replaced).collect()
}
