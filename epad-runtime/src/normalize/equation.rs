//! Equations between the variables of a formula.

use super::system::{Spelling, spelling};
use crate::Int;
use crate::formula::{Term, Variables};
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

/// An equation `c + a₁x₁ + … + aₙxₙ = 0` whose entries have no common divisor.
///
/// It displays as `r = 15*x`, with long numbers shortened; `{:#}` writes them in full.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let tree = formula.normalize()?;
/// let equations = tree.leaves().last().unwrap().equations();
/// assert_eq!(equations[0].to_string(), "y = 2*x");
/// assert_eq!(*equations[0].constant(), 0);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Equation {
    variables: Arc<Variables>,
    term: Term,
}

impl Equation {
    pub(super) fn new(variables: &Arc<Variables>, term: Term) -> Equation {
        Equation {
            variables: variables.clone(),
            term,
        }
    }

    /// The variables that occur, each with its coefficient.
    pub fn coefficients(&self) -> impl ExactSizeIterator<Item = (Cow<'_, str>, &Int)> {
        let summands = self.term.summands().iter();
        summands.map(|(var, coefficient)| (self.variables.name(*var), coefficient))
    }

    /// The constant `c`.
    pub fn constant(&self) -> &Int {
        self.term.constant()
    }

    /// The bit length of the largest coefficient, the constant included.
    pub fn coefficient_bits(&self) -> usize {
        self.term.bit_len()
    }

    pub(super) fn text(&self, number: Spelling) -> String {
        let (left, right) = self.term.sides();
        let sides = if left.is_constant() {
            [right, left]
        } else {
            [left, right]
        };
        let text = |side: Term| side.to_text(|var| self.variables.name(var), number);
        sides.map(text).join(" = ")
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(spelling(f)))
    }
}

impl fmt::Debug for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
