//! Primes.

use super::Int;
use crate::budget::{Meter, Metered};
use crate::random::Random;

/// Miller and Rabin's test with the first 13 primes as bases is exact up to this length.
const EXACT_BITS: usize = 81;

/// Longer numbers meet this many more bases, each of which exposes a composite 3 times in 4 at least.
const FURTHER_BASES: usize = 48;

/// 2, 3, 5, 7, ...
pub(crate) fn small_primes() -> impl Iterator<Item = u32> {
    (2u32..).filter(|&n| (2..=n.isqrt()).all(|divisor| n % divisor != 0))
}

pub(super) fn is_prime(number: &Int, meter: &Meter) -> Metered<bool> {
    let fixed: Vec<Int> = small_primes().take(13).map(Int::from).collect();
    if let Some(prime) = fixed.iter().find(|prime| prime.divides(number)) {
        return Ok(prime == number);
    }
    if *number < 41 * 41 {
        return Ok(!number.is_one());
    }
    // The bases depend on the number, so that no composite can be built to pass them.
    let seed = number
        .to_words()
        .into_iter()
        .fold(0, |seed, word| Random::new(seed ^ word).word());
    let mut random = Random::new(seed);
    let further = if number.bit_len() > EXACT_BITS {
        FURTHER_BASES
    } else {
        0
    };
    for base in fixed
        .into_iter()
        .chain((0..further).map(|_| random.bits(number.bit_len() - 2) + 2))
    {
        if !is_strong_probable_prime(number, &base, meter)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn is_strong_probable_prime(number: &Int, base: &Int, meter: &Meter) -> Metered<bool> {
    let minus_one = number - 1;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let mut power = Int::ONE;
    for position in (1..minus_one.bit_len()).rev() {
        meter.tick_bits(4 * number.bit_len())?;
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
