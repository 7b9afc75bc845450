//! The value of an output that is too long to write.

use super::demand::Window;
use super::sparse::{Sparse, ends_negative};
use crate::budget::{Meter, Metered};
use crate::{Budget, Error, ErrorKind, Int};
use std::fmt;
use std::ops::Range;

/// A natural number of any length, held as its runs of set bits, or as plain digits where those
/// are smaller. It displays as a sum of multiples of powers of two.
///
/// ```
/// # use epad_runtime::{Int, circuit::Circuit};
/// let mut builder = Circuit::builder(Int::pow2(70));
/// let x = builder.input("x", 8);
/// let negated = builder.neg(x);
/// builder.output(negated);
/// let word = builder.finish()?.eval_word([4])?;
/// assert_eq!(word.to_string(), "2^1180591620717411303424 - 4");
/// assert_eq!(word.runs().collect::<Vec<_>>(), [Int::from(2)..Int::pow2(70)]);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Word(pub(super) Sparse);

impl Word {
    /// The position above the highest set bit; 0 has none.
    pub fn bit_len(&self) -> Int {
        self.0.bit_len()
    }

    /// The bit of weight `2^position`.
    pub fn bit(&self, position: impl Into<Int>) -> bool {
        let position = position.into();
        !self.0.within(&(position.clone()..position + 1)).is_zero()
    }

    /// The number that `length` bits from `start` upwards form. It is an error if that is longer
    /// than [`NUMBER_BITS`](crate::limits::NUMBER_BITS).
    pub fn window(&self, start: impl Into<Int>, length: impl Into<Int>) -> Result<Int, Error> {
        let window = window_of(start.into(), length.into())?;
        Ok(write_out(
            self.0.within(&window),
            &window.start,
            &Budget::new().start(),
        )?)
    }

    /// The positions of each longest run of set bits, from the lowest upwards.
    pub fn runs(&self) -> impl Iterator<Item = Range<Int>> {
        let chunks = self.0.chunks();
        // A bit differs from the one below it at both ends of a run, and nowhere else.
        let mut edges = chunks.iter().enumerate().flat_map(|(index, chunk)| {
            let filled = i64::from(ends_negative(&chunks[..index]));
            let digits = &chunk.digits - filled;
            let limbs = (&digits ^ (&digits * 2 + filled)).to_words();
            let offsets =
                (0..64 * limbs.len()).filter(move |bit| limbs[bit / 64] >> (bit % 64) & 1 == 1);
            offsets.map(|offset| &chunk.position + offset as i64)
        });
        std::iter::from_fn(move || Some(edges.next()?..edges.next()?))
    }
}

pub(crate) fn window_of(start: Int, length: Int) -> Result<Window, Error> {
    for (noun, number) in [("position", &start), ("length", &length)] {
        if number.is_negative() {
            let message = format!("the {noun} {} is negative", number.brief());
            return Err(Error::new(ErrorKind::Argument, message));
        }
    }
    Ok(start.clone()..start + length)
}

/// The plain number that the bits from `start` upwards form.
pub(super) fn write_out(word: Sparse, start: &Int, meter: &Meter) -> Metered<Int> {
    let word = word.shifted(&-start);
    meter.fits(word.bit_len())?;
    Ok(word.to_int())
}

impl PartialEq for Word {
    fn eq(&self, other: &Word) -> bool {
        self.0.compare(&other.0).is_eq()
    }
}

impl Eq for Word {}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_zero() {
            return f.write_str("0");
        }
        for (index, chunk) in self.0.chunks().iter().rev().enumerate() {
            if index > 0 {
                f.write_str(if chunk.digits.is_negative() {
                    " - "
                } else {
                    " + "
                })?;
            }
            match (chunk.digits.abs(), &chunk.position) {
                (digits, position) if position.is_zero() => write!(f, "{digits}")?,
                (digits, position) => match digits.exact_log2() {
                    Some(twos) => write!(f, "2^{}", position + twos as i64)?,
                    None => write!(f, "{digits} * 2^{position}")?,
                },
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
