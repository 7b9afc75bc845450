//! Simplifying a system under what holds outright, until nothing changes.
//!
//! Three steps take turns: substituting the solutions of equations, rewriting atoms that bounds or
//! factors settle, and stating the bounds and equations that intervals imply. The result has the
//! same solutions, once the substitutions are undone.

use super::ProductRule;
use super::bounds::{Bounds, Interval, comparison};
use super::factor::Factoring;
use super::graph::{Goal, Graph, System, sides};
use super::substitute::{Occurrences, Room, Substitution};
use crate::Int;
use crate::budget::Metered;
use crate::formula::{Node, Prop, Relation, Term};
use crate::solve::context::{Context, Outcome};
use crate::solve::why::Why;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most passes, and the most of them in a row that solve no equation.
const PASSES: usize = 200;
const IDLE_PASSES: usize = 8;

/// What normalizing leaves besides the system.
pub(super) struct Normalized {
    /// In the order in which they were applied.
    pub substitutions: Vec<Substitution>,
    pub occurrences: Occurrences,
    pub bounds: Bounds,
}

/// What an atom is equivalent to and why, if it changes.
type Rewrite<'a> = dyn FnMut(&mut Graph, Prop, &mut Context) -> Metered<Option<Goal>> + 'a;

impl Graph {
    /// Fails if the system turns out false.
    pub fn normalize(
        &mut self,
        system: &mut System,
        room: Room,
        factoring: &mut Factoring,
        cx: &mut Context,
    ) -> Outcome<Normalized> {
        let (mut substitutions, mut idle) = (Vec::new(), 0);
        loop {
            if let Err(why) = self.flatten(&mut system.goals) {
                return Ok(Err(why));
            }
            let occurrences = Occurrences::of(self, &system.goals);
            cx.meter.tick(30 * system.goals.len())?;
            if substitutions.len() < PASSES && ProductRule::Substitution.is_on(cx) {
                let solved = Substitution::solving(self, &system.goals, &occurrences, room, cx)?;
                if !solved.is_empty() {
                    self.substitute(system, &solved, cx)?;
                    substitutions.push(solved);
                    idle = 0;
                    continue;
                }
            }
            let uses_bounds = ProductRule::Intervals.is_on(cx);
            let stated = if uses_bounds { &system.goals[..] } else { &[] };
            let bounds = Bounds::of(self, stated, &occurrences.products, cx)?;
            let before = system.goals.clone();
            if idle < IDLE_PASSES {
                self.settle_atoms(&mut system.goals, &bounds, factoring, cx)?;
                if uses_bounds {
                    // Factoring may have removed products.
                    let left = Occurrences::of(self, &system.goals);
                    self.state_consequences(&mut system.goals, &bounds, &left, cx)?;
                }
                if let Err(why) = self.flatten(&mut system.goals) {
                    return Ok(Err(why));
                }
            }
            if (system.goals.iter().map(|goal| goal.0)).eq(before.iter().map(|goal| goal.0)) {
                return Ok(Ok(Normalized {
                    substitutions,
                    occurrences,
                    bounds,
                }));
            }
            idle += 1;
        }
    }

    /// Takes conjunctions apart and drops repeated goals. Fails if a goal is false.
    pub fn flatten(&mut self, goals: &mut Vec<Goal>) -> Result<(), Why> {
        let mut pending = std::mem::take(goals);
        pending.reverse();
        let mut seen = FxHashSet::default();
        while let Some((prop, why)) = pending.pop() {
            let (inner, holds) = self.literal(prop);
            match (self.node(inner), holds) {
                _ if prop == Prop::FALSE => return Err(why),
                _ if prop == Prop::TRUE || !seen.insert(prop) => {}
                (Node::And(parts), true) => pending.extend(parts.iter().rev().map(|&p| (p, why))),
                (Node::Or(parts), false) => {
                    for &part in parts.clone().iter().rev() {
                        pending.push((self.not(part), why));
                    }
                }
                _ => goals.push((prop, why)),
            }
        }
        Ok(())
    }

    /// Rewrites the atoms under the goals.
    fn rewrite(&mut self, goals: &mut [Goal], atom: &mut Rewrite, cx: &mut Context) -> Metered<()> {
        let mut changed: FxHashMap<Prop, Goal> = FxHashMap::default();
        for prop in self.reachable(goals) {
            let children = self.node(prop).children();
            cx.meter.tick(8 + children.len())?;
            if children.is_empty() {
                changed.extend(atom(self, prop, cx)?.map(|new| (prop, new)));
            } else if children.iter().any(|child| changed.contains_key(child)) {
                let node = self.node(prop).clone();
                let child = |child| changed.get(&child).map_or(child, |new| new.0);
                let new = self.copy(&node, &mut |_, term| term.clone(), &child);
                let parts = || {
                    node.children()
                        .iter()
                        .filter_map(|child| changed.get(child))
                };
                let absorbing = Prop::constant(matches!(node, Node::Or(_)));
                let why = match parts().find(|part| part.0 == absorbing) {
                    Some(decisive) => decisive.1,
                    None => cx.whys.join_all(parts().map(|part| part.1)),
                };
                changed.insert(prop, (new, why));
            }
        }
        for goal in goals {
            if let Some(&(new, why)) = changed.get(&goal.0) {
                *goal = (new, cx.whys.join(goal.1, why));
            }
        }
        Ok(())
    }

    fn substitute(
        &mut self,
        system: &mut System,
        solved: &Substitution,
        cx: &mut Context,
    ) -> Metered<()> {
        let mut atom = |graph: &mut Graph, prop, cx: &mut Context| {
            if !sides(graph.node(prop)).any(|side| solved.changes(&graph.ring, side)) {
                return Ok(None);
            }
            let (node, mut why, mut work) = (graph.node(prop).clone(), Why::NONE, 0);
            let mut term = |ring: &mut _, side: &Term| {
                let (new, used) = solved.apply(ring, side, &mut cx.whys);
                why = cx.whys.join(why, used);
                work += (side.cost() + new.cost()) * (4 + ring.degree(&new));
                new
            };
            let new = graph.copy(&node, &mut term, &|child| child);
            cx.meter.tick(work).map(|()| Some((new, why)))
        };
        self.rewrite(&mut system.goals, &mut atom, cx)?;
        // A side whose product has cancelled out was not checked for size.
        let present = Occurrences::of(self, &system.goals);
        let ring = &mut self.ring;
        system.products.retain_mut(|sides| {
            sides.iter_mut().all(|side| {
                let is_small = side.vars().all(|var| solved.keeps_small(ring, var));
                if is_small {
                    *side = solved.apply(ring, side, &mut cx.whys).0;
                }
                let is_factor = |var| present.factors.contains_key(var);
                is_small && !side.is_constant() && ring.unknowns(side).iter().any(is_factor)
            })
        });
        Ok(())
    }

    /// Replaces the atoms that other goals decide, or that have a simpler form.
    fn settle_atoms(
        &mut self,
        goals: &mut Vec<Goal>,
        bounds: &Bounds,
        factoring: &mut Factoring,
        cx: &mut Context,
    ) -> Metered<()> {
        let is_literal = |goal: &Goal| self.node(self.literal(goal.0).0).children().is_empty();
        let (mut literals, mut others): (Vec<Goal>, Vec<Goal>) =
            goals.iter().partition(|goal| is_literal(goal));
        let known: FxHashMap<Prop, Goal> = (literals.iter())
            .map(|&(prop, why)| (self.literal(prop), why))
            .map(|((atom, holds), why)| (atom, (Prop::constant(holds), why)))
            .collect();
        let rules = self.rewritings(if ProductRule::Multiples.is_on(cx) {
            &literals
        } else {
            &[]
        });
        // The bounds come from the literals, so those cannot be dropped in turn.
        let mut simpler = |graph: &mut Graph, prop, may_decide: bool, cx: &mut Context| {
            if let Some(&value) = known.get(&prop).filter(|_| may_decide) {
                return Ok(Some(value));
            }
            if let Some(settled) = graph.by_bounds(prop, bounds, may_decide, cx)? {
                return Ok(Some(settled));
            }
            if ProductRule::Factors.is_on(cx)
                && let Some(factored) = factoring
                    .by_roots(graph, prop, cx)?
                    .or_else(|| graph.by_common_factor(prop))
            {
                return Ok(Some((factored, Why::NONE)));
            }
            graph.by_rewriting(prop, &rules, cx)
        };
        self.rewrite(&mut literals, &mut |g, p, cx| simpler(g, p, false, cx), cx)?;
        self.rewrite(&mut others, &mut |g, p, cx| simpler(g, p, true, cx), cx)?;
        *goals = literals;
        goals.append(&mut others);
        Ok(())
    }

    /// The truth of a comparison, or a congruence as an equation, where intervals allow it.
    fn by_bounds(
        &mut self,
        atom: Prop,
        bounds: &Bounds,
        may_decide: bool,
        cx: &mut Context,
    ) -> Metered<Option<Goal>> {
        let (polynomial, modulus) = match self.node(atom) {
            Node::Compare(polynomial, _) if may_decide => (polynomial, None),
            Node::Divides(by, multiple) if by.is_constant() => (multiple, by.as_constant()),
            _ => return Ok(None),
        };
        cx.meter.tick(4 * polynomial.cost())?;
        let is_equation = matches!(self.node(atom), Node::Compare(_, Relation::Equal));
        Ok(match (bounds.interval(polynomial, &mut cx.whys), modulus) {
            ([Some((low, below)), Some((high, above))], Some(modulus)) => {
                let least = low.div_ceil(modulus) * modulus;
                let excess = polynomial - &least;
                (least + modulus > high).then(|| (self.zero(excess), cx.whys.join(below, above)))
            }
            (_, Some(_)) => None,
            ([Some((low, why)), _], _) if low.is_positive() => Some((Prop::FALSE, why)),
            ([_, Some((high, why))], _) if high.is_negative() => {
                Some((Prop::constant(!is_equation), why))
            }
            ([_, Some((high, why))], _) if high.is_zero() && !is_equation => {
                Some((Prop::TRUE, why))
            }
            _ => None,
        })
    }

    /// Adds what intervals imply for factors, and the equations that can be substituted.
    fn state_consequences(
        &mut self,
        goals: &mut Vec<Goal>,
        bounds: &Bounds,
        occurrences: &Occurrences,
        cx: &mut Context,
    ) -> Metered<()> {
        let mut found = Vec::new();
        let mut factors: Vec<_> = occurrences.factors.keys().copied().collect();
        factors.sort_unstable();
        for var in factors {
            found.extend(self.if_fixed(&var.into(), bounds.of_monomial(var), cx));
        }
        for sum in &bounds.rows {
            cx.meter.tick(4 * sum.cost())?;
            let stated = bounds.stated(sum);
            found.extend(self.by_largest_coefficient(sum, &stated, bounds, cx));
            found.extend(self.if_fixed(sum, stated, cx));
        }
        for goal in goals.iter_mut() {
            let ((inner, holds), why) = (self.literal(goal.0), goal.1);
            match (self.node(inner).clone(), holds) {
                (Node::Compare(polynomial, Relation::Equal), false) => {
                    let ends = bounds.interval(&polynomial, &mut cx.whys);
                    for (end, sign) in ends.into_iter().zip([1, -1]) {
                        if let Some((_, reason)) = end.filter(|end| end.0.is_zero()) {
                            let beyond = self.natural(&polynomial * sign - 1);
                            found.push((beyond, cx.whys.join(why, reason)));
                        }
                    }
                }
                (Node::Or(cases), true) => match self.hull(&cases) {
                    Some((hull, true)) => goal.0 = hull,
                    Some((hull, false)) => found.push((hull, why)),
                    None => {}
                },
                (Node::Divides(modulus, multiple), true) if modulus.is_constant() => {
                    let is_factor = |var| occurrences.factors.contains_key(&var);
                    let mut summands = multiple.summands().iter();
                    let has_factor = summands.any(|(var, a)| a.is_unit() && is_factor(*var));
                    if has_factor && self.ring.degree(&multiple) == 1 {
                        let quotient = self.ring.unknown();
                        goal.0 = self.zero(multiple - quotient * modulus.constant());
                    }
                }
                _ => {}
            }
        }
        goals.append(&mut found);
        Ok(())
    }

    /// The equation, if the interval holds one value at most.
    fn if_fixed(&mut self, sum: &Term, ends: Interval, cx: &mut Context) -> Option<Goal> {
        let [(low, below), (high, above)] = [ends[0].clone()?, ends[1].clone()?];
        let prop = match low.cmp(&high) {
            std::cmp::Ordering::Less => return None,
            std::cmp::Ordering::Equal => self.zero(sum - low),
            std::cmp::Ordering::Greater => Prop::FALSE,
        };
        Some((prop, cx.whys.join(below, above)))
    }

    /// In a bounded sum `g * t + rest`, a narrow rest leaves one value for `t`.
    fn by_largest_coefficient(
        &mut self,
        sum: &Term,
        stated: &Interval,
        bounds: &Bounds,
        cx: &mut Context,
    ) -> Option<Goal> {
        let [(low, below), (high, above)] = [stated[0].as_ref()?, stated[1].as_ref()?];
        let step = sum.summands().iter().map(|summand| summand.1.abs()).max()?;
        let large = sum
            .summands()
            .iter()
            .filter(|summand| summand.1.abs() == step);
        let large = Term::new(large.cloned(), Int::ZERO);
        if step.is_one() {
            return None;
        }
        let [least, most] = bounds.interval(&(sum - &large), &mut cx.whys);
        let ((least, because), (most, since)) = (least?, most?);
        let ends = [
            Some(((low - most).div_ceil(&step), cx.whys.join(*below, since))),
            Some((
                (high - least).div_floor(&step),
                cx.whys.join(*above, because),
            )),
        ];
        self.if_fixed(&large.divided(&step), ends, cx)
    }

    /// The bounds that hold in each case, if all cases compare one sum with constants, and whether
    /// the cases list every value between those.
    fn hull(&mut self, cases: &[Prop]) -> Option<(Prop, bool)> {
        let (sum, [mut low, mut high]) = comparison(self, cases[0])?;
        let mut are_values = true;
        for &case in cases {
            let (_, [from, to]) = comparison(self, case).filter(|found| found.0 == sum)?;
            are_values &= from == to;
            low = low.zip(from).map(|(a, b)| a.min(b));
            high = high.zip(to).map(|(a, b)| a.max(b));
        }
        let width = high
            .as_ref()
            .zip(low.as_ref())
            .map(|(high, low)| high - low);
        let is_exact = are_values && width.is_some_and(|width| width < cases.len());
        let ends = [low.map(|low| &sum - low), high.map(|high| -&sum + high)];
        let ends: Vec<Prop> = ends
            .into_iter()
            .flatten()
            .map(|end| self.natural(end))
            .collect();
        Some((self.and(&ends), is_exact))
    }
}
