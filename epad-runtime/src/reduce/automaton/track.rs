//! The atoms of a formula as moves of a counter, from 0 to 0.

use super::may_have_sign;
use crate::Int;
use crate::formula::Term;
use crate::reduce::positive::Part;

/// A way through an atom without branching.
pub(super) enum Track {
    /// Open if the term is 0.
    Zero(Term),
    /// Open if the term is positive.
    Positive(Term),
    /// Open if the second term is the first times a natural number, and is not negative.
    Multiple(Term, Term),
    /// Open if the first term is positive, and the second is not negative and leaves a remainder.
    Leftover(Term, Term),
    /// Open if the first term is 0 and the second is positive.
    ZeroAndPositive(Term, Term),
}

pub(super) enum Move {
    Add(Term),
    /// Adds the term any number of times.
    Loop(Term),
    Test,
}

impl Track {
    /// The tracks of an atom, one for each guess of the signs of its terms.
    pub fn all_of(atom: &Part) -> Vec<Track> {
        let guesses =
            |divisor: &Term, multiple: &Term, track: fn(Term, Term) -> Track| -> Vec<Track> {
                let with = |a: Term| magnitudes(multiple).map(move |b| track(a.clone(), b));
                magnitudes(divisor).flat_map(with).collect()
            };
        match atom {
            Part::Zero(term) => vec![Track::Zero(term.clone())],
            Part::Positive(term) => vec![Track::Positive(term.clone())],
            Part::Divides(divisor, multiple) => guesses(divisor, multiple, Track::Multiple),
            Part::NotDivides(divisor, multiple) => {
                let by_zero =
                    magnitudes(multiple).map(|b| Track::ZeroAndPositive(divisor.clone(), b));
                by_zero
                    .chain(guesses(divisor, multiple, Track::Leftover))
                    .collect()
            }
            // The empty conjunction. The empty disjunction has no track.
            Part::All(_) => vec![Track::Zero(Term::default())],
            Part::Any(_) => Vec::new(),
        }
    }

    pub fn moves(&self) -> Vec<Move> {
        use Move::{Add, Loop, Test};
        let positive = |term: &Term| [Add(term - 1), Loop((-1).into()), Test];
        match self {
            Track::Zero(term) => vec![Add(term.clone()), Test],
            Track::Positive(term) => positive(term).into(),
            Track::Multiple(a, b) => vec![Add(b.clone()), Loop(-a), Test],
            Track::ZeroAndPositive(a, b) => [Add(a.clone()), Test]
                .into_iter()
                .chain(positive(b))
                .collect(),
            Track::Leftover(a, b) => {
                let divide = [Add(b.clone()), Loop(-a)];
                let lies_between = [Add((-1).into()), Loop(1.into()), Add(-a + 2), Test];
                positive(a)
                    .into_iter()
                    .chain(divide)
                    .chain(lies_between)
                    .collect()
            }
        }
    }

    /// How often each loop is taken, if the track is open.
    pub fn rounds(&self, point: &[Int]) -> Option<Vec<Int>> {
        let (a, b) = match self {
            Track::Zero(term) | Track::Positive(term) => (term.eval(point), Int::ZERO),
            Track::Multiple(a, b) | Track::Leftover(a, b) | Track::ZeroAndPositive(a, b) => {
                (a.eval(point), b.eval(point))
            }
        };
        match self {
            Track::Zero(_) => a.is_zero().then(Vec::new),
            Track::Positive(_) => a.is_positive().then(|| vec![a - 1]),
            Track::ZeroAndPositive(..) => (a.is_zero() && b.is_positive()).then(|| vec![b - 1]),
            Track::Multiple(..) if b.is_zero() => Some(vec![b]),
            _ if !a.is_positive() || b.is_negative() => None,
            Track::Multiple(..) => b.div_exact(&a).map(|quotient| vec![quotient]),
            Track::Leftover(..) => {
                let (quotient, rest) = b.div_rem(&a);
                rest.is_positive()
                    .then(|| vec![&a - 1, quotient, a - rest - 1])
            }
        }
    }
}

/// Terms of which one is the absolute value, whatever the parameters are.
fn magnitudes(term: &Term) -> impl Iterator<Item = Term> + use<> {
    let (rises, falls) = (may_have_sign(term, 1), may_have_sign(term, -1));
    let guesses = [
        (rises || !falls).then(|| term.clone()),
        falls.then(|| -term),
    ];
    guesses.into_iter().flatten()
}
