//! `epad solve`

use crate::failure::{Failure, render};
use crate::files::Stream;
use crate::watch::{LastWords, Watch};
use crate::z3::Flags;
use epad_runtime::__private::command::{Session, Step};
use epad_runtime::Error;
use std::path::PathBuf;

const UNKNOWN: LastWords = LastWords::Answer("unknown\n");

/// Runs an SMT-LIB script, and prints sat, unsat or unknown for each check-sat
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  epad solve --model --timeout 5 problem.smt2
  epad solve -    # answers each command as it arrives

The flags of z3 are taken too, with or without the word `solve`:
  -in              reads standard input
  -T:SECONDS       limits the whole run
  -t:MS            limits each check-sat, as timeout=MS does
  rlimit=STEPS     limits the steps of each check-sat
  -memory:MB       limits memory, on Linux
  -model, -st      print models, and statistics at the end
  -nw              prints no notes
  -version         prints the version of epad
  -smt2, -v:LEVEL and other KEY=VALUE are ignored")]
pub struct Solve {
    /// Prints a model after each sat
    #[arg(long)]
    model: bool,
    /// Prints assertions that clash after each unsat
    #[arg(long)]
    core: bool,
    /// The script, or - for standard input
    file: PathBuf,
}

struct Dialogue<'a> {
    session: &'a mut Session,
    stream: Stream,
    watch: &'a Watch,
    flags: &'a Flags,
    has_checked: bool,
    has_failed: bool,
}

impl Solve {
    pub fn run(self, flags: &Flags, watch: &Watch) -> Result<(), Failure> {
        watch.set_last_words(UNKNOWN);
        let stream = Stream::open(&self.file)?;
        // Freeing a large script takes time that the end of the process saves.
        let session = Box::leak(Box::new(Session::new(
            &stream.name,
            &watch.budget(),
            watch.deadline,
        )));
        session.show(self.model || flags.wants_models, self.core);
        for (name, value) in &flags.options {
            session.preset(name, value);
        }
        Dialogue {
            session,
            stream,
            watch,
            flags,
            has_checked: false,
            has_failed: false,
        }
        .run()
    }
}

impl Dialogue<'_> {
    fn run(mut self) -> Result<(), Failure> {
        while self.stream.is_stored && self.read_more()? {}
        while !self.watch.is_interrupted() {
            match self.session.advance() {
                Ok(Step::Finished) => break,
                Ok(Step::Starved) => drop(self.read_more()?),
                Ok(step) => self.answer(step)?,
                Err(error) => {
                    return self
                        .report(&error)
                        .and(Err(Failure::BadInput(String::new())));
                }
            }
        }
        if self.flags.wants_statistics {
            self.watch
                .print_then(&(self.session.statistics() + "\n"), self.last_words())?;
        }
        if self.has_failed {
            return Err(Failure::BadInput(String::new()));
        }
        if self.watch.is_interrupted() && !self.has_checked {
            self.watch.print("unknown\n")?;
        } else if !self.has_checked {
            self.note("the script has no (check-sat), so there is no verdict");
        }
        Ok(())
    }

    fn note(&self, remark: &str) {
        if !self.flags.is_quiet {
            self.watch.note(remark);
        }
    }

    /// Tells whether the input goes on.
    fn read_more(&mut self) -> Result<bool, Failure> {
        match self.stream.next_piece()? {
            Some(text) => self.session.feed(&text)?,
            None => {
                self.session.close();
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn answer(&mut self, step: Step) -> Result<(), Failure> {
        if step == Step::Check {
            self.has_checked = true;
            self.watch.set_last_words(if self.has_failed {
                LastWords::Error
            } else {
                UNKNOWN
            });
        }
        let answer = self.session.answer();
        self.watch.print_to_stderr(self.session.replies_to_stderr());
        match answer {
            Ok(reply) => {
                if !reply.text.is_empty() {
                    self.watch.print_then(&reply.text, self.last_words())?;
                }
                reply.notes.iter().for_each(|note| self.note(note));
                Ok(())
            }
            Err(error) if self.stream.is_stored => self
                .report(&error)
                .and(Err(Failure::BadInput(String::new()))),
            Err(error) => self.report(&error),
        }
    }

    /// A client on a pipe waits for a reply, so it gets every error. A person gets the first.
    fn report(&mut self, error: &Error) -> Result<(), Failure> {
        if !std::mem::replace(&mut self.has_failed, true) {
            self.watch
                .report(&render(error, &[[&self.stream.name, self.session.text()]]));
        }
        let line = if self.stream.is_stored {
            String::new()
        } else {
            Session::error_line(&error.to_string()) + "\n"
        };
        self.watch.print_then(&line, LastWords::Error)
    }

    fn last_words(&self) -> LastWords {
        match (self.has_failed, self.has_checked) {
            (true, _) => LastWords::Error,
            (_, true) => LastWords::Answer(""),
            _ => UNKNOWN,
        }
    }
}
