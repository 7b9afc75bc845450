//! Reading the run through a tangle off a model.

use super::Reading;
use super::tangle::Side;
use super::walk::Walk;
use crate::Int;
use crate::formula::{Prop, Var};
use crate::reduce::automaton::graph::Graph;
use crate::reduce::automaton::run::Leg;

/// The three parts of the run, any of which may be missing.
pub(super) struct Crossing {
    pub graph: Graph,
    pub first: Vec<Walk>,
    pub middle: Option<(Walk, Option<Lift>)>,
    pub last: Vec<Walk>,
}

/// The arcs of a pumping cycle and of a draining one, and the counter where the middle starts.
pub(super) struct Lift {
    pub pump: Vec<Prop>,
    pub drain: Vec<Prop>,
    pub counter: Var,
}

impl Crossing {
    pub fn legs(&self, reading: &Reading) -> Option<Vec<Leg>> {
        let mut legs = Vec::new();
        for walk in &self.first {
            legs.extend(walk.legs(&self.graph, reading)?);
        }
        if let Some((walk, lift)) = &self.middle {
            let middle = walk.legs(&self.graph, reading)?;
            let shortfall = lift.as_ref().map(|lift| {
                (
                    lift,
                    depth(&middle, reading) - &reading.point[lift.counter.index()],
                )
            });
            match shortfall.filter(|(_, shortfall)| shortfall.is_positive()) {
                None => legs.extend(middle),
                Some((lift, shortfall)) => {
                    let pump =
                        self.cycle(Side::First, &lift.pump, walk.from.state(reading)?, reading)?;
                    let drain =
                        self.cycle(Side::Last, &lift.drain, walk.to.state(reading)?, reading)?;
                    let (gain, loss) = (reading.weight(&pump), -reading.weight(&drain));
                    let unit = gain.lcm(&loss);
                    let raised = shortfall.div_ceil(&unit) * unit;
                    legs.push((pump, &raised / gain));
                    legs.extend(middle);
                    legs.push((drain, raised / loss));
                }
            }
        }
        for walk in &self.last {
            legs.extend(walk.legs(&self.graph, reading)?);
        }
        Some(legs)
    }

    /// The edges of a pumping or a draining cycle, in the order in which they are taken.
    fn cycle(
        &self,
        side: Side,
        chosen: &[Prop],
        base: usize,
        reading: &Reading,
    ) -> Option<Vec<usize>> {
        let graph = &self.graph;
        let onward = if side == Side::First {
            &graph.leaving
        } else {
            &graph.entering
        };
        let (mut edges, mut at) = (Vec::new(), base);
        for _ in 0..graph.len() {
            let arc = graph.arcs[*onward[at].iter().find(|&&arc| reading.holds(chosen[arc]))?];
            edges.push(arc.edge);
            at = if side == Side::First {
                arc.to
            } else {
                arc.from
            };
            if at == base {
                if side == Side::Last {
                    edges.reverse();
                }
                return Some(edges);
            }
        }
        None
    }
}

/// How far these legs take the counter below its start.
fn depth(legs: &[Leg], reading: &Reading) -> Int {
    let (mut counter, mut lowest) = (Int::ZERO, Int::ZERO);
    for (edges, times) in legs.iter().filter(|leg| leg.1.is_positive()) {
        let weight = reading.weight(edges);
        let mut in_worst_round = &counter + (&weight * (times - 1)).min(Int::ZERO);
        for &edge in edges {
            in_worst_round += reading.weight(&[edge]);
            lowest = lowest.min(in_worst_round.clone());
        }
        counter += weight * times;
    }
    -lowest
}
