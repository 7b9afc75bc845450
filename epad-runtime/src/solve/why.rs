//! What a derived fact rests on.
//!
//! This is dependency tracking, as in a truth maintenance system. Each fact follows from the
//! assumptions in its set, so the set of a contradiction is an unsatisfiable core. A search uses it
//! to jump back over the cases that played no part.

use crate::arrange::Arrange;

/// A set of assumptions, as a handle into [`Whys`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Why(u32);

impl Why {
    /// The empty set.
    pub const NONE: Why = Why(0);
    /// Every assumption, which is always safe to name.
    pub const ALL: Why = Why(1);
}

/// Past this many unions, explanations turn coarse instead of filling the memory.
const CAPACITY: usize = 1 << 25;

/// Sets as a graph of unions, so that a union costs one node. An assumption has no operands.
pub(super) struct Whys(Vec<[Why; 2]>);

const ASSUMPTION: [Why; 2] = [Why::NONE; 2];

impl Whys {
    pub fn new() -> Whys {
        Whys(vec![ASSUMPTION; 2])
    }

    pub fn assume(&mut self) -> Why {
        self.0.push(ASSUMPTION);
        Why(self.0.len() as u32 - 1)
    }

    pub fn join(&mut self, a: Why, b: Why) -> Why {
        match (a, b) {
            (Why::NONE, other) | (other, Why::NONE) => other,
            _ if a == b => a,
            _ if a == Why::ALL || b == Why::ALL || self.0.len() >= CAPACITY => Why::ALL,
            _ => {
                self.0.push([a, b]);
                Why(self.0.len() as u32 - 1)
            }
        }
    }

    pub fn join_all(&mut self, whys: impl IntoIterator<Item = Why>) -> Why {
        whys.into_iter()
            .fold(Why::NONE, |all, why| self.join(all, why))
    }

    /// The assumptions in a set, in order.
    pub fn assumptions(&self, why: Why) -> Vec<Why> {
        let is_assumption = |why: &Why| *why > Why::ALL && self.0[why.0 as usize] == ASSUMPTION;
        let mut is_member = vec![why == Why::ALL; self.0.len()];
        is_member[why.0 as usize] = true;
        // A union comes after its operands.
        for index in (0..self.0.len()).rev() {
            if is_member[index] {
                self.0[index]
                    .iter()
                    .for_each(|operand| is_member[operand.0 as usize] = true);
            }
        }
        let members = (0..self.0.len()).filter(|&index| is_member[index]);
        members
            .map(|index| Why(index as u32))
            .filter(is_assumption)
            .collect()
    }

    /// A point to [`unwind`](Self::unwind) or [`forget`](Self::forget) to.
    pub fn mark(&self) -> usize {
        self.0.len()
    }

    pub fn forget(&mut self, mark: usize) {
        self.0.truncate(mark);
    }

    /// Forgets everything since `mark`. Returns the part of `why` that is older, and the newer
    /// assumptions in it by their distance from the mark.
    pub fn unwind(&mut self, why: Why, mark: usize) -> (Why, Vec<usize>) {
        let recent = self.0.split_off(mark);
        if why == Why::ALL {
            return (
                why,
                (0..recent.len())
                    .filter(|&offset| recent[offset] == ASSUMPTION)
                    .collect(),
            );
        }
        let (mut older, mut assumptions) = (Vec::new(), Vec::new());
        let (mut seen, mut pending) = (vec![false; recent.len()], vec![why]);
        while let Some(why) = pending.pop() {
            match (why.0 as usize).checked_sub(mark) {
                None => older.push(why),
                Some(offset) if std::mem::replace(&mut seen[offset], true) => {}
                Some(offset) if recent[offset] == ASSUMPTION => assumptions.push(offset),
                Some(offset) => pending.extend(recent[offset]),
            }
        }
        older.arrange();
        older.dedup();
        (self.join_all(older), assumptions)
    }
}
