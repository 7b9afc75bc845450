//! Atoms that stand under Boolean structure, and so are not known to hold.

use super::atoms::{Shape, shape};
use super::{Atom, Context, Fact, Progress, Simplifier, Why};
use crate::linear::Side;
use crate::solve::context::Rule;

impl Simplifier {
    /// Keeps an equation, an inequality or a divisibility up to date, and returns its number.
    pub fn watch(&mut self, atom: Atom) -> usize {
        self.push_slot(Fact::new(atom, Why::NONE), true) as usize
    }

    /// Queues the watched atoms. Most are settled before this, and need not wait twice.
    pub fn wake_watchers(&mut self) {
        (0..self.slots.len() as u32).for_each(|slot| self.enqueue(slot));
    }

    /// Asserts or denies a watched atom, unless it was decided already.
    pub fn settle(&mut self, watcher: usize, holds: bool, why: Why, cx: &mut Context) {
        let slot = &mut self.slots[watcher];
        if let Some(fact) = slot.fact.take() {
            let atom = if holds {
                fact.atom
            } else {
                fact.atom.negated()
            };
            (slot.fact, slot.is_watched, slot.queued) = (
                Some(Fact::new(atom, cx.whys.join(fact.why, why))),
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
                    && matches!(&fact.atom, Atom::Divides(divisor, _) if divisor.is_constant())
            };
            if let Some(Fact {
                atom: Atom::Divides(modulus, term),
                why,
            }) = self.slots[slot].fact.take_if(is_constant)
            {
                let remainder = self.define_remainder(modulus, term, Why::NONE);
                remainder
                    .vars()
                    .for_each(|var| self.variables[var.index()].slots.push(slot as u32));
                self.keep(slot as u32, Atom::Natural(-remainder), why);
            }
        }
    }

    pub(super) fn visit_watched(
        &mut self,
        slot: u32,
        atom: Atom,
        why: Why,
        cx: &mut Context,
    ) -> Progress {
        let atom = match atom {
            Atom::Divides(divisor, multiple) => match shape(divisor, multiple) {
                Shape::Vanishes(term) => Atom::Zero(term),
                Shape::Proper(divisor, multiple) => Atom::Divides(divisor, multiple),
            },
            atom => atom,
        };
        let verdict = match &atom {
            Atom::Zero(term) if term.is_zero() => Some((true, Why::NONE)),
            Atom::Zero(term) => self.excludes_zero(term, cx).map(|why| (false, why)),
            Atom::Natural(term) => Side::BOTH.into_iter().find_map(|side| {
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
            None => self.keep(slot, atom, why),
        }
        Ok(())
    }
}
