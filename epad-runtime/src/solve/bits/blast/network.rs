//! A finished network, and deciding it by trying all inputs.

use super::gates::{Gate, Gates, Wire};
use super::{number, order};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::formula::Var;

/// So many gates are evaluated on 64 inputs each in one step.
const GATES_PER_STEP: usize = 16;

/// A value for each input, or `None` if no values make the output true.
pub(in crate::solve::bits) type Assignment = Option<Vec<bool>>;

/// An input of the graph. The words take the network's inputs in turn, lowest bit first.
pub(super) struct InputWord {
    pub node: Var,
    pub width: usize,
    pub is_signed: bool,
}

/// Gates that all lead to one output.
pub(in crate::solve::bits) struct Network {
    pub(super) gates: Vec<Gate>,
    pub(super) output: Wire,
    pub(super) words: Vec<InputWord>,
    /// By input: whether it steers choices, as the bits of a shift's amount do.
    pub(super) is_control: Vec<bool>,
}

impl Network {
    /// `tests` are the wires that choose between words.
    pub(super) fn new(gates: &Gates, output: Wire, words: Vec<InputWord>, tests: &[Wire]) -> Self {
        let is_control = order::control_inputs(gates, tests);
        let (gates, output) = gates.cone(output);
        Network {
            gates,
            output,
            words,
            is_control,
        }
    }

    pub(super) fn input_count(&self) -> usize {
        self.is_control.len()
    }

    /// Writes the inputs of the graph into `values`, which is indexed by node.
    pub fn read_words(&self, mut assignment: &[bool], values: &mut [Int]) {
        for word in &self.words {
            let bits;
            (bits, assignment) = assignment.split_at(word.width);
            values[word.node.index()] = number(bits, word.is_signed);
        }
    }

    /// The steps that [`enumerate`](Self::enumerate) takes at most.
    pub fn enumeration_cost(&self) -> u64 {
        let rounds = 1u64.checked_shl(self.used_inputs().len().saturating_sub(6) as u32);
        (rounds.unwrap_or(u64::MAX)).saturating_mul(1 + (self.gates.len() / GATES_PER_STEP) as u64)
    }

    /// Tries all inputs, 64 at a time in the bits of a machine word.
    pub fn enumerate(&self, meter: &Meter) -> Metered<Assignment> {
        let used = self.used_inputs();
        let (gates, mut patterns) = (&self.gates[..], vec![0u64; self.input_count()]);
        let values = &mut vec![0u64; gates.len()][..];
        for round in 0..1u64 << used.len().saturating_sub(6) {
            meter.tick(1 + gates.len() / GATES_PER_STEP)?;
            for (rank, &input) in used.iter().enumerate() {
                patterns[input] = match rank.checked_sub(6) {
                    None => u64::MAX / ((1 << (1 << rank)) + 1),
                    Some(digit) => (round >> digit & 1).wrapping_neg(),
                };
            }
            // A plain loop, since this also runs without optimization.
            let mut index = 0;
            while index < gates.len() {
                values[index] = match gates[index] {
                    Gate::False => 0,
                    Gate::Input(input) => patterns[input],
                    Gate::And(a, b) => read(values, a) & read(values, b),
                    Gate::Xor(a, b) => read(values, a) ^ read(values, b),
                };
                index += 1;
            }
            let hits = read(values, self.output);
            if hits != 0 {
                let is_set = |pattern: &u64| pattern >> hits.trailing_zeros() & 1 == 1;
                return Ok(Some(patterns.iter().map(is_set).collect()));
            }
        }
        Ok(None)
    }

    fn used_inputs(&self) -> Vec<usize> {
        let input = |gate: &Gate| match gate {
            Gate::Input(input) => Some(*input),
            _ => None,
        };
        self.gates.iter().filter_map(input).collect()
    }
}

#[inline(always)]
fn read(values: &[u64], wire: Wire) -> u64 {
    if wire.is_inverted() {
        !values[wire.gate()]
    } else {
        values[wire.gate()]
    }
}
