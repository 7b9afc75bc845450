//! Expressions.

use super::scope::Scope;
use super::{Context, Lowerer, Wanted};
use crate::language::syntax::{Expr, ExprKind, Link};
use crate::language::tokens::Extent;
use epad_runtime::__private::language::{Cell, Form, Op};
use epad_runtime::limits::MACRO_NESTING;

impl<'a> Lowerer<'a> {
    /// Lowers something in a new role. Inside a constant, all stays constant.
    pub(super) fn within<T>(&mut self, wanted: Wanted, lower: impl FnOnce(&mut Self) -> T) -> T {
        let is_negated = self.context.is_negated && wanted != Wanted::Anything;
        self.in_context(
            Context {
                wanted,
                is_negated,
                ..self.context
            },
            lower,
        )
    }

    pub(super) fn in_context<T>(
        &mut self,
        mut context: Context,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if self.context.wanted == Wanted::Constant {
            context.wanted = Wanted::Constant;
        }
        let outer = std::mem::replace(&mut self.context, context);
        let result = lower(self);
        self.context = outer;
        result
    }

    pub(super) fn constant(&mut self, expression: &'a Expr) -> Cell {
        let value = self.within(Wanted::Constant, |lowerer| lowerer.expression(expression));
        if matches!(expression.kind, ExprKind::Number(_)) {
            return value;
        }
        let cell = self.apply(Op::Constant, expression.extent, vec![value]);
        self.program.sites[cell as usize].is_constant = true;
        cell
    }

    /// Lowers an operand of `op`. If `flips`, the operator negates it.
    pub(super) fn operand(&mut self, op: Op, flips: bool, operand: &'a Expr) -> Cell {
        let wanted = match op {
            Op::Not if self.form == Form::Circuit => Wanted::Value,
            _ if op.is_logical() || op == Op::LogicalNot => Wanted::Constraint,
            Op::Eq | Op::Ne | Op::List | Op::Repeat => Wanted::Anything,
            _ => Wanted::Value,
        };
        let is_negated =
            self.context.is_negated || flips || matches!(op, Op::Not | Op::Iff | Op::Eq | Op::Ne);
        self.in_context(
            Context {
                wanted,
                is_negated,
                ..self.context
            },
            |lowerer| lowerer.expression(operand),
        )
    }

    pub(super) fn expression(&mut self, expression: &'a Expr) -> Cell {
        // The parser bounds the depth of one expression, but not that of constants that need others.
        if self.depth > MACRO_NESTING + 1 {
            return self.invalid(expression.extent.mistake(format!("this is nested more than {MACRO_NESTING} levels deep; define constants before they are used")));
        }
        self.depth += 1;
        let cell = self.node(expression);
        self.depth -= 1;
        cell
    }

    fn node(&mut self, Expr { kind, extent }: &'a Expr) -> Cell {
        match kind {
            ExprKind::Number(value) => self.literal(*extent, value.clone()),
            ExprKind::Name(name) => match self.resolve(name) {
                cell if self.is_constant(cell) => self.apply(Op::Copy, *extent, vec![cell]),
                cell => cell,
            },
            ExprKind::Rust(rust) => {
                let cell = self.site(*extent, None, true);
                let values = &mut self.program.rust_values;
                values.insert(
                    values.partition_point(|value| value.1 <= *rust),
                    (cell, *rust),
                );
                // As for a parameter, this is what tells the assembler that a value is missing.
                self.apply(Op::Copy, *extent, vec![cell])
            }
            ExprKind::Apply(Op::Not, operands)
                if self.form == Form::Circuit && self.context.wanted == Wanted::Constraint =>
            {
                self.function(Op::LogicalNot, *extent, operands)
            }
            ExprKind::Apply(op, operands) => self.function(*op, *extent, operands),
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Comparison(first, links) => self.comparison(first, links).0,
            ExprKind::Call(call) => self.call(call, *extent),
            ExprKind::Fold {
                op,
                counter,
                over,
                item,
            } => {
                let list = self.apply(Op::List, *extent, Vec::new());
                self.repeat(counter, over, |lowerer| {
                    let item = lowerer.operand(*op, false, item);
                    lowerer.program.sites[list as usize].is_constant = lowerer.is_constant(item);
                    lowerer.apply(Op::Push, *extent, vec![list, item]);
                });
                match op {
                    Op::List => list,
                    _ => self.apply(*op, *extent, vec![list]),
                }
            }
            ExprKind::If(condition, then, Some(otherwise)) => {
                self.choice(condition, [then, otherwise], *extent)
            }
            ExprKind::If(_, then, None) => self.invalid(
                extent
                    .to(then.end)
                    .mistake("an `if` that gives a value needs an `else`"),
            ),
            ExprKind::Block(block) => {
                self.scopes.push(Scope::default());
                let value = self.block_value(block);
                self.merge_scope();
                value
            }
        }
    }

    pub(super) fn function(&mut self, op: Op, extent: Extent, operands: &'a [Expr]) -> Cell {
        let cells: Vec<Cell> = operands
            .iter()
            .map(|operand| self.operand(op, false, operand))
            .collect();
        match op {
            Op::Min | Op::Max | Op::Gcd => cells[1..].iter().fold(cells[0], |left, &right| {
                self.apply(op, extent, vec![left, right])
            }),
            _ => self.apply(op, extent, cells),
        }
    }

    /// An operator is placed at its own token, so that the gates of a chain can be told apart.
    fn link(&mut self, op: Op, start: Extent, link: &Link, operands: Vec<Cell>) -> Cell {
        let cell = self.apply(op, start.to(link.operand.extent), operands);
        self.program.sites[cell as usize].anchor = link.position;
        cell
    }

    fn chain(&mut self, first: &'a Expr, links: &'a [Link]) -> Cell {
        // Everything before this link ends up negated.
        let flipped = links
            .iter()
            .rposition(|link| matches!(link.op, Op::Implies | Op::Iff));
        let mut left = self.operand(links[0].op, flipped.is_some(), first);
        for (position, link) in links.iter().enumerate() {
            let (op, flips) = (link.op, flipped.is_some_and(|flipped| position < flipped));
            let mut right = left;
            let is_lazy = matches!(op, Op::And | Op::Or | Op::Implies);
            if is_lazy && self.is_constant(left) {
                // As in Rust, `i == 0 || y[i - 1] < y[i]` does not look further than it must.
                self.branch(left, |lowerer, holds| {
                    if holds != (op == Op::Or) {
                        right = lowerer.operand(op, flips, &link.operand);
                    }
                });
            } else if is_lazy && self.context.claim.is_some() {
                right = self.short_circuit(left, link, first.extent.to(link.operand.extent));
            } else {
                right = self.operand(op, flips, &link.operand);
            }
            if matches!(op, Op::Div | Op::Rem) && self.context.wanted == Wanted::Constant {
                right = self.apply(Op::Divisor, link.operand.extent, vec![right]);
            }
            left = self.link(op, first.extent, link, vec![left, right]);
        }
        left
    }

    /// Whether all comparisons hold, and the values that they compare.
    pub(super) fn comparison(&mut self, first: &'a Expr, links: &'a [Link]) -> (Cell, Vec<Cell>) {
        let mut sides = vec![self.operand(links[0].op, false, first)];
        let (mut start, mut truths) = (first.extent, Vec::new());
        for link in links {
            sides.push(self.operand(link.op, false, &link.operand));
            truths.push(self.link(link.op, start, link, sides[sides.len() - 2..].to_vec()));
            start = link.operand.extent;
        }
        match truths[..] {
            [only] => (only, sides),
            _ => (self.apply(Op::All, first.extent.to(start), truths), sides),
        }
    }
}
