//! The constraints at one node, with its equations solved.
//!
//! Each equation is solved over the integers and substituted, so the variables are always integer
//! terms over the parameters that are left. The solutions of the node are exactly the values of
//! those parameters at which the open literals hold.

use super::system::System;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::linear::{Literal, Side, Simplex, Term, UNTAGGED, Var, parametrize};

/// Every integer value of the parameters gives one solution of the equations so far. A parameter
/// takes the place of a variable that was eliminated, so both are numbered alike.
#[derive(Clone, Default)]
pub(super) struct State {
    /// Each variable as a term over the parameters.
    pub images: Vec<Term>,
    /// The facts that are not settled yet, over the parameters.
    pub open: Vec<(usize, Literal)>,
}

/// What a literal comes to.
enum Outcome {
    Decided(bool),
    Open,
    /// It holds exactly where this one of its terms is zero.
    Vanishes(usize),
    /// It holds exactly where this term is not.
    Avoids(Term),
}

impl State {
    pub fn of(system: &System) -> State {
        let literals = system.facts.iter().map(|fact| fact.literal.clone());
        State {
            images: system.formula.table().all().map(Term::from).collect(),
            open: literals.enumerate().collect(),
        }
    }

    pub fn parameters(&self) -> Vec<Var> {
        let mut parameters: Vec<_> = self.images.iter().flat_map(Term::vars).collect();
        parameters.arrange();
        parameters.dedup();
        parameters
    }

    /// A term over the variables as one over the parameters.
    pub fn image(&self, term: &Term) -> Term {
        term.substitute(|var| self.images.get(var.index()))
    }

    /// The atoms that are left, each with its fact.
    pub fn atoms(&self) -> impl Iterator<Item = (usize, &Term, &Term)> {
        self.open
            .iter()
            .filter_map(|(fact, literal)| match literal {
                Literal::Divides(divisor, multiple) => Some((*fact, divisor, multiple)),
                _ => None,
            })
    }

    pub fn inequalities(&self) -> impl Iterator<Item = (usize, &Term)> {
        self.open
            .iter()
            .filter_map(|(fact, literal)| match literal {
                Literal::Natural(term) => Some((*fact, term)),
                _ => None,
            })
    }

    pub fn holds_at(&self, parameters: &[Int]) -> bool {
        self.open.iter().all(|open| open.1.holds(parameters))
    }

    pub fn simplex(&self, meter: &Meter) -> Metered<Simplex> {
        let mut simplex = Simplex::new(self.images.len());
        for (_, term) in self.inequalities() {
            meter.tick(term.cost())?;
            simplex.require(term, UNTAGGED);
        }
        Ok(simplex)
    }

    /// Solves `equation == 0`, a term over the variables. False if it has no integer solution.
    pub fn assume(&mut self, equation: &Term, meter: &Meter) -> Metered<bool> {
        let equation = self.image(equation);
        if equation.is_constant() {
            return Ok(equation.is_zero());
        }
        meter.tick_bits(4 * equation.bit_len())?;
        let content = equation.linear_content();
        if !content.divides(equation.constant()) {
            return Ok(false);
        }
        let equation = equation.divided(&content);
        let unit = equation.summands().iter().rfind(|(_, a)| a.is_unit());
        let solution = match unit {
            Some((var, a)) => vec![(*var, Term::from(var).plus_multiple(&-a, &equation))],
            None => {
                let places: Vec<_> = equation.vars().collect();
                let reuse =
                    |(var, image): (Var, Term)| (var, image.renamed(|new| places[new.index()]));
                Vec::from_iter(parametrize(&equation, 0, meter)?.into_iter().map(reuse))
            }
        };
        self.substitute(&solution, meter)?;
        Ok(true)
    }

    /// Replaces parameters, which come in increasing order.
    pub fn substitute(&mut self, solution: &[(Var, Term)], meter: &Meter) -> Metered<()> {
        let image = |var: Var| {
            let position = solution.binary_search_by_key(&var, |entry| entry.0);
            position.ok().map(|position| &solution[position].1)
        };
        let growth = solution.iter().map(|entry| entry.1.bit_len()).max();
        meter.tick(self.images.len() + self.open.len())?;
        let open = self.open.iter_mut().flat_map(|open| open.1.terms_mut());
        for term in self.images.iter_mut().chain(open) {
            if term.vars().any(|var| image(var).is_some()) {
                let bits = term.bit_len() + growth.unwrap_or(0);
                meter.fits(bits)?;
                meter.tick_bits(bits)?;
                *term = term.substitute(image);
                meter.tick(term.cost())?;
            }
        }
        Ok(())
    }

    /// Drops the facts that hold everywhere and solves those that come to an equation, which is
    /// added to `equations`. False if one fails everywhere.
    pub fn settle(
        &mut self,
        system: &System,
        equations: &mut Vec<Term>,
        meter: &Meter,
    ) -> Metered<bool> {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let mut settled = vec![false; self.open.len()];
            for (position, settled) in settled.iter_mut().enumerate() {
                let (fact, literal) = &mut self.open[position];
                meter.tick(literal.terms_mut().map(|term| term.cost()).sum())?;
                match outcome(literal) {
                    Outcome::Open => {}
                    Outcome::Decided(false) => return Ok(false),
                    Outcome::Decided(true) => *settled = true,
                    Outcome::Avoids(term) => {
                        (*literal, changed) = (Literal::NonZero(term), true);
                    }
                    Outcome::Vanishes(side) => {
                        let sides = system.facts[*fact].literal.as_atom();
                        let equation = &sides.expect("only atoms give equations")[side];
                        if !self.assume(equation, meter)? {
                            return Ok(false);
                        }
                        equations.push(primitive(equation));
                        (*settled, changed) = (true, true);
                    }
                }
            }
            let mut settled = settled.into_iter();
            self.open.retain(|_| settled.next() == Some(false));
        }
        Ok(true)
    }

    /// An equation over the variables that the inequalities force, as `x <= y <= x` does.
    /// The simplex must be at a feasible point.
    pub fn pinned(
        &self,
        system: &System,
        simplex: &mut Simplex,
        meter: &Meter,
    ) -> Metered<Option<Term>> {
        for (fact, term) in self.inequalities() {
            let Literal::Natural(written) = &system.facts[fact].literal else {
                continue;
            };
            let (factor, sum) = term.factor_sum();
            let (side, bound) = Side::Lower.divide(&-term.constant(), &factor);
            let far = simplex.limit(&sum, side.opposite(), meter)?;
            if far.is_some_and(|far| far.value == bound) {
                return Ok(Some(written - (factor * bound + term.constant())));
            }
        }
        Ok(None)
    }
}

/// The same equation with content 1, and with its sides where they were.
pub(super) fn primitive(equation: &Term) -> Term {
    if equation.is_zero() {
        Term::default()
    } else {
        equation.divided(&equation.content())
    }
}

fn outcome(literal: &Literal) -> Outcome {
    match literal {
        Literal::Zero(term) | Literal::NonZero(term) | Literal::Natural(term)
            if term.is_constant() =>
        {
            Outcome::Decided(literal.holds(&[]))
        }
        Literal::Zero(_) => Outcome::Vanishes(1),
        Literal::NonZero(_) | Literal::Natural(_) => Outcome::Open,
        Literal::Divides(divisor, multiple) => divisibility(divisor, multiple),
        Literal::NotDivides(divisor, multiple) => match divisibility(divisor, multiple) {
            Outcome::Decided(holds) => Outcome::Decided(!holds),
            Outcome::Vanishes(side) => Outcome::Avoids([divisor, multiple][side].clone()),
            open => open,
        },
    }
}

fn divisibility(divisor: &Term, multiple: &Term) -> Outcome {
    if multiple.is_zero() {
        return Outcome::Decided(true);
    }
    if divisor.is_zero() {
        return Outcome::Vanishes(1);
    }
    if let Some(modulus) = divisor.as_constant() {
        let common = modulus.gcd(&multiple.linear_content());
        return match common.divides(multiple.constant()) {
            true if common != modulus.abs() => Outcome::Open,
            holds => Outcome::Decided(holds),
        };
    }
    let proportional = divisor.vars().eq(multiple.vars())
        && divisor.scaled(multiple.leading()) == multiple.scaled(divisor.leading());
    match proportional {
        false => Outcome::Open,
        true if divisor.leading().divides(multiple.leading()) => Outcome::Decided(true),
        true => Outcome::Vanishes(0),
    }
}
