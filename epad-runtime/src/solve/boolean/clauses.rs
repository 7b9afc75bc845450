//! Clause learning on plain clauses, for problems that have no arithmetic.

use super::sat::{Lit, Sat};
use super::search::luby;
use crate::budget::{Meter, Metered};
use crate::solve::why::{Why, Whys};

const RESTART_UNIT: u64 = 64;
const FIRST_CLEANING: u64 = 2000;

/// A search that a budget may end, and that then goes on with what it has learnt.
pub(in crate::solve) struct Clauses {
    sat: Sat,
    whys: Whys,
    conflicts: u64,
    restarts: u64,
    next_restart: u64,
    next_cleaning: u64,
}

impl Clauses {
    /// Variables are numbered from 1. Variable 0 is true.
    pub fn new(variables: usize) -> Clauses {
        let mut sat = Sat::new();
        for _ in 0..variables {
            let var = sat.fresh().var();
            sat.order.enable(var);
        }
        Clauses {
            sat,
            whys: Whys::new(),
            conflicts: 0,
            restarts: 0,
            next_restart: RESTART_UNIT,
            next_cleaning: FIRST_CLEANING,
        }
    }

    /// Requires, before the search starts, that one of these variables has its value.
    pub fn add(&mut self, clause: &[(usize, bool)]) {
        let lits = clause.iter().map(|&(var, value)| Lit::new(var, value));
        self.sat.add(lits.collect(), Why::NONE, &mut self.whys);
    }

    /// A value for each variable, or `None` if there is no solution.
    pub fn solve(&mut self, meter: &Meter) -> Metered<Option<Vec<bool>>> {
        loop {
            let mut work = 2;
            if let Some(conflict) = self.sat.propagate(&mut self.whys, &mut work) {
                self.conflicts += 1;
                work = 2 * work + 100;
                if self.sat.learn(conflict, &mut self.whys).is_err() {
                    return Ok(None);
                }
            } else if self.conflicts >= self.next_restart {
                self.restart();
            } else if let Some(lit) = self.next_decision() {
                self.sat.decide(lit);
            } else {
                let is_true = |var| self.sat.value(Lit::new(var, true)) == Some(true);
                return Ok(Some((0..self.sat.causes.len()).map(is_true).collect()));
            }
            // Only here, where no conflict is pending, may the search stop.
            meter.tick(work)?;
        }
    }

    fn restart(&mut self) {
        self.restarts += 1;
        self.next_restart = self.conflicts + RESTART_UNIT * luby(self.restarts);
        self.sat.backtrack(0);
        if self.conflicts >= self.next_cleaning {
            self.sat.forget_half();
            self.next_cleaning = self.conflicts + FIRST_CLEANING + 30 * self.conflicts.isqrt();
        }
    }

    fn next_decision(&mut self) -> Option<Lit> {
        loop {
            let var = self.sat.order.pop()?;
            let lit = Lit::new(var, self.sat.phases[var]);
            if self.sat.value(lit).is_none() {
                return Some(lit);
            }
        }
    }
}
