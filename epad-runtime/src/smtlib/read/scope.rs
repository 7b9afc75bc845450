//! The names that a script has declared and defined.

use crate::smtlib::terms::Symbol;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    by_name: FxHashMap<Arc<str>, Symbol>,
    in_order: Vec<(Arc<str>, Symbol)>,
}

impl Scope {
    pub fn len(&self) -> usize {
        self.in_order.len()
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.in_order.iter().map(|entry| entry.1)
    }

    pub fn add(&mut self, name: Arc<str>, symbol: Symbol) {
        self.by_name.insert(name.clone(), symbol);
        self.in_order.push((name, symbol));
    }

    /// Forgets all but the first `count` names.
    pub fn truncate(&mut self, count: usize) {
        for (name, _) in self.in_order.drain(count.min(self.len())..) {
            self.by_name.remove(&name);
        }
    }
}
