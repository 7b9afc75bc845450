//! Tightening inequalities, and turning bounds that meet into equations.
//!
//! An inequality is divided by the gcd of its coefficients and rounded, which is the simplest
//! Chvátal-Gomory cut. Bound propagation then bounds each variable by the others. Neither loses an
//! integer solution.

use super::{
    Bound, Context, Fact, Halt, Literal, Progress, Simplifier, Task, WAKING_RANK, Why, expect,
};
use crate::Int;
use crate::linear::{Side, Term, Var};
use crate::solve::context::Rule;

/// Two inequalities can raise each other's bounds forever, so each variable gets only this many.
const DERIVED_BOUNDS: u8 = 6;

impl Simplifier {
    pub(super) fn visit_inequality(
        &mut self,
        slot: u32,
        term: Term,
        why: Why,
        cx: &mut Context,
    ) -> Progress {
        if let Some(constant) = term.as_constant() {
            return expect(!constant.is_negative(), why);
        }
        let (factor, sum) = term.factor_sum();
        let (side, value) = Side::Lower.divide(&-term.constant(), &factor);
        if let Some(var) = sum.as_var() {
            return self.bound_variable(var, side, Bound { value, why }, cx);
        }
        let term = (&sum - &value) * side.inward();
        if self
            .extreme(&term, Side::Lower)
            .is_some_and(|least| !least.is_negative())
        {
            return Ok(());
        }
        if let Some((other, known)) = self.sum_bound(&sum, side) {
            if !side.tighter(&value, &known.value) {
                return Ok(());
            }
            self.slots[other as usize].fact = None;
        }
        if let Some((_, opposite)) = self
            .sum_bound(&sum, side.opposite())
            .filter(|(_, opposite)| !side.tighter(&opposite.value, &value))
        {
            let why = cx.whys.join(why, opposite.why);
            expect(opposite.value == value, why)?;
            self.add(Fact::new(Literal::Zero(term), why));
            return Ok(());
        }
        if let Some((shorter, why)) = self.drop_low_digits(&term, why, cx)? {
            self.add(Fact::new(Literal::Natural(shorter), why));
            return Ok(());
        }
        self.sums.get_or_insert(sum, |_| [None; 2])[side as usize] = Some(slot);
        self.keep(slot, Literal::Natural(term.clone()), why);
        if cx.uses(Rule::Bounds) {
            self.propagate(&term, why, cx)
        } else {
            Ok(())
        }
    }

    pub(super) fn visit_disequality(
        &mut self,
        slot: u32,
        term: Term,
        why: Why,
        cx: &mut Context,
    ) -> Progress {
        expect(!term.is_zero(), why)?;
        if self.excludes_zero(&term, cx).is_some() {
            return Ok(());
        }
        for side in Side::BOTH {
            if let Some(edge) = self
                .bound(&term, side, cx)
                .filter(|bound| bound.value.is_zero())
            {
                let why = cx.whys.join(why, edge.why);
                return self.visit_inequality(slot, term * side.inward() - 1, why, cx);
            }
        }
        self.keep(slot, Literal::NonZero(term), why);
        Ok(())
    }

    /// Bounds each variable of `term >= 0` by what the others can contribute at most.
    fn propagate(&mut self, term: &Term, why: Why, cx: &mut Context) -> Progress {
        let most = |this: &Self, (var, a): &(Var, Int)| {
            Some(a * &this.variable_bound(*var, Side::Upper.times(a))?.value)
        };
        let shares: Vec<Option<Int>> = term
            .summands()
            .iter()
            .map(|summand| most(self, summand))
            .collect();
        let unbounded = shares.iter().filter(|share| share.is_none()).count();
        if unbounded > 1 {
            return Ok(());
        }
        let total = shares.iter().flatten().sum::<Int>() + term.constant();
        // One reason for all keeps a long sum linear. It may name a bound that was not needed.
        let mut shared = None;
        for ((var, a), share) in term
            .summands()
            .iter()
            .zip(shares)
            .filter(|(_, share)| share.is_none() || unbounded == 0)
        {
            let (side, value) = Side::Lower.divide(&(share.unwrap_or_default() - &total), a);
            if self.is_worth_deriving(*var, side, &value) {
                let others = match term.summands().len() <= super::EAGER_SIZE {
                    true => self.extreme_why(term, Side::Upper, Some(*var), cx),
                    false => {
                        *shared.get_or_insert_with(|| self.extreme_why(term, Side::Upper, None, cx))
                    }
                };
                let count = &mut self.variables[var.index()].derived_bounds;
                *count = count.saturating_add(1);
                self.bound_variable(
                    *var,
                    side,
                    Bound {
                        value,
                        why: cx.whys.join(why, others),
                    },
                    cx,
                )?;
            }
        }
        Ok(())
    }

    /// Queues the facts about a variable whose bounds changed.
    pub(super) fn wake(&mut self, var: Var, cx: &Context) -> Progress {
        self.variables[var.index()].is_waking = false;
        let mut slots = std::mem::take(&mut self.variables[var.index()].slots);
        cx.meter.tick(slots.len())?;
        slots.retain(|&slot| self.fact(slot).is_some());
        slots.iter().for_each(|&slot| self.enqueue(slot));
        self.variables[var.index()].slots = slots;
        Ok(())
    }

    fn is_worth_deriving(&self, var: Var, side: Side, value: &Int) -> bool {
        let Some(known) = self.variable_bound(var, side) else {
            return true;
        };
        let settles = self
            .variable_bound(var, side.opposite())
            .is_some_and(|opposite| !side.tighter(&opposite.value, value));
        side.tighter(value, &known.value)
            && (settles || self.variables[var.index()].derived_bounds < DERIVED_BOUNDS)
    }

    fn bound_variable(&mut self, var: Var, side: Side, bound: Bound, cx: &mut Context) -> Progress {
        if self
            .variable_bound(var, side)
            .is_some_and(|known| !side.tighter(&bound.value, &known.value))
        {
            return Ok(());
        }
        cx.meter.fits(bound.value.bit_len())?;
        match self.variable_bound(var, side.opposite()).cloned() {
            Some(opposite) if side.tighter(&bound.value, &opposite.value) => {
                return Err(Halt::Refuted(cx.whys.join(bound.why, opposite.why)));
            }
            Some(opposite) if bound.value == opposite.value => self.add(Fact::new(
                Literal::Zero(var - opposite.value),
                cx.whys.join(bound.why, opposite.why),
            )),
            _ if std::mem::replace(&mut self.variables[var.index()].is_waking, true) => {}
            _ => self.queue.push(WAKING_RANK, Task::Wake(var)),
        }
        self.variables[var.index()].bounds[side as usize] = Some(bound);
        Ok(())
    }
}
