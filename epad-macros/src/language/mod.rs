//! `alc!` and `epad!`.
//!
//! 1. `parse` reads the tokens into the tree of `syntax`.
//! 2. `lower` resolves the names, and turns each definition into a `program`: a list of steps for
//!    the interpreter in the runtime's `language`.
//! 3. `check` runs the programs as far as their values are known, and proves their claims.
//! 4. `expand` writes them out as Rust.
//!
//! The first three collect mistakes and go on, so every item is generated whatever happens.

mod check;
mod diagnostic;
mod expand;
mod lower;
mod parse;
mod program;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod unit;

use epad_runtime::__private::language::Form;
use expand::Expander;
use proc_macro2::TokenStream;
use tokens::{Mistake, Tokens};

/// The most errors of one macro call.
const REPORTED: usize = 100;

/// Expands one macro call. `input` starts with the path of the crate `epad`.
pub fn expand(input: TokenStream, form: Form) -> TokenStream {
    let mut trees = input.into_iter();
    let Some(root) = trees.next() else {
        return TokenStream::new();
    };
    let (tokens, mut mistakes) = (Tokens::new(trees.collect()), Vec::new());
    let input = parse::parse(&tokens, form, &mut mistakes);
    let units = check::check(&tokens, &input, &mut mistakes);
    let errors = distinct(mistakes)
        .into_iter()
        .map(|mistake| tokens.compile_error(&mistake));
    Expander {
        tokens: &tokens,
        units: &units,
        root,
    }
    .all(errors.collect())
}

/// In the order of the text. A place is met at many values and from many callers, and gets the
/// first of its messages.
fn distinct(mistakes: Vec<Mistake>) -> Vec<Mistake> {
    let mut kept: Vec<Mistake> = Vec::new();
    for mistake in mistakes {
        if let Err(position) = kept.binary_search_by_key(&mistake.extent, |known| known.extent) {
            kept.insert(position, mistake);
            kept.truncate(REPORTED);
        }
    }
    kept
}

/// Adds an item to a short list unless it is there. A hash set of each type would cost more to
/// compile than it ever saves.
fn is_new<T: PartialEq>(seen: &mut Vec<T>, item: T) -> bool {
    let is_new = !seen.contains(&item);
    if is_new {
        seen.push(item);
    }
    is_new
}
