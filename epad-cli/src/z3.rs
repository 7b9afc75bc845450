//! The flags with which clients start z3.
//!
//! They have one dash and a colon, which `clap` cannot declare, so they are taken out of the
//! arguments before it sees them.

use crate::failure::Failure;
use std::ffi::OsString;
use std::path::Path;

/// What z3's flags ask of `solve`.
#[derive(Default)]
pub struct Flags {
    pub wants_version: bool,
    pub wants_models: bool,
    pub wants_statistics: bool,
    pub is_quiet: bool,
    pub seconds: Option<u64>,
    pub megabytes: Option<u64>,
    /// Options of the script, with the values that they start with.
    pub options: Vec<(&'static str, String)>,
}

impl Flags {
    /// Takes z3's flags out of the arguments of a call of `solve`, and adds that word if the call
    /// has no subcommand. The first argument is the program.
    pub fn extract(
        arguments: &mut Vec<OsString>,
        is_subcommand: impl Fn(&str) -> bool,
    ) -> Result<Flags, Failure> {
        let mut flags = Flags::default();
        let operands = operand_positions(arguments);
        let first = operands.first().map(|&at| arguments[at].to_string_lossy());
        let has_subcommand = first.as_deref() == Some("solve");
        if !has_subcommand && first.as_deref().is_some_and(is_subcommand) {
            return Ok(flags);
        }
        // Any other word is more likely a misspelled subcommand, for which `clap` has a hint.
        let names_file = first.is_some_and(|word| {
            word == "-" || word.contains(['.', '/', '\\']) || Path::new(&*word).is_file()
        });
        let reads_input = arguments.iter().any(|argument| argument == "-in");
        // A lone operand is the script, even if its name holds a `=`.
        let has_parameters = reads_input || operands.len() > 1 + usize::from(has_subcommand);
        let (mut kept, mut has_flags) = (Vec::new(), false);
        let mut rest = std::mem::take(arguments).into_iter();
        kept.extend(rest.next());
        for argument in rest.by_ref() {
            let text = argument.to_str().unwrap_or_default();
            if text == "-in" {
                kept.push("-".into());
            } else if let Some(file) = text.strip_prefix("-file:") {
                kept.push(file.into());
            } else if !(flags.read_flag(text)? || has_parameters && flags.read_parameter(text)?) {
                kept.push(argument);
                if kept.last().is_some_and(|last| last == "--") {
                    break;
                }
                continue;
            }
            has_flags = true;
        }
        kept.extend(rest);
        if !has_subcommand && (has_flags || names_file) {
            kept.insert(1, "solve".into());
        }
        *arguments = kept;
        Ok(flags)
    }

    /// Tells whether the text is a flag of z3.
    fn read_flag(&mut self, text: &str) -> Result<bool, Failure> {
        match text.split_once(':').unwrap_or((text, "")) {
            ("-smt2", "") => {}
            ("-version", "") => self.wants_version = true,
            ("-model", "") => self.wants_models = true,
            ("-st", "") => self.wants_statistics = true,
            ("-nw", "") => self.is_quiet = true,
            ("-v", level) if !level.is_empty() => drop(limit(text, level)?),
            ("-T", seconds) => self.seconds = limit(text, seconds)?,
            ("-t", milliseconds) => self.set_limit(":timeout", text, milliseconds)?,
            ("-memory", megabytes) => self.megabytes = limit(text, megabytes)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Tells whether the text is `key=value`. Most keys tune z3's search, and mean nothing here.
    fn read_parameter(&mut self, text: &str) -> Result<bool, Failure> {
        let Some((key, value)) = text.split_once('=') else {
            return Ok(false);
        };
        let is_key = key.starts_with(|first: char| first.is_ascii_alphabetic())
            && key
                .chars()
                .all(|next| next.is_ascii_alphanumeric() || "_-.".contains(next));
        if !is_key || Path::new(text).exists() {
            return Ok(false);
        }
        let is_on = value == "true";
        match &key.to_ascii_lowercase().replace('-', "_")[..] {
            "timeout" => self.set_limit(":timeout", text, value)?,
            "rlimit" => self.set_limit(":rlimit", text, value)?,
            "memory_max_size" => self.megabytes = limit(text, value)?,
            "smtlib2_compliant" => self.options.push((":print-success", is_on.to_string())),
            "dump_models" => self.wants_models = is_on,
            "stats" => self.wants_statistics = is_on,
            _ => {}
        }
        Ok(true)
    }

    fn set_limit(&mut self, option: &'static str, flag: &str, value: &str) -> Result<(), Failure> {
        let count = limit(flag, value)?.unwrap_or(0);
        self.options.push((option, count.to_string()));
        Ok(())
    }
}

/// A limit of 0 is none, and so is one that is too large to be reached.
fn limit(flag: &str, value: &str) -> Result<Option<u64>, Failure> {
    if value.is_empty() || !value.bytes().all(|byte| byte.is_ascii_digit()) {
        let message = format!("`{flag}` needs a whole number, as in -T:5 or timeout=500");
        return Err(crate::wrong_call("solve", &message));
    }
    Ok(value.parse().ok().filter(|&count| count > 0))
}

/// The positions of the arguments that are neither a flag nor the value of `--timeout`.
fn operand_positions(arguments: &[OsString]) -> Vec<usize> {
    let is_flag = |text: &[u8]| text.len() > 1 && text[0] == b'-';
    (1..arguments.len())
        .filter(|&at| {
            !is_flag(arguments[at].as_encoded_bytes()) && arguments[at - 1] != "--timeout"
        })
        .collect()
}
