//! Choosing what to do with a simplified conjunction, from the cheapest rule to the safety net.
//!
//! A step settles the problem, replaces it by an equivalent one, or gives cases that cover all its
//! solutions. The rules before the safety net only save time.

use super::local::{self, Primes};
use super::peel::{self, Peeled};
use super::quotients::Survey;
use super::relaxation::{Relaxation, integer_point};
use super::sweep::Sweep;
use super::{
    Branch, Cases, Context, Literal, Problem, Rule, Step, divide_out, implied, lift, probe, splits,
};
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
            .position(|fact| matches!(fact.literal, Literal::NotDivides(..)))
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
    if let Some(step) = cx.try_shortcut(allowance, linear)? {
        return Ok(Some(step));
    }
    if cx.uses(Rule::SmallValues)
        && let Some(point) = cx.try_shortcut(allowance, |cx| probe::small_solution(problem, cx))?
    {
        return Ok(Some(Step::Solved(Some(point))));
    }
    cx.try_shortcut(allowance, |cx| {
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
    let sweeps = is_new && cx.uses(Rule::Sweep) && Sweep::suits(problem, atoms);
    // Factoring gets as many steps as all else took, so neither it nor bisection can starve.
    let start = cx.meter.spent();
    let effort = 1 << (start.saturating_sub(2 * cx.factoring) + (1 << 17)).ilog2();
    let effort = (survey.cases()).map_or(effort, |cases| cases.saturating_mul(256).min(effort));
    let step = survey.planes(&all, effort, relaxation, cx);
    cx.factoring += cx.meter.spent() - start;
    match step? {
        None if sweeps && !survey.has_at_most(FEW_CASES) => Ok(Some(Step::Branch(Branch {
            why: cx.whys.join_all(problem.facts.iter().map(|fact| fact.why)),
            cases: Cases::Swept(Box::new(Sweep::new(problem, all, cx)?)),
            replaces: None,
        }))),
        step => Ok(step),
    }
}

/// The complete procedure: the system is increasing, or some finite branching exists.
fn safety_net(
    problem: &Problem,
    atoms: &[Divisibility],
    is_new: bool,
    relaxation: &mut Relaxation,
    cx: &mut Context,
) -> Metered<Step> {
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
