//! Proving claims while compiling. A claim that is not proved is an error.

use super::interpret::Sample;
use super::{Checker, located, with_values};
use crate::language::diagnostic;
use crate::language::program::Callee;
use epad_runtime::__private::language::Built;
use epad_runtime::limits::MACRO_SOLVER_STEPS;
use epad_runtime::{Budget, Error, ErrorKind, Reason, limits};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The steps that an instance counts as besides those that its proofs report.
const INSTANCE_STEPS: u64 = 2048;

/// Verifies within the steps that are left, and takes off those that it spends.
fn verify(built: &Built, left: &mut u64) -> Result<(), Error> {
    let spent = Arc::new(AtomicU64::new(0));
    let observed = spent.clone();
    let budget = Budget::new().steps(*left).bits(limits::MACRO_CONSTANT_BITS);
    let result = built
        .verify(&budget.on_progress(move |progress| {
            _ = observed.fetch_max(progress.steps, Ordering::Relaxed)
        }));
    *left = left.saturating_sub(spent.load(Ordering::Relaxed) + INSTANCE_STEPS);
    result
}

impl Checker<'_, '_> {
    pub(super) fn prove_claims(
        &mut self,
        position: usize,
        instances: Vec<(Sample, Option<Built>)>,
    ) {
        let (definition, attributes) = (
            self.units[position].definition,
            &self.units[position].definition.attributes,
        );
        if attributes.claims.is_empty()
            || attributes.verify_later
            || attributes.damaged
            || self.units[position].has_errors
        {
            return;
        }
        let (form, used) = (definition.form, self.reachable(position));
        let later = format!(
            "add `#[verify_later]` and call the {form}'s `verify()` in a test or build script"
        );
        used.iter()
            .for_each(|&used| self.units[used].supports_claim = true);
        if let Some(callee) = self.optional_callee(&used) {
            let message = format!(
                "this claim cannot be checked while compiling, since a `#[cfg]` may remove `{callee}`; give this {form} the same one, or {later}"
            );
            return self
                .mistakes
                .push(attributes.claims[0].extent.mistake(message));
        }
        // Then rustc reports that mistake, or else that a callee is not what it was taken for.
        if used
            .iter()
            .any(|&used| !self.units[used].deferred.is_empty())
        {
            return;
        }
        let allowed = attributes.budget.unwrap_or(MACRO_SOLVER_STEPS);
        let mut left = allowed;
        for (sample, built) in instances {
            let Some(built) = built else {
                let message = format!(
                    "this claim cannot be checked while compiling, since {}, or {later}",
                    self.obstacle(&used, &sample)
                );
                return self
                    .mistakes
                    .push(attributes.claims[0].extent.mistake(message));
            };
            let result = verify(&built, &mut left);
            let Err(error) = result else { continue };
            let values = with_values(definition, &sample);
            for (extent, found) in located(&self.units[position], &error) {
                let message = match error
                    .reason()
                    .filter(|_| found.kind() == ErrorKind::Stopped)
                {
                    Some(Reason::Steps) => format!(
                        "this claim is neither proved nor refuted{values}, since the budget of {allowed} steps ended; give a larger one, as in `#[budget(steps = {})]`, or {later}",
                        allowed.max(MACRO_SOLVER_STEPS).saturating_mul(10),
                    ),
                    Some(Reason::Outside(term)) => format!(
                        "this claim is neither proved nor refuted{values}, since the solver gave up on {term}, which lies outside EPAD; it may help to bound its variables, or to claim less"
                    ),
                    Some(reason) => format!(
                        "this claim is neither proved nor refuted{values}, since {reason}; {later}"
                    ),
                    None => diagnostic::with_labels(format!("{}{values}", found.message()), found),
                };
                // The other remark of a claim that stayed open repeats the message.
                let hard_term =
                    (found.labels().skip(1)).filter(|_| found.kind() == ErrorKind::Stopped);
                let message =
                    hard_term.fold(message, |text, (_, remark)| format!("{text}\n{remark}"));
                self.mistakes.push(extent.mistake(message));
            }
            return;
        }
    }

    /// The definition, and then all of this macro call that it needs.
    fn reachable(&self, position: usize) -> Vec<usize> {
        let (mut found, mut seen) = (vec![position], vec![false; self.units.len()]);
        let mut next = 0;
        while let Some(&caller) = found.get(next) {
            found.extend(
                self.local_callees(caller)
                    .into_iter()
                    .filter(|&callee| !std::mem::replace(&mut seen[callee], true)),
            );
            next += 1;
        }
        found
    }

    /// A callee that may be absent while the first definition is there. Its name could then mean
    /// another definition.
    fn optional_callee(&self, used: &[usize]) -> Option<String> {
        let conditions = |position: usize| {
            self.units[position]
                .definition
                .attributes
                .conditional
                .iter()
                .map(|&extent| self.tokens.text(extent))
        };
        let own: Vec<_> = conditions(used[0]).collect();
        let callee = used
            .iter()
            .find(|&&callee| conditions(callee).any(|condition| !own.contains(&condition)))?;
        Some(self.units[*callee].name().to_string())
    }

    /// Why a definition cannot be seen whole, and what would help.
    fn obstacle(&self, used: &[usize], sample: &Sample) -> String {
        let (mut external, mut value) = (None, None);
        for program in used.iter().map(|&used| &self.units[used].program) {
            external = external.or(program
                .calls
                .iter()
                .find(|call| call.callee == Callee::External));
            value = value.or(program
                .rust_values
                .first()
                .map(|value| program.extent(value.0)));
        }
        let parameters = &self.units[used[0]].definition.parameters;
        match (sample.iter().position(Option::is_none), external, value) {
            (Some(open), ..) => format!(
                "`{0}` has no value; give it some, as in `#[check({0} = 1..=4)]`",
                parameters[open].text
            ),
            (_, Some(call), _) => format!(
                "`{}` is defined outside this macro call; define it inside",
                self.tokens.text(call.path)
            ),
            (.., Some(value)) => format!(
                "`{}` is a Rust value; make it a parameter with a `#[check]`",
                self.tokens.text(value)
            ),
            _ => "a callee is not known; call it by its full path".into(),
        }
    }
}
