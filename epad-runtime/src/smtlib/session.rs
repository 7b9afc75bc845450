//! Answering a script's commands one by one, as its text arrives.

use super::decide::{Outcome, decide};
use super::evaluate::Evaluator;
use super::interpretation::Interpretation;
use super::read::{Assertion, Command, Input, Script, Span};
use super::spell;
use super::terms::{Feature, Id};
use crate::{Budget, Error, ErrorKind, Reason};
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// The options that are understood, with their first values.
const OPTIONS: [(&str, &str); 14] = [
    (":print-success", "false"),
    (":produce-models", "false"),
    (":produce-assignments", "false"),
    (":produce-assertions", "false"),
    (":produce-unsat-cores", "false"),
    (":produce-unsat-assumptions", "false"),
    (":global-declarations", "false"),
    (":interactive-mode", "false"),
    (":incremental", "true"),
    (":random-seed", "0"),
    (":verbosity", "0"),
    (":timeout", "0"),
    (":regular-output-channel", "\"stdout\""),
    (":diagnostic-output-channel", "\"stderr\""),
];

/// What a [`Session`] does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Wait for more text.
    Starved,
    /// Answer a `check-sat`.
    Check,
    /// Answer another command.
    Other,
    /// Nothing: the script has ended.
    Finished,
}

/// The answer to one command.
#[derive(Clone, Debug, Default)]
pub struct Reply {
    /// Whole lines, or nothing.
    pub text: String,
    /// Why the answer is `unknown`, or why a model or a core is missing.
    pub reason: Option<Reason>,
}

/// The last `check-sat`, while nothing has changed since.
#[derive(Clone, Debug)]
struct LastCheck {
    assumptions: Vec<Assertion>,
    outcome: Outcome,
}

/// A solver that speaks SMT-LIB. It belongs to the `epad` command, and may change.
#[derive(Clone, Debug, Default)]
pub struct Session {
    input: Input,
    script: Script,
    pending: Option<Span>,
    has_exited: bool,
    /// The offset after which a whole script asks for nothing but verdicts.
    last_request: usize,
    options: BTreeMap<String, String>,
    last_check: Option<LastCheck>,
    budget: Budget,
    deadline: Option<Instant>,
    prints_models: bool,
    prints_cores: bool,
}

impl Session {
    /// Starts on the file of this name. The deadline replaces that of the budget.
    pub fn new(file: &str, budget: &Budget, deadline: Option<Instant>) -> Session {
        Session {
            input: Input::new(file),
            budget: budget.clone(),
            deadline,
            ..Session::default()
        }
    }

    /// Follows each `sat` with a model, and each `unsat` with a core.
    pub fn show(&mut self, models: bool, cores: bool) {
        (self.prints_models, self.prints_cores) = (models, cores);
    }

    /// Adds to the script.
    pub fn feed(&mut self, text: &str) -> Result<(), Error> {
        self.input.feed(text)
    }

    /// Says that no more text will come.
    pub fn close(&mut self) {
        self.input.close();
        let requests = ["get-model", "get-value", "get-unsat", "get-assignment"];
        let found = requests.iter().filter_map(|name| self.text().rfind(name));
        self.last_request = found.max().unwrap_or(0);
    }

    /// The script so far.
    pub fn text(&self) -> &str {
        self.input.text()
    }

    /// Finds the next command. After an error here, the rest of the text cannot be read.
    pub fn advance(&mut self) -> Result<Step, Error> {
        if self.has_exited {
            return Ok(Step::Finished);
        }
        self.pending = self.input.next_command()?;
        Ok(match self.pending.clone() {
            Some(span)
                if self
                    .input
                    .command_name(span.clone())
                    .starts_with("check-sat") =>
            {
                Step::Check
            }
            Some(_) => Step::Other,
            None if self.input.is_closed() => Step::Finished,
            None => Step::Starved,
        })
    }

    /// Answers the command that [`advance`](Self::advance) found. The session can go on after an
    /// error, but gives no verdict while a command that failed would be in force.
    pub fn answer(&mut self) -> Result<Reply, Error> {
        let Some(span) = self.pending.take() else {
            return Ok(Reply::default());
        };
        let command = self.script.read(&self.input, span.clone())?;
        let mut reply = self
            .run(command, &span)
            .map_err(|error| error.at(&self.input.source(span)))?;
        if !reply.text.is_empty() {
            reply.text.push('\n');
        }
        Ok(reply)
    }

    /// The line with which SMT-LIB reports an error.
    pub fn error_line(message: &str) -> String {
        format!(
            "(error {})",
            spell::string(&message.replace(char::is_control, " "))
        )
    }

    fn run(&mut self, command: Command, span: &Span) -> Result<Reply, Error> {
        let text = match command {
            Command::Check(assumptions) => return self.check(assumptions, span),
            Command::Nothing => self.acknowledge("success"),
            Command::Changed => {
                self.last_check = None;
                self.acknowledge("success")
            }
            Command::Reset => {
                let text = self.acknowledge("success");
                (self.script, self.last_check) = Default::default();
                self.options.retain(|name, _| name == ":print-success");
                text
            }
            Command::Exit => {
                self.has_exited = true;
                self.acknowledge("success")
            }
            Command::SetOption(name, value) => self.set_option(name, value)?,
            Command::GetOption(name) => self.option(&name).unwrap_or("unsupported").into(),
            Command::GetInfo(name) => self.info(&name),
            Command::Echo(text) => text,
            Command::Unsupported => "unsupported".into(),
            Command::GetAssertions => list(
                self.script
                    .assertions
                    .iter()
                    .map(|found| self.input.tidy(found.span.clone())),
            ),
            request => return self.give_evidence(&request, span),
        };
        Ok(Reply { text, reason: None })
    }

    /// A client that has not asked for `success` expects no other acknowledgement either.
    fn acknowledge(&self, word: &str) -> String {
        if self.is_on(":print-success") {
            word.into()
        } else {
            String::new()
        }
    }

    fn option(&self, name: &str) -> Option<&str> {
        let first = || {
            OPTIONS
                .iter()
                .find(|option| option.0 == name)
                .map(|option| option.1)
        };
        self.options.get(name).map(String::as_str).or_else(first)
    }

    fn is_on(&self, name: &str) -> bool {
        self.option(name) == Some("true")
    }

    fn set_option(&mut self, name: String, value: String) -> Result<String, Error> {
        let is_truth = |text: &str| text == "true" || text == "false";
        let (fits, wanted) = match self.option(&name) {
            None => return Ok(self.acknowledge("unsupported")),
            Some(old) if is_truth(old) => (is_truth(&value), "`true` or `false`"),
            Some(old) if spell::is_number(old) => (spell::is_number(&value), "a number"),
            Some(_) if value == "\"stdout\"" || value == "\"stderr\"" => {
                return Ok(self.acknowledge("success"));
            }
            Some(_) => return Ok(self.acknowledge("unsupported")),
        };
        if !fits {
            return Err(Error::new(
                ErrorKind::Argument,
                format!("the option `{name}` takes {wanted}"),
            ));
        }
        self.options.insert(name, value);
        Ok(self.acknowledge("success"))
    }

    fn info(&self, name: &str) -> String {
        let value = match name {
            ":name" => spell::string("epad"),
            ":version" => spell::string(env!("CARGO_PKG_VERSION")),
            ":authors" => spell::string("the authors of epad"),
            ":error-behavior" => "continued-execution".into(),
            ":assertion-stack-levels" => self.script.depth().to_string(),
            ":reason-unknown" => match self.last_check.as_ref().map(|check| &check.outcome) {
                Some(Outcome::Unknown(Reason::Deadline)) => spell::string("timeout"),
                Some(Outcome::Unknown(reason)) => spell::string(&reason.to_string()),
                _ => spell::string(""),
            },
            _ => return "unsupported".into(),
        };
        format!("({name} {value})")
    }

    fn check(&mut self, assumptions: Vec<Assertion>, span: &Span) -> Result<Reply, Error> {
        self.last_check = None;
        if self.script.is_spoiled {
            let message = "there is no verdict, since an earlier command failed";
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let expects_request = if self.input.is_closed() {
            self.last_request > span.start
        } else {
            (self.options.iter())
                .any(|(name, value)| name.starts_with(":produce-") && value == "true")
        };
        let outcome = self.decide(
            &assumptions,
            self.prints_models || self.prints_cores || expects_request,
        )?;
        let (text, reason) = match &outcome {
            Outcome::Sat(Some(model)) if self.prints_models => {
                (format!("sat\n{}", model.to_smtlib(&self.script)), None)
            }
            Outcome::Unsat(Some(core)) if self.prints_cores => (
                format!("unsat\n{}", self.whole_core(core, &assumptions)),
                None,
            ),
            Outcome::Sat(_) => ("sat".into(), None),
            Outcome::Unsat(_) => ("unsat".into(), None),
            Outcome::Unknown(reason) => ("unknown".into(), Some(reason.clone())),
        };
        self.last_check = Some(LastCheck {
            assumptions,
            outcome,
        });
        Ok(Reply { text, reason })
    }

    /// The budget of one command, which `:timeout` shortens.
    fn budget(&self) -> Budget {
        let milliseconds = self.option(":timeout").and_then(|text| text.parse().ok());
        let own = milliseconds
            .filter(|&count| count > 0)
            .and_then(|count| Instant::now().checked_add(Duration::from_millis(count)));
        let deadline = own.into_iter().chain(self.deadline).min();
        deadline
            .into_iter()
            .fold(self.budget.clone(), Budget::deadline)
    }

    fn decide(&self, assumptions: &[Assertion], wants_evidence: bool) -> Result<Outcome, Error> {
        let all = [&self.script.assertions, assumptions].concat();
        decide(
            &self.script.terms,
            &all,
            wants_evidence,
            &self.budget().start(),
        )
    }

    /// Answers a request for a model or a core. That there is none is no fault of the script.
    fn give_evidence(&mut self, request: &Command, span: &Span) -> Result<Reply, Error> {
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
            Ok(Some(text)) => return Ok(Reply { text, reason: None }),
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
        Ok(Reply { text, reason })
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
            check.outcome = match self.decide(&check.assumptions, true)? {
                Outcome::Unknown(reason) => return Err(reason.into()),
                outcome => outcome,
            };
        }
        let assertions = &self.script.assertions;
        let assumed = |index: &usize| check.assumptions.get(index.checked_sub(assertions.len())?);
        let spelled = |assumption: &Assertion| self.input.tidy(assumption.span.clone());
        Ok(Some(match (&check.outcome, request) {
            (Outcome::Sat(Some(model)), Command::GetModel) => model.to_smtlib(&self.script),
            (Outcome::Sat(Some(model)), Command::GetValue(asked)) => self.values(
                model,
                asked
                    .iter()
                    .map(|(id, span)| (self.input.tidy(span.clone()), *id))
                    .collect(),
            )?,
            (Outcome::Sat(Some(model)), Command::GetAssignment) => {
                let named = self.named_propositions(span)?;
                self.values(model, named)?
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
            if let (Some(body), true, []) =
                (function.body, function.is_bool, &function.parameters[..])
            {
                let id = self.script.expand(&self.input, body, span)?;
                if !self.script.terms.has(id, Feature::Quantifier) {
                    named.push((spell::quoted(&function.name).into(), id));
                }
            }
        }
        Ok(named)
    }

    fn values(&self, model: &Interpretation, asked: Vec<(String, Id)>) -> Result<String, Reason> {
        let (terms, meter) = (&self.script.terms, self.budget().start());
        let mut evaluator = Evaluator::new(terms, model, &meter);
        let mut pairs = Vec::new();
        for (text, id) in asked {
            pairs.push(format!(
                "({text} {})",
                spell::value(&evaluator.value(id)?.held, terms.is_bool(id))
            ));
        }
        Ok(list(pairs.into_iter()))
    }

    /// Named assertions by name, and the others by their text and line.
    fn whole_core(&self, core: &[usize], assumptions: &[Assertion]) -> String {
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

fn list(items: impl Iterator<Item = String>) -> String {
    format!("({})", items.collect::<Vec<_>>().join(" "))
}
