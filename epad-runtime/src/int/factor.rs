//! Factoring, as far as a budget allows: trial division, roots, common divisors with the numbers
//! seen before, and Pollard's rho. What was found is kept, so a later try goes on from there.

use super::Int;
use super::prime::{is_prime, multiplication_steps, small_primes};
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// Trial division takes out the primes below this.
pub(crate) const TRIAL_LIMIT: u32 = 1024;

/// A hard number is compared with this many of the latest others.
const COMPARED_NUMBERS: usize = 32;

/// Coprime factors of a positive number with their exponents, in increasing order. They are its
/// primes, unless they come from [`Factorizer::known_factors`].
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

/// How far a number has been factored.
#[derive(Default)]
struct Progress {
    primes: Factors,
    /// Pairwise coprime numbers above 1 that hold all its other primes.
    rest: Vec<Int>,
    /// The greatest effort so far.
    tried: u64,
}

/// Factors numbers, and remembers successes and failures.
#[derive(Default)]
pub(crate) struct Factorizer {
    known: FxHashMap<Int, Progress>,
    /// Long parts of earlier numbers, which may share a factor with a new one.
    seen: Vec<Int>,
    /// Whether a long number has resisted, for the first time or after yielding a factor.
    pub has_news: bool,
}

impl Factorizer {
    /// The primes of a positive number, unless finding them takes more than `effort` steps.
    pub fn factor(&mut self, number: &Int, effort: u64, meter: &Meter) -> Metered<Option<Factors>> {
        let progress = match self.known.get_mut(number) {
            Some(progress) => progress,
            None => {
                let Some((primes, rest)) =
                    meter.attempt(effort, || trial_division(number, meter))?
                else {
                    return Ok(None);
                };
                let rest = Vec::from_iter((!rest.is_one()).then_some(rest));
                let progress = Progress {
                    primes,
                    rest,
                    tried: 0,
                };
                self.known.entry(number.clone()).or_insert(progress)
            }
        };
        if !progress.rest.is_empty() && progress.tried < effort {
            let before = (progress.tried > 0).then(|| progress.rest.clone());
            meter.attempt(effort, || progress.advance(number, &mut self.seen, meter))?;
            self.has_news |= progress
                .rest
                .first()
                .is_some_and(|part| part.bit_len() > 64)
                && before.as_ref() != Some(&progress.rest);
            progress.tried = effort;
        }
        Ok(progress.rest.is_empty().then(|| progress.primes.clone()))
    }

    /// The finest factors that the tries at a number have found. Some may be composite.
    pub fn known_factors(&self, number: &Int, meter: &Meter) -> Metered<Factors> {
        let Some(progress) = self.known.get(number) else {
            return Ok(Factors(Vec::from_iter(
                (!number.is_one()).then(|| (number.clone(), 1)),
            )));
        };
        let (mut factors, mut rest) = (progress.primes.clone(), number.clone());
        for part in &progress.rest {
            factors.extract(&mut rest, part, meter)?;
        }
        factors.0.arrange();
        Ok(factors)
    }
}

impl Progress {
    /// Works on the least part that is left. It can be stopped at any step.
    fn advance(&mut self, number: &Int, seen: &mut Vec<Int>, meter: &Meter) -> Metered<()> {
        while let Some(part) = self.rest.last().cloned() {
            let mut divisor = None;
            if part.to_i64().is_none() {
                let recent = &seen[seen.len().saturating_sub(COMPARED_NUMBERS)..];
                meter.tick(8 * recent.len() * multiplication_steps(&part))?;
                let mut common = recent.iter().map(|other| other.gcd(&part));
                divisor = common.find(|common| !common.is_one() && *common != part);
                if !recent.contains(&part) {
                    seen.push(part.clone());
                }
            }
            let divisor = match divisor {
                Some(divisor) => divisor,
                None if is_prime(&part, meter)? => {
                    self.primes.extract(&mut number.clone(), &part, meter)?;
                    self.primes.0.arrange();
                    self.rest.pop();
                    continue;
                }
                None => match root(&part, meter)? {
                    Some(root) => root,
                    None => proper_divisor(&part, meter)?,
                },
            };
            self.rest.pop();
            self.rest
                .extend(coprime_base(vec![part / &divisor, divisor]));
            self.rest.arrange_by(|a, b| b.cmp(a));
        }
        Ok(())
    }
}

/// Pairwise coprime numbers above 1, of whose powers each of these positive numbers is a product.
pub(crate) fn coprime_base(mut numbers: Vec<Int>) -> Vec<Int> {
    let mut base: Vec<Int> = Vec::new();
    while let Some(number) = numbers.pop() {
        let mut common = base.iter().map(|known| known.gcd(&number)).enumerate();
        match common.find(|(_, common)| !common.is_one()) {
            Some((position, common)) => numbers.extend([
                base.swap_remove(position) / &common,
                number / &common,
                common,
            ]),
            None if number.is_one() => {}
            None => base.push(number),
        }
    }
    base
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

/// The primes of a positive number that are plain to see, and the rest. That has no prime below
/// [`TRIAL_LIMIT`].
pub(crate) fn trial_division(number: &Int, meter: &Meter) -> Metered<(Factors, Int)> {
    static PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
        small_primes()
            .take_while(|&prime| prime < TRIAL_LIMIT)
            .collect()
    });
    let (mut factors, mut rest) = (Factors::default(), number.clone());
    for &prime in PRIMES.iter() {
        if rest < prime * prime {
            break;
        }
        factors.extract(&mut rest, &prime.into(), meter)?;
    }
    if !rest.is_one() && rest < TRIAL_LIMIT * TRIAL_LIMIT {
        factors.0.push((std::mem::replace(&mut rest, Int::ONE), 1));
    }
    Ok((factors, rest))
}

/// A number of which this is the square, the cube or the fifth power. Rho is slow to find those.
fn root(number: &Int, meter: &Meter) -> Metered<Option<Int>> {
    for degree in [2, 3, 5].into_iter().filter(|_| number.bit_len() > 40) {
        meter.tick(32 * multiplication_steps(number))?;
        let root = number.root(degree);
        if root.pow(degree) == *number {
            return Ok(Some(root));
        }
    }
    Ok(None)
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
            meter.tick(2 + 3 * multiplication_steps(number))?;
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
