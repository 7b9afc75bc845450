//! Claims about circuits.
//!
//! A circuit keeps them in a gadget without constraints, whose parameters are its inputs and then
//! its outputs. The circuit is translated only when they are proved.

use super::{Argument, Gadget, GadgetBuilder};
use crate::formula::{FormulaBuilder, Prop, Sort, Var};
use crate::{Budget, Circuit, Error};

impl Circuit {
    /// The same circuit, with its claims restricted to the inputs that satisfy a proposition.
    /// `state` gets a variable for each input, with arrays laid flat.
    pub fn requires(
        &self,
        state: impl FnOnce(&mut FormulaBuilder, &[Var]) -> Prop,
    ) -> Result<Circuit, Error> {
        let (mut builder, vars) = self.open_contract()?;
        builder.requires(|b| state(b, &vars[..self.input_count()]));
        Ok(self.with_claims(builder.finish()?))
    }

    /// The same circuit, with the claim that its inputs and outputs always satisfy a proposition.
    /// `state` gets a variable for each input and for each output. [`verify`](Self::verify) proves it.
    ///
    /// ```
    /// # use epad_runtime::Circuit;
    /// let mut builder = Circuit::builder(16);
    /// let (x, factor) = (builder.input("x", 8), builder.constant(86));
    /// let product = builder.mul(x, factor);
    /// let third = builder.shr(product, 8);
    /// builder.output(third);
    /// let circuit = builder.finish()?.ensures(|b, inputs, outputs| {
    ///     let exact = b.div(inputs[0], 3);
    ///     b.eq(outputs[0], exact)
    /// })?;
    /// assert!(circuit.verify().unwrap_err().counterexample().unwrap()["x"] >= 128);
    /// circuit.requires(|b, inputs| b.lt(inputs[0], 128))?.verify()?;
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn ensures(
        &self,
        state: impl FnOnce(&mut FormulaBuilder, &[Var], &[Var]) -> Prop,
    ) -> Result<Circuit, Error> {
        let (mut builder, vars) = self.open_contract()?;
        let (inputs, outputs) = vars.split_at(self.input_count());
        builder.ensures(|b| state(b, inputs, outputs));
        Ok(self.with_claims(builder.finish()?))
    }

    /// Proves the circuit's claims, however long that takes.
    ///
    /// The error has a [counterexample](Error::counterexample) for each claim that is false.
    /// Requirements that no inputs meet are an error too.
    ///
    /// ```
    /// # use epad_runtime::Circuit;
    /// let mut builder = Circuit::builder(8);
    /// let x = builder.input("x", 8);
    /// let half = builder.shr(x, 1);
    /// builder.output(half);
    /// let circuit = builder.finish()?;
    /// circuit.ensures(|b, _, outputs| b.lt(outputs[0], 128))?.verify()?;
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn verify(&self) -> Result<(), Error> {
        self.verify_with(&Budget::new())
    }

    /// Like [`verify`](Self::verify), within a budget. See [`Gadget::verify_with`].
    pub fn verify_with(&self, budget: &Budget) -> Result<(), Error> {
        let Some(contract) = self.claims::<Gadget>() else {
            return Ok(());
        };
        let (meter, required) = (budget.start(), contract.restricted()?);
        let Some(claim) = contract.claim_on_solutions() else {
            return Ok(());
        };
        let vars: Vec<Var> = contract.parameters().collect();
        let (inputs, outputs) = vars.split_at(self.input_count());
        if contract.requirements().next().is_some() {
            let mut domain = required.to_builder();
            for (&var, (_, bits)) in inputs.iter().zip(self.inputs()) {
                let bound = domain.times_pow2(1, bits);
                domain.demand(|b| b.lt(var, bound));
            }
            if let Err(core) = claim.decide(&domain.finish()?, &meter)? {
                let cause = format!("no arguments of `{self}` meet its requirements");
                return Err(claim.is_vacuous(&cause, &core));
            }
        }
        let mut runs = required.to_builder();
        runs.at(claim.source.clone());
        let results = runs.call_circuit(self, self.arguments(inputs));
        for (&var, result) in outputs.iter().zip(results) {
            runs.demand(|b| b.eq(var, result));
        }
        contract.prove_all(&runs.finish()?, budget, &meter)
    }

    /// The claims so far, with a variable for each input and then for each output.
    fn open_contract(&self) -> Result<(GadgetBuilder, Vec<Var>), Error> {
        let contract = match self.claims::<Gadget>() {
            Some(contract) => contract.clone(),
            None => {
                let mut builder = Gadget::builder(self.name());
                for (name, _) in self.inputs() {
                    builder.parameter(&name, Sort::Nat);
                }
                match self.output_count() {
                    1 => _ = builder.parameter("result", Sort::Nat),
                    count => _ = builder.parameter_array("result", Sort::Nat, count),
                }
                builder.finish()?
            }
        };
        Ok((
            GadgetBuilder::reopen(&contract),
            contract.parameters().collect(),
        ))
    }

    /// Groups one variable for each input into the circuit's arguments.
    fn arguments(&self, mut vars: &[Var]) -> Vec<Argument> {
        let argument = |length: Option<usize>| {
            let (taken, rest) = vars.split_at(length.unwrap_or(1));
            vars = rest;
            length.map_or_else(|| taken[0].into(), |_| taken.to_vec().into())
        };
        self.input_lengths().into_iter().map(argument).collect()
    }
}
