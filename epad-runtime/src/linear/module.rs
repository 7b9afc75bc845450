//! The terms that a divisor provably divides.
//!
//! This is the divisibility module of Lipshitz's decision procedure, computed as a fixed point.

use super::{Lattice, Term};
use crate::Int;
use crate::budget::{Meter, Metered};

/// The least lattice that holds a divisor and, with any multiple `b * f` of the divisor of an atom
/// `f | g`, also `b * g`. The divisor divides each member wherever the atoms hold.
pub(crate) struct Module {
    pub lattice: Lattice,
    /// The positions of the atoms that added to it.
    pub used: Vec<usize>,
}

impl Module {
    /// `atoms` holds pairs of a divisor and its multiple.
    pub fn of(divisor: &Term, atoms: &[(&Term, &Term)], meter: &Meter) -> Metered<Module> {
        let mut lattice = Lattice::spanned_by([divisor.clone()], meter)?;
        let mut orders: Vec<Option<Int>> = vec![None; atoms.len()];
        let mut growing = true;
        while std::mem::take(&mut growing) {
            meter.tick(atoms.len())?;
            for ((divisor, multiple), known) in atoms.iter().zip(&mut orders) {
                if known.as_ref().is_some_and(Int::is_one) {
                    continue;
                }
                if let Some(order) = lattice
                    .order(divisor, meter)?
                    .filter(|order| Some(order) != known.as_ref())
                {
                    lattice.insert(multiple.scaled(&order), meter)?;
                    (*known, growing) = (Some(order), true);
                }
            }
        }
        Ok(Module {
            lattice,
            used: (0..atoms.len())
                .filter(|&index| orders[index].is_some())
                .collect(),
        })
    }
}
