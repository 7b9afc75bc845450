//! Merges that work whatever the ratios inside the two components are.
//!
//! With the ratios fixed, an atom over two components is `αs + βt | γs + δt` in their scales. It
//! merges them if `αδ - βγ` is not zero and the divisor keeps away from zero, also as `s/t` or `t/s`
//! tends to 0. The signs of the four parts on the side conditions often show both.
//!
//! Such a merge stays valid when either component grows, so taking one never rules out another.

use super::cone::admits;
use super::fragment::{Candidate, Fragment};
use super::partition::{Link, Partition};
use crate::budget::{Meter, Metered};
use crate::linear::{Simplex, Term, Var};
use std::collections::VecDeque;

/// The sign that a term has at every point, if it keeps one.
type Sign = Option<i32>;

pub(super) struct Certifier<'a> {
    fragment: &'a Fragment<'a>,
    meter: &'a Meter,
    /// For each variable, the atoms in which it occurs.
    users: Vec<Vec<usize>>,
    /// Whether to ask the simplex what a look at the coefficients does not show.
    is_thorough: bool,
    /// The interior and the closure of the cone, once they are needed.
    simplices: Option<[Simplex; 2]>,
}

impl<'a> Certifier<'a> {
    pub fn new(fragment: &'a Fragment, meter: &'a Meter) -> Self {
        let mut users = vec![Vec::new(); fragment.system.variable_count()];
        for (atom, candidate) in fragment.atoms.iter().enumerate() {
            candidate
                .vars
                .iter()
                .for_each(|var| users[var.index()].push(atom));
        }
        Certifier {
            fragment,
            meter,
            users,
            is_thorough: false,
            simplices: None,
        }
    }

    /// The links of the partition followed by certified ones, if these join everything.
    pub fn complete(&mut self, mut partition: Partition) -> Metered<Option<Vec<Link>>> {
        let atoms = &self.fragment.atoms;
        let mut fresh: VecDeque<_> = (0..atoms.len()).collect();
        // When no atom is fresh, they are tried thoroughly in turn until all fail in a row.
        let (mut turn, mut failures) = ((0..atoms.len()).cycle(), 0);
        while !partition.is_whole() {
            self.is_thorough = fresh.is_empty();
            failures += usize::from(self.is_thorough);
            let next = fresh.pop_front().or_else(|| turn.next());
            let Some(atom) = next.filter(|_| failures <= atoms.len()) else {
                return Ok(None);
            };
            self.meter.tick(1 + atoms[atom].vars.len())?;
            if let Some(link) = partition.link(atom, &atoms[atom])
                && self.holds(&partition, link)?
            {
                failures = 0;
                let moved = partition.join(link);
                fresh.extend(moved.iter().flat_map(|var| &self.users[var.index()]));
            }
        }
        Ok(Some(partition.links))
    }

    /// Whether the link is a merge at all ratios.
    pub fn certifies(&mut self, partition: &Partition, link: Link) -> Metered<bool> {
        self.is_thorough = true;
        self.holds(partition, link)
    }

    fn holds(&mut self, partition: &Partition, link: Link) -> Metered<bool> {
        let Candidate {
            divisor, multiple, ..
        } = &self.fragment.atoms[link.atom];
        self.meter.tick(4 * (divisor.cost() + multiple.cost()))?;
        if divisor.is_zero() {
            let signs = self.signs(partition, link, multiple)?;
            return Ok(signs.into_iter().any(is_strict));
        }
        let signs = self.signs(partition, link, divisor)?;
        Ok(self.stays_away_from_zero(partition, link, signs)?
            && self.is_independent(partition, link, signs)?)
    }

    fn stays_away_from_zero(
        &mut self,
        partition: &Partition,
        link: Link,
        signs: [Sign; 2],
    ) -> Metered<bool> {
        let divisor = &self.fragment.atoms[link.atom].divisor;
        let blocks = link.ends.map(|end| partition.block(end));
        let cannot_cancel = matches!(signs, [Some(a), Some(b)] if a + b != 0);
        if !cannot_cancel && self.may_vanish(divisor, &blocks, &[])? {
            return Ok(false);
        }
        for (large, small) in [(0, 1), (1, 0)] {
            if !is_strict(signs[large])
                && !self.is_plainly_bounded(partition, link, large, small)
                && self.may_vanish(divisor, &[blocks[large]], blocks[small])?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether one side condition bounds a variable of the atom at one end by the other end.
    fn is_plainly_bounded(&self, partition: &Partition, link: Link, end: usize, by: usize) -> bool {
        let vars = self.fragment.atoms[link.atom].vars.iter();
        let vars = vars.filter(|&&var| partition.together(var, link.ends[end]));
        vars.flat_map(|&var| self.fragment.cone.caps(var))
            .any(|cap| {
                cap.side(1)
                    .all(|var| partition.together(var, link.ends[by]))
            })
    }

    /// The determinant does not change when a multiple of the divisor is added to the other side,
    /// so each variable of the divisor is cleared from it in turn.
    fn is_independent(
        &mut self,
        partition: &Partition,
        link: Link,
        [alpha, beta]: [Sign; 2],
    ) -> Metered<bool> {
        let Candidate {
            divisor, multiple, ..
        } = &self.fragment.atoms[link.atom];
        let cleared = divisor.summands().iter().map(|(var, a)| {
            multiple
                .scaled(a)
                .plus_multiple(&-multiple.coefficient(*var), divisor)
        });
        let times = |a: Sign, b: Sign| {
            if a == Some(0) || b == Some(0) {
                Some(0)
            } else {
                Some(a? * b?)
            }
        };
        for other in [multiple.clone()].into_iter().chain(cleared) {
            self.meter.tick(2 * other.cost())?;
            let [gamma, delta] = self.signs(partition, link, &other)?;
            if matches!((times(alpha, delta), times(beta, gamma)), (Some(a), Some(b)) if a != b) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn signs(&mut self, partition: &Partition, link: Link, term: &Term) -> Metered<[Sign; 2]> {
        let [first, second] = link.ends.map(|end| partition.part(term, end));
        Ok([self.sign(&first)?, self.sign(&second)?])
    }

    fn sign(&mut self, term: &Term) -> Metered<Sign> {
        let leading = term.leading().signum();
        if term
            .summands()
            .iter()
            .all(|summand| summand.1.signum() == leading)
        {
            return Ok(Some(leading));
        }
        let meter = self.meter;
        if let Some([interior, _]) = self.simplices()? {
            for sign in [1, -1] {
                if !admits(interior, [term * -sign], meter)? {
                    return Ok(Some(sign));
                }
            }
        }
        Ok(None)
    }

    /// Whether a limit point may have the term and `zero` at 0, and all of `positive` above it.
    fn may_vanish(&mut self, term: &Term, positive: &[&[Var]], zero: &[Var]) -> Metered<bool> {
        let meter = self.meter;
        let Some([_, closure]) = self.simplices()? else {
            return Ok(true);
        };
        let signs = positive.iter().copied().flatten().map(|&var| var - 1);
        let terms = signs.chain(zero.iter().map(|&var| -var));
        admits(closure, terms.chain([term.clone(), -term]), meter)
    }

    fn simplices(&mut self) -> Metered<Option<&mut [Simplex; 2]>> {
        if self.is_thorough && self.simplices.is_none() {
            let cone = &self.fragment.cone;
            self.simplices = Some([cone.interior(self.meter)?, cone.closure(self.meter)?]);
        }
        Ok(self.simplices.as_mut().filter(|_| self.is_thorough))
    }
}

fn is_strict(sign: Sign) -> bool {
    matches!(sign, Some(1 | -1))
}
