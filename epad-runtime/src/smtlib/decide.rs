//! Deciding a script's assertions: solve their formula, check its model, and refine if need be.

use super::evaluate::Evaluator;
use super::interpretation::Interpretation;
use super::lower::{Emitted, Problem};
use super::read::Assertion;
use super::terms::Terms;
use crate::budget::{Meter, Metered};
use crate::{Error, Model, Reason, Verdict};

/// A function with more pairs of applications gets a congruence only once a model violates it.
const EAGER_CONGRUENCES: usize = 100;

/// The model or the core is missing if it was not asked for.
#[derive(Clone, Debug)]
pub(super) enum Outcome {
    Sat(Option<Interpretation>),
    /// With the indices of assertions that clash.
    Unsat(Option<Vec<usize>>),
    Unknown(Reason),
}

pub(super) fn decide(
    terms: &Terms,
    assertions: &[Assertion],
    wants_evidence: bool,
    meter: &Meter,
) -> Result<Outcome, Error> {
    let search = || {
        let mut search = Search {
            problem: Problem::new(terms, assertions, meter)?,
            terms,
            assertions,
            meter,
        };
        search.run(wants_evidence)
    };
    search().or_else(|error| error.reason().cloned().map(Outcome::Unknown).ok_or(error))
}

struct Search<'a> {
    problem: Problem<'a>,
    terms: &'a Terms,
    assertions: &'a [Assertion],
    meter: &'a Meter,
}

impl Search<'_> {
    fn run(&mut self, wants_evidence: bool) -> Result<Outcome, Error> {
        let is_exact =
            self.problem.add_congruences(EAGER_CONGRUENCES) && self.problem.outside().is_none();
        if is_exact && !wants_evidence {
            let is_sat = self
                .problem
                .emit()?
                .formula
                .is_satisfiable_metered(self.meter)?;
            return Ok(if is_sat {
                Outcome::Sat(None)
            } else {
                Outcome::Unsat(None)
            });
        }
        loop {
            let emitted = self.problem.emit()?;
            let model = match emitted.formula.solve_metered(self.meter) {
                Verdict::Sat(model) => model,
                Verdict::Unsat(core) => return Ok(Outcome::Unsat(Some(self.problem.core(&core)))),
                Verdict::Unknown(reason) => {
                    return Ok(Outcome::Unknown(self.name_term(&emitted, reason)));
                }
            };
            if let Some(interpretation) = self.verify(&emitted, &model)? {
                return Ok(Outcome::Sat(Some(interpretation)));
            }
            if !self.problem.refine_functions(&emitted, &model) {
                return Err(Reason::Internal("the model fails the script".into()).into());
            }
        }
    }

    /// Where the steps ended or the solver gave up on a product, the script's term for it.
    fn name_term(&self, emitted: &Emitted, reason: Reason) -> Reason {
        let text = match &reason {
            Reason::Outside(text) => Some(text.clone()),
            Reason::Steps => self.meter.hard_term(),
            _ => None,
        };
        let term = text.and_then(|text| self.problem.hard_term(emitted, &text));
        term.map_or(reason, |term| Reason::Outside(self.terms.describe(term)))
    }

    /// What a model of the formula says about the script, if every assertion holds under it.
    fn verify(&self, emitted: &Emitted, model: &Model) -> Metered<Option<Interpretation>> {
        let interpretation = self.problem.interpretation(emitted, model);
        let holds = satisfies(self.terms, self.assertions, &interpretation, self.meter)?;
        Ok(holds.then_some(interpretation))
    }
}

/// Whether every assertion holds under an interpretation.
pub(super) fn satisfies<'a>(
    terms: &Terms,
    assertions: impl IntoIterator<Item = &'a Assertion>,
    interpretation: &Interpretation,
    meter: &Meter,
) -> Metered<bool> {
    let mut evaluator = Evaluator::new(terms, interpretation, meter);
    for assertion in assertions {
        if evaluator.value(assertion.term)?.held.is_zero() {
            return Ok(false);
        }
    }
    Ok(true)
}
