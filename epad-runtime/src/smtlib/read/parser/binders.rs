//! The forms that introduce names.

use super::{Awaits, Parser};
use crate::smtlib::read::input::Span;
use crate::smtlib::read::lexer::Token;
use crate::smtlib::terms::{Function, Id, Op};
use crate::{Error, ErrorKind};

impl<'a> Parser<'a> {
    /// Reads a name that is about to be declared or defined.
    pub fn new_name(&mut self) -> Result<&'a str, Error> {
        let name = self.lexer.symbol()?;
        let problem = match name {
            "true" | "false" => "is built in",
            _ if self.scope.find(name).is_some() => "is already declared",
            _ => return Ok(name),
        };
        Err(self
            .lexer
            .error(ErrorKind::Name, format!("{} {problem}", self.lexer.shown())))
    }

    /// Reads the rest of `define-fun`, or of `define-const`, which has no parameter list.
    pub fn definition(&mut self, name: &str, has_list: bool) -> Result<Function, Error> {
        let mut parameters = Vec::new();
        if has_list {
            self.sorted_names(|parser, _, is_bool| {
                parameters.push(is_bool);
                parser
                    .terms
                    .make(Op::Parameter(parameters.len() as u32 - 1), is_bool, &[])
            })?;
        }
        self.has_parameters = !parameters.is_empty();
        let is_bool = self.lexer.sort()?;
        let (body, _) = self.term_of_sort(is_bool)?;
        self.unbind(parameters.len());
        Ok(Function {
            name: name.into(),
            parameters,
            is_bool,
            body: Some(body),
            is_bound: false,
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
                self.bind(name, span, self.operands[base + index], binder)?;
            }
        }
        Ok(())
    }

    /// Reads `((x Int) (p Bool))`, and binds each name to the term that `make` gives.
    pub(super) fn sorted_names(
        &mut self,
        mut make: impl FnMut(&mut Self, &str, bool) -> Id,
    ) -> Result<(), Error> {
        self.lexer.open()?;
        let binder = self.lexer.span.start;
        while !self.lexer.accept(Token::Close) {
            self.lexer.open()?;
            let (name, span) = (self.lexer.symbol()?, self.lexer.span.clone());
            let is_bool = self.lexer.sort()?;
            self.lexer.close()?;
            let id = make(self, name, is_bool);
            self.bind(name, span, id, binder)?;
        }
        Ok(())
    }

    pub(super) fn bound_variable(&mut self, name: &str, is_bool: bool) -> Id {
        let symbol = self.terms.add_function(Function {
            name: name.into(),
            parameters: Vec::new(),
            is_bool,
            body: None,
            is_bound: true,
        });
        let op = if self.has_parameters {
            Op::Local
        } else {
            Op::Apply
        };
        let id = self.terms.make(op(symbol), is_bool, &[]);
        self.operands.push(id);
        self.operand_spans.push(self.lexer.span.clone());
        id
    }

    fn bind(&mut self, name: &'a str, span: Span, id: Id, binder: usize) -> Result<(), Error> {
        let meanings = self.locals.entry(name).or_default();
        if meanings.last().is_some_and(|meaning| meaning.1 == binder) {
            let message = format!("`{name:.60}` is bound twice in one list");
            return Err(self.lexer.input.error(span, ErrorKind::Name, message));
        }
        meanings.push((id, binder));
        self.bound.push(name);
        Ok(())
    }

    pub(super) fn unbind(&mut self, count: usize) {
        for name in self.bound.drain(self.bound.len() - count..) {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
    }

    pub(super) fn annotate(&mut self, id: Id) -> Result<Id, Error> {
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
                name: name.into(),
                parameters: Vec::new(),
                is_bool: self.terms.is_bool(id),
                body: Some(id),
                is_bound: false,
            });
            self.scope.add(name.into(), symbol);
            self.named = Some((id, name));
        }
        Ok(id)
    }
}
