//! The state of a symbolic execution: the graph, the path condition, and what is known on the path.
//!
//! A [`Number`] is a linear term over atoms with a range (abstract interpretation by intervals).
//! The invariant: in each run that reaches the present place and has failed no check, the term
//! has the value that the program has, and that lies in the range. Simplifications may rely on
//! the ranges, so a number means nothing outside the path on which it was computed.

use super::graph::{Graph, Node};
use super::obligations::{Kind, Obligations, Start, Step};
use super::{Range, Truth};
use crate::Int;
use crate::formula::{Term, Var};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most facts that a path keeps. Each use of a number reads them all.
const FACTS: usize = 32;

/// An exact integer that may depend on the arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number(Rc<(Term, Range)>);

impl Number {
    /// A constant.
    pub fn constant(value: impl Into<Int>) -> Number {
        Number::new(Term::default(), Range::point(value.into()))
    }

    /// Its value, if that does not depend on the arguments.
    pub fn as_constant(&self) -> Option<&Int> {
        self.term().as_constant()
    }

    /// What it can be.
    pub fn range(&self) -> &Range {
        &self.0.1
    }

    /// The same number, which the caller knows to lie in this range on the present path.
    pub fn within(&self, range: &Range) -> Number {
        match range.includes(self.range()) {
            true => self.clone(),
            false => Number::new(self.term().clone(), self.range().clone().meet(range)),
        }
    }

    pub(super) fn new(term: Term, range: Range) -> Number {
        match term.as_constant() {
            _ if range.low == range.high => Number(Rc::new((Term::from(&range.low), range))),
            Some(value) => Number::constant(value),
            None => Number(Rc::new((term, range))),
        }
    }

    pub(super) fn term(&self) -> &Term {
        &self.0.0
    }
}

/// Bounds on a node.
#[derive(Clone, Debug, PartialEq)]
struct Fact {
    node: usize,
    low: Option<Int>,
    high: Option<Int>,
}

/// The runs that reach a place.
#[derive(Clone, Debug)]
pub struct Path {
    /// It holds for just these runs, among those that fail no check on the way.
    pub condition: Truth,
    facts: Rc<Vec<Fact>>,
}

impl Path {
    /// Whether no run takes it.
    pub fn is_dead(&self) -> bool {
        self.condition == Truth::FALSE
    }
}

/// Records the operations and the checks of one function.
#[derive(Debug)]
pub struct Builder {
    /// The place that execution has reached.
    pub path: Path,
    /// Whether comparisons are left open even where ranges settle them.
    pub keeps_comparisons: bool,
    pub(super) graph: Graph,
    /// The facts from the path that every run takes.
    facts: FxHashMap<usize, Vec<Fact>>,
    steps: Vec<Step>,
    /// The name and the node of each unknown, and its range under the requirements.
    inputs: Vec<(String, usize, Range)>,
    body: Start,
}

impl Default for Builder {
    fn default() -> Self {
        Builder {
            path: Path {
                condition: Truth::TRUE,
                facts: Rc::default(),
            },
            keeps_comparisons: false,
            graph: Graph::new(),
            facts: FxHashMap::default(),
            steps: Vec::new(),
            inputs: Vec::new(),
            body: Start::default(),
        }
    }
}

impl Builder {
    /// The number of nodes so far.
    pub fn size(&self) -> usize {
        self.graph.entries.len()
    }

    /// The next unknown.
    pub fn input(&mut self, name: String, range: Range) -> Number {
        let node = (self.graph).insert(Node::Input(self.inputs.len()), &range, true);
        self.inputs.push((name, node, range.clone()));
        Number::new(Var::new(node).into(), range)
    }

    /// Goes on with the runs in which `truth` holds.
    pub fn enter(&mut self, truth: Truth) {
        self.path.condition = self.and(self.path.condition, truth);
        self.learn(truth);
    }

    /// Computes something that is used only where `truth` holds.
    pub fn under<T>(&mut self, truth: Truth, compute: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.path.clone();
        self.enter(truth);
        let result = compute(self);
        self.path = outer;
        result
    }

    /// Demands that `truth` holds on this path, and goes on with the runs in which it does.
    pub fn check(&mut self, site: usize, truth: Truth) {
        self.record(Kind::Check { site }, truth);
    }

    /// Takes `truth` for granted on this path. It is mainly about the nodes that were added after
    /// the graph had the size `since`.
    pub fn assume(&mut self, since: usize, truth: Truth) {
        self.record(Kind::Assumption { since }, truth);
    }

    /// Goes on as after a check of `truth`, which is proved elsewhere.
    pub fn recall(&mut self, truth: Truth) {
        self.record(Kind::Lemma, truth);
    }

    /// Tells the solver the range of a number, which may have taken many branches to find.
    pub fn recall_range(&mut self, number: &Number) {
        if !std::mem::replace(&mut self.keeps_comparisons, true) {
            let fits = self.fits(number, number.range());
            self.recall(fits);
            self.keeps_comparisons = false;
        }
    }

    /// Takes a condition on the arguments for granted.
    pub fn require(&mut self, truth: Truth) {
        self.assume(0, truth);
        (self.body.step, self.body.node) = (self.steps.len(), self.size());
        for position in 0..self.inputs.len() {
            let (_, node, range) = &self.inputs[position];
            self.inputs[position].2 = self.narrow_node(*node, range.clone());
        }
    }

    /// Goes on with the runs of two paths that have none in common. Among those runs, the result
    /// holds for the ones of the first path.
    pub fn join(&mut self, first: &Path, second: &Path) -> Truth {
        // A path condition is an older one and a decision. Take decisions off until both agree.
        let (mut stems, mut decisions) = ([first.condition, second.condition], [vec![], vec![]]);
        while stems[0] != stems[1] {
            let newer = usize::from(stems[0] < stems[1]);
            let (stem, decision) = match *self.graph.node(stems[newer].node()) {
                Node::And(stem, decision) if !stems[newer].is_negated() => (stem, decision),
                _ => (Truth::TRUE, stems[newer]),
            };
            stems[newer] = stem;
            decisions[newer].push(decision);
        }
        let [one, other] = decisions.map(|decisions| {
            (decisions.into_iter().rev()).fold(Truth::TRUE, |all, next| self.and(all, next))
        });
        let either = self.or(one, other);
        let shared = (first.facts.iter()).filter(|fact| second.facts.contains(fact));
        self.path = Path {
            condition: self.and(stems[0], either),
            facts: Rc::new(shared.cloned().collect()),
        };
        one
    }

    /// Like [`narrow`](Self::narrow), on another path.
    pub fn narrow_on(&mut self, path: &Path, number: &Number) -> Number {
        let own = std::mem::replace(&mut self.path, path.clone());
        let number = self.narrow(number);
        self.path = own;
        number
    }

    /// Everything that was recorded.
    pub fn finish(self) -> Obligations {
        let inputs = (self.inputs.into_iter())
            .map(|(name, _, range)| (name, range))
            .collect();
        Obligations {
            graph: self.graph,
            steps: self.steps,
            inputs,
            body: self.body,
        }
    }

    fn record(&mut self, kind: Kind, truth: Truth) {
        for part in self.graph.conjuncts(truth) {
            let holds = self.or(!self.path.condition, part);
            let kind = match kind {
                Kind::Check { .. } if !self.keeps_comparisons && self.is_bounded(part) => {
                    Kind::Lemma
                }
                other => other,
            };
            if holds != Truth::TRUE {
                self.steps.push(Step { kind, holds });
            }
        }
        match truth {
            Truth::FALSE => self.path.condition = Truth::FALSE,
            _ => self.learn(truth),
        }
    }

    /// Notes the bounds that `truth` gives. It must follow from the path and the earlier steps.
    pub fn learn(&mut self, truth: Truth) {
        for part in self.graph.conjuncts(truth) {
            let (node, low, high) = match (self.graph.node(part.node()), part.is_negated()) {
                (Node::AtMost(node, bound), false) => (*node, None, Some(bound.clone())),
                (Node::AtMost(node, bound), true) => (*node, Some(bound + 1), None),
                (Node::Equal(node, value), false) => {
                    (*node, Some(value.clone()), Some(value.clone()))
                }
                _ => continue,
            };
            let fact = Fact { node, low, high };
            if self.is_everywhere() {
                self.facts.entry(node).or_default().push(fact);
            } else {
                let facts = Rc::make_mut(&mut self.path.facts);
                facts.drain(..facts.len().saturating_sub(FACTS));
                facts.push(fact);
            }
        }
    }

    fn is_everywhere(&self) -> bool {
        self.path.condition == Truth::TRUE
    }

    pub(super) fn narrow_node(&self, node: usize, mut range: Range) -> Range {
        let local = self.path.facts.iter().filter(|fact| fact.node == node);
        for fact in self.facts.get(&node).into_iter().flatten().chain(local) {
            range.narrow(fact.low.as_ref(), fact.high.as_ref());
        }
        range
    }

    /// The same number, in the least range that is known on this path.
    pub fn narrow(&self, number: &Number) -> Number {
        match number.as_constant() {
            Some(_) => number.clone(),
            None => self.number(number.term().clone(), number.range()),
        }
    }

    /// The range that a term's atoms allow it.
    pub(super) fn span_of(&self, term: &Term) -> Range {
        let mut range = Range::point(term.constant().clone());
        for (var, factor) in term.summands() {
            let atom = self.narrow_node(var.index(), self.graph.hull(var.index()).clone());
            range = range.plus(&atom.scaled(factor));
        }
        range
    }

    /// A term whose value is known to lie in this range, with what its atoms and the facts add.
    pub(super) fn number(&self, term: Term, known: &Range) -> Number {
        let mut range = self.span_of(&term).meet(known);
        if term.summands().len() > 1 {
            let (factor, sum) = term.factor_sum();
            if let Some(node) = self.graph.find(&Node::Sum(sum)) {
                let sum = self.narrow_node(node, unscaled(&range, &factor, term.constant()));
                let offset = Range::point(term.constant().clone());
                range = range.meet(&sum.scaled(&factor).plus(&offset));
            }
        }
        Number::new(term, range)
    }

    /// The node that has this value.
    pub(super) fn operand(&mut self, number: &Number) -> usize {
        match number.term().as_var() {
            Some(var) => var.index(),
            None => (self.graph).insert(Node::Sum(number.term().clone()), number.range(), false),
        }
    }

    /// The value of a node that the present path has computed.
    pub(super) fn value_of(&self, node: usize) -> Number {
        let term = match self.graph.node(node) {
            Node::Sum(term) => term.clone(),
            _ => Var::new(node).into(),
        };
        self.number(term, self.graph.hull(node))
    }

    pub(super) fn atom(&mut self, node: Node, range: Range) -> Number {
        if range.low == range.high {
            return Number::constant(range.low);
        }
        let node = self.graph.insert(node, &range, self.is_everywhere());
        self.number(Var::new(node).into(), &range)
    }
}

/// The range of `x`, given that of `factor * x + offset`.
pub(super) fn unscaled(range: &Range, factor: &Int, offset: &Int) -> Range {
    let (mut low, mut high) = (&range.low - offset, &range.high - offset);
    if factor.is_negative() {
        std::mem::swap(&mut low, &mut high);
    }
    let (low, high) = (low.div_ceil(factor), high.div_floor(factor));
    Range::new(&low, high.max(low.clone()))
}
