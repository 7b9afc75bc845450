//! From one check to a formula, with only the steps that seem to bear on it (program slicing).
//!
//! Leaving a step out can only add solutions, so a refutation of the slice proves the check.

use super::graph::{Binary, Entry, Node};
use super::obligations::{Kind, Obligations};
use super::{Range, Truth};
use crate::budget::Metered;
use crate::formula::{BitOp, Formula, FormulaBuilder, Operation, Prop, Sort, Term, Var};
use crate::{Int, Reason};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The most cases that a check is split into.
const CASES: usize = 130;

/// The most cases for an index into a table. Each is cheap, since the lookup is then constant.
const INDICES: usize = 512;

/// One case of a split on the value of a node.
#[derive(Clone, Copy)]
pub(super) enum Case<'a> {
    Any,
    Is(usize, &'a Int),
    IsNoneOf(usize, &'a [Int]),
}

impl Obligations {
    /// An atom of the slice with a few values that are worth a case each: an input of a short
    /// range, or an atom that is compared with many constants, or one that may be a power of two.
    /// Failing those, it is the index of a lookup.
    pub(super) fn pivot(&self, position: usize, earlier: &[usize]) -> Option<(usize, Vec<Int>)> {
        let steps = earlier.iter().chain([&position]);
        let (mut short, mut compared) = (Vec::new(), BTreeMap::<usize, Vec<Int>>::new());
        let mut bounds = BTreeMap::<usize, usize>::new();
        for node in self
            .graph
            .cone(steps.map(|&step| self.steps[step].holds.node()))
        {
            match *self.graph.node(node) {
                Node::Input(input) => {
                    let range = &self.inputs[input].1;
                    let span = range
                        .span()
                        .to_usize()
                        .filter(|span| (1..CASES).contains(span));
                    short.extend(
                        span.map(|span| {
                            (node, (0..=span as i64).map(|it| &range.low + it).collect())
                        }),
                    );
                }
                Node::Equal(atom, ref value) if self.graph.node(atom).is_atom() => {
                    compared.entry(atom).or_default().push(value.clone());
                }
                Node::AtMost(atom, _) if self.graph.node(atom).is_atom() => {
                    *bounds.entry(atom).or_default() += 1;
                }
                // `x & (x - 1)` is 0 just at 0 and at the powers of two.
                Node::Binary(Binary::Bitwise(BitOp::And, bits @ ..CASES), atom, other)
                    if self.graph.node(other) == &Node::Sum(Term::from(Var::new(atom)) - 1) =>
                {
                    let powers = (0..=bits).map(Int::pow2);
                    short.push((atom, powers.chain([Int::ZERO]).collect()));
                }
                _ => {}
            }
        }
        compared.retain(|_, values| (6..=CASES).contains(&values.len()));
        let indices = bounds.into_iter().filter_map(|(atom, count)| {
            let range = self.graph.hull(atom);
            let span = range
                .span()
                .to_usize()
                .filter(|&span| span < INDICES && count >= 6.max(span / 2))?;
            Some((atom, (0..=span as i64).map(|it| &range.low + it).collect()))
        });
        let size = |pivot: &(usize, Vec<Int>)| pivot.1.len();
        ((short.into_iter().chain(compared)).max_by_key(size)).or_else(|| indices.max_by_key(size))
    }

    /// For each step, the atoms that its comparisons name.
    pub(super) fn atoms_of_steps(&self) -> Vec<Vec<usize>> {
        let atoms = |root: usize| {
            let (mut found, mut pending, mut seen) = (Vec::new(), vec![root], FxHashSet::default());
            while let Some(position) = pending.pop() {
                match self.graph.node(position) {
                    _ if !seen.insert(position) => {}
                    node if node.is_atom() => found.push(position),
                    node => pending.extend(node.operands()),
                }
            }
            found
        };
        (self.steps.iter().map(|step| atoms(step.holds.node()))).collect()
    }

    /// The assumptions that speak of something which these checks depend on, and the earlier
    /// checks that speak of nothing else. The positions are in order.
    pub(super) fn relevant(&self, checks: &[usize], atoms: &[Vec<usize>]) -> Vec<usize> {
        let mut marked = vec![false; self.graph.entries.len()];
        let roots = checks.iter().map(|&check| self.steps[check].holds.node());
        self.graph.mark(roots, &mut marked);
        let position = checks.last().copied().unwrap_or(0);
        let mut chosen = vec![false; position];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (earlier, step) in self.steps[..position].iter().enumerate().rev() {
                let mut atoms = atoms[earlier].iter();
                let is_relevant = match step.kind {
                    _ if chosen[earlier] => false,
                    Kind::Check { .. } | Kind::Lemma => atoms.all(|&atom| marked[atom]),
                    Kind::Assumption { since } => atoms.any(|&atom| atom >= since && marked[atom]),
                };
                if is_relevant {
                    self.graph.mark([step.holds.node()], &mut marked);
                    (chosen[earlier], has_grown) = (true, true);
                }
            }
        }
        (0..position).filter(|&earlier| chosen[earlier]).collect()
    }

    /// Says that the `earlier` steps hold and the one at `position` does not. With it come the
    /// position and the variable of each input that it names.
    pub(super) fn formula(
        &self,
        position: usize,
        earlier: &[usize],
        case: Case,
    ) -> Metered<(Formula, Vec<(usize, Var)>)> {
        let truths: Vec<Truth> = (earlier.iter().map(|&step| self.steps[step].holds))
            .chain([!self.steps[position].holds])
            .collect();
        let mut translation = Translation::default();
        for node in self.graph.cone(truths.iter().map(|truth| truth.node())) {
            translation.add(self, node);
            translation.restrict(node, case);
        }
        for part in truths.iter().flat_map(|&truth| self.graph.conjuncts(truth)) {
            let prop = translation.prop(part);
            translation.builder.require(prop);
        }
        let formula = translation.builder.finish();
        let formula = formula.map_err(|error| Reason::Limit(error.to_string()))?;
        Ok((formula, translation.inputs))
    }
}

#[derive(Default)]
struct Translation {
    builder: FormulaBuilder,
    terms: FxHashMap<usize, Term>,
    props: FxHashMap<usize, Prop>,
    inputs: Vec<(usize, Var)>,
}

impl Translation {
    fn prop(&mut self, truth: Truth) -> Prop {
        match (self.props[&truth.node()], truth.is_negated()) {
            (prop, true) => self.builder.not(prop),
            (prop, false) => prop,
        }
    }

    /// A node of one value becomes that constant, so that a product with it is linear.
    fn restrict(&mut self, node: usize, case: Case) {
        match case {
            Case::Is(pivot, value) if pivot == node => {
                let term = self.terms.insert(node, value.into()).unwrap_or_default();
                self.builder.demand(|builder| builder.eq(term, value));
            }
            Case::IsNoneOf(pivot, values) if pivot == node => {
                for value in values {
                    self.builder
                        .demand(|builder| builder.ne(&self.terms[&node], value));
                }
            }
            _ => {}
        }
    }

    fn add(&mut self, obligations: &Obligations, position: usize) {
        let Entry { node, bounds, .. } = &obligations.graph.entries[position];
        let prop = match *node {
            Node::True => Prop::TRUE,
            // In one case of a split, this leaves a single element of a lookup.
            Node::AtMost(a, ref bound) => match self.terms[&a].as_constant() {
                Some(value) if value <= bound => Prop::TRUE,
                Some(_) => Prop::FALSE,
                None => self.builder.le(&self.terms[&a], bound),
            },
            Node::Equal(a, ref value) => self.builder.eq(&self.terms[&a], value),
            Node::Divides(a, b) => self.builder.divides(&self.terms[&a], &self.terms[&b]),
            Node::And(a, b) => {
                let parts = [self.prop(a), self.prop(b)];
                self.builder.and(parts)
            }
            _ => {
                let term = self.term(obligations, node);
                if let Some(Range { low, high }) = bounds {
                    self.builder.demand(|builder| builder.ge(&term, low));
                    self.builder.demand(|builder| builder.le(&term, high));
                }
                self.terms.insert(position, term);
                return;
            }
        };
        self.props.insert(position, prop);
    }

    fn term(&mut self, obligations: &Obligations, node: &Node) -> Term {
        match *node {
            Node::Input(position) => {
                let name = &obligations.inputs[position].0;
                let var = match self.builder.table().find_declared(name) {
                    None => self.builder.declare(name, Sort::Int),
                    Some(_) => self.builder.hidden(name, Sort::Int),
                };
                self.inputs.push((position, var));
                var.into()
            }
            Node::Sum(ref term) => term.substitute(|var| self.terms.get(&var.index())),
            Node::Name(a) => self.terms[&a].clone(),
            Node::Abs(a) => self.builder.abs(&self.terms[&a]),
            Node::Select(test, a, b) => {
                let test = self.prop(test);
                self.builder.select(test, &self.terms[&a], &self.terms[&b])
            }
            Node::Binary(op, a, b) => {
                let (a, b) = (self.terms[&a].clone(), self.terms[&b].clone());
                self.builder.apply(match op {
                    Binary::Product => Operation::Product(a, b),
                    Binary::Quotient(rounding) => Operation::Quotient(rounding, a, b),
                    Binary::Remainder(rounding) => Operation::Remainder(rounding, a, b),
                    Binary::Gcd => Operation::Gcd(a, b),
                    Binary::Bitwise(op, bits) => Operation::Bitwise(op, bits as u32, a, b),
                })
            }
            _ => unreachable!("a condition has no term"),
        }
    }
}
