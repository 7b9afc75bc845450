//! Deciding a conjunction of linear facts and divisibilities.
//!
//! Each node of the search is simplified and split into independent parts. [`step`] then settles a
//! part or says how to branch on it. The search keeps its own stack, since its depth grows with
//! the input.

mod divide_out;
mod implied;
mod lift;
mod local;
mod peel;
mod probe;
mod quotients;
mod relaxation;
mod splits;
mod step;
mod sweep;
#[cfg(test)]
mod tests;

use super::context::{Context, Outcome, Point, Rule};
use super::fact::{Fact, Problem};
use super::simplify::{Part, Simplifier, Substitution};
use super::why::Why;
use crate::budget::Metered;
use crate::linear::{Literal, Var};
use divide_out::Product;
use sweep::Sweep;

/// The steps that the factors of one hard number may be tried for.
const GUESSING_STEPS: u64 = 1_000_000;

/// The cases of a branching that are still to come.
enum Cases {
    Listed(std::vec::IntoIter<Vec<Literal>>),
    Swept(Box<Sweep>),
}

/// Cases that together cover all solutions, for the given reason.
struct Branch {
    cases: Cases,
    why: Why,
    /// The position of a fact that each case implies.
    replaces: Option<usize>,
}

impl Branch {
    fn new(cases: impl IntoIterator<Item = Vec<Literal>>, why: Why) -> Branch {
        Branch {
            cases: Cases::Listed(Vec::from_iter(cases).into_iter()),
            why,
            replaces: None,
        }
    }
}

/// What became of one simplified part.
enum Step {
    Solved(Point),
    Refuted(Why),
    /// These facts follow.
    Deduced(Vec<Fact>),
    /// The problem is equivalent to this one, in which quotients replace variables.
    DividedOut(Problem, Vec<Product>),
    Branch(Branch),
}

enum Frame {
    /// All parts must be solved.
    Parts {
        pending: Vec<Part>,
        current: Vec<Var>,
        substitution: Option<Substitution>,
        variables: usize,
        explored: usize,
    },
    /// One case must be solved. The current one is the first assumption after `mark`.
    Cases {
        problem: Problem,
        pending: Cases,
        why: Why,
        mark: usize,
    },
    Product(Product),
}

enum Next {
    /// The number is the size of the node above, which need not be probed again.
    Simplify(Problem, usize),
    Return(Result<Point, Why>),
}

/// A solution of the problem, or the reasons of the facts that clash.
pub(super) fn decide(problem: Problem, cx: &mut Context) -> Outcome<Point> {
    let mut stack = Vec::new();
    let mut next = Next::Simplify(problem, 0);
    loop {
        next = match next {
            Next::Simplify(problem, explored) => match use_new_factors(&mut stack, cx)? {
                Some(point) => Next::Return(Ok(point)),
                None => simplify(problem, explored, &mut stack, cx)?,
            },
            Next::Return(result) => match stack.pop() {
                None => return Ok(result),
                Some(frame) => resume(frame, result, &mut stack, cx)?,
            },
        };
    }
}

/// When a hard number has yielded a factor, that may solve the node at which the current bisection
/// began. Then this leaves that node's frame on top, and gives the solution.
fn use_new_factors(stack: &mut Vec<Frame>, cx: &mut Context) -> Metered<Option<Point>> {
    if cx.is_guessing || !cx.factorizer.has_news {
        return Ok(None);
    }
    let mut nodes = stack
        .iter()
        .enumerate()
        .rev()
        .filter_map(|(depth, frame)| match frame {
            Frame::Cases { problem, .. } => Some((depth, problem)),
            _ => None,
        });
    let Some(last) = nodes.next() else {
        return Ok(None);
    };
    let alike = nodes.take_while(|node| node.1.variables == last.1.variables);
    let (depth, problem) = alike.last().unwrap_or(last);
    cx.is_guessing = true;
    let found = cx.try_shortcut(GUESSING_STEPS, |cx| probe::by_known_factors(problem, cx));
    (cx.is_guessing, cx.factorizer.has_news) = (false, false);
    if let Ok(Some(_)) = found {
        stack.truncate(depth + 1);
    }
    found
}

fn simplify(
    problem: Problem,
    explored: usize,
    stack: &mut Vec<Frame>,
    cx: &mut Context,
) -> Metered<Next> {
    let variables = problem.variables;
    let mut simplifier = Simplifier::new(problem);
    let mut outcome = simplifier.run(cx)?;
    if outcome.is_ok() && stack.is_empty() && simplifier.merge_columns(cx)? {
        outcome = simplifier.run(cx)?;
    }
    if let Err(why) = outcome {
        return Ok(Next::Return(Err(why)));
    }
    let (pending, substitution) = simplifier.finish(cx.uses(Rule::Components));
    stack.push(Frame::Parts {
        pending,
        current: Vec::new(),
        substitution: Some(substitution),
        variables,
        explored,
    });
    Ok(Next::Return(Ok(Some(Vec::new()))))
}

/// Hands the result of a child to its frame.
fn resume(
    frame: Frame,
    result: Result<Point, Why>,
    stack: &mut Vec<Frame>,
    cx: &mut Context,
) -> Metered<Next> {
    Ok(match (frame, result) {
        (
            Frame::Parts {
                mut pending,
                current,
                substitution,
                variables,
                explored,
            },
            Ok(point),
        ) => {
            let substitution = substitution.zip(point).filter(|_| cx.wants_model).map(
                |(mut substitution, point)| {
                    substitution.assign(&current, point);
                    substitution
                },
            );
            let Some(Part { problem, vars, .. }) = pending.pop() else {
                return Ok(Next::Return(Ok(substitution
                    .map(|substitution| substitution.finish(variables, cx.meter))
                    .transpose()?)));
            };
            stack.push(Frame::Parts {
                pending,
                current: vars,
                substitution,
                variables,
                explored,
            });
            enter(problem, explored, stack, cx)?
        }
        (
            Frame::Cases {
                problem,
                pending,
                why,
                mark,
            },
            Err(conflict),
        ) => match cx.whys.unwind(conflict, mark) {
            (conflict, assumptions) if assumptions.is_empty() => Next::Return(Err(conflict)),
            (conflict, _) => next_case(problem, pending, cx.whys.join(why, conflict), stack, cx)?,
        },
        (Frame::Cases { mark, .. }, Ok(point)) => {
            cx.whys.forget(mark);
            Next::Return(Ok(point))
        }
        (Frame::Product(product), Ok(point)) => Next::Return(Ok(point
            .map(|point| product.undo(point, cx.meter))
            .transpose()?)),
        (_, Err(why)) => Next::Return(Err(why)),
    })
}

fn enter(
    mut problem: Problem,
    explored: usize,
    stack: &mut Vec<Frame>,
    cx: &mut Context,
) -> Metered<Next> {
    let variables = problem.variables;
    Ok(match step::step(&problem, variables != explored, cx)? {
        Step::Solved(point) => Next::Return(Ok(point)),
        Step::Refuted(why) => Next::Return(Err(why)),
        Step::Deduced(facts) => Next::Simplify(problem.with(facts), variables),
        Step::DividedOut(problem, products) => {
            stack.extend(products.into_iter().map(Frame::Product));
            Next::Simplify(problem, 0)
        }
        Step::Branch(Branch {
            cases,
            why,
            replaces,
        }) => {
            if let Some(index) = replaces {
                problem.facts.swap_remove(index);
            }
            next_case(problem, cases, why, stack, cx)?
        }
    })
}

fn next_case(
    problem: Problem,
    mut pending: Cases,
    why: Why,
    stack: &mut Vec<Frame>,
    cx: &mut Context,
) -> Metered<Next> {
    let case = match &mut pending {
        Cases::Listed(cases) => cases.next(),
        Cases::Swept(sweep) => sweep.next(cx)?,
    };
    let Some(case) = case else {
        return Ok(Next::Return(Err(why)));
    };
    let (mark, assumption) = (cx.whys.mark(), cx.whys.assume());
    let next = Next::Simplify(
        problem
            .clone()
            .with(case.into_iter().map(|atom| Fact::new(atom, assumption))),
        problem.variables,
    );
    stack.push(Frame::Cases {
        problem,
        pending,
        why,
        mark,
    });
    Ok(next)
}
