//! What Rust's operators and the standard library's methods mean.
//!
//! An arithmetic operation is computed exactly. Its mode then says what becomes of a result that
//! does not fit.

use super::{Machine, Ran, Value, bits, ill_typed};
use crate::function::methods::{Method, Mode};
use crate::function::tree::Expr;
use crate::function::types::Word;
use epad_runtime::__private::function::{Builder, Number, Range, Truth};
use epad_runtime::Int;

/// The longest power that is written out exactly, in bits.
const EXACT_POWER_BITS: usize = 1024;

impl Machine<'_> {
    pub(super) fn cast(&mut self, value: &Value, word: usize, expr: &Expr) -> Ran<Value> {
        let word = self.frame.function.words[word];
        let number = match value {
            Value::Int(number, _) => self.builder.wrap(number, &word.range()),
            Value::Bool(truth) => self.builder.indicator(*truth),
            _ => return Err(ill_typed(expr)),
        };
        Ok(Value::Int(number, word))
    }

    pub(super) fn try_cast(&mut self, operand: &Expr, word: usize) -> Ran<Value> {
        let (number, word) = (self.integer(operand)?.0, self.frame.function.words[word]);
        let fits = self.builder.fits(&number, &word.range());
        Ok(Value::optional(
            fits,
            Value::Int(number.within(&word.range()), word),
        ))
    }

    pub(super) fn method(&mut self, method: Method, operands: &[Value], expr: &Expr) -> Ran<Value> {
        let builder = &mut self.builder;
        Ok(match (method.name, operands) {
            ("some", [payload]) => Value::optional(Truth::TRUE, payload.clone()),
            ("then_some", [Value::Bool(truth), payload]) => {
                Value::optional(*truth, payload.clone())
            }
            ("is_some", [Value::Option(is_some, _)]) => Value::Bool(*is_some),
            ("is_none", [Value::Option(is_some, _)]) => Value::Bool(!*is_some),
            ("unwrap", [Value::Option(is_some, payload)]) => {
                let is_some = if payload.is_some() {
                    *is_some
                } else {
                    Truth::FALSE
                };
                self.check(is_some, expr, &|| {
                    "this can unwrap a `None` or an `Err`".into()
                })?;
                payload.as_deref().ok_or_else(|| ill_typed(expr))?.clone()
            }
            ("unwrap_or", [Value::Option(is_some, payload), default]) => match payload {
                Some(payload) => self.merge(*is_some, payload, default, None),
                None => default.clone(),
            },
            ("len", [Value::List(parts)]) => Value::constant(parts.len(), self.program.usize()),
            ("from_le_bytes" | "from_be_bytes", [Value::List(bytes)]) => {
                let number = bits::from_bytes(builder, bytes, method.name == "from_be_bytes");
                Value::Int(number.ok_or_else(|| ill_typed(expr))?, Word::EXACT)
            }
            ("not", [Value::Bool(a)]) => Value::Bool(!*a),
            ("bitand", [Value::Bool(a), Value::Bool(b)]) => Value::Bool(builder.and(*a, *b)),
            ("bitor", [Value::Bool(a), Value::Bool(b)]) => Value::Bool(builder.or(*a, *b)),
            ("bitxor", [Value::Bool(a), Value::Bool(b)]) => {
                Value::Bool(builder.either(*a, !*b, *b))
            }
            (_, [Value::Int(_, word), ..]) if *word != Word::EXACT => {
                let numbers = operands.iter().map(|operand| match operand {
                    Value::Int(number, _) => Ok(builder.narrow(number)),
                    _ => Err(ill_typed(expr)),
                });
                let numbers: Vec<Number> = numbers.collect::<Ran<_>>()?;
                self.integer_method(method, &numbers, *word, expr)?
            }
            _ => return Err(ill_typed(expr)),
        })
    }

    fn integer_method(
        &mut self,
        method: Method,
        numbers: &[Number],
        word: Word,
        expr: &Expr,
    ) -> Ran<Value> {
        let (a, b) = (&numbers[0], &numbers[numbers.len() - 1]);
        if let ("clamp", [_, low, high]) = (method.name, numbers) {
            let is_ordered = self.builder.le(low, high);
            self.check(is_ordered, expr, &|| {
                "the lower bound of this `clamp` can exceed the upper".into()
            })?;
            let raised = self.builder.max(a, low);
            return Ok(Value::Int(self.builder.min(&raised, high), word));
        }
        let builder = &mut self.builder;
        match total(builder, method.name, a, b, word)
            .or_else(|| bits::total(builder, method.name, a, b, word))
        {
            Some(value) => Ok(value),
            None => self.partial(method, a, b, word, expr),
        }
    }

    /// An operation that can overflow, or that is not defined everywhere.
    fn partial(
        &mut self,
        Method { mode, name }: Method,
        a: &Number,
        b: &Number,
        word: Word,
        expr: &Expr,
    ) -> Ran<Value> {
        let zero = Number::constant(0);
        let (mut is_defined, complaint) = match name {
            "div" | "rem" | "div_euclid" | "rem_euclid" | "div_ceil" | "next_multiple_of" => {
                (!self.builder.is(b, 0), "this can divide by zero")
            }
            "ilog2" | "ilog10" => (
                self.builder.lt(&zero, a),
                "this can take the logarithm of a number below 1",
            ),
            "isqrt" => (
                self.builder.le(&zero, a),
                "this can take the root of a negative number",
            ),
            "shl" | "shr" if matches!(mode, Mode::Plain | Mode::Checked) => {
                (self.builder.fits(b, &Range::new(0, word.bits - 1)), "")
            }
            _ => (Truth::TRUE, ""),
        };
        if mode != Mode::Checked {
            self.check(
                std::mem::replace(&mut is_defined, Truth::TRUE),
                expr,
                &|| match complaint {
                    "" => format!(
                        "this shift can be by an amount outside 0..{}, the bits of `{}`",
                        word.bits, word.name
                    ),
                    other => other.into(),
                },
            )?;
        }
        if is_defined == Truth::FALSE {
            return Ok(Value::none());
        }
        let (builder, range) = (&mut self.builder, word.range());
        let computed = builder.under(is_defined, |builder| {
            let (a, b) = (builder.narrow(a), builder.narrow(b));
            let (exact, fits) = exact(builder, name, &a, &b, word)?;
            let exact = builder.shorten(exact);
            Some((fits.unwrap_or_else(|| builder.fits(&exact, &range)), exact))
        });
        let (fits, exact) = computed.ok_or_else(|| ill_typed(expr))?;
        let int = |number| {
            Value::Int(
                number,
                if name.starts_with("ilog") {
                    Word::U32
                } else {
                    word
                },
            )
        };
        Ok(match mode {
            Mode::Plain => {
                self.check(fits, expr, &|| {
                    format!("this {} can overflow `{}`", noun(name), word.name)
                })?;
                int(exact.within(&range))
            }
            Mode::Wrapping => int(builder.wrap(&exact, &range)),
            Mode::Overflowing => {
                Value::list([int(builder.wrap(&exact, &range)), Value::Bool(!fits)])
            }
            Mode::Checked => {
                Value::optional(builder.and(is_defined, fits), int(exact.within(&range)))
            }
            Mode::Saturating => {
                let raised = builder.max(&exact, &Number::constant(range.low));
                int(builder.min(&raised, &Number::constant(range.high)))
            }
        })
    }
}

fn noun(name: &str) -> &str {
    match name {
        "add" => "sum",
        "sub" => "difference",
        "mul" => "product",
        "div" | "div_euclid" => "quotient",
        "rem" | "rem_euclid" => "remainder",
        "neg" => "negation",
        "abs" => "absolute value",
        "pow" => "power",
        _ => "rounding",
    }
}

/// A method that never fails. `b` is its argument, if it has one.
fn total(builder: &mut Builder, name: &str, a: &Number, b: &Number, word: Word) -> Option<Value> {
    let (zero, unsigned) = (Number::constant(0), word.with_sign(false));
    Some(match name {
        "min" => Value::Int(builder.min(a, b), word),
        "max" => Value::Int(builder.max(a, b), word),
        "midpoint" => Value::Int(builder.div(&builder.add(a, b), &Number::constant(2)), word),
        "unsigned_abs" => Value::Int(builder.abs(a), unsigned),
        "abs_diff" => Value::Int(builder.abs(&builder.sub(a, b)), unsigned),
        "signum" => {
            let raised = builder.max(a, &Number::constant(-1));
            Value::Int(builder.min(&raised, &Number::constant(1)), word)
        }
        "is_positive" => Value::Bool(builder.lt(&zero, a)),
        "is_negative" => Value::Bool(builder.is_negative(a)),
        "is_multiple_of" => Value::Bool(builder.divides(b, a)),
        "is_ascii_digit" => Value::Bool(builder.fits(a, &Range::new(b'0', b'9'))),
        "cast_signed" | "cast_unsigned" => {
            let word = word.with_sign(name == "cast_signed");
            Value::Int(builder.wrap(a, &word.range()), word)
        }
        _ => return None,
    })
}

/// The result over all integers. With it comes whether Rust counts it as fitting, where that is
/// more than lying in the type's range.
fn exact(
    builder: &mut Builder,
    name: &str,
    a: &Number,
    b: &Number,
    word: Word,
) -> Option<(Number, Option<Truth>)> {
    let mut fits = None;
    if word.is_signed() && matches!(name, "div" | "rem" | "div_euclid" | "rem_euclid") {
        let (is_least, is_minus_one) = (builder.is(a, word.range().low), builder.is(b, -1));
        fits = Some(!builder.and(is_least, is_minus_one));
    }
    let value = match name {
        "add" | "add_signed" | "add_unsigned" => builder.add(a, b),
        "sub" | "sub_signed" | "sub_unsigned" => builder.sub(a, b),
        "mul" => builder.mul(a, b),
        "div" => builder.div(a, b),
        "rem" => builder.rem(a, b),
        "div_euclid" => builder.div_euclid(a, b),
        "rem_euclid" => builder.rem_euclid(a, b),
        "div_ceil" => builder.div_ceil(a, b).within(&word.range()),
        "neg" => builder.neg(a),
        "abs" => builder.abs(a),
        "pow" => power(builder, a, b, word),
        "next_multiple_of" => {
            let lack = builder.rem_euclid(&builder.neg(a), b);
            builder.add(a, &lack)
        }
        "next_power_of_two" => {
            let is_below = |builder: &mut Builder, k: usize| {
                builder.le(a, &Number::constant(Int::pow2(k - 1)))
            };
            builder.bisect(0, word.bits, &is_below, &|_, k| {
                Number::constant(Int::pow2(k))
            })
        }
        "ilog2" | "ilog10" => {
            let base = Int::from(if name == "ilog2" { 2 } else { 10 });
            let is_below =
                |builder: &mut Builder, k: usize| builder.lt(a, &Number::constant(base.pow(k)));
            builder.bisect(0, word.bits - 1, &is_below, &|_, k| Number::constant(k))
        }
        "isqrt" => root(builder, a),
        "shl" | "shr" => {
            let amounts = Range::new(0, word.bits - 1);
            fits = Some(builder.fits(b, &amounts));
            let amount = builder.wrap(b, &amounts);
            bits::shift(builder, name == "shl", a, &amount, word)
        }
        _ => return None,
    };
    Some((value, fits))
}

/// The square root, rounded down, one bit at a time.
fn root(builder: &mut Builder, a: &Number) -> Number {
    let mut found = Number::constant(0);
    for bit in (0..a.range().high.bit_len().div_ceil(2)).rev() {
        let trial = builder.offset(&found, Int::pow2(bit));
        let square = builder.mul(&trial, &trial);
        let fits = builder.le(&square, a);
        found = builder.select(fits, &trial, &found);
    }
    // This is all that most proofs need, and the solver would be slow to find it.
    let found = builder.name(&found);
    let next = builder.offset(&found, 1);
    let (square, next_square) = (builder.mul(&found, &found), builder.mul(&next, &next));
    let (above, below) = (builder.le(&square, a), builder.lt(a, &next_square));
    let is_root = builder.and(above, below);
    builder.recall(is_root);
    found
}

/// The power, or if that does not fit, a number beyond the same end of the range that wraps alike.
fn power(builder: &mut Builder, base: &Number, exponent: &Number, word: Word) -> Number {
    let most = exponent.range().high.to_usize().unwrap_or(usize::MAX);
    let is_short =
        base.as_constant().is_some() || exponent.range().high <= &exponent.range().low + 16;
    if is_short && most.saturating_mul(base.range().bits()) <= EXACT_POWER_BITS {
        return builder.table(exponent, &|builder, exponent| builder.pow(base, exponent));
    }
    // Square and multiply. Each value is kept wrapped, beside whether it has ever overflowed.
    let range = word.range();
    let times =
        |builder: &mut Builder, (a, one): &(Number, Truth), (b, other): &(Number, Truth)| {
            let product = builder.mul(a, b);
            let (fits, earlier) = (builder.fits(&product, &range), builder.or(*one, *other));
            (builder.wrap(&product, &range), builder.or(earlier, !fits))
        };
    let (mut result, mut square) = (
        (Number::constant(1), Truth::FALSE),
        (base.clone(), Truth::FALSE),
    );
    let mut is_odd = Truth::FALSE;
    for position in 0..exponent.range().high.bit_len() {
        let bit = builder.field(exponent, position, 1);
        let is_set = builder.is(&bit, 1);
        let product = times(builder, &result, &square);
        result = (
            builder.select(is_set, &product.0, &result.0),
            builder.either(is_set, product.1, result.1),
        );
        square = times(builder, &square, &square);
        if position == 0 {
            is_odd = is_set;
        }
    }
    let (is_negative, size) = (builder.is_negative(base), Int::pow2(word.bits));
    let is_negative = builder.and(is_negative, is_odd);
    let beyond = builder.select(
        is_negative,
        &Number::constant(-&size),
        &Number::constant(size),
    );
    let excess = builder.select(result.1, &beyond, &Number::constant(0));
    builder.add(&result.0, &excess)
}
