//! Tasks by rank, lowest first.

use super::Task;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Nearly all ranks are low. Each of those has a line of its own, so a task takes constant time.
#[derive(Default)]
pub(super) struct Queue {
    lines: Vec<VecDeque<Task>>,
    /// One bit for each line that is not empty.
    occupied: u64,
    high: BinaryHeap<Reverse<(u32, Task)>>,
}

impl Queue {
    pub fn push(&mut self, rank: u32, task: Task) {
        if rank >= u64::BITS {
            return self.high.push(Reverse((rank, task)));
        }
        if self.lines.len() <= rank as usize {
            self.lines.resize_with(rank as usize + 1, VecDeque::new);
        }
        self.lines[rank as usize].push_back(task);
        self.occupied |= 1 << rank;
    }

    pub fn pop(&mut self) -> Option<(u32, Task)> {
        if self.occupied == 0 {
            return self.high.pop().map(|entry| entry.0);
        }
        let rank = self.occupied.trailing_zeros();
        let line = &mut self.lines[rank as usize];
        self.occupied ^= u64::from(line.len() == 1) << rank;
        Some((rank, line.pop_front()?))
    }
}
