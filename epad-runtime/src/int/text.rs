//! Integers as text.

use super::{Int, Small, huge};
use crate::{Error, ErrorKind, limits};
use std::fmt;
use std::str::FromStr;

impl Int {
    /// The number for a message: in full while it is short, and otherwise by its size.
    pub(crate) fn brief(&self) -> String {
        let (bits, magnitude) = (self.bit_len(), self.abs());
        if bits <= 128 {
            return self.to_string();
        }
        let sign = if self.is_negative() { "-" } else { "" };
        for exponent in [bits - 1, bits] {
            match (&magnitude - Int::pow2(exponent)).to_i64() {
                Some(0) => return format!("{sign}2^{exponent}"),
                Some(offset) => {
                    let operator = if offset < 0 { '-' } else { '+' };
                    return format!("{sign}(2^{exponent} {operator} {})", offset.unsigned_abs());
                }
                None => {}
            }
        }
        format!("{sign}<{bits} bits>")
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Small(value) => value.fmt(f),
            _ => f.pad_integral(!self.is_negative(), "", &huge::digits(self)),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

macro_rules! radixes {
    ($($Trait:ident)*) => {$(
        impl fmt::$Trait for Int {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::$Trait::fmt(self.big().as_ref(), f)
            }
        }
    )*};
}

radixes!(Binary LowerHex UpperHex);

/// Reads decimal digits with an optional sign, up to [`limits::NUMBER_DIGITS`] of them.
impl FromStr for Int {
    type Err = Error;

    fn from_str(text: &str) -> Result<Int, Error> {
        if let Ok(small) = text.parse::<i64>() {
            return Ok(small.into());
        }
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        if digits.len() > limits::NUMBER_DIGITS {
            let message = format!(
                "a number has {} digits, and the limit is {}",
                digits.len(),
                limits::NUMBER_DIGITS
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let magnitude = digits
            .bytes()
            .all(|byte| byte.is_ascii_digit())
            .then(|| huge::from_digits(digits));
        match magnitude.flatten() {
            Some(magnitude) if text.starts_with('-') => Ok(-magnitude),
            Some(magnitude) => Ok(magnitude),
            None => Err(Error::new(
                ErrorKind::Syntax,
                format!("`{text:.40}` is not an integer"),
            )),
        }
    }
}
