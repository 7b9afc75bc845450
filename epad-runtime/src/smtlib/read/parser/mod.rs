//! From tokens to terms, with a stack of its own in place of recursion.

mod application;
mod binders;
mod cases;
mod declarations;
mod foreign;

use super::input::Span;
use super::lexer::{Lexer, Token};
use super::operators::{BuiltIn, ByZero};
use super::scope::Scope;
use crate::smtlib::sorts::Sort;
use crate::smtlib::spell;
use crate::smtlib::terms::{Id, Op, Symbol, Terms};
use crate::{Error, ErrorKind};
use cases::Cases;
use foreign::Foreign;
use rustc_hash::FxHashMap;

/// A term with its sort. The term itself knows only whether it is a `Bool`.
type Typed = (Id, Sort);

enum Head<'a> {
    /// With its name.
    BuiltIn(BuiltIn, &'a str),
    Function(Symbol),
    Divisible(Id),
    Foreign(Box<Foreign>),
}

/// A term that has been opened. Its finished parts are the operands from `base` on.
struct Frame<'a> {
    awaits: Awaits<'a>,
    base: usize,
    start: usize,
}

enum Awaits<'a> {
    /// With the sort that an `as` gave the function.
    Operands(Head<'a>, Option<Sort>, Span),
    Cases(Box<Cases<'a>>),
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
    locals: FxHashMap<&'a str, Vec<(Typed, usize)>>,
    bound: Vec<&'a str>,
    unbound: Vec<(&'a str, Span)>,
    has_parameters: bool,
    quantifier_depth: usize,
    frames: Vec<Frame<'a>>,
    operands: Vec<(Typed, Span)>,
    /// The operands of the term that is being made.
    gathered: Vec<Id>,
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
            gathered: Vec::new(),
        }
    }

    pub fn term_of_sort(&mut self, sort: Sort) -> Result<(Id, Span), Error> {
        let (term, span) = self.typed_term()?;
        Ok((self.coerce(term, span.clone(), sort)?, span))
    }

    pub fn term(&mut self) -> Result<(Id, Span), Error> {
        self.typed_term().map(|((id, _), span)| (id, span))
    }

    fn typed_term(&mut self) -> Result<(Typed, Span), Error> {
        loop {
            let token = self.lexer.next();
            let mut start = self.lexer.span.start;
            let mut finished = match (token, self.frames.last().map(|frame| &frame.awaits)) {
                (Token::Open, _) => self.open()?,
                (Token::Close, Some(Awaits::Operands(..))) => Some(self.finish(&mut start)?),
                _ => Some(self.leaf(token, None)?),
            };
            while let Some(term) = finished.take() {
                let span = start..self.lexer.span.end;
                let Some(frame) = self.frames.last() else {
                    return Ok((term, span));
                };
                self.operands.push((term, span));
                match frame.awaits {
                    Awaits::Operands(..) => {}
                    Awaits::Values => self.lexer.close().and_then(|()| self.next_binding())?,
                    Awaits::Cases(_) => {
                        if !self.next_case()? {
                            finished = Some(self.finish(&mut start)?);
                        }
                    }
                    _ => finished = Some(self.finish(&mut start)?),
                }
            }
        }
    }

    /// A constant, with the sort that an `as` gave it.
    fn leaf(&mut self, token: Token<'a>, qualifier: Option<Sort>) -> Result<Typed, Error> {
        let (span, base) = (self.lexer.span.clone(), self.operands.len());
        let term = match token {
            Token::Numeral(digits) => self.number(digits)?,
            Token::Word(name) | Token::Quoted(name) => {
                match (self.local(name), self.scope.find(name)) {
                    (Some(term), _) => term,
                    (_, Some(symbol)) => {
                        self.apply(Head::Function(symbol), None, span.clone(), base)?
                    }
                    _ if name == "true" || name == "false" => (
                        self.terms.make(Op::Truth(name == "true"), true, &[]),
                        Sort::BOOL,
                    ),
                    _ if token == Token::Word(name) && spell::is_number(name) => {
                        self.number(name)?
                    }
                    _ if BuiltIn::named(name).is_some() && !self.scope.has(name) => {
                        return Err(self.lexer.unexpected(token, "a term"));
                    }
                    _ => {
                        let foreign = self.foreign(name).ok_or_else(|| self.undeclared())?;
                        self.apply_foreign(&foreign, qualifier, &span, base)?
                    }
                }
            }
            Token::Literal | Token::Text(_) => self.literal(token)?,
            _ => return Err(self.lexer.unexpected(token, "a term")),
        };
        self.qualified(term, qualifier, span)
    }

    fn number(&mut self, digits: &str) -> Result<Typed, Error> {
        Ok((self.terms.number(self.lexer.value(digits)?), Sort::INT))
    }

    /// Reads the rest of `(as name sort)`. `read` gets the first token of the name, and the sort.
    fn with_qualifier<T>(
        &mut self,
        read: impl FnOnce(&mut Self, Token<'a>, Sort) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let name = self.lexer.clone();
        self.lexer.skip();
        let sort = self.sort()?;
        self.lexer.close()?;
        let end = std::mem::replace(&mut self.lexer, name);
        let token = self.lexer.next();
        let result = read(self, token, sort)?;
        self.lexer = end;
        Ok(result)
    }

    fn undeclared(&self) -> Error {
        let message = format!("{} is not declared", self.lexer.shown());
        self.lexer.error(ErrorKind::Name, message)
    }

    /// Reads what follows a `(`, up to the first term inside. A constant is read whole, and given.
    fn open(&mut self) -> Result<Option<Typed>, Error> {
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
            Token::Word("match") if !self.scope.has("match") => Awaits::Cases(Box::default()),
            Token::Word("as") if !self.scope.has("as") => {
                return self.with_qualifier(|parser, token, sort| {
                    parser.leaf(token, Some(sort)).map(Some)
                });
            }
            Token::Word("_") if !self.scope.has("_") => {
                let head = self.indexed()?;
                return self
                    .apply(head, None, start..self.lexer.span.end, base)
                    .map(Some);
            }
            Token::Open if self.lexer.accept(Token::Word("as")) => {
                self.with_qualifier(|parser, token, sort| {
                    let head = parser.head(token)?;
                    Ok(Awaits::Operands(
                        head,
                        Some(sort),
                        parser.lexer.span.clone(),
                    ))
                })?
            }
            token => Awaits::Operands(self.head(token)?, None, self.lexer.span.clone()),
        };
        let is_let = matches!(awaits, Awaits::Values);
        self.frames.push(Frame {
            awaits,
            base,
            start,
        });
        if is_let {
            self.next_binding()?;
        }
        Ok(None)
    }

    /// Completes the innermost open term, and sets `start` to where it began.
    fn finish(&mut self, start: &mut usize) -> Result<Typed, Error> {
        let frame = self.frames.pop().expect("a term is open");
        let last = self.operands.len().saturating_sub(1);
        let term = match frame.awaits {
            Awaits::Operands(head, qualifier, span) => {
                self.apply(head, qualifier, span, frame.base)?
            }
            Awaits::Cases(_) => self.finish_match(frame.base)?,
            Awaits::Attributes => self.annotate(self.operands[last].0)?,
            Awaits::Values | Awaits::LetBody => {
                self.lexer.close()?;
                self.unbind(last - frame.base);
                self.operands[last].0
            }
            Awaits::QuantifiedBody { is_universal } => {
                self.lexer.close()?;
                let body = self.operand(last, Sort::BOOL)?;
                self.unbind(last - frame.base);
                self.quantifier_depth -= 1;
                let dual = |terms: &mut Terms, id| {
                    if is_universal {
                        terms.make(Op::Not, true, &[id])
                    } else {
                        id
                    }
                };
                let variables = self.operands[frame.base..last]
                    .iter()
                    .map(|((id, _), _)| *id);
                let operands: Vec<Id> = variables.chain([dual(self.terms, body)]).collect();
                let exists = self.terms.make(Op::Exists, true, &operands);
                (dual(self.terms, exists), Sort::BOOL)
            }
        };
        self.operands.truncate(frame.base);
        *start = frame.start;
        Ok(term)
    }
}
