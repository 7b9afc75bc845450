//! Translating `ite` on numbers.
//!
//! A choice that is compared with a constant becomes a choice between comparisons, and needs no
//! variable. This is term-ITE conversion (Kim, Somenzi and Jin). A chain such as
//! `(ite (= v 1) a (ite (= v 2) b v))` is a `switch` on `v`, which is how model checkers write a
//! program counter. Its cases exclude each other, so a comparison names only those that can match.

use super::graph::{Graph, Quantity};
use crate::Int;
use crate::arrange::Arrange;
use crate::formula::{Node, Prop, Relation, Term, Var};
use std::rc::Rc;

/// The values of a choice among constants are listed while there are at most this many.
const LISTED_VALUES: usize = 512;

/// Within a case, the subject is replaced by its value under this many choices.
const CASE_DEPTH: usize = 3;

/// A choice that is one case of a switch. No later case has the same value.
pub(super) struct Case {
    subject: Var,
    value: Int,
    /// That the subject has the value.
    test: Prop,
    /// The next case, or after the last one the subject.
    rest: Var,
    /// The values of its own branch, if they are listed.
    results: Option<Rc<[Int]>>,
    /// Whether the branch of a later case may give the value.
    is_later_result: bool,
}

impl Case {
    fn may_give(&self, value: &Int) -> bool {
        self.results
            .as_ref()
            .is_none_or(|results| results.binary_search(value).is_ok())
    }
}

impl Graph {
    pub fn choice(&mut self, condition: Prop, then: Term, otherwise: Term) -> Term {
        match *self.node(condition) {
            Node::Constant(holds) => return if holds { then } else { otherwise },
            Node::Not(inner) => return self.choice(inner, otherwise, then),
            _ => {}
        }
        let mut branches = [then, otherwise];
        for (side, branch) in branches.iter_mut().enumerate() {
            if let Some(Quantity::Choice(inner, a, b)) =
                branch.as_var().map(|var| self.quantity(var))
                && *inner == condition
            {
                *branch = [a, b][side].clone();
            }
        }
        let mut case =
            (0..2).find_map(|side| Some((side, self.case(condition, side, &branches[1 - side])?)));
        if let Some((side, case)) = &mut case {
            branches[*side] = self.within_case(case, &branches[*side], CASE_DEPTH);
            case.results = self.values_of(&branches[*side]);
        }
        let [then, otherwise] = branches;
        if then == otherwise {
            return then;
        }
        let var = self.plain_choice(condition, then, otherwise);
        if let Some((_, case)) = case {
            if !case.is_later_result
                && !case.may_give(&case.value)
                && let Some(values) = self.values.get_mut(&var)
            {
                *values = values
                    .iter()
                    .filter(|value| **value != case.value)
                    .cloned()
                    .collect();
            }
            self.cases.entry(var).or_insert(case);
        }
        var.into()
    }

    fn plain_choice(&mut self, condition: Prop, then: Term, otherwise: Term) -> Var {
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
        var
    }

    /// The case that the branch on one side of a condition is, if `rest` is a switch or its subject.
    fn case(&mut self, condition: Prop, side: usize, rest: &Term) -> Option<Case> {
        let rest = rest.as_var().filter(|&var| self.is_transparent(var))?;
        let test = if side == 0 {
            condition
        } else {
            self.not(condition)
        };
        let subjects = [Some(rest), self.cases.get(&rest).map(|next| next.subject)];
        let (subject, value) = (subjects.into_iter().flatten()).find_map(|subject| {
            Some((subject, self.tested_values.get(&(subject, test))?.clone()))
        })?;
        let (mut next, mut length, mut is_later_result) = (rest, 0, false);
        while next != subject {
            let later = self.cases.get(&next).filter(|later| {
                later.subject == subject && later.value != value && length < LISTED_VALUES
            })?;
            is_later_result |= later.may_give(&value);
            (next, length) = (later.rest, length + 1);
        }
        Some(Case {
            subject,
            value,
            test,
            rest,
            results: None,
            is_later_result,
        })
    }

    /// The same term where the case applies.
    fn within_case(&mut self, case: &Case, term: &Term, depth: usize) -> Term {
        match term.as_var().map(|var| (var, self.quantity(var))) {
            Some((var, _)) if var == case.subject => case.value.clone().into(),
            Some((var, Quantity::Choice(condition, then, otherwise)))
                if depth > 0 && var > case.subject =>
            {
                let (condition, old) = (*condition, [then.clone(), otherwise.clone()]);
                let new = old
                    .each_ref()
                    .map(|branch| self.within_case(case, branch, depth - 1));
                if new == old {
                    return term.clone();
                }
                let [then, otherwise] = new;
                match then == otherwise {
                    true => then,
                    false => self.plain_choice(condition, then, otherwise).into(),
                }
            }
            _ => term.clone(),
        }
    }

    fn values_of(&self, term: &Term) -> Option<Rc<[Int]>> {
        match term.as_constant() {
            Some(value) => Some([value.clone()].into()),
            None => self.values.get(&term.as_var()?).cloned(),
        }
    }

    /// Two choices among constants are equal if they take one of their common values.
    pub fn equal_choices(&mut self, left: Var, right: Var) -> Option<Prop> {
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

    pub fn compare_var(&mut self, var: Var, relation: Relation, bound: Int) -> Prop {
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
                    self.compare_branches(var, relation, bound, [condition, then, otherwise])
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

    /// The comparison of a choice, from its condition and the comparisons of its branches.
    fn compare_branches(
        &mut self,
        var: Var,
        relation: Relation,
        bound: &Term,
        [condition, then, otherwise]: [Prop; 3],
    ) -> Prop {
        // The later cases, and the subject itself, can only equal `bound` where this case does not apply.
        let excludes_rest = |case: &&Case| {
            relation == Relation::Equal
                && bound
                    .as_constant()
                    .is_some_and(|bound| *bound != case.value)
        };
        let Some(&Case { test, .. }) = self.cases.get(&var).filter(excludes_rest) else {
            return self.either(condition, then, otherwise);
        };
        let (own, rest) = if test == condition {
            (then, otherwise)
        } else {
            (otherwise, then)
        };
        let own = self.and(&[test, own]);
        self.or(&[own, rest])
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
