//! The plain evaluator that every model of a script must pass. It reads the terms as they were
//! written, and shares nothing with their translation into a formula.

use super::interpretation::{Callee, Interpretation};
use super::terms::{Id, Op, Terms};
use crate::budget::{Meter, Metered};
use crate::{Int, Reason};
use rustc_hash::{FxHashMap, FxHashSet};

/// The longest product that a script may compute from short numbers, in bits. It is above the
/// square of the longest number that can be written.
pub(super) const PRODUCT_BITS: usize = 1 << 26;

/// The most bits that the values of all terms may take together.
const STORED_BITS: u64 = 1 << 33;

/// `a * b`, unless that is longer than `allowed` bits.
pub(super) fn bounded_product(a: &Int, b: &Int, allowed: usize, meter: &Meter) -> Metered<Int> {
    if a.is_one() {
        return Ok(b.clone());
    }
    let bits = a.bit_len() + b.bit_len();
    meter.fits(bits)?;
    if bits > allowed {
        return Err(Reason::Bits {
            needed: bits.into(),
            allowed: allowed as u64,
        });
    }
    meter.tick_bits(bits)?;
    Ok(a * b)
}

#[derive(Clone)]
pub(super) struct Value {
    /// A `Bool` is 0 or 1.
    pub held: Int,
    /// A function that the value depends on, at a point that the interpretation lacks.
    pub guessed: Option<Callee>,
}

pub(super) struct Evaluator<'a> {
    terms: &'a Terms,
    interpretation: &'a Interpretation,
    meter: &'a Meter,
    values: FxHashMap<Id, Value>,
    product_bits: usize,
    stored_bits: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, interpretation: &'a Interpretation, meter: &'a Meter) -> Self {
        Evaluator {
            terms,
            interpretation,
            meter,
            values: FxHashMap::default(),
            product_bits: PRODUCT_BITS + 2 * interpretation.bit_len(),
            stored_bits: 0,
        }
    }

    /// The value of an expanded term. Operands that cannot change it are left alone.
    pub fn value(&mut self, root: Id) -> Metered<Value> {
        // Each open term, with the operands whose values it has asked for.
        let (mut open, mut asked) = (vec![(root, 0)], Vec::new());
        while let Some(&(id, base)) = open.last() {
            self.meter.tick(1)?;
            if !self.values.contains_key(&id) {
                if let Some(operand) = self.next_operand(id, &asked[base..]) {
                    asked.push(operand);
                    open.push((operand, asked.len()));
                    continue;
                }
                let value = self.compute(id, &asked[base..])?;
                self.store(id, value)?;
            }
            asked.truncate(base);
            open.pop();
        }
        Ok(self.values[&root].clone())
    }

    fn store(&mut self, id: Id, value: Value) -> Metered<()> {
        self.meter.tick(value.held.bit_len() / 512)?;
        self.stored_bits += value.held.bit_len() as u64;
        if self.stored_bits > STORED_BITS {
            return Err(Reason::Bits {
                needed: self.stored_bits.into(),
                allowed: STORED_BITS,
            });
        }
        self.values.insert(id, value);
        Ok(())
    }

    fn next_operand(&self, id: Id, asked: &[Id]) -> Option<Id> {
        let operands = self.terms.operands(id);
        let last = asked.last().map(|last| !self.values[last].held.is_zero());
        match (self.terms.op(id), last) {
            (Op::And, Some(false)) | (Op::Or, Some(true)) | (Op::Exists, Some(_)) => None,
            (Op::Exists, None) => operands.last().copied(),
            (Op::Ite, Some(_)) if asked.len() == 2 => None,
            (Op::Ite, Some(condition)) => Some(operands[if condition { 1 } else { 2 }]),
            _ => operands.get(asked.len()).copied(),
        }
    }

    fn compute(&self, id: Id, asked: &[Id]) -> Metered<Value> {
        let mut guessed = asked.iter().find_map(|id| self.values[id].guessed);
        let operands: Vec<&Int> = asked.iter().map(|id| &self.values[id].held).collect();
        let mut look_up = |callee, arguments: &[&Int]| {
            let found =
                (self.interpretation).get(callee, arguments.iter().map(|&a| a.clone()).collect());
            guessed = guessed.or(found.is_none().then_some(callee));
            found.cloned().unwrap_or_default()
        };
        if let (Op::Div | Op::Mod | Op::Divides, [a, b]) = (self.terms.op(id), &operands[..]) {
            self.meter.tick_bits(a.bit_len().max(b.bit_len()))?;
        }
        let held = match (self.terms.op(id), &operands[..]) {
            (Op::Truth(value), _) => value.into(),
            (Op::Number(_), _) => self.terms.as_number(id).cloned().unwrap_or_default(),
            (Op::Apply(symbol), arguments) => look_up(Callee::Declared(symbol), arguments),
            (Op::And, []) => Int::ONE,
            (Op::Or, []) => Int::ZERO,
            (Op::And | Op::Or | Op::Ite | Op::Exists, [.., last]) => (*last).clone(),
            (Op::Not, [a]) => a.is_zero().into(),
            (Op::Equal, [a, b]) => (a == b).into(),
            (Op::Distinct, all) => (all.iter().collect::<FxHashSet<_>>().len() == all.len()).into(),
            (Op::AtMost, [a, b]) => (a <= b).into(),
            (Op::Less, [a, b]) => (a < b).into(),
            (Op::Divides, [a, b]) => a.divides(b).into(),
            (Op::Add, all) => all.iter().copied().sum(),
            (Op::Subtract, [a]) => -*a,
            (Op::Subtract, [a, rest @ ..]) => *a - rest.iter().copied().sum::<Int>(),
            (Op::Multiply, all) => all.iter().try_fold(Int::ONE, |product, factor| {
                bounded_product(&product, factor, self.product_bits, self.meter)
            })?,
            (Op::Div, [a, b]) if b.is_zero() => look_up(Callee::DivByZero, &[a]),
            (Op::Mod, [a, b]) if b.is_zero() => look_up(Callee::ModByZero, &[a]),
            (Op::Div, [a, b]) => a.div_euclid(b),
            (Op::Mod, [a, b]) => a.rem_euclid(b),
            (Op::Abs, [a]) => a.abs(),
            (op, _) => return Err(Reason::Internal(format!("{op:?} was not expanded"))),
        };
        Ok(Value { held, guessed })
    }
}
