//! Calls: of built-in functions, of definitions in this macro call, and of all others.

use super::scope::BODY;
use super::{Lowerer, Wanted};
use crate::language::program::{self, Callee, Step};
use crate::language::syntax::{Call, Expr};
use crate::language::tokens::Extent;
use epad_runtime::__private::language::library;
use epad_runtime::__private::language::{Cell, Form, Op};

/// The built-in functions that give way to a definition of their name in another macro call.
const YIELDING: [&str; 5] = ["min", "max", "div_euclid", "div_ceil", "mod_inverse"];

impl<'a> Lowerer<'a> {
    pub(super) fn call(&mut self, call: &'a Call, extent: Extent) -> Cell {
        let mut callee = self.callee(call);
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
        if is_bare && let Some(function) = self.yielding(name, call) {
            callee = function;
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
        if self.calls_self(call) {
            let cell = self.site(extent, None, false);
            self.emit(Step::Apply(Op::SelfCall, cell, arguments));
            return cell;
        }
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
                .map(|argument| self.program.sites[*argument as usize].bits)
                .collect(),
            arguments,
            form,
            is_negated: self.context.is_negated,
            is_in_contract: self.subject.is_some(),
            is_conditional: self.scopes.len() > BODY + 1,
        });
        cell
    }

    /// A bare name is a built-in function where that makes sense, and else a definition.
    fn built_in(&self, name: &str, call: &Call) -> Option<Op> {
        let (op, arity) = Op::function(name)?;
        let makes_sense = match op {
            Op::Pow | Op::Len | Op::Rev | Op::StepBy => {
                self.context.wanted == Wanted::Constant || self.context.is_condition
            }
            Op::DivEuclid | Op::DivCeil | Op::ModInverse => self.context.wanted == Wanted::Constant,
            Op::RotateLeft | Op::RotateRight => self.form == Form::Circuit,
            Op::Sum | Op::All | Op::Any if self.form == Form::Circuit => true,
            _ if self.form == Form::Circuit => call
                .arguments
                .iter()
                .all(|argument| !self.has_unknown(argument)),
            _ => op.is_logical() || self.context.wanted != Wanted::Constraint,
        };
        (makes_sense && call.parameters.is_empty() && arity.contains(&call.arguments.len()))
            .then_some(op)
    }

    fn yielding(&self, name: &str, call: &Call) -> Option<Callee> {
        let (name, (op, arity)) = (
            YIELDING.into_iter().find(|found| *found == name)?,
            Op::function(name)?,
        );
        let is_value = self.form == Form::Circuit || self.context.wanted != Wanted::Constraint;
        (is_value && call.parameters.is_empty() && arity.contains(&call.arguments.len()))
            .then_some(Callee::Function(op, name))
    }

    /// Whether a claim of a circuit calls that very circuit, with its own parameters.
    fn calls_self(&self, call: &Call) -> bool {
        self.subject.is_some_and(|subject| {
            let given = call
                .parameters
                .iter()
                .map(|parameter| self.tokens.text(parameter.extent));
            subject
                .name
                .as_ref()
                .is_some_and(|name| call.segments == [name.text.as_str()])
                && call.path.first == call.path.last
                && given.eq(subject.parameters.iter().map(|name| name.text.as_str()))
                && subject
                    .parameters
                    .iter()
                    .all(|name| self.is_parameter(&name.text))
        })
    }

    /// Whether it names a wire or a variable, other than for its length.
    pub(super) fn has_unknown(&self, argument: &Expr) -> bool {
        let words = &self.tokens.0[argument.extent.first..=argument.extent.last];
        let is_measured = |position: usize| matches!(&words[position + 1..], [dot, method, ..] if dot.text == "." && method.text == "len");
        words.iter().enumerate().any(|(position, word)| {
            self.is_unknown(word.text.trim_start_matches("r#")) && !is_measured(position)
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
            return local.map_or(Callee::External, Callee::Local);
        }
        let position = library::ALL.iter().position(|(signature, _)| {
            signature.library == name
                && signature.parameters == call.parameters.len()
                && signature.inputs.len() == call.arguments.len()
        });
        match position {
            Some(position) if segments.starts_with(&["epad", "gadgets"]) => Callee::Library {
                position,
                is_certain: true,
            },
            Some(position)
                if self.form == Form::Gadget && self.context.wanted == Wanted::Constraint =>
            {
                Callee::Library {
                    position,
                    is_certain: false,
                }
            }
            _ => Callee::External,
        }
    }
}
