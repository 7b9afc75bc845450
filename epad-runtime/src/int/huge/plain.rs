//! Arithmetic on very long numbers by `ibig` alone, for the macros. They seldom meet such numbers,
//! and building `dashu-int` for them would take a tenth of a user's first build.
//!
//! The gcd of `ibig` removes one bit at a time, so this uses Lehmer's (Knuth, TAOCP 4.5.2,
//! Algorithm L): Euclid's steps run on the leading bits while their quotients are certain, and are
//! then applied to the whole numbers at once. Each step is unimodular, and so keeps the gcd.

use super::Int;
use ibig::ops::DivRem as _;

const LEADING_BITS: usize = 120;

pub(super) fn product(a: &Int, b: &Int) -> Int {
    (a.big().as_ref() * b.big().as_ref()).into()
}

pub(super) fn div_rem(a: &Int, b: &Int) -> (Int, Int) {
    let (quotient, remainder) = a.big().as_ref().div_rem(b.big().as_ref());
    (quotient.into(), remainder.into())
}

pub(super) fn gcd(a: &Int, b: &Int) -> Int {
    let mut pair = [a.abs(), b.abs()];
    while pair[0].double().is_none() && pair[1].double().is_none() {
        pair = apply(&steps(&pair), &pair);
    }
    let [a, b] = pair;
    let (long, short) = if a < b { (b, a) } else { (a, b) };
    match short.is_zero() {
        true => long,
        false => (long % &short).gcd(&short),
    }
}

pub(super) fn extended_gcd(a: &Int, b: &Int) -> (Int, Int, Int) {
    // Modulo `b`, each of the pair is its cofactor times `a`.
    let (mut pair, mut cofactors) = ([a.abs(), b.abs()], [a.signum().into(), Int::ZERO]);
    while !pair[1].is_zero() {
        let matrix = steps(&pair);
        (pair, cofactors) = (apply(&matrix, &pair), apply(&matrix, &cofactors));
    }
    let ([gcd, _], [x, _]) = (pair, cofactors);
    let y = (&gcd - &x * a) / b;
    (gcd, x, y)
}

/// One or more of Euclid's steps on two positive numbers, as a matrix.
fn steps([a, b]: &[Int; 2]) -> [[Int; 2]; 2] {
    let dropped = a.bit_len().max(b.bit_len()).saturating_sub(LEADING_BITS);
    let [mut u, mut v] = [a, b].map(|whole| (whole >> dropped).double().unwrap_or(0));
    let (mut p, mut q, mut r, mut s) = (1, 0, 0, 1);
    // The true quotient lies between these two.
    while v + r > 0 && v + s > 0 && (u + p) / (v + r) == (u + q) / (v + s) {
        let quotient = (u + p) / (v + r);
        (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
        (u, v) = (v, u - quotient * v);
    }
    match q {
        0 => [[Int::ZERO, Int::ONE], [Int::ONE, -(a / b)]],
        _ => [[p.into(), q.into()], [r.into(), s.into()]],
    }
}

fn apply([top, bottom]: &[[Int; 2]; 2], [a, b]: &[Int; 2]) -> [Int; 2] {
    [&top[0] * a + &top[1] * b, &bottom[0] * a + &bottom[1] * b]
}

pub(super) fn digits(value: &Int) -> String {
    value.magnitude().to_string()
}

pub(super) fn from_digits(digits: &str) -> Option<Int> {
    digits.parse::<ibig::UBig>().ok().map(Int::from)
}

#[cfg(not(feature = "full"))]
impl Int {
    /// The product of two natural numbers modulo `2^bits`.
    pub(crate) fn wrapping_product(&self, other: &Int, bits: usize) -> Int {
        (self * other).low_bits(bits)
    }
}
