//! Calls: of built-in functions, of definitions in this macro call, and of all others.

use super::scope::BODY;
use super::{Lowerer, Wanted};
use crate::program::{self, Callee, Step};
use crate::syntax::{Call, Expr};
use crate::tokens::Extent;
use epad_runtime::gadget::expansion::{Cell, Form, Op};
use epad_runtime::gadget::stock;

impl<'a> Lowerer<'a> {
    pub(super) fn call(&mut self, call: &'a Call, extent: Extent) -> Cell {
        let callee = self.callee(call);
        let name = &call.segments[call.segments.len() - 1];
        let is_bare = call.path.first == call.path.last && !self.locals.contains_key(name.as_str());
        if is_bare && let Some(op) = self.built_in(name, call) {
            return self.function(op, extent, &call.arguments);
        }
        if is_bare && self.context.wanted == Wanted::Constant {
            return self.invalid(call.path.mistake(format!(
                "`{name}` is no function of constants; write `#({name}(...))` for a Rust function"
            )));
        }
        let parameters = call
            .parameters
            .iter()
            .map(|parameter| self.constant(parameter))
            .collect();
        let arguments: Vec<Cell> = call
            .arguments
            .iter()
            .map(|argument| self.within(Wanted::Anything, |lowerer| lowerer.expression(argument)))
            .collect();
        let form = match self.context.wanted {
            _ if self.form == Form::Circuit => Some(Form::Circuit),
            Wanted::Anything => None,
            Wanted::Constraint => Some(Form::Gadget),
            Wanted::Value | Wanted::Constant => Some(Form::Circuit),
        };
        let cell = self.site(extent, None, false);
        self.emit(Step::Call(self.program.calls.len()));
        self.program.calls.push(program::Call {
            cell,
            path: call.path,
            callee,
            parameters,
            argument_bits: arguments
                .iter()
                .map(|argument| self.bits.get(argument).copied())
                .collect(),
            arguments,
            form,
            is_negated: self.context.is_negated,
            is_conditional: self.scopes.len() > BODY + 1,
        });
        cell
    }

    /// A bare name is a built-in function where that makes sense, and else a definition.
    fn built_in(&self, name: &str, call: &Call) -> Option<Op> {
        let (op, arity) = Op::function(name)?;
        let makes_sense = match op {
            Op::Pow | Op::Len | Op::Rev | Op::StepBy => self.context.wanted == Wanted::Constant,
            Op::RotateLeft | Op::RotateRight => self.form == Form::Circuit,
            Op::Sum | Op::All | Op::Any if self.form == Form::Circuit => true,
            _ if self.form == Form::Circuit => call
                .arguments
                .iter()
                .all(|argument| !self.has_wire(argument)),
            _ => op.is_logical() || self.context.wanted != Wanted::Constraint,
        };
        (makes_sense && call.parameters.is_empty() && arity.contains(&call.arguments.len()))
            .then_some(op)
    }

    /// Whether it names a wire, so that `max(a, b)` is left to a circuit of that name.
    fn has_wire(&self, argument: &Expr) -> bool {
        let words = &self.tokens.0[argument.extent.first..=argument.extent.last];
        let is_measured = |position: usize| {
            words
                .get(position + 2)
                .is_some_and(|word| word.text == "len")
        };
        words.iter().enumerate().any(|(position, word)| {
            self.is_wire(word.text.trim_start_matches("r#")) && !is_measured(position)
        })
    }

    fn callee(&self, call: &Call) -> Callee {
        let segments: Vec<&str> = call.segments.iter().map(String::as_str).collect();
        let name = segments[segments.len() - 1];
        if let Some(local) = self
            .locals
            .get(name)
            .filter(|_| call.path.first == call.path.last)
        {
            return local.map_or(Callee::Foreign, Callee::Local);
        }
        let position = stock::ALL.iter().position(|(signature, _)| {
            signature.stock == name
                && signature.parameters == call.parameters.len()
                && signature.inputs.len() == call.arguments.len()
        });
        match position {
            Some(position) if segments.starts_with(&["epad", "gadgets"]) => Callee::Stock {
                position,
                is_certain: true,
            },
            Some(position) if self.context.wanted == Wanted::Constraint => Callee::Stock {
                position,
                is_certain: false,
            },
            _ => Callee::Foreign,
        }
    }
}
