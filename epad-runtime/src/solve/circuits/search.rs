//! Looking for inputs that meet a goal: by evaluation, and then by a formula.

use super::WordCircuit;
use crate::budget::{Meter, Metered};
use crate::circuit::Circuit;
use crate::compile::Style;
use crate::formula::{FormulaBuilder, Image, Prop, Sort, Term};
use crate::random::Random;
use crate::{Error, Formula, Int, Reason, Verdict};

/// Up to this many gate evaluations, trying every input is faster than solving.
const EXHAUSTIVE_GATES: usize = 1 << 22;

/// So many inputs are tried before solving, since most differences show at once.
const SAMPLES: usize = 64;
const SAMPLE_BITS: usize = 1 << 12;

/// What the outputs of a circuit are to be.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    Equal(&'a [Int]),
    DifferentFrom(&'a Circuit),
}

/// A formula whose solutions meet the goal, with each input as a term over its variables.
type Encoding = (Formula, Vec<Term>);

pub(super) struct Search<'a> {
    pub circuit: &'a Circuit,
    pub goal: Goal<'a>,
    pub meter: &'a Meter,
}

impl Search<'_> {
    pub fn run(&self) -> Result<Option<Vec<Int>>, Error> {
        let bits: Vec<usize> = self
            .circuit
            .inputs()
            .map(|input| {
                input
                    .1
                    .to_usize()
                    .map_or(SAMPLE_BITS, |bits| bits.min(SAMPLE_BITS))
            })
            .collect();
        let points = u32::try_from(bits.iter().sum::<usize>())
            .ok()
            .and_then(|total| 1usize.checked_shl(total));
        let gates = 16 + self.circuit.gate_count() + self.other().map_or(0, Circuit::gate_count);
        let all = points
            .filter(|points| *points == 1 || points.saturating_mul(gates) <= EXHAUSTIVE_GATES);
        let mut random = Random::new(0);
        for index in 0..all.unwrap_or(SAMPLES) {
            self.meter.tick(16 + bits.len())?;
            let inputs = if all.is_some() {
                nth_input(index, &bits)
            } else {
                sample(index, &bits, &mut random)
            };
            match self.is_met(&inputs) {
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
            Ok(None)
        } else {
            self.solve()
        }
    }

    /// The compiled form is the last resort: it is harder, but the solver is complete for it.
    fn solve(&self) -> Result<Option<Vec<Int>>, Error> {
        let by_words = (self.by_words()?).map(|encoding| inputs_of(&encoding, self.meter));
        let answer = match by_words {
            None | Some(Err(Reason::Outside(_) | Reason::Limit(_))) => {
                inputs_of(&self.by_compiling()?, self.meter)?
            }
            Some(answer) => answer?,
        };
        match answer {
            Some(inputs) if !self.is_met(&inputs)? => {
                Err(Reason::Internal("a circuit disagrees with its formula".into()).into())
            }
            answer => Ok(answer),
        }
    }

    fn other(&self) -> Option<&Circuit> {
        if let Goal::DifferentFrom(other) = self.goal {
            Some(other)
        } else {
            None
        }
    }

    fn is_met(&self, inputs: &[Int]) -> Result<bool, Error> {
        let outputs = self.circuit.eval_metered(inputs, self.meter)?;
        Ok(match self.goal {
            Goal::Equal(wanted) => outputs == wanted,
            Goal::DifferentFrom(other) => outputs != other.eval_metered(inputs, self.meter)?,
        })
    }

    fn by_words(&self) -> Result<Option<Encoding>, Error> {
        let circuits = [self.circuit].into_iter().chain(self.other());
        let Some(circuits) = circuits.map(WordCircuit::new).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let (mut builder, inputs) = self.start();
        builder.demand(|b| circuits[0].admits(&inputs, b));
        let outputs = circuits.iter().map(|c| c.outputs(&inputs, &mut builder));
        let outputs = outputs.collect();
        Ok(Some((self.finish(builder, outputs)?, inputs)))
    }

    fn by_compiling(&self) -> Result<Encoding, Error> {
        let (mut builder, inputs) = self.start();
        let outputs = ([self.circuit].into_iter().chain(self.other()))
            .map(|circuit| compiled_outputs(circuit, &inputs, &mut builder, self.meter))
            .collect::<Result<_, _>>()?;
        Ok((self.finish(builder, outputs)?, inputs))
    }

    /// A builder with a variable for each input.
    fn start(&self) -> (FormulaBuilder, Vec<Term>) {
        let mut builder = Formula::builder();
        let input = |(name, _): (String, _)| builder.hidden(&name, Sort::Nat).into();
        let inputs = self.circuit.inputs().map(input).collect();
        (builder, inputs)
    }

    /// Requires the goal, given the outputs of each circuit.
    fn finish(
        &self,
        mut builder: FormulaBuilder,
        mut outputs: Vec<Vec<Term>>,
    ) -> Result<Formula, Error> {
        if let Goal::Equal(wanted) = self.goal {
            outputs.push(wanted.iter().map(Term::from).collect());
        }
        let equalities: Vec<Prop> = (outputs[0].iter().zip(&outputs[1]))
            .map(|(left, right)| builder.eq(left, right))
            .collect();
        let agree = builder.and(equalities);
        builder.demand(|builder| match self.goal {
            Goal::Equal(_) => agree,
            Goal::DifferentFrom(_) => builder.not(agree),
        });
        builder.finish()
    }
}

fn inputs_of((formula, inputs): &Encoding, meter: &Meter) -> Metered<Option<Vec<Int>>> {
    match formula.solve_metered(meter) {
        Verdict::Sat(model) => Ok(Some(
            inputs
                .iter()
                .map(|input| input.eval(model.values()))
                .collect(),
        )),
        Verdict::Unsat(_) => Ok(None),
        Verdict::Unknown(reason) => Err(reason),
    }
}

/// Adds the formula of a circuit at these inputs, and gives its outputs.
fn compiled_outputs(
    circuit: &Circuit,
    inputs: &[Term],
    builder: &mut FormulaBuilder,
    meter: &Meter,
) -> Result<Vec<Term>, Error> {
    let compiled = circuit.compile_metered(Style::Compact, meter)?;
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

fn nth_input(mut index: usize, bits: &[usize]) -> Vec<Int> {
    let mut take = |bits: usize| {
        let value = index & ((1 << bits) - 1);
        index >>= bits;
        Int::from(value)
    };
    bits.iter().map(|&bits| take(bits)).collect()
}

/// The first sample is all zeros. The others mix extreme, short and long values.
fn sample(index: usize, bits: &[usize], random: &mut Random) -> Vec<Int> {
    let mut value = |bits: usize| match random.below(4) {
        _ if index == 0 => Int::ZERO,
        0 => Int::pow2(bits) - 1,
        1 => random.bits(bits.min(2)),
        _ => random.bits(bits),
    };
    bits.iter().map(|&bits| value(bits)).collect()
}
