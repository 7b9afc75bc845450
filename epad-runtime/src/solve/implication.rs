//! Whether one formula implies another.
//!
//! It does exactly if the first formula and the negation of the second have no common solution.

use super::{Validity, Verdict};
use crate::formula::Role;
use crate::suggest::suggestion;
use crate::{Budget, Error, ErrorKind, Formula, Model};

impl Formula {
    /// Whether every solution of this formula satisfies `conclusion`.
    ///
    /// The variables of the conclusion are those of the same names here, and their sorts count as
    /// part of the conclusion. It may use terms such as `x % y`, but no gadget with hidden variables.
    pub fn implies(&self, conclusion: &Formula) -> Result<Validity, Error> {
        self.implies_with(conclusion, &Budget::new())
    }

    /// Like [`implies`](Self::implies), within a budget.
    pub fn implies_with(&self, conclusion: &Formula, budget: &Budget) -> Result<Validity, Error> {
        let (mut builder, table) = (self.to_builder(), conclusion.table());
        let mut arguments = Vec::new();
        for var in table.all() {
            let name = table.label(var);
            arguments.push(match table.role(var) {
                Role::Defined => None,
                Role::Declared => Some(builder.image_of(self.named(name)?)),
                Role::Hidden => {
                    let message = format!("the conclusion has the hidden variable `{name}`, so denying it would need a universal quantifier");
                    return Err(Error::new(ErrorKind::Unsupported, message));
                }
            });
        }
        let conditions = builder
            .embed(conclusion, |var| arguments[var.index()].take())
            .conditions;
        let holds = builder.and(conditions.into_iter().map(|condition| condition.0));
        builder.demand(|builder| builder.not(holds));
        Ok(match builder.finish()?.solve_with(budget) {
            Verdict::Sat(model) => Validity::Counterexample(Model::new(
                self.table(),
                model.values()[..self.variable_count()].to_vec(),
            )),
            Verdict::Unsat(_) => Validity::Valid,
            Verdict::Unknown(reason) => Validity::Unknown(reason),
        })
    }

    /// The variable of this name, or an error with the nearest one.
    pub(super) fn named(&self, name: &str) -> Result<crate::formula::Var, Error> {
        self.var(name).ok_or_else(|| {
            let hint = suggestion(name, self.variables().map(|variable| variable.0));
            Error::new(
                ErrorKind::Name,
                format!("the formula has no variable `{name}`{hint}"),
            )
        })
    }
}
