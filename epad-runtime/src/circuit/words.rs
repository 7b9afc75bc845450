//! The arithmetic of circuits on machine words. Every word fits the width, before and after.

use super::eval::Arithmetic;
use super::{Circuit, Gate, Op};
use crate::Int;
use crate::budget::{Meter, Metered};

/// A width from 1 to 64.
#[derive(Clone, Copy, Debug)]
pub(super) struct WordWidth {
    bits: u64,
    pub mask: u64,
}

impl WordWidth {
    #[inline(always)]
    pub fn apply(self, op: Op, a: u64, b: u64) -> u64 {
        let WordWidth { bits, mask } = self;
        match op {
            Op::Add => a.wrapping_add(b) & mask,
            Op::Mul => a.wrapping_mul(b) & mask,
            Op::Sub => a.wrapping_sub(b) & mask,
            Op::Div => a.checked_div(b).unwrap_or(mask),
            Op::Rem => a.checked_rem(b).unwrap_or(a),
            Op::And => a & b,
            Op::Or => a | b,
            Op::Xor => a ^ b,
            Op::Eq => (a == b).into(),
            Op::Ne => (a != b).into(),
            Op::Lt => (a < b).into(),
            Op::Le => (a <= b).into(),
            Op::Shl | Op::Shr if b >= 64 => 0,
            Op::Shl => (a << b) & mask,
            Op::Shr => a >> b,
            Op::RotateLeft => self.rotate_left(a, if b < bits { b } else { b % bits }),
            Op::RotateRight => self.rotate_left(a, (bits - b % bits) % bits),
        }
    }

    /// The offset is less than the width.
    #[inline(always)]
    fn rotate_left(self, a: u64, offset: u64) -> u64 {
        (a << offset | a >> 1 >> (self.bits - 1 - offset)) & self.mask
    }
}

/// A value, constant or offset of a circuit that runs on machine words.
pub(super) fn word(value: &Int) -> u64 {
    value.to_u64().expect("it fits the width")
}

impl Circuit {
    pub(super) fn word_width(&self) -> Option<WordWidth> {
        let bits = self.width().to_u64().filter(|&bits| bits <= 64)?;
        let mask = u64::MAX >> (64 - bits);
        Some(WordWidth { bits, mask })
    }
}

impl Arithmetic for WordWidth {
    type Word = u64;

    #[inline(always)]
    fn word(number: &Int) -> u64 {
        word(number)
    }

    fn number(word: &u64) -> Int {
        word.into()
    }

    #[inline(always)]
    fn not(&self, a: &u64) -> Option<u64> {
        Some(*a ^ self.mask)
    }

    #[inline(always)]
    fn binary(&self, op: Op, a: &u64, b: &u64) -> Option<u64> {
        Some(self.apply(op, *a, *b))
    }

    #[inline(always)]
    fn account(&mut self, _: &Gate, _: &mut [u64], meter: &Meter) -> Metered<bool> {
        meter.tick(1).map(|()| true)
    }
}
