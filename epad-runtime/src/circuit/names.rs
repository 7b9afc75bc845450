//! Named wires and array elements, which may be used before they are driven.
//!
//! A name is looked up once, in the call that gives it, and is a slot from then on. The macros
//! resolve their own names, and come here only for placeholders.

use super::builder::{INVALID, Node};
use super::messages::{defined_twice, needs_index, never_driven, out_of_range};
use super::{CircuitBuilder, Wire, counted};
use crate::suggest::suggestion;
use crate::{Error, ErrorKind, Int, Source};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    pub slots: Vec<Slot>,
    positions: FxHashMap<Arc<str>, usize>,
    entries: Vec<Entry>,
    /// The uses of slots that had no driver yet.
    early_uses: Vec<(usize, Source)>,
    /// Arrays that were passed whole, with the length that the callee takes.
    passed: Vec<(usize, usize, Source)>,
    drivers: usize,
}

/// A wire that gets its value apart from where it is used.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    name: Arc<str>,
    index: Option<Int>,
    /// A placeholder has none.
    entry: Option<usize>,
    pub driver: Option<Driver>,
}

#[derive(Clone, Debug)]
pub(super) struct Driver {
    pub value: Wire,
    pub source: Source,
    /// How many slots were driven before.
    pub rank: usize,
}

/// All that goes by one name.
#[derive(Clone, Debug)]
struct Entry {
    name: Arc<str>,
    /// By index, which a plain wire lacks.
    wires: FxHashMap<Option<Int>, Wire>,
    definition: Option<(Shape, Source)>,
}

#[derive(Clone, Debug)]
enum Shape {
    Wire,
    Array,
    Inputs(Vec<Wire>),
    /// The definition was a mistake, so no use is one.
    Invalid,
}

impl Slot {
    pub fn label(&self) -> String {
        match &self.index {
            None => self.name.to_string(),
            Some(index) => format!("{}[{}]", self.name, index.brief()),
        }
    }
}

impl Names {
    fn entry(&mut self, name: &str) -> usize {
        self.positions.get(name).copied().unwrap_or_else(|| {
            let name: Arc<str> = name.into();
            self.positions.insert(name.clone(), self.entries.len());
            self.entries.push(Entry {
                name,
                wires: FxHashMap::default(),
                definition: None,
            });
            self.entries.len() - 1
        })
    }
}

impl CircuitBuilder {
    /// The input or wire of this name, which may be defined later.
    pub fn wire(&mut self, name: &str) -> Wire {
        self.lookup(name, None)
    }

    /// The element `name[index]`, which may be defined later.
    pub fn element(&mut self, name: &str, index: impl Into<Int>) -> Wire {
        self.lookup(name, Some(index.into()))
    }

    /// `let name = value;`
    pub fn define(&mut self, name: &str, value: Wire) {
        self.bind(name, None, value);
    }

    /// `let name[index] = value;`
    pub fn define_element(&mut self, name: &str, index: impl Into<Int>, value: Wire) {
        self.bind(name, Some(index.into()), value);
    }

    /// A new wire that gets its value from [`drive`](Self::drive). The label serves only in
    /// messages, so it may repeat.
    pub fn placeholder(&mut self, label: &str) -> Wire {
        let wire = self.push_slot(label.into(), None, None);
        self.used(wire)
    }

    /// Gives a [`placeholder`](Self::placeholder) its value.
    pub fn drive(&mut self, placeholder: Wire, value: Wire) {
        let (placeholder, value) = (self.owned(placeholder), self.owned(value));
        let slot = match self.nodes[placeholder.index()] {
            Node::Slot(slot) => &mut self.names.slots[slot],
            Node::Invalid => return,
            _ => {
                self.fail(Error::new(
                    ErrorKind::Name,
                    "only a placeholder can be driven",
                ));
                return;
            }
        };
        if let Some(first) = &slot.driver {
            let error = || defined_twice(&slot.label(), &first.source);
            return self.mistakes.add(&self.source, &slot.name, error);
        }
        let (source, rank) = (self.source.clone(), self.names.drivers);
        slot.driver = Some(Driver {
            value,
            source,
            rank,
        });
        self.names.drivers += 1;
    }

    /// `None` stands for an array whose length was a mistake.
    pub(super) fn define_inputs(&mut self, name: &str, wires: Option<Vec<Wire>>) {
        let entry = self.names.entry(name);
        if !self.claim(entry, wires.clone().map_or(Shape::Invalid, Shape::Inputs)) {
            return;
        }
        for (index, &value) in wires.iter().flatten().enumerate() {
            if let Some(&early) = self.names.entries[entry].wires.get(&Some(index.into())) {
                self.drive(early, value);
            }
        }
    }

    /// The array of this name, which must have exactly `length` elements.
    pub(super) fn whole_array(&mut self, name: &str, length: usize) -> Vec<Wire> {
        let entry = self.names.entry(name);
        self.names.passed.push((entry, length, self.source.clone()));
        (0..length).map(|index| self.element(name, index)).collect()
    }

    fn lookup(&mut self, name: &str, index: Option<Int>) -> Wire {
        let entry = self.names.entry(name);
        if let Some((Shape::Inputs(wires), _)) = &self.names.entries[entry].definition
            && let Some(&wire) = (index.as_ref().and_then(Int::to_usize)).and_then(|i| wires.get(i))
        {
            return wire;
        }
        let wire = self.slot(entry, index);
        self.used(wire)
    }

    fn used(&mut self, wire: Wire) -> Wire {
        if let Node::Slot(slot) = self.nodes[wire.index()]
            && self.names.slots[slot].driver.is_none()
        {
            self.names.early_uses.push((slot, self.source.clone()));
        }
        wire
    }

    fn bind(&mut self, name: &str, index: Option<Int>, value: Wire) {
        let entry = self.names.entry(name);
        let shape = if index.is_some() {
            Shape::Array
        } else {
            Shape::Wire
        };
        if let Some(index) = index.as_ref().filter(|index| index.is_negative()) {
            let message = format!("the index {} of `{name}` is negative", index.brief());
            self.fail(Error::new(ErrorKind::Name, message));
        }
        if self.claim(entry, shape) {
            let wire = self.slot(entry, index);
            self.drive(wire, value);
        }
    }

    /// Settles what kind of thing a name is. Only the elements of an array share a name.
    fn claim(&mut self, entry: usize, shape: Shape) -> bool {
        let Entry {
            name, definition, ..
        } = &mut self.names.entries[entry];
        match (&mut *definition, shape) {
            (None, shape) => *definition = Some((shape, self.source.clone())),
            (Some((Shape::Array, _)), Shape::Array) => {}
            (Some((known, first)), _) => {
                self.mistakes
                    .add(&self.source, name, || defined_twice(name, first));
                if !matches!(known, Shape::Inputs(_)) {
                    *known = Shape::Invalid;
                }
                return false;
            }
        }
        true
    }

    fn slot(&mut self, entry: usize, index: Option<Int>) -> Wire {
        let Entry { name, wires, .. } = &self.names.entries[entry];
        if let Some(&wire) = wires.get(&index) {
            return wire;
        }
        let wire = self.push_slot(name.clone(), index.clone(), Some(entry));
        if wire != INVALID {
            self.names.entries[entry].wires.insert(index, wire);
        }
        wire
    }

    fn push_slot(&mut self, name: Arc<str>, index: Option<Int>, entry: Option<usize>) -> Wire {
        let wire = self.push(Node::Slot(self.names.slots.len()));
        if wire != INVALID {
            self.names.slots.push(Slot {
                name,
                index,
                entry,
                driver: None,
            });
        }
        wire
    }

    /// Reports the names that were used and never driven.
    pub(super) fn check_names(&mut self) {
        for (entry, length, source) in std::mem::take(&mut self.names.passed) {
            let entry = &self.names.entries[entry];
            let found = match &entry.definition {
                Some((Shape::Inputs(wires), _)) if wires.len() != length => wires.len().into(),
                Some((Shape::Array, _)) => match self.driven(entry).max() {
                    Some(last) if *last >= length => last + 1,
                    _ => continue,
                },
                _ => continue,
            };
            let (name, found): (_, Int) = (&entry.name, found);
            let wanted = counted(length, "element");
            let message = format!("the call takes an array of {wanted}, but `{name}` has {found}");
            self.mistakes
                .add(&source, name, || Error::new(ErrorKind::Argument, message));
        }
        let mut mistakes = std::mem::take(&mut self.mistakes);
        for (slot, source) in &self.names.early_uses {
            let slot = &self.names.slots[*slot];
            let definition = slot
                .entry
                .and_then(|entry| self.names.entries[entry].definition.as_ref());
            if slot.driver.is_none() && !matches!(definition, Some((Shape::Invalid, _))) {
                mistakes.add(source, &slot.name, || {
                    Error::new(ErrorKind::Name, self.why_undriven(slot))
                });
            }
        }
        self.mistakes = mistakes;
    }

    fn why_undriven(&self, slot: &Slot) -> String {
        let (name, label) = (&slot.name, slot.label());
        let Some(entry) = slot.entry.map(|entry| &self.names.entries[entry]) else {
            return never_driven(&label, None);
        };
        match (entry.definition.as_ref().map(|known| &known.0), &slot.index) {
            (None, _) => {
                let known = self
                    .names
                    .entries
                    .iter()
                    .filter(|entry| entry.definition.is_some());
                format!(
                    "`{name}` is not defined{}",
                    suggestion(name, known.map(|entry| &*entry.name))
                )
            }
            (Some(_), None) => needs_index(name),
            (Some(Shape::Wire), _) => format!("`{name}` is one wire, not an array"),
            (Some(Shape::Inputs(wires)), Some(index)) => out_of_range(name, index, wires.len()),
            (_, Some(index)) => {
                let nearest = self
                    .driven(entry)
                    .min_by_key(|known| ((*known - index).abs(), *known));
                let nearest = nearest.map(|known| format!("{name}[{}]", known.brief()));
                never_driven(&label, nearest.as_deref())
            }
        }
    }

    fn driven<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = &'a Int> {
        entry
            .wires
            .values()
            .filter_map(|wire| match self.nodes[wire.index()] {
                Node::Slot(slot) => {
                    let slot = &self.names.slots[slot];
                    slot.driver.as_ref().and(slot.index.as_ref())
                }
                _ => None,
            })
    }
}
