//! Arithmetic on numbers that are rows of wires.

use super::gates::{Gates, Wire};
use crate::Int;
use crate::formula::Rounding;

/// A number in two's complement, lowest bit first. The last bit repeats without end.
pub(super) type Bits = Vec<Wire>;

pub(super) fn bit(bits: &[Wire], position: usize) -> Wire {
    bits[position.min(bits.len() - 1)]
}

/// A sum modulo `2^width`, as the bits that are to be added at each position.
pub(super) struct Columns {
    wires: Vec<Vec<Wire>>,
    /// The constant, in digits that have not carried yet.
    digits: Vec<i64>,
}

impl Columns {
    pub fn new(constant: &Int, width: usize) -> Columns {
        let words = constant.low_bits(width).to_words();
        let digit = |at: usize| words.get(at / 64).map_or(0, |word| word >> (at % 64) & 1) as i64;
        Columns {
            wires: vec![Vec::new(); width],
            digits: (0..width).map(digit).collect(),
        }
    }

    /// Adds `factor * bits`. The factor is written with digits 1, 0 and -1, of which few are not 0
    /// (the non-adjacent form). A single bit is only copied, so it needs no such saving.
    pub fn add_multiple(&mut self, factor: &Int, bits: &[Wire]) {
        let is_single = bits.len() == 2 && bits[1] == Wire::FALSE;
        let (mut rest, mut shift) = (factor.abs(), 0);
        while let Some(zeros) = rest.trailing_zeros().filter(|_| shift < self.wires.len()) {
            (rest, shift) = (rest >> zeros, shift + zeros);
            let borrows = !is_single && rest.bit(1) && rest.bit_len() > 2;
            self.add_row(bits, shift, borrows != factor.is_negative());
            rest += if borrows { 1 } else { -1 };
        }
    }

    /// Adds or subtracts `bits << shift`. A bit is subtracted as its negation less one.
    pub fn add_row(&mut self, bits: &[Wire], shift: usize, subtracts: bool) {
        for (position, &wire) in (shift..self.wires.len()).zip(bits) {
            let is_negative = subtracts != (position - shift + 1 == bits.len());
            self.digits[position] -= i64::from(is_negative);
            match wire.inverted_if(is_negative) {
                Wire::FALSE => {}
                Wire::TRUE => self.digits[position] += 1,
                wire => self.wires[position].push(wire),
            }
        }
    }

    /// Reduces each column to one bit with a chain of full adders. Each wire is then a bit of a
    /// partial sum, which has a small decision diagram.
    pub fn total(self, gates: &mut Gates) -> Bits {
        let (mut total, mut carries, mut constant) = (Vec::new(), Vec::new(), 0);
        for (mut column, digit) in self.wires.into_iter().zip(self.digits) {
            constant += digit;
            column.extend((constant & 1 == 1).then_some(Wire::TRUE));
            constant >>= 1;
            column.append(&mut carries);
            let mut sum = column.first().copied().unwrap_or(Wire::FALSE);
            for pair in column.get(1..).unwrap_or_default().chunks(2) {
                let carry;
                (sum, carry) = gates.full_adder(sum, pair[0], *pair.get(1).unwrap_or(&Wire::FALSE));
                carries.extend((carry != Wire::FALSE).then_some(carry));
            }
            total.push(sum);
        }
        total
    }
}

impl Gates {
    /// The low bits of a product.
    pub fn multiply(&mut self, a: &[Wire], b: &[Wire], width: usize) -> Bits {
        let mut columns = Columns::new(&Int::ZERO, width);
        for (shift, &digit) in b.iter().enumerate().take(width) {
            // The row may be cut short, since its sign then lies beyond the width.
            let needed = a.iter().take(width - shift + 1);
            let row: Bits = needed.map(|&wire| self.and(wire, digit)).collect();
            columns.add_row(&row, shift, shift + 1 == b.len());
        }
        columns.total(self)
    }

    pub fn equal(&mut self, a: &[Wire], b: &[Wire]) -> Wire {
        let same: Bits = (0..a.len().max(b.len()))
            .map(|position| !self.xor(bit(a, position), bit(b, position)))
            .collect();
        self.all(same)
    }

    /// The quotient and the remainder, by long division of the absolute values.
    pub fn divide(&mut self, rounding: Rounding, a: &[Wire], b: &[Wire]) -> (Bits, Bits) {
        let (a_sign, b_sign) = (a[a.len() - 1], b[b.len() - 1]);
        let (mut quotient, divisor) = (self.negate_if(a_sign, a), self.negate_if(b_sign, b));
        let by_zero = self.equal(b, &[Wire::FALSE]);
        let mut rest = vec![Wire::FALSE];
        for digit in quotient.iter_mut().rev() {
            rest.insert(0, *digit);
            let difference = self.subtract(&rest, &divisor);
            *digit = self.and(!difference[difference.len() - 1], !by_zero);
            rest = self.select_bits(*digit, &difference, &rest);
            rest.truncate(divisor.len());
            rest.push(Wire::FALSE);
        }
        quotient.push(Wire::FALSE);
        // The remainder has the sign of the dividend. Where that is wrong, go one multiple on.
        let wanted_sign = match rounding {
            Rounding::Zero => a_sign,
            Rounding::Down => b_sign,
            Rounding::Up => !b_sign,
            Rounding::Euclid => Wire::FALSE,
        };
        let is_exact = self.equal(&rest, &[Wire::FALSE]);
        let is_wrong = self.xor(a_sign, wanted_sign);
        let goes_on = self.all([is_wrong, !is_exact, !by_zero]);
        let (quotient, beyond) = (
            self.subtract(&quotient, &[goes_on]),
            self.subtract(&rest, &divisor),
        );
        let rest = self.select_bits(goes_on, &beyond, &rest);
        let (signs_differ, rest) = (self.xor(a_sign, b_sign), self.negate_if(a_sign, &rest));
        (
            self.negate_if(signs_differ, &quotient),
            self.select_bits(by_zero, a, &rest),
        )
    }

    /// Euclid's algorithm. The numbers lose a wire in every two rounds.
    pub fn gcd(&mut self, a: &[Wire], b: &[Wire]) -> Bits {
        let [mut a, mut b] = [a, b].map(|bits| {
            let mut size = self.negate_if(bits[bits.len() - 1], bits);
            size.pop();
            size.push(Wire::FALSE);
            size
        });
        let (mut gcd, mut is_done) = (vec![Wire::FALSE], Wire::FALSE);
        let mut most = b.len();
        loop {
            gcd = self.select_bits(is_done, &gcd, &a);
            let is_last = self.equal(&b, &[Wire::FALSE]);
            is_done = self.or(is_done, is_last);
            if b.len() == 1 {
                return gcd;
            }
            let mut rest = self.divide(Rounding::Zero, &a, &b).1;
            rest.resize(most.min(b.len()) - 1, Wire::FALSE);
            rest.push(Wire::FALSE);
            // The next remainder is below half of the next dividend.
            most = b.len() - 1;
            (a, b) = (b, rest);
        }
    }

    pub fn select_bits(&mut self, test: Wire, then: &[Wire], otherwise: &[Wire]) -> Bits {
        (0..then.len().max(otherwise.len()))
            .map(|position| self.select(test, bit(then, position), bit(otherwise, position)))
            .collect()
    }

    fn subtract(&mut self, a: &[Wire], b: &[Wire]) -> Bits {
        let (mut difference, mut carry) = (Vec::new(), Wire::TRUE);
        for position in 0..=a.len().max(b.len()) {
            let sum;
            (sum, carry) = self.full_adder(bit(a, position), !bit(b, position), carry);
            difference.push(sum);
        }
        difference
    }

    fn negate_if(&mut self, test: Wire, bits: &[Wire]) -> Bits {
        if test == Wire::FALSE {
            return bits.to_vec();
        }
        let negated = self.subtract(&[Wire::FALSE], bits);
        self.select_bits(test, &negated, bits)
    }
}
