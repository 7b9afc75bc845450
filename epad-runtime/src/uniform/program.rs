//! Straight-line programs, written with Rust's operators.
//!
//! A program only records its gates, and equal gates once. Unlike a circuit it has no width and no
//! bounds, so whoever reads the gates says what the inputs are.

use crate::circuit::{Circuit, CircuitBuilder, Gate, Op, Wire};
use crate::{Error, Int};
use rustc_hash::FxHashMap;
use std::cell::{Ref, RefCell};
use std::ops::{Add, Div, Mul, Rem, Sub};

#[derive(Default)]
pub(crate) struct Program {
    gates: RefCell<Vec<Gate>>,
    known: RefCell<FxHashMap<Gate, Wire>>,
}

/// The result of one gate.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    program: &'a Program,
    pub wire: Wire,
}

impl Program {
    pub fn input(&self, position: usize) -> Value<'_> {
        self.gate(Gate::Input(position))
    }

    pub fn constant(&self, value: impl Into<Int>) -> Value<'_> {
        self.gate(Gate::Constant(value.into()))
    }

    /// Inputs, constants and binary gates. Operands come before their gates.
    pub fn gates(&self) -> Ref<'_, Vec<Gate>> {
        self.gates.borrow()
    }

    /// Joins the values in a balanced tree. There must be at least one.
    pub fn join<'a>(&'a self, op: Op, mut values: Vec<Value<'a>>) -> Value<'a> {
        while values.len() > 1 {
            let join = |pair: &[Value<'a>]| pair.get(1).map_or(pair[0], |&b| pair[0].apply(op, b));
            values = values.chunks(2).map(join).collect();
        }
        values[0]
    }

    /// Copies the gates into a circuit.
    pub fn to_circuit(
        &self,
        mut builder: CircuitBuilder,
        input: &dyn Fn(&mut CircuitBuilder, usize) -> Wire,
        outputs: &[Value],
    ) -> Result<Circuit, Error> {
        let mut images = Vec::new();
        for gate in self.gates().iter() {
            images.push(match gate {
                Gate::Input(position) => input(&mut builder, *position),
                _ => builder.gate(gate.rewired(|operand| images[operand.index()])),
            });
        }
        for output in outputs {
            builder.output(images[output.wire.index()]);
        }
        builder.finish()
    }

    fn gate(&self, gate: Gate) -> Value<'_> {
        let mut gates = self.gates.borrow_mut();
        let mut known = self.known.borrow_mut();
        let wire = *known.entry(gate).or_insert_with_key(|gate| {
            gates.push(gate.clone());
            Wire::new(gates.len() - 1)
        });
        Value {
            program: self,
            wire,
        }
    }
}

impl<'a> Value<'a> {
    pub fn apply(self, op: Op, other: Self) -> Self {
        self.program.gate(Gate::Binary(op, self.wire, other.wire))
    }

    /// 1 if the value is this number, and else 0.
    pub fn is(self, number: impl Into<Int>) -> Self {
        self.apply(Op::Eq, self.program.constant(number))
    }

    /// 1 if the value is below the other, and else 0.
    pub fn below(self, other: Self) -> Self {
        self.apply(Op::Lt, other)
    }

    /// `then` if the value is 1, and `otherwise` if it is 0.
    pub fn select(self, then: Self, otherwise: Self) -> Self {
        self * then + (self.program.constant(1) - self) * otherwise
    }
}

macro_rules! operators {
    ($($name:ident::$method:ident),*) => {$(
        impl $name for Value<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.apply(Op::$name, other)
            }
        }

        impl $name<i64> for Value<'_> {
            type Output = Self;

            fn $method(self, number: i64) -> Self {
                self.apply(Op::$name, self.program.constant(number))
            }
        }
    )*};
}

operators!(Add::add, Sub::sub, Mul::mul, Div::div, Rem::rem);
