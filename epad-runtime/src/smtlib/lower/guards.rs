//! Finding the divisions whose divisor cannot be 0 wherever their value matters.

use super::facts::Facts;
use super::translate::Translation;
use crate::arrange::Arrange;
use crate::budget::Meter;
use crate::formula::{Prop, Relation};
use crate::smtlib::terms::{Feature, Id, Op};
use crate::{Error, Verdict};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A term passes at most this many unguarded divisions on to the terms around it. The rest are
/// left to the guards that are asserted outright.
const CARRIED_DIVISIONS: usize = 32;

/// How often the solver is asked whether some divisor can be 0, and the steps that it gets for
/// each atom of the question.
const QUESTIONS: usize = 4;
const STEPS_PER_ATOM: u64 = 20_000;

#[derive(Default)]
pub(super) struct Guards {
    /// The divisions that may divide by 0.
    pub doubted: Vec<Id>,
    /// The assertions that keep the divisor of a division from 0.
    pub supports: FxHashMap<Id, Rc<[usize]>>,
}

impl Translation<'_> {
    pub fn guards(&mut self, order: &[Id], roots: &[Id], meter: &Meter) -> Result<Guards, Error> {
        let mut guards = Guards::default();
        let exposed = self.exposed(order, roots, meter)?;
        if exposed.is_empty() {
            return Ok(guards);
        }
        let premises = self.premises(roots);
        let mut facts = Facts::default();
        for &(prop, holds, index) in &premises {
            facts.assume(&self.graph, prop, holds, index, usize::MAX);
        }
        for id in exposed {
            match facts.excludes_zero(&mut self.graph, &self.trusted[&id]) {
                Some(support) => drop(guards.supports.insert(id, support.into())),
                None => guards.doubted.push(id),
            }
        }
        self.ask_solver(facts.comparisons(), &mut guards, meter)?;
        Ok(guards)
    }

    /// The divisions that some assertion reaches without passing a guard.
    fn exposed(&mut self, order: &[Id], roots: &[Id], meter: &Meter) -> Result<Vec<Id>, Error> {
        let (terms, mut exposed) = (self.terms, FxHashSet::default());
        let mut inside: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
        for &id in order.iter().filter(|&&id| terms.has(id, Feature::Division)) {
            let (op, operands) = (terms.op(id), terms.operands(id));
            let mut all = Vec::from_iter(self.trusted.contains_key(&id).then_some(id));
            for (index, operand) in operands.iter().enumerate() {
                let mut divisions = inside.get(operand).cloned().unwrap_or_default();
                if op == Op::Ite && index > 0 {
                    self.drop_guarded(&mut divisions, &operands[..1], index == 1);
                }
                all.append(&mut divisions);
            }
            meter.tick(operands.len() + all.len())?;
            all.arrange();
            all.dedup();
            if let Op::And | Op::Or = op {
                // Siblings that divide could otherwise vouch for each other.
                let is_total = |id: &Id| !terms.has(*id, Feature::Division);
                let siblings: Vec<Id> = operands.iter().copied().filter(is_total).collect();
                self.drop_guarded(&mut all, &siblings, op == Op::And);
            }
            exposed.extend(all.drain(all.len().min(CARRIED_DIVISIONS)..));
            if !all.is_empty() {
                inside.insert(id, all);
            }
        }
        exposed.extend(roots.iter().filter_map(|root| inside.get(root)).flatten());
        let mut exposed = Vec::from_iter(exposed);
        exposed.arrange();
        Ok(exposed)
    }

    /// Drops the divisions whose divisor is not 0 if each of `conditions` has the value `holds`.
    fn drop_guarded(&mut self, divisions: &mut Vec<Id>, conditions: &[Id], holds: bool) {
        if divisions.is_empty() {
            return;
        }
        let mut facts = Facts::default();
        for &condition in conditions {
            facts.assume(
                &self.graph,
                self.prop(condition),
                holds,
                0,
                CARRIED_DIVISIONS,
            );
        }
        divisions.retain(|id| {
            facts
                .excludes_zero(&mut self.graph, &self.trusted[id])
                .is_none()
        });
    }

    /// The asserted parts that do not divide, each with its truth value and its assertion.
    fn premises(&self, roots: &[Id]) -> Vec<(Prop, bool, usize)> {
        let (terms, mut seen, mut premises) = (self.terms, FxHashSet::default(), Vec::new());
        for (index, &root) in roots.iter().enumerate() {
            let mut pending = vec![(root, true)];
            while let Some((id, holds)) = pending.pop() {
                let operands = terms.operands(id);
                match (terms.op(id), holds) {
                    _ if !seen.insert((id, holds)) => {}
                    _ if !terms.has(id, Feature::Division) => {
                        premises.push((self.prop(id), holds, index))
                    }
                    (Op::Not, _) => pending.push((operands[0], !holds)),
                    (Op::Exists, true) => pending.push((operands[operands.len() - 1], true)),
                    (Op::And, true) | (Op::Or, false) => {
                        pending.extend(operands.iter().map(|&id| (id, holds)))
                    }
                    _ => {}
                }
            }
        }
        premises
    }

    /// Clears the doubted divisions whose divisors the asserted comparisons together keep from 0.
    fn ask_solver(
        &mut self,
        comparisons: &[(Prop, bool, usize)],
        guards: &mut Guards,
        meter: &Meter,
    ) -> Result<(), Error> {
        let mut candidates = guards.doubted.clone();
        let mut goals: Vec<Prop> = (comparisons.iter())
            .map(|&(prop, holds, _)| if holds { prop } else { self.graph.not(prop) })
            .collect();
        for _ in 0..QUESTIONS {
            candidates.retain(|id| !self.trusted[id].is_constant());
            if candidates.is_empty() || comparisons.is_empty() {
                break;
            }
            let zeros: Vec<Prop> = (candidates.iter())
                .map(|id| self.graph.atom(self.trusted[id].clone(), Relation::Equal))
                .collect();
            goals.truncate(comparisons.len());
            goals.push(self.graph.or(&zeros));
            let question = self
                .graph
                .emit(self.terms, &goals, &Default::default(), meter)?;
            let steps = STEPS_PER_ATOM * (goals.len() + zeros.len()) as u64;
            match super::solve_within(&question.formula, steps, meter)? {
                Some(Verdict::Sat(model)) => {
                    let point = question.point(&self.graph, &model);
                    candidates.retain(|id| !self.trusted[id].eval(&point).is_zero());
                }
                Some(Verdict::Unsat(core)) => {
                    let used = core
                        .constraints()
                        .filter_map(|used| comparisons.get(used.index()));
                    let support: Rc<[usize]> = used.map(|premise| premise.2).collect();
                    guards
                        .supports
                        .extend(candidates.iter().map(|&id| (id, support.clone())));
                    guards
                        .doubted
                        .retain(|id| !guards.supports.contains_key(id));
                    break;
                }
                _ => break,
            }
        }
        Ok(())
    }
}
