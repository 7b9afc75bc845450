//! Calls of other definitions.

use super::value::{NoValue, Outcome, Type, Value, known, mistake};
use super::{Assembler, Cell, Definition, Form, Op, Session};
use crate::circuit::{self, Circuit, Wire};
use crate::formula::Term;
use crate::gadget::{self, Gadget};
use crate::{Budget, Diagnostic, Error, ErrorKind, Formula, Int, Source};
use std::rc::Rc;

/// A definition at one value of each parameter, with the nesting of its arrays and tuples.
#[derive(Clone)]
pub struct Built {
    body: Body,
    inputs: Rc<[Type]>,
}

#[derive(Clone)]
enum Body {
    Circuit(Circuit, Type),
    Gadget(Gadget),
}

impl Built {
    pub(super) fn of_circuit(circuit: Circuit, inputs: &[Type], output: Type) -> Built {
        Built {
            body: Body::Circuit(circuit, output),
            inputs: inputs.into(),
        }
    }

    pub(super) fn of_gadget(gadget: Gadget, inputs: &[Type]) -> Built {
        Built {
            body: Body::Gadget(gadget),
            inputs: inputs.into(),
        }
    }

    /// The circuit that was built.
    pub fn circuit(built: Result<Built, Error>) -> Result<Circuit, Error> {
        match built?.body {
            Body::Circuit(circuit, _) => Ok(circuit),
            Body::Gadget(gadget) => Err(Error::new(
                ErrorKind::Argument,
                format!("`{gadget}` is no circuit"),
            )),
        }
    }

    /// The gadget that was built.
    pub fn gadget(built: Result<Built, Error>) -> Result<Gadget, Error> {
        match built?.body {
            Body::Gadget(gadget) => Ok(gadget),
            Body::Circuit(circuit, _) => Err(Error::new(
                ErrorKind::Argument,
                format!("`{circuit}` is no gadget"),
            )),
        }
    }

    /// The formula that was built.
    pub fn formula(built: Result<Built, Error>) -> Result<Formula, Error> {
        Ok(Built::gadget(built)?.formula().clone())
    }

    /// Proves the claims.
    pub fn verify(&self, budget: &Budget) -> Result<(), Error> {
        match &self.body {
            Body::Circuit(circuit, _) => circuit.verify_with(budget),
            Body::Gadget(gadget) => gadget.verify_with(budget),
        }
    }

    pub(super) fn with_claims(mut self, contract: Gadget) -> Built {
        if let Body::Circuit(circuit, _) = &mut self.body {
            *circuit = circuit.with_claims(contract);
        }
        self
    }

    pub(super) fn output_count(&self) -> usize {
        match &self.body {
            Body::Circuit(circuit, _) => circuit.output_count(),
            Body::Gadget(_) => 0,
        }
    }

    /// The width, if this is a circuit.
    pub fn width(&self) -> Option<&Int> {
        match &self.body {
            Body::Circuit(circuit, _) => Some(circuit.width()),
            Body::Gadget(_) => None,
        }
    }
}

/// A gadget whose parameters are all single values.
impl From<Gadget> for Built {
    fn from(gadget: Gadget) -> Built {
        Built::of_gadget(gadget, &[])
    }
}

type Build<'a> = dyn FnMut(&mut Session, &[Int]) -> Result<Option<Built>, Error> + 'a;

/// The single values of one argument, and whether it is an array.
type Passed = (Vec<Value>, bool);

impl Assembler<'_> {
    /// Computes a cell by a call.
    pub fn call<D: Definition>(&mut self, cell: Cell, parameters: &[Cell], arguments: &[Cell]) {
        self.call_with(cell, parameters, arguments, &mut |session, parameters| {
            session.build::<D>(parameters).map(Some)
        });
    }

    /// Calls `D`, or the function `op` if `D` only [stands in](super::functions) for that.
    pub fn call_or<D: Definition>(&mut self, op: Op, cell: Cell, arguments: &[Cell]) {
        match D::SIGNATURE.form {
            Some(_) => self.call::<D>(cell, &[], arguments),
            None => self.call_function(op, cell, arguments),
        }
    }

    /// Applies a function of two operands from left to right.
    pub fn call_function(&mut self, op: Op, cell: Cell, arguments: &[Cell]) {
        let mut left = arguments[0];
        for &right in &arguments[1..] {
            self.binary(op, cell, std::mem::replace(&mut left, cell), right);
        }
    }

    /// Like [`call`](Self::call), where `build` gives `None` for a callee that is not known.
    pub fn call_with(
        &mut self,
        cell: Cell,
        parameters: &[Cell],
        arguments: &[Cell],
        build: &mut Build,
    ) {
        self.compute(cell, |assembler| {
            let (parameters, arguments) =
                (assembler.values(parameters), assembler.values(arguments));
            let parameters = parameters
                .iter()
                .map(|parameter| parameter.number().cloned());
            // After a mistake in the width, every call would be one too.
            let has_width =
                !matches!(&assembler.width, Some(Value::Number(width)) if !width.is_positive());
            let callee =
                match known(parameters.collect::<Outcome<Vec<Int>>>())?.filter(|_| has_width) {
                    Some(parameters) => build(assembler.session, &parameters)
                        .map_err(|error| error.called_at(&assembler.sources[cell as usize]))?,
                    None => None,
                };
            let result = callee
                .map(|callee| known(assembler.inline(&callee, &arguments)))
                .transpose()?
                .flatten();
            Ok(result.unwrap_or_else(|| assembler.opaque(&arguments)))
        });
    }

    /// The result of a call that is not known. As a single value, it depends on the arguments.
    fn opaque(&mut self, arguments: &[Value]) -> Value {
        self.is_complete = false;
        let mut wires = Vec::new();
        for argument in arguments {
            match argument {
                Value::Wire(wire) => wires.push(*wire),
                Value::Term(_, reads) | Value::Prop(_, reads) => self.reads.extend(reads),
                // It may be an array, so this does not count as a read of a single value.
                Value::Place(place) if self.form == Form::Circuit => {
                    wires.push(self.placeholder(*place))
                }
                Value::Place(place) => self.reads.push(*place),
                _ => {}
            }
        }
        Value::Opaque(Rc::new(match self.form {
            Form::Circuit => Value::Wire(self.circuit.unknown(&wires)),
            Form::Gadget => self.term_value(Term::default()),
        }))
    }

    pub(super) fn inline(&mut self, callee: &Built, arguments: &[Value]) -> Outcome {
        let mut passed = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let mut singles = Vec::new();
            let is_array = self.pass(
                argument,
                &callee.inputs.get(position).cloned().unwrap_or_default(),
                0,
                &mut singles,
            )?;
            passed.push((singles, is_array));
        }
        match (&callee.body, self.form) {
            (Body::Circuit(circuit, output), Form::Circuit) => {
                let wires = self.inline_circuit(circuit, passed)?;
                let mut wires = wires.into_iter().map(Value::Wire);
                output
                    .arrange("", &mut || wires.next().unwrap_or(Value::Unknown))
                    .and_then(|value| self.checked(value))
            }
            (Body::Circuit(circuit, output), Form::Gadget) => {
                // In a branch that is not taken, the arguments need not fit.
                let guard = self.guard();
                let arguments = self.formula_arguments(passed)?;
                let before = self.gadget.table().len();
                let mut terms = self
                    .gadget
                    .call_circuit_if(guard, circuit, arguments)
                    .into_iter();
                self.session
                    .spend((self.gadget.table().len() - before) * 8)?;
                output.arrange("", &mut || {
                    self.term_value(terms.next().unwrap_or_default())
                })
            }
            (Body::Gadget(gadget), Form::Gadget) => {
                self.session
                    .spend(gadget.formula().nodes().len() + gadget.formula().variable_count())?;
                let arguments = self.formula_arguments(passed)?;
                let prop = self.gadget.call(gadget, arguments);
                Ok(self.prop_value(prop))
            }
            (Body::Gadget(gadget), Form::Circuit) => Err(mistake(
                ErrorKind::Argument,
                format!("a circuit cannot call the gadget `{gadget}`"),
            )),
        }
    }

    /// Appends the single values of an argument, and tells whether it is an array. The builders
    /// check its length; they know nothing of arrays inside arrays.
    fn pass(
        &mut self,
        argument: &Value,
        input: &Type,
        depth: usize,
        singles: &mut Vec<Value>,
    ) -> Outcome<bool> {
        if let (Value::Place(place), Some(length)) = (argument, input.length()) {
            self.expect_length(*place, length);
        }
        let items = match self.items(argument) {
            Err(NoValue::Unknown) if !input.is_list() && !matches!(argument, Value::Unsized(_)) => {
                None
            }
            items => items?,
        };
        if depth > 0 && items.as_ref().map(Vec::len) != input.length() {
            return Err(mistake(
                ErrorKind::Argument,
                "the elements of an argument do not have the shape that the callee takes",
            ));
        }
        let Some(items) = items else {
            singles.push(argument.clone());
            return Ok(false);
        };
        for item in &items {
            self.pass(item, &input.element(0), depth + 1, singles)?;
        }
        Ok(true)
    }

    fn inline_circuit(&mut self, circuit: &Circuit, passed: Vec<Passed>) -> Outcome<Vec<Wire>> {
        self.session.spend(circuit.gates().len())?;
        let mut arguments: Vec<circuit::Argument> = Vec::new();
        for (singles, is_array) in passed {
            let wires = singles
                .iter()
                .map(|single| self.wire(single))
                .collect::<Outcome<Vec<_>>>()?;
            arguments.push(if is_array {
                wires.into()
            } else {
                wires[0].into()
            });
        }
        Ok(self
            .circuit
            .call_tuple(circuit, arguments, circuit.output_count()))
    }

    fn formula_arguments(&mut self, passed: Vec<Passed>) -> Outcome<Vec<gadget::Argument>> {
        let mut arguments = Vec::new();
        for (singles, is_array) in passed {
            let mut converted: Vec<gadget::Argument> = Vec::new();
            for single in &singles {
                converted.push(match single {
                    Value::Unknown | Value::Opaque(_) => return Err(NoValue::Unknown),
                    Value::Place(place) if self.is_indeterminate(*place) => {
                        return Err(NoValue::Unknown);
                    }
                    _ if self.is_prop(single) => self.prop(single)?.into(),
                    _ => self.term(single)?.into(),
                });
            }
            arguments.push(if is_array {
                converted.into()
            } else {
                converted.remove(0)
            });
        }
        Ok(arguments)
    }
}

impl Error {
    /// The mistakes of a callee, as mistakes of its call.
    fn called_at(&self, call: &Source) -> Error {
        let moved = self.rebuilt(|diagnostic| {
            let error = Error::new(diagnostic.kind(), diagnostic.message()).at(call);
            Some(match diagnostic.source() {
                inner if *inner == Source::default() => error,
                inner => error.label(inner, format!("this is inside the call `{}`", call.text())),
            })
        });
        moved.err().unwrap_or_else(|| self.clone())
    }

    /// The mistakes of all other kinds.
    pub(super) fn without(&self, kind: ErrorKind) -> Result<(), Error> {
        self.rebuilt(|diagnostic| {
            (diagnostic.kind() != kind).then(|| {
                Error::new(diagnostic.kind(), diagnostic.message()).at(diagnostic.source())
            })
        })
    }

    /// Gives each mistake that `head` keeps its labels back.
    fn rebuilt(&self, head: impl Fn(&Diagnostic) -> Option<Error>) -> Result<(), Error> {
        let errors = self.diagnostics().iter().filter_map(|diagnostic| {
            Some(
                diagnostic
                    .labels()
                    .fold(head(diagnostic)?, |error, (source, remark)| {
                        error.label(source, remark)
                    }),
            )
        });
        Error::combine(errors)
    }
}
