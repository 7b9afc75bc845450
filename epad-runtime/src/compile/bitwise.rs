//! `a & b`, from which `|` and `^` follow linearly.

use super::translator::{Translator, Word};
use crate::circuit::bit_by_bit;
use crate::formula::Term;
use crate::scaling::Rule;
use crate::{Error, Int};
use rustc_hash::FxHashMap;

/// Bits are summed in groups of this many, which keeps the coefficients short.
const GROUP: usize = 64;

/// The lowest bits of terms, by their number.
pub(super) type Digits = FxHashMap<(Term, usize), Vec<Term>>;

impl Translator<'_> {
    pub(super) fn and(&mut self, a: &Word, b: &Word) -> Result<Term, Error> {
        match (a.term.as_constant(), b.term.as_constant()) {
            (Some(a), Some(b)) => return Ok((a & b).into()),
            (Some(mask), _) => return Ok(self.masked(b, mask)),
            (_, Some(mask)) => return Ok(self.masked(a, mask)),
            _ if a.term == b.term => return Ok(a.term.clone()),
            _ => {}
        }
        let count = bit_by_bit("a bitwise operation", &a.bits().min(b.bits()))?;
        let (left, right) = (self.digits_of(a, count), self.digits_of(b, count));
        let mut common = Vec::with_capacity(count);
        for (x, y) in left.into_iter().zip(right) {
            let both = self.fresh("both", Rule::Product(x.clone(), y.clone()));
            self.builder.demand(|b| b.le(&both, &x));
            self.builder.demand(|b| b.le(&both, &y));
            self.builder.demand(|b| b.le(x + y, &both + 1));
            common.push(both);
        }
        let mut total = Term::default();
        for group in common.chunks(GROUP).rev() {
            total = self.named(total * Int::pow2(GROUP) + weighted(group));
        }
        Ok(total)
    }

    /// Each run of ones in the mask is the difference of two remainders. The mask is no longer
    /// than a short coefficient, since longer constants are variables.
    fn masked(&mut self, word: &Word, mask: &Int) -> Term {
        let edges = mask ^ (mask << 1);
        let mut parts = Vec::new();
        for position in (1..edges.bit_len()).filter(|&position| edges.bit(position)) {
            let low = match word.bits() <= position {
                true => word.term.clone(),
                false => self.low_bits(word.term.clone(), &position.into()),
            };
            parts.push(if mask.bit(position) { -low } else { low });
        }
        parts.into_iter().sum()
    }

    /// The lowest `count` bits, lowest first.
    pub(super) fn digits_of(&mut self, word: &Word, count: usize) -> Vec<Term> {
        if let Some(value) = word.term.as_constant() {
            return (0..count)
                .map(|position| Int::from(value.bit(position)).into())
                .collect();
        }
        let key = (word.term.clone(), count);
        if let Some(digits) = self.digits.get(&key) {
            return digits.clone();
        }
        let mut digits = Vec::with_capacity(count);
        let mut rest = word.clone();
        while digits.len() < count {
            let size = GROUP.min(count - digits.len());
            let (high, low) = self.split(&rest, &size.into());
            digits.extend(self.group(&low, size));
            rest = high;
        }
        self.digits.insert(key, digits.clone());
        digits
    }

    /// All bits of a word that has at most `size`.
    fn group(&mut self, word: &Word, size: usize) -> Vec<Term> {
        if size == 1 {
            return vec![word.term.clone()];
        }
        let whole = self.named(word.term.clone());
        let bits: Vec<Term> = (0..size)
            .map(|position| self.fresh("bit", Rule::Bit(whole.clone(), position)))
            .collect();
        for bit in &bits {
            self.builder.demand(|b| b.le(bit, 1));
        }
        self.builder.demand(|b| b.eq(whole, weighted(&bits)));
        bits
    }
}

fn weighted(bits: &[Term]) -> Term {
    bits.iter()
        .enumerate()
        .map(|(position, bit)| bit * Int::pow2(position))
        .sum()
}
