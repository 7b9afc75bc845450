//! Proof by exhaustion: checks that depend on only a few bits of input are run at every input.
//!
//! The macro is built without optimization, so the nodes are first translated to instructions on
//! `i128`. Every value that matters lies in its node's hull. So if all hulls fit, wrapping
//! arithmetic is exact wherever it matters.

use super::Truth;
use super::graph::{Binary, Node};
use super::obligations::Obligations;
use crate::Int;
use crate::formula::{BitOp, Rounding};
use std::collections::BTreeMap;

/// So many instructions take about as long as one step of the solver.
const INSTRUCTIONS_PER_STEP: u64 = 16;

/// Operands are the positions of nodes.
#[derive(Clone, Copy)]
enum Instruction {
    Constant(i128),
    /// Adds a multiple of the operand to the node's value so far.
    Add(i128, usize),
    Abs(usize),
    /// The test, then the operands for 1 and for 0.
    Select(usize, usize, usize),
    Binary(Binary, usize, usize),
    AtMost(usize, i128),
    Equal(usize, i128),
    Divides(usize, usize),
    /// Each operand with the value that it must have.
    And(usize, i128, usize, i128),
}

/// Some steps, ready to be run at all inputs that they depend on.
pub(super) struct Enumeration {
    /// Each with the node that it computes.
    code: Vec<(usize, Instruction)>,
    /// The position, the node, the least and the greatest value.
    inputs: Vec<(usize, usize, i128, i128)>,
    /// The position, the node, and the value at which the step holds.
    steps: Vec<(usize, usize, i128)>,
    nodes: usize,
}

fn small(value: &Int) -> Option<i128> {
    i128::try_from(value).ok()
}

fn wanted(truth: Truth) -> i128 {
    (!truth.is_negated()).into()
}

impl Enumeration {
    /// `steps` are in order. There is none if some number is too long.
    pub fn new(obligations: &Obligations, steps: &[usize]) -> Option<Enumeration> {
        let (graph, holds) = (&obligations.graph, |step: usize| {
            obligations.steps[step].holds
        });
        let (mut code, mut inputs) = (Vec::new(), Vec::new());
        for node in graph.cone(steps.iter().map(|&step| holds(step).node())) {
            if graph.hull(node).signed_bits() >= 128 {
                return None;
            }
            let instruction = match *graph.node(node) {
                Node::Input(position) => {
                    let range = &obligations.inputs[position].1;
                    inputs.push((position, node, small(&range.low)?, small(&range.high)?));
                    continue;
                }
                Node::Sum(ref term) => {
                    code.push((node, Instruction::Constant(small(term.constant())?)));
                    for (var, factor) in term.summands() {
                        code.push((node, Instruction::Add(small(factor)?, var.index())));
                    }
                    continue;
                }
                Node::Name(a) => Instruction::Select(a, a, a),
                Node::Abs(a) => Instruction::Abs(a),
                Node::Select(test, a, b) if test.is_negated() => {
                    Instruction::Select(test.node(), b, a)
                }
                Node::Select(test, a, b) => Instruction::Select(test.node(), a, b),
                Node::Binary(Binary::Bitwise(_, 127..), ..) => return None,
                Node::Binary(op, a, b) => Instruction::Binary(op, a, b),
                Node::True => Instruction::Constant(1),
                Node::AtMost(a, ref bound) => Instruction::AtMost(a, small(bound)?),
                Node::Equal(a, ref value) => Instruction::Equal(a, small(value)?),
                Node::Divides(a, b) => Instruction::Divides(a, b),
                Node::And(a, b) => Instruction::And(a.node(), wanted(a), b.node(), wanted(b)),
            };
            code.push((node, instruction));
        }
        let steps = (steps.iter()).map(|&step| (step, holds(step).node(), wanted(holds(step))));
        Some(Enumeration {
            code,
            inputs,
            steps: steps.collect(),
            nodes: graph.entries.len(),
        })
    }

    /// In steps of the solver.
    pub fn cost(&self) -> u64 {
        let spans = self.inputs.iter().map(|input| input.3 - input.2 + 1);
        let sizes = spans.map(|size| u64::try_from(size).unwrap_or(u64::MAX));
        let length = (self.code.len() + self.steps.len()) as u64;
        sizes.fold(length, u64::saturating_mul) / INSTRUCTIONS_PER_STEP
    }

    /// Each step that is somewhere the first to fail, with such a point. The inputs that no step
    /// depends on are as in `rest`.
    pub fn failures(&self, rest: &[Int]) -> BTreeMap<usize, Vec<Int>> {
        let (mut values, mut failures) = (vec![0; self.nodes], BTreeMap::new());
        let mut has_failed = vec![false; self.steps.len()];
        for &(_, node, low, _) in &self.inputs {
            values[node] = low;
        }
        loop {
            if let Some(index) = run(&self.code, &self.steps, &mut values)
                && !std::mem::replace(&mut has_failed[index], true)
            {
                let mut point = rest.to_vec();
                for &(position, node, ..) in &self.inputs {
                    point[position] = values[node].into();
                }
                failures.insert(self.steps[index].0, point);
            }
            // The next point, as on an odometer.
            let is_over = self.inputs.iter().all(|&(_, node, low, high)| {
                let wraps = values[node] == high;
                values[node] = if wraps { low } else { values[node] + 1 };
                wraps
            });
            if is_over {
                return failures;
            }
        }
    }
}

/// The index of the first step that fails. Without optimization, patterns on slices are several
/// times faster than iterators.
fn run(
    mut code: &[(usize, Instruction)],
    steps: &[(usize, usize, i128)],
    values: &mut [i128],
) -> Option<usize> {
    while let [(node, instruction), rest @ ..] = code {
        values[*node] = match *instruction {
            Instruction::Constant(value) => value,
            Instruction::Add(factor, a) => {
                values[*node].wrapping_add(factor.wrapping_mul(values[a]))
            }
            Instruction::Abs(a) => values[a].wrapping_abs(),
            Instruction::Select(test, a, b) => values[if values[test] == 1 { a } else { b }],
            Instruction::Binary(op, a, b) => apply(op, values[a], values[b]),
            Instruction::AtMost(a, bound) => (values[a] <= bound) as i128,
            Instruction::Equal(a, value) => (values[a] == value) as i128,
            Instruction::Divides(a, b) => {
                (apply(Binary::Remainder(Rounding::Zero), values[b], values[a]) == 0) as i128
            }
            Instruction::And(a, one, b, other) => (values[a] == one && values[b] == other) as i128,
        };
        code = rest;
    }
    let mut index = 0;
    while index < steps.len() {
        if values[steps[index].1] != steps[index].2 {
            return Some(index);
        }
        index += 1;
    }
    None
}

/// [`Binary::apply`] on machine integers.
fn apply(op: Binary, mut a: i128, mut b: i128) -> i128 {
    match op {
        Binary::Product => a.wrapping_mul(b),
        Binary::Quotient(_) if b == 0 => 0,
        Binary::Remainder(_) if b == 0 => a,
        Binary::Quotient(_) if a >= 0 => a / b,
        Binary::Remainder(_) if a >= 0 => a % b,
        Binary::Quotient(Rounding::Zero) => a.wrapping_div(b),
        Binary::Remainder(Rounding::Zero) => a.wrapping_rem(b),
        Binary::Quotient(_) => a.wrapping_div_euclid(b),
        Binary::Remainder(_) => a.wrapping_rem_euclid(b),
        Binary::Gcd => {
            while b != 0 {
                (a, b) = (b, a.wrapping_rem(b));
            }
            a.wrapping_abs()
        }
        Binary::Bitwise(BitOp::And, bits) => a & b & ((1 << bits) - 1),
        Binary::Bitwise(BitOp::Or, bits) => (a | b) & ((1 << bits) - 1),
        Binary::Bitwise(BitOp::Xor, bits) => (a ^ b) & ((1 << bits) - 1),
    }
}
