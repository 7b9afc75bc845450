//! Boolean structure as clauses.
//!
//! This is Tseitin's encoding, with only the polarities that are used (Plaisted and Greenbaum). The
//! clauses merely define the gates, so they stay true when an assertion is taken back.

use super::sat::{Lit, Sat};
use crate::budget::{Meter, Metered};
use crate::formula::{Formula, Node};
use crate::solve::why::{Why, Whys};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A literal that is equivalent to some proposition, for this reason.
pub(super) type Encoded = (Lit, Why);

/// Conjunctions of literals, each with a variable. Only the direction in which a gate is used
/// gets clauses, so a gate that is false for no reason constrains nothing.
#[derive(Default)]
pub(super) struct Gates {
    by_inputs: FxHashMap<Arc<[Lit]>, Lit>,
    inputs: FxHashMap<usize, Arc<[Lit]>>,
    /// By literal, whether its being true has consequences.
    has_clauses: Vec<bool>,
    /// By literal, whether something that is asserted or assumed may need it, and those literals.
    is_active: Vec<bool>,
    pub active: Vec<Lit>,
    /// The literals that must hold.
    roots: Vec<Lit>,
}

impl Gates {
    pub fn and(&mut self, mut lits: Vec<Lit>, sat: &mut Sat) -> Lit {
        lits.retain(|&lit| lit != Lit::TRUE);
        lits.sort_unstable();
        lits.dedup();
        match lits[..] {
            [] => Lit::TRUE,
            [Lit::FALSE, ..] => Lit::FALSE,
            [only] => only,
            _ => *self
                .by_inputs
                .entry(lits.into())
                .or_insert_with_key(|inputs| {
                    let gate = sat.fresh();
                    self.inputs.insert(gate.var(), inputs.clone());
                    gate
                }),
        }
    }

    /// Encodes the assertions of a formula. `leaf` gives the literal of the atom at a node.
    pub fn encode(
        &mut self,
        formula: &Formula,
        sat: &mut Sat,
        whys: &mut Whys,
        meter: &Meter,
        mut leaf: impl FnMut(usize, &mut Gates, &mut Sat) -> Encoded,
    ) -> Metered<Vec<Encoded>> {
        let mut encoded: Vec<Encoded> = Vec::with_capacity(formula.nodes().len());
        for (index, (node, uses)) in formula.nodes().iter().zip(formula.uses()).enumerate() {
            meter.tick(4 + node.children().len())?;
            let mut children = node.children().iter().map(|child| encoded[child.index()]);
            encoded.push(match node {
                _ if uses == 0 => (Lit::TRUE, Why::NONE),
                Node::Constant(value) => (Lit::TRUE.signed(*value), Why::NONE),
                Node::Not(inner) => (!encoded[inner.index()].0, encoded[inner.index()].1),
                Node::And(_) | Node::Or(_) => {
                    let is_and = matches!(node, Node::And(_));
                    children
                        .clone()
                        .find(|child| child.0 == Lit::FALSE.signed(is_and))
                        .unwrap_or_else(|| {
                            let inputs = children
                                .clone()
                                .map(|child| child.0.signed(is_and))
                                .collect();
                            (
                                self.and(inputs, sat).signed(is_and),
                                whys.join_all(children.by_ref().map(|child| child.1)),
                            )
                        })
                }
                _ => leaf(index, self, sat),
            });
        }
        Ok(formula
            .assertions()
            .iter()
            .map(|assertion| encoded[assertion.prop.index()])
            .collect())
    }

    /// Asserts a literal, with the clauses of the gates below it.
    pub fn require(&mut self, root: Lit, why: Why, sat: &mut Sat, whys: &mut Whys) {
        self.roots.push(root);
        sat.add(vec![root], why, whys);
        self.activate(root, sat, whys);
    }

    /// Takes back all but the first `count` active literals. Their clauses only define gates, so
    /// they stay, and so does all that was learned from them.
    pub fn deactivate(&mut self, count: usize, sat: &mut Sat) {
        for lit in self.active.drain(count..) {
            self.is_active[lit.code()] = false;
            if !self.is_active[(!lit).code()] {
                sat.order.disable(lit.var());
            }
        }
    }

    /// Makes a literal mean what it stands for, and lets the search decide all below it.
    pub fn activate(&mut self, root: Lit, sat: &mut Sat, whys: &mut Whys) {
        self.is_active.resize(sat.watches.len(), false);
        self.has_clauses.resize(sat.watches.len(), false);
        let mut pending = vec![root];
        while let Some(lit) = pending.pop() {
            if std::mem::replace(&mut self.is_active[lit.code()], true) {
                continue;
            }
            self.active.push(lit);
            sat.order.enable(lit.var());
            let Some(inputs) = self.inputs.get(&lit.var()) else {
                continue;
            };
            let inputs = inputs.iter().map(|input| input.signed(lit.is_positive()));
            pending.extend(inputs.clone());
            if std::mem::replace(&mut self.has_clauses[lit.code()], true) {
                continue;
            }
            if lit.is_positive() {
                inputs.for_each(|input| sat.add(vec![!lit, input], Why::NONE, whys));
            } else {
                sat.add(inputs.chain([!lit]).collect(), Why::NONE, whys);
            }
        }
    }

    /// True literals, none of them a gate, that are enough to make all roots and assumptions true. The earliest
    /// ones are preferred, so that a conflict among them jumps far back.
    pub fn justification(&self, assumptions: &[Lit], sat: &Sat) -> Vec<Lit> {
        let (mut leaves, mut pending) = (Vec::new(), [&self.roots, assumptions].concat());
        let mut visited = vec![false; sat.causes.len()];
        while let Some(lit) = pending.pop() {
            if std::mem::replace(&mut visited[lit.var()], true) {
                continue;
            }
            match self.inputs.get(&lit.var()) {
                None => leaves.push(lit),
                Some(inputs) if lit.is_positive() => pending.extend(inputs.iter()),
                Some(inputs) => {
                    let reasons = inputs
                        .iter()
                        .map(|&input| !input)
                        .filter(|&reason| sat.value(reason) == Some(true));
                    pending.push(
                        reasons
                            .min_by_key(|reason| (!visited[reason.var()], sat.levels[reason.var()]))
                            .expect("a false gate has a false input"),
                    );
                }
            }
        }
        leaves
    }
}
