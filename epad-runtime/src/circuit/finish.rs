//! The checks on widths, and the step from a builder's nodes to a circuit's gates.

use super::analysis::{Analysis, Exact, Range};
use super::builder::{Demand, INVALID, Node};
use super::{Bound, Circuit, CircuitBuilder, Gate, Op, Parts, Wire, counted, word_type};
use crate::arrange::Arrange;
use crate::{Error, ErrorKind, Int};

/// `auto` widens this often. More than once is needed only if values depend on the width, as
/// that of `!x` does.
const WIDENINGS: usize = 16;

/// The longest width that `auto` chooses, in bits of the width itself.
const AUTO_WIDTH_BITS: usize = 4096;

/// By node. A mistake leaves the nodes that depend on it without a range.
struct Facts {
    ranges: Vec<Option<Range>>,
    wraps: Vec<bool>,
}

impl CircuitBuilder {
    /// The finished circuit, or every mistake that was made.
    pub fn finish(self) -> Result<Circuit, Error> {
        let message = "the circuit has a wire whose value is not known";
        self.check()?
            .ok_or_else(|| Error::new(ErrorKind::Name, message))
    }

    /// Like [`finish`](Self::finish), but gives `None` if a value is [`unknown`](Self::unknown).
    pub(crate) fn check(mut self) -> Result<Option<Circuit>, Error> {
        if self.is_full() {
            Error::combine(std::mem::take(&mut self.mistakes.errors))?;
        }
        self.check_names();
        let order = self.topological_order();
        let width = match (&self.width, &self.callee) {
            (Some(width), _) => width.clone(),
            (None, Some(callee)) => callee.width().clone(),
            (None, None) => self.least_width(&order),
        };
        self.source = self.header.clone();
        let facts = if width.is_positive() {
            self.check_widths(&order, &Analysis::new(width.clone()))
        } else {
            let message = format!("the width is {}, but it must be at least 1", width.brief());
            self.fail(Error::new(ErrorKind::Width, message));
            Facts {
                ranges: Vec::new(),
                wraps: Vec::new(),
            }
        };
        if self.outputs.is_empty() && self.mistakes.errors.is_empty() && !self.has_unknowns {
            self.fail(Error::new(ErrorKind::Argument, "the circuit has no output"));
        }
        let mut errors = std::mem::take(&mut self.mistakes.errors);
        errors.arrange_by_key(|error| {
            let source = error.diagnostics()[0].source();
            (source.line(), source.column())
        });
        Error::combine(errors)?;
        let is_known = !self.has_unknowns && !self.outputs.contains(&INVALID);
        Ok(is_known
            .then(|| self.assemble(&order, width, facts))
            .flatten())
    }

    fn unreduced(
        &self,
        wire: Wire,
        analysis: &Analysis,
        ranges: &[Option<Range>],
    ) -> Option<Exact> {
        match &self.nodes[wire.index()] {
            Node::Input(port) => Some(Exact::Within(Range::up_to(Bound::ones(
                &self.ports[*port].bits,
            )))),
            Node::Gate(gate) => (self.range_of_choice(wire, ranges).map(Exact::Within))
                .or_else(|| analysis.exact(gate, |operand| ranges[operand.index()].as_ref())),
            _ => ranges[self.operand(wire, 0)?.index()]
                .clone()
                .map(Exact::Within),
        }
    }

    /// If no width is enough, this gives one at which the check reports the gate to blame.
    fn least_width(&self, order: &[Wire]) -> Int {
        let mut width = Int::ONE;
        for _ in 0..WIDENINGS {
            let analysis = Analysis::new(width.clone());
            let mut ranges = vec![None; self.nodes.len()];
            for &wire in order {
                if let Some(Exact::Within(range)) = self.unreduced(wire, &analysis, &ranges) {
                    let bits = range.largest.bits();
                    if bits.bit_len() <= AUTO_WIDTH_BITS {
                        width = width.max(bits);
                        ranges[wire.index()] = Some(range);
                    }
                }
            }
            if width == analysis.width {
                break;
            }
        }
        width
    }

    fn check_widths(&mut self, order: &[Wire], analysis: &Analysis) -> Facts {
        let mut ranges = vec![None; self.nodes.len()];
        let mut wraps = vec![false; self.nodes.len()];
        let mut mistakes = std::mem::take(&mut self.mistakes);
        let (width, must_be_exact) = (&analysis.width, self.exact || self.width.is_none());
        // With a part missing, `auto` may have chosen too small a width.
        let is_width_sure = self.width.is_some()
            || self.callee.is_some()
            || (mistakes.errors.is_empty() && !self.has_unknowns);
        for &wire in order {
            let mut report = |topic, message: &dyn Fn() -> String| {
                let error = || Error::new(ErrorKind::Width, message());
                mistakes.add(&self.sources[wire.index()], topic, error);
            };
            let node = &self.nodes[wire.index()];
            if let Node::Gate(Gate::Shl(_, offset) | Gate::Shr(_, offset)) = node
                && offset >= width
                && !self.overshift
            {
                if is_width_sure {
                    report("an overshift", &|| overshift(offset, width));
                }
                continue;
            }
            ranges[wire.index()] = match (node, self.unreduced(wire, analysis, &ranges)) {
                (_, None) => None,
                (Node::Fit(value, demand), Some(Exact::Within(range)))
                    if range.largest.compare(&demand.largest()).is_gt() =>
                {
                    report("a misfit", &|| self.misfit(*value, demand, &range.largest));
                    Some(Range::up_to(demand.largest()))
                }
                (_, Some(Exact::Within(range))) if range.largest.bits() <= *width => Some(range),
                (Node::Gate(gate), Some(_))
                    if !must_be_exact && !matches!(gate, Gate::Constant(_)) =>
                {
                    wraps[wire.index()] = true;
                    Some(analysis.wrapped(gate))
                }
                (_, Some(exact)) => {
                    if is_width_sure || matches!(exact, Exact::MayBeNegative) {
                        report("an overflow", &|| self.overflow(node, &exact, width));
                    }
                    None
                }
            };
        }
        self.mistakes = mistakes;
        Facts { ranges, wraps }
    }

    fn misfit(&self, value: Wire, demand: &Demand, largest: &Bound) -> String {
        let needed = largest.bits().brief();
        let (bits, noun, limit) = match demand {
            Demand::Word(bits) => (bits, "the value", format!("`{}`", word_type(bits))),
            Demand::Port(circuit, port) => {
                let port = &circuit.0.ports[*port];
                (
                    &port.bits,
                    "the argument",
                    format!("`{}` of `{circuit}`", port.name),
                )
            }
            Demand::Condition => {
                return format!(
                    "a condition must be a bit, but this may need {needed} bits; compare it, as in `x != 0`"
                );
            }
            Demand::Index(length) => {
                let reach = (largest.as_int()).map_or(format!("need {needed} bits"), |index| {
                    format!("be {}", index.brief())
                });
                let (elements, last) = (counted(*length, "element"), length - 1);
                return format!(
                    "the index may {reach}, but the array has {elements}; bound it, as in `min(i, {last})` or `i % {length}`"
                );
            }
        };
        let subject = match self.nodes[value.index()] {
            Node::Slot(slot) => format!("`{}`", self.names.slots[slot].label()),
            _ => noun.into(),
        };
        format!(
            "{subject} may need {needed} bits, but {limit} allows {}",
            bits.brief()
        )
    }

    fn overflow(&self, node: &Node, exact: &Exact, width: &Int) -> String {
        let width = width.brief();
        let needed = match exact {
            Exact::Within(range) => range.largest.bits().brief(),
            Exact::MayBeNegative => {
                return "this difference may be negative, so it may wrap at any width".into();
            }
            Exact::Immense => format!("more than {width}"),
        };
        let noun = match node {
            Node::Input(port) => {
                let name = &self.ports[*port].name;
                return format!(
                    "the input `{name}` has {needed} bits, but the circuit's width is {width}"
                );
            }
            Node::Gate(Gate::Constant(value)) => {
                let value = value.brief();
                return format!(
                    "the literal {value} needs {needed} bits, but the circuit's width is {width}"
                );
            }
            Node::Gate(Gate::Binary(Op::Add, ..)) => "sum",
            Node::Gate(Gate::Binary(Op::Mul, ..)) => "product",
            _ => "shift",
        };
        if self.width.is_none() && self.callee.is_none() {
            format!("`auto` finds no width at which this {noun} cannot wrap")
        } else {
            format!(
                "this {noun} may wrap: it needs {needed} bits, but the circuit's width is {width}"
            )
        }
    }

    /// Drops the names, the annotations and the gates that reach no output.
    fn assemble(self, order: &[Wire], width: Int, mut facts: Facts) -> Option<Circuit> {
        let is_overshift = |gate: &Gate| matches!(gate, Gate::Shl(_, offset) | Gate::Shr(_, offset) if *offset >= width);
        let mut live = vec![false; self.nodes.len()];
        self.outputs
            .iter()
            .for_each(|output| live[output.index()] = true);
        for &wire in order.iter().rev() {
            if live[wire.index()]
                && !matches!(&self.nodes[wire.index()], Node::Gate(gate) if is_overshift(gate))
            {
                let operands = (0..2).filter_map(|position| self.operand(wire, position));
                operands.for_each(|operand| live[operand.index()] = true);
            }
        }
        let is_input = |wire: &Wire| matches!(self.nodes[wire.index()], Node::Input(_));
        let inputs = (0..self.nodes.len()).map(Wire::new).filter(is_input);
        let others = order
            .iter()
            .copied()
            .filter(|wire| live[wire.index()] && !is_input(wire));
        let mut images = vec![Wire::FIRST; self.nodes.len()];
        let (mut gates, mut largest, mut wraps, mut sources) = (vec![], vec![], vec![], vec![]);
        for wire in inputs.chain(others) {
            let (index, image) = (wire.index(), |operand: Wire| images[operand.index()]);
            let gate = match &self.nodes[index] {
                Node::Input(_) => Gate::Input(gates.len()),
                Node::Gate(gate) if is_overshift(gate) => Gate::Constant(Int::ZERO),
                Node::Gate(Gate::RotateLeft(a, offset)) => {
                    Gate::RotateLeft(image(*a), offset.rem_euclid(&width))
                }
                Node::Gate(gate) => gate.rewired(image),
                _ => {
                    images[index] = self.operand(wire, 0).map_or(Wire::FIRST, image);
                    continue;
                }
            };
            images[index] = Wire::new(gates.len());
            largest.push(facts.ranges[index].take()?.largest);
            wraps.push(facts.wraps[index] && !matches!(gate, Gate::Constant(_)));
            sources.push(self.sources[index].clone());
            gates.push(gate);
        }
        let outputs = self
            .outputs
            .iter()
            .map(|output| images[output.index()])
            .collect();
        let (name, ports) = (self.name, self.ports);
        Some(Circuit::new(Parts {
            name,
            width,
            ports,
            outputs,
            gates,
            largest,
            wraps,
            sources,
        }))
    }
}

fn overshift(offset: &Int, width: &Int) -> String {
    format!(
        "a shift by {} gives 0, since the circuit's width is {}; `#[allow(overshift)]` permits it",
        offset.brief(),
        width.brief()
    )
}
