//! `match`, which becomes a chain of `ite`s over testers and selectors.
//!
//! The operands of its frame are the term that is matched, then a condition and a body for each case.

use super::foreign::tester_name;
use super::{Awaits, Parser, Typed};
use crate::smtlib::read::lexer::Token;
use crate::smtlib::read::scope::Constructor;
use crate::smtlib::read::sort::too_large;
use crate::smtlib::sorts::{Bindings, Sort};
use crate::smtlib::terms::{Id, Op};
use crate::{Error, ErrorKind};
use rustc_hash::FxHashSet;

/// The cases that have been read.
#[derive(Default)]
pub(super) struct Cases<'a> {
    constructors: FxHashSet<&'a str>,
    is_exhaustive: bool,
    /// How many names the last pattern binds.
    names: usize,
}

impl<'a> Parser<'a> {
    /// Reads up to the body of the next case, and tells whether there is one.
    pub(super) fn next_case(&mut self) -> Result<bool, Error> {
        let frame = self.frames.last_mut().expect("a match is open");
        let Awaits::Cases(cases) = &mut frame.awaits else {
            unreachable!("a match is open");
        };
        let (mut cases, base) = (std::mem::take(cases), frame.base);
        self.unbind(cases.names);
        if self.operands.len() == base + 1 {
            self.lexer.open()?;
        } else {
            self.lexer.close()?;
            if self.lexer.accept(Token::Close) {
                let message = "the cases of this `match` do not cover every constructor";
                let error = || self.lexer.error(ErrorKind::Argument, message);
                return cases.is_exhaustive.then_some(false).ok_or_else(error);
            }
        }
        self.lexer.open()?;
        let before = self.bound.len();
        let condition = self.pattern(self.operands[base].0, &mut cases)?;
        cases.names = self.bound.len() - before;
        (self.operands).push(((condition, Sort::BOOL), self.lexer.span.clone()));
        self.frames.last_mut().expect("a match is open").awaits = Awaits::Cases(cases);
        Ok(true)
    }

    /// Reads a pattern, binds its names, and gives the condition under which it applies.
    fn pattern(&mut self, (id, sort): Typed, cases: &mut Cases<'a>) -> Result<Id, Error> {
        let (has_fields, binder) = (self.lexer.accept(Token::Open), self.lexer.span.start);
        let (name, span) = (self.lexer.symbol()?, self.lexer.span.clone());
        let constructor = self.scope.constructor(name).cloned();
        let Some(Constructor {
            signature,
            selectors,
            alternatives,
        }) = constructor.filter(|found| has_fields || found.selectors.is_empty())
        else {
            if has_fields {
                return Err(self.lexer.unexpected(Token::Word(name), "a constructor"));
            }
            cases.is_exhaustive = true;
            self.bind(name, span, (id, sort), binder)?;
            return Ok(self.terms.make(Op::Truth(true), true, &[]));
        };
        let mut bindings = Bindings::default();
        if !(self.terms.sorts).matches(signature.result, sort, &mut bindings) {
            return Err(self.wrong_sort(span, signature.result, sort));
        }
        for (selector, &pattern) in selectors.iter().zip(&signature.parameters) {
            let (variable, span) = (self.lexer.symbol()?, self.lexer.span.clone());
            let field = self.terms.sorts.substitute(pattern, &bindings);
            let field = field.ok_or_else(|| too_large(&self.lexer))?;
            let value = self.terms.uninterpreted(selector, vec![sort], field, &[id]);
            if variable != "_" {
                self.bind(variable, span, (value, field), binder)?;
            }
        }
        if has_fields {
            self.lexer.close()?;
        }
        cases.constructors.insert(name);
        cases.is_exhaustive |= cases.constructors.len() == alternatives;
        Ok((self.terms).uninterpreted(&tester_name(name), vec![sort], Sort::BOOL, &[id]))
    }

    /// The cases are exhaustive, so the last one needs no condition.
    pub(super) fn finish_match(&mut self, base: usize) -> Result<Typed, Error> {
        self.lexer.close()?;
        let (sort, last) = (self.common_sort(base + 2, 2), self.operands.len() - 1);
        let mut result = self.operand(last, sort)?;
        for body in (base + 2..last).step_by(2).rev() {
            let operands = [
                self.operands[body - 1].0.0,
                self.operand(body, sort)?,
                result,
            ];
            result = self.terms.make(Op::Ite, sort.is_bool(), &operands);
        }
        Ok((result, sort))
    }
}
