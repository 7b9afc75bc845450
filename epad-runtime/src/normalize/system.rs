//! A formula as a flat list of literals.

use crate::formula::{Constraint, Node, Prop, Relation, Sort, Term};
use crate::linear::Literal;
use crate::{Error, ErrorKind, Formula, Int};
use std::fmt;

/// Where a literal stands in the formula.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub constraint: usize,
    pub prop: Prop,
    pub negated: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Fact {
    pub literal: Literal,
    /// `None` for what a variable's sort says.
    pub origin: Option<Origin>,
}

#[derive(Clone, Debug)]
pub(super) struct System {
    pub formula: Formula,
    pub facts: Vec<Fact>,
}

impl System {
    /// Fails if the formula leaves EPAD or needs a disjunction. A `bool` becomes a number from 0 to 1.
    pub fn of(formula: &Formula) -> Result<System, Error> {
        formula.require_epad()?;
        let known = constant_values(formula);
        let mut seen = vec![[false; 2]; formula.nodes().len()];
        let mut facts = sort_facts(formula);
        for (constraint, assertion) in formula.assertions().iter().enumerate() {
            let mut pending = vec![(assertion.prop, false)];
            while let Some((prop, negated)) = pending.pop() {
                let node = formula.node(prop);
                if std::mem::replace(&mut seen[prop.index()][usize::from(negated)], true) {
                    continue;
                }
                let literal = match (node, known[prop.index()]) {
                    (Node::Compare(term, relation), _) => comparison(term, *relation, negated),
                    (Node::Divides(left, right), _) if negated => {
                        Literal::NotDivides(left.clone(), right.clone())
                    }
                    (Node::Divides(left, right), _) => {
                        Literal::Divides(left.clone(), right.clone())
                    }
                    (Node::Bool(var), _) => Literal::Zero(*var - i64::from(!negated)),
                    (_, Some(value)) if value != negated => continue,
                    (_, Some(_)) => Literal::Natural(Term::from(-1)),
                    (_, None) => {
                        let parts = node.children().iter().rev();
                        let parts = parts.filter(|part| known[part.index()].is_none());
                        let (flips, is_or) =
                            (matches!(node, Node::Not(_)), matches!(node, Node::Or(_)));
                        if is_or != negated && parts.clone().count() > 1 {
                            return Err(disjunction(formula.constraint(constraint)));
                        }
                        pending.extend(parts.map(|&part| (part, negated != flips)));
                        continue;
                    }
                };
                let origin = Some(Origin {
                    constraint,
                    prop,
                    negated,
                });
                facts.push(Fact { literal, origin });
            }
        }
        Ok(System {
            formula: formula.clone(),
            facts,
        })
    }

    pub fn variable_count(&self) -> usize {
        self.formula.variable_count()
    }

    /// The facts that are atoms `L | M` of these constraints.
    pub fn atoms_of(
        &self,
        constraints: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<usize>, Error> {
        let mut by_constraint = vec![Vec::new(); self.formula.assertions().len()];
        for (index, fact) in self.facts.iter().enumerate() {
            if let (Literal::Divides(..), Some(origin)) = (&fact.literal, fact.origin) {
                by_constraint[origin.constraint].push(index);
            }
        }
        let mut order = Vec::new();
        for constraint in constraints {
            let Some(atoms) = by_constraint.get(constraint) else {
                let count = by_constraint.len();
                let message =
                    format!("there is no constraint {constraint}, only {count} from 0 on");
                return Err(Error::new(ErrorKind::Argument, message));
            };
            order.extend(atoms);
        }
        Ok(order)
    }

    pub fn atom(&self, fact: usize) -> Atom {
        let Fact { literal, origin } = &self.facts[fact];
        Atom {
            formula: self.formula.clone(),
            sides: literal.as_atom().expect("the fact is an atom"),
            constraint: origin.expect("sorts give no atoms").constraint,
        }
    }
}

fn disjunction(constraint: Constraint) -> Error {
    let message = format!("a conjunction is needed, but `{constraint}` holds a disjunction");
    Error::new(ErrorKind::Unsupported, message).at(constraint.source())
}

fn sort_facts(formula: &Formula) -> Vec<Fact> {
    let table = formula.table();
    let bounds = table.all().flat_map(|var| match table.sort(var) {
        Sort::Bool => vec![Term::from(var), -var + 1],
        sort => Vec::from_iter(sort.least().map(|least| var - least)),
    });
    let fact = |bound| Fact {
        literal: Literal::Natural(bound),
        origin: None,
    };
    bounds.map(fact).collect()
}

fn comparison(term: &Term, relation: Relation, negated: bool) -> Literal {
    match (relation, negated) {
        (Relation::Equal, false) => Literal::Zero(term.clone()),
        (Relation::Equal, true) => Literal::NonZero(term.clone()),
        (Relation::AtMost, false) => Literal::Natural(-term),
        (Relation::AtMost, true) => Literal::Natural(term - 1),
        (Relation::Less, false) => Literal::Natural(-term - 1),
        (Relation::Less, true) => Literal::Natural(term.clone()),
    }
}

/// The truth of the nodes that constants decide, so that `0 > 1 || p` counts as `p`.
fn constant_values(formula: &Formula) -> Vec<Option<bool>> {
    let mut known: Vec<Option<bool>> = Vec::with_capacity(formula.nodes().len());
    for node in formula.nodes() {
        let parts = || node.children().iter().map(|part| known[part.index()]);
        let connect = |absorbing: bool| match parts().any(|part| part == Some(absorbing)) {
            true => Some(absorbing),
            false => parts().all(|part| part.is_some()).then_some(!absorbing),
        };
        known.push(match node {
            Node::Constant(value) => Some(*value),
            Node::Compare(term, relation) if term.is_constant() => {
                Some(comparison(term, *relation, false).holds(&[]))
            }
            Node::Divides(left, right) if left.is_constant() && right.is_constant() => {
                Some(left.constant().divides(right.constant()))
            }
            Node::Not(inner) => known[inner.index()].map(|value| !value),
            Node::And(_) => connect(false),
            Node::Or(_) => connect(true),
            _ => None,
        });
    }
    known
}

/// An atom `L | M` of a formula, or an equality in the role of the atom `0 | F`.
///
/// It displays with long numbers shortened; `{:#}` writes them in full.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let tree = formula.normalize()?;
/// assert_eq!(tree.root().step().unwrap().atom().to_string(), "x | y");
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Atom {
    formula: Formula,
    sides: [Term; 2],
    constraint: usize,
}

impl Atom {
    /// The constraint in which it stands.
    pub fn constraint(&self) -> Constraint<'_> {
        self.formula.constraint(self.constraint)
    }

    pub(super) fn text(&self, number: Spelling) -> String {
        let text = |term: &Term| term.to_text(|var| self.formula.table().name(var), number);
        let [divisor, multiple] = &self.sides;
        if divisor.is_zero() {
            let (left, right) = multiple.sides();
            format!("{} = {}", text(&left), text(&right))
        } else {
            format!("{} | {}", text(divisor), text(multiple))
        }
    }
}

/// A way to write numbers.
pub(super) type Spelling = fn(&Int) -> String;

/// In full for `{:#}`, and otherwise shortened.
pub(super) fn spelling(f: &fmt::Formatter<'_>) -> Spelling {
    if f.alternate() {
        Int::to_string
    } else {
        Int::brief
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(spelling(f)))
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
