//! The loop of decisions, propagation and learning.
//!
//! This is DPLL(T) (Nieuwenhuis, Oliveras and Tinelli), with restarts in Luby's sequence. Before
//! each decision no clause is unit, and the simplex has a rational point within all bounds on the
//! trail.

use super::complete::{Schedule, Turn};
use super::gates::Gates;
use super::sat::{Clause, Lit, Sat};
use super::theory::Theory;
use crate::budget::Metered;
use crate::linear::Side;
use crate::solve::context::{Context, Outcome, Point, Rule};
use crate::solve::fact::Problem;
use crate::solve::why::Why;

const RESTART_UNIT: u64 = 100;

/// The simplex sees a numeral as a knapsack, while the solver for conjunctions can merge its
/// digits. So for this many steps that solver alone judges the assignments.
const LAZY_STEPS: u64 = 2_000_000;

pub(super) struct Search {
    pub sat: Sat,
    pub gates: Gates,
    pub theory: Theory,
    /// Facts that always hold, and that the simplex does not see.
    pub deferred: Problem,
    pub schedule: Schedule,
    /// Literals that hold for this run only. They are the first decisions, as in MiniSat.
    pub assumptions: Vec<Lit>,
    /// After a refutation, the assumptions that it needs.
    pub failed: Vec<Lit>,
    /// The variables before this one were looked at by [`Search::name_flags`].
    named: usize,
    conflicts: u64,
    next_cleaning: u64,
}

impl Search {
    pub fn new(sat: Sat, gates: Gates, theory: Theory, deferred: Problem) -> Self {
        Search {
            sat,
            gates,
            theory,
            deferred,
            schedule: Schedule::default(),
            assumptions: Vec::new(),
            failed: Vec::new(),
            named: 0,
            conflicts: 0,
            next_cleaning: 2000,
        }
    }

    /// Leaves the simplex out at first, if the solver for conjunctions is likely to do better.
    pub fn look_for_numerals(&mut self, cx: &Context) {
        if cx.uses(Rule::Merge) && self.theory.has_long_numeral() {
            self.schedule.lazy_until = Some(cx.meter.spent() + LAZY_STEPS);
        }
    }

    /// No decision may be open. After an error the search cannot go on.
    pub fn run(&mut self, cx: &mut Context) -> Outcome<Point> {
        let (mut restarts, mut next_restart) = (0, self.conflicts + RESTART_UNIT);
        self.failed.clear();
        loop {
            let conflict = match self.propagate(cx)? {
                Some(conflict) => conflict,
                None if (self.schedule.lazy_until)
                    .take_if(|end| cx.meter.spent() > *end)
                    .is_some() =>
                {
                    self.restart();
                    continue;
                }
                None if self.named < self.theory.variables
                    && self.schedule.lazy_until.is_none() =>
                {
                    self.name_flags();
                    continue;
                }
                None if self.conflicts >= next_restart.min(self.next_cleaning) => {
                    restarts += 1;
                    next_restart = self.conflicts + RESTART_UNIT * luby(restarts);
                    self.restart();
                    if self.conflicts >= self.next_cleaning {
                        self.sat.forget_half();
                        self.next_cleaning = self.conflicts + 2000 + 30 * self.conflicts.isqrt();
                    }
                    cx.meter.report("conflicts", self.conflicts, None);
                    continue;
                }
                None => match self
                    .next_decision()
                    .map_or_else(|| self.complete(cx), |lit| Ok(Turn::Decide(lit)))?
                {
                    Turn::Solved(point) => return Ok(Ok(point)),
                    Turn::Conflict(conflict) => conflict,
                    Turn::Decide(lit) if self.sat.value(lit) == Some(false) => {
                        let why;
                        (self.failed, why) = self
                            .sat
                            .analyze_final(Clause::new(vec![lit], Why::NONE), &mut cx.whys);
                        self.failed.push(lit);
                        return Ok(Err(why));
                    }
                    Turn::Decide(lit) => {
                        self.theory.open_level();
                        self.sat.decide(lit);
                        continue;
                    }
                    Turn::Refined => continue,
                    Turn::Restart => {
                        self.restart();
                        (self.sat.phases.iter_mut()).for_each(|phase| *phase = cx.random.one_in(2));
                        continue;
                    }
                },
            };
            self.conflicts += 1;
            cx.meter.tick(50 + 8 * conflict.lits.len())?;
            if let Err(why) = self.sat.learn(conflict, &mut cx.whys) {
                return Ok(Err(why));
            }
            self.theory.backtrack(&self.sat, self.sat.trail.len() - 1);
        }
    }

    fn propagate(&mut self, cx: &mut Context) -> Metered<Option<Clause>> {
        loop {
            let mut work = 8;
            let conflict = self.sat.propagate(&mut cx.whys, &mut work);
            cx.meter.tick(work)?;
            if conflict.is_some() || self.schedule.lazy_until.is_some() {
                return Ok(conflict);
            }
            let assigned = self.sat.trail.len();
            let conflict = self.theory.propagate(
                &mut self.sat,
                cx.uses(Rule::Bounds),
                &mut cx.whys,
                cx.meter,
            )?;
            if conflict.is_some() || assigned == self.sat.trail.len() {
                return Ok(conflict);
            }
        }
    }

    pub fn restart(&mut self) {
        self.sat.backtrack(0);
        self.theory.backtrack(&self.sat, self.sat.trail.len());
    }

    fn next_decision(&mut self) -> Option<Lit> {
        if let Some(&assumption) = self.assumptions.get(self.sat.level()) {
            return Some(assumption);
        }
        loop {
            let var = self.sat.order.pop()?;
            if self.sat.value(Lit::new(var, true)).is_none() {
                return Some(Lit::new(
                    var,
                    self.theory.phase(var).unwrap_or(self.sat.phases[var]),
                ));
            }
        }
    }

    /// Gives each variable with two values a literal, so that clauses can speak of it.
    fn name_flags(&mut self) {
        for column in std::mem::replace(&mut self.named, self.theory.variables)..self.named {
            let [low, high] = Side::BOTH.map(|side| {
                self.theory
                    .simplex
                    .bound(column, side)
                    .map(|bound| bound.value.clone())
            });
            if let Some((low, _)) = low.zip(high).filter(|(low, high)| (high - low).is_one()) {
                let lit = self.theory.at_most(column, low, &mut self.sat);
                self.sat.order.enable(lit.var());
            }
        }
    }
}

/// 1, 1, 2, 1, 1, 2, 4, ... from index 1 on.
pub(super) fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
