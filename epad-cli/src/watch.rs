//! Output, progress, and ending on time.
//!
//! The library stops by itself when its budget ends, but only between two operations. A second
//! thread ends the process if that takes too long, as inside one huge multiplication.

use crate::diagnostics::Diagnostics;
use crate::failure::{Failure, printable};
use crate::memory::MemoryCap;
use epad_runtime::{Budget, Cancel, Progress, Reason};
use std::io::{self, IsTerminal, Write};
use std::process::{self, ExitCode};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The time that work has to stop by itself and print what it has.
const GRACE: Duration = Duration::from_millis(450);
const TICK: Duration = Duration::from_millis(20);
const QUIET_START: Duration = Duration::from_millis(500);
const TICKS_PER_FRAME: u32 = 5;

/// What shells report for a process that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

/// A number of seconds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timeout(Duration);

impl From<u64> for Timeout {
    fn from(seconds: u64) -> Timeout {
        Timeout(Duration::from_secs(seconds))
    }
}

impl std::str::FromStr for Timeout {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Timeout, Self::Err> {
        let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
        let duration = |seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        seconds
            .map(duration)
            .map(Timeout)
            .ok_or("expected a number of seconds, such as 5 or 0.5")
    }
}

/// What the command answers if it is ended now.
#[derive(Clone, Copy, Default)]
pub enum LastWords {
    /// It has no answer, and fails.
    #[default]
    Error,
    Answer(&'static str),
}

#[derive(Default)]
struct Console {
    last_words: LastWords,
    /// The length of the progress line that is on the terminal.
    drawn: usize,
    diagnostics: Diagnostics,
    prints_to_stderr: bool,
}

impl Console {
    fn draw(&mut self, line: &str) {
        if self.drawn + line.len() > 0 {
            let _ = write!(io::stderr(), "\r{line:<0$}\r", self.drawn);
            self.drawn = line.len();
        }
    }

    fn print(&mut self, text: &str) -> Result<(), Failure> {
        self.draw("");
        let out: &mut dyn Write = if self.prints_to_stderr {
            &mut io::stderr()
        } else {
            &mut io::stdout().lock()
        };
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Ok(()) => Ok(()),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Failure::ClosedPipe),
            Err(error) => Err(Failure::new(format!("cannot write the output: {error}"))),
        }
    }

    fn report(&mut self, text: &str) {
        self.draw("");
        self.diagnostics.write(text);
    }
}

#[derive(Clone, Default)]
pub struct Watch {
    pub deadline: Option<Instant>,
    cancel: Cancel,
    console: Arc<Mutex<Console>>,
    progress: Arc<Mutex<Option<Progress>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    pub fn start(timeout: Option<Timeout>, megabytes: Option<u64>) -> Watch {
        let watch = Watch {
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout.0)),
            ..Watch::default()
        };
        let (guard, interrupt) = (watch.clone(), Arc::new(AtomicBool::new(false)));
        let seen = interrupt.clone();
        // Where no thread can start, the budget and the system's own Ctrl-C still end the command.
        if std::thread::Builder::new()
            .spawn(move || guard.stand_guard(&seen, megabytes))
            .is_ok()
        {
            let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt);
        }
        watch
    }

    pub fn budget(&self) -> Budget {
        let mut budget = Budget::new().cancel_on(&self.cancel);
        if io::stderr().is_terminal() {
            let latest = self.progress.clone();
            budget = budget.on_progress(move |progress| *lock(&latest) = Some(progress));
        }
        self.deadline.into_iter().fold(budget, Budget::deadline)
    }

    pub fn is_interrupted(&self) -> bool {
        self.cancel.is_cancelled()
    }

    pub fn set_last_words(&self, last_words: LastWords) {
        lock(&self.console).last_words = last_words;
    }

    /// Chooses where results go from now on.
    pub fn print_to_stderr(&self, is_stderr: bool) {
        lock(&self.console).prints_to_stderr = is_stderr;
    }

    /// Prints the result of the command.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        self.print_then(text, LastWords::Answer(""))
    }

    /// Prints a part of the result, and says what is owed after it.
    pub fn print_then(&self, text: &str, last_words: LastWords) -> Result<(), Failure> {
        let mut console = lock(&self.console);
        *lock(&self.progress) = None;
        console.last_words = last_words;
        console.print(text)
    }

    /// Writes to standard error.
    pub fn report(&self, text: &str) {
        lock(&self.console).report(text);
    }

    pub fn note(&self, remark: impl std::fmt::Display) {
        self.report(&format!("note: {}\n", printable(&remark.to_string())));
    }

    pub fn finish(&self, result: Result<(), Failure>) -> ExitCode {
        let (status, text) = match result {
            Ok(()) | Err(Failure::ClosedPipe) => (0, String::new()),
            Err(Failure::BadInput(text)) => (1, text),
            Err(Failure::WrongCall(text)) => (2, text),
        };
        *lock(&self.progress) = None;
        self.report(&text);
        lock(&self.console).diagnostics.flush();
        ExitCode::from(if self.is_interrupted() {
            INTERRUPTED
        } else {
            status
        })
    }

    fn stand_guard(&self, interrupt: &AtomicBool, megabytes: Option<u64>) {
        let (start, caps) = (
            Instant::now(),
            [MemoryCap::find(), megabytes.map(MemoryCap::resident)],
        );
        let mut stopping = None;
        for tick in 0u32.. {
            std::thread::sleep(TICK);
            if interrupt.load(Ordering::Relaxed) {
                self.cancel.cancel();
            }
            let now = Instant::now();
            let is_late = self.deadline.is_some_and(|deadline| now >= deadline);
            if (is_late || self.is_interrupted()) && now >= *stopping.get_or_insert(now) + GRACE {
                self.end(if is_late {
                    Reason::Deadline
                } else {
                    Reason::Cancelled
                });
            }
            if caps.iter().flatten().any(MemoryCap::is_near) {
                self.end("the memory that this process may use is running out");
            }
            if tick % TICKS_PER_FRAME == 0
                && now >= start + QUIET_START
                && let Ok(mut console) = self.console.try_lock()
                && let Some(progress) = lock(&self.progress).take()
            {
                console.draw(&progress_line(progress, now - start));
            }
        }
    }

    fn end(&self, cause: impl std::fmt::Display) -> ! {
        // The console stays locked, so that nothing follows the last words. If it is locked
        // already, the output is stuck in a pipe and will be cut short.
        let mut console = (0..5).find_map(|_| {
            self.console
                .try_lock()
                .map_err(|_| std::thread::sleep(TICK))
                .ok()
        });
        let status = console
            .as_mut()
            .map_or(1, |console| match console.last_words {
                LastWords::Answer(text) => {
                    let _ = console.print(text);
                    console.report(&format!("note: {cause}\n"));
                    0
                }
                LastWords::Error => {
                    console.report(&format!("error: {cause}\n"));
                    1
                }
            });
        process::exit(if self.is_interrupted() {
            INTERRUPTED.into()
        } else {
            status
        })
    }
}

fn progress_line(progress: Progress, elapsed: Duration) -> String {
    let stage = if progress.stage.is_empty() {
        "working"
    } else {
        progress.stage
    };
    let count = match progress.total {
        Some(total) => format!("{} of {total}", progress.done),
        None => format!("{} steps", progress.steps),
    };
    format!("{stage}: {count}, {} s", elapsed.as_secs())
}
