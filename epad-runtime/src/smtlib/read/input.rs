//! Text that may still be arriving, cut into whole commands.

use crate::{Error, ErrorKind, Source, limits};
use std::cell::Cell;
use std::sync::Arc;

/// The most characters of a script that a [`Source`] repeats.
const EXCERPT_CHARACTERS: usize = 200;

/// A range of bytes.
pub(in crate::smtlib) type Span = std::ops::Range<usize>;

#[derive(Clone, Copy, Debug, Default)]
struct Position {
    offset: usize,
    line: u32,
    column: u32,
}

#[derive(Clone, Debug, Default)]
pub(in crate::smtlib) struct Input {
    file: Arc<str>,
    text: String,
    is_closed: bool,
    scanned: usize,
    depth: usize,
    command_start: usize,
    /// The `;`, `"` or `|` whose end has not been seen, and its offset.
    opener: Option<(u8, usize)>,
    /// Whether text outside any command has been reported, and the rest of it is being passed over.
    is_recovering: bool,
    /// Where the last such text began.
    stray_start: usize,
    /// Places are mostly asked for in order, so counting lines goes on from the last one.
    located: Cell<Position>,
}

impl Input {
    pub fn new(file: &str) -> Input {
        Input {
            file: file.into(),
            ..Input::default()
        }
    }

    /// A whole text.
    pub fn closed(file: &str, text: &str) -> Result<Input, Error> {
        let mut input = Input::new(file);
        input.feed(text)?;
        input.close();
        Ok(input)
    }

    pub fn feed(&mut self, text: &str) -> Result<(), Error> {
        crate::text::check_length(self.text.len() + text.len())?;
        self.text += text;
        Ok(())
    }

    pub fn close(&mut self) {
        self.is_closed = true;
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Goes on from this offset, which must lie between commands.
    pub fn skip_to(&mut self, offset: usize) {
        self.scanned = offset;
    }

    /// After an error of [`next_command`](Self::next_command): the text from the mistake on, if
    /// that stood outside any command. Reading can then go on.
    pub fn stray_text(&self) -> Option<Span> {
        (self.depth == 0).then_some(self.stray_start..self.text.len())
    }

    /// The next parenthesized command, if all of it has arrived.
    pub fn next_command(&mut self) -> Result<Option<Span>, Error> {
        while let Some(&byte) = self.text.as_bytes().get(self.scanned) {
            let at = self.scanned;
            self.scanned += 1;
            self.is_recovering &= !matches!(byte, b'(' | b';' | b'\n' | b'\r');
            match (self.opener, byte) {
                _ if self.is_recovering => {}
                (Some((b';', _)), b'\n' | b'\r')
                | (Some((b'"', _)), b'"')
                | (Some((b'|', _)), b'|') => self.opener = None,
                (Some(_), _) => {}
                (_, b'(') => self.descend(at)?,
                (_, b';') => self.opener = Some((byte, at)),
                _ if self.depth == 0 => self.skip_blank(at)?,
                (_, b'"' | b'|') => self.opener = Some((byte, at)),
                (_, b')') => {
                    self.depth -= 1;
                    if self.depth == 0 {
                        return Ok(Some(self.command_start..self.scanned));
                    }
                }
                _ => {}
            }
        }
        let unclosed = match self.opener {
            _ if !self.is_closed || self.depth == 0 => return Ok(None),
            Some((b'"' | b'|', at)) => at,
            _ => self.command_start,
        };
        let message = format!("this `{}` is never closed", &self.text[unclosed..=unclosed]);
        Err(self.error(unclosed..unclosed + 1, ErrorKind::Syntax, message))
    }

    pub fn error(&self, span: Span, kind: ErrorKind, message: impl Into<String>) -> Error {
        Error::new(kind, message).at(&self.source(span))
    }

    pub fn source(&self, span: Span) -> Source {
        let Position { line, column, .. } = self.locate(span.start);
        Source::new(self.file.clone(), line + 1, column + 1, self.excerpt(span))
    }

    /// The start of a piece of the script, on one line.
    pub fn excerpt(&self, span: Span) -> String {
        let text = &self.text[span];
        let cut = text.char_indices().nth(EXCERPT_CHARACTERS);
        let kept = &text[..cut.map_or(text.len(), |(at, _)| at)];
        let lines: Vec<_> = kept
            .split(['\n', '\r'])
            .map(str::trim)
            .filter(|line| !line.is_empty())
            .collect();
        lines.join(" ") + if cut.is_some() { " ..." } else { "" }
    }

    fn descend(&mut self, at: usize) -> Result<(), Error> {
        if self.depth == 0 {
            self.command_start = at;
        }
        self.depth += 1;
        if self.depth > limits::NESTING {
            let message = format!("parentheses may be nested {} deep", limits::NESTING);
            return Err(self.error(at..at + 1, ErrorKind::TooLarge, message));
        }
        Ok(())
    }

    fn skip_blank(&mut self, at: usize) -> Result<(), Error> {
        let character = self.text[at..].chars().next().unwrap_or(' ');
        self.scanned = at + character.len_utf8();
        let message = match character {
            _ if is_blank(character) => return Ok(()),
            ')' => "this `)` closes nothing".into(),
            _ => format!(
                "expected `(` to start an SMT-LIB command, found {}",
                shown(character)
            ),
        };
        (self.is_recovering, self.stray_start) = (character != ')', at);
        Err(self.error(at..self.scanned, ErrorKind::Syntax, message))
    }

    fn locate(&self, offset: usize) -> Position {
        let mut position = self.located.get();
        if position.offset > offset {
            position = Position::default();
        }
        for (step, character) in self.text[position.offset..offset].char_indices() {
            let follows_return = || self.text[..position.offset + step].ends_with('\r');
            match character {
                '\n' if follows_return() => {}
                '\n' | '\r' => (position.line, position.column) = (position.line + 1, 0),
                _ => position.column += 1,
            }
        }
        position.offset = offset;
        self.located.set(position);
        position
    }
}

/// Joined files have byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}')
}

/// A character for a message.
pub(super) fn shown(character: char) -> String {
    if character.is_ascii_graphic() || character.is_alphanumeric() {
        format!("`{character}`")
    } else {
        format!("the character U+{:04X}", u32::from(character))
    }
}
