//! Conversions to and from other integer types.

use super::{Big, Digits, Int, Large, Small};
use crate::{Error, ErrorKind};
use ibig::ops::UnsignedAbs;
use ibig::{IBig, UBig};
use std::cmp::Ordering;
use std::sync::Arc;

impl Int {
    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(value) => Some(value),
            Big(_) => None,
        }
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(self.double()?).ok()
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_usize(&self) -> Option<usize> {
        self.to_u64().and_then(|value| usize::try_from(value).ok())
    }

    /// The nearest float, which may be infinite.
    pub(crate) fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(value) => *value as f64,
            Big(_) => (self.double()).map_or_else(|| self.big().to_f64(), |value| value as f64),
        }
    }

    /// The natural number with these 64-bit digits, lowest first.
    pub(crate) fn from_words(words: &[u64]) -> Int {
        Int::from_bytes(
            false,
            &words
                .iter()
                .flat_map(|word| word.to_le_bytes())
                .collect::<Vec<_>>(),
        )
    }

    /// The 64-bit digits of the absolute value, lowest first.
    pub(crate) fn to_words(&self) -> Vec<u64> {
        let word = |bytes: &[u8]| {
            let mut padded = [0; 8];
            padded[..bytes.len()].copy_from_slice(bytes);
            u64::from_le_bytes(padded)
        };
        self.to_bytes().chunks(8).map(word).collect()
    }

    pub(super) fn from_bytes(negative: bool, bytes: &[u8]) -> Int {
        let magnitude = IBig::from(UBig::from_le_bytes(bytes));
        Int::from(if negative { -magnitude } else { magnitude })
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        self.magnitude().to_le_bytes()
    }

    pub(super) fn magnitude(&self) -> UBig {
        self.big().as_ref().unsigned_abs()
    }
}

macro_rules! primitives {
    ($($primitive:ty)*) => {$(
        impl From<$primitive> for Int {
            #[inline]
            fn from(value: $primitive) -> Int {
                match i64::try_from(value) {
                    Ok(small) => Int(Small(small)),
                    Err(_) => i128::try_from(value).map_or_else(|_| IBig::from(value).into(), Int::from_double),
                }
            }
        }

        impl TryFrom<&Int> for $primitive {
            type Error = Error;

            fn try_from(value: &Int) -> Result<Self, Error> {
                Self::try_from(value.big().as_ref()).map_err(|_| {
                    let message = format!("{} does not fit in `{}`", value.brief(), stringify!($primitive));
                    Error::new(ErrorKind::Width, message)
                })
            }
        }

        impl TryFrom<Int> for $primitive {
            type Error = Error;

            fn try_from(value: Int) -> Result<Self, Error> {
                Self::try_from(&value)
            }
        }

        impl PartialEq<$primitive> for Int {
            #[inline]
            fn eq(&self, other: &$primitive) -> bool {
                self.cmp(&Int::from(*other)).is_eq()
            }
        }

        impl PartialOrd<$primitive> for Int {
            #[inline]
            fn partial_cmp(&self, other: &$primitive) -> Option<Ordering> {
                Some(self.cmp(&Int::from(*other)))
            }
        }
    )*};
}

primitives!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl From<bool> for Int {
    fn from(value: bool) -> Int {
        Int(Small(value.into()))
    }
}

/// Covers `&Int`, and references to everything else that converts.
impl<T: Clone + Into<Int>> From<&T> for Int {
    #[inline]
    fn from(value: &T) -> Int {
        value.clone().into()
    }
}

impl From<IBig> for Int {
    #[inline]
    fn from(value: IBig) -> Int {
        let negative = value < IBig::from(0u8);
        let magnitude = value.unsigned_abs();
        let bits = magnitude.bit_len();
        if bits <= 128
            && let Ok(magnitude) = u128::try_from(&magnitude)
            && let Some(double) = match negative {
                true => 0i128.checked_sub_unsigned(magnitude),
                false => i128::try_from(magnitude).ok(),
            }
        {
            return Int::from_double(double);
        }
        let value = if negative {
            -IBig::from(magnitude)
        } else {
            magnitude.into()
        };
        Int(Big(Arc::new(Large {
            digits: Digits::Many(value),
            bits,
            negative,
        })))
    }
}

impl From<UBig> for Int {
    fn from(value: UBig) -> Int {
        IBig::from(value).into()
    }
}

impl From<&Int> for IBig {
    fn from(value: &Int) -> IBig {
        value.big().into_owned()
    }
}

impl From<Int> for IBig {
    fn from(value: Int) -> IBig {
        match value.0 {
            Small(small) => small.into(),
            Big(big) => match Arc::unwrap_or_clone(big).digits {
                Digits::Double(value) => value.into(),
                Digits::Many(value) => value,
            },
        }
    }
}
