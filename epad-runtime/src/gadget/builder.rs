//! Building a gadget call by call.

use super::claim::{Claim, Statement};
use super::{Gadget, Parts, Port};
use crate::formula::{FormulaBuilder, Prop, Role, Sort, Var};
use crate::scaling::Recipe;
use crate::{Error, ErrorKind, limits};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

/// Builds a [`Gadget`]. It is a [`FormulaBuilder`] that also has parameters and claims; every
/// variable that is no parameter is hidden from callers.
///
/// ```
/// # use epad_runtime::{formula::Sort, gadget::Gadget};
/// let mut builder = Gadget::builder("triple");
/// let x = builder.parameter("x", Sort::Pos);
/// let r = builder.parameter("r", Sort::Pos);
/// for constraint in [builder.lt(x, r), builder.divides(r + x, 4 * r)] {
///     builder.require(constraint);
/// }
/// builder.ensures(|claim| claim.eq(r, 3 * x));
/// builder.determines([r]);
/// builder.finish()?.verify()?;
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GadgetBuilder {
    name: String,
    formula: FormulaBuilder,
    ports: Vec<Port>,
    claims: Vec<Claim>,
}

impl Deref for GadgetBuilder {
    type Target = FormulaBuilder;

    fn deref(&self) -> &FormulaBuilder {
        &self.formula
    }
}

impl DerefMut for GadgetBuilder {
    fn deref_mut(&mut self) -> &mut FormulaBuilder {
        &mut self.formula
    }
}

impl GadgetBuilder {
    pub(super) fn new(name: &str) -> GadgetBuilder {
        GadgetBuilder {
            name: name.into(),
            formula: FormulaBuilder::new(),
            ports: Vec::new(),
            claims: Vec::new(),
        }
    }

    /// Declares the next parameter.
    pub fn parameter(&mut self, name: &str, sort: Sort) -> Var {
        self.port(name, sort, &[name.into()], false)[0]
    }

    /// Declares the next parameter, an array whose elements are named `name[0]` and so on.
    pub fn parameter_array(&mut self, name: &str, sort: Sort, length: usize) -> Vec<Var> {
        if length > limits::VARIABLES {
            self.fail(Error::new(
                ErrorKind::TooLarge,
                format!("a formula may have {} variables", limits::VARIABLES),
            ));
            return Vec::new();
        }
        let names: Vec<String> = (0..length)
            .map(|index| format!("{name}[{index}]"))
            .collect();
        self.port(name, sort, &names, true)
    }

    /// Claims that every solution satisfies the proposition that `state` builds. That may use the
    /// variables so far and definable terms; what it requires is claimed too.
    pub fn ensures(&mut self, state: impl FnOnce(&mut FormulaBuilder) -> Prop) {
        let body = self.open_claim();
        let prop = state(&mut self.formula);
        match self.close_claim(body, prop) {
            Err(error) => self.fail(error),
            statement => self.add_claim(statement),
        }
    }

    /// Claims that two solutions which agree on all other parameters agree on these too.
    pub fn determines(&mut self, parameters: impl IntoIterator<Item = Var>) {
        let vars: Vec<Var> = parameters.into_iter().collect();
        let known: rustc_hash::FxHashSet<&Var> =
            self.ports.iter().flat_map(|port| &port.vars).collect();
        if vars.iter().all(|var| known.contains(var)) {
            self.add_claim(Ok(Statement::Determines(vars)));
        } else {
            self.fail(Error::new(
                ErrorKind::Argument,
                "only parameters of the gadget can be claimed to be determined",
            ));
        }
    }

    /// Claims that the gadget is a merge-absorptive system.
    pub fn merge_absorptive(&mut self) {
        self.add_claim(Ok(Statement::MergeAbsorptive));
    }

    /// The finished gadget, or every mistake that was made. Its claims are left to
    /// [`Gadget::verify`].
    pub fn finish(self) -> Result<Gadget, Error> {
        self.finish_with(None)
    }

    pub(super) fn finish_with(self, recipe: Option<Recipe>) -> Result<Gadget, Error> {
        let GadgetBuilder {
            name,
            formula,
            ports,
            claims,
        } = self;
        Ok(Gadget(Arc::new(Parts {
            name,
            formula: formula.finish()?,
            ports,
            claims,
            recipe,
        })))
    }

    pub(super) fn port(
        &mut self,
        name: &str,
        sort: Sort,
        names: &[String],
        is_array: bool,
    ) -> Vec<Var> {
        let vars: Vec<Var> = names.iter().map(|name| self.declare(name, sort)).collect();
        self.ports.push(Port {
            name: name.into(),
            sort,
            vars: vars.clone(),
            is_array,
        });
        vars
    }

    /// Puts the body aside, so that what follows builds a claim.
    pub(super) fn open_claim(&mut self) -> FormulaBuilder {
        let draft = self.formula.fork();
        std::mem::replace(&mut self.formula, draft)
    }

    pub(super) fn close_claim(
        &mut self,
        body: FormulaBuilder,
        prop: Prop,
    ) -> Result<Statement, Error> {
        let mut draft = std::mem::replace(&mut self.formula, body);
        self.formula.at(draft.source().clone());
        let shared = self.table().len();
        // A proof negates the claim.
        draft.not(prop);
        if !draft.has_mistakes()
            && draft
                .table()
                .all()
                .skip(shared)
                .any(|var| draft.table().role(var) != Role::Defined)
        {
            draft.fail(Error::new(
                ErrorKind::Unsupported,
                "a claim cannot declare variables: that would need a universal quantifier",
            ));
        }
        draft.require(prop);
        Ok(Statement::Ensures {
            claimed: draft.finish()?,
            shared,
        })
    }

    pub(super) fn add_claim(&mut self, statement: Result<Statement, Error>) {
        self.claims.push(Claim {
            source: self.source().clone(),
            statement,
        });
    }
}
