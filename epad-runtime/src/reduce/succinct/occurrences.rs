//! The literals of an instance as the solutions of a system, so that none has to be listed.

use super::system::System;
use crate::budget::Meter;
use crate::formula::Term;
use crate::reduce::exact_two::{Clauses, ExactTwo};
use crate::{Error, Int};

/// A system with one solution for each of some occurrences of literals.
pub(in crate::reduce) struct Occurrences {
    pub system: System,
    /// The clause from 0, the variable from 1, and 1 for a negation.
    pub literal: [Term; 3],
}

impl Occurrences {
    /// Systems that have each occurrence of the instance once among them.
    pub fn of(instance: &ExactTwo, meter: &Meter) -> Result<Vec<Occurrences>, Error> {
        let (mut system, mut rows) = (System::default(), Vec::new());
        match instance.clauses() {
            Clauses::Evaluation(adders) => return adders.wiring()?.occurrences(meter),
            Clauses::Listed(clauses) => {
                meter.tick(16 * clauses.len())?;
                for (index, &literal) in clauses.as_flattened().iter().enumerate() {
                    let row = [
                        (index / 4).into(),
                        literal.abs().into(),
                        (literal < 0).into(),
                    ];
                    rows.push(row.map(|cell: Int| cell.into()).to_vec());
                }
            }
            Clauses::Described(description) => {
                let clause = system.below(instance.clause_count());
                let outputs = system.run(&description.circuit, &clause, meter)?;
                let pairs: Vec<_> = outputs.chunks(2).map(<[Term]>::to_vec).collect();
                let chosen = system.choose(&pairs);
                let [_, variable] = system.divide(&chosen[0], &instance.variable_count().into());
                let literal = [clause, variable + 1, system.is_negative(&(&chosen[1] - 1))];
                return Ok(vec![Occurrences { system, literal }]);
            }
        }
        Ok(vec![Occurrences::any(system, Term::default(), &rows)])
    }

    /// One occurrence for each solution and each row, which lists the three parts of a literal.
    /// The rows count their clauses from `first`.
    pub fn any(mut system: System, first: Term, rows: &[Vec<Term>]) -> Occurrences {
        let chosen = system.choose(rows);
        let literal = [first + &chosen[0], chosen[1].clone(), chosen[2].clone()];
        Occurrences { system, literal }
    }
}
