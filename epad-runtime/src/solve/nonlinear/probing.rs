//! Finding the sums that have only a few values, by probing a linear program.
//!
//! An estimate of a quotient is off by little, and a wrapped result has wrapped a known number of
//! times. Such a sum `t` stands in the system as `d * t`, for an unknown or a large constant `d`. If
//! no rational point has `d t >= c d`, then `t < c`. Each probe is a cutting-plane search: it adds the
//! products of inequalities that its point violates, until there is no point or no violation.

use super::bounds::Bounds;
use super::graph::{Goal, Graph};
use super::linearization::{Inequality, Linearization};
use super::ring::Ring;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::formula::{Prop, Term, Var};
use crate::linear::{Ratio, Simplex, Tag, UNTAGGED};
use crate::solve::context::Context;
use crate::solve::why::Why;
use std::collections::{BTreeMap, BTreeSet};

/// A sum has few values if none is further than this from a known one.
const DISTANCE: i64 = 4;

/// The most cuts that are added at once.
const CUTS: usize = 2;

/// A divisor with more cofactors than this is left alone.
const COFACTORS: usize = 12;

/// A sum that may have few values, and how the system holds it.
struct Candidate {
    sum: Term,
    /// 1, or an unknown that is at least 1 for these reasons.
    divisor: (Term, Why),
    /// `sum * divisor`
    multiple: Term,
}

/// The most that a sum can be and the most that its negation can be, each with the tags of its proof.
type Limits = [(Int, Vec<Tag>); 2];

/// A linear program on monomials. The position of an inequality in `active` is its tag.
struct Program {
    simplex: Simplex,
    active: Vec<Inequality>,
    /// How many of those the system states.
    stated: usize,
    /// The inequalities that no point has violated yet.
    pool: Vec<Inequality>,
}

impl Graph {
    /// Adds to `facts` the bounds of the sums with few values, and the products that prove them.
    /// What was found stands also if the steps end.
    pub fn probe(
        &mut self,
        goals: &[Goal],
        bounds: &Bounds,
        facts: &mut Vec<Goal>,
        cx: &mut Context,
    ) -> Metered<()> {
        let Some(Linearization { stated, products }) = Linearization::new(self, goals, bounds, cx)?
        else {
            return Ok(());
        };
        let candidates = candidates(&mut self.ring, &stated, &products, bounds, cx.meter)?;
        let mut program = Program {
            simplex: Simplex::new(self.ring.len()),
            active: Vec::new(),
            stated: stated.len(),
            pool: products,
        };
        stated.into_iter().for_each(|it| program.require(it));
        let mut has_moved = true;
        for candidate in candidates {
            if std::mem::take(&mut has_moved)
                && let Some(tags) = program.refutes(&Term::default(), cx.meter)?
            {
                facts.push((Prop::FALSE, program.why(&tags, cx)));
                break;
            }
            let (simplex, divisor) = (&program.simplex, &candidate.divisor.0);
            let here = simplex
                .eval(&candidate.multiple)
                .over(&simplex.eval(divisor));
            // Two cofactors are worth comparing only if they are about equal.
            if divisor.is_constant() || here.floor().abs() <= DISTANCE {
                has_moved = true;
                if let Some(limits) = program.limits(&candidate, &here, cx.meter)? {
                    self.state_limits(&candidate, limits, &mut program, facts, cx);
                }
            }
        }
        Ok(())
    }

    fn state_limits(
        &mut self,
        Candidate {
            sum,
            divisor,
            multiple,
        }: &Candidate,
        limits: Limits,
        program: &mut Program,
        facts: &mut Vec<Goal>,
        cx: &mut Context,
    ) {
        // As an unknown of its own, the sum is substituted into the products.
        let name = self.ring.unknown();
        facts.push((self.zero(sum - name), Why::NONE));
        for ((most, tags), sign) in limits.into_iter().zip([1, -1]) {
            let cuts = tags.iter().filter(|&&tag| tag as usize >= program.stated);
            for (cut, why) in cuts.filter_map(|&tag| program.active.get(tag as usize)) {
                facts.push((self.natural(cut.clone()), *why));
            }
            let why = program.why(&tags, cx);
            let why = cx.whys.join(why, divisor.1);
            facts.push((self.natural(name * -sign + &most), why));
            program.require((sum * -sign + &most, why));
            program.require((multiple * -sign + &divisor.0 * &most, why));
        }
    }
}

/// What large coefficients multiply in the stated inequalities, and then the difference and the sum
/// of any two cofactors of one unknown.
fn candidates(
    ring: &mut Ring,
    stated: &[Inequality],
    products: &[Inequality],
    bounds: &Bounds,
    meter: &Meter,
) -> Metered<Vec<Candidate>> {
    let nonlinear = stated.iter().filter(|it| ring.degree(&it.0) > 1);
    let parts: BTreeSet<Term> = nonlinear.flat_map(|it| it.0.large_parts()).collect();
    let alone = |sum: Term| Candidate {
        multiple: sum.clone(),
        divisor: (Int::ONE.into(), Why::NONE),
        sum,
    };
    let mut found: Vec<Candidate> = parts.into_iter().map(alone).collect();
    let mut cofactors: BTreeMap<Var, BTreeSet<Term>> = BTreeMap::new();
    for (polynomial, _) in stated.iter().chain(products) {
        for factor in ring.unknowns(polynomial) {
            meter.tick(2 * polynomial.summands().len())?;
            let cofactor = ring.cofactor(polynomial, &[factor], &Int::ONE);
            let linear = (cofactor.summands().iter()).filter(|(var, _)| !ring.is_product(*var));
            let linear = Term::new(linear.cloned(), Int::ZERO);
            let known = cofactors.entry(factor).or_default();
            known.extend(linear.vars().map(Term::from).chain(linear.large_parts()));
        }
    }
    for (factor, cofactors) in cofactors {
        let [low, _] = bounds.of_monomial(factor);
        let Some((_, why)) = low.filter(|low| low.0.is_positive() && cofactors.len() <= COFACTORS)
        else {
            continue;
        };
        for a in &cofactors {
            for sum in cofactors.range(..a).flat_map(|b| [a - b, a + b]) {
                meter.tick(8 * sum.cost())?;
                found.push(Candidate {
                    multiple: ring.mul(&sum, &factor.into()),
                    divisor: (factor.into(), why),
                    sum,
                });
            }
        }
    }
    Ok(found)
}

impl Program {
    fn require(&mut self, inequality: Inequality) {
        (self.simplex).require(&inequality.0, self.active.len() as Tag);
        self.active.push(inequality);
    }

    fn why(&self, tags: &[Tag], cx: &mut Context) -> Why {
        let used = tags.iter().filter_map(|&tag| self.active.get(tag as usize));
        cx.whys.join_all(used.map(|inequality| inequality.1))
    }

    /// `None` unless the candidate has few values, all near `here`, which is one that it can have.
    fn limits(
        &mut self,
        candidate: &Candidate,
        here: &Ratio,
        meter: &Meter,
    ) -> Metered<Option<Limits>> {
        let (divisor, multiple) = (&candidate.divisor.0, &candidate.multiple);
        let starts = [here.floor(), -here.ceil()];
        let mut limits = Vec::new();
        for (start, sign) in starts.iter().zip([1, -1]) {
            let beyond = |most: &Int| multiple * sign - divisor * (most + 1);
            let most = start + DISTANCE;
            match self.refutes(&beyond(&most), meter)? {
                Some(tags) => limits.push((most, tags)),
                None => return Ok(None),
            }
        }
        for ((limit, start), sign) in limits.iter_mut().zip(starts).zip([1, -1]) {
            while limit.0 > start
                && let Some(tags) = self.refutes(&(multiple * sign - divisor * &limit.0), meter)?
            {
                *limit = (&limit.0 - 1, tags);
            }
        }
        Ok(limits.try_into().ok())
    }

    /// The inequalities that rule out `probe >= 0`, if any do.
    fn refutes(&mut self, probe: &Term, meter: &Meter) -> Metered<Option<Vec<Tag>>> {
        loop {
            let point = self.simplex.scoped(|simplex| {
                simplex.require(probe, UNTAGGED);
                let checked = simplex.check(meter)?;
                Ok(checked.map(|()| simplex.homogeneous_point()))
            })?;
            let (point, scale) = match point {
                Ok(point) => point,
                Err(tags) => return Ok(Some(tags)),
            };
            let mut violated = Vec::new();
            for (index, (cut, _)) in self.pool.iter().enumerate() {
                meter.tick(2 * cut.cost())?;
                if (cut.slope(&point) + cut.constant() * &scale).is_negative() {
                    violated.push((cut.summands().len(), index));
                }
            }
            if violated.is_empty() {
                return Ok(None);
            }
            violated.arrange();
            violated.truncate(CUTS);
            violated.arrange_by_key(|entry| entry.1);
            for (_, index) in violated.into_iter().rev() {
                let cut = self.pool.remove(index);
                self.require(cut);
            }
        }
    }
}
