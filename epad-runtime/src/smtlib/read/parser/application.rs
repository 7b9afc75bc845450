//! Finding a function by its name, and checking its arguments.

use super::foreign::Foreign;
use super::{Head, Parser, Typed};
use crate::smtlib::read::input::Span;
use crate::smtlib::read::lexer::Token;
use crate::smtlib::read::operators::{BuiltIn, Operands};
use crate::smtlib::sorts::Sort;
use crate::smtlib::terms::{Id, Op};
use crate::{Error, ErrorKind};

impl<'a> Parser<'a> {
    /// Reads a function whose first token is given: a name, or `(_ name index ...)`.
    pub(super) fn head(&mut self, token: Token<'a>) -> Result<Head<'a>, Error> {
        let name = match token {
            Token::Word(name) | Token::Quoted(name) => name,
            Token::Open if self.lexer.accept(Token::Word("_")) => return self.indexed(),
            _ => return Err(self.lexer.unexpected(token, "a function")),
        };
        let own = self.scope.find(name);
        let takes_operands = |symbol| !self.terms.function(symbol).parameters.is_empty();
        match (own, BuiltIn::named(name)) {
            (Some(symbol), Some(_)) if takes_operands(symbol) => Ok(Head::Function(symbol)),
            (_, Some(built_in)) if self.scope.member(name).is_none() => {
                Ok(Head::BuiltIn(built_in, name))
            }
            _ if self.local(name).is_some() => Err(self.lexer.unexpected(token, "a function")),
            (Some(symbol), _) => Ok(Head::Function(symbol)),
            (None, _) => self.foreign(name).map(Head::Foreign).ok_or_else(|| {
                let shown = self.lexer.shown();
                let message = format!("{shown} is neither declared nor a supported function");
                self.lexer.error(ErrorKind::Name, message)
            }),
        }
    }

    /// Applies a function, whose name stands at `span`, to the operands from `base` on.
    /// `qualifier` is the sort that an `as` gave it.
    pub(super) fn apply(
        &mut self,
        head: Head,
        qualifier: Option<Sort>,
        span: Span,
        base: usize,
    ) -> Result<Typed, Error> {
        let result = match head {
            Head::Foreign(foreign) => self.apply_foreign(&foreign, qualifier, &span, base)?,
            Head::BuiltIn(built_in, name) => self.apply_built_in(built_in, name, &span, base)?,
            Head::Divisible(divisor) => {
                self.expect_count(1, false, &span, base)?;
                let multiple = self.operand(base, Sort::INT)?;
                let id = self.terms.make(Op::Divides, true, &[divisor, multiple]);
                (id, Sort::BOOL)
            }
            Head::Function(symbol) => {
                let function = self.terms.function(symbol);
                let (body, sort) = (function.body, function.result);
                self.expect_count(function.parameters.len(), false, &span, base)?;
                self.gather(base, |parser, index| {
                    parser.terms.function(symbol).parameters[index]
                })?;
                let id = match body {
                    Some(body) if self.gathered.is_empty() => body,
                    Some(_) => (self.terms).make(Op::Call(symbol), sort.is_bool(), &self.gathered),
                    None => (self.terms).make(Op::Apply(symbol), sort.is_bool(), &self.gathered),
                };
                (id, sort)
            }
        };
        self.qualified(result, qualifier, span)
    }

    /// Checks a term against the sort that an `as` gave it.
    pub(super) fn qualified(
        &self,
        term: Typed,
        qualifier: Option<Sort>,
        span: Span,
    ) -> Result<Typed, Error> {
        match qualifier {
            Some(sort) if sort != term.1 => Err(self.wrong_sort(span, term.1, sort)),
            _ => Ok(term),
        }
    }

    fn apply_built_in(
        &mut self,
        built_in: BuiltIn,
        name: &str,
        span: &Span,
        base: usize,
    ) -> Result<Typed, Error> {
        self.expect_count(built_in.fewest, built_in.is_variadic, span, base)?;
        let common = match built_in.operands {
            Operands::Bool => Sort::BOOL,
            Operands::Int => Sort::INT,
            Operands::Alike => self.common_sort(base, 1),
            Operands::Branches => self.common_sort(base + 1, 1),
        };
        if let Operands::Int = built_in.operands
            && self.common_sort(base, 1) == Sort::REAL
            && let Some(foreign) = Foreign::of_theory(&mut self.terms.sorts, name, Vec::new())
        {
            return self.apply_foreign(&foreign, None, span, base);
        }
        let has_condition = matches!(built_in.operands, Operands::Branches);
        self.gather(base, |_, index| match index {
            0 if has_condition => Sort::BOOL,
            _ => common,
        })?;
        let id = built_in.apply(self.terms, &self.gathered, self.by_zero);
        Ok((
            id,
            if self.terms.is_bool(id) {
                Sort::BOOL
            } else {
                common
            },
        ))
    }

    /// The sort of the operand at `first`, or `Real` if that or one at a later `step` has it.
    pub(super) fn common_sort(&self, first: usize, step: usize) -> Sort {
        let mut sorts = self.operands[first..].iter().step_by(step);
        if sorts.any(|((_, sort), _)| *sort == Sort::REAL) {
            Sort::REAL
        } else {
            self.operands[first].0.1
        }
    }

    /// Puts the operands from `base` on into `gathered`, each with the sort that its position wants.
    pub(super) fn gather(
        &mut self,
        base: usize,
        wanted: impl Fn(&Self, usize) -> Sort,
    ) -> Result<(), Error> {
        self.gathered.clear();
        for index in base..self.operands.len() {
            let id = self.operand(index, wanted(self, index - base))?;
            self.gathered.push(id);
        }
        Ok(())
    }

    pub(super) fn operand(&mut self, index: usize, wanted: Sort) -> Result<Id, Error> {
        let (term, span) = self.operands[index].clone();
        self.coerce(term, span, wanted)
    }

    /// As in z3, an `Int` will do for a `Real`.
    pub(super) fn coerce(&mut self, term: Typed, span: Span, wanted: Sort) -> Result<Id, Error> {
        match term {
            (id, sort) if sort == wanted => Ok(id),
            (id, Sort::INT) if wanted == Sort::REAL => {
                Ok((self.terms).uninterpreted("to_real", vec![Sort::INT], wanted, &[id]))
            }
            (_, sort) => Err(self.wrong_sort(span, sort, wanted)),
        }
    }

    pub(super) fn expect_count(
        &self,
        fewest: usize,
        is_variadic: bool,
        span: &Span,
        base: usize,
    ) -> Result<(), Error> {
        let count = self.operands.len() - base;
        if count == fewest || count > fewest && is_variadic {
            return Ok(());
        }
        Err((self.lexer).wrong_count(span.clone(), "function", fewest, is_variadic, count))
    }

    pub(super) fn wrong_sort(&self, span: Span, found: Sort, wanted: Sort) -> Error {
        let [found, wanted] = [found, wanted].map(|sort| self.terms.sorts.describe(sort));
        let message =
            format!("this term has sort `{found:.80}`, but `{wanted:.80}` is needed here");
        self.lexer.input.error(span, ErrorKind::Argument, message)
    }
}
