//! Reduced ordered binary decision diagrams with complement edges (Bryant's algorithm).
//!
//! Under a fixed order of the inputs each Boolean function has one diagram, so a network is
//! unsatisfiable exactly if its output is the constant. Carries, parities and counts of bits have
//! small diagrams, where clause learning needs long proofs; products have none. No node has an
//! inverted low edge, and no two nodes are equal.

use super::gates::{Gate, Wire};
use super::{Assignment, Network};
use crate::Reason;
use crate::budget::{Meter, Metered};

/// Operations recurse once for each input, so this bounds the stack.
const MOST_INPUTS: usize = 1 << 11;
const MOST_NODES: usize = 1 << 22;
const FIRST_CAPACITY: usize = 1 << 10;

/// Larger tables miss the processor's cache, so an operation on them counts for more steps.
const CACHED_NODES: usize = 1 << 16;

/// Twice the number of a node, plus one if it is inverted. Node 0 is the constant false.
type Edge = u32;
const FALSE: Edge = 0;
const TRUE: Edge = 1;

#[derive(Clone, Copy)]
struct Node {
    level: u32,
    low: Edge,
    high: Edge,
}

const CONSTANT: Node = Node {
    level: u32::MAX,
    low: FALSE,
    high: FALSE,
};

/// The diagrams of a network's first gates. Work that a budget ends can be taken up again.
pub(in crate::solve::bits) struct Diagrams {
    /// The input at each level, and the level of each input.
    order: Vec<usize>,
    levels: Vec<u32>,
    /// By gate.
    edges: Vec<Edge>,
    // The tables are slices, which are indexed without a call where the code is not optimized.
    nodes: Box<[Node]>,
    count: usize,
    /// The numbers of the nodes, by open addressing. A vacant slot holds 0.
    unique: Box<[u32]>,
    /// Recent operands and their result: the lower operand first for `and`, the higher for `xor`.
    cache: Box<[[Edge; 3]]>,
}

impl Diagrams {
    pub fn new(network: &Network, order: Vec<usize>) -> Option<Diagrams> {
        let mut levels = vec![0; network.input_count()];
        for (level, &input) in order.iter().enumerate() {
            levels[input] = level as u32;
        }
        (order.len() <= MOST_INPUTS).then(|| Diagrams {
            order,
            levels,
            edges: Vec::new(),
            nodes: vec![CONSTANT; FIRST_CAPACITY].into(),
            count: 1,
            unique: vec![0; 2 * FIRST_CAPACITY].into(),
            cache: vec![[FALSE; 3]; FIRST_CAPACITY].into(),
        })
    }

    /// Fails with [`Reason::Limit`] if the diagrams grow too large.
    pub fn decide(&mut self, network: &Network, meter: &Meter) -> Metered<Assignment> {
        while let Some(gate) = network.gates.get(self.edges.len()) {
            let edge = match *gate {
                Gate::False => FALSE,
                Gate::Input(input) => self.node(self.levels[input], FALSE, TRUE)?,
                Gate::And(a, b) => self.apply(false, self.edge(a), self.edge(b), meter)?,
                Gate::Xor(a, b) => self.apply(true, self.edge(a), self.edge(b), meter)?,
            };
            self.edges.push(edge);
        }
        let (mut edge, mut assignment) =
            (self.edge(network.output), vec![false; self.levels.len()]);
        while edge > TRUE {
            let level = self.nodes[edge as usize / 2].level;
            let (low, high) = self.cofactors(edge, level);
            assignment[self.order[level as usize]] = low == FALSE;
            edge = if low == FALSE { high } else { low };
        }
        Ok((edge == TRUE).then_some(assignment))
    }

    fn edge(&self, wire: Wire) -> Edge {
        self.edges[wire.gate()] ^ Edge::from(wire.is_inverted())
    }

    /// The function with the input of this level set to false, and to true.
    #[inline(always)]
    fn cofactors(&self, edge: Edge, level: u32) -> (Edge, Edge) {
        let node = self.nodes[(edge >> 1) as usize];
        if node.level == level {
            (node.low ^ edge & 1, node.high ^ edge & 1)
        } else {
            (edge, edge)
        }
    }

    /// `a ^ b` or `a & b`, by Shannon expansion on the top input.
    fn apply(&mut self, is_xor: bool, a: Edge, b: Edge, meter: &Meter) -> Metered<Edge> {
        let (lower, higher) = if a < b { (a, b) } else { (b, a) };
        let (a, b, inverts) = match is_xor {
            true if lower <= TRUE => return Ok(higher ^ lower),
            true if a ^ b <= 1 => return Ok(a ^ b),
            true => (higher & !1, lower & !1, (a ^ b) & 1),
            false if lower == FALSE || a ^ b == 1 => return Ok(FALSE),
            false if lower == TRUE || a == b => return Ok(higher),
            false => (lower, higher, 0),
        };
        let hash = hash(a, b, 0);
        let known = self.cache[hash & (self.cache.len() - 1)];
        if known[0] == a && known[1] == b {
            return Ok(known[2] ^ inverts);
        }
        meter.tick(if self.count < CACHED_NODES { 1 } else { 3 })?;
        let (first, second) = (
            self.nodes[(a >> 1) as usize].level,
            self.nodes[(b >> 1) as usize].level,
        );
        let level = if first < second { first } else { second };
        let ((a_low, a_high), (b_low, b_high)) =
            (self.cofactors(a, level), self.cofactors(b, level));
        let low = self.apply(is_xor, a_low, b_low, meter)?;
        let high = self.apply(is_xor, a_high, b_high, meter)?;
        let result = self.node(level, low, high)?;
        self.cache[hash & (self.cache.len() - 1)] = [a, b, result];
        Ok(result ^ inverts)
    }

    fn node(&mut self, level: u32, low: Edge, high: Edge) -> Metered<Edge> {
        if low == high {
            return Ok(low);
        }
        if self.count == self.nodes.len() {
            self.grow()?;
        }
        let inverts = low & 1;
        let node = Node {
            level,
            low: low ^ inverts,
            high: high ^ inverts,
        };
        let slot = self.slot(node);
        if self.unique[slot] == 0 {
            (self.unique[slot], self.nodes[self.count]) = (self.count as u32, node);
            self.count += 1;
        }
        Ok(self.unique[slot] << 1 | inverts)
    }

    /// The slot that holds this node, or the vacant one where it belongs.
    #[inline(always)]
    fn slot(&self, node: Node) -> usize {
        let mut slot = hash(node.low, node.high, node.level);
        loop {
            slot &= self.unique.len() - 1;
            let number = self.unique[slot] as usize;
            let held = self.nodes[number];
            if number == 0
                || (held.low == node.low && held.high == node.high && held.level == node.level)
            {
                return slot;
            }
            slot += 1;
        }
    }

    fn grow(&mut self) -> Metered<()> {
        let capacity = 4 * self.count;
        if capacity > MOST_NODES {
            let limit = format!("a decision diagram may have {MOST_NODES} nodes");
            return Err(Reason::Limit(limit));
        }
        self.nodes = self.nodes.repeat(4).into();
        self.unique = vec![0; 2 * capacity].into();
        // Each entry is in every place that its hash may now choose.
        self.cache = self.cache.repeat(4).into();
        for number in 1..self.count {
            self.unique[self.slot(self.nodes[number])] = number as u32;
        }
        Ok(())
    }
}

#[inline(always)]
fn hash(a: u32, b: u32, c: u32) -> usize {
    let mixed = ((a as u64) << 32 | b as u64) ^ (c as u64) << 21;
    let mixed = mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize
}
