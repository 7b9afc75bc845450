//! Constants and functions of datatypes and of other theories.
//!
//! Each is checked against its signature, and then becomes an uninterpreted function: one for each
//! name and each choice of sorts.

use super::{Head, Parser, Typed};
use crate::smtlib::read::input::Span;
use crate::smtlib::read::lexer::Token;
use crate::smtlib::read::scope::Member;
use crate::smtlib::read::sort::bit_vector;
use crate::smtlib::read::theories;
use crate::smtlib::sorts::{Bindings, Signature, Sort, SortHead, Sorts};
use crate::{Error, ErrorKind, Int};

pub(super) struct Foreign {
    name: String,
    indices: Vec<Int>,
    /// There is at least one.
    overloads: Vec<Signature>,
}

impl Foreign {
    pub fn of_theory(sorts: &mut Sorts, name: &str, indices: Vec<Int>) -> Option<Box<Foreign>> {
        let overloads = theories::signatures(sorts, name, indices.len());
        (!overloads.is_empty()).then(|| {
            Box::new(Foreign {
                name: name.into(),
                indices,
                overloads,
            })
        })
    }

    fn of_datatype(name: String, signature: Signature) -> Box<Foreign> {
        Box::new(Foreign {
            name,
            indices: Vec::new(),
            overloads: vec![signature],
        })
    }
}

/// The name of the function that recognizes a constructor. No symbol of a script holds a bar.
pub(super) fn tester_name(constructor: &str) -> String {
    format!("is|{constructor}")
}

impl<'a> Parser<'a> {
    pub(super) fn foreign(&mut self, name: &str) -> Option<Box<Foreign>> {
        let signature = match self.scope.member(name) {
            Some(Member::Constructor(constructor)) => &constructor.signature,
            Some(Member::Selector(signature)) => signature,
            None => {
                let tester = name.strip_prefix("is-").and_then(|name| self.tester(name));
                return tester
                    .or_else(|| Foreign::of_theory(&mut self.terms.sorts, name, Vec::new()));
            }
        };
        Some(Foreign::of_datatype(name.into(), signature.clone()))
    }

    fn tester(&self, constructor: &str) -> Option<Box<Foreign>> {
        let signature = Signature {
            parameters: vec![self.scope.constructor(constructor)?.signature.result],
            is_variadic: false,
            result: Sort::BOOL,
        };
        Some(Foreign::of_datatype(tester_name(constructor), signature))
    }

    /// Reads the rest of `(_ name index ...)`.
    pub(super) fn indexed(&mut self) -> Result<Head<'a>, Error> {
        let name = self.lexer.symbol()?;
        if name == "divisible" {
            let divisor = self.terms.number(self.lexer.positive()?);
            return self.lexer.close().map(|()| Head::Divisible(divisor));
        }
        if name == "is" {
            let found = self.lexer.next();
            let tester = match found {
                Token::Word(name) | Token::Quoted(name) => self.tester(name),
                _ => None,
            };
            let tester = tester.ok_or_else(|| self.lexer.unexpected(found, "a constructor"))?;
            return self.lexer.close().map(|()| Head::Foreign(tester));
        }
        let (at_name, mut indices) = (self.lexer.clone(), Vec::new());
        while indices.is_empty() || !self.lexer.accept(Token::Close) {
            indices.push(self.lexer.numeral()?);
        }
        let foreign = Foreign::of_theory(&mut self.terms.sorts, name, indices);
        foreign.map(Head::Foreign).ok_or_else(|| {
            let message = format!("{} with these indices is not supported", at_name.shown());
            at_name.error(ErrorKind::Name, message)
        })
    }

    /// The decimal, hexadecimal, binary or string constant that was read last.
    pub(super) fn literal(&mut self, token: Token) -> Result<Typed, Error> {
        let text = &self.lexer.input.text()[self.lexer.span.clone()];
        let is_number = |digits: &str, radix| {
            !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))
        };
        let sorts = &mut self.terms.sorts;
        let sort = match (text.split_at_checked(2), text.split_once('.')) {
            _ if text.starts_with('"') => sorts.leaf(SortHead::Theory("String")),
            (Some(("#b", bits)), _) if is_number(bits, 2) => bit_vector(sorts, bits.len().into()),
            (Some(("#x", digits)), _) if is_number(digits, 16) => {
                bit_vector(sorts, (4 * digits.len()).into())
            }
            (_, Some((whole, part))) if is_number(whole, 10) && is_number(part, 10) => Sort::REAL,
            _ => return Err(self.lexer.unexpected(token, "a term")),
        };
        // The bar keeps a constant apart from a constructor with the same text.
        let name = format!("|{text}");
        Ok((self.terms.uninterpreted(&name, Vec::new(), sort, &[]), sort))
    }

    pub(super) fn apply_foreign(
        &mut self,
        foreign: &Foreign,
        qualifier: Option<Sort>,
        span: &Span,
        base: usize,
    ) -> Result<Typed, Error> {
        let mut attempts = (foreign.overloads.iter())
            .map(|signature| self.instantiate(foreign, signature, qualifier, span, base));
        let first = attempts.next().expect("there is a signature");
        let (parameters, result) = first.or_else(|error| attempts.flatten().next().ok_or(error))?;
        self.gather(base, |_, index| parameters[index])?;
        let indices = foreign.indices.iter();
        let name = indices.fold(foreign.name.clone(), |name, index| {
            format!("{name}|{index}")
        });
        let id = (self.terms).uninterpreted(&name, parameters, result, &self.gathered);
        Ok((id, result))
    }

    /// The sorts that a signature takes and gives when it is applied to the operands.
    fn instantiate(
        &mut self,
        foreign: &Foreign,
        signature: &Signature,
        qualifier: Option<Sort>,
        span: &Span,
        base: usize,
    ) -> Result<(Vec<Sort>, Sort), Error> {
        let patterns = &signature.parameters;
        self.expect_count(patterns.len(), signature.is_variadic, span, base)?;
        let sorts = &mut self.terms.sorts;
        let indices =
            (foreign.indices.iter()).map(|index| sorts.leaf(SortHead::Index(index.clone())));
        let mut bindings: Bindings = indices.enumerate().collect();
        // A qualifier that does not fit is reported by the caller.
        let _ = qualifier.map(|sort| sorts.matches(signature.result, sort, &mut bindings));
        let mut parameters = Vec::new();
        for (index, ((_, found), place)) in self.operands[base..].iter().enumerate() {
            let (pattern, sorts) = (
                patterns[index.min(patterns.len() - 1)],
                &mut self.terms.sorts,
            );
            let wanted = sorts.substitute(pattern, &bindings).unwrap_or(pattern);
            if (*found, wanted) == (Sort::INT, Sort::REAL) {
                parameters.push(wanted);
            } else if sorts.matches(pattern, *found, &mut bindings) {
                parameters.push(*found);
            } else {
                return Err(self.wrong_sort(place.clone(), *found, wanted));
            }
        }
        let sorts = &mut self.terms.sorts;
        theories::bind_width(sorts, &foreign.name, &mut bindings);
        let result = sorts
            .substitute(signature.result, &bindings)
            .ok_or_else(|| {
                let message = if foreign.indices.is_empty() {
                    "the sort of this term is not clear; write `(as NAME SORT)`"
                } else {
                    "the indices do not fit the argument"
                };
                (self.lexer.input).error(span.clone(), ErrorKind::Argument, message)
            })?;
        Ok((parameters, result))
    }
}
