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
#[cfg(test)]
mod tests;

use super::context::{Context, Outcome, Point, Rule};
use super::fact::{Atom, Fact, Problem};
use super::simplify::{Part, Simplifier, Substitution};
use super::why::Why;
use crate::budget::Metered;
use crate::linear::Var;
use divide_out::Product;

/// Cases that together cover all solutions, for the given reason.
struct Branch {
    cases: Vec<Vec<Atom>>,
    why: Why,
    /// The position of a fact that each case implies.
    replaces: Option<usize>,
}

impl Branch {
    fn new(cases: impl IntoIterator<Item = Vec<Atom>>, why: Why) -> Branch {
        Branch {
            cases: cases.into_iter().collect(),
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
    /// The problem is equivalent to this one, in which a quotient replaces a variable.
    DividedOut(Problem, Product),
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
        pending: std::vec::IntoIter<Vec<Atom>>,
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
            Next::Simplify(problem, explored) => simplify(problem, explored, &mut stack, cx)?,
            Next::Return(result) => match stack.pop() {
                None => return Ok(result),
                Some(frame) => resume(frame, result, &mut stack, cx)?,
            },
        };
    }
}

fn simplify(
    problem: Problem,
    explored: usize,
    stack: &mut Vec<Frame>,
    cx: &mut Context,
) -> Metered<Next> {
    let variables = problem.variables;
    let mut simplifier = Simplifier::new(problem);
    if let Err(why) = simplifier.run(cx)? {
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
            (conflict, _) => next_case(problem, pending, cx.whys.join(why, conflict), stack, cx),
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
        Step::DividedOut(problem, product) => {
            stack.push(Frame::Product(product));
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
            next_case(problem, cases.into_iter(), why, stack, cx)
        }
    })
}

fn next_case(
    problem: Problem,
    mut pending: std::vec::IntoIter<Vec<Atom>>,
    why: Why,
    stack: &mut Vec<Frame>,
    cx: &mut Context,
) -> Next {
    let Some(case) = pending.next() else {
        return Next::Return(Err(why));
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
    next
}
