//! A graph of operations on integers that simplifies itself as it is built.
//!
//! This is hash-consing with rewriting at construction, as in solvers for bit-vectors, except that
//! values are exact integers. A value is an affine [`Term`] whose variables are nodes, so sums need
//! no node and `x + y - y` cancels by itself. A node comes after its operands, and equal nodes are
//! one node.
//!
//! Each node has a range. A condition that is [required](Graph::require) narrows ranges for the
//! nodes that are built after it. So a node is right wherever the requirements before it hold, and
//! no requirement is ever simplified with its own help.

mod arithmetic;
mod carries;
mod choices;
mod conditions;
mod congruence;
mod evaluate;
mod fields;
mod logic;

pub(super) use conditions::Lit;
pub(super) use logic::{Monomial, Strand};

use super::BitRule;
use super::range::Range;
use crate::Int;
use crate::formula::{Rounding, Term, Var};
use crate::solve::context::Rule;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;

/// The end of a slice that takes all higher bits, and with them the sign.
pub(super) const TOP: usize = usize::MAX;

/// Rules call each other at most this deep, and spend at most these steps on one operation.
const DEEPEST: usize = 24;
const STEPS_PER_OPERATION: usize = 1 << 21;

/// A condition has the value 1 if it holds, and otherwise 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// This variable of the formula.
    Input(Var),
    /// A sum as a word. It occurs only in slices and strands.
    Sum(Term),
    /// A bitwise function as a word, in algebraic normal form. It too occurs only there.
    Logic(Vec<Monomial>),
    /// The bits of a node from one position to before another, in two's complement.
    Slice(Var, usize, usize),
    Select(Lit, Term, Term),
    Product(Term, Term),
    Gcd(Term, Term),
    Quotient(Rounding, Term, Term),
    Remainder(Rounding, Term, Term),
    /// The condition `term >= 0`.
    Natural(Term),
    /// The condition `term == 0`.
    Zero(Term),
    Divides(Term, Term),
    All(Vec<Lit>),
}

impl Node {
    pub fn is_condition(&self) -> bool {
        matches!(
            self,
            Node::Natural(_) | Node::Zero(_) | Node::Divides(..) | Node::All(_)
        )
    }

    /// The nodes that this one reads, some of them twice.
    pub fn operands(&self) -> Vec<Var> {
        match self {
            Node::Input(_) => Vec::new(),
            Node::Sum(only) | Node::Natural(only) | Node::Zero(only) => only.vars().collect(),
            Node::Logic(monomials) => monomials.iter().flatten().map(|s| s.word).collect(),
            Node::Slice(word, ..) => vec![*word],
            Node::Select(test, a, b) => a.vars().chain(b.vars()).chain([test.node]).collect(),
            Node::Product(a, b)
            | Node::Gcd(a, b)
            | Node::Quotient(_, a, b)
            | Node::Remainder(_, a, b)
            | Node::Divides(a, b) => a.vars().chain(b.vars()).collect(),
            Node::All(lits) => lits.iter().map(|lit| lit.node).collect(),
        }
    }
}

pub(super) struct Graph<'a> {
    nodes: Vec<Rc<Node>>,
    numbers: FxHashMap<Rc<Node>, Var>,
    /// By node: its range when it was built, and that range as later requirements narrowed it.
    first_ranges: Vec<Range>,
    ranges: Vec<Range>,
    /// Ranges of primitive sums that are narrower than the ranges of their summands show.
    sum_ranges: FxHashMap<Term, Range>,
    /// The slices of sums that were worked out, also under the sums' residues.
    slices: FxHashMap<(Term, usize, usize), Term>,
    /// The products that were worked out, by their factors.
    products: FxHashMap<[Term; 2], Term>,
    requirements: Vec<Lit>,
    disabled: &'a [Rule],
    depth: usize,
    work: Cell<usize>,
}

impl<'a> Graph<'a> {
    pub fn new(disabled: &'a [Rule]) -> Self {
        let mut graph = Graph {
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            first_ranges: Vec::new(),
            ranges: Vec::new(),
            sum_ranges: FxHashMap::default(),
            slices: FxHashMap::default(),
            products: FxHashMap::default(),
            requirements: Vec::new(),
            disabled,
            depth: 0,
            work: Cell::new(0),
        };
        graph.intern(Node::All(Vec::new()), Range::point(Int::ONE));
        graph
    }

    /// A variable of the formula. Whoever decides the graph must keep it within this range.
    pub fn input(&mut self, var: Var, range: Range) -> Term {
        self.value(Node::Input(var), range)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, node: Var) -> &Node {
        &self.nodes[node.index()]
    }

    pub fn find(&self, node: &Node) -> Option<Var> {
        self.numbers.get(node).copied()
    }

    /// The conditions that must hold, oldest first.
    pub fn requirements(&self) -> &[Lit] {
        &self.requirements
    }

    /// The nodes that a requirement depends on, in order.
    pub fn live(&self) -> Vec<Var> {
        let mut is_live = vec![false; self.len()];
        for lit in &self.requirements {
            is_live[lit.node.index()] = true;
        }
        let mut live = Vec::new();
        for index in (0..self.len()).rev() {
            if is_live[index] {
                live.push(Var::new(index));
                for operand in self.nodes[index].operands() {
                    is_live[operand.index()] = true;
                }
            }
        }
        live.reverse();
        live
    }

    /// The range of a node wherever the requirements that are older than it hold.
    pub fn first_range(&self, node: Var) -> &Range {
        &self.first_ranges[node.index()]
    }

    /// The range of a node wherever all requirements hold.
    pub fn node_range(&self, node: Var) -> &Range {
        &self.ranges[node.index()]
    }

    /// The range of a term wherever all requirements hold.
    pub fn range(&self, term: &Term) -> Range {
        self.charge(term);
        let mut range = Range::point(term.constant().clone());
        for (node, factor) in term.summands() {
            range.add_multiple(factor, self.node_range(*node));
        }
        if term.summands().len() > 1 && !self.sum_ranges.is_empty() {
            let (factor, sum) = term.factor_sum();
            if let Some(known) = self.sum_ranges.get(&sum) {
                return range.meet(&known.affine(&factor, term.constant()));
            }
        }
        range
    }

    /// Notes that the requirements so far keep a term within a range.
    pub fn narrow(&mut self, term: &Term, range: &Range) {
        if term.is_constant() || !self.uses(BitRule::Ranges) {
            return;
        }
        let known = self.range(term);
        let narrower = known.meet(range);
        if narrower == known {
            return;
        }
        let (factor, sum) = term.factor_sum();
        let sign = Int::from(factor.signum());
        let multiples = narrower.affine(&sign, &-(&sign * term.constant()));
        let range = Range {
            low: multiples.low.map(|low| low.div_ceil(&factor.abs())),
            high: multiples.high.map(|high| high.div_floor(&factor.abs())),
        };
        let range = self.range(&sum).meet(&range);
        match sum.as_var() {
            Some(node) => self.ranges[node.index()] = range,
            None => _ = self.sum_ranges.insert(sum, range),
        }
    }

    /// The steps spent since the last call.
    pub fn take_work(&self) -> usize {
        self.work.take()
    }

    fn charge(&self, term: &Term) {
        self.work.set(self.work.get() + term.cost());
    }

    fn uses(&self, rule: BitRule) -> bool {
        self.depth < DEEPEST
            && self.work.get() < STEPS_PER_OPERATION
            && !self.disabled.contains(&Rule::Bits(rule))
    }

    /// Runs a rule that may lead to further rules.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    fn intern(&mut self, node: Node, range: Range) -> Var {
        self.work.set(self.work.get() + 8);
        if let Some(known) = self.find(&node) {
            return known;
        }
        let (node, number) = (Rc::new(node), Var::new(self.len()));
        self.numbers.insert(node.clone(), number);
        self.nodes.push(node);
        self.first_ranges.push(range.clone());
        self.ranges.push(range);
        number
    }

    /// The node as a term, or its value if the range leaves only one.
    fn value(&mut self, node: Node, range: Range) -> Term {
        let node = self.intern(node, range);
        (self.node_range(node).as_point()).map_or(node.into(), Term::from)
    }
}
