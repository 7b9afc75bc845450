//! From a script's terms to a formula.
//!
//! The formula is exact for all arithmetic. An application of a function becomes a variable of
//! which less is known, so the formula may then have more solutions than the script.

mod arithmetic;
mod choices;
mod cofactors;
mod congruence;
mod definitions;
mod emit;
mod graph;
mod guards;
mod translate;

pub(super) use emit::Emitted;

use super::interpretation::{Callee, Interpretation};
use super::read::Assertion;
use super::terms::{Id, Symbol, Terms};
use crate::arrange::Arrange;
use crate::budget::Meter;
use crate::formula::{Node, Prop, Var};
use crate::solve::Core;
use crate::{Error, Formula, Model};
use cofactors::{Census, Cofactor};
use emit::Extras;
use graph::{Graph, Quantity};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;
use translate::Translation;

/// A formula, and the constant that each of its variables stands for. The others are its own.
pub(super) type Standalone = (Formula, Vec<Option<Symbol>>);

/// A division that may be by 0 can unsettle the divisor of another. After this many passes, all may be.
const PASSES: usize = 3;

pub(super) struct Problem<'a> {
    terms: &'a Terms,
    roots: Vec<Id>,
    graph: Graph,
    /// The assertions, then the lemmas.
    goals: Vec<Prop>,
    extras: Extras,
    cofactors: Vec<Cofactor>,
    supports: FxHashMap<Id, Rc<[usize]>>,
    origins: FxHashMap<Var, Id>,
    meter: &'a Meter,
}

impl<'a> Problem<'a> {
    pub fn new(
        terms: &'a Terms,
        assertions: &[Assertion],
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let roots: Vec<Id> = assertions.iter().map(|assertion| assertion.term).collect();
        let order = terms.reachable(&roots);
        let (mut unguarded, mut passes) = (FxHashSet::default(), 0);
        let (translation, supports) = loop {
            let is_unguarded = |id| passes == PASSES || unguarded.contains(&id);
            let mut translation = Translation::new(terms, &order, &is_unguarded, meter)?;
            let guards = translation.guards(&order, &roots, meter)?;
            if guards.unguarded.is_empty() {
                break (translation, guards.supports);
            }
            unguarded.extend(guards.unguarded);
            passes += 1;
        };
        let goals: Vec<Prop> = roots.iter().map(|&root| translation.prop(root)).collect();
        let Translation {
            mut graph, origins, ..
        } = translation;
        let census = Census::new(&graph, &goals);
        let cofactors = graph.drop_cofactors(&census);
        graph.reuse_remainders(&census);
        let extras = Extras {
            sources: assertions
                .iter()
                .map(|assertion| assertion.source.clone())
                .collect(),
            kept: Vec::new(),
            uses: census.uses,
        };
        Ok(Problem {
            terms,
            roots,
            graph,
            goals,
            extras,
            cofactors,
            supports,
            origins,
            meter,
        })
    }

    /// Makes these constants variables of the formula even if no assertion mentions them.
    pub fn keep(&mut self, constants: &[Symbol]) {
        let dropped: FxHashSet<Var> = self.cofactors.iter().map(|cofactor| cofactor.var).collect();
        let vars = constants
            .iter()
            .map(|&symbol| self.graph.var(Quantity::Constant(symbol)));
        self.extras.kept = vars.filter(|var| !dropped.contains(var)).collect();
    }

    pub fn emit(&mut self) -> Result<Emitted, Error> {
        self.graph
            .emit(self.terms, &self.goals, &self.extras, self.meter)
    }

    /// States the congruence of each function that has at most `most` pairs of applications, and
    /// tells whether that was all of them.
    pub fn add_congruences(&mut self, most: usize) -> bool {
        let mut by_callee: BTreeMap<Callee, Vec<Var>> = BTreeMap::new();
        for var in self.used_vars() {
            if let Quantity::Application(callee, _) = self.graph.quantity(var) {
                by_callee.entry(*callee).or_default().push(var);
            }
        }
        let is_small = |vars: &&Vec<Var>| vars.len().saturating_mul(vars.len() - 1) / 2 <= most;
        for vars in by_callee.values().filter(is_small) {
            for (index, &var) in vars.iter().enumerate() {
                let lemmas = vars[..index]
                    .iter()
                    .map(|&other| self.graph.congruence(other, var));
                self.goals
                    .extend(lemmas.filter(|&lemma| lemma != Prop::TRUE));
            }
        }
        by_callee.values().all(|vars| is_small(&vars))
    }

    /// The formula, if it means the same beside any other assertions.
    pub fn emit_alone(&mut self) -> Result<Option<Standalone>, Error> {
        let is_shared = |var: Var| matches!(self.graph.quantity(var), Quantity::Application(..));
        if !self.cofactors.is_empty() || self.outside().is_some() || self.used_vars().any(is_shared)
        {
            return Ok(None);
        }
        let Emitted { formula, vars } = self.emit()?;
        let symbols = vars.iter().map(|&var| match self.graph.quantity(var) {
            Quantity::Constant(symbol) => Some(*symbol),
            _ => None,
        });
        Ok(formula.is_epad().then(|| (formula, symbols.collect())))
    }

    /// The assertions that keep some divisor from being 0.
    pub fn guards(&self) -> Vec<usize> {
        let mut all: Vec<usize> = self
            .supports
            .values()
            .flat_map(|support| support.iter().copied())
            .collect();
        all.arrange();
        all.dedup();
        all
    }

    /// The first term that lies outside EPAD.
    pub fn outside(&self) -> Option<Id> {
        let is_outside = |var: &Var| match self.graph.quantity(*var) {
            Quantity::Product(..) => self
                .cofactors
                .binary_search_by_key(var, |found| found.product)
                .is_err(),
            Quantity::Application(Callee::Declared(_), _) => true,
            Quantity::Quotient(_, divisor) => !divisor.is_constant(),
            _ => false,
        };
        self.used_vars()
            .find(is_outside)
            .map(|var| self.origins[&var])
    }

    fn used_vars(&self) -> impl Iterator<Item = Var> {
        let uses = self.extras.uses.iter().enumerate();
        uses.filter(|(_, uses)| **uses > 0)
            .map(|(index, _)| Var::new(index))
    }

    /// What a model of the formula says about the script's constants and functions.
    pub fn interpretation(&self, emitted: &Emitted, model: &Model) -> Interpretation {
        let mut point = emitted.point(&self.graph, model);
        for cofactor in &self.cofactors {
            let (multiple, divisor) = (
                cofactor.multiple.eval(&point),
                cofactor.divisor.eval(&point),
            );
            point[cofactor.var.index()] = multiple.div_exact(&divisor).unwrap_or_default();
        }
        let mut interpretation = Interpretation::default();
        for &var in emitted
            .vars
            .iter()
            .chain(self.cofactors.iter().map(|cofactor| &cofactor.var))
        {
            let mut value = point[var.index()].clone();
            let (callee, arguments) = match self.graph.quantity(var) {
                Quantity::Constant(symbol) => (Callee::Declared(*symbol), &[][..]),
                Quantity::Application(callee, arguments) => (*callee, &arguments[..]),
                _ => continue,
            };
            if matches!(callee, Callee::Declared(symbol) if self.terms.function(symbol).result.is_bool())
            {
                value = value.is_one().into();
            }
            let arguments = arguments.iter().map(|term| term.eval(&point)).collect();
            interpretation.insert(callee, arguments, value);
        }
        interpretation
    }

    /// Adds the congruences that a model violates, and tells whether there were any.
    pub fn refine_functions(&mut self, emitted: &Emitted, model: &Model) -> bool {
        let point = emitted.point(&self.graph, model);
        let lemmas = self.graph.violated_congruences(&emitted.vars, &point);
        self.goals.extend(&lemmas);
        !lemmas.is_empty()
    }

    /// The script's term behind the product that the solver names with this text.
    pub fn hard_term(&self, emitted: &Emitted, text: &str) -> Option<Id> {
        let formula = &emitted.formula;
        let named = formula.nodes().iter().find(|node| {
            matches!(node, Node::Apply(it) if formula.describe_operation(&it.operation) == text)
        });
        // A product that the script does not write defines one of its quotients.
        let vars = named.map(Node::vars).unwrap_or_default();
        let mut origins = vars
            .iter()
            .rev()
            .filter_map(|var| self.origins.get(&emitted.vars[var.index()]));
        origins.next().copied().or_else(|| self.outside())
    }

    /// The assertions behind a core of the formula, with the guards that its divisions rely on.
    pub fn core(&self, core: &Core) -> Vec<usize> {
        let indices = core.constraints().map(|constraint| constraint.index());
        let mut indices: Vec<usize> = indices.filter(|&index| index < self.roots.len()).collect();
        let roots: Vec<Id> = indices.iter().map(|&index| self.roots[index]).collect();
        let mut seen = FxHashSet::default();
        for id in self.terms.reachable(&roots) {
            if let Some(support) = self
                .supports
                .get(&id)
                .filter(|support| seen.insert(support.as_ptr()))
            {
                indices.extend(support.iter());
            }
        }
        indices.arrange();
        indices.dedup();
        indices
    }
}
