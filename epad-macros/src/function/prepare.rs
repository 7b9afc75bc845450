//! Makes the input safe to parse, and makes it mean the same to `syn` as to rustc.

use super::place::{Checked, Place};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Expr;

/// The deepest nesting of brackets.
const BRACKETS: usize = 64;

/// The most operators and brackets on the way from a statement to any of its tokens. The parser and
/// all later passes recurse about this deep.
const OPERATORS: usize = 512;

pub fn parse(input: TokenStream) -> Checked<syn::Item> {
    let mut has_fragments = false;
    height(input.clone(), 0, &mut has_fragments)?;
    Ok(syn::parse2(match has_fragments {
        true => without_fragments(input),
        false => input,
    })?)
}

/// An upper bound on the height of the syntax tree.
fn height(tokens: TokenStream, depth: usize, has_fragments: &mut bool) -> Checked<usize> {
    let (mut highest, mut operators, mut inner, mut after_block) = (0, 0, 0, false);
    for tree in tokens {
        let (ends_run, is_operator) = match &tree {
            TokenTree::Punct(mark) => (
                matches!(mark.as_char(), ',' | ';' | '#'),
                !matches!(mark.as_char(), ',' | ';' | '#' | ':' | '\''),
            ),
            TokenTree::Ident(word) => {
                let word = word.to_string();
                (
                    after_block && word != "else" && word != "as",
                    ["as", "if", "match", "while", "for", "return", "break"].contains(&&*word),
                )
            }
            TokenTree::Literal(_) => (after_block, false),
            TokenTree::Group(_) => (false, true),
        };
        if ends_run {
            (operators, inner) = (0, 0);
        }
        operators += usize::from(is_operator);
        after_block = false;
        if let TokenTree::Group(group) = &tree {
            *has_fragments |= group.delimiter() == Delimiter::None;
            after_block = group.delimiter() == Delimiter::Brace;
            if depth == BRACKETS {
                let message = format!(
                    "this is nested more than {BRACKETS} brackets deep; name a part of it with `let`"
                );
                return Err(Place::from(group.span_open()).mistake(message));
            }
            inner = inner.max(height(group.stream(), depth + 1, has_fragments)?);
        }
        highest = highest.max(operators + inner);
        if highest > OPERATORS {
            let message = format!(
                "this expression has more than {OPERATORS} operators in a row; name a part of it with `let`"
            );
            return Err(Place::from(tree.span()).mistake(message));
        }
    }
    Ok(highest)
}

/// A fragment of a `macro_rules!` macro comes in invisible brackets. `syn` respects them, but rustc
/// ignores them in the output of a macro. So each becomes parentheses, or goes.
fn without_fragments(tokens: TokenStream) -> TokenStream {
    let rewrite = |tree: TokenTree| {
        let TokenTree::Group(group) = tree else {
            return TokenStream::from(tree);
        };
        let inner = without_fragments(group.stream());
        let delimiter = match group.delimiter() {
            Delimiter::None if has_operator(&inner) => Delimiter::Parenthesis,
            Delimiter::None => return inner,
            visible => visible,
        };
        let mut rewritten = Group::new(delimiter, inner);
        rewritten.set_span(group.span());
        TokenTree::from(rewritten).into()
    };
    tokens.into_iter().map(rewrite).collect()
}

fn has_operator(fragment: &TokenStream) -> bool {
    use Expr::*;
    matches!(
        syn::parse2(fragment.clone()),
        Ok(Binary(_) | Unary(_) | Cast(_) | Range(_) | Reference(_) | If(_) | Match(_))
            | Ok(Return(_) | Break(_) | Struct(_))
    )
}
