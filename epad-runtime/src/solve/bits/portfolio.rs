//! The methods for a graph of words, which take turns on growing budgets.
//!
//! No method wins on all problems, and which one does is hard to foresee. Turns cost a constant
//! factor over the best. Arithmetic gets the larger share unless the graph has bitwise functions.

use super::blast::{self, Assignment, Diagrams, Layout, Network};
use super::export::{Export, Precision, export};
use super::words::{Graph, Node};
use super::{Answer, BitRule, samples};
use crate::budget::{Meter, Metered};
use crate::formula::{Formula, Var};
use crate::solve::boolean::Clauses;
use crate::solve::context::{Context, Rule};
use crate::solve::nonlinear;
use crate::solve::why::Why;
use crate::{Int, Reason};

/// The steps of the first turn. They grow fourfold with each round.
const FIRST_TURN: u64 = 1 << 15;

/// After these rounds, arithmetic is no longer stopped if it is the only method.
pub(super) const EARLY_ROUNDS: u32 = 1;

/// The points that are sampled in each round, at most.
const SAMPLES: u64 = 48;

pub(super) struct Portfolio<'a> {
    graph: &'a Graph<'a>,
    live: &'a [Var],
    original: &'a Formula,
    /// What arithmetic is told, and the formula that it sees.
    precision: Precision,
    export: Option<Export>,
    /// Why arithmetic gave up, if it has.
    failure: Option<Reason>,
    layout: Option<Layout>,
    network: Option<Network>,
    diagrams: Vec<Diagrams>,
    clauses: Option<Clauses>,
    rounds: u32,
}

impl<'a> Portfolio<'a> {
    pub fn new(graph: &'a Graph, live: &'a [Var], original: &'a Formula, cx: &Context) -> Self {
        let layout = Layout::new(graph, live).filter(|_| uses(cx, BitRule::Blasting));
        let is_left_to_bits = layout.is_some() && !uses(cx, BitRule::Arithmetic);
        Portfolio {
            graph,
            live,
            original,
            precision: Precision {
                has_products: !live
                    .iter()
                    .any(|&n| matches!(graph.node(n), Node::Product(..))),
                ..Precision::default()
            },
            export: None,
            failure: is_left_to_bits.then_some(Reason::Steps),
            layout,
            network: None,
            diagrams: Vec::new(),
            clauses: None,
            rounds: 0,
        }
    }

    /// Gives each method one turn. An answer holds the values of the live nodes.
    pub fn round(&mut self, cx: &mut Context) -> Metered<Option<Answer>> {
        let (graph, live, meter) = (self.graph, self.live, cx.meter);
        let round = u64::from(self.rounds);
        let steps = FIRST_TURN.saturating_mul(4u64.saturating_pow(self.rounds));
        self.rounds += 1;
        if uses(cx, BitRule::Samples) {
            let points = round * SAMPLES..(round + 1) * SAMPLES;
            let sample = || samples::try_points(graph, live, points, meter);
            if let Turn::Done(Some(values)) = turn(meter, steps / 4, sample)? {
                return Ok(Some(Some(values)));
            }
        }
        let is_bitwise = (live.iter()).any(|&node| matches!(graph.node(node), Node::Logic(_)));
        let share = match (&self.layout, is_bitwise) {
            (None, _) if self.rounds > EARLY_ROUNDS => u64::MAX,
            (None, _) | (_, false) => steps.saturating_mul(4),
            _ if self.precision.exact.is_empty() => steps,
            _ => steps / 4,
        };
        if let Some(answer) = self.arithmetic_turn(share, cx)? {
            return Ok(Some(answer));
        }
        if let (None, Some(reason)) = (&self.layout, &self.failure) {
            return Err(reason.clone());
        }
        let values = |bits: Assignment, own: &Self| bits.map(|bits| own.values_of(&bits, meter));
        (self.bits_turn(steps, cx)?)
            .map(|bits| values(bits, self).transpose())
            .transpose()
    }

    /// The node behind the term that the layer for products names with this text.
    pub fn node_named(&self, text: &str) -> Option<Var> {
        let Export { formula, terms } = self.export.as_ref()?;
        let mut definitions = formula.definitions();
        let named = definitions.find(|it| formula.describe_operation(&it.operation) == text)?;
        (terms
            .iter()
            .position(|term| term.as_var() == Some(named.var)))
        .map(Var::new)
    }

    fn arithmetic_turn(&mut self, steps: u64, cx: &mut Context) -> Metered<Option<Answer>> {
        if self.failure.is_some() {
            return Ok(None);
        }
        if !self.precision.has_products {
            // Often it is enough that equal products are one node.
            if let Turn::Done(answer) = turn(cx.meter, steps, || self.by_arithmetic(cx))? {
                return Ok(Some(answer));
            }
            self.add_products();
        }
        match turn(cx.meter, steps, || self.by_arithmetic(cx))? {
            Turn::Done(answer) => return Ok(Some(answer)),
            Turn::Failed(reason) => self.failure = Some(reason),
            Turn::Unfinished => {}
        }
        Ok(None)
    }

    fn add_products(&mut self) {
        if !std::mem::replace(&mut self.precision.has_products, true) {
            self.export = None;
        }
    }

    /// Abstraction and refinement: where a solution of the formula is none of the graph, the
    /// products are added, and then each bitwise function that it gets wrong is cut into bits.
    fn by_arithmetic(&mut self, cx: &mut Context) -> Metered<Answer> {
        let (graph, live) = (self.graph, self.live);
        loop {
            let Export { formula, terms } = match &mut self.export {
                Some(known) => known,
                none => none.insert(export(
                    graph,
                    live,
                    &self.precision,
                    self.original,
                    cx.meter,
                )?),
            };
            let reasons = vec![Why::NONE; formula.assertions().len()];
            let mut own = Context::new(cx.meter, true, cx.disabled);
            let Ok(point) = nonlinear::decide(formula, &reasons, &mut own)? else {
                return Ok(None);
            };
            let point = point.ok_or_else(|| Reason::Internal("no model was built".into()))?;
            let claimed: Vec<Int> = terms.iter().map(|term| term.eval(&point)).collect();
            let mut values = claimed.clone();
            graph.evaluate(live, &mut values, cx.meter)?;
            if graph.is_met(&values) {
                return Ok(Some(values));
            }
            if !self.precision.has_products {
                self.add_products();
                continue;
            }
            let functions =
                (live.iter()).filter(|&&node| matches!(graph.node(node), Node::Logic(_)));
            let wrong = live.iter().filter_map(|node| match graph.node(*node) {
                Node::Slice(word, ..) if claimed[node.index()] != values[node.index()] => {
                    Some(*word)
                }
                _ => None,
            });
            let is_new = |word: &Var| {
                matches!(graph.node(*word), Node::Logic(_)) && !self.precision.exact.contains(word)
            };
            let mut culprits: Vec<Var> = wrong.filter(is_new).collect();
            if culprits.is_empty() {
                // The fault lies in a function that only other functions read.
                culprits = functions.copied().filter(is_new).collect();
            }
            if culprits.is_empty() {
                return Err(Reason::Internal("words disagree with their formula".into()));
            }
            self.precision.exact.extend(culprits);
            self.export = None;
        }
    }

    fn bits_turn(&mut self, steps: u64, cx: &mut Context) -> Metered<Option<Assignment>> {
        let meter = cx.meter;
        let network = match (&mut self.network, &self.layout) {
            (Some(network), _) => network,
            (none, Some(layout)) if layout.cost() / 2 <= steps => {
                let network = blast::blast(self.graph, self.live, layout, meter)?;
                if uses(cx, BitRule::Diagrams) {
                    let orders = [network.order_by_structure(), network.order_by_weight()];
                    let diagrams = orders.map(|order| Diagrams::new(&network, order));
                    self.diagrams.extend(diagrams.into_iter().flatten());
                }
                none.insert(network)
            }
            _ => return Ok(None),
        };
        if uses(cx, BitRule::Enumeration) && network.enumeration_cost() / 8 <= steps {
            return network.enumerate(meter).map(Some);
        }
        for index in (0..self.diagrams.len()).rev() {
            let diagrams = &mut self.diagrams[index];
            match turn(meter, steps, || diagrams.decide(network, meter))? {
                Turn::Done(assignment) => return Ok(Some(assignment)),
                Turn::Failed(_) => _ = self.diagrams.remove(index),
                Turn::Unfinished => {}
            }
        }
        let clauses = match &mut self.clauses {
            Some(clauses) => clauses,
            none => none.insert(network.to_clauses(meter)?),
        };
        meter.attempt(steps, || network.search(clauses, meter))
    }

    fn values_of(&self, assignment: &[bool], meter: &Meter) -> Metered<Vec<Int>> {
        let mut values = vec![Int::ZERO; self.graph.len()];
        if let Some(network) = &self.network {
            network.read_words(assignment, &mut values);
        }
        self.graph.evaluate(self.live, &mut values, meter)?;
        match self.graph.is_met(&values) {
            true => Ok(values),
            false => Err(Reason::Internal("words disagree with their bits".into())),
        }
    }
}

fn uses(cx: &Context, rule: BitRule) -> bool {
    cx.uses(Rule::Bits(rule))
}

enum Turn<T> {
    Done(T),
    /// More steps may help.
    Unfinished,
    /// The method met a limit of its own.
    Failed(Reason),
}

fn turn<T>(meter: &Meter, steps: u64, method: impl FnOnce() -> Metered<T>) -> Metered<Turn<T>> {
    match meter.attempt(steps, method) {
        Ok(result) => Ok(result.map_or(Turn::Unfinished, Turn::Done)),
        Err(reason @ (Reason::Outside(_) | Reason::Limit(_) | Reason::Bits { .. })) => {
            Ok(Turn::Failed(reason))
        }
        Err(reason) => Err(reason),
    }
}
