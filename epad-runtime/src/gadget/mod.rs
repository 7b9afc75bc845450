//! Gadgets: named formulas with parameters, which other formulas call, and claims about them.

mod builder;
mod call;
mod circuit_call;
mod claim;
mod complete;
mod contract;
mod counterexample;
mod dependencies;
mod extension;
mod inverse;
pub(crate) mod library;
mod witness;

pub use builder::GadgetBuilder;
pub use call::Argument;
pub(crate) use call::NEEDS_UNIVERSAL;
pub(crate) use claim::Statement;

use crate::circuit::{Inputs, counted};
use crate::formula::{Role, Sort, Var};
use crate::scaling::Recipe;
use crate::{Budget, Error, ErrorKind, Formula, Model};
use claim::Claim;
use rustc_hash::FxHashSet;
use std::fmt;
use std::sync::Arc;
use witness::Values;

/// A relation on its parameters. Write one with `epad!` or a [`GadgetBuilder`]. Cloning is cheap.
///
/// It displays as its signature, such as `triple(x: pos, r: pos)`.
///
/// ```
/// # use epad_runtime::{Gadget, formula::Sort};
/// let mut builder = Gadget::builder("double");
/// let [x, y] = ["x", "y"].map(|name| builder.parameter(name, Sort::Nat));
/// let twice = builder.eq(y, 2 * x);
/// builder.require(twice);
/// let double = builder.finish()?;
/// assert_eq!(double.to_string(), "double(x: nat, y: nat)");
/// assert_eq!(double.witness([21])?["y"], 42);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Gadget(Arc<Parts>);

struct Parts {
    name: String,
    formula: Formula,
    ports: Vec<Port>,
    claims: Vec<Claim>,
    /// What the witnesses of its callees give their hidden variables.
    inherited: Option<Values>,
    /// Computes all variables from the parameters but the last.
    recipe: Option<Recipe>,
}

/// A parameter: one variable, or an array of them.
#[derive(Clone, Debug)]
struct Port {
    name: String,
    sort: Sort,
    vars: Vec<Var>,
    is_array: bool,
}

impl Gadget {
    /// Starts a gadget without parameters or constraints.
    pub fn builder(name: &str) -> GadgetBuilder {
        GadgetBuilder::new(name)
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The constraints, over the parameters and the variables under the names that they were given.
    pub fn formula(&self) -> &Formula {
        &self.0.formula
    }

    /// A solution in which the first parameters have these values, with arrays laid flat. It has
    /// a value for every hidden variable too.
    ///
    /// A gadget with a `#[witness]` computes it from one value for each parameter that the witness
    /// does not give, wherever those stand. The gadgets of `epad::gadgets` compute it from all
    /// parameters but the last. In every other case, the solver searches.
    ///
    /// ```
    /// # use epad_runtime::{Gadget, formula::Sort};
    /// # let mut builder = Gadget::builder("double");
    /// # let [x, y] = ["x", "y"].map(|name| builder.parameter(name, Sort::Nat));
    /// # let twice = builder.eq(y, 2 * x);
    /// # builder.require(twice);
    /// # let double = builder.finish()?;
    /// // gadget double(x: nat, y: nat) { y == 2 * x }
    /// assert_eq!(double.witness([4])?["y"], 8);
    /// assert!(double.witness([4, 9]).is_err());
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn witness(&self, values: impl Inputs) -> Result<Model, Error> {
        self.witness_with(values, &Budget::new())
    }

    /// Like [`witness`](Self::witness), within a budget.
    pub fn witness_with(&self, values: impl Inputs, budget: &Budget) -> Result<Model, Error> {
        let (values, count) = (values.into_values(), self.parameters().count());
        if values.len() > count {
            let message = format!(
                "`{self}` takes at most {}, but {} are given",
                counted(count, "value"),
                values.len()
            );
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let meter = budget.start();
        if let Some((claim, _)) = self.witnesses().next()
            && values.len() == self.inputs().len()
        {
            return self.run_witness(claim, values, &meter);
        }
        let recipe = self.0.recipe.as_ref().filter(|_| values.len() + 1 >= count);
        let given = Vec::from_iter(self.parameters().zip(values));
        if let Some(recipe) = recipe {
            let model = recipe.run(self.formula(), given, &meter)?;
            return self.formula().check(&model).map(|()| model);
        }
        (self.formula().complete(&given, &[], &meter)).map_err(|error| match error.kind() {
            ErrorKind::Violated => Error::new(
                ErrorKind::Violated,
                format!("`{self}` has no solution at these values"),
            ),
            _ => error,
        })
    }

    /// Whether it has variables that are neither parameters nor defined.
    fn has_hidden(&self) -> bool {
        let table = self.formula().table();
        let free = table.all().filter(|&var| table.role(var) != Role::Defined);
        free.count() > self.parameters().count()
    }

    fn parameter_set(&self) -> FxHashSet<Var> {
        self.parameters().collect()
    }

    fn parameters(&self) -> impl Iterator<Item = Var> {
        self.0
            .ports
            .iter()
            .flat_map(|port| port.vars.iter().copied())
    }
}

impl fmt::Display for Gadget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let describe = |Port {
                            name,
                            sort,
                            vars,
                            is_array,
                        }: &Port| match is_array {
            true => format!("{name}: [{sort}; {}]", vars.len()),
            false => format!("{name}: {sort}"),
        };
        let ports: Vec<String> = self.0.ports.iter().map(describe).collect();
        write!(f, "{}({})", self.name(), ports.join(", "))
    }
}

impl fmt::Debug for Gadget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gadget")
            .field("signature", &format_args!("{self}"))
            .field("constraints", &self.formula().constraints().len())
            .field("claims", &self.0.claims.len())
            .finish()
    }
}
