//! What happens when the clauses and the simplex are satisfied, but maybe not the integers.
//!
//! Branching on a fractional variable is cheap and feeds clause learning, but need not end. The
//! solver for conjunctions always ends, but starts afresh each time. They share the steps evenly.

use super::conflict::{Conjunction, Shortener};
use super::sat::{Clause, Lit};
use super::search::Search;
use crate::Int;
use crate::budget::Metered;
use crate::linear::{Column, Literal, Side, Term};
use crate::solve::context::{Context, Point, Rule};
use rustc_hash::FxHashSet;

pub(super) enum Turn {
    Solved(Point),
    Conflict(Clause),
    Decide(Lit),
    /// There are new clauses, and no decision is open.
    Refined,
    /// This assignment is too hard for now.
    Restart,
}

pub(super) struct Schedule {
    /// The steps that the next conjunction may take. It doubles whenever they are too few.
    allowance: u64,
    /// The steps that conjunctions took.
    spent: u64,
    /// The branchings since the last one.
    branchings: u32,
    /// The number of conjunctions so far.
    calls: u32,
    /// The lemmas that were added, by their atom, the divisor's sign and the quotient.
    pub lemmas: FxHashSet<(Literal, i64, Int)>,
    shortener: Shortener,
    /// Until this step, the simplex is left out.
    pub lazy_until: Option<u64>,
}

impl Default for Schedule {
    fn default() -> Self {
        Schedule {
            allowance: 1 << 21,
            spent: 0,
            branchings: 0,
            calls: 0,
            lemmas: FxHashSet::default(),
            shortener: Shortener::default(),
            lazy_until: None,
        }
    }
}

/// Most fractional points are mended by this many branchings.
const PATIENCE: u32 = 16;

/// Lemmas pay off only where the solver for conjunctions refutes one assignment after another.
const CALLS_BEFORE_LEMMAS: u32 = 3;

impl Search {
    pub fn complete(&mut self, cx: &mut Context) -> Metered<Turn> {
        let mut fractional = None;
        if self.theory.simplex.has_fractions() {
            cx.meter.tick(2 * self.theory.variables)?;
            fractional = self.fractional_variable(cx);
        }
        let sees_all = self.schedule.lazy_until.is_none()
            && self.deferred.facts.is_empty()
            && !self.theory.has_divisibilities();
        if sees_all && fractional.is_none() {
            return Ok(Turn::Solved(
                cx.wants_model.then(|| self.theory.simplex.rounded_point()),
            ));
        }
        let is_due =
            self.schedule.branchings >= PATIENCE && 2 * self.schedule.spent <= cx.meter.spent();
        if let Some(column) = fractional.filter(|_| !is_due) {
            return Ok(match self.fractional_quotient(cx)? {
                Some(quotient) => self.branch_on_sum(&quotient),
                None => self.branch(column),
            });
        }
        cx.meter.tick(4 * self.sat.trail.len())?;
        let needed: Vec<(Lit, Literal)> = self
            .gates
            .justification(&self.assumptions, &self.sat)
            .into_iter()
            .filter_map(|lit| Some((lit, self.theory.literal(lit)?)))
            .collect();
        let point = self.theory.simplex.rounded_point();
        if needed.iter().all(|(_, literal)| literal.holds(&point))
            && self.deferred.violated(&point).is_none()
        {
            return Ok(Turn::Solved(Some(point)));
        }
        if self.schedule.calls >= CALLS_BEFORE_LEMMAS && self.add_lemmas(&needed, &point, cx) {
            return Ok(Turn::Refined);
        }
        self.schedule.calls += 1;
        let start = cx.meter.spent();
        let turn = self.solve_conjunction(
            needed,
            fractional.is_none() && self.schedule.lazy_until.is_none(),
            cx,
        )?;
        self.schedule.spent += cx.meter.spent() - start;
        self.schedule.branchings = 0;
        Ok(turn.unwrap_or_else(|| {
            self.schedule.allowance = self.schedule.allowance.saturating_mul(2);
            fractional.map_or(Turn::Restart, |column| self.branch(column))
        }))
    }

    fn solve_conjunction(
        &mut self,
        needed: Vec<(Lit, Literal)>,
        is_stuck: bool,
        cx: &mut Context,
    ) -> Metered<Option<Turn>> {
        self.deferred.variables = self.theory.variables;
        let (conjunction, start) = (
            Conjunction::new(&self.deferred, needed, &self.sat),
            cx.meter.spent(),
        );
        let allowance = if is_stuck && conjunction.is_forced() {
            u64::MAX
        } else {
            self.schedule.allowance
        };
        Ok(match conjunction.solve(allowance, cx)? {
            Some(Err(conflict)) if !conflict.lits.is_empty() => {
                let cost = cx.meter.spent() - start;
                Some(Turn::Conflict(self.schedule.shortener.shorten(
                    conflict,
                    &conjunction,
                    cost,
                    cx,
                )?))
            }
            result => result.map(|result| result.map_or_else(Turn::Conflict, Turn::Solved)),
        })
    }

    /// The fractional variable with the fewest values, and among equals a random one.
    fn fractional_variable(&self, cx: &mut Context) -> Option<Column> {
        let simplex = &self.theory.simplex;
        let width = |column| {
            Some(
                (&simplex.bound(column, Side::Upper)?.value
                    - &simplex.bound(column, Side::Lower)?.value)
                    .bit_len(),
            )
        };
        let fractional = (0..self.theory.variables).filter(|&column| !simplex.is_integral(column));
        fractional.min_by_key(|&column| (width(column).unwrap_or(usize::MAX), cx.random.word()))
    }

    /// A fractional `t` of several variables, where some atom compares `g * t + rest` for a large `g`.
    ///
    /// Each of those variables may have many values while `t` has few, as when it counts how often a
    /// sum of wrapped words wraps.
    fn fractional_quotient(&self, cx: &mut Context) -> Metered<Option<Term>> {
        if self.schedule.branchings.is_multiple_of(2) || !cx.uses(Rule::Quotients) {
            return Ok(None);
        }
        let mut found = Vec::new();
        for sum in self.theory.columns.iter().map(|column| &column.sum) {
            cx.meter.tick(sum.summands().len())?;
            for quotient in sum.large_parts() {
                if quotient.as_var().is_some() {
                    continue;
                }
                let value = self.theory.simplex.eval(&quotient);
                if value.floor() != value.ceil() {
                    found.push(quotient);
                }
            }
        }
        Ok((!found.is_empty()).then(|| found.swap_remove(cx.random.below(found.len()))))
    }

    fn branch_on_sum(&mut self, sum: &Term) -> Turn {
        let column = self.theory.column_of(sum);
        self.branch(column)
    }

    fn branch(&mut self, column: Column) -> Turn {
        self.schedule.branchings += 1;
        let value = self.theory.simplex.value(column);
        let lit = self.theory.at_most(column, value.floor(), &mut self.sat);
        Turn::Decide(lit.signed(value.round() == value.floor()))
    }
}
