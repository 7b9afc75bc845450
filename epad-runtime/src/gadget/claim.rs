//! Proving what is claimed of a gadget.
//!
//! Each claim becomes a formula whose solutions are its counterexamples, and is proved if the
//! solver finds that there is none.

use super::Gadget;
use super::counterexample::describe;
use super::dependencies::Dependencies;
use super::extension::Extension;
use super::witness::Values;
use crate::budget::Meter;
use crate::formula::{FormulaBuilder, Image, Prop, Var};
use crate::normalize::Recognition;
use crate::solve::Core;
use crate::{Budget, Error, ErrorKind, Formula, Model, Reason, Source, Verdict};
use rustc_hash::FxHashSet;

/// The most constraints of a clash that a message lists.
const LISTED: usize = 40;

#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub source: Source,
    /// An error if the claim cannot be stated.
    pub statement: Result<Statement, Error>,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Requires(Extension),
    Ensures(Extension),
    Determines(Vec<Var>),
    Witness(Values),
    MergeAbsorptive,
}

impl Claim {
    pub fn subject(&self) -> String {
        match self.source.text() {
            "" => "a claim".into(),
            text => format!("the claim `{text}`"),
        }
    }

    pub fn is_false(&self, gadget: &Gadget, evidence: &str, model: Model) -> Error {
        let (subject, name) = (self.subject(), gadget.name());
        let owner = if name.is_empty() {
            String::new()
        } else {
            format!(" of `{name}`")
        };
        let message = format!("{subject}{owner} is false; counterexample: {evidence}");
        (Error::new(ErrorKind::Claim, message).at(&self.source)).attach(model)
    }

    pub fn mistake(&self, message: String) -> Error {
        Error::new(ErrorKind::Argument, message).at(&self.source)
    }

    /// A model or a core, or an error if the solver finds neither.
    pub fn decide(&self, formula: &Formula, meter: &Meter) -> Result<Result<Model, Core>, Error> {
        match formula.solve_metered(meter) {
            Verdict::Sat(model) => Ok(Ok(model)),
            Verdict::Unsat(core) => Ok(Err(core)),
            Verdict::Unknown(reason @ Reason::Outside(_)) => Err(self.is_open(reason)),
            Verdict::Unknown(reason) => {
                let error = self.is_open(reason);
                Err(match meter.hard_term().or_else(|| hard_term(formula)) {
                    Some(term) => {
                        error.label(&Source::default(), format!("the hard term is {term}"))
                    }
                    None => error,
                })
            }
        }
    }

    fn is_open(&self, reason: Reason) -> Error {
        Error::from(reason).at(&self.source).label(
            &self.source,
            format!("{} is neither proved nor refuted", self.subject()),
        )
    }

    /// The error for a claim that holds only because these constraints clash.
    pub fn is_vacuous(&self, cause: &str, core: &Core) -> Error {
        let message = format!("{cause}, so {} says nothing", self.subject());
        let error = Error::new(ErrorKind::Claim, message).at(&self.source);
        let mut seen = FxHashSet::default();
        let clashing = core
            .constraints()
            .filter(|constraint| seen.insert((constraint.source(), constraint.to_string())))
            .take(LISTED);
        clashing.fold(error, |error, constraint| {
            error.label(
                constraint.source(),
                format!("`{constraint}` takes part in the clash"),
            )
        })
    }
}

/// The first term outside EPAD in what the formula means.
fn hard_term(formula: &Formula) -> Option<String> {
    formula.summarized().ok()?.formula.outside()
}

impl Gadget {
    /// Proves the gadget's claims, however long that takes.
    ///
    /// The error has a [counterexample](Error::counterexample) for each claim that is false. A
    /// gadget that has no solution is an error too, since its claims would say nothing.
    ///
    /// ```
    /// # use epad_runtime::{Gadget, formula::Sort};
    /// let mut builder = Gadget::builder("double");
    /// let [x, y] = ["x", "y"].map(|name| builder.parameter(name, Sort::Nat));
    /// let twice = builder.eq(y, 2 * x);
    /// builder.require(twice);
    /// builder.determines([x]);
    /// builder.clone().finish()?.verify()?;
    ///
    /// builder.ensures(|claim| claim.gt(y, x));
    /// let error = builder.finish()?.verify().unwrap_err();
    /// assert_eq!(error.counterexample().unwrap()["x"], 0);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn verify(&self) -> Result<(), Error> {
        self.verify_with(&Budget::new())
    }

    /// Like [`verify`](Self::verify). If the budget ends, or the solver gives up on a term outside
    /// EPAD, the error has an [`Error::reason`].
    pub fn verify_with(&self, budget: &Budget) -> Result<(), Error> {
        let (meter, solutions) = (budget.start(), self.restricted()?);
        self.prove_all(&solutions, budget, &meter)?;
        let is_restricted = self.requirements().next().is_some();
        // A proved witness is a solution.
        let is_witnessed = !is_restricted && self.witnesses().next().is_some();
        let Some(claim) = self.claim_on_solutions().filter(|_| !is_witnessed) else {
            return Ok(());
        };
        let Err(core) = claim.decide(&solutions, &meter)? else {
            return Ok(());
        };
        let which = if is_restricted {
            " that meets its requirements"
        } else {
            ""
        };
        Err(claim.is_vacuous(&format!("`{}` has no solution{which}", self.name()), &core))
    }

    /// The claim to blame if there is no solution.
    pub(super) fn claim_on_solutions(&self) -> Option<&Claim> {
        let is_about_solutions = |claim: &&Claim| {
            !matches!(
                claim.statement,
                Ok(Statement::MergeAbsorptive | Statement::Requires(_))
            )
        };
        let first = self.0.claims.iter().find(is_about_solutions);
        first.or(self.requirements().next().map(|found| found.0))
    }

    pub(super) fn requirements(&self) -> impl Iterator<Item = (&Claim, &Extension)> {
        (self.0.claims.iter()).filter_map(|claim| match &claim.statement {
            Ok(Statement::Requires(required)) => Some((claim, required)),
            _ => None,
        })
    }

    /// The body together with the requirements. It has the gadget's variables, and then more.
    pub(super) fn restricted(&self) -> Result<Formula, Error> {
        // What cannot be stated may have been a requirement, without which no claim can be judged.
        let unstated = (self.0.claims.iter()).filter_map(|claim| claim.statement.clone().err());
        Error::combine(unstated)?;
        let mut builder = self.formula().to_builder();
        let own = self.own_images(&mut builder);
        let mut required = Vec::new();
        for (claim, extension) in self.requirements() {
            for (prop, source) in extension.embed(&mut builder, &own).conditions {
                builder.at(source).require(prop);
                required.push((claim, prop));
            }
        }
        let formula = builder.finish()?;
        if required.is_empty() {
            return Ok(formula);
        }
        let (dependencies, parameters) = (Dependencies::new(&formula), self.parameter_set());
        for (claim, prop) in required {
            let read = dependencies.of([], [prop]);
            if let Some(&var) = read.iter().find(|var| !parameters.contains(var)) {
                return Err(claim.mistake(format!(
                    "a requirement may depend only on parameters, and `{}` is a hidden variable",
                    formula.table().label(var)
                )));
            }
        }
        Ok(formula)
    }

    /// Proves each claim of `solutions`, which is the [restricted](Self::restricted) body.
    pub(super) fn prove_all(
        &self,
        solutions: &Formula,
        budget: &Budget,
        meter: &Meter,
    ) -> Result<(), Error> {
        let (mut errors, mut is_witnessed) = (Vec::new(), false);
        for claim in &self.0.claims {
            let result = match claim.statement.as_ref().map_err(Error::clone)? {
                Statement::Ensures(claimed) => self.ensures(claim, solutions, claimed, meter),
                Statement::Determines(vars) => self.determines(claim, solutions, vars, meter),
                // All values together make one claim.
                Statement::Witness(_) if !std::mem::replace(&mut is_witnessed, true) => {
                    self.prove_witness(claim, meter)
                }
                Statement::MergeAbsorptive => self.recognize(claim, budget),
                Statement::Requires(_) | Statement::Witness(_) => Ok(()),
            };
            errors.extend(result.err());
            if errors.last().is_some_and(|error| error.reason().is_some()) {
                break;
            }
        }
        Error::combine(errors)
    }

    fn recognize(&self, claim: &Claim, budget: &Budget) -> Result<(), Error> {
        match self.formula().merge_absorptive_with(budget) {
            Recognition::Yes(_) => Ok(()),
            Recognition::No(obstacle) => {
                let message = format!(
                    "`{}` is not merge-absorptive, because {obstacle}",
                    self.name()
                );
                let error = Error::new(ErrorKind::Claim, message).at(&claim.source);
                Err(match obstacle.source() {
                    source if source.line() == 0 => error,
                    source => error.label(source, format!("this concerns `{}`", source.text())),
                })
            }
            Recognition::Unknown(reason) => Err(claim.is_open(reason)),
        }
    }

    /// Looks for a solution at which the proposition fails.
    fn ensures(
        &self,
        claim: &Claim,
        solutions: &Formula,
        claimed: &Extension,
        meter: &Meter,
    ) -> Result<(), Error> {
        let mut builder = solutions.to_builder();
        let own = self.own_images(&mut builder);
        let conditions = claimed.embed(&mut builder, &own).conditions;
        let holds = builder.and(conditions.iter().rev().map(|condition| condition.0));
        builder.demand(|b| b.not(holds));
        let Ok(model) = claim.decide(&builder.finish()?, meter)? else {
            return Ok(());
        };
        let evidence = describe(&model, self.formula().table().declared());
        Err(claim.is_false(self, &evidence, model))
    }

    /// Looks for two solutions that differ in the answers, and in no other parameter.
    fn determines(
        &self,
        claim: &Claim,
        solutions: &Formula,
        answers: &[Var],
        meter: &Meter,
    ) -> Result<(), Error> {
        let is_answer: FxHashSet<Var> = answers.iter().copied().collect();
        let given: Vec<Var> = self
            .parameters()
            .filter(|var| !is_answer.contains(var))
            .collect();
        let mut builder = solutions.to_builder();
        let mut arguments = vec![None; solutions.variable_count()];
        for &var in &given {
            arguments[var.index()] = Some(builder.image_of(var));
        }
        let (mut twins, mut differences) = (Vec::new(), Vec::new());
        for &var in answers {
            if arguments[var.index()].is_none() {
                let twin = declare_twin(&mut builder, var);
                arguments[var.index()] = Some(builder.image_of(twin));
                twins.push(twin);
                differences.push((var, twin));
            }
        }
        builder.include(solutions, |var| arguments[var.index()].clone());
        let differences: Vec<Prop> = (differences.into_iter())
            .map(|(var, twin)| differ(&mut builder, var, twin))
            .collect();
        builder.demand(|b| b.or(differences));
        let Ok(model) = claim.decide(&builder.finish()?, meter)? else {
            return Ok(());
        };
        let place = match given.is_empty() {
            true => String::new(),
            false => format!("at {}, ", describe(&model, given)),
        };
        let (first, second) = (describe(&model, answers.to_vec()), describe(&model, twins));
        let evidence = format!("{place}both {first} and {second} are answers");
        Err(claim.is_false(self, &evidence, model))
    }

    /// The gadget's variables, in a builder that starts with them.
    fn own_images(&self, builder: &mut FormulaBuilder) -> Vec<Image> {
        let vars = self.formula().table().all();
        vars.map(|var| builder.image_of(var)).collect()
    }
}

/// Declares `x'` for `x`.
fn declare_twin(builder: &mut FormulaBuilder, var: Var) -> Var {
    let mut name = format!("{}'", builder.table().label(var));
    while builder.table().find_declared(&name).is_some() {
        name.push('\'');
    }
    builder.declare(&name, builder.table().sort(var))
}

fn differ(builder: &mut FormulaBuilder, var: Var, twin: Var) -> Prop {
    match [var, twin].map(|var| builder.image_of(var)) {
        [Image::Truth(first), Image::Truth(second)] => {
            let same = builder.iff(first, second);
            builder.not(same)
        }
        _ => builder.ne(var, twin),
    }
}
