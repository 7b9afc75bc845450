//! Reading sorts.

use super::lexer::{Lexer, Token};
use super::scope::Scope;
use crate::smtlib::sorts::{SORT_SIZE, Sort, SortHead, Sorts};
use crate::{Error, ErrorKind, Int};
use std::ops::RangeInclusive;

/// The sorts of the standard's theories and of z3, with the number of their arguments.
const THEORY_SORTS: [(&str, RangeInclusive<usize>); 10] = [
    ("Int", 0..=0),
    ("Bool", 0..=0),
    ("Real", 0..=0),
    ("String", 0..=0),
    ("RegLan", 0..=0),
    ("RoundingMode", 0..=0),
    ("Array", 2..=SORT_SIZE),
    ("Seq", 1..=1),
    ("Set", 1..=1),
    ("List", 1..=1),
];
const INDEXED_SORTS: [(&str, usize); 3] = [("BitVec", 1), ("FloatingPoint", 2), ("FiniteField", 1)];

/// The bits of the exponent and of the significand.
const FLOATS: [(&str, [u32; 2]); 4] = [
    ("Float16", [5, 11]),
    ("Float32", [8, 24]),
    ("Float64", [11, 53]),
    ("Float128", [15, 113]),
];

pub(super) struct SortReader<'r, 'a> {
    pub lexer: &'r mut Lexer<'a>,
    pub sorts: &'r mut Sorts,
    pub scope: &'r Scope,
    /// The names of the parameters that are in force.
    pub variables: &'r [&'r str],
    /// Datatypes that get all these parameters when they are named without any, as in z3's syntax.
    pub implicit: &'r [&'r str],
}

impl SortReader<'_, '_> {
    pub fn read(&mut self) -> Result<Sort, Error> {
        self.nested(0)
    }

    fn nested(&mut self, depth: usize) -> Result<Sort, Error> {
        let is_applied = self.lexer.accept(Token::Open);
        if is_applied && self.lexer.accept(Token::Word("_")) {
            return self.indexed();
        }
        let name = match self.lexer.next() {
            Token::Word(name) | Token::Quoted(name) => name,
            found => return Err(self.lexer.unexpected(found, "a sort")),
        };
        let (at_name, mut arguments) = (self.lexer.clone(), Vec::new());
        while is_applied && (arguments.is_empty() || !self.lexer.accept(Token::Close)) {
            if depth == SORT_SIZE {
                return Err(too_large(&at_name));
            }
            arguments.push(self.nested(depth + 1)?);
        }
        self.apply(name, arguments, &at_name)
    }

    fn apply(&mut self, name: &str, mut arguments: Vec<Sort>, at: &Lexer) -> Result<Sort, Error> {
        if arguments.is_empty() && self.implicit.contains(&name) {
            let positions = 0..self.variables.len();
            arguments.extend(positions.map(|index| self.sorts.leaf(SortHead::Variable(index))));
        }
        let count = arguments.len();
        let (arity, sort) = if let Some(variable) = self.variable(name) {
            (0..=0, Some(variable))
        } else if let Some(definition) = self.scope.sort(name) {
            let bindings = arguments.into_iter().enumerate().collect();
            let sort = self.sorts.substitute(definition.body, &bindings);
            (definition.arity..=definition.arity, sort)
        } else if let Some((name, arity)) = THEORY_SORTS.iter().find(|sort| sort.0 == name) {
            let sort = self.sorts.make(SortHead::Theory(name), arguments);
            (arity.clone(), sort)
        } else if let Some((_, bits)) = FLOATS.iter().find(|sort| sort.0 == name) {
            let indices = bits.map(|bits| self.sorts.leaf(SortHead::Index(bits.into())));
            let head = SortHead::Theory("FloatingPoint");
            (0..=0, self.sorts.make(head, indices.into()))
        } else if name == "RegEx" {
            (1..=1, Some(self.sorts.leaf(SortHead::Theory("RegLan"))))
        } else {
            let message = format!("the sort {} is not declared", at.shown());
            return Err(at.error(ErrorKind::Name, message));
        };
        if !arity.contains(&count) {
            return Err(at.wrong_count(at.span.clone(), "sort", *arity.start(), false, count));
        }
        sort.ok_or_else(|| too_large(at))
    }

    /// Reads the rest of `(_ BitVec 8)`.
    fn indexed(&mut self) -> Result<Sort, Error> {
        let found = self.lexer.next();
        let known = (INDEXED_SORTS.iter()).find(|sort| found == Token::Word(sort.0));
        let Some(&(name, count)) = known else {
            return Err(self.lexer.unexpected(found, "a sort such as `BitVec`"));
        };
        let mut indices = Vec::new();
        for _ in 0..count {
            let variable = match self.lexer.peek() {
                Token::Word(name) => self.variable(name),
                _ => None,
            };
            indices.push(match variable {
                Some(variable) => self.lexer.symbol().map(|_| variable)?,
                None => self.sorts.leaf(SortHead::Index(self.lexer.positive()?)),
            });
        }
        self.lexer.close()?;
        (self.sorts.make(SortHead::Theory(name), indices)).ok_or_else(|| too_large(self.lexer))
    }

    fn variable(&mut self, name: &str) -> Option<Sort> {
        let position = self.variables.iter().position(|known| *known == name)?;
        Some(self.sorts.leaf(SortHead::Variable(position)))
    }
}

pub(super) fn bit_vector(sorts: &mut Sorts, width: Int) -> Sort {
    let index = sorts.leaf(SortHead::Index(width));
    (sorts.make(SortHead::Theory("BitVec"), vec![index])).expect("the sort has two names")
}

pub(super) fn too_large(lexer: &Lexer) -> Error {
    let message = format!("a sort may hold {SORT_SIZE} names");
    lexer.error(ErrorKind::TooLarge, message)
}
