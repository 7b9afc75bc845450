//! Wires and the gates that drive them.

use crate::Int;

/// A value in a circuit that is being built. It belongs to the builder that made it.
///
/// ```
/// # use epad_runtime::circuit::{Circuit, Wire};
/// let mut b = Circuit::builder(8);
/// let bytes: Vec<Wire> = b.input_array("bytes", 8, 3);
/// let checksum = bytes.into_iter().reduce(|sum, byte| b.xor(sum, byte)).unwrap();
/// b.output(checksum);
/// assert_eq!(b.finish()?.eval([1, 2, 7])?, 4);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(u32);

impl Wire {
    pub(super) const FIRST: Wire = Wire(0);

    #[inline(always)]
    pub(crate) fn new(index: usize) -> Wire {
        Wire(index as u32)
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// In a finished circuit, constants fit the width and offsets lie in `0..width`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    /// The input at this position.
    Input(usize),
    Constant(Int),
    Shl(Wire, Int),
    Shr(Wire, Int),
    RotateLeft(Wire, Int),
    Not(Wire),
    Binary(Op, Wire, Wire),
}

/// An operation on two wires. `x / 0` is all ones and `x % 0` is `x`, shifts by the width or more
/// give 0, and rotations take their offset modulo the width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Add,
    Mul,
    Sub,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Eq,
    Ne,
    Lt,
    Le,
    Shl,
    Shr,
    RotateLeft,
    RotateRight,
}

impl Gate {
    pub fn operands(&self) -> impl Iterator<Item = Wire> + use<> {
        let (pair, count) = match *self {
            Gate::Input(_) | Gate::Constant(_) => ([Wire(0); 2], 0),
            Gate::Shl(a, _) | Gate::Shr(a, _) | Gate::RotateLeft(a, _) | Gate::Not(a) => {
                ([a; 2], 1)
            }
            Gate::Binary(_, a, b) => ([a, b], 2),
        };
        pair.into_iter().take(count)
    }

    /// The same gate on other operands.
    pub fn rewired(&self, mut image: impl FnMut(Wire) -> Wire) -> Gate {
        let mut gate = self.clone();
        match &mut gate {
            Gate::Input(_) | Gate::Constant(_) => {}
            Gate::Shl(a, _) | Gate::Shr(a, _) | Gate::RotateLeft(a, _) | Gate::Not(a) => {
                *a = image(*a);
            }
            Gate::Binary(_, a, b) => (*a, *b) = (image(*a), image(*b)),
        }
        gate
    }

    pub fn is_primitive(&self) -> bool {
        match self {
            Gate::Input(_) | Gate::Constant(_) | Gate::Shl(..) | Gate::Shr(..) => true,
            Gate::Binary(op, ..) => matches!(op, Op::Add | Op::Mul),
            Gate::RotateLeft(..) | Gate::Not(_) => false,
        }
    }
}
