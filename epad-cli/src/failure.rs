//! Why a command ended early, and errors shown with their line and a caret.

use crate::files::File;
use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use epad_runtime::{Error, Source};

/// A longer line is cut on both sides of its mistake.
const COLUMNS: usize = 120;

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
    let group = |level: Level<'static>, message: &str, source| {
        (level.primary_title(printable(message))).elements(place(source, files))
    };
    let mut report = String::new();
    for mistake in error.diagnostics().iter().take(MISTAKES) {
        let mut groups = vec![group(Level::ERROR, mistake.message(), mistake.source())];
        groups
            .extend((mistake.labels()).map(|(source, remark)| group(Level::NOTE, remark, source)));
        report += &(Renderer::plain().term_width(COLUMNS).render(&groups) + "\n");
    }
    report
}

/// The line of a mistake with its text marked, or just the file if the line is not known.
fn place(source: &Source, files: &[[&str; 2]]) -> Option<Element<'static>> {
    let is_named = |[name, _]: &&[&str; 2]| source.file().is_empty() || *name == source.file();
    let [name, text] = files.iter().find(is_named)?;
    let number = source.line() as usize;
    let Some(line) = (number.checked_sub(1)).and_then(|index| text.split('\n').nth(index)) else {
        return Some(Origin::path(printable(name)).into());
    };
    let line = line
        .split('\t')
        .map(printable)
        .collect::<Vec<_>>()
        .join("\t");
    let column = source.column().saturating_sub(1) as usize;
    let length = source.text().chars().count().clamp(1, COLUMNS / 2);
    let offset = |column| (line.char_indices().nth(column)).map_or(line.len(), |(at, _)| at);
    let mark = AnnotationKind::Primary.span(offset(column)..offset(column + length));
    let snippet = Snippet::source(line).path(printable(name));
    Some(snippet.line_start(number).annotation(mark).into())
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
