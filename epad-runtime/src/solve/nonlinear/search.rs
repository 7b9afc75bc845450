//! The refinement loop: solve the relaxation, and rule out its solution if that is spurious.
//!
//! A solution is ruled out by lemmas on products, or by refuting a whole case around it in a
//! search of its own, which comes back as a clause. Everything that is added follows from the
//! system, so a refutation of the relaxation is one of the system. A solution is returned only if
//! it holds with the true values of all products.

use super::ProductRule;
use super::algebra::Algebra;
use super::bounds::Bounds;
use super::cases::Split;
use super::factor::Factoring;
use super::graph::{Goal, Graph, System};
use super::lemmas::Lemmas;
use super::normalize::Normalized;
use super::ring::{Values, without};
use super::substitute::Room;
use crate::Budget;
use crate::budget::{Meter, Metered};
use crate::formula::{Prop, Term, Var};
use crate::solve::context::Context;
use crate::solve::why::Why;

/// No product of a solution is computed if it may be longer than this.
const VALUE_BITS: usize = 1 << 20;

/// The values of the unknowns, a refutation, or `None` if the effort was not enough.
pub(super) type Answer = Option<Result<Values, Why>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strategy {
    /// The relaxation is linear.
    Linear,
    /// The same, once probing has bounded some sums. If it bounds none, the search ends.
    Probing,
    /// Divisibility by a term stays an atom, and each factor is stated to divide its product.
    Divisibility,
}

pub(super) struct Search<'a> {
    pub graph: &'a mut Graph,
    pub factoring: &'a mut Factoring,
    /// From 0. Each level allows more rounds, deeper cases and longer polynomials.
    pub effort: usize,
    /// The steps of the whole turn.
    pub steps: u64,
    /// It turns from `Probing` to `Linear` unless probing ends without a result.
    pub strategy: Strategy,
    /// The last solution of a relaxation, whose wrong products show which term is hard.
    pub spurious: Values,
}

/// The state of the loop on one system.
struct Refinement {
    system: System,
    normalized: Normalized,
    /// How many more cases may be nested.
    depth: usize,
    /// False where unknowns were already given values to make the system linear.
    may_pin: bool,
    /// The goals, and then all that was learned.
    known: Vec<Goal>,
    lemmas: Option<Lemmas>,
    /// How often more sums were added to `lemmas`.
    widenings: usize,
    /// The cases that stayed open, and the steps that they took.
    open_cases: usize,
    wasted: u64,
}

impl Search<'_> {
    pub fn run(&mut self, system: System, cx: &mut Context) -> Metered<Answer> {
        self.solve(system, Some(1 + 3 * self.effort), cx)
    }

    /// `depth` says how many more cases may be nested. Without it, this only tries given values.
    fn solve(
        &mut self,
        mut system: System,
        depth: Option<usize>,
        cx: &mut Context,
    ) -> Metered<Answer> {
        let (summands, mut substitutions) = (48 << self.effort.min(3), Vec::new());
        // Expanding a long chain of products hides what its congruences say, so some turns do not.
        let keeps_degree = self.strategy == Strategy::Divisibility && self.effort.is_multiple_of(2);
        let room = Room {
            summands,
            degree: if keeps_degree { 0 } else { summands / 2 },
            splits_factors: true,
        };
        let mut may_derive = depth.is_some();
        let normalized = loop {
            let is_probing = self.strategy == Strategy::Probing;
            let room = if is_probing { Room::AS_WRITTEN } else { room };
            let mut normalized =
                match self
                    .graph
                    .normalize(&mut system, room, self.factoring, cx)?
                {
                    Ok(normalized) => normalized,
                    Err(why) => return Ok(Some(Err(why))),
                };
            substitutions.append(&mut normalized.substitutions);
            if self.strategy != Strategy::Divisibility
                && self.graph.spell_divisibilities(&mut system, cx.meter)?
            {
                continue;
            }
            if is_probing {
                if !self.add_probed(&mut system, &normalized.bounds, cx)? {
                    return Ok(None);
                }
            } else if !(std::mem::take(&mut may_derive)
                && self.add_consequences(&mut system, cx)?)
            {
                break normalized;
            }
        };
        let refinement = Refinement {
            known: self.first_facts(&system, &normalized),
            system,
            normalized,
            depth: depth.unwrap_or(0),
            may_pin: depth.is_some(),
            lemmas: None,
            widenings: 0,
            open_cases: 0,
            wasted: 0,
        };
        let mut answer = self.refine(refinement, cx);
        let restore = |values: &mut Values, meter: &Meter| {
            let mut undone = substitutions.iter().rev();
            undone.try_for_each(|solved| solved.restore(&self.graph.ring, values, meter))
        };
        match &mut answer {
            Ok(Some(Ok(values))) => restore(values, cx.meter)?,
            _ if self.spurious.is_empty() => {}
            // The budget may be spent, and this only serves a message.
            _ => drop(restore(
                &mut self.spurious,
                &Budget::new().steps(10_000).start(),
            )),
        }
        answer
    }

    /// The goals, the intervals of the products, and that each factor divides its product.
    fn first_facts(&mut self, system: &System, normalized: &Normalized) -> Vec<Goal> {
        let (graph, mut facts) = (&mut *self.graph, system.goals.clone());
        for &product in &normalized.occurrences.products {
            let ends = normalized.bounds.of_monomial(product);
            for ((end, why), sign) in ends
                .into_iter()
                .zip([1, -1])
                .filter_map(|(end, sign)| Some((end?, sign)))
            {
                facts.push((graph.natural((product - end) * sign), why));
            }
        }
        if self.strategy == Strategy::Divisibility {
            let mut pairs = Vec::new();
            for [left, right] in &system.products {
                let product = graph.ring.mul(left, right);
                pairs.extend([left, right].map(|side| (side.clone(), product.clone())));
            }
            for &product in &normalized.occurrences.products {
                let sides = system.products.iter().map(|sides| &sides[1]);
                for side in sides.filter_map(Term::as_var) {
                    let rest = without(graph.ring.factors(product), graph.ring.factors(side));
                    pairs.extend(rest.map(|_| (side.into(), product.into())));
                }
            }
            let state = |(a, b)| (graph.intern(crate::formula::Node::Divides(a, b)), Why::NONE);
            facts.extend(pairs.into_iter().map(state));
        }
        facts
    }

    fn refine(&mut self, mut at: Refinement, cx: &mut Context) -> Metered<Answer> {
        let nodes = self.graph.reachable(&at.system.goals);
        let (mut round, mut solutions, rounds) = (0usize, 0usize, 10 << self.effort.min(6));
        while round < rounds {
            let values = match self.graph.solve_relaxation(&at.known, cx)? {
                Ok(values) => values,
                Err(why) => return Ok(Some(Err(why))),
            };
            let ring = &self.graph.ring;
            let length = |var: &Var| values.get(var).map_or(0, crate::Int::bit_len);
            let products = at.normalized.occurrences.products.iter();
            let longest = products
                .map(|&p| ring.factors(p).iter().map(length).sum())
                .max();
            if longest > Some(VALUE_BITS) {
                return Ok(None);
            }
            cx.meter
                .tick(nodes.len() * (10 + longest.unwrap_or(0) / 16))?;
            let mut exact = values.clone();
            exact.retain(|&var, _| !ring.is_product(var));
            let truth = self.graph.truth(&nodes, &exact);
            let failed: Vec<Goal> = at
                .system
                .goals
                .iter()
                .filter(|g| !truth[&g.0])
                .copied()
                .collect();
            if failed.is_empty() {
                return Ok(Some(Ok(exact)));
            }
            self.spurious.clone_from(&values);
            let has_lemmas = self.add_lemmas(&mut at, &values, round, cx)?;
            round += 1;
            solutions += 1;
            if (solutions.is_power_of_two() || solutions % 8 == 0)
                && at.may_pin
                && ProductRule::Values.is_on(cx)
            {
                let products = &at.normalized.occurrences.products;
                let pins = self
                    .graph
                    .pins(products, &values, solutions.trailing_zeros() % 2 == 1);
                let steps = self.steps / 16;
                if let Some(Ok(values)) = self.look_into(&at.system, &pins, None, steps, cx)? {
                    return Ok(Some(Ok(values)));
                }
            }
            if round > 2 || !has_lemmas {
                let known = at.known.len();
                if let Some(values) = self.try_cases(&mut at, &values, &failed, round, cx)? {
                    return Ok(Some(Ok(values)));
                }
                if at.known.len() > known {
                    // A refuted case is progress that cannot go on for ever, so it is free.
                    round = round.min(3);
                }
            }
        }
        Ok(None)
    }

    /// Adds what the equations and congruences imply together. Tells whether anything was new.
    fn add_consequences(&mut self, system: &mut System, cx: &mut Context) -> Metered<bool> {
        let mut algebra = Algebra {
            graph: self.graph,
            factoring: self.factoring,
            system,
            pairs: 12 << (2 * self.effort.min(4)),
            facts: Vec::new(),
        };
        let (meter, is_thorough) = (cx.meter, self.effort != 2);
        meter.attempt(self.steps / 2, || algebra.derive(is_thorough, cx))?;
        let facts = algebra.facts;
        Ok(system.extend(facts))
    }

    /// Adds the bounds of the sums that have few values. Tells whether there were any.
    fn add_probed(
        &mut self,
        system: &mut System,
        bounds: &Bounds,
        cx: &mut Context,
    ) -> Metered<bool> {
        let (mut facts, meter) = (Vec::new(), cx.meter);
        let probe = || self.graph.probe(&system.goals, bounds, &mut facts, cx);
        if meter.attempt(self.steps / 2, probe)?.is_none() || !facts.is_empty() {
            self.strategy = Strategy::Linear;
        }
        Ok(system.extend(facts))
    }

    /// Learns lemmas that `values` violates. Tells whether there were any but tangent planes.
    fn add_lemmas(
        &mut self,
        at: &mut Refinement,
        values: &Values,
        round: usize,
        cx: &mut Context,
    ) -> Metered<bool> {
        if !ProductRule::Signs.is_on(cx) {
            return Ok(false);
        }
        let (
            graph,
            Normalized {
                occurrences,
                bounds,
                ..
            },
        ) = (&mut *self.graph, &at.normalized);
        let lemmas = match &mut at.lemmas {
            Some(lemmas) => lemmas,
            none => none.insert(Lemmas::new(
                graph,
                &at.system,
                occurrences,
                bounds,
                cx.meter,
            )?),
        };
        if round == 1 && ProductRule::Squares.is_on(cx) {
            let squares = graph.square_lemmas(&at.system.goals, cx.meter)?;
            at.known
                .extend(squares.into_iter().map(|lemma| (lemma, Why::NONE)));
        }
        if round == 2 && ProductRule::Multiples.is_on(cx) {
            let products = lemmas.add_common_multiples(graph, cx.meter)?;
            at.known
                .extend(products.into_iter().map(|lemma| (lemma, Why::NONE)));
        }
        let mut found = lemmas.violated(graph, values, false, cx.meter)?;
        let has_lemmas = !found.is_empty();
        if (!has_lemmas || round >= 4) && ProductRule::Monotonicity.is_on(cx) {
            found.extend(graph.violated_monotonicity(&at.system.products, values, cx.meter)?);
        }
        let mut is_found = has_lemmas;
        while !is_found && at.widenings <= self.effort.min(2) {
            match at.widenings {
                0 => lemmas.add_differences(&mut graph.ring, cx.meter)?,
                most if ProductRule::Multiples.is_on(cx) => {
                    lemmas.add_monomials(&mut graph.ring, most, cx.meter)?
                }
                _ => {}
            }
            at.widenings += 1;
            let wider = lemmas.violated(graph, values, false, cx.meter)?;
            is_found = !wider.is_empty();
            found.extend(wider);
        }
        if (found.is_empty() || round % 4 == 3) && ProductRule::Tangents.is_on(cx) {
            found.extend(lemmas.violated(graph, values, true, cx.meter)?);
        }
        if round >= 4 && !is_found && ProductRule::Powers.is_on(cx) {
            found.extend(graph.violated_powers(&occurrences.products, values, cx.meter)?);
        }
        at.known
            .extend(found.into_iter().map(|lemma| (lemma, Why::NONE)));
        Ok(has_lemmas)
    }

    /// Looks into cases around `values`, which fails the goals `failed`, and learns a clause for each
    /// one that is refuted. Gives a solution if it meets one.
    fn try_cases(
        &mut self,
        at: &mut Refinement,
        values: &Values,
        failed: &[Goal],
        round: usize,
        cx: &mut Context,
    ) -> Metered<Option<Values>> {
        let is_due = at.open_cases == 0 || round >= 4 << at.open_cases.min(16);
        if at.depth == 0 || !is_due || at.wasted > self.steps / 2 || !ProductRule::Cases.is_on(cx) {
            return Ok(None);
        }
        let mut case = self.graph.implicant(&at.system.goals, values);
        let split = case.is_empty().then(|| self.split(at, failed)).flatten();
        let count = split
            .as_ref()
            .map_or(usize::from(!case.is_empty()), |split| split.count);
        for number in 0..count {
            if let Some(split) = &split {
                case = vec![split.case(self.graph, values, number)];
            }
            let start = cx.meter.spent();
            match self.look_into(&at.system, &case, Some(at.depth - 1), self.steps / 2, cx)? {
                Some(Ok(values)) => return Ok(Some(values)),
                Some(Err(clause)) => {
                    at.known.push(clause);
                    if clause.0 == Prop::FALSE {
                        break;
                    }
                }
                None => {
                    at.open_cases += 1;
                    at.wasted += cx.meter.spent() - start;
                    break;
                }
            }
        }
        Ok(None)
    }

    /// A split on a factor, by preference one in the goals `failed`.
    fn split(&self, at: &Refinement, failed: &[Goal]) -> Option<Split> {
        let (
            graph,
            Normalized {
                occurrences,
                bounds,
                ..
            },
        ) = (&*self.graph, &at.normalized);
        let monomials = graph.polynomials(failed).into_iter().flat_map(Term::vars);
        let suspects = graph.ring.unknowns_of_products(monomials);
        let all: Vec<Var> = occurrences.factors.keys().copied().collect();
        let width = 8 << (2 * self.effort.min(6));
        (Graph::split_by_value(&suspects, bounds, width))
            .or_else(|| Graph::split_by_value(&all, bounds, width))
            .or_else(|| {
                graph
                    .split_by_residue(&at.system, &suspects)
                    .filter(|_| self.effort > 0)
            })
    }

    /// Solves the system under more literals. A refutation comes back as a clause.
    fn look_into(
        &mut self,
        system: &System,
        case: &[Prop],
        depth: Option<usize>,
        steps: u64,
        cx: &mut Context,
    ) -> Metered<Option<Result<Values, Goal>>> {
        let (mark, meter) = (cx.whys.mark(), cx.meter);
        let mut goals: Vec<Goal> = case.iter().map(|&prop| (prop, cx.whys.assume())).collect();
        goals.extend_from_slice(&system.goals);
        let system = System {
            goals,
            products: system.products.clone(),
        };
        let spurious = std::mem::take(&mut self.spurious);
        let answer = meter.attempt(steps, || self.solve(system, depth, cx));
        self.spurious = spurious;
        Ok(match answer?.flatten() {
            Some(Err(why)) => {
                let (older, used) = cx.whys.unwind(why, mark);
                let used: Vec<Prop> = used
                    .iter()
                    .filter_map(|&at| case.get(at).copied())
                    .collect();
                Some(Err((self.graph.implies(&used, Prop::FALSE), older)))
            }
            answer => {
                cx.whys.forget(mark);
                answer.and_then(Result::ok).map(Ok)
            }
        })
    }
}
