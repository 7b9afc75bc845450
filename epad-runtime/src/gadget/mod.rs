//! Gadgets: named formulas with parameters, which other formulas call, and claims about them.

mod builder;
mod call;
mod circuit_call;
mod claim;
#[doc(hidden)]
pub mod expansion;
#[doc(hidden)]
pub mod stock;

pub use builder::GadgetBuilder;
pub use call::Argument;

use crate::circuit::{Inputs, counted};
use crate::formula::{Sort, Var};
use crate::scaling::Recipe;
use crate::{Budget, Error, ErrorKind, Formula, Model, Verdict};
use claim::Claim;
use std::fmt;
use std::sync::Arc;

/// A relation on its parameters. Write one with `epad!` or a [`GadgetBuilder`]. Cloning is cheap.
///
/// It displays as its signature, such as `triple(x: pos, r: pos)`.
#[derive(Clone)]
pub struct Gadget(Arc<Parts>);

struct Parts {
    name: String,
    formula: Formula,
    ports: Vec<Port>,
    claims: Vec<Claim>,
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
    /// The gadgets of `epad::gadgets` compute it directly from all parameters but the last. For
    /// any other, the solver searches.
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
        let recipe = self.0.recipe.as_ref().filter(|_| values.len() + 1 >= count);
        let given = self.parameters().zip(values);
        if let Some(recipe) = recipe {
            let model = recipe.run(self.formula(), given, &budget.start())?;
            return self.formula().check(&model).map(|()| model);
        }
        let mut builder = self.formula().to_builder();
        for (var, value) in given {
            let sort = builder.table().sort(var);
            builder.demand(|b| match sort {
                _ if !sort.contains(&value) => b.or([]),
                Sort::Bool if value.is_zero() => {
                    let holds = b.holds(var);
                    b.not(holds)
                }
                Sort::Bool => b.holds(var),
                _ => b.eq(var, value),
            });
        }
        match builder.finish()?.solve_with(budget) {
            Verdict::Sat(model) => Ok(model),
            Verdict::Unsat(_) => Err(Error::new(
                ErrorKind::Violated,
                format!("`{self}` has no solution at these values"),
            )),
            Verdict::Unknown(reason) => Err(reason.into()),
        }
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
