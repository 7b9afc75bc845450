//! A check as a problem about bit vectors, for solvers that know no integers.
//!
//! Each node is as wide as its range, and in two's complement if that has a negative value.

use super::graph::{Binary, Graph, Node};
use super::{Obligations, Range, Truth};
use crate::Int;
use crate::formula::{BitOp, Rounding};
use std::fmt::Write;

impl Obligations {
    /// The check at this position as a script in SMT-LIB's `QF_BV`, which is unsatisfiable if the
    /// check holds. There is none if it needs a greatest common divisor.
    pub fn to_bit_vector_smtlib(&self, position: usize) -> Option<String> {
        let (graph, steps) = (&self.graph, &self.steps[..=position]);
        let mut script = String::from("(set-logic QF_BV)\n");
        for node in graph.cone(steps.iter().map(|step| step.holds.node())) {
            let bits = graph.hull(node).bits();
            let _ = match graph.node(node) {
                Node::Input(input) => writeln!(
                    script,
                    "(declare-const n{node} (_ BitVec {bits})) ; {}",
                    self.inputs[*input].0.escape_debug()
                ),
                number if number.is_atom() || matches!(number, Node::Sum(_)) => {
                    let value = Writer(graph).number(number, bits)?;
                    writeln!(script, "(define-fun n{node} () (_ BitVec {bits}) {value})")
                }
                condition => {
                    let value = Writer(graph).condition(condition);
                    writeln!(script, "(define-fun n{node} () Bool {value})")
                }
            };
        }
        let earlier = steps[..position].iter().map(|step| step.holds);
        for holds in earlier.chain([!steps[position].holds]) {
            let _ = writeln!(script, "(assert {})", truth(holds));
        }
        Some(script + "(check-sat)\n")
    }
}

fn truth(truth: Truth) -> String {
    match truth.is_negated() {
        true => format!("(not n{})", truth.node()),
        false => format!("n{}", truth.node()),
    }
}

fn constant(value: &Int, bits: usize) -> String {
    format!("(_ bv{} {bits})", value.low_bits(bits))
}

fn resize(text: String, from: usize, to: usize, is_natural: bool) -> String {
    match to.checked_sub(from) {
        Some(0) => text,
        Some(more) if is_natural => format!("((_ zero_extend {more}) {text})"),
        Some(more) => format!("((_ sign_extend {more}) {text})"),
        None => format!("((_ extract {} 0) {text})", to - 1),
    }
}

struct Writer<'a>(&'a Graph);

impl Writer<'_> {
    /// The value of a node modulo `2^bits`.
    fn at(&self, node: usize, bits: usize) -> String {
        let hull = self.0.hull(node);
        resize(format!("n{node}"), hull.bits(), bits, hull.is_natural())
    }

    fn number(&self, node: &Node, bits: usize) -> Option<String> {
        let both =
            |name: &str, a, b, bits| format!("({name} {} {})", self.at(a, bits), self.at(b, bits));
        Some(match *node {
            Node::Sum(ref term) => {
                let start = constant(term.constant(), bits);
                term.summands().iter().fold(start, |sum, (var, factor)| {
                    let (value, size) = (self.at(var.index(), bits), factor.abs());
                    let op = if factor.is_negative() {
                        "bvsub"
                    } else {
                        "bvadd"
                    };
                    match size.is_one() {
                        true => format!("({op} {sum} {value})"),
                        false => format!("({op} {sum} (bvmul {} {value}))", constant(&size, bits)),
                    }
                })
            }
            Node::Name(a) => self.at(a, bits),
            Node::Abs(a) => {
                let is_negative = self.condition(&Node::AtMost(a, -Int::ONE));
                format!("(ite {is_negative} (bvneg {0}) {0})", self.at(a, bits))
            }
            Node::Select(test, a, b) => both(&format!("ite {}", truth(test)), a, b, bits),
            Node::Binary(Binary::Product, a, b) => both("bvmul", a, b, bits),
            Node::Binary(Binary::Bitwise(op, width), a, b) => {
                let name = match op {
                    BitOp::And => "bvand",
                    BitOp::Or => "bvor",
                    BitOp::Xor => "bvxor",
                };
                resize(both(name, a, b, width), width, bits, true)
            }
            Node::Binary(Binary::Quotient(way), a, b) => self.divide(way, false, a, b, bits),
            Node::Binary(Binary::Remainder(way), a, b) => self.divide(way, true, a, b, bits),
            _ => return None,
        })
    }

    fn divide(&self, rounding: Rounding, is_rest: bool, a: usize, b: usize, bits: usize) -> String {
        let (divisors, range) = (self.0.hull(b), self.0.hull(a).hull(self.0.hull(b)));
        // One more bit holds the quotient of the least value by -1.
        let width = range.bits() + usize::from(!range.is_natural());
        let (x, y) = (self.at(a, width), self.at(b, width));
        let zero = constant(&Int::ZERO, width);
        let shift = (divisors.low.exact_log2())
            .filter(|_| divisors.low == divisors.high && rounding == Rounding::Euclid);
        let euclid = format!("(bvsmod {x} (ite (bvslt {y} {zero}) (bvneg {y}) {y}))");
        let value = match (shift, is_rest) {
            (Some(_), true) => format!("(bvand {x} {})", constant(&(&divisors.low - 1), width)),
            (Some(shift), false) => {
                let op = if range.is_natural() {
                    "bvlshr"
                } else {
                    "bvashr"
                };
                format!("({op} {x} {})", constant(&shift.into(), width))
            }
            (_, true) if range.is_natural() => format!("(bvurem {x} {y})"),
            (_, false) if range.is_natural() => format!("(bvudiv {x} {y})"),
            (_, true) if rounding == Rounding::Zero => format!("(bvsrem {x} {y})"),
            (_, false) if rounding == Rounding::Zero => format!("(bvsdiv {x} {y})"),
            (_, true) => euclid,
            (_, false) => format!("(bvsdiv (bvsub {x} {euclid}) {y})"),
        };
        let value = match !is_rest && divisors.contains(&Int::ZERO) {
            true => format!("(ite (= {y} {zero}) {zero} {value})"),
            false => value,
        };
        resize(value, width, bits, range.is_natural())
    }

    fn condition(&self, node: &Node) -> String {
        match *node {
            Node::AtMost(a, ref value) | Node::Equal(a, ref value) => {
                let range = self.0.hull(a).hull(&Range::point(value.clone()));
                let op = match node {
                    Node::Equal(..) => "=",
                    _ if range.is_natural() => "bvule",
                    _ => "bvsle",
                };
                let bits = range.bits();
                format!("({op} {} {})", self.at(a, bits), constant(value, bits))
            }
            Node::Divides(divisor, multiple) => {
                let bits = self.0.hull(divisor).hull(self.0.hull(multiple)).bits();
                let rest = self.divide(Rounding::Zero, true, multiple, divisor, bits);
                format!("(= {rest} {})", constant(&Int::ZERO, bits))
            }
            Node::And(a, b) => format!("(and {} {})", truth(a), truth(b)),
            _ => "true".into(),
        }
    }
}
