//! Upper bounds on values that may be far too long to write.
//!
//! A short bound is the number itself. A long one is a floating-point expansion: a sum of a few
//! short factors times powers of two, whose exponents may have any length. Every operation is exact
//! or rounds up, so a bound is never too low.

use crate::Int;
use crate::arrange::Arrange;
use std::cmp::Ordering;
use std::sync::Arc;

/// The longest number that a bound holds digit for digit.
const PRECISION: usize = 1024;
/// The most pieces of a long bound, before the one that rounding adds.
const PIECES: usize = 4;
/// Pieces with fewer zero bits between them are merged.
const GAP: usize = 64;

/// A natural number. Arithmetic on bounds is exact or rounds up.
#[derive(Clone, Debug)]
pub(crate) struct Bound(Repr);

#[derive(Clone, Debug)]
enum Repr {
    Short(Int),
    /// A sum, highest piece first, in which each piece outweighs all later ones together. So
    /// `2^W - 1` is exact at every width.
    Long(Arc<[Piece]>),
}

/// `factor * 2^exponent`, where the factor is not zero and may be negative.
#[derive(Clone, Debug)]
struct Piece {
    factor: Int,
    exponent: Int,
}

impl Piece {
    fn new(factor: impl Into<Int>, exponent: impl Into<Int>) -> Piece {
        Piece {
            factor: factor.into(),
            exponent: exponent.into(),
        }
    }
}

impl Bound {
    pub const ZERO: Bound = Bound(Repr::Short(Int::ZERO));
    pub const ONE: Bound = Bound(Repr::Short(Int::ONE));

    pub fn of(value: &Int) -> Bound {
        if value.bit_len() <= PRECISION {
            Bound(Repr::Short(value.clone()))
        } else {
            let twos = value.trailing_zeros().unwrap_or(0);
            Bound::sum(vec![Piece::new(value >> twos, twos)])
        }
    }

    /// `2^bits - 1`
    pub fn ones(bits: &Int) -> Bound {
        match bits.to_usize() {
            Some(bits) if bits <= PRECISION => Bound(Repr::Short(Int::pow2(bits) - 1)),
            _ => Bound::sum(vec![Piece::new(1, bits), Piece::new(-1, 0)]),
        }
    }

    /// The value, if it is short enough to be written out.
    pub fn as_int(&self) -> Option<&Int> {
        match &self.0 {
            Repr::Short(value) => Some(value),
            Repr::Long(_) => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.as_int().is_some_and(Int::is_zero)
    }

    /// The number of bits; 0 has none.
    pub fn bits(&self) -> Int {
        match &self.0 {
            Repr::Short(value) => value.bit_len().into(),
            Repr::Long(pieces) => {
                let borrow = i64::from(is_negative(&pieces[1..]));
                &pieces[0].exponent + (&pieces[0].factor - borrow).bit_len() as i64
            }
        }
    }

    pub fn plus(&self, other: &Bound) -> Bound {
        match (self.as_int(), other.as_int()) {
            (Some(a), Some(b)) => Bound::of(&(a + b)),
            _ => Bound::sum([self.pieces(), other.pieces()].concat()),
        }
    }

    /// The bound must be positive.
    pub fn minus_one(&self) -> Bound {
        match self.as_int() {
            Some(value) => Bound::of(&(value - 1)),
            None => Bound::sum([self.pieces(), vec![Piece::new(-1, 0)]].concat()),
        }
    }

    pub fn times(&self, other: &Bound) -> Bound {
        if let (Some(a), Some(b)) = (self.as_int(), other.as_int()) {
            return Bound::of(&(a * b));
        }
        let (mut products, right) = (Vec::new(), other.pieces());
        for a in self.pieces() {
            let times = |b: &Piece| Piece::new(&a.factor * &b.factor, &a.exponent + &b.exponent);
            products.extend(right.iter().map(times));
        }
        Bound::sum(products)
    }

    pub fn shl(&self, offset: &Int) -> Bound {
        match (self.as_int(), offset.to_usize()) {
            (Some(value), Some(offset)) if offset <= PRECISION => Bound::of(&(value << offset)),
            _ => {
                let mut pieces = self.pieces();
                pieces.iter_mut().for_each(|piece| piece.exponent += offset);
                Bound::sum(pieces)
            }
        }
    }

    pub fn shr(&self, offset: &Int) -> Bound {
        let saturated = |offset: &Int| offset.to_usize().unwrap_or(usize::MAX).min(4 * PRECISION);
        let pieces = match &self.0 {
            Repr::Short(value) => return Bound::of(&(value >> saturated(offset))),
            Repr::Long(pieces) => pieces,
        };
        let kept = pieces.partition_point(|piece| piece.exponent >= *offset);
        let mut shifted: Vec<Piece> = (pieces[..kept].iter())
            .map(|piece| Piece::new(&piece.factor, &piece.exponent - offset))
            .collect();
        if let [cut, rest @ ..] = &pieces[kept..] {
            let floor = &cut.factor - i64::from(is_negative(rest));
            shifted.push(Piece::new(floor >> saturated(&(offset - &cut.exponent)), 0));
        }
        Bound::sum(shifted)
    }

    pub fn compare(&self, other: &Bound) -> Ordering {
        if let (Some(a), Some(b)) = (self.as_int(), other.as_int()) {
            return a.cmp(b);
        }
        let mut difference = self.pieces();
        let negated = |piece: Piece| Piece::new(-piece.factor, piece.exponent);
        difference.extend(other.pieces().into_iter().map(negated));
        let top = separated(difference).into_iter().next();
        top.map_or(0, |piece| piece.factor.signum()).cmp(&0)
    }

    pub fn min(&self, other: &Bound) -> Bound {
        if self.compare(other).is_le() {
            self
        } else {
            other
        }
        .clone()
    }

    fn pieces(&self) -> Vec<Piece> {
        match &self.0 {
            Repr::Short(value) => vec![Piece::new(value, 0)],
            Repr::Long(pieces) => pieces.to_vec(),
        }
    }

    /// The sum, which must not be negative.
    fn sum(pieces: Vec<Piece>) -> Bound {
        let mut pieces = separated(pieces);
        let too_long = |piece: &Piece| piece.factor.bit_len() > 2 * PRECISION;
        let last = pieces.iter().position(too_long);
        if let Some(last) = last.or((pieces.len() > PIECES + 1).then_some(PIECES - 1)) {
            // Everything below the digits that are kept becomes ones.
            let Piece { factor, exponent } = &pieces[last];
            let dropped = factor.bit_len().saturating_sub(PRECISION);
            let floor = (factor - i64::from(is_negative(&pieces[last + 1..]))) >> dropped;
            let ceiling = Piece::new(floor + 1, exponent + dropped as i64);
            pieces.truncate(last);
            pieces.extend([ceiling, Piece::new(-1, 0)]);
            pieces = separated(pieces);
        }
        let is_short = |top: &Piece| &top.exponent + top.factor.bit_len() as i64 <= PRECISION;
        if pieces.first().is_none_or(is_short) {
            let value = |piece: &Piece| &piece.factor << piece.exponent.to_usize().unwrap_or(0);
            Bound(Repr::Short(pieces.iter().map(value).sum()))
        } else {
            Bound(Repr::Long(pieces.into()))
        }
    }
}

fn is_negative(pieces: &[Piece]) -> bool {
    pieces.first().is_some_and(|top| top.factor.is_negative())
}

/// The same sum, highest piece first and with a gap below each piece.
fn separated(mut pieces: Vec<Piece>) -> Vec<Piece> {
    pieces.arrange_by(|a, b| a.exponent.cmp(&b.exponent));
    let mut merged: Vec<Piece> = Vec::with_capacity(pieces.len());
    for mut piece in pieces {
        if let Some(below) = merged.last()
            && let Some(distance) = (&piece.exponent - &below.exponent).to_usize()
            && distance < below.factor.bit_len() + GAP
        {
            piece = Piece::new((piece.factor << distance) + &below.factor, &below.exponent);
            merged.pop();
        }
        if !piece.factor.is_zero() {
            merged.push(piece);
        }
    }
    merged.reverse();
    merged
}
