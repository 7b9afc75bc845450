//! All solutions, projected on some variables.
//!
//! Each solution splits its region into disjoint parts that hold all other points, as in Lawler's
//! method for the k best solutions. The parts wait in a queue, so no solution comes twice or waits
//! forever.

use super::Verdict;
use crate::formula::{FormulaBuilder, Role, Sort, Var, Variables};
use crate::{Budget, Error, Formula, Int, Model, Reason};
use std::collections::VecDeque;
use std::sync::Arc;

/// The solutions of a formula, from [`Formula::solutions`].
///
/// Each comes once, and each comes in the end even if there are infinitely many. After an `Err`
/// the iterator ends.
///
/// ```
/// # use epad_runtime::Formula;
/// let positive = Formula::from_smtlib("(declare-const x Int) (assert (> x 0))")?;
/// let models: Result<Vec<_>, _> = positive.solutions(["x"])?.take(3).collect();
/// assert!(models?.iter().all(|model| model["x"] > 0));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solutions {
    formula: Formula,
    vars: Vec<Var>,
    projected: Arc<Variables>,
    budget: Budget,
    /// Disjoint regions that hold all solutions not yet given.
    regions: VecDeque<Region>,
}

/// The first variables have these values, the next lies strictly between two ends, and the rest are free.
#[derive(Clone, Debug, Default)]
struct Region {
    fixed: Vec<Int>,
    ends: [Option<Int>; 2],
}

impl Formula {
    /// The values that these variables take together in solutions.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// let mut builder = Formula::builder();
    /// let divisor = builder.declare("d", Sort::Pos);
    /// let atom = builder.divides(divisor, 28);
    /// builder.require(atom);
    /// assert_eq!(builder.finish()?.solutions(["d"])?.count(), 6);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn solutions(
        &self,
        names: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Solutions, Error> {
        self.solutions_with(names, &Budget::new())
    }

    /// Like [`solutions`](Self::solutions). The budget's steps are for each solution anew.
    pub fn solutions_with(
        &self,
        names: impl IntoIterator<Item: AsRef<str>>,
        budget: &Budget,
    ) -> Result<Solutions, Error> {
        let (mut vars, mut projected) = (Vec::new(), Variables::default());
        for name in names {
            let var = self.named(name.as_ref())?;
            if projected.find_declared(name.as_ref()).is_none() {
                vars.push(var);
                projected.push(name.as_ref().into(), self.table().sort(var), Role::Declared);
            }
        }
        Ok(Solutions {
            formula: self.clone(),
            vars,
            projected: Arc::new(projected),
            budget: budget.clone(),
            regions: [Region::default()].into(),
        })
    }
}

impl Solutions {
    fn restricted(&self, region: &Region) -> Result<Formula, Error> {
        let mut builder = self.formula.to_builder();
        let number = |builder: &mut FormulaBuilder, var: Var| match builder.table().sort(var) {
            Sort::Bool => {
                let flag = builder.holds(var);
                builder.select(flag, 1, 0)
            }
            _ => var.into(),
        };
        for (position, &var) in self.vars.iter().enumerate().take(region.fixed.len() + 1) {
            let term = number(&mut builder, var);
            if let Some(value) = region.fixed.get(position) {
                builder.demand(|builder| builder.eq(term, value));
                continue;
            }
            region.ends[0]
                .iter()
                .for_each(|low| builder.demand(|builder| builder.gt(&term, low)));
            region.ends[1]
                .iter()
                .for_each(|high| builder.demand(|builder| builder.lt(&term, high)));
        }
        builder.finish()
    }

    /// Queues what is left of a region without one of its points.
    fn split(&mut self, region: Region, point: &[Int]) {
        let mut ends = region.ends;
        for position in region.fixed.len()..point.len() {
            let ([low, high], value) = (std::mem::take(&mut ends), Some(point[position].clone()));
            for ends in [[low, value.clone()], [value, high]] {
                if !matches!(&ends, [Some(low), Some(high)] if high - low <= 1) {
                    self.regions.push_back(Region {
                        fixed: point[..position].to_vec(),
                        ends,
                    });
                }
            }
        }
    }
}

impl Iterator for Solutions {
    type Item = Result<Model, Reason>;

    fn next(&mut self) -> Option<Self::Item> {
        let meter = self.budget.start();
        loop {
            let region = self.regions.pop_front()?;
            let restricted = self
                .restricted(&region)
                .map_err(|error| Reason::Internal(error.to_string()));
            match restricted.map_or_else(Verdict::Unknown, |formula| formula.solve_metered(&meter))
            {
                Verdict::Unsat(_) => {}
                Verdict::Sat(model) => {
                    let point: Vec<Int> = self.vars.iter().map(|&var| model[var].clone()).collect();
                    self.split(region, &point);
                    return Some(Ok(Model::new(&self.projected, point)));
                }
                Verdict::Unknown(reason) => {
                    self.regions.clear();
                    return Some(Err(reason));
                }
            }
        }
    }
}

impl std::iter::FusedIterator for Solutions {}
