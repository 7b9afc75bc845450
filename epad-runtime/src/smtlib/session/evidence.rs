//! Models, values and cores.

use super::{LastCheck, Reply, Session, list};
use crate::smtlib::decide::Outcome;
use crate::smtlib::evaluate::Evaluator;
use crate::smtlib::interpretation::Interpretation;
use crate::smtlib::read::{Assertion, Command, Span};
use crate::smtlib::spell;
use crate::smtlib::terms::{Feature, Id};
use crate::{Error, Reason};

impl Session {
    /// Answers a request for a model or a core. That there is none is no fault of the script.
    pub(super) fn give_evidence(&mut self, request: &Command, span: &Span) -> Result<Reply, Error> {
        let wants_core = matches!(
            request,
            Command::GetUnsatCore | Command::GetUnsatAssumptions
        );
        let (what, verdict) = if wants_core {
            ("core", "unsat")
        } else {
            ("model", "sat")
        };
        let mut last = self.last_check.take();
        let found = match &mut last {
            Some(check) => self.evidence(check, request, wants_core, span),
            None => Ok(None),
        };
        self.last_check = last;
        let (cause, reason) = match found {
            Ok(Some(text)) => {
                return Ok(Reply {
                    text,
                    notes: Vec::new(),
                });
            }
            Ok(None) => (
                format!("the last answer was not {verdict}, or the assertions have changed"),
                None,
            ),
            Err(error) => (
                error.to_string(),
                Some(error.reason().cloned().ok_or(error)?),
            ),
        };
        let text = Session::error_line(&format!("there is no {what}, since {cause}"));
        let notes = reason.iter().map(Reason::to_string).collect();
        Ok(Reply { text, notes })
    }

    fn evidence(
        &mut self,
        check: &mut LastCheck,
        request: &Command,
        wants_core: bool,
        span: &Span,
    ) -> Result<Option<String>, Error> {
        if let (Outcome::Sat(None), false) | (Outcome::Unsat(None), true) =
            (&check.outcome, wants_core)
        {
            check.outcome = match self.decide(&check.assumptions, true, true)?.0 {
                Outcome::Unknown(reason) => return Err(reason.into()),
                outcome => outcome,
            };
        }
        let assertions = &self.script.assertions;
        let assumed = |index: &usize| check.assumptions.get(index.checked_sub(assertions.len())?);
        let spelled = |assumption: &Assertion| self.input.tidy(assumption.span.clone());
        Ok(Some(match (&check.outcome, request) {
            (Outcome::Sat(Some(model)), Command::GetModel) => model.to_smtlib(&self.script),
            (Outcome::Sat(Some(model)), Command::GetValue(asked)) => self.pairs(
                model,
                asked
                    .iter()
                    .map(|(id, span)| (self.input.tidy(span.clone()), *id))
                    .collect(),
            )?,
            (Outcome::Sat(Some(model)), Command::Eval(id)) => self.values(model, &[*id])?.concat(),
            (Outcome::Sat(Some(model)), Command::GetAssignment) => {
                let named = self.named_propositions(span)?;
                self.pairs(model, named)?
            }
            (Outcome::Unsat(Some(core)), Command::GetUnsatAssumptions) => {
                list(core.iter().filter_map(assumed).map(spelled))
            }
            (Outcome::Unsat(Some(core)), Command::GetUnsatCore) => list(core.iter().filter_map(
                |index| match assertions.get(*index) {
                    Some(assertion) => Some(spell::quoted(assertion.name.as_ref()?).into()),
                    None => assumed(index).map(spelled),
                },
            )),
            _ => return Ok(None),
        }))
    }

    fn named_propositions(&mut self, span: &Span) -> Result<Vec<(String, Id)>, Error> {
        let mut named = Vec::new();
        for symbol in self.script.symbols().collect::<Vec<_>>() {
            let function = self.script.terms.function(symbol).clone();
            if let (Some(body), true, []) = (
                function.body,
                function.result.is_bool(),
                &function.parameters[..],
            ) {
                let id = self.script.expand(&self.input, body, span)?;
                if ![Feature::Quantifier, Feature::Foreign]
                    .into_iter()
                    .any(|feature| self.script.terms.has(id, feature))
                {
                    named.push((spell::quoted(&function.name).into(), id));
                }
            }
        }
        Ok(named)
    }

    fn values(&self, model: &Interpretation, asked: &[Id]) -> Result<Vec<String>, Reason> {
        let (terms, meter) = (&self.script.terms, self.budget().start());
        let mut evaluator = Evaluator::new(terms, model, &meter);
        let value = |&id| Ok(spell::value(&evaluator.value(id)?.held, terms.is_bool(id)));
        asked.iter().map(value).collect()
    }

    /// Each text with the value of its term.
    fn pairs(&self, model: &Interpretation, asked: Vec<(String, Id)>) -> Result<String, Reason> {
        let (texts, ids): (Vec<_>, Vec<_>) = asked.into_iter().unzip();
        let pairs = texts.iter().zip(self.values(model, &ids)?);
        Ok(list(pairs.map(|(text, value)| format!("({text} {value})"))))
    }

    /// Named assertions by name, and the others by their text and line.
    pub(super) fn whole_core(&self, core: &[usize], assumptions: &[Assertion]) -> String {
        let assertions = &self.script.assertions;
        let members = core.iter().map(|&index| {
            assertions
                .get(index)
                .unwrap_or_else(|| &assumptions[index - assertions.len()])
        });
        let entry = |member: &Assertion| match &member.name {
            Some(name) => spell::quoted(name).into(),
            None => format!(
                "{} ; line {}",
                self.input.tidy(member.span.clone()),
                member.source.line()
            ),
        };
        if members.clone().all(|member| member.name.is_some()) {
            return list(members.map(entry));
        }
        members.fold(String::from("(\n"), |text, member| {
            text + "  " + &entry(member) + "\n"
        }) + ")"
    }
}
