//! Calls of circuits in a formula.

use super::Argument;
use crate::circuit::Circuit;
use crate::formula::{FormulaBuilder, Image, Prop, Term, Var};
use crate::solve::WordCircuit;
use crate::{Error, ErrorKind};
use std::sync::Arc;

impl FormulaBuilder {
    /// The outputs of a circuit, as terms. The call requires that each argument fits its word,
    /// and that stays required whatever is said of the outputs.
    ///
    /// ```
    /// # use epad_runtime::{Circuit, Formula, formula::Sort};
    /// let mut builder = Circuit::builder(8);
    /// let a = builder.input("a", 8);
    /// let negated = builder.neg(a);
    /// builder.output(negated);
    /// let negate = builder.finish()?;
    ///
    /// let mut builder = Formula::builder();
    /// let x = builder.declare("x", Sort::Int);
    /// let outputs = builder.call_circuit(&negate, [x]);
    /// let is_one = builder.eq(&outputs[0], 1);
    /// builder.require(is_one);
    /// assert_eq!(builder.finish()?.solve().model().unwrap()["x"], 255);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn call_circuit(
        &mut self,
        circuit: &Circuit,
        arguments: impl IntoIterator<Item = impl Into<Argument>>,
    ) -> Vec<Term> {
        let arguments = arguments.into_iter().map(Into::into).collect();
        self.call_circuit_if(Prop::TRUE, circuit, arguments)
    }

    /// Likewise, but the arguments need to fit only where `guard` holds.
    pub(crate) fn call_circuit_if(
        &mut self,
        guard: Prop,
        circuit: &Circuit,
        arguments: Vec<Argument>,
    ) -> Vec<Term> {
        let images = self.images(&circuit.to_string(), &circuit.input_lengths(), arguments);
        let outputs = images.and_then(|images| {
            self.define_outputs(guard, circuit, images)
                .map_err(|error| self.fail(error))
                .ok()
        });
        outputs.unwrap_or_else(|| vec![Term::default(); circuit.output_count()])
    }

    fn define_outputs(
        &mut self,
        guard: Prop,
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
            let required = if guard == Prop::TRUE {
                fits
            } else {
                self.implies(guard, fits)
            };
            self.require(required);
            // A definition must be satisfiable everywhere, also where a negation lifts `fits`.
            arguments[var.index()] = Some(Image::Number(self.select(fits, term, 0)));
        }
        let first = self.assertions().len();
        let images =
            self.defining(|b| b.include(compiled.formula(), |var| arguments[var.index()].take()));
        let terms = |vars: &[Var]| -> Vec<Term> {
            let images = vars
                .iter()
                .map(|var| images[var.index()].as_term().cloned());
            images.flatten().collect()
        };
        let (inputs, outputs) = (terms(compiled.input_vars()), terms(compiled.output_vars()));
        if let Some(words) = WordCircuit::new(circuit) {
            let props = self.assertions()[first..].iter().map(|added| added.prop);
            let ports = [inputs, outputs.clone()].concat();
            self.summarize(props.collect(), ports, Arc::new(words));
        }
        Ok(outputs)
    }
}
