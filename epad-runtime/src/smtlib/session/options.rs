//! Options, and what a session tells about itself.

use super::Session;
use crate::smtlib::decide::Outcome;
use crate::smtlib::spell;
use crate::{Budget, Reason};
use std::time::{Duration, Instant};

/// The options that are understood, with their first values.
const OPTIONS: [(&str, &str); 17] = [
    (":print-success", "false"),
    (":produce-models", "false"),
    (":produce-assignments", "false"),
    (":produce-assertions", "false"),
    (":produce-unsat-cores", "false"),
    (":produce-unsat-assumptions", "false"),
    (":produce-proofs", "false"),
    (":global-declarations", "false"),
    (":interactive-mode", "false"),
    (":incremental", "true"),
    (":random-seed", "0"),
    (":verbosity", "0"),
    (":timeout", "0"),
    (":rlimit", "0"),
    (":reproducible-resource-limit", "0"),
    (":regular-output-channel", "\"stdout\""),
    (":diagnostic-output-channel", "\"stderr\""),
];

/// What all checks so far have spent.
#[derive(Clone, Debug, Default)]
pub(super) struct Statistics {
    pub checks: u64,
    pub steps: u64,
    pub time: Duration,
}

impl Session {
    /// Sets an option for the whole script, such as `:timeout`. A `reset` returns to this value.
    pub fn preset(&mut self, name: &str, value: &str) {
        self.presets.insert(name.into(), value.into());
        self.options.insert(name.into(), value.into());
    }

    /// Whether the script has asked for its replies on standard error.
    pub fn replies_to_stderr(&self) -> bool {
        self.option(":regular-output-channel") == Some("\"stderr\"")
    }

    /// The answer to `(get-info :all-statistics)`, with the keys that z3 has for the same things.
    pub fn statistics(&self) -> String {
        let Statistics {
            checks,
            steps,
            time,
        } = self.statistics;
        let seconds = time.as_secs_f64();
        format!("(:num-checks {checks} :rlimit-count {steps} :time {seconds:.2})")
    }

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
        let wants_proofs = name == ":produce-proofs" && value == "true";
        if wants_proofs || !self.option(&name).is_some_and(fits) {
            return self.acknowledge("unsupported");
        }
        self.options.insert(name, value);
        self.acknowledge("success")
    }

    pub(super) fn info(&self, name: &str) -> String {
        let value = match name {
            ":all-statistics" => return self.statistics(),
            ":rlimit" => self.statistics.steps.to_string(),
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

    /// The budget of one command, which `:timeout` and `:rlimit` shorten. A limit of 0 is none.
    pub(super) fn budget(&self) -> Budget {
        let limit = |name| self.option(name)?.parse().ok().filter(|&count| count > 0);
        let own = limit(":timeout")
            .and_then(|count| Instant::now().checked_add(Duration::from_millis(count)));
        let deadline = own.into_iter().chain(self.deadline).min();
        let steps = [":rlimit", ":reproducible-resource-limit"]
            .into_iter()
            .filter_map(limit)
            .min();
        let budget = steps.into_iter().fold(self.budget.clone(), Budget::steps);
        deadline.into_iter().fold(budget, Budget::deadline)
    }
}
