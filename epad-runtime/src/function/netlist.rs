//! From the graph to a circuit, by way of a text that the macro can put in the program.
//!
//! A wire holds its node modulo `2^width`, which sums and products respect. Before a comparison or
//! a division a value is moved or mirrored into the natural numbers, and the width allows for that.

use super::graph::{Binary, Graph, Node};
use super::{Builder, Number, Range, Truth};
use crate::circuit::{Circuit, Wire};
use crate::formula::{BitOp, Rounding};
use crate::{Error, ErrorKind, Int};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// Writes a circuit, one gate a line. Operands are the numbers of earlier gates.
pub struct Netlist<'a> {
    graph: &'a Graph,
    width: usize,
    text: String,
    lines: FxHashMap<String, usize>,
    /// By node.
    wires: FxHashMap<usize, usize>,
}

impl Netlist<'_> {
    /// The text for [`circuit`]. The inputs are the builder's, and each output comes with its
    /// number of bits. Negative values are in two's complement.
    pub fn write(mut builder: Builder, outputs: &[(Number, usize)]) -> String {
        let outputs: Vec<(usize, usize)> = (outputs.iter())
            .map(|(number, bits)| (builder.operand(number), *bits))
            .collect();
        let obligations = builder.finish();
        let graph = &obligations.graph;
        let is_input = |node: &usize| matches!(graph.node(*node), Node::Input(_));
        let inputs: Vec<usize> = (0..graph.entries.len()).filter(is_input).collect();
        let cone = graph.cone(outputs.iter().map(|output| output.0).chain(inputs.clone()));
        let widths = cone.iter().map(|&node| width_for(graph, node));
        let width = widths.chain(outputs.iter().map(|output| output.1)).max();
        let mut netlist = Netlist {
            graph,
            width: width.unwrap_or(1),
            text: String::new(),
            lines: FxHashMap::default(),
            wires: FxHashMap::default(),
        };
        for (&node, (name, _)) in inputs.iter().zip(&obligations.inputs) {
            let wire = netlist.gate(format!("input {} {node} {name}", graph.hull(node).bits()));
            netlist.wires.insert(node, wire);
        }
        for node in cone {
            let wire = netlist.node(node);
            netlist.wires.insert(node, wire);
        }
        let mut last = String::new();
        for (node, bits) in outputs {
            let _ = writeln!(last, "output {}", netlist.low_bits(node, bits));
        }
        format!("{}\n{}{last}", netlist.width, netlist.text)
    }

    fn gate(&mut self, line: String) -> usize {
        let next = self.lines.len();
        *self.lines.entry(line).or_insert_with_key(|line| {
            let _ = writeln!(self.text, "{line}");
            next
        })
    }

    fn apply(&mut self, name: &str, a: usize, b: usize) -> usize {
        self.gate(format!("{name} {a} {b}"))
    }

    fn constant(&mut self, value: &Int) -> usize {
        self.gate(format!("constant {}", value.low_bits(self.width)))
    }

    fn with_constant(&mut self, name: &str, a: usize, value: &Int) -> usize {
        match (name, value.exact_log2()) {
            ("add" | "sub", _) if value.is_zero() => a,
            ("mul" | "div", Some(0)) => a,
            ("mul", Some(shift)) if shift < self.width => self.apply("shl", a, shift),
            ("div", Some(shift)) => self.apply("shr", a, shift),
            ("rem", Some(_)) => self.with_constant("and", a, &(value - 1)),
            _ => {
                let value = self.constant(value);
                self.apply(name, a, value)
            }
        }
    }

    fn truth(&mut self, truth: Truth) -> usize {
        let wire = self.wires[&truth.node()];
        if !truth.is_negated() {
            return wire;
        }
        let one = self.constant(&Int::ONE);
        self.apply("sub", one, wire)
    }

    fn low_bits(&mut self, node: usize, bits: usize) -> usize {
        let wire = self.wires[&node];
        match bits == self.width || Range::of_word(bits, false).includes(self.graph.hull(node)) {
            true => wire,
            false => self.with_constant("rem", wire, &Int::pow2(bits)),
        }
    }

    /// The wire of `node <= bound`.
    fn at_most(&mut self, node: usize, bound: &Int) -> usize {
        let hull = self.graph.hull(node);
        if !hull.contains(bound) {
            return self.constant(&(hull.high < *bound).into());
        }
        let bias = (-&hull.low).max(Int::ZERO);
        let moved = self.with_constant("add", self.wires[&node], &bias);
        self.with_constant("le", moved, &(bound + bias))
    }

    /// A wire that is 1 if the node is negative, unless it never is.
    fn sign(&mut self, node: usize) -> Option<usize> {
        (!self.graph.hull(node).is_natural()).then(|| self.at_most(node, &-Int::ONE))
    }

    fn negate_if(&mut self, sign: Option<usize>, wire: usize) -> usize {
        let Some(sign) = sign else { return wire };
        let negative = self.apply("mul", sign, wire);
        let twice = self.with_constant("mul", negative, &2.into());
        self.apply("sub", wire, twice)
    }

    fn abs(&mut self, node: usize) -> usize {
        let sign = self.sign(node);
        self.negate_if(sign, self.wires[&node])
    }

    fn node(&mut self, node: usize) -> usize {
        let (graph, wire) = (self.graph, |netlist: &Self, node: usize| {
            netlist.wires[&node]
        });
        match *graph.node(node) {
            Node::Input(_) if graph.hull(node).is_natural() => wire(self, node),
            Node::Input(_) => {
                let half = -&graph.hull(node).low;
                let flipped = self.with_constant("xor", wire(self, node), &half);
                self.with_constant("sub", flipped, &half)
            }
            Node::Sum(ref term) => {
                let (positive, negative) = term.sides();
                let [positive, negative] = [positive, negative].map(|side| {
                    let mut sum =
                        (!side.constant().is_zero()).then(|| self.constant(side.constant()));
                    for (var, factor) in side.summands() {
                        let part = self.with_constant("mul", wire(self, var.index()), factor);
                        sum = Some(sum.map_or(part, |sum| self.apply("add", part, sum)));
                    }
                    sum
                });
                let positive = positive.unwrap_or_else(|| self.constant(&Int::ZERO));
                negative.map_or(positive, |negative| self.apply("sub", positive, negative))
            }
            Node::Name(a) => wire(self, a),
            Node::Abs(a) => self.abs(a),
            Node::Select(test, a, b)
                if [a, b].map(|side| graph.hull(side).clone())
                    == [1, 0].map(|value| Range::new(value, value)) =>
            {
                self.truth(test)
            }
            Node::Select(test, a, b) => {
                let [a, b] = [(test, a), (!test, b)].map(|(truth, side)| {
                    let truth = self.truth(truth);
                    self.apply("mul", truth, wire(self, side))
                });
                self.apply("add", a, b)
            }
            Node::Binary(Binary::Product, a, b) => self.apply("mul", wire(self, a), wire(self, b)),
            Node::Binary(Binary::Bitwise(op, bits), a, b) => {
                let (a, b) = (self.low_bits(a, bits), self.low_bits(b, bits));
                match op {
                    BitOp::And => self.apply("and", a, b),
                    BitOp::Or => self.apply("or", a, b),
                    BitOp::Xor => self.apply("xor", a, b),
                }
            }
            Node::Binary(Binary::Quotient(way), a, b) => self.divide(way, "div", a, b),
            Node::Binary(Binary::Remainder(way), a, b) => self.divide(way, "rem", a, b),
            Node::Binary(Binary::Gcd, ..) => unreachable!("only claims have a `gcd`"),
            Node::True => self.constant(&Int::ONE),
            Node::AtMost(a, ref bound) => self.at_most(a, bound),
            Node::Equal(a, ref value) if graph.hull(a).contains(value) => {
                self.with_constant("eq", wire(self, a), value)
            }
            Node::Equal(..) => self.constant(&Int::ZERO),
            Node::Divides(a, b) => {
                let rest = self.divide(Rounding::Zero, "rem", b, a);
                self.with_constant("eq", rest, &Int::ZERO)
            }
            Node::And(a, b) => {
                let (a, b) = (self.truth(a), self.truth(b));
                self.apply("and", a, b)
            }
        }
    }

    /// `name` is `div` or `rem`.
    fn divide(&mut self, rounding: Rounding, name: &str, a: usize, b: usize) -> usize {
        let divisors = self.graph.hull(b);
        if divisors.low == divisors.high
            && divisors.low.is_positive()
            && rounding == Rounding::Euclid
        {
            let lift = (-&self.graph.hull(a).low)
                .max(Int::ZERO)
                .div_ceil(&divisors.low);
            let moved = self.with_constant("add", self.wires[&a], &(&lift * &divisors.low));
            let value = self.with_constant(name, moved, &divisors.low);
            return self.with_constant(
                "sub",
                value,
                if name == "div" { &lift } else { &Int::ZERO },
            );
        }
        let ([x, y], [sign, other]) = ([a, b].map(|n| self.abs(n)), [a, b].map(|n| self.sign(n)));
        let value = match sign.filter(|_| rounding == Rounding::Euclid) {
            // For a < 0, the quotient of a is -1 less that of -a - 1, and the remainders add up to
            // the divisor less 1.
            Some(sign) => {
                let lowered = self.apply("sub", x, sign);
                let value = self.apply(name, lowered, y);
                let value = self.apply("add", value, sign);
                let value = self.negate_if(Some(sign), value);
                let turn = self.apply("mul", sign, y);
                if name == "div" {
                    value
                } else {
                    self.apply("add", value, turn)
                }
            }
            None => {
                let value = self.apply(name, x, y);
                self.negate_if(sign, value)
            }
        };
        self.negate_if(other.filter(|_| name == "div"), value)
    }
}

/// The width that the gates of a node need.
fn width_for(graph: &Graph, node: usize) -> usize {
    let reach = |node: usize| graph.hull(node).hull(&Range::new(0, 0)).span();
    match *graph.node(node) {
        Node::Input(_) => graph.hull(node).bits(),
        Node::Abs(a) | Node::AtMost(a, _) | Node::Equal(a, _) => reach(a).bit_len(),
        Node::Binary(Binary::Bitwise(_, bits), ..) => bits,
        Node::Binary(Binary::Quotient(_) | Binary::Remainder(_), a, b) | Node::Divides(b, a) => {
            match graph.hull(a).is_natural() {
                true => reach(a).max(reach(b)).bit_len(),
                false => (reach(a) + reach(b)).bit_len(),
            }
        }
        _ => 1,
    }
}

/// The circuit of a text from [`Netlist::write`].
pub fn circuit(name: &str, netlist: &str) -> Result<Circuit, Error> {
    let damaged = || Error::new(ErrorKind::Argument, "this is no list of gates");
    let mut lines = netlist.lines();
    let mut builder = Circuit::builder(lines.next().unwrap_or_default().parse::<Int>()?);
    builder.name(name);
    let mut wires: Vec<Wire> = Vec::new();
    for line in lines {
        let words: Vec<&str> = line.splitn(4, ' ').collect();
        let number = |word: usize| words.get(word).ok_or_else(damaged)?.parse::<Int>();
        let wire = |word: usize| {
            let position = number(word)?.to_usize().ok_or_else(damaged)?;
            wires.get(position).copied().ok_or_else(damaged)
        };
        let next = match words[0] {
            "input" => builder.input(words.get(3).ok_or_else(damaged)?, number(1)?),
            "constant" => builder.constant(number(1)?),
            "shl" => builder.shl(wire(1)?, number(2)?),
            "shr" => builder.shr(wire(1)?, number(2)?),
            "add" => builder.add(wire(1)?, wire(2)?),
            "sub" => builder.sub(wire(1)?, wire(2)?),
            "mul" => builder.mul(wire(1)?, wire(2)?),
            "div" => builder.div(wire(1)?, wire(2)?),
            "rem" => builder.rem(wire(1)?, wire(2)?),
            "and" => builder.and(wire(1)?, wire(2)?),
            "or" => builder.or(wire(1)?, wire(2)?),
            "xor" => builder.xor(wire(1)?, wire(2)?),
            "eq" => builder.eq(wire(1)?, wire(2)?),
            "le" => builder.le(wire(1)?, wire(2)?),
            "output" => {
                builder.output(wire(1)?);
                continue;
            }
            _ => return Err(damaged()),
        };
        wires.push(next);
    }
    builder.finish()
}
