//! The solutions at the end of a branch.

use super::system::spelling;
use super::tree::Solutions;
use super::{Atom, Equation, Node};
use crate::arrange::Arrange;
use crate::formula::{Sort, Term, Var};
use crate::linear::Literal;
use crate::{Error, ErrorKind, Formula, Model, suggest};
use rustc_hash::FxHashMap;
use std::fmt;

/// A node in which no atom has finitely many quotients, most often because none is left.
///
/// A leaf with a [`ray`](Self::ray) or a [`point`](Self::point) has a solution. Any other was
/// searched only briefly, and solving [`to_formula`](Self::to_formula) settles it.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// // The formula is `x | y`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let tree = formula.normalize()?;
/// let leaf = tree.leaves().next().unwrap();
/// assert_eq!((leaf.atoms().len(), leaf.parameter_count()), (1, 2));
/// assert!(leaf.to_formula().solve().is_sat());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Leaf<'a> {
    pub(super) node: Node<'a>,
    pub(super) solutions: &'a Solutions,
}

impl Leaf<'_> {
    /// The equations of the branch, from the root down.
    pub fn equations(self) -> Vec<Equation> {
        self.branch().flat_map(Node::equations).collect()
    }

    /// The atoms that are left, since they have infinitely many quotients.
    pub fn atoms(self) -> Vec<Atom> {
        let system = &self.node.tree.system;
        self.solutions
            .atoms
            .iter()
            .map(|&fact| system.atom(fact))
            .collect()
    }

    /// How many integers it takes to describe a solution of the equations.
    pub fn parameter_count(self) -> usize {
        self.solutions.parameter_count
    }

    /// The least positive solution of a leaf with one parameter. In a homogeneous system the others
    /// are its multiples. If no solution is positive in every variable, it is a small nonzero one.
    pub fn ray(self) -> Option<Model> {
        Some(Model::new(
            self.formula().table(),
            self.solutions.ray.clone()?,
        ))
    }

    /// The only solution of a leaf without parameters.
    pub fn point(self) -> Option<Model> {
        let values = self
            .solutions
            .images
            .iter()
            .map(|image| image.as_constant().cloned());
        Some(Model::new(
            self.formula().table(),
            values.collect::<Option<_>>()?,
        ))
    }

    /// What the leaf says about the variables with these names.
    pub fn project(
        self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Projection, Error> {
        let (formula, mut chosen) = (self.formula(), Vec::new());
        for name in names {
            let name = name.as_ref();
            let Some(var) = formula.var(name) else {
                let hint = suggest::suggestion(name, formula.variables().map(|known| known.0));
                return Err(Error::new(
                    ErrorKind::Name,
                    format!("there is no variable `{name}`{hint}"),
                ));
            };
            if !chosen.contains(&var) {
                chosen.push(var);
            }
        }
        let (table, mut builder) = (formula.table(), Formula::builder());
        let mut images = FxHashMap::default();
        for &var in &chosen {
            let copy = builder.declare(&table.name(var), table.sort(var));
            images.insert(var, builder.image_of(copy));
        }
        builder.include(&self.to_formula(), |var| images.remove(&var));
        let restricted = |ray: Model| {
            chosen
                .iter()
                .map(|&var| (table.name(var), ray[var].clone()))
                .collect()
        };
        Ok(Projection {
            ray: self.ray().map(restricted),
            equations: self.relations(chosen),
            formula: builder.finish()?,
        })
    }

    /// The leaf as a formula over the same variables: the side conditions, the equations, and the
    /// atoms that are left.
    pub fn to_formula(self) -> Formula {
        let (system, formula) = (&self.node.tree.system, self.formula());
        let mut builder = formula.with_assertions(Vec::new()).to_builder();
        for (index, fact) in system.facts.iter().enumerate() {
            let is_gone = matches!(fact.literal, Literal::Divides(..))
                && self.solutions.atoms.binary_search(&index).is_err();
            if let (Some(origin), false) = (fact.origin, is_gone) {
                builder.demand(|b| {
                    if origin.negated {
                        b.not(origin.prop)
                    } else {
                        origin.prop
                    }
                });
            }
        }
        let is_numeric = |term: &&Term| {
            term.vars()
                .all(|var| formula.table().sort(var) != Sort::Bool)
        };
        for equation in self
            .branch()
            .flat_map(|node| &node.entry().equations)
            .filter(is_numeric)
        {
            builder.demand(|b| b.eq(equation, 0));
        }
        builder
            .finish()
            .expect("the parts come from a valid formula")
    }

    /// The equations among some variables, each of which gives one of them in terms of those with
    /// the smallest values.
    pub(super) fn relations(self, mut chosen: Vec<Var>) -> Vec<Equation> {
        let images = &self.solutions.images;
        chosen.arrange_by_key(|var| {
            let image = &images[var.index()];
            (image.summands().len(), image.leading().abs())
        });
        // Parameters are numbered after the chosen variables, so elimination removes them first.
        let mut pivots: FxHashMap<Option<Var>, Term> = FxHashMap::default();
        let mut relations = Vec::new();
        for (position, var) in chosen.iter().enumerate() {
            let image = images[var.index()].renamed(|var| Var::new(chosen.len() + var.index()));
            let mut row = Var::new(position) - image;
            while let Some(pivot) = pivots.get(&row.last_var()) {
                row = row
                    .scaled(pivot.leading())
                    .plus_multiple(&-row.leading(), pivot)
                    .primitive();
            }
            if row.last_var() == Some(Var::new(position)) {
                relations.push((*var, row.primitive().renamed(|var| chosen[var.index()])));
            } else {
                pivots.insert(row.last_var(), row);
            }
        }
        relations.arrange();
        let table = self.formula().table();
        relations
            .into_iter()
            .map(|entry| Equation::new(table, entry.1))
            .collect()
    }
}

impl<'a> Leaf<'a> {
    pub(super) fn formula(self) -> &'a Formula {
        &self.node.tree.system.formula
    }

    fn branch(self) -> impl Iterator<Item = Node<'a>> {
        let upward = std::iter::successors(Some(self.node), |node| node.parent());
        Vec::from_iter(upward).into_iter().rev()
    }
}

impl fmt::Debug for Leaf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node.fmt(f)
    }
}

/// A [`Leaf`] seen from some of its variables. It displays as its equations.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let tree = formula.normalize()?;
/// let projection = tree.leaves().last().unwrap().project(["y"])?;
/// assert_eq!(projection.ray().unwrap()["y"], 2);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Projection {
    equations: Vec<Equation>,
    ray: Option<Model>,
    formula: Formula,
}

impl Projection {
    /// A basis of the equations among these variables that follow from those of the leaf.
    pub fn equations(&self) -> &[Equation] {
        &self.equations
    }

    /// Their values in the leaf's [`ray`](Leaf::ray).
    pub fn ray(&self) -> Option<&Model> {
        self.ray.as_ref()
    }

    /// The exact projection, with its bounds and congruences: the leaf with the others hidden.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }
}

impl fmt::Display for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = spelling(f);
        let equations: Vec<_> = self
            .equations
            .iter()
            .map(|equation| equation.text(number))
            .collect();
        f.write_str(&if equations.is_empty() {
            "no equation".into()
        } else {
            equations.join(", ")
        })
    }
}
