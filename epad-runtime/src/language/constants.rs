//! Constant expressions, on exact integers.
//!
//! A number that is too long to write, such as `2**2**99`, is kept as a sparse sum of powers of two.
//! The size of each result is checked before it is computed.

use super::value::{NoValue, Outcome, Value, mistake};
use super::{Op, Session};
use crate::limits::MACRO_CONSTANT_BITS;
use crate::{ErrorKind, Int};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The most summands in a constant that is too long to write.
const SUMMANDS: usize = 64;

/// A constant that is too long to write, as a sum of multiples of powers of two.
#[derive(Clone)]
pub(super) struct Powers(Rc<BTreeMap<Int, Int>>);

impl Powers {
    /// Each exponent with its coefficient.
    pub fn summands(&self) -> impl Iterator<Item = (&Int, &Int)> {
        self.0.iter()
    }

    pub fn too_long(&self) -> NoValue {
        let lengths = self
            .summands()
            .map(|(exponent, coefficient)| exponent + coefficient.bit_len() as i64);
        too_long(&lengths.max().unwrap_or_default())
    }
}

fn too_long(bits: &Int) -> NoValue {
    let message = format!(
        "this constant has about {} bits, and the limit is {MACRO_CONSTANT_BITS}",
        bits.brief()
    );
    mistake(ErrorKind::TooLarge, message)
}

fn summands(constant: &Value) -> Outcome<Vec<(Int, Int)>> {
    Ok(match constant {
        Value::Powers(powers) => powers
            .summands()
            .map(|(e, c)| (e.clone(), c.clone()))
            .collect(),
        other => vec![(Int::ZERO, other.number()?.clone())],
    })
}

/// The sum, written out if that is possible.
fn sum_of_powers(summands: impl IntoIterator<Item = (Int, Int)>, session: &mut Session) -> Outcome {
    let mut sum = BTreeMap::<Int, Int>::new();
    for (exponent, coefficient) in summands {
        let is_short = &exponent + (coefficient.bit_len() as i64) <= MACRO_CONSTANT_BITS;
        let (exponent, coefficient) = match exponent.to_usize() {
            Some(exponent) if is_short => (Int::ZERO, coefficient << exponent),
            _ => (exponent, coefficient),
        };
        session.spend(linear_cost(coefficient.bit_len() + exponent.bit_len()))?;
        *sum.entry(exponent).or_default() += coefficient;
    }
    sum.retain(|_, coefficient| !coefficient.is_zero());
    if sum.keys().all(Int::is_zero) {
        return number(sum.into_values().sum());
    }
    let powers = Powers(Rc::new(sum));
    if powers.0.len() > SUMMANDS {
        Err(powers.too_long())
    } else {
        Ok(Value::Powers(powers))
    }
}

fn number(value: Int) -> Outcome {
    match value.bit_len() as u64 {
        bits if bits > MACRO_CONSTANT_BITS => Err(too_long(&bits.into())),
        _ => Ok(Value::Number(value)),
    }
}

pub(super) fn linear_cost(bits: usize) -> usize {
    bits / 1024
}

/// The operations that a product or a quotient of numbers of these lengths counts as.
pub(super) fn product_cost(bits: usize, other_bits: usize) -> usize {
    linear_cost(bits.max(other_bits)) * (bits.min(other_bits) / 64).clamp(1, 256)
}

fn product(a: &Int, b: &Int, session: &mut Session) -> Outcome<Int> {
    let bits = a.bit_len() + b.bit_len();
    if bits as u64 > MACRO_CONSTANT_BITS + 1 {
        return Err(too_long(&bits.into()));
    }
    session.spend(product_cost(a.bit_len(), b.bit_len()))?;
    Ok(a * b)
}

pub(super) fn natural<'a>(value: &'a Value, noun: &str) -> Outcome<&'a Int> {
    match value.number()? {
        number if number.is_negative() => Err(mistake(
            ErrorKind::Argument,
            format!("the {noun} {} is negative", number.brief()),
        )),
        number => Ok(number),
    }
}

/// `2**offset`
pub(super) fn shift_factor(offset: &Value, session: &mut Session) -> Outcome {
    sum_of_powers([(natural(offset, "offset")?.clone(), Int::ONE)], session)
}

fn power(base: &Value, exponent: &Int, session: &mut Session) -> Outcome {
    let [(twos, base)] = &summands(base)?[..] else {
        return base.number().cloned().map(Value::Number);
    };
    let low = base.trailing_zeros().unwrap_or(0);
    let (twos, odd) = (
        product(&(twos + low as i64), exponent, session)?,
        base >> low,
    );
    let odd_power = if odd.bit_len() <= 1 {
        // Only whether the exponent is 0, odd or even matters.
        odd.pow(if exponent.is_zero() {
            0
        } else {
            2 - usize::from(exponent.bit(0))
        })
    } else {
        let scale = if odd.bit_len() < 64 {
            odd.abs().to_f64().log2()
        } else {
            odd.bit_len() as f64
        };
        let bits = product(exponent, &Int::from((scale * 1024.0) as u64), session)? >> 10;
        let (Some(exponent), Some(bits)) = (
            exponent.to_usize(),
            bits.to_usize()
                .filter(|&bits| bits as u64 <= MACRO_CONSTANT_BITS),
        ) else {
            return Err(too_long(&bits));
        };
        session.spend(product_cost(bits, bits))?;
        odd.pow(exponent)
    };
    sum_of_powers([(twos, odd_power)], session)
}

fn ring(op: Op, a: &Value, b: &Value, session: &mut Session) -> Outcome {
    let (mut left, right) = (summands(a)?, summands(b)?);
    match op {
        Op::Add => left.extend(right),
        Op::Sub => left.extend(
            right
                .into_iter()
                .map(|(exponent, coefficient)| (exponent, -coefficient)),
        ),
        _ => {
            let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
            left = pairs
                .map(|(a, b)| Ok((&a.0 + &b.0, product(&a.1, &b.1, session)?)))
                .collect::<Outcome<_>>()?;
        }
    }
    sum_of_powers(left, session)
}

pub(super) fn unary(op: Op, a: &Value, session: &mut Session) -> Outcome {
    match (op, a) {
        (Op::Not | Op::LogicalNot, Value::Truth(truth)) => Ok(Value::Truth(!truth)),
        (Op::Not, _) => Err(a.is_not("a proposition")),
        (Op::Neg, _) => ring(Op::Sub, &Value::Number(Int::ZERO), a, session),
        (Op::CountOnes, _) => {
            let words = natural(a, "operand of `count_ones`")?.to_words();
            Ok(Value::Number(
                words.iter().map(|word| word.count_ones() as usize).sum(),
            ))
        }
        _ => Ok(Value::Number(a.number()?.abs())),
    }
}

pub(super) fn binary(op: Op, a: &Value, b: &Value, session: &mut Session) -> Outcome {
    let is_plain = matches!((a, b), (Value::Number(_), Value::Number(_)));
    match (op, a, b) {
        (Op::And, Value::Truth(a), Value::Truth(b)) => Ok(Value::Truth(*a && *b)),
        (Op::Or, Value::Truth(a), Value::Truth(b)) => Ok(Value::Truth(*a || *b)),
        (Op::Implies, Value::Truth(a), Value::Truth(b)) => Ok(Value::Truth(!*a || *b)),
        (Op::Iff | Op::Eq, Value::Truth(a), Value::Truth(b)) => Ok(Value::Truth(a == b)),
        (Op::Ne, Value::Truth(a), Value::Truth(b)) => Ok(Value::Truth(a != b)),
        (_, Value::Truth(_), other) | (_, other, _) if op.is_logical() => {
            Err(other.is_not("a proposition"))
        }
        (Op::Pow, ..) => power(a, natural(b, "exponent")?, session),
        (Op::Shl, ..) => ring(Op::Mul, a, &shift_factor(b, session)?, session),
        (Op::Shr, ..) => Ok(Value::Number(
            a.number()?
                >> natural(b, "offset")?
                    .to_usize()
                    .unwrap_or(usize::MAX)
                    .min(a.number()?.bit_len()),
        )),
        (Op::Add | Op::Sub | Op::Mul, ..) if !is_plain => ring(op, a, b, session),
        _ => numbers(op, a.number()?, b.number()?, session),
    }
}

fn numbers(op: Op, a: &Int, b: &Int, session: &mut Session) -> Outcome {
    session.spend(match op {
        Op::Div | Op::DivEuclid | Op::DivCeil | Op::Rem | Op::RemEuclid | Op::Divides => {
            product_cost(a.bit_len(), b.bit_len())
        }
        Op::Gcd | Op::ModInverse => {
            linear_cost(a.bit_len().max(b.bit_len())) * (1 + a.bit_len().min(b.bit_len()) / 64)
        }
        _ => linear_cost(a.bit_len() + b.bit_len()),
    })?;
    let truth = |truth| Ok(Value::Truth(truth));
    match op {
        Op::Add => number(a + b),
        Op::Sub => number(a - b),
        Op::Mul => number(product(a, b, session)?),
        Op::Div | Op::DivEuclid | Op::DivCeil if b.is_zero() => Err(division_by_zero()),
        Op::Rem | Op::RemEuclid if b.is_zero() => number(a.clone()),
        Op::Div => number(a / b),
        Op::DivEuclid => number(a.div_euclid(b)),
        Op::DivCeil => number(a.div_ceil(b)),
        Op::ModInverse if *b < 2 => number(Int::ZERO),
        Op::ModInverse => number(a.inverse_mod(b).unwrap_or_default()),
        Op::Rem => number(a % b),
        Op::RemEuclid => number(a.rem_euclid(b)),
        Op::BitAnd => number(a & b),
        Op::BitOr => number(a | b),
        Op::BitXor => number(a ^ b),
        Op::Min => number(a.min(b).clone()),
        Op::Max => number(a.max(b).clone()),
        Op::Gcd => number(a.gcd(b)),
        Op::Divides => truth(a.divides(b)),
        Op::Eq => truth(a == b),
        Op::Ne => truth(a != b),
        Op::Lt => truth(a < b),
        Op::Le => truth(a <= b),
        Op::Gt => truth(a > b),
        Op::Ge => truth(a >= b),
        _ => Err(mistake(
            ErrorKind::Unsupported,
            "a rotation needs the width of a circuit",
        )),
    }
}

pub(super) fn division_by_zero() -> NoValue {
    mistake(ErrorKind::Argument, "this constant divides by zero")
}
