//! Finding the variables that equal one of a few terms, as the value of an `ite` does.
//!
//! This is failed-literal probing: if unit propagation fails once some equations are denied, one of them holds.
//! So it does not matter how the formula spells the cases. The simplifier draws the conclusions.

use super::consistent;
use super::presolve::Exchange;
use super::sat::{Clause, Lit};
use crate::budget::Metered;
use crate::linear::Var;
use crate::solve::context::{Context, Outcome};
use crate::solve::simplify::{Alternative, Disjunction, Guard};
use crate::solve::why::Why;

/// The steps that probing may take: some for any formula, and more for each atom.
const STEPS: u64 = 1_000_000;
const STEPS_PER_ATOM: u64 = 300;

/// The conditions of each case are looked for up to this many cases, and this many are used.
const GUARDED_CASES: usize = 16;

impl Exchange<'_> {
    /// Adds the range and the congruence that each disjunction of equations implies. `equations`
    /// lists, for each variable, the watched equations that can be solved for it.
    pub fn add_hulls(&mut self, equations: Vec<Vec<Alternative>>, cx: &mut Context) -> Outcome<()> {
        let meter = cx.meter;
        let end = meter.spent() + STEPS + STEPS_PER_ATOM * self.lits.len() as u64;
        let disjunctions = self.find_disjunctions(equations, end, cx)?;
        for disjunction in &disjunctions {
            let guards = match meter.spent() <= end {
                true => self.guards(&disjunction.alternatives, cx)?,
                false => Vec::new(),
            };
            self.simplifier.add_range(disjunction, &guards, cx)?;
            consistent!(self.settle(cx));
        }
        // One congruence can reveal the next.
        let (mut has_news, end) = (true, meter.spent() + STEPS);
        while std::mem::take(&mut has_news) && meter.spent() <= end {
            for disjunction in &disjunctions {
                has_news |= self.simplifier.add_congruence(disjunction, cx)?;
                consistent!(self.settle(cx));
            }
        }
        Ok(Ok(()))
    }

    fn find_disjunctions(
        &mut self,
        equations: Vec<Vec<Alternative>>,
        end: u64,
        cx: &mut Context,
    ) -> Metered<Vec<Disjunction>> {
        let (mut disjunctions, mut is_taken) = (Vec::new(), vec![false; self.lits.len()]);
        // A variable is mostly defined after the others in its equations.
        for (index, mut group) in equations.into_iter().enumerate().rev() {
            group.retain(|equation| self.simplifier.is_open(equation.0) && !is_taken[equation.0]);
            while group.len() >= 2 && cx.meter.spent() <= end {
                let (lits, mut work) = (group.iter().map(|equation| self.lits[equation.0]), 0);
                let found = self.sat.probe(lits, &mut cx.whys, &mut work);
                self.sat.backtrack(0);
                cx.meter.tick(work + group.len())?;
                let Some((mut needed, why)) = found else {
                    break;
                };
                needed.sort_unstable();
                let is_needed = |equation: &mut Alternative| {
                    needed.binary_search(&self.lits[equation.0]).is_ok()
                };
                let alternatives: Vec<_> = group.extract_if(.., is_needed).collect();
                alternatives
                    .iter()
                    .for_each(|equation| is_taken[equation.0] = true);
                disjunctions.push(Disjunction {
                    var: Var::new(index),
                    alternatives,
                    why,
                });
            }
        }
        disjunctions.reverse();
        Ok(disjunctions)
    }

    /// For each alternative, some inequalities that are decided where no other holds.
    fn guards(
        &mut self,
        alternatives: &[Alternative],
        cx: &mut Context,
    ) -> Metered<Vec<Vec<Guard>>> {
        let mut all = Vec::new();
        for own in alternatives
            .iter()
            .filter(|_| alternatives.len() <= GUARDED_CASES)
        {
            let (start, mut work) = (self.sat.trail.len(), 0);
            let others = alternatives.iter().filter(|other| *other != own);
            let lits = others.map(|other| self.lits[other.0]);
            let mut guards = Vec::new();
            if self.sat.probe(lits, &mut cx.whys, &mut work).is_none() {
                let inequality = |lit: &Lit| {
                    let number = self.lits.binary_search(&Lit::new(lit.var(), true)).ok()?;
                    self.simplifier
                        .is_open_inequality(number)
                        .then_some((number, *lit))
                };
                let implied = self.sat.trail[start..].iter().filter_map(inequality);
                for (number, lit) in implied.take(GUARDED_CASES).collect::<Vec<_>>() {
                    let (_, why) = self
                        .sat
                        .analyze_final(Clause::new(vec![!lit], Why::NONE), &mut cx.whys);
                    guards.push((number, lit.is_positive(), why));
                }
            }
            self.sat.backtrack(0);
            cx.meter.tick(2 * work)?;
            all.push(guards);
        }
        Ok(all)
    }
}
