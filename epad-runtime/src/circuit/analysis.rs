//! Interval analysis: the values that each gate can take.
//!
//! This is abstract interpretation on intervals. Each gate gets a least and a largest value from
//! those of its operands, and every input keeps the gate between them. A gate whose exact result
//! may leave the width gets the range of a wrapped one.

use super::{Bound, Gate, Op, Wire};
use crate::Int;

/// Least values are followed only while they are this short. They serve to show that a divisor
/// is not zero, or that a difference is not negative.
const LEAST_BITS: usize = 1024;

#[derive(Clone, Debug)]
pub(super) struct Range {
    pub least: Int,
    pub largest: Bound,
}

impl Range {
    pub fn up_to(largest: Bound) -> Range {
        Range {
            least: Int::ZERO,
            largest,
        }
    }
}

/// What a gate gives before it is reduced to the width.
pub(super) enum Exact {
    Within(Range),
    MayBeNegative,
    /// Even the number of bits is too long to write.
    Immense,
}

pub(super) struct Analysis {
    pub width: Int,
    ones: Bound,
}

impl Analysis {
    pub fn new(width: Int) -> Analysis {
        let ones = Bound::ones(&width);
        Analysis { width, ones }
    }

    /// The range of a gate that wraps.
    pub fn wrapped(&self, gate: &Gate) -> Range {
        Range::up_to(match gate {
            Gate::Shl(_, offset) if *offset >= self.width => Bound::ZERO,
            Gate::Shl(_, offset) => Bound::ones(&(&self.width - offset)).shl(offset),
            _ => self.ones.clone(),
        })
    }

    /// `None` if the range of an operand is not known.
    pub fn exact<'a>(
        &self,
        gate: &Gate,
        range: impl Fn(Wire) -> Option<&'a Range>,
    ) -> Option<Exact> {
        let largest = match gate {
            Gate::Input(_) => return None,
            Gate::Constant(value) => {
                let (least, largest) = (value.clone(), Bound::of(value));
                return Some(Exact::Within(Range { least, largest }));
            }
            Gate::Shl(a, offset) => {
                let a = range(*a)?;
                let short = offset.to_usize().filter(|&offset| offset <= LEAST_BITS);
                let least = short.map_or(a.least.clone(), |offset| &a.least << offset);
                return Some(within(least, a.largest.shl(offset)));
            }
            Gate::Shr(a, offset) => range(*a)?.largest.shr(offset),
            Gate::RotateLeft(a, offset) => {
                let shifted = range(*a)?.largest.shl(&offset.rem_euclid(&self.width));
                shifted.min(&self.ones)
            }
            Gate::Not(a) => range(*a).map(|_| self.ones.clone())?,
            Gate::Binary(op, a, b) => return Some(self.binary(*op, range(*a)?, range(*b)?)),
        };
        Some(Exact::Within(Range::up_to(largest)))
    }

    fn binary(&self, op: Op, a: &Range, b: &Range) -> Exact {
        let (left, right) = (&a.largest, &b.largest);
        let either = || {
            left.plus(right)
                .min(&Bound::ones(&left.bits().max(right.bits())))
        };
        Exact::Within(Range::up_to(match op {
            Op::Add => return within(&a.least + &b.least, left.plus(right)),
            Op::Mul if a.least.bit_len() + b.least.bit_len() > LEAST_BITS => left.times(right),
            Op::Mul => return within(&a.least * &b.least, left.times(right)),
            Op::Or => return within((&a.least).max(&b.least).clone(), either()),
            Op::Xor => either(),
            Op::And => left.min(right),
            Op::Sub => match (left.as_int(), right.as_int()) {
                (Some(left), Some(right)) if *right <= a.least => {
                    return within(&a.least - right, Bound::of(&(left - &b.least)));
                }
                // A long least value is rounded up as a bound, so only its length can be trusted.
                _ if right.is_zero() || right.bits() < a.least.bit_len() => left.clone(),
                _ => return Exact::MayBeNegative,
            },
            Op::Div if b.least.is_zero() => self.ones.clone(),
            Op::Div => match left.as_int() {
                Some(left) => Bound::of(&(left / &b.least)),
                None => left.shr(&(b.least.bit_len() - 1).into()),
            },
            Op::Rem if b.least.is_zero() => left.clone(),
            Op::Rem => left.min(&right.minus_one()),
            Op::Eq | Op::Ne | Op::Lt | Op::Le => Bound::ONE,
            Op::Shl => match right.as_int() {
                _ if left.is_zero() => Bound::ZERO,
                Some(offset) => return within(a.least.clone(), left.shl(offset)),
                None => return Exact::Immense,
            },
            Op::Shr => left.shr(&b.least),
            Op::RotateLeft | Op::RotateRight => self.ones.clone(),
        }))
    }
}

fn within(least: Int, largest: Bound) -> Exact {
    let least = if least.bit_len() > LEAST_BITS {
        Int::ONE
    } else {
        least
    };
    Exact::Within(Range { least, largest })
}
