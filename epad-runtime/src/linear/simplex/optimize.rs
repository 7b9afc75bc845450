//! Moving as far as the bounds allow.
//!
//! This is Dantzig's primal simplex. Every point on the way is feasible, and the bounds in the
//! objective's last row prove the optimum.

use super::{Column, Side, Simplex, Tag, explanation};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Ratio, Term};

pub(crate) enum Optimum {
    /// The greatest value, which the current point has, and the bounds that prove it.
    Finite(Ratio, Vec<Tag>),
    Unbounded(Ray),
}

/// A direction in which no bound is ever met: one nonbasic column moves toward one side.
#[derive(Clone, Copy)]
pub(crate) struct Ray(Column, Side);

/// An integer bound that follows from the bounds with these tags.
#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub value: Int,
    pub tags: Vec<Tag>,
}

impl Simplex {
    /// Maximizes a term. The current point must be feasible, and stays so.
    pub fn maximize(&mut self, term: &Term, meter: &Meter) -> Metered<Optimum> {
        let objective = self.push_slack(term);
        let optimum = self.climb(objective, meter).map(|ray| match ray {
            Some(ray) => Optimum::Unbounded(ray),
            None => {
                let value = self
                    .value(objective)
                    .plus_multiple(term.constant(), &Ratio::whole(Int::ONE));
                Optimum::Finite(value, explanation(self.obstacles(objective, Side::Upper)))
            }
        });
        self.pop_slack();
        optimum
    }

    /// The bound on one side of an integer term, if it has one. The current point must be feasible.
    pub fn limit(&mut self, term: &Term, side: Side, meter: &Meter) -> Metered<Option<Limit>> {
        let sign = -side.inward();
        Ok(match self.maximize(&(term * sign), meter)? {
            Optimum::Finite(value, tags) => Some(Limit {
                value: value.floor() * sign,
                tags,
            }),
            Optimum::Unbounded(_) => None,
        })
    }

    /// How fast a term grows along the ray that was just found.
    pub fn slope(&self, term: &Term, Ray(column, side): Ray) -> Ratio {
        let rate = |moving: Column| match self.tableau.basic_row(moving) {
            Some(row) => Ratio {
                numerator: row.coefficient(column).cloned().unwrap_or_default(),
                denominator: row.denominator.clone(),
            },
            None => Ratio::whole((moving == column).into()),
        };
        let summands = term.summands().iter();
        summands.fold(Ratio::whole(Int::ZERO), |sum, (var, a)| {
            sum.plus_multiple(&(a * -side.inward()), &rate(var.index()))
        })
    }

    /// The primal simplex, with Bland's rule against cycling.
    fn climb(&mut self, objective: Column, meter: &Meter) -> Metered<Option<Ray>> {
        loop {
            let entries = &self.tableau.row(objective).entries;
            meter.tick(8 + entries.len())?;
            let mut moves = entries
                .iter()
                .map(|(column, a)| (*column as usize, Side::Upper.times(a)));
            let Some((entering, side)) = moves.find(|&(column, side)| self.has_room(column, side))
            else {
                return Ok(None);
            };
            meter.tick(4 * self.tableau.users(entering).len())?;
            match self.first_obstacle(entering, side) {
                None => return Ok(Some(Ray(entering, side))),
                Some((column, value)) if column == entering => self.tableau.shift(column, value),
                Some((leaving, value)) => {
                    meter.tick(self.tableau.pivot(leaving, entering, value))?
                }
            }
        }
    }

    /// The column that meets a bound first as `moving` goes toward `side`, and that bound.
    fn first_obstacle(&self, moving: Column, side: Side) -> Option<(Column, Int)> {
        let own = self.bound(moving, side).map(|bound| {
            (
                Ratio::whole((&bound.value - self.tableau.resting(moving)).abs()),
                moving,
                &bound.value,
            )
        });
        let others = self.tableau.users(moving).filter_map(|row| {
            let a = row.coefficient(moving)?;
            let bound = &self.bound(row.basic, side.times(a))?.value;
            let distance = Ratio {
                numerator: (bound * &row.denominator - &row.numerator).abs(),
                denominator: a.abs(),
            };
            Some((distance, row.basic, bound))
        });
        let nearest = own.into_iter().chain(others).reduce(|best, next| {
            let wins = if next.1 < best.1 {
                !best.0.is_below(&next.0)
            } else {
                next.0.is_below(&best.0)
            };
            if wins { next } else { best }
        });
        nearest.map(|(_, column, bound)| (column, bound.clone()))
    }
}
