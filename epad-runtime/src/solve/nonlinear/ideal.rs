//! Membership in an ideal of integer polynomials, by Buchberger's algorithm cut short.
//!
//! The generators are the equations and congruences that hold, and the modulus. Every polynomial
//! that is derived is a combination of them with polynomial coefficients, so the modulus divides
//! it. Stopping early can miss a member, and never admits a wrong one.

use super::ring::{Factors, Order, Ring, beyond, merged, reduced, size};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::Metered;
use crate::formula::Term;
use crate::solve::context::Context;
use crate::solve::why::Why;

/// A polynomial with more summands is dropped.
const SUMMANDS: usize = 300;

pub(super) struct Member {
    pub polynomial: Term,
    pub why: Why,
    leading: Factors,
    coefficient: Int,
}

pub(super) struct Ideal {
    /// A constant modulus, or else 0.
    constant: Int,
    /// Whether the members are 0 outright, so that a constant factor cancels.
    is_exact: bool,
    order: Order,
    pub basis: Vec<Member>,
    /// The constants other than 0 that were derived. The modulus divides each.
    pub constants: Vec<(Term, Why)>,
    /// The pairs whose S-polynomial is still to be reduced, each after its degree.
    pairs: std::collections::BTreeSet<(usize, usize, usize)>,
}

impl Ideal {
    /// Reduces up to `pairs` S-polynomials.
    pub fn new(
        ring: &mut Ring,
        modulus: &Term,
        generators: &[(Term, Why)],
        (order, pairs): (Order, usize),
        cx: &mut Context,
    ) -> Metered<Ideal> {
        let mut ideal = Ideal {
            constant: modulus.as_constant().cloned().unwrap_or_default(),
            is_exact: modulus.is_zero(),
            order,
            basis: Vec::new(),
            constants: Vec::new(),
            pairs: Default::default(),
        };
        if !modulus.is_constant() {
            ideal.insert(ring, modulus, Why::NONE, cx)?;
        }
        // Small ones first, so that each is reduced by all that it depends on.
        let mut generators: Vec<_> = generators
            .iter()
            .map(|it| (ring.leading(&it.0, order).0, it))
            .collect();
        generators.arrange_by(|a, b| order.compare(&a.0, &b.0));
        for (_, (generator, why)) in generators {
            ideal.insert(ring, generator, *why, cx)?;
        }
        for _ in 0..pairs {
            let Some((_, first, second)) = ideal.pairs.pop_first() else {
                break;
            };
            let [f, g] = [first, second].map(|position| &ideal.basis[position]);
            let common = f.coefficient.gcd(&g.coefficient);
            let [left, right] = [(f, g), (g, f)].map(|(own, other)| {
                let factors = beyond(&other.leading, &own.leading);
                let multiplier = ring.term(&other.coefficient / &common, &factors);
                ring.mul(&multiplier, &own.polynomial)
            });
            let why = cx.whys.join(f.why, g.why);
            ideal.insert(ring, &(left - right), why, cx)?;
        }
        Ok(ideal)
    }

    fn insert(&mut self, ring: &mut Ring, new: &Term, why: Why, cx: &mut Context) -> Metered<()> {
        let Some((mut polynomial, used)) = self.reduce(ring, new, cx)? else {
            return Ok(());
        };
        let why = cx.whys.join(why, used);
        if polynomial.is_constant() {
            self.constants
                .extend((!polynomial.is_zero()).then_some((polynomial, why)));
            return Ok(());
        }
        if self.is_exact {
            polynomial = polynomial.primitive();
        } else if !self.constant.is_zero() {
            let coefficient = ring.leading(&polynomial, self.order).1;
            if let Some(inverse) = coefficient.inverse_mod(&self.constant) {
                polynomial = balanced(&(polynomial * inverse), &self.constant);
            }
        }
        let (leading, coefficient) = ring.leading(&polynomial, self.order);
        cx.meter.tick(8 * self.basis.len())?;
        for (position, other) in self.basis.iter().enumerate() {
            // Buchberger's criterion skips coprime leading monomials. Over the integers that may
            // miss a member, which costs no soundness.
            let extra = beyond(&other.leading, &leading);
            if extra.len() < other.leading.len() {
                let degree = merged(&extra, &leading).len();
                self.pairs.insert((degree, self.basis.len(), position));
            }
        }
        self.basis.push(Member {
            polynomial,
            why,
            leading,
            coefficient,
        });
        Ok(())
    }

    /// A congruent polynomial that no leading term divides into, unless it grows too long.
    pub fn reduce(
        &self,
        ring: &mut Ring,
        polynomial: &Term,
        cx: &mut Context,
    ) -> Metered<Option<(Term, Why)>> {
        let (mut rest, mut why) = (polynomial.clone(), Why::NONE);
        'reducing: for _ in 0..SUMMANDS {
            if !self.constant.is_zero() {
                rest = balanced(&rest, &self.constant);
            }
            for member in self.basis.iter().rev() {
                cx.meter.tick(rest.summands().len() + 2)?;
                let step = ring.cofactor(&rest, &member.leading, &member.coefficient);
                if step.is_zero() {
                    continue;
                }
                if size(&step) * size(&member.polynomial) > 4 * SUMMANDS {
                    return Ok(None);
                }
                rest -= ring.mul(&step, &member.polynomial);
                why = cx.whys.join(why, member.why);
                cx.meter
                    .tick(2 * rest.cost() + 2 * step.cost() * size(&member.polynomial))?;
                if size(&rest) > SUMMANDS || ring.degree(&rest) > SUMMANDS {
                    return Ok(None);
                }
                continue 'reducing;
            }
            return Ok(Some((rest, why)));
        }
        Ok(None)
    }
}

/// The polynomial with each entry replaced by its residue of least magnitude.
pub(super) fn balanced(polynomial: &Term, modulus: &Int) -> Term {
    let least = |entry: &Int| match entry.abs() * 2 > *modulus {
        true => entry - modulus * i64::from(entry.signum()),
        false => entry.clone(),
    };
    let polynomial = reduced(polynomial, modulus);
    let summands = polynomial.summands().iter();
    Term::new(
        summands.map(|(var, a)| (*var, least(a))),
        least(polynomial.constant()),
    )
}
