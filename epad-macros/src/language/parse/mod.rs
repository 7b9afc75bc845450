//! From tokens to the syntax tree, by recursive descent on `syn`'s [`ParseStream`].
//!
//! The grammar depends on the kind of definition, since `|` is "or" in a circuit and "divides" in a
//! gadget. So the rules are methods of a [`Parser`], and not impls of [`Parse`]. Each statement and
//! each item is tried on a fork: one that cannot be read costs one message, and reading goes on
//! after it.

mod attribute;
mod expression;
mod item;
mod literal;
mod member;
mod operator;
mod statement;

use crate::language::syntax::{Input, Lint, Name};
use crate::language::tokens::{Extent, Kind, Mistake, Tokens};
use epad_runtime::__private::language::Form;
use epad_runtime::limits::MACRO_NESTING;
use proc_macro2::{Ident, TokenTree};
use syn::Token;
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::parse::discouraged::AnyDelimiter;
use syn::parse::{Parse, ParseBuffer, ParseStream, Parser as _};

type Parsed<T> = Result<T, Mistake>;

mod keyword {
    syn::custom_keyword!(circuit);
    syn::custom_keyword!(exists);
    syn::custom_keyword!(forall);
    syn::custom_keyword!(gadget);
    syn::custom_keyword!(steps);
}

/// Words that start a construct, and so name nothing unless they are raw. Rust's other keywords
/// are ordinary names here.
const RESERVED: [&str; 8] = ["let", "const", "for", "in", "if", "else", "true", "false"];

/// Reads a macro call whose inline form, if it has one, is of this form.
pub fn parse(tokens: &Tokens, form: Form, mistakes: &mut Vec<Mistake>) -> Input {
    let mut parsed = Input::default();
    let read = |input: ParseStream| {
        let mut parser = Parser {
            tokens,
            cursors: cursors(tokens, input.cursor()),
            end: tokens.0.len(),
            depth: 0,
            form,
            nonlinear: None,
            allowed: Vec::new(),
            mistakes,
        };
        parsed = parser.items(input);
        Ok(())
    };
    // It fails only for tokens that were skipped after a mistake.
    _ = read.parse2(tokens.normalized());
    parsed
}

/// The cursor at each token, and then at the end.
fn cursors<'a>(tokens: &Tokens, start: Cursor<'a>) -> Vec<Cursor<'a>> {
    let (mut cursors, mut after_groups) = (vec![start], Vec::new());
    for token in &tokens.0 {
        let cursor = cursors[cursors.len() - 1];
        let next = match token.kind {
            Kind::Open { .. } => cursor.any_group().map(|(inside, _, _, after)| {
                after_groups.push(after);
                inside
            }),
            Kind::Close => after_groups.pop(),
            _ => cursor.token_tree().map(|(_, next)| next),
        };
        cursors.push(next.unwrap_or(cursor));
    }
    cursors
}

/// Passes a `T` if one is next.
fn eat<T: Parse + syn::token::Token>(input: ParseStream) -> bool {
    matches!(input.parse::<Option<T>>(), Ok(Some(_)))
}

/// Passes one token, or one whole group.
fn skip(input: ParseStream) {
    _ = input.parse::<TokenTree>();
}

fn too_deep() -> String {
    format!("this is nested more than {MACRO_NESTING} levels deep; name a part of it with `let`")
}

struct Parser<'a> {
    tokens: &'a Tokens,
    cursors: Vec<Cursor<'a>>,
    /// The end of the group that is being read.
    end: usize,
    depth: usize,
    form: Form,
    /// The `#[nonlinear]` of an inline formula.
    nonlinear: Option<Extent>,
    allowed: Vec<(Extent, Lint)>,
    mistakes: &'a mut Vec<Mistake>,
}

impl Parser<'_> {
    /// The position of the next token.
    fn position(&self, input: ParseStream) -> usize {
        self.cursors
            .partition_point(|cursor| *cursor < input.cursor())
    }

    /// The next token.
    fn here(&self, input: ParseStream) -> Extent {
        Extent::of(self.position(input))
    }

    /// From `first` to the last token that was read.
    fn since(&self, first: usize, input: ParseStream) -> Extent {
        let last = self.position(input).saturating_sub(1).max(first);
        Extent { first, last }
    }

    fn text_at(&self, position: usize) -> &str {
        self.tokens.0.get(position).map_or("", |token| &token.text)
    }

    fn expect<T: Parse>(&self, input: ParseStream) -> Parsed<T> {
        input
            .parse()
            .map_err(|error| self.unexpected(input, &error))
    }

    fn unexpected(&self, input: ParseStream, error: &syn::Error) -> Mistake {
        let message = error.to_string();
        self.expected(input, message.rsplit("expected ").next().unwrap_or(""))
    }

    fn expected(&self, input: ParseStream, what: &str) -> Mistake {
        let position = self.position(input);
        match self.text_at(position) {
            "" => Extent::of(position.saturating_sub(1))
                .mistake(format!("expected {what} after this")),
            found => Extent::of(position).mistake(format!("expected {what}, found `{found:.40}`")),
        }
    }

    fn name(&self, input: ParseStream) -> Parsed<Name> {
        let position = self.position(input);
        if RESERVED.contains(&self.text_at(position)) || input.call(Ident::parse_any).is_err() {
            return Err(self.expected(input, "a name"));
        }
        Ok(self.name_at(position))
    }

    fn name_at(&self, position: usize) -> Name {
        Name {
            text: self.text_at(position).trim_start_matches("r#").into(),
            extent: Extent::of(position),
        }
    }

    /// Goes one level down. The caller restores the depth, most easily through [`Self::nested`].
    fn descend(&mut self, input: ParseStream) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= MACRO_NESTING {
            return Ok(());
        }
        Err(Extent::of(self.position(input).min(self.end - 1)).mistake(too_deep()))
    }

    fn nested<T>(
        &mut self,
        input: ParseStream,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let depth = self.depth;
        let result = self.descend(input).and_then(|()| read(self));
        self.depth = depth;
        result
    }

    /// Reads all of the group that `open` starts, and passes it even if that fails.
    fn group<T>(
        &mut self,
        input: ParseStream,
        open: &str,
        read: impl FnOnce(&mut Self, ParseStream) -> Parsed<T>,
    ) -> Parsed<T> {
        let (content, outer) = self.enter(input, open)?;
        let result = read(self, &content);
        let close = std::mem::replace(&mut self.end, outer);
        if result.is_ok() && !content.is_empty() {
            return Err(self.expected(&content, &format!("`{}`", self.text_at(close))));
        }
        result
    }

    /// The inside of a group, and the end of the one around it.
    fn enter<'s>(
        &mut self,
        input: ParseStream<'s>,
        open: &str,
    ) -> Parsed<(ParseBuffer<'s>, usize)> {
        let position = self.position(input);
        if self.text_at(position) == open
            && let Ok((_, _, content)) = input.parse_any_delimiter()
        {
            let close = self.tokens.after(position) - 1;
            return Ok((content, std::mem::replace(&mut self.end, close)));
        }
        Err(self.expected(input, &format!("`{open}`")))
    }

    /// Reads items with commas between them, up to `closer` or the end of the group.
    fn separated<T>(
        &mut self,
        input: ParseStream,
        closer: &str,
        read: fn(&mut Self, ParseStream) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !input.is_empty() && self.text_at(self.position(input)) != closer {
            items.push(read(self, input)?);
            if !eat::<Token![,]>(input) {
                break;
            }
        }
        Ok(items)
    }

    /// Reads `(a, b, ...)`.
    fn parenthesized<T>(
        &mut self,
        input: ParseStream,
        read: fn(&mut Self, ParseStream) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.group(input, "(", |parser, content| {
            parser.separated(content, ")", read)
        })
    }
}
