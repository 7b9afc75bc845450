//! A way to make one problem for each size.

use super::{Problem, stock};
use crate::{Error, ErrorKind, suggest};
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The most cases in a suite.
pub(super) const CASES: usize = 1_000_000;

type Make = dyn Fn(usize, u64) -> Result<Problem, Error> + Send + Sync;

/// Problems that grow with a size, together with the sizes that are wanted.
///
/// The case of size 4 in the family `ladder` is named `ladder-4`. A size that a family does not
/// have is an error when the suite is made.
///
/// ```
/// # use epad_runtime::families::{Family, Suite};
/// let cases = Suite::new("demo").add(Family::named("lcm-tight", [4, 8])?).cases()?;
/// assert!(cases.iter().map(|case| case.name()).eq(["lcm-tight-4", "lcm-tight-8"]));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Family {
    pub(super) name: String,
    pub(super) description: &'static str,
    pub(super) range: RangeInclusive<usize>,
    pub(super) sizes: Vec<usize>,
    pub(super) make: Arc<Make>,
}

impl Family {
    /// A family of your own. `make` gets a size and a seed, which depends only on the suite's seed
    /// and the case's name.
    ///
    /// ```
    /// # use epad_runtime::{Formula, Model, families::{Family, Problem, Suite}, formula::Sort};
    /// let family = Family::new("multiples", 2..=9, |size, _seed| {
    ///     let mut builder = Formula::builder();
    ///     let x = builder.declare("x", Sort::Pos);
    ///     let atom = builder.divides(size, x);
    ///     builder.require(atom);
    ///     Ok(Problem::with_model(builder.finish()?, Model::from_iter([("x", size)])))
    /// });
    /// assert_eq!(Suite::new("demo").add(family).cases()?.len(), 8);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn new(
        name: impl Into<String>,
        sizes: impl IntoIterator<Item = usize>,
        make: impl Fn(usize, u64) -> Result<Problem, Error> + Send + Sync + 'static,
    ) -> Family {
        let family = Family {
            name: name.into(),
            description: "",
            range: 0..=usize::MAX,
            sizes: Vec::new(),
            make: Arc::new(make),
        };
        family.at_sizes(sizes)
    }

    /// The built-in families, each at its least size.
    pub fn all() -> Vec<Family> {
        stock::all().collect()
    }

    /// The built-in family with this name, such as `ladder-unique`.
    pub fn named(name: &str, sizes: impl IntoIterator<Item = usize>) -> Result<Family, Error> {
        let (all, dashed) = (Family::all(), name.replace('_', "-"));
        match all.iter().find(|family| family.name == dashed) {
            Some(family) => Ok(family.clone().at_sizes(sizes)),
            None => {
                let hint = suggest::suggestion(name, all.iter().map(Family::name));
                Err(Error::new(
                    ErrorKind::Name,
                    format!("there is no family `{name}`{hint}"),
                ))
            }
        }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One line on a built-in family, which starts with its answer.
    pub fn description(&self) -> &str {
        self.description
    }

    /// The sizes that the family has.
    pub fn size_range(&self) -> RangeInclusive<usize> {
        self.range.clone()
    }

    /// One size too many is kept, which is enough for the suite to refuse them.
    pub(super) fn at_sizes(mut self, sizes: impl IntoIterator<Item = usize>) -> Family {
        self.sizes = sizes.into_iter().take(CASES + 1).collect();
        self
    }

    pub(super) fn check_sizes(&self) -> Result<(), Error> {
        let (name, least, largest) = (&self.name, *self.range.start(), *self.range.end());
        match self.sizes.iter().find(|size| !self.range.contains(size)) {
            Some(&size) => {
                let kind = if size < least {
                    ErrorKind::Argument
                } else {
                    ErrorKind::TooLarge
                };
                let fault = if size < least { "small" } else { "large" };
                let message = format!(
                    "size {size} is too {fault}: the family `{name}` has the sizes {least} to {largest}"
                );
                Err(Error::new(kind, message))
            }
            None if self.sizes.is_empty() => Err(Error::new(
                ErrorKind::Argument,
                format!("no size is given for the family `{name}`"),
            )),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Family")
            .field("name", &self.name)
            .field("sizes", &self.sizes)
            .finish_non_exhaustive()
    }
}
