//! The names that a script has declared and defined.

use crate::smtlib::sorts::{Signature, Sort};
use crate::smtlib::terms::Symbol;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A constructor or a selector of a datatype.
#[derive(Clone, Debug)]
pub(super) enum Member {
    Constructor(Constructor),
    Selector(Signature),
}

#[derive(Clone, Debug)]
pub(super) struct Constructor {
    pub signature: Signature,
    pub selectors: Vec<Arc<str>>,
    /// How many constructors its datatype has.
    pub alternatives: usize,
}

/// What the name of a sort stands for: a sort with a variable for each parameter.
#[derive(Clone, Copy, Debug)]
pub(super) struct SortDefinition {
    pub arity: usize,
    pub body: Sort,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Function(Symbol),
    Member,
    Sort,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    functions: FxHashMap<Arc<str>, Symbol>,
    members: FxHashMap<Arc<str>, Member>,
    sorts: FxHashMap<Arc<str>, SortDefinition>,
    in_order: Vec<(Arc<str>, Entry)>,
}

impl Scope {
    pub fn len(&self) -> usize {
        self.in_order.len()
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.functions.get(name).copied()
    }

    pub fn member(&self, name: &str) -> Option<&Member> {
        self.members.get(name)
    }

    pub fn constructor(&self, name: &str) -> Option<&Constructor> {
        match self.member(name)? {
            Member::Constructor(constructor) => Some(constructor),
            Member::Selector(_) => None,
        }
    }

    pub fn sort(&self, name: &str) -> Option<SortDefinition> {
        self.sorts.get(name).copied()
    }

    /// Whether a function, a constructor or a selector has this name.
    pub fn has(&self, name: &str) -> bool {
        self.functions.contains_key(name) || self.members.contains_key(name)
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.in_order.iter().filter_map(|(_, entry)| match entry {
            Entry::Function(symbol) => Some(*symbol),
            _ => None,
        })
    }

    pub fn add(&mut self, name: Arc<str>, symbol: Symbol) {
        self.functions.insert(name.clone(), symbol);
        self.in_order.push((name, Entry::Function(symbol)));
    }

    pub fn add_member(&mut self, name: Arc<str>, member: Member) {
        self.members.insert(name.clone(), member);
        self.in_order.push((name, Entry::Member));
    }

    pub fn add_sort(&mut self, name: Arc<str>, definition: SortDefinition) {
        self.sorts.insert(name.clone(), definition);
        self.in_order.push((name, Entry::Sort));
    }

    /// Forgets all but the first `count` names.
    pub fn truncate(&mut self, count: usize) {
        for (name, entry) in self.in_order.drain(count.min(self.len())..) {
            match entry {
                Entry::Function(_) => drop(self.functions.remove(&name)),
                Entry::Member => drop(self.members.remove(&name)),
                Entry::Sort => drop(self.sorts.remove(&name)),
            }
        }
    }
}
