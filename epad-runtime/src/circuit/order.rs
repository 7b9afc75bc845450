//! Putting operands before their gates, and reporting the cycles that prevent it.

use super::builder::Node;
use super::names::{Driver, Slot};
use super::{CircuitBuilder, Wire};
use crate::{Error, ErrorKind};

/// The most steps of a cycle that a message lists.
const LISTED_STEPS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    /// On the path, at this depth.
    Open(u32),
    Done,
}

impl CircuitBuilder {
    /// Every node once, after its operands except where a cycle closes.
    pub(super) fn topological_order(&mut self) -> Vec<Wire> {
        let mut visits = vec![Visit::New; self.nodes.len()];
        let mut order = Vec::with_capacity(self.nodes.len());
        let mut path: Vec<(Wire, u8)> = Vec::new();
        // Cycles that share a wire with a reported one are the same mistake.
        let mut reported: Vec<std::ops::Range<usize>> = Vec::new();
        for root in 0..self.nodes.len() {
            if visits[root] == Visit::New {
                visits[root] = Visit::Open(0);
                path.push((Wire::new(root), 0));
            }
            while let Some((wire, next)) = path.last_mut() {
                let (wire, operand) = (*wire, self.operand(*wire, usize::from(*next)));
                *next += 1;
                match operand.map(|operand| (operand, visits[operand.index()])) {
                    None => {
                        visits[wire.index()] = Visit::Done;
                        order.push(wire);
                        path.pop();
                        if let Some(depths) = reported.last_mut() {
                            depths.end = depths.end.min(path.len());
                        }
                        reported.pop_if(|depths| depths.start >= depths.end);
                    }
                    Some((operand, Visit::New)) => {
                        visits[operand.index()] = Visit::Open(path.len() as u32);
                        path.push((operand, 0));
                    }
                    Some((_, Visit::Open(depth))) => {
                        let depth = depth as usize;
                        if reported.last().is_none_or(|depths| depths.end <= depth) {
                            reported.push(depth..path.len());
                            self.report_cycle(&path[depth..]);
                        }
                    }
                    Some((_, Visit::Done)) => {}
                }
            }
        }
        order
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

    fn report_cycle(&mut self, path: &[(Wire, u8)]) {
        let step = |(wire, _): &(Wire, u8)| match self.nodes[wire.index()] {
            Node::Slot(slot) => {
                let slot = &self.names.slots[slot];
                Some((slot, slot.driver.as_ref()?))
            }
            _ => None,
        };
        // Only a slot can point forwards, so every cycle has one.
        let mut steps: Vec<(&Slot, &Driver)> = path.iter().filter_map(step).collect();
        let first = (0..steps.len()).min_by_key(|&position| steps[position].1.rank);
        steps.rotate_left(first.unwrap_or(0));
        self.mistakes.add(&steps[0].1.source, "a cycle", || {
            let mut labels: Vec<String> = steps
                .iter()
                .take(LISTED_STEPS)
                .map(|step| step.0.label())
                .collect();
            let listed = labels.len();
            if steps.len() > listed {
                labels.push(format!("({} more)", steps.len() - listed));
            }
            labels.push(labels[0].clone());
            let message = format!("the wires form a cycle: {}", labels.join(" -> "));
            (0..listed).fold(Error::new(ErrorKind::Cycle, message), |error, position| {
                let next = steps[(position + 1) % steps.len()].0.label();
                error.label(
                    &steps[position].1.source,
                    format!("`{}` depends on `{next}`", labels[position]),
                )
            })
        });
    }
}
