//! From tokens to the syntax tree. A statement or an item that cannot be read costs one message,
//! and reading goes on after it.

mod attribute;
mod expression;
mod item;
mod statement;

use crate::syntax::{Input, Name};
use crate::tokens::{Extent, Kind, Mistake, Token, Tokens};
use epad_runtime::gadget::expansion::Form;
use epad_runtime::limits::MACRO_NESTING;

type Parsed<T> = Result<T, Mistake>;

/// Words that start a construct, and so name nothing unless they are raw.
const KEYWORDS: [&str; 8] = ["let", "const", "for", "in", "if", "else", "true", "false"];

/// Reads a macro call whose inline form, if it has one, is of this form.
pub fn parse(tokens: &Tokens, form: Form, mistakes: &mut Vec<Mistake>) -> Input {
    Parser {
        tokens,
        position: 0,
        end: tokens.0.len(),
        depth: 0,
        form,
        mistakes,
    }
    .input()
}

fn too_deep() -> String {
    format!("this is nested more than {MACRO_NESTING} levels deep; name a part of it with `let`")
}

struct Parser<'a> {
    tokens: &'a Tokens,
    position: usize,
    /// The end of the group that is being read.
    end: usize,
    depth: usize,
    form: Form,
    mistakes: &'a mut Vec<Mistake>,
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a Token> {
        self.tokens.0[..self.end].get(self.position + ahead)
    }

    fn is_done(&self) -> bool {
        self.position >= self.end
    }

    fn is_word(&self, ahead: usize) -> bool {
        self.peek(ahead)
            .is_some_and(|token| token.kind == Kind::Word)
    }

    /// The number of tokens that spell this word, delimiter or run of marks here.
    fn matches(&self, text: &str) -> Option<usize> {
        let first = self.peek(0)?;
        if !matches!(first.kind, Kind::Mark { .. }) {
            return (first.text == text).then_some(1);
        }
        let fits = |ahead: usize| {
            self.peek(ahead).is_some_and(|token| {
                token.text == text[ahead..=ahead]
                    && (ahead + 1 == text.len() || token.kind == Kind::Mark { joint: true })
            })
        };
        (0..text.len()).all(fits).then_some(text.len())
    }

    fn sees(&self, text: &str) -> bool {
        self.matches(text).is_some()
    }

    fn eat(&mut self, text: &str) -> bool {
        let length = self.matches(text);
        self.position += length.unwrap_or(0);
        length.is_some()
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    fn expected(&self, what: &str) -> Mistake {
        match self.tokens.0.get(self.position) {
            Some(found) => Extent::of(self.position)
                .mistake(format!("expected {what}, found `{:.40}`", found.text)),
            None => Extent::of(self.position.saturating_sub(1))
                .mistake(format!("expected {what} after this")),
        }
    }

    /// Passes one token, or one whole group.
    fn skip(&mut self) {
        self.position = self.tokens.after(self.position);
    }

    /// From `first` to the last token that was read.
    fn since(&self, first: usize) -> Extent {
        Extent {
            first,
            last: self.position.saturating_sub(1).max(first),
        }
    }

    fn name(&mut self) -> Parsed<Name> {
        match self.peek(0) {
            Some(token) if token.kind == Kind::Word && !KEYWORDS.contains(&token.text.as_str()) => {
                self.position += 1;
                Ok(self.name_at(self.position - 1))
            }
            _ => Err(self.expected("a name")),
        }
    }

    fn name_at(&self, position: usize) -> Name {
        Name {
            text: self.tokens.0[position].text.trim_start_matches("r#").into(),
            extent: Extent::of(position),
        }
    }

    /// Goes one level down. The caller restores the depth, most easily through [`Self::nested`].
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= MACRO_NESTING {
            return Ok(());
        }
        Err(Extent::of(self.position.min(self.end - 1)).mistake(too_deep()))
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.descend().and_then(|()| read(self));
        self.depth = depth;
        result
    }

    /// Reads all of the group that `open` starts, and passes it even if that fails.
    fn group<T>(&mut self, open: &str, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let close = match self.peek(0) {
            Some(Token {
                kind: Kind::Open { close },
                text,
                ..
            }) if text == open => *close,
            _ => return Err(self.expected(&format!("`{open}`"))),
        };
        let outer = std::mem::replace(&mut self.end, close);
        self.position += 1;
        let result = read(self).and_then(|value| match self.is_done() {
            true => Ok(value),
            false => Err(self.expected(&format!("`{}`", self.tokens.0[close].text))),
        });
        (self.position, self.end) = (close + 1, outer);
        result
    }

    /// Reads items with commas between them, up to `closer` or the end of the group.
    fn separated<T>(
        &mut self,
        closer: &str,
        mut read: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_done() && !self.sees(closer) {
            items.push(read(self)?);
            if !self.eat(",") {
                break;
            }
        }
        Ok(items)
    }

    /// Reads `(a, b, ...)`.
    fn parenthesized<T>(&mut self, read: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.group("(", |parser| parser.separated(")", read))
    }
}
