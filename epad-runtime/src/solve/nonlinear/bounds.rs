//! Interval propagation over the comparisons that hold outright.
//!
//! Bounds pass from sums to their monomials, and from unknowns to their products. Each bound
//! carries the assumptions that it rests on.

use super::graph::{Goal, Graph};
use super::ring::Ring;
use crate::Int;
use crate::budget::Metered;
use crate::formula::{Node, Relation, Term, Var};
use crate::solve::context::Context;
use crate::solve::why::{Why, Whys};
use rustc_hash::FxHashMap;

/// Propagation can creep on for ever, so it stops after this many passes.
const PASSES: usize = 4;

/// A longer bound is dropped.
const BOUND_BITS: usize = 1 << 12;

pub(super) type End = Option<(Int, Why)>;

/// The least and the greatest value. An end is `None` if it is infinite.
pub(super) type Interval = [End; 2];

#[derive(Default)]
pub(super) struct Bounds {
    monomials: FxHashMap<Var, Interval>,
    /// For sums of several monomials, in the normal form of atoms.
    sums: FxHashMap<Term, Interval>,
    /// The keys of `sums`, in the order in which they came.
    pub rows: Vec<Term>,
}

impl Bounds {
    /// `monomials` has the products to bound.
    pub fn of(
        graph: &Graph,
        goals: &[Goal],
        monomials: &[Var],
        cx: &mut Context,
    ) -> Metered<Bounds> {
        let mut bounds = Bounds::default();
        for &(prop, why) in goals {
            if let Some((sum, ends)) = comparison(graph, prop) {
                cx.meter.tick(2 * sum.cost())?;
                bounds.narrow(&sum, ends.map(|end| end.map(|end| (end, why))));
            }
        }
        for pass in 0..PASSES {
            let mut has_news = false;
            for &monomial in monomials {
                cx.meter.tick(20 * graph.ring.factors(monomial).len())?;
                let product = bounds.product(&graph.ring, monomial, &mut cx.whys);
                has_news |= narrow(bounds.monomials.entry(monomial).or_default(), product);
            }
            for index in 0..bounds.rows.len() {
                let position = [index, bounds.rows.len() - 1 - index][pass % 2];
                let sum = bounds.rows[position].clone();
                cx.meter.tick(6 * sum.cost())?;
                has_news |= bounds.propagate(&sum, &mut cx.whys);
            }
            if !has_news {
                break;
            }
        }
        Ok(bounds)
    }

    fn narrow(&mut self, sum: &Term, ends: Interval) {
        let known = match sum.as_var() {
            Some(var) => self.monomials.entry(var).or_default(),
            None => self.sums.entry(sum.clone()).or_insert_with(|| {
                self.rows.push(sum.clone());
                Interval::default()
            }),
        };
        narrow(known, ends);
    }

    pub fn of_monomial(&self, monomial: Var) -> Interval {
        self.monomials.get(&monomial).cloned().unwrap_or_default()
    }

    /// The bounds of a product that do not follow from those of its factors.
    pub fn beyond_factors(&self, ring: &Ring, monomial: Var, whys: &mut Whys) -> Interval {
        let (mut ends, implied) = (
            self.of_monomial(monomial),
            self.product(ring, monomial, whys),
        );
        for (side, end) in ends.iter_mut().enumerate() {
            end.take_if(|end| !is_tighter(side, &end.0, &implied[side]));
        }
        ends
    }

    /// The bounds that goals state for a sum of several monomials.
    pub fn stated(&self, sum: &Term) -> Interval {
        self.sums.get(sum).cloned().unwrap_or_default()
    }

    /// The greatest lower bound (`side` 0) or least upper bound (1) of one summand.
    fn summand(&self, (var, factor): &(Var, Int), side: usize) -> End {
        let (end, why) =
            self.monomials.get(var)?[side ^ usize::from(factor.is_negative())].as_ref()?;
        Some((end * factor, *why))
    }

    pub fn interval(&self, polynomial: &Term, whys: &mut Whys) -> Interval {
        let mut ends = [0, 1].map(|side| {
            let mut total = (polynomial.constant().clone(), Why::NONE);
            for summand in polynomial.summands() {
                let (end, why) = self.summand(summand, side)?;
                total = (total.0 + end, whys.join(total.1, why));
            }
            Some(total)
        });
        if polynomial.summands().len() > 1 {
            let (factor, sum) = polynomial.factor_sum();
            let scale = |(end, why): (Int, Why)| (end * &factor + polynomial.constant(), why);
            let mut stated = self.stated(&sum).map(|end| end.map(scale));
            stated.rotate_left(usize::from(factor.is_negative()));
            narrow(&mut ends, stated);
        }
        ends
    }

    /// Bounds each monomial of a sum by the sum's bounds and those of the others.
    fn propagate(&mut self, sum: &Term, whys: &mut Whys) -> bool {
        let mut has_news = false;
        for (side, limit) in self.stated(sum).into_iter().enumerate() {
            let Some((limit, why)) = limit else { continue };
            let summands = sum.summands().iter();
            let ends: Vec<End> = summands.map(|part| self.summand(part, 1 - side)).collect();
            let unbounded = ends.iter().filter(|end| end.is_none()).count();
            if unbounded > 1 {
                continue;
            }
            let total: Int = ends.iter().flatten().map(|end| &end.0).sum();
            let mut all = None;
            for ((var, factor), end) in sum.summands().iter().zip(&ends) {
                let room = match end {
                    None => &limit - &total,
                    Some((own, _)) if unbounded == 0 => &limit - &total + own,
                    Some(_) => continue,
                };
                let side = side ^ usize::from(factor.is_negative());
                let bound = [Int::div_ceil, Int::div_floor][side](&room, factor);
                let known = &mut self.monomials.entry(*var).or_default()[side];
                if is_tighter(side, &bound, known) {
                    let reasons = ends.iter().flatten().map(|end| end.1).chain([why]);
                    *known = Some((bound, *all.get_or_insert_with(|| whys.join_all(reasons))));
                    has_news = true;
                }
            }
        }
        has_news
    }

    fn product(&self, ring: &Ring, monomial: Var, whys: &mut Whys) -> Interval {
        let (mut why, mut range) = (Why::NONE, [Some(Int::ONE), Some(Int::ONE)]);
        for run in ring.factors(monomial).chunk_by(|a, b| a == b) {
            let ends = self.of_monomial(run[0]);
            why = whys.join_all(ends.iter().flatten().map(|end| end.1).chain([why]));
            let is_short = |end: &Int| end.bit_len() * run.len() <= BOUND_BITS;
            let ends = ends.map(|end| end.map(|end| end.0).filter(is_short));
            range = times(&range, &power(ends, run.len()));
        }
        range.map(|end| end.map(|end| (end, why)))
    }
}

/// The sum and its bounds, if the proposition is an inequality or an equation.
pub(super) fn comparison(
    graph: &Graph,
    prop: crate::formula::Prop,
) -> Option<(Term, [Option<Int>; 2])> {
    let (atom, holds) = graph.literal(prop);
    let Node::Compare(polynomial, relation) = graph.node(atom) else {
        return None;
    };
    let limit = -polynomial.constant();
    let ends = match (relation, holds) {
        (Relation::Equal, true) => [Some(limit.clone()), Some(limit)],
        (Relation::Equal, false) => return None,
        (_, true) => [None, Some(limit)],
        (_, false) => [Some(limit + 1), None],
    };
    Some((polynomial.linear_part(), ends))
}

fn is_tighter(side: usize, bound: &Int, known: &End) -> bool {
    match known {
        None => true,
        Some(_) if bound.bit_len() > BOUND_BITS => false,
        Some((known, _)) => [bound > known, bound < known][side],
    }
}

fn narrow(known: &mut Interval, ends: Interval) -> bool {
    let mut has_news = false;
    for (side, end) in ends.into_iter().enumerate() {
        if end
            .as_ref()
            .is_some_and(|end| is_tighter(side, &end.0, &known[side]))
        {
            (known[side], has_news) = (end, true);
        }
    }
    has_news
}

type Range = [Option<Int>; 2];

fn power([low, high]: Range, exponent: usize) -> Range {
    let raised = [&low, &high].map(|end| end.as_ref().map(|end| end.pow(exponent)));
    let [of_low, of_high] = raised;
    match (low, high) {
        _ if exponent % 2 == 1 => [of_low, of_high],
        (Some(low), _) if !low.is_negative() => [of_low, of_high],
        (_, Some(high)) if !high.is_positive() => [of_high, of_low],
        _ => [Some(Int::ZERO), of_low.zip(of_high).map(|(a, b)| a.max(b))],
    }
}

/// The extremes are at the corners, where infinity times 0 counts as 0.
fn times(left: &Range, right: &Range) -> Range {
    let sign = |range: &Range, side: usize| range[side].as_ref().map_or([-1, 1][side], Int::signum);
    let (mut corners, mut is_infinite) = (Vec::new(), [false; 2]);
    for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        match (&left[a], &right[b], sign(left, a) * sign(right, b)) {
            (.., 0) => corners.push(Int::ZERO),
            (Some(a), Some(b), _) => corners.push(a * b),
            (.., sign) => is_infinite[usize::from(sign > 0)] = true,
        }
    }
    let ends = [corners.iter().min(), corners.iter().max()];
    [0, 1].map(|side| ends[side].filter(|_| !is_infinite[side]).cloned())
}
