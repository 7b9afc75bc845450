//! The inequalities of a problem over the rationals.
//!
//! This is the linear relaxation. It holds every integer solution, so its bounds and its
//! refutations are valid. It turns the tags of the simplex into reasons.

use super::{Context, Fact, Literal, Problem, Why};
use crate::Int;
use crate::budget::Metered;
use crate::linear::{Side, Simplex, Tag, Term, UNTAGGED};
use crate::solve::context::Outcome;
use crate::solve::integer;

pub(super) struct Relaxation {
    pub simplex: Simplex,
    /// By tag.
    whys: Vec<Why>,
}

impl Relaxation {
    pub fn new(problem: &Problem, cx: &mut Context) -> Outcome<Relaxation> {
        cx.meter.tick(2 * problem.cost())?;
        let mut relaxation = Relaxation {
            simplex: Simplex::new(problem.variables),
            whys: Vec::new(),
        };
        problem
            .inequalities()
            .for_each(|(index, term)| relaxation.require(term, problem.facts[index].why));
        Ok(relaxation.check(cx)?.map(|()| relaxation))
    }

    pub fn require(&mut self, term: &Term, why: Why) {
        self.simplex.require(term, self.whys.len() as Tag);
        self.whys.push(why);
    }

    pub fn check(&mut self, cx: &mut Context) -> Outcome<()> {
        Ok(self
            .simplex
            .check(cx.meter)?
            .map_err(|tags| self.why(&tags, cx)))
    }

    pub fn why(&self, tags: &[Tag], cx: &mut Context) -> Why {
        cx.whys
            .join_all(tags.iter().map(|&tag| self.whys[tag as usize]))
    }

    /// Why these terms cannot all be at least 0, if they cannot.
    pub fn excludes(&mut self, terms: &[Term], cx: &mut Context) -> Metered<Option<Why>> {
        cx.meter
            .tick(terms.iter().map(|term| 4 * term.cost()).sum())?;
        let result = self.simplex.scoped(|simplex| {
            terms
                .iter()
                .for_each(|term| simplex.require(term, UNTAGGED));
            simplex.check(cx.meter)
        });
        Ok(result?.err().map(|tags| self.why(&tags, cx)))
    }

    /// The integer bound on one side of a term. The relaxation must be feasible.
    pub fn limit(
        &mut self,
        term: &Term,
        side: Side,
        cx: &mut Context,
    ) -> Metered<Option<(Int, Why)>> {
        self.simplex.is_feasible(cx.meter)?;
        Ok(self
            .simplex
            .limit(term, side, cx.meter)?
            .map(|limit| (limit.value, self.why(&limit.tags, cx))))
    }

    /// Both bounds of a term, if it has them.
    pub fn range(&mut self, term: &Term, cx: &mut Context) -> Metered<Option<([Int; 2], Why)>> {
        let Some((high, above)) = self.limit(term, Side::Upper, cx)? else {
            return Ok(None);
        };
        Ok(self
            .limit(term, Side::Lower, cx)?
            .map(|(low, below)| ([low, high], cx.whys.join(above, below))))
    }

    /// The inequalities that hold with equality at every integer point.
    pub fn tight_rows(&mut self, problem: &Problem, cx: &mut Context) -> Metered<Vec<Fact>> {
        let mut equations = Vec::new();
        self.simplex.is_feasible(cx.meter)?;
        let rows: Vec<_> = problem
            .inequalities()
            .filter(|(_, term)| self.simplex.eval(term).floor().is_zero())
            .collect();
        for (index, term) in rows {
            if let Some(why) = self.excludes(&[term - 1], cx)? {
                equations.push(Fact::new(
                    Literal::Zero(term.clone()),
                    cx.whys.join(why, problem.facts[index].why),
                ));
            }
        }
        Ok(equations)
    }
}

/// An integer point that satisfies the inequalities of a problem.
pub(super) fn integer_point(problem: &Problem, cx: &mut Context) -> Outcome<Vec<Int>> {
    let rows: Vec<_> = problem
        .inequalities()
        .map(|(index, term)| (index as Tag, term))
        .collect();
    let found = integer::solve(problem.variables, &rows, cx)?;
    Ok(found.map_err(|tags| {
        cx.whys
            .join_all(tags.iter().map(|&tag| problem.facts[tag as usize].why))
    }))
}
