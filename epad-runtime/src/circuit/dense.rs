//! Evaluation on big integers.

use super::{Circuit, Gate, Op};
use crate::budget::{Meter, Metered};
use crate::{Int, limits};

/// Up to this length, writing a word out costs less than keeping track of its runs.
const ALWAYS_DENSE_BITS: usize = 1 << 16;

/// A shift or a complement may make a word this many times longer than all before it. Past that,
/// most of it is one run of equal bits.
const GROWTH: usize = 4;

/// The words that are alive may together be this many times as long as the longest one allowed.
const LIVE_WORDS: u64 = 16;

/// Each operation gives `None` if its result is better not written out.
struct Dense<'a> {
    width: &'a Int,
    /// The width, or more bits than any number has.
    bits: usize,
    allowed: usize,
    longest: usize,
}

impl Circuit {
    /// The outputs, or `None` if the words are too long or too sparse to be written out.
    pub(super) fn eval_dense(&self, inputs: &[Int], meter: &Meter) -> Metered<Option<Vec<Int>>> {
        let mut dense = Dense {
            width: self.width(),
            bits: self.width().to_usize().unwrap_or(usize::MAX),
            allowed: usize::try_from(meter.allowed_bits()).unwrap_or(usize::MAX),
            longest: 0,
        };
        let last_uses = self.last_uses();
        let (mut live, room) = (
            0,
            meter
                .allowed_bits()
                .max(limits::NUMBER_BITS)
                .saturating_mul(LIVE_WORDS),
        );
        let mut values: Vec<Int> = Vec::with_capacity(self.gates().len());
        for (index, gate) in self.gates().iter().enumerate() {
            let Some(value) = dense.gate(gate, inputs, &values) else {
                return Ok(None);
            };
            dense.longest = dense.longest.max(value.bit_len());
            let lengths = gate
                .operands()
                .map(|operand| values[operand.index()].bit_len());
            let length = lengths.fold(value.bit_len(), usize::max);
            match gate {
                Gate::Binary(Op::Mul | Op::Div | Op::Rem, ..) => meter.tick_bits(length)?,
                _ => meter.tick(1 + length / 512)?,
            }
            live += value.bit_len() as u64;
            if live > room {
                return Ok(None);
            }
            values.push(value);
            for operand in gate
                .operands()
                .filter(|operand| last_uses[operand.index()] == index)
            {
                live -= std::mem::take(&mut values[operand.index()]).bit_len() as u64;
            }
        }
        Ok(Some(
            self.outputs()
                .iter()
                .map(|output| values[output.index()].clone())
                .collect(),
        ))
    }

    /// For each gate, the position of the last gate that reads it. Outputs outlive all gates.
    pub(super) fn last_uses(&self) -> Vec<usize> {
        let mut last_uses = vec![0; self.gates().len()];
        for (index, gate) in self.gates().iter().enumerate() {
            gate.operands()
                .for_each(|operand| last_uses[operand.index()] = index);
        }
        for output in self.outputs() {
            last_uses[output.index()] = usize::MAX;
        }
        last_uses
    }
}

impl Dense<'_> {
    fn gate(&self, gate: &Gate, inputs: &[Int], values: &[Int]) -> Option<Int> {
        match gate {
            Gate::Input(position) => Some(inputs[*position].clone()),
            Gate::Constant(value) => Some(value.clone()),
            Gate::Shl(a, offset) => self.shl(&values[a.index()], offset),
            Gate::Shr(a, offset) => Some(shr(&values[a.index()], offset)),
            Gate::RotateLeft(a, offset) => self.rotate_left(&values[a.index()], offset),
            Gate::Not(a) => Some(self.ones()? - &values[a.index()]),
            Gate::Binary(op, a, b) => self.binary(*op, &values[a.index()], &values[b.index()]),
        }
    }

    fn binary(&self, op: Op, a: &Int, b: &Int) -> Option<Int> {
        Some(match op {
            Op::Add => (a + b).low_bits(self.bits),
            Op::Mul if (a.bit_len() + b.bit_len()).min(self.bits) > self.allowed => return None,
            Op::Mul => a.wrapping_product(b, self.bits),
            Op::Sub if a < b => self.ones()? - (b - a) + 1,
            Op::Sub => a - b,
            Op::Div if b.is_zero() => self.ones()?,
            Op::Div => a / b,
            Op::Rem if b.is_zero() => a.clone(),
            Op::Rem => a % b,
            Op::And => a & b,
            Op::Or => a | b,
            Op::Xor => a ^ b,
            Op::Eq => (a == b).into(),
            Op::Ne => (a != b).into(),
            Op::Lt => (a < b).into(),
            Op::Le => (a <= b).into(),
            Op::Shl => self.shl(a, b)?,
            Op::Shr => shr(a, b),
            Op::RotateLeft => self.rotate_left(a, &(b % self.width))?,
            Op::RotateRight => self.rotate_left(a, &(-b).rem_euclid(self.width))?,
        })
    }

    fn may_grow_to(&self, bits: usize) -> bool {
        bits <= self
            .allowed
            .min(ALWAYS_DENSE_BITS.max(self.longest.saturating_mul(GROWTH)))
    }

    fn ones(&self) -> Option<Int> {
        self.may_grow_to(self.bits)
            .then(|| Int::pow2(self.bits) - 1)
    }

    fn shl(&self, a: &Int, offset: &Int) -> Option<Int> {
        if offset >= self.width {
            return Some(Int::ZERO);
        }
        let kept = a.low_bits((self.width - offset).to_usize().unwrap_or(usize::MAX));
        if kept.is_zero() {
            return Some(kept);
        }
        let offset = offset.to_usize()?;
        self.may_grow_to(offset.checked_add(kept.bit_len())?)
            .then(|| kept << offset)
    }

    fn rotate_left(&self, a: &Int, offset: &Int) -> Option<Int> {
        Some(self.shl(a, offset)? | shr(a, &(self.width - offset)))
    }
}

fn shr(a: &Int, offset: &Int) -> Int {
    match offset.to_usize() {
        Some(offset) if offset < a.bit_len() => a >> offset,
        _ => Int::ZERO,
    }
}
