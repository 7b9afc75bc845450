//! Circuits bit by bit, as propositions.
//!
//! Clause learning sees through carries and bitwise gates far better in this form than in sums.

use crate::Int;
use crate::circuit::{Circuit, Gate, Op};
use crate::formula::{FormulaBuilder, Prop};

/// Past this many one-bit steps, or this width, only the arithmetic formula is tried.
const LARGEST: usize = 1 << 18;
const WIDEST: usize = 1 << 12;

/// Lowest bit first.
pub(super) type Bits = Vec<Prop>;

/// The width, if the circuit is small enough to be taken apart.
pub(super) fn affordable_width(circuit: &Circuit) -> Option<usize> {
    let width = circuit
        .width()
        .to_usize()
        .filter(|&width| width <= WIDEST)?;
    let is_quadratic = |gate: &Gate| {
        matches!(
            gate,
            Gate::Binary(
                Op::Mul | Op::Div | Op::Rem | Op::Shl | Op::Shr | Op::RotateLeft | Op::RotateRight,
                ..
            )
        )
    };
    let rows: usize = circuit
        .gates()
        .iter()
        .map(|gate| if is_quadratic(gate) { width } else { 1 })
        .sum();
    (rows.saturating_mul(width) <= LARGEST).then_some(width)
}

/// The bits of each output. An input may have fewer bits than the width.
pub(super) fn outputs(
    circuit: &Circuit,
    width: usize,
    inputs: &[Bits],
    builder: &mut FormulaBuilder,
) -> Vec<Bits> {
    let mut logic = Logic { builder, width };
    let mut wires: Vec<Bits> = Vec::with_capacity(circuit.gates().len());
    for gate in circuit.gates() {
        let offset = |offset: &Int| offset.to_usize().unwrap_or(width);
        let mut bits = match gate {
            Gate::Input(position) => inputs[*position].clone(),
            Gate::Constant(value) => (0..width)
                .map(|position| Prop::constant(value.bit(position)))
                .collect(),
            Gate::Shl(a, by) => logic.moved(&wires[a.index()], Op::Shl, offset(by)),
            Gate::Shr(a, by) => logic.moved(&wires[a.index()], Op::Shr, offset(by)),
            Gate::RotateLeft(a, by) => logic.moved(&wires[a.index()], Op::RotateLeft, offset(by)),
            Gate::Not(a) => logic.complement(&wires[a.index()]),
            Gate::Binary(op, a, b) => logic.binary(*op, &wires[a.index()], &wires[b.index()]),
        };
        bits.resize(width, Prop::FALSE);
        wires.push(bits);
    }
    circuit
        .outputs()
        .iter()
        .map(|output| wires[output.index()].clone())
        .collect()
}

/// Whether two numbers are equal. The shorter one goes on with zeros.
pub(super) fn equal(left: &[Prop], right: &[Prop], builder: &mut FormulaBuilder) -> Prop {
    let bit = |bits: &[Prop], position: usize| bits.get(position).copied().unwrap_or(Prop::FALSE);
    let same: Bits = (0..left.len().max(right.len()))
        .map(|position| builder.iff(bit(left, position), bit(right, position)))
        .collect();
    builder.and(same)
}

struct Logic<'a> {
    builder: &'a mut FormulaBuilder,
    width: usize,
}

impl Logic<'_> {
    fn binary(&mut self, op: Op, a: &[Prop], b: &[Prop]) -> Bits {
        match op {
            Op::Add => self.add(a, b, Prop::FALSE).0,
            Op::Sub => self.subtract(a, b).0,
            Op::Mul => self.multiply(a, b),
            Op::Div => self.divide(a, b).0,
            Op::Rem => self.divide(a, b).1,
            Op::And => self.pairwise(a, b, &|builder, x, y| builder.and([x, y])),
            Op::Or => self.pairwise(a, b, &|builder, x, y| builder.or([x, y])),
            Op::Xor => self.pairwise(a, b, &xor),
            Op::Eq => vec![equal(a, b, self.builder)],
            Op::Le => vec![self.subtract(b, a).1],
            Op::Ne | Op::Lt => {
                let opposite = if op == Op::Ne {
                    equal(a, b, self.builder)
                } else {
                    self.subtract(a, b).1
                };
                vec![self.builder.not(opposite)]
            }
            Op::Shl | Op::Shr | Op::RotateLeft | Op::RotateRight => self.moved_by(a, op, b),
        }
    }

    fn pairwise(
        &mut self,
        a: &[Prop],
        b: &[Prop],
        gate: &dyn Fn(&mut FormulaBuilder, Prop, Prop) -> Prop,
    ) -> Bits {
        a.iter()
            .zip(b)
            .map(|(&x, &y)| gate(self.builder, x, y))
            .collect()
    }

    fn complement(&mut self, a: &[Prop]) -> Bits {
        self.pairwise(a, a, &|builder, x, _| builder.not(x))
    }

    fn select(&mut self, condition: Prop, then: &[Prop], otherwise: &[Prop]) -> Bits {
        self.pairwise(then, otherwise, &|builder, x, y| {
            if x == y {
                x
            } else {
                builder.either(condition, x, y)
            }
        })
    }

    /// The sum, and the carry out of it.
    fn add(&mut self, a: &[Prop], b: &[Prop], mut carry: Prop) -> (Bits, Prop) {
        let mut sum = Vec::with_capacity(a.len());
        for (&x, &y) in a.iter().zip(b) {
            let odd = xor(self.builder, x, y);
            sum.push(xor(self.builder, odd, carry));
            let causes = [self.builder.and([x, y]), self.builder.and([odd, carry])];
            carry = self.builder.or(causes);
        }
        (sum, carry)
    }

    /// The difference, and whether `a >= b`.
    fn subtract(&mut self, a: &[Prop], b: &[Prop]) -> (Bits, Prop) {
        let complement = self.complement(b);
        self.add(a, &complement, Prop::TRUE)
    }

    fn multiply(&mut self, a: &[Prop], b: &[Prop]) -> Bits {
        let mut product = vec![Prop::FALSE; self.width];
        for (position, &digit) in b.iter().enumerate().filter(|digit| *digit.1 != Prop::FALSE) {
            let shifted = self.moved(a, Op::Shl, position);
            let row = self.pairwise(&shifted, a, &|builder, x, _| builder.and([x, digit]));
            product = self.add(&product, &row, Prop::FALSE).0;
        }
        product
    }

    /// Long division. By zero, every step subtracts: the quotient is all ones and the rest is `a`.
    fn divide(&mut self, a: &[Prop], b: &[Prop]) -> (Bits, Bits) {
        let (mut quotient, mut rest) = (a.to_vec(), vec![Prop::FALSE; self.width]);
        for digit in quotient.iter_mut().rev() {
            // The rest is at most the digits read so far, so doubling it cannot overflow.
            rest.rotate_right(1);
            rest[0] = *digit;
            let (difference, fits) = self.subtract(&rest, b);
            (rest, *digit) = (self.select(fits, &difference, &rest), fits);
        }
        (quotient, rest)
    }

    /// `offset` is at most the width.
    fn moved(&self, a: &[Prop], op: Op, offset: usize) -> Bits {
        let mut bits = a.to_vec();
        match op {
            Op::Shl | Op::RotateLeft => bits.rotate_right(offset),
            _ => bits.rotate_left(offset),
        }
        match op {
            Op::Shl => bits[..offset].fill(Prop::FALSE),
            Op::Shr => bits[self.width - offset..].fill(Prop::FALSE),
            _ => {}
        }
        bits
    }

    /// One constant move for each bit of the offset.
    fn moved_by(&mut self, a: &[Prop], op: Op, offset: &[Prop]) -> Bits {
        let (mut bits, mut step) = (a.to_vec(), 1);
        for &digit in offset {
            let moved = self.moved(&bits, op, step);
            bits = self.select(digit, &moved, &bits);
            step = if matches!(op, Op::Shl | Op::Shr) {
                self.width.min(2 * step)
            } else {
                2 * step % self.width
            };
        }
        bits
    }
}

fn xor(builder: &mut FormulaBuilder, x: Prop, y: Prop) -> Prop {
    let same = builder.iff(x, y);
    builder.not(same)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::tests::{Operations, Sample};
    use crate::random::Random;

    /// On constant inputs, the builder folds every proposition to a constant.
    #[test]
    fn the_bits_are_those_of_the_evaluator() {
        let mut random = Random::new(1);
        for width in [1, 2, 3, 5, 8, 13].repeat(25) {
            let sample = Sample::new(&mut random, width, 25, Operations::All);
            let bits = |value: Int| {
                (0..width)
                    .map(|position| Prop::constant(value.bit(position)))
                    .collect::<Bits>()
            };
            let values = sample.inputs(&mut random);
            let inputs: Vec<Bits> = values.iter().map(|value| bits(value.into())).collect();
            let expected: Vec<Bits> = sample
                .circuit
                .eval_all(&values)
                .unwrap()
                .into_iter()
                .map(bits)
                .collect();
            assert_eq!(
                outputs(&sample.circuit, width, &inputs, &mut FormulaBuilder::new()),
                expected
            );
        }
    }
}
