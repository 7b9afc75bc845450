//! The values that an assembler computes with.

use super::constants::Powers;
use crate::circuit::Wire;
use crate::formula::{Prop, Sort, Term};
use crate::{Error, ErrorKind, Int};
use std::rc::Rc;

/// The deepest nesting of arrays and tuples, which bounds all recursion on values.
pub(super) const LIST_DEPTH: usize = 32;

/// The places that a term or a proposition was read from, for the check on cycles.
pub(super) type Reads = Vec<usize>;

#[derive(Clone)]
pub(super) enum Value {
    /// It depends on a parameter without a value, on a Rust value, or on a mistake.
    Unknown,
    /// The result of a call that is not known, with what stands for it if it is a single value.
    Opaque(Rc<Value>),
    /// An array of unknown length, with what stands for its elements.
    Unsized(Rc<Value>),
    Number(Int),
    Powers(Powers),
    Truth(bool),
    Wire(Wire),
    Term(Term, Reads),
    Prop(Prop, Reads),
    List(Rc<List>),
    Range(Rc<Range>),
    /// A range or a list, its length, and the position of the next round.
    Iterator(Rc<Value>, usize, usize),
    Type(Type),
    /// A name or an element that `let` defines, by its position.
    Place(usize),
}

#[derive(Clone)]
pub(super) struct List {
    /// Empty unless it is an input or a variable.
    pub name: String,
    pub items: Vec<Value>,
    pub depth: usize,
}

pub(super) struct Range {
    pub start: Int,
    pub step: Int,
    pub count: Int,
}

impl Range {
    pub fn item(&self, position: impl Into<Int>) -> Int {
        &self.start + &self.step * position.into()
    }
}

/// A size that is `None` is not known.
#[derive(Clone, Default)]
pub(super) enum Type {
    #[default]
    Any,
    Word(Option<Int>),
    Sort(Sort),
    Array(Rc<Type>, Option<usize>),
    Tuple(Rc<[Type]>),
}

impl Type {
    pub fn length(&self) -> Option<usize> {
        match self {
            Type::Array(_, length) => *length,
            Type::Tuple(types) => Some(types.len()),
            _ => None,
        }
    }

    pub fn element(&self, index: usize) -> Type {
        match self {
            Type::Array(element, _) => Type::clone(element),
            Type::Tuple(types) => types.get(index).cloned().unwrap_or_default(),
            _ => Type::Any,
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self, Type::Array(..) | Type::Tuple(_))
    }

    /// Nests the single values that `next` gives.
    pub fn arrange(&self, name: &str, next: &mut dyn FnMut() -> Value) -> Outcome {
        if !self.is_list() {
            return Ok(next());
        }
        let Some(length) = self.length() else {
            return Ok(Value::Unsized(Rc::new(
                self.element(0).arrange(name, next)?,
            )));
        };
        let items = (0..length).map(|index| match self.element(index) {
            inner if inner.is_list() && !name.is_empty() => {
                inner.arrange(&format!("{name}[{index}]"), next)
            }
            inner => inner.arrange("", next),
        });
        Value::list(name, items.collect::<Outcome<_>>()?)
    }
}

impl Value {
    pub fn list(name: &str, items: Vec<Value>) -> Outcome {
        let depth = 1 + items.iter().map(Value::depth).max().unwrap_or(0);
        check_depth(depth)?;
        Ok(Value::List(Rc::new(List {
            name: name.into(),
            items,
            depth,
        })))
    }

    pub fn depth(&self) -> usize {
        match self {
            Value::List(list) => list.depth,
            Value::Unsized(item) => 1 + item.depth(),
            _ => 0,
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Value::Number(_) | Value::Powers(_) | Value::Truth(_))
    }

    /// What it is, for a message.
    pub fn noun(&self) -> &'static str {
        match self {
            Value::Number(_) | Value::Powers(_) => "a number",
            Value::Truth(_) | Value::Prop(..) => "a proposition",
            Value::Wire(_) => "a wire",
            Value::Term(..) => "a term with variables",
            Value::List(_) | Value::Unsized(_) => "an array or a tuple",
            Value::Range(_) => "a range",
            Value::Opaque(_) => "the result of a call",
            _ => "a value that `let` defines",
        }
    }

    /// The mistake of using this where something else is wanted. An unknown value is no mistake.
    pub fn is_not(&self, wanted: &str) -> NoValue {
        match self {
            Value::Unknown => NoValue::Unknown,
            _ => mistake(
                ErrorKind::Argument,
                format!("{wanted} is needed here, but this is {}", self.noun()),
            ),
        }
    }

    pub fn number(&self) -> Outcome<&Int> {
        match self {
            Value::Number(number) => Ok(number),
            Value::Powers(powers) => Err(powers.too_long()),
            other => Err(other.is_not("a constant number")),
        }
    }
}

/// Why an operation has no value.
pub(super) enum NoValue {
    Unknown,
    Mistake(Error),
}

pub(super) type Outcome<T = Value> = Result<T, NoValue>;

impl From<Error> for NoValue {
    fn from(error: Error) -> NoValue {
        NoValue::Mistake(error)
    }
}

pub(super) fn mistake(kind: ErrorKind, message: impl Into<String>) -> NoValue {
    Error::new(kind, message).into()
}

/// Turns [`NoValue::Unknown`] into `None`.
pub(super) fn known<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(NoValue::Unknown) => Ok(None),
        outcome => outcome.map(Some),
    }
}

pub(super) fn check_depth(depth: usize) -> Outcome<()> {
    if depth <= LIST_DEPTH {
        return Ok(());
    }
    Err(mistake(
        ErrorKind::TooLarge,
        format!("arrays and tuples may be nested {LIST_DEPTH} deep"),
    ))
}
