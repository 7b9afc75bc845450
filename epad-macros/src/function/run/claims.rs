//! The operations that only claims have. Their integers are exact.

use super::{Machine, Ran, Value, ill_typed};
use crate::function::tree::{Expr, Sequence};
use crate::function::types::Word;
use epad_runtime::__private::function::{Builder, Number, Range, Truth};
use epad_runtime::Int;

/// The longest number in a claim, in bits.
const BITS: usize = 1 << 16;

/// The greatest exponent or shift that may depend on the arguments.
const EXPONENT: usize = 256;

/// The most terms of a `sum`, `all` or `any`.
const TERMS: usize = 1 << 14;

impl Machine<'_> {
    pub(super) fn exact(&mut self, op: &str, operands: &[Expr], expr: &Expr) -> Ran<Value> {
        let mut value = self.integer(&operands[0])?.0;
        value = match op {
            "neg" => self.builder.neg(&value),
            "abs" => self.builder.abs(&value),
            _ => value,
        };
        for operand in &operands[1..] {
            let (a, b) = (&value, &self.integer(operand)?.0);
            let builder = &mut self.builder;
            value = match op {
                "+" => builder.add(a, b),
                "-" => builder.sub(a, b),
                "*" => builder.mul(a, b),
                "/" => builder.div(a, b),
                "%" => builder.rem(a, b),
                "&" => builder.bit_and(a, b),
                "^" => builder.bit_xor(a, b),
                "bitor" => builder.bit_or(a, b),
                "min" => builder.min(a, b),
                "max" => builder.max(a, b),
                "gcd" => builder.gcd(a, b),
                "div_euclid" => builder.div_euclid(a, b),
                "rem_euclid" => builder.rem_euclid(a, b),
                "div_ceil" => builder.div_ceil(a, b),
                "<<" => {
                    self.by_exponent(b, 1, operand, &|builder, k| builder.scale(a, &Int::pow2(k)))?
                }
                ">>" => self.by_exponent(b, 1, operand, &|builder, k| builder.shr(a, k))?,
                _ => {
                    let bits = (&a.range().high).max(&-&a.range().low).bit_len();
                    self.by_exponent(b, bits.max(2) - 1, operand, &|builder, k| builder.pow(a, k))?
                }
            };
            check_length(value.range().bits(), expr)?;
        }
        Ok(Value::Int(value, Word::EXACT))
    }

    /// `bits` is what each unit of the exponent adds to the length of the result.
    fn by_exponent(
        &mut self,
        exponent: &Number,
        bits: usize,
        expr: &Expr,
        entry: &dyn Fn(&mut Builder, usize) -> Number,
    ) -> Ran<Number> {
        // In a replay every exponent is constant.
        let most = exponent.as_constant().filter(|_| !self.is_accused(expr));
        let range = Range::new(0, most.map_or(EXPONENT.into(), Int::abs));
        let fits = self.builder.fits(exponent, &range);
        self.sites.has_exemptions |= range.high > EXPONENT;
        self.check_limit(fits, expr, &|| format!("this exponent can be negative, or it varies and can exceed {EXPONENT}; bound it with `#[requires]` or `=>`"))?;
        let exponent = exponent.within(&range);
        let most = exponent.range().high.to_usize().unwrap_or(usize::MAX);
        check_length(most.saturating_mul(bits), expr)?;
        Ok(self.builder.table(&exponent, entry))
    }

    pub(super) fn fold(
        &mut self,
        op: &str,
        slot: usize,
        sequence: &Sequence,
        item: &Expr,
        expr: &Expr,
    ) -> Ran<Value> {
        let (items, slots) = (self.items(sequence)?, self.frame.variables.len());
        let most = items
            .count
            .range()
            .high
            .to_usize()
            .filter(|&most| most <= TERMS);
        let message = || {
            format!(
                "this can have more than {TERMS} terms; use a constant range, and `=>` or `if` inside"
            )
        };
        let neutral = match op {
            "sum" => Value::constant(0, Word::EXACT),
            _ => Value::Bool(Truth::from(op == "all")),
        };
        let mut total = neutral.clone();
        for position in
            (0..most.ok_or_else(|| expr.place.mistake(message()))?).map(Number::constant)
        {
            let is_there = self.builder.lt(&position, &items.count);
            let term = |machine: &mut Self| {
                let counter = machine.item(&items, &position);
                machine.set(slot, counter);
                machine.eval(item)
            };
            let term = self.guarded(is_there, term, neutral.clone())?;
            self.frame.variables.truncate(slots);
            total = match (&total, &term) {
                (Value::Int(a, word), Value::Int(b, _)) => {
                    Value::Int(self.builder.shorten(self.builder.add(a, b)), *word)
                }
                (Value::Bool(a), Value::Bool(b)) if op == "all" => {
                    Value::Bool(self.builder.and(*a, *b))
                }
                (Value::Bool(a), Value::Bool(b)) => Value::Bool(self.builder.or(*a, *b)),
                _ => return Err(ill_typed(item)),
            };
        }
        Ok(total)
    }
}

fn check_length(bits: usize, expr: &Expr) -> Ran<()> {
    match bits <= BITS {
        true => Ok(()),
        false => Err((expr.place.mistake(format!(
            "a number in a claim may have {BITS} bits, and this one can have more"
        )))
        .into()),
    }
}
