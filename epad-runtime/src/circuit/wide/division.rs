//! Quotients and remainders of sparse numbers. No operand is negative, and no divisor is zero.
//!
//! Quotients come from long division with signed digits, and remainders from Horner's rule over the
//! chunks, with square-and-multiply across the gaps. Neither writes out a gap.

use super::product::whole_product;
use super::sparse::{Chunk, Sparse};
use super::terms::{self, GrowingSum};
use crate::Int;
use crate::budget::{Meter, Metered};
use std::ops::Range;

/// The bits of the quotient inside `window`. The dividend's bits below the window have no say, and
/// those above it count only through their remainder.
pub(super) fn quotient(
    dividend: &Sparse,
    divisor: &Sparse,
    window: &Range<Int>,
    meter: &Meter,
) -> Metered<Sparse> {
    let (twos, divisor) = without_twos(divisor);
    let length = &window.end - &window.start;
    let dividend = dividend
        .above(&(&window.start + &twos))
        .shifted(&-(&window.start + twos));
    let high = remainder(&dividend.above(&length).shifted(&-&length), &divisor, meter)?;
    let reduced = dividend.below(&length).plus(&high.shifted(&length));
    Ok(long_division(reduced, &divisor, meter)?
        .0
        .shifted(&window.start))
}

/// Horner's rule over the chunks, which crosses a long gap by modular powering. So the remainder
/// is found even where the quotient could never be held.
pub(super) fn remainder(dividend: &Sparse, divisor: &Sparse, meter: &Meter) -> Metered<Sparse> {
    let (twos, divisor) = without_twos(divisor);
    let high = dividend.above(&twos).shifted(&-&twos);
    let long_gap = divisor.bit_len() * 2 + 1024;
    let groups = high
        .chunks()
        .chunk_by(|low, high| &high.position - low.end() < long_gap);
    // What the groups so far leave is `rest * 2^position`.
    let (mut rest, mut position) = (Sparse::ZERO, Int::ZERO);
    for group in groups.rev() {
        let start = &group[0].position;
        let carried = times_pow2(rest, &(position - start), &divisor, meter)?;
        let group = Sparse::sum(group.to_vec()).shifted(&-start);
        rest = long_division(group.plus(&carried), &divisor, meter)?.1;
        position = start.clone();
    }
    let rest = times_pow2(rest, &position, &divisor, meter)?;
    Ok(dividend.below(&twos).plus(&rest.shifted(&twos)))
}

fn without_twos(divisor: &Sparse) -> (Int, Sparse) {
    let lowest = &divisor.chunks()[0];
    let twos = &lowest.position + lowest.digits.trailing_zeros().unwrap_or(0) as i64;
    let odd = divisor.clone().shifted(&-&twos);
    (twos, odd)
}

/// `value * 2^exponent` modulo `divisor`.
fn times_pow2(value: Sparse, exponent: &Int, divisor: &Sparse, meter: &Meter) -> Metered<Sparse> {
    if value.is_zero() {
        return Ok(value);
    }
    let reduce = |value| long_division(value, divisor, meter).map(|(_, rest)| rest);
    let squarings = exponent
        .bit_len()
        .saturating_sub(divisor.bit_len().bit_len());
    let mut power = Sparse::pow2(&(exponent >> squarings));
    for position in (0..squarings).rev() {
        power = reduce(power)?;
        power = whole_product(&power, &power, meter)?.shifted(&exponent.bit(position).into());
    }
    reduce(whole_product(&value, &reduce(power)?, meter)?)
}

/// Division with signed digits, so that a run in the quotient takes two rounds. The digits double
/// in length while the quotient is dense. The dividend may be negative.
fn long_division(mut rest: Sparse, divisor: &Sparse, meter: &Meter) -> Metered<(Sparse, Sparse)> {
    const SHORT_DIGIT: usize = 64;
    const GUARD: i64 = 8;
    let leading = |value: &Sparse, cut: &Int| value.above(cut).shifted(&-cut).to_int();
    let (mut quotient, length) = (GrowingSum::default(), divisor.bit_len());
    let (mut digit_bits, mut position) = (SHORT_DIGIT, rest.bit_len());
    while rest.bit_len() > length {
        let excess = rest.bit_len() - &length;
        let is_dense = terms::distance(&excess, &(position + 1)) <= SHORT_DIGIT;
        digit_bits = if is_dense {
            2 * digit_bits
        } else {
            SHORT_DIGIT
        };
        digit_bits = digit_bits.min(terms::distance(&Int::ZERO, &excess));
        meter.fits(digit_bits)?;
        meter.tick_bits(digit_bits)?;
        position = excess - digit_bits as i64;
        let cut = (&length - digit_bits as i64).max(Int::ZERO) - GUARD;
        let digit = leading(&rest, &(&cut + &position)).div_round(&leading(divisor, &cut));
        let step = whole_product(&Sparse::term(position.clone(), digit.abs()), divisor, meter)?;
        rest = if digit.is_negative() {
            rest.plus(&step)
        } else {
            rest.minus(&step)
        };
        meter.tick(rest.chunks().len() - rest.count_below(&position))?;
        meter.fits(rest.stored_bits())?;
        quotient.push(Chunk::new(position.clone(), digit), meter)?;
    }
    let mut correction = Int::ZERO;
    while rest.is_negative() {
        (rest, correction) = (rest.plus(divisor), correction - 1);
    }
    if rest.compare(divisor).is_ge() {
        (rest, correction) = (rest.minus(divisor), correction + 1);
    }
    Ok((quotient.finish(meter)?.plus(&correction.into()), rest))
}
