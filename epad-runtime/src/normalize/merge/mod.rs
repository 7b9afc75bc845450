//! Recognizing merge-absorptive systems.
//!
//! Sufficient conditions that hold whatever the earlier quotients were come first. They never need
//! to be undone, and they compute no ratio. Only if they fall short does the exact search run.

mod certificate;
mod cone;
mod fragment;
mod moves;
mod partition;
mod search;

use super::Atom;
use super::system::System;
use crate::budget::{Meter, Metered};
use crate::{Budget, Formula, Reason, Source};
use certificate::Certifier;
use fragment::Fragment;
use partition::{Link, Partition};
use std::fmt;

/// Whether a system is merge-absorptive.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort, normalize::Recognition};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// assert!(matches!(formula.merge_absorptive(), Recognition::Yes(merges) if merges.len() == 1));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub enum Recognition {
    /// It is: these merges, in this order, join all variables into one component.
    Yes(Vec<Merge>),
    /// It is not, for this reason.
    No(Obstacle),
    /// The budget ended first.
    Unknown(Reason),
}

impl Recognition {
    /// Whether a merge sequence was found.
    pub fn is_yes(&self) -> bool {
        matches!(self, Recognition::Yes(_))
    }
}

/// Shows the answer, and after a yes one merge a line.
impl fmt::Display for Recognition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Recognition::Yes(merges) => {
                f.write_str("merge-absorptive")?;
                merges.iter().try_for_each(|merge| write!(f, "\n  {merge}"))
            }
            Recognition::No(obstacle) => write!(f, "not merge-absorptive, because {obstacle}"),
            Recognition::Unknown(reason) => write!(f, "unknown, because {reason}"),
        }
    }
}

/// An atom that has finitely many quotients, each of which fixes the ratio between two components.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort, normalize::Recognition};
/// // The formula is `x | y; y <= 2 * x`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let Recognition::Yes(merges) = formula.merge_absorptive() else { panic!() };
/// assert_eq!(merges[0].atom().to_string(), "x | y");
/// assert_eq!(merges[0].joins(), ["x", "y"]);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Merge {
    atom: Atom,
    joins: [String; 2],
    is_vacuous: bool,
}

impl Merge {
    /// The atom.
    pub fn atom(&self) -> &Atom {
        &self.atom
    }

    /// A variable of each of the two components.
    pub fn joins(&self) -> [&str; 2] {
        self.joins.each_ref().map(String::as_str)
    }

    /// Whether no choice of the earlier quotients is consistent, so that any atom serves.
    pub fn is_vacuous(&self) -> bool {
        self.is_vacuous
    }
}

impl fmt::Display for Merge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = self.joins();
        let manner = if self.is_vacuous { ", vacuously" } else { "" };
        write!(f, "{} joins {first} and {second}{manner}", self.atom)
    }
}

/// Why a system is not merge-absorptive. It displays as a clause that can follow "because".
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort, normalize::Recognition};
/// // The formula is `x | y`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let Recognition::No(obstacle) = formula.merge_absorptive() else { panic!() };
/// assert!(obstacle.to_string().ends_with("`x | y` has infinitely many quotients"));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Obstacle {
    cause: String,
    source: Source,
}

impl Obstacle {
    fn new(cause: String, source: &Source) -> Obstacle {
        Obstacle {
            cause,
            source: source.clone(),
        }
    }

    /// The constraint that it speaks of, or an unknown place.
    pub fn source(&self) -> &Source {
        &self.source
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

impl Formula {
    /// Decides whether the system is positive, homogeneous and merge-absorptive.
    ///
    /// A component is a set of variables whose ratios are fixed, and each variable starts as one.
    /// The system is merge-absorptive if one sequence of atoms joins them all, two at a time,
    /// whichever quotients the earlier atoms take. Such a system normalizes to leaves without atoms.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// // The formula is `x | y; y <= 2 * x`, for positive x and y.
    /// # let mut b = Formula::builder();
    /// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
    /// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
    /// # let formula = b.finish()?;
    /// assert!(formula.merge_absorptive().is_yes());
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn merge_absorptive(&self) -> Recognition {
        self.merge_absorptive_with(&Budget::new())
    }

    /// The same within a budget.
    pub fn merge_absorptive_with(&self, budget: &Budget) -> Recognition {
        match System::of(self) {
            Ok(system) => recognize(&system, &budget.start()).unwrap_or_else(Recognition::Unknown),
            Err(error) => {
                let mistake = &error.diagnostics()[0];
                Recognition::No(Obstacle::new(mistake.message().into(), mistake.source()))
            }
        }
    }
}

pub(super) fn recognize(system: &System, meter: &Meter) -> Metered<Recognition> {
    meter.report("recognizing", 0, None);
    let fragment = match Fragment::of(system, meter)? {
        Ok(fragment) => fragment,
        Err(obstacle) => return Ok(Recognition::No(obstacle)),
    };
    let mut certifier = Certifier::new(&fragment, meter);
    let links = match certifier.complete(Partition::new(system.variable_count()))? {
        Some(links) => links,
        None => match search::search(&fragment, &mut certifier, meter)? {
            Ok(links) => links,
            Err(obstacle) => return Ok(Recognition::No(obstacle)),
        },
    };
    let merge = |link: Link| Merge {
        atom: system.atom(fragment.atoms[link.atom].fact),
        joins: link.ends.map(|var| system.formula.table().name(var).into()),
        is_vacuous: link.is_vacuous,
    };
    Ok(Recognition::Yes(links.into_iter().map(merge).collect()))
}
