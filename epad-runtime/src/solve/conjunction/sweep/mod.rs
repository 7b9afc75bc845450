//! Branching on quotients in few variables, at a small fraction of the cost of a node.
//!
//! A dense system has a tree of very many small nodes. Here a node is a [`Cell`], whose vertices
//! give every range at once, with no simplex and no simplifier. The sweep only discards cells that
//! hold no solution. Those that may hold one, or that it cannot split, come out as cases for the
//! general search. Every split leaves finitely many values, so the cases are finitely many too.

mod cell;
mod judge;
mod line;
#[cfg(test)]
mod tests;

use super::{Context, Literal, Problem};
use crate::Int;
use crate::budget::Metered;
use crate::linear::{Term, Vertices};
use crate::solve::fact::Divisibility;
use cell::Cell;
use judge::{Condition, Verdict, judge};
use std::rc::Rc;

/// The vertices of more variables, or of more inequalities, can be too many.
const VARIABLES: usize = Vertices::WIDTH - 2;
const INEQUALITIES: usize = 48;

/// With longer numbers the ranges are too wide to sweep, and the other rules matter more.
const BITS: usize = 48;

/// The cell of a first equation is left to the general search after this many steps, since its
/// rules may apply anew there. With short numbers they rarely do better.
const PATIENCE: [u64; 2] = [3_000_000, 100_000_000];
const SHORT_BITS: usize = 16;

/// The length that the equation for each further dimension is expected to add.
const LENGTH_PER_DIMENSION: usize = 3;

/// With more cells waiting than this, the search goes depth first, which needs no more room.
const WAITING_CELLS: usize = 1 << 14;

/// The conditions that lead to a cell, last first.
struct Path(Condition, Option<Rc<Path>>);

struct Node {
    cell: Cell,
    path: Option<Rc<Path>>,
    /// The total length of the quotients and divisors that the equations on the path fixed.
    length: usize,
    account: Option<Rc<Account>>,
}

/// The cell of a first equation, and the steps that are left for all within it.
struct Account {
    path: Option<Rc<Path>>,
    steps: std::cell::Cell<u64>,
}

/// The part of a node that meets some conditions, and the length that it adds.
type Task = (Rc<Node>, usize, Vec<Condition>);

pub(super) struct Sweep {
    atoms: Vec<Divisibility>,
    patience: u64,
    /// Cells to come, by length. Short numbers divide each other more often, so those go first.
    waiting: Vec<Vec<Task>>,
    count: usize,
    /// Cells that come before all others.
    stack: Vec<Task>,
    /// The cells that ran out of steps, which come last.
    postponed: Vec<Option<Rc<Path>>>,
}

impl Sweep {
    pub fn suits(problem: &Problem, atoms: &[Divisibility]) -> bool {
        (2..=VARIABLES).contains(&problem.variables)
            && atoms.len() >= 2
            && longest(problem) <= BITS
            && problem.inequalities().count() <= INEQUALITIES
    }

    pub fn new(problem: &Problem, atoms: Vec<Divisibility>, cx: &Context) -> Metered<Sweep> {
        let rows = problem.inequalities().map(|row| row.1);
        let root = Cell::new(problem.variables, rows, &atoms, cx.meter)?;
        let root = root.map(|cell| {
            Rc::new(Node {
                cell,
                path: None,
                length: 0,
                account: None,
            })
        });
        Ok(Sweep {
            atoms,
            patience: PATIENCE[usize::from(longest(problem) <= SHORT_BITS)],
            waiting: Vec::new(),
            count: 0,
            stack: Vec::from_iter(root.map(|root| (root, 0, Vec::new()))),
            postponed: Vec::new(),
        })
    }

    /// The next case that may hold a solution.
    pub fn next(&mut self, cx: &mut Context) -> Metered<Option<Vec<Literal>>> {
        while let Some(task) = self.pop() {
            let (account, start) = (task.0.account.clone(), cx.meter.spent());
            if account
                .as_ref()
                .is_some_and(|account| account.steps.get() == 0)
            {
                continue;
            }
            if let Some(case) = self.visit(task, cx)? {
                return Ok(Some(case));
            }
            if let Some(Account { path, steps }) = account.as_deref() {
                steps.set(steps.get().saturating_sub(cx.meter.spent() - start));
                self.postponed
                    .extend((steps.get() == 0).then(|| path.clone()));
            }
        }
        Ok((!self.postponed.is_empty())
            .then(|| self.postponed.remove(0))
            .map(|path| self.case(&path)))
    }

    fn pop(&mut self) -> Option<Task> {
        self.stack.pop().or_else(|| {
            self.count = self.count.checked_sub(1)?;
            self.waiting.iter_mut().find_map(Vec::pop)
        })
    }

    /// Discards or splits a cell, or else gives it as a case.
    fn visit(
        &mut self,
        (parent, added, conditions): Task,
        cx: &mut Context,
    ) -> Metered<Option<Vec<Literal>>> {
        let Some((mut cell, path)) = descend(&parent, conditions, cx)? else {
            return Ok(None);
        };
        let has_equation = cell.dimension() < parent.cell.dimension();
        let parts = match judge(&mut cell, cx)? {
            Verdict::Empty => return Ok(None),
            Verdict::Open => return Ok(Some(self.case(&path))),
            Verdict::Split(parts) => parts,
        };
        let account = parent.account.clone().or_else(|| {
            has_equation.then(|| {
                Rc::new(Account {
                    path: path.clone(),
                    steps: self.patience.into(),
                })
            })
        });
        let length = parent.length + if has_equation { added } else { 0 };
        let goes_deep = cell.dimension() <= 1 || self.count > WAITING_CELLS;
        let base = length + LENGTH_PER_DIMENSION * cell.dimension();
        let node = Rc::new(Node {
            cell,
            path,
            length,
            account,
        });
        for (added, conditions) in parts.into_iter().rev() {
            cx.meter.tick(8)?;
            let task = (node.clone(), added, conditions);
            if goes_deep {
                self.stack.push(task);
            } else {
                self.waiting
                    .resize_with(self.waiting.len().max(base + added + 1), Vec::new);
                self.waiting[base + added].push(task);
                self.count += 1;
            }
        }
        Ok(None)
    }

    fn case(&self, path: &Option<Rc<Path>>) -> Vec<Literal> {
        let atom = |Path(condition, _): &Path| {
            let part = |(atom, side, factor): &(usize, usize, Int)| {
                [&self.atoms[*atom].divisor, &self.atoms[*atom].multiple][*side].scaled(factor)
            };
            let sum = condition.parts.iter().map(part).sum::<Term>() + &condition.constant;
            if condition.is_equation {
                Literal::Zero(sum)
            } else {
                Literal::Natural(sum)
            }
        };
        std::iter::successors(path.as_deref(), |path| path.1.as_deref())
            .map(atom)
            .collect()
    }
}

fn longest(problem: &Problem) -> usize {
    let terms = problem.facts.iter().flat_map(|fact| fact.literal.terms());
    terms.map(Term::bit_len).max().unwrap_or(0)
}

/// The part of a cell that meets the conditions.
fn descend(
    parent: &Node,
    conditions: Vec<Condition>,
    cx: &Context,
) -> Metered<Option<(Cell, Option<Rc<Path>>)>> {
    let (mut cell, mut path) = (None, parent.path.clone());
    for condition in conditions {
        let whole = cell.as_ref().unwrap_or(&parent.cell);
        cell = whole.restricted(condition.in_cell(whole), condition.is_equation, cx.meter)?;
        if cell.is_none() {
            return Ok(None);
        }
        path = Some(Rc::new(Path(condition, path)));
    }
    Ok(Some((cell.unwrap_or_else(|| parent.cell.clone()), path)))
}
