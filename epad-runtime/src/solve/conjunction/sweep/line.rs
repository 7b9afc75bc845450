//! The points of a cell of one dimension that satisfy all its atoms.
//!
//! If `f = a * x + b` divides `c * x + d` with quotient `q`, then `f * (a * q - c) = a * d - b * c`.
//! One of the two factors is at most the square root of that determinant, and both are known
//! modulo `a`. So trial division takes few steps where `a` is large, and factoring does the rest.

use super::Context;
use super::cell::Cell;
use crate::Int;
use crate::budget::Metered;
use crate::linear::Vector;

/// From this many trials on, factoring is faster, and it may take so many steps.
const TRIALS: i64 = 256;
const FACTORING_STEPS: u64 = 1 << 18;

/// The atom of a line that leaves the fewest candidates.
pub(super) struct Line {
    pub atom: usize,
    /// A quarter of the divisions that it takes to find them.
    pub trials: Int,
    sides: [[Int; 2]; 2],
    determinant: Int,
}

impl Line {
    /// No divisor of the cell may be constant.
    pub fn new(cell: &Cell) -> Option<Line> {
        let line = |(atom, sides): &(usize, [Vector; 2])| {
            let [[b, a], [d, c]] = sides
                .each_ref()
                .map(|side| [side[0].clone(), side[1].clone()]);
            let determinant = Int::dot(&a, &d, &-&b, &c);
            (!determinant.is_zero()).then(|| Line {
                atom: *atom,
                trials: Int::pow2(determinant.bit_len().div_ceil(2)) / a.abs(),
                sides: [[b, a], [d, c]],
                determinant,
            })
        };
        let atoms = cell.atoms.iter().filter(|_| cell.dimension() == 1);
        atoms
            .filter_map(line)
            .min_by(|a, b| a.trials.cmp(&b.trials))
    }

    /// The values of the divisor at the points where all atoms hold, inside the cell or not.
    /// Gives `None` if the determinant is too hard to factor.
    pub fn divisor_values(&self, cell: &Cell, cx: &mut Context) -> Metered<Option<Vec<Int>>> {
        let [[b, a], [_, c]] = &self.sides;
        let mut values = Vec::new();
        if self.trials < TRIALS {
            let (root, step) = (Int::pow2(self.determinant.bit_len().div_ceil(2)), a.abs());
            for (residue, is_divisor) in [(b.clone(), true), (-c, false)] {
                let mut factor = (residue + &root).rem_euclid(&step) - &root;
                while factor <= root {
                    cx.meter.tick(1 + self.determinant.bit_len() / 32)?;
                    if let Some(cofactor) = self.determinant.div_exact(&factor) {
                        values.push(if is_divisor { factor.clone() } else { cofactor });
                    }
                    factor += &step;
                }
            }
        } else {
            let number = (&self.determinant / a.gcd(c)).abs();
            let factors = cx.factorizer.factor(&number, FACTORING_STEPS, cx.meter)?;
            let Some(factors) = factors.filter(|all| all.divisor_count() < FACTORING_STEPS / 64)
            else {
                return Ok(None);
            };
            for exponents in factors.exponents() {
                cx.meter.tick(8 + 4 * exponents.len())?;
                let size = factors.divisor(&exponents);
                values.extend([-&size, size]);
            }
        }
        cx.meter.tick(16 + 4 * (cell.atoms.len() + values.len()))?;
        values.retain(|value| {
            (value - b).div_exact(a).is_some_and(|x| {
                let at = |term: &Vector| &term[0] + &term[1] * &x;
                cell.atoms.iter().all(|(_, [f, g])| at(f).divides(&at(g)))
            })
        });
        values.sort_unstable();
        values.dedup();
        Ok(Some(values))
    }
}
