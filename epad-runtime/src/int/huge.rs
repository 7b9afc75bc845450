//! Products, quotients and gcds past a machine word. `ibig` does the short ones. The module `long`
//! takes over where `dashu-int` is faster by more than the cost of copying the operands.

#[cfg(feature = "full")]
mod dashu;
#[cfg(any(test, not(feature = "full")))]
mod plain;
#[cfg(feature = "full")]
mod wrapping;

use super::Int;
#[cfg(feature = "full")]
use dashu as long;
use ibig::ops::DivRem as _;
#[cfg(not(feature = "full"))]
use plain as long;

pub(super) const PRODUCT_BITS: usize = 1 << 13;
const DIVISION_BITS: usize = 1 << 13;
const TEXT_BITS: usize = 1 << 14;

pub(super) fn product(a: &Int, b: &Int) -> Int {
    if a.is_zero() || b.is_zero() {
        return Int::ZERO;
    }
    if a.is_one() || b.is_one() {
        return if a.is_one() { b.clone() } else { a.clone() };
    }
    if a.bit_len().min(b.bit_len()) < PRODUCT_BITS {
        return (a.big().as_ref() * b.big().as_ref()).into();
    }
    // Powers of two, and their small multiples, are common here and cost only a shift.
    let [a_twos, b_twos] = [a, b].map(|factor| factor.trailing_zeros().unwrap_or(0));
    if a_twos + b_twos >= 64 {
        return ((a >> a_twos) * (b >> b_twos)) << (a_twos + b_twos);
    }
    long::product(a, b)
}

fn is_long_division(a: &Int, b: &Int) -> bool {
    let divisor_bits = b.bit_len();
    divisor_bits >= DIVISION_BITS && a.bit_len() >= divisor_bits + DIVISION_BITS
}

pub(super) fn div_rem(a: &Int, b: &Int) -> (Int, Int) {
    if let (Some(a), Some(b)) = (a.double(), b.double())
        && let Some(quotient) = a.checked_div(b)
    {
        return (
            Int::from_double(quotient),
            Int::from_double(a - quotient * b),
        );
    }
    if b.is_unit() {
        return (a * b, Int::ZERO);
    }
    if a.bit_len() < b.bit_len() {
        return (Int::ZERO, a.clone());
    }
    if !is_long_division(a, b) {
        let (quotient, remainder) = a.big().as_ref().div_rem(b.big().as_ref());
        return (quotient.into(), remainder.into());
    }
    let twos = b.trailing_zeros().unwrap_or(0);
    if twos >= 64 {
        let magnitude = a.abs();
        let (quotient, high) = div_rem(&(&magnitude >> twos), &(b >> twos));
        let remainder = (high << twos) + magnitude.low_bits(twos);
        return if a.is_negative() {
            (-quotient, -remainder)
        } else {
            (quotient, remainder)
        };
    }
    long::div_rem(a, b)
}

pub(super) fn remainder(a: &Int, b: &Int) -> Int {
    if is_long_division(a, b) {
        folded_remainder(a, b).unwrap_or_else(|| div_rem(a, b).1)
    } else {
        (a.big().as_ref() % b.big().as_ref()).into()
    }
}

/// Modulo `2^k + c`, the part of a number above `2^k` can be multiplied by `-c` and moved down.
/// That beats a division if `c` is short and a few such rounds are enough.
fn folded_remainder(a: &Int, b: &Int) -> Option<Int> {
    if a.bit_len() > 3 * b.bit_len() {
        return None;
    }
    let modulus = b.abs();
    let k = modulus.bit_len() - usize::from(!modulus.bit(modulus.bit_len() - 2));
    let c = &modulus - Int::pow2(k);
    if c.bit_len() > k / 2 {
        return None;
    }
    let mut rest = a.abs();
    while rest.bit_len() > k + 2 {
        rest = rest.low_bits(k) - (&rest >> k) * &c;
    }
    let rest = rest.rem_euclid(&modulus);
    Some(if a.is_negative() { -rest } else { rest })
}

/// Neither operand may be zero.
pub(super) fn gcd(a: &Int, b: &Int) -> Int {
    if let (Some(a), Some(b)) = (a.double(), b.double()) {
        // Euclid's steps, until one of them fits a word.
        let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
        while b > i64::MAX as u128 {
            (a, b) = (b, a % b);
        }
        return Int::from(a).gcd(&b.into());
    }
    long::gcd(a, b)
}

/// Neither operand may be zero.
pub(super) fn extended_gcd(a: &Int, b: &Int) -> (Int, Int, Int) {
    long::extended_gcd(a, b)
}

/// The decimal digits of the absolute value.
pub(super) fn digits(value: &Int) -> String {
    if value.bit_len() < TEXT_BITS {
        value.magnitude().to_string()
    } else {
        long::digits(value)
    }
}

/// The number with these decimal digits.
pub(super) fn from_digits(digits: &str) -> Option<Int> {
    long::from_digits(digits)
}

#[cfg(test)]
mod tests {
    use super::{Int, dashu, plain};
    use crate::random::Random;
    use num_bigint::BigInt;

    #[test]
    fn the_macros_compute_as_the_program_does() {
        let mut random = Random::new(6);
        for _ in 0..1500 {
            let lengths = [(); 3].map(|()| random.below(700) >> random.below(4));
            let [a, b, common] =
                lengths.map(|bits| (random.bits(bits) + 1) * [1, -1][random.below(2)]);
            let b =
                [b, a.clone(), &a * 3, (&a << 200) + 1][random.below(12).saturating_sub(8)].clone();
            let (a, b) = (a * &common, b * &common);
            let gcd = dashu::gcd(&a, &b);
            assert_eq!(plain::gcd(&a, &b), gcd);
            let (found, x, y) = plain::extended_gcd(&a, &b);
            assert_eq!((&found, &x * &a + y * &b), (&gcd, gcd.clone()));
            assert!(x.abs() <= b.abs());
            assert_eq!(plain::product(&a, &b), dashu::product(&a, &b));
            assert_eq!(plain::div_rem(&a, &b), dashu::div_rem(&a, &b));
            assert_eq!(plain::digits(&a), dashu::digits(&a));
            assert_eq!(plain::from_digits(&dashu::digits(&a)), Some(a.abs()));
        }
    }

    #[test]
    fn remainders_near_a_power_of_two_agree_with_num_bigint() {
        let mut random = Random::new(7);
        for _ in 0..200 {
            let k = 8200 + random.below(4000);
            let lengths = [
                random.below(k) >> random.below(14),
                k + 8200 + random.below(k),
            ];
            let [c, a] = lengths.map(|bits| random.bits(bits) * [1, -1][random.below(2)]);
            let b = (Int::pow2(k) + c) * [1, -1][random.below(2)];
            assert_eq!(&a % &b, Int::from(BigInt::from(&a) % BigInt::from(&b)));
            assert!(b.divides(&(&b * (a >> k))));
        }
    }

    #[test]
    fn wrapping_products_agree_with_num_bigint() {
        let mut random = Random::new(8);
        for round in 0..300 {
            let scale = if round < 8 {
                1 << 19
            } else {
                64 << random.below(11)
            };
            let [a, b] =
                [(); 2].map(
                    |()| match (scale / 2 + random.below(scale), random.below(4)) {
                        (bits, 0) => Int::pow2(bits) - 1,
                        (bits, 1) => random.bits(bits / 50),
                        (bits, _) => random.bits(bits),
                    },
                );
            let bits = random.below(3 * scale);
            let expected = (BigInt::from(&a) * BigInt::from(&b)) & ((BigInt::from(1) << bits) - 1);
            assert_eq!(a.wrapping_product(&b, bits), Int::from(expected));
        }
    }
}
