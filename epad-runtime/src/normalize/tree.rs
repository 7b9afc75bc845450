//! The replacement tree.

use super::choice::Ranges;
use super::system::System;
use super::{Atom, Equation, Leaf, Recognition};
use crate::linear::Term;
use crate::{Int, Reason};
use std::fmt;
use std::ops::RangeInclusive;

#[derive(Clone)]
pub(super) struct Entry {
    pub parent: Option<usize>,
    pub edge: Edge,
    /// Primitive, over the variables: those of the edge, then those that they force.
    pub equations: Vec<Term>,
    pub body: Body,
}

#[derive(Clone)]
pub(super) enum Edge {
    Root,
    Quotient(Int),
    /// Both sides of the parent's atom are zero.
    Zero,
}

#[derive(Clone)]
pub(super) enum Body {
    Step(Replacement),
    Leaf(Solutions),
    /// Only the root stays in the tree like this.
    Refuted,
    Unexplored,
}

#[derive(Clone)]
pub(super) struct Replacement {
    pub fact: usize,
    pub quotients: Ranges,
    pub children: Vec<usize>,
    /// The least quotient that was not tried.
    pub unexplored_from: Option<Int>,
}

#[derive(Clone)]
pub(super) struct Solutions {
    /// Each variable as a term over the parameters.
    pub images: Vec<Term>,
    pub parameter_count: usize,
    /// The facts of the atoms that are left.
    pub atoms: Vec<usize>,
    pub ray: Option<Vec<Int>>,
}

/// The result of [`Formula::normalize`](crate::Formula::normalize).
///
/// The leaves of a complete tree hold exactly the solutions of the formula. A child without a leaf
/// below it is no node: its parent counts it among the [`refuted`](Step::refuted) quotients.
///
/// It displays as an outline with long numbers shortened; `{:#}` writes them in full.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let tree = formula.normalize()?;
/// assert!(tree.is_complete());
/// assert_eq!((tree.steps().count(), tree.leaves().count()), (1, 2));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    pub(super) system: System,
    /// In preorder.
    pub(super) nodes: Vec<Entry>,
    pub(super) stopped: Option<Reason>,
    pub(super) recognition: Recognition,
    pub(super) increasing: Option<bool>,
}

impl Tree {
    /// Whether every quotient was tried.
    pub fn is_complete(&self) -> bool {
        self.stopped.is_none()
    }

    /// Why the tree is incomplete.
    pub fn stopped(&self) -> Option<&Reason> {
        self.stopped.as_ref()
    }

    /// The node of the whole system.
    pub fn root(&self) -> Node<'_> {
        self.node(0)
    }

    /// The replacements, each before those below it.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        self.all().filter_map(Node::step)
    }

    /// The surviving leaves, by increasing quotients.
    pub fn leaves(&self) -> impl Iterator<Item = Leaf<'_>> {
        self.all().filter_map(Node::leaf)
    }

    pub(super) fn all(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        (0..self.nodes.len()).map(|index| self.node(index))
    }

    pub(super) fn node(&self, index: usize) -> Node<'_> {
        Node { tree: self, index }
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A node of a [`Tree`]. It is a [`Step`] or a [`Leaf`], unless the work stopped at it or it is a
/// root that fails before any replacement.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let tree = formula.normalize()?;
/// let last = tree.root().step().unwrap().children().last().unwrap();
/// assert_eq!(*last.quotient().unwrap(), 2);
/// assert!(last.leaf().is_some());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) tree: &'a Tree,
    pub(super) index: usize,
}

impl<'a> Node<'a> {
    /// The quotient of the parent's atom. The root has none, and neither has the child that stands
    /// for a divisor of zero when no quotient survives.
    pub fn quotient(self) -> Option<&'a Int> {
        match &self.entry().edge {
            Edge::Quotient(quotient) => Some(quotient),
            Edge::Root | Edge::Zero => None,
        }
    }

    /// The equations that this node adds: that of its quotient, then any that other constraints
    /// come to. The root has the formula's own.
    pub fn equations(self) -> Vec<Equation> {
        let (table, equations) = (self.tree.system.formula.table(), &self.entry().equations);
        equations
            .iter()
            .map(|term| Equation::new(table, term.clone()))
            .collect()
    }

    /// The replacement that is made here.
    pub fn step(self) -> Option<Step<'a>> {
        match &self.entry().body {
            Body::Step(replacement) => Some(Step {
                node: self,
                replacement,
            }),
            _ => None,
        }
    }

    /// The solutions, if no atom can be replaced here.
    pub fn leaf(self) -> Option<Leaf<'a>> {
        match &self.entry().body {
            Body::Leaf(solutions) => Some(Leaf {
                node: self,
                solutions,
            }),
            _ => None,
        }
    }

    pub(super) fn entry(self) -> &'a Entry {
        &self.tree.nodes[self.index]
    }

    pub(super) fn parent(self) -> Option<Node<'a>> {
        self.entry().parent.map(|parent| self.tree.node(parent))
    }

    pub(super) fn children(self) -> &'a [usize] {
        self.step().map_or(&[], |step| &step.replacement.children)
    }

    pub(super) fn coefficient_bits(self) -> usize {
        self.entry()
            .equations
            .iter()
            .map(Term::bit_len)
            .max()
            .unwrap_or(0)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.lines(Int::brief).into_iter();
        f.debug_list().entries(lines.map(|line| line.text)).finish()
    }
}

/// The replacement of one atom by its quotient equations.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let tree = formula.normalize()?;
/// let step = tree.root().step().unwrap();
/// assert_eq!(step.quotients(), [1.into()..=2.into()]);
/// assert!(step.refuted().is_empty());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Step<'a> {
    node: Node<'a>,
    replacement: &'a Replacement,
}

impl<'a> Step<'a> {
    /// The atom that is replaced.
    pub fn atom(self) -> Atom {
        self.node.tree.system.atom(self.replacement.fact)
    }

    /// All its quotients, as increasing ranges. They are those that the inequalities allow or, if
    /// these leave infinitely many, those that the other atoms on the same two terms allow.
    pub fn quotients(self) -> &'a [RangeInclusive<Int>] {
        &self.replacement.quotients
    }

    /// The children that survive, by increasing quotient.
    pub fn children(self) -> impl ExactSizeIterator<Item = Node<'a>> {
        self.replacement
            .children
            .iter()
            .map(move |&child| self.node.tree.node(child))
    }

    /// The quotients that no solution has.
    pub fn refuted(self) -> Vec<RangeInclusive<Int>> {
        let mut survivors = self.children().filter_map(Node::quotient).peekable();
        let mut refuted = Vec::new();
        for range in self.quotients() {
            let (mut low, mut high) = range.clone().into_inner();
            if let Some(unexplored) = &self.replacement.unexplored_from {
                high = high.min(unexplored - 1);
            }
            while let Some(survivor) = survivors.next_if(|&survivor| *survivor <= high) {
                refuted.push(std::mem::replace(&mut low, survivor + 1)..=survivor - 1);
            }
            refuted.push(low..=high);
        }
        refuted.retain(|range| !range.is_empty());
        refuted
    }

    /// The quotients that the budget did not reach.
    pub fn unexplored(self) -> Vec<RangeInclusive<Int>> {
        let from = self.replacement.unexplored_from.as_ref();
        let rest = |range: &RangeInclusive<Int>| {
            Some(range.start().max(from?).clone()..=range.end().clone())
        };
        self.quotients()
            .iter()
            .filter_map(rest)
            .filter(|range| !range.is_empty())
            .collect()
    }

    /// The bit length of the largest coefficient in the equations of the surviving children.
    pub fn coefficient_bits(self) -> usize {
        self.children()
            .map(Node::coefficient_bits)
            .max()
            .unwrap_or(0)
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node.fmt(f)
    }
}
