//! The rules for one divisibility atom.
//!
//! An atom becomes linear if its sides are proportional, if its divisor is constant, or if the
//! bounds leave one quotient. Each rule gives an equivalent fact, also where the divisor is 0.

use super::{Context, Fact, Literal, Progress, Simplifier, Why};
use crate::Int;
use crate::linear::{Side, Term};
use crate::solve::context::Rule;

/// What `divisor | multiple` comes to by its shape alone.
pub(super) enum Shape {
    /// It holds exactly if this term is zero.
    Vanishes(Term),
    /// Both sides, with no common factor and with positive leading entries.
    Proper(Term, Term),
}

pub(super) fn shape(divisor: Term, multiple: Term) -> Shape {
    if divisor.is_zero() || multiple.is_zero() {
        return Shape::Vanishes(multiple);
    }
    let (divisor_lead, multiple_lead) = (divisor.leading(), multiple.leading());
    if divisor.vars().eq(multiple.vars())
        && divisor.scaled(multiple_lead) == multiple.scaled(divisor_lead)
    {
        return Shape::Vanishes(if divisor_lead.divides(multiple_lead) {
            Term::default()
        } else {
            divisor
        });
    }
    let content = divisor.content();
    let common = if content.is_one() {
        content
    } else {
        content.gcd(&multiple.content())
    };
    let normal = |term: &Term| term.divided(&(&common * i64::from(term.leading().signum())));
    let (divisor, multiple) = (normal(&divisor), normal(&multiple));
    if divisor.as_constant().is_some_and(Int::is_one) {
        Shape::Vanishes(Term::default())
    } else {
        Shape::Proper(divisor, multiple)
    }
}

impl Simplifier {
    pub(super) fn visit_divisibility(
        &mut self,
        slot: u32,
        divisor: Term,
        multiple: Term,
        why: Why,
        cx: &mut Context,
    ) -> Progress {
        let (divisor, multiple) = match shape(divisor, multiple) {
            Shape::Vanishes(term) => return self.solve_equation(term, why, cx),
            Shape::Proper(divisor, multiple) => (divisor, multiple),
        };
        if cx.uses(Rule::Size)
            && let Some(([low, high], bounds)) = self.narrow_quotients(&divisor, &multiple, cx)
        {
            let why = cx.whys.join(why, bounds);
            super::expect(low == high, why)?;
            return self.solve_equation(multiple.plus_multiple(&-low, &divisor), why, cx);
        }
        if let Some(modulus) = divisor
            .as_constant()
            .filter(|_| cx.uses(Rule::ConstantDivisors))
        {
            cx.meter.tick_bits(multiple.bit_len())?;
            let nearest = |entry: &Int| entry - entry.div_round(modulus) * modulus;
            let residue = Term::new(
                multiple
                    .summands()
                    .iter()
                    .map(|(var, a)| (*var, nearest(a))),
                nearest(multiple.constant()),
            );
            let quotient = self.fresh_variable();
            return self.solve_equation(residue - quotient * modulus, why, cx);
        }
        self.keep(slot, Literal::Divides(divisor, multiple), why);
        self.join_group(slot, cx);
        Ok(())
    }

    pub(super) fn visit_non_divisibility(
        &mut self,
        slot: u32,
        divisor: Term,
        multiple: Term,
        why: Why,
        cx: &mut Context,
    ) -> Progress {
        match shape(divisor, multiple) {
            Shape::Vanishes(term) => return self.visit_disequality(slot, term, why, cx),
            Shape::Proper(divisor, multiple) if divisor.is_constant() => {
                let remainder = self.define_remainder(divisor, multiple, why);
                self.add(Fact::new(Literal::Natural(remainder - 1), why));
            }
            Shape::Proper(divisor, multiple) => {
                self.keep(slot, Literal::NotDivides(divisor, multiple), why)
            }
        }
        Ok(())
    }

    /// A new variable for the remainder of a term by a positive constant.
    pub(super) fn define_remainder(&mut self, modulus: Term, term: Term, why: Why) -> Term {
        let remainder = Term::from(self.fresh_variable());
        for atom in [
            Literal::Natural(remainder.clone()),
            Literal::Natural(&modulus - &remainder - 1),
            Literal::Divides(modulus, term - &remainder),
        ] {
            self.add(Fact::new(atom, why));
        }
        remainder
    }

    /// The least and greatest quotient that the bounds allow, if they leave at most one.
    fn narrow_quotients(
        &self,
        divisor: &Term,
        multiple: &Term,
        cx: &mut Context,
    ) -> Option<([Int; 2], Why)> {
        let [least, most] = [
            self.bound(multiple, Side::Lower, cx)?,
            self.bound(multiple, Side::Upper, cx)?,
        ];
        let away = |side: Side| {
            self.bound(divisor, side, cx)
                .filter(|bound| side.tighter(&bound.value, &Int::ZERO))
                .map(|near| (side, near))
        };
        let (side, near) = Side::BOTH.into_iter().find_map(away)?;
        // Bounds that cross are about to be refuted, and may put the far one at zero.
        let far = self
            .bound(divisor, side.opposite(), cx)
            .filter(|far| !side.tighter(&near.value, &far.value));
        if least.value.bit_len().max(most.value.bit_len()) > near.value.bit_len() + 1
            && (&most.value - &least.value).bit_len() > near.value.bit_len() + 1
        {
            return None;
        }
        // The greatest integer at most `top / |divisor|`.
        let greatest = |top: &Int| match &far {
            _ if !top.is_negative() => top / near.value.abs(),
            Some(far) => top.div_floor(&far.value.abs()),
            None => -Int::ONE,
        };
        let (low, high) = (-greatest(&-&least.value), greatest(&most.value));
        (low >= high).then(|| {
            let why = cx.whys.join_all(
                [least.why, most.why, near.why]
                    .into_iter()
                    .chain(far.map(|far| far.why)),
            );
            (
                if side == Side::Lower {
                    [low, high]
                } else {
                    [-high, -low]
                },
                why,
            )
        })
    }
}
