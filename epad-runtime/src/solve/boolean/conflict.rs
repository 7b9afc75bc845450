//! Handing literals to the solver for conjunctions, and shortening its refutations.
//!
//! That solver names every fact that it touched, where fewer would often have done. A shorter
//! clause rules out far more assignments.

use super::sat::{Clause, Lit, Sat};
use crate::budget::Metered;
use crate::linear::Literal;
use crate::solve::conjunction;
use crate::solve::context::{Context, Point};
use crate::solve::fact::{Fact, Problem};
use crate::solve::why::Why;
use rustc_hash::FxHashMap;

/// The atoms of one assignment.
pub(super) struct Conjunction {
    /// What holds before any decision.
    fixed: Problem,
    assumed: Vec<(Lit, Literal)>,
}

impl Conjunction {
    pub fn new(deferred: &Problem, needed: Vec<(Lit, Literal)>, sat: &Sat) -> Conjunction {
        let (fixed, assumed): (Vec<_>, Vec<_>) = needed
            .into_iter()
            .partition(|(lit, _)| sat.fixed_why(lit.var()).is_some());
        let facts = fixed
            .into_iter()
            .filter_map(|(lit, literal)| Some(Fact::new(literal, sat.fixed_why(lit.var())?)));
        Conjunction {
            fixed: deferred.clone().with(facts),
            assumed,
        }
    }

    pub fn is_forced(&self) -> bool {
        self.assumed.is_empty()
    }

    /// A solution or a conflict, unless that takes more than `steps`.
    pub fn solve(&self, steps: u64, cx: &mut Context) -> Metered<Option<Result<Point, Clause>>> {
        self.solve_part(|_| true, steps, cx)
    }

    fn solve_part(
        &self,
        is_kept: impl Fn(Lit) -> bool,
        steps: u64,
        cx: &mut Context,
    ) -> Metered<Option<Result<Point, Clause>>> {
        let mark = cx.whys.mark();
        let kept: Vec<_> = self
            .assumed
            .iter()
            .filter(|assumed| is_kept(assumed.0))
            .collect();
        let problem = self.fixed.clone().with(
            kept.iter()
                .map(|(_, literal)| Fact::new(literal.clone(), cx.whys.assume())),
        );
        let result = cx
            .meter
            .attempt(steps, || conjunction::decide(problem, cx))?;
        let (why, used) = cx.whys.unwind(
            result
                .as_ref()
                .and_then(|result| result.as_ref().err().copied())
                .unwrap_or(Why::NONE),
            mark,
        );
        let lits = used
            .into_iter()
            .filter_map(|offset| Some(!kept.get(offset)?.0));
        Ok(result.map(|result| result.map_err(|_| Clause::new(lits.collect(), why))))
    }
}

/// Shortens conflicts by trying to do without some of their literals.
pub(super) struct Shortener {
    /// By Boolean variable, whether it was needed when it was last tested.
    was_needed: FxHashMap<usize, bool>,
    /// The conflicts to let pass, and the number that follows the next failure.
    pause: u32,
    next_pause: u32,
}

impl Default for Shortener {
    fn default() -> Self {
        Shortener {
            was_needed: FxHashMap::default(),
            pause: 3,
            next_pause: 1,
        }
    }
}

impl Shortener {
    /// `cost` is the number of steps that the conflict took to find.
    pub fn shorten(
        &mut self,
        mut conflict: Clause,
        conjunction: &Conjunction,
        cost: u64,
        cx: &mut Context,
    ) -> Metered<Clause> {
        if self.pause > 0 {
            self.pause -= 1;
            return Ok(conflict);
        }
        let (before, wants_model) = (
            conflict.lits.len(),
            std::mem::replace(&mut cx.wants_model, false),
        );
        let with = |needed: Option<bool>| {
            conjunction
                .assumed
                .iter()
                .map(|assumed| !assumed.0)
                .filter(|lit| self.was_needed.get(&lit.var()).copied() == needed)
                .collect::<Vec<_>>()
        };
        let mut groups = vec![with(None), with(Some(false))];
        let mut kept: Vec<Lit> = conjunction
            .assumed
            .iter()
            .map(|assumed| !assumed.0)
            .collect();
        let end = cx.meter.spent() + 64 * (cost + 100_000);
        while let Some(mut group) = groups.pop().filter(|_| cx.meter.spent() < end) {
            group.retain(|lit| kept.contains(lit));
            if group.is_empty() {
                continue;
            }
            let is_kept = |lit: Lit| kept.contains(&!lit) && !group.contains(&!lit);
            match conjunction.solve_part(is_kept, 8 * (cost + 100_000), cx)? {
                Some(Err(shorter)) => {
                    self.was_needed.extend(
                        kept.iter()
                            .filter(|lit| !shorter.lits.contains(lit))
                            .map(|lit| (lit.var(), false)),
                    );
                    kept.clone_from(&shorter.lits);
                    conflict = shorter;
                }
                _ if group.len() == 1 => _ = self.was_needed.insert(group[0].var(), true),
                _ => groups.extend([group.split_off(group.len() / 2), group]),
            }
        }
        cx.wants_model = wants_model;
        let has_paid = 4 * conflict.lits.len() <= 3 * before;
        (self.pause, self.next_pause) = if has_paid {
            (0, 1)
        } else {
            (self.next_pause, self.next_pause.saturating_mul(2))
        };
        Ok(conflict)
    }
}
