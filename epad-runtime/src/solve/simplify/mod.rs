//! Rewriting a conjunction into an equivalent one with fewer variables, without any branching.
//!
//! The fact with the fewest variables goes first. On a compiled circuit with known inputs that is
//! the order of the gates, so the work stays linear in their number.

mod atoms;
mod digits;
mod equations;
mod hull;
mod inequalities;
mod intervals;
mod merge;
mod planes;
mod queue;
mod remainder;
#[cfg(test)]
mod tests;
mod watchers;

pub(super) use hull::{Alternative, Disjunction, Guard};
pub(super) use planes::{Coplanar, group_by_plane};
pub(super) use remainder::{Part, Substitution};

use super::context::{Context, Outcome};
use super::fact::{Fact, Problem};
use super::why::Why;
use crate::linear::{Literal, Term, Var};
use crate::table::Table;
use crate::{Int, Reason};
use queue::Queue;

/// A fact with more summands is rewritten when its turn comes, not at every elimination.
const EAGER_SIZE: usize = 16;

/// A variable's facts are woken after all that have one variable, so many new bounds cost one pass.
const WAKING_RANK: u32 = 7;

/// Why simplification ended early.
enum Halt {
    Refuted(Why),
    Stopped(Reason),
}

impl From<Reason> for Halt {
    fn from(reason: Reason) -> Halt {
        Halt::Stopped(reason)
    }
}

type Progress = Result<(), Halt>;

#[derive(Clone, Debug)]
struct Bound {
    value: Int,
    why: Why,
}

#[derive(Clone, Default)]
struct Variable {
    bounds: [Option<Bound>; 2],
    /// The slots that mention it, and some that no longer do.
    slots: Vec<u32>,
    /// What replaced it.
    image: Option<(Term, Why)>,
    derived_bounds: u8,
    is_waking: bool,
}

/// How variables left the problem.
enum Removal {
    /// By its image.
    Replaced(Var),
    Merged(Box<merge::Merger>),
}

struct Slot {
    fact: Option<Fact>,
    /// A watched atom is not asserted. It is only kept up to date, and reported once it is decided.
    is_watched: bool,
    /// The rank at which it waits in the queue.
    queued: Option<u32>,
    /// The group of atoms that it joined last.
    group: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Fact(u32),
    Planes(u32),
    Wake(Var),
}

#[derive(Default)]
pub(super) struct Simplifier {
    variables: Vec<Variable>,
    slots: Vec<Slot>,
    queue: Queue,
    eliminated: Vec<Removal>,
    /// For a primitive sum of several variables, the slots that bound it from below and above.
    sums: Table<Term, [Option<u32>; 2]>,
    groups: planes::Groups,
    /// Watched atoms that turned out true or false.
    pub decided: Vec<(usize, bool, Why)>,
}

impl Simplifier {
    pub fn new(problem: Problem) -> Simplifier {
        let mut simplifier = Simplifier {
            variables: vec![Variable::default(); problem.variables],
            ..Simplifier::default()
        };
        problem
            .facts
            .into_iter()
            .for_each(|fact| simplifier.add(fact));
        simplifier
    }

    pub fn add(&mut self, fact: Fact) {
        let slot = self.push_slot(fact, false);
        self.enqueue(slot);
    }

    /// Applies the rules until none has anything left to do.
    /// It pauses when a watched atom is decided, since the consequences may be simpler than what waits.
    pub fn run(&mut self, cx: &mut Context) -> Outcome<()> {
        while self.decided.is_empty()
            && let Some((rank, task)) = self.queue.pop()
        {
            let progress = match task {
                Task::Fact(slot) => self.visit(slot, rank, cx),
                Task::Wake(var) => self.wake(var, cx),
                Task::Planes(group) => self.visit_planes(group, cx),
            };
            match progress {
                Ok(()) => {}
                Err(Halt::Refuted(why)) => return Ok(Err(why)),
                Err(Halt::Stopped(reason)) => return Err(reason),
            }
        }
        Ok(Ok(()))
    }

    fn visit(&mut self, slot: u32, rank: u32, cx: &mut Context) -> Progress {
        if self.slots[slot as usize]
            .queued
            .take_if(|queued| *queued == rank)
            .is_none()
        {
            return Ok(());
        }
        self.refresh(slot, cx)?;
        let Some(Fact { literal, why }) = self.slots[slot as usize].fact.take() else {
            return Ok(());
        };
        cx.meter.tick(8 + 3 * literal.cost())?;
        match literal {
            _ if self.slots[slot as usize].is_watched => self.visit_watched(slot, literal, why, cx),
            Literal::Zero(term) => self.solve_equation(term, why, cx),
            Literal::NonZero(term) => self.visit_disequality(slot, term, why, cx),
            Literal::Natural(term) => self.visit_inequality(slot, term, why, cx),
            Literal::Divides(divisor, multiple) => {
                self.visit_divisibility(slot, divisor, multiple, why, cx)
            }
            Literal::NotDivides(divisor, multiple) => {
                self.visit_non_divisibility(slot, divisor, multiple, why, cx)
            }
        }
    }

    fn push_slot(&mut self, fact: Fact, is_watched: bool) -> u32 {
        let slot = self.slots.len() as u32;
        for var in fact.literal.support() {
            self.variables[var.index()].slots.push(slot);
        }
        self.slots.push(Slot {
            fact: Some(fact),
            is_watched,
            queued: None,
            group: None,
        });
        slot
    }

    /// Puts a fact back into the slot that it was taken from. It has no new variable.
    fn keep(&mut self, slot: u32, literal: Literal, why: Why) {
        self.slots[slot as usize].fact = Some(Fact { literal, why });
    }

    fn fact(&self, slot: u32) -> Option<&Fact> {
        self.slots[slot as usize].fact.as_ref()
    }

    fn enqueue(&mut self, slot: u32) {
        let Slot {
            fact: Some(fact),
            queued,
            is_watched,
            ..
        } = &mut self.slots[slot as usize]
        else {
            return;
        };
        let longest = fact
            .literal
            .terms()
            .map(|term| term.summands().len())
            .max()
            .unwrap_or(0);
        let rank = match fact.literal {
            _ if longest > EAGER_SIZE => size_rank(longest),
            Literal::Natural(_) | Literal::NonZero(_) => comparison_rank(longest),
            Literal::Zero(_) if *is_watched => comparison_rank(longest),
            Literal::Zero(_) => size_rank(longest),
            _ => size_rank(fact.literal.support().len()) + 1,
        };
        if queued.is_none_or(|queued| rank < queued) {
            *queued = Some(rank);
            self.queue.push(rank, Task::Fact(slot));
        }
    }

    fn fresh_variable(&mut self) -> Var {
        self.variables.push(Variable::default());
        Var::new(self.variables.len() - 1)
    }
}

/// Facts of one variable come first, since they are cheap and may settle all others. Then come the
/// inequalities, so that signs are known before equations mix the variables.
fn comparison_rank(variables: usize) -> u32 {
    (if variables <= 1 { 0 } else { 8 + variables }) as u32
}

/// The rank of equations of this many variables. Atoms follow at the next, and planes after them.
fn size_rank(variables: usize) -> u32 {
    (3 * variables + if variables <= 1 { 1 } else { 8 + EAGER_SIZE }) as u32
}

fn expect(holds: bool, why: Why) -> Progress {
    if holds {
        Ok(())
    } else {
        Err(Halt::Refuted(why))
    }
}
