//! Statements, blocks and types.

use super::scope::{Binding, Scope, targets};
use super::{Lowerer, Wanted};
use crate::language::program::Step;
use crate::language::syntax::{Block, Expr, ExprKind, Name, Statement, Type, TypeKind};
use epad_runtime::__private::language::{Cell, Form, Op};
use epad_runtime::formula::Sort;

/// Whether a `let` of this type excludes some integers.
fn constrains(ascribed: &Type) -> bool {
    match &ascribed.kind {
        TypeKind::Sort(sort) => matches!(sort, Sort::Nat | Sort::Pos),
        TypeKind::Array(element, _) => constrains(element),
        TypeKind::Tuple(parts) => parts.iter().any(constrains),
        TypeKind::Bit | TypeKind::Word(_) => false,
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn statements(&mut self, statements: &'a [Statement]) {
        // Variables keep the order in which they are written.
        for statement in statements {
            if let Statement::Exists(names, _) = statement {
                names.iter().for_each(|name| _ = self.resolve(name));
            }
        }
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Const(name, _) if name.text != "_" => _ = self.resolve(name),
            Statement::Const(_, value) => _ = self.constant(value),
            Statement::Exists(..) => {}
            Statement::Let {
                target,
                value: None,
                ..
            } => _ = self.target(target),
            Statement::Let {
                target,
                ascribed,
                value: Some(value),
            } => {
                let mut is_valid = true;
                targets(target, &mut |name, _| is_valid &= self.check_target(name));
                let value = self.within(Wanted::Anything, |lowerer| lowerer.expression(value));
                if is_valid {
                    let defined = self.target(target);
                    if let Some(ascribed) = ascribed {
                        let ascribed = self.type_(ascribed);
                        self.apply(Op::Ascribe, target.extent, vec![defined, ascribed]);
                    }
                    self.apply(Op::Define, target.extent, vec![defined, value]);
                }
            }
            Statement::For(counter, over, body) => {
                self.repeat(counter, over, |lowerer| lowerer.block_effects(body))
            }
            Statement::Expr(expression) => self.effect(expression),
            Statement::Invalid(extent, _) => _ = self.apply(Op::Invalid, *extent, Vec::new()),
        }
    }

    fn target(&mut self, target: &'a Expr) -> Cell {
        match &target.kind {
            ExprKind::Name(name) if name.text == "_" => self.named(Op::Declare, name, Vec::new()),
            ExprKind::Apply(Op::List, items) => {
                let items = items.iter().map(|item| self.target(item)).collect();
                self.apply(Op::List, target.extent, items)
            }
            _ => self.expression(target),
        }
    }

    /// Lowers `body` as the inside of a loop.
    pub(super) fn repeat(
        &mut self,
        counter: &'a Name,
        over: &'a Expr,
        body: impl FnOnce(&mut Self),
    ) {
        let items = self.within(Wanted::Value, |lowerer| lowerer.expression(over));
        let iterator = self.apply(Op::Loop, over.extent, vec![items]);
        let cell = self.name_cell(counter, self.is_constant(items));
        self.scopes.push(Scope::default());
        self.bind(counter, Binding::Ready(cell));
        body(self);
        let body = self.close_scope();
        self.emit(Step::For {
            iterator,
            counter: cell,
            body,
        });
    }

    /// Lowers two alternatives, each in a scope of its own.
    pub(super) fn branch(&mut self, condition: Cell, mut lower: impl FnMut(&mut Self, bool)) {
        let [then, otherwise] = [true, false].map(|holds| {
            self.scopes.push(Scope::default());
            lower(self, holds);
            self.close_scope()
        });
        self.emit(Step::If {
            condition,
            then,
            otherwise,
        });
    }

    /// An expression that stands as a statement.
    pub(super) fn effect(&mut self, expression: &'a Expr) {
        match &expression.kind {
            ExprKind::If(condition, then, otherwise) => self.conditional(condition, then, otherwise.as_ref()),
            ExprKind::Block(block) => {
                self.scopes.push(Scope::default());
                self.block_effects(block);
                self.merge_scope();
            }
            _ if self.form == Form::Gadget => {
                let constraint = self.within(Wanted::Constraint, |lowerer| lowerer.expression(expression));
                self.quoted(Op::Require, expression.extent, vec![constraint]);
            }
            _ => _ = self.invalid(expression.extent.mistake("this value is not used; the output is the last expression of the body, without `;`")),
        }
    }

    pub(super) fn block_effects(&mut self, block: &'a Block) {
        self.depth += 1;
        self.announce(&block.statements);
        self.statements(&block.statements);
        block.tail.iter().for_each(|tail| self.effect(tail));
        self.depth -= 1;
    }

    /// The value of a block, in the innermost scope.
    pub(super) fn block_value(&mut self, block: &'a Block) -> Cell {
        // A constraint or a variable in here would escape a negation that surrounds the block.
        let escapes = block.statements.iter().any(|statement| {
            !matches!(
                statement,
                Statement::Let { .. } | Statement::Const(..) | Statement::Invalid(..)
            )
        });
        if self.form == Form::Gadget && escapes {
            return self.invalid(block.end.mistake("a block that gives a value may hold only `let` and `const`; join constraints with `&&`"));
        }
        for statement in &block.statements {
            if let Statement::Let {
                ascribed: Some(ascribed),
                ..
            } = statement
                && constrains(ascribed)
            {
                self.mistakes.push(ascribed.extent.mistake("this sort is a constraint, which a block that gives a value cannot hold; join a comparison with `&&`"));
            }
        }
        self.announce(&block.statements);
        self.statements(&block.statements);
        match &block.tail {
            Some(tail) => self.expression(tail),
            None => self.missing_value(
                block,
                "this block gives no value: it must end in an expression without `;`",
            ),
        }
    }

    pub(super) fn missing_value(&mut self, block: &Block, message: &str) -> Cell {
        let is_reported = match block.statements.last() {
            Some(Statement::Expr(last)) => {
                !matches!(last.kind, ExprKind::If(..) | ExprKind::Block(_))
            }
            last => matches!(last, Some(Statement::Invalid(..))),
        };
        if is_reported {
            self.apply(Op::Invalid, block.end, Vec::new())
        } else {
            self.invalid(block.end.mistake(message))
        }
    }

    pub(super) fn type_(&mut self, ascribed: &'a Type) -> Cell {
        let (op, operands) = match &ascribed.kind {
            // To the claims of a circuit, a word is a number.
            TypeKind::Bit | TypeKind::Word(_) if self.form == Form::Gadget => (Op::Nat, Vec::new()),
            TypeKind::Bit => (Op::Word, vec![self.literal(ascribed.extent, 1.into())]),
            TypeKind::Word(bits) => (
                Op::Word,
                bits.iter().map(|bits| self.constant(bits)).collect(),
            ),
            TypeKind::Sort(Sort::Nat) => (Op::Nat, Vec::new()),
            TypeKind::Sort(Sort::Pos) => (Op::Pos, Vec::new()),
            TypeKind::Sort(Sort::Bool) => (Op::Bool, Vec::new()),
            TypeKind::Sort(_) => (Op::Int, Vec::new()),
            TypeKind::Array(element, length) => {
                (Op::Array, vec![self.type_(element), self.constant(length)])
            }
            TypeKind::Tuple(parts) => (
                Op::Tuple,
                parts.iter().map(|part| self.type_(part)).collect(),
            ),
        };
        self.apply(op, ascribed.extent, operands)
    }
}
