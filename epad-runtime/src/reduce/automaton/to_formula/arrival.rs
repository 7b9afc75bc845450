//! The ways of arriving in each state, component by component.

use super::crossing::Crossing;
use super::walk::Repetition;
use super::{Precision, Reading};
use crate::budget::Meter;
use crate::formula::{FormulaBuilder, Prop, Sort, Term};
use crate::reduce::automaton::Automaton;
use crate::reduce::automaton::graph::Graph;
use crate::reduce::automaton::run::Leg;
use crate::reduce::size::admit;
use crate::{Error, Formula, Int};

/// A counter with more summands gets a variable of its own, so that long chains stay linear.
const COUNTER_SUMMANDS: usize = 16;

/// If `holds` is true, some run reaches one particular state with this counter.
#[derive(Clone)]
pub(super) struct Arrival {
    pub holds: Prop,
    pub counter: Term,
    /// A position in [`Trail::origins`].
    pub origin: usize,
}

/// By state. `None` is a state that no run reaches.
pub(super) type Arrivals = Vec<Option<Arrival>>;

/// The last step of an arrival, with the origin of the one before.
pub(super) enum Origin {
    Start,
    Edge(usize, usize),
    Loop(usize, Vec<usize>, Repetition),
    Tangle(usize, Box<Crossing>),
    OneOf(Vec<(Prop, usize)>),
}

/// What it takes to read a run off a model.
pub(super) struct Trail {
    origins: Vec<Origin>,
    last: usize,
}

impl Trail {
    pub fn legs(&self, reading: &Reading) -> Option<Vec<Leg>> {
        let (mut at, mut backwards) = (self.last, Vec::new());
        loop {
            at = match &self.origins[at] {
                Origin::Start => return Some(backwards.into_iter().rev().collect()),
                Origin::OneOf(ways) => ways.iter().find(|way| reading.holds(way.0))?.1,
                Origin::Edge(before, edge) => {
                    backwards.push((vec![*edge], Int::ONE));
                    *before
                }
                Origin::Loop(before, cycle, repetition) => {
                    backwards.push((cycle.clone(), repetition.times(reading).unwrap_or_default()));
                    *before
                }
                Origin::Tangle(before, crossing) => {
                    backwards.extend(crossing.legs(reading)?.into_iter().rev());
                    *before
                }
            };
        }
    }
}

pub(super) struct Encoder<'a> {
    pub automaton: &'a Automaton,
    pub builder: FormulaBuilder,
    pub precision: Precision,
    /// The edges that may be taken. Which variables the formula has does not depend on this.
    pub open: &'a [bool],
    origins: Vec<Origin>,
    size: usize,
    meter: &'a Meter,
}

impl<'a> Encoder<'a> {
    pub fn encode(
        automaton: &'a Automaton,
        precision: Precision,
        open: &'a [bool],
        meter: &'a Meter,
    ) -> Result<(Formula, Trail), Error> {
        let mut builder = Formula::builder();
        for name in automaton.parameters() {
            builder.declare(name, Sort::Nat);
        }
        let origins = vec![Origin::Start];
        let mut encoder = Encoder {
            automaton,
            builder,
            precision,
            open,
            origins,
            size: 0,
            meter,
        };
        let graph = Graph::useful(automaton);
        let mut entries = vec![Vec::new(); graph.len()];
        entries[automaton.initial].push(Arrival {
            holds: Prop::TRUE,
            counter: Term::default(),
            origin: 0,
        });
        let end = encoder
            .spread(&graph, entries)?
            .swap_remove(automaton.target);
        let Encoder {
            mut builder,
            origins,
            ..
        } = encoder;
        let reached = end.as_ref().map_or(Prop::FALSE, |end| {
            let is_empty = builder.eq(&end.counter, 0);
            builder.and([end.holds, is_empty])
        });
        builder.require(reached);
        Ok((
            builder.finish()?,
            Trail {
                origins,
                last: end.map_or(0, |end| end.origin),
            },
        ))
    }

    /// Accounts for this many atoms and summands, before they are made.
    pub fn grow(&mut self, size: usize) -> Result<(), Error> {
        self.size = admit(self.size.saturating_add(size), "or more atoms and summands")?;
        Ok(self.meter.tick(4 * size)?)
    }

    pub fn record(&mut self, origin: Origin) -> usize {
        self.origins.push(origin);
        self.origins.len() - 1
    }

    /// Where runs within `graph` lead from these entries.
    pub fn spread(
        &mut self,
        graph: &Graph,
        mut entries: Vec<Vec<Arrival>>,
    ) -> Result<Arrivals, Error> {
        self.grow(graph.len().max(graph.arcs.len()))?;
        let mut reached = vec![None; graph.len()];
        for part in graph.components() {
            let states = part.states.iter();
            let mut arrivals: Arrivals = states
                .map(|&state| self.merge(std::mem::take(&mut entries[state])))
                .collect();
            if !part.inner.is_empty() && arrivals.iter().any(Option::is_some) {
                arrivals = self.circulate(&Graph::new(part.states.len(), part.inner), arrivals)?;
            }
            for (state, arrival) in part.states.into_iter().zip(arrivals) {
                reached[state] = arrival;
            }
            for arc in part.exits {
                entries[arc.to].extend(self.cross(&reached[arc.from], arc.edge)?);
            }
        }
        Ok(reached)
    }

    pub fn cross(
        &mut self,
        before: &Option<Arrival>,
        index: usize,
    ) -> Result<Option<Arrival>, Error> {
        let (Some(before), edge) = (before, &self.automaton.edges[index]) else {
            return Ok(None);
        };
        let mut counter = &before.counter + &edge.weight;
        self.grow(1 + counter.summands().len() + counter.bit_len() / 64)?;
        let guard = match counter.as_constant() {
            Some(value) if value.is_negative() || (edge.is_test && value.is_positive()) => {
                return Ok(None);
            }
            Some(_) => Prop::TRUE,
            None if edge.is_test => self.builder.eq(std::mem::take(&mut counter), 0),
            None if edge.may_fall() => self.builder.ge(&counter, 0),
            None => Prop::TRUE,
        };
        let holds = self.builder.and([
            before.holds,
            if self.open[index] { guard } else { Prop::FALSE },
        ]);
        Ok(Some(self.arrival(
            holds,
            counter,
            Origin::Edge(before.origin, index),
        )))
    }

    /// Takes a cycle any number of times. The counter is lowest in the first round or the last.
    pub fn repeat(
        &mut self,
        before: &Option<Arrival>,
        cycle: Vec<usize>,
    ) -> Result<Option<Arrival>, Error> {
        self.grow(cycle.len())?;
        let weight = self.automaton.weight(&cycle);
        let Some(before) = before.as_ref().filter(|_| !weight.is_zero()) else {
            return Ok(before.clone());
        };
        let (repetition, repeated) = Repetition::new(&mut self.builder, weight);
        let mut conditions = vec![repeated];
        let mut first = before.counter.clone();
        let lead = &repetition.gain - &repetition.weight;
        for edge in cycle.iter().map(|&edge| &self.automaton.edges[edge]) {
            first += &edge.weight;
            self.grow(2 + 2 * (first.summands().len() + lead.summands().len()))?;
            if edge.may_fall() {
                conditions.extend([
                    self.builder.ge(&first, 0),
                    self.builder.ge(&first + &lead, 0),
                ]);
            }
        }
        let cases = [
            self.builder.eq(&repetition.gain, 0),
            self.builder.and(conditions),
        ];
        let possible = self.builder.or(cases);
        let holds = self.builder.and([before.holds, possible]);
        let counter = &before.counter + &repetition.gain;
        Ok(Some(self.arrival(
            holds,
            counter,
            Origin::Loop(before.origin, cycle, repetition),
        )))
    }

    fn arrival(&mut self, mut holds: Prop, mut counter: Term, origin: Origin) -> Arrival {
        if counter.summands().len() > COUNTER_SUMMANDS {
            let named = self.builder.hidden("counter", Sort::Nat);
            let same = self.builder.eq(counter, named);
            (holds, counter) = (self.builder.and([holds, same]), named.into());
        }
        Arrival {
            holds,
            counter,
            origin: self.record(origin),
        }
    }

    pub fn merge(&mut self, mut ways: Vec<Arrival>) -> Option<Arrival> {
        if ways.len() < 2 {
            return ways.pop();
        }
        let mut counter = ways[0].counter.clone();
        if ways.iter().any(|way| way.counter != counter) {
            counter = self.builder.hidden("counter", Sort::Nat).into();
            for way in &mut ways {
                let same = self.builder.eq(&counter, &way.counter);
                way.holds = self.builder.and([way.holds, same]);
            }
        }
        let holds = self.builder.or(ways.iter().map(|way| way.holds));
        let ways = ways.iter().map(|way| (way.holds, way.origin)).collect();
        Some(Arrival {
            holds,
            counter,
            origin: self.record(Origin::OneOf(ways)),
        })
    }
}
