//! Makes the input safe to parse, and makes it mean the same to `syn` as to rustc.

use super::place::{Checked, Place};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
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
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let rewrite = |(position, tree): (usize, &TokenTree)| {
        let TokenTree::Group(group) = tree else {
            return TokenStream::from(tree.clone());
        };
        let inner = without_fragments(group.stream());
        let (before, after) = (&trees[..position], &trees[position + 1..]);
        let (delimiter, span) = match group.delimiter() {
            // As the macro's own, these parentheses are never called unnecessary.
            Delimiter::None if needs_parentheses(before, &inner, after) => (
                Delimiter::Parenthesis,
                Span::call_site().located_at(group.span()),
            ),
            Delimiter::None => return inner,
            visible => (visible, group.span()),
        };
        let mut rewritten = Group::new(delimiter, inner);
        rewritten.set_span(span);
        TokenTree::from(rewritten).into()
    };
    trees.iter().enumerate().map(rewrite).collect()
}

fn needs_parentheses(before: &[TokenTree], fragment: &TokenStream, after: &[TokenTree]) -> bool {
    use Expr::*;
    let starts_with = |trees: &[TokenTree], marks: &str| {
        let is_at = |(position, mark)| matches!(trees.get(position), Some(TokenTree::Punct(it)) if it.as_char() == mark);
        marks.chars().enumerate().all(is_at)
    };
    let follows =
        |marks: &str| starts_with(&before[before.len().saturating_sub(marks.len())..], marks);
    // After a bare type, `<` would start generic arguments.
    if matches!(before.last(), Some(TokenTree::Ident(word)) if word == "as") {
        return starts_with(after, "<");
    }
    match syn::parse2(fragment.clone()) {
        // The end of a range in a pattern may not have any.
        Ok(Unary(it)) if matches!(*it.expr, Lit(_)) => {
            let is_operand = [".", "*", "?"].iter().any(|mark| starts_with(after, mark));
            !(starts_with(after, "..") || (follows("..") || follows("..=")) && !is_operand)
        }
        // Before a word or a literal it is a whole statement.
        Ok(If(_) | Match(_)) => match after.first() {
            Some(TokenTree::Ident(word)) => word == "as" || word == "else",
            Some(TokenTree::Group(next)) => next.delimiter() != Delimiter::None,
            next => !matches!(next, Some(TokenTree::Literal(_))),
        },
        Ok(Binary(_) | Unary(_) | Cast(_) | Range(_) | Reference(_)) => true,
        Ok(Return(_) | Break(_) | Struct(_)) => true,
        _ => false,
    }
}
