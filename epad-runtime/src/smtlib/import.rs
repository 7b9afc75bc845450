//! A script as a formula.

use super::lower::Problem;
use super::read::{Input, Script};
use crate::{Budget, Error, ErrorKind, Formula, Reason};

/// The most pairs of divisions by a divisor that may be 0, for each of `div` and `mod`.
const CONGRUENCES: usize = 250_000;

impl Formula {
    /// Reads an SMT-LIB script over `Int` and `Bool`.
    ///
    /// The formula holds the assertions and assumptions of the last `check-sat`, or all that are in
    /// force at the end if none follows the last assertion. Its variables are the script's
    /// constants, except each `k` that only spells a divisibility `(= M (* k L))`. Any other
    /// product of variables, `div` by a variable and a function with arguments are errors.
    ///
    /// ```
    /// # use epad_runtime::Formula;
    /// let formula = Formula::from_smtlib(
    ///     "(declare-const x Int) (declare-const y Int)
    ///      (assert (> x 0))
    ///      (assert (= (mod (+ y 1) x) 0))",
    /// )?;
    /// assert_eq!(formula.to_string(), "exists x, y: int;\n0 < x;\nx | y + 1;\n");
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn from_smtlib(script: &str) -> Result<Formula, Error> {
        Formula::from_smtlib_with(script, &Budget::new())
    }

    /// Reads an SMT-LIB script within a budget.
    pub fn from_smtlib_with(script: &str, budget: &Budget) -> Result<Formula, Error> {
        let (mut input, mut script) = (Input::closed("", script)?, Script::default());
        let (assertions, mut constants) = script.read_problem(&mut input)?;
        let (terms, meter) = (&script.terms, budget.start());
        let mut problem = Problem::new(terms, &assertions, &meter)?;
        if let Some(term) = problem.outside() {
            let message = Reason::Outside(terms.describe(term)).to_string();
            let place =
                &assertions[terms.first_user(assertions.iter().map(|found| found.term), term)];
            return Err(Error::new(ErrorKind::Unsupported, message).at(&place.source));
        }
        if !problem.add_congruences(CONGRUENCES) {
            let message =
                "too many divisions may divide by 0; assert that their divisors are not 0";
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        constants.retain(|&symbol| terms.function(symbol).parameters.is_empty());
        problem.keep(&constants);
        Ok(problem.emit()?.formula)
    }
}
