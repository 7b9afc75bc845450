//! Proving what is claimed of a gadget.

use super::Gadget;
use crate::budget::Meter;
use crate::formula::{FormulaBuilder, Image, Prop, Role, Sort, Var};
use crate::normalize::Recognition;
use crate::{Budget, Error, ErrorKind, Formula, Model, Source, Verdict};
use rustc_hash::FxHashSet;

/// The most variables of a counterexample, or constraints of a clash, that a message lists.
const LISTED: usize = 40;

#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub source: Source,
    /// An error if the claim cannot be stated.
    pub statement: Result<Statement, Error>,
}

#[derive(Clone, Debug)]
pub(super) enum Statement {
    /// The first `shared` variables of `claimed` are the gadget's, and the others are defined.
    Ensures {
        claimed: Formula,
        shared: usize,
    },
    Determines(Vec<Var>),
    MergeAbsorptive,
}

impl Claim {
    fn subject(&self) -> String {
        match self.source.text() {
            "" => "a claim".into(),
            text => format!("the claim `{text}`"),
        }
    }

    fn is_false(&self, gadget: &Gadget, evidence: &str) -> Error {
        let message = format!(
            "{} of `{}` is false; {evidence}",
            self.subject(),
            gadget.name()
        );
        Error::new(ErrorKind::Claim, message).at(&self.source)
    }

    /// A model or a core, or an error if the budget ends first.
    fn decide(&self, formula: &Formula, meter: &Meter) -> Result<Verdict, Error> {
        match formula.solve_metered(meter) {
            Verdict::Unknown(reason) => Err(self.is_open(reason.into())),
            verdict => Ok(verdict),
        }
    }

    fn is_open(&self, cause: Error) -> Error {
        cause.at(&self.source).label(
            &self.source,
            format!("{} is neither proved nor refuted", self.subject()),
        )
    }
}

impl Gadget {
    /// Proves the gadget's claims, however long that takes.
    ///
    /// The error has a counterexample for each claim that is false. A gadget that has no solution
    /// is an error too, since `#[ensures]` and `#[determines]` would say nothing of it.
    pub fn verify(&self) -> Result<(), Error> {
        self.verify_with(&Budget::new())
    }

    /// Like [`verify`](Self::verify). If the budget ends, the error has an [`Error::reason`].
    pub fn verify_with(&self, budget: &Budget) -> Result<(), Error> {
        let (meter, claims) = (budget.start(), &self.0.claims);
        let mut errors = Vec::new();
        for claim in claims {
            errors.extend(self.prove(claim, budget, &meter).err());
            if errors.last().is_some_and(|error| error.reason().is_some()) {
                break;
            }
        }
        let on_solutions = claims
            .iter()
            .find(|claim| !matches!(claim.statement, Ok(Statement::MergeAbsorptive)));
        Error::combine(errors)?;
        on_solutions.map_or(Ok(()), |claim| self.has_solution(claim, &meter))
    }

    fn prove(&self, claim: &Claim, budget: &Budget, meter: &Meter) -> Result<(), Error> {
        let evidence = match claim.statement.as_ref().map_err(Error::clone)? {
            Statement::Ensures { claimed, shared } => {
                self.refute(claim, claimed, *shared, meter)?
            }
            Statement::Determines(vars) => self.find_two_answers(claim, vars, meter)?,
            Statement::MergeAbsorptive => return self.recognize(claim, budget),
        };
        evidence.map_or(Ok(()), |evidence| Err(claim.is_false(self, &evidence)))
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
            Recognition::Unknown(reason) => Err(claim.is_open(reason.into())),
        }
    }

    fn refute(
        &self,
        claim: &Claim,
        claimed: &Formula,
        shared: usize,
        meter: &Meter,
    ) -> Result<Option<String>, Error> {
        let mut builder = self.formula().to_builder();
        let own: Vec<Image> = (0..shared)
            .map(|index| builder.image_of(Var::new(index)))
            .collect();
        let embedded = builder.embed(claimed, |var| own.get(var.index()).cloned());
        // The sorts of the shared variables come first, and hold anyway.
        let count = claimed
            .assertions()
            .iter()
            .filter(|assertion| !assertion.is_definition)
            .count();
        let holds = builder.and(
            embedded
                .conditions
                .iter()
                .rev()
                .take(count)
                .map(|condition| condition.0),
        );
        builder.demand(|b| b.not(holds));
        let verdict = claim.decide(&builder.finish()?, meter)?;
        let table = self.formula().table();
        Ok(verdict.model().map(|model| {
            format!(
                "counterexample: {}",
                self.describe(model, table.declared().map(|var| (var, var)))
            )
        }))
    }

    fn find_two_answers(
        &self,
        claim: &Claim,
        answers: &[Var],
        meter: &Meter,
    ) -> Result<Option<String>, Error> {
        let is_answer: FxHashSet<Var> = answers.iter().copied().collect();
        let given: Vec<Var> = self
            .parameters()
            .filter(|var| !is_answer.contains(var))
            .collect();
        let mut builder = self.formula().to_builder();
        let mut arguments = vec![None; self.formula().variable_count()];
        for &var in &given {
            arguments[var.index()] = Some(builder.image_of(var));
        }
        let mut twins = Vec::new();
        for &var in answers {
            let table = self.formula().table();
            twins.push((var, builder.hidden(table.label(var), table.sort(var))));
            arguments[var.index()] = twins.last().map(|twin| builder.image_of(twin.1));
        }
        builder.include(self.formula(), |var| arguments[var.index()].clone());
        let differences: Vec<Prop> = twins
            .iter()
            .map(|&(var, twin)| differ(&mut builder, var, twin))
            .collect();
        builder.demand(|b| b.or(differences));
        let verdict = claim.decide(&builder.finish()?, meter)?;
        Ok(verdict.model().map(|model| {
            let own = |vars: &[Var]| self.describe(model, vars.iter().map(|&var| (var, var)));
            let place = if given.is_empty() {
                String::new()
            } else {
                format!("at {}, ", own(&given))
            };
            format!(
                "counterexample: {place}both {} and {} are answers",
                own(answers),
                self.describe(model, twins.iter().copied())
            )
        }))
    }

    fn has_solution(&self, claim: &Claim, meter: &Meter) -> Result<(), Error> {
        let Verdict::Unsat(core) = claim.decide(self.formula(), meter)? else {
            return Ok(());
        };
        let message = format!(
            "`{}` has no solution, so {} says nothing",
            self.name(),
            claim.subject()
        );
        let error = Error::new(ErrorKind::Claim, message).at(&claim.source);
        let mut seen = FxHashSet::default();
        let clashing = core
            .constraints()
            .filter(|constraint| seen.insert((constraint.source(), constraint.to_string())))
            .take(LISTED);
        Err(clashing.fold(error, |error, constraint| {
            error.label(
                constraint.source(),
                format!("`{constraint}` takes part in the clash"),
            )
        }))
    }

    /// Lists variables of the gadget, each with the value of the variable that is paired with it.
    fn describe(&self, model: &Model, pairs: impl Iterator<Item = (Var, Var)>) -> String {
        let table = self.formula().table();
        let pairs = pairs.filter(|pair| table.role(pair.0) == Role::Declared);
        let mut parts: Vec<String> = (pairs.take(LISTED + 1))
            .map(|(named, valued)| match table.sort(named) {
                Sort::Bool => format!("{} = {}", table.label(named), !model[valued].is_zero()),
                _ => format!("{} = {}", table.label(named), model[valued].brief()),
            })
            .collect();
        if let Some(excess) = parts.get_mut(LISTED) {
            *excess = "...".into();
        }
        parts.join(", ")
    }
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
