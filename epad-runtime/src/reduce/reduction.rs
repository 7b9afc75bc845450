//! The shape that all reductions share.

use crate::budget::Meter;
use crate::{Budget, Error, ErrorKind, Formula, Int, Model, Reason, Source};
use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

/// Something that has solutions, and a `check` method that tells them from other values.
///
/// ```
/// # use epad_runtime::{boolean::Cnf, reduce::{self, Problem, Reduction}};
/// fn solves<S: Problem, T: Problem>(reduction: &Reduction<S, T>, guess: &S::Solution) -> bool {
///     reduction.encode(guess).is_ok()
/// }
/// let reduction = reduce::cnf_to_exact_two(&Cnf::new(1, [[1]])?)?;
/// assert!(solves(&reduction, &[true]) && !solves(&reduction, &[false]));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub trait Problem {
    /// What `check` takes.
    type Solution: ?Sized + ToOwned;
}

/// The plain checker of a problem. Reductions trust nothing else.
pub(super) trait Checked: Problem + Clone + Send + Sync + 'static {
    fn verify(&self, solution: &Self::Solution, meter: &Meter) -> Result<(), Error>;
}

impl Problem for Formula {
    type Solution = Model;
}

impl Checked for Formula {
    fn verify(&self, model: &Model, _: &Meter) -> Result<(), Error> {
        self.check(model)
    }
}

type Owned<P> = <<P as Problem>::Solution as ToOwned>::Owned;
type Check<P> = fn(&P, &<P as Problem>::Solution, &Meter) -> Result<(), Error>;
type Carry<From, To> =
    Arc<dyn Fn(&<From as Problem>::Solution, &Meter) -> Result<Owned<To>, Error> + Send + Sync>;

/// A problem, its translation, and the way between their solutions.
///
/// [`encode`](Self::encode) and [`decode`](Self::decode) check both what they are given and what
/// they return.
///
/// ```
/// # use epad_runtime::{boolean::Cnf, reduce};
/// let cnf = Cnf::new(3, [[1, 2, -3]])?;
/// let reduction = reduce::cnf_to_exact_two(&cnf)?;
/// let assignment = reduction.encode(&[true, false, true])?;
/// assert_eq!(reduction.decode(&assignment)?, [true, false, true]);
/// assert!(reduction.encode(&[false, false, true]).is_err()); // no solution of the source
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub struct Reduction<S: Problem, T: Problem> {
    source: Arc<S>,
    target: Arc<T>,
    check_source: Check<S>,
    check_target: Check<T>,
    forward: Carry<S, T>,
    backward: Carry<T, S>,
    /// Encoding any solution takes a number of this many bits.
    least_bits: Int,
}

/// `forward` and `backward` are given checked solutions only.
pub(super) fn reduction<S: Checked, T: Checked>(
    source: &S,
    target: T,
    forward: impl Fn(&S::Solution, &Meter) -> Result<Owned<T>, Error> + Send + Sync + 'static,
    backward: impl Fn(&T::Solution, &Meter) -> Result<Owned<S>, Error> + Send + Sync + 'static,
) -> Reduction<S, T> {
    Reduction {
        source: Arc::new(source.clone()),
        target: Arc::new(target),
        check_source: S::verify,
        check_target: T::verify,
        forward: Arc::new(forward),
        backward: Arc::new(backward),
        least_bits: Int::ZERO,
    }
}

impl<S: Problem, T: Problem> Reduction<S, T> {
    /// The problem that was translated.
    pub fn source(&self) -> &S {
        &self.source
    }

    /// The translation.
    pub fn target(&self) -> &T {
        &self.target
    }

    /// Carries a solution of the source to one of the target.
    pub fn encode(&self, solution: &S::Solution) -> Result<Owned<T>, Error> {
        self.encode_with(solution, &Budget::new())
    }

    /// [`encode`](Self::encode) within a budget.
    pub fn encode_with(&self, solution: &S::Solution, budget: &Budget) -> Result<Owned<T>, Error> {
        let meter = budget.start();
        meter.fits(&self.least_bits).map_err(|reason| {
            let remark = "every solution of the target has a number of that length";
            Error::from(reason).label(&Source::default(), remark)
        })?;
        (self.check_source)(&self.source, solution, &meter)?;
        let encoded = (self.forward)(solution, &meter)?;
        (self.check_target)(&self.target, encoded.borrow(), &meter).map_err(own_fault)?;
        Ok(encoded)
    }

    /// Carries a solution of the target back to one of the source.
    pub fn decode(&self, solution: &T::Solution) -> Result<Owned<S>, Error> {
        self.decode_with(solution, &Budget::new())
    }

    /// [`decode`](Self::decode) within a budget.
    pub fn decode_with(&self, solution: &T::Solution, budget: &Budget) -> Result<Owned<S>, Error> {
        self.decode_metered(solution, &budget.start())
    }

    pub(super) fn decode_metered(
        &self,
        solution: &T::Solution,
        meter: &Meter,
    ) -> Result<Owned<S>, Error> {
        (self.check_target)(&self.target, solution, meter)?;
        let decoded = (self.backward)(solution, meter)?;
        (self.check_source)(&self.source, decoded.borrow(), meter).map_err(own_fault)?;
        Ok(decoded)
    }

    /// Makes `encode` refuse at once, unless the budget allows numbers of this length.
    pub(super) fn needing(self, least_bits: Int) -> Self {
        Reduction { least_bits, ..self }
    }

    /// The same reduction, backwards.
    pub(super) fn reversed(self) -> Reduction<T, S> {
        Reduction {
            source: self.target,
            target: self.source,
            check_source: self.check_target,
            check_target: self.check_source,
            forward: self.backward,
            backward: self.forward,
            least_bits: Int::ZERO,
        }
    }

    /// Applies `next` to the target, and joins the two reductions into one.
    pub fn then<U: Problem + 'static>(
        self,
        next: impl FnOnce(&T) -> Result<Reduction<T, U>, Error>,
    ) -> Result<Reduction<S, U>, Error>
    where
        S: 'static,
        T: Send + Sync + 'static,
    {
        let next = next(&self.target)?;
        // `next` may have been built for any problem, so what passes between the two is checked.
        let (entrance, exit) = (next.source, self.target);
        Ok(Reduction {
            source: self.source,
            target: next.target,
            check_source: self.check_source,
            check_target: next.check_target,
            least_bits: self.least_bits.max(next.least_bits),
            forward: Arc::new(move |solution, meter| {
                let between = (self.forward)(solution, meter)?;
                (next.check_source)(&entrance, between.borrow(), meter)?;
                (next.forward)(between.borrow(), meter)
            }),
            backward: Arc::new(move |solution, meter| {
                let between = (next.backward)(solution, meter)?;
                (self.check_target)(&exit, between.borrow(), meter)?;
                (self.backward)(between.borrow(), meter)
            }),
        })
    }
}

impl<S: Problem, T: Problem> Clone for Reduction<S, T> {
    fn clone(&self) -> Self {
        Reduction {
            source: self.source.clone(),
            target: self.target.clone(),
            forward: self.forward.clone(),
            backward: self.backward.clone(),
            least_bits: self.least_bits.clone(),
            ..*self
        }
    }
}

impl<S: Problem + fmt::Debug, T: Problem + fmt::Debug> fmt::Debug for Reduction<S, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reduction")
            .field("source", &self.source)
            .field("target", &self.target)
            .finish_non_exhaustive()
    }
}

/// A result of ours that its checker rejects is a bug, and no mistake of the caller.
fn own_fault(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Stopped | ErrorKind::TooLarge => error,
        _ => internal(&error.to_string()),
    }
}

pub(super) fn internal(what: &str) -> Error {
    Reason::Internal(what.into()).into()
}
