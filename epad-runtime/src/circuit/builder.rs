//! Building a circuit call by call.

use super::names::Names;
use super::{Bound, Circuit, Gate, Port, Wire};
use crate::{Error, ErrorKind, Int, Source, limits};
use rustc_hash::FxHashSet;

/// The most mistakes that are reported together.
const MISTAKES: usize = 100;

/// Builds a [`Circuit`]. Mistakes are collected, and [`finish`](Self::finish) reports them all.
///
/// ```
/// # use epad_runtime::circuit::Circuit;
/// let mut builder = Circuit::builder(64);
/// let (a, b) = (builder.input("a", 32), builder.input("b", 32));
/// let carry = builder.input("carry", 1);
/// let product = builder.wire("product"); // defined below
/// let sum = builder.add(product, carry);
/// builder.output(sum);
/// let value = builder.mul(a, b);
/// builder.define("product", value);
/// assert_eq!(builder.finish()?.eval([6, 7, 1])?, 43);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CircuitBuilder {
    pub(super) name: String,
    /// `None` is `auto`.
    pub(super) width: Option<Int>,
    pub(super) exact: bool,
    pub(super) overshift: bool,
    pub(super) ports: Vec<Port>,
    pub(super) outputs: Vec<Wire>,
    pub(super) nodes: Vec<Node>,
    /// By node.
    pub(super) sources: Vec<Source>,
    pub(super) names: Names,
    /// The first circuit that was called, which settles a width of `auto`.
    pub(super) callee: Option<Circuit>,
    pub(super) source: Source,
    /// Where the width was given.
    pub(super) header: Source,
    pub(super) mistakes: Mistakes,
    pub(super) has_unknowns: bool,
    full: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    /// Stands in for whatever a mistake left undefined, and silences the checks that depend on it.
    Invalid,
    /// An input of the port at this position.
    Input(usize),
    Gate(Gate),
    /// The value of the slot at this position.
    Slot(usize),
    /// The value of a wire, which must fit.
    Fit(Wire, Box<Demand>),
}

/// What a value must fit.
#[derive(Clone, Debug)]
pub(super) enum Demand {
    /// A word of this many bits.
    Word(Int),
    /// The port at this position of a circuit.
    Port(Circuit, usize),
    /// The condition of a choice, which is a bit.
    Condition,
    /// The indices of an array of this length, which is not 0.
    Index(usize),
}

impl Demand {
    pub fn largest(&self) -> Bound {
        match self {
            Demand::Word(bits) => Bound::ones(bits),
            Demand::Port(circuit, port) => Bound::ones(&circuit.0.ports[*port].bits),
            Demand::Condition => Bound::ONE,
            Demand::Index(length) => Bound::of(&(length - 1).into()),
        }
    }
}

pub(super) const INVALID: Wire = Wire::FIRST;

/// The mistakes so far. A place in a loop is met many times, and is reported once.
#[derive(Clone, Debug, Default)]
pub(super) struct Mistakes {
    pub errors: Vec<Error>,
    seen: FxHashSet<(Source, String)>,
}

impl Mistakes {
    /// Adds the error unless its place already has one on this topic.
    pub fn add(&mut self, source: &Source, topic: &str, error: impl FnOnce() -> Error) {
        let is_placed = *source != Source::default();
        if self.errors.len() < MISTAKES
            && (!is_placed || self.seen.insert((source.clone(), topic.into())))
        {
            let error = error().at(source);
            if !self.errors.contains(&error) {
                self.errors.push(error);
            }
        }
    }
}

impl CircuitBuilder {
    pub(super) fn new(width: Option<Int>) -> Self {
        CircuitBuilder {
            name: String::new(),
            width,
            exact: false,
            overshift: false,
            ports: Vec::new(),
            outputs: Vec::new(),
            nodes: vec![Node::Invalid],
            sources: vec![Source::default()],
            names: Names::default(),
            callee: None,
            source: Source::default(),
            header: Source::default(),
            mistakes: Mistakes::default(),
            has_unknowns: false,
            full: false,
        }
    }

    /// Attributes the gates and mistakes that follow to this place. The first place also stands
    /// for the circuit as a whole, and so for its width.
    pub fn at(&mut self, source: Source) -> &mut Self {
        if self.header == Source::default() {
            self.header = source.clone();
        }
        self.source = source;
        self
    }

    /// Names the circuit, for messages.
    pub fn name(&mut self, name: &str) -> &mut Self {
        self.name = name.into();
        self
    }

    /// Makes it a mistake if any gate may wrap, in called circuits too.
    pub fn exact(&mut self) -> &mut Self {
        self.exact = true;
        self
    }

    /// Permits shifts by a constant that is the width or more. They give 0.
    pub fn allow_overshift(&mut self) -> &mut Self {
        self.overshift = true;
        self
    }

    /// Declares the next input, a word of this many bits.
    pub fn input(&mut self, name: &str, bits: impl Into<Int>) -> Wire {
        let node = self.port(name, bits.into(), None);
        let wire = self.push(node);
        self.define(name, wire);
        wire
    }

    /// Declares the next `length` inputs, an array of words of this many bits.
    pub fn input_array(
        &mut self,
        name: &str,
        bits: impl Into<Int>,
        length: impl Into<Int>,
    ) -> Vec<Wire> {
        let length = length.into();
        let count = match length.to_usize() {
            _ if length.is_negative() => {
                let message = format!("`{name}` cannot have {} elements", length.brief());
                self.fail(Error::new(ErrorKind::Argument, message));
                None
            }
            count => count
                .or(Some(usize::MAX))
                .filter(|&count| self.has_room(count)),
        };
        let node = self.port(name, bits.into(), count.or(Some(0)));
        let wires: Vec<Wire> = (0..count.unwrap_or(0))
            .map(|_| self.push(node.clone()))
            .collect();
        self.define_inputs(name, count.map(|_| wires.clone()));
        wires
    }

    /// The same value, with the demand that the analysis shows it to fit `word<bits>`.
    pub fn annotate(&mut self, value: Wire, bits: impl Into<Int>) -> Wire {
        let (value, bits) = (self.owned(value), bits.into());
        if !self.is_word(&bits) {
            return value;
        }
        self.push(Node::Fit(value, Box::new(Demand::Word(bits))))
    }

    /// Makes this the next output.
    pub fn output(&mut self, value: Wire) {
        let value = self.owned(value);
        self.outputs.push(value);
    }

    /// Records a mistake at the current place. The wire can stand in for the value that is
    /// missing: nothing that depends on it is reported.
    pub(crate) fn fail(&mut self, error: Error) -> Wire {
        let topic = format!("{:?} {}", error.kind(), error.diagnostics()[0].source());
        self.mistakes.add(&self.source, &topic, || error);
        INVALID
    }

    /// Whether the limit on gates was passed, so that a loop which adds more may as well stop.
    pub(crate) fn is_full(&self) -> bool {
        self.full
    }

    /// A wire whose value is not known, and which depends on these. Nothing that reads it is
    /// checked for width, and only [`check`](Self::check) can accept the circuit.
    pub(crate) fn unknown(&mut self, operands: &[Wire]) -> Wire {
        self.has_unknowns = true;
        operands
            .iter()
            .fold(INVALID, |unknown, &operand| self.add(unknown, operand))
    }

    pub(crate) fn gate(&mut self, gate: Gate) -> Wire {
        let gate = gate.rewired(|operand| self.owned(operand));
        self.push(Node::Gate(gate))
    }

    pub(super) fn push(&mut self, node: Node) -> Wire {
        if !self.has_room(1) {
            return INVALID;
        }
        self.nodes.push(node);
        self.sources.push(self.source.clone());
        Wire::new(self.nodes.len() - 1)
    }

    pub(super) fn has_room(&mut self, gates: usize) -> bool {
        if !self.full && gates > limits::GATES + 1 - self.nodes.len() {
            self.full = true;
            let message = format!("a circuit may have {} gates and named wires", limits::GATES);
            self.fail(Error::new(ErrorKind::TooLarge, message));
        }
        !self.full
    }

    pub(super) fn owned(&mut self, wire: Wire) -> Wire {
        if wire.index() < self.nodes.len() {
            return wire;
        }
        self.fail(Error::new(
            ErrorKind::Name,
            "a wire belongs to another circuit",
        ))
    }

    fn port(&mut self, name: &str, bits: Int, length: Option<usize>) -> Node {
        let node = if self.is_word(&bits) {
            Node::Input(self.ports.len())
        } else {
            Node::Invalid
        };
        let name = name.into();
        self.ports.push(Port { name, bits, length });
        node
    }

    fn is_word(&mut self, bits: &Int) -> bool {
        // A word as wide as a circuit that has no bits is the mistake of that width.
        if !bits.is_positive() && self.width.as_ref() != Some(bits) {
            let message = format!("a word has {} bits, but it needs at least 1", bits.brief());
            self.fail(Error::new(ErrorKind::Width, message));
        }
        bits.is_positive()
    }
}
