//! Integer spans of terms.
//!
//! A basis is kept in echelon form, as for the Hermite normal form. Euclid's algorithm merges two
//! terms that lead with the same variable, which leaves the span as it is.

use super::{Term, Var};
use crate::Int;
use crate::budget::{Meter, Metered};
use std::collections::BTreeMap;

/// The integer span of some terms, in echelon form: no two basis terms have the same last variable.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lattice {
    /// By last variable; a constant has none. Leading entries are positive.
    rows: BTreeMap<Option<Var>, Term>,
}

impl Lattice {
    pub fn spanned_by(terms: impl IntoIterator<Item = Term>, meter: &Meter) -> Metered<Lattice> {
        let mut lattice = Lattice::default();
        for term in terms {
            lattice.insert(term, meter)?;
        }
        Ok(lattice)
    }

    /// The basis, by increasing last variable.
    pub fn basis(&self) -> impl ExactSizeIterator<Item = &Term> {
        self.rows.values()
    }

    /// The least positive constant in the span.
    pub fn constant(&self) -> Option<&Int> {
        self.rows.get(&None).map(Term::constant)
    }

    pub fn insert(&mut self, mut term: Term, meter: &Meter) -> Metered<()> {
        while !term.is_zero() {
            meter.tick(term.cost())?;
            let level = term.last_var();
            let Some(row) = self.rows.get(&level) else {
                let row = if term.leading().is_negative() {
                    -term
                } else {
                    term
                };
                self.rows.insert(level, self.shortened(row));
                break;
            };
            if let Some(quotient) = term.leading().div_exact(row.leading()) {
                term = term.plus_multiple(&-quotient, row);
                continue;
            }
            let (gcd, x, y) = row.leading().extended_gcd(term.leading());
            let merged = row.scaled(&x).plus_multiple(&y, &term);
            term = term
                .scaled(&(row.leading() / &gcd))
                .plus_multiple(&-(term.leading() / &gcd), row);
            self.rows.insert(level, self.shortened(merged));
        }
        Ok(())
    }

    /// The least positive number whose product with `term` lies in the span.
    pub fn order(&self, term: &Term, meter: &Meter) -> Metered<Option<Int>> {
        if !term.is_zero() && !self.rows.contains_key(&term.last_var()) {
            return Ok(None);
        }
        let (mut rest, mut order) = (term.clone(), Int::ONE);
        while !rest.is_zero() {
            meter.tick(rest.cost())?;
            let Some(row) = self.rows.get(&rest.last_var()) else {
                return Ok(None);
            };
            let factor;
            (factor, rest) = cancel(&rest, rest.leading(), row);
            order *= factor;
        }
        Ok(Some(order))
    }

    /// The members of this lattice that are rational combinations of the terms of `space`.
    pub fn within(&self, space: &Lattice, meter: &Meter) -> Metered<Vec<Term>> {
        // Each member is extended by its remainder modulo the space, on later variables, so the
        // echelon form ends in the combinations whose remainders cancel.
        let offset = self
            .basis()
            .filter_map(Term::last_var)
            .max()
            .map_or(0, |var| var.index() + 1);
        let remainders: Vec<_> = self
            .basis()
            .map(|member| space.remainder(member, meter))
            .collect::<Metered<_>>()?;
        let common = remainders
            .iter()
            .fold(Int::ONE, |common, (scale, _)| common.lcm(scale));
        let extended = self
            .basis()
            .zip(&remainders)
            .map(|(member, (scale, remainder))| {
                let summands = remainder
                    .summands()
                    .iter()
                    .map(|(var, a)| (Var::new(offset + 1 + var.index()), a.clone()));
                let moved = Term::new(
                    summands.chain([(Var::new(offset), remainder.constant().clone())]),
                    Int::ZERO,
                );
                member.plus_multiple(&(&common / scale), &moved)
            });
        let rows = Lattice::spanned_by(extended, meter)?.rows.into_iter();
        Ok(rows
            .take_while(|(level, _)| *level < Some(Var::new(offset)))
            .map(|(_, row)| row)
            .collect())
    }

    /// `(s, r)` where `s * term - r` lies in the span, and `r` is zero wherever a row leads.
    fn remainder(&self, term: &Term, meter: &Meter) -> Metered<(Int, Term)> {
        let (mut scale, mut rest) = (Int::ONE, term.clone());
        for (level, row) in self.rows.iter().rev() {
            let entry = level.map_or(rest.constant(), |var| rest.coefficient(var));
            meter.tick(if entry.is_zero() { 1 } else { rest.cost() })?;
            if !entry.is_zero() {
                let factor;
                (factor, rest) = cancel(&rest, entry, row);
                scale *= factor;
            }
        }
        Ok((scale, rest))
    }

    /// Reduces the entries below the leading one, which would otherwise grow with every merge.
    fn shortened(&self, mut row: Term) -> Term {
        let mut above = row.last_var();
        while above.is_some() {
            above = row.vars().rev().find(|&var| Some(var) < above);
            if let Some(lower) = self.rows.get(&above) {
                let entry = above.map_or(row.constant(), |var| row.coefficient(var));
                row = row.plus_multiple(&-(entry / lower.leading()), lower);
            }
        }
        row
    }
}

/// Scales `term` as little as possible and subtracts a multiple of `row`, so that `entry` cancels
/// against the leading entry of the row. Returns the scale too.
fn cancel(term: &Term, entry: &Int, row: &Term) -> (Int, Term) {
    let gcd = entry.gcd(row.leading());
    let scale = row.leading() / &gcd;
    let rest = term.scaled(&scale).plus_multiple(&-(entry / gcd), row);
    (scale, rest)
}
