//! The operators and methods that see an integer as bits or bytes.

use super::Value;
use crate::function::types::Word;
use epad_runtime::__private::function::{Builder, Number, Range, Truth};
use epad_runtime::Int;

/// `b` is the argument, if there is one.
pub fn total(
    builder: &mut Builder,
    name: &str,
    a: &Number,
    b: &Number,
    word: Word,
) -> Option<Value> {
    let (bits, range) = (word.bits, word.range());
    let pattern = |builder: &mut Builder, is_flipped: bool| {
        let pattern = builder.wrap(a, &word.with_sign(false).range());
        match is_flipped {
            true => builder.offset(&builder.neg(&pattern), Int::pow2(bits) - 1),
            false => pattern,
        }
    };
    let count = |number| Value::Int(number, Word::U32);
    Some(match name {
        "not" => Value::Int(
            builder.offset(&builder.neg(a), range.low + range.high),
            word,
        ),
        "bitand" => Value::Int(builder.bit_and(a, b), word),
        "bitor" => Value::Int(builder.bit_or(a, b), word),
        "bitxor" => Value::Int(builder.bit_xor(a, b), word),
        "is_power_of_two" => Value::Bool((0..bits).fold(Truth::FALSE, |any, exponent| {
            let is_this = builder.is(a, Int::pow2(exponent));
            builder.or(any, is_this)
        })),
        "count_ones" | "count_zeros" => {
            let pattern = pattern(builder, name == "count_zeros");
            count(weigh(builder, &pattern, 1, bits, |_| 0))
        }
        "leading_zeros" | "leading_ones" => {
            let pattern = pattern(builder, name == "leading_ones");
            let is_shorter = |builder: &mut Builder, length: usize| {
                builder.lt(&pattern, &Number::constant(Int::pow2(length - 1)))
            };
            count(builder.bisect(0, bits, &is_shorter, &|_, length| {
                Number::constant(bits - length)
            }))
        }
        "trailing_zeros" | "trailing_ones" => {
            let pattern = pattern(builder, name == "trailing_ones");
            let has_fewer = |builder: &mut Builder, zeros: usize| {
                let low = builder.low_bits(&pattern, zeros);
                !builder.is(&low, 0)
            };
            count(builder.bisect(0, bits, &has_fewer, &|_, zeros| Number::constant(zeros)))
        }
        "swap_bytes" | "reverse_bits" => {
            let (pattern, size) = (
                pattern(builder, false),
                if name == "swap_bytes" { 8 } else { 1 },
            );
            let mirrored = weigh(builder, &pattern, size, bits, |first| bits - size - first);
            Value::Int(builder.wrap(&mirrored, &range), word)
        }
        "rotate_left" | "rotate_right" => {
            let (pattern, amount) = (
                pattern(builder, false),
                builder.wrap(b, &Range::new(0, bits - 1)),
            );
            let rotated = builder.table(&amount, &|builder, amount| {
                let right = if name == "rotate_right" {
                    amount
                } else {
                    bits - amount
                };
                let (low, high) = (
                    builder.low_bits(&pattern, right),
                    builder.shr(&pattern, right),
                );
                builder.add(&builder.scale(&low, &Int::pow2(bits - right)), &high)
            });
            Value::Int(builder.wrap(&rotated, &range), word)
        }
        "to_le_bytes" | "to_be_bytes" => Value::list((0..bits / 8).map(|byte| {
            let first = if name == "to_le_bytes" {
                8 * byte
            } else {
                bits - 8 - 8 * byte
            };
            Value::Int(builder.field(a, first, 8), Word::U8)
        })),
        _ => return None,
    })
}

/// Cuts `bits` bits into fields of `size`, and adds them up, each moved to where `target` says.
fn weigh(
    builder: &mut Builder,
    pattern: &Number,
    size: usize,
    bits: usize,
    target: impl Fn(usize) -> usize,
) -> Number {
    (0..bits)
        .step_by(size)
        .fold(Number::constant(0), |sum, first| {
            let field = builder.field(pattern, first, size);
            builder.add(&sum, &builder.scale(&field, &Int::pow2(target(first))))
        })
}

/// The natural number with these bytes.
pub fn from_bytes(builder: &Builder, bytes: &[Value], is_big_endian: bool) -> Option<Number> {
    (bytes.iter().enumerate()).try_fold(Number::constant(0), |sum, (position, byte)| {
        let Value::Int(byte, _) = byte else {
            return None;
        };
        let position = if is_big_endian {
            bytes.len() - 1 - position
        } else {
            position
        };
        Some(builder.add(&sum, &builder.scale(byte, &Int::pow2(8 * position))))
    })
}

/// The amount is less than the width.
pub fn shift(
    builder: &mut Builder,
    is_left: bool,
    a: &Number,
    amount: &Number,
    word: Word,
) -> Number {
    if !is_left {
        return builder.table(amount, &|builder, amount| builder.shr(a, amount));
    }
    if a.as_constant().is_none() && amount.as_constant().is_none() {
        let exact = builder.table(amount, &|builder, amount| {
            builder.scale(a, &Int::pow2(amount))
        });
        return builder.wrap(&exact, &word.range());
    }
    // Dropping the high bits first shows that the low bits of the result are 0.
    builder.table(amount, &|builder, amount| {
        let kept = builder.wrap(a, &Range::of_word(word.bits - amount, word.is_signed()));
        builder.scale(&kept, &Int::pow2(amount))
    })
}
