//! Orders of the inputs under which decision diagrams stay small. Each lists the top input first.

use super::Network;
use super::gates::{Gate, Gates, Wire};
use crate::arrange::Arrange;
use std::cmp::Reverse;

/// A test that depends on no more inputs and gates than these is a control signal.
const CONTROL_INPUTS: usize = 8;
const CONTROL_GATES: usize = 96;

/// By input: whether a control signal among `tests` depends on it.
pub(super) fn control_inputs(gates: &Gates, tests: &[Wire]) -> Vec<bool> {
    let mut is_control = vec![false; gates.inputs];
    let mut last_visitor = vec![usize::MAX; gates.list.len()];
    for (visitor, test) in tests.iter().enumerate() {
        let (mut pending, mut inputs, mut visited) = (vec![test.gate()], Vec::new(), 0);
        while let Some(gate) = pending.pop().filter(|_| visited <= CONTROL_GATES) {
            if std::mem::replace(&mut last_visitor[gate], visitor) != visitor {
                visited += 1;
                match gates.list[gate] {
                    Gate::False => {}
                    Gate::Input(input) => inputs.push(input),
                    Gate::And(a, b) | Gate::Xor(a, b) => pending.extend([a.gate(), b.gate()]),
                }
            }
        }
        if visited <= CONTROL_GATES && inputs.len() <= CONTROL_INPUTS {
            inputs
                .into_iter()
                .for_each(|input| is_control[input] = true);
        }
    }
    is_control
}

impl Network {
    /// The words interleaved, highest bits first, which makes sums and comparisons linear in size.
    /// Control inputs come before all others.
    pub(in crate::solve::bits) fn order_by_weight(&self) -> Vec<usize> {
        let weights: Vec<usize> = self.words.iter().flat_map(|word| 0..word.width).collect();
        let mut order: Vec<usize> = (0..weights.len()).collect();
        order.arrange_by_key(|&input| Reverse((self.is_control[input], weights[input])));
        order
    }

    /// A depth-first walk from the output that takes the deeper operand first (the fan-in
    /// heuristic). It keeps together the bits that meet after shifts and concatenations, and tends
    /// to start with the lowest, which suits a search for the lowest one.
    pub(in crate::solve::bits) fn order_by_structure(&self) -> Vec<usize> {
        let mut depths: Vec<usize> = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            depths.push(match gate {
                Gate::And(a, b) | Gate::Xor(a, b) => 1 + depths[a.gate()].max(depths[b.gate()]),
                _ => 0,
            });
        }
        let (mut order, mut seen) = (Vec::new(), vec![false; self.gates.len()]);
        let mut pending = vec![self.output.gate()];
        while let Some(gate) = pending.pop() {
            match self.gates[gate] {
                _ if std::mem::replace(&mut seen[gate], true) => {}
                Gate::False => {}
                Gate::Input(input) => order.push(input),
                Gate::And(a, b) | Gate::Xor(a, b) => {
                    let (a, b) = (a.gate(), b.gate());
                    pending.extend(if depths[a] < depths[b] {
                        [a, b]
                    } else {
                        [b, a]
                    });
                }
            }
        }
        order
    }
}
