//! The names and assertions that are in force.

use super::command::Command;
use super::expand::Expander;
use super::input::{Input, Span};
use super::model::GivenModel;
use super::scope::Scope;
use crate::smtlib::terms::{Id, Symbol, Terms};
use crate::{Error, Source};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(in crate::smtlib) struct Assertion {
    /// Expanded, and with no universal quantifier.
    pub term: Id,
    pub name: Option<Arc<str>>,
    pub span: Span,
    pub source: Source,
}

/// One `push`, which opens `count` levels at once.
#[derive(Clone, Debug)]
struct Level {
    count: u64,
    names: usize,
    assertions: usize,
    was_spoiled: bool,
}

#[derive(Clone, Debug, Default)]
pub(in crate::smtlib) struct Script {
    pub terms: Terms,
    pub assertions: Vec<Assertion>,
    /// Whether a command failed that would have changed what is now in force.
    pub is_spoiled: bool,
    pub(super) given: Option<GivenModel>,
    pub(super) scope: Scope,
    expander: Expander,
    levels: Vec<Level>,
    depth: u64,
    pub(super) has_global_names: bool,
}

impl Script {
    /// Every name in force, in order.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.scope.symbols()
    }

    /// The functions in force that a model must interpret.
    pub fn declared(&self) -> impl Iterator<Item = Symbol> {
        (self.symbols()).filter(|&symbol| self.terms.function(symbol).body.is_none())
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.scope.find(name).is_some()
    }

    pub fn depth(&self) -> u64 {
        self.depth
    }

    pub fn expand(&mut self, input: &Input, id: Id, span: &Span) -> Result<Id, Error> {
        let expanded = self
            .expander
            .expand(&mut self.terms, id, input.text().len());
        expanded.map_err(|error| error.at(&input.source(span.clone())))
    }

    /// Reads a whole text up to `exit`. Gives the assertions and assumptions of its last
    /// `check-sat`, or what is in force at its end if none follows its last assertion.
    pub fn read_problem(
        &mut self,
        input: &mut Input,
    ) -> Result<(Vec<Assertion>, Vec<Symbol>), Error> {
        // Copying what is in force is put off until something is about to be dropped.
        let (mut assumptions, mut saved) = (None, None);
        while let Some(span) = input.next_command()? {
            let name = input.command_name(span.clone());
            if name == "assert" {
                (assumptions, saved) = (None, None);
            } else if let "pop" | "reset" | "reset-assertions" = name {
                saved = assumptions.take().map(|list| self.in_force(list)).or(saved);
            }
            match self.read(input, span)? {
                Command::Check(list) => (assumptions, saved) = (Some(list), None),
                Command::Exit => break,
                _ => {}
            }
        }
        Ok(saved.unwrap_or_else(|| self.in_force(assumptions.unwrap_or_default())))
    }

    fn in_force(&self, assumptions: Vec<Assertion>) -> (Vec<Assertion>, Vec<Symbol>) {
        (
            [&self.assertions, &assumptions[..]].concat(),
            self.declared().collect(),
        )
    }

    pub(super) fn push(&mut self, count: u64) {
        self.depth += count;
        self.levels.push(Level {
            count,
            names: self.scope.len(),
            assertions: self.assertions.len(),
            was_spoiled: self.is_spoiled,
        });
    }

    /// There must be that many levels.
    pub(super) fn pop(&mut self, mut count: u64) {
        self.depth -= count;
        while let Some(level) = self.levels.pop_if(|_| count > 0) {
            self.assertions.truncate(level.assertions);
            self.is_spoiled = level.was_spoiled;
            if !self.has_global_names {
                self.scope.truncate(level.names);
            }
            if level.count > count {
                self.levels.push(Level {
                    count: level.count - count,
                    ..level
                });
            }
            count = count.saturating_sub(level.count);
        }
    }

    /// `reset` if `is_whole`, and `reset-assertions` if not.
    pub(super) fn reset(&mut self, is_whole: bool) {
        self.has_global_names &= !is_whole;
        if !self.has_global_names {
            self.scope.truncate(0);
        }
        self.assertions.clear();
        self.levels.clear();
        (self.depth, self.is_spoiled) = (0, false);
    }
}
