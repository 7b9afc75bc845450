//! Inverting and comparing circuits.

use super::polynomial::have_equal_polynomials;
use super::search::{Goal, Search};
use crate::budget::Meter;
use crate::circuit::{Circuit, Inputs};
use crate::solve::Validity;
use crate::{Budget, Error, ErrorKind, Int, Model};

impl Circuit {
    /// Inputs at which the circuit gives these outputs, or `None` if there are none.
    ///
    /// ```
    /// # use epad_runtime::circuit::Circuit;
    /// let mut builder = Circuit::builder(64);
    /// let (x, three) = (builder.input("x", 64), builder.constant(3));
    /// let triple = builder.mul(x, three);
    /// builder.output(triple);
    /// assert_eq!(builder.finish()?.find_input([1])?.unwrap(), [0xAAAA_AAAA_AAAA_AAAB_u64]);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn find_input(&self, outputs: impl Inputs) -> Result<Option<Vec<Int>>, Error> {
        self.find_input_with(outputs, &Budget::new())
    }

    /// Like [`find_input`](Self::find_input). If the budget ends, the error has the reason.
    pub fn find_input_with(
        &self,
        outputs: impl Inputs,
        budget: &Budget,
    ) -> Result<Option<Vec<Int>>, Error> {
        let (wanted, meter) = (outputs.into_values(), budget.start());
        if wanted.len() != self.output_count() {
            let message = format!(
                "`{self}` needs one value for each output: {}, not {}",
                self.output_count(),
                wanted.len()
            );
            return Err(Error::new(ErrorKind::Argument, message));
        }
        if wanted
            .iter()
            .any(|value| value.is_negative() || *self.width() < value.bit_len())
        {
            return Ok(None);
        }
        Search {
            circuit: self,
            goal: Goal::Equal(&wanted),
            meter: &meter,
        }
        .run()
    }

    /// Whether both circuits give the same outputs at all inputs. A counterexample holds this
    /// circuit's inputs, in order. The widths may differ, but the inputs and outputs must match.
    pub fn equivalent(&self, other: &Circuit) -> Result<Validity, Error> {
        self.equivalent_with(other, &Budget::new())
    }

    /// Like [`equivalent`](Self::equivalent), within a budget.
    pub fn equivalent_with(&self, other: &Circuit, budget: &Budget) -> Result<Validity, Error> {
        if !self
            .inputs()
            .map(|input| input.1)
            .eq(other.inputs().map(|input| input.1))
            || self.output_count() != other.output_count()
        {
            let message = format!(
                "`{self}` and `{other}` differ in their inputs or in their number of outputs"
            );
            return Err(Error::new(ErrorKind::Argument, message));
        }
        match self.find_difference(other, &budget.start()) {
            Ok(None) => Ok(Validity::Valid),
            Ok(Some(inputs)) => Ok(Validity::Counterexample(
                self.inputs()
                    .map(|input| input.0)
                    .zip(inputs)
                    .collect::<Model>(),
            )),
            Err(error) => error.reason().cloned().map(Validity::Unknown).ok_or(error),
        }
    }

    fn find_difference(&self, other: &Circuit, meter: &Meter) -> Result<Option<Vec<Int>>, Error> {
        if have_equal_polynomials(self, other, meter)? {
            return Ok(None);
        }
        Search {
            circuit: self,
            goal: Goal::DifferentFrom(other),
            meter,
        }
        .run()
    }
}
