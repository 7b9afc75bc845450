//! Calls of other circuits, which are copied in.

use super::builder::{Demand, INVALID, Node};
use super::{Circuit, CircuitBuilder, Gate, Port, Wire, counted, signature};
use crate::{Error, ErrorKind};

/// What a call passes for one input: a [`Wire`], a `Vec` of them for an array, or the name of a
/// wire or of a whole array.
///
/// ```
/// # use epad_runtime::circuit::{Argument, Circuit};
/// let mut b = Circuit::builder(8);
/// let (table, at) = (b.input_array("table", 8, 2), b.input("at", 1));
/// let entry = b.index(&table, at);
/// b.output(entry);
/// let lookup = b.finish()?;
///
/// let mut b = Circuit::builder(8);
/// let (table, bit) = (vec![b.constant(10), b.constant(20)], b.input("bit", 1));
/// let entry = b.call(&lookup, [Argument::from(table), bit.into()]);
/// b.output(entry);
/// assert_eq!(b.finish()?.eval([1])?, 20);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Argument(Passed);

#[derive(Clone, Debug)]
enum Passed {
    Wire(Wire),
    Array(Vec<Wire>),
    Name(String),
}

impl From<Wire> for Argument {
    fn from(wire: Wire) -> Self {
        Argument(Passed::Wire(wire))
    }
}

impl From<Vec<Wire>> for Argument {
    fn from(wires: Vec<Wire>) -> Self {
        Argument(Passed::Array(wires))
    }
}

impl From<&str> for Argument {
    fn from(name: &str) -> Self {
        Argument(Passed::Name(name.into()))
    }
}

impl Passed {
    fn suits(&self, port: &Port) -> bool {
        match self {
            Passed::Wire(wire) => port.length.is_none() || *wire == INVALID,
            Passed::Array(wires) => port.length == Some(wires.len()),
            Passed::Name(_) => true,
        }
    }

    fn outline(&self) -> String {
        match self {
            Passed::Wire(_) => "_".into(),
            Passed::Array(wires) => format!("[_; {}]", wires.len()),
            Passed::Name(name) => name.clone(),
        }
    }
}

impl CircuitBuilder {
    /// The output of a circuit of the same width. Each argument must fit its input.
    pub fn call(
        &mut self,
        circuit: &Circuit,
        arguments: impl IntoIterator<Item = impl Into<Argument>>,
    ) -> Wire {
        self.call_tuple(circuit, arguments, 1)[0]
    }

    /// Like [`call`](Self::call), for a circuit that must have this many outputs.
    pub fn call_tuple(
        &mut self,
        circuit: &Circuit,
        arguments: impl IntoIterator<Item = impl Into<Argument>>,
        outputs: usize,
    ) -> Vec<Wire> {
        let arguments: Vec<Passed> = arguments
            .into_iter()
            .map(|argument| argument.into().0)
            .collect();
        match self.mismatch(circuit, &arguments, outputs) {
            Some(error) => vec![self.fail(error); outputs],
            None if self.has_room(circuit.gates().len()) => self.inline(circuit, arguments),
            None => vec![INVALID; outputs],
        }
    }

    fn mismatch(&self, circuit: &Circuit, arguments: &[Passed], outputs: usize) -> Option<Error> {
        let ports = &circuit.0.ports;
        let width = self
            .width
            .as_ref()
            .or(self.callee.as_ref().map(Circuit::width));
        let call = || {
            let outlines: Vec<String> = arguments.iter().map(Passed::outline).collect();
            format!("{}({})", circuit.name(), outlines.join(", "))
        };
        if let Some(width) = width.filter(|width| width.is_positive() && *width != circuit.width())
        {
            let caller = signature(&self.name, &width.brief(), &self.ports);
            let message = format!("`{caller}` cannot call `{circuit}`, which has another width");
            return Some(Error::new(ErrorKind::Width, message));
        }
        let message = if arguments.len() != ports.len() {
            let (wanted, given) = (counted(ports.len(), "argument"), arguments.len());
            format!(
                "`{circuit}` takes {wanted}, but the call `{}` gives {given}",
                call()
            )
        } else if let Some((_, port)) = arguments
            .iter()
            .zip(ports)
            .find(|(given, port)| !given.suits(port))
        {
            format!(
                "the call `{}` does not match `{port}` of `{circuit}`",
                call()
            )
        } else if outputs != circuit.output_count() {
            let found = counted(circuit.output_count(), "output");
            format!("`{circuit}` has {found}, but this place takes {outputs}")
        } else {
            return None;
        };
        Some(Error::new(ErrorKind::Argument, message))
    }

    fn inline(&mut self, circuit: &Circuit, arguments: Vec<Passed>) -> Vec<Wire> {
        self.callee.get_or_insert_with(|| circuit.clone());
        let mut images = Vec::with_capacity(circuit.gates().len());
        for (position, (argument, port)) in arguments.into_iter().zip(&circuit.0.ports).enumerate()
        {
            let wires = match (argument, port.length) {
                (Passed::Wire(wire), _) => vec![wire; port.count()],
                (Passed::Array(wires), _) => wires,
                (Passed::Name(name), None) => vec![self.wire(&name)],
                (Passed::Name(name), Some(length)) => self.whole_array(&name, length),
            };
            for wire in wires {
                let demand = Demand::Port(circuit.clone(), position);
                let node = Node::Fit(self.owned(wire), Box::new(demand));
                images.push(self.push(node));
            }
        }
        for gate in &circuit.gates()[images.len()..] {
            let gate: Gate = gate.rewired(|operand| images[operand.index()]);
            images.push(self.push(Node::Gate(gate)));
        }
        circuit
            .outputs()
            .iter()
            .map(|output| images[output.index()])
            .collect()
    }
}
