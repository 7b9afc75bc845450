//! The order of decisions: variables of recent conflicts first.
//!
//! This is VSIDS, as in MiniSat: a conflict raises the activity of its variables, and all
//! activities decay. Every variable that may be decided and has no value is in the heap.

use std::collections::BinaryHeap;

const DECAY: f64 = 0.95;

#[derive(Default)]
pub(super) struct Order {
    activity: Vec<f64>,
    /// Grows with each conflict, so that old bumps count less.
    bump: f64,
    /// Activities by their bits, which sort as they do. An entry that is out of date is skipped.
    heap: BinaryHeap<(u64, std::cmp::Reverse<u32>)>,
    in_heap: Vec<bool>,
    is_eligible: Vec<bool>,
}

impl Order {
    pub fn grow(&mut self) {
        self.activity.push(0.0);
        self.in_heap.push(false);
        self.is_eligible.push(false);
        self.bump = self.bump.max(1.0);
    }

    /// Lets a variable be decided.
    pub fn enable(&mut self, var: usize) {
        self.is_eligible[var] = true;
        self.release(var);
    }

    /// Keeps a variable from being decided.
    pub fn disable(&mut self, var: usize) {
        (self.is_eligible[var], self.in_heap[var]) = (false, false);
    }

    /// Notes that a variable has no value again.
    #[inline]
    pub fn release(&mut self, var: usize) {
        if self.is_eligible[var] && !std::mem::replace(&mut self.in_heap[var], true) {
            self.heap
                .push((self.activity[var].to_bits(), std::cmp::Reverse(var as u32)));
        }
    }

    /// The variable must have a value now, and re-enters the heap when it loses it.
    pub fn bump(&mut self, var: usize) {
        self.activity[var] += self.bump;
        self.in_heap[var] = false;
    }

    pub fn decay(&mut self) {
        self.bump /= DECAY;
        let scale = if self.bump > 1e100 { 1e-100 } else { 1.0 };
        if scale < 1.0 || self.heap.len() > 4 * self.activity.len() {
            self.bump *= scale;
            self.activity
                .iter_mut()
                .for_each(|activity| *activity *= scale);
            let members = (0..self.activity.len()).filter(|&var| self.in_heap[var]);
            self.heap = members
                .map(|var| (self.activity[var].to_bits(), std::cmp::Reverse(var as u32)))
                .collect();
        }
    }

    /// The most active variable, which may have a value already.
    pub fn pop(&mut self) -> Option<usize> {
        loop {
            let (bits, std::cmp::Reverse(var)) = self.heap.pop()?;
            if bits == self.activity[var as usize].to_bits()
                && std::mem::take(&mut self.in_heap[var as usize])
            {
                return Some(var as usize);
            }
        }
    }
}
