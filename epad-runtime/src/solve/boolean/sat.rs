//! Clauses, the trail of assigned literals, and unit propagation.
//!
//! Propagation watches two literals of each clause, as in Chaff (Moskewicz and others). Once it is
//! done, a watched literal is false only if its clause is true, so backtracking need not touch the
//! clauses.

use super::order::Order;
use crate::solve::why::{Why, Whys};
use std::ops::Not;

/// A Boolean variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lit(pub u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    #[inline]
    pub fn new(var: usize, positive: bool) -> Lit {
        Lit(2 * var as u32 + u32::from(!positive))
    }

    #[inline]
    pub fn var(self) -> usize {
        (self.0 / 2) as usize
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub fn code(self) -> usize {
        self.0 as usize
    }

    /// This literal if `keep` is set, and otherwise its negation.
    pub fn signed(self, keep: bool) -> Lit {
        if keep { self } else { !self }
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// While a clause is the cause of a literal, that literal comes first.
#[derive(Clone, Debug)]
pub(super) struct Clause {
    pub lits: Vec<Lit>,
    pub why: Why,
    /// For a learnt clause, the number of decision levels that it spanned; otherwise 0.
    pub glue: u32,
    /// Where the search for a new watch last ended, so that a long clause is not rescanned.
    resume: u32,
}

impl Clause {
    pub fn new(lits: Vec<Lit>, why: Why) -> Clause {
        Clause {
            lits,
            why,
            glue: 0,
            resume: 2,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    Decision,
    /// Assigned before any decision, for this reason.
    Fixed(Why),
    Clause(u32),
    /// A clause of the theory, which lives only as long as the assignment.
    Lemma(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    clause: u32,
    /// Another literal of the clause. If it is true, the clause need not be looked at.
    blocker: Lit,
}

#[derive(Default)]
pub(super) struct Sat {
    pub clauses: Vec<Clause>,
    pub lemmas: Vec<Clause>,
    pub watches: Vec<Vec<Watch>>,
    /// By literal.
    values: Vec<Option<bool>>,
    pub causes: Vec<Cause>,
    pub levels: Vec<u32>,
    pub phases: Vec<bool>,
    pub trail: Vec<Lit>,
    /// For each decision, the lengths of the trail and of the lemmas before it.
    decisions: Vec<(usize, usize)>,
    propagated: usize,
    pub order: Order,
    pub seen: Vec<bool>,
    /// A clause that was false when it was added.
    refuted: Option<Clause>,
}

impl Sat {
    pub fn new() -> Sat {
        let mut sat = Sat::default();
        sat.fresh();
        sat.assign(Lit::TRUE, Cause::Fixed(Why::NONE));
        sat
    }

    pub fn fresh(&mut self) -> Lit {
        self.watches.extend([Vec::new(), Vec::new()]);
        self.values.extend([None, None]);
        self.causes.push(Cause::Decision);
        self.levels.push(0);
        self.phases.push(false);
        self.seen.push(false);
        self.order.grow();
        Lit::new(self.causes.len() - 1, true)
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.code()]
    }

    pub fn level(&self) -> usize {
        self.decisions.len()
    }

    /// The reason of a variable that was assigned before any decision.
    pub fn fixed_why(&self, var: usize) -> Option<Why> {
        if let Cause::Fixed(why) = self.causes[var] {
            Some(why)
        } else {
            None
        }
    }

    /// Adds a clause before the first decision.
    pub fn add(&mut self, mut lits: Vec<Lit>, mut why: Why, whys: &mut Whys) {
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| self.value(lit) == Some(true))
            || lits.windows(2).any(|pair| pair[0] == !pair[1])
        {
            return;
        }
        lits.retain(|lit| {
            self.fixed_why(lit.var())
                .map(|fixed| why = whys.join(why, fixed))
                .is_none()
        });
        match lits[..] {
            [] => _ = self.refuted.get_or_insert(Clause::new(lits, why)),
            [unit] => self.assign(unit, Cause::Fixed(why)),
            _ => _ = self.attach(Clause::new(lits, why)),
        }
    }

    /// Stores a clause of two or more literals, and watches the first two.
    pub fn attach(&mut self, clause: Clause) -> u32 {
        let index = self.clauses.len() as u32;
        self.clauses.push(clause);
        self.watch(index);
        index
    }

    pub fn watch(&mut self, clause: u32) {
        let lits = &self.clauses[clause as usize].lits;
        self.watches[lits[0].code()].push(Watch {
            clause,
            blocker: lits[1],
        });
        self.watches[lits[1].code()].push(Watch {
            clause,
            blocker: lits[0],
        });
    }

    /// Opens a level, which stays empty if the literal is true already.
    pub fn decide(&mut self, lit: Lit) {
        self.decisions.push((self.trail.len(), self.lemmas.len()));
        if self.value(lit).is_none() {
            self.assign(lit, Cause::Decision);
        }
    }

    /// Adds the clause that one literal implies another, of which one is new. After a decision the
    /// clause must be true already.
    pub fn link(&mut self, premise: Lit, conclusion: Lit) {
        for (known, other) in [(premise, conclusion), (!conclusion, !premise)] {
            if let Some(why) = self.fixed_why(known.var())
                && (self.level(), self.value(known), self.value(other)) == (0, Some(true), None)
            {
                return self.assign(other, Cause::Fixed(why));
            }
        }
        self.attach(Clause::new(vec![!premise, conclusion], Why::NONE));
    }

    /// Assigns the first literal of a clause whose others are false.
    pub fn imply(&mut self, cause: Cause, whys: &mut Whys) {
        let clause = self.clause(cause);
        let fixed = || {
            clause.lits[1..]
                .iter()
                .filter_map(|lit| self.fixed_why(lit.var()))
                .chain([clause.why])
        };
        let cause = if self.level() == 0 {
            Cause::Fixed(whys.join_all(fixed()))
        } else {
            cause
        };
        self.assign(clause.lits[0], cause);
    }

    /// Like [`imply`](Self::imply), for a clause of the theory.
    pub fn imply_lemma(&mut self, lemma: Clause, whys: &mut Whys) {
        self.lemmas.push(lemma);
        self.imply(Cause::Lemma(self.lemmas.len() as u32 - 1), whys);
        if self.level() == 0 {
            self.lemmas.pop();
        }
    }

    pub fn clause(&self, cause: Cause) -> &Clause {
        match cause {
            Cause::Clause(index) => &self.clauses[index as usize],
            Cause::Lemma(index) => &self.lemmas[index as usize],
            Cause::Decision | Cause::Fixed(_) => {
                unreachable!("the literal was not implied by a clause")
            }
        }
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, cause: Cause) {
        (self.values[lit.code()], self.values[(!lit).code()]) = (Some(true), Some(false));
        (self.causes[lit.var()], self.levels[lit.var()]) = (cause, self.level() as u32);
        self.trail.push(lit);
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&(trail, lemmas)) = self.decisions.get(level) else {
            return;
        };
        for lit in self.trail.drain(trail..) {
            (self.values[lit.code()], self.values[(!lit).code()]) = (None, None);
            self.phases[lit.var()] = lit.is_positive();
            self.order.release(lit.var());
        }
        self.lemmas.truncate(lemmas);
        self.decisions.truncate(level);
        self.propagated = self.propagated.min(trail);
    }

    /// Assigns what the clauses force, and returns a clause that is false, if there is one. Adds
    /// the number of watches that it visited to `work`.
    pub fn propagate(&mut self, whys: &mut Whys, work: &mut usize) -> Option<Clause> {
        while let Some(&lit) = self
            .trail
            .get(self.propagated)
            .filter(|_| self.refuted.is_none())
        {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).code()]);
            *work += 1 + watches.len();
            let mut conflict = None;
            watches.retain_mut(|watch| {
                conflict.is_some()
                    || self.value(watch.blocker) == Some(true)
                    || self.visit(watch, !lit, &mut conflict, whys)
            });
            self.watches[(!lit).code()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        self.refuted.clone()
    }

    /// Handles a clause whose watched literal became false. Says whether the watch stays.
    #[inline]
    fn visit(
        &mut self,
        watch: &mut Watch,
        falsified: Lit,
        conflict: &mut Option<Clause>,
        whys: &mut Whys,
    ) -> bool {
        let Clause { lits, resume, .. } = &mut self.clauses[watch.clause as usize];
        if lits[0] == falsified {
            lits.swap(0, 1);
        }
        watch.blocker = lits[0];
        let first = self.values[lits[0].code()];
        if first == Some(true) {
            return true;
        }
        if let Some(position) = (*resume as usize..lits.len())
            .chain(2..*resume as usize)
            .find(|&position| self.values[lits[position].code()] != Some(false))
        {
            *resume = position as u32;
            lits.swap(1, position);
            self.watches[lits[1].code()].push(*watch);
            return false;
        }
        match first {
            None => self.imply(Cause::Clause(watch.clause), whys),
            Some(_) => *conflict = Some(self.clauses[watch.clause as usize].clone()),
        }
        true
    }
}
