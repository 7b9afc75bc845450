//! One bit of a constant in polynomial space.
//!
//! No long number is stored. A number is a function that gives one limb of it, and a limb of a
//! product is found by product scanning (Comba's method), which asks for the limbs of the factors
//! anew each time. Every second recursion halves an exponent, a range of primes or a precision, so its
//! depth is logarithmic in the counts of the instance, and each level holds a few limbs.

use super::numbers::truncated_k;
use super::primes::odd_primes_from;
use super::{Constant, OneInteger};
use crate::budget::Meter;
use crate::{Error, Int, Reason};
use std::cell::Cell;
use std::ops::Range;

/// The bits of a limb, unless the position or the budget calls for fewer.
const LIMB_BITS: u64 = 1 << 12;

/// The deepest recursion, which keeps it on the stack of any thread.
const DEPTH: usize = 400;

type Limbs<'a> = dyn Fn(&Int) -> Result<Int, Error> + 'a;

/// A natural number whose limbs from `length` on are 0.
struct Number<'a> {
    length: Int,
    limb: Box<Limbs<'a>>,
}

struct Scanner<'a> {
    problem: &'a OneInteger,
    meter: &'a Meter,
    /// Of a limb. It is even, so that no clause lies in two limbs.
    bits: usize,
    depth: Cell<usize>,
}

/// A bit of `H`, `K` or a weight, at a position that is not negative.
pub(super) fn bit(
    problem: &OneInteger,
    constant: Constant,
    position: &Int,
    meter: &Meter,
) -> Result<bool, Error> {
    let needed = position.to_u64().unwrap_or(u64::MAX);
    let bits = (needed.min(LIMB_BITS - 1) + 1).min(meter.allowed_bits() / 4);
    let scanner = Scanner {
        problem,
        meter,
        bits: bits.max(1).next_multiple_of(64) as usize,
        depth: Cell::new(0),
    };
    let (at, place) = position.div_rem(&scanner.bits.into());
    let limb = match constant {
        Constant::K => scanner.limb(&scanner.others(scanner.end()?, 0)?, &at)?,
        // A weight is congruent to its score, so its low bits need no prime.
        _ if *position < problem.sizes.log2_modulus => scanner.score(constant, 1, &at)?,
        _ => scanner.weights(constant, &at)?,
    };
    Ok(limb.bit(place.try_into()?))
}

impl Scanner<'_> {
    fn limb(&self, number: &Number, at: &Int) -> Result<Int, Error> {
        if *at >= number.length {
            return Ok(Int::ZERO);
        }
        if self.depth.get() == DEPTH {
            let limit = format!("the bit needs more than {DEPTH} levels of recursion");
            return Err(Reason::Limit(limit).into());
        }
        self.meter.tick_bits(self.bits)?;
        self.depth.set(self.depth.get() + 1);
        let limb = (number.limb)(at);
        self.depth.set(self.depth.get() - 1);
        limb
    }

    /// The sum of the products of limbs whose positions add up to `at`.
    fn column(&self, a: &Number, b: &Number, at: &Int) -> Result<Int, Error> {
        let (mut sum, mut row) = (Int::ZERO, (at + 1 - &b.length).max(Int::ZERO));
        // A square has each product of two different limbs twice.
        let is_square = std::ptr::eq(a, b);
        let last = at >> usize::from(is_square);
        while row <= last && row < a.length {
            let (first, other) = (self.limb(a, &row)?, at - &row);
            sum += match is_square && other == row {
                true => &first * &first,
                false => (first * self.limb(b, &other)?) << usize::from(is_square),
            };
            row += 1;
        }
        Ok(sum)
    }

    /// A limb of the number with these columns. The two columns below it nearly always settle its
    /// carry; if they do not, the scan starts again from the lowest.
    fn carried(&self, column: &Limbs, at: &Int) -> Result<Int, Error> {
        // A column has fewer products than the square of the length of `K`.
        let most = self.bits + 2 * self.problem.sizes.k_bits.bit_len() + 2;
        let (mut next, mut carry, mut doubt) = match *at > 2 {
            true => (at - 2, Int::ZERO, Int::pow2(most)),
            false => (Int::ZERO, Int::ZERO, Int::ZERO),
        };
        loop {
            if next == *at && !doubt.is_zero() {
                (next, carry, doubt) = (Int::ZERO, Int::ZERO, Int::ZERO);
            }
            let sum = column(&next)? + carry;
            if next == *at {
                return Ok(sum.low_bits(self.bits));
            }
            carry = &sum >> self.bits;
            doubt = ((sum + doubt) >> self.bits) - &carry;
            next += 1;
        }
    }

    fn product(&self, a: &Number, b: &Number, at: &Int) -> Result<Int, Error> {
        self.carried(&|at| self.column(a, b, at), at)
    }

    /// The number after the prime of the last variable. No run lasts until it overflows.
    fn end(&self) -> Result<u64, Error> {
        let (mut left, mut end) = (self.problem.instance.variable_count().clone(), 0);
        let mut primes = odd_primes_from(3);
        while left.is_positive() {
            self.meter.tick(8)?;
            (left, end) = (left - 1, primes.next().unwrap_or(end));
        }
        Ok(end + 1)
    }

    /// `K`, without the power of the prime `omitted`.
    fn others(&self, end: u64, omitted: u64) -> Result<Number<'_>, Error> {
        self.power(3..end, omitted, self.problem.sizes.exponent.clone())
    }

    /// The product of the odd primes in a range, but for one, to a positive power.
    fn power(&self, range: Range<u64>, omitted: u64, exponent: Int) -> Result<Number<'_>, Error> {
        let Range { start, end } = range;
        let primes = move || {
            let primes = odd_primes_from(start | 1).take_while(move |&prime| prime < end);
            primes.filter(move |&prime| prime != omitted)
        };
        // In 256ths of a bit, rounded up.
        let mut logarithm = Int::ZERO;
        for prime in primes() {
            self.meter.tick(8)?;
            logarithm += ((prime as f64).log2() * 256.0) as i64 + 2;
        }
        let length = logarithm * &exponent / Int::from(256 * self.bits) + 1;
        let limb = move |at: &Int| {
            if at.is_zero() {
                return Ok(truncated_k(
                    &mut primes(),
                    &exponent,
                    self.bits,
                    self.meter,
                )?);
            }
            let part = |range, exponent| self.power(range, omitted, exponent);
            let (a, b) = if exponent.is_one() {
                let middle = start.midpoint(end);
                (
                    part(start..middle, Int::ONE)?,
                    Some(part(middle..end, Int::ONE)?),
                )
            } else if exponent.bit(0) {
                (
                    part(start..end, &exponent - 1)?,
                    Some(part(start..end, Int::ONE)?),
                )
            } else {
                (part(start..end, &exponent >> 1)?, None)
            };
            self.product(&a, b.as_ref().unwrap_or(&a), at)
        };
        Ok(number(length, limb))
    }

    /// A limb of the 2-adic number `v = -1 / a`. Newton's step `v (av + 2)` doubles the precision.
    fn inverse(&self, a: &Number, at: &Int) -> Result<Int, Error> {
        if at.is_zero() {
            let base = Int::pow2(self.bits);
            let inverse = self.limb(a, at)?.inverse_mod(&base).expect("K is odd");
            return Ok((-inverse).low_bits(self.bits));
        }
        let known = number(Int::pow2(at.bit_len() - 1), |at| self.inverse(a, at));
        let column = |at: &Int| Ok(self.column(a, &known, at)? + 2 * i64::from(at.is_zero()));
        let correction = number(at + 1, |at| self.carried(&column, at));
        self.product(&known, &correction, at)
    }

    /// A limb, in two's complement, of `sign` times the score of one weight or of all. A score
    /// has the signed occurrences as its digits in base 4, and above them the bit of the prefix.
    fn score(&self, constant: Constant, sign: i32, at: &Int) -> Result<Int, Error> {
        let instance = &self.problem.instance;
        let owners = match constant {
            Constant::Weight(position) => Int::from(position)..Int::from(position) + 1,
            _ => Int::ZERO..instance.variable_count().clone(),
        };
        let (mut sum, mut start) = (Int::ZERO, Int::ZERO);
        while start <= at * Int::from(self.bits) {
            sum >>= self.bits;
            for place in 0..self.bits {
                self.meter.tick(8)?;
                let position = &start + Int::from(place);
                let (j, mut digit) = (&position - instance.clause_count() * 2, 0);
                if !j.is_negative() {
                    digit = i32::from(owners.contains(&j) && j < *instance.prefix_length());
                } else if place % 2 == 0 {
                    let clause = instance.clause_metered(position >> 1, self.meter)?;
                    let is_own = |literal: &&Int| owners.contains(&(literal.abs() - 1));
                    digit = clause.iter().filter(is_own).map(Int::signum).sum();
                }
                if digit != 0 {
                    sum += Int::from(sign * digit) << place;
                }
            }
            start += Int::from(self.bits);
        }
        Ok(sum.low_bits(self.bits))
    }

    /// A limb of one weight, or of the sum of all.
    fn weights(&self, constant: Constant, at: &Int) -> Result<Int, Error> {
        let end = self.end()?;
        let column = |at: &Int| {
            let mut sum = Int::ZERO;
            for (j, prime) in odd_primes_from(3)
                .take_while(|&prime| prime < end)
                .enumerate()
            {
                self.meter.tick(8)?;
                if constant == Constant::H || constant == Constant::Weight(j) {
                    sum += self.weight_column(j, prime, &self.others(end, prime)?, at)?;
                }
            }
            Ok(sum)
        };
        self.carried(&column, at)
    }

    /// The weight is `others` times its cofactor: the score over `others` modulo `M`, and `M` more
    /// if the prime divides that.
    fn weight_column(&self, j: usize, prime: u64, others: &Number, at: &Int) -> Result<Int, Error> {
        let (top, place) = self.problem.sizes.log2_modulus.div_rem(&self.bits.into());
        let (length, place) = (&top + 1, usize::try_from(place)?);
        let score = number(length.clone(), |at| self.score(Constant::Weight(j), -1, at));
        let inverse = number(length.clone(), |at| self.inverse(others, at));
        let least = |at: &Int| self.product(&score, &inverse, at);
        let cofactor = number(length.clone(), |at| {
            if *at < top {
                return least(at);
            }
            // Horner's rule, from the highest limb down.
            let (highest, prime) = (least(at)?.low_bits(place), Int::from(prime));
            let (mut rest, mut next) = (&highest % &prime, top.clone());
            while next.is_positive() {
                next -= 1;
                rest = ((rest << self.bits) + least(&next)?) % &prime;
            }
            Ok(highest + (Int::from(rest.is_zero()) << place))
        });
        self.column(&cofactor, others, at)
    }
}

fn number<'a>(length: Int, limb: impl Fn(&Int) -> Result<Int, Error> + 'a) -> Number<'a> {
    let limb = Box::new(limb);
    Number { length, limb }
}
