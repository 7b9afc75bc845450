//! Running a circuit.

use super::{Circuit, Inputs, counted};
use crate::budget::Meter;
use crate::{Budget, Error, ErrorKind, Int};

impl Circuit {
    /// The value of the only output.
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
    pub fn eval_all(&self, inputs: impl Inputs) -> Result<Vec<Int>, Error> {
        self.eval_all_with(inputs, &Budget::new())
    }

    /// Like [`eval_all`](Self::eval_all), within a budget.
    pub fn eval_all_with(&self, inputs: impl Inputs, budget: &Budget) -> Result<Vec<Int>, Error> {
        self.eval_metered(&inputs.into_values(), &budget.start())
    }

    pub(crate) fn eval_metered(&self, inputs: &[Int], meter: &Meter) -> Result<Vec<Int>, Error> {
        self.check_inputs(inputs)?;
        if let Some(width) = self.word_width() {
            return Ok(self.eval_words(width, inputs, meter)?);
        }
        if self.may_outgrow(meter) {
            return self.eval_wide(inputs, meter);
        }
        match self.eval_dense(inputs, meter)? {
            Some(outputs) => Ok(outputs),
            None => self.eval_wide(inputs, meter),
        }
    }
}
