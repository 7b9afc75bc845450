//! The directions in which a polyhedron is unbounded.

use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Simplex, Term, UNTAGGED};

pub(in crate::solve) struct Cone {
    /// For each row, whether it is bounded from above as well.
    pub bounded: Vec<bool>,
    /// A direction along which the bounded rows stay put and all others grow.
    pub ray: Vec<Int>,
}

impl Cone {
    /// The recession cone of `rows >= 0`, among the directions that keep `fixed` constant.
    pub fn new<'a>(
        variables: usize,
        rows: impl Iterator<Item = &'a Term>,
        fixed: Option<&Term>,
        meter: &Meter,
    ) -> Metered<Cone> {
        let slopes: Vec<Term> = rows.map(Term::linear_part).collect();
        let mut simplex = Simplex::new(variables);
        slopes
            .iter()
            .for_each(|slope| simplex.require(slope, UNTAGGED));
        fixed.inspect(|term| simplex.require_zero(&term.linear_part(), UNTAGGED));
        // Directions add up, so a row that can grow may be required to from then on.
        let mut bounded = Vec::with_capacity(slopes.len());
        for slope in &slopes {
            meter.tick(4 * slope.cost())?;
            let mark = simplex.mark();
            simplex.require(&(slope - 1), UNTAGGED);
            let grows = simplex.is_feasible(meter)?;
            if !grows {
                simplex.undo(mark);
            }
            bounded.push(!grows);
        }
        simplex.is_feasible(meter)?;
        Ok(Cone {
            bounded,
            ray: simplex.scaled_point(),
        })
    }
}
