//! Bit-blasting: a circuit as a [`System`], whose one solution at each input gives the outputs.

use super::system::{System, number, range};
use crate::budget::Meter;
use crate::circuit::{Circuit, Gate, Op, Wire};
use crate::formula::Term;
use crate::reduce::size::admit;
use crate::{Error, ErrorKind, Int};

/// The longest wire that is taken apart.
const WIRE_BITS: usize = 1 << 12;

impl System {
    /// The outputs of a circuit of one input, which gets the low bits of a natural term.
    pub fn run(
        &mut self,
        circuit: &Circuit,
        input: &Term,
        meter: &Meter,
    ) -> Result<Vec<Term>, Error> {
        let (mut words, mut cost) = (Vec::<Word>::new(), 0);
        for (index, gate) in circuit.gates().iter().enumerate() {
            let wire = Wire::new(index);
            let mut bits = circuit.largest(wire).bits();
            if let Gate::Input(_) = gate {
                bits = bits.min(range(input)[1].bit_len().into());
            }
            let Some(bits) = bits.to_usize().filter(|&bits| bits <= WIRE_BITS) else {
                let message = format!(
                    "a wire of `{circuit}` may have {} bits, and a sentence can take {WIRE_BITS} apart",
                    bits.brief()
                );
                return Err(Error::new(ErrorKind::TooLarge, message).at(circuit.source(wire)));
            };
            let own = cost_of(gate, &words, bits);
            cost += own;
            admit(cost, "Boolean gates or more")?;
            meter.tick(8 * own)?;
            let mut term = match gate {
                Gate::Input(_) => self.low_bits(input, bits),
                _ => self.gate(gate, &words, bits, circuit.width()),
            };
            if circuit.may_wrap(wire) {
                term = self.low_bits(&term, bits);
            }
            if term.summands().len() > bits {
                term = number(&self.digits(&term, bits));
            }
            words.push(Word { term, bits });
        }
        let output = |wire: &Wire| words[wire.index()].term.clone();
        Ok(circuit.outputs().iter().map(output).collect())
    }

    /// The value of a gate of `bits` bits, before it wraps.
    fn gate(&mut self, gate: &Gate, words: &[Word], bits: usize, width: &Int) -> Term {
        let word = |wire: &Wire| &words[wire.index()];
        let mut by_constant = |op, a: &Word, offset| {
            let digits = self.digits(&a.term, a.bits);
            moved(op, &digits, offset, bits, width)
        };
        match gate {
            Gate::Input(_) => unreachable!("the input is given"),
            Gate::Constant(value) => value.into(),
            Gate::Not(a) => -&word(a).term + Int::pow2(bits) - 1,
            Gate::Shl(a, offset) => by_constant(Op::Shl, word(a), offset),
            Gate::Shr(a, offset) => by_constant(Op::Shr, word(a), offset),
            Gate::RotateLeft(a, offset) => by_constant(Op::RotateLeft, word(a), offset),
            Gate::Binary(op, a, b) => self.binary(*op, word(a), word(b), bits, width),
        }
    }

    fn binary(&mut self, op: Op, left: &Word, right: &Word, bits: usize, width: &Int) -> Term {
        let (a, b) = (&left.term, &right.term);
        match op {
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Mul => self.times(a, b),
            Op::Div | Op::Rem => {
                // In place of 0 stands a divisor that is above every dividend.
                let by_zero = self.is_negative(&(b - 1));
                let [quotient, rest] = self.divide(a, &(b + &by_zero * Int::pow2(left.bits)));
                match op {
                    Op::Div => quotient + by_zero * (Int::pow2(bits) - 1),
                    _ => rest,
                }
            }
            Op::And | Op::Or | Op::Xor => {
                let (a_digits, b_digits) = (self.digits(a, left.bits), self.digits(b, right.bits));
                let pairs = a_digits.iter().zip(&b_digits);
                let both = number(&pairs.map(|(x, y)| self.times(x, y)).collect::<Vec<_>>());
                match op {
                    Op::And => both,
                    Op::Or => a + b - both,
                    _ => a + b - both * 2,
                }
            }
            Op::Eq => self.is_zero(&(a - b)),
            Op::Ne => -self.is_zero(&(a - b)) + 1,
            Op::Lt => self.is_negative(&(a - b)),
            Op::Le => self.is_negative(&(a - b - 1)),
            // A barrel shifter.
            Op::Shl | Op::Shr | Op::RotateLeft | Op::RotateRight => {
                let (mut word, length) = (a.clone(), bits.max(left.bits));
                for (place, bit) in self.digits(b, right.bits).iter().enumerate() {
                    let digits = self.digits(&word, length);
                    let further = moved(op, &digits, &Int::pow2(place), length, width);
                    word = self.select(bit, &further, &number(&digits));
                }
                word
            }
        }
    }
}

/// A term that lies in `0..2^bits` at every solution.
struct Word {
    term: Term,
    bits: usize,
}

/// About the number of Boolean gates that a gate of `bits` bits stands for.
fn cost_of(gate: &Gate, words: &[Word], bits: usize) -> usize {
    let Gate::Binary(op, a, b) = gate else {
        return bits;
    };
    let (a, b) = (&words[a.index()], &words[b.index()]);
    let longest = bits.max(a.bits).max(b.bits);
    match op {
        Op::Mul => longest + a.term.summands().len() * b.term.summands().len(),
        Op::Div | Op::Rem if !b.term.is_constant() => longest * longest,
        Op::Shl | Op::Shr | Op::RotateLeft | Op::RotateRight => longest * b.bits,
        _ => longest,
    }
}

/// The low `count` bits of a number with these digits, after a shift or a rotation.
fn moved(op: Op, digits: &[Term], offset: &Int, count: usize, width: &Int) -> Term {
    let digit = |place: usize| {
        let from = match op {
            Op::Shl => Int::from(place) - offset,
            Op::Shr => Int::from(place) + offset,
            Op::RotateLeft => (Int::from(place) - offset).rem_euclid(width),
            _ => (Int::from(place) + offset).rem_euclid(width),
        };
        let digit = from.to_usize().and_then(|from| digits.get(from));
        digit.cloned().unwrap_or_default()
    };
    number(&(0..count).map(digit).collect::<Vec<_>>())
}
