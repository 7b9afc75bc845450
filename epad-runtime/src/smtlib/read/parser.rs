//! From tokens to terms, with a stack of its own in place of recursion.

use super::input::Span;
use super::lexer::{Lexer, Token};
use super::operators::{BuiltIn, ByZero, Operands};
use super::scope::Scope;
use crate::smtlib::spell;
use crate::smtlib::terms::{Function, Id, Op, Symbol, Terms};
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

    fn head(&mut self, token: Token<'a>) -> Result<Head, Error> {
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

    /// Reads up to the next value of a `let`, or binds all its names and goes on to its body.
    fn next_binding(&mut self) -> Result<(), Error> {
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
    fn sorted_names(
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

    fn bound_variable(&mut self, name: &str, is_bool: bool) -> Id {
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

    fn unbind(&mut self, count: usize) {
        for name in self.bound.drain(self.bound.len() - count..) {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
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

    fn annotate(&mut self, id: Id) -> Result<Id, Error> {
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

    /// Applies a function, whose name stands at `span`, to the operands from `base` on.
    fn apply(&mut self, head: Head, span: Span, base: usize) -> Result<Id, Error> {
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

    fn expect_sort(&self, id: Id, span: &Span, is_bool: bool) -> Result<(), Error> {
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
