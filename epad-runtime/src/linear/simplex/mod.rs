//! An exact, incremental simplex in the style of Dutertre and de Moura.
//!
//! All bounds are integers, so every nonbasic column rests on an integer. Each row therefore needs
//! just one denominator, and no entry is ever a fraction.

mod branch;
mod optimize;
mod repair;
mod tableau;

pub(crate) use optimize::{Limit, Optimum};

use super::{Ratio, Term, Var};
use crate::Int;
use rustc_hash::FxHashMap;
use tableau::Tableau;

/// A variable, or a slack that stands for a sum of variables. Variable `i` is column `i`.
pub(crate) type Column = usize;

/// The caller's name for a bound, which comes back in explanations.
pub(crate) type Tag = u32;

/// The tag of a bound that explanations leave out.
pub(crate) const UNTAGGED: Tag = Tag::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    #[inline]
    pub fn opposite(self) -> Side {
        if self == Side::Lower {
            Side::Upper
        } else {
            Side::Lower
        }
    }

    /// The side of `x` that bounds `factor * x` on this side.
    #[inline]
    pub fn times(self, factor: &Int) -> Side {
        if factor.is_negative() {
            self.opposite()
        } else {
            self
        }
    }

    /// Whether `a` is a strictly tighter bound than `b`.
    #[inline]
    pub fn tighter(self, a: &Int, b: &Int) -> bool {
        if self == Side::Lower { a > b } else { a < b }
    }

    /// The bound on an integer `x` that follows from this bound on `divisor * x`.
    pub fn divide(self, bound: &Int, divisor: &Int) -> (Side, Int) {
        match self.times(divisor) {
            Side::Lower => (Side::Lower, bound.div_ceil(divisor)),
            Side::Upper => (Side::Upper, bound.div_floor(divisor)),
        }
    }

    /// The step that leads from this bound into the range.
    pub fn inward(self) -> i64 {
        if self == Side::Lower { 1 } else { -1 }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub value: Int,
    pub tag: Tag,
}

/// A state of the bounds to return to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark(usize);

#[derive(Clone)]
enum Change {
    Bound(Column, Side, Option<Bound>),
    Clash,
}

#[derive(Clone)]
pub(crate) struct Simplex {
    variables: usize,
    tableau: Tableau,
    bounds: Vec<[Option<Bound>; 2]>,
    slacks: FxHashMap<Term, Column>,
    trail: Vec<Change>,
    /// Two bounds that contradict each other outright.
    clash: Option<[Tag; 2]>,
}

impl Simplex {
    pub fn new(variables: usize) -> Simplex {
        Simplex {
            variables,
            tableau: Tableau::new(variables),
            bounds: vec![[None, None]; variables],
            slacks: FxHashMap::default(),
            trail: Vec::new(),
            clash: None,
        }
    }

    /// Adds a variable. The slacks before it count as variables from now on.
    pub fn push_variable(&mut self) -> Var {
        self.bounds.push([None, None]);
        self.tableau.push_free();
        self.variables = self.bounds.len();
        Var::new(self.variables - 1)
    }

    /// Takes a column out of the basis, so that rows speak of it and not of what it is made of.
    pub fn make_nonbasic(&mut self, column: Column) -> usize {
        let entries = self
            .tableau
            .basic_row(column)
            .into_iter()
            .flat_map(|row| &row.entries);
        let columns = entries
            .filter(|entry| entry.1.is_unit())
            .map(|entry| entry.0 as usize);
        let Some(entering) = columns
            .rev()
            .min_by_key(|&other| self.tableau.users(other).len())
        else {
            return 0;
        };
        let value = clamped(self.value(column).round(), &self.bounds[column]);
        self.tableau.pivot(column, entering, value)
    }

    /// Whether some column may have a value that is no integer.
    pub fn has_fractions(&self) -> bool {
        self.tableau.fractions > 0
    }

    /// The column of a primitive term without a constant, made on first use.
    pub fn column(&mut self, sum: &Term) -> Column {
        if let Some(column) = sum
            .as_var()
            .map(Var::index)
            .or_else(|| self.slacks.get(sum).copied())
        {
            return column;
        }
        let column = self.push_slack(sum);
        self.slacks.insert(sum.clone(), column);
        column
    }

    /// Bounds a column, unless it has as tight a bound already. Says whether the bound is new.
    pub fn restrict(&mut self, column: Column, side: Side, value: Int, tag: Tag) -> bool {
        if self
            .bound(column, side)
            .is_some_and(|old| !side.tighter(&value, &old.value))
        {
            return false;
        }
        if let Some(other) = self.bound(column, side.opposite())
            && side.tighter(&value, &other.value)
        {
            self.fail([tag, other.tag]);
            return false;
        }
        self.tableau.accommodate(column, side, &value);
        let old = self.bounds[column][side as usize].replace(Bound { value, tag });
        self.trail.push(Change::Bound(column, side, old));
        true
    }

    /// Requires `term >= 0`, rounded as far as integer variables allow.
    pub fn require(&mut self, term: &Term, tag: Tag) {
        if term.is_constant() {
            if term.constant().is_negative() {
                self.fail([tag, UNTAGGED]);
            }
            return;
        }
        let (factor, sum) = term.factor_sum();
        let (side, value) = Side::Lower.divide(&-term.constant(), &factor);
        let column = self.column(&sum);
        self.restrict(column, side, value, tag);
    }

    /// Requires `term == 0`.
    pub fn require_zero(&mut self, term: &Term, tag: Tag) {
        self.require(term, tag);
        self.require(&-term, tag);
    }

    #[inline]
    pub fn bound(&self, column: Column, side: Side) -> Option<&Bound> {
        self.bounds[column][side as usize].as_ref()
    }

    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Takes back the bounds that were added since `mark`. Slacks stay.
    pub fn undo(&mut self, mark: Mark) {
        for change in self.trail.drain(mark.0..).rev() {
            match change {
                Change::Bound(column, side, old) => self.bounds[column][side as usize] = old,
                Change::Clash => self.clash = None,
            }
        }
    }

    /// Runs `work`, and takes back the bounds and slacks that it added. Check again before
    /// reading values.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Simplex) -> T) -> T {
        let (mark, columns) = (self.mark(), self.bounds.len());
        let result = work(self);
        self.undo(mark);
        if self.bounds.len() > columns {
            self.slacks.retain(|_, column| *column < columns);
            (columns..self.bounds.len()).for_each(|_| self.pop_slack());
        }
        result
    }

    /// The value of a column at the current point.
    pub fn value(&self, column: Column) -> Ratio {
        self.tableau.value(column)
    }

    /// The value of a term at the current point.
    pub fn eval(&self, term: &Term) -> Ratio {
        let start = Ratio::whole(term.constant().clone());
        term.summands().iter().fold(start, |sum, (var, a)| {
            sum.plus_multiple(a, &self.value(var.index()))
        })
    }

    pub fn is_integral(&self, column: Column) -> bool {
        self.tableau.is_integral(column)
    }

    /// The current point, with each variable rounded to the nearest integer.
    pub fn rounded_point(&self) -> Vec<Int> {
        (0..self.variables)
            .map(|column| self.value(column).round())
            .collect()
    }

    /// The current point times the least number that makes it integral.
    pub fn scaled_point(&self) -> Vec<Int> {
        self.homogeneous_point().0
    }

    /// The numerators of the current point, and their least common denominator.
    pub fn homogeneous_point(&self) -> (Vec<Int>, Int) {
        let values: Vec<_> = (0..self.variables)
            .map(|column| self.value(column))
            .collect();
        let scale = values.iter().fold(Int::ONE, |scale, value| {
            scale.lcm(&(&value.denominator / value.denominator.gcd(&value.numerator)))
        });
        let numerators =
            (values.iter()).map(|value| &value.numerator * &scale / &value.denominator);
        (numerators.collect(), scale)
    }

    fn fail(&mut self, tags: [Tag; 2]) {
        if self.clash.is_none() {
            self.clash = Some(tags);
            self.trail.push(Change::Clash);
        }
    }

    fn push_slack(&mut self, sum: &Term) -> Column {
        self.bounds.push([None, None]);
        self.tableau.push(sum)
    }

    fn pop_slack(&mut self) {
        self.tableau
            .pop(|column, near| clamped(near, &self.bounds[column]));
        self.bounds.pop();
    }

    /// Whether a nonbasic column can move toward this side.
    #[inline]
    fn has_room(&self, column: Column, side: Side) -> bool {
        self.bound(column, side)
            .is_none_or(|bound| bound.value != *self.tableau.resting(column))
    }

    /// The tags of the bounds that keep a basic column from moving toward this side.
    fn obstacles(&self, basic: Column, side: Side) -> impl Iterator<Item = Tag> {
        let entries = self.tableau.row(basic).entries.iter();
        entries
            .filter_map(move |(column, a)| Some(self.bound(*column as usize, side.times(a))?.tag))
    }
}

fn clamped(value: Int, bounds: &[Option<Bound>; 2]) -> Int {
    match bounds {
        [Some(lower), _] if value < lower.value => lower.value.clone(),
        [_, Some(upper)] if value > upper.value => upper.value.clone(),
        _ => value,
    }
}

fn explanation(tags: impl IntoIterator<Item = Tag>) -> Vec<Tag> {
    tags.into_iter().filter(|&tag| tag != UNTAGGED).collect()
}
