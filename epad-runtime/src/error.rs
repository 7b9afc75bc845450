//! Errors that name their place and their cause.

use crate::Reason;
use std::any::Any;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// Where something was written, and its text. The default is an unknown place.
///
/// ```
/// # use epad_runtime::Source;
/// let source = Source::new("a.smt2", 3, 9, "(> x 0)");
/// assert_eq!((source.to_string(), source.text()), ("a.smt2:3:9".into(), "(> x 0)"));
/// ```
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
///
/// ```
/// # use epad_runtime::{Circuit, ErrorKind};
/// let mut b = Circuit::builder(8);
/// let too_large = b.constant(256);
/// b.output(too_large);
/// assert_eq!(b.finish().unwrap_err().kind(), ErrorKind::Width);
/// ```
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
    /// A claim about a gadget or a circuit is false.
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

/// A value that does not change, of a type from a higher layer. It takes no part in comparisons.
#[derive(Debug)]
pub(crate) struct Attachment(AssertUnwindSafe<Arc<dyn Any + Send + Sync>>);

impl Attachment {
    pub fn new(value: impl Any + Send + Sync) -> Self {
        Attachment(AssertUnwindSafe(Arc::new(value)))
    }

    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.downcast_ref()
    }
}

impl Clone for Attachment {
    fn clone(&self) -> Self {
        Attachment(AssertUnwindSafe(self.0.clone()))
    }
}

impl PartialEq for Attachment {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Attachment {}

/// One mistake.
///
/// ```
/// # use epad_runtime::{Error, ErrorKind, Source};
/// let error = Error::new(ErrorKind::Name, "`x` is defined twice")
///     .label(&Source::new("a.rs", 1, 5, "x"), "first here");
/// let mistake = &error.diagnostics()[0];
/// assert_eq!(mistake.message(), "`x` is defined twice");
/// assert!(mistake.labels().map(|(place, _)| place.line()).eq([1]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    kind: ErrorKind,
    message: String,
    source: Source,
    labels: Vec<(Source, String)>,
    reason: Option<Reason>,
    attachment: Option<Attachment>,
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
///
/// ```
/// # use epad_runtime::{Error, ErrorKind, Source};
/// let error = Error::new(ErrorKind::Syntax, "expected `)`").at(&Source::new("a.smt2", 2, 7, ""));
/// assert_eq!(error.to_string(), "a.smt2:2:7: expected `)`");
/// ```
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
            attachment: None,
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

    /// Gives the first mistake a value that [`attachment`](Self::attachment) finds again.
    pub(crate) fn attach(mut self, value: impl Any + Send + Sync) -> Self {
        self.0[0].attachment = Some(Attachment::new(value));
        self
    }

    pub(crate) fn attachment<T: Any>(&self) -> Option<&T> {
        (self.0.iter()).find_map(|diagnostic| diagnostic.attachment.as_ref()?.get())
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
    pub(crate) fn combine(errors: impl IntoIterator<Item = Error>) -> Result<(), Error> {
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
