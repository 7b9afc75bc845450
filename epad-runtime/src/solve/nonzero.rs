//! Showing that terms cannot be 0, which a front end needs to know of its divisors.
//!
//! [`Signs`] answers at a glance, from the known lower bounds on sums and variables.
//! [`impossible_cases`] asks the solver. Both may fail to see that a term is not 0, and both name
//! the assertions that they rely on.

use super::Verdict;
use super::fact::literal;
use crate::budget::{Meter, Metered};
use crate::formula::{Node, Prop, Relation, Term};
use crate::linear::Literal;
use crate::{Error, Formula, Int};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// How often the solver is asked whether some case is possible, and the steps that it gets for
/// each assertion of the question.
const QUESTIONS: usize = 4;
const STEPS_PER_ASSERTION: u64 = 20_000;

/// What some propositions say about the signs of terms.
/// Each fact is kept with the index of the assertion that it came from.
#[derive(Default)]
pub(crate) struct Signs {
    known: FxHashMap<(Prop, bool), usize>,
    comparisons: Vec<(Prop, bool, usize)>,
    /// Primitive terms that are below or above 0.
    nonzero: FxHashMap<Term, usize>,
    /// For a sum without a constant or a common factor, the best lower bound.
    least: FxHashMap<Term, (Int, usize)>,
}

impl Signs {
    /// The comparisons among the facts, and the choices between two comparisons.
    pub fn comparisons(&self) -> &[(Prop, bool, usize)] {
        &self.comparisons
    }

    /// Notes that `prop` has the value `holds`, looking at no more than `effort` of its parts.
    pub fn assume(
        &mut self,
        nodes: &[Node],
        prop: Prop,
        holds: bool,
        origin: usize,
        effort: usize,
    ) {
        let is_comparison = |prop: &Prop| matches!(nodes[prop.index()], Node::Compare(..));
        let mut pending = vec![(prop, holds)];
        for _ in 0..effort {
            let Some((prop, holds)) = pending.pop() else {
                break;
            };
            if self.known.contains_key(&(prop, holds)) {
                continue;
            }
            self.known.insert((prop, holds), origin);
            match (&nodes[prop.index()], holds) {
                (Node::Not(inner), _) => pending.push((*inner, !holds)),
                (Node::And(parts), true) | (Node::Or(parts), false) => {
                    pending.extend(parts.iter().take(effort).map(|&part| (part, holds)));
                }
                (Node::Or(parts), true) if parts.len() == 2 && parts.iter().all(is_comparison) => {
                    self.comparisons.push((prop, holds, origin));
                    let strict = |index: usize| match &nodes[parts[index].index()] {
                        Node::Compare(term, Relation::Less) => Some(term),
                        _ => None,
                    };
                    if let Some((a, _)) = strict(0)
                        .zip(strict(1))
                        .filter(|(a, b)| (*a + *b).is_zero())
                    {
                        self.nonzero.insert(a.primitive(), origin);
                    }
                }
                (node @ Node::Compare(..), _) => {
                    self.comparisons.push((prop, holds, origin));
                    match literal(node).map(|it| if holds { it } else { it.negated() }) {
                        Some(Literal::Zero(term)) => {
                            self.note_natural(&term, origin);
                            self.note_natural(&-term, origin);
                        }
                        Some(Literal::Natural(term)) => self.note_natural(&term, origin),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    }

    /// The assertions that keep `term` from 0, if the facts plainly do. `is_zero` says that it is 0.
    pub fn excludes_zero(&self, term: &Term, is_zero: Prop) -> Option<Vec<usize>> {
        let direct = [(is_zero, false), (Prop::TRUE, false), (Prop::FALSE, true)]
            .iter()
            .find_map(|fact| self.known.get(fact))
            .or_else(|| self.nonzero.get(&term.primitive()));
        match direct {
            Some(&origin) => Some(vec![origin]),
            None if term.is_constant() => None,
            None => self.is_positive(term).or_else(|| self.is_positive(&-term)),
        }
    }

    /// Notes `term >= 0`.
    fn note_natural(&mut self, term: &Term, origin: usize) {
        let (sum, scale) = direction(term);
        let bound = (-term.constant()).div_ceil(&scale);
        if self.least.get(&sum).is_none_or(|known| known.0 < bound) {
            self.least.insert(sum, (bound, origin));
        }
    }

    /// Tries a bound on the whole sum, then bounds on its variables.
    fn is_positive(&self, term: &Term) -> Option<Vec<usize>> {
        let by_parts = |parts: &mut dyn Iterator<Item = Term>| {
            let (mut total, mut origins) = (term.constant().clone(), Vec::new());
            for part in parts {
                let (sum, scale) = direction(&part);
                let (bound, origin) = self.least.get(&sum)?;
                total += bound * scale;
                origins.push(*origin);
            }
            total.is_positive().then_some(origins)
        };
        let single = |summand: &(_, Int)| Term::new([summand.clone()], Int::ZERO);
        by_parts(&mut [term.clone()].into_iter())
            .or_else(|| by_parts(&mut term.summands().iter().map(single)))
    }
}

/// The term without its constant, as a sum with no common factor and that positive factor.
fn direction(term: &Term) -> (Term, Int) {
    let scale = term.linear_content();
    (term.divided(&scale).with_constant(Int::ZERO), scale)
}

/// The formula's assertions are premises, then the alternatives at the positions `cases`, then
/// definitions of fresh variables, which must be satisfiable at all values of the others. Gives the
/// positions of cases that cannot hold, and of the premises that show it.
pub(crate) fn impossible_cases(
    formula: &Formula,
    cases: Range<usize>,
    meter: &Meter,
) -> Result<[Vec<usize>; 2], Error> {
    let all = formula.assertions();
    let premises = formula.with_assertions([&all[..cases.start], &all[cases.end..]].concat());
    let mut open: Vec<usize> = cases.clone().collect();
    for _ in 0..QUESTIONS {
        if open.is_empty() {
            break;
        }
        let mut builder = premises.to_builder();
        builder.demand(|b| b.or(open.iter().map(|&case| all[case].prop)));
        let question = builder.finish()?;
        let solve = || -> Metered<_> {
            match question.solve_metered(meter) {
                Verdict::Unknown(reason) => Err(reason),
                verdict => Ok(verdict),
            }
        };
        match meter.attempt(
            STEPS_PER_ASSERTION * (cases.start + 1 + open.len()) as u64,
            solve,
        )? {
            Some(Verdict::Sat(model)) => {
                let truth = formula.truth_values(model.values());
                open.retain(|&case| !truth[all[case].prop.index()]);
            }
            Some(Verdict::Unsat(core)) => {
                let used = core.constraints().map(|used| used.index());
                return Ok([open, used.filter(|&index| index < cases.start).collect()]);
            }
            _ => break,
        }
    }
    Ok(Default::default())
}
