//! Setting aside what the solver cannot reason about.
//!
//! An assertion is over-approximated. A universal quantifier becomes a new `Bool` constant, and the
//! parser has already made each function of another theory uninterpreted. Every model of the
//! assertion gives a model of what is left, so `unsat` stands and `sat` says nothing.

use crate::arrange::Arrange;
use crate::smtlib::sorts::Sort;
use crate::smtlib::terms::{Feature, Function, Id, Op, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// Why an assertion says less than the script does.
#[derive(Clone, Debug)]
pub(in crate::smtlib) enum Omission {
    Universal,
    /// With a description of what is foreign.
    Foreign(String),
    /// The assertion stands for a recursive definition, which may be contradictory.
    Recursion,
}

impl Omission {
    /// What lies outside EPAD, for a message.
    pub fn subject(&self) -> &str {
        match self {
            Omission::Universal => "a universal quantifier",
            Omission::Foreign(subject) => subject,
            Omission::Recursion => "a recursive definition",
        }
    }
}

/// A term with no universal quantifier that follows from an expanded assertion, and what it lacks.
pub(super) fn weaken(terms: &mut Terms, assertion: Id) -> (Id, Option<Omission>) {
    let (mut holders, universal) = quantifiers(terms, assertion);
    if universal.is_empty() {
        let omission = foreign_part(terms, assertion).map(Omission::Foreign);
        return (assertion, omission);
    }
    holders.arrange();
    holders.dedup();
    let mut replaced = FxHashMap::default();
    for id in holders {
        let replacement = if universal.contains(&id) {
            let symbol = terms.add_function(Function {
                is_foreign: true,
                ..Function::new("forall", Vec::new(), Sort::BOOL)
            });
            terms.make(Op::Apply(symbol), true, &[])
        } else {
            let operands = terms.operands(id).iter();
            let operands: Vec<Id> = operands.map(|id| *replaced.get(id).unwrap_or(id)).collect();
            terms.make(terms.op(id), terms.is_bool(id), &operands)
        };
        replaced.insert(id, replacement);
    }
    (replaced[&assertion], Some(Omission::Universal))
}

/// The terms that hold a quantifier, and those quantifiers that stand under a negation somewhere.
/// The variables of all others can be treated as constants.
fn quantifiers(terms: &Terms, assertion: Id) -> (Vec<Id>, FxHashSet<Id>) {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![(assertion, true)]);
    let mut universal = FxHashSet::default();
    while let Some((id, is_positive)) = pending.pop() {
        if !terms.has(id, Feature::Quantifier) || !seen.insert((id, is_positive)) {
            continue;
        }
        for (index, &operand) in terms.operands(id).iter().enumerate() {
            match terms.op(id) {
                Op::Exists if !is_positive => drop(universal.insert(id)),
                Op::Not => pending.push((operand, !is_positive)),
                Op::Exists | Op::And | Op::Or => pending.push((operand, is_positive)),
                Op::Ite if index > 0 => pending.push((operand, is_positive)),
                _ => pending.extend([(operand, true), (operand, false)]),
            }
        }
    }
    (seen.into_iter().map(|(id, _)| id).collect(), universal)
}

/// Describes one foreign sort or function of an expanded term, if it has any.
pub(super) fn foreign_part(terms: &Terms, mut id: Id) -> Option<String> {
    loop {
        if let Op::Apply(symbol) = terms.op(id)
            && let function @ Function {
                is_foreign: true, ..
            } = terms.function(symbol)
        {
            let mut sorts = function.parameters.iter().chain([&function.result]);
            return Some(match sorts.find(|sort| sort.is_foreign()) {
                Some(&sort) => format!("the sort `{:.80}`", terms.sorts.describe(sort)),
                None => terms.describe(id),
            });
        }
        id = *(terms.operands(id).iter()).find(|&&operand| terms.has(operand, Feature::Foreign))?;
    }
}
