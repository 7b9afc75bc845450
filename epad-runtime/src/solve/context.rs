//! What all layers of one run of the solver share.

use super::why::{Why, Whys};
use crate::budget::{Meter, Metered};
use crate::int::Factorizer;
use crate::random::Random;

/// A rule that only saves time. The solver is complete without any of them, and the tests switch
/// each one off to see that no answer changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// Two atoms in one plane leave finitely many ratios.
    Plane,
    /// `c | g` is `g = c * k`.
    ConstantDivisors,
    /// The variables' bounds can leave an atom a single quotient.
    Size,
    /// Where `y` is a multiple of `x`, the quotient can replace it.
    DivideOut,
    /// Implied atoms and rounded quotients narrow the ranges to branch on.
    Ranges,
    /// Small values for the divisors are tried before any long search.
    SmallValues,
    /// Groups of variables that share no fact are solved apart.
    Components,
    /// Inequalities bound their variables.
    Bounds,
    /// Integer search runs in a reduced basis.
    Reduction,
    /// A polyhedron that holds a unit cube holds an integer point.
    Cube,
    /// A sum splits where its low digits cannot carry into the rest.
    Digits,
    /// Variables that only occur in one combination become one.
    Merge,
    /// What all equations of a disjunction imply holds outright.
    Hull,
    /// In few variables, the vertices of each cell give the ranges to branch on.
    Sweep,
    /// The search also branches on the sum of the summands that a large coefficient of an atom divides.
    Quotients,
    /// A rule on words and bits.
    Bits(super::bits::BitRule),
    /// A rule on products.
    Products(super::nonlinear::ProductRule),
}

#[cfg(test)]
impl Rule {
    pub const ALL: [Rule; 15] = [
        Rule::Plane,
        Rule::ConstantDivisors,
        Rule::Size,
        Rule::DivideOut,
        Rule::Ranges,
        Rule::SmallValues,
        Rule::Components,
        Rule::Bounds,
        Rule::Reduction,
        Rule::Cube,
        Rule::Digits,
        Rule::Merge,
        Rule::Hull,
        Rule::Sweep,
        Rule::Quotients,
    ];
}

/// A solution, which is left out where only the verdict is wanted and it would cost extra.
pub(super) type Point = Option<Vec<crate::Int>>;

/// A result, or the assumptions that rule it out.
pub(super) type Outcome<T> = Metered<Result<T, Why>>;

pub(super) struct Context<'a> {
    pub meter: &'a Meter,
    pub whys: Whys,
    pub factorizer: Factorizer,
    pub random: Random,
    pub wants_model: bool,
    pub disabled: &'a [Rule],
    /// The steps spent on planes whose numbers are hard to factor.
    pub factoring: u64,
    /// Whether a search is running inside another, to try out factors.
    pub is_guessing: bool,
    /// The steps spent on shortcuts that settled nothing.
    wasted: u64,
}

impl<'a> Context<'a> {
    pub fn new(meter: &'a Meter, wants_model: bool, disabled: &'a [Rule]) -> Self {
        Context {
            meter,
            whys: Whys::new(),
            factorizer: Factorizer::default(),
            random: Random::new(0),
            wants_model,
            disabled,
            factoring: 0,
            is_guessing: false,
            wasted: 0,
        }
    }

    pub fn uses(&self, rule: Rule) -> bool {
        !self.disabled.contains(&rule)
    }

    /// Tries a shortcut on at most `steps`. It is skipped while failed ones have taken more than
    /// a third of the run, so shortcuts cannot starve the complete search.
    pub fn try_shortcut<T>(
        &mut self,
        steps: u64,
        shortcut: impl FnOnce(&mut Self) -> Metered<Option<T>>,
    ) -> Metered<Option<T>> {
        let (meter, start, mark) = (self.meter, self.meter.spent(), self.whys.mark());
        if self.wasted > 3 * steps + start / 3 {
            return Ok(None);
        }
        let result = meter.attempt(steps, || shortcut(self))?.flatten();
        if result.is_none() {
            self.wasted += meter.spent() - start;
            self.whys.forget(mark);
        }
        Ok(result)
    }
}
