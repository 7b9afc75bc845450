//! Expressions, by precedence climbing.

use super::{Parsed, Parser};
use crate::syntax::{Block, Call, Expr, ExprKind, Link};
use crate::tokens::{Extent, Kind};
use epad_runtime::gadget::expansion::{Form, Op};
use epad_runtime::suggest::suggestion;
use epad_runtime::{Int, limits};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Range,
    Iff,
    Implies,
    Or,
    And,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Unary,
}

/// Each operator with its level and that of its right operand. None is the start of a later one.
const OPERATORS: [(&str, Op, Level, Level); 23] = [
    ("..=", Op::RangeInclusive, Level::Range, Level::Iff),
    ("..", Op::Range, Level::Range, Level::Iff),
    ("<=>", Op::Iff, Level::Iff, Level::Implies),
    ("=>", Op::Implies, Level::Implies, Level::Implies),
    ("||", Op::Or, Level::Or, Level::And),
    ("&&", Op::And, Level::And, Level::Comparison),
    ("<<", Op::Shl, Level::Shift, Level::Sum),
    (">>", Op::Shr, Level::Shift, Level::Sum),
    ("==", Op::Eq, Level::Comparison, Level::BitOr),
    ("!=", Op::Ne, Level::Comparison, Level::BitOr),
    ("<=", Op::Le, Level::Comparison, Level::BitOr),
    (">=", Op::Ge, Level::Comparison, Level::BitOr),
    ("<", Op::Lt, Level::Comparison, Level::BitOr),
    (">", Op::Gt, Level::Comparison, Level::BitOr),
    ("|", Op::BitOr, Level::BitOr, Level::BitXor),
    ("^", Op::BitXor, Level::BitXor, Level::BitAnd),
    ("&", Op::BitAnd, Level::BitAnd, Level::Shift),
    ("+", Op::Add, Level::Sum, Level::Product),
    ("-", Op::Sub, Level::Sum, Level::Product),
    ("**", Op::Pow, Level::Unary, Level::Unary),
    ("*", Op::Mul, Level::Product, Level::Unary),
    ("/", Op::Div, Level::Product, Level::Unary),
    ("%", Op::Rem, Level::Product, Level::Unary),
];

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.binary(Level::Range, false)
    }

    /// An expression that a `>` ends.
    pub(super) fn generic_argument(&mut self) -> Parsed<Expr> {
        self.binary(Level::Shift, true)
    }

    fn operator(&self) -> Option<(&'static str, Op, Level, Level)> {
        let first = self
            .peek(0)
            .filter(|token| matches!(token.kind, Kind::Mark { .. }))?;
        let found = OPERATORS
            .iter()
            .find(|(text, ..)| text.starts_with(&first.text) && self.sees(text))?;
        Some(match found {
            (_, Op::BitOr, ..) if self.form == Form::Gadget => {
                ("|", Op::Divides, Level::Comparison, Level::BitOr)
            }
            _ => *found,
        })
    }

    fn binary(&mut self, loosest: Level, in_angles: bool) -> Parsed<Expr> {
        self.nested(|parser| {
            let first = parser.position;
            let mut left = parser.unary()?;
            // Whether `left` was started by this loop, and is a comparison.
            let mut open = None;
            while let Some((text, op, level, tighter)) = parser.operator() {
                if level < loosest || (in_angles && text.starts_with('>')) {
                    break;
                }
                let position = parser.position;
                parser.eat(text);
                let link = Link {
                    op,
                    position,
                    operand: parser.binary(tighter, in_angles)?,
                };
                let compares = level == Level::Comparison;
                match &mut left.kind {
                    ExprKind::Chain(_, links) | ExprKind::Comparison(_, links)
                        if open == Some(compares) =>
                    {
                        links.push(link)
                    }
                    _ => {
                        let start = if compares {
                            ExprKind::Comparison
                        } else {
                            ExprKind::Chain
                        };
                        left = Expr {
                            extent: left.extent,
                            kind: start(Box::new(left), vec![link]),
                        };
                    }
                }
                (left.extent, open) = (parser.since(first), Some(compares));
            }
            Ok(left)
        })
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let first = self.position;
        let op = if self.eat("-") {
            Op::Neg
        } else if self.eat("!") {
            Op::Not
        } else {
            return self.postfix();
        };
        let operand = self.binary(Level::Unary, false)?;
        Ok(self.node(first, ExprKind::Apply(op, vec![operand])))
    }

    fn node(&self, first: usize, kind: ExprKind) -> Expr {
        Expr {
            kind,
            extent: self.since(first),
        }
    }

    /// An operand with its indices, fields and methods.
    pub(super) fn postfix(&mut self) -> Parsed<Expr> {
        let first = self.position;
        let mut operand = self.primary()?;
        loop {
            let kind = if self.sees("[") {
                ExprKind::Apply(Op::Index, vec![operand, self.group("[", Self::expression)?])
            } else if !self.sees("..") && self.eat(".") {
                self.member(operand)?
            } else {
                return Ok(operand);
            };
            self.descend()?;
            operand = self.node(first, kind);
        }
    }

    fn member(&mut self, receiver: Expr) -> Parsed<ExprKind> {
        if !self.is_word(0) {
            return Ok(ExprKind::Apply(Op::Index, vec![receiver, self.number()?]));
        }
        let name = self.name()?;
        let Some((op, arity)) = Op::function(&name.text) else {
            let hint = suggestion(&name.text, Op::function_names());
            return Err(name
                .extent
                .mistake(format!("there is no method `{}`{hint}", name.text)));
        };
        let mut operands = vec![receiver];
        operands.extend(self.parenthesized(Self::expression)?);
        if !arity.contains(&operands.len()) {
            let message = format!(
                "wrong number of arguments: the method `{}` takes {}",
                name.text,
                arity.start() - 1
            );
            return Err(self.since(name.extent.first).mistake(message));
        }
        Ok(ExprKind::Apply(op, operands))
    }

    pub(super) fn primary(&mut self) -> Parsed<Expr> {
        let first = self.position;
        let Some(token) = self.peek(0) else {
            return Err(self.expected("an expression"));
        };
        let kind = match token.text.as_str() {
            _ if token.kind == Kind::Literal => return self.number(),
            "(" => {
                let mut items = self.parenthesized(Self::expression)?;
                match self.tokens.0[self.position - 2].text != "," && items.len() == 1 {
                    true => items.remove(0).kind,
                    false => ExprKind::Apply(Op::List, items),
                }
            }
            "[" => self.group("[", Self::array)?,
            "{" => ExprKind::Block(self.block()?),
            "#" => self.rust_value()?,
            "if" => self.conditional()?,
            "true" | "false" => {
                self.skip();
                ExprKind::Apply(
                    if token.text == "true" {
                        Op::All
                    } else {
                        Op::Any
                    },
                    Vec::new(),
                )
            }
            _ if token.kind == Kind::Word || self.sees("::") => self.name_or_call()?,
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.node(first, kind))
    }

    fn array(&mut self) -> Parsed<ExprKind> {
        let mut items = self.separated("]", Self::expression)?;
        if items.len() == 1 && self.eat(";") {
            items.push(self.expression()?);
            return Ok(ExprKind::Apply(Op::Repeat, items));
        }
        Ok(ExprKind::Apply(Op::List, items))
    }

    pub(super) fn number(&mut self) -> Parsed<Expr> {
        let extent = Extent::of(self.position);
        let value = self
            .peek(0)
            .and_then(|token| integer(&token.text))
            .ok_or_else(|| self.expected("an integer"))?;
        self.skip();
        let too_long = || {
            extent.mistake(format!(
                "a constant may have {} bits, and this one has more",
                limits::MACRO_CONSTANT_BITS
            ))
        };
        Ok(Expr {
            kind: ExprKind::Number(value.ok_or_else(too_long)?),
            extent,
        })
    }

    fn rust_value(&mut self) -> Parsed<ExprKind> {
        self.skip();
        let first = self.position;
        if self.sees("(") || self.sees("{") {
            self.skip();
        } else if self.is_word(0) {
            self.path()?;
        } else {
            return Err(self.expected("a Rust name or `(expression)` after `#`"));
        }
        Ok(ExprKind::Rust(self.since(first)))
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        self.skip();
        let (condition, then) = (self.expression()?, self.block()?);
        let otherwise = if !self.eat("else") {
            None
        } else if self.sees("if") {
            let tail = self.nested(Self::primary)?;
            Some(Block {
                statements: Vec::new(),
                end: Extent::of(tail.extent.last),
                tail: Some(Box::new(tail)),
            })
        } else {
            Some(self.block()?)
        };
        Ok(ExprKind::If(Box::new(condition), then, otherwise))
    }

    fn path(&mut self) -> Parsed<Vec<String>> {
        self.eat("::");
        let mut segments = vec![self.name()?.text];
        while self.is_word(2) && self.eat("::") {
            segments.push(self.name()?.text);
        }
        Ok(segments)
    }

    fn name_or_call(&mut self) -> Parsed<ExprKind> {
        let first = self.position;
        let segments = self.path()?;
        let path = self.since(first);
        let mut parameters = Vec::new();
        if self.eat("::") {
            self.expect("<")?;
            parameters = self.separated(">", Self::generic_argument)?;
            self.expect(">")?;
        } else if !self.sees("(") {
            if path.first == path.last {
                return Ok(ExprKind::Name(self.name_at(first)));
            }
            let text = self.tokens.text(path);
            return Err(path.mistake(format!(
                "a path must be called; write `#({text})` for a Rust value"
            )));
        }
        if self.peek(2).is_some_and(|token| token.text == "in") {
            return self.fold(path);
        }
        let arguments = self.parenthesized(Self::expression)?;
        Ok(ExprKind::Call(Call {
            path,
            segments,
            parameters,
            arguments,
        }))
    }

    fn fold(&mut self, path: Extent) -> Parsed<ExprKind> {
        let Some((op @ (Op::Sum | Op::All | Op::Any), _)) = Op::function(&self.tokens.text(path))
        else {
            return Err(path.mistake("only `sum`, `all` and `any` take a counter"));
        };
        self.group("(", |parser| {
            let counter = parser.name()?;
            parser.expect("in")?;
            let over = Box::new(parser.expression()?);
            parser.expect(",")?;
            let item = Box::new(parser.expression()?);
            parser.eat(",");
            Ok(ExprKind::Fold {
                op,
                counter,
                over,
                item,
            })
        })
    }
}

/// The value of an integer literal of any length, or `Some(None)` if it is past the limit.
fn integer(literal: &str) -> Option<Option<Int>> {
    let (radix, rest) = match literal.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10u32, literal),
    };
    let (digits, suffix) = rest.split_at(rest.find(['u', 'i']).unwrap_or(rest.len()));
    let digits = digits.replace('_', "");
    let is_type = matches!(
        suffix.get(1..),
        None | Some("8" | "16" | "32" | "64" | "128" | "size")
    );
    if digits.is_empty() || !is_type || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return None;
    }
    if digits.len() as u64 * u64::from(radix.ilog2()) > limits::MACRO_CONSTANT_BITS {
        return Some(None);
    }
    Some(if radix == 10 {
        digits.parse().ok()
    } else {
        Some(in_binary_radix(&digits, radix))
    })
}

/// Splits in halves, so that a long literal takes no quadratic time.
fn in_binary_radix(digits: &str, radix: u32) -> Int {
    if let Ok(small) = u64::from_str_radix(digits, radix) {
        return small.into();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    (in_binary_radix(high, radix) << (low.len() * radix.ilog2() as usize))
        + in_binary_radix(low, radix)
}
