//! The ways in which a sentence can define `H` and `K`.

use super::{Constant, OneInteger};
use crate::boolean::Qbf;
use crate::budget::Meter;
use crate::circuit::{Circuit, CircuitBuilder, Wire};
use crate::{Budget, Error, ErrorKind, Int};

/// The steps that may go into comparing a caller's formulas with the constants.
const COMPARISON_STEPS: u64 = 1 << 26;

/// How a sentence defines `H` and `K`, for an instance of `m` clauses and `n` variables.
///
/// ```
/// # use epad_runtime::reduce::{self, Definition, ExactTwo};
/// let instance = ExactTwo::new(2, [[1, 1, 2, 2]])?;
/// let integer = reduce::exact_two_to_integer(&instance)?;
/// let sentence = |definition| reduce::integer_to_formula(integer.target(), &definition);
/// let x = integer.encode(&[true, false])?;
/// assert_eq!(sentence(Definition::Literals)?.encode(&x)?["M"], 8);
/// assert!(sentence(Definition::Succinct)?.encode(&x).is_err()); // too long to hold
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Definition {
    /// As numbers. The sentence has ten atoms, and about `16 (m + n) n log n` bits.
    #[default]
    Literals,
    /// By a circuit of squarings and products, which has about `n log(m + n)` gates and `2mn`
    /// bits of literals. Like `Literals`, this needs every clause to be listed.
    Circuit,
    /// By quantified Boolean formulas without inputs, whose values at each index are the bits.
    ///
    /// No clause is listed, and the sentence is polynomial in these formulas. They are compared
    /// with the constants only where that is quick, and are otherwise taken on trust. The words
    /// of their circuits are too wide to store, so `encode` ends with the length that it needs.
    Qbf {
        /// The bits of `H`.
        h: Qbf,
        /// The bits of `K`.
        k: Qbf,
    },
    /// As [`exact_two_to_formula`](crate::reduce::exact_two_to_formula) does, which is polynomial
    /// in a succinct instance. That sentence has constants of its own, so its `X`, `H`, `K` and `M`
    /// are not the problem's, and `encode` ends with the length that it needs.
    Succinct,
}

impl OneInteger {
    /// A circuit whose outputs are `H` and `K`: the fractions `t_j / q_j`, added in pairs.
    pub(super) fn circuit(&self, meter: &Meter) -> Result<Circuit, Error> {
        let (exponent, mut b) = (&self.sizes.exponent, Circuit::auto_builder());
        let factors = self.factors(meter)?;
        let mut fractions: Vec<[Wire; 2]> = Vec::new();
        for (prime, cofactor) in factors.primes.into_iter().zip(factors.cofactors) {
            meter.tick(4 * exponent.bit_len())?;
            fractions.push([b.constant(cofactor), power(&mut b, prime, exponent)]);
        }
        while fractions.len() > 1 {
            let add = |pair: &[[Wire; 2]]| match *pair {
                [[s, p], [t, q]] => {
                    let (left, right) = (b.mul(s, q), b.mul(t, p));
                    [b.add(left, right), b.mul(p, q)]
                }
                _ => pair[0],
            };
            fractions = fractions.chunks(2).map(add).collect();
        }
        fractions[0].into_iter().for_each(|wire| b.output(wire));
        b.finish()
    }

    /// The circuit of a caller's formula, unless it is seen not to give the constant.
    pub(super) fn table_circuit(
        &self,
        constant: Constant,
        qbf: &Qbf,
        budget: &Budget,
    ) -> Result<Circuit, Error> {
        let refuse = |cause| {
            Err(Error::new(
                ErrorKind::Argument,
                format!("the formula for {constant:?} {cause}"),
            ))
        };
        let (circuit, meter) = (qbf.to_circuit_with(budget)?, budget.start());
        if circuit.input_count() > 0 {
            return refuse("has inputs, and must have index bits alone".to_string());
        }
        let values = meter.attempt(COMPARISON_STEPS, || {
            let values = self
                .constant_metered(constant, &meter)
                .and_then(|wanted| Ok((circuit.eval_metered(&[], &meter)?.swap_remove(0), wanted)));
            // Reports an ended budget. Any other failure means only that the numbers are too long.
            meter.tick(0)?;
            Ok(values.ok())
        })?;
        match values.flatten() {
            Some((given, wanted)) if given != wanted => refuse(format!(
                "gives {}, and the constant is {}",
                given.brief(),
                wanted.brief()
            )),
            _ => Ok(circuit),
        }
    }
}

fn power(b: &mut CircuitBuilder, base: u64, exponent: &Int) -> Wire {
    let base = b.constant(base);
    (0..exponent.bit_len() - 1)
        .rev()
        .fold(base, |power, place| {
            let square = b.mul(power, power);
            if exponent.bit(place) {
                b.mul(square, base)
            } else {
                square
            }
        })
}
