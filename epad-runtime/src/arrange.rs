//! Stable sorting that costs little to compile.
//!
//! The standard sorts are compiled anew for each element type and each closure. At sixty calls that
//! was a tenth of a user's first build, so here all calls share one copy.

use std::cmp::Ordering;

/// Up to this length, insertion in place is fastest.
const SHORT: usize = 12;

pub(crate) trait Arrange<T> {
    fn arrange_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn arrange_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.arrange_by(|a, b| key(a).cmp(&key(b)));
    }

    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > SHORT {
            for (position, other) in swaps(self.len(), &mut |a, b| compare(&self[a], &self[b])) {
                self.swap(position, other);
            }
            return;
        }
        for mut position in 1..self.len() {
            while position > 0 && compare(&self[position - 1], &self[position]).is_gt() {
                self.swap(position - 1, position);
                position -= 1;
            }
        }
    }
}

/// The exchanges that put `length` items in order, given how their positions compare.
fn swaps(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::new();
    for start in 0..length {
        let mut position = start;
        loop {
            let source = std::mem::replace(&mut sources[position], position);
            if source == start {
                break;
            }
            swaps.push((position, source));
            position = source;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::Arrange;
    use crate::random::Random;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        let mut random = Random::new(1);
        for length in 0..80 {
            let mut ours: Vec<_> = (0..length).map(|index| (random.below(9), index)).collect();
            let mut theirs = ours.clone();
            ours.arrange_by_key(|item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
