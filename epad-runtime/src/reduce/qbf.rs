//! Quantified Boolean formulas as formulas over the integers.

use super::reduction::{Checked, Problem, Reduction, reduction};
use crate::boolean::Qbf;
use crate::budget::Meter;
use crate::compile::Style;
use crate::{Budget, Error, ErrorKind, Formula};

/// A solution is a value for each input at which the truth table is not 0.
impl Problem for Qbf {
    type Solution = [bool];
}

impl Checked for Qbf {
    fn verify(&self, inputs: &[bool], meter: &Meter) -> Result<(), Error> {
        if self.eval_metered(inputs, meter)?.is_zero() {
            return Err(Error::new(
                ErrorKind::Violated,
                "the formula is false at these inputs",
            ));
        }
        Ok(())
    }
}

/// Compiles the truth-table circuit of a quantified formula, and requires that it is true: that
/// the output is 1 or, where there are index bits, not 0.
///
/// The size is polynomial, but the numbers of a model are longer than the circuit's width, so
/// only the solutions of tiny formulas can be encoded.
///
/// ```
/// # use epad_runtime::{boolean::Qbf, reduce};
/// let mut b = Qbf::builder();
/// let x = b.input("x");
/// let reduction = reduce::qbf_to_formula(&b.finish(!x)?)?;
/// assert_eq!(reduction.encode(&[false])?["x"], 0);
/// assert!(reduction.encode(&[true]).is_err());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn qbf_to_formula(qbf: &Qbf) -> Result<Reduction<Qbf, Formula>, Error> {
    qbf_to_formula_with(qbf, &Budget::new())
}

/// [`qbf_to_formula`] within a budget.
pub fn qbf_to_formula_with(qbf: &Qbf, budget: &Budget) -> Result<Reduction<Qbf, Formula>, Error> {
    let compiled = qbf
        .to_circuit_with(budget)?
        .compile_with(Style::default(), budget)?;
    let (mut builder, output) = (compiled.formula().to_builder(), compiled.output_vars()[0]);
    builder.demand(|b| match qbf.index_bit_count() {
        0 => b.eq(output, 1),
        _ => b.gt(output, 0),
    });
    let names: Vec<String> = qbf.inputs().map(String::from).collect();
    Ok(reduction(
        qbf,
        builder.finish()?,
        move |inputs, meter| {
            compiled.witness_metered(inputs.iter().map(Into::into).collect(), meter)
        },
        move |model, _| Ok(names.iter().map(|name| model[&name[..]].is_one()).collect()),
    ))
}
