//! Products, quotients and gcds past a machine word. `dashu-int` takes over where it is faster
//! than `ibig` by more than the cost of copying the operands.

mod wrapping;

use super::Int;
use dashu_int::ops::{DivRem as _, ExtendedGcd as _, Gcd as _};
use ibig::ops::DivRem as _;

const PRODUCT_BITS: usize = 1 << 13;
const DIVISION_BITS: usize = 1 << 13;
const TEXT_BITS: usize = 1 << 14;

fn export(value: &Int) -> dashu_int::IBig {
    let magnitude = dashu_int::IBig::from(dashu_int::UBig::from_le_bytes(&value.to_bytes()));
    if value.is_negative() {
        -magnitude
    } else {
        magnitude
    }
}

fn import(value: impl Into<dashu_int::IBig>) -> Int {
    let (sign, magnitude) = value.into().into_parts();
    Int::from_bytes(sign == dashu_int::Sign::Negative, &magnitude.to_le_bytes())
}

pub(super) fn product(a: &Int, b: &Int) -> Int {
    if let (Some(a), Some(b)) = (a.to_i64(), b.to_i64()) {
        return (i128::from(a) * i128::from(b)).into();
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
    import(export(a) * export(b))
}

fn is_long_division(a: &Int, b: &Int) -> bool {
    let divisor_bits = b.bit_len();
    divisor_bits >= DIVISION_BITS && a.bit_len() >= divisor_bits + DIVISION_BITS
}

pub(super) fn div_rem(a: &Int, b: &Int) -> (Int, Int) {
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
    let (quotient, remainder) = export(a).div_rem(export(b));
    (import(quotient), import(remainder))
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
    import(export(a).gcd(export(b)))
}

/// Neither operand may be zero.
pub(super) fn extended_gcd(a: &Int, b: &Int) -> (Int, Int, Int) {
    let (gcd, x, y) = export(a).gcd_ext(export(b));
    (import(gcd), import(x), import(y))
}

/// The decimal digits of the absolute value.
pub(super) fn digits(value: &Int) -> String {
    if value.bit_len() < TEXT_BITS {
        value.magnitude().to_string()
    } else {
        export(&value.abs()).to_string()
    }
}

/// The number with these decimal digits.
pub(super) fn from_digits(digits: &str) -> Option<Int> {
    digits.parse::<dashu_int::UBig>().ok().map(import)
}

#[cfg(test)]
mod tests {
    use super::Int;
    use crate::random::Random;
    use num_bigint::BigInt;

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
