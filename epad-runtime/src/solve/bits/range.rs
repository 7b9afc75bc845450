//! Interval arithmetic on integers.

use crate::Int;

/// A product with a longer end counts as unbounded.
const LONGEST: usize = 1 << 16;

/// The integers from `low` to `high`, of which there is at least one. A missing end is infinite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Range {
    pub low: Option<Int>,
    pub high: Option<Int>,
}

impl Range {
    pub fn new(low: Int, high: Int) -> Range {
        Range {
            low: Some(low),
            high: Some(high),
        }
    }

    pub fn point(value: Int) -> Range {
        Range::new(value.clone(), value)
    }

    pub fn at_least(low: Int) -> Range {
        Range {
            low: Some(low),
            high: None,
        }
    }

    /// The values of so many bits.
    pub fn unsigned(bits: usize) -> Range {
        Range::new(Int::ZERO, ones(bits))
    }

    pub fn ends(&self) -> Option<(&Int, &Int)> {
        Some((self.low.as_ref()?, self.high.as_ref()?))
    }

    pub fn as_point(&self) -> Option<&Int> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    /// Whether it holds exactly two numbers.
    pub fn is_pair(&self) -> bool {
        self.ends().is_some_and(|(low, high)| (high - low).is_one())
    }

    pub fn is_natural(&self) -> bool {
        self.low.as_ref().is_some_and(|low| !low.is_negative())
    }

    pub fn is_positive(&self) -> bool {
        self.low.as_ref().is_some_and(Int::is_positive)
    }

    pub fn is_negative(&self) -> bool {
        self.high.as_ref().is_some_and(Int::is_negative)
    }

    pub fn has_zero(&self) -> bool {
        !self.is_positive() && !self.is_negative()
    }

    /// The member that is nearest to `value`.
    pub fn clamp(&self, value: Int) -> Int {
        match (&self.low, &self.high) {
            (Some(low), _) if value < *low => low.clone(),
            (_, Some(high)) if value > *high => high.clone(),
            _ => value,
        }
    }

    /// The largest absolute value.
    pub fn magnitude(&self) -> Option<Int> {
        self.ends().map(|(low, high)| low.abs().max(high.abs()))
    }

    /// The bits that hold each member in two's complement, the sign included.
    pub fn signed_width(&self) -> Option<usize> {
        self.ends()
            .map(|(low, high)| low.signed_bit_len().max(high.signed_bit_len()))
    }

    /// The value of `x >> bits`, if it is the same for all members.
    pub fn common_prefix(&self, bits: usize) -> Option<Int> {
        let (low, high) = self.ends()?;
        Some(low >> bits).filter(|prefix| *prefix == high >> bits)
    }

    /// Adds `factor * other`.
    pub fn add_multiple(&mut self, factor: &Int, other: &Range) {
        let (low, high) = match factor.signum() {
            0 => return,
            1 => (&other.low, &other.high),
            _ => (&other.high, &other.low),
        };
        for (end, step) in [(&mut self.low, low), (&mut self.high, high)] {
            *end = match (&*end, step) {
                (Some(_), Some(step)) if step.is_zero() => continue,
                (Some(end), Some(step)) => Some(end + &(factor * step)),
                _ => None,
            };
        }
    }

    /// The range of `factor * x + offset`.
    pub fn affine(&self, factor: &Int, offset: &Int) -> Range {
        let mut range = Range::point(offset.clone());
        range.add_multiple(factor, self);
        range
    }

    /// The image under a function that never decreases.
    pub fn map(&self, function: impl Fn(&Int) -> Int) -> Range {
        Range {
            low: self.low.as_ref().map(&function),
            high: self.high.as_ref().map(&function),
        }
    }

    pub fn times(&self, other: &Range) -> Range {
        let is_short = |(low, high): &(&Int, &Int)| low.bit_len().max(high.bit_len()) <= LONGEST;
        match (self.ends().filter(is_short), other.ends().filter(is_short)) {
            (Some((low, high)), Some(_)) => {
                (other.affine(low, &Int::ZERO)).hull(&other.affine(high, &Int::ZERO))
            }
            _ if self.is_natural() && other.is_natural() => Range::at_least(Int::ZERO),
            _ => Range::default(),
        }
    }

    /// The common part. If there is none, the premises contradict each other and any range is
    /// right, so this one stays.
    pub fn meet(&self, other: &Range) -> Range {
        let low = self.low.clone().max(other.low.clone());
        let high = match (&self.high, &other.high) {
            (Some(ours), Some(theirs)) => Some(ours.min(theirs).clone()),
            (only, None) | (None, only) => only.clone(),
        };
        match (&low, &high) {
            (Some(low), Some(high)) if low > high => self.clone(),
            _ => Range { low, high },
        }
    }

    /// The least range that holds the members congruent to `residue`, if there are any. Modulo 0
    /// that is the residue alone.
    pub fn of_residue(&self, residue: &Int, modulus: &Int) -> Option<Range> {
        if modulus.is_zero() {
            return (self.clamp(residue.clone()) == *residue)
                .then(|| Range::point(residue.clone()));
        }
        let range = Range {
            low: (self.low.as_ref()).map(|low| low + (residue - low).rem_euclid(modulus)),
            high: (self.high.as_ref()).map(|high| high - (high - residue).rem_euclid(modulus)),
        };
        (range.ends().is_none_or(|(low, high)| low <= high)).then_some(range)
    }

    /// The least range that holds both.
    pub fn hull(&self, other: &Range) -> Range {
        Range {
            low: self.low.clone().min(other.low.clone()),
            high: (self.high.clone().zip(other.high.clone())).map(|(a, b)| a.max(b)),
        }
    }
}

/// `2^bits - 1`
pub(super) fn ones(bits: usize) -> Int {
    Int::pow2(bits) - 1
}
