//! Integers as sums of dense chunks that stand far apart.
//!
//! A chunk may be negative, so a run of set bits from `a` up to `b` is the two chunks `-2^a` and
//! `2^b`, and a carry through it is one cancellation. A word without long runs is a single chunk.

use super::terms;
use crate::Int;
use crate::arrange::Arrange;
use std::cmp::Ordering;
use std::ops::Range;

/// The number `digits * 2^position`.
#[derive(Clone, Debug)]
pub(super) struct Chunk {
    pub position: Int,
    pub digits: Int,
}

/// What a chunk takes in memory besides its two numbers, in bits.
const CHUNK_OVERHEAD: u64 = 512;

impl Chunk {
    pub fn new(position: Int, digits: Int) -> Chunk {
        Chunk { position, digits }
    }

    /// The position just above the digits.
    pub fn end(&self) -> Int {
        &self.position + self.digits.bit_len() as i64
    }

    pub fn stored_bits(&self) -> u64 {
        (self.position.bit_len() + self.digits.bit_len()) as u64 + CHUNK_OVERHEAD
    }
}

/// The chunks are not zero, ascend, and leave a gap. So each outweighs all those below it.
#[derive(Clone, Debug, Default)]
pub(super) struct Sparse {
    chunks: Vec<Chunk>,
    /// The sum over the chunks.
    stored_bits: u64,
}

impl Sparse {
    pub const ZERO: Sparse = Sparse {
        chunks: Vec::new(),
        stored_bits: 0,
    };

    fn new(chunks: Vec<Chunk>) -> Sparse {
        let stored_bits = stored_bits(&chunks);
        Sparse {
            chunks,
            stored_bits,
        }
    }

    /// The sum of chunks that may overlap and come in any order.
    pub fn sum(chunks: Vec<Chunk>) -> Sparse {
        Sparse::new(terms::coalesce(chunks))
    }

    pub fn term(position: Int, digits: Int) -> Sparse {
        Sparse::sum(vec![Chunk::new(position, digits)])
    }

    pub fn pow2(exponent: &Int) -> Sparse {
        Sparse::new(vec![Chunk::new(exponent.clone(), Int::ONE)])
    }

    /// The word with just these bits set.
    pub fn ones(window: &Range<Int>) -> Sparse {
        Sparse::pow2(&window.end).minus(&Sparse::pow2(&window.start))
    }

    pub fn chunks(&self) -> &[Chunk] {
        &self.chunks
    }

    pub fn is_zero(&self) -> bool {
        self.chunks.is_empty()
    }

    pub fn is_negative(&self) -> bool {
        ends_negative(&self.chunks)
    }

    /// The memory that this takes, in bits. A single chunk counts as the plain number that it is.
    pub fn stored_bits(&self) -> u64 {
        match &self.chunks[..] {
            [only] => only.digits.bit_len() as u64,
            _ => self.stored_bits,
        }
    }

    /// The number of bits in the absolute value.
    pub fn bit_len(&self) -> Int {
        let Some((top, below)) = self.chunks.split_last() else {
            return Int::ZERO;
        };
        let opposed = !below.is_empty() && ends_negative(below) != top.digits.is_negative();
        top.end() - i64::from(opposed && top.digits.abs().exact_log2().is_some())
    }

    /// The plain number. The caller has seen that [`bit_len`](Self::bit_len) is small enough.
    pub fn to_int(&self) -> Int {
        terms::dense(&self.chunks, &Int::ZERO)
    }

    /// The plain number, or `bound` if that is smaller. Neither may be negative.
    pub fn at_most(&self, bound: &Int) -> Int {
        if self.bit_len() > bound.bit_len() {
            bound.clone()
        } else {
            self.to_int().min(bound.clone())
        }
    }

    /// Works only on the chunks in the span of `other`, and on their two neighbours.
    pub fn plus(mut self, other: &Sparse) -> Sparse {
        let (Some(first), Some(last)) = (other.chunks.first(), other.chunks.last()) else {
            return self;
        };
        let start = self.count_below(&first.position).saturating_sub(1);
        let end = self.count_below(&(last.end() + terms::JOIN_BITS as i64)) + 1;
        let touched = start..end.min(self.chunks.len());
        let sum = Sparse::sum([&self.chunks[touched.clone()], &other.chunks[..]].concat());
        self.stored_bits =
            self.stored_bits + sum.stored_bits - stored_bits(&self.chunks[touched.clone()]);
        self.chunks.splice(touched, sum.chunks);
        self
    }

    pub fn minus(self, other: &Sparse) -> Sparse {
        let negated = |chunk: &Chunk| Chunk::new(chunk.position.clone(), -&chunk.digits);
        self.plus(&Sparse::new(other.chunks.iter().map(negated).collect()))
    }

    pub fn compare(&self, other: &Sparse) -> Ordering {
        let difference = self.clone().minus(other);
        let top = difference.chunks.last();
        top.map_or(0, |chunk| chunk.digits.signum()).cmp(&0)
    }

    /// `self * 2^offset`, rounded down if the offset is negative.
    pub fn shifted(mut self, offset: &Int) -> Sparse {
        let cut = -offset;
        if self.count_below(&cut) > 0 {
            self = self.above(&cut);
        }
        for chunk in &mut self.chunks {
            chunk.position += offset;
        }
        Sparse::new(self.chunks)
    }

    /// The remainder modulo `2^end`, which is never negative.
    pub fn below(&self, end: &Int) -> Sparse {
        residue(&self.chunks, end)
    }

    /// The number with its bits below `start` cleared.
    pub fn above(&self, start: &Int) -> Sparse {
        floor(&self.chunks, start)
    }

    /// The number with its bits outside `window` cleared.
    pub fn within(&self, window: &Range<Int>) -> Sparse {
        if window.is_empty() {
            return Sparse::ZERO;
        }
        let reaching = &self.chunks[..self.count_below(&window.end)];
        residue(&floor(reaching, &window.start).chunks, &window.end)
    }

    /// Like [`within`](Self::within), but copies nothing if there is nothing to clear.
    pub fn clipped(self, window: &Range<Int>) -> Sparse {
        if self.is_negative() || self.count_below(&window.start) > 0 || self.bit_len() > window.end
        {
            self.within(window)
        } else {
            self
        }
    }

    /// Applies `&`, `|` or `^`.
    pub fn bitwise(&self, other: &Sparse, operation: fn(Int, Int) -> Int) -> Sparse {
        let mut all = [&self.chunks[..], &other.chunks[..]].concat();
        all.arrange_by(|a, b| a.position.cmp(&b.position));
        // In two's complement, the sign of one cluster fills the gap up to the next.
        let mut operands = [(&self.chunks[..], false), (&other.chunks[..], false)];
        let (mut result, mut filled) = (Vec::new(), false);
        for cluster in terms::clusters(&all) {
            let (start, last) = (&cluster[0].position, &cluster[cluster.len() - 1].position);
            let [a, b] = operands.each_mut().map(|(rest, filled)| {
                let here;
                (here, *rest) =
                    rest.split_at(rest.partition_point(|chunk| chunk.position <= *last));
                let digits = terms::dense(here, start) - i64::from(*filled);
                *filled = digits.is_negative();
                digits
            });
            let digits = operation(a, b);
            result.push(Chunk::new(start.clone(), &digits + i64::from(filled)));
            filled = digits.is_negative();
        }
        Sparse::sum(result)
    }

    pub fn count_below(&self, position: &Int) -> usize {
        self.chunks
            .partition_point(|chunk| chunk.position < *position)
    }
}

impl From<Int> for Sparse {
    fn from(value: Int) -> Sparse {
        Sparse::term(Int::ZERO, value)
    }
}

pub(super) fn ends_negative(chunks: &[Chunk]) -> bool {
    chunks.last().is_some_and(|top| top.digits.is_negative())
}

/// Reduces modulo `2^end`.
fn residue(chunks: &[Chunk], end: &Int) -> Sparse {
    let low = &chunks[..chunks.partition_point(|chunk| chunk.position < *end)];
    let rest = match low.split_last() {
        Some((top, lower)) if top.end() > *end => {
            let digits = top.digits.low_bits(terms::distance(&top.position, end));
            Sparse::new(lower.to_vec()).plus(&Sparse::term(top.position.clone(), digits))
        }
        _ => Sparse::new(low.to_vec()),
    };
    if rest.is_negative() {
        rest.plus(&Sparse::pow2(end))
    } else {
        rest
    }
}

/// Rounds down to a multiple of `2^start`.
fn floor(chunks: &[Chunk], start: &Int) -> Sparse {
    let (low, high) = chunks.split_at(chunks.partition_point(|chunk| chunk.position < *start));
    let Some((cut, lower)) = low.split_last() else {
        return Sparse::new(high.to_vec());
    };
    let digits = &cut.digits - i64::from(ends_negative(lower));
    let kept = digits >> terms::distance(&cut.position, start).min(cut.digits.bit_len() + 1);
    Sparse::new(high.to_vec()).plus(&Sparse::term(start.clone(), kept))
}

fn stored_bits(chunks: &[Chunk]) -> u64 {
    chunks.iter().map(Chunk::stored_bits).sum()
}
