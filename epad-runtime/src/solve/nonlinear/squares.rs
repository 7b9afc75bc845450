//! Completing the square (Lagrange's reduction), which finds why a polynomial keeps its sign.
//!
//! Each step takes a summand `c m²`, gathers the other multiples of `m` into one square, and goes
//! on with what is left. That writes any semidefinite quadratic as a sum of squares, and also many
//! polynomials of higher degree. The lemmas only say that squares are not negative, so they hold
//! whatever the steps find.

use super::graph::{Goal, Graph};
use super::ring::{Order, Ring, size};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::formula::{Prop, Term, Var};

/// The most lemmas of one system.
const LEMMAS: usize = 32;

/// A polynomial with more summands is left alone.
const SUMMANDS: usize = 200;

impl Graph {
    /// That each square in the polynomials of the goals is not negative.
    pub fn square_lemmas(&mut self, goals: &[Goal], meter: &Meter) -> Metered<Vec<Prop>> {
        let polynomials: Vec<Term> = self.polynomials(goals).into_iter().cloned().collect();
        let mut lemmas = Vec::new();
        // The last atoms are those of the claim.
        for polynomial in polynomials.into_iter().rev() {
            for base in complete_squares(&mut self.ring, polynomial, meter)? {
                // No integer lies between two neighbours, which says more than `base² >= 0`.
                let (factor, sum) = base.factor_sum();
                let offset = sum - (-base.constant()).div_floor(&factor);
                let product = self.ring.mul(&offset, &(&offset - 1));
                let lemma = self.natural(product);
                if !lemmas.contains(&lemma) {
                    lemmas.push(lemma);
                }
                if factor.divides(base.constant()) {
                    let product = self.ring.mul(&offset, &(&offset + 1));
                    lemmas.push(self.natural(product));
                }
            }
            if lemmas.len() >= LEMMAS {
                break;
            }
        }
        Ok(lemmas)
    }
}

/// The bases of squares that, with weights of one sign, leave an affine rest. There are none if the
/// steps find no such squares, or only those of single monomials.
fn complete_squares(ring: &mut Ring, mut rest: Term, meter: &Meter) -> Metered<Vec<Term>> {
    let (mut bases, mut sign) = (Vec::new(), None);
    while ring.degree(&rest) > 1 {
        meter.tick(4 * rest.cost())?;
        let Some((root, weight)) = greatest_square(ring, &rest) else {
            return Ok(Vec::new());
        };
        if *sign.get_or_insert(weight.signum()) != weight.signum()
            || size(&rest) > SUMMANDS
            || bases.len() == LEMMAS
        {
            return Ok(Vec::new());
        }
        let base = ring.cofactor(&rest, &root, &Int::ONE) + ring.term(weight.clone(), &root);
        meter.tick(4 * base.cost() * size(&base))?;
        let multiple = (rest * (&weight * 4) - ring.mul(&base, &base)) * i64::from(weight.signum());
        rest = multiple.divided(&multiple.content().max(Int::ONE));
        bases.push(base);
    }
    if bases.iter().all(|base| size(base) == 1) {
        bases.clear();
    }
    Ok(bases)
}

/// The root and the coefficient of the greatest summand that is a square of the highest degree.
fn greatest_square(ring: &Ring, polynomial: &Term) -> Option<(Vec<Var>, Int)> {
    let degree = ring.degree(polynomial);
    let squares = polynomial.summands().iter().filter(|(monomial, _)| {
        let factors = ring.factors(*monomial);
        factors.len() == degree && factors.chunks(2).all(|pair| pair.get(1) == pair.first())
    });
    let (square, weight) =
        squares.max_by(|a, b| Order::Graded.compare(ring.factors(a.0), ring.factors(b.0)))?;
    let root = ring.factors(*square).iter().copied().step_by(2);
    Some((root.collect(), weight.clone()))
}
