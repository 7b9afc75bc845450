//! Choices that are made by a value: `if`, and reading an array at a wire or a term.
//!
//! A condition that turns out constant runs only its own branch. Any other runs both, and in a
//! formula each branch has its condition as a guard on all that it requires.

use super::value::{NoValue, Outcome, Value, mistake};
use super::{Assembler, Form};
use crate::ErrorKind;
use crate::formula::{Prop, Term};

type Combine<'s, 'a> = dyn FnMut(&mut Assembler<'a>, &[Value]) -> Outcome + 's;

impl<'a> Assembler<'a> {
    /// Enters the first branch of an `if`, and tells whether that is to be run.
    pub(super) fn enter_then(&mut self, mut condition: Value) -> Outcome {
        if self.form == Form::Gadget {
            self.look_through(&mut condition);
        }
        let guard = match (&condition, self.form) {
            (Value::Truth(_), _) => Ok(condition),
            (Value::Unknown, _) | (Value::Opaque(_), Form::Gadget) => Err(NoValue::Unknown),
            (_, Form::Circuit) => {
                (self.wire(&condition)).map(|wire| Value::Wire(self.circuit.condition(wire)))
            }
            (_, Form::Gadget) => self.prop(&condition).map(|prop| self.prop_value(prop)),
        };
        self.guards
            .push(guard.as_ref().map_or(Value::Unknown, Value::clone));
        Ok(Value::Truth(!matches!(guard?, Value::Truth(false))))
    }

    /// Goes on to the second branch, likewise.
    pub(super) fn enter_else(&mut self) -> Outcome {
        match self.guards.last_mut() {
            Some(Value::Truth(truth)) => return Ok(Value::Truth(!*truth)),
            Some(Value::Prop(prop, _)) => *prop = self.gadget.not(*prop),
            Some(Value::Wire(_)) => {}
            _ => return Err(NoValue::Unknown),
        }
        Ok(Value::Truth(true))
    }

    /// Leaves the second branch, and gives the value of the whole.
    pub(super) fn select(&mut self, branches: &[Value]) -> Outcome {
        match self.guards.pop() {
            Some(Value::Truth(truth)) => Ok(branches[usize::from(!truth)].clone()),
            Some(Value::Wire(condition)) => self.zip(branches, &mut |this, pair| {
                let (then, otherwise) = (this.wire(&pair[0])?, this.wire(&pair[1])?);
                let wire = this.circuit.select(condition, then, otherwise);
                this.checked(Value::Wire(wire))
            }),
            Some(opposite @ Value::Prop(..)) => self.zip(branches, &mut |this, pair| {
                let opposite = this.prop(&opposite)?;
                let condition = this.gadget.not(opposite);
                this.either(condition, &pair[0], &pair[1])
            }),
            _ => Err(NoValue::Unknown),
        }
    }

    /// The condition under which the current branch is taken.
    pub(super) fn guard(&mut self) -> Prop {
        let mut props = Vec::new();
        for guard in &self.guards {
            if let Value::Prop(prop, reads) = guard {
                props.push(*prop);
                self.reads.extend(reads);
            }
        }
        self.gadget.and(props)
    }

    /// Requires a proposition where the current branch is taken.
    pub(super) fn require_here(&mut self, prop: Prop) {
        let guard = self.guard();
        self.gadget.demand(|b| b.implies(guard, prop));
    }

    /// `items[index]`, where the index is not constant.
    pub(super) fn read_at(&mut self, items: &[Value], index: &Value) -> Outcome {
        let Some(last) = items.len().checked_sub(1) else {
            let message = "an array without elements cannot be read";
            return Err(mistake(ErrorKind::Argument, message));
        };
        if self.form == Form::Circuit {
            let index = self.wire(index)?;
            return self.zip(items, &mut |this, items| {
                let wires = items.iter().map(|item| this.wire(item));
                let wires = wires.collect::<Outcome<Vec<_>>>()?;
                let wire = this.circuit.index(&wires, index);
                this.checked(Value::Wire(wire))
            });
        }
        let position = self.term(index)?;
        let limits = [
            self.gadget.ge(&position, 0),
            self.gadget.le(&position, last),
        ];
        let is_inside = self.gadget.and(limits);
        self.require_here(is_inside);
        self.zip(items, &mut |this, items| {
            let position: Term = this.term(index)?;
            let mut chosen = items[last].clone();
            for (number, item) in items[..last].iter().enumerate().rev() {
                let is_here = this.gadget.eq(&position, number);
                chosen = this.either(is_here, item, &chosen)?;
            }
            Ok(chosen)
        })
    }

    fn either(&mut self, condition: Prop, then: &Value, otherwise: &Value) -> Outcome {
        if self.is_prop(then) || self.is_prop(otherwise) {
            let (then, otherwise) = (self.prop(then)?, self.prop(otherwise)?);
            let prop = self.gadget.either(condition, then, otherwise);
            return Ok(self.prop_value(prop));
        }
        let (then, otherwise) = (self.term(then)?, self.term(otherwise)?);
        let term = self.gadget.select(condition, then, otherwise);
        Ok(self.term_value(term))
    }

    /// Combines values of one shape, element by element.
    fn zip(&mut self, values: &[Value], combine: &mut Combine<'_, 'a>) -> Outcome {
        self.session.spend(4 * values.len())?;
        let lists = values.iter().map(|value| self.items(value));
        let lists = lists.collect::<Outcome<Vec<_>>>()?;
        let length = |list: &Option<Vec<Value>>| list.as_ref().map(Vec::len);
        if lists.iter().any(|list| length(list) != length(&lists[0])) {
            let message = "the values to choose from must all be single, or be arrays or tuples of one length";
            return Err(mistake(ErrorKind::Argument, message));
        }
        let Some(length) = length(&lists[0]) else {
            self.reads.clear();
            return combine(self, values);
        };
        let items = (0..length).map(|index| {
            let column = lists.iter().flatten().map(|list| list[index].clone());
            self.zip(&Vec::from_iter(column), combine)
        });
        Value::list("", items.collect::<Outcome<_>>()?)
    }
}
