//! Calls within one macro call: their order, their cycles and their signatures.

use super::Checker;
use crate::language::program::Callee;
use crate::language::{diagnostic, is_new};
use epad_runtime::__private::language::library;
use epad_runtime::__private::language::topological_sort;

impl Checker<'_, '_> {
    pub(super) fn local_callees(&self, position: usize) -> Vec<usize> {
        let local = |callee| match callee {
            Callee::Local(position) => Some(position),
            _ => None,
        };
        self.units[position]
            .program
            .calls
            .iter()
            .filter_map(|call| local(call.callee))
            .collect()
    }

    /// The positions of the definitions, each after those that it calls. Reports the cycles.
    pub(super) fn callees_first(&mut self) -> Vec<usize> {
        let callees: Vec<_> = (0..self.units.len())
            .map(|position| self.local_callees(position))
            .collect();
        let sorted = topological_sort(callees.len(), &|caller, n| callees[caller].get(n).copied());
        for cycle in sorted.cycles {
            let mut steps = Vec::new();
            for (step, &position) in cycle.iter().enumerate() {
                let (unit, next) = (&self.units[position], cycle[(step + 1) % cycle.len()]);
                let call = unit
                    .program
                    .calls
                    .iter()
                    .find(|call| call.callee == Callee::Local(next));
                steps.extend(call.map(|call| (unit.name(), unit.program.extent(call.cell))));
            }
            self.mistakes
                .push(diagnostic::cycle(self.tokens, "definitions", &steps));
        }
        sorted.order
    }

    /// Collects the guesses of a definition and of its callees, one for each path.
    pub(super) fn collect_guesses(&mut self, caller: usize) {
        let (mut guesses, mut paths) = (Vec::new(), Vec::new());
        for call in &self.units[caller].program.calls {
            let found = match call.callee {
                Callee::Local(callee) => &self.units[callee].guesses[..],
                callee if callee.guess().is_some() => &[(call.path, callee)],
                _ => continue,
            };
            for &guess in found {
                if is_new(&mut paths, self.tokens.text(guess.0)) {
                    guesses.push(guess);
                }
            }
        }
        self.units[caller].guesses = guesses;
    }

    /// Checks each call of a known callee against its signature, and takes over what that tells.
    pub(super) fn check_calls(&mut self, caller: usize) {
        for position in 0..self.units[caller].calls.len() {
            let unit = &self.units[caller];
            let call = &unit.program.calls[position];
            let (signature, has_errors, has_external_calls) = match call.callee {
                Callee::Local(callee) if !self.units[callee].is_checked => {
                    self.units[caller].calls[position].is_recursive = true;
                    self.units[caller].has_errors = true;
                    continue;
                }
                Callee::Local(callee) => {
                    let callee = &self.units[callee];
                    (
                        callee.signature(),
                        callee.has_errors,
                        callee.has_external_calls,
                    )
                }
                Callee::Library {
                    position,
                    is_certain: true,
                } => (library::ALL[position].0, false, false),
                Callee::Library { .. } | Callee::Function(..) | Callee::External => {
                    self.units[caller].has_external_calls = true;
                    continue;
                }
            };
            let message = unit
                .with_call_site(position, |site| signature.mistake(site))
                .filter(|_| !unit.calls[position].is_refused);
            let mistake =
                message.map(|message| unit.program.extent(call.cell).mistake(message.text()));
            let has_hidden = signature.hidden && !call.is_conditional && !call.is_negated;
            let unit = &mut self.units[caller];
            unit.has_errors |= has_errors;
            unit.has_external_calls |= has_external_calls;
            unit.has_hidden |= has_hidden;
            unit.calls[position].is_refused |= mistake.is_some();
            self.mistakes.extend(mistake);
        }
    }
}
