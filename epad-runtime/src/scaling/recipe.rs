//! Witnesses, as programs that compute each variable from earlier ones.

use crate::budget::{Meter, Metered};
use crate::formula::{Image, Term, Var};
use crate::{Error, ErrorKind, Formula, Int, Model, limits};

/// A whole witness may be as long as this many numbers of the greatest length that is allowed.
const NUMBERS_PER_WITNESS: u64 = 64;

/// How one value follows from those of terms.
#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Value(Term),
    /// `term * 2^exponent`
    Shl(Term, Int),
    /// `term * (2^exponent + 1)`
    ShlPlusSelf(Term, Int),
    /// `term / 2^exponent`, rounded down.
    Shr(Term, Int),
    /// The remainder modulo `2^exponent`, which is never negative.
    LowBits(Term, Int),
    /// The bit at a position, of a term that is not negative.
    Bit(Term, usize),
    Product(Term, Term),
    /// The Euclidean quotient, or the third term if the divisor is 0.
    Quotient(Box<[Term; 3]>),
    /// The Euclidean remainder, or the dividend if the divisor is 0.
    Remainder(Term, Term),
    Max(Term, Term),
    /// The second term if the first is positive, and else the third.
    IfPositive(Box<[Term; 3]>),
    /// 1 if the term is 0, and else 0.
    IsZero(Term),
}

/// The steps that extend values for some variables of a formula to all of them.
///
/// A variable keeps the first value that it gets. So a construction can offer a value for its
/// result, and that is ignored where the caller has given or computed one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    steps: Vec<(Var, Rule)>,
    /// Every witness has a number of this many bits.
    least_bits: Int,
}

impl Recipe {
    /// Adds a step, unless the target is not a plain variable.
    pub fn set(&mut self, target: impl Into<Term>, rule: Rule) {
        self.steps
            .extend(target.into().as_var().map(|var| (var, rule)));
    }

    /// Notes that every witness has a number this long, so that it can be refused at once.
    pub fn needs_bits(&mut self, bits: &Int) {
        self.least_bits = (&self.least_bits).max(bits).clone();
    }

    /// Adds the steps of an embedded formula, given the images that embedding it returned.
    pub fn include(&mut self, other: &Recipe, images: &[Image]) {
        self.needs_bits(&other.least_bits);
        let image = |var: Var| images[var.index()].as_term();
        for (var, rule) in &other.steps {
            if let Some(target) = image(*var) {
                self.set(target, rule.substituted(|term| term.substitute(image)));
            }
        }
    }

    /// The model that the steps make of the given values. It is not checked. Each length is
    /// checked before its number is computed.
    pub fn run(
        &self,
        formula: &Formula,
        given: impl IntoIterator<Item = (Var, Int)>,
        meter: &Meter,
    ) -> Result<Model, Error> {
        meter.fits(&self.least_bits)?;
        let table = formula.table();
        let mut values = vec![Int::ZERO; table.len()];
        let mut known = vec![false; table.len()];
        for (var, value) in given {
            (values[var.index()], known[var.index()]) = (value, true);
        }
        let missing = |var: Var| {
            let message = format!("the witness needs a value for `{}`", table.name(var));
            Err(Error::new(ErrorKind::Argument, message))
        };
        let allowed = meter
            .allowed_bits()
            .max(limits::NUMBER_BITS)
            .saturating_mul(NUMBERS_PER_WITNESS);
        let mut total = 0;
        for (target, rule) in &self.steps {
            if known[target.index()] {
                continue;
            }
            if let Some(var) = rule
                .terms()
                .flat_map(Term::vars)
                .find(|var| !known[var.index()])
            {
                return missing(var);
            }
            let value = rule.apply(&values, meter)?;
            total += value.bit_len() as u64;
            if total > allowed {
                let message = format!("the numbers of a witness may have {allowed} bits in all");
                return Err(Error::new(ErrorKind::TooLarge, message));
            }
            (values[target.index()], known[target.index()]) = (value, true);
        }
        match table.all().find(|var| !known[var.index()]) {
            Some(var) => missing(var),
            None => Ok(Model::new(table, values)),
        }
    }
}

impl Rule {
    fn terms(&self) -> impl Iterator<Item = &Term> {
        let (first, rest): (&Term, &[Term]) = match self {
            Rule::Value(a) | Rule::IsZero(a) | Rule::Bit(a, _) => (a, &[]),
            Rule::Shl(a, _) | Rule::ShlPlusSelf(a, _) | Rule::Shr(a, _) | Rule::LowBits(a, _) => {
                (a, &[])
            }
            Rule::Product(a, b) | Rule::Remainder(a, b) | Rule::Max(a, b) => {
                (a, std::slice::from_ref(b))
            }
            Rule::Quotient(terms) | Rule::IfPositive(terms) => (&terms[0], &terms[1..]),
        };
        std::iter::once(first).chain(rest)
    }

    fn substituted(&self, image: impl Fn(&Term) -> Term) -> Rule {
        match self {
            Rule::Value(a) => Rule::Value(image(a)),
            Rule::Shl(a, exponent) => Rule::Shl(image(a), exponent.clone()),
            Rule::ShlPlusSelf(a, exponent) => Rule::ShlPlusSelf(image(a), exponent.clone()),
            Rule::Shr(a, exponent) => Rule::Shr(image(a), exponent.clone()),
            Rule::LowBits(a, exponent) => Rule::LowBits(image(a), exponent.clone()),
            Rule::Bit(a, position) => Rule::Bit(image(a), *position),
            Rule::Product(a, b) => Rule::Product(image(a), image(b)),
            Rule::Quotient(terms) => Rule::Quotient(Box::new(terms.each_ref().map(image))),
            Rule::Remainder(a, b) => Rule::Remainder(image(a), image(b)),
            Rule::Max(a, b) => Rule::Max(image(a), image(b)),
            Rule::IfPositive(terms) => Rule::IfPositive(Box::new(terms.each_ref().map(image))),
            Rule::IsZero(a) => Rule::IsZero(image(a)),
        }
    }

    fn apply(&self, point: &[Int], meter: &Meter) -> Metered<Int> {
        let mut operands = [Int::ZERO; 3];
        for (operand, term) in operands.iter_mut().zip(self.terms()) {
            *operand = term.eval(point);
            meter.tick(1 + operand.bit_len() / 512)?;
        }
        let [a, b, c] = operands;
        let shl = |exponent: &Int| -> Metered<Int> {
            if a.is_zero() {
                return Ok(Int::ZERO);
            }
            meter.fits(exponent + a.bit_len() as i64)?;
            Ok(&a << saturated(exponent))
        };
        if matches!(
            self,
            Rule::Product(..) | Rule::Quotient(_) | Rule::Remainder(..)
        ) {
            meter.tick_bits(a.bit_len().max(b.bit_len()))?;
        }
        Ok(match self {
            Rule::Value(_) => a,
            Rule::Shl(_, exponent) => shl(exponent)?,
            Rule::ShlPlusSelf(_, exponent) => shl(exponent)? + a,
            Rule::Shr(_, exponent) => &a >> saturated(exponent).min(a.bit_len()),
            Rule::LowBits(_, exponent) => {
                if a.is_negative() {
                    meter.fits(exponent)?;
                }
                a.low_bits(saturated(exponent))
            }
            Rule::Bit(_, position) => a.bit(*position).into(),
            Rule::Product(..) => {
                meter.fits(a.bit_len() + b.bit_len())?;
                a * b
            }
            Rule::Quotient(_) if b.is_zero() => c,
            Rule::Quotient(_) => a.div_euclid(&b),
            Rule::Remainder(..) if b.is_zero() => a,
            Rule::Remainder(..) => a.rem_euclid(&b),
            Rule::Max(..) => a.max(b),
            Rule::IfPositive(_) if a.is_positive() => b,
            Rule::IfPositive(_) => c,
            Rule::IsZero(_) => a.is_zero().into(),
        })
    }
}

fn saturated(exponent: &Int) -> usize {
    exponent.to_usize().unwrap_or(usize::MAX)
}
