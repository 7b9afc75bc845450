//! The names and sorts of a formula's variables.

use super::Var;
use crate::Int;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

/// The values that a variable ranges over.
///
/// ```
/// # use epad_runtime::{Formula, Model, formula::Sort};
/// let mut builder = Formula::builder();
/// builder.declare("x", Sort::Pos);
/// assert!(builder.finish()?.check(&Model::from_iter([("x", 0)])).is_err());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// All integers.
    Int,
    /// The integers from 0.
    Nat,
    /// The integers from 1.
    Pos,
    /// False and true, which a model holds as 0 and 1.
    Bool,
}

impl Sort {
    /// The least value of a sort of numbers that has one.
    pub(crate) fn least(self) -> Option<i64> {
        match self {
            Sort::Nat => Some(0),
            Sort::Pos => Some(1),
            Sort::Int | Sort::Bool => None,
        }
    }

    pub(crate) fn contains(self, value: &Int) -> bool {
        match self {
            Sort::Bool => value.is_zero() || value.is_one(),
            _ => self.least().is_none_or(|least| *value >= least),
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Sort::Int => "int",
            Sort::Nat => "nat",
            Sort::Pos => "pos",
            Sort::Bool => "bool",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Named by the author.
    Declared,
    /// Quantified inside a gadget, so it cannot stand under a negation.
    Hidden,
    /// Introduced by a definition, which always gives it a value.
    Defined,
}

#[derive(Clone, Debug)]
struct Entry {
    label: Arc<str>,
    sort: Sort,
    role: Role,
}

/// A variable that is not declared is named `label!index`. It takes more exclamation marks than
/// any declared name has in a row, so no two names clash.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variables {
    entries: Vec<Entry>,
    by_name: FxHashMap<Arc<str>, Var>,
    declared_marks: usize,
}

impl Variables {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = Var> + use<> {
        (0..self.len()).map(Var::new)
    }

    pub fn declared(&self) -> impl Iterator<Item = Var> {
        self.all().filter(|&var| self.role(var) == Role::Declared)
    }

    /// The caller sees to it that a declared name is new.
    pub fn push(&mut self, label: Arc<str>, sort: Sort, role: Role) -> Var {
        let var = Var::new(self.len());
        if role == Role::Declared {
            let marks = label.split(|c| c != '!').map(str::len).max();
            self.declared_marks = self.declared_marks.max(marks.unwrap_or(0));
            self.by_name.insert(label.clone(), var);
        }
        self.entries.push(Entry { label, sort, role });
        var
    }

    pub fn sort(&self, var: Var) -> Sort {
        self.entries[var.index()].sort
    }

    pub fn role(&self, var: Var) -> Role {
        self.entries[var.index()].role
    }

    /// The name without the number that makes it unique.
    pub fn label(&self, var: Var) -> &str {
        &self.entries[var.index()].label
    }

    pub fn name(&self, var: Var) -> Cow<'_, str> {
        match self.role(var) {
            Role::Declared => self.label(var).into(),
            _ => format!(
                "{}{}{}",
                self.label(var),
                "!".repeat(self.declared_marks + 1),
                var.index()
            )
            .into(),
        }
    }

    pub fn find_declared(&self, name: &str) -> Option<Var> {
        self.by_name.get(name).copied()
    }

    pub fn find(&self, name: &str) -> Option<Var> {
        self.find_declared(name).or_else(|| {
            let index = name
                .rsplit_once('!')?
                .1
                .parse()
                .ok()
                .filter(|&index| index < self.len())?;
            Some(Var::new(index)).filter(|&var| self.name(var) == name)
        })
    }
}
