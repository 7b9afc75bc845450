//! Sparse affine terms.

use crate::Int;
use crate::arrange::Arrange;
use std::fmt;

/// A variable of one formula.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// let mut builder = Formula::builder();
/// let x = builder.declare("x", Sort::Int);
/// let atom = builder.eq(x + 1, 8);
/// builder.require(atom);
/// assert_eq!(builder.finish()?.solve().model().unwrap()[x], 7);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    #[inline]
    pub(crate) fn new(index: usize) -> Var {
        Var(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An affine term, `c + a₁x₁ + … + aₙxₙ`.
///
/// Build one from variables and integers with `+`, `-` and `*`.
///
/// ```
/// # use epad_runtime::{Formula, formula::{Sort, Term}};
/// let mut builder = Formula::builder();
/// let [x, y] = ["x", "y"].map(|name| builder.declare(name, Sort::Int));
/// let term: Term = 2 * (x + y) - y + 5;
/// assert_eq!(term, 2 * x + y + 5);
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    /// Sorted by variable, with no zero coefficient.
    summands: Vec<(Var, Int)>,
    constant: Int,
}

impl Term {
    /// The sum of `constant` and the summands, which may come in any order and repeat.
    pub(crate) fn new(summands: impl IntoIterator<Item = (Var, Int)>, constant: Int) -> Term {
        let mut summands: Vec<_> = summands.into_iter().collect();
        summands.arrange_by_key(|summand| summand.0);
        summands.dedup_by(|next, kept| {
            let repeated = next.0 == kept.0;
            if repeated {
                kept.1 += &next.1;
            }
            repeated
        });
        summands.retain(|summand| !summand.1.is_zero());
        Term { summands, constant }
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<&Int> {
        self.is_constant().then_some(&self.constant)
    }

    /// The variable, if that is the whole term.
    pub(crate) fn as_var(&self) -> Option<Var> {
        match &self.summands[..] {
            [(var, coefficient)] if coefficient.is_one() && self.constant.is_zero() => Some(*var),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn is_constant(&self) -> bool {
        self.summands.is_empty()
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        self.is_constant() && self.constant.is_zero()
    }

    #[inline]
    pub(crate) fn constant(&self) -> &Int {
        &self.constant
    }

    /// The variables with their coefficients, in the order of the variables.
    #[inline]
    pub(crate) fn summands(&self) -> &[(Var, Int)] {
        &self.summands
    }

    pub(crate) fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + '_ {
        self.summands.iter().map(|summand| summand.0)
    }

    pub(crate) fn coefficient(&self, var: Var) -> &Int {
        static ZERO: Int = Int::ZERO;
        let found = self
            .summands
            .binary_search_by_key(&var, |summand| summand.0);
        found.map_or(&ZERO, |position| &self.summands[position].1)
    }

    /// The same summands with another constant.
    pub(crate) fn with_constant(mut self, constant: Int) -> Term {
        self.constant = constant;
        self
    }

    /// The term without its constant.
    pub(crate) fn linear_part(&self) -> Term {
        self.clone().with_constant(Int::ZERO)
    }

    /// How fast the term grows along a direction, which is indexed by variable.
    pub(crate) fn slope(&self, direction: &[Int]) -> Int {
        self.eval(direction) - &self.constant
    }

    /// `self + factor * other`.
    pub(crate) fn plus_multiple(&self, factor: &Int, other: &Term) -> Term {
        if factor.is_zero() {
            return self.clone();
        }
        let (left, right) = (&self.summands[..], &other.summands[..]);
        let mut summands = Vec::with_capacity(left.len() + right.len());
        let mut next = 0;
        for (var, coefficient) in right {
            while next < left.len() && left[next].0 < *var {
                summands.push(left[next].clone());
                next += 1;
            }
            let mut sum = factor * coefficient;
            if next < left.len() && left[next].0 == *var {
                sum += &left[next].1;
                next += 1;
            }
            if !sum.is_zero() {
                summands.push((*var, sum));
            }
        }
        summands.extend_from_slice(&left[next..]);
        Term {
            summands,
            constant: &self.constant + factor * &other.constant,
        }
    }

    /// `factor * self`.
    pub(crate) fn scaled(&self, factor: &Int) -> Term {
        if factor.is_zero() {
            Term::default()
        } else {
            self.map(|entry| entry * factor)
        }
    }

    /// Divides every entry by a common divisor.
    pub(crate) fn divided(&self, divisor: &Int) -> Term {
        if divisor.is_one() {
            self.clone()
        } else {
            self.map(|entry| entry / divisor)
        }
    }

    fn map(&self, change: impl Fn(&Int) -> Int) -> Term {
        let summands = self
            .summands
            .iter()
            .map(|(var, a)| (*var, change(a)))
            .collect();
        Term {
            summands,
            constant: change(&self.constant),
        }
    }

    /// The gcd of the variables' coefficients.
    pub(crate) fn linear_content(&self) -> Int {
        if self.summands.iter().any(|summand| summand.1.is_unit()) {
            return Int::ONE;
        }
        self.summands
            .iter()
            .fold(Int::ZERO, |gcd, summand| gcd.gcd(&summand.1))
    }

    /// The gcd of all entries, the constant included.
    pub(crate) fn content(&self) -> Int {
        self.linear_content().gcd(&self.constant)
    }

    /// The coefficient of the last variable, or else the constant.
    pub(crate) fn leading(&self) -> &Int {
        self.summands
            .last()
            .map_or(&self.constant, |summand| &summand.1)
    }

    /// Each primitive `t` with `self = g * t + rest`, where `t` has all the summands that `g` divides.
    /// `g` is one of the four least coefficients of 128 or more.
    pub(crate) fn large_parts(&self) -> Vec<Term> {
        let large = self.summands.iter().filter(|(_, a)| a.bit_len() > 7);
        let mut steps: Vec<Int> = large.map(|(_, a)| a.abs()).collect();
        steps.arrange();
        steps.dedup();
        let part = |step: &Int| {
            let multiples = self.summands.iter().filter(|(_, a)| step.divides(a));
            Term::new(multiples.cloned(), Int::ZERO).primitive()
        };
        steps.iter().take(4).map(part).collect()
    }

    /// The multiple of this term with content 1 and a positive leading entry; 0 stays 0.
    pub(crate) fn primitive(&self) -> Term {
        if self.is_zero() {
            Term::default()
        } else {
            self.divided(&(self.content() * i64::from(self.leading().signum())))
        }
    }

    /// `(factor, sum)` with `self = factor * sum + constant` and `sum` primitive. Some variable
    /// must occur.
    pub(crate) fn factor_sum(&self) -> (Int, Term) {
        let factor = self.linear_content() * i64::from(self.leading().signum());
        let sum = self.divided(&factor).with_constant(Int::ZERO);
        (factor, sum)
    }

    pub(crate) fn last_var(&self) -> Option<Var> {
        self.summands.last().map(|summand| summand.0)
    }

    /// The steps that one pass of arithmetic over the entries takes.
    pub(crate) fn cost(&self) -> usize {
        let words = self.bit_len() / 64;
        (self.summands.len() + 4) * if words == 0 { 1 } else { 4 + words }
    }

    /// The length of the longest entry.
    pub(crate) fn bit_len(&self) -> usize {
        self.summands
            .iter()
            .map(|summand| summand.1.bit_len())
            .fold(self.constant.bit_len(), usize::max)
    }

    /// The value at a point, which is indexed by variable.
    pub(crate) fn eval(&self, point: &[Int]) -> Int {
        self.summands
            .iter()
            .fold(self.constant.clone(), |sum, (var, a)| {
                sum + a * &point[var.index()]
            })
    }

    /// Replaces each variable for which `image` gives a term.
    pub(crate) fn substitute<'a>(&self, mut image: impl FnMut(Var) -> Option<&'a Term>) -> Term {
        let mut summands = Vec::with_capacity(self.summands.len());
        let mut constant = self.constant.clone();
        for (var, a) in &self.summands {
            match image(*var) {
                None => summands.push((*var, a.clone())),
                Some(term) => {
                    summands.extend(term.summands.iter().map(|(var, b)| (*var, a * b)));
                    constant += a * &term.constant;
                }
            }
        }
        Term::new(summands, constant)
    }

    /// Replaces each variable by another.
    pub(crate) fn renamed(&self, mut image: impl FnMut(Var) -> Var) -> Term {
        Term::new(
            self.summands
                .iter()
                .map(|(var, a)| (image(*var), a.clone())),
            self.constant.clone(),
        )
    }

    /// Reads the terms as the columns of a matrix, and gives its first `count` rows. Column `j`
    /// becomes the variable `first + j`.
    pub(crate) fn transpose(columns: &[Term], count: usize, first: usize) -> Vec<Term> {
        let mut rows = vec![Term::default(); count];
        for (index, column) in columns.iter().enumerate() {
            for (var, entry) in column
                .summands
                .iter()
                .take_while(|summand| summand.0.index() < count)
            {
                rows[var.index()]
                    .summands
                    .push((Var::new(first + index), entry.clone()));
            }
        }
        rows
    }

    /// `(left, right)` with `self = left - right` and no negative entry.
    pub(crate) fn sides(&self) -> (Term, Term) {
        let positive = self
            .summands
            .iter()
            .filter(|summand| summand.1.is_positive())
            .cloned();
        let left = Term {
            summands: positive.collect(),
            constant: self.constant.clone().max(Int::ZERO),
        };
        let right = &left - self;
        (left, right)
    }

    /// Writes the term as people do, `x - 2*y + 1`, with positive summands first.
    pub(crate) fn to_text<Name: fmt::Display>(
        &self,
        name: impl Fn(Var) -> Name,
        number: impl Fn(&Int) -> String,
    ) -> String {
        let mut parts: Vec<(bool, String)> = (self.summands.iter())
            .map(|(var, a)| match a.is_unit() {
                true => (a.is_negative(), name(*var).to_string()),
                false => (
                    a.is_negative(),
                    format!("{}*{}", number(&a.abs()), name(*var)),
                ),
            })
            .collect();
        parts.arrange_by_key(|part| part.0);
        if !self.constant.is_zero() || parts.is_empty() {
            let leads = self.constant.is_positive() && parts.first().is_some_and(|part| part.0);
            let position = if leads { 0 } else { parts.len() };
            parts.insert(
                position,
                (self.constant.is_negative(), number(&self.constant.abs())),
            );
        }
        let mut text = String::new();
        for (negative, part) in parts {
            text += match (text.is_empty(), negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &part;
        }
        text
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(|var| format!("v{}", var.0), Int::brief))
    }
}
