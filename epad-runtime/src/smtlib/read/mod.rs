//! From text to commands and terms.

mod command;
mod expand;
mod input;
mod lexer;
mod model;
mod operators;
mod parser;
mod scope;

pub(super) use command::{Assertion, Command, Script};
pub(super) use input::{Input, Span};
