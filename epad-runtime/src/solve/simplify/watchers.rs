//! Atoms that stand under Boolean structure, and so are not known to hold.
//!
//! They are rewritten along with the facts, and each stays equivalent to its original wherever the
//! facts hold. One that turns out true or false is reported to the clauses.

use super::atoms::{Shape, shape};
use super::{Context, Fact, Literal, Progress, Simplifier, Why};
use crate::linear::Side;
use crate::solve::context::Rule;

impl Simplifier {
    /// Keeps an equation, an inequality or a divisibility up to date, and returns its number.
    pub fn watch(&mut self, literal: Literal) -> usize {
        self.push_slot(Fact::new(literal, Why::NONE), true) as usize
    }

    /// Queues the watched atoms. Most are settled before this, and need not wait twice.
    pub fn wake_watchers(&mut self) {
        (0..self.slots.len() as u32).for_each(|slot| self.enqueue(slot));
    }

    /// Asserts or denies a watched atom, unless it was decided already.
    pub fn settle(&mut self, watcher: usize, holds: bool, why: Why, cx: &mut Context) {
        let slot = &mut self.slots[watcher];
        if let Some(fact) = slot.fact.take() {
            let literal = if holds {
                fact.literal
            } else {
                fact.literal.negated()
            };
            (slot.fact, slot.is_watched, slot.queued) = (
                Some(Fact::new(literal, cx.whys.join(fact.why, why))),
                false,
                None,
            );
            self.enqueue(watcher as u32);
        }
    }

    /// Turns each watched `c | g` into a bound on a remainder, which the simplex can see.
    pub fn linearize_watchers(&mut self, cx: &Context) {
        for slot in (0..self.slots.len()).filter(|_| cx.uses(Rule::ConstantDivisors)) {
            let is_watched = self.slots[slot].is_watched;
            let is_constant = |fact: &mut Fact| {
                is_watched
                    && matches!(&fact.literal, Literal::Divides(divisor, _) if divisor.is_constant())
            };
            if let Some(Fact {
                literal: Literal::Divides(modulus, term),
                why,
            }) = self.slots[slot].fact.take_if(is_constant)
            {
                let remainder = self.define_remainder(modulus, term, Why::NONE);
                remainder
                    .vars()
                    .for_each(|var| self.variables[var.index()].slots.push(slot as u32));
                self.keep(slot as u32, Literal::Natural(-remainder), why);
            }
        }
    }

    pub(super) fn visit_watched(
        &mut self,
        slot: u32,
        literal: Literal,
        why: Why,
        cx: &mut Context,
    ) -> Progress {
        let literal = match literal {
            Literal::Divides(divisor, multiple) => match shape(divisor, multiple) {
                Shape::Vanishes(term) => Literal::Zero(term),
                Shape::Proper(divisor, multiple) => Literal::Divides(divisor, multiple),
            },
            literal => literal,
        };
        let verdict = match &literal {
            Literal::Zero(term) if term.is_zero() => Some((true, Why::NONE)),
            Literal::Zero(term) => self.excludes_zero(term, cx).map(|why| (false, why)),
            Literal::Natural(term) => Side::BOTH.into_iter().find_map(|side| {
                let holds = side == Side::Lower;
                self.bound(term, side, cx)
                    .filter(|bound| bound.value.is_negative() != holds)
                    .map(|bound| (holds, bound.why))
            }),
            _ => None,
        };
        match verdict {
            Some((holds, reason)) => {
                self.decided
                    .push((slot as usize, holds, cx.whys.join(why, reason)))
            }
            None => self.keep(slot, literal, why),
        }
        Ok(())
    }
}
