//! Rejecting the plane rule's candidates without computing them.
//!
//! A candidate fails if a small prime divides an atom's divisor and not its multiple. That takes a
//! few machine operations, where the exact test divides numbers of thousands of words.

use super::plane::{Pair, apply};
use crate::Int;
use crate::int::{Factors, small_primes};

const PRIMES: usize = 128;

pub(super) struct Sieve(Vec<Mesh>);

/// Everything modulo one prime.
struct Mesh {
    prime: u32,
    /// For each atom, the weights of the two chosen divisors in its divisor and in its multiple.
    atoms: Vec<[[u32; 2]; 2]>,
    /// For each of the two determinants and each of its primes, the powers up to their first repeat.
    powers: [Vec<Vec<u32>>; 2],
}

impl Sieve {
    /// A candidate is `d1 * solve[0] + d2 * solve[1]`, for divisors `d1` and `d2` of the two numbers.
    pub fn new(atoms: &[[Pair; 2]], solve: &[Pair; 2], factors: [&Factors; 2]) -> Sieve {
        let weights: Vec<_> = atoms
            .iter()
            .map(|atom| {
                atom.each_ref()
                    .map(|side| solve.each_ref().map(|part| apply(side, part)))
            })
            .collect();
        let mesh = |prime: u32| {
            let residue =
                |value: &Int| value.rem_euclid(&prime.into()).to_u64().unwrap_or(0) as u32;
            let cycle = |base: u32| {
                let next = |&power: &u32| {
                    Some(power * base % prime).filter(|&next| next != 1 && power != 0)
                };
                std::iter::successors(Some(1), next).collect()
            };
            Mesh {
                prime,
                atoms: weights
                    .iter()
                    .map(|atom| atom.each_ref().map(|side| side.each_ref().map(residue)))
                    .collect(),
                powers: factors
                    .map(|factors| factors.primes().map(|base| cycle(residue(base))).collect()),
            }
        };
        Sieve(small_primes().take(PRIMES).map(mesh).collect())
    }

    /// Whether the candidate with these exponents, and this sign on `d2`, surely fails an atom.
    pub fn rejects(&mut self, exponents: [&[usize]; 2], sign: i64) -> bool {
        let position = self.0.iter().position(|mesh| mesh.rejects(exponents, sign));
        // Primes that reject often drift to the front.
        position
            .inspect(|&position| self.0.swap(position, position.saturating_sub(1)))
            .is_some()
    }
}

impl Mesh {
    fn rejects(&self, exponents: [&[usize]; 2], sign: i64) -> bool {
        let prime = self.prime;
        let power = |(cycle, &exponent): (&Vec<u32>, &usize)| match cycle.last() {
            Some(0) => u32::from(exponent == 0),
            _ => cycle[exponent % cycle.len()],
        };
        let [d1, d2] = [0, 1].map(|which| {
            self.powers[which]
                .iter()
                .zip(exponents[which])
                .map(power)
                .fold(1, |a, b| a * b % prime)
        });
        let d2 = if sign < 0 { prime - d2 } else { d2 };
        let vanishes =
            |weights: &[u32; 2]| (weights[0] * d1 + weights[1] * d2).is_multiple_of(prime);
        self.atoms
            .iter()
            .any(|[divisor, multiple]| vanishes(divisor) && !vanishes(multiple))
    }
}
