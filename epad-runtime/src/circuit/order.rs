//! Putting operands before their gates, and reporting the cycles that prevent it.

use super::builder::Node;
use super::{CircuitBuilder, Wire};
use crate::cycles::{cycle_error, start_at_least, topological_sort};

impl CircuitBuilder {
    /// Every node once, after its operands except where a cycle closes.
    pub(super) fn topological_order(&mut self) -> Vec<Wire> {
        let sorted = topological_sort(self.nodes.len(), &|node, position| {
            self.operand(Wire::new(node), position).map(Wire::index)
        });
        sorted
            .cycles
            .iter()
            .for_each(|cycle| self.report_cycle(cycle));
        sorted.order.into_iter().map(Wire::new).collect()
    }

    pub(super) fn operand(&self, wire: Wire, position: usize) -> Option<Wire> {
        match &self.nodes[wire.index()] {
            Node::Gate(gate) => gate.operands().nth(position),
            Node::Slot(slot) if position == 0 => {
                Some(self.names.slots[*slot].driver.as_ref()?.value)
            }
            Node::Fit(value, _) if position == 0 => Some(*value),
            _ => None,
        }
    }

    fn report_cycle(&mut self, nodes: &[usize]) {
        // Only a slot can point forwards, so every cycle has one, and that has a driver.
        let slot = |&node: &usize| match self.nodes[node] {
            Node::Slot(slot) => Some(slot),
            _ => None,
        };
        let (slots, mut cycle) = (
            &self.names.slots,
            Vec::from_iter(nodes.iter().filter_map(slot)),
        );
        start_at_least(&mut cycle, &|slot| {
            slots[slot].driver.as_ref().map_or(0, |driver| driver.rank)
        });
        let step = |&slot: &usize| {
            Some((
                slots[slot].label(),
                slots[slot].driver.as_ref()?.source.clone(),
            ))
        };
        let steps = Vec::from_iter(cycle.iter().filter_map(step));
        self.mistakes
            .add(&steps[0].1, "a cycle", || cycle_error("wires", &steps));
    }
}
