//! Conjunctive normal form as Exact-2-in-4.
//!
//! With a reference variable `t` that is true, `x ∨ y ∨ z` holds exactly if some `a, b, c, d`
//! satisfy `(¬x, a, b, t)`, `(y, b, c, t)` and `(¬z, c, d, t)`.

use super::{ExactTwo, holds, position, upright};
use crate::boolean::Cnf;
use crate::budget::Meter;
use crate::formula::{Prop, Sort};
use crate::reduce::reduction::{Checked, Problem, Reduction, internal, reduction};
use crate::reduce::size::admit;
use crate::{Budget, Error, Formula, Int, Verdict};

/// Translates clauses of any length into Exact-2-in-4. The variables keep their numbers.
///
/// `m` clauses of at most three literals over `n` variables become `3m` clauses over `n + 4m + 1`
/// variables. A clause of `k > 3` literals is first split into `k - 2`, with `k - 3` new variables.
///
/// ```
/// # use epad_runtime::{boolean::Cnf, reduce};
/// let cnf = Cnf::new(3, [[1, 2, -3]])?;
/// let reduction = reduce::cnf_to_exact_two(&cnf)?;
/// assert_eq!(*reduction.target().clause_count(), 3);
/// reduction.target().check(&reduction.encode(&[false, true, true])?)?;
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn cnf_to_exact_two(cnf: &Cnf) -> Result<Reduction<Cnf, ExactTwo>, Error> {
    let count = cnf.variable_count();
    let links: usize = cnf
        .clauses()
        .map(|clause| clause.len().saturating_sub(3))
        .sum();
    let variables = admit(
        count + links + 1 + 4 * (links + cnf.clauses().len()),
        "variables",
    )?;
    let reference = (count + links + 1) as i32;
    let triples = triples(cnf, reference);
    let gadget = |(index, &[x, y, z]): (usize, &[i32; 3])| {
        let [a, b, c, d] = [1, 2, 3, 4].map(|offset| reference + 4 * index as i32 + offset);
        [
            [-x, a, b, reference],
            [y, b, c, reference],
            [-z, c, d, reference],
        ]
    };
    let tautology = triples
        .is_empty()
        .then_some([reference, reference, -reference, -reference]);
    let target = ExactTwo::new(
        variables,
        triples.iter().enumerate().flat_map(gadget).chain(tautology),
    )?;
    Ok(reduction(
        cnf,
        target,
        move |assignment, _| {
            let mut values = assignment.to_vec();
            // A link is true if the rest of its long clause has to hold.
            for &[x, y, z] in &triples {
                if z > count as i32 {
                    values.push(!holds(x, &values) && !holds(y, &values));
                }
            }
            Ok(with_gadgets(values, &triples))
        },
        move |assignment, _| Ok(upright(assignment, count + links, count)),
    ))
}

/// Clauses of exactly three literals. New variables follow the given ones, and `-reference` is false.
fn triples(cnf: &Cnf, reference: i32) -> Vec<[i32; 3]> {
    let (mut triples, mut link) = (Vec::new(), cnf.variable_count() as i32);
    for clause in cnf.clauses() {
        let (mut first, mut rest) = clause
            .split_first()
            .map_or((-reference, clause), |(first, rest)| (*first, rest));
        while rest.len() > 2 {
            link += 1;
            triples.push([first, rest[0], link]);
            (first, rest) = (-link, &rest[1..]);
        }
        triples.push([
            first,
            *rest.first().unwrap_or(&first),
            *rest.last().unwrap_or(&first),
        ]);
    }
    triples
}

/// Appends the reference variable, and the four variables of each clause.
pub(super) fn with_gadgets(mut values: Vec<bool>, triples: &[[i32; 3]]) -> Vec<bool> {
    values.push(true);
    for triple in triples {
        let [x, y, z] = triple.map(|literal| holds(literal, &values));
        let (b, c) = (!y && x, !y && !x);
        values.extend([x && !b, b, c, z && !c]);
    }
    values
}

impl Problem for Cnf {
    type Solution = [bool];
}

impl Checked for Cnf {
    fn verify(&self, assignment: &[bool], _: &Meter) -> Result<(), Error> {
        self.check(assignment)
    }
}

impl Cnf {
    /// Has the solver find an assignment, which is checked, or prove that there is none.
    pub fn find_assignment(&self) -> Result<Option<Vec<bool>>, Error> {
        self.find_assignment_with(&Budget::new())
    }

    /// [`find_assignment`](Self::find_assignment) within a budget.
    pub fn find_assignment_with(&self, budget: &Budget) -> Result<Option<Vec<bool>>, Error> {
        let mut b = Formula::builder();
        let mut literals: Vec<[Prop; 2]> = Vec::new();
        for _ in 0..self.variable_count() {
            let var = b.hidden("x", Sort::Bool);
            let positive = b.holds(var);
            literals.push([b.not(positive), positive]);
        }
        for clause in self.clauses() {
            let prop = |&literal: &i32| literals[position(literal)][usize::from(literal > 0)];
            b.demand(|b| b.or(clause.iter().map(prop)));
        }
        match b.finish()?.solve_with(budget) {
            Verdict::Sat(model) => {
                let assignment: Vec<bool> = model.values().iter().map(Int::is_one).collect();
                self.check(&assignment)
                    .map_err(|error| internal(&error.to_string()))?;
                Ok(Some(assignment))
            }
            Verdict::Unsat(_) => Ok(None),
            Verdict::Unknown(reason) => Err(reason.into()),
        }
    }
}
