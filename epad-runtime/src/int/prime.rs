//! Primes.
//!
//! The test is that of Baillie, Pomerance, Selfridge and Wagstaff: a strong test to base 2 and a
//! strong Lucas test. No composite below 2^64 passes both, and none at all is known to.

use super::Int;
use crate::budget::{Meter, Metered};
use crate::random::Random;

/// Miller and Rabin's test with the first 13 primes as bases is exact up to this length.
const EXACT_BITS: usize = 81;

/// Longer numbers meet this many more bases, each of which exposes a composite 3 times in 4 at least.
const FURTHER_BASES: usize = 4;

/// 2, 3, 5, 7, ...
pub(crate) fn small_primes() -> impl Iterator<Item = u32> {
    (2u32..).filter(|&n| (2..=n.isqrt()).all(|divisor| n % divisor != 0))
}

/// Whether a number is prime. The answer is proved up to 81 bits.
pub(crate) fn is_prime(number: &Int, meter: &Meter) -> Metered<bool> {
    let mut bases: Vec<Int> = small_primes().take(13).map(Int::from).collect();
    if let Some(prime) = bases.iter().find(|prime| prime.divides(number)) {
        return Ok(prime == number);
    }
    if *number < 41 * 41 {
        return Ok(*number > 1);
    }
    let is_long = number.bit_len() > EXACT_BITS;
    if is_long {
        // The bases depend on the number, so that no composite can be built to pass them.
        let words = number.to_words().into_iter();
        let mut random = Random::new(words.fold(0, |seed, word| Random::new(seed ^ word).word()));
        bases.truncate(1);
        bases.extend((0..FURTHER_BASES).map(|_| random.bits(number.bit_len() - 2) + 2));
    }
    for base in bases {
        if !is_strong_probable_prime(number, &base, meter)? {
            return Ok(false);
        }
    }
    Ok(!is_long || is_strong_lucas_probable_prime(number, meter)?)
}

/// The strong Lucas test of an odd number, with Selfridge's parameters `P = 1`, `Q = (1 - D) / 4`.
fn is_strong_lucas_probable_prime(number: &Int, meter: &Meter) -> Metered<bool> {
    let mut d = 5i64;
    loop {
        meter.tick(16)?;
        match jacobi(&d.into(), number) {
            -1 => break,
            0 if *number != d.abs() => return Ok(false),
            // No `D` suits a square.
            _ if d == 13 && number.root(2).pow(2) == *number => return Ok(false),
            _ => d = -d - 2 * d.signum(),
        }
    }
    let (q, plus_one) = ((1 - d) / 4, number + 1);
    let twos = plus_one.trailing_zeros().unwrap_or(0);
    let half = |value: Int| (if value.bit(0) { value + number } else { value } >> 1) % number;
    // `U`, `V` and `Q` to the power, for the index that the bits so far spell.
    let (mut u, mut v, mut power) = (Int::ZERO, Int::from(2), Int::ONE);
    for position in (1..plus_one.bit_len()).rev() {
        meter.tick(4 * multiplication_steps(number))?;
        u = u.mul_mod(&v, number);
        v = (&v * &v - &power * 2) % number;
        power = power.mul_mod(&power, number);
        if plus_one.bit(position) {
            (u, v) = (half(&u + &v), half(&u * d + &v));
            power = power * q % number;
        }
        if position <= twos && (v.is_zero() || (position == twos && u.is_zero())) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The Jacobi symbol of a number over an odd positive one.
fn jacobi(top: &Int, bottom: &Int) -> i32 {
    let (mut top, mut bottom, mut sign) = (top.rem_euclid(bottom), bottom.clone(), 1);
    while let Some(twos) = top.trailing_zeros() {
        top >>= twos;
        let flips_by_twos = twos % 2 == 1 && bottom.bit(1) != bottom.bit(2);
        if flips_by_twos != (top.bit(1) && bottom.bit(1)) {
            sign = -sign;
        }
        (top, bottom) = (&bottom % &top, top);
    }
    if bottom.is_one() { sign } else { 0 }
}

/// The steps of one product modulo a number.
pub(super) fn multiplication_steps(modulus: &Int) -> usize {
    match modulus.bit_len() / 64 {
        0 => 2,
        words => 12 + words * words.isqrt(),
    }
}

fn is_strong_probable_prime(number: &Int, base: &Int, meter: &Meter) -> Metered<bool> {
    let minus_one = number - 1;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let mut power = Int::ONE;
    for position in (1..minus_one.bit_len()).rev() {
        meter.tick(2 * multiplication_steps(number))?;
        power = power.mul_mod(&power, number);
        if minus_one.bit(position) {
            power = power.mul_mod(base, number);
        }
        if position <= twos && (power == minus_one || (position == twos && power.is_one())) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Int {
    /// A root of a positive number, rounded down, by Newton's method.
    pub(crate) fn root(&self, degree: usize) -> Int {
        let mut root = Int::pow2(self.bit_len().div_ceil(degree));
        loop {
            let next = (&root * (degree as i64 - 1) + self / root.pow(degree - 1)) / degree as i64;
            if next >= root {
                return root;
            }
            root = next;
        }
    }

    /// `self * other % modulus`
    pub(super) fn mul_mod(&self, other: &Int, modulus: &Int) -> Int {
        match (self.to_i64(), other.to_i64(), modulus.to_i64()) {
            (Some(a), Some(b), Some(modulus)) => {
                (i128::from(a) * i128::from(b) % i128::from(modulus)).into()
            }
            _ => self * other % modulus,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;

    #[test]
    fn the_lucas_test_is_fooled_by_exactly_the_known_numbers() {
        let meter = Budget::new().start();
        let primes: Vec<u32> = small_primes().take_while(|&prime| prime < 20_000).collect();
        let is_misjudged = |number: &u32| {
            is_strong_lucas_probable_prime(&(*number).into(), &meter).unwrap()
                != primes.binary_search(number).is_ok()
        };
        let misjudged: Vec<u32> = (3..20_000).step_by(2).filter(is_misjudged).collect();
        assert_eq!(misjudged, [5459, 5777, 10877, 16109, 18971]);
    }

    #[test]
    fn mersenne_numbers_are_told_apart() {
        let meter = Budget::new().start();
        // Each one with a prime exponent passes the strong test to base 2.
        let is_mersenne = |exponent: &usize| is_prime(&(Int::pow2(*exponent) - 1), &meter).unwrap();
        let exponents: Vec<usize> = (0..130).filter(is_mersenne).collect();
        assert_eq!(exponents, [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127]);
        assert_eq!(is_prime(&(Int::pow2(255) - 19), &meter), Ok(true));
        assert_eq!(is_prime(&(Int::pow2(61) - 1).pow(2), &meter), Ok(false));
        assert_eq!(is_prime(&Int::from(-7), &meter), Ok(false));
    }
}
