//! Options, and what a session tells about itself.

use super::Session;
use crate::smtlib::decide::Outcome;
use crate::smtlib::spell;
use crate::{Budget, Reason};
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

impl Session {
    /// A client that has not asked for `success` expects no other acknowledgement either.
    pub(super) fn acknowledge(&self, word: &str) -> String {
        if self.is_on(":print-success") {
            word.into()
        } else {
            String::new()
        }
    }

    pub(super) fn option(&self, name: &str) -> Option<&str> {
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

    /// An option that is unknown, or a value that it cannot take, changes nothing.
    pub(super) fn set_option(&mut self, name: String, value: String) -> String {
        let is_truth = |text: &str| text == "true" || text == "false";
        let is_channel = |text: &str| text == "\"stdout\"" || text == "\"stderr\"";
        let kinds: [fn(&str) -> bool; 3] = [is_truth, is_channel, spell::is_number];
        let fits = |old| kinds.iter().any(|is_kind| is_kind(old) && is_kind(&value));
        if !self.option(&name).is_some_and(fits) {
            return self.acknowledge("unsupported");
        }
        // Replies always go to standard output, and notes to standard error.
        if !is_channel(&value) {
            self.options.insert(name, value);
        }
        self.acknowledge("success")
    }

    pub(super) fn info(&self, name: &str) -> String {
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

    /// The budget of one command, which `:timeout` shortens.
    pub(super) fn budget(&self) -> Budget {
        let milliseconds = self.option(":timeout").and_then(|text| text.parse().ok());
        let own = milliseconds
            .filter(|&count| count > 0)
            .and_then(|count| Instant::now().checked_add(Duration::from_millis(count)));
        let deadline = own.into_iter().chain(self.deadline).min();
        deadline
            .into_iter()
            .fold(self.budget.clone(), Budget::deadline)
    }
}
