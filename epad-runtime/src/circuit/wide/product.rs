//! One window of a product of sparse numbers.
//!
//! The partial products form a block with one side for each factor. A block whose products all lie
//! above the window is irrelevant, and one far below it matters only through a carry. Any other block
//! is halved along its longest side, so the work follows the window and not the whole product.

use super::sparse::{Chunk, Sparse, ends_negative};
use super::terms::{self, GrowingSum};
use crate::budget::{Meter, Metered};
use crate::{Int, Reason};
use std::ops::Range;

/// The most factors of one product.
const FACTORS: usize = 4;

/// The partial products of one gate may take this many times the bits that the budget allows one
/// number. It ends products that would grind for hours before their result grew too long.
const PARTIAL_PRODUCTS: u64 = 8;

/// Fewer than 2^64 blocks are left out, so their sum is at most this much longer than the longest.
const CARRY_BITS: i64 = 64;

/// The bits of the product inside `window`, with all others cleared.
pub(super) fn product(factors: &[&Sparse], window: &Range<Int>, meter: &Meter) -> Metered<Sparse> {
    if window.is_empty() || factors.iter().any(|factor| factor.is_zero()) {
        return Ok(Sparse::ZERO);
    }
    let mut sides: Vec<Side> = factors
        .iter()
        .map(|factor| Side::new(factor.chunks()))
        .collect();
    let mut depth = window.start.clone();
    for _ in 0..3 {
        let relevant = &depth - 2 * CARRY_BITS..window.end.clone();
        let (sum, left_out) = Search::new(&mut sides, relevant, meter).run()?;
        if left_out.cannot_carry(&sum, &window.start) {
            return Ok(sum.clipped(window));
        }
        depth = left_out.end;
    }
    let (sum, _) = Search::new(&mut sides, Int::ZERO..window.end.clone(), meter).run()?;
    Ok(sum.clipped(window))
}

/// The whole product of two numbers that are not negative.
pub(super) fn whole_product(a: &Sparse, b: &Sparse, meter: &Meter) -> Metered<Sparse> {
    product(&[a, b], &(Int::ZERO..a.bit_len() + b.bit_len()), meter)
}

/// A factor, and the halves into which it has been cut so far. Part 0 is the whole.
struct Side<'a> {
    chunks: &'a [Chunk],
    parts: Vec<Part>,
}

struct Part {
    chunks: Range<usize>,
    /// From the lowest position to the highest end.
    span: Int,
    /// The bits in all of its digits.
    digit_bits: usize,
    halves: Option<Halves>,
}

struct Halves {
    /// The lower half; the upper one follows it.
    lower: usize,
    /// How far below the part's end the lower half ends.
    fall: Int,
    /// How far above the part's start the upper half starts.
    rise: Int,
}

impl<'a> Side<'a> {
    fn new(chunks: &'a [Chunk]) -> Self {
        let mut side = Side {
            chunks,
            parts: Vec::new(),
        };
        let digit_bits = chunks.iter().map(|chunk| chunk.digits.bit_len()).sum();
        side.add_part(0..chunks.len(), digit_bits);
        side
    }

    fn add_part(&mut self, chunks: Range<usize>, digit_bits: usize) {
        let span = match chunks.len() {
            1 => digit_bits.into(),
            _ => self.chunks[chunks.end - 1].end() - &self.chunks[chunks.start].position,
        };
        self.parts.push(Part {
            chunks,
            span,
            digit_bits,
            halves: None,
        });
    }

    fn chunks_of(&self, part: usize) -> &'a [Chunk] {
        &self.chunks[self.parts[part].chunks.clone()]
    }

    /// Cuts a part of several chunks at the middle of its span.
    fn halves(&mut self, part: usize) -> &Halves {
        let halves = self.parts[part].halves.take().unwrap_or_else(|| {
            let (chunks, lower) = (self.chunks_of(part), self.parts.len());
            let middle = (&self.parts[part].span >> 1) + &chunks[0].position;
            let count =
                chunks[..chunks.len() - 1].partition_point(|chunk| chunk.position <= middle);
            // Counting the smaller half keeps lopsided cuts cheap.
            let bits_of =
                |chunks: &[Chunk]| chunks.iter().map(|chunk| chunk.digits.bit_len()).sum();
            let (range, all_bits) = (self.parts[part].chunks.clone(), self.parts[part].digit_bits);
            let lower_bits: usize = match 2 * count <= chunks.len() {
                true => bits_of(&chunks[..count]),
                false => all_bits - bits_of(&chunks[count..]),
            };
            self.add_part(range.start..range.start + count, lower_bits);
            self.add_part(range.start + count..range.end, all_bits - lower_bits);
            let [fall, rise] =
                [lower, lower + 1].map(|half| &self.parts[part].span - &self.parts[half].span);
            Halves { lower, fall, rise }
        });
        self.parts[part].halves.insert(halves)
    }
}

/// The product of one part of each side. It is a multiple of `2^start` below `2^end`.
struct Block {
    parts: [usize; FACTORS],
    start: Int,
    end: Int,
}

/// What is known of the blocks below the relevant positions.
#[derive(Default)]
struct LeftOut {
    end: Int,
    any_positive: bool,
    any_negative: bool,
}

impl LeftOut {
    /// Whether adding them to `sum` leaves its bits from `start` upwards as they are.
    fn cannot_carry(&self, sum: &Sparse, start: &Int) -> bool {
        let (bound, low) = (Sparse::pow2(&(&self.end + CARRY_BITS)), sum.below(start));
        let may_borrow = self.any_negative && low.compare(&bound).is_lt();
        let may_carry = self.any_positive && low.plus(&bound).bit_len() > *start;
        !may_borrow && !may_carry
    }
}

struct Search<'s, 'a> {
    sides: &'s mut [Side<'a>],
    relevant: Range<Int>,
    /// The longest block that may be multiplied densely, since most of it is then wanted.
    dense_bits: f64,
    meter: &'s Meter,
    sum: GrowingSum,
    partial_bits: u64,
    left_out: LeftOut,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(sides: &'s mut [Side<'a>], relevant: Range<Int>, meter: &'s Meter) -> Self {
        let length = (&relevant.end - &relevant.start).to_f64();
        Search {
            sides,
            relevant,
            dense_bits: (4.0 * length).min(meter.allowed_bits() as f64),
            meter,
            sum: GrowingSum::default(),
            partial_bits: 0,
            left_out: LeftOut::default(),
        }
    }

    fn run(mut self) -> Metered<(Sparse, LeftOut)> {
        let start: Int = self.sides.iter().map(|side| &side.chunks[0].position).sum();
        let span: Int = self.sides.iter().map(|side| &side.parts[0].span).sum();
        let (parts, end) = ([0; FACTORS], &start + span);
        let mut pending = vec![Block { parts, start, end }];
        while let Some(block) = pending.pop() {
            self.meter.tick(1)?;
            if block.start >= self.relevant.end {
                continue;
            }
            if block.end <= self.relevant.start {
                self.leave_out(block);
            } else if let Some(side) = self.side_to_cut(&block) {
                let halves = self.sides[side].halves(block.parts[side]);
                let Block {
                    mut parts,
                    start,
                    end,
                } = block;
                let (upper_start, lower_end) = (&start + &halves.rise, &end - &halves.fall);
                parts[side] = halves.lower + 1;
                pending.push(Block {
                    parts,
                    start: upper_start,
                    end,
                });
                parts[side] = halves.lower;
                pending.push(Block {
                    parts,
                    start,
                    end: lower_end,
                });
            } else {
                self.multiply(block)?;
            }
        }
        Ok((self.sum.finish(self.meter)?, self.left_out))
    }

    fn leave_out(&mut self, block: Block) {
        let parts = self.sides.iter().zip(block.parts);
        let negative = parts.filter(|(side, part)| ends_negative(side.chunks_of(*part)));
        match negative.count() % 2 {
            0 => self.left_out.any_positive = true,
            _ => self.left_out.any_negative = true,
        }
        if block.end > self.left_out.end {
            self.left_out.end = block.end;
        }
    }

    /// The longest side, unless one dense product is cheaper than all the partial ones.
    fn side_to_cut(&self, block: &Block) -> Option<usize> {
        const OVERHEAD_BITS: f64 = 32.0;
        let parts = self
            .sides
            .iter()
            .zip(block.parts)
            .map(|(side, part)| &side.parts[part]);
        let (mut span, mut products, mut product_bits) = (0.0, 1.0, OVERHEAD_BITS);
        for part in parts.clone() {
            span += part.span.to_i64().map_or(f64::INFINITY, |span| span as f64);
            products *= part.chunks.len() as f64;
            product_bits += part.digit_bits as f64 / part.chunks.len() as f64;
        }
        if span <= self.dense_bits && 2.0 * span <= products * product_bits {
            return None;
        }
        let divisible = parts.enumerate().filter(|(_, part)| part.chunks.len() > 1);
        divisible
            .max_by_key(|(_, part)| &part.span)
            .map(|(side, _)| side)
    }

    fn multiply(&mut self, block: Block) -> Metered<()> {
        let room = terms::distance(&block.start, &self.relevant.end);
        let clip = |digits: Int| {
            if digits.bit_len() > room {
                digits.low_bits(room)
            } else {
                digits
            }
        };
        let mut digits = Int::ONE;
        for (side, part) in self.sides.iter().zip(block.parts) {
            let chunks = side.chunks_of(part);
            let factor = clip(terms::dense(chunks, &chunks[0].position));
            if !digits.is_one() {
                let bits = digits.bit_len() + factor.bit_len();
                self.meter.fits(bits.min(room))?;
                self.meter.tick_bits(bits)?;
            }
            digits = clip(digits * factor);
        }
        let term = Chunk::new(block.start, digits);
        self.partial_bits += term.stored_bits();
        let allowed = self.meter.allowed_bits().saturating_mul(PARTIAL_PRODUCTS);
        if self.partial_bits > allowed {
            let needed = self.partial_bits.into();
            return Err(Reason::Bits { needed, allowed });
        }
        self.sum.push(term, self.meter)
    }
}
