//! Checking a printed model against a script.

use super::decide::{Outcome, decide};
use super::evaluate::Evaluator;
use super::interpretation::{Callee, Interpretation};
use super::read::{Assertion, Input, Script};
use super::spell;
use super::terms::{Op, Symbol, Terms};
use crate::budget::Meter;
use crate::{Budget, Error, ErrorKind};

/// Checks a model against the assertions that [`Formula::from_smtlib`](crate::Formula::from_smtlib)
/// would read. Each argument is the name of a file and its text.
///
/// An error of kind `Violated` stands at the first assertion that fails. What a model need not
/// give, the variables of an `exists` and division by zero, is left to the solver.
pub fn check_model(script: [&str; 2], model: [&str; 2], budget: &Budget) -> Result<(), Error> {
    let mut input = Input::closed(script[0], script[1])?;
    let mut script = Script::under_model(Input::closed(model[0], model[1])?)?;
    let (assertions, _) = script.read_problem(&mut input)?;
    let (terms, meter, nothing) = (&script.terms, budget.start(), Interpretation::default());
    let mut evaluator = Evaluator::new(terms, &nothing, &meter);
    let (mut open, mut failed) = (Vec::new(), None);
    for assertion in assertions {
        let value = evaluator.value(assertion.term)?;
        match value.guessed {
            Some(Callee::Declared(symbol)) if !terms.function(symbol).is_bound => {
                return Err(missing(terms, symbol, &assertion));
            }
            Some(_) => open.push(assertion),
            None if value.held.is_zero() => {
                failed = Some(assertion);
                break;
            }
            None => {}
        }
    }
    match first_impossible(terms, &open, &meter)?.or(failed.as_ref()) {
        None => Ok(()),
        Some(Assertion { source, .. }) => {
            let message = format!("this assertion fails: {}", source.text());
            Err(Error::new(ErrorKind::Violated, message).at(source))
        }
    }
}

/// The first assertion that cannot hold together with those before it.
fn first_impossible<'a>(
    terms: &Terms,
    open: &'a [Assertion],
    meter: &Meter,
) -> Result<Option<&'a Assertion>, Error> {
    let roots: Vec<_> = open.iter().map(|assertion| assertion.term).collect();
    for id in terms.reachable(&roots) {
        if let Op::Apply(symbol) = terms.op(id)
            && !terms.function(symbol).is_bound
        {
            return Err(missing(
                terms,
                symbol,
                &open[terms.first_user(roots.into_iter(), id)],
            ));
        }
    }
    let is_possible = |count: usize| match decide(terms, &open[..count], true, meter)? {
        Outcome::Unknown(reason) => Err(Error::from(reason)),
        outcome => Ok(matches!(outcome, Outcome::Sat(_))),
    };
    if open.is_empty() || is_possible(open.len())? {
        return Ok(None);
    }
    let (mut possible, mut impossible) = (0, open.len());
    while possible + 1 < impossible {
        let middle = possible.midpoint(impossible);
        *(if is_possible(middle)? {
            &mut possible
        } else {
            &mut impossible
        }) = middle;
    }
    Ok(open.get(possible))
}

fn missing(terms: &Terms, symbol: Symbol, assertion: &Assertion) -> Error {
    let message = format!(
        "the model has no value for `{:.60}`",
        spell::quoted(&terms.function(symbol).name)
    );
    Error::new(ErrorKind::Name, message).at(&assertion.source)
}
