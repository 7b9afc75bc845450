//! The loop of decisions, propagation and learning.

use super::complete::{Schedule, Turn};
use super::gates::Gates;
use super::sat::{Clause, Lit, Sat};
use super::theory::Theory;
use crate::budget::Metered;
use crate::linear::Side;
use crate::solve::context::{Context, Outcome, Point, Rule};
use crate::solve::fact::Problem;

const RESTART_UNIT: u64 = 100;

pub(super) struct Search<'a> {
    pub sat: &'a mut Sat,
    pub gates: &'a Gates,
    pub theory: Theory,
    /// Facts that always hold, and that the simplex does not see.
    pub deferred: Problem,
    pub schedule: Schedule,
}

impl<'a> Search<'a> {
    pub fn new(sat: &'a mut Sat, gates: &'a Gates, theory: Theory, deferred: Problem) -> Self {
        Search {
            sat,
            gates,
            theory,
            deferred,
            schedule: Schedule::default(),
        }
    }

    pub fn run(&mut self, cx: &mut Context) -> Outcome<Point> {
        let (mut conflicts, mut restarts, mut next_restart, mut next_cleaning) =
            (0u64, 0, RESTART_UNIT, 2000);
        let mut has_flags = false;
        loop {
            let conflict = match self.propagate(cx)? {
                Some(conflict) => conflict,
                None if !std::mem::replace(&mut has_flags, true) => {
                    self.name_flags();
                    continue;
                }
                None if conflicts >= next_restart => {
                    restarts += 1;
                    next_restart = conflicts + RESTART_UNIT * luby(restarts);
                    self.restart();
                    if conflicts >= next_cleaning {
                        self.sat.forget_half();
                        next_cleaning = conflicts + 2000 + 30 * conflicts.isqrt();
                    }
                    cx.meter.report("conflicts", conflicts, None);
                    continue;
                }
                None => match self
                    .next_decision()
                    .map_or_else(|| self.complete(cx), |lit| Ok(Turn::Decide(lit)))?
                {
                    Turn::Solved(point) => return Ok(Ok(point)),
                    Turn::Conflict(conflict) => conflict,
                    Turn::Decide(lit) => {
                        self.theory.open_level();
                        self.sat.decide(lit);
                        continue;
                    }
                    Turn::Restart => {
                        self.restart();
                        self.sat
                            .phases
                            .iter_mut()
                            .for_each(|phase| *phase = cx.random.one_in(2));
                        continue;
                    }
                },
            };
            conflicts += 1;
            cx.meter.tick(50 + 8 * conflict.lits.len())?;
            if let Err(why) = self.sat.learn(conflict, &mut cx.whys) {
                return Ok(Err(why));
            }
            self.theory.backtrack(self.sat, self.sat.trail.len() - 1);
        }
    }

    fn propagate(&mut self, cx: &mut Context) -> Metered<Option<Clause>> {
        loop {
            let mut work = 8;
            let conflict = self.sat.propagate(&mut cx.whys, &mut work);
            cx.meter.tick(work)?;
            if conflict.is_some() {
                return Ok(conflict);
            }
            let assigned = self.sat.trail.len();
            let conflict =
                self.theory
                    .propagate(self.sat, cx.uses(Rule::Bounds), &mut cx.whys, cx.meter)?;
            if conflict.is_some() || assigned == self.sat.trail.len() {
                return Ok(conflict);
            }
        }
    }

    fn restart(&mut self) {
        self.sat.backtrack(0);
        self.theory.backtrack(self.sat, self.sat.trail.len());
    }

    fn next_decision(&mut self) -> Option<Lit> {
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
        for column in 0..self.theory.variables {
            let [low, high] = Side::BOTH.map(|side| {
                self.theory
                    .simplex
                    .bound(column, side)
                    .map(|bound| bound.value.clone())
            });
            if let Some((low, _)) = low.zip(high).filter(|(low, high)| (high - low).is_one()) {
                let lit = self.theory.at_most(column, low, self.sat);
                self.sat.order.enable(lit.var());
            }
        }
    }
}

/// 1, 1, 2, 1, 1, 2, 4, ... from index 1 on.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
