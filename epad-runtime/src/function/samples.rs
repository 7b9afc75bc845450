//! Arguments to try before any search. Most false claims fail at an end of a range or next to 0.

use super::Range;
use crate::Int;
use crate::random::Random;

/// An endless, fixed sequence of points in a box.
pub(super) struct Samples {
    ranges: Vec<Range>,
    /// For each range, the plainest first.
    boundaries: Vec<Vec<Int>>,
    random: Random,
    count: usize,
}

/// So many points run through all mixes of the first few boundary values.
const GRID: usize = 25;

impl Samples {
    pub fn new(ranges: impl Iterator<Item = Range>) -> Samples {
        let ranges: Vec<Range> = ranges.collect();
        let boundaries = |range: &Range| {
            let (low, high) = (range.low.clone(), range.high.clone());
            let candidates = [0.into(), 1.into(), high.clone(), low.clone(), (-1).into()];
            let mut values = Vec::new();
            for value in candidates.into_iter().chain([high - 1, low + 1, 2.into()]) {
                if range.contains(&value) && !values.contains(&value) {
                    values.push(value);
                }
            }
            values
        };
        Samples {
            boundaries: ranges.iter().map(boundaries).collect(),
            ranges,
            random: Random::new(0),
            count: 0,
        }
    }

    pub fn next(&mut self) -> Vec<Int> {
        self.count += 1;
        let mut digits = self.count - 1;
        (0..self.ranges.len())
            .map(|input| {
                let boundaries = &self.boundaries[input];
                let base = boundaries.len().min(5);
                match self.count {
                    ..=GRID => {
                        let digit = digits % base;
                        digits /= base;
                        boundaries[digit].clone()
                    }
                    // All at one boundary.
                    count if count <= GRID + 4 => boundaries[(count - GRID) % base].clone(),
                    _ => self.random_value(input),
                }
            })
            .collect()
    }

    fn random_value(&mut self, input: usize) -> Int {
        let (range, boundaries) = (&self.ranges[input], &self.boundaries[input]);
        let bits = range.span().bit_len();
        let length = self.random.below(bits + 1);
        let value = match self.random.below(6) {
            0 => boundaries[self.random.below(boundaries.len())].clone(),
            1 => Int::pow2(length) - self.random.between(0, 1),
            2 => self.random.bits(length),
            3 => &range.high - self.random.bits(length),
            _ => self.random.bits(bits + 8),
        };
        (value - &range.low).rem_euclid(&(range.span() + 1)) + &range.low
    }
}
