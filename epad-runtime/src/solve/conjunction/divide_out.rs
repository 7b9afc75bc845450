//! Replacing a multiple by its quotient.
//!
//! If `f | g` with `f > 0`, and `g` can serve as a variable, then `g = q * f` for a new variable
//! `q`. That removes the atom, provided every other use of `g` stays linear.

use super::relaxation::Relaxation;
use super::{Atom, Context, Fact, Problem, Step};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Side, Term, Var};
use crate::solve::fact::Divisibility;

/// `multiple = q * divisor`, where `q` has taken the place of `var`.
pub(super) struct Product {
    var: Var,
    divisor: Term,
    /// Its coefficient of `var` is 1.
    multiple: Term,
    /// The divisor is at least this, which is positive.
    least: Int,
}

pub(super) fn find(
    problem: &Problem,
    relaxation: &mut Relaxation,
    cx: &mut Context,
) -> Metered<Option<Step>> {
    let mut users = vec![Vec::new(); problem.variables];
    for (index, fact) in problem.facts.iter().enumerate() {
        fact.atom
            .support()
            .into_iter()
            .for_each(|var| users[var.index()].push(index));
    }
    for Divisibility {
        divisor,
        multiple,
        why,
    } in problem
        .divisibilities()
        .into_iter()
        .filter(|atom| !atom.divisor.is_constant())
    {
        for (var, unit) in multiple
            .summands()
            .iter()
            .filter(|(var, a)| a.is_unit() && divisor.coefficient(*var).is_zero())
        {
            let mut product = Product {
                var: *var,
                divisor: divisor.clone(),
                multiple: multiple.scaled(unit),
                least: Int::ONE,
            };
            let users = &users[var.index()];
            cx.meter.tick(
                users
                    .iter()
                    .map(|&index| 4 * problem.facts[index].atom.cost())
                    .sum(),
            )?;
            let mut atoms = users.iter().map(|&index| &problem.facts[index].atom);
            if atoms.any(|atom| !atom.is_linear() && product.rewrite(atom).is_none()) {
                continue;
            }
            for oriented in [divisor.clone(), -&divisor] {
                let Some((least, sign)) = relaxation
                    .limit(&oriented, Side::Lower, cx)?
                    .filter(|limit| limit.0.is_positive())
                else {
                    continue;
                };
                (product.divisor, product.least) = (oriented, least);
                let why = cx.whys.join(why, sign);
                if let Some(rewritten) = product.apply(problem, why, cx)? {
                    return Ok(Some(Step::DividedOut(rewritten, product)));
                }
            }
        }
    }
    Ok(None)
}

impl Product {
    /// Turns a solution with the quotient into one with the variable.
    pub fn undo(&self, mut point: Vec<Int>, meter: &Meter) -> Metered<Vec<Int>> {
        let (quotient, divisor) = (
            std::mem::take(&mut point[self.var.index()]),
            self.divisor.eval(&point),
        );
        meter.fits(quotient.bit_len() + divisor.bit_len())?;
        meter.tick_bits(divisor.bit_len())?;
        point[self.var.index()] = quotient * divisor - self.multiple.eval(&point);
        Ok(point)
    }

    fn apply(
        &self,
        problem: &Problem,
        why: super::Why,
        cx: &mut Context,
    ) -> Metered<Option<Problem>> {
        let sign = Fact::new(Atom::Natural(&self.divisor - &self.least), why);
        let (mut rewritten, mut kept, mut dropped) = (vec![sign.clone()], vec![sign], Vec::new());
        for fact in &problem.facts {
            if fact.atom.vars().all(|var| var != self.var) {
                rewritten.push(fact.clone());
            } else if let Some(atom) = self.rewrite(&fact.atom) {
                rewritten.push(Fact::new(atom, cx.whys.join(fact.why, why)));
            } else if let Atom::Natural(term) = &fact.atom {
                dropped.push(term);
                continue;
            } else {
                return Ok(None);
            }
            kept.push(fact.clone());
        }
        // An inequality that does not stay linear is no obstacle if the others imply it.
        if !dropped.is_empty()
            && let Ok(mut others) = Relaxation::new(
                &Problem {
                    variables: problem.variables,
                    facts: kept,
                },
                cx,
            )?
        {
            for term in dropped {
                if others.excludes(&[-term - 1], cx)?.is_none() {
                    return Ok(None);
                }
            }
        }
        Ok(Some(Problem {
            variables: problem.variables,
            facts: rewritten,
        }))
    }

    /// An equivalent atom in the quotient, if there is one.
    fn rewrite(&self, atom: &Atom) -> Option<Atom> {
        match atom {
            Atom::Natural(term) => {
                let (_, share, offset) = self.per_divisor(term)?;
                // `share * divisor + offset >= 0`, where the offset is less than one divisor.
                (offset < self.least && -&offset <= self.least)
                    .then(|| Atom::Natural(share - i64::from(offset.is_negative())))
            }
            Atom::Zero(_) | Atom::NonZero(_) => {
                let (_, share, offset) = self.per_divisor(atom.terms().next()?)?;
                offset.is_zero().then(|| atom.map(|_| share.clone()))
            }
            Atom::Divides(divisor, multiple) | Atom::NotDivides(divisor, multiple) => {
                let mut sides = self
                    .homogeneous(divisor, multiple)
                    .or_else(|| self.modulo(divisor, multiple))?
                    .into_iter();
                Some(atom.map(|_| sides.next().unwrap_or_default()))
            }
        }
    }

    /// Both sides divided by our divisor.
    fn homogeneous(&self, divisor: &Term, multiple: &Term) -> Option<[Term; 2]> {
        let (left, right) = (self.per_divisor(divisor)?, self.per_divisor(multiple)?);
        (left.2.is_zero() && right.2.is_zero()).then(|| [left.1 * right.0, right.1 * left.0])
    }

    /// The multiple with our divisor replaced by the constant that it is modulo `divisor`.
    fn modulo(&self, divisor: &Term, multiple: &Term) -> Option<[Term; 2]> {
        let times = self
            .divisor
            .leading()
            .div_exact(divisor.leading())
            .filter(|_| divisor.coefficient(self.var).is_zero())?;
        let residue = self.divisor.plus_multiple(&-times, divisor);
        let count = multiple.coefficient(self.var);
        Some([
            divisor.clone(),
            multiple.plus_multiple(&-count, &self.multiple)
                + self.var * (count * residue.as_constant()?),
        ])
    }

    /// `(scale, share, offset)` with `scale * term = share * divisor + offset` and a positive scale.
    fn per_divisor(&self, term: &Term) -> Option<(Int, Term, Int)> {
        let count = term.coefficient(self.var);
        let rest = term.plus_multiple(&-count, &self.multiple);
        let (lead, entry) = (
            self.divisor.leading(),
            rest.coefficient(self.divisor.last_var()?),
        );
        let scale = lead.abs() / lead.gcd(entry);
        let times = entry * &scale / lead;
        let offset = rest
            .scaled(&scale)
            .plus_multiple(&-&times, &self.divisor)
            .as_constant()?
            .clone();
        let share = self.var * (count * &scale) + times;
        Some((scale, share, offset))
    }
}
