//! Ranges for the variables of a formula, before anything else is read.
//!
//! This is interval propagation through the short inequalities. After it, a polynomial equation or
//! congruence in one variable narrows that variable to its outermost roots, which is how
//! `p | b * (b - 1)` makes `b` a bit. Every solution of the formula lies within the ranges.

use super::range::Range;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::Metered;
use crate::formula::{Definition, Formula, Node, Operation, Prop, Sort, Term, Var};
use crate::linear::Literal;
use crate::solve::context::Context;
use crate::solve::fact::literal;
use crate::solve::nonlinear::Factoring;
use rustc_hash::FxHashMap;

/// Bounds pass through this many constraints, each of at most so many variables.
const ROUNDS: usize = 3;
const MOST_SUMMANDS: usize = 4;

const HIGHEST_DEGREE: usize = 16;

/// `conjuncts` are propositions with the truth values that they must have.
pub(super) fn by_inequalities(formula: &Formula, conjuncts: &[(Prop, bool)]) -> Vec<Range> {
    let table = formula.table();
    let of_sort = |var| match table.sort(var) {
        Sort::Bool => Range::unsigned(1),
        sort => (sort.least()).map_or_else(Range::default, |least| Range::at_least(least.into())),
    };
    let mut bounds: Vec<Range> = table.all().map(of_sort).collect();
    let mut naturals = Vec::new();
    for &(prop, holds) in conjuncts {
        let node = formula.node(prop);
        if !matches!(node, Node::Compare(term, _) if term.summands().len() <= MOST_SUMMANDS) {
            continue;
        }
        match literal(node).map(|it| if holds { it } else { it.negated() }) {
            Some(Literal::Zero(term)) => naturals.extend([term.clone(), -term]),
            Some(Literal::Natural(term)) => naturals.push(term),
            _ => {}
        }
    }
    naturals.arrange_by_key(|term| term.summands().len());
    for round in 0..ROUNDS {
        for term in (naturals.iter()).filter(|term| round == 0 || term.summands().len() > 1) {
            for (var, factor) in term.summands() {
                let mut rest = Range::point(term.constant().clone());
                for (other, factor) in term.summands().iter().filter(|other| other.0 != *var) {
                    rest.add_multiple(factor, &bounds[other.index()]);
                }
                if let Some(most) = rest.high {
                    let least = Range::at_least((-most).div_ceil(&factor.abs()));
                    let range = least.affine(&factor.signum().into(), &Int::ZERO);
                    bounds[var.index()] = bounds[var.index()].meet(&range);
                }
            }
        }
    }
    bounds
}

/// Narrows by congruences that must hold, each a modulus and its multiple.
pub(super) fn narrow_to_roots(
    bounds: &mut [Range],
    formula: &Formula,
    congruences: &[(Int, &Term)],
    cx: &mut Context,
) -> Metered<()> {
    let (mut products, mut factoring) = (FxHashMap::default(), Factoring::default());
    for Definition { var, operation } in formula.definitions() {
        if let Operation::Product(a, b) = operation
            && let Some(product) = Univariate::product(a, b, &products)
        {
            let coefficients = &product.coefficients;
            cx.meter
                .tick(coefficients.iter().map(|a| 4 + a.bit_len() / 8).sum())?;
            products.insert(*var, product);
        }
    }
    for (modulus, multiple) in congruences {
        let Some(Univariate { var, coefficients }) =
            Univariate::of(multiple, &products).filter(|it| it.coefficients.len() > 2)
        else {
            continue;
        };
        let range = &mut bounds[var.index()];
        if modulus.is_zero() || range.ends().is_some() {
            for (modulus, roots) in factoring
                .roots(modulus, coefficients, cx)?
                .unwrap_or_default()
            {
                let classes = roots.iter().map(|root| range.of_residue(root, modulus));
                if let Some(hull) = classes.flatten().reduce(|a, b| a.hull(&b)) {
                    *range = hull;
                }
            }
        }
    }
    Ok(())
}

/// A polynomial in one variable, with its coefficients from the constant up.
struct Univariate {
    var: Var,
    coefficients: Vec<Int>,
}

impl Univariate {
    /// `products` has the variables that stand for polynomials.
    fn of(term: &Term, products: &FxHashMap<Var, Univariate>) -> Option<Univariate> {
        let (mut only, mut coefficients) = (None, vec![term.constant().clone()]);
        for (var, factor) in term.summands() {
            let (var, part) = match products.get(var) {
                Some(product) => (product.var, &product.coefficients[..]),
                None => (*var, &[Int::ZERO, Int::ONE][..]),
            };
            if *only.get_or_insert(var) != var {
                return None;
            }
            add_multiple(&mut coefficients, factor, 0, part);
        }
        coefficients.truncate(1 + coefficients.iter().rposition(|a| !a.is_zero())?);
        only.map(|var| Univariate { var, coefficients })
    }

    fn product(a: &Term, b: &Term, products: &FxHashMap<Var, Univariate>) -> Option<Univariate> {
        let (a, b) = (Self::of(a, products)?, Self::of(b, products)?);
        let (var, mut coefficients) = (a.var, Vec::new());
        for (degree, factor) in a.coefficients.iter().enumerate() {
            add_multiple(&mut coefficients, factor, degree, &b.coefficients);
        }
        (var == b.var && coefficients.len() <= HIGHEST_DEGREE + 1)
            .then_some(Univariate { var, coefficients })
    }
}

/// Adds `factor * x^degree * other`.
fn add_multiple(sum: &mut Vec<Int>, factor: &Int, degree: usize, other: &[Int]) {
    sum.resize(sum.len().max(degree + other.len()), Int::ZERO);
    for (entry, a) in sum[degree..].iter_mut().zip(other) {
        *entry += a * factor;
    }
}
