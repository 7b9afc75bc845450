//! Tables of natural numbers, each packed into one word (Kronecker substitution).
//!
//! Input `t` of the program is the power `S(t) = 2^(2^t)`, and `t` is called its stage. A table
//! `F` of `N` entries at stage `t` is the polynomial `F(z) = Σ F[i] z^i` at `z = S(t)`. Modulo
//! `z - x`, for a far smaller `x`, the number `F(z)` is `F(x)`. So one remainder substitutes a
//! variable, and three take the diagonal of a product.
//!
//! The caller picks the stages so that the product of any two entries is below half of `S(t)`, at
//! every stage that a table reaches.

use super::system::{System, range};
use crate::budget::Meter;
use crate::circuit::Op;
use crate::formula::Term;
use crate::reduce::size::admit;
use crate::uniform::{Program, Value};
use crate::{Error, Int};

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub program: &'a Program,
    pub word: Value<'a>,
    /// There are `2^bits` entries.
    pub bits: usize,
    pub stage: usize,
}

/// The stages that a product of tables with `2^bits` entries goes down.
pub(super) fn descent(bits: usize) -> usize {
    2 * bits
}

impl<'a> Table<'a> {
    /// The tables of 1 and of `i`, at each index `i`. Each round doubles their length.
    pub fn ones_and_indices(program: &'a Program, bits: usize, stage: usize) -> [Self; 2] {
        let (mut ones, mut indices) = (program.constant(1), program.constant(0));
        for place in 0..bits {
            let half = program.input(stage + place);
            indices = indices + half * (indices + ones * program.constant(Int::pow2(place)));
            ones = ones + half * ones;
        }
        [ones, indices].map(|word| Table {
            program,
            word,
            bits,
            stage,
        })
    }

    /// The table of 1 that has this one's shape.
    pub fn ones(self) -> Value<'a> {
        Table::ones_and_indices(self.program, self.bits, self.stage)[0].word
    }

    /// Another table of the same shape. Sums and multiples of tables are those of their words.
    pub fn with(self, word: Value<'a>) -> Self {
        Table { word, ..self }
    }

    /// The same entries, at least `bits` stages further down.
    pub fn lowered(self, stage: usize) -> Self {
        let word = self.word % (self.program.input(self.stage) - self.program.input(stage));
        Table {
            word,
            stage,
            ..self
        }
    }

    /// `F[i] G[i]`
    pub fn times(self, other: Self) -> Self {
        self.diagonal(other.word, false)
    }

    /// `F[2i] G[2i + 1]`, a table of half the length.
    pub fn pairs(self, other: Self) -> Self {
        self.diagonal(other.word / self.program.input(self.stage), true)
    }

    /// With `z = x^N` and `x = y^N`, the product `F(x) G(z)` has `F[i] G[j]` at `x^(i + Nj)`. That
    /// is a power of `xz` only if `i = j`. So `y` replaces `xz`, or its square, and what still has a
    /// factor `x` is dropped.
    fn diagonal(self, other: Value<'a>, skips_odd: bool) -> Self {
        let [z, x, y] = [0, 1, 2].map(|step| self.program.input(self.stage - step * self.bits));
        let unit = if skips_odd { x * z * (x * z) } else { x * z };
        Table {
            word: self.lowered(self.stage - self.bits).word * other % (unit - y) % x,
            bits: self.bits - usize::from(skips_odd),
            stage: self.stage - descent(self.bits),
            ..self
        }
    }
}

/// `2^exponent`
pub(super) fn power<'a>(program: &'a Program, exponent: &Int) -> Value<'a> {
    monomial(program, stages(exponent, 0).collect())
}

/// The sum, over all solutions of the system, of the product of `S(stage)^term` for these pairs.
/// No term may be negative at a solution.
///
/// This is the constant term of a generating function. Each equation gets a stage of its own, far
/// above the outputs, and each variable a factor with one summand for 0 and one for 1. Their
/// product has a power of two for every assignment. It is near a known one if the assignment is
/// a solution, and far from it otherwise. The depth of the computation does not matter.
pub(super) fn sum_over_solutions<'a>(
    program: &'a Program,
    system: &System,
    outputs: &[(Term, usize)],
    meter: &Meter,
) -> Result<Value<'a>, Error> {
    let length = |term: &Term| range(term).iter().map(Int::bit_len).max().unwrap_or(0);
    // `2^room` is above the outputs' exponent and the number of variables together.
    let ends = outputs.iter().map(|(term, stage)| stage + length(term));
    let room = ends.fold(Int::from(system.variables).bit_len(), usize::max) + outputs.len();
    let mut next = room + 1;
    let equations = system.equations.iter().map(|term| {
        next += length(term);
        (term, next - length(term))
    });

    // The stages of each summand. A negative coefficient counts where its variable is 0, which
    // raises the exponent by a constant, and the first entry makes up for the constants.
    let mut sides = vec![[Vec::new(), Vec::new()]; system.variables + 1];
    let mut size = 0;
    for (term, stage) in (outputs.iter().map(|(term, stage)| (term, *stage))).chain(equations) {
        let [least, _] = range(term);
        let summands = term.summands().iter();
        let summands = summands.map(|(var, factor)| (var.index() + 1, factor));
        for (index, factor) in summands.chain([(0, &least)]) {
            let side = &mut sides[index][usize::from(factor.is_positive())];
            let before = side.len();
            side.extend(stages(&factor.abs(), stage));
            size += side.len() - before;
            meter.tick(1 + side.len() - before)?;
        }
        admit(size / 4, "products or more")?;
    }
    let mut sides = (sides.into_iter()).map(|sides| sides.map(|side| monomial(program, side)));
    let [divisor, first] = sides.next().expect("the constants have an entry");
    let factors = sides.map(|[off, on]| off + on).chain([first]).collect();
    Ok(program.join(Op::Mul, factors) / divisor % program.input(room))
}

/// The stages whose powers multiply to `S(stage)^exponent`.
fn stages(exponent: &Int, stage: usize) -> impl Iterator<Item = usize> {
    exponent.set_bits().map(move |place| stage + place)
}

fn monomial(program: &Program, stages: Vec<usize>) -> Value<'_> {
    let powers = stages.into_iter().map(|stage| program.input(stage));
    (powers.reduce(|product, power| power * product)).unwrap_or(program.constant(1))
}
