//! Arithmetic logic circuits: acyclic networks of gates on unsigned words of one width.

mod analysis;
#[cfg(feature = "full")]
mod batch;
mod bound;
mod builder;
mod call;
mod choice;
#[cfg(feature = "full")]
mod dense;
#[cfg(feature = "full")]
mod eval;
#[cfg(feature = "full")]
mod export;
mod finish;
mod gate;
mod inputs;
mod lower;
pub(crate) mod messages;
mod names;
mod operations;
mod order;
#[cfg(test)]
pub(crate) mod tests;
#[cfg(feature = "full")]
mod wide;
#[cfg(feature = "full")]
mod words;

pub use builder::CircuitBuilder;
pub use call::Argument;
pub use gate::Wire;
pub use inputs::Inputs;
#[cfg(feature = "full")]
pub use wide::Word;

pub(crate) use bound::Bound;
pub(crate) use gate::{Gate, Op};
pub(crate) use lower::{BIT_BY_BIT, bit_by_bit};
#[cfg(feature = "full")]
pub(crate) use wide::window_of;

use crate::error::Attachment;
use crate::{Int, Source};
use std::any::Any;
use std::fmt;
use std::sync::Arc;

/// A checked circuit. Write one with `alc!` or a [`CircuitBuilder`]. Cloning is cheap.
///
/// It displays as its signature, such as `mac<64>(a: word<32>, b: word<32>, carry: bit)`.
///
/// ```
/// # use epad_runtime::Circuit;
/// let mut b = Circuit::builder(8);
/// let (x, y) = (b.input("x", 8), b.input("y", 8));
/// let result = b.add(x, y);
/// b.output(result);
/// let circuit = b.finish()?;
/// assert_eq!(circuit.to_string(), "<8>(x: word<8>, y: word<8>)");
/// assert_eq!(circuit.eval([200, 100])?, 44);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Circuit(Arc<Parts>, Option<Attachment>);

/// The inputs are the first gates, operands come before their gates, and every gate but an input
/// reaches an output. The last three vectors run parallel to the gates.
struct Parts {
    name: String,
    width: Int,
    ports: Vec<Port>,
    outputs: Vec<Wire>,
    gates: Vec<Gate>,
    largest: Vec<Bound>,
    wraps: Vec<bool>,
    sources: Vec<Source>,
}

/// A declared input: one word, or an array of them.
#[derive(Clone, Debug)]
struct Port {
    name: String,
    bits: Int,
    length: Option<usize>,
}

impl Port {
    fn count(&self) -> usize {
        self.length.unwrap_or(1)
    }

    fn element_name(&self, index: usize) -> String {
        match self.length {
            None => self.name.clone(),
            Some(_) => format!("{}[{index}]", self.name),
        }
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, word) = (&self.name, word_type(&self.bits));
        match self.length {
            None => write!(f, "{name}: {word}"),
            Some(length) => write!(f, "{name}: [{word}; {length}]"),
        }
    }
}

fn word_type(bits: &Int) -> String {
    if bits.is_one() {
        "bit".into()
    } else {
        format!("word<{}>", bits.brief())
    }
}

fn signature(name: &str, width: &str, ports: &[Port]) -> String {
    let ports: Vec<String> = ports.iter().map(Port::to_string).collect();
    format!("{name}<{width}>({})", ports.join(", "))
}

/// `1 input`, `2 inputs`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Circuit {
    fn new(parts: Parts) -> Circuit {
        Circuit(Arc::new(parts), None)
    }

    /// Starts a circuit whose wires have `width` bits.
    pub fn builder(width: impl Into<Int>) -> CircuitBuilder {
        CircuitBuilder::new(Some(width.into()))
    }

    /// Starts a circuit of the least width at which the analysis shows that no gate wraps.
    ///
    /// ```
    /// # use epad_runtime::Circuit;
    /// let mut b = Circuit::auto_builder();
    /// let x = b.input("x", 8);
    /// let square = b.mul(x, x);
    /// b.output(square);
    /// assert_eq!(*b.finish()?.width(), 16);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn auto_builder() -> CircuitBuilder {
        CircuitBuilder::new(None)
    }

    /// The name, or an empty string.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The number of bits in every wire.
    pub fn width(&self) -> &Int {
        &self.0.width
    }

    /// The name and the number of bits of each input. An array gives `a[0]`, `a[1]` and so on.
    pub fn inputs(&self) -> impl Iterator<Item = (String, &Int)> {
        self.0.ports.iter().flat_map(|port| {
            (0..port.count()).map(move |index| (port.element_name(index), &port.bits))
        })
    }

    /// The number of inputs, with each element of an array counted.
    pub fn input_count(&self) -> usize {
        self.0.ports.iter().map(Port::count).sum()
    }

    /// The number of outputs.
    pub fn output_count(&self) -> usize {
        self.0.outputs.len()
    }

    /// The number of gates that an output depends on. Inputs and constants are not counted.
    pub fn gate_count(&self) -> usize {
        let computes = |gate: &&Gate| !matches!(gate, Gate::Input(_) | Gate::Constant(_));
        self.gates().iter().filter(computes).count()
    }

    /// Whether it has only the four primitives: `+`, `*`, and `<<` and `>>` by a constant.
    pub fn is_primitive(&self) -> bool {
        self.gates().iter().all(Gate::is_primitive)
    }

    /// The claims, in the form that the layer which proves them gave them.
    pub(crate) fn claims<T: Any>(&self) -> Option<&T> {
        self.1.as_ref()?.get()
    }

    pub(crate) fn with_claims(&self, claims: impl Any + Send + Sync) -> Circuit {
        Circuit(self.0.clone(), Some(Attachment::new(claims)))
    }

    /// The length of each declared input that is an array.
    pub(crate) fn input_lengths(&self) -> Vec<Option<usize>> {
        self.0.ports.iter().map(|port| port.length).collect()
    }

    pub(crate) fn gates(&self) -> &[Gate] {
        &self.0.gates
    }

    pub(crate) fn outputs(&self) -> &[Wire] {
        &self.0.outputs
    }

    /// No input makes the wire's value larger.
    pub(crate) fn largest(&self, wire: Wire) -> &Bound {
        &self.0.largest[wire.index()]
    }

    /// Whether the gate's exact result may lie outside `0..2^width`.
    pub(crate) fn may_wrap(&self, wire: Wire) -> bool {
        self.0.wraps[wire.index()]
    }

    pub(crate) fn source(&self, wire: Wire) -> &Source {
        &self.0.sources[wire.index()]
    }
}

impl fmt::Display for Circuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&signature(
            self.name(),
            &self.width().brief(),
            &self.0.ports,
        ))
    }
}

impl fmt::Debug for Circuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Circuit")
            .field("signature", &format_args!("{self}"))
            .field("gates", &self.gate_count())
            .field("outputs", &self.output_count())
            .finish()
    }
}
