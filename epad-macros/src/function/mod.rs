//! `#[proved]`: from Rust to proofs.
//!
//! `items` collects the definitions, and `read` gives each a typed `tree`. `run` executes a tree on
//! unknown arguments, which gives the obligations that `verify` has decided. `emit` writes the
//! program as it came, with the errors, and with the `guards` by which rustc confirms what was read.

mod attributes;
mod emit;
mod guards;
mod items;
mod methods;
mod place;
mod prepare;
mod program;
mod read;
mod run;
#[cfg(test)]
mod tests;
mod tree;
mod types;
mod verify;

use items::Items;
use place::Place;
use proc_macro2::TokenStream;

pub fn expand(arguments: TokenStream, input: TokenStream) -> TokenStream {
    let parsed = prepare::parse(input.clone());
    let mut item = match parsed {
        Ok(item) => item,
        Err(mistake) => return emit::unread(input, &mistake),
    };
    let mut items = Items::collect(&mut item);
    if !arguments.is_empty() {
        let message =
            "`#[proved]` takes no arguments; claims go in `#[requires(...)]` and `#[ensures(...)]`";
        items.mistakes.push(Place::of(&arguments).mistake(message));
    }
    emit::all(item, &items, verify::all(&items))
}
