//! Learning a clause from each conflict, and forgetting the least useful ones.
//!
//! This is conflict-driven clause learning (Marques-Silva and Sakallah), with MiniSat's
//! minimization. A learnt clause is a resolvent, so it follows from the others. Its worth is its
//! glue, the number of decision levels that it spans (Audemard and Simon).

use super::sat::{Cause, Clause, Lit, Sat};
use crate::arrange::Arrange;
use crate::solve::why::{Why, Whys};

/// Clauses that span at most this many levels are kept for good.
const KEPT_GLUE: u32 = 3;

impl Sat {
    /// Resolves a false clause to its first unique implication point, jumps back and asserts the
    /// result. Gives the reason instead if no decision is to blame.
    pub fn learn(&mut self, conflict: Clause, whys: &mut Whys) -> Result<(), Why> {
        let top = conflict
            .lits
            .iter()
            .map(|lit| self.levels[lit.var()])
            .max()
            .unwrap_or(0);
        if top == 0 {
            return Err(whys.join_all(
                conflict
                    .lits
                    .iter()
                    .filter_map(|lit| self.fixed_why(lit.var()))
                    .chain([conflict.why]),
            ));
        }
        self.backtrack(top as usize);
        let mut learnt = self.resolve(conflict, top, whys);
        self.minimize(&mut learnt, whys);
        self.order.decay();
        let Some(second) =
            (1..learnt.lits.len()).max_by_key(|&position| self.levels[learnt.lits[position].var()])
        else {
            self.backtrack(0);
            self.assign(learnt.lits[0], Cause::Fixed(learnt.why));
            return Ok(());
        };
        learnt.lits.swap(1, second);
        let mut levels: Vec<u32> = learnt
            .lits
            .iter()
            .map(|lit| self.levels[lit.var()])
            .collect();
        self.backtrack(levels[1] as usize);
        levels.sort_unstable();
        levels.dedup();
        learnt.glue = levels.len() as u32;
        let index = self.attach(learnt);
        self.imply(Cause::Clause(index), whys);
        Ok(())
    }

    /// Leaves the variables of the result, but for the first, marked as seen.
    fn resolve(&mut self, conflict: Clause, top: u32, whys: &mut Whys) -> Clause {
        let mut learnt = Clause::new(vec![Lit::FALSE], conflict.why);
        let (mut lits, mut open, mut position) = (conflict.lits, 0, self.trail.len());
        loop {
            for lit in lits.drain(..) {
                if let Some(why) = self.fixed_why(lit.var()) {
                    learnt.why = whys.join(learnt.why, why);
                } else if !std::mem::replace(&mut self.seen[lit.var()], true) {
                    self.order.bump(lit.var());
                    if self.levels[lit.var()] == top {
                        open += 1
                    } else {
                        learnt.lits.push(lit)
                    }
                }
            }
            position = self.trail[..position]
                .iter()
                .rposition(|lit| self.seen[lit.var()])
                .expect("a literal of the top level is open");
            let lit = self.trail[position];
            self.seen[lit.var()] = false;
            open -= 1;
            if open == 0 {
                learnt.lits[0] = !lit;
                return learnt;
            }
            let cause = self.clause(self.causes[lit.var()]);
            learnt.why = whys.join(learnt.why, cause.why);
            lits.extend_from_slice(&cause.lits[1..]);
        }
    }

    /// Drops the literals that the others imply, and clears the marks.
    fn minimize(&mut self, learnt: &mut Clause, whys: &mut Whys) {
        let mut marked = learnt.lits.split_off(1);
        let levels = marked
            .iter()
            .fold(0u64, |set, lit| set | 1 << (self.levels[lit.var()] % 64));
        for position in 0..marked.len() {
            let (lit, length) = (marked[position], marked.len());
            if self.is_redundant(lit, levels, &mut marked) {
                for implied in marked[length..].iter().chain([&lit]) {
                    let clause = self.clause(self.causes[implied.var()]);
                    let fixed = clause.lits[1..]
                        .iter()
                        .filter_map(|other| self.fixed_why(other.var()));
                    learnt.why = whys.join_all(fixed.chain([clause.why, learnt.why]));
                }
            } else {
                marked
                    .drain(length..)
                    .for_each(|visited| self.seen[visited.var()] = false);
                learnt.lits.push(lit);
            }
        }
        marked.iter().for_each(|lit| self.seen[lit.var()] = false);
    }

    /// Whether the causes of a literal lead only to marked ones. Marks what it passes on the way.
    /// `levels` holds the levels of the clause modulo 64; a path through another level fails.
    fn is_redundant(&mut self, lit: Lit, levels: u64, marked: &mut Vec<Lit>) -> bool {
        let (mut current, mut next) = (lit, marked.len());
        loop {
            let cause = self.causes[current.var()];
            if matches!(cause, Cause::Decision)
                || levels >> (self.levels[current.var()] % 64) & 1 == 0
            {
                return false;
            }
            for position in 1..self.clause(cause).lits.len() {
                let other = self.clause(cause).lits[position];
                if self.levels[other.var()] > 0
                    && !std::mem::replace(&mut self.seen[other.var()], true)
                {
                    marked.push(other);
                }
            }
            let Some(&pending) = marked.get(next) else {
                return true;
            };
            (current, next) = (pending, next + 1);
        }
    }

    /// The decisions that made a clause false, and the reasons of all else that took part.
    pub fn analyze_final(&mut self, conflict: Clause, whys: &mut Whys) -> (Vec<Lit>, Why) {
        let (mut decisions, mut why) = (Vec::new(), conflict.why);
        let (mut pending, mut visited) = (conflict.lits, Vec::new());
        while let Some(lit) = pending.pop() {
            if std::mem::replace(&mut self.seen[lit.var()], true) {
                continue;
            }
            visited.push(lit.var());
            match self.causes[lit.var()] {
                Cause::Decision => decisions.push(!lit),
                Cause::Fixed(fixed) => why = whys.join(why, fixed),
                cause => {
                    let clause = self.clause(cause);
                    why = whys.join(why, clause.why);
                    pending.extend_from_slice(&clause.lits[1..]);
                }
            }
        }
        visited.into_iter().for_each(|var| self.seen[var] = false);
        (decisions, why)
    }

    /// Denies literals in turn. If unit propagation fails, it gives those of which one must hold.
    /// No decision may be open before, and the caller takes the new ones back.
    pub fn probe(
        &mut self,
        lits: impl Iterator<Item = Lit>,
        whys: &mut Whys,
        work: &mut usize,
    ) -> Option<(Vec<Lit>, Why)> {
        for lit in lits {
            let (conflict, implied) = match self.value(lit) {
                Some(false) => continue,
                Some(true) => (Some(Clause::new(vec![!lit], Why::NONE)), Some(lit)),
                None => {
                    self.decide(!lit);
                    (self.propagate(whys, work), None)
                }
            };
            if let Some(conflict) = conflict {
                let (denied, why) = self.analyze_final(conflict, whys);
                return Some((
                    denied.into_iter().map(|lit| !lit).chain(implied).collect(),
                    why,
                ));
            }
        }
        None
    }

    /// Forgets the worse half of the learnt clauses. No decision may be open.
    pub fn forget_half(&mut self) {
        let mut disposable: Vec<usize> = (0..self.clauses.len())
            .filter(|&index| self.clauses[index].glue > KEPT_GLUE)
            .collect();
        disposable.arrange_by_key(|&index| (std::cmp::Reverse(self.clauses[index].glue), index));
        disposable[..disposable.len() / 2]
            .iter()
            .for_each(|&index| self.clauses[index].lits.clear());
        self.clauses.retain(|clause| !clause.lits.is_empty());
        self.watches.iter_mut().for_each(Vec::clear);
        (0..self.clauses.len() as u32).for_each(|clause| self.watch(clause));
    }
}
