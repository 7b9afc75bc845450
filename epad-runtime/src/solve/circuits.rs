//! Questions about circuits.

use super::polynomial::have_equal_polynomials;
use super::{Validity, Verdict};
use crate::budget::{Meter, Metered};
use crate::circuit::{Circuit, Inputs};
use crate::compile::Style;
use crate::formula::{FormulaBuilder, Image, Sort, Term};
use crate::random::Random;
use crate::{Budget, Error, ErrorKind, Formula, Int, Model, Reason};

/// Up to this many gate evaluations, trying every input is faster than solving.
const EXHAUSTIVE_GATES: usize = 1 << 23;

/// So many inputs are tried before solving, since most differences show at once.
const SAMPLES: usize = 64;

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
        let is_wanted = |inputs: &[Int]| Ok(self.eval_metered(inputs, &meter)? == wanted);
        self.search(self.gate_count(), is_wanted, &meter, |builder, inputs| {
            for (output, value) in self
                .include_in(builder, inputs, &meter)?
                .into_iter()
                .zip(&wanted)
            {
                builder.demand(|builder| builder.eq(output, value));
            }
            Ok(())
        })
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
        let differs = |inputs: &[Int]| {
            Ok(self.eval_metered(inputs, meter)? != other.eval_metered(inputs, meter)?)
        };
        self.search(
            self.gate_count() + other.gate_count(),
            differs,
            meter,
            |builder, inputs| {
                let (ours, theirs) = (
                    self.include_in(builder, inputs, meter)?,
                    other.include_in(builder, inputs, meter)?,
                );
                let differences: Vec<_> = ours
                    .into_iter()
                    .zip(theirs)
                    .map(|(left, right)| builder.ne(left, right))
                    .collect();
                builder.demand(|builder| builder.or(differences));
                Ok(())
            },
        )
    }

    /// Inputs that pass a test of `gates` gates. `constrain` states the same test as a formula.
    fn search(
        &self,
        gates: usize,
        passes: impl Fn(&[Int]) -> Result<bool, Error>,
        meter: &Meter,
        constrain: impl FnOnce(&mut FormulaBuilder, &[Term]) -> Result<(), Error>,
    ) -> Result<Option<Vec<Int>>, Error> {
        let bits: Vec<usize> = self
            .inputs()
            .map(|input| input.1.to_usize().unwrap_or(usize::MAX).min(1 << 12))
            .collect();
        let points = u32::try_from(bits.iter().sum::<usize>())
            .ok()
            .and_then(|total| 1usize.checked_shl(total));
        let all = points
            .filter(|points| *points == 1 || points.saturating_mul(gates + 16) <= EXHAUSTIVE_GATES);
        let mut random = Random::new(0);
        for index in 0..all.unwrap_or(SAMPLES) {
            let inputs = if all.is_some() {
                nth_input(index, &bits)
            } else {
                sample(index, &bits, &mut random, meter)?
            };
            meter.tick(16)?;
            match passes(&inputs) {
                Ok(true) => return Ok(Some(inputs)),
                Err(error)
                    if all.is_some() || !matches!(error.reason(), Some(Reason::Bits { .. })) =>
                {
                    return Err(error);
                }
                _ => {}
            }
        }
        if all.is_some() {
            return Ok(None);
        }
        let mut builder = Formula::builder();
        let vars: Vec<Term> = bits
            .iter()
            .map(|_| builder.hidden("input", Sort::Nat).into())
            .collect();
        constrain(&mut builder, &vars)?;
        match builder.finish()?.solve_metered(meter) {
            Verdict::Sat(model) if passes(&model.values()[..vars.len()])? => {
                Ok(Some(model.values()[..vars.len()].to_vec()))
            }
            Verdict::Sat(_) => {
                Err(Reason::Internal("the circuit disagrees with its formula".into()).into())
            }
            Verdict::Unsat(_) => Ok(None),
            Verdict::Unknown(reason) => Err(reason.into()),
        }
    }

    /// Adds the circuit's formula at these inputs, and gives its outputs.
    fn include_in(
        &self,
        builder: &mut FormulaBuilder,
        inputs: &[Term],
        meter: &Meter,
    ) -> Result<Vec<Term>, Error> {
        let compiled = self.compile_metered(Style::Compact, meter)?;
        let images = builder.include(compiled.formula(), |var| {
            let position = compiled.input_vars().binary_search(&var).ok()?;
            Some(Image::Number(inputs[position].clone()))
        });
        Ok(compiled
            .output_vars()
            .iter()
            .filter_map(|var| images[var.index()].as_term().cloned())
            .collect())
    }
}

fn nth_input(mut index: usize, bits: &[usize]) -> Vec<Int> {
    let mut take = |bits: usize| {
        let value = index & ((1 << bits) - 1);
        index >>= bits;
        Int::from(value)
    };
    bits.iter().map(|&bits| take(bits)).collect()
}

/// The first sample is all zeros. The others mix extreme, short and long values.
fn sample(index: usize, bits: &[usize], random: &mut Random, meter: &Meter) -> Metered<Vec<Int>> {
    meter.tick(bits.len())?;
    let mut value = |bits: usize| match random.below(4) {
        _ if index == 0 => Int::ZERO,
        0 => Int::pow2(bits) - 1,
        1 => random.bits(bits.min(2)),
        _ => random.bits(bits),
    };
    Ok(bits.iter().map(|&bits| value(bits)).collect())
}
