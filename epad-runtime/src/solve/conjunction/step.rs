//! Choosing what to do with a simplified conjunction, from the cheapest rule to the safety net.

use super::local::{self, Primes};
use super::peel::{self, Peeled};
use super::quotients::Survey;
use super::relaxation::{Relaxation, integer_point};
use super::{Atom, Context, Fact, Problem, Rule, Step, divide_out, implied, lift, probe, splits};
use crate::budget::Metered;
use crate::solve::fact::Divisibility;

/// A branching with at most this many cases is taken without looking for anything better.
const FEW_CASES: i64 = 4;

/// Returns from the caller if a rule gave a step.
macro_rules! first {
    ($rule:expr) => {
        if let Some(step) = $rule? {
            return Ok(step);
        }
    };
}

/// `is_new` is false if the node above had the same variables, and so had its share of shortcuts.
pub(super) fn step(problem: &Problem, is_new: bool, cx: &mut Context) -> Metered<Step> {
    let atoms = problem.divisibilities();
    if atoms.is_empty() {
        return Ok(match integer_point(problem, cx)? {
            Err(why) => Step::Refuted(why),
            Ok(point) => problem
                .violated(&point)
                .map(|index| splits::negated(problem, index))
                .map_or(Step::Solved(Some(point)), Step::Branch),
        });
    }
    let mut relaxation = match Relaxation::new(problem, cx)? {
        Ok(relaxation) => relaxation,
        Err(why) => return Ok(Step::Refuted(why)),
    };
    let corner = relaxation.simplex.rounded_point();
    if cx.uses(Rule::SmallValues) && problem.violated(&corner).is_none() {
        return Ok(Step::Solved(Some(corner)));
    }
    first!(implied::contradicted_negation(problem, &atoms, cx));
    let mut survey = Survey::default();
    first!(survey.planes(&atoms, 1 << 12, &mut relaxation, cx));
    if is_new && cx.uses(Rule::DivideOut) {
        first!(divide_out::find(problem, &mut relaxation, cx));
    }
    first!(survey.quotients(&atoms, &mut relaxation, cx));
    let tight = relaxation.tight_rows(problem, cx)?;
    if !tight.is_empty() {
        return Ok(Step::Deduced(tight));
    }
    if is_new && !survey.has_at_most(FEW_CASES) {
        first!(shortcuts(problem, &atoms, cx));
    }
    if !survey.has_at_most(FEW_CASES) {
        if let Some(index) = problem
            .facts
            .iter()
            .position(|fact| matches!(fact.atom, Atom::NotDivides(..)))
        {
            return Ok(Step::Branch(splits::negated(problem, index)));
        }
        first!(look_further(
            problem,
            &atoms,
            is_new,
            &mut survey,
            &mut relaxation,
            cx
        ));
    }
    match survey.into_branch() {
        Some(branch) => Ok(Step::Branch(branch)),
        None => safety_net(problem, &atoms, is_new, &mut relaxation, cx),
    }
}

/// Bounded tries at settling the problem outright.
fn shortcuts(problem: &Problem, atoms: &[Divisibility], cx: &mut Context) -> Metered<Option<Step>> {
    let size = problem.cost() as u64;
    let allowance = 50_000 + 100 * size * (1 + atoms.len() as u64).min(50);
    let linear = |cx: &mut Context| {
        Ok(match integer_point(problem, cx)? {
            Err(why) => Some(Step::Refuted(why)),
            Ok(point) => problem
                .violated(&point)
                .is_none()
                .then_some(Step::Solved(Some(point))),
        })
    };
    if let Some(step) = cx.gamble(allowance, linear)? {
        return Ok(Some(step));
    }
    if cx.uses(Rule::SmallValues)
        && let Some(point) = cx.gamble(allowance, |cx| probe::small_solution(problem, cx))?
    {
        return Ok(Some(Step::Solved(Some(point))));
    }
    cx.gamble(allowance, |cx| {
        let fails = Primes::needed(atoms, problem.variables, cx)?.is_none();
        Ok(fails.then(|| Step::Branch(local::zero_divisors(atoms, cx))))
    })
}

/// Widens the survey to implied atoms, and to planes whose numbers are harder to factor.
fn look_further(
    problem: &Problem,
    atoms: &[Divisibility],
    is_new: bool,
    survey: &mut Survey,
    relaxation: &mut Relaxation,
    cx: &mut Context,
) -> Metered<Option<Step>> {
    let mut all = atoms.to_vec();
    if is_new && cx.uses(Rule::Ranges) {
        let implied = implied::bounded_multiples(problem, atoms, cx)?;
        if let Some(step) = survey.quotients(&implied, relaxation, cx)? {
            return Ok(Some(step));
        }
        all.extend(implied);
    }
    if survey.has_at_most(FEW_CASES) {
        return Ok(None);
    }
    // The effort doubles as the run goes on, so factoring and bisection take turns.
    let effort = (cx.meter.spent() + (1 << 18)).next_power_of_two() / 2;
    survey.planes(
        &all,
        survey
            .cases()
            .map_or(effort, |cases| effort.min(cases.saturating_mul(256))),
        relaxation,
        cx,
    )
}

/// The complete procedure: the system is increasing, or some finite branching exists.
fn safety_net(
    problem: &Problem,
    atoms: &[Divisibility],
    is_new: bool,
    relaxation: &mut Relaxation,
    cx: &mut Context,
) -> Metered<Step> {
    if is_new && let Some(facts) = hard_contents(problem, atoms, cx)? {
        return Ok(Step::Deduced(facts));
    }
    Ok(match peel::peel(problem, atoms, cx)? {
        Peeled::Increasing(order) => match lift::solve(problem, &order, cx)? {
            Some(point) => Step::Solved(point),
            None => Step::Branch(local::zero_divisors(atoms, cx)),
        },
        Peeled::Stuck(divisors) if divisors.is_empty() => {
            Step::Branch(splits::bounded_row(problem, is_new, relaxation, cx)?)
        }
        Peeled::Stuck(divisors) => Step::Branch(splits::largest_divisor(&divisors, cx)),
    })
}

/// The local test factors the content `c` of each divisor. Where that is hard, stating `c | g`
/// moves the content out of the atom. It can reappear in another, so each run has a few such moves.
fn hard_contents(
    problem: &Problem,
    atoms: &[Divisibility],
    cx: &mut Context,
) -> Metered<Option<Vec<Fact>>> {
    let mut facts = Vec::new();
    for atom in atoms {
        let content = atom.divisor.content();
        if cx.uses(Rule::ConstantDivisors)
            && cx.content_moves < 16 * problem.variables
            && cx.factorizer.factor(&content, 1 << 16, cx.meter)?.is_none()
        {
            facts.push(Fact::new(
                Atom::Divides(content.into(), atom.multiple.clone()),
                atom.why,
            ));
        }
    }
    cx.content_moves += usize::from(!facts.is_empty());
    Ok((!facts.is_empty()).then_some(facts))
}
