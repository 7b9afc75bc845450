//! Circuits as formulas whose only solutions are the circuit's inputs with their outputs.

mod arithmetic;
mod bitwise;
mod paper;
#[cfg(test)]
mod tests;
mod translator;
mod words;

use crate::budget::Meter;
use crate::circuit::{Circuit, Inputs};
use crate::formula::Var;
use crate::scaling::Recipe;
use crate::{Budget, Error, Formula, Int, Model};
use std::fmt;
use std::sync::Arc;
use translator::Translator;

/// How a circuit is translated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// Short powers of two are coefficients, and two ladders serve all long ones.
    #[default]
    Compact,
    /// As in the paper of Barros, Cadilhac and Pérez: fresh ladders at every product and shift.
    Paper,
}

/// A circuit's formula, with the means to satisfy it. Cloning is cheap.
///
/// The formula declares one variable for each input and each output. It can be satisfied exactly
/// when the inputs fit their words and the outputs are the circuit's.
///
/// ```
/// # use epad_runtime::circuit::Circuit;
/// let mut builder = Circuit::builder(8);
/// let x = builder.input("x", 8);
/// let square = builder.mul(x, x);
/// builder.output(square);
/// let compiled = builder.finish()?.compile()?;
/// let model = compiled.witness([20])?;
/// assert_eq!(model["out"], 400 % 256);
/// compiled.formula().check(&model)?;
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Compiled {
    circuit: Circuit,
    formula: Formula,
    recipe: Arc<Recipe>,
    /// The inputs, then the outputs.
    ports: Arc<[Var]>,
}

impl Circuit {
    /// Translates the circuit into a formula, in the compact style.
    pub fn compile(&self) -> Result<Compiled, Error> {
        self.compile_as(Style::Compact)
    }

    /// Translates the circuit into a formula, in this style.
    pub fn compile_as(&self, style: Style) -> Result<Compiled, Error> {
        self.compile_with(style, &Budget::new())
    }

    /// Like [`compile_as`](Self::compile_as), within a budget.
    pub fn compile_with(&self, style: Style, budget: &Budget) -> Result<Compiled, Error> {
        self.compile_metered(style, &budget.start())
    }

    pub(crate) fn compile_metered(&self, style: Style, meter: &Meter) -> Result<Compiled, Error> {
        Translator::new(self).run(style, meter)
    }
}

impl Compiled {
    /// The formula.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The names of the input variables, which are those of the circuit's inputs.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names(self.input_vars())
    }

    /// The names of the output variables: `out`, or `out[0]`, `out[1]` and so on. Underscores
    /// follow `out` if an input has that name.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names(self.output_vars())
    }

    /// The solution at these inputs, with a value for every hidden variable too.
    pub fn witness(&self, inputs: impl Inputs) -> Result<Model, Error> {
        self.witness_with(inputs, &Budget::new())
    }

    /// Like [`witness`](Self::witness), within a budget.
    pub fn witness_with(&self, inputs: impl Inputs, budget: &Budget) -> Result<Model, Error> {
        self.witness_metered(inputs.into_values(), &budget.start())
    }

    pub(crate) fn witness_metered(&self, inputs: Vec<Int>, meter: &Meter) -> Result<Model, Error> {
        self.circuit.check_inputs(&inputs)?;
        let given = self.input_vars().iter().copied().zip(inputs);
        self.recipe.run(&self.formula, given, meter)
    }

    pub(crate) fn input_vars(&self) -> &[Var] {
        &self.ports[..self.circuit.input_count()]
    }

    pub(crate) fn output_vars(&self) -> &[Var] {
        &self.ports[self.circuit.input_count()..]
    }

    /// Computes every other variable from the inputs.
    pub(crate) fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    fn names<'a>(&'a self, vars: &'a [Var]) -> impl ExactSizeIterator<Item = &'a str> {
        vars.iter().map(|&var| self.formula.table().label(var))
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiled")
            .field("circuit", &self.circuit)
            .field("variables", &self.formula.variable_count())
            .field("constraints", &self.formula.constraints().len())
            .finish()
    }
}
