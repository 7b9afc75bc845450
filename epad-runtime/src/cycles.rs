//! Topological sorting by depth-first search, which also finds the cycles (Tarjan, 1976).
//!
//! The search keeps the path from its root on a stack of its own. An edge to a node of that path
//! closes a cycle, and a node is finished only after all its other successors. Wires, `let`s,
//! definitions and witnesses all use this one routine.

use crate::{Error, ErrorKind, Source};

/// The most steps of a cycle that a message lists.
const LISTED_STEPS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    /// On the path, at this depth.
    Open(u32),
    Done,
}

struct Frame {
    node: usize,
    /// The number of successors that were tried.
    tried: usize,
    /// The least depth at which a cycle through this node avoids those that were found.
    floor: usize,
}

/// The result of [`topological_sort`].
pub struct Sorted {
    /// Every node once, after its successors except where a cycle closes.
    pub order: Vec<usize>,
    /// Cycles that share no node, each from its least node. There is one if the graph has any.
    pub cycles: Vec<Vec<usize>>,
}

/// Sorts the nodes `0..count`. `successor(node, n)` is the `n`th node that `node` depends on.
pub fn topological_sort(count: usize, successor: &dyn Fn(usize, usize) -> Option<usize>) -> Sorted {
    let (mut order, mut cycles) = (Vec::with_capacity(count), Vec::new());
    let (mut visits, mut path) = (vec![Visit::New; count], Vec::new());
    for root in 0..count {
        if visits[root] == Visit::New {
            visits[root] = Visit::Open(0);
            path.push(Frame {
                node: root,
                tried: 0,
                floor: 0,
            });
        }
        while let Some(top) = path.last_mut() {
            let (next, floor) = (successor(top.node, top.tried), top.floor);
            top.tried += 1;
            let Some(node) = next else {
                visits[top.node] = Visit::Done;
                order.push(top.node);
                path.pop();
                continue;
            };
            match visits[node] {
                Visit::New => {
                    visits[node] = Visit::Open(path.len() as u32);
                    path.push(Frame {
                        node,
                        tried: 0,
                        floor,
                    });
                }
                Visit::Open(depth) if depth as usize >= floor => {
                    let mut cycle = Vec::new();
                    for (depth, frame) in path.iter_mut().enumerate().skip(depth as usize) {
                        frame.floor = depth + 1;
                        cycle.push(frame.node);
                    }
                    start_at_least(&mut cycle, &|node| node);
                    cycles.push(cycle);
                }
                _ => {}
            }
        }
    }
    Sorted { order, cycles }
}

/// Rotates a cycle so that it starts at the node with the least key.
pub fn start_at_least(cycle: &mut [usize], key: &dyn Fn(usize) -> usize) {
    let first = (0..cycle.len()).min_by_key(|&position| key(cycle[position]));
    cycle.rotate_left(first.unwrap_or(0));
}

/// The error for a cycle through these names, each with the place where it needs the next.
pub fn cycle_error(plural: &str, steps: &[(String, Source)]) -> Error {
    let listed = &steps[..steps.len().min(LISTED_STEPS)];
    let mut path: Vec<String> = listed.iter().map(|step| step.0.clone()).collect();
    if steps.len() > listed.len() {
        path.push(format!("({} more)", steps.len() - listed.len()));
    }
    let message = format!(
        "the {plural} form a cycle: {} -> {}",
        path.join(" -> "),
        steps[0].0
    );
    let error = Error::new(ErrorKind::Cycle, message).at(&steps[0].1);
    listed
        .iter()
        .enumerate()
        .fold(error, |error, (position, (name, source))| {
            error.label(
                source,
                format!(
                    "`{name}` depends on `{}`",
                    steps[(position + 1) % steps.len()].0
                ),
            )
        })
}
