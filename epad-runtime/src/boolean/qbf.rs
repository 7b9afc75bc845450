//! Quantified Boolean formulas.

use super::builder::too_large;
use super::{QbfBuilder, dimacs};
use crate::{Error, limits};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A prenex quantified Boolean formula with two kinds of free variables: inputs and index bits.
///
/// For given inputs it stands for a number, its truth table: bit `i` is the formula's value when
/// the index bits spell `i`. With no index bits that number is 0 or 1.
///
/// ```
/// # use epad_runtime::boolean::Qbf;
/// let mut builder = Qbf::builder();
/// let x = builder.input("x");
/// let (low, high) = (builder.index_bit(), builder.index_bit());
/// let y = builder.exists();
/// let (left, right) = (builder.iff(y, low), builder.xor(y, high));
/// let matrix = builder.all([x, left, right]);
/// let qbf = builder.finish(matrix)?;
/// assert_eq!(qbf.eval(&[true])?, 0b0110);
/// assert_eq!(qbf.to_circuit()?.eval([1])?, 0b0110);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Qbf {
    pub(super) inputs: Vec<String>,
    pub(super) index_bits: usize,
    /// From the outermost inwards. Every one of these variables occurs in the matrix.
    pub(super) prefix: Vec<Quantifier>,
    /// Operands come before the nodes that read them.
    pub(super) nodes: Vec<Node>,
    pub(super) matrix: Signal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantifier {
    Exists,
    Forall,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    False,
    Input(usize),
    IndexBit(usize),
    Quantified(usize),
    And(Signal, Signal),
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = Signal> {
        let operands = match self {
            Node::And(a, b) => Some([a, b]),
            _ => None,
        };
        operands.into_iter().flatten()
    }
}

/// A truth value in a formula that is being built. `!` negates it. It belongs to the
/// [`QbfBuilder`] that made it.
///
/// ```
/// # use epad_runtime::boolean::Qbf;
/// let mut b = Qbf::builder();
/// let (x, y) = (b.input("x"), b.input("y"));
/// let only_x = b.and(x, !y);
/// assert_eq!(b.finish(only_x)?.find_input()?, Some(vec![true, false]));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signal(u32);

impl Signal {
    pub(super) const FALSE: Signal = Signal(0);

    pub(super) fn new(node: usize) -> Signal {
        Signal(2 * node as u32)
    }

    pub(super) fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub(super) fn negated_if(self, negate: bool) -> Signal {
        Signal(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Signal {
    type Output = Signal;

    fn not(self) -> Signal {
        self.negated_if(true)
    }
}

impl Qbf {
    /// Starts a formula.
    pub fn builder() -> QbfBuilder {
        QbfBuilder::new()
    }

    /// Reads QDIMACS. An error gives the line, the column and the cause.
    ///
    /// A variable that stands in a clause and under no quantifier becomes an input, named like
    /// `x7`; these are ordered by number. QDIMACS counts such a file as true if some value of
    /// those inputs makes it so.
    ///
    /// ```
    /// # use epad_runtime::boolean::Qbf;
    /// // Some value of variable 1 is equal to every value of variable 2.
    /// let qbf = Qbf::from_qdimacs("p cnf 2 2\ne 1 0\na 2 0\n1 -2 0\n-1 2 0\n")?;
    /// assert_eq!(qbf.find_input()?, None);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn from_qdimacs(text: &str) -> Result<Qbf, Error> {
        let file = dimacs::read(text, dimacs::Dialect::Quantified)?;
        if file.prefix.len() + file.matrix.literals.len() > limits::GATES {
            return Err(too_large());
        }
        let (mut builder, mut signals) = (Qbf::builder(), FxHashMap::default());
        for (variable, quantifier) in file.prefix {
            signals.insert(variable, builder.quantified(quantifier));
        }
        let variables = file
            .matrix
            .literals
            .iter()
            .map(|literal| literal.unsigned_abs());
        let free: BTreeSet<u32> = variables
            .filter(|variable| !signals.contains_key(variable))
            .collect();
        for variable in free {
            signals.insert(variable, builder.input(&format!("x{variable}")));
        }
        let signal = |literal: &i32| signals[&literal.unsigned_abs()].negated_if(*literal < 0);
        let clauses = file
            .matrix
            .clauses()
            .map(|clause| builder.any(clause.iter().map(signal)));
        let clauses: Vec<Signal> = clauses.collect();
        let matrix = builder.all(clauses);
        builder.finish(matrix)
    }

    /// The names of the inputs, in order.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = &str> {
        self.inputs.iter().map(String::as_str)
    }

    /// The number of index bits. The truth table has 2 to this power entries.
    pub fn index_bit_count(&self) -> usize {
        self.index_bits
    }

    /// The number of quantified variables, without those that the matrix does not mention.
    pub fn quantifier_count(&self) -> usize {
        self.prefix.len()
    }
}
