//! The rows of the simplex and the current point.
//!
//! The tableau is sparse and free of fractions. Each row gives a basic column in terms of nonbasic
//! ones, over one positive denominator. Pivoting keeps the rows equivalent to the sums that define
//! the slacks.

use super::{Column, Side};
use crate::Int;
use crate::linear::{Ratio, Term, Var};

type Entries = Vec<(u32, Int)>;

/// `denominator * basic = Σ entries`, whose value at the current point is `numerator`.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub basic: Column,
    pub denominator: Int,
    pub numerator: Int,
    /// Sorted by column.
    pub entries: Entries,
}

impl Row {
    #[inline]
    pub fn coefficient(&self, column: Column) -> Option<&Int> {
        let position = self
            .entries
            .binary_search_by_key(&(column as u32), |entry| entry.0)
            .ok()?;
        Some(&self.entries[position].1)
    }

    fn fractions(&self) -> usize {
        usize::from(!self.denominator.is_one())
    }

    /// The steps that one pass of arithmetic over the entries takes.
    pub fn cost(&self) -> usize {
        (self.entries.len() + 2)
            * arithmetic_cost(self.numerator.bit_len().max(self.denominator.bit_len()))
    }

    /// Divides by the gcd. The first entry mostly gives it, so the rest are divided on that guess.
    fn reduce(&mut self) {
        let mut common = self
            .entries
            .first()
            .map_or(Int::ONE, |entry| self.denominator.gcd(&entry.1));
        for position in 0..self.entries.len() {
            if common.is_one() {
                return;
            }
            let (quotient, remainder) = self.entries[position].1.div_rem(&common);
            if remainder.is_zero() {
                self.entries[position].1 = quotient;
                continue;
            }
            let smaller = common.gcd(&remainder);
            let excess = std::mem::replace(&mut common, smaller) / &common;
            self.entries[..position]
                .iter_mut()
                .for_each(|(_, a)| *a *= &excess);
            self.entries[position].1 /= &common;
        }
        self.denominator /= &common;
        self.numerator /= &common;
    }
}

#[derive(Clone)]
pub(super) struct Tableau {
    rows: Vec<Row>,
    /// For a basic column, its row.
    row_of: Vec<Option<u32>>,
    /// For a nonbasic column, its value.
    resting: Vec<Int>,
    /// For a nonbasic column, the rows in which it occurs.
    users: Vec<Vec<u32>>,
    /// Every basic column that may be out of bounds.
    pub suspects: Vec<Column>,
    pub suspected: Vec<bool>,
    /// The number of rows whose denominator is not 1.
    pub fractions: usize,
    spare: Entries,
}

impl Tableau {
    pub fn new(columns: usize) -> Tableau {
        Tableau {
            rows: Vec::new(),
            row_of: vec![None; columns],
            resting: vec![Int::ZERO; columns],
            users: vec![Vec::new(); columns],
            suspects: Vec::new(),
            suspected: vec![false; columns],
            fractions: 0,
            spare: Vec::new(),
        }
    }

    #[inline]
    pub fn basic_row(&self, column: Column) -> Option<&Row> {
        self.row_of[column].map(|row| &self.rows[row as usize])
    }

    #[inline]
    pub fn row(&self, basic: Column) -> &Row {
        self.basic_row(basic).expect("the column is basic")
    }

    #[inline]
    pub fn resting(&self, nonbasic: Column) -> &Int {
        &self.resting[nonbasic]
    }

    pub fn users(&self, nonbasic: Column) -> impl ExactSizeIterator<Item = &Row> {
        self.users[nonbasic]
            .iter()
            .map(|&row| &self.rows[row as usize])
    }

    pub fn value(&self, column: Column) -> Ratio {
        match self.basic_row(column) {
            Some(row) => Ratio {
                numerator: row.numerator.clone(),
                denominator: row.denominator.clone(),
            },
            None => Ratio::whole(self.resting[column].clone()),
        }
    }

    pub fn is_integral(&self, column: Column) -> bool {
        self.basic_row(column)
            .is_none_or(|row| row.denominator.is_one() || row.denominator.divides(&row.numerator))
    }

    /// Adds a basic column for a sum of variables.
    pub fn push(&mut self, sum: &Term) -> Column {
        let denominators = sum.vars().filter_map(|var| self.basic_row(var.index()));
        let denominator = denominators.fold(Int::ONE, |common, row| common.lcm(&row.denominator));
        let mut summands = Vec::new();
        for (var, a) in sum.summands() {
            match self.basic_row(var.index()) {
                None => summands.push((*var, a * &denominator)),
                Some(row) => {
                    let factor = &denominator / &row.denominator * a;
                    summands.extend(
                        row.entries
                            .iter()
                            .map(|(column, b)| (Var::new(*column as usize), &factor * b)),
                    );
                }
            }
        }
        let expanded = Term::new(summands, Int::ZERO);
        let entries = expanded
            .summands()
            .iter()
            .map(|(var, a)| (var.index() as u32, a.clone()))
            .collect();
        let (basic, index) = (self.row_of.len(), self.rows.len() as u32);
        let mut row = Row {
            basic,
            denominator,
            numerator: expanded.eval(&self.resting),
            entries,
        };
        row.reduce();
        expanded
            .vars()
            .for_each(|var| self.users[var.index()].push(index));
        self.fractions += row.fractions();
        self.rows.push(row);
        self.push_free();
        self.row_of[basic] = Some(index);
        basic
    }

    /// Adds a nonbasic column that occurs in no row.
    pub fn push_free(&mut self) {
        self.row_of.push(None);
        self.resting.push(Int::ZERO);
        self.users.push(Vec::new());
        self.suspected.push(false);
    }

    /// Removes the last column, a slack. `rest` gives a value within its bounds to a column that
    /// turns nonbasic by this.
    pub fn pop(&mut self, rest: impl FnOnce(Column, Int) -> Int) {
        let column = self.row_of.len() - 1;
        if self.row_of[column].is_none() {
            let leaving = self
                .users(column)
                .min_by_key(|row| row.entries.len())
                .expect("a slack occurs in some row")
                .basic;
            self.pivot(leaving, column, rest(leaving, self.value(leaving).round()));
        }
        let index = self
            .row_of
            .pop()
            .flatten()
            .expect("the column is basic now");
        self.fractions -= self.rows[index as usize].fractions();
        for (used, _) in self.rows.swap_remove(index as usize).entries {
            forget(&mut self.users[used as usize], index);
        }
        if let Some(moved) = self.rows.get(index as usize) {
            self.row_of[moved.basic] = Some(index);
            for (used, _) in &moved.entries {
                forget(&mut self.users[*used as usize], self.rows.len() as u32);
                self.users[*used as usize].push(index);
            }
        }
        self.resting.pop();
        self.users.pop();
        if self.suspected.pop() == Some(true) {
            self.suspects.retain(|&suspect| suspect != column);
        }
    }

    /// Prepares for a new bound: a nonbasic column moves into it, a basic one becomes a suspect.
    pub fn accommodate(&mut self, column: Column, side: Side, bound: &Int) {
        if self.row_of[column].is_some() {
            self.suspect(column);
        } else if side.tighter(bound, &self.resting[column]) {
            self.shift(column, bound.clone());
        }
    }

    /// Moves a nonbasic column.
    pub fn shift(&mut self, column: Column, value: Int) {
        let change = &value - &self.resting[column];
        self.resting[column] = value;
        for position in 0..self.users[column].len() {
            let row = &mut self.rows[self.users[column][position] as usize];
            row.numerator =
                &row.numerator + row.coefficient(column).expect("a user has the column") * &change;
            let basic = row.basic;
            self.suspect(basic);
        }
    }

    /// Swaps a basic and a nonbasic column, and rests the first on `value`. Returns the work done.
    pub fn pivot(&mut self, leaving: Column, entering: Column, value: Int) -> usize {
        let index = self.row_of[leaving]
            .take()
            .expect("the leaving column is basic");
        let mut pivot = std::mem::take(&mut self.rows[index as usize]);
        let position = pivot
            .entries
            .partition_point(|entry| (entry.0 as usize) < entering);
        let coefficient = pivot.entries.remove(position).1;
        let old_value = std::mem::take(&mut self.resting[entering]);
        pivot.numerator -= &coefficient * &old_value + &pivot.denominator * &value;
        let position = pivot
            .entries
            .partition_point(|entry| (entry.0 as usize) < leaving);
        pivot
            .entries
            .insert(position, (leaving as u32, -&pivot.denominator));
        if coefficient.is_positive() {
            pivot.entries.iter_mut().for_each(|(_, a)| *a = -&*a);
            pivot.numerator = -pivot.numerator;
        }
        self.fractions -= pivot.fractions();
        (pivot.basic, pivot.denominator) = (entering, coefficient.abs());
        self.fractions += pivot.fractions();
        self.resting[leaving] = value;
        self.row_of[entering] = Some(index);
        self.users[leaving].push(index);
        self.suspect(entering);
        let mut work = pivot.entries.len();
        for user in std::mem::take(&mut self.users[entering]) {
            if user != index {
                work += self.eliminate(user, &pivot, &old_value);
            }
        }
        self.rows[index as usize] = pivot;
        work
    }

    /// Replaces the pivot row's basic column, which rested on `old_value`, in another row.
    fn eliminate(&mut self, index: u32, pivot: &Row, old_value: &Int) -> usize {
        let row = &mut self.rows[index as usize];
        let position = row
            .entries
            .partition_point(|entry| (entry.0 as usize) < pivot.basic);
        let coefficient = row.entries.remove(position).1;
        let common = coefficient.gcd(&pivot.denominator);
        let (scale, factor) = (&pivot.denominator / &common, &coefficient / &common);
        row.numerator =
            (&row.numerator - coefficient * old_value) * &scale + &factor * &pivot.numerator;
        self.fractions -= row.fractions();
        row.denominator *= &scale;
        let mut old = std::mem::replace(&mut row.entries, std::mem::take(&mut self.spare));
        let scaled =
            |(column, a): (u32, Int)| (column, if scale.is_one() { a } else { a * &scale });
        let mut kept = old.drain(..);
        for (column, b) in &pivot.entries {
            while let [(next, _), ..] = kept.as_slice()
                && next < column
            {
                row.entries.extend(kept.next().map(scaled));
            }
            let sum = match kept.as_slice() {
                [(next, a), ..] if next == column => {
                    let sum = Int::dot(a, &scale, &factor, b);
                    kept.next();
                    sum
                }
                _ => {
                    self.users[*column as usize].push(index);
                    &factor * b
                }
            };
            if sum.is_zero() {
                forget(&mut self.users[*column as usize], index);
            } else {
                row.entries.push((*column, sum));
            }
        }
        row.entries.extend(kept.map(scaled));
        self.spare = old;
        let bits = row.denominator.bit_len() + factor.bit_len();
        row.reduce();
        self.fractions += row.fractions();
        let (basic, length) = (row.basic, row.entries.len());
        self.suspect(basic);
        (length + 2) * arithmetic_cost(bits)
    }

    #[inline]
    fn suspect(&mut self, column: Column) {
        if !std::mem::replace(&mut self.suspected[column], true) {
            self.suspects.push(column);
        }
    }
}

fn forget(users: &mut Vec<u32>, row: u32) {
    let position = users
        .iter()
        .position(|&user| user == row)
        .expect("the row is a user");
    users.swap_remove(position);
}

/// The steps of a product and a sum of numbers of this length.
fn arithmetic_cost(bits: usize) -> usize {
    match bits / 64 {
        0 => 1,
        words => 8 + words * words.isqrt(),
    }
}
