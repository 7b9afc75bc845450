//! What can be asked of a circuit whose words are too long to write.

use super::demand::Window;
use super::sparse::Sparse;
use super::word::{Word, window_of, write_out};
use crate::budget::Meter;
use crate::circuit::{Circuit, Inputs, Parts, Wire, counted};
use crate::{Budget, Error, ErrorKind, Int};

/// These work at any width, and compute only the bits that the answer depends on. They take a
/// circuit with one output; [`select_output`](Self::select_output) makes one from any other.
impl Circuit {
    /// The output's bit of weight `2^position`.
    ///
    /// ```
    /// # use epad_runtime::{Circuit, Int};
    /// let mut b = Circuit::builder(Int::pow2(100));
    /// let x = b.input("x", 8);
    /// let result = b.shl(x, Int::pow2(99));
    /// b.output(result);
    /// let circuit = b.finish()?;
    /// assert!(circuit.eval_bit([0b100], Int::pow2(99) + 2)?);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn eval_bit(&self, inputs: impl Inputs, position: impl Into<Int>) -> Result<bool, Error> {
        self.eval_bit_with(inputs, position, &Budget::new())
    }

    /// Like [`eval_bit`](Self::eval_bit), within a budget.
    pub fn eval_bit_with(
        &self,
        inputs: impl Inputs,
        position: impl Into<Int>,
        budget: &Budget,
    ) -> Result<bool, Error> {
        Ok(self.eval_window_with(inputs, position, 1, budget)?.is_one())
    }

    /// The number that `length` bits of the output form, from `start` upwards. Bits past the width
    /// are 0.
    ///
    /// ```
    /// # use epad_runtime::{Int, circuit::Circuit};
    /// let mut builder = Circuit::builder(Int::pow2(200));
    /// let x = builder.input("x", 8);
    /// let ones = builder.not(x);
    /// let three = builder.constant(3);
    /// let third = builder.div(ones, three);
    /// builder.output(third);
    /// assert_eq!(builder.finish()?.eval_window([0], Int::pow2(150), 8)?, 0b0101_0101);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn eval_window(
        &self,
        inputs: impl Inputs,
        start: impl Into<Int>,
        length: impl Into<Int>,
    ) -> Result<Int, Error> {
        self.eval_window_with(inputs, start, length, &Budget::new())
    }

    /// Like [`eval_window`](Self::eval_window), within a budget.
    pub fn eval_window_with(
        &self,
        inputs: impl Inputs,
        start: impl Into<Int>,
        length: impl Into<Int>,
        budget: &Budget,
    ) -> Result<Int, Error> {
        let window = window_of(start.into(), length.into())?;
        self.window_metered(&inputs.into_values(), &window, &budget.start())
    }

    /// The whole output, in a form that holds long runs of equal bits in little space.
    pub fn eval_word(&self, inputs: impl Inputs) -> Result<Word, Error> {
        self.eval_word_with(inputs, &Budget::new())
    }

    /// Like [`eval_word`](Self::eval_word), within a budget.
    pub fn eval_word_with(&self, inputs: impl Inputs, budget: &Budget) -> Result<Word, Error> {
        let whole = Int::ZERO..self.width().clone();
        self.run_single(&inputs.into_values(), &whole, &budget.start())
            .map(Word)
    }

    /// The same circuit with only the output at this position, which counts from 0.
    pub fn select_output(&self, position: usize) -> Result<Circuit, Error> {
        let Some(output) = self.outputs().get(position) else {
            let outputs = counted(self.output_count(), "output");
            let message = format!("`{self}` has {outputs}, so none is at position {position}");
            return Err(Error::new(ErrorKind::Argument, message));
        };
        let mut live = vec![false; self.gates().len()];
        live[..self.input_count()].fill(true);
        live[output.index()] = true;
        for (index, gate) in self.gates().iter().enumerate().rev() {
            if live[index] {
                gate.operands()
                    .for_each(|operand| live[operand.index()] = true);
            }
        }
        let kept: Vec<Wire> = (0..live.len())
            .filter(|&index| live[index])
            .map(Wire::new)
            .collect();
        let image = |wire: Wire| Wire::new(kept.partition_point(|&other| other < wire));
        Ok(Circuit::new(Parts {
            name: self.0.name.clone(),
            width: self.0.width.clone(),
            ports: self.0.ports.clone(),
            outputs: vec![image(*output)],
            gates: kept
                .iter()
                .map(|wire| self.gates()[wire.index()].rewired(image))
                .collect(),
            largest: kept
                .iter()
                .map(|&wire| self.largest(wire).clone())
                .collect(),
            wraps: kept.iter().map(|&wire| self.may_wrap(wire)).collect(),
            sources: kept.iter().map(|&wire| self.source(wire).clone()).collect(),
        }))
    }

    /// Whether some word may be longer than the budget allows, so that writing words out could
    /// spend much on bits that are never read.
    pub(in crate::circuit) fn may_outgrow(&self, meter: &Meter) -> bool {
        let is_long = |bits: &Int| *bits > meter.allowed_bits();
        is_long(self.width()) && self.0.largest.iter().any(|bound| is_long(&bound.bits()))
    }

    /// All outputs, for inputs that have been checked.
    pub(in crate::circuit) fn eval_wide(
        &self,
        inputs: &[Int],
        meter: &Meter,
    ) -> Result<Vec<Int>, Error> {
        let words = self.run_sparse(inputs, &(Int::ZERO..self.width().clone()), meter)?;
        let outputs = words.into_iter().zip(self.outputs());
        outputs
            .map(|(word, &wire)| self.written(wire, word, &Int::ZERO, meter))
            .collect()
    }

    pub(crate) fn window_metered(
        &self,
        inputs: &[Int],
        window: &Window,
        meter: &Meter,
    ) -> Result<Int, Error> {
        let word = self.run_single(inputs, window, meter)?;
        self.written(self.outputs()[0], word, &window.start, meter)
    }

    pub(super) fn single_output(&self) -> Result<Wire, Error> {
        if let [output] = self.outputs() {
            return Ok(*output);
        }
        let outputs = counted(self.output_count(), "output");
        let message = format!("`{self}` has {outputs}; `select_output` picks one");
        Err(Error::new(ErrorKind::Argument, message))
    }

    fn run_single(&self, inputs: &[Int], window: &Window, meter: &Meter) -> Result<Sparse, Error> {
        self.single_output()?;
        self.check_inputs(inputs)?;
        Ok(self.run_sparse(inputs, window, meter)?.remove(0))
    }

    fn written(
        &self,
        output: Wire,
        word: Sparse,
        start: &Int,
        meter: &Meter,
    ) -> Result<Int, Error> {
        let trouble =
            "is too long to write; `eval_window` gives a part of it, and `eval_word` its runs";
        write_out(word, start, meter).map_err(|reason| self.blame(output, reason, trouble))
    }
}
