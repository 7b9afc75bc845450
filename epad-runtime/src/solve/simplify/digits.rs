//! Positional systems: splitting a sum where its low part cannot carry into the rest.
//!
//! Sort the summands by the size of their coefficients, and cut the list in two. The high part is a
//! multiple of the gcd `g` of its coefficients, and the bounds give the low part a range.
//!
//! - In an equation the low part is a multiple of `g` too. If its range holds just one, the
//!   equation falls into two. So equal numerals have equal digits, in any base or mix of bases.
//! - In an inequality only the low part's quotient by `g` matters. If that is the same all over
//!   the range, it replaces the low part. This is a Chvátal-Gomory cut that implies its source.
//!
//! Both results are equivalent to the original, given the bounds that their reasons name.

use super::{Context, Halt, Simplifier, Why};
use crate::Int;
use crate::arrange::Arrange;
use crate::linear::{Side, Term, Var};
use crate::solve::context::Rule;

/// A summand that may belong to the low part.
struct Digit<'a> {
    summand: &'a (Var, Int),
    /// Its least and greatest value.
    range: [Int; 2],
    /// The gcd of the coefficients after it.
    base: Int,
}

impl Simplifier {
    /// Two or more terms that are all zero exactly if this one is, and the reason. Refutes the
    /// equation if some low part cannot be a multiple.
    pub(super) fn split_equation(
        &self,
        term: &Term,
        why: Why,
        cx: &mut Context,
    ) -> Result<Option<(Vec<Term>, Why)>, Halt> {
        let digits = self.digits(term, cx)?;
        let (mut pieces, mut start) = (Vec::new(), 0);
        let mut carry = term.constant().clone();
        let [mut low, mut high] = [carry.clone(), carry.clone()];
        for (position, Digit { range, base, .. }) in digits.iter().enumerate() {
            low += &range[0];
            high += &range[1];
            if base.is_one() {
                continue;
            }
            let multiple = low.div_ceil(base) * base;
            if multiple > high {
                return Err(Halt::Refuted(self.digits_why(
                    &digits[..=position],
                    why,
                    cx,
                )));
            }
            if &multiple + base > high {
                pieces.push(sum(&digits[start..=position], &carry - &multiple));
                (low, high, carry) = (multiple.clone(), multiple.clone(), multiple);
                start = position + 1;
            }
        }
        if pieces.is_empty() {
            return Ok(None);
        }
        pieces.push((term - sum(&digits[..start], Int::ZERO)).with_constant(carry));
        Ok(Some((pieces, self.digits_why(&digits[..start], why, cx))))
    }

    /// A term with fewer variables that is at least 0 exactly if this one is, and the reason.
    pub(super) fn drop_low_digits(
        &self,
        term: &Term,
        why: Why,
        cx: &mut Context,
    ) -> Result<Option<(Term, Why)>, Halt> {
        let digits = self.digits(term, cx)?;
        let [mut low, mut high] = [term.constant().clone(), term.constant().clone()];
        let mut longest = None;
        for (position, Digit { range, base, .. }) in digits.iter().enumerate() {
            low += &range[0];
            high += &range[1];
            if &high - &low < *base {
                let floor = low.div_floor(base) * base;
                if &floor + base > high {
                    longest = Some((&digits[..=position], floor));
                }
            }
        }
        Ok(longest.map(|(dropped, floor)| {
            let rest = (term - sum(dropped, Int::ZERO)).with_constant(floor);
            (rest, self.digits_why(dropped, why, cx))
        }))
    }

    /// The bounded summands, smallest coefficient first. Each has the gcd of the later and the
    /// unbounded coefficients, which may be 1. One with nothing after it is left out.
    fn digits<'a>(&self, term: &'a Term, cx: &Context) -> Result<Vec<Digit<'a>>, Halt> {
        let summands = term.summands();
        if summands.len() < 2
            || summands.iter().all(|summand| summand.1.is_unit())
            || !cx.uses(Rule::Digits)
        {
            return Ok(Vec::new());
        }
        let (mut bounded, mut base) = (Vec::new(), Int::ZERO);
        for summand in summands {
            match &self.variables[summand.0.index()].bounds {
                [Some(_), Some(_)] => bounded.push((summand.1.abs(), summand)),
                _ => base = base.gcd(&summand.1),
            }
            if base.is_one() {
                return Ok(Vec::new());
            }
        }
        cx.meter.tick(3 * term.cost())?;
        bounded.arrange_by(|a, b| a.0.cmp(&b.0));
        let mut digits = Vec::with_capacity(bounded.len());
        for (size, summand) in bounded.into_iter().rev() {
            let (var, a) = summand;
            if !base.is_zero() {
                let end = |side: Side| {
                    self.variable_bound(*var, side.times(a))
                        .map_or(Int::ZERO, |bound| a * &bound.value)
                };
                digits.push(Digit {
                    summand,
                    range: Side::BOTH.map(end),
                    base: base.clone(),
                });
            }
            base = if size.divides(&base) {
                size
            } else {
                base.gcd(&size)
            };
        }
        digits.reverse();
        Ok(digits)
    }

    fn digits_why(&self, digits: &[Digit], why: Why, cx: &mut Context) -> Why {
        let bounds = digits.iter().flat_map(|digit| {
            self.variables[digit.summand.0.index()]
                .bounds
                .iter()
                .flatten()
        });
        cx.whys.join_all(bounds.map(|bound| bound.why).chain([why]))
    }
}

fn sum(digits: &[Digit], constant: Int) -> Term {
    Term::new(digits.iter().map(|digit| digit.summand.clone()), constant)
}
