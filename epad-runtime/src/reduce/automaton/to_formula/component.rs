//! Runs within one strongly connected component, by its shape.

use super::arrival::{Arrival, Arrivals, Encoder};
use super::{LISTED_CYCLES, Precision, without_tests};
use crate::Error;
use crate::arrange::Arrange;
use crate::reduce::automaton::graph::Graph;

impl Encoder<'_> {
    /// [`spread`](Self::spread) for a strongly connected graph.
    pub fn circulate(&mut self, graph: &Graph, entries: Arrivals) -> Result<Arrivals, Error> {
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
        loops.arrange_by_key(|&edge| self.automaton.edges[edge].may_fall());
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
}
