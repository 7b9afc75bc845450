//! Linear lemmas on products that a solution of the relaxation violates.
//!
//! All are instances of one fact: if `s >= a` and `t >= b`, then `(s - a)(t - b) >= 0`, and likewise
//! for the other signs. For bounds `a` and `b` these are McCormick's envelopes, for 0 the rule of
//! signs, for 1 and -1 the integer gap `s t >= s + t - 1`, and for the values in the solution the
//! tangent planes of incremental linearization (Cimatti, Griggio, Irfan, Roveri and Sebastiani).
//!
//! `s` and `t` range over *sums*: factors, the polynomials that atoms compare, and the cofactors
//! of those. Each sum has a few *thresholds*, the constants that it is worth comparing with.

use super::bounds::Bounds;
use super::graph::{Graph, System};
use super::ring::{Ring, Values, merged, size};
use super::substitute::Occurrences;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::formula::{Node, Prop, Relation, Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The most lemmas of one round.
const LEMMAS: usize = 24;

/// The most sums, and the most pairs of them.
const SUMS: usize = 1500;
const PAIRS: usize = 6000;

/// A factor with more cofactors than this is not tried on their differences.
const COFACTORS: usize = 12;

struct Sum {
    polynomial: Term,
    /// In ascending order.
    thresholds: Vec<Int>,
    /// The bounds that hold outright. A lemma on them has premises that are already true.
    ends: [Option<Int>; 2],
}

struct Pair {
    sums: [usize; 2],
    product: Term,
}

#[derive(Default)]
pub(super) struct Lemmas {
    sums: Vec<Sum>,
    positions: FxHashMap<Term, usize>,
    /// The products that the system or a sum has.
    products: Vec<Var>,
    has_product: FxHashSet<Var>,
    pairs: Vec<Pair>,
    has_pair: FxHashSet<[usize; 2]>,
}

impl Lemmas {
    /// Pairs the sums whose product needs no new monomial.
    pub fn new(
        graph: &mut Graph,
        system: &System,
        occurrences: &Occurrences,
        bounds: &Bounds,
        meter: &Meter,
    ) -> Metered<Lemmas> {
        let mut lemmas = Lemmas::default();
        let mut divisors: Vec<Term> = occurrences.factors.keys().map(Term::from).collect();
        divisors.arrange();
        for side in system.products.iter().flatten() {
            if !side.is_constant() && !divisors.contains(&side.primitive()) {
                divisors.push(side.primitive());
            }
        }
        divisors
            .iter()
            .for_each(|side| lemmas.add_around_zero(side));
        let mut dividends = Vec::new();
        for prop in graph.reachable(&system.goals) {
            if let Node::Compare(polynomial, relation) = graph.node(prop) {
                let below = if *relation == Relation::Equal { -1 } else { 0 };
                let thresholds = (below..=1).map(|offset| -polynomial.constant() + offset);
                lemmas.add(polynomial.linear_part(), thresholds);
                dividends.push(polynomial.linear_part());
            }
        }
        dividends.extend(occurrences.products.iter().map(Term::from));
        let ring = &mut graph.ring;
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        while let Some(dividend) = dividends.get(next).cloned() {
            next += 1;
            if ring.degree(&dividend) < 2 || !seen.insert(dividend.clone()) {
                continue;
            }
            lemmas.note_products(ring, &dividend);
            let unknowns = ring.unknowns(&dividend);
            for divisor in &divisors {
                let first = divisor.last_var().map(|var| ring.factors(var)[0]);
                meter.tick(2)?;
                if lemmas.sums.len() > SUMS || first.is_none_or(|var| !unknowns.contains(&var)) {
                    continue;
                }
                meter.tick(6 * dividend.cost())?;
                let cofactor = ring.divide(&dividend, divisor).0;
                if !cofactor.is_constant() {
                    lemmas.add_around_zero(&cofactor);
                    dividends.push(cofactor.factor_sum().1);
                }
            }
        }
        for sum in &mut lemmas.sums {
            let ends = match sum.polynomial.as_var() {
                Some(var) => bounds.of_monomial(var),
                None => bounds.stated(&sum.polynomial),
            };
            sum.ends = ends.map(|end| Some(end?.0));
            sum.insert(sum.ends.clone().into_iter().flatten());
        }
        lemmas.pair_within(ring, meter)?;
        Ok(lemmas)
    }

    fn add(&mut self, polynomial: Term, thresholds: impl IntoIterator<Item = Int>) -> usize {
        let position = *self.positions.entry(polynomial).or_insert_with_key(|key| {
            self.sums.push(Sum {
                polynomial: key.clone(),
                thresholds: [-1, 0, 1].map(Int::from).into(),
                ends: [None, None],
            });
            self.sums.len() - 1
        });
        self.sums[position].insert(thresholds);
        position
    }

    /// Adds a polynomial that is not constant, with the thresholds that tell its sign.
    fn add_around_zero(&mut self, polynomial: &Term) {
        let (factor, sum) = polynomial.factor_sum();
        let root = -polynomial.constant();
        let (below, above) = (root.div_floor(&factor), root.div_ceil(&factor));
        self.add(sum, [&above - 1, &below + 1, below, above]);
    }

    fn note_products(&mut self, ring: &Ring, polynomial: &Term) {
        let is_new = |&var: &Var| ring.is_product(var) && self.has_product.insert(var);
        self.products.extend(polynomial.vars().filter(is_new));
    }

    fn pair(&mut self, ring: &mut Ring, a: usize, b: usize, meter: &Meter) -> Metered<()> {
        let sums = [a.min(b), a.max(b)];
        if self.pairs.len() < PAIRS && self.has_pair.insert(sums) {
            let product = ring.mul(&self.sums[a].polynomial, &self.sums[b].polynomial);
            meter.tick(6 * product.cost())?;
            self.pairs.push(Pair { sums, product });
        }
        Ok(())
    }

    /// For each monomial that starts a sum, the monomials whose product with it is known.
    fn partners(&self, ring: &Ring, meter: &Meter) -> Metered<FxHashMap<Var, Vec<Var>>> {
        let mut partners: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
        for &product in &self.products {
            let mut splits = vec![[Vec::new(), Vec::new()]];
            for run in ring.factors(product).chunk_by(|a, b| a == b) {
                let extend = |[left, right]: &[Vec<Var>; 2], count| {
                    let (first, second) = run.split_at(count);
                    [[left, first].concat(), [right, second].concat()]
                };
                splits = (splits.iter().take(64))
                    .flat_map(|split| (0..=run.len()).map(|count| extend(split, count)))
                    .collect();
            }
            meter.tick(12 * splits.len())?;
            for [left, right] in splits {
                if let (Some(left), Some(right)) = (ring.find(&left), ring.find(&right)) {
                    partners.entry(left).or_default().push(right);
                }
            }
        }
        Ok(partners)
    }

    fn pair_within(&mut self, ring: &mut Ring, meter: &Meter) -> Metered<()> {
        let partners = self.partners(ring, meter)?;
        let mut by_last: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
        for (position, sum) in self.sums.iter().enumerate() {
            if sum.polynomial.vars().all(|var| partners.contains_key(&var)) {
                let last = sum.polynomial.last_var();
                by_last
                    .entry(last.unwrap_or(Var::new(0)))
                    .or_default()
                    .push(position);
            }
        }
        for a in 0..self.sums.len() {
            let vars: Vec<Var> = self.sums[a].polynomial.vars().collect();
            let mut common = partners.get(&vars[0]).cloned().unwrap_or_default();
            for var in &vars[1..] {
                meter.tick(1 + common.len())?;
                common.retain(|other| partners.get(var).is_some_and(|all| all.contains(other)));
            }
            for &b in common.iter().filter_map(|var| by_last.get(var)).flatten() {
                meter.tick(4)?;
                if b >= a
                    && self.sums[b]
                        .polynomial
                        .vars()
                        .all(|var| common.contains(&var))
                {
                    self.pair(ring, a, b, meter)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the sum and the difference of any two monomials that multiply the same one.
    pub fn add_differences(&mut self, ring: &mut Ring, meter: &Meter) -> Metered<()> {
        let mut groups: Vec<Vec<Var>> = self.partners(ring, meter)?.into_values().collect();
        groups.retain(|group| group.len() <= COFACTORS);
        groups.arrange();
        for group in groups {
            for (index, &a) in group.iter().enumerate() {
                for &b in &group[..index] {
                    meter.tick(40)?;
                    if self.sums.len() < SUMS {
                        self.add_around_zero(&(a - b));
                        self.add_around_zero(&(a + b));
                    }
                }
            }
        }
        self.pair_within(ring, meter)
    }

    /// Pairs bounded sums with unknowns, where two such products have the same new monomial, which
    /// can then cancel. This is how two inequalities are combined after scaling them by terms.
    /// Gives the products of their bounds, which cost the relaxation no case split.
    pub fn add_common_multiples(&mut self, graph: &mut Graph, meter: &Meter) -> Metered<Vec<Prop>> {
        let ring = &mut graph.ring;
        let is_bounded = |sum: &Sum| sum.ends.iter().any(Option::is_some);
        let is_factor = |var| {
            self.products
                .iter()
                .any(|&p| ring.factors(p).contains(&var))
        };
        let multipliers: Vec<(usize, Var)> = (self.sums.iter().enumerate())
            .filter(|(_, sum)| is_bounded(sum))
            .filter_map(|(position, sum)| Some((position, sum.polynomial.as_var()?)))
            .filter(|&(_, var)| is_factor(var))
            .collect();
        let mut by_monomial: BTreeMap<Vec<Var>, Vec<[usize; 2]>> = BTreeMap::new();
        for (a, sum) in self.sums.iter().enumerate() {
            if !is_bounded(sum) || size(&sum.polynomial) < 2 || ring.degree(&sum.polynomial) < 2 {
                continue;
            }
            for &(b, multiplier) in &multipliers {
                meter.tick(4 * size(&sum.polynomial))?;
                let products =
                    (sum.polynomial.vars()).map(|var| merged(ring.factors(var), &[multiplier]));
                let is_new = |factors: &Vec<Var>| {
                    (ring.find(factors)).is_none_or(|product| !self.has_product.contains(&product))
                };
                let mut new: Vec<Vec<Var>> = products.filter(is_new).collect();
                new.arrange_by_key(Vec::len);
                // At most two monomials may be new, and one must have the higher degree.
                match &new[..] {
                    [.., lower, highest] if new.len() > 2 || lower.len() == highest.len() => {}
                    [.., highest] => by_monomial.entry(highest.clone()).or_default().push([a, b]),
                    [] => {}
                }
            }
        }
        let first_new = self.pairs.len();
        for pairs in by_monomial.into_values() {
            // Sums with the same multiplier cancel without it.
            if pairs.iter().any(|pair| pair[1] != pairs[0][1]) {
                (pairs.into_iter()).try_for_each(|[a, b]| self.pair(ring, a, b, meter))?;
            }
        }
        let mut lemmas = Vec::new();
        for pair in self.pairs[first_new..].iter().take(LEMMAS) {
            let [s, t] = pair
                .sums
                .map(|position| self.sums[position].ends.iter().zip([1, -1]));
            for ((a, u), (b, v)) in s.flat_map(|end| t.clone().map(move |other| (end, other))) {
                if let (Some(a), Some(b)) = (a, b) {
                    meter.tick(200)?;
                    lemmas.push(self.state(graph, pair, [(a.clone(), u), (b.clone(), v)]));
                }
            }
        }
        self.adopt_products(&mut graph.ring, first_new, meter)?;
        Ok(lemmas)
    }

    /// Also pairs sums whose product has a known monomial, and at most `most` new ones.
    pub fn add_monomials(&mut self, ring: &mut Ring, most: usize, meter: &Meter) -> Metered<()> {
        let (partners, first_new) = (self.partners(ring, meter)?, self.pairs.len());
        let is_multiplier = |&position: &usize| {
            let polynomial = &self.sums[position].polynomial;
            size(polynomial) <= 2 && polynomial.vars().all(|var| partners.contains_key(&var))
        };
        let multipliers: Vec<usize> = (0..self.sums.len()).filter(is_multiplier).collect();
        for a in 0..self.sums.len() {
            for &b in &multipliers {
                let [left, right] = [a, b].map(|position| &self.sums[position].polynomial);
                let count = size(left) * size(right);
                meter.tick(4 * count)?;
                let is_known = |u: Var, v: Var| {
                    let product = ring.find(&merged(ring.factors(u), ring.factors(v)));
                    product.is_some_and(|product| self.has_product.contains(&product))
                };
                let products = left.vars().flat_map(|u| right.vars().map(move |v| (u, v)));
                let known = products.filter(|&(u, v)| is_known(u, v)).count();
                if known > 0 && count - known <= most {
                    self.pair(ring, a, b, meter)?;
                }
            }
        }
        self.adopt_products(ring, first_new, meter)
    }

    /// Counts the monomials of the pairs from `first_new` on as known.
    fn adopt_products(&mut self, ring: &mut Ring, first_new: usize, meter: &Meter) -> Metered<()> {
        for index in first_new..self.pairs.len() {
            let product = self.pairs[index].product.clone();
            self.note_products(ring, &product);
        }
        self.pair_within(ring, meter)
    }

    /// Lemmas that fail at `values`, short ones first. With `tangents`, each sum's own value is
    /// its threshold.
    pub fn violated(
        &self,
        graph: &mut Graph,
        values: &Values,
        tangents: bool,
        meter: &Meter,
    ) -> Metered<Vec<Prop>> {
        let mut cells: Vec<Option<(Int, [Option<Int>; 2])>> = vec![None; self.sums.len()];
        // Each entry is a rank, a pair, and a threshold with its sign for each sum.
        let mut found = Vec::new();
        for pair in &self.pairs {
            meter.tick(2 * pair.product.cost())?;
            for position in pair.sums {
                cells[position].get_or_insert_with(|| {
                    let sum = &self.sums[position];
                    let value = graph.ring.eval(&sum.polynomial, values);
                    let cell = sum.cell(&value);
                    (value, cell)
                });
            }
            let [Some((s, s_cell)), Some((t, t_cell))] = pair.sums.map(|at| &cells[at]) else {
                continue;
            };
            let error = graph.ring.eval(&pair.product, values) - s * t;
            if error.is_zero() {
                continue;
            }
            meter.tick(20)?;
            let own = [s, t].map(|value| [Some(value.clone()), Some(value.clone())]);
            let ends = pair.sums.map(|position| &self.sums[position].ends);
            let choices = match tangents {
                true => &[[&own[0], &own[1]]][..],
                false => &[ends, [s_cell, t_cell]],
            };
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let signs = [1 - 2 * i as i64, 1 - 2 * j as i64];
                let violated = choices.iter().enumerate().find_map(|(choice, thresholds)| {
                    let (a, b) = (thresholds[0][i].as_ref()?, thresholds[1][j].as_ref()?);
                    let product = ((s - a) * (t - b) + &error) * (signs[0] * signs[1]);
                    let holds_here = (s - a) * signs[0] >= 0 && (t - b) * signs[1] >= 0;
                    (holds_here && product.is_negative()).then_some((choice, a, b))
                });
                if let Some((choice, a, b)) = violated {
                    let length = if tangents {
                        a.bit_len().min(b.bit_len())
                    } else {
                        2 * choice
                    };
                    let rank = size(&pair.product) + graph.ring.degree(&pair.product) + length;
                    found.push((rank, pair, [(a.clone(), signs[0]), (b.clone(), signs[1])]));
                }
            }
        }
        found.arrange_by_key(|entry| entry.0);
        found.truncate(if tangents { LEMMAS / 3 } else { LEMMAS });
        meter.tick(200 * found.len())?;
        let state = |(_, pair, thresholds)| self.state(graph, pair, thresholds);
        Ok(found.into_iter().map(state).collect())
    }

    fn state(&self, graph: &mut Graph, pair: &Pair, [(a, u), (b, v)]: [(Int, i64); 2]) -> Prop {
        let [s, t] = pair.sums.map(|position| &self.sums[position].polynomial);
        let product = (&pair.product - s * &b - t * &a + &a * &b) * (u * v);
        let (left, right) = ((s - &a) * u, (t - &b) * v);
        if left == right {
            // No integer lies between 0 and 1, so `x * x >= x` needs no premise.
            return graph.natural(product - left);
        }
        let (premises, conclusion) = (
            [left, right].map(|x| graph.natural(x)),
            graph.natural(product),
        );
        graph.implies(&premises, conclusion)
    }
}

impl Sum {
    fn insert(&mut self, thresholds: impl IntoIterator<Item = Int>) {
        for threshold in thresholds {
            if let Err(position) = self.thresholds.binary_search(&threshold) {
                self.thresholds.insert(position, threshold);
            }
        }
    }

    /// The nearest thresholds at or below a value, and at or above it.
    fn cell(&self, value: &Int) -> [Option<Int>; 2] {
        let below = self
            .thresholds
            .partition_point(|threshold| threshold <= value)
            .checked_sub(1);
        let above = self
            .thresholds
            .partition_point(|threshold| threshold < value);
        [below, Some(above)].map(|position| self.thresholds.get(position?).cloned())
    }
}
