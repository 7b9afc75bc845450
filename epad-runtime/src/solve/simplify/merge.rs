//! Merging parallel columns, as the presolvers of integer programming do.
//!
//! Where `x` and `y` occur only as `x + m * y`, apart from their bounds, and `x` has at least `|m|`
//! values, that sum takes every value of an interval. So one variable with that range can stand
//! for both. This turns the digits of a numeral back into a number, and the difference of two
//! natural numbers into an integer.

use super::{Bound, Context, Removal, Simplifier};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::Metered;
use crate::linear::{Side, Term, Var, interval};
use crate::solve::context::Rule;
use crate::table::{Table, hash};

/// `sum = fine + step * coarse`, with the ranges that the two had.
pub(super) struct Merger {
    sum: Var,
    fine: (Var, [Option<Int>; 2]),
    coarse: (Var, [Option<Int>; 2]),
    step: Int,
}

impl Merger {
    /// Shares the value of the sum out, with the coarse variable as near to 0 as can be.
    pub fn undo(&self, values: &mut [Int]) {
        let total = values[self.sum.index()].clone();
        let mut rows = Vec::new();
        for side in Side::BOTH {
            let (inward, end) = (side.inward(), side as usize);
            let (fine, coarse) = (&self.fine.1[end], &self.coarse.1[end]);
            rows.extend(coarse.iter().map(|end| (Int::from(inward), end * -inward)));
            rows.extend(
                fine.iter()
                    .map(|end| (&self.step * -inward, (&total - end) * inward)),
            );
        }
        let [low, high] = interval(rows.iter().map(|(slope, offset)| (slope.clone(), offset)))
            .expect("the sum lies within its range");
        let coarse = low.into_iter().fold(Int::ZERO, Int::max);
        let coarse = high.into_iter().fold(coarse, Int::min);
        values[self.fine.0.index()] = total - &self.step * &coarse;
        values[self.coarse.0.index()] = coarse;
    }
}

impl Simplifier {
    /// Merges what it can, and says whether that was anything. The rules must have nothing left to
    /// do, and no fact may be added afterwards.
    pub fn merge_columns(&mut self, cx: &mut Context) -> Metered<bool> {
        if !cx.uses(Rule::Merge) {
            return Ok(false);
        }
        // What each merged variable turns into: a multiple of the sum, or 0.
        let mut images: Table<Var, Term> = Table::default();
        let mut slots = Vec::new();
        for mut class in self.parallel_classes(cx)? {
            class.arrange_by_key(|member| member.1.abs());
            let mut members = class.into_iter();
            let Some((mut first, mut unit)) = members.next() else {
                continue;
            };
            let mut sum = first;
            for (var, factor) in members {
                let step = factor
                    .div_exact(&unit)
                    .filter(|step| self.has_values(sum, step));
                let Some(step) = step else {
                    (first, sum, unit) = (var, var, factor);
                    continue;
                };
                cx.meter.tick(40)?;
                if sum == first {
                    slots.extend_from_slice(&self.variables[first.index()].slots);
                }
                sum = self.merge(sum, var, step, cx);
                *images.get_or_insert(first, |_| Term::default()) = sum.into();
                images.get_or_insert(var, |_| Term::default());
            }
        }
        slots.sort_unstable();
        slots.dedup();
        for &slot in &slots {
            let Some(fact) = &mut self.slots[slot as usize].fact else {
                continue;
            };
            fact.literal = fact
                .literal
                .map(|term| term.substitute(|var| images.get(&var)));
            cx.meter.tick(fact.literal.cost())?;
            for var in fact.literal.support() {
                self.variables[var.index()].slots.push(slot);
            }
            self.enqueue(slot);
        }
        Ok(!slots.is_empty())
    }

    /// The sets of several variables whose columns are multiples of one column, with the factors.
    fn parallel_classes(&self, cx: &Context) -> Metered<Vec<Vec<(Var, Int)>>> {
        let terms = || {
            let facts = self.slots.iter().filter_map(|slot| slot.fact.as_ref());
            facts.flat_map(|fact| fact.literal.terms()).enumerate()
        };
        // Most columns differ from all others in where their entries are.
        let mut patterns = vec![0; self.variables.len()];
        for (row, term) in terms() {
            cx.meter.tick(1 + term.summands().len())?;
            term.vars()
                .for_each(|var| patterns[var.index()] = hash((patterns[var.index()], row)) | 1);
        }
        let mut counts: Table<u32, usize> = Table::default();
        for &pattern in patterns.iter().filter(|&&pattern| pattern != 0) {
            *counts.get_or_insert(pattern, |_| 0) += 1;
        }
        let is_shared: Vec<bool> = (patterns.iter())
            .map(|pattern| counts.get(pattern).is_some_and(|&count| count > 1))
            .collect();
        let mut columns = vec![Vec::new(); self.variables.len()];
        for (row, term) in terms() {
            for (var, a) in term
                .summands()
                .iter()
                .filter(|(var, _)| is_shared[var.index()])
            {
                columns[var.index()].push((Var::new(row), a.clone()));
            }
        }
        let (mut classes, mut numbers) = (Vec::new(), Table::default());
        for (index, column) in columns.into_iter().enumerate().filter(|c| !c.1.is_empty()) {
            let column = Term::new(column, Int::ZERO);
            cx.meter.tick(2 * column.cost())?;
            let (factor, primitive) = column.factor_sum();
            let number = *numbers.get_or_insert(primitive, |_| {
                classes.push(Vec::new());
                classes.len() - 1
            });
            classes[number].push((Var::new(index), factor));
        }
        classes.retain(|class| class.len() > 1);
        Ok(classes)
    }

    /// Whether a variable has at least `|count|` values.
    fn has_values(&self, var: Var, count: &Int) -> bool {
        match &self.variables[var.index()].bounds {
            [Some(low), Some(high)] => &high.value - &low.value + 1 >= count.abs(),
            _ => true,
        }
    }

    /// A new variable for `fine + step * coarse`, which takes over their bounds.
    fn merge(&mut self, fine: Var, coarse: Var, step: Int, cx: &mut Context) -> Var {
        let (sum, term) = (self.fresh_variable(), fine + coarse * &step);
        self.variables[sum.index()].bounds = Side::BOTH.map(|side| {
            Some(Bound {
                value: self.extreme(&term, side)?,
                why: self.extreme_why(&term, side, None, cx),
            })
        });
        let [fine, coarse] = [fine, coarse].map(|var| {
            let bounds = std::mem::take(&mut self.variables[var.index()].bounds);
            (var, bounds.map(|bound| bound.map(|bound| bound.value)))
        });
        self.eliminated.push(Removal::Merged(Box::new(Merger {
            sum,
            fine,
            coarse,
            step,
        })));
        sum
    }
}
