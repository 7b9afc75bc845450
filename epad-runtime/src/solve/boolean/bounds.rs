//! Implying literals from the bounds of the other members of a sum.
//!
//! This is bound propagation, as theory propagation. It only assigns literals that exist, so it
//! ends. Each comes with a clause that is true in the integers, for conflict analysis.

use super::sat::{Clause, Lit, Sat};
use super::theory::{Theory, denied};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Column, Side};
use crate::solve::why::{Why, Whys};

impl Theory {
    /// Looks at each equation `sum - slack = 0` in which a bound changed.
    pub fn imply_bounds(
        &mut self,
        sat: &mut Sat,
        whys: &mut Whys,
        meter: &Meter,
    ) -> Metered<Option<Clause>> {
        while let Some(slack) = self.touched.pop() {
            self.columns[slack].is_touched = false;
            meter.tick(2 * self.columns[slack].sum.summands().len())?;
            for side in Side::BOTH {
                if let Some(conflict) = self.imply_from(slack, side, sat, whys) {
                    return Ok(Some(conflict));
                }
            }
        }
        Ok(None)
    }

    /// With all other members at their extreme on `side`, each member is bounded on the opposite one.
    fn imply_from(
        &self,
        slack: Column,
        side: Side,
        sat: &mut Sat,
        whys: &mut Whys,
    ) -> Option<Clause> {
        let minus_one = -Int::ONE;
        let members = || {
            self.columns[slack]
                .sum
                .summands()
                .iter()
                .map(|(var, a)| (var.index(), a))
                .chain([(slack, &minus_one)])
        };
        let extreme = |column: Column, a: &Int| self.simplex.bound(column, side.times(a));
        let (mut total, mut unbounded) = (Int::ZERO, None);
        for (column, a) in members() {
            match extreme(column, a) {
                Some(bound) => total += a * &bound.value,
                None if unbounded.replace(column).is_some() => return None,
                None => {}
            }
        }
        for (column, a) in members().filter(|member| unbounded.is_none_or(|only| only == member.0))
        {
            if self.columns[column].thresholds.is_empty() {
                continue;
            }
            let own = extreme(column, a).map_or(Int::ZERO, |bound| a * &bound.value);
            let (bounded, value) = side.opposite().divide(&(own - &total), a);
            let Some(lit) = self
                .strongest(column, bounded, &value)
                .filter(|&lit| sat.value(lit) != Some(true))
            else {
                continue;
            };
            let others = members()
                .filter(|member| member.0 != column)
                .filter_map(|(column, a)| extreme(column, a));
            let lemma = Clause::new(
                [lit]
                    .into_iter()
                    .chain(others.map(|bound| denied(bound.tag)))
                    .collect(),
                Why::NONE,
            );
            if sat.value(lit).is_some() {
                return Some(lemma);
            }
            sat.imply_lemma(lemma, whys);
        }
        None
    }

    /// The strongest literal that follows from a bound on a column.
    fn strongest(&self, column: Column, side: Side, value: &Int) -> Option<Lit> {
        let thresholds = &self.columns[column].thresholds;
        let position = thresholds.partition_point(|threshold| threshold.0 < *value);
        Some(if side == Side::Upper {
            thresholds.get(position)?.1
        } else {
            !thresholds[position.checked_sub(1)?].1
        })
    }
}
