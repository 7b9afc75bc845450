//! Deciding a script's assertions: solve their formula, check its model, and refine if need be.

use super::evaluate::Evaluator;
use super::interpretation::Interpretation;
use super::lower::{Emitted, Problem, solve_within};
use super::read::Assertion;
use super::terms::Terms;
use crate::budget::{Meter, Metered};
use crate::{Error, Model, Reason, Verdict};

/// A function with more pairs of applications gets a congruence only once a model violates it.
const EAGER_CONGRUENCES: usize = 100;

/// The rounds of lemmas on products before the answer is `unknown`, and the steps that they share.
const ROUNDS: usize = 48;
const REFINEMENT_STEPS: u64 = 100_000_000;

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
        // Once a product was wrong: the term, and the step at which refining it ends.
        let (mut refining, mut rounds) = (None, 0);
        loop {
            let emitted = self.problem.emit()?;
            let verdict = match refining {
                None => self.first_verdict(&emitted)?,
                Some((_, end)) => solve_within(
                    &emitted.formula,
                    u64::saturating_sub(end, self.meter.spent()),
                    self.meter,
                )?,
            };
            let model = match verdict {
                Some(Verdict::Sat(model)) => model,
                Some(Verdict::Unsat(core)) => {
                    return Ok(Outcome::Unsat(Some(self.problem.core(&core))));
                }
                _ => break,
            };
            if let Some(interpretation) = self.verify(&emitted, &model)? {
                return Ok(Outcome::Sat(Some(interpretation)));
            }
            let had_clash = self.problem.refine_functions(&emitted, &model);
            match self.problem.refine_products(&emitted, &model)? {
                Some(term) => {
                    let end =
                        refining.map_or(self.meter.spent() + REFINEMENT_STEPS, |(_, end)| end);
                    refining = Some((term, end));
                    if let Some(interpretation) = self.try_pinned(&emitted, &model)? {
                        return Ok(Outcome::Sat(Some(interpretation)));
                    }
                    rounds += 1;
                    if rounds == ROUNDS {
                        break;
                    }
                }
                None if had_clash => {}
                None => return Err(Reason::Internal("the model fails the script".into()).into()),
            }
        }
        let term = refining
            .map(|(term, _)| term)
            .or_else(|| self.problem.outside());
        Ok(Outcome::Unknown(term.map_or(Reason::Steps, |term| {
            Reason::Outside(self.terms.describe(term))
        })))
    }

    fn first_verdict(&self, emitted: &Emitted) -> Metered<Option<Verdict>> {
        match emitted.formula.solve_metered(self.meter) {
            Verdict::Unknown(reason) => Err(reason),
            verdict => Ok(Some(verdict)),
        }
    }

    /// Looks for a solution that shares one factor of each product with `model`.
    fn try_pinned(
        &mut self,
        emitted: &Emitted,
        model: &Model,
    ) -> Result<Option<Interpretation>, Error> {
        for side in 0..2 {
            let pinned = self.problem.emit_pinned(emitted, model, side)?;
            let verdict = solve_within(
                &pinned.formula,
                REFINEMENT_STEPS / ROUNDS as u64,
                self.meter,
            )?;
            if let Some(Verdict::Sat(model)) = verdict
                && let Some(interpretation) = self.verify(&pinned, &model)?
            {
                return Ok(Some(interpretation));
            }
        }
        Ok(None)
    }

    /// What a model of the formula says about the script, if every assertion holds under it.
    fn verify(&self, emitted: &Emitted, model: &Model) -> Metered<Option<Interpretation>> {
        let interpretation = self.problem.interpretation(emitted, model);
        let mut evaluator = Evaluator::new(self.terms, &interpretation, self.meter);
        for assertion in self.assertions {
            if evaluator.value(assertion.term)?.held.is_zero() {
                return Ok(None);
            }
        }
        Ok(Some(interpretation))
    }
}
