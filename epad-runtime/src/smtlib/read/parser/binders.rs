//! The forms that introduce names.

use super::{Awaits, Parser, Typed};
use crate::smtlib::read::input::Span;
use crate::smtlib::read::lexer::Token;
use crate::smtlib::sorts::Sort;
use crate::smtlib::terms::{Function, Id, Op};
use crate::{Error, ErrorKind};

impl<'a> Parser<'a> {
    /// Reads a name that is about to be declared or defined.
    pub fn new_name(&mut self) -> Result<&'a str, Error> {
        let name = self.lexer.symbol()?;
        let problem = match name {
            "true" | "false" => "is built in",
            _ if self.scope.has(name) => "is already declared",
            _ => return Ok(name),
        };
        Err(self
            .lexer
            .error(ErrorKind::Name, format!("{} {problem}", self.lexer.shown())))
    }

    /// Reads the rest of `define-fun`, or of `define-const`, which has no parameter list.
    pub fn definition(&mut self, name: &str, has_list: bool) -> Result<Function, Error> {
        let function = self.header(name, has_list)?;
        self.body(function)
    }

    /// Reads the parameters and the sort of a definition. The parameters stay bound for its body.
    pub(super) fn header(&mut self, name: &str, has_list: bool) -> Result<Function, Error> {
        let mut parameters = Vec::new();
        if has_list {
            self.sorted_names(|parser, _, sort| {
                let op = Op::Parameter(parameters.len() as u32);
                parameters.push(sort);
                parser.terms.make(op, sort.is_bool(), &[])
            })?;
        }
        Ok(Function::new(name, parameters, self.sort()?))
    }

    pub(super) fn body(&mut self, function: Function) -> Result<Function, Error> {
        self.has_parameters = !function.parameters.is_empty();
        let (body, _) = self.term_of_sort(function.result)?;
        self.unbind(function.parameters.len());
        Ok(Function {
            body: Some(body),
            ..function
        })
    }

    /// Reads up to the next value of a `let`, or binds all its names and goes on to its body.
    pub(super) fn next_binding(&mut self) -> Result<(), Error> {
        if !self.lexer.accept(Token::Close) {
            self.lexer.open()?;
            self.unbound
                .push((self.lexer.symbol()?, self.lexer.span.clone()));
        } else if let Some(frame) = self.frames.last_mut() {
            frame.awaits = Awaits::LetBody;
            let (base, binder) = (frame.base, frame.start);
            let names = self
                .unbound
                .split_off(self.unbound.len() - (self.operands.len() - base));
            for (index, (name, span)) in names.into_iter().enumerate() {
                self.bind(name, span, self.operands[base + index].0, binder)?;
            }
        }
        Ok(())
    }

    /// Reads `((x Int) (p Bool))`, and binds each name to the term that `make` gives.
    pub(super) fn sorted_names(
        &mut self,
        mut make: impl FnMut(&mut Self, &str, Sort) -> Id,
    ) -> Result<(), Error> {
        self.lexer.open()?;
        let binder = self.lexer.span.start;
        while !self.lexer.accept(Token::Close) {
            self.lexer.open()?;
            let (name, span) = (self.lexer.symbol()?, self.lexer.span.clone());
            let sort = self.sort()?;
            self.lexer.close()?;
            let id = make(self, name, sort);
            self.bind(name, span, (id, sort), binder)?;
        }
        Ok(())
    }

    pub(super) fn bound_variable(&mut self, name: &str, sort: Sort) -> Id {
        let symbol = self.terms.add_function(Function {
            is_bound: true,
            ..Function::new(name, Vec::new(), sort)
        });
        let op = if self.has_parameters {
            Op::Local
        } else {
            Op::Apply
        };
        let id = self.terms.make(op(symbol), sort.is_bool(), &[]);
        self.operands.push(((id, sort), self.lexer.span.clone()));
        id
    }

    pub(super) fn local(&self, name: &str) -> Option<Typed> {
        Some(self.locals.get(name)?.last()?.0)
    }

    pub(super) fn bind(
        &mut self,
        name: &'a str,
        span: Span,
        term: Typed,
        binder: usize,
    ) -> Result<(), Error> {
        let meanings = self.locals.entry(name).or_default();
        if meanings.last().is_some_and(|meaning| meaning.1 == binder) {
            let message = format!("`{name:.60}` is bound twice in one list");
            return Err(self.lexer.input.error(span, ErrorKind::Name, message));
        }
        meanings.push((term, binder));
        self.bound.push(name);
        Ok(())
    }

    pub(super) fn unbind(&mut self, count: usize) {
        for name in self.bound.drain(self.bound.len() - count..) {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
    }

    pub(super) fn annotate(&mut self, (id, sort): Typed) -> Result<Typed, Error> {
        while !self.lexer.accept(Token::Close) {
            if self.lexer.keyword()? != ":named" {
                if !matches!(self.lexer.peek(), Token::Keyword(_) | Token::Close) {
                    self.lexer.skip();
                }
                continue;
            }
            let name = self.new_name()?;
            if self.has_parameters || self.quantifier_depth > 0 {
                let message = "a term under a quantifier or a parameter list cannot be named";
                return Err(self.lexer.error(ErrorKind::Unsupported, message));
            }
            let symbol = self.terms.add_function(Function {
                body: Some(id),
                ..Function::new(name, Vec::new(), sort)
            });
            self.scope.add(name.into(), symbol);
            self.named = Some((id, name));
        }
        Ok((id, sort))
    }
}
