//! The names and elements that `let` defines, which may be read before that.
//!
//! The macro has resolved each name to a cell, which holds a position among the places here. What is
//! left depends on values: which element an index means, and whether each is defined exactly once.

use super::value::{NoValue, Outcome, Reads, Type, Value, check_depth, known, mistake};
use super::{Assembler, Cell, Form};
use crate::circuit::counted;
use crate::circuit::messages::{defined_twice, needs_index, never_driven, out_of_range};
use crate::cycles::{cycle_error, start_at_least, topological_sort};
use crate::{Error, ErrorKind, Int, limits};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Place {
    pub name: String,
    /// The array that it is an element of, and its index there.
    parent: Option<(usize, usize)>,
    depth: usize,
    pub ascribed: Type,
    elements: BTreeMap<usize, usize>,
    /// From its type, from its definition, or from its first use as a whole.
    length: Option<usize>,
    /// Where its type was given.
    declared: Option<Cell>,
    /// Where it was defined as a whole.
    defined: Option<Cell>,
    /// Where it was first read as a single value.
    pub read: Option<Cell>,
    /// What a read gives. Until it is defined, that is a placeholder.
    pub value: Option<Value>,
    /// Whether `value` was given its meaning.
    pub is_driven: bool,
    pub reads: Reads,
    /// It may be defined in a way that is not known, so nothing is missing from it.
    pub is_indeterminate: bool,
    /// That of the assembler, in the block that declares it.
    speculation_depth: usize,
}

impl Place {
    pub fn no_array(&self) -> NoValue {
        let name = &self.name;
        mistake(
            ErrorKind::Name,
            match self.is_driven {
                true => format!("`{name}` is one value, not an array"),
                false => format!(
                    "the length of `{name}` is not known yet; define it first, or declare it as in `let {name}: [...; N];`"
                ),
            },
        )
    }

    fn is_array(&self) -> bool {
        self.length.is_some() || !self.elements.is_empty() || self.ascribed.is_list()
    }
}

impl Assembler<'_> {
    pub(super) fn new_place(
        &mut self,
        name: String,
        parent: Option<(usize, usize)>,
    ) -> Outcome<usize> {
        let mut place = Place {
            name,
            parent,
            speculation_depth: self.speculation_depth,
            ..Place::default()
        };
        if let Some((parent, index)) = parent {
            let parent = &self.places[parent];
            place.ascribed = parent.ascribed.element(index);
            (place.length, place.declared) = (place.ascribed.length(), parent.declared);
            (place.depth, place.speculation_depth) = (parent.depth + 1, parent.speculation_depth);
        }
        check_depth(place.depth)?;
        self.places.push(place);
        Ok(self.places.len() - 1)
    }

    fn lineage(&self, place: usize) -> impl Iterator<Item = &Place> {
        std::iter::successors(Some(&self.places[place]), |place| {
            Some(&self.places[place.parent?.0])
        })
    }

    pub(super) fn is_indeterminate(&self, place: usize) -> bool {
        self.lineage(place).any(|place| place.is_indeterminate)
    }

    pub(super) fn element(&mut self, array: usize, index: &Int) -> Outcome<usize> {
        let Place {
            name,
            length,
            elements,
            is_driven,
            ..
        } = &self.places[array];
        let position = index
            .to_usize()
            .filter(|&position| position < length.unwrap_or(limits::GATES));
        let message = match (position, length) {
            _ if *is_driven && !self.is_indeterminate(array) => {
                return Err(self.places[array].no_array());
            }
            (Some(position), _) => {
                if let Some(&element) = elements.get(&position) {
                    return Ok(element);
                }
                let element =
                    self.new_place(format!("{name}[{position}]"), Some((array, position)))?;
                self.places[array].elements.insert(position, element);
                return Ok(element);
            }
            (None, Some(length))
                if self.places[array]
                    .declared
                    .or(self.places[array].defined)
                    .is_none() =>
            {
                format!(
                    "{} where it is used as a whole; declare its length as in `let {name}: [...; N];`",
                    out_of_range(name, index, *length)
                )
            }
            (None, Some(length)) => out_of_range(name, index, *length),
            (None, None) => format!(
                "`{name}[{}]` is out of range: an index lies in `0..{}`",
                index.brief(),
                limits::GATES
            ),
        };
        Err(mistake(ErrorKind::Name, message))
    }

    /// Settles the length of an array that is not defined as a whole yet.
    pub(super) fn expect_length(&mut self, array: usize, length: usize) {
        let place = &mut self.places[array];
        if !place.is_driven
            && place
                .elements
                .last_key_value()
                .is_none_or(|(&last, _)| last < length)
        {
            place.length.get_or_insert(length);
        }
    }

    /// All elements, or `None` if nothing shows that this is an array.
    pub(super) fn elements(&mut self, array: usize) -> Outcome<Option<Vec<Value>>> {
        if self.is_indeterminate(array)
            || (self.speculation_depth > 0
                && self.places[array].length.is_none()
                && !self.places[array].is_driven)
        {
            return Err(NoValue::Unknown);
        }
        let place = &mut self.places[array];
        if !place.is_array() {
            return Ok(None);
        }
        let so_far = place
            .elements
            .last_key_value()
            .map_or(0, |(last, _)| last + 1);
        let length = *place.length.get_or_insert(so_far);
        self.session.spend(length)?;
        (0..length)
            .map(|index| self.element(array, &index.into()).map(Value::Place))
            .collect::<Outcome<_>>()
            .map(Some)
    }

    pub(super) fn ascribe(&mut self, target: &Value, ascribed: Type) -> Outcome<()> {
        match target {
            Value::Place(place)
                if self.places[*place].speculation_depth == self.speculation_depth =>
            {
                let place = &mut self.places[*place];
                place.is_indeterminate |= ascribed.is_list() && ascribed.length().is_none();
                place.length = ascribed.length().or(place.length);
                (place.ascribed, place.declared) = (ascribed.clone(), Some(self.current));
                let elements = place.elements.clone();
                elements.into_iter().try_for_each(|(index, element)| {
                    self.ascribe(&Value::Place(element), ascribed.element(index))
                })
            }
            Value::List(list) if ascribed.length() == Some(list.items.len()) => list
                .items
                .iter()
                .enumerate()
                .try_for_each(|(index, item)| self.ascribe(item, ascribed.element(index))),
            Value::List(list) if !matches!(ascribed, Type::Array(_, None)) => Err(mistake(
                ErrorKind::Argument,
                format!(
                    "the type must have {}, as the pattern does",
                    counted(list.items.len(), "part")
                ),
            )),
            _ => Ok(()),
        }
    }

    /// `let target = value;`
    pub(super) fn define(&mut self, target: &Value, value: &Value) -> Outcome<()> {
        let outcome = self.define_parts(target, value);
        if outcome.is_err() {
            self.mark_indeterminate(target);
        }
        outcome
    }

    /// After a definition that failed, nothing is reported as missing from its target.
    fn mark_indeterminate(&mut self, target: &Value) {
        match target {
            Value::Place(place) => {
                // Whether the element exists also decides the length of its array.
                let array = self.places[*place]
                    .parent
                    .map_or(*place, |(array, _)| array);
                self.places[array].is_indeterminate = true;
            }
            Value::List(list) => list
                .items
                .iter()
                .for_each(|item| self.mark_indeterminate(item)),
            _ => {}
        }
    }

    fn define_parts(&mut self, target: &Value, value: &Value) -> Outcome<()> {
        let place = match target {
            Value::Place(place)
                if self.places[*place].speculation_depth == self.speculation_depth =>
            {
                *place
            }
            Value::List(list) => {
                let items = self.parts(value, list.items.len())?;
                // One unknown part says nothing about the others.
                return list
                    .items
                    .iter()
                    .zip(&items)
                    .try_for_each(|(target, item)| known(self.define(target, item)).map(drop));
            }
            Value::Place(_) | Value::Unknown => return Err(NoValue::Unknown),
            other => return Err(other.is_not("a name or an element that `let` can define")),
        };
        if let Some(first) = self.places[place].defined.replace(self.current) {
            return Err(
                defined_twice(&self.places[place].name, &self.sources[first as usize]).into(),
            );
        }
        let items = match self.places[place].length {
            Some(length) => Some(self.parts(value, length)?),
            None => known(self.items(value))?.unwrap_or_else(|| {
                self.places[place].is_indeterminate = true;
                None
            }),
        };
        match items {
            Some(items) => {
                self.places[place].length = Some(items.len());
                let elements = (0..items.len())
                    .map(|index| self.element(place, &index.into()).map(Value::Place));
                let targets = Value::list("", elements.collect::<Outcome<_>>()?)?;
                self.define_parts(&targets, &Value::list("", items)?)
            }
            None if self.places[place].is_array() && !self.is_indeterminate(place) => Err(mistake(
                ErrorKind::Name,
                format!(
                    "`{}` is used as an array, but this is one value",
                    self.places[place].name
                ),
            )),
            None => self.drive(place, value),
        }
    }

    /// The items of a value that must have this many.
    pub(super) fn parts(&mut self, value: &Value, count: usize) -> Outcome<Vec<Value>> {
        if let Value::Place(place) = value {
            self.expect_length(*place, count);
        }
        match self.items(value)? {
            Some(items) if items.len() == count => Ok(items),
            items => {
                let found = items.map_or("is one value".into(), |items| {
                    format!("has {}", items.len())
                });
                Err(mistake(
                    ErrorKind::Argument,
                    format!(
                        "this takes an array or a tuple of {}, but the definition {found}",
                        counted(count, "value")
                    ),
                ))
            }
        }
    }

    fn drive(&mut self, place: usize, value: &Value) -> Outcome<()> {
        if matches!(value, Value::Unsized(_)) {
            return Err(NoValue::Unknown);
        }
        match self.form {
            Form::Circuit => self.drive_wire(place, value)?,
            Form::Gadget => self.drive_formula(place, value)?,
        }
        self.places[place].is_driven = true;
        Ok(())
    }

    /// Reports what is read or declared and never defined, and the cycles among terms.
    pub(super) fn check_places(&mut self) {
        for place in 0..self.places.len() {
            if self.places[place].is_driven {
                continue;
            }
            if let Some(Value::Wire(placeholder)) = self.places[place].value {
                let unknown = self.circuit.unknown(&[]);
                self.circuit.drive(placeholder, unknown);
            }
            if !self.has_omissions
                && !self.is_indeterminate(place)
                && let Some((cell, message)) = self.why_missing(place)
            {
                self.fail(cell, Error::new(ErrorKind::Name, message));
            }
        }
        let reads = |place: usize, n: usize| self.places[place].reads.get(n).copied();
        for mut cycle in topological_sort(self.places.len(), &reads).cycles {
            let defined = |place: usize| self.places[place].defined.unwrap_or(0) as usize;
            start_at_least(&mut cycle, &defined);
            let step = |&place: &usize| {
                (
                    self.places[place].name.clone(),
                    self.sources[defined(place)].clone(),
                )
            };
            let error = cycle_error("definitions", &Vec::from_iter(cycle.iter().map(step)));
            self.fail(defined(cycle[0]) as Cell, error);
        }
    }

    fn why_missing(&self, place: usize) -> Option<(Cell, String)> {
        let place = &self.places[place];
        let name = &place.name;
        if place.is_array() {
            if let Some(read) = place.read {
                return Some((read, needs_index(name)));
            }
            let missing = (0..place.length?).find(|index| !place.elements.contains_key(index))?;
            return Some((place.declared?, self.missing_element(place, missing)));
        }
        let cell = place.read.or(place.declared)?;
        let Some((array, index)) = place.parent else {
            return Some((cell, never_driven(name, None)));
        };
        let array = &self.places[array];
        Some((
            cell,
            match array.length {
                Some(length) if index >= length => out_of_range(&array.name, &index.into(), length),
                _ => self.missing_element(array, index),
            },
        ))
    }

    fn missing_element(&self, array: &Place, index: usize) -> String {
        // The search is bounded, since a message is made for every element that is missing.
        let is_driven = |(_, element): &(&usize, &usize)| self.places[**element].defined.is_some();
        let below = array.elements.range(..index).rev().take(64).find(is_driven);
        let above = array.elements.range(index..).take(64).find(is_driven);
        let nearest = below
            .into_iter()
            .chain(above)
            .min_by_key(|(known, _)| known.abs_diff(index));
        let nearest = nearest.map(|(_, &element)| self.places[element].name.as_str());
        never_driven(&format!("{}[{index}]", array.name), nearest)
    }
}
