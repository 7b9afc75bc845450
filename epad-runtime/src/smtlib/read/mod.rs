//! From text to commands and terms.

mod command;
mod expand;
mod input;
mod lexer;
mod model;
mod operators;
mod parser;
mod scope;
mod script;

pub(super) use command::Command;
pub(super) use input::{Input, Span};
pub(super) use script::{Assertion, Script};
