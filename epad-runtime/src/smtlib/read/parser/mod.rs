//! From tokens to terms, with a stack of its own in place of recursion.

mod application;
mod binders;

use super::input::Span;
use super::lexer::{Lexer, Token};
use super::operators::{BuiltIn, ByZero};
use super::scope::Scope;
use crate::smtlib::spell;
use crate::smtlib::terms::{Id, Op, Symbol, Terms};
use crate::{Error, ErrorKind, Int};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
enum Head {
    BuiltIn(BuiltIn),
    Function(Symbol),
    Divisible(Id),
}

/// A term that has been opened. Its finished parts are the operands from `base` on.
struct Frame {
    awaits: Awaits,
    base: usize,
    start: usize,
}

enum Awaits {
    Operands(Head, Span),
    /// The values of a `let`, whose names are in `unbound`.
    Values,
    LetBody,
    QuantifiedBody {
        is_universal: bool,
    },
    Attributes,
}

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub terms: &'a mut Terms,
    pub scope: &'a mut Scope,
    by_zero: ByZero,
    /// The last term that got a name.
    pub named: Option<(Id, &'a str)>,
    /// The meanings of each local name, innermost last, each with the offset of its binder.
    locals: FxHashMap<&'a str, Vec<(Id, usize)>>,
    bound: Vec<&'a str>,
    unbound: Vec<(&'a str, Span)>,
    has_parameters: bool,
    quantifier_depth: usize,
    frames: Vec<Frame>,
    operands: Vec<Id>,
    operand_spans: Vec<Span>,
}

impl<'a> Parser<'a> {
    pub fn new(
        lexer: Lexer<'a>,
        terms: &'a mut Terms,
        scope: &'a mut Scope,
        by_zero: ByZero,
    ) -> Self {
        Parser {
            lexer,
            terms,
            scope,
            by_zero,
            named: None,
            locals: FxHashMap::default(),
            bound: Vec::new(),
            unbound: Vec::new(),
            has_parameters: false,
            quantifier_depth: 0,
            frames: Vec::new(),
            operands: Vec::new(),
            operand_spans: Vec::new(),
        }
    }

    pub fn term_of_sort(&mut self, is_bool: bool) -> Result<(Id, Span), Error> {
        let (id, span) = self.term()?;
        self.expect_sort(id, &span, is_bool)?;
        Ok((id, span))
    }

    pub fn term(&mut self) -> Result<(Id, Span), Error> {
        loop {
            let token = self.lexer.next();
            let mut start = self.lexer.span.start;
            let mut finished = match (token, self.frames.last().map(|frame| &frame.awaits)) {
                (Token::Open, _) => self.open().map(|()| None)?,
                (Token::Close, Some(Awaits::Operands(..))) => Some(self.finish(&mut start)?),
                _ => Some(self.leaf(token)?),
            };
            while let Some(id) = finished.take() {
                let span = start..self.lexer.span.end;
                let Some(frame) = self.frames.last() else {
                    return Ok((id, span));
                };
                self.operands.push(id);
                self.operand_spans.push(span);
                match frame.awaits {
                    Awaits::Operands(..) => {}
                    Awaits::Values => self.lexer.close().and_then(|()| self.next_binding())?,
                    _ => finished = Some(self.finish(&mut start)?),
                }
            }
        }
    }

    fn leaf(&mut self, token: Token<'a>) -> Result<Id, Error> {
        match token {
            Token::Numeral(digits) => self.number(digits),
            Token::Word(name) | Token::Quoted(name) => {
                if let Some(&(id, _)) = self.locals.get(name).and_then(|meanings| meanings.last()) {
                    return Ok(id);
                }
                match (self.scope.find(name), token) {
                    (Some(symbol), _) => {
                        let span = self.lexer.span.clone();
                        self.apply(Head::Function(symbol), span, self.operands.len())
                    }
                    _ if name == "true" || name == "false" => {
                        Ok(self.terms.make(Op::Truth(name == "true"), true, &[]))
                    }
                    (_, Token::Word(_)) if spell::is_number(name) => self.number(name),
                    _ if BuiltIn::named(name).is_some() => {
                        Err(self.lexer.unexpected(token, "a term"))
                    }
                    _ => Err(self.undeclared()),
                }
            }
            Token::Literal | Token::Text(_) => {
                let message = format!(
                    "{} is not supported, only integers and Booleans",
                    self.lexer.shown()
                );
                Err(self.lexer.error(ErrorKind::Unsupported, message))
            }
            _ => Err(self.lexer.unexpected(token, "a term")),
        }
    }

    fn number(&mut self, digits: &str) -> Result<Id, Error> {
        let place = || self.lexer.input.source(self.lexer.span.clone());
        let value = digits.parse::<Int>().map_err(|error| error.at(&place()))?;
        Ok(self.terms.number(value))
    }

    fn undeclared(&self) -> Error {
        let message = format!("{} is not declared", self.lexer.shown());
        self.lexer.error(ErrorKind::Name, message)
    }

    /// Reads what follows a `(`, up to the first term inside.
    fn open(&mut self) -> Result<(), Error> {
        let (start, base) = (self.lexer.span.start, self.operands.len());
        let awaits = match self.lexer.next() {
            Token::Word("let") => self.lexer.open().map(|()| Awaits::Values)?,
            Token::Word("!") => Awaits::Attributes,
            Token::Word(word @ ("exists" | "forall")) => {
                self.sorted_names(Self::bound_variable)?;
                self.quantifier_depth += 1;
                Awaits::QuantifiedBody {
                    is_universal: word == "forall",
                }
            }
            token => Awaits::Operands(self.head(token)?, self.lexer.span.clone()),
        };
        let is_let = matches!(awaits, Awaits::Values);
        self.frames.push(Frame {
            awaits,
            base,
            start,
        });
        if is_let { self.next_binding() } else { Ok(()) }
    }

    /// Completes the innermost open term, and sets `start` to where it began.
    fn finish(&mut self, start: &mut usize) -> Result<Id, Error> {
        let frame = self.frames.pop().expect("a term is open");
        let last = self.operands.len().saturating_sub(1);
        let id = match frame.awaits {
            Awaits::Operands(head, span) => self.apply(head, span, frame.base)?,
            Awaits::Attributes => self.annotate(self.operands[last])?,
            Awaits::Values | Awaits::LetBody => {
                self.lexer.close()?;
                self.unbind(last - frame.base);
                self.operands[last]
            }
            Awaits::QuantifiedBody { is_universal } => {
                self.lexer.close()?;
                self.expect_sort(self.operands[last], &self.operand_spans[last], true)?;
                self.unbind(last - frame.base);
                self.quantifier_depth -= 1;
                let dual = |terms: &mut Terms, id| {
                    if is_universal {
                        terms.make(Op::Not, true, &[id])
                    } else {
                        id
                    }
                };
                self.operands[last] = dual(self.terms, self.operands[last]);
                let exists = self
                    .terms
                    .make(Op::Exists, true, &self.operands[frame.base..]);
                dual(self.terms, exists)
            }
        };
        self.operands.truncate(frame.base);
        self.operand_spans.truncate(frame.base);
        *start = frame.start;
        Ok(id)
    }
}
