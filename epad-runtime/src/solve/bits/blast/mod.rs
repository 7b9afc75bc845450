//! Bit-blasting: a graph of bounded words as a network of gates, and three ways to decide that.

mod adders;
mod bdd;
mod clauses;
mod gates;
mod layout;
mod network;
mod order;

pub(super) use bdd::Diagrams;
pub(super) use layout::Layout;
pub(super) use network::{Assignment, Network};

use super::words::{Graph, Node};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::formula::{Rounding, Term, Var};
use adders::{Bits, Columns, bit};
use gates::{Gates, Wire};
use layout::{STEPS_PER_GATE, width_of};

/// A network whose output is true at the inputs that meet the requirements.
pub(super) fn blast(
    graph: &Graph,
    live: &[Var],
    layout: &Layout,
    meter: &Meter,
) -> Metered<Network> {
    let mut blaster = Blaster {
        graph,
        gates: Gates::new(),
        bits: vec![Vec::new(); graph.len()],
        conditions: Vec::new(),
    };
    let (mut words, mut tests) = (Vec::new(), Vec::new());
    for &node in live {
        let (before, width) = (blaster.gates.list.len(), layout.widths[node.index()]);
        let computed = blaster.node(node, layout.starts[node.index()], width);
        let mut bits: Bits = (0..width).map(|at| bit(&computed, at)).collect();
        bits.extend(graph.first_range(node).is_natural().then_some(Wire::FALSE));
        blaster.bits[node.index()] = bits;
        match graph.node(node) {
            Node::Input(_) => {
                blaster.keep_in_range(node);
                let is_signed = !graph.first_range(node).is_natural();
                words.push(network::InputWord {
                    node,
                    width,
                    is_signed,
                });
            }
            Node::Select(test, ..) => tests.push(blaster.bits[test.node.index()][0]),
            _ => {}
        }
        meter.tick(width / 2 + STEPS_PER_GATE * (blaster.gates.list.len() - before))?;
    }
    for lit in graph.requirements() {
        let wire = blaster.bits[lit.node.index()][0].inverted_if(!lit.holds);
        blaster.conditions.push(wire);
    }
    let output = blaster.gates.all(blaster.conditions);
    Ok(Network::new(&blaster.gates, output, words, &tests))
}

struct Blaster<'a> {
    graph: &'a Graph<'a>,
    gates: Gates,
    bits: Vec<Bits>,
    conditions: Vec<Wire>,
}

impl Blaster<'_> {
    /// Bits that agree with the node from `start` to before `width`.
    fn node(&mut self, node: Var, start: usize, width: usize) -> Bits {
        match self.graph.node(node) {
            Node::Input(_) => (0..width).map(|_| self.gates.input()).collect(),
            Node::Sum(term) => self.sum(term, width),
            Node::Logic(function) => {
                let mut parity = vec![Wire::FALSE; width];
                for (at, parity) in parity.iter_mut().enumerate().skip(start) {
                    for monomial in function {
                        let bits = monomial.iter();
                        let bits = bits.map(|s| bit(&self.bits[s.word.index()], at + s.shift));
                        let all = self.gates.all(bits);
                        *parity = self.gates.xor(*parity, all);
                    }
                }
                parity
            }
            Node::Slice(word, start, _) => (0..width)
                .map(|at| bit(&self.bits[word.index()], start + at))
                .collect(),
            Node::Select(test, then, otherwise) => {
                let (then, otherwise) = (self.sum(then, width), self.sum(otherwise, width));
                let test = self.bits[test.node.index()][0].inverted_if(!test.holds);
                self.gates.select_bits(test, &then, &otherwise)
            }
            Node::Product(a, b) => {
                let [a, b] = [a, b].map(|factor| self.low_bits(factor, width));
                self.gates.multiply(&a, &b, width)
            }
            Node::Gcd(a, b) => {
                let [a, b] = [a, b].map(|term| self.low_bits(term, usize::MAX));
                self.gates.gcd(&a, &b)
            }
            Node::Quotient(rounding, a, b) => self.divide(*rounding, a, b).0,
            Node::Remainder(rounding, a, b) => self.divide(*rounding, a, b).1,
            Node::Natural(term) => vec![self.is_natural(term)],
            Node::Zero(term) => {
                let ((left, right), width) = (term.sides(), self.width(term));
                let (left, right) = (self.sum(&left, width), self.sum(&right, width));
                vec![self.gates.equal(&left, &right)]
            }
            Node::Divides(divisor, multiple) => {
                let (_, rest) = self.divide(Rounding::Zero, multiple, divisor);
                vec![self.gates.equal(&rest, &[Wire::FALSE])]
            }
            Node::All(lits) => {
                let wires = lits.iter();
                let wires = wires.map(|lit| self.bits[lit.node.index()][0].inverted_if(!lit.holds));
                vec![self.gates.all(wires)]
            }
        }
    }

    /// The wires of an input may spell numbers beyond its range.
    fn keep_in_range(&mut self, input: Var) {
        let bits = &self.bits[input.index()];
        let range = self.graph.first_range(input);
        for (sign, end) in [(1, &range.low), (-1, &range.high)] {
            let end = end.as_ref().expect("the layout has bounded inputs only");
            let mut columns = Columns::new(&(end * -sign), bits.len() + 1);
            columns.add_row(bits, 0, sign < 0);
            self.conditions
                .push(!columns.total(&mut self.gates)[bits.len()]);
        }
    }

    fn width(&self, term: &Term) -> usize {
        width_of(self.graph, term).expect("the layout has bounded terms only")
    }

    fn is_natural(&mut self, term: &Term) -> Wire {
        let width = self.width(term);
        !self.sum(term, width)[width - 1]
    }

    /// The term itself, or a number that agrees with it at the lowest `width` positions.
    fn low_bits(&mut self, term: &Term, width: usize) -> Bits {
        self.sum(term, width.min(self.width(term)))
    }

    fn divide(&mut self, rounding: Rounding, dividend: &Term, divisor: &Term) -> (Bits, Bits) {
        let [dividend, divisor] = [dividend, divisor].map(|term| self.low_bits(term, usize::MAX));
        self.gates.divide(rounding, &dividend, &divisor)
    }

    fn sum(&mut self, term: &Term, width: usize) -> Bits {
        let mut columns = Columns::new(term.constant(), width);
        for (node, factor) in term.summands() {
            columns.add_multiple(factor, &self.bits[node.index()]);
        }
        columns.total(&mut self.gates)
    }
}

/// The number that these bits spell, lowest first.
fn number(bits: &[bool], is_signed: bool) -> Int {
    let sign = Int::from(-i64::from(is_signed && bits[bits.len() - 1]));
    (bits.iter().rev()).fold(sign, |high, &bit| high * 2 + i64::from(bit))
}
