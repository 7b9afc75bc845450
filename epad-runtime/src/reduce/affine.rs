//! Any formula as a conjunction of equalities, strict inequalities and divisibilities.
//!
//! An atom under a disjunction has a switch `off`, which is 0 or 1. Since 0 divides only 0 and
//! 1 divides everything, `off | s` says "`s` is 0 unless the switch is off". So no product is
//! needed, and with it no bound on the variables.

use super::positive::{Part, Positive, Shape};
use super::reduction::{Reduction, reduction};
use crate::formula::{FormulaBuilder, Role, Sort, Term, Var};
use crate::{Budget, Error, Formula, Int, Model};

/// Translates a formula into an affine divisibility system: a conjunction of equalities, strict
/// inequalities and divisibilities over variables of sort `int`.
///
/// The size is linear. Declared variables keep their names and values, and every model encodes.
///
/// ```
/// # use epad_runtime::{Formula, Model, formula::Sort, reduce};
/// let mut builder = Formula::builder();
/// let x = builder.declare("x", Sort::Nat);
/// let even = builder.divides(2, x);
/// let odd = builder.not(even);
/// builder.require(odd);
///
/// let affine = reduce::formula_to_affine(&builder.finish()?)?;
/// let model = affine.encode(&Model::from_iter([("x", 7)]))?;
/// affine.target().check(&model)?;
/// assert_eq!(affine.decode(&model)?["x"], 7);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn formula_to_affine(formula: &Formula) -> Result<Reduction<Formula, Formula>, Error> {
    formula_to_affine_with(formula, &Budget::new())
}

/// [`formula_to_affine`] within a budget.
pub fn formula_to_affine_with(
    formula: &Formula,
    budget: &Budget,
) -> Result<Reduction<Formula, Formula>, Error> {
    let meter = budget.start();
    let form = std::sync::Arc::new(Positive::new(formula, Shape::for_integers(), &meter)?);
    let mut system = System::new(&form);
    let mut pending: Vec<_> = form
        .required
        .iter()
        .rev()
        .map(|&part| (part, None))
        .collect();
    while let Some((part, off)) = pending.pop() {
        meter.tick(8)?;
        system.impose(&form.parts[part], part, off, &mut pending);
    }
    let (target, extras) = (system.builder.finish()?, system.extras);
    let (table, back) = (
        target.table().clone(),
        (form.clone(), target.table().clone()),
    );
    Ok(reduction(
        formula,
        target,
        move |model, meter| {
            let mut point = form.point(model, meter)?;
            let truth = form.truth(&point);
            for (part, otherwise) in &extras {
                point.push(if truth[*part] {
                    Int::ZERO
                } else {
                    otherwise.eval(&point)
                });
            }
            Ok(Model::new(&table, point))
        },
        move |model, _| Ok(back.0.model(&model.values_for(&back.1)?)),
    ))
}

struct System {
    builder: FormulaBuilder,
    /// Each added variable is 0 if its part holds, and has the value of its term otherwise.
    extras: Vec<(usize, Term)>,
}

impl System {
    fn new(form: &Positive) -> System {
        let (mut builder, table) = (Formula::builder(), &form.variables);
        for var in table.all() {
            match table.role(var) {
                Role::Declared => builder.declare(table.label(var), Sort::Int),
                _ => builder.hidden(table.label(var), Sort::Int),
            };
        }
        System {
            builder,
            extras: Vec::new(),
        }
    }

    /// Requires a part, unless its switch is off.
    fn impose(
        &mut self,
        part: &Part,
        index: usize,
        off: Option<Var>,
        pending: &mut Vec<(usize, Option<Var>)>,
    ) {
        let atom = match part {
            Part::All(parts) => return pending.extend(parts.iter().rev().map(|&part| (part, off))),
            Part::Any(parts) => {
                let switches: Vec<Var> = parts.iter().map(|&part| self.switch(part)).collect();
                let choices = parts.iter().zip(&switches).rev();
                pending.extend(choices.map(|(&part, &switch)| (part, Some(switch))));
                let allowed = off.map_or(Term::default(), Term::from) + parts.len();
                self.builder.lt(switches.iter().sum::<Term>(), allowed)
            }
            Part::Zero(term) => match off {
                Some(off) => self.builder.divides(off, term),
                None => self.builder.eq(term, 0),
            },
            Part::Positive(term) => {
                let slack = self.slack(index, off, -term + 1);
                self.builder.gt(slack + term, 0)
            }
            Part::Divides(divisor, multiple) => {
                let slack = self.slack(index, off, -multiple);
                self.builder.divides(divisor, slack + multiple)
            }
            Part::NotDivides(..) => unreachable!("this shape has remainders in their place"),
        };
        self.builder.require(atom);
    }

    fn switch(&mut self, part: usize) -> Var {
        let off = self.builder.hidden("off", Sort::Int);
        self.extras.push((part, 1.into()));
        self.builder.demand(|b| b.gt(off, -1));
        self.builder.demand(|b| b.lt(off, 2));
        off
    }

    /// A term that is 0 unless the switch is off. `repair` makes the part's atom true.
    fn slack(&mut self, part: usize, off: Option<Var>, repair: Term) -> Term {
        let Some(off) = off else {
            return Term::default();
        };
        let slack = self.builder.hidden("slack", Sort::Int);
        self.extras.push((part, repair));
        self.builder.demand(|b| b.divides(off, slack));
        slack.into()
    }
}
