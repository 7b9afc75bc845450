//! The ways of arriving in each state, component by component.

use super::tangle::Crossing;
use super::walk::Repetition;
use super::{LISTED_CYCLES, Precision, Reading, without_tests};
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
    precision: Precision,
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
    fn spread(&mut self, graph: &Graph, mut entries: Vec<Vec<Arrival>>) -> Result<Arrivals, Error> {
        self.grow(graph.len())?;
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

    /// [`spread`](Self::spread) for a strongly connected graph.
    fn circulate(&mut self, graph: &Graph, entries: Arrivals) -> Result<Arrivals, Error> {
        if graph
            .arcs
            .iter()
            .any(|arc| self.automaton.edges[arc.edge].is_test)
        {
            return self.between_tests(graph, entries);
        }
        match self.precision {
            _ if graph.len() == 1 => self.around_one_state(graph, entries),
            _ if graph.arcs.len() == graph.len() => self.around_one_cycle(graph, entries),
            Precision::Unrolled(depth) => self.unroll(graph, entries, depth),
            Precision::Relaxed => self.through_tangle(graph, entries, LISTED_CYCLES, false),
            Precision::Exact { listed_cycles } => {
                self.through_tangle(graph, entries, listed_cycles, true)
            }
        }
    }

    /// A shortest run is in each state at most once with counter 0, which bounds its tests.
    fn between_tests(&mut self, graph: &Graph, entries: Arrivals) -> Result<Arrivals, Error> {
        let automaton = self.automaton;
        let is_test = |&arc: &usize| automaton.edges[graph.arcs[arc].edge].is_test;
        let with_tests =
            |ends: &[Vec<usize>]| ends.iter().filter(|arcs| arcs.iter().any(is_test)).count();
        let free = without_tests(automaton, graph);
        let mut entries: Vec<Vec<Arrival>> = entries.into_iter().map(Vec::from_iter).collect();
        let mut ways = vec![Vec::new(); graph.len()];
        for _ in 0..=with_tests(&graph.leaving).min(with_tests(&graph.entering)) {
            let reached = self.spread(
                &free,
                std::mem::replace(&mut entries, vec![Vec::new(); graph.len()]),
            )?;
            for arc in (0..graph.arcs.len())
                .filter(is_test)
                .map(|arc| graph.arcs[arc])
            {
                entries[arc.to].extend(self.cross(&reached[arc.from], arc.edge)?);
            }
            ways.iter_mut()
                .zip(reached)
                .for_each(|(ways, arrival)| ways.extend(arrival));
        }
        Ok(ways.into_iter().map(|ways| self.merge(ways)).collect())
    }

    /// The order of the loops is free, and it is safest to take the rising ones first.
    fn around_one_state(
        &mut self,
        graph: &Graph,
        mut entries: Arrivals,
    ) -> Result<Arrivals, Error> {
        let mut loops: Vec<usize> = graph.arcs.iter().map(|arc| arc.edge).collect();
        loops.sort_by_key(|&edge| self.automaton.edges[edge].may_fall());
        for edge in loops {
            entries[0] = self.repeat(&entries[0], vec![edge])?;
        }
        Ok(entries)
    }

    /// A run makes its whole rounds where it enters, and then less than one more.
    fn around_one_cycle(&mut self, graph: &Graph, entries: Arrivals) -> Result<Arrivals, Error> {
        let first = entries.iter().position(Option::is_some).unwrap_or(0);
        let next = |arc: &usize| Some(graph.leaving[graph.arcs[*arc].to][0]);
        let ring: Vec<usize> = std::iter::successors(Some(graph.leaving[first][0]), next)
            .take(graph.len())
            .collect();
        let last_entry = ring
            .iter()
            .rposition(|&arc| entries[graph.arcs[arc].from].is_some())
            .unwrap_or(0);
        let (mut ways, mut carried) = (vec![Vec::new(); graph.len()], None);
        for step in 0..last_entry + ring.len() {
            let arc = graph.arcs[ring[step % ring.len()]];
            if step < ring.len() && entries[arc.from].is_some() {
                let cycle = graph.edges(&[&ring[step..], &ring[..step]].concat());
                let entered = self.repeat(&entries[arc.from], cycle)?;
                carried = self.merge(carried.into_iter().chain(entered).collect());
            }
            ways[arc.from].extend(carried.clone());
            carried = self.cross(&carried, arc.edge)?;
        }
        Ok(ways.into_iter().map(|ways| self.merge(ways)).collect())
    }

    fn unroll(&mut self, graph: &Graph, mut at: Arrivals, depth: usize) -> Result<Arrivals, Error> {
        let cycles = graph.simple_cycles(LISTED_CYCLES).0;
        for _ in 0..depth {
            let mut ways: Vec<Vec<Arrival>> = at.iter().cloned().map(Vec::from_iter).collect();
            for cycle in &cycles {
                for (turn, &arc) in cycle.iter().enumerate() {
                    let state = graph.arcs[arc].from;
                    if at[state].is_some() {
                        let turned = graph.edges(&[&cycle[turn..], &cycle[..turn]].concat());
                        ways[state].extend(self.repeat(&at[state], turned)?);
                    }
                }
            }
            at = ways.into_iter().map(|ways| self.merge(ways)).collect();
            let mut ways: Vec<Vec<Arrival>> = at.iter().cloned().map(Vec::from_iter).collect();
            for arc in &graph.arcs {
                ways[arc.to].extend(self.cross(&at[arc.from], arc.edge)?);
            }
            at = ways.into_iter().map(|ways| self.merge(ways)).collect();
        }
        Ok(at)
    }

    fn cross(&mut self, before: &Option<Arrival>, index: usize) -> Result<Option<Arrival>, Error> {
        let (Some(before), edge) = (before, &self.automaton.edges[index]) else {
            return Ok(None);
        };
        let mut counter = &before.counter + &edge.weight;
        self.grow(1 + counter.summands().len() + counter.bit_len() / 64)?;
        let mut guard = match counter.as_constant() {
            Some(value) if value.is_negative() || (edge.is_test && value.is_positive()) => {
                return Ok(None);
            }
            Some(_) => Prop::TRUE,
            None if edge.is_test => self.builder.eq(std::mem::take(&mut counter), 0),
            None if edge.may_fall() => self.builder.ge(&counter, 0),
            None => Prop::TRUE,
        };
        if counter.summands().len() > COUNTER_SUMMANDS {
            let named = self.builder.hidden("counter", Sort::Nat);
            guard = self
                .builder
                .eq(std::mem::replace(&mut counter, named.into()), named);
        }
        let holds = self.builder.and([
            before.holds,
            if self.open[index] { guard } else { Prop::FALSE },
        ]);
        Ok(Some(Arrival {
            holds,
            counter,
            origin: self.record(Origin::Edge(before.origin, index)),
        }))
    }

    /// Takes a cycle any number of times. The counter is lowest in the first round or the last.
    fn repeat(
        &mut self,
        before: &Option<Arrival>,
        cycle: Vec<usize>,
    ) -> Result<Option<Arrival>, Error> {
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
        Ok(Some(Arrival {
            holds: self.builder.and([before.holds, possible]),
            counter: &before.counter + &repetition.gain,
            origin: self.record(Origin::Loop(before.origin, cycle, repetition)),
        }))
    }

    fn merge(&mut self, mut ways: Vec<Arrival>) -> Option<Arrival> {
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
