//! Word equations over `{a, b}` with constraints on lengths.

mod from_formula;
mod smtlib;

pub use from_formula::{formula_to_words, formula_to_words_with};

use super::reduction::{Checked, Problem};
use crate::budget::Meter;
use crate::formula::{Term, Var};
use crate::{Error, ErrorKind, Int};
use std::collections::BTreeMap;

/// A positive Boolean combination of word equations and linear constraints on lengths, whose
/// variables stand for nonempty words over the letters `a` and `b`.
///
/// A solution gives each variable its word, by name. [`formula_to_words`] makes these systems.
///
/// ```
/// # use epad_runtime::{Formula, Model, formula::Sort, reduce};
/// // The formula is `x | 6; x > 3`, for positive x.
/// # let mut b = Formula::builder();
/// # let [x] = ["x"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, 6), b.gt(x, 3)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let reduction = reduce::formula_to_words(&formula)?;
/// let mut words = reduction.encode(&Model::from_iter([("x", 6)]))?;
/// assert!(reduction.target().check(&words).is_ok());
/// words.insert("x".into(), "aa".into());
/// assert!(reduction.target().check(&words).is_err());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WordEquations {
    names: Vec<String>,
    /// Children come before their parents.
    conditions: Vec<Condition>,
    required: Vec<usize>,
}

/// In a term, a variable stands for the length of its word.
#[derive(Clone, Debug)]
enum Condition {
    Zero(Term),
    Positive(Term),
    Equation([Factor; 2], [Factor; 2]),
    All(Vec<usize>),
    Any(Vec<usize>),
}

#[derive(Clone, Copy, Debug)]
enum Factor {
    Letter(&'static str),
    Word(Var),
}

impl WordEquations {
    /// The names of the variables.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// Checks a solution by comparing the words themselves.
    pub fn check(&self, solution: &BTreeMap<String, String>) -> Result<(), Error> {
        let words = self.names.iter().map(|name| word(solution, name));
        let words = words.collect::<Result<Vec<_>, _>>()?;
        let lengths: Vec<Int> = words.iter().map(|word| word.len().into()).collect();
        let spell = |side: &[Factor; 2]| {
            let pieces = side.map(|factor| match factor {
                Factor::Letter(letter) => letter,
                Factor::Word(var) => words[var.index()],
            });
            pieces.concat()
        };
        let mut truth: Vec<bool> = Vec::with_capacity(self.conditions.len());
        for condition in &self.conditions {
            truth.push(match condition {
                Condition::Zero(term) => term.eval(&lengths).is_zero(),
                Condition::Positive(term) => term.eval(&lengths).is_positive(),
                Condition::Equation(left, right) => spell(left) == spell(right),
                Condition::All(all) => all.iter().all(|&child| truth[child]),
                Condition::Any(any) => any.iter().any(|&child| truth[child]),
            });
        }
        match self.required.iter().position(|&root| !truth[root]) {
            None => Ok(()),
            Some(index) => {
                let message = format!("constraint {index} of the word equations fails");
                Err(Error::new(ErrorKind::Violated, message))
            }
        }
    }
}

fn word<'a>(solution: &'a BTreeMap<String, String>, name: &str) -> Result<&'a str, Error> {
    let Some(word) = solution.get(name) else {
        let message = format!("the solution has no word for `{name}`");
        return Err(Error::new(ErrorKind::Name, message));
    };
    if word.is_empty() || !word.bytes().all(|letter| matches!(letter, b'a' | b'b')) {
        let message = format!("`{name}` must be a nonempty word of the letters a and b");
        return Err(Error::new(ErrorKind::Violated, message));
    }
    Ok(word)
}

impl Problem for WordEquations {
    type Solution = BTreeMap<String, String>;
}

impl Checked for WordEquations {
    fn verify(&self, solution: &Self::Solution, _: &Meter) -> Result<(), Error> {
        self.check(solution)
    }
}
