//! Finding the divisions whose divisor cannot be 0 wherever their value matters.
//!
//! This collects the conditions around each division. Whether they keep its divisor from 0 is for
//! the solver to say.

use super::translate::Translation;
use crate::Error;
use crate::arrange::Arrange;
use crate::budget::Meter;
use crate::formula::{Prop, Relation};
use crate::smtlib::terms::{Feature, Id, Op};
use crate::solve::{Signs, impossible_cases};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A term passes at most this many unguarded divisions on to the terms around it. The rest are
/// left to the guards that are asserted outright.
const CARRIED_DIVISIONS: usize = 32;

#[derive(Default)]
pub(super) struct Guards {
    /// The divisions that may divide by 0.
    pub unguarded: Vec<Id>,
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
        let mut facts = Signs::default();
        for &(prop, holds, index) in &premises {
            facts.assume(&self.graph.nodes, prop, holds, index, usize::MAX);
        }
        for id in exposed {
            match self.guard(id, &facts) {
                Some(support) => drop(guards.supports.insert(id, support.into())),
                None => guards.unguarded.push(id),
            }
        }
        self.ask_solver(facts.comparisons(), &mut guards, meter)?;
        Ok(guards)
    }

    /// The assertions that plainly keep the divisor of a division from 0.
    fn guard(&mut self, division: Id, facts: &Signs) -> Option<Vec<usize>> {
        let divisor = &self.nonzero_divisors[&division];
        facts.excludes_zero(
            divisor,
            self.graph.compare(divisor.clone(), Relation::Equal),
        )
    }

    /// The divisions that some assertion reaches without passing a guard.
    fn exposed(&mut self, order: &[Id], roots: &[Id], meter: &Meter) -> Result<Vec<Id>, Error> {
        let (terms, mut exposed) = (self.terms, FxHashSet::default());
        let mut inside: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
        for &id in order.iter().filter(|&&id| terms.has(id, Feature::Division)) {
            let (op, operands) = (terms.op(id), terms.operands(id));
            let mut all = Vec::from_iter(self.nonzero_divisors.contains_key(&id).then_some(id));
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
        let mut facts = Signs::default();
        for &condition in conditions {
            facts.assume(
                &self.graph.nodes,
                self.prop(condition),
                holds,
                0,
                CARRIED_DIVISIONS,
            );
        }
        divisions.retain(|id| self.guard(*id, &facts).is_none());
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

    /// Clears the unguarded divisions whose divisors the asserted comparisons together keep from 0.
    fn ask_solver(
        &mut self,
        comparisons: &[(Prop, bool, usize)],
        guards: &mut Guards,
        meter: &Meter,
    ) -> Result<(), Error> {
        let mut candidates = guards.unguarded.clone();
        candidates.retain(|id| !self.nonzero_divisors[id].is_constant());
        if candidates.is_empty() || comparisons.is_empty() {
            return Ok(());
        }
        let mut goals: Vec<Prop> = (comparisons.iter())
            .map(|&(prop, holds, _)| if holds { prop } else { self.graph.not(prop) })
            .collect();
        let first = goals.len();
        goals.extend(candidates.iter().map(|id| {
            self.graph
                .atom(self.nonzero_divisors[id].clone(), Relation::Equal)
        }));
        let question = self
            .graph
            .emit(self.terms, &goals, &Default::default(), meter)?;
        let [cases, used] = impossible_cases(&question.formula, first..goals.len(), meter)?;
        let support: Rc<[usize]> = used.iter().map(|&index| comparisons[index].2).collect();
        guards.supports.extend(
            cases
                .iter()
                .map(|case| (candidates[case - first], support.clone())),
        );
        guards
            .unguarded
            .retain(|id| !guards.supports.contains_key(id));
        Ok(())
    }
}
