//! Looking for the narrowest finite branching: on a quotient, a divisor, or a plane's ratios.
//!
//! If the simplex bounds `g / f`, then `f | g` is one of finitely many equations `g = q * f`. As in
//! the first-fail rule of constraint solvers, the choice with the fewest cases wins. Each choice
//! covers all solutions, those with a zero divisor too.

use super::relaxation::Relaxation;
use super::splits::pieces;
use super::{Branch, Context, Fact, Literal, Rule, Step, Why};
use crate::Int;
use crate::budget::Metered;
use crate::linear::{QuotientRange, Term, Var};
use crate::solve::fact::Divisibility;
use crate::solve::simplify::{Coplanar, group_by_plane};
use std::collections::BTreeMap;

/// The best branching so far.
#[derive(Default)]
pub(super) struct Survey {
    /// How many equations it ends in, and its first level.
    best: Option<(Int, Branch)>,
    deduced: Vec<Fact>,
}

/// The quotients of an atom while its divisor has one sign.
struct Signed {
    sign: i64,
    ends: [Option<Int>; 2],
    why: Why,
}

/// Sorts atoms into their planes.
pub(super) fn planes_of(atoms: &[Divisibility], cx: &Context) -> Metered<Vec<Coplanar>> {
    let mut groups: BTreeMap<Vec<Var>, Vec<&Divisibility>> = BTreeMap::new();
    for atom in atoms.iter().filter(|_| cx.uses(Rule::Plane)) {
        groups.entry(atom.support()).or_default().push(atom);
    }
    let mut planes = Vec::new();
    for group in groups.into_values() {
        planes.extend(group_by_plane(group, cx)?);
    }
    Ok(planes)
}

impl Survey {
    pub fn cases(&self) -> Option<u64> {
        self.best
            .as_ref()
            .map(|best| best.0.to_u64().unwrap_or(u64::MAX))
    }

    pub fn has_at_most(&self, cases: i64) -> bool {
        self.best.as_ref().is_some_and(|best| best.0 <= cases)
    }

    pub fn into_branch(self) -> Option<Branch> {
        self.best.map(|best| best.1)
    }

    /// Considers the ratios of each plane that the inequalities allow.
    pub fn planes(
        &mut self,
        atoms: &[Divisibility],
        effort: u64,
        relaxation: &mut Relaxation,
        cx: &mut Context,
    ) -> Metered<Option<Step>> {
        for coplanar in planes_of(atoms, cx)? {
            let plane = &coplanar.plane;
            let Some(directions) =
                plane.directions(&coplanar.atoms, effort, &mut cx.factorizer, cx.meter)?
            else {
                continue;
            };
            let (mut equations, mut why) = (Vec::new(), cx.whys.join_all(coplanar.whys));
            for equation in directions.iter().map(|direction| plane.equation(direction)) {
                match relaxation.excludes(&[-&equation, equation.clone()], cx)? {
                    Some(reason) => why = cx.whys.join(why, reason),
                    None => equations.push(equation),
                }
            }
            self.offer_equations(equations, plane.basis().each_ref(), why);
        }
        Ok(self.deductions())
    }

    /// Considers the quotient and the divisor of each atom.
    pub fn quotients(
        &mut self,
        atoms: &[Divisibility],
        relaxation: &mut Relaxation,
        cx: &mut Context,
    ) -> Metered<Option<Step>> {
        // The cuts of later atoms can bound earlier ones, which a second round sees.
        for _ in 0..2 {
            let mut has_cut = false;
            for atom in atoms {
                has_cut |= self.quotient(atom, relaxation, cx)?;
                if let Err(why) = relaxation.check(cx)? {
                    return Ok(Some(Step::Refuted(why)));
                }
            }
            if !has_cut || atoms.len() == 1 || self.best.is_some() || !self.deduced.is_empty() {
                break;
            }
        }
        for atom in atoms.iter().filter(|atom| !atom.divisor.is_constant()) {
            if self.deduced.is_empty() {
                self.divisor(&atom.divisor.factor_sum().1, relaxation, cx)?;
            }
        }
        Ok(self.deductions())
    }

    fn divisor(
        &mut self,
        sum: &Term,
        relaxation: &mut Relaxation,
        cx: &mut Context,
    ) -> Metered<()> {
        if let Some(([low, high], why)) = relaxation.range(sum, cx)? {
            let one = Term::from(1);
            self.offer(&high - &low + 1, || {
                Branch::new(pieces(sum, &one, low, high), why)
            });
        }
        Ok(())
    }

    /// Says whether it added a cut to the relaxation.
    fn quotient(
        &mut self,
        atom: &Divisibility,
        relaxation: &mut Relaxation,
        cx: &mut Context,
    ) -> Metered<bool> {
        let Divisibility {
            divisor, multiple, ..
        } = atom;
        let (mut signs, mut why) = (Vec::new(), atom.why);
        for sign in [1, -1] {
            cx.meter.tick(8 * (divisor.cost() + multiple.cost()))?;
            match relaxation.simplex.quotient_range(
                &(divisor * sign),
                &(multiple * sign),
                cx.meter,
            )? {
                QuotientRange::Impossible(tags) => {
                    let reason = relaxation.why(&tags, cx);
                    why = cx.whys.join(why, reason);
                }
                QuotientRange::Between { low, high } => {
                    let tags: Vec<_> = [&low, &high]
                        .into_iter()
                        .flatten()
                        .flat_map(|limit| limit.tags.clone())
                        .collect();
                    signs.push(Signed {
                        sign,
                        why: relaxation.why(&tags, cx),
                        ends: [low, high].map(|limit| limit.map(|limit| limit.value)),
                    });
                }
            }
        }
        why = signs
            .iter()
            .fold(why, |why, signed| cx.whys.join(why, signed.why));
        signs.retain(|signed| !matches!(&signed.ends, [Some(low), Some(high)] if low > high));
        let finite: Option<Vec<_>> = signs
            .iter()
            .map(|signed| {
                Some((
                    signed.sign,
                    signed.ends[0].clone()?,
                    signed.ends[1].clone()?,
                ))
            })
            .collect();
        if let Some(ranges) = finite {
            self.offer_ranges(atom, ranges, why);
        }
        // The cuts hold where the divisor is zero too, since the multiple then is.
        let ([Signed { sign, ends, .. }], true) = (&signs[..], cx.uses(Rule::Ranges)) else {
            return Ok(false);
        };
        for (end, inward) in ends.iter().zip([1, -1]) {
            end.iter().for_each(|end| {
                relaxation.require(
                    &(multiple.plus_multiple(&-end, divisor) * (sign * inward)),
                    why,
                )
            });
        }
        Ok(ends.iter().any(Option::is_some))
    }

    fn offer_ranges(&mut self, atom: &Divisibility, ranges: Vec<(i64, Int, Int)>, why: Why) {
        let Divisibility {
            divisor, multiple, ..
        } = atom;
        if ranges.iter().all(|(_, low, high)| low == high) {
            let mut equations: Vec<_> = ranges
                .iter()
                .map(|(_, quotient, _)| multiple.plus_multiple(&-quotient, divisor))
                .collect();
            equations.dedup();
            return self.offer_equations(equations, [divisor, multiple], why);
        }
        self.offer(
            ranges.iter().map(|(_, low, high)| high - low + 1).sum(),
            || {
                let mut cases = Vec::new();
                for (sign, low, high) in ranges {
                    let (divisor, multiple) = (divisor * sign, multiple * sign);
                    // An implied atom has to be written down for the search to keep narrowing it.
                    let context = [
                        Literal::Natural(&divisor - 1),
                        Literal::Divides(divisor.clone(), multiple.clone()),
                    ];
                    cases.extend(
                        pieces(&multiple, &divisor, low, high)
                            .into_iter()
                            .map(|piece| piece.into_iter().chain(context.clone()).collect()),
                    );
                }
                cases.push(vec![
                    Literal::Zero(divisor.clone()),
                    Literal::Zero(multiple.clone()),
                ]);
                Branch::new(cases, why)
            },
        );
    }

    /// One of the equations holds. All of them do where the terms of `origin` are zero, which is
    /// the only case left if there are none.
    fn offer_equations(&mut self, equations: Vec<Term>, origin: [&Term; 2], why: Why) {
        let zero = |term: &Term| Fact::new(Literal::Zero(term.clone()), why);
        match &equations[..] {
            [] => self.deduced.extend(origin.map(zero)),
            [only] => self.deduced.push(zero(only)),
            _ => self.offer(equations.len().into(), || {
                Branch::new(
                    equations
                        .into_iter()
                        .map(|equation| vec![Literal::Zero(equation)]),
                    why,
                )
            }),
        }
    }

    fn offer(&mut self, count: Int, branch: impl FnOnce() -> Branch) {
        if self.best.as_ref().is_none_or(|best| count < best.0) {
            self.best = Some((count, branch()));
        }
    }

    fn deductions(&mut self) -> Option<Step> {
        (!self.deduced.is_empty()).then(|| Step::Deduced(std::mem::take(&mut self.deduced)))
    }
}
