//! The values, names and variables of `epad!`, as terms and propositions.

use super::constants::linear_cost;
use super::value::{NoValue, Outcome, Reads, Type, Value};
use super::{Assembler, Built, Op};
use crate::Error;
use crate::arrange::Arrange;
use crate::formula::{Prop, Sort, Term, Var};
use crate::gadget::Gadget;

impl Assembler<'_> {
    pub(super) fn term_value(&mut self, term: Term) -> Value {
        Value::Term(term, self.distinct_reads())
    }

    pub(super) fn prop_value(&mut self, prop: Prop) -> Value {
        Value::Prop(prop, self.distinct_reads())
    }

    fn distinct_reads(&mut self) -> Reads {
        self.reads.arrange();
        self.reads.dedup();
        self.reads.clone()
    }

    pub(super) fn is_prop(&self, value: &Value) -> bool {
        match value {
            Value::Truth(_) | Value::Prop(..) => true,
            Value::Opaque(single) => self.is_prop(single),
            Value::Place(place) => {
                let place = &self.places[*place];
                matches!(place.ascribed, Type::Sort(Sort::Bool))
                    || place
                        .value
                        .as_ref()
                        .is_some_and(|value| self.is_prop(value))
            }
            _ => false,
        }
    }

    /// Replaces a name by its value if that is a constant, or may be one.
    pub(super) fn look_through(&self, operand: &mut Value) {
        let Value::Place(place) = *operand else {
            return;
        };
        match &self.places[place].value {
            Some(value) if value.is_constant() || matches!(value, Value::Unknown) => {
                *operand = value.clone()
            }
            None if self.is_indeterminate(place) => *operand = Value::Unknown,
            _ => {}
        }
    }

    /// What a place stands for. Before its definition, that is a variable which the definition binds.
    fn read(&mut self, place: usize, sort: Sort) -> Value {
        self.reads.push(place);
        let sort = if self.is_prop(&Value::Place(place)) {
            Sort::Bool
        } else {
            sort
        };
        let is_indeterminate = self.is_indeterminate(place);
        let (builder, place) = (&mut *self.gadget, &mut self.places[place]);
        place.read.get_or_insert(self.current);
        if is_indeterminate {
            return Value::Unknown;
        }
        let value = place.value.get_or_insert_with(|| {
            let var = builder.defining(|b| b.hidden(&place.name, sort));
            match sort {
                Sort::Bool => Value::Prop(builder.holds(var), Reads::new()),
                _ => Value::Term(var.into(), Reads::new()),
            }
        });
        value.clone()
    }

    /// What is unknown counts as 0 here; such a definition is only checked, never built.
    pub(super) fn term(&mut self, value: &Value) -> Outcome<Term> {
        let term = match value {
            Value::Number(number) => number.into(),
            Value::Powers(powers) => self.scaled(powers, &Term::from(1))?,
            Value::Term(term, reads) => {
                self.reads.extend(reads);
                term.clone()
            }
            Value::Place(place) => {
                let value = self.read(*place, Sort::Int);
                self.term(&value)?
            }
            Value::Opaque(single) if matches!(**single, Value::Term(..)) => self.term(single)?,
            Value::Unknown | Value::Opaque(_) => Term::default(),
            // As in the circuit itself, a comparison counts as 0 or 1.
            Value::Truth(_) | Value::Prop(..) if self.is_contract => {
                let prop = self.prop(value)?;
                self.gadget.select(prop, 1, 0)
            }
            _ => return Err(value.is_not("a number")),
        };
        let size = term.summands().len();
        self.session.spend(
            size / 8 + self.reads.len().min(size) / 8 + linear_cost(term.bit_len()) * size.max(1),
        )?;
        Ok(term)
    }

    pub(super) fn prop(&mut self, value: &Value) -> Outcome<Prop> {
        Ok(match value {
            Value::Truth(false) => Prop::FALSE,
            Value::Truth(true) | Value::Unknown | Value::Opaque(_) => Prop::TRUE,
            Value::Prop(prop, reads) => {
                self.reads.extend(reads);
                *prop
            }
            Value::Place(place) => {
                let value = self.read(*place, Sort::Bool);
                self.prop(&value)?
            }
            _ => return Err(value.is_not("a proposition, such as a comparison or `a | b`,")),
        })
    }

    pub(super) fn as_variable(&self, value: &Value, wanted: &str) -> Outcome<Var> {
        let var = match value {
            Value::Term(term, _) => term.as_var(),
            Value::Prop(prop, _) => self.gadget.as_var(*prop),
            _ => None,
        };
        match var {
            None if !self.is_complete => Err(NoValue::Unknown),
            var => var.ok_or_else(|| value.is_not(wanted)),
        }
    }

    pub(super) fn drive_formula(&mut self, place: usize, value: &Value) -> Outcome<()> {
        self.reads.clear();
        let (target, early) = (Value::Place(place), self.places[place].value.clone());
        let is_typed = early.is_some() || matches!(self.places[place].ascribed, Type::Sort(_));
        let defined = if self.is_prop(if is_typed { &target } else { value }) {
            let prop = self.prop(value)?;
            // Reading it may have been the first use of the name, in its own definition.
            if let Some(Value::Prop(early, _)) = self.places[place].value {
                self.gadget.defining(|b| b.demand(|b| b.iff(early, prop)));
            }
            Value::Prop(prop, Reads::new())
        } else {
            let is_long = matches!(value, Value::Powers(_)) && !is_typed;
            let term = if is_long {
                Term::default()
            } else {
                self.term(value)?
            };
            if let Some(Value::Term(early, _)) = &self.places[place].value {
                self.gadget.defining(|b| b.demand(|b| b.eq(early, &term)));
            }
            if let Type::Sort(sort) = self.places[place].ascribed
                && let Some(least) = sort.least()
            {
                let has_sort = self.gadget.ge(&term, least);
                // A guard is no part of what the name stands for.
                let reads = self.reads.len();
                self.require_here(has_sort);
                self.reads.truncate(reads);
            }
            Value::Term(term, Reads::new())
        };
        self.places[place].reads = self.distinct_reads();
        self.places[place].value =
            Some(if value.is_constant() || matches!(value, Value::Unknown) {
                value.clone()
            } else {
                defined
            });
        Ok(())
    }

    /// The variables of an array with these lengths, in order; no length makes a single one.
    pub(super) fn formula_variables(
        &mut self,
        op: Op,
        name: &str,
        sort: Sort,
        lengths: &[usize],
    ) -> Vec<Value> {
        let names = lengths
            .iter()
            .fold(vec![name.to_string()], |names, &length| {
                names
                    .iter()
                    .flat_map(|name| (0..length).map(move |index| format!("{name}[{index}]")))
                    .collect()
            });
        let vars = match op {
            Op::Input => self.gadget.port(name, sort, &names, !lengths.is_empty()),
            Op::Exists => names
                .iter()
                .map(|name| self.gadget.declare(name, sort))
                .collect(),
            _ => names
                .iter()
                .map(|name| self.gadget.hidden(name, sort))
                .collect(),
        };
        let value = |var: Var| match sort {
            Sort::Bool => Value::Prop(self.gadget.holds(var), Reads::new()),
            _ => Value::Term(var.into(), Reads::new()),
        };
        vars.into_iter().map(value).collect()
    }

    pub(super) fn finish_gadget(&mut self) -> Result<Option<Built>, Error> {
        let builder = std::mem::replace(&mut self.gadget, Gadget::builder(""));
        let gadget = builder.finish()?;
        Ok(Some(match self.subject.take() {
            Some(circuit) => circuit.with_claims(gadget),
            None => Built::of_gadget(gadget, &self.inputs),
        }))
    }
}
