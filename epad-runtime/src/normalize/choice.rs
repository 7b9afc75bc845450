//! Choosing the atom to replace, and the quotients that are worth a look.
//!
//! The simplex gives each atom a range of quotients, and the plane rule thins the range where
//! several atoms lie in the plane of two terms. The atom with the fewest candidates is taken, which
//! is the first-fail rule of constraint solvers. The candidates always hold every quotient that has
//! a solution.

use super::state::State;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::int::Factorizer;
use crate::linear::{Direction, Plane, QuotientRange, Simplex, Term};
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

/// What the plane rule may spend on its first try, and at most.
const FIRST_EFFORT: u64 = 1 << 16;
const LAST_EFFORT: u64 = 1 << 32;

/// What it may spend where nothing else is finite, and on each quotient that it may save.
const STUCK_EFFORT: u64 = 1 << 24;
const EFFORT_PER_QUOTIENT: u64 = 256;

/// Disjoint, increasing ranges.
pub(super) type Ranges = Vec<RangeInclusive<Int>>;

/// The quotients that the inequalities allow, for positive and for negative divisors.
pub(super) struct Quotients(Vec<[Option<Int>; 2]>);

impl Quotients {
    pub fn of(
        simplex: &mut Simplex,
        [divisor, multiple]: [&Term; 2],
        meter: &Meter,
    ) -> Metered<Self> {
        let mut ranges = Vec::new();
        for sign in [1, -1] {
            let range = simplex.quotient_range(&(divisor * sign), &(multiple * sign), meter)?;
            if let QuotientRange::Between { low, high } = range {
                ranges.push([low, high].map(|end| end.map(|end| end.value)));
            }
        }
        Ok(Quotients(ranges))
    }

    pub fn finite(&self) -> Option<Ranges> {
        let ranges = self
            .0
            .iter()
            .map(|[low, high]| Some(low.clone()?..=high.clone()?));
        let mut ranges: Ranges = ranges.collect::<Option<_>>()?;
        ranges.retain(|range| !range.is_empty());
        ranges.arrange_by_key(|range| range.start().clone());
        ranges.dedup_by(|next, kept| {
            let touches = *next.start() <= kept.end() + 1;
            if touches {
                *kept = kept.start().clone()..=kept.end().max(next.end()).clone();
            }
            touches
        });
        Some(ranges)
    }

    fn contains(&self, quotient: &Int) -> bool {
        self.0.iter().any(|[low, high]| {
            low.as_ref().is_none_or(|low| low <= quotient)
                && high.as_ref().is_none_or(|high| quotient <= high)
        })
    }
}

pub(super) fn size(ranges: &[RangeInclusive<Int>]) -> Int {
    ranges
        .iter()
        .map(|range| range.end() - range.start() + 1)
        .sum()
}

pub(super) fn members(ranges: Ranges) -> impl Iterator<Item = Int> {
    ranges.into_iter().flat_map(|range| {
        let (low, high) = range.into_inner();
        std::iter::successors(Some(low), move |member| {
            (*member < high).then(|| member + 1)
        })
    })
}

/// An atom with finitely many quotients.
pub(super) struct Choice {
    pub fact: usize,
    pub quotients: Ranges,
    /// The part of them that the plane rule has not refuted.
    pub candidates: Ranges,
}

impl Choice {
    /// Fewer children to try, and then fewer to refute.
    fn cost(&self) -> (Int, Int) {
        (size(&self.candidates), size(&self.quotients))
    }
}

/// An atom over the parameters, with its fact.
type Open<'a> = (usize, &'a Term, &'a Term);

pub(super) struct Chooser<'a> {
    pub simplex: &'a mut Simplex,
    pub factorizer: &'a mut Factorizer,
    pub meter: &'a Meter,
}

impl Chooser<'_> {
    /// The first atom of `order` that has finitely many quotients, or else one with the fewest.
    pub fn choose(&mut self, state: &State, order: &[usize]) -> Metered<Option<Choice>> {
        let planes = by_plane(state, self.meter)?;
        if !order.is_empty() {
            let atoms = planes
                .iter()
                .flat_map(|plane| plane.iter().map(move |atom| (atom.0, (atom, plane))));
            let by_fact: FxHashMap<_, _> = atoms.collect();
            for (atom, plane) in order.iter().filter_map(|fact| by_fact.get(fact)) {
                if let Some(choice) = self.best(&[(std::slice::from_ref(atom), plane)])? {
                    return Ok(Some(choice));
                }
            }
        }
        self.best(&Vec::from_iter(
            planes.iter().map(|plane| (&plane[..], &plane[..])),
        ))
    }

    /// Each entry has the atoms to choose from, and all atoms of their plane.
    fn best(&mut self, planes: &[(&[Open], &[Open])]) -> Metered<Option<Choice>> {
        let mut best: Option<Choice> = None;
        // True once nothing better can be hoped for.
        let offer = |best: &mut Option<Choice>, choice: Choice| {
            let is_forced = size(&choice.candidates) <= 1;
            if best.as_ref().is_none_or(|best| choice.cost() < best.cost()) {
                *best = Some(choice);
            }
            is_forced
        };
        let mut unsolved = Vec::new();
        for &(eligible, plane) in planes {
            match self.by_plane_rule(eligible, plane, FIRST_EFFORT)? {
                Some(choice) => {
                    if offer(&mut best, choice) {
                        return Ok(best);
                    }
                }
                None => unsolved.push((eligible, plane)),
            }
        }
        for &(fact, divisor, multiple) in unsolved.iter().flat_map(|entry| entry.0) {
            let quotients = Quotients::of(self.simplex, [divisor, multiple], self.meter)?;
            let choice = quotients.finite().map(|quotients| Choice {
                fact,
                candidates: quotients.clone(),
                quotients,
            });
            if choice.is_some_and(|choice| offer(&mut best, choice)) {
                return Ok(best);
            }
        }
        let mut effort = FIRST_EFFORT;
        while effort < worthwhile_effort(&best) {
            effort *= 16;
            for (eligible, plane) in std::mem::take(&mut unsolved) {
                match self.by_plane_rule(eligible, plane, effort)? {
                    Some(choice) => _ = offer(&mut best, choice),
                    None => unsolved.push((eligible, plane)),
                }
            }
        }
        Ok(best)
    }

    /// The eligible atom with the narrowest range, and the quotients that pass the plane's atoms.
    fn by_plane_rule(
        &mut self,
        eligible: &[Open],
        atoms: &[Open],
        effort: u64,
    ) -> Metered<Option<Choice>> {
        let (_, divisor, multiple) = atoms[0];
        // One atom alone bounds the directions only if the constants lie in its plane.
        if atoms.len() == 1 && !multiple.is_constant() && !divisor.vars().eq(multiple.vars()) {
            return Ok(None);
        }
        let plane = Plane::through(divisor, multiple).expect("settled atoms are not proportional");
        let coordinates = |&(_, divisor, multiple): &Open| {
            [divisor, multiple]
                .map(|term| plane.coordinates(term).expect("the atom is in the plane"))
        };
        let pairs: Vec<_> = atoms.iter().map(coordinates).collect();
        let Some(directions) = plane.directions(&pairs, effort, self.factorizer, self.meter)?
        else {
            return Ok(None);
        };
        let mut choices = Vec::new();
        for atom @ &(fact, divisor, multiple) in eligible {
            let allowed = Quotients::of(self.simplex, [divisor, multiple], self.meter)?;
            let [divisor, multiple] = coordinates(atom);
            self.meter.tick(directions.len())?;
            let quotient = |along: &Direction| {
                along
                    .unit_value(&multiple)
                    .div_exact(&along.unit_value(&divisor))
            };
            let mut found: Vec<_> = directions.iter().filter_map(quotient).collect();
            found.retain(|quotient| allowed.contains(quotient));
            found.arrange();
            let candidates: Ranges = found.into_iter().map(|q| q.clone()..=q).collect();
            let finite = allowed.finite();
            let is_unbounded = finite.is_none();
            let choice = Choice {
                fact,
                quotients: finite.unwrap_or_else(|| candidates.clone()),
                candidates,
            };
            choices.push((is_unbounded, choice));
        }
        let best = choices
            .into_iter()
            .min_by_key(|(is_unbounded, choice)| (*is_unbounded, choice.cost()));
        Ok(best.map(|best| best.1))
    }
}

fn worthwhile_effort(best: &Option<Choice>) -> u64 {
    best.as_ref().map_or(STUCK_EFFORT, |best| {
        let saving = size(&best.candidates) * Int::from(EFFORT_PER_QUOTIENT);
        saving.to_u64().unwrap_or(u64::MAX).min(LAST_EFFORT)
    })
}

/// The atoms, grouped by the plane that their two terms span.
fn by_plane<'a>(state: &'a State, meter: &Meter) -> Metered<Vec<Vec<Open<'a>>>> {
    let mut planes: Vec<Vec<Open>> = Vec::new();
    let mut positions = FxHashMap::default();
    for atom @ (_, divisor, multiple) in state.atoms() {
        meter.tick(4 * (divisor.cost() + multiple.cost()))?;
        meter.tick_bits(4 * divisor.bit_len().max(multiple.bit_len()))?;
        let position = *positions
            .entry(echelon(divisor, multiple))
            .or_insert(planes.len());
        planes.resize_with(planes.len().max(position + 1), Vec::new);
        planes[position].push(atom);
    }
    Ok(planes)
}

/// The reduced echelon form of two independent terms, which depends only on their plane.
fn echelon(first: &Term, second: &Term) -> [Term; 2] {
    let cleared = |term: &Term, by: &Term| {
        let entry = by
            .last_var()
            .map_or(term.constant(), |var| term.coefficient(var));
        term.scaled(by.leading())
            .plus_multiple(&-entry, by)
            .primitive()
    };
    let (lower, upper) = if first.last_var() < second.last_var() {
        (first, second)
    } else {
        (second, first)
    };
    let lower = cleared(lower, upper);
    [cleared(upper, &lower), lower]
}
