//! What the literals mean, and the simplex that follows them during the search.

use super::gates::Gates;
use super::sat::{Clause, Lit, Sat};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Column, Mark, Side, Simplex, Tag, Term, Var};
use crate::solve::fact::Atom;
use crate::solve::why::{Why, Whys};
use rustc_hash::FxHashMap;

/// A longer sum is left to the simplex, since each literal that it implies needs a reason as long.
const PROPAGATED_SUMMANDS: usize = 512;

#[derive(Clone, Debug)]
enum Meaning {
    /// The column is at most this.
    AtMost(Column, Int),
    Divides(Term, Term),
}

/// What is known about a column of the simplex.
#[derive(Default)]
pub(super) struct Quantity {
    pub sum: Term,
    /// Literals that say "at most this", by increasing bound.
    pub thresholds: Vec<(Int, Lit)>,
    /// The slacks in whose defining equation it occurs, which for a slack is itself.
    pub rows: Vec<Column>,
    pub is_touched: bool,
}

pub(super) struct Theory {
    pub simplex: Simplex,
    pub variables: usize,
    pub columns: Vec<Quantity>,
    /// Slacks whose equation may imply new bounds.
    pub touched: Vec<Column>,
    meanings: Vec<Option<Meaning>>,
    divisibilities: FxHashMap<(Term, Term), Lit>,
    /// The state of the simplex before each decision.
    marks: Vec<Mark>,
    /// How much of the trail the simplex has seen.
    asserted: usize,
}

impl Theory {
    pub fn new(variables: usize) -> Theory {
        let columns = (0..variables)
            .map(|var| Quantity {
                sum: Var::new(var).into(),
                ..Quantity::default()
            })
            .collect();
        Theory {
            simplex: Simplex::new(variables),
            variables,
            columns,
            touched: Vec::new(),
            meanings: Vec::new(),
            divisibilities: FxHashMap::default(),
            marks: Vec::new(),
            asserted: 0,
        }
    }

    /// The literal of an atom that has a variable.
    pub fn literal(&mut self, atom: &Atom, gates: &mut Gates, sat: &mut Sat) -> Lit {
        match atom {
            Atom::Natural(term) => self.natural(term, sat),
            Atom::Zero(term) => gates.and(
                vec![self.natural(term, sat), self.natural(&-term, sat)],
                sat,
            ),
            Atom::Divides(divisor, multiple) => {
                let key = (divisor.clone(), multiple.clone());
                let known = self.divisibilities.get(&key).copied();
                let lit = known.unwrap_or_else(|| {
                    self.fresh(Meaning::Divides(divisor.clone(), multiple.clone()), sat)
                });
                *self.divisibilities.entry(key).or_insert(lit)
            }
            Atom::NonZero(_) | Atom::NotDivides(..) => {
                !self.literal(&atom.clone().negated(), gates, sat)
            }
        }
    }

    /// The atom that a literal asserts, unless it is purely Boolean.
    pub fn atom(&self, lit: Lit) -> Option<Atom> {
        let atom = match self.meanings.get(lit.var())?.as_ref()? {
            Meaning::AtMost(column, bound) => Atom::Natural(-&self.columns[*column].sum + bound),
            Meaning::Divides(divisor, multiple) => Atom::Divides(divisor.clone(), multiple.clone()),
        };
        Some(if lit.is_positive() {
            atom
        } else {
            atom.negated()
        })
    }

    /// The literal for `column <= bound`. A new one is tied to its neighbours by clauses; after a
    /// decision, these must be true already.
    pub fn at_most(&mut self, column: Column, bound: Int, sat: &mut Sat) -> Lit {
        let position = match self.columns[column]
            .thresholds
            .binary_search_by(|known| known.0.cmp(&bound))
        {
            Ok(position) => return self.columns[column].thresholds[position].1,
            Err(position) => position,
        };
        let lit = self.fresh(Meaning::AtMost(column, bound.clone()), sat);
        let thresholds = &mut self.columns[column].thresholds;
        thresholds.insert(position, (bound, lit));
        for pair in thresholds[position.saturating_sub(1)..]
            .windows(2)
            .take(1 + usize::from(position > 0))
        {
            sat.attach(Clause::new(vec![!pair[0].1, pair[1].1], Why::NONE));
        }
        lit
    }

    /// The value that agrees best with the current point, which saves the simplex from moving.
    pub fn phase(&self, var: usize) -> Option<bool> {
        match self.meanings.get(var)?.as_ref()? {
            Meaning::AtMost(column, bound) => Some(self.simplex.value(*column).round() <= *bound),
            Meaning::Divides(..) => None,
        }
    }

    pub fn open_level(&mut self) {
        self.marks.push(self.simplex.mark());
    }

    /// Follows the SAT solver back.
    pub fn backtrack(&mut self, sat: &Sat, trail_kept: usize) {
        if let Some(&mark) = self.marks.get(sat.level()) {
            self.simplex.undo(mark);
            self.marks.truncate(sat.level());
            self.asserted = self.asserted.min(trail_kept);
        }
    }

    /// Takes in the new literals. Then it implies further ones, or else checks the simplex.
    pub fn propagate(
        &mut self,
        sat: &mut Sat,
        uses_bounds: bool,
        whys: &mut Whys,
        meter: &Meter,
    ) -> Metered<Option<Clause>> {
        meter.tick(4 * (sat.trail.len() - self.asserted))?;
        // The literal that caused a chain of weaker ones comes first, so those are skipped.
        for &lit in &sat.trail[self.asserted..] {
            let Some(Some(Meaning::AtMost(column, bound))) = self.meanings.get(lit.var()) else {
                continue;
            };
            let (side, value) = if lit.is_positive() {
                (Side::Upper, bound.clone())
            } else {
                (Side::Lower, bound + 1)
            };
            if self.simplex.restrict(*column, side, value, lit.0) && uses_bounds {
                self.touch(*column);
            }
        }
        self.asserted = sat.trail.len();
        if let Some(conflict) = self.imply_bounds(sat, whys, meter)? {
            return Ok(Some(conflict));
        }
        if self.asserted < sat.trail.len() {
            return Ok(None);
        }
        Ok(self
            .simplex
            .check(meter)?
            .err()
            .map(|tags| Clause::new(tags.into_iter().map(denied).collect(), Why::NONE)))
    }

    fn touch(&mut self, column: Column) {
        for position in 0..self.columns[column].rows.len() {
            let row = self.columns[column].rows[position];
            if !std::mem::replace(&mut self.columns[row].is_touched, true) {
                self.touched.push(row);
            }
        }
    }

    fn natural(&mut self, term: &Term, sat: &mut Sat) -> Lit {
        let (factor, sum) = term.factor_sum();
        let (side, bound) = Side::Lower.divide(&-term.constant(), &factor);
        let column = self.simplex.column(&sum);
        if column == self.columns.len() {
            let rows =
                Vec::from_iter((sum.summands().len() <= PROPAGATED_SUMMANDS).then_some(column));
            sum.vars()
                .for_each(|var| self.columns[var.index()].rows.extend(&rows));
            self.columns.push(Quantity {
                sum,
                rows,
                ..Quantity::default()
            });
        }
        if side == Side::Upper {
            self.at_most(column, bound, sat)
        } else {
            !self.at_most(column, bound - 1, sat)
        }
    }

    fn fresh(&mut self, meaning: Meaning, sat: &mut Sat) -> Lit {
        let lit = sat.fresh();
        self.meanings.resize(lit.var(), None);
        self.meanings.push(Some(meaning));
        lit
    }
}

/// The negation of the literal that set the bound with this tag.
pub(super) fn denied(tag: Tag) -> Lit {
    !Lit(tag)
}
