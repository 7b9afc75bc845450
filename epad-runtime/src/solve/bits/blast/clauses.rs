//! A network as clauses, by Tseitin's encoding: one variable for each gate.

use super::gates::{Gate, Wire};
use super::{Assignment, Network};
use crate::budget::{Meter, Metered};
use crate::solve::boolean::Clauses;

impl Network {
    /// Clauses that hold exactly where the output is true.
    pub(in crate::solve::bits) fn to_clauses(&self, meter: &Meter) -> Metered<Clauses> {
        meter.tick(8 * self.gates.len())?;
        let mut clauses = Clauses::new(self.gates.len() - 1);
        // Variable 0 is true, and gate 0 is false.
        let lit = |wire: Wire| (wire.gate(), wire.is_inverted() == (wire.gate() == 0));
        for (index, gate) in self.gates.iter().enumerate() {
            let (yes, no) = ((index, true), (index, false));
            match *gate {
                Gate::False | Gate::Input(_) => {}
                Gate::And(a, b) => {
                    clauses.add(&[no, lit(a)]);
                    clauses.add(&[no, lit(b)]);
                    clauses.add(&[yes, lit(!a), lit(!b)]);
                }
                Gate::Xor(a, b) => {
                    clauses.add(&[no, lit(a), lit(b)]);
                    clauses.add(&[no, lit(!a), lit(!b)]);
                    clauses.add(&[yes, lit(!a), lit(b)]);
                    clauses.add(&[yes, lit(a), lit(!b)]);
                }
            }
        }
        clauses.add(&[lit(self.output)]);
        Ok(clauses)
    }

    /// Goes on with the search on this network's clauses.
    pub(in crate::solve::bits) fn search(
        &self,
        clauses: &mut Clauses,
        meter: &Meter,
    ) -> Metered<Assignment> {
        Ok(clauses.solve(meter)?.map(|values| {
            let mut assignment = vec![false; self.input_count()];
            for (gate, value) in self.gates.iter().zip(values) {
                if let Gate::Input(input) = gate {
                    assignment[*input] = value;
                }
            }
            assignment
        }))
    }
}
