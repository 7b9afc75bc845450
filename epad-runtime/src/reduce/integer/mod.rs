//! Exact-2-in-4 as a question about one integer.
//!
//! This follows Barros, Cadilhac and Pérez. Each variable has a weight, and the square roots of
//! `H²` modulo `K` that lie in `-H..=H` are exactly the signed sums of the weights. Modulo `M`,
//! such a sum has a digit in base 4 for each clause, which is 0 if the clause holds.

mod bits;
mod definition;
mod numbers;
mod primes;
mod sentence;
mod small_space;

pub use definition::Definition;
pub use sentence::{integer_to_formula, integer_to_formula_with};

pub(super) use numbers::signs;
pub(super) use primes::odd_primes_from;
pub(super) use sentence::{Field, sentence};

use super::exact_two::ExactTwo;
use super::reduction::{Checked, Problem, Reduction, reduction};
use crate::budget::Meter;
use crate::{Budget, Error, ErrorKind, Int, Source};
use numbers::{Factors, Numbers, Sizes};
use std::fmt;
use std::sync::{Arc, OnceLock};

/// The problem of finding an integer `X` with `-H <= X <= H`, `M | X` and `K | H² - X²`.
///
/// The first and last conditions say that `X` is a sum of the weights, one for each variable,
/// with a plus for true and a minus for false. `M | X` says that every clause holds.
///
/// With a prefix of length `L` whose bits are those of `Z`, `M` is `2^L` times larger, and it
/// divides `X - 4^m (2Z - 2^L + 1)` instead, where `m` is the number of clauses.
///
/// The constants are computed when they are first needed, and are shared between clones.
///
/// ```
/// # use epad_runtime::reduce::{self, Constant, ExactTwo};
/// let reduction = reduce::exact_two_to_integer(&ExactTwo::new(2, [[1, 1, 2, 2]])?)?;
/// assert_eq!(reduction.target().constant(Constant::H)?, 31250 + 1458);
/// assert_eq!(reduction.encode(&[true, false])?, 31250 - 1458);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct OneInteger {
    instance: ExactTwo,
    sizes: Sizes,
    numbers: Arc<OnceLock<Numbers>>,
}

/// A constant of a [`OneInteger`] problem with `m` clauses and `n` variables.
///
/// ```
/// # use epad_runtime::reduce::{self, Constant, ExactTwo};
/// let instance = ExactTwo::new(2, [[1, 1, 2, 2]])?;
/// let reduction = reduce::exact_two_to_integer(&instance)?;
/// let value = |constant| reduction.target().constant(constant);
/// assert_eq!(value(Constant::K)?, 15_i64.pow(6));
/// assert_eq!(value(Constant::H)?, value(Constant::Weight(0))? + value(Constant::Weight(1))?);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// The modulus `2^(2m + 1)`, times `2^L` with a prefix of length `L`.
    M,
    /// The sum of the weights.
    H,
    /// The product of the first `n` odd primes, to the power `2(m + n)`.
    K,
    /// The weight of the variable at this position of an assignment.
    Weight(usize),
}

/// Translates an instance into a question about one integer. Assignments that satisfy it and
/// integers that pass correspond one to one. No constant is computed yet, so any size will do.
///
/// ```
/// # use epad_runtime::reduce::{self, ExactTwo};
/// let instance = ExactTwo::new(2, [[1, 1, 2, 2]])?;
/// let reduction = reduce::exact_two_to_integer(&instance)?;
/// let x = reduction.encode(&[true, false])?;
/// assert_eq!(reduction.decode(&-x)?, [false, true]);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn exact_two_to_integer(instance: &ExactTwo) -> Result<Reduction<ExactTwo, OneInteger>, Error> {
    let target = OneInteger {
        instance: instance.clone(),
        sizes: Sizes::of(instance),
        numbers: Arc::default(),
    };
    Ok(target.reduction_from_instance())
}

impl OneInteger {
    /// One of the constants. If it is too long, the error says how long.
    pub fn constant(&self, constant: Constant) -> Result<Int, Error> {
        self.constant_with(constant, &Budget::new())
    }

    /// [`constant`](Self::constant) within a budget.
    pub fn constant_with(&self, constant: Constant, budget: &Budget) -> Result<Int, Error> {
        self.constant_metered(constant, &budget.start())
    }

    /// Checks the three conditions by plain arithmetic. The error names the first that fails.
    pub fn check(&self, x: &Int) -> Result<(), Error> {
        self.verify(x, &Budget::new().start())
    }

    fn reduction_from_instance(&self) -> Reduction<ExactTwo, OneInteger> {
        let (writer, reader) = (self.clone(), self.clone());
        reduction(
            &self.instance,
            self.clone(),
            move |assignment, meter| Ok(writer.numbers(meter)?.signed_sum(assignment, meter)?),
            move |x, meter| {
                let count = reader.instance.variable_count().try_into()?;
                Ok(signs(&(&reader.numbers(meter)?.h - x), count, meter)?)
            },
        )
    }

    fn constant_metered(&self, constant: Constant, meter: &Meter) -> Result<Int, Error> {
        self.check_constant(constant)?;
        Ok(match constant {
            Constant::M => Int::pow2(self.sizes.modulus_exponent(meter)?),
            Constant::H => self.numbers(meter)?.h.clone(),
            Constant::K => self.numbers(meter)?.k().clone(),
            Constant::Weight(position) => self.numbers(meter)?.weight(position),
        })
    }

    fn check_constant(&self, constant: Constant) -> Result<(), Error> {
        match (constant, self.instance.variable_count()) {
            (Constant::Weight(position), count) if *count <= position => {
                let message = format!("there is no weight {position}; the weights are 0..{count}");
                Err(Error::new(ErrorKind::Argument, message))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a number past the budget, with a remark on what it is for.
    fn require_bits(&self, bits: &Int, what: &str, meter: &Meter) -> Result<(), Error> {
        meter.fits(bits).map_err(|reason| {
            let (clauses, variables) = (self.instance.clause_count().brief(), self.instance.variable_count().brief());
            let remark = format!("that is about the length of {what} for {clauses} Exact-2-in-4 clauses over {variables} variables");
            Error::from(reason).label(&Source::default(), remark)
        })
    }

    fn factors(&self, meter: &Meter) -> Result<Factors, Error> {
        let bits = &self.sizes.log2_modulus * self.instance.variable_count();
        self.require_bits(&bits, "the short factors of all weights", meter)?;
        Factors::new(&self.instance, &self.sizes, meter)
    }

    fn numbers(&self, meter: &Meter) -> Result<&Numbers, Error> {
        self.require_bits(&self.sizes.k_bits, "K", meter)?;
        if let Some(numbers) = self.numbers.get() {
            return Ok(numbers);
        }
        let numbers = Numbers::new(&self.instance, &self.sizes, meter)?;
        Ok(self.numbers.get_or_init(|| numbers))
    }

    /// The `Z` in `0..2^L` with `M | X - 4^m (2Z - 2^L + 1)`, if there is one.
    fn prefix_of(&self, x: &Int, meter: &Meter) -> Result<Option<Int>, Error> {
        let exponent = self.sizes.modulus_exponent(meter)?;
        let shift = exponent - usize::try_from(self.instance.prefix_length())?;
        let residue = (x + Int::pow2(exponent - 1) - Int::pow2(shift - 1)).low_bits(exponent);
        Ok(residue.low_bits(shift).is_zero().then(|| residue >> shift))
    }
}

impl Problem for OneInteger {
    type Solution = Int;
}

impl Checked for OneInteger {
    fn verify(&self, x: &Int, meter: &Meter) -> Result<(), Error> {
        let numbers = self.numbers(meter)?;
        let (h, k) = (&numbers.h, numbers.k());
        meter.tick_bits(2 * k.bit_len())?;
        let failure = if x.abs() > *h {
            "`-H <= X <= H` fails"
        } else if self.prefix_of(x, meter)?.is_none() {
            match self.instance.prefix_length().is_zero() {
                true => "`M | X` fails",
                false => "the condition modulo M fails for every prefix",
            }
        } else if !k.divides(&((h - x) * (h + x))) {
            "`K | H*H - X*X` fails"
        } else {
            return Ok(());
        };
        Err(Error::new(
            ErrorKind::Violated,
            format!("{failure} at X = {}", x.brief()),
        ))
    }
}

impl fmt::Debug for OneInteger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OneInteger")
            .field("instance", &self.instance)
            .finish_non_exhaustive()
    }
}
