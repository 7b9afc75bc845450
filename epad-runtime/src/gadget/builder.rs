//! Building a gadget call by call.

use super::claim::{Claim, Statement};
use super::extension::Extension;
use super::witness::{Values, inherit};
use super::{Argument, Gadget, Parts, Port};
use crate::formula::{FormulaBuilder, Image, Prop, Role, Sort, Var};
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
    /// The callees that have witnesses, each with what its variables became.
    calls: Vec<(Gadget, Vec<Image>)>,
    /// How many of them were made before the claim that is open.
    calls_in_body: usize,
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
            calls: Vec::new(),
            calls_in_body: 0,
        }
    }

    /// Goes on with a gadget that calls no other.
    pub(super) fn reopen(gadget: &Gadget) -> GadgetBuilder {
        GadgetBuilder {
            formula: gadget.formula().to_builder(),
            ports: gadget.0.ports.clone(),
            claims: gadget.0.claims.clone(),
            ..GadgetBuilder::new(gadget.name())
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
        let statement = self.close_claim(body, prop).map(Statement::Ensures);
        self.add_stated(statement);
    }

    /// Restricts all claims about solutions to the arguments that satisfy the proposition that
    /// `state` builds. It is no constraint, so it means nothing to a caller.
    pub fn requires(&mut self, state: impl FnOnce(&mut FormulaBuilder) -> Prop) {
        let body = self.open_claim();
        let prop = state(&mut self.formula);
        let statement = self.close_claim(body, prop).map(Statement::Requires);
        self.add_stated(statement);
    }

    /// Gives outputs and hidden variables in terms of the other parameters, and claims that these
    /// values always satisfy the gadget. [`Gadget::witness`] then computes them.
    ///
    /// ```
    /// # use epad_runtime::{Gadget, formula::Sort};
    /// let mut builder = Gadget::builder("halves");
    /// let [x, low, high] = ["x", "low", "high"].map(|name| builder.parameter(name, Sort::Nat));
    /// for constraint in [builder.eq(x, 16 * high + low), builder.lt(low, 16)] {
    ///     builder.require(constraint);
    /// }
    /// builder.witness(|b| [(low, b.rem(x, 16)), (high, b.shr(x, 4))]);
    /// let halves = builder.finish()?;
    /// halves.verify()?;
    /// assert_eq!(halves.witness([0xA7])?["high"], 10);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn witness<I, A>(&mut self, give: impl FnOnce(&mut FormulaBuilder) -> I)
    where
        I: IntoIterator<Item = (Var, A)>,
        A: Into<Argument>,
    {
        let body = self.open_claim();
        let pairs = give(&mut self.formula).into_iter();
        let (vars, values): (Vec<Var>, Vec<Argument>) =
            pairs.map(|(var, value)| (var, value.into())).unzip();
        let images = self.images("witness", &vec![None; vars.len()], values);
        let values = vars.into_iter().zip(images.unwrap_or_default()).collect();
        let statement = self.close_witness(body, values);
        self.add_stated(statement);
    }

    /// Like [`FormulaBuilder::call`]. If the callee has a [witness](Self::witness), that of this
    /// gadget takes the values of the callee's hidden variables from it.
    pub fn call(
        &mut self,
        gadget: &Gadget,
        arguments: impl IntoIterator<Item = impl Into<Argument>>,
    ) -> Prop {
        let arguments = arguments.into_iter().map(Into::into).collect();
        let (prop, images) = self.call_with_images(gadget, arguments);
        if gadget.has_hidden() && gadget.all_values().next().is_some() {
            self.calls
                .extend(images.map(|images| (gadget.clone(), images)));
        }
        prop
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
            calls,
            ..
        } = self;
        Ok(Gadget(Arc::new(Parts {
            name,
            inherited: inherit(&formula, &calls),
            formula: formula.finish()?,
            ports,
            claims,
            recipe,
        })))
    }

    pub(crate) fn port(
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
    pub(crate) fn open_claim(&mut self) -> FormulaBuilder {
        self.calls_in_body = self.calls.len();
        let draft = self.formula.fork();
        std::mem::replace(&mut self.formula, draft)
    }

    pub(crate) fn close_claim(
        &mut self,
        body: FormulaBuilder,
        prop: Prop,
    ) -> Result<Extension, Error> {
        let mut draft = std::mem::replace(&mut self.formula, body);
        self.calls.truncate(self.calls_in_body);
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
        let formula = draft.finish()?;
        Ok(Extension { formula, shared })
    }

    pub(crate) fn close_witness(
        &mut self,
        body: FormulaBuilder,
        values: Vec<(Var, Image)>,
    ) -> Result<Statement, Error> {
        let mut given = Vec::new();
        for (var, value) in values {
            let table = body.table();
            if var.index() >= table.len() || table.role(var) == Role::Defined {
                let message = "a witness gives only parameters and hidden variables of the gadget";
                self.fail(Error::new(ErrorKind::Argument, message));
                continue;
            }
            match (value, table.sort(var)) {
                (Image::Truth(prop), Sort::Bool) => given.push((var, self.select(prop, 1, 0))),
                (Image::Number(term), sort) if sort != Sort::Bool => {
                    // Building an atom checks that the term's variables are numbers of this gadget.
                    self.eq(&term, 0);
                    given.push((var, term));
                }
                (_, sort) => {
                    let message = format!(
                        "the value for `{}` must have sort `{sort}`",
                        table.label(var)
                    );
                    self.fail(Error::new(ErrorKind::Argument, message));
                }
            }
        }
        let extension = self.close_claim(body, Prop::TRUE)?;
        Ok(Statement::Witness(Values { extension, given }))
    }

    fn add_stated(&mut self, statement: Result<Statement, Error>) {
        match statement {
            Err(error) => self.fail(error),
            statement => self.add_claim(statement),
        }
    }

    pub(crate) fn add_claim(&mut self, statement: Result<Statement, Error>) {
        self.claims.push(Claim {
            source: self.source().clone(),
            statement,
        });
    }
}
