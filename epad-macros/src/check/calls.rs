//! Calls within one macro call: their order, their cycles and their signatures.

use super::Checker;
use crate::diagnostic;
use crate::program::Callee;
use epad_runtime::gadget::expansion::{cycle_error, cycles};
use epad_runtime::gadget::stock;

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
        let (found, order) = cycles(callees.len(), |position| &callees[position]);
        for cycle in found {
            let call_of_next = |(step, &position): (usize, &usize)| {
                let (program, next) = (
                    &self.units[position].program,
                    Callee::Local(cycle[(step + 1) % cycle.len()]),
                );
                let call = program.calls.iter().find(|call| call.callee == next)?;
                Some((self.units[position].name(), program.extent(call.cell)))
            };
            let calls: Vec<_> = cycle.iter().enumerate().filter_map(call_of_next).collect();
            let steps: Vec<_> = calls
                .iter()
                .map(|&(name, extent)| (name, diagnostic::source(self.tokens, extent)))
                .collect();
            self.mistakes.push(calls[0].1.mistake(diagnostic::message(
                &cycle_error("definitions", &steps).diagnostics()[0],
            )));
        }
        order
    }

    /// Checks each call of a known callee against its signature, and takes over what that tells.
    pub(super) fn check_calls(&mut self, caller: usize) {
        for position in 0..self.units[caller].calls.len() {
            let unit = &self.units[caller];
            let call = &unit.program.calls[position];
            let (signature, is_spoiled, reaches_out) = match call.callee {
                Callee::Local(callee) if !self.units[callee].is_checked => {
                    self.units[caller].calls[position].is_recursive = true;
                    self.units[caller].is_spoiled = true;
                    continue;
                }
                Callee::Local(callee) => {
                    let callee = &self.units[callee];
                    (callee.signature(), callee.is_spoiled, callee.reaches_out)
                }
                Callee::Stock {
                    position,
                    is_certain: true,
                } => (stock::ALL[position].0, false, false),
                Callee::Stock { .. } | Callee::Foreign => {
                    self.units[caller].reaches_out = true;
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
            unit.is_spoiled |= is_spoiled;
            unit.reaches_out |= reaches_out;
            unit.has_hidden |= has_hidden;
            unit.calls[position].is_refused |= mistake.is_some();
            self.mistakes.extend(mistake);
        }
    }
}
