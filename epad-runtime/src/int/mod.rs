//! Exact integers.

#[cfg(feature = "full")]
mod bigint;
mod bits;
mod convert;
mod division;
mod factor;
mod huge;
mod operators;
mod prime;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use factor::{Factorizer, Factors, TRIAL_LIMIT, coprime_base, trial_division};
pub(crate) use prime::{is_prime, small_primes};

use ibig::IBig;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

/// An integer of any size. It converts from, and compares with, the primitive integers.
///
/// `/` and `%` round toward zero and panic on a zero divisor, as Rust's do. Cloning is cheap.
///
/// ```
/// # use epad_runtime::Int;
/// let mersenne = Int::pow2(89) - 1;
/// assert_eq!(mersenne.to_string(), "618970019642690137449562111");
/// assert_eq!(mersenne % 1000, 111);
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// A value has the first form that it fits, so the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<Large>),
}

/// `ibig` gives the length of a signed number only by copying it, so it is kept here.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Large {
    digits: Digits,
    bits: usize,
    negative: bool,
}

/// Sums and products of machine words mostly fit two, where the processor can do the arithmetic.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Digits {
    Double(i128),
    Many(IBig),
}

use Repr::{Big, Small};

impl Int {
    /// The number 0.
    pub const ZERO: Int = Int(Small(0));
    /// The number 1.
    pub const ONE: Int = Int(Small(1));

    #[inline]
    fn big(&self) -> Cow<'_, IBig> {
        match &self.0 {
            Small(value) => Cow::Owned(IBig::from(*value)),
            Big(large) => match &large.digits {
                Digits::Double(value) => Cow::Owned(IBig::from(*value)),
                Digits::Many(value) => Cow::Borrowed(value),
            },
        }
    }

    /// The value, if it fits two words.
    #[inline]
    fn double(&self) -> Option<i128> {
        match &self.0 {
            Small(value) => Some(*value as i128),
            Big(large) => match large.digits {
                Digits::Double(value) => Some(value),
                Digits::Many(_) => None,
            },
        }
    }

    #[inline]
    fn from_double(value: i128) -> Int {
        if value as i64 as i128 == value {
            return Int(Small(value as i64));
        }
        Int(Big(Arc::new(Large {
            digits: Digits::Double(value),
            bits: (128 - value.unsigned_abs().leading_zeros()) as usize,
            negative: value < 0,
        })))
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    /// Whether this is 1 or -1.
    #[inline]
    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.0, Small(1 | -1))
    }

    /// Whether this is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        self.signum() > 0
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    /// -1, 0 or 1, by the sign.
    #[inline]
    pub fn signum(&self) -> i32 {
        match &self.0 {
            Small(value) => (*value > 0) as i32 - (*value < 0) as i32,
            Big(large) if large.negative => -1,
            Big(_) => 1,
        }
    }

    /// The absolute value.
    #[inline]
    pub fn abs(&self) -> Int {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// This number to a power; `0^0` is 1.
    pub fn pow(&self, exponent: usize) -> Int {
        let twos = self.trailing_zeros().unwrap_or(0);
        let odd = self >> twos;
        let mut power = Int::ONE;
        for position in (0..usize::BITS - exponent.leading_zeros()).rev() {
            power = &power * &power;
            if exponent >> position & 1 == 1 {
                power *= &odd;
            }
        }
        power << (twos * exponent)
    }
}

impl Default for Int {
    fn default() -> Self {
        Int::ZERO
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => match (&a.digits, &b.digits) {
                (Digits::Double(a), Digits::Double(b)) => a.cmp(b),
                (Digits::Many(a), Digits::Many(b)) => a.cmp(b),
                (Digits::Many(_), Digits::Double(_)) => self.signum().cmp(&0),
                (Digits::Double(_), Digits::Many(_)) => 0.cmp(&other.signum()),
            },
            (Big(_), Small(_)) => self.signum().cmp(&0),
            (Small(_), Big(_)) => 0.cmp(&other.signum()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
