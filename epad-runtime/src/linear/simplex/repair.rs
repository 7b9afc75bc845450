//! Finding a point within all bounds.
//!
//! This is the check of Dutertre and de Moura. Nonbasic columns are always within their bounds, and
//! each round brings one basic column into its own. A row that cannot be mended explains why there
//! is no point.

use super::tableau::Row;
use super::{Column, Side, Simplex, Tag, explanation};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};

/// A pivot is chosen among this many violated rows, so that its cost does not grow with the rest.
const CANDIDATES: usize = 64;

/// Up to this many entries, and this many rows for a column, moving one column is tried first.
const PATCHED: usize = 4;

/// From this length on, a row is mended by flipping bounds.
const LONG_ROW: usize = 8;

impl Simplex {
    /// Moves to a rational point within all bounds, or names bounds that leave none.
    pub fn check(&mut self, meter: &Meter) -> Metered<Result<(), Vec<Tag>>> {
        if let Some(tags) = self.clash {
            return Ok(Err(explanation(tags)));
        }
        // Sparse pivots are much faster, but only Bland's rule is sure to end.
        let patience = 100 + 2 * self.bounds.len();
        for round in 0.. {
            meter.tick(1)?;
            let bland = round > patience;
            let Some((leaving, side)) = self.pick_violated(bland, meter)? else {
                break;
            };
            let bound = self
                .bound(leaving, side)
                .expect("the bound is violated")
                .clone();
            let toward = side.opposite();
            let entering = if !self.can_reach(leaving, toward, &bound.value) {
                None
            } else if !bland && self.patch(leaving, toward, &bound.value, meter)? {
                continue;
            } else if bland {
                self.movable(leaving, toward).next().map(|entry| entry.0)
            } else {
                self.pick_entering(leaving, toward, &bound.value, round, meter)?
            };
            match entering {
                Some(entering) => meter.tick(self.tableau.pivot(leaving, entering, bound.value))?,
                None => {
                    return Ok(Err(explanation(
                        self.obstacles(leaving, toward).chain([bound.tag]),
                    )));
                }
            }
        }
        Ok(Ok(()))
    }

    /// Whether a rational point lies within all bounds.
    pub fn is_feasible(&mut self, meter: &Meter) -> Metered<bool> {
        Ok(self.check(meter)?.is_ok())
    }

    /// The columns of a row that can move its basic column toward a side, with their coefficients.
    fn movable(&self, basic: Column, toward: Side) -> impl Iterator<Item = (Column, &Int)> {
        let entries = self.tableau.row(basic).entries.iter();
        entries
            .map(|(column, a)| (*column as usize, a))
            .filter(move |(column, a)| self.has_room(*column, toward.times(a)))
    }

    /// Whether the bounds of the columns in its row let a basic column get to `target`.
    fn can_reach(&self, basic: Column, toward: Side, target: &Int) -> bool {
        let row = self.tableau.row(basic);
        let mut extreme = Int::ZERO;
        for (column, a) in &row.entries {
            match self.bound(*column as usize, toward.times(a)) {
                Some(end) => extreme += a * &end.value,
                None => return true,
            }
        }
        !toward.tighter(&extreme, &(target * &row.denominator))
    }

    /// Mends a short row by moving one column, if that breaks no bound that holds. Unlike a pivot,
    /// this leaves the rows as sparse as they are, so a chain of inequalities takes linear time.
    fn patch(&mut self, basic: Column, toward: Side, target: &Int, meter: &Meter) -> Metered<bool> {
        let row = self.tableau.row(basic);
        if row.entries.len() > PATCHED {
            return Ok(false);
        }
        meter.tick(4 * row.cost())?;
        let gap = target * &row.denominator - &row.numerator;
        let is_within = |column: Column, top: &Int, bottom: &Int| {
            let mut sides = Side::BOTH.into_iter();
            !sides.any(|side| {
                (self.bound(column, side))
                    .is_some_and(|end| side.tighter(&(&end.value * bottom), top))
            })
        };
        let harmless = |(column, a): (Column, &Int)| {
            let mut users =
                Some(self.tableau.users(column)).filter(|users| users.len() <= PATCHED)?;
            let step = toward.opposite().divide(&gap, a).1;
            let value = self.tableau.resting(column) + &step;
            let is_unharmed = |user: &Row| {
                let change = user.coefficient(column).map_or(Int::ZERO, |b| b * &step);
                is_within(user.basic, &(&user.numerator + change), &user.denominator)
                    || (user.basic != basic && self.violated_side(user.basic).is_some())
            };
            (is_within(column, &value, &Int::ONE) && users.all(is_unharmed))
                .then_some((column, value))
        };
        let found = self.movable(basic, toward).filter_map(harmless).last();
        Ok(found
            .map(|(column, value)| self.tableau.shift(column, value))
            .is_some())
    }

    /// The column to pivot on, so that `leaving` comes to rest on `target`.
    ///
    /// In a long row, a column with too short a range would only be violated in its turn. Such
    /// columns are flipped to their other bound, longest step first, until one can do the rest.
    fn pick_entering(
        &mut self,
        leaving: Column,
        toward: Side,
        target: &Int,
        round: usize,
        meter: &Meter,
    ) -> Metered<Option<Column>> {
        let movable = self.movable(leaving, toward).map(|entry| entry.0);
        let cheapest = movable.min_by_key(|&column| self.entering_cost(column, round));
        let row = self.tableau.row(leaving);
        if row.entries.len() < LONG_ROW || cheapest.is_none() {
            return Ok(cheapest);
        }
        meter.tick(row.cost())?;
        let mut gap = (target * &row.denominator - &row.numerator).abs();
        let (mut short, mut sufficient) = (Vec::new(), Vec::new());
        for (column, a) in self.movable(leaving, toward) {
            let reach = self.bound(column, toward.times(a)).map(|end| {
                let step = ((&end.value - self.tableau.resting(column)) * a).abs();
                (step, column, end.value.clone())
            });
            match reach.filter(|reach| reach.0 < gap) {
                Some(reach) => short.push(reach),
                None => sufficient.push(column),
            }
        }
        if !sufficient.is_empty() {
            let columns = sufficient.into_iter();
            return Ok(columns.min_by_key(|&column| self.entering_cost(column, round)));
        }
        short.arrange_by(|a, b| b.0.cmp(&a.0));
        for (step, column, end) in short {
            if step >= gap {
                return Ok(Some(column));
            }
            gap -= step;
            meter.tick(4 * self.tableau.users(column).len())?;
            self.tableau.shift(column, end);
        }
        Ok(None)
    }

    /// Free columns never leave the basis again, and rare ones keep the rows sparse.
    fn entering_cost(&self, column: Column, round: usize) -> impl Ord + use<> {
        let is_bounded = self.bounds[column].iter().any(Option::is_some);
        let tie =
            ((column + 1) as u32).wrapping_mul((2 * round as u32 + 1).wrapping_mul(0x9E37_79B9));
        (is_bounded, self.tableau.users(column).len(), tie)
    }

    fn pick_violated(&mut self, bland: bool, meter: &Meter) -> Metered<Option<(Column, Side)>> {
        let mut best: Option<(usize, Column, Side)> = None;
        let mut violated = 0;
        for position in (0..self.tableau.suspects.len()).rev() {
            meter.tick(1)?;
            let column = self.tableau.suspects[position];
            let Some(side) = self.violated_side(column) else {
                self.tableau.suspects.swap_remove(position);
                self.tableau.suspected[column] = false;
                continue;
            };
            let length = if bland {
                0
            } else {
                self.tableau.row(column).entries.len()
            };
            if best.is_none_or(|best| (length, column) < (best.0, best.1)) {
                best = Some((length, column, side));
            }
            violated += 1;
            if violated == CANDIDATES && !bland {
                break;
            }
        }
        Ok(best.map(|(_, column, side)| (column, side)))
    }

    fn violated_side(&self, column: Column) -> Option<Side> {
        let row = self.tableau.basic_row(column)?;
        Side::BOTH.into_iter().find(|&side| {
            self.bound(column, side).is_some_and(|bound| {
                side.tighter(&(&bound.value * &row.denominator), &row.numerator)
            })
        })
    }
}
