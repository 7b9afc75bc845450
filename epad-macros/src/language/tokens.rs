//! The input as one flat list. A place in it is a pair of positions, which unlike a `Span` can be
//! compared, joined and quoted on stable Rust.

use epad_runtime::limits::MACRO_NESTING;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote_spanned;

/// A run of tokens, by the positions of its first and its last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Extent {
    pub first: usize,
    pub last: usize,
}

impl Extent {
    pub fn of(position: usize) -> Extent {
        Extent {
            first: position,
            last: position,
        }
    }

    pub fn to(self, end: Extent) -> Extent {
        Extent {
            last: end.last,
            ..self
        }
    }

    pub fn mistake(self, message: impl Into<String>) -> Mistake {
        Mistake {
            extent: self,
            message: message.into(),
        }
    }
}

/// What becomes one compiler error.
#[derive(Debug, PartialEq)]
pub struct Mistake {
    pub extent: Extent,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    Literal,
    Punct,
    Open { close: usize },
    Close,
}

pub struct Token {
    pub kind: Kind,
    pub text: String,
    pub span: Span,
    /// The whole group, for both of its delimiters.
    pub tree: TokenTree,
    line: usize,
    column: usize,
}

impl Token {
    fn new(kind: Kind, text: String, span: Span, tree: TokenTree) -> Token {
        let start = span.start();
        Token {
            kind,
            text,
            span,
            tree,
            line: start.line,
            column: start.column,
        }
    }

    /// The line and the column, both from 1.
    pub fn position(&self) -> (usize, usize) {
        (self.line, self.column + 1)
    }

    /// Whether no space is written between it and the next token.
    pub fn touches(&self, next: &Token) -> bool {
        let adjacent =
            self.line == next.line && self.column + self.text.chars().count() == next.column;
        let ends_line = self.line != next.line && matches!(self.kind, Kind::Open { .. });
        adjacent || ends_line || matches!(next.text.as_str(), ")" | "]" | ",")
    }
}

pub struct Tokens(pub Vec<Token>);

impl Tokens {
    pub fn new(input: TokenStream) -> Tokens {
        let mut tokens: Vec<Token> = Vec::new();
        let mut groups = vec![(input.into_iter(), None::<(usize, Token)>)];
        while let Some((trees, _)) = groups.last_mut() {
            let Some(tree) = trees.next() else {
                if let Some((_, Some((open, closer)))) = groups.pop() {
                    tokens[open].kind = Kind::Open {
                        close: tokens.len(),
                    };
                    tokens.push(closer);
                }
                continue;
            };
            let kind = match &tree {
                TokenTree::Ident(_) => Kind::Word,
                TokenTree::Literal(_) => Kind::Literal,
                TokenTree::Punct(_) => Kind::Punct,
                TokenTree::Group(group) => {
                    let interpolated = tokens.last().is_some_and(|last| last.text == "#");
                    let (open, close) = match group.delimiter() {
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None if !interpolated && !has_operator(group.stream()) => {
                            groups.push((group.stream().into_iter(), None));
                            continue;
                        }
                        Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                    };
                    let closer =
                        Token::new(Kind::Close, close.into(), group.span_close(), tree.clone());
                    // `syn` recurses into groups. The parser stops long before it would miss this one.
                    let inside = match groups.len() > 2 * MACRO_NESTING {
                        true => TokenStream::new(),
                        false => group.stream(),
                    };
                    groups.push((inside.into_iter(), Some((tokens.len(), closer))));
                    tokens.push(Token::new(
                        Kind::Close,
                        open.into(),
                        group.span_open(),
                        tree.clone(),
                    ));
                    continue;
                }
            };
            tokens.push(Token::new(kind, tree.to_string(), tree.span(), tree));
        }
        Tokens(tokens)
    }

    /// These tokens again, for `syn`. It has no invisible groups, and its depth is bounded.
    pub fn normalized(&self) -> TokenStream {
        let (mut trees, mut outer) = (Vec::new(), Vec::new());
        for token in &self.0 {
            match token.kind {
                Kind::Open { .. } => outer.push(std::mem::take(&mut trees)),
                Kind::Close => {
                    let delimiter = match token.text.as_str() {
                        "}" => Delimiter::Brace,
                        "]" => Delimiter::Bracket,
                        _ => Delimiter::Parenthesis,
                    };
                    let inside = std::mem::replace(&mut trees, outer.pop().unwrap_or_default());
                    trees.push(Group::new(delimiter, TokenStream::from_iter(inside)).into());
                }
                _ => trees.push(token.tree.clone()),
            }
        }
        TokenStream::from_iter(trees)
    }

    /// The text as it was written, on one line and without comments.
    pub fn text(&self, extent: Extent) -> String {
        let run = &self.0[extent.first..=extent.last];
        let mut text = run[0].text.clone();
        for pair in run.windows(2) {
            if !pair[0].touches(&pair[1]) {
                text.push(' ');
            }
            text += &pair[1].text;
        }
        text.replace(['\n', '\r'], " ")
    }

    /// The tokens as they came. The extent must hold whole groups.
    pub fn stream(&self, extent: Extent) -> TokenStream {
        let (mut trees, mut position) = (Vec::new(), extent.first);
        while position <= extent.last {
            trees.push(self.0[position].tree.clone());
            position = self.after(position);
        }
        trees.into_iter().collect()
    }

    /// The position that follows this token, or the group that it opens.
    pub fn after(&self, position: usize) -> usize {
        match self.0[position].kind {
            Kind::Open { close } => close + 1,
            _ => position + 1,
        }
    }

    /// The spans of the first token and the last.
    pub fn spans(&self, extent: Extent) -> (Span, Span) {
        let span = |position: usize| {
            self.0
                .get(position)
                .map_or_else(Span::call_site, |token| token.span)
        };
        (span(extent.first), span(extent.last))
    }

    pub fn compile_error(&self, mistake: &Mistake) -> TokenStream {
        let (first, last) = self.spans(mistake.extent);
        let ends = [quote_spanned!(first=> a), quote_spanned!(last=> z)];
        syn::Error::new_spanned(TokenStream::from_iter(ends), &mistake.message).into_compile_error()
    }
}

/// Whether a fragment from a `macro_rules!` macro is an expression that needs its parentheses, as
/// opposed to a path, a visibility, a type or an attribute.
fn has_operator(fragment: TokenStream) -> bool {
    let trees: Vec<_> = fragment.into_iter().collect();
    let is_mark = |tree: &TokenTree, marks: &str| matches!(tree, TokenTree::Punct(mark) if marks.contains(mark.as_char()));
    let is_exempt =
        matches!(&trees[..], [TokenTree::Ident(word), ..] if word == "doc" || word == "word");
    !is_exempt && trees.iter().any(|tree| is_mark(tree, "+-*/%&|^<>=!."))
}
