//! Calls of circuits in a formula.

use super::Argument;
use crate::circuit::Circuit;
use crate::formula::{FormulaBuilder, Image, Term};
use crate::{Error, ErrorKind};

impl FormulaBuilder {
    /// The outputs of a circuit, as terms. The call requires that each argument fits its word,
    /// and that stays required whatever is said of the outputs.
    pub fn call_circuit(
        &mut self,
        circuit: &Circuit,
        arguments: impl IntoIterator<Item = impl Into<Argument>>,
    ) -> Vec<Term> {
        let arguments = arguments.into_iter().map(Into::into).collect();
        let images = self.images(&circuit.to_string(), &circuit.input_lengths(), arguments);
        let outputs = images.and_then(|images| {
            self.define_outputs(circuit, images)
                .map_err(|error| self.fail(error))
                .ok()
        });
        outputs.unwrap_or_else(|| vec![Term::default(); circuit.output_count()])
    }

    fn define_outputs(
        &mut self,
        circuit: &Circuit,
        images: Vec<Image>,
    ) -> Result<Vec<Term>, Error> {
        let compiled = circuit.compile()?;
        let mut arguments = vec![None; compiled.formula().variable_count()];
        for ((image, (name, bits)), var) in images
            .iter()
            .zip(circuit.inputs())
            .zip(compiled.input_vars())
        {
            let no_number = || {
                Error::new(
                    ErrorKind::Argument,
                    format!("the argument for `{name}` must be a number"),
                )
            };
            let term = image.as_term().ok_or_else(no_number)?;
            let bound = self.times_pow2(1, bits);
            let limits = [self.ge(term, 0), self.lt(term, bound)];
            let fits = self.and(limits);
            self.require(fits);
            // A definition must be satisfiable everywhere, also where a negation lifts `fits`.
            arguments[var.index()] = Some(Image::Number(self.select(fits, term, 0)));
        }
        let images =
            self.defining(|b| b.include(compiled.formula(), |var| arguments[var.index()].take()));
        Ok(compiled
            .output_vars()
            .iter()
            .filter_map(|var| images[var.index()].as_term().cloned())
            .collect())
    }
}
