//! Formulas in conjunctive normal form.

use super::dimacs;
use crate::{Error, ErrorKind, limits};
use std::fmt::Write;

/// A conjunction of clauses. As in DIMACS, variables count from 1, and the literal `-v` is the
/// negation of `v`. Clauses keep their order and their repeated literals, and may be empty.
///
/// ```
/// # use epad_runtime::boolean::Cnf;
/// let cnf = Cnf::from_dimacs("p cnf 2 2\n1 -2 0\n2 0\n")?;
/// assert_eq!(cnf, Cnf::new(2, [vec![1, -2], vec![2]])?);
/// assert!(cnf.check(&[true, true]).is_ok());
/// assert!(cnf.check(&[false, true]).is_err());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cnf {
    pub(super) variables: usize,
    pub(super) literals: Vec<i32>,
    /// Where each clause ends in `literals`.
    pub(super) ends: Vec<usize>,
}

impl Cnf {
    /// The conjunction of `clauses` over the variables `1..=variables`.
    pub fn new(
        variables: usize,
        clauses: impl IntoIterator<Item = impl AsRef<[i32]>>,
    ) -> Result<Cnf, Error> {
        let mut cnf = Cnf::without_clauses(variables)?;
        for clause in clauses {
            cnf.push(clause.as_ref())?;
        }
        Ok(cnf)
    }

    /// Reads DIMACS. An error gives the line, the column and the cause.
    pub fn from_dimacs(text: &str) -> Result<Cnf, Error> {
        dimacs::read(text, dimacs::Dialect::Plain).map(|file| file.matrix)
    }

    /// The number of variables, including those that stand in no clause.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// The literals of each clause.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[i32]> + Clone {
        (0..self.ends.len()).map(|index| {
            let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
            &self.literals[start..self.ends[index]]
        })
    }

    /// Checks an assignment, in which variable `v` has the value `assignment[v - 1]`. An error
    /// names the first clause that fails.
    pub fn check(&self, assignment: &[bool]) -> Result<(), Error> {
        if assignment.len() != self.variables {
            let (given, needed) = (assignment.len(), self.variables);
            let message = format!("the assignment has {given} values for {needed} variables");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let holds =
            |literal: &i32| assignment[literal.unsigned_abs() as usize - 1] == (*literal > 0);
        match self.clauses().position(|clause| !clause.iter().any(holds)) {
            None => Ok(()),
            Some(index) => {
                let message = format!("clause {} does not hold", index + 1);
                Err(Error::new(ErrorKind::Violated, message))
            }
        }
    }

    /// The formula as DIMACS, one clause to a line.
    pub fn to_dimacs(&self) -> String {
        let mut text = format!("p cnf {} {}\n", self.variables, self.ends.len());
        for clause in self.clauses() {
            for literal in clause {
                let _ = write!(text, "{literal} ");
            }
            text.push_str("0\n");
        }
        text
    }

    pub(super) fn without_clauses(variables: usize) -> Result<Cnf, Error> {
        if variables > limits::VARIABLES {
            let limit = limits::VARIABLES;
            let message = format!("there are {variables} variables, and the limit is {limit}");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(Cnf {
            variables,
            literals: Vec::new(),
            ends: Vec::new(),
        })
    }

    fn push(&mut self, clause: &[i32]) -> Result<(), Error> {
        let known = 1..=self.variables;
        let is_stray = |literal: &&i32| !known.contains(&(literal.unsigned_abs() as usize));
        if let Some(literal) = clause.iter().find(is_stray) {
            let message = format!(
                "clause {} holds the literal {literal}, and the variables are 1 to {}",
                self.ends.len() + 1,
                self.variables
            );
            return Err(Error::new(ErrorKind::Argument, message));
        }
        self.literals.extend_from_slice(clause);
        self.ends.push(self.literals.len());
        Ok(())
    }
}
