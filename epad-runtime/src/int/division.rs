//! Rounded quotients and common divisors.

use super::{Int, huge};

impl Int {
    /// The quotient, rounded toward zero, and the remainder.
    #[inline]
    pub(crate) fn div_rem(&self, divisor: &Int) -> (Int, Int) {
        match (self.to_i64(), divisor.to_i64()) {
            (_, Some(1)) => (self.clone(), Int::ZERO),
            (Some(a), Some(b)) if b != -1 => ((a / b).into(), (a % b).into()),
            _ => huge::div_rem(self, divisor),
        }
    }

    /// The quotient, rounded down.
    pub(crate) fn div_floor(&self, divisor: &Int) -> Int {
        let (quotient, remainder) = self.div_rem(divisor);
        if remainder.signum() * divisor.signum() < 0 {
            quotient - 1
        } else {
            quotient
        }
    }

    /// The quotient, rounded up.
    pub(crate) fn div_ceil(&self, divisor: &Int) -> Int {
        let (quotient, remainder) = self.div_rem(divisor);
        if remainder.signum() * divisor.signum() > 0 {
            quotient + 1
        } else {
            quotient
        }
    }

    /// The quotient, rounded to the nearest integer and up at a tie.
    pub(crate) fn div_round(&self, divisor: &Int) -> Int {
        (self * 2 + divisor).div_floor(&(divisor * 2))
    }

    /// The quotient, if the divisor is not zero and leaves no remainder.
    pub(crate) fn div_exact(&self, divisor: &Int) -> Option<Int> {
        if divisor.is_zero() {
            return None;
        }
        let (quotient, remainder) = self.div_rem(divisor);
        remainder.is_zero().then_some(quotient)
    }

    /// The quotient that belongs to [`rem_euclid`](Self::rem_euclid).
    ///
    /// # Panics
    /// If the divisor is zero.
    pub fn div_euclid(&self, divisor: &Int) -> Int {
        if divisor.is_negative() {
            self.div_ceil(divisor)
        } else {
            self.div_floor(divisor)
        }
    }

    /// The remainder in `0..|divisor|`.
    ///
    /// # Panics
    /// If the divisor is zero.
    pub fn rem_euclid(&self, divisor: &Int) -> Int {
        let remainder = self % divisor;
        if remainder.is_negative() {
            remainder + divisor.abs()
        } else {
            remainder
        }
    }

    /// Whether `multiple` is an integer multiple of this number. Zero divides only zero.
    #[inline]
    pub fn divides(&self, multiple: &Int) -> bool {
        if self.is_zero() {
            multiple.is_zero()
        } else {
            (multiple % self).is_zero()
        }
    }

    /// The greatest common divisor, which is never negative; `gcd(0, 0)` is 0.
    pub fn gcd(&self, other: &Int) -> Int {
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) => word_gcd(a.unsigned_abs(), b.unsigned_abs()).into(),
            (Some(0), _) => other.abs(),
            (_, Some(0)) => self.abs(),
            (Some(1 | -1), _) | (_, Some(1 | -1)) => Int::ONE,
            (Some(_), None) => self.gcd(&(other % self)),
            (None, Some(_)) => other.gcd(&(self % other)),
            (None, None) => huge::gcd(self, other),
        }
    }

    /// The least common multiple, which is never negative.
    pub fn lcm(&self, other: &Int) -> Int {
        if self.is_zero() {
            Int::ZERO
        } else {
            (self / self.gcd(other) * other).abs()
        }
    }

    /// `(g, x, y)` with `g = gcd(self, other) = x * self + y * other`.
    pub(crate) fn extended_gcd(&self, other: &Int) -> (Int, Int, Int) {
        if self.to_i64().is_none() && other.to_i64().is_none() {
            return huge::extended_gcd(self, other);
        }
        let mut previous = (self.clone(), Int::ONE, Int::ZERO);
        let mut current = (other.clone(), Int::ZERO, Int::ONE);
        while !current.0.is_zero() {
            let (quotient, remainder) = previous.0.div_rem(&current.0);
            let next = (
                remainder,
                previous.1 - &quotient * &current.1,
                previous.2 - &quotient * &current.2,
            );
            previous = std::mem::replace(&mut current, next);
        }
        let (gcd, x, y) = previous;
        if gcd.is_negative() {
            (-gcd, -x, -y)
        } else {
            (gcd, x, y)
        }
    }

    /// The inverse in `0..modulus`, if there is one.
    pub(crate) fn inverse_mod(&self, modulus: &Int) -> Option<Int> {
        let (gcd, inverse, _) = self.rem_euclid(modulus).extended_gcd(modulus);
        gcd.is_one().then(|| inverse.rem_euclid(modulus))
    }
}

#[inline]
fn word_gcd(a: u64, b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    if a == 1 || b == 1 {
        return 1;
    }
    let twos = (a | b).trailing_zeros();
    let (mut a, mut b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b {
        let difference = a.abs_diff(b);
        (a, b) = (a.min(b), difference >> difference.trailing_zeros());
    }
    a << twos
}
