//! Looking for inputs that meet a goal: by evaluation, and then by two formulas in turn.

use super::bits::{self, Bits};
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

/// The steps that each formula gets at first. They grow fourfold with each round.
const FIRST_STEPS: u64 = 1 << 21;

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

    fn solve(&self) -> Result<Option<Vec<Int>>, Error> {
        let mut encodings = vec![self.by_arithmetic()?];
        encodings.extend(self.by_bits()?);
        let mut steps = if encodings.len() == 1 {
            u64::MAX
        } else {
            FIRST_STEPS
        };
        loop {
            for encoding in &encodings {
                match self
                    .meter
                    .attempt(steps, || inputs_of(encoding, self.meter))?
                {
                    Some(Some(inputs)) if !self.is_met(&inputs)? => {
                        return Err(Reason::Internal(
                            "a circuit disagrees with its formula".into(),
                        )
                        .into());
                    }
                    Some(answer) => return Ok(answer),
                    None => {}
                }
            }
            steps = steps.saturating_mul(4);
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

    fn by_arithmetic(&self) -> Result<Encoding, Error> {
        let mut builder = Formula::builder();
        let inputs: Vec<Term> = self
            .circuit
            .inputs()
            .map(|_| builder.hidden("input", Sort::Nat).into())
            .collect();
        let ours = compiled_outputs(self.circuit, &inputs, &mut builder, self.meter)?;
        let theirs = match self.goal {
            Goal::Equal(wanted) => wanted.iter().map(Term::from).collect(),
            Goal::DifferentFrom(other) => {
                compiled_outputs(other, &inputs, &mut builder, self.meter)?
            }
        };
        let equalities = ours
            .into_iter()
            .zip(theirs)
            .map(|(left, right)| builder.eq(left, right))
            .collect();
        Ok((self.finish(builder, equalities)?, inputs))
    }

    fn by_bits(&self) -> Result<Option<Encoding>, Error> {
        let (Some(width), Some(other_width)) = (
            bits::affordable_width(self.circuit),
            self.other().map_or(Some(0), bits::affordable_width),
        ) else {
            return Ok(None);
        };
        let (mut builder, mut inputs, mut terms) =
            (Formula::builder(), Vec::<Bits>::new(), Vec::new());
        for (_, count) in self.circuit.inputs() {
            let vars: Vec<_> = (0..count.to_usize().unwrap_or(width))
                .map(|_| builder.hidden("bit", Sort::Bool))
                .collect();
            terms.push(
                vars.iter()
                    .enumerate()
                    .map(|(position, &var)| var * Int::pow2(position))
                    .sum(),
            );
            inputs.push(vars.into_iter().map(|var| builder.holds(var)).collect());
        }
        let ours = bits::outputs(self.circuit, width, &inputs, &mut builder);
        let theirs = match self.goal {
            Goal::Equal(wanted) => wanted
                .iter()
                .map(|value| {
                    (0..width)
                        .map(|position| Prop::constant(value.bit(position)))
                        .collect()
                })
                .collect(),
            Goal::DifferentFrom(other) => bits::outputs(other, other_width, &inputs, &mut builder),
        };
        let equalities = ours
            .iter()
            .zip(&theirs)
            .map(|(left, right)| bits::equal(left, right, &mut builder))
            .collect();
        Ok(Some((self.finish(builder, equalities)?, terms)))
    }

    fn finish(&self, mut builder: FormulaBuilder, equalities: Bits) -> Result<Formula, Error> {
        let agree = builder.and(equalities);
        builder.demand(|builder| {
            if self.other().is_some() {
                builder.not(agree)
            } else {
                agree
            }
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
