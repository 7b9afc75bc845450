//! Products, quotients and gcds past a machine word. `dashu-int` takes over where it is faster
//! than `ibig` by more than the cost of copying the operands.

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
        div_rem(a, b).1
    } else {
        (a.big().as_ref() % b.big().as_ref()).into()
    }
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
