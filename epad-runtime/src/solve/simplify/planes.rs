//! Applying the plane rule wherever it leaves a single ratio.
//!
//! If the sides of several divisibilities are combinations of two terms `a` and `b`, then
//! `a = b = 0`, or `a : b` is one of finitely many ratios, which `linear::plane` lists. Inequalities
//! discard some. One ratio left gives an equation, and none gives `a = b = 0`. With more, nothing is
//! added.

use super::equations::is_stale;
use super::{Context, Fact, Literal, Progress, Simplifier, Task, Why, size_rank};
use crate::Int;
use crate::budget::Metered;
use crate::linear::{Direction, Plane, Side, Term, Var, interval};
use crate::solve::context::Rule;
use crate::solve::fact::Divisibility;
use crate::table::Table;

/// A new atom is compared with this many of its group. A duplicate that stays does no harm.
const COMPARED_ATOMS: usize = 32;

/// All atoms of one plane have the same variables, so atoms are grouped by those.
#[derive(Default)]
pub(super) struct Groups {
    by_support: Table<Vec<Var>, u32>,
    groups: Vec<Group>,
}

#[derive(Default)]
struct Group {
    slots: Vec<u32>,
    is_queued: bool,
}

/// The atoms of one plane.
pub(in crate::solve) struct Coplanar {
    pub plane: Plane,
    pub atoms: Vec<[[Int; 2]; 2]>,
    pub whys: Vec<Why>,
}

/// Sorts atoms over the same variables into their planes.
pub(in crate::solve) fn group_by_plane<'a>(
    atoms: impl IntoIterator<Item = &'a Divisibility>,
    cx: &Context,
) -> Metered<Vec<Coplanar>> {
    let mut planes: Vec<Coplanar> = Vec::new();
    for Divisibility {
        divisor,
        multiple,
        why,
    } in atoms
    {
        cx.meter
            .tick((planes.len() + 2) * 4 * (divisor.cost() + multiple.cost()))?;
        let place =
            |plane: &Plane| Some([plane.coordinates(divisor)?, plane.coordinates(multiple)?]);
        if let Some((atom, known)) = planes
            .iter_mut()
            .find_map(|known| Some((place(&known.plane)?, known)))
        {
            known.atoms.push(atom);
            known.whys.push(*why);
        } else if let Some(plane) = Plane::through(divisor, multiple) {
            planes.push(Coplanar {
                atoms: place(&plane).into_iter().collect(),
                plane,
                whys: vec![*why],
            });
        }
    }
    Ok(planes)
}

/// `value + offset >= 0`, for a term of the plane with these coordinates.
struct HalfPlane {
    coordinates: [Int; 2],
    offset: Int,
}

impl Simplifier {
    /// Files an atom under its variables, or drops it if it is there already.
    pub(super) fn join_group(&mut self, slot: u32, cx: &Context) {
        let Some(fact) = self.fact(slot) else { return };
        let (support, next) = (fact.literal.support(), self.groups.groups.len() as u32);
        let rank = size_rank(support.len()) + 2;
        let index = *self.groups.by_support.get_or_insert(support, |_| next);
        if index == next {
            self.groups.groups.push(Group::default());
        }
        let group = &mut self.groups.groups[index as usize];
        let atom = |slot: u32| {
            self.slots[slot as usize]
                .fact
                .as_ref()
                .map(|fact| &fact.literal)
        };
        if group
            .slots
            .iter()
            .rev()
            .take(COMPARED_ATOMS)
            .any(|&other| other != slot && atom(other) == atom(slot))
        {
            self.slots[slot as usize].fact = None;
            return;
        }
        if self.slots[slot as usize].group.replace(index) != Some(index) {
            group.slots.push(slot);
        }
        if cx.uses(Rule::Plane) && !std::mem::replace(&mut group.is_queued, true) {
            self.queue.push(rank, Task::Planes(index));
        }
    }

    pub(super) fn visit_planes(&mut self, group: u32, cx: &mut Context) -> Progress {
        self.groups.groups[group as usize].is_queued = false;
        let facts = self.groups.groups[group as usize]
            .slots
            .iter()
            .filter_map(|&slot| self.fact(slot));
        let current = facts.filter(|fact| {
            !is_stale(&self.variables, &fact.literal)
                && self.groups.by_support.get(&fact.literal.support()) == Some(&group)
        });
        let atoms: Vec<_> = current.filter_map(Fact::as_divisibility).collect();
        let Some(first) = atoms.first() else {
            return Ok(());
        };
        let support = first.support();
        // Longer numbers justify a longer scan.
        let effort = 2048
            + 4 * atoms
                .iter()
                .map(|atom| atom.multiple.bit_len().max(atom.divisor.bit_len()))
                .max()
                .unwrap_or(0) as u64;
        for Coplanar { plane, atoms, whys } in group_by_plane(&atoms, cx)? {
            let Some(mut directions) =
                plane.directions(&atoms, effort, &mut cx.factorizer, cx.meter)?
            else {
                continue;
            };
            let mut why = cx.whys.join_all(whys);
            if directions.len() > 1 {
                let half_planes = self.half_planes(&plane, &support, &mut why, cx);
                directions.retain(|direction| leaves_the_origin(direction, &half_planes));
            }
            match &directions[..] {
                [] => plane
                    .basis()
                    .iter()
                    .for_each(|term| self.add(Fact::new(Literal::Zero(term.clone()), why))),
                [only] => self.add(Fact::new(Literal::Zero(plane.equation(only)), why)),
                _ => {}
            }
        }
        Ok(())
    }

    /// The known inequalities that lie in a plane over these variables.
    fn half_planes(
        &self,
        plane: &Plane,
        support: &[Var],
        why: &mut Why,
        cx: &mut Context,
    ) -> Vec<HalfPlane> {
        let rarest = support
            .iter()
            .map(|var| &self.variables[var.index()].slots)
            .min_by_key(|slots| slots.len());
        let asserted = rarest
            .into_iter()
            .flatten()
            .filter(|&&slot| !self.slots[slot as usize].is_watched);
        let mut known: Vec<(Term, Why)> = (asserted.filter_map(|&slot| self.fact(slot)))
            .filter_map(|fact| match &fact.literal {
                Literal::Natural(term) if term.vars().all(|var| support.contains(&var)) => {
                    Some((term.clone(), fact.why))
                }
                _ => None,
            })
            .collect();
        for term in support
            .iter()
            .map(Term::from)
            .chain(plane.basis().iter().cloned())
        {
            for side in Side::BOTH {
                known.extend(
                    self.bound(&term, side, cx)
                        .map(|bound| ((&term - bound.value) * side.inward(), bound.why)),
                );
            }
        }
        let mut half_planes = Vec::new();
        for (term, reason) in known {
            if let Some(coordinates) = plane.coordinates(&term.linear_part()) {
                half_planes.push(HalfPlane {
                    coordinates,
                    offset: term.constant().clone(),
                });
                *why = cx.whys.join(*why, reason);
            }
        }
        // Where the constant 1 lies in the plane, it has to come out as 1.
        half_planes.extend([1, -1].into_iter().filter_map(|sign| {
            Some(HalfPlane {
                coordinates: plane.coordinates(&Term::from(sign))?,
                offset: Int::from(-sign),
            })
        }));
        half_planes
    }
}

/// Whether some point of a direction other than the origin lies in all the half planes.
fn leaves_the_origin(direction: &Direction, half_planes: &[HalfPlane]) -> bool {
    let rows = half_planes
        .iter()
        .map(|half| (direction.unit_value(&half.coordinates), &half.offset));
    interval(rows).is_some_and(|ends| ends != [Some(Int::ZERO), Some(Int::ZERO)])
}
