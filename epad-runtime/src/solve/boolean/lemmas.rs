//! Telling the simplex what a divisibility means near the current point.
//!
//! `f | g` leaves no room between `q * f` and `(q + 1) * f`, and `0 | g` makes `g` zero. As clauses
//! over inequalities, these let learning rule out many assignments at once that the solver for
//! conjunctions would refute one by one. Only small quotients get a lemma, so there are finitely many.

use super::sat::Lit;
use super::search::Search;
use crate::Int;
use crate::linear::Literal;
use crate::solve::context::{Context, Rule};
use crate::solve::why::Why;

const QUOTIENT_BITS: usize = 1;

impl Search {
    /// Adds a new lemma for each divisibility that the point violates, and says whether there was
    /// one. If so, all decisions are taken back.
    pub fn add_lemmas(
        &mut self,
        needed: &[(Lit, Literal)],
        point: &[Int],
        cx: &mut Context,
    ) -> bool {
        let assigned = needed
            .iter()
            .map(|(lit, literal)| (*lit, literal, Why::NONE));
        let fixed = (self.deferred.facts.iter()).map(|fact| (Lit::TRUE, &fact.literal, fact.why));
        let mut lemmas = Vec::new();
        for (lit, literal, why) in assigned.chain(fixed).filter(|_| cx.uses(Rule::Size)) {
            let Literal::Divides(divisor, multiple) = literal else {
                continue;
            };
            let (bottom, top) = (divisor.eval(point), multiple.eval(point));
            if bottom.divides(&top) {
                continue;
            }
            let sign = i64::from(bottom.signum());
            let (quotient, cases) = if sign == 0 {
                (
                    top.signum().into(),
                    [divisor - 1, -divisor - 1, multiple * -top.signum()],
                )
            } else {
                let (size, quotient) = (divisor * sign, top.div_floor(&bottom.abs()));
                let excess = multiple.plus_multiple(&-&quotient, &size);
                (quotient, [-&size, -&excess, excess - size])
            };
            if Int::bit_len(&quotient) <= QUOTIENT_BITS
                && self
                    .schedule
                    .lemmas
                    .insert((literal.clone(), sign, quotient))
            {
                lemmas.push((lit, cases, why));
            }
        }
        if lemmas.is_empty() {
            return false;
        }
        self.restart();
        for (premise, cases, why) in lemmas {
            let mut lits = vec![!premise];
            for case in cases {
                let lit =
                    self.theory
                        .encode(&Literal::Natural(case), &mut self.gates, &mut self.sat);
                self.sat.order.enable(lit.var());
                lits.push(lit);
            }
            self.sat.add(lits, why, &mut cx.whys);
        }
        true
    }
}
