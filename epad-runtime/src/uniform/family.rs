//! The local description of a family of circuits.

use crate::Int;
use crate::circuit::Circuit;

/// One circuit for each number `n` of Boolean inputs. Its gates are numbered from 0, and each
/// reads only gates of smaller numbers. [`Member`](super::Member) checks and runs one circuit.
///
/// ```
/// # use epad_runtime::{Int, uniform::{Gate, Member, UniformFamily}};
/// /// Gives 2^n, by doubling 1 n times.
/// struct Power;
///
/// impl UniformFamily for Power {
///     fn size(&self, n: usize) -> Int { Int::from(n + 1) }
///     fn width(&self, n: usize) -> Int { Int::from(n + 1) }
///     fn gate(&self, _: usize, index: &Int) -> Gate {
///         if index.is_zero() { Gate::One } else { Gate::Add(index - 1, index - 1) }
///     }
/// }
/// assert_eq!(Member::new(&Power, 3)?.eval([0, 0, 0])?, 8);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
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

    /// [`gate`](Self::gate) as a circuit, which a sentence of polynomial size needs for a member
    /// of more than 16,384 gates. There is none unless a family says otherwise.
    ///
    /// Its one input is the number of a gate. Its three outputs are the gate's kind, from 0 to 6
    /// for `Zero`, `One`, `Input`, `Add`, `Mul`, `Shl` and `Shr`, and then its two fields. A field
    /// that the gate lacks may be anything. The circuit is compared with `gate` at some hundreds
    /// of numbers, and is otherwise taken on trust.
    fn description(&self, n: usize) -> Option<Circuit> {
        let _ = n;
        None
    }
}

/// A gate of a [`UniformFamily`]. Operands are the numbers of earlier gates, and results are
/// taken modulo `2^width`.
///
/// ```
/// # use epad_runtime::{Int, uniform::Member};
/// # use epad_runtime::uniform::{Gate, UniformFamily};
/// # struct Sum;
/// # impl UniformFamily for Sum {
/// #     fn size(&self, _: usize) -> Int { 3.into() }
/// #     fn width(&self, _: usize) -> Int { 2.into() }
/// #     fn gate(&self, _: usize, index: &Int) -> Gate {
/// #         if *index < 2 { Gate::Input(index.bit(0).into()) } else { Gate::Add(0.into(), 1.into()) }
/// #     }
/// # }
/// // The family `Sum` adds its two Boolean inputs, at width 2.
/// let member = Member::new(&Sum, 2)?;
/// assert_eq!(member.gate(&1.into())?, Gate::Input(1));
/// assert_eq!(member.gate(member.output())?, Gate::Add(0.into(), 1.into()));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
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
    pub(super) const INPUT: i64 = 2;
    pub(super) const ADD: i64 = 3;
    pub(super) const MUL: i64 = 4;
    pub(super) const SHL: i64 = 5;
    pub(super) const SHR: i64 = 6;

    /// The gate that the three outputs of a description stand for.
    pub(crate) fn described(outputs: &[Int]) -> Option<Gate> {
        let (a, b) = (outputs[1].clone(), outputs[2].clone());
        Some(match outputs[0].to_i64()? {
            0 => Gate::Zero,
            1 => Gate::One,
            Gate::INPUT => Gate::Input(a.to_usize()?),
            Gate::ADD => Gate::Add(a, b),
            Gate::MUL => Gate::Mul(a, b),
            Gate::SHL => Gate::Shl(a, b),
            Gate::SHR => Gate::Shr(a, b),
            _ => return None,
        })
    }

    pub(crate) fn operands(&self) -> impl Iterator<Item = &Int> {
        let operands = match self {
            Gate::Zero | Gate::One | Gate::Input(_) => [None, None],
            Gate::Add(a, b) | Gate::Mul(a, b) => [Some(a), Some(b)],
            Gate::Shl(a, _) | Gate::Shr(a, _) => [Some(a), None],
        };
        operands.into_iter().flatten()
    }
}
