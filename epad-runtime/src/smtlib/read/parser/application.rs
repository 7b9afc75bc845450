//! Finding a function by its name, and checking its arguments.

use super::{Head, Parser};
use crate::smtlib::read::input::Span;
use crate::smtlib::read::lexer::Token;
use crate::smtlib::read::operators::{BuiltIn, Operands};
use crate::smtlib::spell;
use crate::smtlib::terms::{Function, Id, Op};
use crate::{Error, ErrorKind};

impl<'a> Parser<'a> {
    pub(super) fn head(&mut self, token: Token<'a>) -> Result<Head, Error> {
        match token {
            Token::Word(name) | Token::Quoted(name) => {
                let own = self.scope.find(name);
                let takes_operands = |symbol| !self.terms.function(symbol).parameters.is_empty();
                let is_local = || {
                    self.locals
                        .get(name)
                        .is_some_and(|meanings| !meanings.is_empty())
                };
                match (own, BuiltIn::named(name)) {
                    (Some(symbol), Some(_)) if takes_operands(symbol) => Ok(Head::Function(symbol)),
                    (_, Some(built_in)) => Ok(Head::BuiltIn(built_in)),
                    _ if is_local() => Err(self.lexer.unexpected(token, "a function")),
                    (Some(symbol), None) => Ok(Head::Function(symbol)),
                    (None, None) => {
                        let message = format!(
                            "{} is neither declared nor a supported function on `Int` and `Bool`",
                            self.lexer.shown()
                        );
                        Err(self.lexer.error(ErrorKind::Name, message))
                    }
                }
            }
            Token::Open if self.lexer.accept(Token::Word("_")) => {
                match self.lexer.next() {
                    Token::Word("divisible") => {}
                    found => return Err(self.lexer.unexpected(found, "`divisible`")),
                }
                let divisor = match self.lexer.next() {
                    Token::Numeral(digits) if digits.bytes().any(|digit| digit != b'0') => {
                        self.number(digits)?
                    }
                    found => return Err(self.lexer.unexpected(found, "a positive number")),
                };
                self.lexer.close().map(|()| Head::Divisible(divisor))
            }
            _ => Err(self.lexer.unexpected(token, "a function")),
        }
    }

    /// Applies a function, whose name stands at `span`, to the operands from `base` on.
    pub(super) fn apply(&mut self, head: Head, span: Span, base: usize) -> Result<Id, Error> {
        let operands = &self.operands[base..];
        let (fewest, is_variadic) = match head {
            Head::BuiltIn(built_in) => (built_in.fewest, built_in.is_variadic),
            Head::Function(symbol) => (self.terms.function(symbol).parameters.len(), false),
            Head::Divisible(_) => (1, false),
        };
        if operands.len() < fewest || operands.len() > fewest && !is_variadic {
            let message = format!(
                "this function takes {}{fewest} argument{}, but has {}",
                if is_variadic { "at least " } else { "" },
                if fewest == 1 { "" } else { "s" },
                operands.len()
            );
            return Err(self.lexer.input.error(span, ErrorKind::Argument, message));
        }
        for (index, &id) in operands.iter().enumerate() {
            let is_bool = match head {
                Head::BuiltIn(built_in) => match built_in.operands {
                    Operands::Bool => true,
                    Operands::Int => false,
                    Operands::Alike => self.terms.is_bool(operands[0]),
                    Operands::Branches => index == 0 || self.terms.is_bool(operands[1]),
                },
                Head::Function(symbol) => self.terms.function(symbol).parameters[index],
                Head::Divisible(_) => false,
            };
            self.expect_sort(id, &self.operand_spans[base + index], is_bool)?;
        }
        Ok(match head {
            Head::BuiltIn(built_in) => built_in.apply(self.terms, operands, self.by_zero),
            Head::Divisible(divisor) => self.terms.make(Op::Divides, true, &[divisor, operands[0]]),
            Head::Function(symbol) => match *self.terms.function(symbol) {
                Function {
                    body: Some(body), ..
                } if operands.is_empty() => body,
                Function {
                    body: Some(_),
                    is_bool,
                    ..
                } => self.terms.make(Op::Call(symbol), is_bool, operands),
                Function { is_bool, .. } => self.terms.make(Op::Apply(symbol), is_bool, operands),
            },
        })
    }

    pub(super) fn expect_sort(&self, id: Id, span: &Span, is_bool: bool) -> Result<(), Error> {
        if self.terms.is_bool(id) == is_bool {
            return Ok(());
        }
        let (found, wanted) = (spell::sort(!is_bool), spell::sort(is_bool));
        let message = format!("this term has sort `{found}`, but `{wanted}` is needed here");
        Err(self
            .lexer
            .input
            .error(span.clone(), ErrorKind::Argument, message))
    }
}
