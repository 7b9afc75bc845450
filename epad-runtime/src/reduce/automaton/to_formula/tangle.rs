//! Runs through a component with several cycles.
//!
//! Such a run has three parts. Up to the first state that can pump the counter, no cycle gains.
//! From the last state that can drain it, no cycle loses. Between the two any walk will do, since
//! the counter can be pumped high enough first and drained afterwards.

use super::arrival::{Arrival, Arrivals, Encoder, Origin};
use super::crossing::{Crossing, Lift};
use super::walk::{Place, Tangle, Walk};
use crate::Error;
use crate::formula::{Prop, Sort, Term, Var};
use crate::reduce::automaton::graph::Graph;
use crate::reduce::automaton::may_have_sign;

/// The first part looks forward from its start. The last part is its mirror image.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    First,
    Last,
}

/// A place, and the counter there.
type Checkpoint = (Place, Var);

impl Encoder<'_> {
    /// Unless `is_exact`, the run is one walk, on which the counter may go below zero.
    pub fn through_tangle(
        &mut self,
        graph: &Graph,
        entries: Arrivals,
        listed_cycles: usize,
        is_exact: bool,
    ) -> Result<Arrivals, Error> {
        self.grow(16 * graph.arcs.len())?;
        let (cycles, is_complete) = graph.simple_cycles(listed_cycles);
        let cycles = is_complete.then_some(cycles);
        let mut tangle = Tangle {
            encoder: self,
            graph,
            cycles,
            conditions: Vec::new(),
        };
        let start = tangle.checkpoint();
        let (crossing, (place, counter)) = tangle.cross(start.clone(), is_exact)?;
        let mut conditions = tangle.conditions;

        let mut ways = Vec::new();
        for (entry, &here) in entries.iter().zip(&start.0.0) {
            if let Some(entry) = entry {
                let b = &mut self.builder;
                let enters = [entry.holds, b.gt(here, 0), b.eq(start.1, &entry.counter)];
                ways.push((b.and(enters), entry.origin));
            }
        }
        conditions.push(self.builder.or(ways.iter().map(|way| way.0)));
        let crossed = self.builder.and(conditions);
        let before = self.record(Origin::OneOf(ways));
        let origin = self.record(Origin::Tangle(before, Box::new(crossing)));
        let exit = |&here: &Var| {
            let is_here = self.builder.gt(here, 0);
            Some(Arrival {
                holds: self.builder.and([crossed, is_here]),
                counter: counter.into(),
                origin,
            })
        };
        Ok(place.0.iter().map(exit).collect())
    }
}

impl Tangle<'_, '_> {
    fn checkpoint(&mut self) -> Checkpoint {
        (
            self.place(),
            self.encoder.builder.hidden("counter", Sort::Nat),
        )
    }

    /// Moves `at` along one more walk.
    fn advance(&mut self, at: &mut Checkpoint) -> Result<Walk, Error> {
        let before = std::mem::replace(at, self.checkpoint());
        self.walk(&before.0, &at.0, at.1 - before.1)
    }

    fn cross(
        &mut self,
        mut at: Checkpoint,
        is_exact: bool,
    ) -> Result<(Crossing, Checkpoint), Error> {
        let (automaton, graph) = (self.encoder.automaton, self.graph);
        let edges = || graph.arcs.iter().map(|arc| &automaton.edges[arc.edge]);
        let is_monotone =
            !edges().any(|edge| edge.may_fall()) || !edges().any(|edge| edge.may_rise());
        let [may_gain, may_lose] = [1, -1].map(|sign| {
            let has_sign =
                |cycle: &Vec<usize>| may_have_sign(&automaton.weight(&graph.edges(cycle)), sign);
            self.cycles
                .as_ref()
                .is_none_or(|cycles| cycles.iter().any(has_sign))
        });
        let mut crossing = Crossing {
            graph: graph.clone(),
            first: Vec::new(),
            middle: None,
            last: Vec::new(),
        };
        if is_monotone || !is_exact {
            crossing.middle = Some((self.advance(&mut at)?, None));
        } else if !may_gain || !may_lose {
            crossing.first =
                self.one_sided(if may_gain { Side::Last } else { Side::First }, &mut at)?;
        } else {
            crossing.first = self.one_sided(Side::First, &mut at)?;
            self.balance(Side::First, &crossing.first);
            crossing.middle = Some(self.lifted(&mut at)?);
            crossing.last = self.one_sided(Side::Last, &mut at)?;
            self.balance(Side::Last, &crossing.last);
        }
        Ok((crossing, at))
    }

    /// If no cycle gains, the counter in a state is lowest at the last visit. So there is a
    /// checkpoint for each state, and a walk enters only states whose checkpoint is still to come.
    fn one_sided(&mut self, side: Side, at: &mut Checkpoint) -> Result<Vec<Walk>, Error> {
        let graph = self.graph;
        self.encoder
            .grow((graph.len().pow(2) / 2).saturating_mul(graph.arcs.len()))?;
        let walks = (0..graph.len())
            .map(|_| self.advance(at))
            .collect::<Result<Vec<_>, _>>()?;
        for (index, walk) in walks.iter().enumerate() {
            for (arc, uses) in graph.arcs.iter().zip(&walk.uses) {
                let checked: Term = match side {
                    Side::First => walks[index..].iter().map(|later| later.to.0[arc.to]).sum(),
                    Side::Last => walks[..=index]
                        .iter()
                        .map(|earlier| earlier.from.0[arc.from])
                        .sum(),
                };
                self.demand(|b| {
                    let cases = [b.le(uses, 0), b.gt(checked, 0)];
                    b.or(cases)
                });
            }
        }
        Ok(walks)
    }

    /// Potentials show that no cycle among the arcs of these walks gains, or that none loses.
    fn balance(&mut self, side: Side, walks: &[Walk]) {
        let potentials = self.variables("potential", Sort::Int, self.graph.len());
        for (position, arc) in self.graph.arcs.iter().enumerate() {
            let uses: Term = walks.iter().map(|walk| &walk.uses[position]).sum();
            let slack = potentials[arc.to] - potentials[arc.from] - self.weight(position);
            self.demand(|b| {
                let cases = [
                    b.le(uses, 0),
                    b.ge(if side == Side::First { slack } else { -slack }, 0),
                ];
                b.or(cases)
            });
        }
    }

    /// The middle part is empty, or starts where the counter can be pumped and ends where it can be drained.
    fn lifted(&mut self, at: &mut Checkpoint) -> Result<(Walk, Option<Lift>), Error> {
        let counter = at.1;
        let walk = self.advance(at)?;
        let (pump, pumps) = self.lever(Side::First, &walk.from);
        let (drain, drains) = self.lever(Side::Last, &walk.to);
        self.demand(|b| {
            let cases = [
                b.le(walk.uses.iter().sum::<Term>(), 0),
                b.and([pumps, drains]),
            ];
            b.or(cases)
        });
        Ok((
            walk,
            Some(Lift {
                pump,
                drain,
                counter,
            }),
        ))
    }

    /// A simple cycle from `base` that gains and never dips below its start, or its mirror image.
    /// Gives its arcs, and the condition. No state is entered twice, so the arcs lead back to `base`.
    fn lever(&mut self, side: Side, base: &Place) -> (Vec<Prop>, Prop) {
        let graph = self.graph;
        let heights = self.variables("height", Sort::Nat, graph.len());
        let entered_by = self.variables("arc", Sort::Nat, graph.len());
        let flags = self.variables("lever", Sort::Bool, graph.arcs.len());
        let weights: Vec<Term> = (0..graph.arcs.len()).map(|arc| self.weight(arc)).collect();
        let b = &mut self.encoder.builder;
        let chosen: Vec<Prop> = flags.into_iter().map(|flag| b.holds(flag)).collect();
        let onward = if side == Side::First {
            &graph.leaving
        } else {
            &graph.entering
        };
        let goes_on: Vec<Prop> = onward
            .iter()
            .map(|arcs| b.or(arcs.iter().map(|&arc| chosen[arc])))
            .collect();
        let is_base: Vec<Prop> = base.0.iter().map(|&here| b.gt(here, 0)).collect();
        let mut conditions = Vec::new();
        for state in 0..graph.len() {
            let starts = [goes_on[state], b.le(heights[state], 0)];
            let starts = b.and(starts);
            conditions.push(b.implies(is_base[state], starts));
        }
        for (position, (arc, weight)) in graph.arcs.iter().zip(weights).enumerate() {
            let (height, next) = match side {
                Side::First => (heights[arc.from] + weight, arc.to),
                Side::Last => (heights[arc.to] - weight, arc.from),
            };
            let (closes, continues) = (b.gt(&height, 0), b.eq(heights[next], &height));
            let effects = [
                b.either(is_base[next], closes, continues),
                goes_on[next],
                b.eq(entered_by[next], position),
            ];
            let effects = b.and(effects);
            conditions.push(b.implies(chosen[position], effects));
        }
        (chosen, b.and(conditions))
    }
}
