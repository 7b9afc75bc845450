//! Extending values for some variables of a formula to a solution.

use crate::budget::Meter;
use crate::formula::{FormulaBuilder, Prop, Sort, Term, Var};
use crate::{Error, ErrorKind, Formula, Int, Model, Verdict};

impl Formula {
    /// A checked solution with the `known` values, or an error of the kind `Violated`.
    ///
    /// The constraints must make each variable of `following` equal to its term, without a cycle.
    /// If every other variable has a definition, all are computed. If not, the solver searches.
    pub(crate) fn complete(
        &self,
        known: &[(Var, Int)],
        following: &[(Var, Term)],
        meter: &Meter,
    ) -> Result<Model, Error> {
        let mut is_open = vec![true; self.variable_count()];
        let settled = (known.iter().map(|pair| pair.0))
            .chain(following.iter().map(|pair| pair.0))
            .chain(self.definitions().map(|definition| definition.var));
        settled.for_each(|var| is_open[var.index()] = false);
        if is_open.contains(&true) {
            return self.search(known, meter);
        }
        let mut point = vec![Int::ZERO; self.variable_count()];
        // Each round settles one more variable of `following`, at least.
        for _ in 0..=following.len() {
            for (var, value) in known {
                point[var.index()] = value.clone();
            }
            self.evaluate_definitions(&mut point, meter)?;
            let mut is_stable = true;
            for (var, term) in following {
                let value = term.eval(&point);
                is_stable &= value == point[var.index()];
                point[var.index()] = value;
            }
            if is_stable {
                break;
            }
        }
        // A defined variable may be known too, and then that value is the one to check.
        for (var, value) in known {
            point[var.index()] = value.clone();
        }
        let model = Model::new(self.table(), point);
        self.check(&model).map(|()| model)
    }

    fn search(&self, known: &[(Var, Int)], meter: &Meter) -> Result<Model, Error> {
        let mut builder = self.to_builder();
        for (var, value) in known {
            builder.demand(|b| match b.table().sort(*var).contains(value) {
                true => b.has_value(*var, &value.into()),
                false => Prop::FALSE,
            });
        }
        match builder.finish()?.solve_metered(meter) {
            Verdict::Sat(model) => Ok(model),
            Verdict::Unsat(core) => {
                let own =
                    (core.constraints()).find(|found| found.index() < self.assertions().len());
                let cause = own.map(|found| format!(": `{found}` cannot be met"));
                let message = format!("no solution has these values{}", cause.unwrap_or_default());
                Err(Error::new(ErrorKind::Violated, message))
            }
            Verdict::Unknown(reason) => Err(reason.into()),
        }
    }
}

impl FormulaBuilder {
    /// `var == value`, where a `bool` is true for every value but 0.
    pub(super) fn has_value(&mut self, var: Var, value: &Term) -> Prop {
        if self.table().sort(var) != Sort::Bool {
            return self.eq(var, value);
        }
        let is_set = match value.as_constant() {
            Some(value) => Prop::constant(!value.is_zero()),
            None => self.ne(value, 0),
        };
        let holds = self.holds(var);
        self.iff(holds, is_set)
    }
}
