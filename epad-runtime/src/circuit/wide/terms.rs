//! Turns any sum of chunks into the few chunks of a [`Sparse`] number.

use super::sparse::{Chunk, Sparse};
use crate::Int;
use crate::budget::{Meter, Metered};

/// Chunks that come closer than this many bits are joined. It leaves room for the carries of a sum
/// of 2^64 terms.
pub(super) const JOIN_BITS: usize = 128;

/// A chunk is cut at this many limbs of equal bits, where two chunks become the smaller form.
const CUT_LIMBS: usize = 8;

/// `to - from`, or `usize::MAX` if that is too far.
pub(super) fn distance(from: &Int, to: &Int) -> usize {
    (to - from).to_usize().unwrap_or(usize::MAX)
}

pub(super) fn coalesce(mut terms: Vec<Chunk>) -> Vec<Chunk> {
    terms.sort_by(|a, b| a.position.cmp(&b.position));
    let mut chunks = Vec::with_capacity(terms.len());
    for cluster in clusters(&terms) {
        let start = &cluster[0].position;
        cut_at_runs(
            Chunk::new(start.clone(), dense(cluster, start)),
            &mut chunks,
        );
    }
    chunks
}

/// Groups ascending terms so that the groups stand well apart.
pub(super) fn clusters(mut terms: &[Chunk]) -> impl Iterator<Item = &[Chunk]> {
    std::iter::from_fn(move || {
        let first = terms.first()?;
        let mut reach = first.digits.bit_len();
        let joined = terms[1..].iter().take_while(|term| {
            let offset = distance(&first.position, &term.position);
            let is_near = offset < reach + JOIN_BITS;
            if is_near {
                reach = reach.max(offset + term.digits.bit_len());
            }
            is_near
        });
        let cluster;
        (cluster, terms) = terms.split_at(1 + joined.count());
        Some(cluster)
    })
}

/// The sum of ascending terms, divided by `2^start`. Halving keeps the time near linear.
pub(super) fn dense(terms: &[Chunk], start: &Int) -> Int {
    match terms {
        [] => Int::ZERO,
        [only] if only.position == *start => only.digits.clone(),
        [only] => &only.digits << distance(start, &only.position),
        _ => {
            let (low, high) = terms.split_at(terms.len() / 2);
            let middle = &high[0].position;
            dense(low, start) + (dense(high, middle) << distance(start, middle))
        }
    }
}

fn cut_at_runs(chunk: Chunk, chunks: &mut Vec<Chunk>) {
    let mut keep = |piece: Chunk| chunks.extend((!piece.digits.is_zero()).then_some(piece));
    if chunk.digits.bit_len() < 64 * CUT_LIMBS {
        return keep(chunk);
    }
    let limbs = chunk.digits.to_words();
    let mut keep_limbs = |start: usize, end: usize, ones_before: bool, ones_after: bool| {
        let mut digits = Int::from_words(&limbs[start..end]) + i64::from(ones_before);
        if ones_after {
            digits -= Int::pow2(64 * (end - start));
        }
        let position = &chunk.position + 64 * start as i64;
        keep(Chunk::new(
            position,
            digits * i64::from(chunk.digits.signum()),
        ));
    };
    let (mut start, mut end, mut ones_before) = (0, 0, false);
    for run in limbs.chunk_by(|a, b| a == b) {
        if run.len() >= CUT_LIMBS && matches!(run[0], 0 | u64::MAX) {
            keep_limbs(start, end, ones_before, run[0] != 0);
            (start, ones_before) = (end + run.len(), run[0] != 0);
        }
        end += run.len();
    }
    if start == 0 {
        keep(chunk);
    } else {
        keep_limbs(start, end, ones_before, false);
    }
}

/// A sum that grows term by term, and stops as soon as it outgrows the budget.
#[derive(Default)]
pub(super) struct GrowingSum {
    terms: Vec<Chunk>,
    /// The size of the terms at the last compaction, and of those that came since.
    settled_bits: u64,
    fresh_bits: u64,
}

impl GrowingSum {
    pub fn push(&mut self, term: Chunk, meter: &Meter) -> Metered<()> {
        const SMALL_BITS: u64 = 1 << 24;
        self.fresh_bits += term.stored_bits();
        self.terms.push(term);
        if self.fresh_bits > self.settled_bits.max(SMALL_BITS) {
            let sum = std::mem::take(self).finish(meter)?;
            (self.settled_bits, self.terms) = (sum.stored_bits(), sum.chunks().to_vec());
        }
        Ok(())
    }

    pub fn finish(self, meter: &Meter) -> Metered<Sparse> {
        meter.tick(((self.settled_bits + self.fresh_bits) / 512) as usize)?;
        let sum = Sparse::sum(self.terms);
        meter.fits(sum.stored_bits())?;
        Ok(sum)
    }
}
