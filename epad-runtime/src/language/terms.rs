//! The operations of `epad!`, as calls on a gadget builder.

use super::constants::{self, Powers, linear_cost, product_cost};
use super::value::{NoValue, Outcome, Value, known, mistake};
use super::{Assembler, Op};
use crate::formula::{Prop, Rounding, Term};
use crate::{ErrorKind, Int, limits, scaling};

const PRODUCT: &str = "a product of two variables is not affine; `#[nonlinear]` permits it, and for bounded factors the gadget `epad::gadgets::product::<BITS>(u, v, w)` forces `w == u * v` inside EPAD";

const QUOTIENT: &str = "a quotient by a variable is not affine; `#[nonlinear]` permits it";

const INVERSE: &str = "the inverse of a variable is not affine; `#[nonlinear]` permits it";

/// The operations that an atom or a definable function counts as.
const DEFINITION_COST: usize = 2;

/// The operations that a stage of a ladder counts as, in the two copies of a signed scaling.
const STAGE_COST: usize = 64;

impl Assembler<'_> {
    pub(super) fn formula_operation(&mut self, op: Op, mut operands: Vec<Value>) -> Outcome {
        operands
            .iter_mut()
            .for_each(|operand| self.look_through(operand));
        let is_fixed = |operand: &Value| operand.is_constant() || matches!(operand, Value::Unknown);
        let compares_powers = op.is_comparison()
            && operands
                .iter()
                .any(|operand| matches!(operand, Value::Powers(_)));
        match &operands[..] {
            all if !all.iter().all(is_fixed) || compares_powers => {}
            [a] if a.is_constant() => return constants::unary(op, a, self.session),
            [a, b] if a.is_constant() && b.is_constant() => {
                return constants::binary(op, a, b, self.session);
            }
            _ => return Err(NoValue::Unknown),
        }
        let is_number = |operand: &Value| matches!(operand, Value::Term(..) | Value::Number(_));
        let compares_props = matches!(op, Op::Eq | Op::Ne)
            && operands.iter().any(|operand| self.is_prop(operand))
            && !(self.is_contract && operands.iter().any(is_number));
        if op.is_logical() || compares_props {
            let props = operands
                .iter()
                .map(|operand| self.prop(operand))
                .collect::<Outcome<Vec<_>>>()?;
            let prop = self.connect(op, props);
            return Ok(self.prop_value(prop));
        }
        let term = match (op, &operands[..]) {
            (Op::Mul, [factor, other] | [other, factor]) if is_fixed(factor) => {
                self.multiple(factor, other)?
            }
            (Op::Shl, [term, offset]) if is_fixed(offset) => {
                let factor = known(constants::shift_factor(offset, self.session))?;
                self.multiple(&factor.unwrap_or(Value::Unknown), term)?
            }
            (Op::Mul, [a, b]) => {
                self.leave_epad(PRODUCT)?;
                let (a, b) = (self.term(a)?, self.term(b)?);
                self.gadget.mul(a, b)
            }
            // Only what the first operand reads is known.
            (
                Op::Pow | Op::Shr | Op::Div | Op::DivEuclid | Op::DivCeil | Op::ModInverse,
                [a, Value::Unknown],
            ) => self.term(a)?,
            (Op::Pow | Op::Shl | Op::Shr | Op::ModInverse, [_, b]) if !is_fixed(b) => {
                return Err(b.is_not(match op {
                    Op::Pow => "a constant exponent",
                    Op::ModInverse => "a constant modulus",
                    _ => "a constant offset",
                }));
            }
            (Op::Pow, [base, exponent]) => self.power(base, exponent)?,
            (Op::Shr, [a, offset]) => {
                let divisor = constants::shift_factor(offset, self.session)?;
                let a = self.term(a)?;
                self.gadget.quotient(Rounding::Down, a, divisor.number()?)
            }
            (Op::ModInverse, [a, modulus]) => {
                self.leave_epad(INVERSE)?;
                let a = self.term(a)?;
                self.gadget.mod_inverse(a, modulus.number()?)
            }
            (Op::Div | Op::DivEuclid | Op::DivCeil, [a, b]) => self.quotient(op, a, b)?,
            (Op::BitAnd, [mask, other] | [other, mask]) if is_fixed(mask) => {
                self.masked(other, mask)?
            }
            (Op::CountOnes, _) => {
                let message = "an integer has no width; for the ones among its `N` low bits, write `sum(i in 0..N, (x >> i) & 1)`";
                return Err(mistake(ErrorKind::Unsupported, message));
            }
            (Op::Neg, [a]) => -self.term(a)?,
            (Op::Abs, [a]) => self.term(a).map(|a| self.gadget.abs(a))?,
            (_, [a, b]) => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                return self.on_terms(op, a, b);
            }
            _ => return Err(NoValue::Unknown),
        };
        Ok(self.term_value(term))
    }

    /// Fails with this message, unless terms outside EPAD are permitted here.
    fn leave_epad(&mut self, message: &str) -> Outcome<()> {
        if !self.is_nonlinear && self.claim.is_none() {
            return Err(mistake(ErrorKind::Unsupported, message));
        }
        Ok(self.session.spend(DEFINITION_COST)?)
    }

    fn power(&mut self, base: &Value, exponent: &Value) -> Outcome<Term> {
        let exponent = constants::natural(exponent, "exponent")?;
        if *exponent > 1 {
            self.leave_epad(PRODUCT)?;
        }
        let base = self.term(base)?;
        let bits = exponent * base.bit_len().max(1) as i64;
        match exponent
            .to_u64()
            .filter(|_| bits <= limits::MACRO_CONSTANT_BITS)
        {
            Some(exponent) => Ok(self.gadget.pow(base, exponent as u32)),
            None => {
                let (exponent, most) = (exponent.brief(), limits::MACRO_CONSTANT_BITS);
                let message = format!(
                    "a power with the exponent {exponent} would have more than {most} bits; for an inverse, write `mod_inverse(x, P)`"
                );
                Err(mistake(ErrorKind::TooLarge, message))
            }
        }
    }

    fn quotient(&mut self, op: Op, dividend: &Value, divisor: &Value) -> Outcome<Term> {
        match divisor.is_constant() {
            true => _ = divisor.number()?,
            false => self.leave_epad(QUOTIENT)?,
        }
        let rounding = match op {
            Op::Div => Rounding::Zero,
            Op::DivEuclid => Rounding::Euclid,
            _ => Rounding::Up,
        };
        let (dividend, divisor) = (self.term(dividend)?, self.term(divisor)?);
        Ok(self.gadget.quotient(rounding, dividend, divisor))
    }

    /// `term & mask` in two's complement, with a quotient and a remainder for each run of ones.
    fn masked(&mut self, term: &Value, mask: &Value) -> Outcome<Term> {
        let term = self.term(term)?;
        let Some(mask) = known(mask.number())? else {
            return Ok(term);
        };
        let is_complement = mask.is_negative();
        let mask = if is_complement {
            -mask - 1
        } else {
            mask.clone()
        };
        let (mut kept, mut start) = (Term::default(), 0);
        while start < mask.bit_len() {
            let length = (start..).take_while(|&position| mask.bit(position)).count();
            if length > 0 {
                self.session
                    .spend(DEFINITION_COST * (2 + linear_cost(start + length)))?;
                let shifted = self
                    .gadget
                    .quotient(Rounding::Down, &term, Int::pow2(start));
                kept += self.gadget.rem_euclid(shifted, Int::pow2(length)) * Int::pow2(start);
            }
            start += length + 1;
        }
        Ok(if is_complement { term - kept } else { kept })
    }

    fn on_terms(&mut self, op: Op, a: Term, b: Term) -> Outcome {
        self.session.spend(DEFINITION_COST)?;
        let builder = &mut *self.gadget;
        if op.is_comparison() {
            let prop = match op {
                Op::Eq => builder.eq(a, b),
                Op::Ne => builder.ne(a, b),
                Op::Lt => builder.lt(a, b),
                Op::Le => builder.le(a, b),
                Op::Gt => builder.gt(a, b),
                Op::Ge => builder.ge(a, b),
                _ => builder.divides(a, b),
            };
            return Ok(self.prop_value(prop));
        }
        let term = match op {
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Rem => builder.rem(a, b),
            Op::RemEuclid => builder.rem_euclid(a, b),
            Op::Min => builder.min(a, b),
            Op::Max => builder.max(a, b),
            Op::Gcd => builder.gcd(a, b),
            _ => {
                let message = match op {
                    Op::BitXor => {
                        "`^` is the exclusive or, which takes only constants here, or wires in a circuit; a power is written `**`"
                    }
                    Op::BitAnd => {
                        "`&` needs a constant mask here, or wires in a circuit; write `&&` for \"and\""
                    }
                    _ => {
                        "this is not affine: the operator takes only constants here, or wires in a circuit"
                    }
                };
                return Err(mistake(ErrorKind::Unsupported, message));
            }
        };
        Ok(self.term_value(term))
    }

    fn connect(&mut self, op: Op, props: Vec<Prop>) -> Prop {
        let builder = &mut *self.gadget;
        match op {
            Op::Not => builder.not(props[0]),
            Op::And | Op::All => builder.and(props),
            Op::Or | Op::Any => builder.or(props),
            Op::Implies => builder.implies(props[0], props[1]),
            Op::Ne => {
                let same = builder.iff(props[0], props[1]);
                builder.not(same)
            }
            _ => builder.iff(props[0], props[1]),
        }
    }

    pub(super) fn fold_formulas(&mut self, op: Op, singles: Vec<Value>) -> Outcome {
        if op == Op::Sum {
            let sum: Term = singles
                .iter()
                .map(|single| self.term(single))
                .sum::<Outcome<_>>()?;
            return Ok(match sum.as_constant() {
                Some(sum) if singles.iter().all(Value::is_constant) => Value::Number(sum.clone()),
                _ => self.term_value(sum),
            });
        }
        let props = singles
            .iter()
            .map(|single| self.prop(single))
            .collect::<Outcome<_>>()?;
        let prop = self.connect(op, props);
        Ok(if singles.iter().all(Value::is_constant) {
            Value::Truth(prop == Prop::TRUE)
        } else {
            self.prop_value(prop)
        })
    }

    fn multiple(&mut self, factor: &Value, term: &Value) -> Outcome<Term> {
        let term = self.term(term)?;
        match factor {
            Value::Unknown => Ok(term),
            Value::Powers(powers) => self.scaled(powers, &term),
            _ => self.times(factor.number()?, &term),
        }
    }

    fn times(&mut self, factor: &Int, term: &Term) -> Outcome<Term> {
        let bits = factor.bit_len() + term.bit_len();
        if bits as u64 > 2 * limits::MACRO_CONSTANT_BITS {
            let message = format!(
                "a coefficient would have {bits} bits, and the limit is {}",
                2 * limits::MACRO_CONSTANT_BITS
            );
            return Err(mistake(ErrorKind::TooLarge, message));
        }
        self.session
            .spend(product_cost(factor.bit_len(), term.bit_len()) * term.summands().len().max(1))?;
        Ok(term * factor)
    }

    pub(super) fn scaled(&mut self, powers: &Powers, term: &Term) -> Outcome<Term> {
        let mut sum = Term::default();
        for (exponent, coefficient) in powers.summands() {
            self.spend_scaling(exponent)?;
            let scaled = self.gadget.times_pow2(term, exponent);
            sum += self.times(coefficient, &scaled)?;
        }
        Ok(sum)
    }

    fn spend_scaling(&mut self, exponent: &Int) -> Outcome<()> {
        let stages = scaling::stages(exponent).to_usize().unwrap_or(usize::MAX);
        Ok(self.session.spend(stages.saturating_mul(STAGE_COST))?)
    }
}
