//! Eliminating a variable for each equation.
//!
//! This is Gaussian elimination over the integers. A variable with coefficient 1 or -1 is solved
//! for; otherwise a unimodular change of variables makes one. The integer solutions before and
//! after correspond one to one.

use super::{Context, EAGER_SIZE, Fact, Literal, Progress, Removal, Simplifier, Why, expect};
use crate::linear::{Side, Term, Var, parametrize};
use std::cmp::Reverse;

impl Simplifier {
    /// No variable of the term may be eliminated already.
    pub(super) fn solve_equation(&mut self, term: Term, why: Why, cx: &mut Context) -> Progress {
        let content = term.linear_content();
        expect(content.divides(term.constant()), why)?;
        if term.is_constant() {
            return Ok(());
        }
        let term = term.divided(&content);
        if let Some((pieces, why)) = self.split_equation(&term, why, cx)? {
            for piece in pieces {
                self.add(Fact::new(Literal::Zero(piece), why));
            }
            return Ok(());
        }
        let units = term.summands().iter().filter(|summand| summand.1.is_unit());
        let images = match units
            .rev()
            .min_by_key(|summand| self.elimination_cost(summand.0))
        {
            Some((var, sign)) => vec![(*var, Term::from(*var).plus_multiple(&-sign, &term))],
            None => {
                let images = parametrize(&term, self.variables.len(), cx.meter)?;
                (1..images.len()).for_each(|_| _ = self.fresh_variable());
                images
            }
        };
        let vars: Vec<Var> = images.iter().map(|image| image.0).collect();
        for (var, image) in images {
            self.replace(var, image, why, cx);
        }
        vars.into_iter()
            .try_for_each(|var| self.update_users(var, cx))
    }

    /// A variable with few values is worth keeping, to branch on and as a digit. Among equals, a
    /// common one is costly to replace.
    fn elimination_cost(&self, var: Var) -> (Reverse<usize>, usize) {
        let variable = &self.variables[var.index()];
        let width = match &variable.bounds {
            [Some(low), Some(high)] => (&high.value - &low.value).bit_len(),
            _ => usize::MAX,
        };
        (
            Reverse(width),
            variable.slots.len() + variable.bounds.iter().flatten().count(),
        )
    }

    /// Records the image of a variable, and hands its bounds on to that.
    fn replace(&mut self, var: Var, image: Term, why: Why, cx: &mut Context) {
        let bounds = std::mem::take(&mut self.variables[var.index()].bounds);
        for (side, bound) in Side::BOTH.into_iter().zip(bounds) {
            let Some(bound) = bound else { continue };
            let slack = (&image - bound.value) * side.inward();
            if slack.as_constant().is_none_or(|slack| slack.is_negative()) {
                self.add(Fact::new(
                    Literal::Natural(slack),
                    cx.whys.join(why, bound.why),
                ));
            }
        }
        self.variables[var.index()].image = Some((image, why));
        self.eliminated.push(Removal::Replaced(var));
    }

    fn update_users(&mut self, var: Var, cx: &mut Context) -> Progress {
        for slot in std::mem::take(&mut self.variables[var.index()].slots) {
            if self.fact(slot).is_some_and(|fact| {
                fact.literal
                    .terms()
                    .all(|term| term.summands().len() <= EAGER_SIZE)
            }) {
                self.refresh(slot, cx)?;
            }
            self.enqueue(slot);
        }
        Ok(())
    }

    /// Rewrites a fact until it mentions no eliminated variable.
    pub(super) fn refresh(&mut self, slot: u32, cx: &mut Context) -> Progress {
        while let Some(fact) = self.slots[slot as usize]
            .fact
            .as_mut()
            .filter(|fact| is_stale(&self.variables, &fact.literal))
        {
            let image = |var: Var| self.variables[var.index()].image.as_ref();
            let before = fact.literal.support();
            for (_, why) in before.iter().filter_map(|&var| image(var)) {
                fact.why = cx.whys.join(fact.why, *why);
            }
            fact.literal = fact
                .literal
                .map(|term| term.substitute(|var| image(var).map(|image| &image.0)));
            let bits = fact.literal.terms().map(Term::bit_len).max().unwrap_or(0);
            cx.meter.fits(bits)?;
            cx.meter.tick(8 + 2 * fact.literal.cost())?;
            for var in fact
                .literal
                .support()
                .into_iter()
                .filter(|var| before.binary_search(var).is_err())
            {
                self.variables[var.index()].slots.push(slot);
            }
        }
        Ok(())
    }
}

pub(super) fn is_stale(variables: &[super::Variable], literal: &Literal) -> bool {
    literal
        .vars()
        .any(|var| variables[var.index()].image.is_some())
}
