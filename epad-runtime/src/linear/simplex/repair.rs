//! Finding a point within all bounds.

use super::{Column, Side, Simplex, Tag, explanation};
use crate::budget::{Meter, Metered};

/// A pivot is chosen among this many violated rows, so that its cost does not grow with the rest.
const CANDIDATES: usize = 64;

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
            let movable = self
                .tableau
                .row(leaving)
                .entries
                .iter()
                .filter(|(column, a)| self.has_room(*column as usize, toward.times(a)));
            let mut movable = movable.map(|entry| entry.0 as usize);
            let entering = if bland {
                movable.next()
            } else {
                movable.min_by_key(|&column| self.entering_cost(column, round))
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
