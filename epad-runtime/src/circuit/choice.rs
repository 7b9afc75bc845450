//! Choosing among wires: `if`, `min`, `max`, and reading an array at a wire.
//!
//! Each is built from the multiplexer `c * a + (0 == c) * b`, so it needs no gate of its own. The
//! width analysis knows that shape, and so also finds it in the copy of a called circuit.

use super::analysis::Range;
use super::builder::{Demand, Node};
use super::{CircuitBuilder, Gate, Op, Wire};
use crate::{Error, ErrorKind};
use std::cmp::{max, max_by, min};

impl CircuitBuilder {
    /// `then` if the condition is 1, and `otherwise` if it is 0. The analysis must show that the
    /// condition is a bit.
    ///
    /// ```
    /// # use epad_runtime::Circuit;
    /// let mut builder = Circuit::builder(8);
    /// let (a, b) = (builder.input("a", 8), builder.input("b", 8));
    /// let (is_less, up, down) = (builder.lt(a, b), builder.sub(b, a), builder.sub(a, b));
    /// let distance = builder.select(is_less, up, down);
    /// builder.output(distance);
    /// assert_eq!(builder.finish()?.eval([3, 10])?, 7);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn select(&mut self, condition: Wire, then: Wire, otherwise: Wire) -> Wire {
        let condition = self.condition(condition);
        self.multiplex(condition, then, otherwise)
    }

    /// The same value, with the demand that it is a bit.
    pub(crate) fn condition(&mut self, value: Wire) -> Wire {
        self.fit(value, Demand::Condition)
    }

    fn fit(&mut self, value: Wire, demand: Demand) -> Wire {
        let node = Node::Fit(self.owned(value), Box::new(demand));
        self.push(node)
    }

    /// The smaller of two wires.
    pub fn min(&mut self, a: Wire, b: Wire) -> Wire {
        let is_less = self.lt(a, b);
        self.multiplex(is_less, a, b)
    }

    /// The larger of two wires.
    pub fn max(&mut self, a: Wire, b: Wire) -> Wire {
        let is_less = self.lt(a, b);
        self.multiplex(is_less, b, a)
    }

    /// `items[index]`. The analysis must show that the index is in range.
    pub fn index(&mut self, items: &[Wire], index: Wire) -> Wire {
        if items.is_empty() {
            let message = "an array without elements cannot be read";
            return self.fail(Error::new(ErrorKind::Argument, message));
        }
        let index = self.fit(index, Demand::Index(items.len()));
        self.bisect(items, 0, index)
    }

    /// `items[index - first]`, by binary search.
    fn bisect(&mut self, items: &[Wire], first: usize, index: Wire) -> Wire {
        let (low, high) = match items {
            [only] => return *only,
            _ => items.split_at(items.len() / 2),
        };
        let middle = first + low.len();
        let last = self.constant(middle - 1);
        let is_low = self.le(index, last);
        let (low, high) = (
            self.bisect(low, first, index),
            self.bisect(high, middle, index),
        );
        self.multiplex(is_low, low, high)
    }

    fn multiplex(&mut self, condition: Wire, then: Wire, otherwise: Wire) -> Wire {
        let zero = self.constant(0);
        let opposite = self.eq(zero, condition);
        let (then, otherwise) = (self.mul(condition, then), self.mul(opposite, otherwise));
        self.add(then, otherwise)
    }

    /// The range of a wire that is a multiplexer, where only one summand counts at a time.
    pub(super) fn range_of_choice(&self, wire: Wire, ranges: &[Option<Range>]) -> Option<Range> {
        let operands = |wire: Wire, wanted: Op| match self.nodes[wire.index()] {
            Node::Gate(Gate::Binary(op, a, b)) if op == wanted => Some((a, b)),
            _ => None,
        };
        let range = |wire: Wire| ranges[wire.index()].as_ref();
        let (first, second) = operands(wire, Op::Add)?;
        let (condition, then) = operands(first, Op::Mul)?;
        let (opposite, otherwise) = operands(second, Op::Mul)?;
        let (zero, tested) = operands(opposite, Op::Eq)?;
        let is_bit = range(condition)?.largest.bits() <= 1;
        if tested != condition || !is_bit || !range(zero)?.largest.is_zero() {
            return None;
        }
        let (a, b, compared) = (range(then)?, range(otherwise)?, operands(condition, Op::Lt));
        Some(Range {
            least: match compared == Some((otherwise, then)) {
                true => max(&a.least, &b.least).clone(),
                false => min(&a.least, &b.least).clone(),
            },
            largest: match compared == Some((then, otherwise)) {
                true => a.largest.min(&b.largest),
                false => max_by(&a.largest, &b.largest, |a, b| a.compare(b)).clone(),
            },
        })
    }
}
