//! JSON, read piece by piece, so that every error has a place and no tree is held in memory.

use crate::{Error, ErrorKind, Int, Source};

pub(crate) struct Reader<'a> {
    text: &'a str,
    offset: usize,
}

/// A string, and the offset at which it was written.
pub(crate) struct Placed {
    pub text: String,
    pub offset: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Reader {
            text: text.strip_prefix('\u{feff}').unwrap_or(text),
            offset: 0,
        }
    }

    /// Skips white space, and gives the offset of what follows.
    pub fn here(&mut self) -> usize {
        let rest = self.text[self.offset..].trim_start_matches([' ', '\t', '\n', '\r']);
        self.offset = self.text.len() - rest.len();
        self.offset
    }

    pub fn error(&self, offset: usize, kind: ErrorKind, message: impl Into<String>) -> Error {
        let (before, after) = self.text.split_at(offset);
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = 1 + before
            .chars()
            .rev()
            .take_while(|c| !matches!(c, '\n' | '\r'))
            .count();
        let token: String = after
            .chars()
            .take_while(|&c| !ends_token(c))
            .take(40)
            .collect();
        Error::new(kind, message).at(&Source::new("", line as u32, column as u32, token))
    }

    /// Calls `field` after each key and its colon. A key may stand only once.
    pub fn object(
        &mut self,
        mut field: impl FnMut(&mut Self, &Placed) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut seen = Vec::new();
        self.sequence('{', '}', |reader| {
            let key = reader.string()?;
            if seen.contains(&key.text) {
                let message = format!("the key `{}` stands twice", key.text);
                return Err(reader.error(key.offset, ErrorKind::Syntax, message));
            }
            reader.expect(':')?;
            field(reader, &key)?;
            seen.push(key.text);
            Ok(())
        })
    }

    pub fn array(&mut self, item: impl FnMut(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        self.sequence('[', ']', item)
    }

    pub fn string(&mut self) -> Result<Placed, Error> {
        let offset = self.here();
        if !self.take('"') {
            return Err(self.unexpected("a string"));
        }
        let mut escaped = false;
        let length = self.text[self.offset..].bytes().position(|byte| {
            let ends = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            ends
        });
        let fault = |cause| self.error(offset, ErrorKind::Syntax, cause);
        let end = self.offset + length.ok_or_else(|| fault("this string never ends"))? + 1;
        let text = super::string::unquote(&self.text[self.offset..end - 1])
            .ok_or_else(|| fault("this string holds a wrong escape or a raw control character"))?;
        self.offset = end;
        Ok(Placed { text, offset })
    }

    /// An integer of any length, bare or in a string. Unlike JSON, this allows leading zeros, which
    /// stored files may have. The number is decimal all the same.
    pub fn integer(&mut self) -> Result<Int, Error> {
        let offset = self.here();
        let rest = &self.text[offset..];
        let number = if rest.starts_with('"') {
            self.string()?.text.parse::<Int>()
        } else if rest.starts_with(|first: char| first == '-' || first.is_ascii_digit()) {
            self.offset += rest.find(ends_token).unwrap_or(rest.len());
            self.text[offset..self.offset].parse()
        } else {
            return Err(self.unexpected("an integer"));
        };
        number.map_err(|error| self.error(offset, error.kind(), error.to_string()))
    }

    pub fn end(&mut self) -> Result<(), Error> {
        match self.here() == self.text.len() {
            true => Ok(()),
            false => Err(self.unexpected("the end of the file")),
        }
    }

    fn sequence(
        &mut self,
        open: char,
        close: char,
        mut item: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.expect(open)?;
        let mut is_first = true;
        while !self.take(close) {
            if !std::mem::take(&mut is_first) && !self.take(',') {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
            item(self)?;
        }
        Ok(())
    }

    fn take(&mut self, mark: char) -> bool {
        let found = self.text[self.here()..].starts_with(mark);
        self.offset += usize::from(found);
        found
    }

    fn expect(&mut self, mark: char) -> Result<(), Error> {
        match self.take(mark) {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{mark}`"))),
        }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let message = match self.text[self.offset..].chars().next() {
            Some(found) if found.is_control() => format!("expected {wanted}, found {found:?}"),
            Some(found) => format!("expected {wanted}, found `{found}`"),
            None => format!("expected {wanted}, but the file ends"),
        };
        self.error(self.offset, ErrorKind::Syntax, message)
    }
}

fn ends_token(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ':' | ']' | '}')
}
