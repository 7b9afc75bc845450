//! What follows from a disjunction of equations, whichever of them holds.
//!
//! If a term `t` equals one of `v₁, …, vₙ`, it lies between their least and their greatest bound,
//! and it is `v₁ + g * k`, where `g` divides all differences of the `vᵢ`. This is the join of the
//! interval and congruence domains of abstract interpretation. It turns a chain of `ite`s that
//! subtracts some multiple of 2ᵏ into one linear term, so identities modulo 2ᵏ need no cases.

use super::{Bound, Context, Fact, Literal, Simplifier, Why};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::Metered;
use crate::linear::{Side, Term, Var};

/// A congruence lengthens the next one in a chain, so without a limit a chain takes quadratic time.
const CONGRUENCE_SUMMANDS: usize = 128;

/// A watched equation by its number, and the sign with which a certain variable stood in it.
pub(in crate::solve) type Alternative = (usize, i64);

/// A watched atom by its number, its truth value where only one alternative holds, and the reason.
pub(in crate::solve) type Guard = (usize, bool, Why);

/// Watched equations of which at least one holds, each of which gives `var` a value.
pub(in crate::solve) struct Disjunction {
    pub var: Var,
    pub alternatives: Vec<Alternative>,
    pub why: Why,
}

/// The subject equals one of the values.
struct Choice {
    subject: Term,
    values: Vec<Term>,
    why: Why,
}

impl Simplifier {
    /// Whether a watched atom is still undecided.
    pub fn is_open(&self, watcher: usize) -> bool {
        self.slots[watcher].is_watched && self.slots[watcher].fact.is_some()
    }

    /// Whether a watched atom is an undecided inequality.
    pub fn is_open_inequality(&self, watcher: usize) -> bool {
        let fact = self.fact(watcher as u32);
        self.is_open(watcher)
            && fact.is_some_and(|fact| matches!(fact.literal, Literal::Natural(_)))
    }

    /// Bounds the variable of a disjunction. `guards` is empty, or has an entry for each alternative.
    pub fn add_range(
        &mut self,
        disjunction: &Disjunction,
        guards: &[Vec<Guard>],
        cx: &mut Context,
    ) -> Metered<()> {
        let Some(choice) = self.choice(disjunction, cx)? else {
            return Ok(());
        };
        let values = &choice.values;
        let mut constants: Vec<_> = values.iter().map(Term::constant).collect();
        constants.arrange();
        constants.dedup();
        let is_exclusive = constants.len() == values.len()
            && (values.iter()).all(|value| value.summands() == values[0].summands());
        for side in Side::BOTH {
            let mut ends: Vec<_> = values
                .iter()
                .map(|value| self.bound(value, side, cx))
                .collect();
            // Where several alternatives hold, all bounds but the loosest are as good as any.
            let mut shared = ends.clone();
            shared.arrange_by_key(|end| end.as_ref().map(|end| &end.value * side.inward()));
            for ((end, value), guards) in ends.iter_mut().zip(values).zip(guards) {
                for guard in guards {
                    cx.meter.tick(6 * value.cost())?;
                    let guarded = self.guarded_bound(value, *guard, side, cx);
                    if let Some(guarded) = guarded
                        && (end.as_ref()).is_none_or(|end| side.tighter(&guarded.value, &end.value))
                    {
                        *end = Some(guarded);
                    }
                }
            }
            let mut why = choice.why;
            if !is_exclusive && shared.len() > 1 {
                why = cx
                    .whys
                    .join_all(shared.iter().flatten().map(|end| end.why).chain([why]));
                ends.push(shared.swap_remove(1));
            }
            self.add_loosest(&choice.subject, side, ends, why, cx);
        }
        Ok(())
    }

    /// Adds the congruence that a disjunction implies, and tells whether that is news.
    pub fn add_congruence(&mut self, disjunction: &Disjunction, cx: &mut Context) -> Metered<bool> {
        let Some(Choice {
            subject,
            values,
            why,
        }) = self.choice(disjunction, cx)?
        else {
            return Ok(false);
        };
        let differences: Vec<Term> = values.iter().map(|value| value - &values[0]).collect();
        let modulus = (differences.iter()).fold(Int::ZERO, |gcd, term| gcd.gcd(&term.content()));
        let offset = subject - &values[0];
        if modulus.divides(&offset.content()) || offset.summands().len() > CONGRUENCE_SUMMANDS {
            return Ok(false);
        }
        let quotient = Term::from(self.fresh_variable());
        for side in Side::BOTH.into_iter().filter(|_| !modulus.is_zero()) {
            let quotients = differences.iter().map(|term| term.divided(&modulus));
            let ends = quotients.map(|term| self.bound(&term, side, cx)).collect();
            self.add_loosest(&quotient, side, ends, why, cx);
        }
        self.add(Fact::new(Literal::Zero(offset - quotient * modulus), why));
        Ok(true)
    }

    /// The disjunction over the variables that are left, unless an alternative was decided.
    fn choice(&self, disjunction: &Disjunction, cx: &mut Context) -> Metered<Option<Choice>> {
        let image = |var: Var| self.variables[var.index()].image.as_ref();
        let mut subject = Term::from(disjunction.var);
        while subject.vars().any(|var| image(var).is_some()) {
            subject = subject.substitute(|var| image(var).map(|image| &image.0));
            cx.meter.tick(2 * subject.cost())?;
        }
        let (mut values, mut why) = (Vec::new(), disjunction.why);
        for &(watcher, sign) in &disjunction.alternatives {
            let fact = self.fact(watcher as u32).filter(|_| self.is_open(watcher));
            let Some(Fact {
                literal: Literal::Zero(term),
                why: rewriting,
            }) = fact
            else {
                return Ok(None);
            };
            cx.meter.tick(4 * term.cost())?;
            why = cx.whys.join(why, *rewriting);
            values.push(subject.plus_multiple(&Int::from(-sign), term));
        }
        Ok(Some(Choice {
            subject,
            values,
            why,
        }))
    }

    /// A bound on `value` where an inequality `n >= 0` holds: it lies between `value ± n`.
    fn guarded_bound(
        &self,
        value: &Term,
        (watcher, holds, why): Guard,
        side: Side,
        cx: &mut Context,
    ) -> Option<Bound> {
        let fact = self.fact(watcher as u32)?;
        let Literal::Natural(term) = &fact.literal else {
            return None;
        };
        let natural = if holds { term.clone() } else { -term - 1 };
        // The inequality helps most if it is scaled to cancel a variable.
        let scale = (natural.summands().iter()).find_map(|(var, a)| {
            value
                .coefficient(*var)
                .div_exact(a)
                .filter(|s| !s.is_zero())
        })?;
        let bound = self.bound(
            &value.plus_multiple(&(scale.abs() * -side.inward()), &natural),
            side,
            cx,
        )?;
        Some(Bound {
            why: cx.whys.join_all([why, fact.why, bound.why]),
            ..bound
        })
    }

    /// Bounds a term that respects one of `ends`.
    fn add_loosest(
        &mut self,
        term: &Term,
        side: Side,
        ends: Vec<Option<Bound>>,
        why: Why,
        cx: &mut Context,
    ) {
        let Some(ends) = ends.into_iter().collect::<Option<Vec<_>>>() else {
            return;
        };
        let values = ends.iter().map(|end| &end.value);
        if let Some(loosest) = values.reduce(|a, b| if side.tighter(a, b) { b } else { a }) {
            let why = cx
                .whys
                .join_all(ends.iter().map(|end| end.why).chain([why]));
            self.add(Fact::new(
                Literal::Natural((term - loosest) * side.inward()),
                why,
            ));
        }
    }
}
