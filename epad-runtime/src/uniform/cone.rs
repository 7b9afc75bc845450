//! Runs a member by writing out just the gates that its output needs: its cone of influence.

use super::{Gate, Member};
use crate::budget::Meter;
use crate::circuit::{Circuit, Inputs, Wire, window_of};
use crate::{Budget, Error, ErrorKind, Int, Source};
use std::collections::BTreeMap;

/// The most gates of a member that one request may need.
const NEEDED_GATES: usize = 1 << 21;

impl Member<'_> {
    /// The output. The family is asked once for each gate that this needs, and for no other.
    pub fn eval(&self, inputs: impl Inputs) -> Result<Int, Error> {
        self.eval_with(inputs, &Budget::new())
    }

    /// Like [`eval`](Self::eval), within a budget.
    pub fn eval_with(&self, inputs: impl Inputs, budget: &Budget) -> Result<Int, Error> {
        let meter = budget.start();
        self.low_part(self.width(), &meter)?
            .eval_metered(&inputs.into_values(), &meter)
            .map(|mut outputs| outputs.remove(0))
    }

    /// The number that `length` bits of the output form, from `start` upwards. Gates that reach
    /// only higher bits are not visited.
    pub fn eval_window(
        &self,
        inputs: impl Inputs,
        start: impl Into<Int>,
        length: impl Into<Int>,
    ) -> Result<Int, Error> {
        self.eval_window_with(inputs, start, length, &Budget::new())
    }

    /// Like [`eval_window`](Self::eval_window), within a budget.
    pub fn eval_window_with(
        &self,
        inputs: impl Inputs,
        start: impl Into<Int>,
        length: impl Into<Int>,
        budget: &Budget,
    ) -> Result<Int, Error> {
        let (window, meter) = (window_of(start.into(), length.into())?, budget.start());
        self.low_part(&window.end, &meter)?
            .window_metered(&inputs.into_values(), &window, &meter)
    }

    /// An ordinary circuit of the gates that the output needs. Its inputs are the array `x` of
    /// bits, and then the words `z0`, `z1` and so on.
    pub fn to_circuit(&self) -> Result<Circuit, Error> {
        self.to_circuit_with(&Budget::new())
    }

    /// Like [`to_circuit`](Self::to_circuit), within a budget.
    pub fn to_circuit_with(&self, budget: &Budget) -> Result<Circuit, Error> {
        self.low_part(self.width(), &budget.start())
    }

    /// A circuit whose output agrees with the member's in its lowest `bits` bits.
    fn low_part(&self, bits: &Int, meter: &Meter) -> Result<Circuit, Error> {
        let needed = self.needed_gates(bits, meter)?;
        let mut builder = Circuit::builder(self.width());
        let mut inputs = match self.n {
            0 => Vec::new(),
            n => builder.input_array("x", 1, n),
        };
        let words = self.input_bits()[self.n..].iter().enumerate();
        inputs.extend(words.map(|(position, bits)| builder.input(&format!("z{position}"), bits)));
        let mut wires: Vec<(Int, Wire)> = Vec::with_capacity(needed.len());
        for (index, gate) in needed.into_iter().rev() {
            meter.tick(16)?;
            let wire = |operand: &Int| wires[wires.partition_point(|(index, _)| index < operand)].1;
            builder.at(Source::described(index.to_string()));
            let wire = match &gate {
                Gate::Zero => builder.constant(0),
                Gate::One => builder.constant(1),
                Gate::Input(position) => inputs[*position],
                Gate::Add(a, b) => builder.add(wire(a), wire(b)),
                Gate::Mul(a, b) => builder.mul(wire(a), wire(b)),
                Gate::Shl(a, offset) => builder.shl(wire(a), offset),
                Gate::Shr(a, offset) => builder.shr(wire(a), offset),
            };
            wires.push((index, wire));
        }
        builder.output(wires[wires.len() - 1].1);
        builder.finish()
    }

    /// From the output downwards. In that order, all readers of a gate come before it, so it is
    /// known how many of its low bits they need. A shift that leaves none becomes the constant 0.
    fn needed_gates(&self, bits: &Int, meter: &Meter) -> Result<Vec<(Int, Gate)>, Error> {
        let width = self.width();
        let mut pending = BTreeMap::from([(self.output().clone(), bits.min(width).clone())]);
        // Long numbers make a gate count for several.
        let weight = 1 + self.size().bit_len().max(width.bit_len()) / 256;
        let mut needed = Vec::new();
        while let Some((index, bits)) = pending.pop_last() {
            meter.tick(16 * weight)?;
            if (needed.len() + pending.len()) * weight >= NEEDED_GATES {
                let (limit, size) = (NEEDED_GATES / weight, self.size().brief());
                let message = format!(
                    "the output needs more than {limit} of the member's {size} gates, and that is the limit"
                );
                return Err(Error::new(ErrorKind::TooLarge, message));
            }
            let (gate, operand_bits) = match self.gate(&index)? {
                Gate::Shl(_, offset) if offset >= bits => (Gate::Zero, bits),
                Gate::Shr(_, offset) if offset >= *width => (Gate::Zero, bits),
                Gate::Shl(a, offset) => (Gate::Shl(a, offset.clone()), bits - offset),
                Gate::Shr(a, offset) => (
                    Gate::Shr(a, offset.clone()),
                    (bits + offset).min(width.clone()),
                ),
                gate => (gate, bits),
            };
            for operand in gate.operands() {
                let asked = pending.entry(operand.clone()).or_default();
                *asked = (&*asked).max(&operand_bits).clone();
            }
            needed.push((index, gate));
        }
        Ok(needed)
    }
}
