//! Equations and congruences in factored form.
//!
//! A product is 0 only if a factor is, and a prime that divides a product divides a factor. A
//! modulus counts as prime only after a test of primality.

use super::graph::Graph;
use super::ideal::balanced;
use super::ring::{Order, Ring, size};
use super::roots::roots;
use crate::Int;
use crate::budget::Metered;
use crate::formula::{Node, Prop, Relation, Term};
use crate::solve::context::Context;
use rustc_hash::FxHashMap;

/// The steps for factoring a modulus or a constant term.
const FACTORING_STEPS: u64 = 30_000;

/// The roots of a polynomial of higher degree are not looked for.
const DEGREE: usize = 40;

/// Integers up to this magnitude are tried as roots before anything else.
const SMALL_ROOT: i64 = 16;

/// A prime power, and all roots of a polynomial modulo it.
type Roots = (Int, Vec<Int>);

/// Remembers what was found, since a gadget repeats one constraint on many unknowns.
#[derive(Default)]
pub(in crate::solve) struct Factoring {
    /// The prime powers of each modulus, if it could be factored.
    moduli: FxHashMap<Int, Option<Vec<(Int, usize)>>>,
    /// By modulus and coefficients: for each prime power of the modulus, the roots.
    roots: FxHashMap<(Int, Vec<Int>), Option<Vec<Roots>>>,
}

impl Factoring {
    pub(super) fn prime_powers(
        &mut self,
        modulus: &Int,
        cx: &mut Context,
    ) -> Metered<Option<Vec<(Int, usize)>>> {
        if let Some(known) = self.moduli.get(modulus) {
            return Ok(known.clone());
        }
        let powers = if crate::int::is_prime(modulus, cx.meter)? {
            Some(vec![(modulus.clone(), 1)])
        } else if let Some(factors) = cx.factorizer.factor(modulus, FACTORING_STEPS, cx.meter)? {
            let exponent = |p: &Int| Ok((p.clone(), modulus.clone().divide_out(p, cx.meter)?));
            Some(factors.primes().map(exponent).collect::<Metered<_>>()?)
        } else {
            None
        };
        self.moduli.insert(modulus.clone(), powers.clone());
        Ok(powers)
    }

    /// An equation or a congruence in one unknown, as the list of its roots.
    pub(super) fn by_roots(
        &mut self,
        graph: &mut Graph,
        atom: Prop,
        cx: &mut Context,
    ) -> Metered<Option<Prop>> {
        let Some((modulus, polynomial)) = congruence(graph.node(atom)) else {
            return Ok(None);
        };
        let degree = graph.ring.degree(polynomial);
        if !(2..=DEGREE).contains(&degree) {
            return Ok(None);
        }
        let [unknown] = graph.ring.unknowns(polynomial)[..] else {
            return Ok(None);
        };
        let mut dense = vec![Int::ZERO; degree + 1];
        dense[0] = polynomial.constant().clone();
        for (monomial, a) in polynomial.summands() {
            dense[graph.ring.factors(*monomial).len()] = a.clone();
        }
        Ok(self.roots(&modulus, dense, cx)?.map(|parts| {
            let list = |(modulus, roots): &(Int, Vec<Int>)| {
                let cases = roots
                    .iter()
                    .map(|root| graph.divides(modulus.into(), unknown - root));
                let cases: Vec<Prop> = cases.collect();
                if *modulus == cases.len() && modulus.is_positive() {
                    Prop::TRUE
                } else {
                    graph.or(&cases)
                }
            };
            let parts: Vec<Prop> = parts.iter().map(list).collect();
            graph.and(&parts)
        }))
    }

    /// For each prime power of the modulus, all roots. The coefficients go from the constant up.
    pub(in crate::solve) fn roots(
        &mut self,
        modulus: &Int,
        polynomial: Vec<Int>,
        cx: &mut Context,
    ) -> Metered<Option<&[Roots]>> {
        let key = (modulus.clone(), polynomial);
        if !self.roots.contains_key(&key) {
            let found = self.find_roots(&key.0, &key.1, cx)?;
            self.roots.insert(key.clone(), found);
        }
        Ok(self.roots[&key].as_deref())
    }

    fn find_roots(
        &mut self,
        modulus: &Int,
        polynomial: &[Int],
        cx: &mut Context,
    ) -> Metered<Option<Vec<Roots>>> {
        cx.meter.tick(300 * polynomial.len())?;
        let (small, rest) = split_small_roots(polynomial);
        if modulus.is_zero() {
            let large = integer_roots(&rest, cx)?;
            return Ok(large.map(|large| vec![(Int::ZERO, [small, large].concat())]));
        }
        let mut parts = Vec::new();
        let Some(powers) = self.prime_powers(modulus, cx)? else {
            return Ok(None);
        };
        for (prime, exponent) in powers {
            let is_field = exponent == 1 && prime > 4 * SMALL_ROOT;
            let unsolved = if is_field { &rest[..] } else { polynomial };
            let Some(mut found) = roots(unsolved, &prime, exponent, cx.meter)? else {
                return Ok(None);
            };
            if is_field {
                found.retain(|root| !small.iter().any(|known| prime.divides(&(root - known))));
                found.extend_from_slice(&small);
            }
            parts.push((prime.pow(exponent), found));
        }
        Ok(Some(parts))
    }

    /// What follows if `modulus` divides the polynomial, given the factors that can be found.
    /// `hints` are polynomials that may be factors.
    pub(super) fn consequence(
        &mut self,
        graph: &mut Graph,
        (modulus, polynomial): (&Int, &Term),
        hints: &[&Term],
        cx: &mut Context,
    ) -> Metered<Option<Prop>> {
        let factors = factors(&mut graph.ring, modulus, polynomial, hints, cx)?;
        if factors.len() < 2 {
            return Ok(None);
        }
        let primes = match modulus.is_zero() {
            true => vec![(Int::ZERO, 1)],
            false => self.prime_powers(modulus, cx)?.unwrap_or_default(),
        };
        let mut parts = Vec::new();
        for (prime, _) in primes {
            let divides = |factor: &Term| graph.divides((&prime).into(), factor.clone());
            let cases: Vec<Prop> = factors.iter().map(divides).collect();
            parts.push(graph.or(&cases));
        }
        Ok(Some(graph.and(&parts)))
    }
}

/// The modulus and the polynomial of a congruence. An equation has the modulus 0.
pub(super) fn congruence(node: &Node) -> Option<(Int, &Term)> {
    match node {
        Node::Compare(polynomial, Relation::Equal) => Some((Int::ZERO, polynomial)),
        Node::Divides(modulus, polynomial) => Some((modulus.as_constant()?.clone(), polynomial)),
        _ => None,
    }
}

/// The small integer roots, each once, and the polynomial with their factors divided out.
fn split_small_roots(polynomial: &[Int]) -> (Vec<Int>, Vec<Int>) {
    let (mut roots, mut rest) = (Vec::new(), polynomial.to_vec());
    for root in (-SMALL_ROOT..=SMALL_ROOT).map(Int::from) {
        while let Some(quotient) = deflate(&rest, &root) {
            rest = quotient;
            roots.push(root.clone());
        }
    }
    roots.dedup();
    (roots, rest)
}

/// The quotient by `x - root`, by Horner's rule, if it is exact.
fn deflate(polynomial: &[Int], root: &Int) -> Option<Vec<Int>> {
    if polynomial.len() < 2 || !root.divides(&polynomial[0]) {
        return None;
    }
    let mut partial = polynomial.to_vec();
    for position in (1..partial.len()).rev() {
        let carry = &partial[position] * root;
        partial[position - 1] += carry;
    }
    partial.remove(0).is_zero().then_some(partial)
}

/// An integer root divides the constant term, which must not be 0.
fn integer_roots(polynomial: &[Int], cx: &mut Context) -> Metered<Option<Vec<Int>>> {
    let factors = (cx.factorizer).factor(&polynomial[0].abs(), FACTORING_STEPS, cx.meter)?;
    let Some(factors) = factors.filter(|factors| factors.divisor_count() <= 1 << 12) else {
        return Ok(None);
    };
    cx.meter
        .tick(20 * factors.divisor_count() as usize * polynomial.len())?;
    let divisors = factors.exponents().map(|powers| factors.divisor(&powers));
    let candidates = divisors.flat_map(|divisor| [-&divisor, divisor]);
    Ok(Some(
        candidates
            .filter(|root| deflate(polynomial, root).is_some())
            .collect(),
    ))
}

/// Polynomials whose product is congruent to this one. The candidates are the hints, and
/// `x`, `x ± 1` and `x ± y` for the unknowns.
fn factors(
    ring: &mut Ring,
    modulus: &Int,
    polynomial: &Term,
    hints: &[&Term],
    cx: &mut Context,
) -> Metered<Vec<Term>> {
    let unknowns = ring.unknowns_of_products(polynomial.vars());
    let is_within = |hint: &&&Term| ring.unknowns(hint).iter().all(|var| unknowns.contains(var));
    let mut candidates: Vec<Term> = unknowns.iter().map(Term::from).collect();
    candidates.extend(hints.iter().filter(is_within).map(|hint| hint.primitive()));
    cx.meter.tick(10 * hints.len())?;
    for (index, &x) in unknowns.iter().enumerate().filter(|_| unknowns.len() <= 8) {
        candidates.extend([x - 1, x + 1]);
        candidates.extend(unknowns[..index].iter().flat_map(|&y| [x - y, x + y]));
    }
    let residue = |term: Term| {
        if modulus.is_zero() {
            term
        } else {
            balanced(&term, modulus)
        }
    };
    let (mut found, mut rest) = (Vec::new(), residue(polynomial.clone()));
    for candidate in candidates
        .into_iter()
        .filter(|candidate| !candidate.is_constant())
    {
        while ring.degree(&rest) > ring.leading(&candidate, Order::Graded).0.len() {
            cx.meter.tick(4 * rest.cost() * size(&candidate))?;
            let (quotient, remainder) = ring.divide(&rest, &candidate);
            if !residue(remainder).is_zero() {
                break;
            }
            found.push(candidate.clone());
            rest = residue(quotient);
        }
    }
    found.push(rest);
    Ok(found)
}
