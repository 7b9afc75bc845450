//! One circuit of a family, with every answer of the family checked.

use super::{Gate, UniformFamily};
use crate::budget::Meter;
use crate::circuit::Circuit;
use crate::{Error, ErrorKind, Int, limits};
use std::fmt;

/// A description is compared at this many gates from the start, from the end, and in between.
const SAMPLES: i64 = 100;

/// The circuit of a [`UniformFamily`] for one number of Boolean inputs. It stores no gates.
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
/// assert_eq!(member.eval([1, 1])?, 2);
/// assert_eq!(member.to_circuit()?.gate_count(), 1);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Member<'a> {
    family: &'a (dyn UniformFamily + Sync),
    pub(super) n: usize,
    size: Int,
    width: Int,
    output: Int,
    input_bits: Vec<Int>,
}

impl<'a> Member<'a> {
    /// The circuit with `n` Boolean inputs. Its width, inputs and output are checked here, and
    /// each gate when it is first read.
    pub fn new(family: &'a (dyn UniformFamily + Sync), n: usize) -> Result<Self, Error> {
        if n > limits::GATES {
            let message = format!("there are {n} inputs, and the limit is {}", limits::GATES);
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let mut input_bits = vec![Int::ONE; n];
        input_bits.extend(family.word_inputs(n));
        let member = Member {
            family,
            n,
            size: family.size(n),
            width: family.width(n),
            output: family.output(n),
            input_bits,
        };
        member.check_widths()?;
        member.check_index("the output is", &member.output)?;
        Ok(member)
    }

    /// The number of gates.
    pub fn size(&self) -> &Int {
        &self.size
    }

    /// The number of bits in every gate's word.
    pub fn width(&self) -> &Int {
        &self.width
    }

    /// The gate that gives the result.
    pub fn output(&self) -> &Int {
        &self.output
    }

    /// The length in bits of each input: the Boolean ones, and then the words.
    pub fn input_bits(&self) -> &[Int] {
        &self.input_bits
    }

    /// One gate. It is an error if it points forwards or at itself, reads an input that does not
    /// exist, or shifts by a negative offset.
    pub fn gate(&self, index: &Int) -> Result<Gate, Error> {
        self.check_index("the request is for", index)?;
        let gate = self.family.gate(self.n, index);
        let fault =
            |kind, cause: String| Error::new(kind, format!("gate {} {cause}", index.brief()));
        for operand in gate.operands() {
            if operand >= index {
                let cause = format!("points forwards: it reads gate {}", operand.brief());
                return Err(fault(ErrorKind::Cycle, cause));
            }
            if operand.is_negative() {
                let cause = format!("reads gate {}, and gates count from 0", operand.brief());
                return Err(fault(ErrorKind::Argument, cause));
            }
        }
        let inputs = self.input_bits.len();
        let cause = match &gate {
            Gate::Input(input) if *input >= inputs => {
                format!("reads input {input}, and the inputs are 0..{inputs}")
            }
            Gate::Shl(_, offset) | Gate::Shr(_, offset) if offset.is_negative() => {
                format!("shifts by {}, which is negative", offset.brief())
            }
            _ => return Ok(gate),
        };
        Err(fault(ErrorKind::Argument, cause))
    }

    /// The family's description, if it has one. It is an error if that is seen to be wrong.
    pub(crate) fn description(&self, meter: &Meter) -> Result<Option<Circuit>, Error> {
        let Some(circuit) = self.family.description(self.n) else {
            return Ok(None);
        };
        let refuse = |cause: String| {
            let message = format!("the family's description `{circuit}` {cause}");
            Err(Error::new(ErrorKind::Argument, message))
        };
        let needed = (&self.size - 1).bit_len();
        let is_short = circuit.inputs().any(|(_, bits)| *bits < needed);
        if circuit.input_count() != 1 || is_short || circuit.output_count() != 3 {
            return refuse(format!(
                "needs one input of {needed} bits, and three outputs"
            ));
        }
        for step in 0..SAMPLES {
            let between = &self.size * step / (SAMPLES + 1) + step;
            for index in [step.into(), &self.size - 1 - step, between] {
                let index = [index.rem_euclid(&self.size)];
                let gate = self.gate(&index[0])?;
                if Gate::described(&circuit.eval_metered(&index, meter)?).as_ref() != Some(&gate) {
                    return refuse(format!(
                        "does not give {gate:?} for gate {}",
                        index[0].brief()
                    ));
                }
            }
        }
        Ok(Some(circuit))
    }

    fn check_widths(&self) -> Result<(), Error> {
        let width = self.width.brief();
        let misfit = |bits: &Int| !bits.is_positive() || *bits > self.width;
        let message = match self.input_bits.iter().position(misfit) {
            _ if !self.width.is_positive() => {
                format!("the width is {width}, and must be at least 1")
            }
            Some(input) => {
                let bits = self.input_bits[input].brief();
                format!("input {input} has {bits} bits, and must have 1 to {width}")
            }
            None => return Ok(()),
        };
        Err(Error::new(ErrorKind::Width, message))
    }

    fn check_index(&self, role: &str, index: &Int) -> Result<(), Error> {
        if index.is_negative() || *index >= self.size {
            let (index, size) = (index.brief(), self.size.brief());
            let message = format!("{role} gate {index}, and the gates are 0..{size}");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        Ok(())
    }
}

impl fmt::Debug for Member<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Member")
            .field("n", &self.n)
            .field("size", &self.size)
            .field("width", &self.width)
            .finish_non_exhaustive()
    }
}
