//! The values of a function as a graph over exact integers, in which equal nodes are shared
//! (hash-consing). Conditions form an and-inverter graph. Operands come before their nodes.

use super::Range;
use crate::Int;
use crate::formula::{BitOp, Rounding, Term, Var};
use rustc_hash::FxHashMap;
use std::ops::Not;

/// A condition: a node, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Truth(usize);

impl Truth {
    /// It always holds.
    pub const TRUE: Truth = Truth(0);
    /// It never holds.
    pub const FALSE: Truth = Truth(1);

    /// Its value, if that does not depend on the arguments.
    pub fn as_constant(self) -> Option<bool> {
        (self.node() == 0).then_some(self == Truth::TRUE)
    }

    pub(super) fn of(node: usize) -> Truth {
        Truth(node << 1)
    }

    pub(super) fn node(self) -> usize {
        self.0 >> 1
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// `values` comes from [`Graph::evaluate`].
    pub(super) fn holds(self, values: &[Int]) -> bool {
        values[self.node()].is_zero() == self.is_negated()
    }
}

impl From<bool> for Truth {
    fn from(value: bool) -> Truth {
        if value { Truth::TRUE } else { Truth::FALSE }
    }
}

impl Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        Truth(self.0 ^ 1)
    }
}

/// A function of two integers. The roundings are `Zero` and `Euclid`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Product,
    Quotient(Rounding),
    Remainder(Rounding),
    Gcd,
    /// On so many low bits of both operands. The value is not negative.
    Bitwise(BitOp, usize),
}

impl Binary {
    pub fn apply(self, a: &Int, b: &Int) -> Int {
        match self {
            Binary::Product => a * b,
            Binary::Quotient(rounding) => rounding.divide(a, b),
            Binary::Remainder(rounding) => a - rounding.divide(a, b) * b,
            Binary::Gcd => a.gcd(b),
            Binary::Bitwise(BitOp::And, bits) => (a & b).low_bits(bits),
            Binary::Bitwise(BitOp::Or, bits) => (a | b).low_bits(bits),
            Binary::Bitwise(BitOp::Xor, bits) => (a ^ b).low_bits(bits),
        }
    }
}

/// Operands are the positions of nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The unknown at this position.
    Input(usize),
    /// Its variables are atoms: the nodes that are numbers, but no sums.
    Sum(Term),
    /// An atom that stands for a long sum, so that adding to it takes no longer each time.
    Name(usize),
    Abs(usize),
    Select(Truth, usize, usize),
    Binary(Binary, usize, usize),

    True,
    AtMost(usize, Int),
    Equal(usize, Int),
    Divides(usize, usize),
    And(Truth, Truth),
}

impl Node {
    pub fn operands(&self) -> Vec<usize> {
        match *self {
            Node::Input(_) | Node::True => Vec::new(),
            Node::Sum(ref term) => term.vars().map(Var::index).collect(),
            Node::Name(a) | Node::Abs(a) | Node::AtMost(a, _) | Node::Equal(a, _) => vec![a],
            Node::Select(test, a, b) => vec![test.node(), a, b],
            Node::Binary(_, a, b) | Node::Divides(a, b) => vec![a, b],
            Node::And(a, b) => vec![a.node(), b.node()],
        }
    }

    pub fn is_atom(&self) -> bool {
        matches!(
            self,
            Node::Input(_) | Node::Name(_) | Node::Abs(_) | Node::Select(..) | Node::Binary(..)
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub node: Node,
    /// Holds the value in each run that computes it and has failed no check. In a branch that is
    /// not taken, the value can be anything.
    pub hull: Range,
    /// Holds the value in each run that passes the checks which are older than the node.
    pub bounds: Option<Range>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Graph {
    pub entries: Vec<Entry>,
    positions: FxHashMap<Node, usize>,
}

impl Graph {
    pub fn new() -> Graph {
        let mut graph = Graph {
            entries: Vec::new(),
            positions: FxHashMap::default(),
        };
        graph.condition(Node::True);
        graph
    }

    pub fn node(&self, position: usize) -> &Node {
        &self.entries[position].node
    }

    pub fn hull(&self, position: usize) -> &Range {
        &self.entries[position].hull
    }

    pub fn find(&self, node: &Node) -> Option<usize> {
        self.positions.get(node).copied()
    }

    /// `everywhere` says that every run computes the node here.
    pub fn insert(&mut self, node: Node, range: &Range, everywhere: bool) -> usize {
        if let Some(position) = self.find(&node) {
            self.entries[position].hull = self.hull(position).hull(range);
            return position;
        }
        self.positions.insert(node.clone(), self.entries.len());
        self.entries.push(Entry {
            node,
            hull: range.clone(),
            bounds: everywhere.then(|| range.clone()),
        });
        self.entries.len() - 1
    }

    pub fn condition(&mut self, node: Node) -> Truth {
        Truth::of(self.insert(node, &Range::new(0, 1), false))
    }

    /// The parts of a conjunction, from left to right.
    pub fn conjuncts(&self, truth: Truth) -> Vec<Truth> {
        let (mut found, mut pending) = (Vec::new(), vec![truth]);
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(truth) = pending.pop() {
            match *self.node(truth.node()) {
                _ if truth == Truth::TRUE || !seen.insert(truth) => {}
                Node::And(a, b) if !truth.is_negated() => pending.extend([b, a]),
                _ => found.push(truth),
            }
        }
        found
    }

    /// Marks these nodes and all that they depend on.
    pub fn mark(&self, roots: impl IntoIterator<Item = usize>, marked: &mut [bool]) {
        let mut pending: Vec<usize> = roots.into_iter().collect();
        while let Some(position) = pending.pop() {
            if !std::mem::replace(&mut marked[position], true) {
                pending.extend(self.node(position).operands());
            }
        }
    }

    /// These nodes and all that they depend on, in order.
    pub fn cone(&self, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut marked = vec![false; self.entries.len()];
        self.mark(roots, &mut marked);
        (0..marked.len()).filter(|&node| marked[node]).collect()
    }

    /// The value of each node, with 0 and 1 for conditions. A value outside its hull is not used,
    /// and gives way to one inside, so that squares in a branch that is not taken stay short.
    pub fn evaluate(&self, inputs: &[Int]) -> Vec<Int> {
        let mut values: Vec<Int> = Vec::with_capacity(self.entries.len());
        for Entry { node, hull, .. } in &self.entries {
            let value = match *node {
                Node::Input(position) => inputs[position].clone(),
                Node::Sum(ref term) => term.eval(&values),
                Node::Name(a) => values[a].clone(),
                Node::Abs(a) => values[a].abs(),
                Node::Select(test, a, b) => values[if test.holds(&values) { a } else { b }].clone(),
                Node::Binary(op, a, b) => match op.apply(&values[a], &values[b]) {
                    value if op == Binary::Product && !hull.contains(&value) => hull.low.clone(),
                    value => value,
                },
                Node::True => Int::ONE,
                Node::AtMost(a, ref bound) => (values[a] <= *bound).into(),
                Node::Equal(a, ref value) => (values[a] == *value).into(),
                Node::Divides(a, b) => values[a].divides(&values[b]).into(),
                Node::And(a, b) => (a.holds(&values) && b.holds(&values)).into(),
            };
            values.push(value);
        }
        values
    }
}
