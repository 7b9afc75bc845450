//! Integers as strings of bits.

use super::{Big, Int, Small};
use ibig::IBig;

impl Int {
    /// `2^exponent`.
    pub fn pow2(exponent: usize) -> Int {
        Int::ONE << exponent
    }

    /// The number of bits in the absolute value; 0 has none.
    #[inline]
    pub fn bit_len(&self) -> usize {
        match &self.0 {
            Small(value) => (64 - value.unsigned_abs().leading_zeros()) as usize,
            Big(large) => large.bits,
        }
    }

    /// The bit of weight `2^position`, in two's complement.
    pub fn bit(&self, position: usize) -> bool {
        !((self >> position) & 1).is_zero()
    }

    /// The positions of the set bits of a natural number, lowest first.
    pub(crate) fn set_bits(&self) -> impl Iterator<Item = usize> {
        let words = self.to_words();
        (0..self.bit_len()).filter(move |bit| words[bit / 64] >> (bit % 64) & 1 == 1)
    }

    /// The number of bits in two's complement, the sign included.
    pub(crate) fn signed_bit_len(&self) -> usize {
        match self.is_negative() {
            true => (self + 1).bit_len() + 1,
            false => self.bit_len() + 1,
        }
    }

    /// How often 2 divides this number, or `None` for 0.
    pub fn trailing_zeros(&self) -> Option<usize> {
        match &self.0 {
            Small(0) => None,
            Small(value) => Some(value.trailing_zeros() as usize),
            Big(_) => match self.double() {
                Some(value) => Some(value.trailing_zeros() as usize),
                None => self.big().trailing_zeros(),
            },
        }
    }

    /// The exponent, if this is a power of two.
    pub(crate) fn exact_log2(&self) -> Option<usize> {
        self.trailing_zeros()
            .filter(|&twos| self.is_positive() && twos + 1 == self.bit_len())
    }

    /// The remainder modulo `2^count`, which is never negative.
    pub(crate) fn low_bits(&self, count: usize) -> Int {
        match self.0 {
            Small(value) if count < 63 => Int(Small(value & ((1 << count) - 1))),
            _ if !self.is_negative() && self.bit_len() <= count => self.clone(),
            _ if count < 127 && self.bit_len() < 128 => self & Int::from_double((1 << count) - 1),
            _ => (((IBig::from(1u8) << count) - 1u8) & self.big().as_ref()).into(),
        }
    }
}
