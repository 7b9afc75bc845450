//! The roots of a polynomial in one unknown, modulo a prime power.
//!
//! Modulo a large prime this is the method of Cantor and Zassenhaus. Modulo a power of a small
//! one, the roots are lifted digit by digit, as in Hensel's lemma.

use crate::Int;
use crate::budget::{Meter, Metered};

/// Up to this prime, all digits are tried.
const SMALL_PRIME: i64 = 256;

/// The most roots that are listed.
const ROOTS: usize = 64;

/// Coefficients from the constant up. The last one is not 0.
type Dense = Vec<Int>;

/// All roots modulo `prime^exponent`, unless they are too many or too hard to find.
pub(super) fn roots(
    polynomial: &[Int],
    prime: &Int,
    exponent: usize,
    meter: &Meter,
) -> Metered<Option<Vec<Int>>> {
    let Some(digits) = prime.to_i64().filter(|&prime| prime <= SMALL_PRIME) else {
        let field = Field { prime, meter };
        let polynomial = field.trimmed(polynomial.to_vec());
        let is_simple = exponent == 1 && !polynomial.is_empty();
        return is_simple.then(|| field.roots(&polynomial)).transpose();
    };
    let (mut roots, mut modulus) = (vec![Int::ZERO], Int::ONE);
    for _ in 0..exponent {
        meter.tick(4 * roots.len() * digits as usize * polynomial.len())?;
        let next = &modulus * prime;
        let lifts = |root: &Int| (0..digits).map(|d| root + &modulus * d).collect::<Vec<_>>();
        roots = roots.iter().flat_map(lifts).collect();
        roots.retain(|root| {
            let horner = |value: Int, a| (value * root + a) % &next;
            polynomial.iter().rev().fold(Int::ZERO, horner).is_zero()
        });
        if roots.len() > ROOTS {
            return Ok(None);
        }
        modulus = next;
    }
    Ok(Some(roots))
}

/// Polynomials modulo an odd prime.
struct Field<'a> {
    prime: &'a Int,
    meter: &'a Meter,
}

impl Field<'_> {
    fn roots(&self, polynomial: &Dense) -> Metered<Vec<Int>> {
        if polynomial.len() < 2 {
            return Ok(Vec::new());
        }
        // `x^p - x` is the product of all linear factors.
        let mut power = self.power(&[Int::ZERO, Int::ONE], self.prime, polynomial)?;
        power.resize(power.len().max(2), Int::ZERO);
        power[1] -= 1;
        let mut pending = vec![self.gcd(polynomial.clone(), self.trimmed(power))?];
        let (mut roots, mut shift) = (Vec::new(), 0);
        while let Some(part) = pending.pop() {
            match &part[..] {
                [] | [_] => {}
                [constant, slope] => {
                    roots.push((-constant * self.inverse(slope)).rem_euclid(self.prime))
                }
                _ => {
                    // This power is 1 at the roots `r` for which `r + shift` is a square: about half.
                    shift += 1;
                    let half = (self.prime - 1) / 2;
                    let mut test = self.power(&[shift.into(), Int::ONE], &half, &part)?;
                    test.resize(test.len().max(1), Int::ZERO);
                    test[0] -= 1;
                    let factor = self.gcd(part.clone(), self.trimmed(test))?;
                    pending.push(self.divide(part, &factor)?.0);
                    pending.push(factor);
                }
            }
        }
        Ok(roots)
    }

    fn inverse(&self, unit: &Int) -> Int {
        (unit.inverse_mod(self.prime)).expect("the modulus is prime, and the entry is not 0")
    }

    fn trimmed(&self, mut polynomial: Dense) -> Dense {
        (polynomial.iter_mut()).for_each(|entry| *entry = entry.rem_euclid(self.prime));
        while polynomial.last().is_some_and(Int::is_zero) {
            polynomial.pop();
        }
        polynomial
    }

    /// The quotient and the remainder.
    fn divide(&self, mut rest: Dense, divisor: &[Int]) -> Metered<(Dense, Dense)> {
        let words = 1 + self.prime.bit_len() / 32;
        self.meter
            .tick(2 * words * (1 + rest.len()) * divisor.len())?;
        let scale = self.inverse(&divisor[divisor.len() - 1]);
        let mut quotient = vec![Int::ZERO; (rest.len() + 1).saturating_sub(divisor.len())];
        for position in (0..quotient.len()).rev() {
            let digit = (&rest[position + divisor.len() - 1] * &scale).rem_euclid(self.prime);
            for (entry, a) in rest[position..].iter_mut().zip(divisor) {
                *entry -= a * &digit;
            }
            quotient[position] = digit;
        }
        rest.truncate(divisor.len() - 1);
        Ok((quotient, self.trimmed(rest)))
    }

    fn gcd(&self, mut a: Dense, mut b: Dense) -> Metered<Dense> {
        while !b.is_empty() {
            let rest = self.divide(a, &b)?.1;
            a = std::mem::replace(&mut b, rest);
        }
        Ok(a)
    }

    fn power(&self, base: &[Int], exponent: &Int, modulus: &[Int]) -> Metered<Dense> {
        let scale = self.inverse(&modulus[modulus.len() - 1]);
        let monic = self.trimmed(modulus.iter().map(|entry| entry * &scale).collect());
        let times = |left: &[Int], right: &[Int]| {
            let mut product = vec![Int::ZERO; (left.len() + right.len()).saturating_sub(1)];
            for (i, a) in left.iter().enumerate() {
                (right.iter().enumerate()).for_each(|(j, b)| product[i + j] += a * b);
            }
            Ok::<_, crate::Reason>(self.divide(product, &monic)?.1)
        };
        let mut power = vec![Int::ONE];
        for position in (0..exponent.bit_len()).rev() {
            power = times(&power, &power)?;
            if exponent.bit(position) {
                power = times(&power, base)?;
            }
        }
        Ok(power)
    }
}
