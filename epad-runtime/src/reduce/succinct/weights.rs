//! The weights of the succinct sentence on plain integers, as `constants` defines them.

use super::constants::Plan;
use crate::budget::Meter;
use crate::reduce::exact_two::{ExactTwo, position};
use crate::reduce::integer::odd_primes_from;
use crate::{Error, Int};

impl Plan {
    /// The sum of the weights, with a minus for each variable that is false. A prime past the end
    /// of the assignment has a plus.
    pub fn signed_sum(
        self,
        instance: &ExactTwo,
        assignment: &[bool],
        meter: &Meter,
    ) -> Result<Int, Error> {
        let (length, exponent) = (1usize << self.modulus, 1usize << self.exponent);
        let (modulus, clauses) = (Int::pow2(length), instance.written_out(meter)?);
        let mut scores = vec![Int::ZERO; 1 << self.candidates];
        for (index, &literal) in clauses.as_flattened().iter().enumerate() {
            let sign = Int::from(literal.signum()).rem_euclid(&modulus);
            scores[position(literal)] += sign << (index / 4 * 2);
        }
        for (j, score) in scores[..instance.prefix_length().try_into()?]
            .iter_mut()
            .enumerate()
        {
            *score += Int::pow2(2 * clauses.len() + j);
        }
        let (mut sum, mut product) = (Int::ZERO, Int::ONE);
        let primes = odd_primes_from(3).take_while(|prime| prime / 2 <= 1 << self.candidates);
        for (j, prime) in primes.map(Int::from).enumerate() {
            meter.tick_bits(product.bit_len())?;
            let (mut w, mut term) = (Int::ZERO, Int::ONE);
            for e in 0..length {
                w += &term;
                term = term * (&prime - 1) * Int::from(exponent - e) / Int::from(e + 1);
            }
            let (t, q) = (&prime * &scores[j] * w + &modulus, prime.pow(exponent + 1));
            let t = if assignment.get(j) == Some(&false) {
                -t
            } else {
                t
            };
            (sum, product) = (sum * &q + t * &product, product * q);
        }
        Ok(sum)
    }
}
