//! The macros behind the `epad` crate. Depend on that one, whose `alc!` and `epad!` call these.
//!
//! A macro call goes through `tokens`, `parse`, `lower`, `check` and `expand`. All but the last
//! collect mistakes and go on, so that every item is generated whatever happens.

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

use epad_runtime::gadget::expansion::Form;
use expand::Expander;
use proc_macro2::TokenStream;
use std::collections::HashSet;
use tokens::{Mistake, Tokens};

/// The most errors of one macro call.
const REPORTED: usize = 100;

/// `epad::alc!`, after the path of that crate.
#[proc_macro]
pub fn alc(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into(), Form::Circuit).into()
}

/// `epad::epad!`, after the path of that crate.
#[proc_macro]
pub fn epad(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into(), Form::Gadget).into()
}

fn expand(input: TokenStream, form: Form) -> TokenStream {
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
fn distinct(mut mistakes: Vec<Mistake>) -> Vec<Mistake> {
    let mut seen = HashSet::new();
    mistakes.retain(|mistake| seen.insert(mistake.extent));
    mistakes.sort();
    mistakes.truncate(REPORTED);
    mistakes
}
