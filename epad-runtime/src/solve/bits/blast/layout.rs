//! Which bits of each node a network needs.
//!
//! A node gets as many wires as its range needs, or fewer if only its low bits are read. The range
//! is the one that the node had when it was built. Where that is exceeded, an older requirement is
//! false, and the oldest false one is computed rightly.

use crate::formula::{Term, Var};
use crate::solve::bits::range::Range;
use crate::solve::bits::words::{Graph, Node};

/// A graph that would take more gates than this is not blasted.
const MOST_GATES: usize = 1 << 20;

const GATES_PER_ADDER: usize = 5;
pub(super) const STEPS_PER_GATE: usize = 3;

pub(in crate::solve::bits) struct Layout {
    /// By node: the lowest bit that is read, and the number of bits up to the highest.
    pub(super) starts: Vec<usize>,
    pub(super) widths: Vec<usize>,
    /// An estimate.
    gates: usize,
}

impl Layout {
    /// There is none if a node is unbounded, or if the network would be too large.
    pub fn new(graph: &Graph, live: &[Var]) -> Option<Layout> {
        let mut layout = Layout {
            starts: vec![usize::MAX; graph.len()],
            widths: vec![1; graph.len()],
            gates: 0,
        };
        for &node in live.iter().rev() {
            layout.add(graph, node)?;
            if layout.gates > MOST_GATES {
                return None;
            }
        }
        Some(layout)
    }

    /// Roughly the steps that blasting takes.
    pub fn cost(&self) -> u64 {
        (self.gates * STEPS_PER_GATE) as u64
    }

    /// Settles the width of a node whose readers are all known, and reads its operands.
    fn add(&mut self, graph: &Graph, node: Var) -> Option<()> {
        let (kind, range) = (graph.node(node), graph.first_range(node));
        let full = || Some((range.signed_width()? - usize::from(range.is_natural())).max(1));
        let width = match kind {
            Node::Logic(_) => self.widths[node.index()],
            Node::Input(_) => full()?,
            _ => self.widths[node.index()].min(full()?),
        };
        self.widths[node.index()] = width;
        match kind {
            Node::Input(_) => self.spend(width),
            Node::All(lits) => self.spend(lits.len()),
            Node::Sum(term) => self.read_sum(graph, term, width),
            Node::Logic(function) => {
                let start = self.starts[node.index()];
                for strand in function.iter().flatten() {
                    self.read(strand.word, start + strand.shift, width + strand.shift);
                    self.spend(width - start);
                }
            }
            Node::Slice(word, start, _) => self.read(*word, *start, start + width),
            Node::Select(_, then, otherwise) => {
                self.read_sum(graph, then, width);
                self.read_sum(graph, otherwise, width);
                self.spend(3 * width);
            }
            Node::Natural(term) | Node::Zero(term) => {
                self.read_sum(graph, term, width_of(graph, term)?);
            }
            Node::Product(a, b) => {
                let (rows, columns) = (width_of(graph, a)?, width_of(graph, b)?);
                self.read_sum(graph, a, width);
                self.read_sum(graph, b, width);
                self.spend_rows(rows.min(width), columns.min(width));
            }
            Node::Gcd(a, b) => {
                let width = width_of(graph, a)?.max(width_of(graph, b)?);
                self.read_sum(graph, a, width);
                self.read_sum(graph, b, width);
                self.spend_rows(3 * width, width.saturating_mul(width));
            }
            Node::Quotient(_, a, b) | Node::Remainder(_, a, b) | Node::Divides(b, a) => {
                let (rows, columns) = (width_of(graph, a)?, width_of(graph, b)?);
                self.read_sum(graph, a, rows);
                self.read_sum(graph, b, columns);
                self.spend_rows(rows, 2 * columns);
            }
        }
        Some(())
    }

    fn read(&mut self, node: Var, start: usize, end: usize) {
        self.starts[node.index()] = self.starts[node.index()].min(start);
        self.widths[node.index()] = self.widths[node.index()].max(end);
    }

    /// The first bit in each column needs no adder.
    fn read_sum(&mut self, graph: &Graph, term: &Term, width: usize) {
        let mut bits = 0usize;
        for (node, factor) in term.summands() {
            let needed = width.saturating_sub(factor.trailing_zeros().unwrap_or(0));
            self.read(*node, 0, needed);
            let rows: u32 = factor.to_words().iter().map(|word| word.count_ones()).sum();
            let own = graph.first_range(*node).signed_width().unwrap_or(needed);
            bits = bits.saturating_add(own.min(needed).saturating_mul(rows as usize));
        }
        self.spend(width);
        self.spend_rows(1, bits.saturating_sub(width));
    }

    fn spend_rows(&mut self, rows: usize, adders: usize) {
        self.spend((rows * GATES_PER_ADDER).saturating_mul(adders));
    }

    fn spend(&mut self, gates: usize) {
        self.gates = self.gates.saturating_add(gates);
    }
}

/// The bits that hold a term, with its sign.
pub(super) fn width_of(graph: &Graph, term: &Term) -> Option<usize> {
    let mut range = Range::point(term.constant().clone());
    for (node, factor) in term.summands() {
        range.add_multiple(factor, graph.first_range(*node));
    }
    range.signed_width().filter(|&width| width <= MOST_GATES)
}
