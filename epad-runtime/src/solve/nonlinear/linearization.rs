//! Products of two inequalities, after Sherali and Adams's reformulation-linearization technique.
//!
//! If `f >= 0` and `g >= 0`, then `f g >= 0`, which is linear in the monomials. Two kinds of these
//! are worth stating. Where two inequalities have products with a common factor, each is multiplied
//! so that those products become the same and can cancel, as in an S-polynomial. And any two are
//! multiplied if that needs no further monomial.

use super::bounds::{Bounds, Interval, comparison};
use super::graph::{Goal, Graph};
use super::ring::{Ring, beyond, merged};
use crate::budget::{Meter, Metered};
use crate::formula::{Term, Var};
use crate::solve::context::Context;
use crate::solve::why::Why;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// A larger system is left alone.
const INEQUALITIES: usize = 160;

/// The most monomials that multiplying may lead to.
const MONOMIALS: usize = 120;

/// A polynomial that is not negative, with the assumptions that this rests on.
pub(super) type Inequality = (Term, Why);

pub(super) struct Linearization {
    /// Those that the goals state or that intervals give.
    pub stated: Vec<Inequality>,
    pub products: Vec<Inequality>,
}

impl Linearization {
    /// `None` if the system is too large.
    pub fn new(
        graph: &mut Graph,
        goals: &[Goal],
        bounds: &Bounds,
        cx: &mut Context,
    ) -> Metered<Option<Linearization>> {
        let sums = goals.iter().filter_map(|goal| comparison(graph, goal.0));
        let sums: BTreeSet<Term> = sums.map(|(sum, _)| sum).collect();
        let ring = &mut graph.ring;
        let mut known: BTreeSet<Var> = sums.iter().flat_map(Term::vars).collect();
        known.extend(sums.iter().flat_map(|sum| ring.unknowns(sum)));
        let mut stated = Vec::new();
        for sum in &sums {
            let ends = match sum.as_var() {
                None => bounds.stated(sum),
                Some(product) => bounds.beyond_factors(ring, product, &mut cx.whys),
            };
            stated.extend(inequalities(sum, ends));
        }
        if stated.len() + known.len() > INEQUALITIES {
            return Ok(None);
        }
        let of_monomial = |var: Var| inequalities(&var.into(), bounds.of_monomial(var));
        let mut pairs = Vec::new();
        for (index, multiplier) in common_multiples(ring, &stated, cx.meter)? {
            if known.contains(&multiplier) {
                pairs.extend(of_monomial(multiplier).map(|end| [stated[index].clone(), end]));
            }
        }
        stated.extend(known.iter().flat_map(|&var| of_monomial(var)));
        let mut products = Vec::new();
        for [f, g] in &pairs {
            let product = multiply(ring, f, g, cx)?;
            if known.len() < MONOMIALS {
                known.extend(product.0.vars());
                products.push(product);
            }
        }
        for (index, f) in stated.iter().enumerate() {
            for g in &stated[..=index] {
                let is_known = |u, v| {
                    let product = ring.find(&merged(ring.factors(u), ring.factors(v)));
                    product.is_some_and(|product| known.contains(&product))
                };
                cx.meter.tick(4)?;
                if f.0.vars().all(|u| g.0.vars().all(|v| is_known(u, v))) {
                    products.push(multiply(ring, f, g, cx)?);
                }
            }
        }
        let mut seen = FxHashSet::default();
        products.retain(|product| seen.insert(product.0.clone()));
        Ok(Some(Linearization { stated, products }))
    }
}

fn inequalities(sum: &Term, ends: Interval) -> impl Iterator<Item = Inequality> + use<> {
    let [low, high] = ends;
    let low = low.map(|(low, why)| (sum - low, why));
    low.into_iter()
        .chain(high.map(|(high, why)| (-sum + high, why)))
}

fn multiply(
    ring: &mut Ring,
    f: &Inequality,
    g: &Inequality,
    cx: &mut Context,
) -> Metered<Inequality> {
    let product = ring.mul(&f.0, &g.0);
    cx.meter.tick(6 * product.cost())?;
    Ok((product, cx.whys.join(f.1, g.1)))
}

/// Each inequality by its position, with the monomials that take one of its products to the least
/// common multiple with a product of another.
fn common_multiples(
    ring: &Ring,
    inequalities: &[Inequality],
    meter: &Meter,
) -> Metered<BTreeSet<(usize, Var)>> {
    let products: Vec<(usize, Var)> = (inequalities.iter().enumerate())
        .flat_map(|(index, (f, _))| f.vars().map(move |var| (index, var)))
        .filter(|&(_, var)| ring.is_product(var))
        .collect();
    let mut found = BTreeSet::new();
    for &(index, own) in &products {
        meter.tick(4 * products.len())?;
        for &(_, other) in &products {
            let rest = beyond(ring.factors(other), ring.factors(own));
            if rest.len() < ring.factors(other).len() {
                found.extend(ring.find(&rest).map(|multiplier| (index, multiplier)));
            }
        }
    }
    Ok(found)
}
