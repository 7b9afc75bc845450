//! Writing the derived operations with `+`, `*` and shifts by constants.
//!
//! Modulo `2^width` the word of all ones is -1, which gives subtraction. A comparison is the sign
//! of a difference, division is long division, and a shift by a wire is a barrel shifter. Bitwise
//! operations go bit by bit. Each new wire has the value of its gate at every input.

use super::{Circuit, CircuitBuilder, Gate, Op, Wire};
use crate::{Budget, Error, ErrorKind, Int};

/// The most bits that an operation may take one at a time.
pub(crate) const BIT_BY_BIT: usize = 1 << 16;

/// Up to this width, the word of all ones is a literal.
const LITERAL_BITS: usize = 512;

/// The number of bits, if an operation may take that many one at a time.
pub(crate) fn bit_by_bit(operation: &str, bits: &Int) -> Result<usize, Error> {
    bits.to_usize()
        .filter(|&bits| bits <= BIT_BY_BIT)
        .ok_or_else(|| {
            let message = format!(
                "{operation} on {} bits takes them one at a time, and the limit is {BIT_BY_BIT}",
                bits.brief()
            );
            Error::new(ErrorKind::TooLarge, message)
        })
}

impl Circuit {
    /// The same function from the four primitives alone.
    ///
    /// `&`, `|`, `^`, `/` and `%` take gates in proportion to the bits of their operands, and are
    /// refused past 65,536 bits. The others take gates in proportion to the width's logarithm at most.
    ///
    /// ```
    /// # use epad_runtime::Circuit;
    /// let mut b = Circuit::builder(8);
    /// let (x, y) = (b.input("x", 8), b.input("y", 8));
    /// let result = b.xor(x, y);
    /// b.output(result);
    /// let circuit = b.finish()?.lower()?;
    /// assert!(circuit.is_primitive());
    /// assert_eq!(circuit.eval([0b1100, 0b1010])?, 0b0110);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn lower(&self) -> Result<Circuit, Error> {
        self.lower_with(&Budget::new())
    }

    /// Like [`lower`](Self::lower), within a budget.
    pub fn lower_with(&self, budget: &Budget) -> Result<Circuit, Error> {
        if self.is_primitive() {
            return Ok(self.clone());
        }
        let meter = budget.start();
        let mut lowering = Lowering::new(self);
        let mut words: Vec<Word> = Vec::with_capacity(self.gates().len());
        let inputs = lowering.inputs(self);
        for (index, gate) in self.gates().iter().enumerate() {
            let (wire, before) = (Wire::new(index), lowering.b.nodes.len());
            let (source, bits) = (self.source(wire), self.largest(wire).bits());
            lowering.b.at(source.clone());
            let wire = match gate {
                Gate::Input(position) => inputs[*position],
                _ => lowering
                    .gate(gate, &words)
                    .map_err(|error| error.at(source))?,
            };
            words.push(Word { wire, bits });
            meter.tick(1 + lowering.b.nodes.len() - before)?;
            if lowering.b.is_full() {
                return lowering.b.finish();
            }
        }
        for output in self.outputs() {
            lowering.b.output(words[output.index()].wire);
        }
        lowering.b.finish()
    }
}

/// A wire, with the length that the analysis of the original circuit found for it.
struct Word {
    wire: Wire,
    bits: Int,
}

struct Lowering {
    b: CircuitBuilder,
    width: Int,
    zero: Wire,
    one: Wire,
    /// Also minus one.
    ones: Wire,
}

impl Lowering {
    fn new(circuit: &Circuit) -> Lowering {
        let width = circuit.width().clone();
        let mut b = Circuit::builder(&width);
        b.name(circuit.name()).allow_overshift();
        let (zero, one) = (b.constant(0), b.constant(1));
        // The run of ones grows along the digits of the width.
        let digits = width
            .bit_len()
            .saturating_sub(LITERAL_BITS.ilog2() as usize);
        let mut ones = b.constant(Int::pow2((&width >> digits).to_usize().unwrap_or(0)) - 1);
        for position in (0..digits).rev() {
            let upper = b.shl(ones, &width >> (position + 1));
            ones = b.add(upper, ones);
            if width.bit(position) {
                let upper = b.shl(ones, 1);
                ones = b.add(upper, one);
            }
        }
        Lowering {
            b,
            width,
            zero,
            one,
            ones,
        }
    }

    fn inputs(&mut self, circuit: &Circuit) -> Vec<Wire> {
        let mut wires = Vec::new();
        for port in &circuit.0.ports {
            match port.length {
                None => wires.push(self.b.input(&port.name, &port.bits)),
                Some(length) => wires.extend(self.b.input_array(&port.name, &port.bits, length)),
            }
        }
        wires
    }

    fn gate(&mut self, gate: &Gate, words: &[Word]) -> Result<Wire, Error> {
        let word = |operand: &Wire| &words[operand.index()];
        Ok(match gate {
            Gate::Not(a) => self.sub(self.ones, word(a).wire),
            Gate::RotateLeft(a, offset) => self.rotate_left(word(a).wire, offset),
            Gate::Binary(op, a, b) => self.binary(*op, word(a), word(b))?,
            _ => self.b.gate(gate.rewired(|operand| word(&operand).wire)),
        })
    }

    fn binary(&mut self, op: Op, left: &Word, right: &Word) -> Result<Wire, Error> {
        let (a, b, bits) = (left.wire, right.wire, (&left.bits).max(&right.bits));
        Ok(match op {
            Op::Add | Op::Mul => self.b.gate(Gate::Binary(op, a, b)),
            Op::Sub => self.sub(a, b),
            Op::Div => self.divide(left, right)?.0,
            Op::Rem => self.divide(left, right)?.1,
            Op::And => self.and(left, right)?,
            Op::Or | Op::Xor => {
                let (sum, common) = (self.b.add(a, b), self.and(left, right)?);
                let excess = self.b.shl(common, u8::from(op == Op::Xor));
                self.sub(sum, excess)
            }
            Op::Lt => self.less(a, b, bits),
            Op::Le => self.at_most(a, b, bits),
            Op::Ne => self.differs(a, b, bits),
            Op::Eq => {
                let differs = self.differs(a, b, bits);
                self.flip(differs)
            }
            Op::Shl | Op::Shr => self.shift_by(op, a, right),
            Op::RotateLeft | Op::RotateRight => self.rotate_by(op, a, right),
        })
    }

    fn sub(&mut self, a: Wire, b: Wire) -> Wire {
        let negated = self.b.mul(b, self.ones);
        self.b.add(a, negated)
    }

    /// The lowest `count` bits.
    fn low(&mut self, a: Wire, count: &Int) -> Wire {
        let raised = self.b.shl(a, &self.width - count);
        self.b.shr(raised, &self.width - count)
    }

    fn bit(&mut self, a: Wire, position: usize) -> Wire {
        let raised = self.b.shl(a, &self.width - 1 - position as i64);
        self.b.shr(raised, &self.width - 1)
    }

    fn flip(&mut self, bit: Wire) -> Wire {
        let next = self.b.add(bit, self.one);
        self.bit(next, 0)
    }

    fn select(&mut self, bit: Wire, then: Wire, otherwise: Wire) -> Wire {
        let other = self.flip(bit);
        let (then, otherwise) = (self.b.mul(bit, then), self.b.mul(other, otherwise));
        self.b.add(then, otherwise)
    }

    /// The sign of the difference. Words that fill the width are halved to make room for it.
    fn less(&mut self, mut a: Wire, mut b: Wire, bits: &Int) -> Wire {
        if *bits >= self.width {
            let (a_odd, b_odd) = (self.bit(a, 0), self.bit(b, 0));
            let a_even = self.flip(a_odd);
            let (borrow, half) = (self.b.mul(a_even, b_odd), self.b.shr(b, 1));
            (a, b) = (self.b.shr(a, 1), self.b.add(half, borrow));
        }
        let difference = self.sub(a, b);
        self.b.shr(difference, &self.width - 1)
    }

    fn at_most(&mut self, a: Wire, b: Wire, bits: &Int) -> Wire {
        let greater = self.less(b, a, bits);
        self.flip(greater)
    }

    fn differs(&mut self, a: Wire, b: Wire, bits: &Int) -> Wire {
        let (less, greater) = (self.less(a, b, bits), self.less(b, a, bits));
        let either = self.b.add(less, greater);
        self.bit(either, 0)
    }

    fn and(&mut self, a: &Word, b: &Word) -> Result<Wire, Error> {
        let mut sum = self.zero;
        for position in 0..bit_by_bit("a bitwise operation", (&a.bits).min(&b.bits))? {
            let (x, y) = (self.bit(a.wire, position), self.bit(b.wire, position));
            let both = self.b.mul(x, y);
            let placed = self.b.shl(both, position);
            sum = self.b.add(sum, placed);
        }
        Ok(sum)
    }

    /// Long division. The rest never exceeds the bits of `a` that were brought down, so it fits.
    fn divide(&mut self, a: &Word, b: &Word) -> Result<(Wire, Wire), Error> {
        let (count, bits) = (bit_by_bit("a division", &a.bits)?, (&a.bits).max(&b.bits));
        let (mut quotient, mut rest) = (self.zero, self.zero);
        for position in (0..count).rev() {
            let (doubled, digit) = (self.b.shl(rest, 1), self.bit(a.wire, position));
            rest = self.b.add(doubled, digit);
            let goes = self.at_most(b.wire, rest, bits);
            let (taken, placed) = (self.b.mul(goes, b.wire), self.b.shl(goes, position));
            (quotient, rest) = (self.b.add(quotient, placed), self.sub(rest, taken));
        }
        let is_proper = self.less(self.zero, b.wire, bits);
        Ok((self.select(is_proper, quotient, self.ones), rest))
    }

    fn rotate_left(&mut self, a: Wire, offset: &Int) -> Wire {
        let (high, low) = (self.b.shl(a, offset), self.b.shr(a, &self.width - offset));
        self.b.add(high, low)
    }

    /// `step(a, 2^i)` for each bit `i` below `count` that is set in the offset.
    fn barrel(
        &mut self,
        mut a: Wire,
        offset: Wire,
        count: usize,
        step: impl Fn(&mut Self, Wire, Int) -> Wire,
    ) -> Wire {
        for position in 0..count {
            let (bit, moved) = (
                self.bit(offset, position),
                step(self, a, Int::pow2(position)),
            );
            a = self.select(bit, moved, a);
        }
        a
    }

    fn shift_by(&mut self, op: Op, a: Wire, offset: &Word) -> Wire {
        let count = (&self.width - 1)
            .bit_len()
            .min(offset.bits.to_usize().unwrap_or(usize::MAX));
        let shifted = self.barrel(a, offset.wire, count, |this, a, step| match op {
            Op::Shl => this.b.shl(a, step),
            _ => this.b.shr(a, step),
        });
        if offset.bits <= count {
            return shifted;
        }
        let excess = self.b.shr(offset.wire, count);
        let is_near = self.at_most(excess, self.zero, &(&offset.bits - count as i64));
        self.b.mul(is_near, shifted)
    }

    fn rotate_by(&mut self, op: Op, a: Wire, offset: &Word) -> Wire {
        // Folding the upper half onto the lower keeps the offset modulo the width.
        let (mut wire, mut bits) = (offset.wire, offset.bits.clone());
        loop {
            let half = &bits >> 1;
            let weight = pow2_mod(&half, &self.width);
            let folded = &bits - &half + weight.bit_len() as i64 + 1;
            if folded >= bits {
                break;
            }
            let (high, low, weight) = (
                self.b.shr(wire, &half),
                self.low(wire, &half),
                self.b.constant(weight),
            );
            let high = self.b.mul(high, weight);
            (wire, bits) = (self.b.add(high, low), folded);
        }
        let count = bits
            .to_usize()
            .expect("folding ends near twice the width's digits");
        self.barrel(a, wire, count, |this, a, step| {
            let step = if op == Op::RotateLeft { step } else { -step };
            this.rotate_left(a, &step.rem_euclid(&this.width))
        })
    }
}

fn pow2_mod(exponent: &Int, modulus: &Int) -> Int {
    (0..exponent.bit_len())
        .rev()
        .fold(Int::ONE, |power, position| {
            ((&power * &power) << usize::from(exponent.bit(position))) % modulus
        })
}
