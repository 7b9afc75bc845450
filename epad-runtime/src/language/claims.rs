//! The claims of a definition, as calls on a gadget builder.

use super::value::{NoValue, Outcome, Value, mistake};
use super::{Assembler, Built, Form, Op};
use crate::formula::{FormulaBuilder, Image, Prop, Role, Sort, Var};
use crate::gadget::Statement;
use crate::{Error, ErrorKind};

/// A claim that is being stated.
pub(super) struct OpenClaim {
    body: FormulaBuilder,
    /// The number of mistakes before it.
    earlier: usize,
    was_complete: bool,
    /// What a witness has given so far.
    given: Vec<(Var, Image)>,
}

impl Assembler<'_> {
    pub(super) fn claim(&mut self, op: Op, operands: &[Value]) -> Outcome<()> {
        match op {
            Op::Claim => {
                self.claim = Some(OpenClaim {
                    body: self.gadget.open_claim(),
                    earlier: self.errors.len(),
                    was_complete: self.is_complete,
                    given: Vec::new(),
                })
            }
            Op::Give => return self.give(&operands[0], &operands[1]),
            Op::Requires | Op::Ensures | Op::Witness => return self.close_claim(op, operands),
            Op::Determines => {
                let mut singles = Vec::new();
                for operand in operands {
                    self.flatten(operand.clone(), &mut singles)?;
                }
                let vars = singles
                    .iter()
                    .map(|single| self.as_variable(single, "a parameter of the gadget"))
                    .collect::<Outcome<Vec<_>>>()?;
                self.gadget.determines(vars);
            }
            _ => self.gadget.merge_absorptive(),
        }
        Ok(())
    }

    /// `target = value` in a witness.
    fn give(&mut self, target: &Value, value: &Value) -> Outcome<()> {
        if let Some(targets) = self.items(target)? {
            let values = self.parts(value, targets.len())?;
            return (targets.iter().zip(&values))
                .try_for_each(|(target, value)| self.give(target, value));
        }
        let wanted = "a parameter or a variable of `exists`";
        let var = self.as_variable(target, wanted)?;
        let table = self.gadget.table();
        if table.role(var) == Role::Defined {
            return Err(target.is_not(wanted));
        }
        if !self.given.insert(var) {
            let message = format!("`{}` is given two values", table.label(var));
            return Err(mistake(ErrorKind::Name, message));
        }
        let image = match table.sort(var) {
            Sort::Bool => Image::Truth(self.prop(value)?),
            _ => Image::Number(self.term(value)?),
        };
        if let Some(claim) = &mut self.claim {
            claim.given.push((var, image));
        }
        Ok(())
    }

    fn close_claim(&mut self, op: Op, operands: &[Value]) -> Outcome<()> {
        let prop = operands
            .first()
            .map_or(Ok(Prop::TRUE), |claimed| self.prop(claimed));
        let prop = prop.unwrap_or_else(|cause| {
            self.record(self.current, cause);
            Prop::TRUE
        });
        let Some(claim) = self.claim.take() else {
            return Ok(());
        };
        let statement = match op {
            Op::Requires => self
                .gadget
                .close_claim(claim.body, prop)
                .map(Statement::Requires),
            Op::Ensures => self
                .gadget
                .close_claim(claim.body, prop)
                .map(Statement::Ensures),
            _ => self.gadget.close_witness(claim.body, claim.given),
        };
        if self.session.is_compiling {
            self.gadget.add_claim(Ok(statement?));
        } else {
            // A claim that cannot be stated at these parameters is a mistake only for `verify()`.
            let stated = Error::combine(self.errors.split_off(claim.earlier)).and(statement);
            self.gadget.add_claim(stated);
            self.is_complete = claim.was_complete;
        }
        Ok(())
    }

    /// Finishes the circuit. What follows builds the gadget that holds its claims.
    pub(super) fn start_contract(&mut self) -> Outcome<()> {
        self.check_places();
        self.places.clear();
        let circuit = self.finish_circuit();
        self.subject = circuit
            .map_err(|error| self.errors.push(error))
            .unwrap_or(None);
        (self.form, self.is_contract) = (Form::Gadget, true);
        self.subject.as_ref().map(drop).ok_or(NoValue::Unknown)
    }

    /// Declares `result`, in the shape of the circuit's output.
    pub(super) fn declare_result(&mut self) -> Outcome {
        let count = self
            .subject
            .as_ref()
            .ok_or(NoValue::Unknown)?
            .output_count();
        let (name, output) = (self.text(), self.output.clone());
        let lengths = Vec::from_iter(output.is_list().then_some(count));
        let mut singles =
            (self.formula_variables(Op::Input, &name, Sort::Nat, &lengths)).into_iter();
        output.arrange(&name, &mut || singles.next().unwrap_or(Value::Unknown))
    }

    /// A call of the circuit in one of its own claims.
    pub(super) fn call_self(&mut self, arguments: &[Value]) -> Outcome {
        let subject: Built = self.subject.clone().ok_or(NoValue::Unknown)?;
        self.inline(&subject, arguments)
    }
}
