//! Walks through a strongly connected graph, whatever the counter does on the way.
//!
//! A walk is a connected flow. The flow on an edge times its parameter is no linear term, so the
//! flow is split into a base, which takes such edges at most once, and repeated cycles, each of
//! which gains a multiple of its weight.

use super::Reading;
use super::arrival::Encoder;
use crate::formula::{FormulaBuilder, Prop, Sort, Term, Var};
use crate::reduce::automaton::graph::Graph;
use crate::reduce::automaton::may_have_sign;
use crate::reduce::automaton::run::Leg;
use crate::{Error, Int};

/// A cycle's weight, and what some number of rounds gains.
pub(super) struct Repetition {
    pub weight: Term,
    pub gain: Term,
}

impl Repetition {
    /// Also gives the condition that the gain is that of one round or more. The weight must be a
    /// term in the parameters, or the difference of two natural variables.
    pub fn new(b: &mut FormulaBuilder, weight: Term) -> (Repetition, Prop) {
        if let Some(constant) = weight.as_constant() {
            let rounds = b.hidden("rounds", Sort::Nat);
            let gain = rounds * constant;
            return (Repetition { weight, gain }, b.gt(rounds, 0));
        }
        let gain = Term::from(b.hidden("gain", Sort::Int));
        let mut signs = Vec::new();
        for sign in [1, -1]
            .into_iter()
            .filter(|&sign| may_have_sign(&weight, sign))
        {
            let same = [b.ge(&weight * sign, 0), b.ge((&gain - &weight) * sign, 0)];
            signs.push(b.and(same));
        }
        // A weight of 0 divides only a gain of 0.
        let conditions = [b.divides(&weight, &gain), b.or(signs)];
        (Repetition { weight, gain }, b.and(conditions))
    }

    /// The number of rounds, unless the weight is 0.
    pub fn times(&self, reading: &Reading) -> Option<Int> {
        self.gain
            .eval(reading.point)
            .div_exact(&self.weight.eval(reading.point))
    }
}

/// A state that the formula chooses: one variable is 1, and the others are 0.
#[derive(Clone)]
pub(super) struct Place(pub Vec<Var>);

impl Place {
    pub fn state(&self, reading: &Reading) -> Option<usize> {
        self.0
            .iter()
            .position(|var| reading.point[var.index()].is_positive())
    }
}

/// A strongly connected graph without zero tests, and the conditions gathered about it.
pub(super) struct Tangle<'a, 'b> {
    pub encoder: &'a mut Encoder<'b>,
    pub graph: &'a Graph,
    /// All simple cycles, if there are few.
    pub cycles: Option<Vec<Vec<usize>>>,
    pub conditions: Vec<Prop>,
}

pub(super) struct Walk {
    pub from: Place,
    pub to: Place,
    /// By arc: a natural term that is 0 exactly if the walk avoids the arc.
    pub uses: Vec<Term>,
    base: Vec<Var>,
    laps: Vec<Lap>,
}

/// A repeated cycle. An arc belongs to it if its variable is 1.
struct Lap {
    arcs: Vec<(usize, Var)>,
    repetition: Repetition,
}

impl Walk {
    pub fn legs(&self, graph: &Graph, reading: &Reading) -> Option<Vec<Leg>> {
        let value = |var: &Var| &reading.point[var.index()];
        let mut flow: Vec<Int> = self.base.iter().map(value).cloned().collect();
        for lap in &self.laps {
            let times = lap.repetition.times(reading).unwrap_or(Int::ONE);
            lap.arcs
                .iter()
                .for_each(|(arc, taken)| flow[*arc] += &times * value(taken));
        }
        graph.walk(flow, self.from.state(reading)?, self.to.state(reading)?)
    }
}

impl Tangle<'_, '_> {
    pub fn demand(&mut self, build: impl FnOnce(&mut FormulaBuilder) -> Prop) {
        self.conditions.push(build(&mut self.encoder.builder));
    }

    pub fn variables(&mut self, label: &str, sort: Sort, count: usize) -> Vec<Var> {
        (0..count)
            .map(|_| self.encoder.builder.hidden(label, sort))
            .collect()
    }

    pub fn place(&mut self) -> Place {
        let place = Place(self.variables("at", Sort::Nat, self.graph.len()));
        self.demand(|b| b.eq(place.0.iter().sum::<Term>(), 1));
        place
    }

    pub fn weight(&self, arc: usize) -> Term {
        self.encoder.automaton.edges[self.graph.arcs[arc].edge]
            .weight
            .clone()
    }

    /// Requires a walk between two places that changes the counter by `gain`.
    pub fn walk(&mut self, from: &Place, to: &Place, gain: Term) -> Result<Walk, Error> {
        let graph = self.graph;
        let (base, base_gain) = self.flow(false, |state| to.0[state] - from.0[state])?;
        let laps = self.laps()?;
        let gains = base_gain
            .into_iter()
            .chain(laps.iter().map(|lap| lap.repetition.gain.clone()));
        let total: Term = gains.sum();
        self.demand(|b| b.eq(total, gain));

        let mut users: Vec<Vec<Var>> = base.iter().map(|&count| vec![count]).collect();
        for &(arc, taken) in laps.iter().flat_map(|lap| &lap.arcs) {
            users[arc].push(taken);
        }
        let uses: Vec<Term> = users.iter().map(|users| users.iter().sum()).collect();
        for (arc, uses) in graph.arcs.iter().zip(&uses) {
            if !self.encoder.open[arc.edge] {
                self.demand(|b| b.eq(uses, 0));
            }
        }
        self.connect(from, &uses);
        Ok(Walk {
            from: from.clone(),
            to: to.clone(),
            uses,
            base,
            laps,
        })
    }

    /// A flow with this surplus in each state, and the gain on each arc. It takes an arc at most
    /// once if the arc has a parameter, or if `is_simple`.
    fn flow(
        &mut self,
        is_simple: bool,
        surplus: impl Fn(usize) -> Term,
    ) -> Result<(Vec<Var>, Vec<Term>), Error> {
        let graph = self.graph;
        self.encoder.grow(16 * graph.arcs.len())?;
        let flow = self.variables("flow", Sort::Nat, graph.arcs.len());
        for state in 0..graph.len() {
            let sum = |arcs: &[usize]| arcs.iter().map(|&arc| flow[arc]).sum::<Term>();
            self.demand(|b| {
                b.eq(
                    sum(&graph.entering[state]) - sum(&graph.leaving[state]),
                    surplus(state),
                )
            });
        }
        let mut gains = Vec::new();
        for (arc, &count) in flow.iter().enumerate() {
            let weight = self.weight(arc);
            if is_simple || !weight.is_constant() {
                self.demand(|b| b.le(count, 1));
            }
            let b = &mut self.encoder.builder;
            gains.push(match weight.as_constant() {
                Some(constant) => count * constant,
                None => {
                    let is_taken = b.gt(count, 0);
                    b.select(is_taken, weight, 0)
                }
            });
        }
        Ok((flow, gains))
    }

    /// The base can repeat cycles without parameters, so only the others need laps.
    fn laps(&mut self) -> Result<Vec<Lap>, Error> {
        let has_parameter = |arc: &usize| !self.weight(*arc).is_constant();
        let graph = self.graph;
        if !(0..graph.arcs.len()).any(|arc| has_parameter(&arc)) {
            return Ok(Vec::new());
        }
        let Some(cycles) = &self.cycles else {
            // Taking a cycle out of a flow as often as it fits lowers the rank of the cycle space.
            return (graph.len()..=graph.arcs.len())
                .map(|_| self.chosen_lap())
                .collect();
        };
        let cycles: Vec<_> = cycles
            .iter()
            .filter(|cycle| cycle.iter().any(has_parameter))
            .cloned()
            .collect();
        cycles.iter().map(|cycle| self.listed_lap(cycle)).collect()
    }

    fn listed_lap(&mut self, cycle: &[usize]) -> Result<Lap, Error> {
        self.encoder.grow(8 + 8 * cycle.len())?;
        let weight = self.encoder.automaton.weight(&self.graph.edges(cycle));
        let taken = self.encoder.builder.hidden("lap", Sort::Nat);
        let (repetition, repeated) = Repetition::new(&mut self.encoder.builder, weight);
        self.demand(|b| {
            let cases = [
                [b.eq(taken, 0), b.eq(&repetition.gain, 0)],
                [b.eq(taken, 1), repeated],
            ];
            let cases = cases.map(|case| b.and(case));
            b.or(cases)
        });
        Ok(Lap {
            arcs: cycle.iter().map(|&arc| (arc, taken)).collect(),
            repetition,
        })
    }

    /// Any set of arcs that enters each state as often as it leaves, the empty one included.
    fn chosen_lap(&mut self) -> Result<Lap, Error> {
        let (arcs, gains) = self.flow(true, |_| Term::default())?;
        let halves = self.variables("weight", Sort::Nat, 2);
        let weight = halves[0] - halves[1];
        self.demand(|b| b.eq(&weight, gains.iter().sum::<Term>()));
        let (repetition, repeated) = Repetition::new(&mut self.encoder.builder, weight);
        self.conditions.push(repeated);
        Ok(Lap {
            arcs: arcs.into_iter().enumerate().collect(),
            repetition,
        })
    }

    /// Each state that the walk leaves is its start, or is entered from a state of lower rank.
    fn connect(&mut self, start: &Place, uses: &[Term]) {
        let graph = self.graph;
        let ranks = self.variables("rank", Sort::Nat, graph.len());
        for state in 0..graph.len() {
            self.demand(|b| {
                let leaving: Term = graph.leaving[state].iter().map(|&arc| &uses[arc]).sum();
                let mut reasons = vec![b.le(leaving, 0), b.gt(start.0[state], 0)];
                for &arc in graph.entering[state]
                    .iter()
                    .filter(|&&arc| graph.arcs[arc].from != state)
                {
                    let entered = [
                        b.gt(&uses[arc], 0),
                        b.lt(ranks[graph.arcs[arc].from], ranks[state]),
                    ];
                    reasons.push(b.and(entered));
                }
                b.or(reasons)
            });
        }
    }
}
