//! Fractions, as the simplex reports them.

use crate::Int;

/// A fraction with a positive denominator. It is not kept in lowest terms, which would cost a gcd.
#[derive(Clone, Debug)]
pub(crate) struct Ratio {
    pub numerator: Int,
    pub denominator: Int,
}

impl Ratio {
    pub fn whole(value: Int) -> Ratio {
        Ratio {
            numerator: value,
            denominator: Int::ONE,
        }
    }

    pub fn floor(&self) -> Int {
        self.numerator.div_floor(&self.denominator)
    }

    pub fn ceil(&self) -> Int {
        self.numerator.div_ceil(&self.denominator)
    }

    pub fn round(&self) -> Int {
        self.numerator.div_round(&self.denominator)
    }

    /// `self + factor * other`
    pub fn plus_multiple(&self, factor: &Int, other: &Ratio) -> Ratio {
        let denominator = if self.denominator == other.denominator {
            self.denominator.clone()
        } else {
            self.denominator.lcm(&other.denominator)
        };
        let scaled = |ratio: &Ratio| &denominator / &ratio.denominator * &ratio.numerator;
        Ratio {
            numerator: scaled(self) + factor * scaled(other),
            denominator,
        }
    }

    /// `self / divisor`, for a positive divisor.
    pub fn over(&self, divisor: &Ratio) -> Ratio {
        Ratio {
            numerator: &self.numerator * &divisor.denominator,
            denominator: &self.denominator * &divisor.numerator,
        }
    }

    pub fn is_below(&self, other: &Ratio) -> bool {
        &self.numerator * &other.denominator < &other.numerator * &self.denominator
    }
}
