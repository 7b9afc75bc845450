//! Circuits as operations on words, which the solver reads far better than their compiled form.

use crate::Int;
use crate::circuit::{Circuit, Gate, Op};
use crate::formula::{BitOp, FormulaBuilder, Meaning, Prop, Rounding, Term};

/// A wider circuit is known to the solver by its compiled form alone.
const WIDEST: usize = 1 << 12;

/// A circuit that is narrow enough for its powers of two to be coefficients.
#[derive(Debug)]
pub(crate) struct WordCircuit {
    circuit: Circuit,
    width: usize,
}

impl WordCircuit {
    pub fn new(circuit: &Circuit) -> Option<WordCircuit> {
        let width = circuit
            .width()
            .to_usize()
            .filter(|&width| width <= WIDEST)?;
        let circuit = circuit.clone();
        Some(WordCircuit { circuit, width })
    }

    /// The proposition that the inputs fit their words.
    pub(super) fn admits(&self, inputs: &[Term], builder: &mut FormulaBuilder) -> Prop {
        let mut limits = Vec::new();
        for (input, (_, bits)) in inputs.iter().zip(self.circuit.inputs()) {
            let bound = Int::pow2(bits.to_usize().unwrap_or(self.width));
            limits.extend([builder.ge(input, 0), builder.lt(input, bound)]);
        }
        builder.and(limits)
    }

    /// The outputs, at inputs that fit their words.
    pub(super) fn outputs(&self, inputs: &[Term], builder: &mut FormulaBuilder) -> Vec<Term> {
        let width = self.width;
        let mut words = Words { builder, width };
        let mut wires: Vec<Term> = Vec::with_capacity(self.circuit.gates().len());
        for gate in self.circuit.gates() {
            let offset = |offset: &Int| offset.to_usize().unwrap_or(width);
            wires.push(match gate {
                Gate::Input(position) => inputs[*position].clone(),
                Gate::Constant(value) => value.into(),
                Gate::Shl(a, by) => words.moved(&wires[a.index()], Op::Shl, offset(by)),
                Gate::Shr(a, by) => words.moved(&wires[a.index()], Op::Shr, offset(by)),
                Gate::RotateLeft(a, by) => {
                    words.moved(&wires[a.index()], Op::RotateLeft, offset(by))
                }
                Gate::Not(a) => -&wires[a.index()] + (Int::pow2(width) - 1),
                Gate::Binary(op, a, b) => words.binary(*op, &wires[a.index()], &wires[b.index()]),
            });
        }
        let outputs = self.circuit.outputs().iter();
        outputs
            .map(|output| wires[output.index()].clone())
            .collect()
    }
}

/// The terms are the inputs, and then the outputs.
impl Meaning for WordCircuit {
    fn state(&self, builder: &mut FormulaBuilder, terms: &[Term]) -> Prop {
        let (inputs, outputs) = terms.split_at(self.circuit.input_count());
        let mut parts = vec![self.admits(inputs, builder)];
        for (output, value) in outputs.iter().zip(self.outputs(inputs, builder)) {
            parts.push(builder.eq(output, value));
        }
        builder.and(parts)
    }
}

struct Words<'a> {
    builder: &'a mut FormulaBuilder,
    width: usize,
}

impl Words<'_> {
    fn binary(&mut self, op: Op, a: &Term, b: &Term) -> Term {
        let (builder, width) = (&mut *self.builder, self.width);
        let holds = match op {
            Op::Add => return self.low(a + b, width),
            Op::Sub => return self.low(a - b, width),
            Op::Mul => {
                let product = builder.mul(a, b);
                return self.low(product, width);
            }
            Op::Div => {
                let (by_zero, quotient) = (builder.eq(b, 0), builder.div_euclid(a, b));
                return builder.select(by_zero, Int::pow2(width) - 1, quotient);
            }
            Op::Rem => return builder.rem_euclid(a, b),
            Op::And => return builder.bitwise(BitOp::And, width as u32, a, b),
            Op::Or => return builder.bitwise(BitOp::Or, width as u32, a, b),
            Op::Xor => return builder.bitwise(BitOp::Xor, width as u32, a, b),
            Op::Shl | Op::Shr | Op::RotateLeft | Op::RotateRight => return self.moved_by(a, op, b),
            Op::Eq => builder.eq(a, b),
            Op::Ne => builder.ne(a, b),
            Op::Lt => builder.lt(a, b),
            Op::Le => builder.le(a, b),
        };
        builder.select(holds, 1, 0)
    }

    fn low(&mut self, term: Term, bits: usize) -> Term {
        self.builder.rem_euclid(term, Int::pow2(bits))
    }

    fn high(&mut self, term: &Term, bits: usize) -> Term {
        self.builder.quotient(Rounding::Down, term, Int::pow2(bits))
    }

    /// `offset` is below the width.
    fn moved(&mut self, a: &Term, op: Op, offset: usize) -> Term {
        let kept = self.width - offset;
        match op {
            Op::Shl => self.low(a.clone(), kept) * Int::pow2(offset),
            Op::Shr => self.high(a, offset),
            Op::RotateLeft => self.moved(a, Op::Shl, offset) + self.high(a, kept),
            _ => self.moved(a, Op::RotateLeft, kept % self.width),
        }
    }

    /// A barrel shifter: one move by a constant for each bit of the offset.
    fn moved_by(&mut self, a: &Term, op: Op, offset: &Term) -> Term {
        let is_shift = matches!(op, Op::Shl | Op::Shr);
        let offset = match is_shift {
            true => offset.clone(),
            false => self.builder.rem_euclid(offset, self.width),
        };
        let mut word = a.clone();
        let mut digits = Vec::from_iter(0..self.width.next_power_of_two().ilog2() as usize);
        // In opposite orders, a rotation and its inverse cancel stage by stage.
        if op == Op::RotateRight {
            digits.reverse();
        }
        for digit in digits {
            let above = self.high(&offset, digit);
            let bit = self.low(above, 1);
            let (is_set, moved) = (self.builder.ge(bit, 1), self.moved(&word, op, 1 << digit));
            word = self.builder.select(is_set, moved, word);
        }
        let is_within = self.builder.lt(offset, self.width);
        self.builder.select(is_within, word, 0)
    }
}
