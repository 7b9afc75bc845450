//! The functions that are not affine, and comparisons that see through them.

use super::graph::{Graph, Quantity, unsigned};
use crate::Int;
use crate::arrange::Arrange;
use crate::formula::{Node, Prop, Relation, Term, Var};
use std::rc::Rc;

/// The values of a choice among constants are listed while there are at most this many.
const LISTED_VALUES: usize = 512;

impl Graph {
    pub fn choice(&mut self, condition: Prop, then: Term, otherwise: Term) -> Term {
        match *self.node(condition) {
            Node::Constant(true) => return then,
            Node::Not(inner) => return self.choice(inner, otherwise, then),
            _ if condition == Prop::FALSE || then == otherwise => return otherwise,
            _ => {}
        }
        let values = self.values_of(&then).zip(self.values_of(&otherwise));
        let var = self.var(Quantity::Choice(condition, then, otherwise));
        if let Some((left, right)) = values.filter(|_| self.fuel > 0) {
            let mut all = [&left[..], &right[..]].concat();
            all.arrange();
            all.dedup();
            self.fuel = self.fuel.saturating_sub(all.len() / 16);
            if all.len() <= LISTED_VALUES {
                self.values.insert(var, all.into());
            }
        }
        var.into()
    }

    fn values_of(&self, term: &Term) -> Option<Rc<[Int]>> {
        match term.as_constant() {
            Some(value) => Some([value.clone()].into()),
            None => self.values.get(&term.as_var()?).cloned(),
        }
    }

    pub fn absolute(&mut self, term: Term) -> Term {
        let term = unsigned(&self.up_to_sign(term));
        if term.is_constant() {
            return term;
        }
        let is_zero = self.compare(term.clone(), Relation::Equal);
        let var = self.var(Quantity::Absolute(term));
        self.zero_tests.insert(var, is_zero);
        var.into()
    }

    /// `c * t` for the term `c * abs(t)`, and any other term as it is.
    pub fn up_to_sign(&self, term: Term) -> Term {
        match term.summands() {
            [(var, factor)] if term.constant().is_zero() => match self.quantity(*var) {
                Quantity::Absolute(inner) => inner.scaled(factor),
                _ => term,
            },
            _ => term,
        }
    }

    /// `(mod dividend divisor)`, if the divisor is not 0.
    pub fn remainder(&mut self, dividend: Term, divisor: Term) -> Term {
        match (dividend.as_constant(), divisor.as_constant()) {
            _ if divisor.is_zero() => return dividend,
            (Some(dividend), Some(divisor)) => return dividend.rem_euclid(divisor).into(),
            (_, Some(divisor)) if divisor.is_unit() => return Term::default(),
            _ => {}
        }
        let is_zero = self.divides(divisor.clone(), dividend.clone());
        let var = self.var(Quantity::Remainder(dividend, unsigned(&divisor)));
        self.zero_tests.insert(var, is_zero);
        var.into()
    }

    /// `(div dividend divisor)`, if the divisor is not 0.
    pub fn quotient(&mut self, dividend: Term, divisor: Term) -> Term {
        let sign = Int::from(divisor.leading().signum());
        match (dividend.as_constant(), divisor.as_constant()) {
            _ if divisor.is_zero() => Term::default(),
            (Some(dividend), Some(divisor)) => dividend.div_euclid(divisor).into(),
            _ => match dividend.leading().div_exact(divisor.leading()) {
                Some(ratio) if divisor.scaled(&ratio) == dividend => ratio.into(),
                _ if divisor.is_constant() && divisor.constant().is_unit() => {
                    dividend.scaled(&sign)
                }
                _ => Term::from(self.var(Quantity::Quotient(dividend, unsigned(&divisor))))
                    .scaled(&sign),
            },
        }
    }

    /// The product of two terms that are not constant.
    pub fn product(&mut self, left: &Term, right: &Term) -> Term {
        // A divisor keeps the sign that it was written with, unless it is one variable.
        let split = |term: &Term| {
            let scale = match term.summands() {
                [(_, factor)] if term.constant().is_zero() => factor.clone(),
                _ => term.content(),
            };
            (term.divided(&scale), scale)
        };
        let ((left, left_scale), (right, right_scale)) = (split(left), split(right));
        let with_signs = |(a_sign, b_sign): (i64, i64)| {
            let (a, b) = (&left * a_sign, &right * b_sign);
            let quantity = if a <= b {
                Quantity::Product(a, b)
            } else {
                Quantity::Product(b, a)
            };
            (quantity, a_sign * b_sign)
        };
        let mut flipped = [(1, -1), (-1, 1), (-1, -1)].into_iter().map(with_signs);
        let (quantity, sign) = (flipped.find(|(quantity, _)| self.has(quantity)))
            .unwrap_or_else(|| with_signs((1, 1)));
        Term::from(self.var(quantity)).scaled(&(left_scale * right_scale * sign))
    }

    /// `term` in `relation` to 0. A choice that is compared with a constant becomes Boolean
    /// structure, and a remainder that is compared with 0 becomes a divisibility.
    pub fn compare(&mut self, term: Term, relation: Relation) -> Prop {
        match term.summands() {
            [(var, factor)] if self.is_transparent(*var) => {
                let bound = -term.constant() - Int::from(relation == Relation::Less);
                match relation {
                    Relation::Equal => match bound.div_exact(factor) {
                        Some(value) => self.compare_var(*var, relation, value),
                        None => Prop::FALSE,
                    },
                    _ if factor.is_positive() => {
                        self.compare_var(*var, Relation::AtMost, bound.div_floor(factor))
                    }
                    _ => {
                        let below =
                            self.compare_var(*var, Relation::AtMost, bound.div_ceil(factor) - 1);
                        self.not(below)
                    }
                }
            }
            [(left, a), (right, b)]
                if relation == Relation::Equal && term.constant().is_zero() && *a == -b =>
            {
                self.equal_choices(*left, *right)
                    .unwrap_or_else(|| self.atom(term, relation))
            }
            _ => self.atom(term, relation),
        }
    }

    fn is_transparent(&self, var: Var) -> bool {
        matches!(self.quantity(var), Quantity::Choice(..)) || self.zero_tests.contains_key(&var)
    }

    /// Two choices among constants are equal if they take one of their common values.
    fn equal_choices(&mut self, left: Var, right: Var) -> Option<Prop> {
        let (ours, theirs) = (
            self.values.get(&left)?.clone(),
            self.values.get(&right)?.clone(),
        );
        self.fuel = self.fuel.checked_sub(ours.len())?;
        let cases: Vec<Prop> = (ours
            .iter()
            .filter(|value| theirs.binary_search(value).is_ok()))
        .map(|value| {
            let both =
                [left, right].map(|var| self.compare_var(var, Relation::Equal, value.clone()));
            self.and(&both)
        })
        .collect();
        Some(self.or(&cases))
    }

    fn compare_var(&mut self, var: Var, relation: Relation, bound: Int) -> Prop {
        self.distribute(var, relation, &bound.into(), &|graph, _| graph.fuel > 0)
    }

    /// `root` in `relation` to `bound`, by comparing the branches of each choice that `opens` allows.
    /// The relation is `Equal` or `AtMost`.
    pub fn distribute(
        &mut self,
        root: Var,
        relation: Relation,
        bound: &Term,
        opens: &dyn Fn(&Graph, Var) -> bool,
    ) -> Prop {
        let key = |var| (var, relation, bound.clone());
        let mut pending = vec![(root, false)];
        while let Some((var, is_opened)) = pending.pop() {
            if self.comparisons.contains_key(&key(var)) {
                continue;
            }
            let settled = bound
                .as_constant()
                .and_then(|bound| self.settle(var, relation, bound));
            let prop = match (settled, self.quantity(var).clone()) {
                (Some(prop), _) => prop,
                (None, Quantity::Choice(condition, then, otherwise)) if is_opened => {
                    let [then, otherwise] = [then, otherwise].map(|branch| match branch.as_var() {
                        Some(var) => self.comparisons[&key(var)],
                        None => self.atom(branch - bound, relation),
                    });
                    self.either(condition, then, otherwise)
                }
                (None, Quantity::Choice(_, then, otherwise)) if opens(self, var) => {
                    self.fuel = self.fuel.saturating_sub(1);
                    pending.push((var, true));
                    pending.extend(
                        [then, otherwise]
                            .iter()
                            .filter_map(|branch| Some((branch.as_var()?, false))),
                    );
                    continue;
                }
                _ => self.atom(var - bound, relation),
            };
            self.comparisons.insert(key(var), prop);
        }
        self.comparisons[&key(root)]
    }

    /// The comparison, where what is known of the variable's values gives it away.
    fn settle(&self, var: Var, relation: Relation, bound: &Int) -> Option<Prop> {
        if let Some(&is_zero) = self.zero_tests.get(&var) {
            return (!bound.is_positive()).then_some(if bound.is_zero() {
                is_zero
            } else {
                Prop::FALSE
            });
        }
        let values = self.values.get(&var)?;
        if relation == Relation::Equal {
            return values.binary_search(bound).is_err().then_some(Prop::FALSE);
        }
        let within = values.partition_point(|value| value <= bound);
        (within == 0 || within == values.len()).then_some(Prop::constant(within > 0))
    }
}
