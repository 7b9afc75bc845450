//! The arithmetic of `M`, `H`, `K` and the weights.
//!
//! Variable `j` has the prime power `q_j`, and `K` is the product of them all. Its weight is
//! `t_j K / q_j`, where the cofactor `t_j` makes the weight congruent modulo `M` to the variable's
//! signed occurrences, written as digits in base 4, and keeps it from being a multiple of the prime.

use super::primes::odd_primes;
use crate::budget::{Meter, Metered};
use crate::reduce::exact_two::{ExactTwo, position};
use crate::reduce::size::admit;
use crate::{Error, Int};

/// Up to this many variables the length of `K` is worked out from its primes.
const COUNTED_PRIMES: usize = 1 << 16;

/// Logarithms are rounded up to this many binary places.
const PLACES: usize = 16;

/// What can be said about an instance of any size.
#[derive(Clone)]
pub(super) struct Sizes {
    /// The power to which each prime is raised.
    pub exponent: Int,
    pub log2_modulus: Int,
    /// An upper bound on the length of `K`, and so of `H`, that is at most a tenth too high.
    pub k_bits: Int,
}

impl Sizes {
    pub fn of(instance: &ExactTwo) -> Sizes {
        let (clauses, variables) = (instance.clause_count(), instance.variable_count());
        let fixed = |log: f64| Int::from((log * (1u64 << PLACES) as f64) as u64 + 2);
        let log2_primes = match variables.to_usize() {
            Some(count) if count <= COUNTED_PRIMES => fixed(
                odd_primes(count)
                    .into_iter()
                    .map(|prime| (prime as f64).log2())
                    .sum(),
            ),
            _ => fixed(log2_of_prime_bound(variables)) * variables,
        };
        let exponent = (clauses + variables) * 2;
        Sizes {
            k_bits: ((log2_primes * &exponent) >> PLACES) + 1,
            log2_modulus: clauses * 2 + instance.prefix_length() + 1,
            exponent,
        }
    }

    /// `log2(M)`, if `M` fits the budget.
    pub fn modulus_exponent(&self, meter: &Meter) -> Result<usize, Error> {
        meter.fits(&self.log2_modulus + 1)?;
        usize::try_from(&self.log2_modulus)
    }
}

/// From the sixth on, prime number `k` is below `k (ln k + ln ln k)` (Rosser).
fn log2_of_prime_bound(odd_primes: &Int) -> f64 {
    let rank = odd_primes + 6;
    let dropped = rank.bit_len().saturating_sub(52);
    let log2 = (rank >> dropped).to_f64().log2() + dropped as f64;
    let ln = log2 * std::f64::consts::LN_2;
    log2 + (ln + ln.ln()).log2()
}

/// `base^exponent` modulo `2^bits`, for an odd base.
pub(super) fn truncated_power(
    base: &Int,
    exponent: &Int,
    bits: usize,
    meter: &Meter,
) -> Metered<Int> {
    // The order of an odd number divides the modulus.
    let exponent = exponent.low_bits(bits);
    let mut power = Int::ONE;
    for place in (0..exponent.bit_len()).rev() {
        meter.tick_bits(power.bit_len())?;
        power = (&power * &power).low_bits(bits);
        if exponent.bit(place) {
            power = (power * base).low_bits(bits);
        }
    }
    Ok(power)
}

/// `K` modulo `2^bits`.
pub(super) fn truncated_k(
    primes: &mut dyn Iterator<Item = u64>,
    exponent: &Int,
    bits: usize,
    meter: &Meter,
) -> Metered<Int> {
    let mut product = Int::ONE;
    for prime in primes {
        meter.tick(1 + product.bit_len() / 64)?;
        product = (product * Int::from(prime)).low_bits(bits);
    }
    truncated_power(&product, exponent, bits, meter)
}

/// The short numbers from which the long ones are multiplied together.
pub(super) struct Factors {
    pub primes: Vec<u64>,
    pub cofactors: Vec<Int>,
}

impl Factors {
    pub fn new(instance: &ExactTwo, sizes: &Sizes, meter: &Meter) -> Result<Factors, Error> {
        let count = admit(instance.variable_count(), "weights")?;
        let (bits, clauses) = (sizes.modulus_exponent(meter)?, instance.written_out(meter)?);
        let mut scores = vec![Int::ZERO; count];
        for (index, clause) in clauses.iter().enumerate() {
            meter.tick(4 + index / 8)?;
            for &literal in clause {
                scores[position(literal)] += Int::from(literal.signum()) << (2 * index);
            }
        }
        let designated = scores.iter_mut().take(instance.prefix_length().try_into()?);
        for (place, score) in designated.enumerate() {
            *score += Int::pow2(2 * clauses.len() + place);
        }

        let (primes, modulus) = (odd_primes(count), Int::pow2(bits));
        let k = truncated_k(&mut primes.iter().copied(), &sizes.exponent, bits, meter)?;
        let inverse = k.inverse_mod(&modulus).expect("K is odd");
        let mut cofactors = Vec::with_capacity(count);
        for (score, prime) in scores.into_iter().zip(primes.iter().map(Int::from)) {
            let power = truncated_power(&prime, &sizes.exponent, bits, meter)?;
            let least = (score * power * &inverse).low_bits(bits);
            cofactors.push(if prime.divides(&least) {
                least + &modulus
            } else {
                least
            });
        }
        Ok(Factors { primes, cofactors })
    }
}

pub(super) struct Numbers {
    factors: Factors,
    /// The prime powers, then the products of pairs of them, and so on up to `K`.
    products: Vec<Vec<Int>>,
    pub h: Int,
}

impl Numbers {
    pub fn new(instance: &ExactTwo, sizes: &Sizes, meter: &Meter) -> Result<Numbers, Error> {
        let (factors, exponent) = (
            Factors::new(instance, sizes, meter)?,
            usize::try_from(&sizes.exponent)?,
        );
        let mut level = Vec::new();
        for &prime in &factors.primes {
            level.push(Int::from(prime).pow(exponent));
            meter.tick_bits(level[level.len() - 1].bit_len())?;
        }
        let mut products = Vec::new();
        while level.len() > 1 {
            let multiply = |pair: &[Int]| {
                meter
                    .tick_bits(pair[0].bit_len())
                    .map(|()| pair.iter().product())
            };
            let next = level.chunks(2).map(multiply).collect::<Metered<_>>()?;
            products.push(std::mem::replace(&mut level, next));
        }
        products.push(level);
        let mut numbers = Numbers {
            factors,
            products,
            h: Int::ZERO,
        };
        numbers.h = numbers.signed_sum(&vec![true; numbers.factors.primes.len()], meter)?;
        Ok(numbers)
    }

    pub fn k(&self) -> &Int {
        &self.products[self.products.len() - 1][0]
    }

    pub fn weight(&self, position: usize) -> Int {
        self.k() / &self.products[0][position] * &self.factors.cofactors[position]
    }

    /// Adds the fractions `±t_j / q_j` in pairs, which spares writing any weight down.
    pub fn signed_sum(&self, signs: &[bool], meter: &Meter) -> Metered<Int> {
        let signed =
            |(cofactor, &plus): (&Int, &bool)| if plus { cofactor.clone() } else { -cofactor };
        let mut sums: Vec<Int> = self
            .factors
            .cofactors
            .iter()
            .zip(signs)
            .map(signed)
            .collect();
        for level in &self.products {
            let add = |(sums, denominators): (&[Int], &[Int])| match (sums, denominators) {
                ([a, b], [p, q]) => meter.tick_bits(2 * p.bit_len()).map(|()| a * q + b * p),
                _ => Ok(sums[0].clone()),
            };
            sums = sums
                .chunks(2)
                .zip(level.chunks(2))
                .map(add)
                .collect::<Metered<_>>()?;
        }
        Ok(sums.swap_remove(0))
    }
}

/// The first `count` signs of `X`, from `H - X`. That is twice the weights with a minus, and a
/// prime divides every weight but its own.
pub(in crate::reduce) fn signs(
    difference: &Int,
    count: usize,
    meter: &Meter,
) -> Metered<Vec<bool>> {
    let primes: Vec<Int> = odd_primes(count).into_iter().map(Int::from).collect();
    meter.tick_bits(difference.bit_len())?;
    let residue = difference % primes.iter().product::<Int>();
    Ok(primes.iter().map(|prime| prime.divides(&residue)).collect())
}
