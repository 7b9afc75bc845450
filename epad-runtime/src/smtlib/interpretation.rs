//! Values for a script's constants and functions.

use super::read::Script;
use super::spell;
use super::terms::Symbol;
use crate::Int;
use std::collections::BTreeMap;

/// A function whose values a model chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Callee {
    Declared(Symbol),
    /// `(div x 0)` as a function of `x`.
    DivByZero,
    /// `(mod x 0)` as a function of `x`.
    ModByZero,
}

/// A table of values, in which a `Bool` is 0 or 1. Every point that it lacks has the value 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Interpretation(BTreeMap<(Callee, Vec<Int>), Int>);

impl Interpretation {
    pub fn get(&self, callee: Callee, arguments: Vec<Int>) -> Option<&Int> {
        self.0.get(&(callee, arguments))
    }

    /// Keeps the value that the point has already.
    pub fn insert(&mut self, callee: Callee, arguments: Vec<Int>, value: Int) {
        self.0.entry((callee, arguments)).or_insert(value);
    }

    /// The length of the longest value.
    pub fn bit_len(&self) -> usize {
        self.0.values().map(Int::bit_len).max().unwrap_or(0)
    }

    /// The answer to `get-model`. Division by zero is spelled as z3 spells it.
    pub fn to_smtlib(&self, script: &Script) -> String {
        let mut text = String::from("(\n");
        for symbol in script.declared() {
            let (function, callee) = (script.terms.function(symbol), Callee::Declared(symbol));
            let name = spell::quoted(&function.name);
            text += &if function.parameters.is_empty() {
                let value = self.get(callee, Vec::new()).unwrap_or(&Int::ZERO).clone();
                spell::definition(&name, &value, function.result.is_bool())
            } else {
                let are_bool: Vec<_> = function
                    .parameters
                    .iter()
                    .map(|sort| sort.is_bool())
                    .collect();
                self.table(callee, &name, &are_bool, function.result.is_bool())
            };
        }
        for (callee, name) in [(Callee::DivByZero, "div0"), (Callee::ModByZero, "mod0")] {
            if self.points(callee).next().is_some() && !script.has_name(name) {
                text += &self.table(callee, name, &[false; 2], false);
            }
        }
        text + ")"
    }

    fn points(&self, callee: Callee) -> impl Iterator<Item = (&[Int], &Int)> {
        (self.0.range((callee, Vec::new())..))
            .take_while(move |((found, _), _)| *found == callee)
            .map(|((_, arguments), value)| (&arguments[..], value))
    }

    fn table(&self, callee: Callee, name: &str, parameters: &[bool], is_bool: bool) -> String {
        let declare = |(index, &is_bool)| format!("(x!{index} {})", spell::sort(is_bool));
        let list: Vec<_> = parameters.iter().enumerate().map(declare).collect();
        let mut text = format!(
            "  (define-fun {name} ({}) {} ",
            list.join(" "),
            spell::sort(is_bool)
        );
        let mut depth = 1;
        for (arguments, value) in self.points(callee).filter(|point| !point.1.is_zero()) {
            let test =
                |(index, held)| format!("(= x!{index} {})", spell::value(held, parameters[index]));
            let tests: Vec<_> = arguments.iter().enumerate().map(test).collect();
            let condition = match &tests[..] {
                [only] => only.clone(),
                _ => format!("(and {})", tests.join(" ")),
            };
            text += &format!("(ite {condition} {} ", spell::value(value, is_bool));
            depth += 1;
        }
        text + &spell::value(&Int::ZERO, is_bool) + &")".repeat(depth) + "\n"
    }
}
