//! Existential formulas of linear integer arithmetic with divisibility.

mod builder;
mod check;
mod definable;
mod display;
mod embed;
mod model;
mod nonlinear;
mod operation;
mod summary;
#[cfg(test)]
mod tests;
mod variables;

pub use crate::linear::{Term, Var};
pub use builder::FormulaBuilder;
pub use model::Model;
pub use variables::Sort;

pub(crate) use embed::{Embedded, Image, image};
pub(crate) use operation::{BitOp, Definition, Operation, Rounding};
pub(crate) use summary::{Meaning, Summarized};
pub(crate) use variables::{Role, Variables};

use crate::Source;
use std::sync::Arc;

/// A proposition of one formula: an atom, or a Boolean combination of propositions.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// let mut builder = Formula::builder();
/// let x = builder.declare("x", Sort::Int);
/// let (even, odd) = (builder.divides(2, x), builder.divides(2, x + 1));
/// let both = builder.and([even, odd]);
/// builder.require(both);
/// assert!(builder.finish()?.solve().is_unsat());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prop(u32);

impl Prop {
    /// The proposition that never holds.
    pub const FALSE: Prop = Prop(0);
    /// The proposition that always holds.
    pub const TRUE: Prop = Prop(1);

    pub(crate) fn constant(value: bool) -> Prop {
        if value { Prop::TRUE } else { Prop::FALSE }
    }

    pub(crate) fn new(index: usize) -> Prop {
        Prop(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a term compares with zero. `Less` is kept apart so that homogeneous systems stay so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    AtMost,
    Less,
}

/// A node's children come before it, so one pass in order visits a formula from the bottom up.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(bool),
    Bool(Var),
    Compare(Term, Relation),
    Divides(Term, Term),
    /// The variable has the value of an operation that EPAD cannot express in a few atoms: a
    /// product, a quotient by a term, or a bitwise operation.
    Apply(Arc<Definition>),
    Not(Prop),
    And(Box<[Prop]>),
    Or(Box<[Prop]>),
}

impl Node {
    /// The variables that the node mentions itself, some of them twice.
    pub fn vars(&self) -> Vec<Var> {
        match self {
            Node::Bool(var) => vec![*var],
            Node::Compare(term, _) => term.vars().collect(),
            Node::Divides(divisor, multiple) => divisor.vars().chain(multiple.vars()).collect(),
            Node::Apply(definition) => (definition.operation.operands().flat_map(Term::vars))
                .chain([definition.var])
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn children(&self) -> &[Prop] {
        match self {
            Node::Not(child) => std::slice::from_ref(child),
            Node::And(children) | Node::Or(children) => children,
            _ => &[],
        }
    }
}

/// A proposition that must hold.
#[derive(Clone, Debug)]
pub(crate) struct Assertion {
    pub prop: Prop,
    pub source: Source,
    /// A definition can be met at every value of the other variables by choosing variables of
    /// role [`Role::Defined`], so it may stay outside a negation.
    pub is_definition: bool,
    /// What `prop` says, if it makes one variable a function of earlier ones.
    pub definition: Option<Arc<Definition>>,
}

/// A conjunction of constraints over existentially quantified variables.
///
/// Write one with `epad!` or a [`FormulaBuilder`]. Cloning is cheap.
///
/// ```
/// # use epad_runtime::Formula;
/// let formula = Formula::from_smtlib("(declare-const x Int) (assert (= (* 3 x) 12))")?;
/// assert_eq!(formula.variables().count(), 1);
/// assert_eq!(formula.solve().model().unwrap()["x"], 4);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Formula {
    variables: Arc<Variables>,
    nodes: Arc<Vec<Node>>,
    assertions: Arc<Vec<Assertion>>,
    summaries: Arc<Vec<summary::Summary>>,
}

impl Formula {
    /// Starts an empty formula.
    pub fn builder() -> FormulaBuilder {
        FormulaBuilder::new()
    }

    /// The names and sorts of the variables that the author declared, in order.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Sort)> {
        let table = &self.variables;
        table
            .declared()
            .map(|var| (table.label(var), table.sort(var)))
    }

    /// The number of variables, hidden ones included.
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// The variable of this name.
    pub fn var(&self, name: &str) -> Option<Var> {
        self.variables.find(name)
    }

    /// The constraints in order, with those that define terms such as `x % y`.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = Constraint<'_>> {
        (0..self.assertions.len()).map(|index| self.constraint(index))
    }

    /// The number of atoms: comparisons, divisibilities, and definitions of terms outside EPAD.
    pub fn atom_count(&self) -> usize {
        self.count(|node| matches!(node, Node::Compare(..) | Node::Divides(..) | Node::Apply(_)))
    }

    /// The number of atoms `L | M`.
    pub fn divisibility_count(&self) -> usize {
        self.count(|node| matches!(node, Node::Divides(..)))
    }

    fn count(&self, wanted: impl Fn(&Node) -> bool) -> usize {
        self.nodes
            .iter()
            .zip(self.uses())
            .filter(|(node, uses)| *uses > 0 && wanted(node))
            .count()
    }

    /// How often each node is referred to, by constraints or by nodes that they reach.
    pub(crate) fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0u32; self.nodes.len()];
        for assertion in self.assertions() {
            uses[assertion.prop.index()] += 1;
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if uses[index] > 0 {
                node.children()
                    .iter()
                    .for_each(|child| uses[child.index()] += 1);
            }
        }
        uses
    }

    pub(crate) fn table(&self) -> &Arc<Variables> {
        &self.variables
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn node(&self, prop: Prop) -> &Node {
        &self.nodes[prop.index()]
    }

    pub(crate) fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    pub(crate) fn constraint(&self, index: usize) -> Constraint<'_> {
        Constraint {
            formula: self,
            index,
        }
    }

    /// The same variables and nodes under other assertions.
    pub(crate) fn with_assertions(&self, assertions: Vec<Assertion>) -> Formula {
        Formula {
            assertions: Arc::new(assertions),
            ..self.clone()
        }
    }
}

/// One constraint of a [`Formula`]. It displays as its author wrote it, where that is known.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// let mut builder = Formula::builder();
/// let x = builder.declare("x", Sort::Int);
/// let atom = builder.divides(x, 12);
/// builder.require(atom);
/// let formula = builder.finish()?;
/// let first = formula.constraints().next().unwrap();
/// assert_eq!((first.index(), first.to_string().as_str()), (0, "x | 12"));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Constraint<'a> {
    formula: &'a Formula,
    index: usize,
}

impl<'a> Constraint<'a> {
    /// Its position among the formula's constraints.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Where it was written.
    pub fn source(&self) -> &'a Source {
        &self.formula.assertions[self.index].source
    }
}
