//! The directions in which a polyhedron is unbounded.
//!
//! These form its recession cone. The simplex looks for a direction along which all open rows grow.
//! By Farkas's lemma, each failure names rows that are bounded, so the rounds end.

use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Simplex, Tag, Term, UNTAGGED};
use rustc_hash::FxHashSet;

pub(in crate::solve) struct Cone {
    /// For each row, whether it is bounded from above as well.
    pub bounded: Vec<bool>,
    /// A direction along which the bounded rows stay put and all others grow.
    pub ray: Vec<Int>,
}

impl Cone {
    /// The recession cone of `rows >= 0`, among the directions that keep `fixed` constant. The
    /// simplex must have no bounds, and is left so.
    pub fn new<'a>(
        simplex: &mut Simplex,
        rows: impl Iterator<Item = &'a Term>,
        fixed: Option<&Term>,
        meter: &Meter,
    ) -> Metered<Cone> {
        let slopes: Vec<Term> = rows.map(Term::linear_part).collect();
        let present: FxHashSet<&Term> = slopes.iter().collect();
        let mut bounded: Vec<bool> = slopes
            .iter()
            .map(|slope| present.contains(&-slope))
            .collect();
        let mark = simplex.mark();
        loop {
            meter.tick(slopes.iter().map(|slope| 4 * slope.cost()).sum())?;
            fixed.inspect(|term| simplex.require_zero(&term.linear_part(), UNTAGGED));
            for (index, slope) in slopes.iter().enumerate() {
                simplex.require(&(slope - i64::from(!bounded[index])), index as Tag);
            }
            let ray = simplex.check(meter)?.map(|()| simplex.scaled_point());
            simplex.undo(mark);
            match ray {
                Ok(ray) => return Ok(Cone { bounded, ray }),
                // A positive combination of these rows is constant, so none of them can grow.
                Err(tags) => tags
                    .into_iter()
                    .for_each(|tag| bounded[tag as usize] = true),
            }
        }
    }
}
