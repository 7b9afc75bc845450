//! Factoring, as far as a budget allows.

use super::Int;
use super::prime::{is_prime, small_primes};
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use rustc_hash::FxHashMap;

const TRIAL_PRIMES: usize = 200;

/// The primes of a positive number with their exponents, in increasing order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Factors(Vec<(Int, usize)>);

impl Factors {
    pub fn primes(&self) -> impl Iterator<Item = &Int> {
        self.0.iter().map(|factor| &factor.0)
    }

    /// The number of positive divisors, or `u64::MAX` if it is more.
    pub fn divisor_count(&self) -> u64 {
        self.0
            .iter()
            .fold(1, |count, factor| count.saturating_mul(factor.1 as u64 + 1))
    }

    /// The exponents of each positive divisor.
    pub fn exponents(&self) -> impl Iterator<Item = Vec<usize>> {
        std::iter::successors(Some(vec![0; self.0.len()]), |current| {
            let position = current
                .iter()
                .zip(&self.0)
                .position(|(exponent, factor)| *exponent < factor.1)?;
            let mut next = current.clone();
            next[..position].fill(0);
            next[position] += 1;
            Some(next)
        })
    }

    pub fn divisor(&self, exponents: &[usize]) -> Int {
        self.primes()
            .zip(exponents)
            .fold(Int::ONE, |product, (prime, &exponent)| {
                product * prime.pow(exponent)
            })
    }

    /// Divides a prime out of `rest`, and records it if it occurs.
    fn extract(&mut self, rest: &mut Int, prime: &Int, meter: &Meter) -> Metered<()> {
        let exponent = rest.divide_out(prime, meter)?;
        if exponent > 0 {
            self.0.push((prime.clone(), exponent));
        }
        Ok(())
    }
}

/// Factors numbers, and remembers successes and failures.
#[derive(Default)]
pub(crate) struct Factorizer {
    /// The factors, or the effort that was not enough.
    known: FxHashMap<Int, Result<Factors, u64>>,
}

impl Factorizer {
    /// The factors of a positive number, unless finding them takes more than `effort` steps.
    pub fn factor(&mut self, number: &Int, effort: u64, meter: &Meter) -> Metered<Option<Factors>> {
        match self.known.get(number) {
            Some(Ok(factors)) => return Ok(Some(factors.clone())),
            Some(Err(tried)) if *tried >= effort => return Ok(None),
            _ => {}
        }
        let factors = meter.attempt(effort, || factor(number, meter))?;
        self.known
            .insert(number.clone(), factors.clone().ok_or(effort));
        Ok(factors)
    }
}

impl Int {
    /// Divides this number, which is not zero, by `base` as often as possible, and says how often.
    pub(crate) fn divide_out(&mut self, base: &Int, meter: &Meter) -> Metered<usize> {
        if *base == 2 {
            let twos = self.trailing_zeros().unwrap_or(0);
            *self >>= twos;
            return Ok(twos);
        }
        // Squaring the divisor after each success keeps high powers from taking quadratic time.
        let (mut exponent, mut power, mut step) = (0, base.clone(), 1);
        loop {
            meter.tick(1 + self.bit_len() / 128)?;
            meter.tick_bits(power.bit_len())?;
            match self.div_exact(&power) {
                Some(quotient) => {
                    (*self, exponent, power, step) =
                        (quotient, exponent + step, &power * &power, 2 * step)
                }
                None if step == 1 => return Ok(exponent),
                None => (power, step) = (base.clone(), 1),
            }
        }
    }
}

fn factor(number: &Int, meter: &Meter) -> Metered<Factors> {
    let (mut factors, mut rest) = (Factors::default(), number.clone());
    for prime in small_primes().take(TRIAL_PRIMES) {
        if rest < prime * prime {
            break;
        }
        factors.extract(&mut rest, &prime.into(), meter)?;
    }
    while !rest.is_one() {
        let mut part = rest.clone();
        while !is_prime(&part, meter)? {
            part = proper_divisor(&part, meter)?;
        }
        factors.extract(&mut rest, &part, meter)?;
    }
    factors.0.arrange();
    Ok(factors)
}

/// Pollard's rho with Brent's cycle finding, on a composite number.
fn proper_divisor(number: &Int, meter: &Meter) -> Metered<Int> {
    let mut increment = 0;
    'restart: loop {
        increment += 1;
        // A batch can swallow every factor at once, so later tries take smaller ones.
        let batch = (64u64 >> (2 * (increment - 1)).min(6)).max(1);
        let (mut hare, mut tortoise, mut product) = (Int::from(2), Int::from(2), Int::ONE);
        for count in 1u64.. {
            meter.tick(12)?;
            meter.tick_bits(4 * number.bit_len())?;
            hare = hare.mul_mod(&hare, number) + increment;
            product = product.mul_mod(&(&hare - &tortoise), number);
            if count % batch == 0 {
                match product.gcd(number) {
                    common if common == *number => continue 'restart,
                    common if !common.is_one() => return Ok(common),
                    _ => {}
                }
            }
            if count.is_power_of_two() {
                tortoise = hare.clone();
            }
        }
    }
}
