//! Places in the user's code, and the mistakes that are reported on them.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::Expr;

/// A run of tokens. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub first: Span,
    pub last: Span,
}

/// What becomes one compiler error.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub place: Place,
    pub message: String,
}

pub type Checked<T> = Result<T, Mistake>;

impl Place {
    pub fn of(tokens: &impl ToTokens) -> Place {
        let mut spans = tokens.to_token_stream().into_iter().map(|tree| tree.span());
        let first = spans.next().unwrap_or_else(Span::call_site);
        let last = spans.last().unwrap_or(first);
        Place { first, last }
    }

    /// Like [`Place::of`], without writing out all that lies between the ends. A loop, an `if`
    /// and a `match` are named by their heads.
    pub fn of_expression(expr: &Expr) -> Place {
        Place {
            first: end(expr, true),
            last: end(expr, false),
        }
    }

    pub fn to(self, end: Place) -> Place {
        Place {
            last: end.last,
            ..self
        }
    }

    pub fn mistake(self, message: impl Into<String>) -> Mistake {
        let message = message.into();
        Mistake {
            place: self,
            message,
        }
    }
}

fn end(mut expr: &Expr, is_first: bool) -> Span {
    loop {
        expr = match (expr, is_first) {
            (Expr::Binary(it), true) => &it.left,
            (Expr::Binary(it), false) => &it.right,
            (Expr::Assign(it), true) => &it.left,
            (Expr::Assign(it), false) => &it.right,
            (Expr::Cast(it), true) => &it.expr,
            (Expr::Index(it), true) => &it.expr,
            (Expr::Field(it), true) => &it.base,
            (Expr::MethodCall(it), true) => &it.receiver,
            (Expr::Call(it), true) => &it.func,
            (Expr::While(it), false) => &it.cond,
            (Expr::ForLoop(it), false) => &it.expr,
            (Expr::If(it), false) => &it.cond,
            (Expr::Match(it), false) => &it.expr,
            (Expr::Cast(it), false) => return Place::of(&it.ty).last,
            (Expr::Index(it), false) => return it.bracket_token.span.join(),
            (Expr::MethodCall(it), false) => return it.paren_token.span.join(),
            (Expr::Call(it), false) => return it.paren_token.span.join(),
            (Expr::While(it), true) => return it.while_token.span,
            (Expr::ForLoop(it), true) => return it.for_token.span,
            (Expr::If(it), true) => return it.if_token.span,
            (Expr::Match(it), true) => return it.match_token.span,
            (Expr::Loop(it), _) => return it.loop_token.span,
            (Expr::Paren(it), _) => return it.paren_token.span.join(),
            (Expr::Array(it), _) => return it.bracket_token.span.join(),
            (Expr::Block(it), _) => return it.block.brace_token.span.join(),
            (Expr::Lit(it), _) => return it.lit.span(),
            (_, true) => return Place::of(expr).first,
            (_, false) => return Place::of(expr).last,
        };
    }
}

/// The end of a message that proposes a known name, if one is close.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let hint = epad_runtime::__private::suggestion(name, known);
    if hint.ends_with('?') && name.len() > 2 {
        hint
    } else {
        String::new()
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Place {
        Place {
            first: span,
            last: span,
        }
    }
}

impl Mistake {
    pub fn to_compile_error(&self) -> TokenStream {
        let Place { first, last } = self.place;
        let ends = TokenStream::from_iter([quote_spanned!(first=> a), quote_spanned!(last=> z)]);
        syn::Error::new_spanned(ends, &self.message).into_compile_error()
    }

    pub fn is_same(&self, other: &Mistake) -> bool {
        self.message == other.message && self.place.first.start() == other.place.first.start()
    }
}

impl From<syn::Error> for Mistake {
    fn from(error: syn::Error) -> Mistake {
        Place::from(error.span()).mistake(error.to_string())
    }
}
