//! What a derived fact rests on.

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
