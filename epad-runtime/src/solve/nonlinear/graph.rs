//! Propositions on polynomials, in a normal form in which equal ones are one node.
//!
//! An inequality is `sum + c <= 0` or the negation of that, and an equation is `sum + c = 0`,
//! where the sum has coprime coefficients of which the last is positive. So all comparisons of
//! one sum with constants show the same sum.

use super::ring::{Ring, Values, reduced};
use crate::Int;
use crate::arrange::Arrange;
use crate::formula::{Node, Prop, Relation, Term};
use crate::solve::why::Why;
use rustc_hash::{FxHashMap, FxHashSet};

/// A proposition that must hold, with the assumptions that it rests on.
pub(super) type Goal = (Prop, Why);

#[derive(Clone, Default)]
pub(super) struct System {
    pub goals: Vec<Goal>,
    /// The two sides of each product as it was written, which expanding it hides. Those of
    /// divisions come first, each with the divisor second.
    pub products: Vec<[Term; 2]>,
}

impl System {
    /// Adds the facts that are new, and tells whether there were any.
    pub fn extend(&mut self, mut facts: Vec<Goal>) -> bool {
        let known: FxHashSet<Prop> = self.goals.iter().map(|goal| goal.0).collect();
        facts.retain(|fact| fact.0 != Prop::TRUE && !known.contains(&fact.0));
        self.goals.extend_from_slice(&facts);
        !facts.is_empty()
    }
}

/// It only grows, so all systems of one search can share it.
pub(super) struct Graph {
    pub ring: Ring,
    nodes: Vec<Node>,
    props: FxHashMap<Node, Prop>,
}

impl Graph {
    pub fn new(unknowns: usize) -> Graph {
        Graph {
            ring: Ring::new(unknowns),
            nodes: vec![Node::Constant(false), Node::Constant(true)],
            props: FxHashMap::default(),
        }
    }

    pub fn node(&self, prop: Prop) -> &Node {
        &self.nodes[prop.index()]
    }

    pub fn intern(&mut self, node: Node) -> Prop {
        *self.props.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Prop::new(self.nodes.len() - 1)
        })
    }

    /// `polynomial = 0`
    pub fn zero(&mut self, polynomial: Term) -> Prop {
        match polynomial.as_constant() {
            Some(constant) => Prop::constant(constant.is_zero()),
            None if !polynomial.linear_content().divides(polynomial.constant()) => Prop::FALSE,
            None => self.intern(Node::Compare(polynomial.primitive(), Relation::Equal)),
        }
    }

    /// `polynomial >= 0`
    pub fn natural(&mut self, polynomial: Term) -> Prop {
        if let Some(constant) = polynomial.as_constant() {
            return Prop::constant(!constant.is_negative());
        }
        let (factor, sum) = polynomial.factor_sum();
        let offset = polynomial.constant().div_floor(&factor.abs());
        if factor.is_negative() {
            return self.intern(Node::Compare(sum.with_constant(-offset), Relation::AtMost));
        }
        let below = self.intern(Node::Compare(
            sum.with_constant(offset + 1),
            Relation::AtMost,
        ));
        self.not(below)
    }

    /// `divisor | multiple`
    pub fn divides(&mut self, divisor: Term, mut multiple: Term) -> Prop {
        if divisor.is_zero() {
            return self.zero(multiple);
        }
        let Some(modulus) = divisor.as_constant().map(Int::abs) else {
            let (quotient, rest) = self.ring.divide(&multiple, &divisor);
            if rest.is_zero() {
                return Prop::TRUE;
            }
            if !quotient.is_constant() {
                multiple = rest;
            }
            return self.intern(Node::Divides(divisor, multiple));
        };
        let multiple = reduced(&multiple, &modulus);
        let common = multiple.linear_content().gcd(&modulus);
        if common == modulus || !common.divides(multiple.constant()) {
            return Prop::constant(multiple.is_zero());
        }
        let multiple = multiple.divided(&(&common * i64::from(multiple.leading().signum())));
        self.intern(Node::Divides((modulus / common).into(), multiple))
    }

    pub fn not(&mut self, prop: Prop) -> Prop {
        match *self.node(prop) {
            Node::Constant(value) => Prop::constant(!value),
            Node::Not(inner) => inner,
            _ => self.intern(Node::Not(prop)),
        }
    }

    pub fn and(&mut self, props: &[Prop]) -> Prop {
        self.connect(props, true)
    }

    pub fn or(&mut self, props: &[Prop]) -> Prop {
        self.connect(props, false)
    }

    /// The conclusion holds if all premises do.
    pub fn implies(&mut self, premises: &[Prop], conclusion: Prop) -> Prop {
        let mut cases: Vec<Prop> = premises.iter().map(|&prop| self.not(prop)).collect();
        cases.push(conclusion);
        self.or(&cases)
    }

    fn connect(&mut self, props: &[Prop], is_and: bool) -> Prop {
        let (neutral, absorbing) = (Prop::constant(is_and), Prop::constant(!is_and));
        let mut props: Vec<Prop> = props.iter().copied().filter(|&p| p != neutral).collect();
        props.arrange();
        props.dedup();
        match props[..] {
            _ if props.contains(&absorbing) => absorbing,
            [] => neutral,
            [only] => only,
            _ if is_and => self.intern(Node::And(props.into())),
            _ => self.intern(Node::Or(props.into())),
        }
    }

    /// A node in normal form, given what becomes of its terms and its children.
    pub fn copy(
        &mut self,
        node: &Node,
        term: &mut dyn FnMut(&mut Ring, &Term) -> Term,
        child: &dyn Fn(Prop) -> Prop,
    ) -> Prop {
        let children: Vec<Prop> = node.children().iter().map(|&prop| child(prop)).collect();
        match node {
            Node::Constant(value) => Prop::constant(*value),
            Node::Compare(difference, relation) => {
                let difference = term(&mut self.ring, difference);
                match relation {
                    Relation::Equal => self.zero(difference),
                    Relation::AtMost => self.natural(-difference),
                    Relation::Less => self.natural(-difference - 1),
                }
            }
            Node::Divides(divisor, multiple) => {
                let sides = [divisor, multiple].map(|side| term(&mut self.ring, side));
                let [divisor, multiple] = sides;
                self.divides(divisor, multiple)
            }
            Node::Not(_) => self.not(children[0]),
            Node::And(_) => self.and(&children),
            Node::Or(_) => self.or(&children),
            Node::Bool(_) | Node::Apply(_) => self.intern(node.clone()),
        }
    }

    /// The node under a proposition's negation, if it has one, and whether it has none.
    pub fn literal(&self, prop: Prop) -> (Prop, bool) {
        match *self.node(prop) {
            Node::Not(inner) => (inner, false),
            _ => (prop, true),
        }
    }

    /// The nodes that the goals reach, children first.
    pub fn reachable(&self, goals: &[Goal]) -> Vec<Prop> {
        let mut pending: Vec<Prop> = goals.iter().map(|goal| goal.0).collect();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(prop) = pending.pop() {
            if seen.insert(prop) {
                found.push(prop);
                pending.extend(self.node(prop).children());
            }
        }
        found.sort_unstable();
        found
    }

    /// The polynomials in the atoms that the goals reach.
    pub fn polynomials(&self, goals: &[Goal]) -> Vec<&Term> {
        let nodes = self.reachable(goals).into_iter();
        nodes.flat_map(|prop| sides(self.node(prop))).collect()
    }

    /// The truth of each of `nodes`, which hold their own children and have those first.
    pub fn truth(&self, nodes: &[Prop], values: &Values) -> FxHashMap<Prop, bool> {
        let mut truth: FxHashMap<Prop, bool> = FxHashMap::default();
        for &prop in nodes {
            let eval = |polynomial| self.ring.eval(polynomial, values);
            let holds = match self.node(prop) {
                Node::Constant(value) => *value,
                Node::Bool(var) => !self.ring.value(*var, values).is_zero(),
                Node::Compare(polynomial, Relation::Equal) => eval(polynomial).is_zero(),
                Node::Compare(polynomial, _) => !eval(polynomial).is_positive(),
                Node::Divides(divisor, multiple) => eval(divisor).divides(&eval(multiple)),
                Node::Not(inner) => !truth[inner],
                Node::And(parts) => parts.iter().all(|part| truth[part]),
                Node::Or(parts) => parts.iter().any(|part| truth[part]),
                Node::Apply(_) => unreachable!("operations became polynomials"),
            };
            truth.insert(prop, holds);
        }
        truth
    }
}

/// The polynomials of an atom.
pub(super) fn sides(node: &Node) -> impl Iterator<Item = &Term> {
    let sides = match node {
        Node::Compare(polynomial, _) => [Some(polynomial), None],
        Node::Divides(divisor, multiple) => [Some(divisor), Some(multiple)],
        _ => [None, None],
    };
    sides.into_iter().flatten()
}
