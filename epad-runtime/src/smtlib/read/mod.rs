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
mod sort;
mod theories;
mod weaken;

pub(super) use command::Command;
pub(super) use input::{Input, Span};
pub(super) use script::{Assertion, Script};
pub(super) use weaken::Omission;
