//! The local description of a family of circuits.

use crate::Int;

/// One circuit for each number `n` of Boolean inputs. Its gates are numbered from 0, and each
/// reads only gates of smaller numbers. [`Member`](super::Member) checks and runs one circuit.
pub trait UniformFamily {
    /// The number of gates.
    fn size(&self, n: usize) -> Int;

    /// The number of bits in every gate's word.
    fn width(&self, n: usize) -> Int;

    /// Describes one gate. `index` is always in `0..size(n)`.
    fn gate(&self, n: usize, index: &Int) -> Gate;

    /// The gate that gives the result: the last one, unless a family says otherwise.
    fn output(&self, n: usize) -> Int {
        self.size(n) - 1
    }

    /// The length in bits of each word input. These follow the `n` Boolean inputs, and there are
    /// none unless a family says otherwise.
    fn word_inputs(&self, n: usize) -> Vec<Int> {
        let _ = n;
        Vec::new()
    }
}

/// A gate of a [`UniformFamily`]. Operands are the numbers of earlier gates, and results are
/// taken modulo `2^width`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Gate {
    /// The constant 0.
    Zero,
    /// The constant 1.
    One,
    /// A whole input: the Boolean ones are `0..n`, and the words follow.
    Input(usize),
    /// The sum of two gates.
    Add(Int, Int),
    /// The product of two gates.
    Mul(Int, Int),
    /// A gate, moved up by a fixed number of bits.
    Shl(Int, Int),
    /// A gate, moved down by a fixed number of bits.
    Shr(Int, Int),
}

impl Gate {
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Int> {
        let operands = match self {
            Gate::Zero | Gate::One | Gate::Input(_) => [None, None],
            Gate::Add(a, b) | Gate::Mul(a, b) => [Some(a), Some(b)],
            Gate::Shl(a, _) | Gate::Shr(a, _) => [Some(a), None],
        };
        operands.into_iter().flatten()
    }
}
