//! Limits on long work, and the reason that it stopped.

use crate::{Int, limits};
use std::cell::{Cell, RefCell};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How much a piece of work may spend before it gives up with a [`Reason`].
///
/// The default limits only the length of numbers. Steps are counted the same way on every
/// machine, so a step limit gives repeatable results; a timeout does not.
///
/// ```
/// # use epad_runtime::Budget;
/// # use std::time::Duration;
/// let budget = Budget::new().steps(1_000_000).timeout(Duration::from_secs(5));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Budget {
    steps: u64,
    bits: u64,
    deadline: Option<Instant>,
    cancel: Option<Cancel>,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Budget {
    /// No limit on steps or time, and [`limits::NUMBER_BITS`] on numbers.
    pub fn new() -> Self {
        Budget {
            steps: u64::MAX,
            bits: limits::NUMBER_BITS,
            deadline: None,
            cancel: None,
            observer: None,
        }
    }

    /// Allows this many steps. A step is roughly one operation on small numbers.
    pub fn steps(self, steps: u64) -> Self {
        Budget { steps, ..self }
    }

    /// Allows numbers of up to this many bits.
    pub fn bits(self, bits: u64) -> Self {
        Budget { bits, ..self }
    }

    /// Stops at this moment.
    pub fn deadline(self, deadline: Instant) -> Self {
        Budget {
            deadline: Some(deadline),
            ..self
        }
    }

    /// Stops this long from now.
    pub fn timeout(self, timeout: Duration) -> Self {
        Budget {
            deadline: Instant::now().checked_add(timeout),
            ..self
        }
    }

    /// Stops when `cancel` is triggered.
    pub fn cancel_on(self, cancel: &Cancel) -> Self {
        Budget {
            cancel: Some(cancel.clone()),
            ..self
        }
    }

    /// Calls `observer` from time to time while the work runs.
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Budget {
            observer: Some(Arc::new(observer)),
            ..self
        }
    }

    pub(crate) fn start(&self) -> Meter {
        Meter {
            budget: self.clone(),
            spent: Cell::new(0),
            next_poll: Cell::new(0),
            ceiling: Cell::new(self.steps),
            progress: Cell::new(("", 0, None)),
            hard_term: RefCell::default(),
        }
    }
}

impl Default for Budget {
    fn default() -> Self {
        Budget::new()
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("steps", &self.steps)
            .field("bits", &self.bits)
            .field("deadline", &self.deadline)
            .finish_non_exhaustive()
    }
}

/// A handle that stops work from another thread. Clones share one trigger.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort, Budget, Cancel, Reason};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let cancel = Cancel::new();
/// let budget = Budget::new().cancel_on(&cancel);
/// std::thread::spawn(move || cancel.cancel()).join().unwrap();
/// assert_eq!(formula.normalize_with(&budget)?.stopped(), Some(&Reason::Cancelled));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that has not been triggered.
    pub fn new() -> Self {
        Cancel::default()
    }

    /// Stops all work whose budget holds this handle.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a piece of work has come.
///
/// ```
/// # use epad_runtime::{Budget, families::{Family, Suite}};
/// let (sender, reports) = std::sync::mpsc::channel();
/// let budget = Budget::new().on_progress(move |progress| drop(sender.send(progress)));
/// # let folder = tempfile::tempdir().unwrap();
/// Suite::new("cycles").add(Family::cycle(2..=4)).write_to_with(&folder, &budget)?;
/// let first = reports.recv().unwrap();
/// assert_eq!((first.stage, first.done, first.total), ("generating", 0, Some(3)));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a word or two.
    pub stage: &'static str,
    /// The items of this stage that are finished.
    pub done: u64,
    /// All items of this stage, where that is known.
    pub total: Option<u64>,
    /// The steps spent so far.
    pub steps: u64,
}

/// Why work stopped without an answer.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort, Budget, Reason};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let tree = formula.normalize_with(&Budget::new().steps(1))?;
/// assert_eq!(tree.stopped(), Some(&Reason::Steps));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The step limit was reached.
    Steps,
    /// The time ran out.
    Deadline,
    /// A [`Cancel`] handle was triggered.
    Cancelled,
    /// A number would have been too long.
    Bits {
        /// The length that was needed.
        needed: Int,
        /// The length that the budget allows.
        allowed: u64,
    },
    /// A structure reached the size limit that this text states.
    Limit(String),
    /// The problem holds this term, which lies outside EPAD.
    Outside(String),
    /// A result failed its own check and was withheld. This is a bug in `epad`.
    Internal(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Steps => f.write_str("the step budget ended"),
            Reason::Deadline => f.write_str("the time ran out"),
            Reason::Cancelled => f.write_str("the work was cancelled"),
            Reason::Bits { needed, allowed } => write!(
                f,
                "a number of {} bits is needed, and {allowed} are allowed",
                needed.brief()
            ),
            Reason::Limit(limit) => f.write_str(limit),
            Reason::Outside(term) => write!(f, "{term} lies outside EPAD"),
            Reason::Internal(what) => write!(
                f,
                "a result failed its own check ({what}); please report this"
            ),
        }
    }
}

impl std::error::Error for Reason {}

/// The result of work that a budget may end.
pub(crate) type Metered<T> = Result<T, Reason>;

/// A budget that is being spent.
pub(crate) struct Meter {
    budget: Budget,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    /// The step limit, lowered inside [`Meter::attempt`].
    ceiling: Cell<u64>,
    progress: Cell<(&'static str, u64, Option<u64>)>,
    hard_term: RefCell<Option<String>>,
}

/// Reading the clock costs about as much as a few steps.
const STEPS_BETWEEN_POLLS: u64 = 2048;

impl Meter {
    /// Spends steps.
    #[inline]
    pub fn tick(&self, steps: usize) -> Metered<()> {
        let spent = self.spent.get().saturating_add(steps as u64);
        self.spent.set(spent);
        if spent < self.next_poll.get() {
            Ok(())
        } else {
            self.poll()
        }
    }

    /// Spends the steps of one product or division of numbers of this length.
    pub fn tick_bits(&self, bits: usize) -> Metered<()> {
        let words = bits / 64;
        self.tick(1 + words.saturating_mul(words.isqrt()) / 8)
    }

    /// Asks, before it is computed, whether a number of this length may exist.
    pub fn fits(&self, bits: impl Into<Int>) -> Metered<()> {
        let (needed, allowed) = (bits.into(), self.budget.bits);
        if needed > allowed {
            Err(Reason::Bits { needed, allowed })
        } else {
            Ok(())
        }
    }

    /// The longest number that the budget allows.
    pub fn allowed_bits(&self) -> u64 {
        self.budget.bits
    }

    /// Whether the budget limits steps or time.
    pub fn is_limited(&self) -> bool {
        self.budget.steps < u64::MAX || self.budget.deadline.is_some()
    }

    /// The steps spent so far.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Runs `work` on at most `steps` of this budget, and gives `None` if it needs more.
    pub fn attempt<T>(&self, steps: u64, work: impl FnOnce() -> Metered<T>) -> Metered<Option<T>> {
        let outer = self.ceiling.get();
        self.ceiling
            .set(outer.min(self.spent().saturating_add(steps)));
        self.next_poll.set(0);
        let result = work();
        self.ceiling.set(outer);
        match result {
            Err(Reason::Steps) if self.spent() <= outer => Ok(None),
            result => result.map(Some),
        }
    }

    /// Notes the term that the work is busy with, for the message in case the budget ends.
    pub fn set_hard_term(&self, term: Option<String>) {
        self.hard_term.replace(term);
    }

    /// The term, in backquotes, that the solver was busy with when it last failed to finish.
    pub fn hard_term(&self) -> Option<String> {
        self.hard_term.borrow().clone()
    }

    /// Tells the observer that `done` items of a stage are finished.
    pub fn report(&self, stage: &'static str, done: u64, total: Option<u64>) {
        self.progress.set((stage, done, total));
        if let Some(observer) = &self.budget.observer {
            observer(Progress {
                stage,
                done,
                total,
                steps: self.spent(),
            });
        }
    }

    #[cold]
    fn poll(&self) -> Metered<()> {
        let (spent, ceiling) = (self.spent(), self.ceiling.get());
        if self
            .budget
            .cancel
            .as_ref()
            .is_some_and(Cancel::is_cancelled)
        {
            return Err(Reason::Cancelled);
        }
        if self
            .budget
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            return Err(Reason::Deadline);
        }
        if spent > ceiling {
            return Err(Reason::Steps);
        }
        self.next_poll.set(
            spent
                .saturating_add(STEPS_BETWEEN_POLLS)
                .min(ceiling.saturating_add(1)),
        );
        let (stage, done, total) = self.progress.get();
        self.report(stage, done, total);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin(meter: &Meter) -> Metered<()> {
        loop {
            meter.tick(1)?;
        }
    }

    #[test]
    fn each_limit_gives_its_reason() {
        let meter = Budget::new().steps(10).start();
        assert_eq!((spin(&meter), meter.spent()), (Err(Reason::Steps), 11));
        assert_eq!(
            spin(&Budget::new().timeout(Duration::ZERO).start()),
            Err(Reason::Deadline)
        );
        let cancel = Cancel::new();
        cancel.cancel();
        assert_eq!(
            spin(&Budget::new().cancel_on(&cancel).start()),
            Err(Reason::Cancelled)
        );
        assert_eq!(
            Budget::new().bits(8).start().fits(9),
            Err(Reason::Bits {
                needed: 9.into(),
                allowed: 8
            })
        );
    }

    #[test]
    fn an_attempt_ends_alone_unless_the_whole_budget_does() {
        let meter = Budget::new().steps(100).start();
        assert_eq!(meter.attempt(10, || spin(&meter)), Ok(None));
        assert_eq!(meter.attempt(10, || meter.tick(5)), Ok(Some(())));
        assert_eq!(meter.attempt(1000, || spin(&meter)), Err(Reason::Steps));
    }
}
