//! Expressions, by precedence climbing.

use super::member::associated_constant;
use super::operator::operator;
use super::{Parsed, Parser, eat, skip};
use crate::language::syntax::{Block, Call, Expr, ExprKind, Link};
use crate::language::tokens::Extent;
use crate::precedence::{Precedence, precedence};
use epad_runtime::__private::language::Op;
use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::token::{Brace, Bracket, Paren};
use syn::{LitBool, Token};

impl Parser<'_> {
    pub(super) fn expression(&mut self, input: ParseStream) -> Parsed<Expr> {
        self.binary(input, Precedence::Range, false)
    }

    /// An expression that a `>` ends.
    pub(super) fn generic_argument(&mut self, input: ParseStream) -> Parsed<Expr> {
        self.binary(input, Precedence::Shift, true)
    }

    fn binary(&mut self, input: ParseStream, loosest: Precedence, in_angles: bool) -> Parsed<Expr> {
        self.nested(input, |parser| {
            let mut left = parser.unary(input)?;
            // Whether `left` was started by this loop, and is a comparison.
            let mut open = None;
            while !(in_angles && input.peek(Token![>])) {
                let (position, ahead) = (parser.position(input), input.fork());
                let Some(op) =
                    operator(&ahead, parser.form).filter(|&op| precedence(op).0 >= loosest)
                else {
                    break;
                };
                input.advance_to(&ahead);
                let operand = parser.binary(input, precedence(op).1, in_angles)?;
                let (extent, compares) = (left.extent.to(operand.extent), op.is_comparison());
                let link = Link {
                    op,
                    position,
                    operand,
                };
                match &mut left.kind {
                    ExprKind::Chain(_, links) | ExprKind::Comparison(_, links)
                        if open == Some(compares) =>
                    {
                        links.push(link);
                        left.extent = extent;
                    }
                    _ => {
                        let start = if compares {
                            ExprKind::Comparison
                        } else {
                            ExprKind::Chain
                        };
                        let kind = start(Box::new(left), vec![link]);
                        left = Expr { kind, extent };
                    }
                }
                open = Some(compares);
            }
            Ok(left)
        })
    }

    fn unary(&mut self, input: ParseStream) -> Parsed<Expr> {
        let first = self.position(input);
        let op = if eat::<Token![-]>(input) {
            Op::Neg
        } else if eat::<Token![!]>(input) {
            Op::Not
        } else {
            return self.postfix(input);
        };
        let operand = self.binary(input, Precedence::Unary, false)?;
        Ok(self.node(first, input, ExprKind::Apply(op, vec![operand])))
    }

    /// An expression from `first` to the last token that was read.
    pub(super) fn node(&self, first: usize, input: ParseStream, kind: ExprKind) -> Expr {
        let extent = self.since(first, input);
        Expr { kind, extent }
    }

    /// An operand with its indices, fields and methods.
    pub(super) fn postfix(&mut self, input: ParseStream) -> Parsed<Expr> {
        let mut operand = self.primary(input)?;
        let first = operand.extent.first;
        loop {
            let kind = if input.peek(Bracket) {
                let index = self.group(input, "[", Self::expression)?;
                ExprKind::Apply(Op::Index, vec![operand, index])
            } else if !input.peek(Token![..]) && eat::<Token![.]>(input) {
                self.member(input, operand)?
            } else if input.peek(Token![as]) && input.peek2(Ident::peek_any) {
                return Err(self.cast(input));
            } else {
                return Ok(operand);
            };
            self.descend(input)?;
            operand = self.node(first, input, kind);
        }
    }

    pub(super) fn primary(&mut self, input: ParseStream) -> Parsed<Expr> {
        let first = self.position(input);
        let kind = if input.cursor().literal().is_some() {
            ExprKind::Number(self.integer(input)?)
        } else if input.peek(Paren) {
            let mut items = self.parenthesized(input, Self::expression)?;
            match self.text_at(self.position(input) - 2) != "," && items.len() == 1 {
                true => items.remove(0).kind,
                false => ExprKind::Apply(Op::List, items),
            }
        } else if input.peek(Bracket) {
            self.group(input, "[", Self::array)?
        } else if input.peek(Brace) {
            ExprKind::Block(self.block(input)?)
        } else if eat::<Token![#]>(input) {
            self.rust_value(input)?
        } else if eat::<Token![if]>(input) {
            self.conditional(input)?
        } else if matches!(self.text_at(first), "true" | "false") {
            // These are the empty conjunction and the empty disjunction.
            let is_true = self.expect::<LitBool>(input)?.value;
            ExprKind::Apply(if is_true { Op::All } else { Op::Any }, Vec::new())
        } else if input.peek(Ident::peek_any) || input.peek(Token![::]) {
            self.name_or_call(input)?
        } else {
            return Err(self.expected(input, "an expression"));
        };
        Ok(self.node(first, input, kind))
    }

    fn array(&mut self, input: ParseStream) -> Parsed<ExprKind> {
        let mut items = self.separated(input, "]", Self::expression)?;
        if items.len() == 1 && eat::<Token![;]>(input) {
            items.push(self.expression(input)?);
            return Ok(ExprKind::Apply(Op::Repeat, items));
        }
        Ok(ExprKind::Apply(Op::List, items))
    }

    /// What follows a `#`.
    fn rust_value(&mut self, input: ParseStream) -> Parsed<ExprKind> {
        let first = self.position(input);
        if input.peek(Paren) || input.peek(Brace) {
            skip(input);
        } else if input.peek(Ident::peek_any) {
            self.path(input)?;
        } else {
            return Err(self.expected(input, "a Rust name or `(expression)` after `#`"));
        }
        Ok(ExprKind::Rust(self.since(first, input)))
    }

    /// What follows an `if`.
    fn conditional(&mut self, input: ParseStream) -> Parsed<ExprKind> {
        let (condition, then) = (self.expression(input)?, self.block(input)?);
        let otherwise = if !eat::<Token![else]>(input) {
            None
        } else if input.peek(Token![if]) {
            let tail = self.nested(input, |parser| parser.primary(input))?;
            Some(Block {
                statements: Vec::new(),
                end: Extent::of(tail.extent.last),
                tail: Some(Box::new(tail)),
            })
        } else {
            Some(self.block(input)?)
        };
        Ok(ExprKind::If(Box::new(condition), then, otherwise))
    }

    /// A path without generic arguments. Those are expressions here, which `syn::Path` refuses.
    fn path(&self, input: ParseStream) -> Parsed<Vec<String>> {
        eat::<Token![::]>(input);
        let mut segments = vec![self.name(input)?.text];
        while input.peek3(Ident::peek_any) && eat::<Token![::]>(input) {
            segments.push(self.name(input)?.text);
        }
        Ok(segments)
    }

    fn name_or_call(&mut self, input: ParseStream) -> Parsed<ExprKind> {
        let first = self.position(input);
        let (segments, path) = (self.path(input)?, self.since(first, input));
        let mut parameters = Vec::new();
        if eat::<Token![::]>(input) {
            self.expect::<Token![<]>(input)?;
            parameters = self.separated(input, ">", Self::generic_argument)?;
            self.expect::<Token![>]>(input)?;
        } else if !input.peek(Paren) {
            if path.first == path.last {
                return Ok(ExprKind::Name(self.name_at(first)));
            }
            return associated_constant(&segments)
                .map(ExprKind::Number)
                .ok_or_else(|| {
                    let text = self.tokens.text(path);
                    path.mistake(format!(
                        "a path must be called; write `#({text})` for a Rust value"
                    ))
                });
        }
        if self.text_at(self.position(input) + 2) == "in" {
            return self.fold(input, path);
        }
        let arguments = self.parenthesized(input, Self::expression)?;
        Ok(ExprKind::Call(Call {
            path,
            segments,
            parameters,
            arguments,
        }))
    }

    /// The `(i in a..b, term)` of `sum` and its like.
    fn fold(&mut self, input: ParseStream, path: Extent) -> Parsed<ExprKind> {
        let op = match self.tokens.text(path).as_str() {
            "sum" => Op::Sum,
            "all" => Op::All,
            "any" => Op::Any,
            "array" => Op::List,
            _ => return Err(path.mistake("only `sum`, `all`, `any` and `array` take a counter")),
        };
        self.group(input, "(", |parser, input| {
            let counter = parser.name(input)?;
            parser.expect::<Token![in]>(input)?;
            let over = Box::new(parser.expression(input)?);
            parser.expect::<Token![,]>(input)?;
            let item = Box::new(parser.expression(input)?);
            eat::<Token![,]>(input);
            Ok(ExprKind::Fold {
                op,
                counter,
                over,
                item,
            })
        })
    }
}
