//! Computations as systems of linear equations over variables that are 0 or 1.
//!
//! This is the Tseitin transformation, on whole words: a value is a linear term, and an operation
//! that is not linear adds variables and equations. Only `bits`, `below` and `choose` leave a
//! choice. Every other operation extends each solution in exactly one way, so solutions can be
//! counted.

use crate::Int;
use crate::formula::{Term, Var};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(in crate::reduce) struct System {
    pub variables: usize,
    /// Each of these is 0.
    pub equations: Vec<Term>,
    digits: FxHashMap<Term, Vec<Term>>,
    divisions: FxHashMap<[Term; 2], [Term; 2]>,
}

/// The least and the greatest value of a term, whatever the equations say.
pub(super) fn range(term: &Term) -> [Int; 2] {
    let mut ends = [term.constant().clone(), term.constant().clone()];
    for (_, coefficient) in term.summands() {
        ends[usize::from(coefficient.is_positive())] += coefficient;
    }
    ends
}

/// The number with these binary digits, lowest first.
pub(super) fn number(digits: &[Term]) -> Term {
    let weighted = |(place, digit): (usize, &Term)| digit * Int::pow2(place);
    digits.iter().enumerate().map(weighted).sum()
}

impl System {
    /// Any number of this many bits.
    pub fn bits(&mut self, count: usize) -> Term {
        number(&self.fresh(count))
    }

    /// Any number in `0..count`.
    pub fn below(&mut self, count: &Int) -> Term {
        let value = self.bits((count - 1).bit_len());
        self.require_natural(-&value + count - 1);
        value
    }

    /// Any one of the rows, which must be equally long.
    pub fn choose(&mut self, rows: &[Vec<Term>]) -> Vec<Term> {
        let flags = self.fresh(rows.len());
        self.equations.push(flags.iter().sum::<Term>() - 1);
        let column = |at: usize| {
            let cells = flags.iter().zip(rows);
            cells.map(|(flag, row)| self.times(flag, &row[at])).sum()
        };
        (0..rows[0].len()).map(column).collect()
    }

    /// Drops the solutions at which the term is negative.
    pub fn require_natural(&mut self, term: Term) {
        let [least, greatest] = range(&term);
        if least.is_negative() {
            let slack = self.bits(greatest.bit_len());
            self.equations.push(term - slack);
        }
    }

    /// The `count` binary digits of a term that lies in `0..2^count` at every solution.
    pub fn digits(&mut self, term: &Term, count: usize) -> Vec<Term> {
        let known = spelled_out(term).or_else(|| self.digits.get(term).cloned());
        let mut digits = known.unwrap_or_else(|| {
            let digits = self.fresh(count.min(range(term)[1].bit_len()));
            self.equations.push(term - number(&digits));
            self.digits.insert(term.clone(), digits.clone());
            digits
        });
        digits.resize(count, Term::default());
        digits
    }

    /// The term modulo `2^count`.
    pub fn low_bits(&mut self, term: &Term, count: usize) -> Term {
        let raised = term - (range(term)[0].clone() >> count << count);
        match range(&raised)[1].bit_len() {
            length if length <= count => raised,
            length => number(&self.digits(&raised, length)[..count]),
        }
    }

    /// 1 if the term is negative, and else 0.
    pub fn is_negative(&mut self, term: &Term) -> Term {
        let [least, greatest] = range(term);
        if least.is_negative() == greatest.is_negative() {
            return Int::from(least.is_negative()).into();
        }
        let length = (-least - 1).max(greatest).bit_len();
        -&self.digits(&(term + Int::pow2(length)), length + 1)[length] + 1
    }

    /// 1 if the term is 0, and else 0.
    pub fn is_zero(&mut self, term: &Term) -> Term {
        self.is_negative(&(term - 1)) - self.is_negative(term)
    }

    /// The product of two variables is the carry of their sum.
    pub fn times(&mut self, a: &Term, b: &Term) -> Term {
        if a.is_constant() || b.is_constant() {
            return a.scaled(b.constant()) + b.linear_part().scaled(a.constant());
        }
        let (a, b) = (self.shortened(a), self.shortened(b));
        let mut parts = vec![a.scaled(b.constant()), b.linear_part().scaled(a.constant())];
        for (v, left) in a.summands() {
            for (w, right) in b.summands() {
                parts.push(&self.digits(&(*v + *w), 2)[1] * (left * right));
            }
        }
        parts.into_iter().sum()
    }

    /// `then` if the condition is 1, and `otherwise` if it is 0.
    pub fn select(&mut self, condition: &Term, then: &Term, otherwise: &Term) -> Term {
        self.times(condition, &(then - otherwise)) + otherwise
    }

    /// The quotient and the remainder of a natural term by a positive one.
    pub fn divide(&mut self, a: &Term, b: &Term) -> [Term; 2] {
        let ([_, greatest], [least, bound]) = (range(a), range(b));
        if greatest < least {
            return [Term::default(), a.clone()];
        }
        if let Some(place) = b.as_constant().and_then(Int::exact_log2) {
            let digits = self.digits(a, greatest.bit_len());
            return [number(&digits[place..]), number(&digits[..place])];
        }
        let key = [a.clone(), b.clone()];
        if !self.divisions.contains_key(&key) {
            let quotient = self.bits((greatest / least.max(Int::ONE)).bit_len());
            let rest = self.bits((bound - 1).bit_len());
            let multiple = self.times(&quotient, b);
            self.equations.push(multiple + &rest - a);
            self.require_natural(b - &rest - 1);
            self.divisions.insert(key.clone(), [quotient, rest]);
        }
        self.divisions[&key].clone()
    }

    /// The same value, with no more variables than its range has bits.
    fn shortened(&mut self, term: &Term) -> Term {
        let [least, greatest] = range(term);
        let length = (greatest - &least).bit_len();
        if term.summands().len() <= length {
            return term.clone();
        }
        number(&self.digits(&(term - &least), length)) + least
    }

    fn fresh(&mut self, count: usize) -> Vec<Term> {
        self.variables += count;
        let numbers = self.variables - count..self.variables;
        numbers.map(|index| Var::new(index).into()).collect()
    }
}

/// The digits of a term in which each is a constant, a variable or the complement of one.
fn spelled_out(term: &Term) -> Option<Vec<Term>> {
    let [least, greatest] = range(term);
    if least.is_negative() {
        return None;
    }
    let digit = |place| Term::from(Int::from(least.bit(place)));
    let mut digits: Vec<Term> = (0..greatest.bit_len()).map(digit).collect();
    for (var, coefficient) in term.summands() {
        let place = coefficient.abs().exact_log2()?;
        let digit = digits.get_mut(place).filter(|digit| digit.is_zero())?;
        *digit = match coefficient.is_positive() {
            true => Term::from(*var),
            false => -*var + 1,
        };
    }
    Some(digits)
}
