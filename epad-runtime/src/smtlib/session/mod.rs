//! Answering a script's commands one by one, as its text arrives.

mod dialogue;
mod evidence;
mod options;

use super::decide::{Outcome, decide};
use super::read::{Assertion, Command, Input, Omission, Script, Span};
use super::spell;
use crate::{Budget, Error, ErrorKind, Reason};
use options::Statistics;
use std::collections::BTreeMap;
use std::time::Instant;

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
    /// Remarks for a person: what was set aside, and why the answer is `unknown` or lacks a part.
    pub notes: Vec<String>,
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
    /// The next command, or the mistake that stands in its place.
    pending: Option<Result<Span, Error>>,
    has_exited: bool,
    /// The offset after which a whole script asks for nothing but verdicts.
    last_request: usize,
    options: BTreeMap<String, String>,
    /// The options that the caller gave, to which `reset` returns.
    presets: BTreeMap<String, String>,
    statistics: Statistics,
    last_check: Option<LastCheck>,
    dialogue: dialogue::Dialogue,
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
        let requests = [
            "get-model",
            "get-value",
            "get-unsat",
            "get-assignment",
            "eval",
        ];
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
        let found = match (self.input.next_command(), self.input.stray_text()) {
            (Err(error), Some(span)) => {
                self.script.note_failure(&self.input, span);
                self.pending = Some(Err(error));
                return Ok(Step::Other);
            }
            (found, _) => found?,
        };
        self.pending = found.clone().map(Ok);
        Ok(match found {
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
    /// error, but gives no verdict while an assertion or a declaration that failed would be in force.
    pub fn answer(&mut self) -> Result<Reply, Error> {
        let Some(span) = self.pending.take().transpose()? else {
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
                (self.script, self.last_check, self.dialogue) = Default::default();
                self.options.retain(|name, _| name == ":print-success");
                for (name, value) in &self.presets {
                    self.options.entry(name.clone()).or_insert(value.clone());
                }
                text
            }
            Command::Exit => {
                self.has_exited = true;
                self.acknowledge("success")
            }
            Command::SetOption(name, value) => self.set_option(name, value),
            Command::GetOption(name) => self.option(&name).unwrap_or("unsupported").into(),
            Command::GetInfo(name) => self.info(&name),
            Command::Echo(text) => text,
            Command::Unsupported => "unsupported".into(),
            Command::GetAssertions => list(
                self.script
                    .assertions
                    .iter()
                    .filter(|found| !matches!(found.omission, Some(Omission::Recursion)))
                    .map(|found| self.input.tidy(found.span.clone())),
            ),
            request => return self.give_evidence(&request, span),
        };
        Ok(Reply {
            text,
            notes: Vec::new(),
        })
    }

    fn check(&mut self, assumptions: Vec<Assertion>, span: &Span) -> Result<Reply, Error> {
        self.last_check = None;
        if self.script.has_lost_command {
            let message = "there is no verdict, since an earlier command failed";
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let expects_request = if self.input.is_closed() {
            self.last_request > span.start
        } else {
            (self.options.iter())
                .any(|(name, value)| name.starts_with(":produce-") && value == "true")
        };
        self.statistics.checks += 1;
        let prints = self.prints_models || self.prints_cores;
        let (mut outcome, is_fresh) = self.decide(&assumptions, prints, expects_request)?;
        let mut notes = Vec::new();
        if let Outcome::Unknown(reason) = &outcome {
            notes.push(reason.to_string());
        }
        if let Some((reason, note)) = is_fresh.then(|| self.set_aside(&assumptions)).flatten() {
            notes.push(note);
            if let Outcome::Sat(_) = outcome {
                outcome = Outcome::Unknown(reason);
            }
        }
        let text = match &outcome {
            Outcome::Sat(Some(model)) if self.prints_models => {
                format!("sat\n{}", model.to_smtlib(&self.script))
            }
            Outcome::Unsat(Some(core)) if self.prints_cores => {
                format!("unsat\n{}", self.whole_core(core, &assumptions))
            }
            Outcome::Sat(_) => "sat".into(),
            Outcome::Unsat(_) => "unsat".into(),
            Outcome::Unknown(_) => "unknown".into(),
        };
        self.last_check = Some(LastCheck {
            assumptions,
            outcome,
        });
        Ok(Reply { text, notes })
    }

    /// If an assertion in force was weakened: why `sat` cannot be the answer, and a note on it.
    fn set_aside(&self, assumptions: &[Assertion]) -> Option<(Reason, String)> {
        let all = self.script.assertions.iter().chain(assumptions);
        let mut weakened = all.filter_map(|found| Some((&found.source, found.omission.as_ref()?)));
        let (source, omission) = weakened.next()?;
        let reason = Reason::Outside(omission.subject().into());
        let which = match weakened.count() {
            0 => "this assertion is".into(),
            more => format!("this assertion and {more} more are"),
        };
        let note = format!("{}{reason}, so {which} set aside", source.prefix());
        Some((reason, note))
    }

    /// The outcome, and whether it was solved afresh. Then it pays to find the evidence at once
    /// if that `may_be_wanted`.
    fn decide(
        &mut self,
        assumptions: &[Assertion],
        wants_evidence: bool,
        may_be_wanted: bool,
    ) -> Result<(Outcome, bool), Error> {
        let (start, meter) = (Instant::now(), self.budget().start());
        let outcome =
            match (self.dialogue).decide(&mut self.script, assumptions, wants_evidence, &meter) {
                Some(outcome) => Ok((outcome, false)),
                None => {
                    let (all, before) = (
                        [&self.script.assertions, assumptions].concat(),
                        meter.spent(),
                    );
                    let outcome = decide(
                        &self.script.terms,
                        &all,
                        wants_evidence || may_be_wanted,
                        &meter,
                    );
                    self.dialogue.note_fresh(meter.spent() - before);
                    outcome.map(|outcome| (outcome, true))
                }
            };
        self.statistics.steps += meter.spent();
        self.statistics.time += start.elapsed();
        outcome
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("({})", items.collect::<Vec<_>>().join(" "))
}
