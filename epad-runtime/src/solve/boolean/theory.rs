//! What the literals mean, and the simplex that follows them during the search.
//!
//! This is the theory solver of Dutertre and de Moura. Each inequality is a bound on one column, so
//! assigning a literal only changes a bound, and backtracking keeps the tableau.

use super::gates::Gates;
use super::sat::{Clause, Lit, Sat};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Column, Literal, Mark, Side, Simplex, Tag, Term, Var};
use crate::solve::why::{Why, Whys};
use rustc_hash::FxHashMap;

/// A longer sum is left to the simplex, since each literal that it implies needs a reason as long.
const PROPAGATED_SUMMANDS: usize = 512;

/// Up to this many digits, branching on them is quick enough.
const NUMERAL_DIGITS: usize = 20;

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

    pub fn push_variable(&mut self) -> Var {
        let var = self.simplex.push_variable();
        self.columns.push(Quantity {
            sum: var.into(),
            ..Quantity::default()
        });
        self.variables = self.columns.len();
        var
    }

    pub fn has_divisibilities(&self) -> bool {
        !self.divisibilities.is_empty()
    }

    /// The column that a literal bounds, if it does.
    pub fn column(&self, lit: Lit) -> Option<Column> {
        match self.meanings.get(lit.var())? {
            Some(Meaning::AtMost(column, _)) => Some(*column),
            _ => None,
        }
    }

    /// The column of a primitive sum without a constant, made on first use.
    pub fn column_of(&mut self, sum: &Term) -> Column {
        let column = self.simplex.column(sum);
        if column == self.columns.len() {
            let rows =
                Vec::from_iter((sum.summands().len() <= PROPAGATED_SUMMANDS).then_some(column));
            sum.vars()
                .for_each(|var| self.columns[var.index()].rows.extend(&rows));
            self.columns.push(Quantity {
                sum: sum.clone(),
                rows,
                ..Quantity::default()
            });
        }
        column
    }

    /// The Boolean literal that stands for an arithmetic one.
    pub fn encode(&mut self, literal: &Literal, gates: &mut Gates, sat: &mut Sat) -> Lit {
        match literal {
            Literal::Natural(term) => self.natural(term, sat),
            Literal::Zero(term) => gates.and(
                vec![self.natural(term, sat), self.natural(&-term, sat)],
                sat,
            ),
            Literal::Divides(divisor, multiple) => {
                let key = (divisor.clone(), multiple.clone());
                let known = self.divisibilities.get(&key).copied();
                let lit = known.unwrap_or_else(|| {
                    self.fresh(Meaning::Divides(divisor.clone(), multiple.clone()), sat)
                });
                *self.divisibilities.entry(key).or_insert(lit)
            }
            Literal::NonZero(_) | Literal::NotDivides(..) => {
                !self.encode(&literal.clone().negated(), gates, sat)
            }
        }
    }

    /// What a Boolean literal asserts, unless it is purely Boolean.
    pub fn literal(&self, lit: Lit) -> Option<Literal> {
        let literal = match self.meanings.get(lit.var())?.as_ref()? {
            Meaning::AtMost(column, bound) => Literal::Natural(-&self.columns[*column].sum + bound),
            Meaning::Divides(divisor, multiple) => {
                Literal::Divides(divisor.clone(), multiple.clone())
            }
        };
        Some(if lit.is_positive() {
            literal
        } else {
            literal.negated()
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
            sat.link(pair[0].1, pair[1].1);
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

    /// Whether the coefficients of some sum have many different lengths, as in a long numeral.
    pub fn has_long_numeral(&self) -> bool {
        let sums = self.columns.iter().map(|column| column.sum.summands());
        sums.filter(|sum| sum.len() > NUMERAL_DIGITS).any(|sum| {
            let mut lengths: Vec<usize> = sum.iter().map(|summand| summand.1.bit_len()).collect();
            lengths.sort_unstable();
            lengths.dedup();
            lengths.len() > NUMERAL_DIGITS
        })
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
        if let Some(constant) = term.as_constant() {
            return Lit::TRUE.signed(!constant.is_negative());
        }
        let (factor, sum) = term.factor_sum();
        let (side, bound) = Side::Lower.divide(&-term.constant(), &factor);
        let column = self.column_of(&sum);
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
