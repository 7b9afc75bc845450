//! `if`. On constants it picks a block. On wires and variables the assembler may run both.

use super::{Context, Lowerer, Wanted};
use crate::language::program::Step;
use crate::language::syntax::{Block, Expr, Link};
use crate::language::tokens::Extent;
use epad_runtime::__private::language::{Cell, Form, Op};

impl<'a> Lowerer<'a> {
    /// An `if` that gives a value.
    pub(super) fn choice(
        &mut self,
        condition: &'a Expr,
        [then, otherwise]: [&'a Block; 2],
        extent: Extent,
    ) -> Cell {
        if self.context.wanted != Wanted::Constant && self.has_unknown(condition) {
            let mut values = Vec::new();
            let is_constant = self.guarded(condition, |lowerer, holds| {
                values.push(lowerer.block_value(if holds { then } else { otherwise }));
            });
            let chosen = self.apply(Op::Select, extent, values);
            self.program.sites[chosen as usize].is_constant &= is_constant;
            return chosen;
        }
        let condition = self.within(Wanted::Constant, |lowerer| lowerer.expression(condition));
        let chosen = self.site(extent, None, true);
        self.branch(condition, |lowerer, holds| {
            let value = lowerer.block_value(if holds { then } else { otherwise });
            lowerer.program.sites[chosen as usize].is_constant &= lowerer.is_constant(value);
            lowerer.emit(Step::Apply(Op::Copy, chosen, vec![value]));
        });
        chosen
    }

    /// An `if` that stands as a statement.
    pub(super) fn conditional(
        &mut self,
        condition: &'a Expr,
        then: &'a Block,
        otherwise: Option<&'a Block>,
    ) {
        let lower = |lowerer: &mut Self, holds: bool| {
            if let Some(block) = if holds { Some(then) } else { otherwise } {
                lowerer.block_effects(block);
            }
        };
        if self.form == Form::Gadget && self.has_unknown(condition) {
            self.guarded(condition, lower);
            self.apply(Op::EndIf, condition.extent, Vec::new());
        } else {
            let condition = self.within(Wanted::Constant, |lowerer| lowerer.expression(condition));
            self.branch(condition, lower);
        }
    }

    /// Lowers the right operand of `&&`, `||` or `=>` in a claim. What its indices and calls require
    /// counts only where `left` does not decide, so `i >= 4 || t[i] > 0` does not assume `i < 4`.
    pub(super) fn short_circuit(&mut self, left: Cell, link: &'a Link, whole: Extent) -> Cell {
        let (mut runs, mut right) = (self.apply(Op::Then, whole, vec![left]), left);
        if link.op == Op::Or {
            runs = self.apply(Op::Else, whole, Vec::new());
        }
        self.branch(runs, |lowerer, runs| {
            if runs {
                right = lowerer.operand(link.op, false, &link.operand);
            }
        });
        self.apply(Op::EndIf, whole, Vec::new());
        right
    }

    /// Lowers both branches of an `if` whose condition may not be constant, and tells whether it is.
    fn guarded(&mut self, condition: &'a Expr, mut lower: impl FnMut(&mut Self, bool)) -> bool {
        let context = Context {
            wanted: Wanted::Constraint,
            is_negated: true,
            is_condition: true,
            ..self.context
        };
        let test = self.in_context(context, |lowerer| lowerer.expression(condition));
        for (op, operands) in [(Op::Then, vec![test]), (Op::Else, Vec::new())] {
            let runs = self.apply(op, condition.extent, operands);
            self.branch(runs, |lowerer, runs| {
                if runs {
                    lower(lowerer, op == Op::Then);
                }
            });
        }
        self.is_constant(test)
    }
}
