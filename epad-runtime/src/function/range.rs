//! Interval arithmetic: each result holds every value that the operation can give.

use crate::Int;
use crate::formula::Rounding;

/// The integers from `low` to `high`. It is never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    /// The least value.
    pub low: Int,
    /// The greatest value.
    pub high: Int,
}

impl Range {
    /// The integers from `low` to `high`.
    pub fn new(low: impl Into<Int>, high: impl Into<Int>) -> Range {
        let (low, high) = (low.into(), high.into());
        Range { low, high }
    }

    /// The values of a machine integer.
    pub fn of_word(bits: usize, signed: bool) -> Range {
        let above = Int::pow2(bits - usize::from(signed));
        Range::new(if signed { -&above } else { Int::ZERO }, above - 1)
    }

    /// Whether it holds this value.
    pub fn contains(&self, value: &Int) -> bool {
        self.low <= *value && *value <= self.high
    }

    /// Whether it holds all of the other.
    pub fn includes(&self, other: &Range) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// The fewest bits that hold each value, in two's complement if some value is negative.
    pub fn bits(&self) -> usize {
        match self.is_natural() {
            true => self.high.bit_len().max(1),
            false => self.signed_bits(),
        }
    }

    pub(super) fn signed_bits(&self) -> usize {
        self.low.signed_bit_len().max(self.high.signed_bit_len())
    }

    pub(super) fn point(value: Int) -> Range {
        Range::new(value.clone(), value)
    }

    pub(super) fn is_natural(&self) -> bool {
        !self.low.is_negative()
    }

    pub(super) fn span(&self) -> Int {
        &self.high - &self.low
    }

    pub(super) fn hull(&self, other: &Range) -> Range {
        Range::new((&self.low).min(&other.low), (&self.high).max(&other.high))
    }

    /// Tightens the ends. Bounds that leave nothing belong to code that never runs, where any
    /// range is right, so the ends stop where they meet.
    pub(super) fn narrow(&mut self, low: Option<&Int>, high: Option<&Int>) {
        if let Some(low) = low.filter(|low| **low > self.low) {
            self.low = low.min(&self.high).clone();
        }
        if let Some(high) = high.filter(|high| **high < self.high) {
            self.high = high.max(&self.low).clone();
        }
    }

    pub(super) fn meet(mut self, other: &Range) -> Range {
        self.narrow(Some(&other.low), Some(&other.high));
        self
    }

    pub(super) fn plus(&self, other: &Range) -> Range {
        Range::new(&self.low + &other.low, &self.high + &other.high)
    }

    pub(super) fn scaled(&self, factor: &Int) -> Range {
        match factor.is_negative() {
            true => Range::new(&self.high * factor, &self.low * factor),
            false => Range::new(&self.low * factor, &self.high * factor),
        }
    }

    pub(super) fn times(&self, other: &Range) -> Range {
        self.scaled(&other.low).hull(&self.scaled(&other.high))
    }

    pub(super) fn abs(&self) -> Range {
        let mirrored = self.scaled(&-Int::ONE);
        let low = (&self.low).max(&mirrored.low).max(&Int::ZERO).clone();
        Range::new(low, (&self.high).max(&mirrored.high))
    }

    /// A quotient is monotone in each operand while the signs stay, so its extremes lie at the
    /// ends of the ranges or at the divisors next to 0.
    pub(super) fn quotient(&self, rounding: Rounding, divisor: &Range) -> Range {
        let near_zero = [-Int::ONE, Int::ZERO, Int::ONE];
        let divisors = (near_zero.iter().filter(|value| divisor.contains(value)))
            .chain([&divisor.low, &divisor.high]);
        let mut range = Range::point(rounding.divide(&self.low, &divisor.low));
        for divisor in divisors {
            for end in [&self.low, &self.high] {
                range = range.hull(&Range::point(rounding.divide(end, divisor)));
            }
        }
        range
    }

    /// The rounding is `Zero` or `Euclid`.
    pub(super) fn remainder(&self, rounding: Rounding, divisor: &Range) -> Range {
        let largest = (divisor.abs().high - 1).max(Int::ZERO);
        let range = match rounding {
            Rounding::Zero => self
                .hull(&Range::point(Int::ZERO))
                .meet(&Range::new(-&largest, &largest)),
            _ => Range::new(0, largest),
        };
        match divisor.contains(&Int::ZERO) {
            true => range.hull(self),
            false => range,
        }
    }
}
