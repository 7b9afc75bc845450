//! The arithmetic of circuits on big integers.
//!
//! A word is dropped after its last reader. An operation gives up where its result would be mostly
//! one run of equal bits, or too long for the budget, and the wide evaluator then starts afresh.

use super::eval::Arithmetic;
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

pub(super) struct Dense<'a> {
    width: &'a Int,
    /// The width, or more bits than any number has.
    bits: usize,
    /// The bits that one word may have, and that the longest so far has.
    allowed: usize,
    longest: usize,
    /// The bits that the live words may have together, and that they have.
    room: u64,
    live: u64,
    last_uses: Vec<usize>,
}

impl Arithmetic for Dense<'_> {
    type Word = Int;

    fn word(number: &Int) -> Int {
        number.clone()
    }

    fn number(word: &Int) -> Int {
        word.clone()
    }

    fn not(&self, a: &Int) -> Option<Int> {
        Some(self.ones()? - a)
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

    fn account(&mut self, gate: &Gate, values: &mut [Int], meter: &Meter) -> Metered<bool> {
        let index = values.len() - 1;
        let own = values[index].bit_len();
        self.longest = self.longest.max(own);
        let lengths = gate.operands().map(|a| values[a.index()].bit_len());
        let length = lengths.fold(own, usize::max);
        match gate {
            Gate::Binary(Op::Mul | Op::Div | Op::Rem, ..) => meter.tick_bits(length)?,
            _ => meter.tick(1 + length / 512)?,
        }
        self.live += own as u64;
        let fits = self.live <= self.room;
        for operand in gate.operands() {
            if self.last_uses[operand.index()] == index {
                self.live -= std::mem::take(&mut values[operand.index()]).bit_len() as u64;
            }
        }
        Ok(fits)
    }
}

impl<'a> Dense<'a> {
    pub fn new(circuit: &'a Circuit, meter: &Meter) -> Self {
        Dense {
            width: circuit.width(),
            bits: circuit.width().to_usize().unwrap_or(usize::MAX),
            allowed: usize::try_from(meter.allowed_bits()).unwrap_or(usize::MAX),
            longest: 0,
            room: (meter.allowed_bits().max(limits::NUMBER_BITS)).saturating_mul(LIVE_WORDS),
            live: 0,
            last_uses: circuit.last_uses(),
        }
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
