//! The constants `H` and `K` of the succinct sentence, and the program that computes them.
//!
//! As in [`OneInteger`](crate::reduce::OneInteger), each variable has an odd prime `p`, `K` is the
//! product of powers `q` of the primes, and `H` is the sum of the weights `t K / q`. But no `t`
//! takes an inverse or a remainder, so tables need only sums and products. For `m` clauses and a
//! prefix of length `P`:
//!
//! - `L` is a power of two above `2m + P`, and `M = 2^L`. `E = 2^s` is at least `L (s + 4)`.
//! - The score `c` of variable `j` has `4^i` for each positive occurrence in clause `i`,
//!   `(M - 1) 4^i` for each negative one, and `4^m 2^j` if `j < P`. A spare prime has the score 0.
//! - `W = Σ C(E, e) (p - 1)^e` over `e < L`. As `p - 1` is even, that is `p^E` modulo `M`.
//! - `q = p^(E + 1)` and `t = p c W + M`. So `p` does not divide `t`, and the weight is `c K`
//!   modulo `M`. Also `t <= M² (Ep)^L <= q / p²`, so that `2H < K`.

use super::occurrences::Occurrences;
use super::system::System;
use super::tables::{Table, descent, sum_over_solutions};
use crate::budget::Meter;
use crate::formula::Term;
use crate::reduce::exact_two::ExactTwo;
use crate::reduce::size::admit;
use crate::uniform::{Program, Value};
use crate::{Error, Int};

/// The logarithms of the sizes that an instance calls for.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// Of `L`.
    pub modulus: usize,
    /// Of `E`.
    pub exponent: usize,
    /// Of the number of candidates 3, 5, 7, 9, ..., whose primes all take part.
    pub candidates: usize,
}

impl Plan {
    pub fn of(instance: &ExactTwo) -> Result<Plan, Error> {
        let modulus = (instance.clause_count() * 2 + instance.prefix_length()).bit_len();
        let (mut exponent, count) = (modulus, instance.variable_count() + 1);
        while 1 << (exponent - modulus) < exponent + 4 {
            exponent += 1;
        }
        // Up to `2^k` there are at least `2^k / k` primes (Chebyshev).
        let mut candidates = count.bit_len() - 1;
        while Int::pow2(candidates + 1) < &count * Int::from(candidates + 1) {
            candidates += 1;
        }
        let stages = Int::from(descent(candidates)) * Int::from(exponent + candidates);
        admit(stages, "squares or more")?;
        Ok(Plan {
            modulus,
            exponent,
            candidates,
        })
    }

    /// `H` and `K`.
    ///
    /// Entries are polynomials in two further powers. `y` counts the primes, so that the weights
    /// come out in order and no prime needs its rank. `u` counts the terms of `W`, so that one
    /// remainder at the end cuts off the binomial expansions of all primes.
    pub fn constants<'a>(
        self,
        program: &'a Program,
        instance: &ExactTwo,
        meter: &Meter,
    ) -> Result<[Value<'a>; 2], Error> {
        let (bits, [y_stage, u_stage]) = (self.candidates, self.counter_stages());
        let [y, u] = [y_stage, u_stage].map(|stage| program.input(stage));
        // Every entry is below `u^(2E)`, with room to spare.
        let stage = u_stage + self.exponent + 1 + fold_descent(bits, bits) + descent(bits);
        let is_prime = primes(program, bits, stage, meter)?;

        // Each candidate is the fraction `top / bottom` if it is a prime, and 0 / 1 if it is not.
        let mut top = is_prime.times(self.binomials(program, u, stage));
        let q = is_prime.times(self.binomials(program, program.constant(1), stage));
        let mut units = is_prime.lowered(q.stage);
        let mut bottom = q.with(q.word + q.ones() - units.word);
        let mut counted = q.with(y * q.word + q.ones() - units.word);
        // The fractions are added in pairs. `units` has the numerators 1, and `counted` is the
        // denominator with a factor `y` for each prime.
        for _ in 0..bits {
            let next = bottom.pairs(bottom);
            top = next.with(top.pairs(bottom).word + counted.pairs(top).word);
            units = next.with(units.pairs(bottom).word + bottom.pairs(units).word);
            (bottom, counted) = (next, counted.pairs(counted));
        }
        // The coefficient of `y^j` is now `p W K / q`, for the prime of variable `j`.
        let weights = top.word % program.input(u_stage + self.modulus) % (u - 1);
        let scalar_product = weights * self.scores(program, instance, meter)? / (u / y) % y;
        let modulus = program.input(self.modulus);
        Ok([scalar_product + modulus * units.word, bottom.word])
    }

    /// Of `y`, which is above `K²`, and of `u = y^N`, for `N` candidates.
    pub fn counter_stages(self) -> [usize; 2] {
        let prime_bits = Int::from(self.candidates + 2);
        let y = self.candidates + self.exponent + prime_bits.bit_len() + 2;
        [y, y + self.candidates]
    }

    /// `v (1 + (v - 1) u)^E` for each candidate `v`, by repeated squaring.
    fn binomials<'a>(self, program: &'a Program, u: Value<'a>, stage: usize) -> Table<'a> {
        let step = descent(self.candidates);
        let candidates = |stage| {
            let [ones, indices] = Table::ones_and_indices(program, self.candidates, stage);
            ones.with(indices.word * 2 + ones.word * 3)
        };
        let v = candidates(stage + (self.exponent + 1) * step);
        let base = v.with(v.ones() + u * (v.word - v.ones()));
        let power = (0..self.exponent).fold(base, |power, _| power.times(power));
        power.times(candidates(stage + step))
    }

    /// `Σ c y^(N - 1 - j)`, over the variables `j` and their scores `c`.
    pub fn scores<'a>(
        self,
        program: &'a Program,
        instance: &ExactTwo,
        meter: &Meter,
    ) -> Result<Value<'a>, Error> {
        let ([y, u], count) = (self.counter_stages(), Int::pow2(self.candidates));
        let mut scores = program.constant(0);
        for part in Occurrences::of(instance, meter)? {
            let [clause, variable, is_negated] = part.literal;
            let outputs = [(clause, 1), (-variable + &count, y), (is_negated, u)];
            scores = scores + sum_over_solutions(program, &part.system, &outputs, meter)?;
        }
        if instance.prefix_length().is_positive() {
            let mut system = System::default();
            let j = system.below(instance.prefix_length());
            let outputs = [(&j + instance.clause_count() * 2, 0), (-j + count - 1, y)];
            scores = scores + sum_over_solutions(program, &system, &outputs, meter)?;
        }
        // `M - 1` replaces the `u` of the negated literals.
        Ok(scores % (program.input(u) - (program.input(self.modulus) - 1)))
    }
}

/// The stages that a table of `2^bits` entries goes down while it is halved this often.
fn fold_descent(bits: usize, halvings: usize) -> usize {
    (0..halvings).map(|done| descent(bits - done)).sum()
}

/// The sieve of Sundaram: `(2a + 3)(2b + 3)` is the candidate of index `2ab + 3a + 3b + 3`. Gives
/// a system whose solutions reach every composite, with its `a` and that index.
pub(super) fn composites(bits: usize) -> (System, [Term; 2]) {
    let mut system = System::default();
    // A candidate is below `2^(bits + 1) + 2`, so its least factor has an `a` of half the bits.
    let (a, b) = (system.bits(bits / 2), system.bits(bits - 1));
    let index = system.times(&a, &b) * 2 + (&a + b + 1) * 3;
    (system, [a, index])
}

/// The table that has 1 at `i` if `2i + 3` is a prime, and else 0: the product over all `a` of the
/// table of the candidates that `2a + 3` spares.
pub(super) fn primes<'a>(
    program: &'a Program,
    bits: usize,
    stage: usize,
    meter: &Meter,
) -> Result<Table<'a>, Error> {
    let ((system, [a, index]), factor_bits) = (composites(bits), bits / 2);
    let bits = bits + factor_bits;
    let stage = stage + fold_descent(bits, factor_bits);
    let outputs = [(index * Int::pow2(factor_bits) + a, stage)];
    let crossed = sum_over_solutions(program, &system, &outputs, meter)?;
    let [ones, _] = Table::ones_and_indices(program, bits, stage);
    let spared = ones.with(ones.word - crossed % program.input(stage + bits));
    Ok((0..factor_bits).fold(spared, |table, _| table.pairs(table)))
}
