//! The words of a DIMACS or QDIMACS file, each with its place.

use crate::{Error, ErrorKind, Source};

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub line: u32,
    pub column: u32,
}

impl Token<'_> {
    /// The text for a message: short, and with control characters made visible.
    pub fn shown(&self) -> String {
        const LONGEST: usize = 24;
        let mut characters = self.text.chars();
        let shown = characters
            .by_ref()
            .take(LONGEST)
            .flat_map(char::escape_debug);
        let shown: String = shown.collect();
        match characters.next() {
            Some(_) => shown + "...",
            None => shown,
        }
    }

    pub fn source(&self) -> Source {
        Source::new("", self.line, self.column, self.shown())
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(&self.source())
    }
}

/// Skips white space and comments. A comment runs to the end of its line, from a `c` that starts
/// the line or stands alone.
pub(super) struct Tokens<'a> {
    rest: &'a str,
    line: u32,
    column: u32,
    line_has_token: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Tokens {
            rest: text.strip_prefix('\u{feff}').unwrap_or(text),
            line: 1,
            column: 1,
            line_has_token: false,
        }
    }

    /// An empty token at the place that has been reached.
    pub fn here(&self) -> Token<'a> {
        Token {
            text: "",
            line: self.line,
            column: self.column,
        }
    }

    fn take_until(&mut self, stop: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(stop).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(end);
        self.column += taken.chars().count() as u32;
        taken
    }
}

fn ends_line(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            self.take_until(|character| ends_line(character) || !character.is_whitespace());
            let next_line = self.rest.strip_prefix("\r\n");
            if let Some(rest) = next_line.or_else(|| self.rest.strip_prefix(ends_line)) {
                (self.rest, self.line, self.column) = (rest, self.line + 1, 1);
                self.line_has_token = false;
                continue;
            }
            let start = self.here();
            let text = self.take_until(char::is_whitespace);
            if text == "c" || !self.line_has_token && text.starts_with('c') {
                self.take_until(ends_line);
                continue;
            }
            self.line_has_token = true;
            return (!text.is_empty()).then_some(Token { text, ..start });
        }
    }
}
