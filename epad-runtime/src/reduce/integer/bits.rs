//! Single bits of the constants.

use super::numbers::{truncated_k, truncated_power};
use super::{Constant, OneInteger, odd_primes_from, small_space};
use crate::budget::Meter;
use crate::reduce::size::admit;
use crate::{Budget, Error, ErrorKind, Int, Source};

/// Past this share of the length of `K`, it is faster to compute all of it.
const LOW_SHARE: i64 = 16;

impl OneInteger {
    /// The bit of weight `2^position` of a constant.
    ///
    /// This computes modulo the next power of two, so it works where the whole constant is too
    /// long. It holds as many bits as the position. Past the length of `M`, `H` and the weights
    /// also hold every clause and a number for each variable;
    /// [`bit_in_small_space`](Self::bit_in_small_space) does not.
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
        if let Some(bit) = self.obvious_bit(constant, &position)? {
            return Ok(bit);
        }
        meter.fits(&position + 1).map_err(|reason| {
            let remark = "`bit_in_small_space` holds no such number, but may take very long";
            Error::from(reason).label(&Source::default(), remark)
        })?;
        let is_known = self.numbers.get().is_some();
        if !is_known && constant != Constant::K && position < self.sizes.log2_modulus {
            return small_space::bit(self, constant, &position, &meter);
        }
        let prefers_whole = is_known || &position * LOW_SHARE > *k_bits;
        let position = usize::try_from(position)?;
        let value = match prefers_whole && meter.fits(k_bits).is_ok() {
            true => self.constant_metered(constant, &meter)?,
            false => self.low_bits(constant, position + 1, &meter)?,
        };
        Ok(value.bit(position))
    }

    /// [`bit`](Self::bit) in space that is polynomial in the instance's circuit and in the
    /// logarithms of its counts: about ten kilobytes, and one more for each doubling of the
    /// position.
    ///
    /// It holds pieces of 4,096 bits, or of a quarter of the budget's bits if that is less, and
    /// finds each piece, prime and clause anew whenever it needs it. So the time grows faster than
    /// any power of the position: give the budget a limit.
    ///
    /// ```
    /// # use epad_runtime::{Budget, reduce::{self, Constant, ExactTwo}};
    /// let reduction = reduce::exact_two_to_integer(&ExactTwo::new(2, [[1, 1, 2, 2]; 2000])?)?;
    /// let (problem, budget) = (reduction.target(), Budget::new().steps(10_000_000));
    /// let bit = problem.bit_in_small_space(Constant::K, 15_000, &budget)?;
    /// assert_eq!(bit, problem.constant(Constant::K)?.bit(15_000));
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn bit_in_small_space(
        &self,
        constant: Constant,
        position: impl Into<Int>,
        budget: &Budget,
    ) -> Result<bool, Error> {
        let position = position.into();
        match self.obvious_bit(constant, &position)? {
            Some(bit) => Ok(bit),
            None => small_space::bit(self, constant, &position, &budget.start()),
        }
    }

    /// Checks the request, and gives a bit of `M` or one past the end of the constant.
    fn obvious_bit(&self, constant: Constant, position: &Int) -> Result<Option<bool>, Error> {
        self.check_constant(constant)?;
        if position.is_negative() {
            let message = format!("there is no bit {}; bits count from 0", position.brief());
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let is_obvious = constant == Constant::M || *position >= self.sizes.k_bits;
        Ok(is_obvious.then(|| constant == Constant::M && *position == self.sizes.log2_modulus))
    }

    fn low_bits(&self, constant: Constant, bits: usize, meter: &Meter) -> Result<Int, Error> {
        let exponent = &self.sizes.exponent;
        if constant == Constant::K {
            let count = admit(self.instance.variable_count(), "primes")?;
            return Ok(truncated_k(
                &mut odd_primes_from(3).take(count),
                exponent,
                bits,
                meter,
            )?);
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
