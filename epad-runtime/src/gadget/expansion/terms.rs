//! The operations of `epad!`, as calls on a gadget builder.

use super::constant::{self, Powers, product_cost};
use super::value::{Gap, Outcome, Value, known, mistake};
use super::{Assembler, Op};
use crate::formula::{Prop, Term};

use crate::{ErrorKind, Int, limits, scaling};

const NOT_AFFINE: &str = "a product of two variables is not affine; for bounded factors there is the gadget `epad::gadgets::product::<BITS>(u, v, w)`, which forces `w == u * v`";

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
            [a] if a.is_constant() => return constant::unary(op, a, self.session),
            [a, b] if a.is_constant() && b.is_constant() => {
                return constant::binary(op, a, b, self.session);
            }
            _ => return Err(Gap::Unknown),
        }
        let compares_props =
            matches!(op, Op::Eq | Op::Ne) && operands.iter().any(|operand| self.is_prop(operand));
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
                let factor = known(constant::shift_factor(offset, self.session))?;
                self.multiple(&factor.unwrap_or(Value::Unknown), term)?
            }
            (Op::Mul, _) => return Err(mistake(ErrorKind::Unsupported, NOT_AFFINE)),
            (Op::Pow, [term, Value::Number(exponent)]) if exponent.is_one() => self.term(term)?,
            (Op::Pow, [_, Value::Number(exponent)]) if exponent.is_positive() => {
                return Err(mistake(ErrorKind::Unsupported, NOT_AFFINE));
            }
            (Op::Neg, [a]) => -self.term(a)?,
            (Op::Abs, [a]) => self.term(a).map(|a| self.gadget.abs(a))?,
            (_, [a, b]) => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                return self.on_terms(op, a, b);
            }
            _ => return Err(Gap::Unknown),
        };
        Ok(self.term_value(term))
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
            Op::Div => {
                return Err(mistake(
                    ErrorKind::Unsupported,
                    "a quotient with a variable is not affine; for a constant `d`, write `exists q: int; d * q == x - x % d;`",
                ));
            }
            _ => {
                return Err(mistake(
                    ErrorKind::Unsupported,
                    "this is not affine: the operator takes only constants here, or wires in a circuit",
                ));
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
