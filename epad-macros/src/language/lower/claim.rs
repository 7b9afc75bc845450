//! Claims. Those of a circuit are written in the language of gadgets.

use super::scope::{Binding, Scope};
use super::{Context, Lowerer, Wanted};
use crate::language::syntax::{Claim, Definition, Name};
use epad_runtime::__private::language::{Cell, Form, Op};

/// What the claims of a circuit call its output.
pub(super) const RESULT: &str = "result";

impl<'a> Lowerer<'a> {
    pub(super) fn claims(&mut self, definition: &'a Definition) {
        let claims = &definition.attributes.claims;
        if let (Form::Circuit, Some(first)) = (self.form, claims.first()) {
            self.contract(definition, first);
        }
        claims.iter().for_each(|claim| self.claim(claim));
    }

    /// Ends the circuit, and declares a variable for each of its inputs and outputs.
    fn contract(&mut self, definition: &'a Definition, first: &Claim) {
        self.apply(Op::Contract, first.extent, Vec::new());
        (self.form, self.subject) = (Form::Gadget, Some(definition));
        self.scopes.push(Scope::default());
        for (name, ascribed) in &definition.inputs {
            let ascribed = self.type_(ascribed);
            let cell = match name.text == RESULT {
                true => self.invalid(name.extent.mistake(
                    "the claims of a circuit call its output `result`, so an input needs another name",
                )),
                false => self.named(Op::Input, name, vec![ascribed]),
            };
            self.bind(name, Binding::Ready(cell));
        }
        let result = Name {
            text: RESULT.into(),
            extent: first.extent,
        };
        self.result = Some(self.named(Op::Outputs, &result, Vec::new()));
    }

    fn claim(&mut self, claim: &'a Claim) {
        self.scopes.push(Scope::default());
        if matches!(claim.op, Op::Requires | Op::Ensures | Op::Witness) {
            self.apply(Op::Claim, claim.extent, Vec::new());
        }
        self.context = Context {
            wanted: match claim.op {
                Op::Requires | Op::Ensures => Wanted::Constraint,
                _ => Wanted::Anything,
            },
            is_negated: true,
            is_condition: false,
            claim: Some(claim.op),
        };
        let cells: Vec<Cell> = (claim.operands.iter())
            .map(|operand| self.expression(operand))
            .collect();
        let operands = match claim.op {
            Op::Witness => {
                for (pair, cells) in claim.operands.chunks(2).zip(cells.chunks(2)) {
                    self.apply(Op::Give, pair[0].extent.to(pair[1].extent), cells.into());
                }
                Vec::new()
            }
            Op::Requires | Op::Ensures if cells.len() > 1 => {
                vec![self.apply(Op::All, claim.extent, cells)]
            }
            _ => cells,
        };
        self.context = Context::default();
        self.quoted(claim.op, claim.extent, operands);
        self.merge_scope();
    }
}
