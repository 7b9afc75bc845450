//! The output: the item as it came, its errors, its guards and its circuits.

use super::attributes::OWN;
use super::items::{Items, text};
use super::place::{Mistake, Place};
use super::verify::{Report, SWITCH};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;
use syn::Item;

/// The most errors of one item.
const REPORTED: usize = 100;

pub fn all(mut item: Item, items: &Items, reports: Vec<Report>) -> TokenStream {
    let mut errors = compile_errors(&items.mistakes, &TokenStream::new());
    for report in &reports {
        errors.extend(compile_errors(
            &report.mistakes,
            &condition(report, &reports),
        ));
    }
    if reports.len() > 1 {
        let message = "this code uses `usize`, and is proved only where that has 32 or 64 bits";
        let other =
            quote!(#[cfg(not(any(target_pointer_width = "32", target_pointer_width = "64")))]);
        errors.extend(compile_errors(
            &[Place::from(Span::call_site()).mistake(message)],
            &other,
        ));
    }
    let circuits = circuits(items, &reports);
    // The guards are the same at each width, but only a run without mistakes has them all.
    let clean = reports
        .into_iter()
        .find(|report| report.mistakes.is_empty() && items.mistakes.is_empty());
    let guards = Item::Verbatim(
        clean
            .map(|report| report.guards.into_items(SWITCH))
            .unwrap_or_default(),
    );
    match &mut item {
        Item::Mod(syn::ItemMod {
            content: Some((_, content)),
            ..
        }) => {
            content.extend([guards, Item::Verbatim(circuits)]);
            return quote!(#errors #item);
        }
        // Inside the body, since the function may stand in an `impl`, where `const _` cannot.
        Item::Fn(function) => function.block.stmts.insert(0, syn::Stmt::Item(guards)),
        _ => {}
    }
    quote!(#errors #item #circuits)
}

/// The attribute that keeps what a report says to the targets of its width.
fn condition(report: &Report, all: &[Report]) -> TokenStream {
    match (all.len(), report.pointer_bits) {
        (1, _) => TokenStream::new(),
        (_, 32) => quote!(#[cfg(target_pointer_width = "32")]),
        _ => quote!(#[cfg(not(target_pointer_width = "32"))]),
    }
}

/// A mistake in a callee or a type is met from each of its users, and reported once.
fn compile_errors(mistakes: &[Mistake], condition: &TokenStream) -> TokenStream {
    let mut distinct: Vec<&Mistake> = Vec::new();
    for mistake in mistakes {
        if distinct.len() < REPORTED && !distinct.iter().any(|other| other.is_same(mistake)) {
            distinct.push(mistake);
        }
    }
    let errors = distinct.into_iter().map(Mistake::to_compile_error);
    quote!(#(#condition #errors)*)
}

/// A module beside each function that asks for a circuit. After a mistake it is still there.
fn circuits(items: &Items, reports: &[Report]) -> TokenStream {
    let mut modules = TokenStream::new();
    for (id, definition) in items.definitions.iter().enumerate() {
        let Some(epad) = &definition.attributes.circuit else {
            continue;
        };
        let (visibility, name, label) = (
            &definition.visibility,
            &definition.name,
            text(&definition.name),
        );
        let conditions = reports.iter().map(|report| condition(report, reports));
        let netlists =
            (reports.iter()).map(|report| report.circuits.get(&id).map_or("", String::as_str));
        let about = format!("The function `{label}` in other forms.");
        modules.extend(quote! {
            #[doc = #about]
            #visibility mod #name {
                #(
                    /// The function as a circuit. Signed values are in two's complement, and
                    /// compound values are flattened in order.
                    ///
                    /// # Errors
                    ///
                    /// Only if the circuit is larger than a circuit may be.
                    #conditions
                    pub fn circuit() -> ::core::result::Result<#epad::Circuit, #epad::Error> {
                        #epad::__private::function::circuit(#label, #netlists)
                    }
                )*
            }
        });
    }
    modules
}

/// An item that cannot be parsed, without our attributes, so that rustc does not report them too.
pub fn unread(input: TokenStream, mistake: &Mistake) -> TokenStream {
    let (error, item) = (mistake.to_compile_error(), without_attributes(input, 2));
    quote!(#error #item)
}

/// `depth` is the number of braces to look into: those of a module, and those of an `impl`.
fn without_attributes(tokens: TokenStream, depth: usize) -> TokenStream {
    let mut kept: Vec<TokenTree> = Vec::new();
    for tree in tokens {
        let is_own = |group: &Group| {
            let name = group.stream().into_iter().next();
            matches!(name, Some(TokenTree::Ident(name)) if OWN.iter().any(|own| name == own))
        };
        let follows_hash =
            matches!(kept.last(), Some(TokenTree::Punct(mark)) if mark.as_char() == '#');
        match tree {
            TokenTree::Group(group) if follows_hash && is_own(&group) => drop(kept.pop()),
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace && depth > 0 => {
                let mut inner = Group::new(
                    Delimiter::Brace,
                    without_attributes(group.stream(), depth - 1),
                );
                inner.set_span(group.span());
                kept.push(inner.into());
            }
            other => kept.push(other),
        }
    }
    kept.into_iter().collect()
}
