//! Fields and methods, and what to say of those that only Rust has.

use super::{Parsed, Parser};
use crate::language::syntax::{Expr, ExprKind};
use crate::language::tokens::Mistake;
use epad_runtime::__private::function::Range;
use epad_runtime::__private::language::{Form, Op};
use epad_runtime::__private::suggestion;
use epad_runtime::Int;
use proc_macro2::Ident;
use std::ops::RangeInclusive;
use syn::ext::IdentExt;
use syn::parse::ParseStream;

/// The methods of Rust that are the plain operators of a circuit, with their operand counts.
const WRAPPING: [(&str, Op, usize); 4] = [
    ("wrapping_add", Op::Add, 2),
    ("wrapping_sub", Op::Sub, 2),
    ("wrapping_mul", Op::Mul, 2),
    ("wrapping_neg", Op::Neg, 1),
];

/// How the other methods of Rust's integers start.
const OF_RUST: &str = "wrapping_ checked_ saturating_ overflowing_ unchecked_ strict_ unbounded_ \
    carrying_ widening_ leading_ trailing_ count_ reverse_bits swap_bytes to_ from_ is_ next_ ilog \
    isqrt abs_diff unsigned_abs signum clamp midpoint into try_into cast_";

const PROVED: &str =
    "to prove facts about Rust's own integer types, put `#[epad::proved]` on a function";

impl Parser<'_> {
    /// What follows a `.`.
    pub(super) fn member(&mut self, input: ParseStream, receiver: Expr) -> Parsed<ExprKind> {
        if !input.peek(Ident::peek_any) {
            let (extent, kind) = (self.here(input), ExprKind::Number(self.integer(input)?));
            return Ok(ExprKind::Apply(
                Op::Index,
                vec![receiver, Expr { kind, extent }],
            ));
        }
        let name = self.name(input)?;
        let (op, arity) =
            (self.method(&name.text)).map_err(|message| name.extent.mistake(message))?;
        let mut operands = vec![receiver];
        operands.extend(self.parenthesized(input, Self::expression)?);
        if !arity.contains(&operands.len()) {
            let message = format!(
                "wrong number of arguments: the method `{}` takes {}",
                name.text,
                arity.start() - 1
            );
            return Err(self.since(name.extent.first, input).mistake(message));
        }
        Ok(ExprKind::Apply(op, operands))
    }

    fn method(&self, name: &str) -> Result<(Op, RangeInclusive<usize>), String> {
        match (WRAPPING.iter().find(|found| found.0 == name), self.form) {
            (Some(&(_, op, count)), Form::Circuit) => Ok((op, count..=count)),
            (Some(_), Form::Gadget) => Err(format!(
                "there is no method `{name}`, since integers never wrap here; reduce the result, as in `(a + b).rem_euclid(2**64)`, or, {PROVED}"
            )),
            _ if name == "count_ones" => Ok((Op::CountOnes, 1..=1)),
            _ => Op::function(name).ok_or_else(|| {
                let hint = match OF_RUST.split(' ').any(|start| name.starts_with(start)) {
                    true => format!("; {PROVED}"),
                    false => suggestion(name, Op::function_names()),
                };
                format!("there is no method `{name}`{hint}")
            }),
        }
    }

    /// The mistake of an `as` at this position.
    pub(super) fn cast(&self, input: ParseStream) -> Mistake {
        let target = integer_type(self.text_at(self.position(input) + 1));
        let bits = target.map_or("N".into(), |(_, bits)| bits.to_string());
        let cause = match self.form {
            Form::Circuit => "every wire has the circuit's width",
            Form::Gadget => "integers are exact",
        };
        self.here(input).mistake(format!(
            "there is no `as`, since {cause}; leave it out, write `x & (2**{bits} - 1)` for the low bits, or, {PROVED}"
        ))
    }
}

/// Whether a primitive type of fixed size is signed, and its bits.
fn integer_type(name: &str) -> Option<(bool, usize)> {
    match name.split_at_checked(1)? {
        (sign @ ("u" | "i"), bits @ ("8" | "16" | "32" | "64" | "128")) => {
            Some((sign == "i", bits.parse().ok()?))
        }
        _ => None,
    }
}

/// The value of a path such as `u32::MAX`.
pub(super) fn associated_constant(segments: &[String]) -> Option<Int> {
    let [name, constant] = segments else {
        return None;
    };
    let (is_signed, bits) = integer_type(name)?;
    let range = Range::of_word(bits, is_signed);
    match constant.as_str() {
        "BITS" => Some(bits.into()),
        "MAX" => Some(range.high),
        "MIN" => Some(range.low),
        _ => None,
    }
}
