//! The gates in the compact style.

use super::translator::{Translator, Word};
use crate::circuit::{Bound, Gate, Op, Wire};
use crate::formula::{Prop, Term};
use crate::scaling::Rule;
use crate::{Error, Int};

impl Translator<'_> {
    /// A term for the value of a gate that is not an input.
    pub(super) fn gate(&mut self, wire: Wire, words: &[Word]) -> Result<Term, Error> {
        let (circuit, word) = (self.circuit, |operand: &Wire| &words[operand.index()]);
        let largest = circuit.largest(wire);
        let exact = match &circuit.gates()[wire.index()] {
            _ if largest.is_zero() => return Ok(Term::default()),
            Gate::Input(_) => unreachable!("inputs are declared variables"),
            Gate::Constant(value) => value.into(),
            Gate::Shl(a, offset) => self.shifted(word(a), offset).term,
            Gate::Shr(a, offset) => self.split(word(a), offset).0.term,
            Gate::RotateLeft(a, offset) => self.rotated(word(a), offset),
            Gate::Not(a) => self.ones() - &word(a).term,
            Gate::Binary(op, a, b) => self.binary(*op, word(a), word(b), largest)?,
        };
        // A shift by a wire reduces each of its steps.
        let is_reduced = matches!(circuit.gates()[wire.index()], Gate::Binary(Op::Shl, ..));
        Ok(if circuit.may_wrap(wire) && !is_reduced {
            self.low_bits(exact, circuit.width())
        } else {
            self.small(exact)
        })
    }

    fn binary(&mut self, op: Op, a: &Word, b: &Word, largest: &Bound) -> Result<Term, Error> {
        let (sum, difference) = (|| &a.term + &b.term, || &a.term - &b.term);
        Ok(match op {
            Op::Add => sum(),
            Op::Sub => difference(),
            Op::Mul => self.product(a, b).term,
            Op::Div => self.quotient(a, b, largest),
            Op::Rem => self.remainder(a, b).term,
            Op::And => self.and(a, b)?,
            Op::Or => sum() - self.and(a, b)?,
            Op::Xor => sum() - self.and(a, b)? * 2,
            Op::Eq => self.is_zero(difference()),
            Op::Ne => -self.is_zero(difference()) + 1,
            Op::Lt => self.if_positive(-difference(), 1.into(), 0.into()),
            Op::Le => self.if_positive(difference(), 0.into(), 1.into()),
            Op::Shl | Op::Shr => self.shifted_by(op, a, b, largest),
            Op::RotateLeft | Op::RotateRight => self.rotated_by(op, a, b, largest),
        })
    }

    fn ones(&mut self) -> Term {
        self.power(self.circuit.width()).term - 1
    }

    /// `term` modulo `2^count`.
    pub(super) fn low_bits(&mut self, term: Term, count: &Int) -> Term {
        let modulus = self.power(count).term;
        if let (Some(value), Some(modulus)) = (term.as_constant(), modulus.as_constant()) {
            return value.rem_euclid(modulus).into();
        }
        let low = self.fresh("low", Rule::LowBits(term.clone(), count.clone()));
        self.builder.demand(|b| b.lt(&low, &modulus));
        self.builder.demand(|b| b.divides(modulus, term - &low));
        low
    }

    /// The bits from `position` up, and those below.
    pub(super) fn split(&mut self, word: &Word, position: &Int) -> (Word, Word) {
        if *position >= word.bits() {
            return (Word::constant(0), word.clone());
        }
        if position.is_zero() {
            return (word.clone(), Word::constant(0));
        }
        if let (Some(value), Some(position)) = (word.term.as_constant(), position.to_usize()) {
            return (
                Word::constant(value >> position),
                Word::constant(value.low_bits(position)),
            );
        }
        let power = self.power(position);
        let high = self.fresh("high", Rule::Shr(word.term.clone(), position.clone()));
        let high = Word::new(high, word.largest.shr(position));
        let low = if let Some(power) = power.term.as_constant() {
            let low = word.term.plus_multiple(&-power, &high.term);
            self.builder.demand(|b| b.ge(&low, 0));
            self.builder.demand(|b| b.lt(&low, power));
            low
        } else {
            let low = self.low_bits(word.term.clone(), position);
            self.builder.demand(|b| b.le(&high.term, &word.term));
            self.require_product(&high, &power, &(&word.term - &low));
            low
        };
        (high, Word::new(low, Bound::ones(position)))
    }

    fn rotated(&mut self, word: &Word, offset: &Int) -> Term {
        let (high, low) = self.split(word, &(self.circuit.width() - offset));
        self.shifted(&low, offset).term + high.term
    }

    fn remainder(&mut self, a: &Word, b: &Word) -> Word {
        match (a.term.as_constant(), b.term.as_constant()) {
            _ if b.term.is_zero() => return a.clone(),
            (Some(a), Some(b)) => return Word::constant(a % b),
            _ => {}
        }
        let key = (a.term.clone(), b.term.clone());
        if let Some(known) = self.remainders.get(&key) {
            return known.clone();
        }
        let rest = self.fresh("rem", Rule::Remainder(a.term.clone(), b.term.clone()));
        let builder = &mut self.builder;
        builder.demand(|builder| builder.divides(&b.term, &a.term - &rest));
        let (by_zero, largest) = match b.term.as_constant() {
            Some(divisor) => (Prop::FALSE, a.largest.min(&Bound::of(&(divisor - 1)))),
            None => (builder.eq(&b.term, 0), a.largest.clone()),
        };
        let below = builder.lt(&rest, &b.term);
        builder.demand(|builder| builder.or([by_zero, below]));
        let rest = Word::new(rest, largest);
        self.remainders.insert(key, rest.clone());
        rest
    }

    fn quotient(&mut self, a: &Word, b: &Word, largest: &Bound) -> Term {
        if b.term.is_zero() {
            return self.ones();
        }
        let multiple = &a.term - self.remainder(a, b).term;
        // The analysis gives a shorter bound only if the divisor is never zero.
        let may_be_zero = !b.term.is_constant() && largest.bits() == *self.circuit.width();
        let ones = if may_be_zero {
            self.ones()
        } else {
            Term::default()
        };
        let rule = Rule::Quotient(Box::new([a.term.clone(), b.term.clone(), ones.clone()]));
        let quotient = self.fresh("quotient", rule);
        let builder = &mut self.builder;
        let mut bounded = builder.le(&quotient, &a.term);
        if may_be_zero {
            let (by_zero, full) = (builder.eq(&b.term, 0), builder.eq(&quotient, ones));
            bounded = builder.either(by_zero, full, bounded);
        }
        builder.require(bounded);
        // With a zero divisor both sides of the product are zero, whatever the base.
        self.require_product(&Word::new(&quotient, a.largest.clone()), b, &multiple);
        quotient
    }

    fn is_zero(&mut self, term: Term) -> Term {
        if let Some(value) = term.as_constant() {
            return Int::from(value.is_zero()).into();
        }
        let condition = self.builder.eq(&term, 0);
        self.choice(condition, [1.into(), 0.into()], Rule::IsZero(term))
    }

    fn if_positive(&mut self, term: Term, then: Term, otherwise: Term) -> Term {
        if let Some(value) = term.as_constant() {
            return if value.is_positive() { then } else { otherwise };
        }
        let condition = self.builder.gt(&term, 0);
        let rule = Rule::IfPositive(Box::new([term, then.clone(), otherwise.clone()]));
        self.choice(condition, [then, otherwise], rule)
    }

    fn choice(&mut self, condition: Prop, cases: [Term; 2], rule: Rule) -> Term {
        let chosen = self.fresh("choice", rule);
        let constants = cases
            .iter()
            .map(Term::as_constant)
            .collect::<Option<Vec<_>>>();
        if let Some(&largest) = constants.iter().flatten().max() {
            // The cases imply it, but a solver can use it before it picks one.
            self.builder.demand(|b| b.le(&chosen, largest));
        }
        let [then, otherwise] = cases.map(|case| self.builder.eq(&chosen, case));
        self.builder
            .demand(|b| b.either(condition, then, otherwise));
        chosen
    }

    /// One step for each bit of the offset: `step(word, 2^i)` if bit `i` is set.
    fn barrel(
        &mut self,
        word: &Word,
        offset: &Word,
        largest: &Bound,
        step: impl Fn(&mut Self, &Word, &Int) -> Term,
    ) -> Term {
        let count = offset
            .bits()
            .to_usize()
            .expect("the offset is no longer than the width's digits");
        let mut word = word.clone();
        for (position, bit) in self.digits_of(offset, count).into_iter().enumerate() {
            if !bit.is_zero() {
                let moved = step(self, &word, &Int::pow2(position));
                let next = self.if_positive(bit, moved, word.term);
                word = Word::new(self.small(next), largest.clone());
            }
        }
        word.term
    }

    fn shifted_by(&mut self, op: Op, a: &Word, b: &Word, largest: &Bound) -> Term {
        let width = self.circuit.width();
        // An offset that reaches this far leaves nothing.
        let reach = if op == Op::Shl {
            largest.bits()
        } else {
            a.bits()
        };
        let (excess, offset) = self.split(b, &(reach - 1).bit_len().into());
        let shifted = match op {
            Op::Shl => self.barrel(a, &offset, largest, |this, word, step| {
                let exact = this.shifted(word, step);
                match exact.bits() > *width {
                    true => this.low_bits(exact.term, width),
                    false => exact.term,
                }
            }),
            _ => self.barrel(a, &offset, &a.largest, |this, word, step| {
                this.split(word, step).0.term
            }),
        };
        self.if_positive(excess.term, 0.into(), shifted)
    }

    fn rotated_by(&mut self, op: Op, a: &Word, b: &Word, largest: &Bound) -> Term {
        let width = self.circuit.width();
        let offset =
            match b.largest.compare(&Bound::of(width)).is_lt() && b.bits() <= width.bit_len() {
                true => b.clone(),
                false => self.remainder(b, &Word::constant(width)),
            };
        self.barrel(a, &offset, largest, |this, word, step| {
            let step = if op == Op::RotateLeft {
                step.clone()
            } else {
                -step
            };
            this.rotated(word, &step.rem_euclid(width))
        })
    }
}
