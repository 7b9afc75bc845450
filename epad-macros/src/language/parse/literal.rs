//! Integer literals of any length.
//!
//! `syn::LitInt` converts digit by digit, in quadratic time, and a constant here may have a million
//! digits. So the digits are converted by divide and conquer.

use super::{Parsed, Parser, skip};
use epad_runtime::Int;
use epad_runtime::limits::MACRO_CONSTANT_BITS;
use syn::parse::ParseStream;

impl Parser<'_> {
    pub(super) fn integer(&self, input: ParseStream) -> Parsed<Int> {
        let extent = self.here(input);
        let (digits, radix) =
            digits(self.text_at(extent.first)).ok_or_else(|| self.expected(input, "an integer"))?;
        skip(input);
        if digits.len() as u64 * u64::from(radix.ilog2()) > MACRO_CONSTANT_BITS {
            let message =
                format!("a constant may have {MACRO_CONSTANT_BITS} bits, and this one has more");
            return Err(extent.mistake(message));
        }
        match radix {
            10 => digits
                .parse()
                .map_err(|error| extent.mistake(format!("{error}"))),
            _ => Ok(in_binary_radix(&digits, radix)),
        }
    }
}

/// The digits and the radix, if this is an integer.
fn digits(literal: &str) -> Option<(String, u32)> {
    let (radix, rest) = match literal.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, literal),
    };
    let (digits, suffix) = rest.split_at(rest.find(['u', 'i']).unwrap_or(rest.len()));
    let digits = digits.replace('_', "");
    let is_type = matches!(
        suffix.get(1..),
        None | Some("8" | "16" | "32" | "64" | "128" | "size")
    );
    let is_number = !literal.starts_with('_')
        && !digits.is_empty()
        && digits.chars().all(|digit| digit.is_digit(radix));
    (is_type && is_number).then_some((digits, radix))
}

fn in_binary_radix(digits: &str, radix: u32) -> Int {
    if let Ok(small) = u64::from_str_radix(digits, radix) {
        return small.into();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    (in_binary_radix(high, radix) << (low.len() * radix.ilog2() as usize))
        + in_binary_radix(low, radix)
}
