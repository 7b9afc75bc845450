//! From a formula to polynomial constraints.
//!
//! A product becomes an equation. A quotient `q` and its remainder `r` become
//! `dividend = q * divisor + r` with the range of `r`.

use super::graph::{Graph, System};
use super::ring::size;
use crate::budget::{Meter, Metered};
use crate::formula::{Definition, Formula, Node, Operation, Prop, Rounding, Term, Var};
use crate::solve::why::Why;
use crate::{Int, Reason};
use rustc_hash::{FxHashMap, FxHashSet};

/// A product with more summands than this is not expanded. Its sides get unknowns instead.
const EXPANDED_SUMMANDS: usize = 36;

struct Translation<'a> {
    graph: &'a mut Graph,
    system: System,
    /// The quotient and the remainder of each division.
    divisions: FxHashMap<(Rounding, Term, Term), [Var; 2]>,
}

/// `reasons` has one entry for each assertion. With `keeps_remainders`, a remainder by a term is
/// left to its divisibility atom.
pub(super) fn translate(
    formula: &Formula,
    reasons: &[Why],
    keeps_remainders: bool,
    graph: &mut Graph,
    meter: &Meter,
) -> Metered<System> {
    let mut to = Translation {
        graph,
        system: System::default(),
        divisions: FxHashMap::default(),
    };
    for var in formula.table().all() {
        if let Some(least) = formula.table().sort(var).least() {
            let bound = to.graph.natural(var - least);
            to.define(bound);
        }
    }
    // The definitions of divisions are stated anew, and first.
    let mut restated = FxHashSet::default();
    for (index, assertion) in formula.assertions().iter().enumerate() {
        let Some(Definition { var, operation }) = assertion.definition.as_deref() else {
            continue;
        };
        let (rounding, a, b, part) = match operation {
            Operation::Quotient(rounding, a, b) => (rounding, a, b, 0),
            Operation::Remainder(_, _, b) if keeps_remainders && !b.is_constant() => continue,
            Operation::Remainder(rounding, a, b) => (rounding, a, b, 1),
            _ => continue,
        };
        meter.tick(20 * (a.cost() + b.cost()))?;
        let parts = to.division(*rounding, a, b, Some((part, *var)));
        let same = to.graph.zero(parts[part] - var);
        to.define(same);
        restated.insert(index);
    }
    let kept = (0..reasons.len()).filter(|index| !restated.contains(index));
    let kept: Vec<usize> = kept.collect();
    let assertions = kept
        .iter()
        .map(|&index| formula.assertions()[index].clone());
    let rest = formula.with_assertions(assertions.collect());
    let mut props: Vec<Prop> = Vec::with_capacity(rest.nodes().len());
    for (node, uses) in rest.nodes().iter().zip(rest.uses()) {
        meter.tick(20)?;
        props.push(match node {
            _ if uses == 0 => Prop::TRUE,
            Node::Apply(definition) => {
                let value = match &definition.operation {
                    Operation::Product(a, b) => to.product(a, b),
                    Operation::Quotient(way, a, b) => to.division(*way, a, b, None)[0].into(),
                    other => return Err(Reason::Outside(formula.describe_operation(other))),
                };
                to.graph.zero(value - definition.var)
            }
            _ => (to.graph).copy(node, &mut |_, term| term.clone(), &|p| props[p.index()]),
        });
    }
    let stated = (rest.assertions().iter().zip(kept))
        .map(|(assertion, index)| (props[assertion.prop.index()], reasons[index]));
    to.system.goals.extend(stated);
    Ok(to.system)
}

impl Translation<'_> {
    /// Adds a constraint that only gives meaning to unknowns, and so rests on no assumption.
    fn define(&mut self, prop: Prop) {
        self.system.goals.push((prop, Why::NONE));
    }

    fn product(&mut self, left: &Term, right: &Term) -> Term {
        let mut sides = [left.clone(), right.clone()];
        if size(left) * size(right) > EXPANDED_SUMMANDS {
            for side in sides.iter_mut().filter(|side| size(side) > 1) {
                let alias = self.graph.ring.unknown();
                let same = self
                    .graph
                    .zero(std::mem::replace(side, alias.into()) - alias);
                self.define(same);
            }
        }
        let product = self.graph.ring.mul(&sides[0], &sides[1]);
        self.system.products.push(sides);
        product
    }

    /// The quotient and the remainder. If they are new, `own` names the variable for one of them.
    fn division(
        &mut self,
        rounding: Rounding,
        dividend: &Term,
        divisor: &Term,
        own: Option<(usize, Var)>,
    ) -> [Var; 2] {
        let is_positive = divisor.as_constant().is_some_and(Int::is_positive);
        let rounding = match rounding {
            Rounding::Down if is_positive => Rounding::Euclid,
            other => other,
        };
        let key = (rounding, dividend.clone(), divisor.clone());
        if let Some(&parts) = self.divisions.get(&key) {
            return parts;
        }
        let parts = [0, 1].map(|part| match own {
            Some((named, var)) if named == part => var,
            _ => self.graph.ring.unknown(),
        });
        self.divisions.insert(key, parts);
        let multiple = self.product(&parts[0].into(), divisor);
        let graph = &mut *self.graph;
        let exact = graph.zero(multiple + parts[1] - dividend);
        let (by_zero, nothing) = (graph.zero(divisor.clone()), graph.zero(parts[0].into()));
        let constraints = [
            exact,
            graph.implies(&[by_zero], nothing),
            graph.remainder_range(rounding, dividend, divisor, parts[1]),
        ];
        constraints.into_iter().for_each(|prop| self.define(prop));
        parts
    }
}

impl Graph {
    /// Unless the divisor is 0, `rest` has the size and the sign of a remainder.
    fn remainder_range(
        &mut self,
        rounding: Rounding,
        dividend: &Term,
        divisor: &Term,
        rest: Var,
    ) -> Prop {
        let mut clauses = Vec::new();
        for sign in [1, -1] {
            let magnitude = divisor * sign;
            let has_sign = self.natural(&magnitude - 1);
            // Each case is a condition and the sign that the remainder has under it.
            let cases = match rounding {
                Rounding::Euclid => vec![(Prop::TRUE, 1)],
                Rounding::Down => vec![(Prop::TRUE, sign)],
                Rounding::Up => vec![(Prop::TRUE, -sign)],
                Rounding::Zero => [1, -1]
                    .map(|way| (self.natural(dividend * way), way))
                    .into(),
            };
            for (condition, way) in cases {
                for bound in [rest * way, &magnitude - rest * way - 1] {
                    let bound = self.natural(bound);
                    clauses.push(self.implies(&[has_sign, condition], bound));
                }
            }
        }
        self.and(&clauses)
    }

    /// Replaces each divisibility by a term with an equation on a new quotient, so that the
    /// relaxation is linear. Tells whether there was any.
    pub fn spell_divisibilities(&mut self, system: &mut System, meter: &Meter) -> Metered<bool> {
        let is_by_term = |node: &Node| matches!(node, Node::Divides(by, _) if !by.is_constant());
        let nodes = self.reachable(&system.goals);
        if !nodes.iter().any(|&prop| is_by_term(self.node(prop))) {
            return Ok(false);
        }
        let mut copies: FxHashMap<Prop, Prop> = FxHashMap::default();
        let required: FxHashMap<Prop, Why> = system.goals.iter().copied().collect();
        let mut definitions = Vec::new();
        for prop in nodes {
            meter.tick(20)?;
            let copy = match self.node(prop).clone() {
                Node::Divides(divisor, multiple) if !divisor.is_constant() => {
                    let quotient = Term::from(self.ring.unknown());
                    let rest = &multiple - self.ring.mul(&quotient, &divisor);
                    let atom = if let Some(&why) = required.get(&prop) {
                        definitions.push((self.zero(rest), why));
                        prop
                    } else {
                        let remainder = self.ring.unknown();
                        let range =
                            self.remainder_range(Rounding::Euclid, &multiple, &divisor, remainder);
                        definitions.push((self.zero(rest - remainder), Why::NONE));
                        definitions.push((range, Why::NONE));
                        self.zero(remainder.into())
                    };
                    system.products.insert(0, [quotient, divisor]);
                    atom
                }
                node if node.children().is_empty() => prop,
                node => self.copy(&node, &mut |_, term| term.clone(), &|child| copies[&child]),
            };
            copies.insert(prop, copy);
        }
        system.goals.retain_mut(|goal| {
            let is_spelled = is_by_term(self.node(goal.0));
            goal.0 = copies[&goal.0];
            !is_spelled
        });
        // First, so that these equations are solved before the atoms are met again.
        system.goals.splice(0..0, definitions);
        Ok(true)
    }
}
