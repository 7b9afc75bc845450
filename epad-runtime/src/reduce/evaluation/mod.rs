//! A member of a uniform family as an Exact-2-in-4 instance, and so as a functional formula.

mod adders;
mod occurrences;

pub(super) use adders::Adders;

use super::exact_two::{Clauses, ExactTwo, holds, upright};
use super::integer::{Definition, Field, exact_two_to_integer, sentence};
use super::reduction::{Checked, Problem, Reduction, reduction};
use super::size::admit;
use crate::budget::Meter;
use crate::uniform::{Member, UniformFamily};
use crate::{Budget, Error, ErrorKind, Formula, Int};
use std::fmt;
use std::sync::Arc;

/// The problem of giving inputs for one circuit of a [`UniformFamily`], together with its output.
///
/// A solution lists the Boolean inputs, then the word inputs, and last the output.
///
/// ```
/// # use epad_runtime::{Int, reduce::Evaluation};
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
/// let evaluation = Evaluation::new(Sum, 2)?;
/// assert!(evaluation.check(&[1, 1, 2].map(Int::from)).is_ok());
/// assert!(evaluation.check(&[1, 1, 3].map(Int::from)).is_err());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Evaluation {
    family: Arc<dyn UniformFamily + Send + Sync>,
    n: usize,
}

impl Evaluation {
    /// The problem for the circuit with `n` Boolean inputs.
    pub fn new(
        family: impl UniformFamily + Send + Sync + 'static,
        n: usize,
    ) -> Result<Evaluation, Error> {
        Member::new(&family, n)?;
        Ok(Evaluation {
            family: Arc::new(family),
            n,
        })
    }

    /// Checks a solution by evaluating the circuit.
    pub fn check(&self, solution: &[Int]) -> Result<(), Error> {
        self.verify(solution, &Budget::new().start())
    }

    fn member(&self) -> Result<Member<'_>, Error> {
        Member::new(&*self.family, self.n)
    }

    /// The length in bits of each number of a solution.
    fn lengths(&self) -> Result<Vec<Int>, Error> {
        let member = self.member()?;
        Ok(member
            .input_bits()
            .iter()
            .chain([member.width()])
            .cloned()
            .collect())
    }
}

impl Problem for Evaluation {
    type Solution = [Int];
}

impl Checked for Evaluation {
    fn verify(&self, solution: &[Int], meter: &Meter) -> Result<(), Error> {
        let member = self.member()?;
        let count = member.input_bits().len();
        if solution.len() != count + 1 {
            let message = format!(
                "a solution has {count} inputs and the output, and this has {} numbers",
                solution.len()
            );
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let output = member
            .to_circuit()?
            .eval_metered(&solution[..count], meter)?
            .swap_remove(0);
        if output != solution[count] {
            let message = format!(
                "the output is {}, and not {}",
                output.brief(),
                solution[count].brief()
            );
            return Err(Error::new(ErrorKind::Violated, message));
        }
        Ok(())
    }
}

impl fmt::Debug for Evaluation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluation")
            .field("n", &self.n)
            .finish_non_exhaustive()
    }
}

/// Translates the circuit, bit by bit, into an instance whose clauses are computed on demand.
///
/// Its designated prefix holds the bits of the inputs and then of the output, each lowest first,
/// and last a reference variable. Where that is true, the other bits extend to a solution exactly
/// if the output is right. At width `W` a sum takes `3W` variables and a product `3W(W + 1)`.
///
/// ```
/// # use epad_runtime::{Int, reduce::{self, Evaluation}};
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
/// let reduction = reduce::evaluation_to_exact_two(&Evaluation::new(Sum, 2)?)?;
/// let assignment = reduction.encode(&[1, 1, 2].map(Int::from))?;
/// assert_eq!(assignment[..5], [true, true, false, true, true]);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn evaluation_to_exact_two(
    evaluation: &Evaluation,
) -> Result<Reduction<Evaluation, ExactTwo>, Error> {
    to_exact_two(evaluation, adders::PACKED_GATES)
}

pub(super) fn to_exact_two(
    evaluation: &Evaluation,
    packed_gates: usize,
) -> Result<Reduction<Evaluation, ExactTwo>, Error> {
    let adders = Arc::new(Adders::new(evaluation, packed_gates)?);
    let (variables, clauses, prefix) = (
        adders.variable_count(),
        adders.clause_count(),
        adders.prefix_length(),
    );
    let target =
        ExactTwo::of(variables, clauses, Clauses::Evaluation(adders)).with_prefix(prefix)?;
    let (instance, lengths) = (target.clone(), evaluation.lengths()?);
    let fields = lengths.clone();
    Ok(reduction(
        evaluation,
        target,
        move |solution, meter| {
            let clauses = instance.written_out(meter)?;
            let mut values = Vec::new();
            for (number, length) in solution.iter().zip(&lengths) {
                let words = number.to_words();
                let bit = |place: usize| {
                    words
                        .get(place / 64)
                        .is_some_and(|word| word >> (place % 64) & 1 == 1)
                };
                values.extend((0..admit(length, "bits")?).map(bit));
            }
            values.push(true);
            let width = admit(&lengths[lengths.len() - 1], "bits")?;
            for pair in clauses[width..].chunks(2) {
                let [a, b, c] =
                    [pair[0][0], pair[0][1], pair[1][0]].map(|literal| holds(literal, &values));
                let carry = if a == b { a } else { c };
                values.extend([a ^ b ^ c, carry, if a == b { a } else { !c }]);
            }
            Ok(values)
        },
        move |assignment, _| {
            let length = usize::try_from(fields.iter().sum::<Int>())?;
            let mut bits = upright(assignment, length, length).into_iter();
            let mut number = |length: &Int| {
                let mut words = vec![0; usize::try_from(length)?.div_ceil(64)];
                for (place, bit) in bits.by_ref().take(length.try_into()?).enumerate() {
                    words[place / 64] |= u64::from(bit) << (place % 64);
                }
                Ok(Int::from_words(&words))
            };
            fields.iter().map(&mut number).collect()
        },
    ))
}

/// Translates the circuit into a functional formula, by way of Exact-2-in-4 and one integer.
///
/// The formula declares `in[0]`, `in[1]`, … and `out`. It can be satisfied exactly when the inputs
/// fit their words and `out` is the circuit's output. The constants can be written down only for
/// tiny circuits: `K` has two million bits once the instance has 250 variables. With
/// [`Definition::Succinct`] the formula is polynomial in the logarithm of the width, and in the
/// family's [`description`](UniformFamily::description) or else its gates.
///
/// ```
/// # use epad_runtime::{Int, reduce::{self, Definition, Evaluation}};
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
/// let reduction = reduce::evaluation_to_formula(&Evaluation::new(Sum, 2)?, &Definition::Literals)?;
/// let model = reduction.encode(&[1, 1, 2].map(Int::from))?;
/// assert_eq!(model["out"], 2);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn evaluation_to_formula(
    evaluation: &Evaluation,
    definition: &Definition,
) -> Result<Reduction<Evaluation, Formula>, Error> {
    evaluation_to_formula_with(evaluation, definition, &Budget::new())
}

/// [`evaluation_to_formula`] within a budget.
pub fn evaluation_to_formula_with(
    evaluation: &Evaluation,
    definition: &Definition,
    budget: &Budget,
) -> Result<Reduction<Evaluation, Formula>, Error> {
    let lengths = evaluation.lengths()?;
    let names = (0..lengths.len() - 1)
        .map(|index| format!("in[{index}]"))
        .chain(["out".into()]);
    let fields: Vec<Field> = names
        .zip(lengths)
        .map(|(name, bits)| Field { name, bits })
        .collect();
    evaluation_to_exact_two(evaluation)?
        .then(exact_two_to_integer)?
        .then(|problem| sentence(problem, definition, &fields, budget))
}
