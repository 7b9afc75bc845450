//! The names and assertions that are in force.

use super::command::Command;
use super::expand::Expander;
use super::input::{Input, Span};
use super::model::GivenModel;
use super::scope::Scope;
use super::weaken::Omission;
use crate::smtlib::terms::{Id, Symbol, Terms};
use crate::{Error, ErrorKind, Reason, Source};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(in crate::smtlib) struct Assertion {
    /// Expanded, and with no universal quantifier.
    pub term: Id,
    /// Why `term` is weaker than what the script asserts, if it is.
    pub omission: Option<Omission>,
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
    had_lost_command: bool,
}

#[derive(Clone, Debug, Default)]
pub(in crate::smtlib) struct Script {
    pub terms: Terms,
    pub assertions: Vec<Assertion>,
    /// Whether an assertion or a declaration failed that would now be in force.
    pub has_lost_command: bool,
    /// No assertion before this one was dropped since the reader of this field last raised it.
    pub unchanged: usize,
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
        self.symbols().filter(|&symbol| {
            let function = self.terms.function(symbol);
            function.body.is_none() && !function.is_foreign
        })
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.scope.has(name)
    }

    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// Where the first level opens that starts at this assertion or later, or else the end.
    pub fn next_level(&self, from: usize) -> usize {
        let position = self.levels.partition_point(|level| level.assertions < from);
        (self.levels.get(position)).map_or(self.assertions.len(), |level| level.assertions)
    }

    pub fn expand(&mut self, input: &Input, id: Id, span: &Span) -> Result<Id, Error> {
        let expanded = self
            .expander
            .expand(&mut self.terms, id, input.text().len());
        expanded.map_err(|error| error.at(&input.source(span.clone())))
    }

    /// Reads a whole text up to `exit`. Gives the assertions and assumptions of its last
    /// `check-sat`, or what is in force at its end if none follows its last assertion. It is an
    /// error if one of them would have to be set aside.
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
        let problem = saved.unwrap_or_else(|| self.in_force(assumptions.unwrap_or_default()));
        for assertion in &problem.0 {
            if let Some(omission) = &assertion.omission {
                let message = Reason::Outside(omission.subject().into()).to_string();
                return Err(Error::new(ErrorKind::Unsupported, message).at(&assertion.source));
            }
        }
        Ok(problem)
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
            had_lost_command: self.has_lost_command,
        });
    }

    /// There must be that many levels.
    pub(super) fn pop(&mut self, mut count: u64) {
        self.depth -= count;
        while let Some(level) = self.levels.pop_if(|_| count > 0) {
            self.assertions.truncate(level.assertions);
            self.unchanged = self.unchanged.min(level.assertions);
            self.has_lost_command = level.had_lost_command;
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
        self.unchanged = 0;
        self.levels.clear();
        (self.depth, self.has_lost_command) = (0, false);
    }
}
