//! Arithmetic on very long numbers by `dashu-int`, whose methods are asymptotically faster than
//! those of `ibig`. Each call copies its operands.

use super::Int;
use dashu_int::ops::{DivRem as _, ExtendedGcd as _, Gcd as _};

fn export(value: &Int) -> dashu_int::IBig {
    let magnitude = dashu_int::IBig::from(dashu_int::UBig::from_le_bytes(&value.to_bytes()));
    if value.is_negative() {
        -magnitude
    } else {
        magnitude
    }
}

pub(super) fn import(value: impl Into<dashu_int::IBig>) -> Int {
    let (sign, magnitude) = value.into().into_parts();
    Int::from_bytes(sign == dashu_int::Sign::Negative, &magnitude.to_le_bytes())
}

pub(super) fn product(a: &Int, b: &Int) -> Int {
    import(export(a) * export(b))
}

pub(super) fn div_rem(a: &Int, b: &Int) -> (Int, Int) {
    let (quotient, remainder) = export(a).div_rem(export(b));
    (import(quotient), import(remainder))
}

pub(super) fn gcd(a: &Int, b: &Int) -> Int {
    import(export(a).gcd(export(b)))
}

pub(super) fn extended_gcd(a: &Int, b: &Int) -> (Int, Int, Int) {
    let (gcd, x, y) = export(a).gcd_ext(export(b));
    (import(gcd), import(x), import(y))
}

pub(super) fn digits(value: &Int) -> String {
    export(&value.abs()).to_string()
}

pub(super) fn from_digits(digits: &str) -> Option<Int> {
    digits.parse::<dashu_int::UBig>().ok().map(import)
}
