//! The tokens of one whole command.

use super::input::{Input, Span, is_blank, shown};
use crate::smtlib::spell::is_symbol_byte;
use crate::{Error, ErrorKind, Int};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Open,
    Close,
    /// A symbol without bars, which may be a reserved word.
    Word(&'a str),
    /// What stood between bars.
    Quoted(&'a str),
    /// With its colon.
    Keyword(&'a str),
    Numeral(&'a str),
    /// With its quotes.
    Text(&'a str),
    /// A decimal, hexadecimal or binary constant.
    Literal,
    /// A character that starts no token.
    Stray(char),
    End,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub input: &'a Input,
    /// Where the last token stood.
    pub span: Span,
    end: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(input: &'a Input, command: Span) -> Self {
        Lexer {
            input,
            span: command.start..command.start,
            end: command.end,
        }
    }

    pub fn next(&mut self) -> Token<'a> {
        let mut rest = &self.input.text()[self.span.end..self.end];
        loop {
            rest = rest.trim_start_matches(is_blank);
            if !rest.starts_with(';') {
                break;
            }
            rest = rest.trim_start_matches(|character| !matches!(character, '\n' | '\r'));
        }
        let (token, length) = first_token(rest);
        let start = self.end - rest.len();
        self.span = start..start + length;
        token
    }

    /// Takes the next token if it is this one.
    pub fn accept(&mut self, token: Token) -> bool {
        let before = self.span.clone();
        let found = self.next() == token;
        if !found {
            self.span = before;
        }
        found
    }

    pub fn peek(&self) -> Token<'a> {
        self.clone().next()
    }

    pub fn open(&mut self) -> Result<(), Error> {
        match self.next() {
            Token::Open => Ok(()),
            found => Err(self.unexpected(found, "`(`")),
        }
    }

    pub fn close(&mut self) -> Result<(), Error> {
        match self.next() {
            Token::Close => Ok(()),
            found => Err(self.unexpected(found, "`)`")),
        }
    }

    pub fn symbol(&mut self) -> Result<&'a str, Error> {
        match self.next() {
            Token::Word(name) | Token::Quoted(name) => Ok(name),
            found => Err(self.unexpected(found, "a symbol")),
        }
    }

    pub fn keyword(&mut self) -> Result<&'a str, Error> {
        match self.next() {
            Token::Keyword(keyword) => Ok(keyword),
            found => Err(self.unexpected(found, "a keyword such as `:name`")),
        }
    }

    pub fn numeral(&mut self) -> Result<Int, Error> {
        match self.next() {
            Token::Numeral(digits) => self.value(digits),
            found => Err(self.unexpected(found, "a number")),
        }
    }

    pub fn positive(&mut self) -> Result<Int, Error> {
        match self.next() {
            Token::Numeral(digits) if digits.bytes().any(|digit| digit != b'0') => {
                self.value(digits)
            }
            found => Err(self.unexpected(found, "a positive number")),
        }
    }

    /// The number that the last token spells.
    pub fn value(&self, digits: &str) -> Result<Int, Error> {
        let place = || self.input.source(self.span.clone());
        digits.parse::<Int>().map_err(|error| error.at(&place()))
    }

    /// Passes over all that stands before the `)` of the open list, and counts the items.
    pub fn skip_rest(&mut self) -> usize {
        let mut count = 0;
        while !matches!(self.peek(), Token::Close | Token::End) {
            self.skip();
            count += 1;
        }
        count
    }

    /// Passes over one token or one parenthesized list, and gives its place.
    pub fn skip(&mut self) -> Span {
        let mut depth = usize::from(self.next() == Token::Open);
        let start = self.span.start;
        while depth > 0 {
            match self.next() {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::End => break,
                _ => {}
            }
        }
        start..self.span.end
    }

    /// An error at the last token.
    pub fn error(&self, kind: ErrorKind, message: impl Into<String>) -> Error {
        self.input.error(self.span.clone(), kind, message)
    }

    pub fn unexpected(&self, found: Token, wanted: &str) -> Error {
        let found = match found {
            Token::End => "the end of the command".into(),
            Token::Stray(character) => shown(character),
            _ => self.shown(),
        };
        self.error(
            ErrorKind::Syntax,
            format!("expected {wanted}, found {found}"),
        )
    }

    /// An error for a function or a sort that has `count` arguments.
    pub fn wrong_count(
        &self,
        span: Span,
        what: &str,
        fewest: usize,
        is_variadic: bool,
        count: usize,
    ) -> Error {
        let message = format!(
            "this {what} takes {}{fewest} argument{}, but has {count}",
            if is_variadic { "at least " } else { "" },
            if fewest == 1 { "" } else { "s" },
        );
        self.input.error(span, ErrorKind::Argument, message)
    }

    /// The last token for a message.
    pub fn shown(&self) -> String {
        format!("`{:.60}`", self.input.excerpt(self.span.clone()))
    }
}

impl Input {
    /// A piece of the script in full, without its comments and extra blanks.
    pub fn tidy(&self, span: Span) -> String {
        let (mut lexer, mut text, mut previous) =
            (Lexer::new(self, span), String::new(), Token::Open);
        loop {
            let token = lexer.next();
            if token == Token::End {
                return text;
            }
            if previous != Token::Open && token != Token::Close {
                text.push(' ');
            }
            text += &self.text()[lexer.span.clone()];
            previous = token;
        }
    }
}

/// The token that starts the text, and its length.
fn first_token(text: &str) -> (Token<'_>, usize) {
    let in_word = |c: char| {
        if c.is_ascii() {
            is_symbol_byte(c as u8)
        } else {
            c.is_alphanumeric()
        }
    };
    let Some(first) = text.chars().next() else {
        return (Token::End, 0);
    };
    let stray = (Token::Stray(first), first.len_utf8());
    let word = || &text[..text.len() - text[first.len_utf8()..].trim_start_matches(in_word).len()];
    match first {
        '(' => (Token::Open, 1),
        ')' => (Token::Close, 1),
        '|' => (text[1..].find('|')).map_or(stray, |at| (Token::Quoted(&text[1..=at]), at + 2)),
        '"' => {
            let mut length = 0;
            while let Some(at) = text[length..]
                .strip_prefix('"')
                .and_then(|rest| rest.find('"'))
            {
                length += at + 2;
            }
            if length == 0 {
                stray
            } else {
                (Token::Text(&text[..length]), length)
            }
        }
        _ if !in_word(first) && !matches!(first, ':' | '#') => stray,
        _ => {
            let word = word();
            let token = match first {
                ':' => Token::Keyword(word),
                '0'..='9' if word.bytes().all(|byte| byte.is_ascii_digit()) => Token::Numeral(word),
                '0'..='9' | '#' => Token::Literal,
                _ => Token::Word(word),
            };
            (token, word.len())
        }
    }
}
