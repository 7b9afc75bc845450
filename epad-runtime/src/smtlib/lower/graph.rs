//! Propositions and quantities in which equal things are one thing. Only what the assertions
//! reach in the end becomes part of a formula.

use super::choices::Case;
use crate::arrange::Arrange;
use crate::formula::{Definition, Node, Operation, Prop, Relation, Term, Var};
use crate::smtlib::interpretation::Callee;
use crate::smtlib::terms::Symbol;
use crate::table::Table;
use crate::{Error, ErrorKind, Int};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A translation may have this many summands and operands, and a multiple of the script's own.
const GROWTH: usize = 1 << 23;

/// What a node weighs besides its summands and operands.
const NODE_WEIGHT: usize = 6;

/// What a variable stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Quantity {
    Constant(Symbol),
    /// A long sum that is used more than once.
    Alias(Term),
    Choice(Prop, Term, Term),
    Absolute(Term),
    /// Of a dividend by a divisor. Where that is 0, nothing may depend on the value.
    Remainder(Term, Term),
    Quotient(Term, Term),
    Product(Term, Term),
    /// Any multiple of the term.
    Multiple(Term),
    Application(Callee, Box<[Term]>),
}

impl Quantity {
    pub fn operands(&self) -> Vec<&Term> {
        match self {
            Quantity::Constant(_) => Vec::new(),
            Quantity::Alias(only) | Quantity::Absolute(only) | Quantity::Multiple(only) => {
                vec![only]
            }
            Quantity::Choice(_, a, b)
            | Quantity::Remainder(a, b)
            | Quantity::Quotient(a, b)
            | Quantity::Product(a, b) => vec![a, b],
            Quantity::Application(_, arguments) => arguments.iter().collect(),
        }
    }
}

/// A rough measure of the memory that a term takes.
pub(super) fn weight(term: &Term) -> usize {
    let entries = term.summands().iter().map(|summand| &summand.1);
    (entries.chain([term.constant()]))
        .map(|entry| 1 + entry.bit_len() / 512)
        .sum()
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub quantities: Vec<Quantity>,
    /// The atoms are keyed by a normal form, and stored as they were first written.
    props: Table<Node, Prop>,
    vars: Table<Quantity, Var>,
    /// The condition and the branches of each proposition that [`Graph::either`] made.
    branches: FxHashMap<Prop, [Prop; 3]>,
    /// For a variable that is never negative, the proposition that it is 0.
    pub zero_tests: FxHashMap<Var, Prop>,
    /// The values of each choice among few constants, in order.
    pub values: FxHashMap<Var, Rc<[Int]>>,
    /// How each choice compares with a term.
    pub comparisons: FxHashMap<(Var, Relation, Term), Prop>,
    /// The value that a proposition says a variable has.
    pub tested_values: FxHashMap<(Var, Prop), Int>,
    /// The choices that are cases of a switch.
    pub cases: FxHashMap<Var, Case>,
    /// What may still be spent on looking into choices.
    pub fuel: usize,
    pub weight: usize,
    allowed_weight: usize,
}

impl Graph {
    /// For terms with this many nodes and operands.
    pub fn new(script_size: usize) -> Graph {
        Graph {
            nodes: vec![Node::Constant(false), Node::Constant(true)],
            fuel: GROWTH / 32 + script_size,
            allowed_weight: GROWTH + 32 * script_size,
            ..Graph::default()
        }
    }

    pub fn check_size(&self) -> Result<(), Error> {
        self.check_room(0)
    }

    /// Fails if this many more nodes would be too many.
    pub fn check_room(&self, nodes: usize) -> Result<(), Error> {
        if nodes
            .saturating_mul(NODE_WEIGHT)
            .saturating_add(self.weight)
            > self.allowed_weight
        {
            let message = format!(
                "the assertions unfold to more than {} terms",
                self.allowed_weight
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(())
    }

    pub fn node(&self, prop: Prop) -> &Node {
        &self.nodes[prop.index()]
    }

    pub fn quantity(&self, var: Var) -> &Quantity {
        &self.quantities[var.index()]
    }

    pub fn has(&self, quantity: &Quantity) -> bool {
        self.vars.get(quantity).is_some()
    }

    pub fn var(&mut self, quantity: Quantity) -> Var {
        *self.vars.get_or_insert(quantity, |quantity| {
            self.weight += NODE_WEIGHT + quantity.operands().into_iter().map(weight).sum::<usize>();
            self.quantities.push(quantity.clone());
            Var::new(self.quantities.len() - 1)
        })
    }

    pub fn holds(&mut self, var: Var) -> Prop {
        self.intern(Node::Bool(var), None, 0)
    }

    /// `var` is the value of an operation outside EPAD.
    pub fn applies(&mut self, var: Var, operation: Operation) -> Prop {
        self.intern(Node::Apply(Definition { var, operation }.into()), None, 0)
    }

    /// `term` in `relation` to 0, as one atom whatever its variables stand for.
    pub fn atom(&mut self, term: Term, relation: Relation) -> Prop {
        let offset = term.constant() + Int::from(relation == Relation::Less);
        let content = term.linear_content();
        let key = match relation {
            Relation::Equal if term.is_constant() => return Prop::constant(offset.is_zero()),
            _ if term.is_constant() => return Prop::constant(!offset.is_positive()),
            Relation::Equal if !content.divides(&offset) => return Prop::FALSE,
            Relation::Equal => Node::Compare(term.primitive(), relation),
            _ => {
                let tight = term
                    .divided(&content)
                    .with_constant(offset.div_ceil(&content));
                Node::Compare(tight, Relation::AtMost)
            }
        };
        let weight = weight(&term);
        self.intern(key, Some(Node::Compare(term, relation)), weight)
    }

    pub fn divides(&mut self, divisor: Term, multiple: Term) -> Prop {
        if let (Some(divisor), Some(multiple)) = (divisor.as_constant(), multiple.as_constant()) {
            return Prop::constant(divisor.divides(multiple));
        }
        let key = Node::Divides(unsigned(&divisor), unsigned(&multiple));
        let weight = weight(&divisor) + weight(&multiple);
        self.intern(key, Some(Node::Divides(divisor, multiple)), weight)
    }

    pub fn not(&mut self, prop: Prop) -> Prop {
        match *self.node(prop) {
            Node::Constant(value) => Prop::constant(!value),
            Node::Not(inner) => inner,
            _ => self.intern(Node::Not(prop), None, 0),
        }
    }

    pub fn and(&mut self, props: &[Prop]) -> Prop {
        self.connect(props, true)
    }

    pub fn or(&mut self, props: &[Prop]) -> Prop {
        match *props {
            [a, b] => self.exact_divisibility_by_cases(a, b),
            _ => None,
        }
        .unwrap_or_else(|| self.connect(props, false))
    }

    pub fn implies(&mut self, premise: Prop, conclusion: Prop) -> Prop {
        let fails = self.not(premise);
        self.connect(&[fails, conclusion], false)
    }

    pub fn iff(&mut self, left: Prop, right: Prop) -> Prop {
        let (left, right) = (left.min(right), left.max(right));
        let opposite = self.not(right);
        self.either(left, right, opposite)
    }

    pub fn either(&mut self, condition: Prop, then: Prop, otherwise: Prop) -> Prop {
        if let Node::Not(inner) = *self.node(condition) {
            return self.either(inner, otherwise, then);
        }
        let branch = |prop, index: usize| match self.branches.get(&prop) {
            _ if prop == condition => Prop::constant(index == 1),
            _ if *self.node(prop) == Node::Not(condition) => Prop::constant(index == 2),
            Some(parts) if parts[0] == condition => parts[index],
            _ => prop,
        };
        let (then, otherwise) = (branch(then, 1), branch(otherwise, 2));
        match (condition, then, otherwise) {
            (Prop::TRUE, ..) => then,
            (Prop::FALSE, ..) => otherwise,
            _ if then == otherwise || self.is_zero_case(condition, then, otherwise) => otherwise,
            (_, Prop::TRUE, _) => self.connect(&[condition, otherwise], false),
            (_, _, Prop::TRUE) => self.implies(condition, then),
            (_, _, Prop::FALSE) => self.and(&[condition, then]),
            (_, Prop::FALSE, _) => {
                let excluded = self.not(condition);
                self.and(&[excluded, otherwise])
            }
            _ => {
                let cases = [
                    self.implies(condition, then),
                    self.connect(&[condition, otherwise], false),
                ];
                let prop = self.and(&cases);
                self.branches.insert(prop, [condition, then, otherwise]);
                prop
            }
        }
    }

    /// Whether these are `L = 0`, `M = 0` and `L | M`, or the same with the last two negated.
    fn is_zero_case(&mut self, condition: Prop, then: Prop, otherwise: Prop) -> bool {
        let (then, atom) = match *self.node(otherwise) {
            Node::Not(atom) => (self.not(then), atom),
            _ => (then, otherwise),
        };
        let Node::Divides(divisor, multiple) = self.node(atom).clone() else {
            return false;
        };
        self.compare(divisor, Relation::Equal) == condition
            && self.compare(multiple, Relation::Equal) == then
    }

    /// The atom that `(or (and (= L 0) (= M 0)) (and (distinct L 0) (= (mod M L) 0)))` spells.
    fn exact_divisibility_by_cases(&mut self, a: Prop, b: Prop) -> Option<Prop> {
        let orders = |prop| match self.node(prop) {
            Node::And(both) if both.len() == 2 => Some([[both[0], both[1]], [both[1], both[0]]]),
            _ => None,
        };
        let (a, b) = (orders(a)?, orders(b)?);
        for (zero_case, other_case) in [(a, b), (b, a)] {
            for [condition, then] in zero_case {
                for [guard, atom] in other_case {
                    if *self.node(guard) == Node::Not(condition)
                        && self.is_zero_case(condition, then, atom)
                    {
                        return Some(atom);
                    }
                }
            }
        }
        None
    }

    fn connect(&mut self, props: &[Prop], is_and: bool) -> Prop {
        let (neutral, absorbing) = (Prop::constant(is_and), Prop::constant(!is_and));
        let mut props: Vec<Prop> = props
            .iter()
            .copied()
            .filter(|&prop| prop != neutral)
            .collect();
        props.arrange();
        props.dedup();
        let clashes = |prop: &Prop| match self.node(*prop) {
            Node::Not(inner) => props.binary_search(inner).is_ok(),
            _ => *prop == absorbing,
        };
        match props[..] {
            _ if props.iter().any(clashes) => absorbing,
            [] => neutral,
            [only] => only,
            _ => {
                let (weight, node) = (props.len() / 4, if is_and { Node::And } else { Node::Or });
                self.intern(node(props.into()), None, weight)
            }
        }
    }

    fn intern(&mut self, key: Node, written: Option<Node>, weight: usize) -> Prop {
        *self.props.get_or_insert(key, |key| {
            self.weight += NODE_WEIGHT + weight;
            self.nodes.push(written.unwrap_or_else(|| key.clone()));
            Prop::new(self.nodes.len() - 1)
        })
    }
}

/// The term or its negative, whichever has a positive leading entry.
pub(super) fn unsigned(term: &Term) -> Term {
    if term.leading().is_negative() {
        -term
    } else {
        term.clone()
    }
}
