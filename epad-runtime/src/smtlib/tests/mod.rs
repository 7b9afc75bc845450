mod answers;
mod commands;
mod dialogues;
mod models;
mod preludes;
mod random;
mod reading;
mod writing;

use super::session::{Session, Step};
use crate::{Budget, Error};

const DECLARATIONS: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Int)
    (declare-const k Int) (declare-const p Bool) (declare-const q Bool)\n";

/// Everything that a script prints.
fn try_run(script: &str) -> Result<String, Error> {
    let mut session = Session::new("", &Budget::new().steps(200_000_000), None);
    session.feed(script)?;
    session.close();
    let mut output = String::new();
    while session.advance()? != Step::Finished {
        output += &session.answer()?.text;
    }
    Ok(output)
}

fn run(script: &str) -> String {
    try_run(script).unwrap_or_else(|error| panic!("{error}\nin {script:.2000}"))
}

/// A script that asserts each of these terms over the usual constants.
fn asserting(terms: &[&str]) -> String {
    let assertions: String = terms
        .iter()
        .map(|term| format!("(assert {term})\n"))
        .collect();
    format!("{DECLARATIONS}{assertions}")
}

fn check(script: &str, model: &str) -> Result<(), Error> {
    super::check::check_model(["script", script], ["model", model], &Budget::new())
}
