//! Parts of an automaton as plain graphs.

use super::Automaton;
use super::run::Leg;
use crate::Int;

/// An edge of the automaton between two states of a [`Graph`], which numbers them on its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub edge: usize,
    pub from: usize,
    pub to: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub arcs: Vec<Arc>,
    /// By state, the positions in `arcs` of those that leave it, and of those that enter it.
    pub leaving: Vec<Vec<usize>>,
    pub entering: Vec<Vec<usize>>,
}

/// A strongly connected component of a graph.
pub(super) struct Component {
    /// Its states, as the whole graph numbers them.
    pub states: Vec<usize>,
    /// Its own arcs, between positions in `states`.
    pub inner: Vec<Arc>,
    /// The arcs of the whole graph that lead out of it.
    pub exits: Vec<Arc>,
}

impl Graph {
    pub fn new(states: usize, arcs: impl IntoIterator<Item = Arc>) -> Graph {
        let arcs: Vec<Arc> = arcs.into_iter().collect();
        let (mut leaving, mut entering) = (vec![Vec::new(); states], vec![Vec::new(); states]);
        for (position, arc) in arcs.iter().enumerate() {
            leaving[arc.from].push(position);
            entering[arc.to].push(position);
        }
        Graph {
            arcs,
            leaving,
            entering,
        }
    }

    /// All states, with the edges that lie on a path from the initial state to the target.
    pub fn useful(automaton: &Automaton) -> Graph {
        let edges = automaton.edges.iter().enumerate();
        let arcs = edges.map(|(edge, ends)| Arc {
            edge,
            from: ends.from,
            to: ends.to,
        });
        let whole = Graph::new(automaton.states.len(), arcs);
        let (mut after, mut before) = (vec![false; whole.len()], vec![false; whole.len()]);
        whole.search(automaton.initial, true, &mut after);
        whole.search(automaton.target, false, &mut before);
        let is_useful = |arc: &Arc| after[arc.from] && before[arc.to];
        Graph::new(whole.len(), whole.arcs.iter().copied().filter(is_useful))
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.leaving.len()
    }

    /// The automaton's numbers for some positions in `arcs`.
    pub fn edges(&self, positions: &[usize]) -> Vec<usize> {
        positions
            .iter()
            .map(|&position| self.arcs[position].edge)
            .collect()
    }

    /// Depth-first search, along the arcs or against them. Gives the new states as it leaves them.
    fn search(&self, start: usize, forward: bool, seen: &mut [bool]) -> Vec<usize> {
        let (mut finished, mut path) = (Vec::new(), Vec::new());
        if !std::mem::replace(&mut seen[start], true) {
            path.push((start, 0));
        }
        while let Some((state, tried)) = path.pop() {
            let next = match forward {
                true => self.leaving[state].get(tried).map(|&arc| self.arcs[arc].to),
                false => self.entering[state]
                    .get(tried)
                    .map(|&arc| self.arcs[arc].from),
            };
            let Some(next) = next else {
                finished.push(state);
                continue;
            };
            path.push((state, tried + 1));
            if !std::mem::replace(&mut seen[next], true) {
                path.push((next, 0));
            }
        }
        finished
    }

    /// The components, each before those that it leads to (Kosaraju).
    pub fn components(&self) -> Vec<Component> {
        let mut seen = vec![false; self.len()];
        let order: Vec<usize> = (0..self.len())
            .flat_map(|state| self.search(state, true, &mut seen))
            .collect();
        seen.fill(false);
        let (mut components, mut places) = (Vec::new(), vec![(0, 0); self.len()]);
        for &root in order.iter().rev() {
            let states = self.search(root, false, &mut seen);
            for (position, &state) in states.iter().enumerate() {
                places[state] = (components.len(), position);
            }
            if !states.is_empty() {
                components.push(Component {
                    states,
                    inner: Vec::new(),
                    exits: Vec::new(),
                });
            }
        }
        for &arc in &self.arcs {
            let ((home, from), (other, to)) = (places[arc.from], places[arc.to]);
            match home == other {
                true => components[home].inner.push(Arc { from, to, ..arc }),
                false => components[home].exits.push(arc),
            }
        }
        components
    }

    /// At most `limit` simple cycles as positions in `arcs`, and whether that is all of them.
    pub fn simple_cycles(&self, limit: usize) -> (Vec<Vec<usize>>, bool) {
        let mut patience = (limit + 1).saturating_mul(4 * self.arcs.len());
        let (mut cycles, mut on_path) = (Vec::new(), vec![false; self.len()]);
        // Each cycle is found from its least state.
        for least in 0..self.len() {
            let (mut path, mut frames) = (Vec::new(), vec![(least, 0)]);
            while let Some((state, tried)) = frames.pop() {
                let Some(&arc) = self.leaving[state].get(tried) else {
                    on_path[state] = false;
                    path.pop();
                    continue;
                };
                frames.push((state, tried + 1));
                let next = self.arcs[arc].to;
                if patience == 0 || (next == least && cycles.len() == limit) {
                    return (cycles, false);
                }
                patience -= 1;
                if next == least {
                    cycles.push([&path[..], &[arc]].concat());
                } else if next > least && !std::mem::replace(&mut on_path[next], true) {
                    path.push(arc);
                    frames.push((next, 0));
                }
            }
        }
        (cycles, true)
    }

    /// A walk that takes each arc as often as `flow` says, if there is one.
    pub fn walk(&self, mut flow: Vec<Int>, start: usize, end: usize) -> Option<Vec<Leg>> {
        let mut cycles = Vec::new();
        let mut legs: Vec<Leg> = Vec::new();
        // The states at which a leg ends, after the start.
        let mut stops = vec![start];
        if start != end {
            for arc in self.trace(start, Some(end), &mut flow, &mut cycles)? {
                flow[arc] -= 1;
                legs.push((vec![self.arcs[arc].edge], Int::ONE));
                stops.push(self.arcs[arc].to);
            }
        }
        for state in 0..self.len() {
            self.trace(state, None, &mut flow, &mut cycles)?;
        }
        while !cycles.is_empty() {
            let (index, turn, stop) =
                cycles.iter().enumerate().find_map(|(index, (arcs, _))| {
                    let stop_of =
                        |&arc: &usize| stops.iter().position(|&stop| stop == self.arcs[arc].from);
                    arcs.iter()
                        .enumerate()
                        .find_map(|(turn, arc)| Some((index, turn, stop_of(arc)?)))
                })?;
            let (mut arcs, times): Leg = cycles.swap_remove(index);
            arcs.rotate_left(turn);
            // The last round is spelled out, so that other cycles can hang on its states.
            let last_round = arcs
                .iter()
                .map(|&arc| (vec![self.arcs[arc].edge], Int::ONE));
            legs.splice(
                stop..stop,
                [(self.edges(&arcs), times - 1)]
                    .into_iter()
                    .chain(last_round),
            );
            let states = arcs.iter().map(|&arc| self.arcs[arc].from);
            stops.splice(stop..stop, [stops[stop]].into_iter().chain(states));
        }
        Some(legs)
    }

    /// Follows the flow to `end`, or until none leaves `start`, and moves the cycles that it
    /// closes on the way from `flow` to `cycles`. Gives the simple path that is left.
    fn trace(
        &self,
        start: usize,
        end: Option<usize>,
        flow: &mut [Int],
        cycles: &mut Vec<Leg>,
    ) -> Option<Vec<usize>> {
        let (mut path, mut at) = (Vec::<usize>::new(), start);
        while Some(at) != end {
            let Some(&arc) = self.leaving[at]
                .iter()
                .find(|&&arc| flow[arc].is_positive())
            else {
                return (end.is_none() && path.is_empty()).then_some(path);
            };
            path.push(arc);
            at = self.arcs[arc].to;
            if let Some(first) = path.iter().position(|&arc| self.arcs[arc].from == at) {
                let cycle = path.split_off(first);
                let times = cycle.iter().map(|&arc| &flow[arc]).min()?.clone();
                cycle.iter().for_each(|&arc| flow[arc] -= &times);
                cycles.push((cycle, times));
            }
        }
        Some(path)
    }
}
