//! Makes a matrix shallow. Each level of connectives multiplies the width of its circuit by about
//! `5^variables`, so a chain of clauses must become a tree.
//!
//! Nested conjunctions are flattened and then rebuilt lowest first, as in Huffman coding, which
//! gives the least height. A node with several readers stays shared.

use super::qbf::Node;
use super::{Qbf, Signal};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Unread,
    /// Read once, by a conjunction and not negated.
    Absorbed,
    Kept,
}

/// The nodes of the new matrix, each with its height.
#[derive(Default)]
struct Rebuilt {
    nodes: Vec<Node>,
    heights: Vec<usize>,
}

impl Rebuilt {
    fn push(&mut self, node: Node) -> Signal {
        let heights = node
            .operands()
            .map(|operand| self.heights[operand.node()] + 1);
        self.heights.push(heights.max().unwrap_or(0));
        self.nodes.push(node);
        Signal::new(self.nodes.len() - 1)
    }

    /// Always joins the two lowest, which gives the least height.
    fn conjunction(&mut self, conjuncts: Vec<Signal>) -> Signal {
        let ranked = |all: &Rebuilt, signal: Signal| Reverse((all.heights[signal.node()], signal));
        let mut lowest: BinaryHeap<_> = conjuncts
            .into_iter()
            .map(|signal| ranked(self, signal))
            .collect();
        let mut whole = !Signal::FALSE;
        while let Some(Reverse((_, first))) = lowest.pop() {
            whole = first;
            if let Some(Reverse((_, second))) = lowest.pop() {
                let both = self.push(Node::And(first, second));
                lowest.push(ranked(self, both));
            }
        }
        whole
    }
}

impl Qbf {
    /// An equivalent formula without unread nodes or idle quantifiers.
    pub(super) fn balanced(self) -> Qbf {
        let uses = self.uses();
        let (mut rebuilt, mut prefix) = (Rebuilt::default(), Vec::new());
        let mut images = vec![rebuilt.push(Node::False); self.nodes.len()];
        let image =
            |images: &[Signal], old: Signal| images[old.node()].negated_if(old.is_negated());
        for (index, &node) in self.nodes.iter().enumerate() {
            images[index] = match (node, uses[index]) {
                (Node::False, _) | (_, Use::Unread | Use::Absorbed) => continue,
                (Node::And(a, b), _) => {
                    let (mut open, mut conjuncts) = (vec![a, b], Vec::new());
                    while let Some(signal) = open.pop() {
                        match uses[signal.node()] {
                            Use::Absorbed => open.extend(self.nodes[signal.node()].operands()),
                            _ => conjuncts.push(image(&images, signal)),
                        }
                    }
                    rebuilt.conjunction(conjuncts)
                }
                (Node::Quantified(position), _) => {
                    prefix.push(self.prefix[position]);
                    rebuilt.push(Node::Quantified(prefix.len() - 1))
                }
                (Node::Input(_) | Node::IndexBit(_), _) => rebuilt.push(node),
            };
        }
        Qbf {
            prefix,
            nodes: rebuilt.nodes,
            matrix: image(&images, self.matrix),
            ..self
        }
    }

    fn uses(&self) -> Vec<Use> {
        let mut uses = vec![Use::Unread; self.nodes.len()];
        uses[self.matrix.node()] = Use::Kept;
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if uses[index] == Use::Unread {
                continue;
            }
            for operand in node.operands() {
                let joins =
                    !operand.is_negated() && matches!(self.nodes[operand.node()], Node::And(..));
                uses[operand.node()] = match uses[operand.node()] {
                    Use::Unread if joins => Use::Absorbed,
                    _ => Use::Kept,
                };
            }
        }
        uses
    }
}
