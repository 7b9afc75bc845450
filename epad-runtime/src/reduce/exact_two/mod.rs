//! Exact-2-in-4 satisfiability, and the way to it from conjunctive normal form.

mod from_cnf;
mod succinct;

pub use from_cnf::cnf_to_exact_two;
pub use succinct::{SuccinctCnf, succinct_cnf_to_exact_two};

use super::evaluation::Adders;
use super::reduction::{Checked, Problem};
use super::size::admit;
use crate::boolean::Cnf;
use crate::budget::Meter;
use crate::circuit::Circuit;
use crate::{Budget, Error, ErrorKind, Int};
use std::sync::Arc;
use succinct::Description;

/// Clauses of four literals, in each of which exactly two must be true. A repeated literal counts
/// each time. As in DIMACS, variables count from 1, and `-v` is the negation of `v`.
///
/// The clauses are written out, or are computed on demand and may then be far too many to list.
///
/// ```
/// # use epad_runtime::reduce::ExactTwo;
/// let instance = ExactTwo::new(3, [[1, 2, -3, 3]])?;
/// assert!(instance.check(&[true, false, false]).is_ok());
/// assert!(instance.check(&[true, true, false]).is_err());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ExactTwo {
    variables: Int,
    count: Int,
    prefix: Int,
    clauses: Clauses,
}

#[derive(Clone, Debug)]
pub(super) enum Clauses {
    Listed(Arc<[[i32; 4]]>),
    Described(Description),
    Evaluation(Arc<Adders>),
}

impl ExactTwo {
    /// At least one clause over the variables `1..=variables`.
    pub fn new(
        variables: usize,
        clauses: impl IntoIterator<Item = [i32; 4]>,
    ) -> Result<ExactTwo, Error> {
        let clauses: Arc<[[i32; 4]]> = clauses.into_iter().collect();
        // The rules for literals are those of any other clause.
        Cnf::new(variables, clauses.iter())?;
        check_counts(&variables.into(), &clauses.len().into())?;
        Ok(ExactTwo::of(
            variables.into(),
            clauses.len().into(),
            Clauses::Listed(clauses),
        ))
    }

    /// An instance whose clauses a circuit describes.
    ///
    /// The circuit has one input, the number of a clause from 0, and eight outputs: for each
    /// literal a number `j` and then a sign. The variable is `j % variables + 1`, and it is
    /// negated if the sign is 0.
    pub fn succinct(
        variables: impl Into<Int>,
        clauses: impl Into<Int>,
        circuit: &Circuit,
    ) -> Result<ExactTwo, Error> {
        let description = Description::new(variables.into(), clauses.into(), circuit, 4)?;
        let (variables, count) = (description.variables.clone(), description.count.clone());
        Ok(ExactTwo::of(
            variables,
            count,
            Clauses::Described(description),
        ))
    }

    pub(super) fn of(variables: Int, count: Int, clauses: Clauses) -> ExactTwo {
        ExactTwo {
            variables,
            count,
            prefix: Int::ZERO,
            clauses,
        }
    }

    /// Designates the first `length` variables. In the sentence of the instance their values are
    /// then the bits of a variable `Z`, lowest first.
    pub fn with_prefix(self, length: impl Into<Int>) -> Result<ExactTwo, Error> {
        let prefix = length.into();
        if prefix.is_negative() || prefix > self.variables {
            let (length, variables) = (prefix.brief(), self.variables.brief());
            let message = format!("the prefix has length {length}, and must have 0 to {variables}");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        Ok(ExactTwo { prefix, ..self })
    }

    /// The number of variables.
    pub fn variable_count(&self) -> &Int {
        &self.variables
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> &Int {
        &self.count
    }

    /// The number of designated variables, which may be 0.
    pub fn prefix_length(&self) -> &Int {
        &self.prefix
    }

    /// The circuit that describes the clauses, if one does.
    pub fn circuit(&self) -> Option<&Circuit> {
        match &self.clauses {
            Clauses::Described(description) => Some(&description.circuit),
            _ => None,
        }
    }

    /// The literals of one clause. Clauses count from 0.
    pub fn clause(&self, index: impl Into<Int>) -> Result<[Int; 4], Error> {
        let index = check_index(index.into(), &self.count)?;
        self.clause_metered(index, &Budget::new().start())
    }

    pub(super) fn clause_metered(&self, index: Int, meter: &Meter) -> Result<[Int; 4], Error> {
        match &self.clauses {
            Clauses::Listed(clauses) => Ok(clauses[usize::try_from(index)?].map(Int::from)),
            Clauses::Described(description) => description.clause(index, meter),
            Clauses::Evaluation(adders) => adders.wiring()?.clause(&index),
        }
    }

    /// Checks an assignment, in which variable `v` has the value `assignment[v - 1]`. An error
    /// names the first clause that fails.
    pub fn check(&self, assignment: &[bool]) -> Result<(), Error> {
        self.verify(assignment, &Budget::new().start())
    }

    pub(super) fn clauses(&self) -> &Clauses {
        &self.clauses
    }

    pub(super) fn written_out(&self, meter: &Meter) -> Result<Arc<[[i32; 4]]>, Error> {
        let list = |clause: &dyn Fn(Int) -> Result<[Int; 4], Error>| {
            write_out(&self.variables, &self.count, meter, clause).map(Arc::from)
        };
        match &self.clauses {
            Clauses::Listed(clauses) => Ok(clauses.clone()),
            Clauses::Described(description) => list(&|index| description.clause(index, meter)),
            Clauses::Evaluation(adders) => {
                let wiring = adders.wiring()?;
                list(&|index| wiring.clause(&index))
            }
        }
    }
}

impl Problem for ExactTwo {
    type Solution = [bool];
}

impl Checked for ExactTwo {
    fn verify(&self, assignment: &[bool], meter: &Meter) -> Result<(), Error> {
        if self.variables != assignment.len() {
            let (given, needed) = (assignment.len(), self.variables.brief());
            let message = format!("the assignment has {given} values for {needed} variables");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        for (index, clause) in self.written_out(meter)?.iter().enumerate() {
            let count = clause
                .iter()
                .filter(|&&literal| holds(literal, assignment))
                .count();
            if count != 2 {
                let message = format!(
                    "{count} of the literals {clause:?} are true, and 2 must be (clause {index})"
                );
                return Err(Error::new(ErrorKind::Violated, message));
            }
        }
        Ok(())
    }
}

/// The position of a literal's variable in an assignment.
pub(super) fn position(literal: i32) -> usize {
    literal.unsigned_abs() as usize - 1
}

pub(super) fn holds(literal: i32, assignment: &[bool]) -> bool {
    assignment[position(literal)] == (literal > 0)
}

/// The first `length` values, of the assignment or of its complement, whichever makes the
/// variable at `reference` true. The complement of a solution is a solution.
pub(super) fn upright(assignment: &[bool], reference: usize, length: usize) -> Vec<bool> {
    assignment[..length]
        .iter()
        .map(|&value| value == assignment[reference])
        .collect()
}

fn write_out<const N: usize>(
    variables: &Int,
    count: &Int,
    meter: &Meter,
    clause: &dyn Fn(Int) -> Result<[Int; N], Error>,
) -> Result<Vec<[i32; N]>, Error> {
    let mut clauses = vec![[0; N]; admit(count, "clauses")?];
    admit(variables, "variables")?;
    for (index, short) in clauses.iter_mut().enumerate() {
        meter.tick(64)?;
        for (short, literal) in short.iter_mut().zip(clause(index.into())?) {
            *short = literal.try_into()?;
        }
    }
    Ok(clauses)
}

fn check_counts(variables: &Int, clauses: &Int) -> Result<(), Error> {
    if variables.is_positive() && clauses.is_positive() {
        return Ok(());
    }
    let (variables, clauses) = (variables.brief(), clauses.brief());
    let message =
        format!("there are {variables} variables and {clauses} clauses, and one of each is needed");
    Err(Error::new(ErrorKind::Argument, message))
}

fn check_index(index: Int, count: &Int) -> Result<Int, Error> {
    if !index.is_negative() && index < *count {
        return Ok(index);
    }
    let message = format!(
        "there is no clause {}; the clauses are 0..{}",
        index.brief(),
        count.brief()
    );
    Err(Error::new(ErrorKind::Argument, message))
}
