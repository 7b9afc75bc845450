//! Single bits of the constants, computed modulo the next power of two.

use super::numbers::{odd_primes, truncated_k, truncated_power};
use super::{Constant, OneInteger};
use crate::budget::Meter;
use crate::reduce::size::admit;
use crate::{Budget, Error, ErrorKind, Int};

/// Past this share of the length of `K`, it is faster to compute all of it.
const LOW_SHARE: i64 = 16;

impl OneInteger {
    /// The bit of weight `2^position` of a constant.
    ///
    /// The bits above it are not needed, so this works where the whole constant is too long.
    /// `K` needs the primes, and `H` and the weights also need every clause.
    pub fn bit(&self, constant: Constant, position: impl Into<Int>) -> Result<bool, Error> {
        self.bit_with(constant, position, &Budget::new())
    }

    /// [`bit`](Self::bit) within a budget.
    pub fn bit_with(
        &self,
        constant: Constant,
        position: impl Into<Int>,
        budget: &Budget,
    ) -> Result<bool, Error> {
        let (position, meter, k_bits) = (position.into(), budget.start(), &self.sizes.k_bits);
        self.check_constant(constant)?;
        if position.is_negative() {
            let message = format!("there is no bit {}; bits count from 0", position.brief());
            return Err(Error::new(ErrorKind::Argument, message));
        }
        if constant == Constant::M || position >= *k_bits {
            return Ok(constant == Constant::M && position == self.sizes.log2_modulus);
        }
        meter.fits(&position + 1)?;
        let prefers_whole = self.numbers.get().is_some() || &position * LOW_SHARE > *k_bits;
        let position = usize::try_from(position)?;
        let value = match prefers_whole && meter.fits(k_bits).is_ok() {
            true => self.constant_metered(constant, &meter)?,
            false => self.low_bits(constant, position + 1, &meter)?,
        };
        Ok(value.bit(position))
    }

    fn low_bits(&self, constant: Constant, bits: usize, meter: &Meter) -> Result<Int, Error> {
        let exponent = &self.sizes.exponent;
        if constant == Constant::K {
            let primes = odd_primes(admit(self.instance.variable_count(), "primes")?);
            return Ok(truncated_k(&primes, exponent, bits, meter)?);
        }
        let factors = self.factors(meter)?;
        let (mut sum, mut product) = (Int::ZERO, Int::ONE);
        for (position, (&prime, cofactor)) in
            factors.primes.iter().zip(&factors.cofactors).enumerate()
        {
            let power = truncated_power(&prime.into(), exponent, bits, meter)?;
            meter.tick_bits(sum.bit_len())?;
            sum *= &power;
            if constant == Constant::H || constant == Constant::Weight(position) {
                sum += cofactor * &product;
            }
            (sum, product) = (sum.low_bits(bits), (product * power).low_bits(bits));
        }
        Ok(sum)
    }
}
