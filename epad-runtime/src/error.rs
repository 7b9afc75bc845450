//! Errors that name their place and their cause.

use crate::Reason;
use std::fmt;
use std::sync::Arc;

/// Where something was written, and its text. The default is an unknown place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Source(Option<Arc<Place>>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Place {
    file: Arc<str>,
    line: u32,
    column: u32,
    text: Box<str>,
}

impl Source {
    /// A place in a file. Lines and columns count from 1, columns in characters; 0 is unknown.
    pub fn new(
        file: impl Into<Arc<str>>,
        line: u32,
        column: u32,
        text: impl Into<Box<str>>,
    ) -> Self {
        Source(Some(Arc::new(Place {
            file: file.into(),
            line,
            column,
            text: text.into(),
        })))
    }

    /// A description that belongs to no file.
    pub fn described(text: impl Into<Box<str>>) -> Self {
        Source::new("", 0, 0, text)
    }

    /// The file's name, or an empty string.
    pub fn file(&self) -> &str {
        self.0.as_ref().map_or("", |place| &place.file)
    }

    /// The line, or 0.
    pub fn line(&self) -> u32 {
        self.0.as_ref().map_or(0, |place| place.line)
    }

    /// The column, or 0.
    pub fn column(&self) -> u32 {
        self.0.as_ref().map_or(0, |place| place.column)
    }

    /// What was written there, or an empty string.
    pub fn text(&self) -> &str {
        self.0.as_ref().map_or("", |place| &place.text)
    }

    /// The position as the start of a message, or nothing where it is unknown.
    pub(crate) fn prefix(&self) -> String {
        if self.line() == 0 && self.file().is_empty() {
            String::new()
        } else {
            format!("{self}: ")
        }
    }
}

/// Shows `file:line:column`, or as much of it as is known.
impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.line(), self.column()) {
            ("", 0, _) => f.write_str("an unknown place"),
            (file, 0, _) => f.write_str(file),
            ("", line, 0) => write!(f, "line {line}"),
            ("", line, column) => write!(f, "line {line}, column {column}"),
            (file, line, 0) => write!(f, "{file}:{line}"),
            (file, line, column) => write!(f, "{file}:{line}:{column}"),
        }
    }
}

/// The sort of mistake, for programs that react to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Wires or definitions depend on themselves.
    Cycle,
    /// A value may not fit its width, or two widths differ.
    Width,
    /// A name is unknown, defined twice or unusable.
    Name,
    /// An argument has the wrong sort, count or value.
    Argument,
    /// The request lies outside the logic or the fragment that the operation needs.
    Unsupported,
    /// A claim about a gadget is false.
    Claim,
    /// A model does not satisfy a constraint.
    Violated,
    /// Text cannot be read.
    Syntax,
    /// Something would exceed one of the [`limits`](crate::limits).
    TooLarge,
    /// The budget ended; [`Error::reason`] says how.
    Stopped,
    /// A file cannot be read or written.
    Io,
}

/// One mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    kind: ErrorKind,
    message: String,
    source: Source,
    labels: Vec<(Source, String)>,
    reason: Option<Reason>,
}

impl Diagnostic {
    /// The sort of mistake.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The place.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Other places that take part, each with a remark.
    pub fn labels(&self) -> impl Iterator<Item = (&Source, &str)> {
        self.labels
            .iter()
            .map(|(source, remark)| (source, remark.as_str()))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.source.prefix(), self.message)?;
        self.labels()
            .try_for_each(|(source, remark)| write!(f, "\n  {}{remark}", source.prefix()))
    }
}

/// One or more independent mistakes.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// One mistake, at an unknown place.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error(vec![Diagnostic {
            kind,
            message: message.into(),
            source: Source::default(),
            labels: Vec::new(),
            reason: None,
        }])
    }

    /// Places the mistakes that have no place yet.
    #[must_use]
    pub fn at(mut self, source: &Source) -> Self {
        for diagnostic in self
            .0
            .iter_mut()
            .filter(|diagnostic| diagnostic.source.0.is_none())
        {
            diagnostic.source = source.clone();
        }
        self
    }

    /// Adds a remark on another place to every mistake.
    #[must_use]
    pub fn label(mut self, source: &Source, remark: impl Into<String>) -> Self {
        let remark = remark.into();
        for diagnostic in &mut self.0 {
            diagnostic.labels.push((source.clone(), remark.clone()));
        }
        self
    }

    /// The sort of the first mistake.
    pub fn kind(&self) -> ErrorKind {
        self.0[0].kind
    }

    /// Why the work stopped, if a budget ended it.
    pub fn reason(&self) -> Option<&Reason> {
        self.0
            .iter()
            .find_map(|diagnostic| diagnostic.reason.as_ref())
    }

    /// Every mistake; there is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// Joins errors into one, or gives `Ok` if there are none.
    #[doc(hidden)]
    pub fn combine(errors: impl IntoIterator<Item = Error>) -> Result<(), Error> {
        let all: Vec<_> = errors.into_iter().flat_map(|error| error.0).collect();
        if all.is_empty() {
            Ok(())
        } else {
            Err(Error(all))
        }
    }
}

impl From<Reason> for Error {
    fn from(reason: Reason) -> Self {
        let mut error = Error::new(ErrorKind::Stopped, reason.to_string());
        error.0[0].reason = Some(reason);
        error
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0[0])?;
        self.0[1..]
            .iter()
            .try_for_each(|diagnostic| write!(f, "\n{diagnostic}"))
    }
}

/// The same as `Display`, since `main` and `unwrap` show this form to people.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
