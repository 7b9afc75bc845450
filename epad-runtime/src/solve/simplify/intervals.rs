//! What the known bounds say about a term.
//!
//! This is interval arithmetic. Each bound comes with the reasons of those that it was made from.

use super::{Bound, Context, Literal, Simplifier, Why};
use crate::Int;
use crate::linear::{Side, Term, Var};

impl Simplifier {
    pub(super) fn variable_bound(&self, var: Var, side: Side) -> Option<&Bound> {
        self.variables[var.index()].bounds[side as usize].as_ref()
    }

    /// The bound on a term that its variables' bounds give.
    pub(super) fn extreme(&self, term: &Term, side: Side) -> Option<Int> {
        let bound = |var: &Var, a: &Int| self.variable_bound(*var, side.times(a));
        if term
            .summands()
            .iter()
            .any(|(var, a)| bound(var, a).is_none())
        {
            return None;
        }
        term.summands()
            .iter()
            .try_fold(term.constant().clone(), |sum, (var, a)| {
                Some(sum + a * &bound(var, a)?.value)
            })
    }

    /// The reason for [`extreme`](Self::extreme), without the share of one variable.
    pub(super) fn extreme_why(
        &self,
        term: &Term,
        side: Side,
        except: Option<Var>,
        cx: &mut Context,
    ) -> Why {
        let others = term
            .summands()
            .iter()
            .filter(|summand| Some(summand.0) != except);
        cx.whys.join_all(
            others.filter_map(|(var, a)| Some(self.variable_bound(*var, side.times(a))?.why)),
        )
    }

    /// The written bound on a primitive sum of several variables, and its slot.
    pub(super) fn sum_bound(&self, sum: &Term, side: Side) -> Option<(u32, Bound)> {
        let slot = self.sums.get(sum)?[side as usize]?;
        let fact = self.fact(slot)?;
        let Literal::Natural(term) = &fact.literal else {
            return None;
        };
        Some((
            slot,
            Bound {
                value: term.constant() * -side.inward(),
                why: fact.why,
            },
        ))
    }

    /// The best known bound on a term, from its variables or from a fact about the same sum.
    pub(super) fn bound(&self, term: &Term, side: Side, cx: &mut Context) -> Option<Bound> {
        let written = (term.summands().len() > 1)
            .then(|| term.factor_sum())
            .and_then(|(factor, sum)| {
                let (_, bound) = self.sum_bound(&sum, side.times(&factor))?;
                Some(Bound {
                    value: bound.value * factor + term.constant(),
                    ..bound
                })
            });
        match self.extreme(term, side) {
            Some(value)
                if written
                    .as_ref()
                    .is_none_or(|written| side.tighter(&value, &written.value)) =>
            {
                Some(Bound {
                    value,
                    why: self.extreme_why(term, side, None, cx),
                })
            }
            _ => written,
        }
    }

    /// Why the term cannot be zero, if that is plain.
    pub(super) fn excludes_zero(&self, term: &Term, cx: &mut Context) -> Option<Why> {
        if !term.linear_content().divides(term.constant()) {
            return Some(Why::NONE);
        }
        let beyond = |side: Side| {
            self.bound(term, side, cx)
                .filter(|bound| side.tighter(&bound.value, &Int::ZERO))
        };
        Side::BOTH
            .into_iter()
            .find_map(beyond)
            .map(|bound| bound.why)
    }
}
