//! Running a circuit.
//!
//! Plain evaluation takes the gates in order and keeps one word for each. It is written once, for
//! machine words (`words`) and for big integers (`dense`). Two other evaluators exist for speed:
//! `batch` runs the same machine arithmetic on many rows at once, and `wide` takes over where a
//! word is too long to write out. The tests compare all of them with `num-bigint`.

use super::dense::Dense;
use super::{Circuit, Gate, Inputs, Op, counted};
use crate::budget::{Meter, Metered};
use crate::{Budget, Error, ErrorKind, Int};

/// The operations at one width, on one kind of word. Each gives `None` if its result is better not
/// written out.
pub(super) trait Arithmetic {
    type Word;

    /// An input, a constant or an offset.
    fn word(number: &Int) -> Self::Word;

    fn number(word: &Self::Word) -> Int;

    fn not(&self, a: &Self::Word) -> Option<Self::Word>;

    fn binary(&self, op: Op, a: &Self::Word, b: &Self::Word) -> Option<Self::Word>;

    /// Charges for the gate that gave the last value, and may clear values that no later gate
    /// reads. False if the values have grown too long to go on.
    fn account(&mut self, gate: &Gate, values: &mut [Self::Word], meter: &Meter) -> Metered<bool>;
}

impl Circuit {
    /// The value of the only output.
    ///
    /// ```
    /// # use epad_runtime::Circuit;
    /// let mut b = Circuit::builder(8);
    /// let (x, y) = (b.input("x", 8), b.input("y", 8));
    /// let result = b.sub(x, y);
    /// b.output(result);
    /// let circuit = b.finish()?;
    /// assert_eq!(circuit.eval([1, 2])?, 255);
    /// assert!(circuit.eval([256, 0]).is_err()); // `x` has 8 bits
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn eval(&self, inputs: impl Inputs) -> Result<Int, Error> {
        self.eval_with(inputs, &Budget::new())
    }

    /// Like [`eval`](Self::eval), within a budget.
    pub fn eval_with(&self, inputs: impl Inputs, budget: &Budget) -> Result<Int, Error> {
        if self.output_count() != 1 {
            let outputs = counted(self.output_count(), "output");
            let message = format!("`{self}` has {outputs}; `eval_all` gives them all");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        Ok(self.eval_all_with(inputs, budget)?.remove(0))
    }

    /// The values of all outputs.
    ///
    /// ```
    /// # use epad_runtime::Circuit;
    /// let mut b = Circuit::builder(8);
    /// let (x, y) = (b.input("x", 8), b.input("y", 8));
    /// for result in [b.div(x, y), b.rem(x, y)] {
    ///     b.output(result);
    /// }
    /// assert_eq!(b.finish()?.eval_all([47, 10])?, [4, 7]);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn eval_all(&self, inputs: impl Inputs) -> Result<Vec<Int>, Error> {
        self.eval_all_with(inputs, &Budget::new())
    }

    /// Like [`eval_all`](Self::eval_all), within a budget.
    pub fn eval_all_with(&self, inputs: impl Inputs, budget: &Budget) -> Result<Vec<Int>, Error> {
        self.eval_metered(&inputs.into_values(), &budget.start())
    }

    pub(crate) fn eval_metered(&self, inputs: &[Int], meter: &Meter) -> Result<Vec<Int>, Error> {
        self.check_inputs(inputs)?;
        let outputs = match self.word_width() {
            Some(width) => self.eval_plain(width, inputs, meter)?,
            None if self.may_outgrow(meter) => None,
            None => self.eval_plain(Dense::new(self, meter), inputs, meter)?,
        };
        outputs.map_or_else(|| self.eval_wide(inputs, meter), Ok)
    }

    /// The outputs, or `None` if the words are too long or too sparse to be written out.
    pub(super) fn eval_plain<A: Arithmetic>(
        &self,
        mut arithmetic: A,
        inputs: &[Int],
        meter: &Meter,
    ) -> Metered<Option<Vec<Int>>> {
        let mut values: Vec<A::Word> = Vec::with_capacity(self.gates().len());
        for gate in self.gates() {
            let value = match gate {
                Gate::Input(position) => Some(A::word(&inputs[*position])),
                Gate::Constant(value) => Some(A::word(value)),
                Gate::Shl(a, by) => arithmetic.binary(Op::Shl, &values[a.index()], &A::word(by)),
                Gate::Shr(a, by) => arithmetic.binary(Op::Shr, &values[a.index()], &A::word(by)),
                Gate::RotateLeft(a, by) => {
                    arithmetic.binary(Op::RotateLeft, &values[a.index()], &A::word(by))
                }
                Gate::Not(a) => arithmetic.not(&values[a.index()]),
                Gate::Binary(op, a, b) => {
                    arithmetic.binary(*op, &values[a.index()], &values[b.index()])
                }
            };
            let Some(value) = value else {
                return Ok(None);
            };
            values.push(value);
            if !arithmetic.account(gate, &mut values, meter)? {
                return Ok(None);
            }
        }
        let outputs = self.outputs().iter();
        Ok(Some(
            outputs
                .map(|wire| A::number(&values[wire.index()]))
                .collect(),
        ))
    }

    /// For each gate, the position of the last gate that reads it. Outputs outlive all gates.
    pub(super) fn last_uses(&self) -> Vec<usize> {
        let mut last_uses = vec![0; self.gates().len()];
        for (index, gate) in self.gates().iter().enumerate() {
            gate.operands()
                .for_each(|operand| last_uses[operand.index()] = index);
        }
        for output in self.outputs() {
            last_uses[output.index()] = usize::MAX;
        }
        last_uses
    }
}
