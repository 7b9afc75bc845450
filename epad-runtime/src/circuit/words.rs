//! Evaluation on machine words.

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
            Op::RotateLeft => self.rotate_left(a, b % bits),
            Op::RotateRight => self.rotate_left(a, (bits - b % bits) % bits),
        }
    }

    /// The offset is less than the width.
    #[inline(always)]
    pub fn rotate_left(self, a: u64, offset: u64) -> u64 {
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

    pub(super) fn eval_words(
        &self,
        width: WordWidth,
        inputs: &[Int],
        meter: &Meter,
    ) -> Metered<Vec<Int>> {
        let mut values: Vec<u64> = Vec::with_capacity(self.gates().len());
        for gate in self.gates() {
            meter.tick(1)?;
            values.push(match gate {
                Gate::Input(position) => word(&inputs[*position]),
                Gate::Constant(value) => word(value),
                Gate::Shl(a, offset) => (values[a.index()] << word(offset)) & width.mask,
                Gate::Shr(a, offset) => values[a.index()] >> word(offset),
                Gate::RotateLeft(a, offset) => width.rotate_left(values[a.index()], word(offset)),
                Gate::Not(a) => values[a.index()] ^ width.mask,
                Gate::Binary(op, a, b) => width.apply(*op, values[a.index()], values[b.index()]),
            });
        }
        Ok(self
            .outputs()
            .iter()
            .map(|output| values[output.index()].into())
            .collect())
    }
}
