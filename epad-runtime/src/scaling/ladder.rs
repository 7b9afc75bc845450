//! The Fermat ladder, which forces a ratio of `2^(2^t) - 1` with `t` stages.
//!
//! It is due to Barros, Cadilhac and Pérez. Each stage of a chain has a ratio `k = high / low`.
//! With `R = r / high`, the atoms `low | high`, `high - low | r + high` and `high - 2 low | r` say
//! that `k - 1` divides `R + 1` and `k - 2` divides `R`. If `R + 1` is a power of two, that makes
//! `k` a Fermat number. The exclusion atoms leave only the largest, `R + 2`, so that the next `R +
//! 1` is the square of this one.

use super::{Recipe, Rule};
use crate::formula::{FormulaBuilder, Sort, Term, Var};
use crate::{Error, ErrorKind, Int};

/// The most stages in one ladder, and in all ladders of one scaling system together.
const STAGES: usize = 1 << 17;

/// Whether a ladder rules out the smaller Fermat numbers as ratios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exclusions {
    Written,
    /// The ladder then has further solutions, from three stages on.
    Omitted,
}

impl FormulaBuilder {
    /// Requires `x > 0` and `r = (2^(2^t) - 1) x`, and stays homogeneous.
    pub(crate) fn fermat_ladder(&mut self, recipe: &mut Recipe, t: &Int, x: &Term, r: &Term) {
        self.ladder(recipe, t, x, r, Exclusions::Written);
    }

    /// A chain `x = y[0] < ... < y[t] = r` whose ratios from the top are 3, 5, 17, 257 and so on.
    /// The hidden variables are `y[1]` to `y[t - 1]`, in this order.
    pub(crate) fn ladder(
        &mut self,
        recipe: &mut Recipe,
        t: &Int,
        x: &Term,
        r: &Term,
        exclusions: Exclusions,
    ) {
        let Some(t) = self.allowed_stages(t) else {
            return;
        };
        self.require_positive(x);
        if t == 0 {
            recipe.set(r, Rule::Value(x.clone()));
            return self.demand(|b| b.eq(r, x));
        }
        recipe.needs_bits(&Int::pow2(t));
        let mut y = vec![x.clone()];
        y.extend((1..t).map(|_| Term::from(self.hidden("y", Sort::Pos))));
        y.push(r.clone());
        for i in 1..=t {
            recipe.set(&y[i], Rule::ShlPlusSelf(y[i - 1].clone(), Int::pow2(t - i)));
        }
        // The stages share these coefficients, which are long in a tall ladder.
        let coefficients: Vec<(Int, Int)> = (0..exclusion_count(t - 1))
            .map(|q| Int::pow2(1 << q))
            .map(|power| (-&power - 1, -power + 1))
            .collect();
        for (height, pair) in y.windows(2).rev().enumerate() {
            let (low, high) = (&pair[0], &pair[1]);
            self.demand(|b| b.lt(low, high));
            // This atom adds nothing to the meaning. Its quotient is bounded, which lets
            // finite-quotient replacement fix the ratio.
            self.demand(|b| b.divides(high + low, r + high * 3));
            self.demand(|b| b.divides(low, high));
            self.demand(|b| b.divides(high - low, r + high));
            self.demand(|b| b.divides(high - low * 2, r));
            if exclusions == Exclusions::Written {
                for (of_low, of_high) in &coefficients[..exclusion_count(height)] {
                    self.demand(|b| {
                        b.divides(
                            high.plus_multiple(of_low, low),
                            r.plus_multiple(of_high, high),
                        )
                    });
                }
            }
        }
    }

    pub(super) fn allowed_stages(&mut self, stages: &Int) -> Option<usize> {
        let allowed = stages.to_usize().filter(|&stages| stages <= STAGES);
        let count = stages.brief();
        if stages.is_negative() {
            self.fail(Error::new(
                ErrorKind::Argument,
                format!("a ladder cannot have {count} stages"),
            ));
        } else if allowed.is_none() {
            let message =
                format!("this needs ladders of {count} stages, and the limit is {STAGES}");
            self.fail(Error::new(ErrorKind::TooLarge, message));
        }
        allowed
    }

    fn require_positive(&mut self, term: &Term) {
        let table = self.table();
        let is_pos = |var: Var| var.index() < table.len() && table.sort(var) == Sort::Pos;
        if !term.as_var().is_some_and(is_pos) && !term.as_constant().is_some_and(Int::is_positive) {
            self.demand(|b| b.gt(term, 0));
        }
    }
}

/// How many of the smallest Fermat numbers a stage excludes by an atom each. A wrong ratio above
/// those would need a run of that many consecutive integers whose lcm is below the height.
fn exclusion_count(height: usize) -> usize {
    let run = (0..)
        .find(|&m| 1 << (m + 1) > height * (m + 2))
        .unwrap_or(0);
    height.min(run + 1)
}
