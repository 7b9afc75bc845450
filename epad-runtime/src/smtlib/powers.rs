//! Powers with a constant exponent, as products by repeated squaring.

use super::sorts::Sort;
use super::terms::{Id, Op, Terms};

/// The most terms that are looked at to find the value of an exponent.
const EXPONENT_TERMS: usize = 200;

/// The name of the uninterpreted function that stands for all other powers.
pub(super) const POWER: &str = "^";

impl Terms {
    /// A power. It is a product as soon as its exponent is a natural number, which for a parameter
    /// of a definition is when the call is expanded.
    pub fn power(&mut self, base: Id, exponent: Id) -> Id {
        self.uninterpreted(POWER, vec![Sort::INT; 2], Sort::INT, &[base, exponent])
    }

    /// `0^0` is 1.
    pub fn power_as_product(&mut self, base: Id, exponent: Id) -> Option<Id> {
        let exponent = self.small_constant(exponent, &mut { EXPONENT_TERMS })?;
        let Some(highest) = u64::try_from(exponent).ok()?.checked_ilog2() else {
            return Some(self.number(1.into()));
        };
        let mut power = base;
        for bit in (0..highest).rev() {
            power = self.make(Op::Multiply, false, &[power, power]);
            if exponent >> bit & 1 == 1 {
                power = self.make(Op::Multiply, false, &[power, base]);
            }
        }
        Some(power)
    }

    fn small_constant(&self, id: Id, fuel: &mut usize) -> Option<i64> {
        *fuel = fuel.checked_sub(1)?;
        let combine: fn(i64, i64) -> Option<i64> = match self.op(id) {
            Op::Add => i64::checked_add,
            Op::Subtract => i64::checked_sub,
            Op::Multiply => i64::checked_mul,
            Op::Div => i64::checked_div_euclid,
            Op::Mod => i64::checked_rem_euclid,
            _ => return self.as_number(id)?.to_i64(),
        };
        let (&first, rest) = self.operands(id).split_first()?;
        let first = self.small_constant(first, fuel)?;
        if self.op(id) == Op::Subtract && rest.is_empty() {
            return first.checked_neg();
        }
        (rest.iter()).try_fold(first, |left, &right| {
            combine(left, self.small_constant(right, fuel)?)
        })
    }
}
