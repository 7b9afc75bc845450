//! Replacing a multiple by its quotient.
//!
//! If `f | g` with `f > 0`, and `g` can serve as a variable, then `g = q * f` for a new variable
//! `q`. That removes the atom, provided every other use of `g` stays linear.

use super::relaxation::Relaxation;
use super::{Context, Fact, Literal, Problem, Step, Why};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Side, Simplex, Term, UNTAGGED, Var, support};
use crate::solve::fact::Divisibility;
use std::borrow::Cow;

/// `multiple = q * divisor`, where `q` has taken the place of `var`.
pub(super) struct Product {
    var: Var,
    divisor: Term,
    /// Its coefficient of `var` is 1.
    multiple: Term,
    /// The divisor is at least this, which is positive.
    least: Int,
}

/// Divides out one atom, and then those that this sets free, so that a chain takes one step.
pub(super) fn find(
    problem: &Problem,
    relaxation: &mut Relaxation,
    cx: &mut Context,
) -> Metered<Option<Step>> {
    let mut users = vec![Vec::new(); problem.variables];
    for (index, fact) in problem.facts.iter().enumerate() {
        fact.literal
            .support()
            .into_iter()
            .for_each(|var| users[var.index()].push(index));
    }
    let mut rewriter = Rewriter {
        problem: Cow::Borrowed(problem),
        users,
        is_quotient: vec![false; problem.variables],
        products: Vec::new(),
    };
    let mut pending: Vec<usize> = (0..problem.facts.len()).rev().collect();
    while let Some(index) = pending.pop() {
        if rewriter.divide_out(index, relaxation, cx)? {
            let Rewriter {
                products, users, ..
            } = &rewriter;
            if products.len() == 1 {
                pending.clear();
            }
            let freed = products[products.len() - 1].divisor.vars();
            pending.extend(freed.flat_map(|var| &users[var.index()]));
        }
    }
    let Rewriter {
        problem, products, ..
    } = rewriter;
    Ok((!products.is_empty()).then(|| Step::DividedOut(problem.into_owned(), products)))
}

struct Rewriter<'a> {
    problem: Cow<'a, Problem>,
    /// By variable, the facts that mention it.
    users: Vec<Vec<usize>>,
    /// The variables that have changed their meaning. The relaxation is still right about the others.
    is_quotient: Vec<bool>,
    products: Vec<Product>,
}

impl Rewriter<'_> {
    /// Tries the fact at this position, and says whether it was divided out.
    fn divide_out(
        &mut self,
        index: usize,
        relaxation: &mut Relaxation,
        cx: &mut Context,
    ) -> Metered<bool> {
        let fact = &self.problem.facts[index];
        cx.meter.tick(1)?;
        let Some(Divisibility {
            divisor,
            multiple,
            why,
        }) = fact.as_divisibility()
        else {
            return Ok(false);
        };
        if divisor.is_constant() || fact.literal.vars().any(|var| self.is_quotient[var.index()]) {
            return Ok(false);
        }
        let is_free = |(var, a): &&(Var, Int)| a.is_unit() && divisor.coefficient(*var).is_zero();
        for (var, unit) in multiple.summands().iter().filter(is_free) {
            let mut product = Product {
                var: *var,
                divisor: divisor.clone(),
                multiple: multiple.scaled(unit),
                least: Int::ONE,
            };
            let mut literals = self.users[var.index()]
                .iter()
                .map(|&index| &self.problem.facts[index].literal);
            cx.meter
                .tick(literals.clone().map(|literal| 4 * literal.cost()).sum())?;
            if literals.any(|literal| !literal.is_linear() && product.rewrite(literal).is_none()) {
                continue;
            }
            for oriented in [divisor.clone(), -&divisor] {
                let limit = relaxation.limit(&oriented, Side::Lower, cx)?;
                let Some((least, sign)) = limit.filter(|limit| limit.0.is_positive()) else {
                    continue;
                };
                (product.divisor, product.least) = (oriented, least);
                if self.apply(&product, cx.whys.join(why, sign), cx)? {
                    self.is_quotient[var.index()] = true;
                    self.products.push(product);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Rewrites the users of the product's variable, if all of them allow it.
    fn apply(&mut self, product: &Product, why: Why, cx: &mut Context) -> Metered<bool> {
        let (facts, users) = (&self.problem.facts, self.users[product.var.index()].clone());
        let rewritten: Vec<_> = users
            .iter()
            .map(|&index| product.rewrite(&facts[index].literal))
            .collect();
        let failed = users.iter().zip(&rewritten).filter(|user| user.1.is_none());
        let dropped: Vec<usize> = failed.map(|user| *user.0).collect();
        let sign = &product.divisor - &product.least;
        // An inequality that does not stay linear is no obstacle if the others imply it. Only the
        // first product looks at all of them.
        let others = match self.products.is_empty() && !dropped.is_empty() {
            true => (0..facts.len()).collect(),
            false => users.clone(),
        };
        let kept = others.iter().filter(|index| !dropped.contains(index));
        let premises = kept
            .filter_map(|&index| facts[index].literal.as_natural())
            .chain([&sign]);
        let conclusions: Option<Vec<&Term>> = dropped
            .iter()
            .map(|&index| facts[index].literal.as_natural())
            .collect();
        match conclusions {
            Some(conclusions)
                if implies(&premises.collect::<Vec<_>>(), &conclusions, cx.meter)? => {}
            _ => return Ok(false),
        }
        for (index, literal) in users.into_iter().zip(rewritten) {
            let why = cx.whys.join(self.problem.facts[index].why, why);
            self.replace(
                index,
                Fact::new(literal.unwrap_or(Literal::Zero(Term::default())), why),
            );
        }
        self.problem
            .to_mut()
            .facts
            .push(Fact::new(Literal::Zero(Term::default()), why));
        self.replace(
            self.problem.facts.len() - 1,
            Fact::new(Literal::Natural(sign), why),
        );
        Ok(true)
    }

    fn replace(&mut self, index: usize, fact: Fact) {
        for var in self.problem.facts[index].literal.support() {
            self.users[var.index()].retain(|&user| user != index);
        }
        fact.literal
            .support()
            .into_iter()
            .for_each(|var| self.users[var.index()].push(index));
        self.problem.to_mut().facts[index] = fact;
    }
}

/// Whether the conclusions are at least 0 wherever the premises are, as far as the simplex can tell.
fn implies(premises: &[&Term], conclusions: &[&Term], meter: &Meter) -> Metered<bool> {
    if conclusions.is_empty() {
        return Ok(true);
    }
    let occurrences = || {
        premises
            .iter()
            .chain(conclusions)
            .flat_map(|term| term.vars())
    };
    meter.tick(8 * occurrences().count())?;
    let vars = support(occurrences());
    let renamed =
        |term: &Term| term.renamed(|var| Var::new(vars.partition_point(|known| *known < var)));
    let mut simplex = Simplex::new(vars.len());
    premises
        .iter()
        .for_each(|term| simplex.require(&renamed(term), UNTAGGED));
    for term in conclusions {
        let mark = simplex.mark();
        simplex.require(&(-renamed(term) - 1), UNTAGGED);
        if simplex.is_feasible(meter)? {
            return Ok(false);
        }
        simplex.undo(mark);
    }
    Ok(true)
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

    /// An equivalent atom in the quotient, if there is one.
    fn rewrite(&self, literal: &Literal) -> Option<Literal> {
        match literal {
            Literal::Natural(term) => {
                let (_, share, offset) = self.per_divisor(term)?;
                // `share * divisor + offset >= 0`, where the offset is less than one divisor.
                (offset < self.least && -&offset <= self.least)
                    .then(|| Literal::Natural(share - i64::from(offset.is_negative())))
            }
            Literal::Zero(_) | Literal::NonZero(_) => {
                let (_, share, offset) = self.per_divisor(literal.terms().next()?)?;
                offset.is_zero().then(|| literal.map(|_| share.clone()))
            }
            Literal::Divides(divisor, multiple) | Literal::NotDivides(divisor, multiple) => {
                let mut sides = self
                    .homogeneous(divisor, multiple)
                    .or_else(|| self.modulo(divisor, multiple))?
                    .into_iter();
                Some(literal.map(|_| sides.next().unwrap_or_default()))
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
