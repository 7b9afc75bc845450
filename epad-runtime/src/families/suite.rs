//! Collecting cases, and making them.

use super::family::CASES;
use super::scramble::scramble;
use super::{Case, Expected, Family, Problem, name};
use crate::random::Random;
use crate::smtlib::{Encoding, Writer};
use crate::{Error, ErrorKind, Formula, Model, Source};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
enum Member {
    Family(Family),
    Alone(String, Problem),
}

/// A case that is yet to be made.
pub(super) struct Plan<'a> {
    name: String,
    member: &'a Member,
    size: usize,
}

/// A named list of cases. Nothing is made or checked until they are asked for or written.
///
/// A case depends on its name and the suite's settings, but not on the other cases. For a built-in
/// family its bytes are the same on every platform and in every later release.
///
/// ```
/// # use epad_runtime::families::{Family, Suite};
/// let mut suite = Suite::new("demo").seed(7).shard(2, 2);
/// suite.add(Family::planted(2..=5));
/// assert!(suite.cases()?.iter().map(|case| case.name()).eq(["planted-3", "planted-5"]));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Suite {
    pub(super) name: String,
    pub(super) seed: u64,
    pub(super) encoding: Encoding,
    pub(super) is_scrambled: bool,
    /// The number of this shard, from 1, and of all.
    pub(super) shard: [usize; 2],
    members: Vec<Member>,
}

impl Suite {
    /// An empty suite with seed 0, in the `mod` encoding and not scrambled.
    pub fn new(name: impl Into<String>) -> Suite {
        Suite {
            name: name.into(),
            seed: 0,
            encoding: Encoding::Mod,
            is_scrambled: false,
            shard: [1, 1],
            members: Vec::new(),
        }
    }

    /// Sets the seed of the families' random choices and of the scrambling.
    #[must_use]
    pub fn seed(self, seed: u64) -> Suite {
        Suite { seed, ..self }
    }

    /// Chooses how the scripts spell divisibility.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Suite {
        Suite { encoding, ..self }
    }

    /// Whether to rename the variables and shuffle them and the constraints.
    #[must_use]
    pub fn scramble(self, is_scrambled: bool) -> Suite {
        Suite {
            is_scrambled,
            ..self
        }
    }

    /// Keeps only every `count`-th case, starting with number `index`, which counts from 1.
    #[must_use]
    pub fn shard(self, index: usize, count: usize) -> Suite {
        Suite {
            shard: [index, count],
            ..self
        }
    }

    /// Adds one case for each size of a family.
    pub fn add(&mut self, family: Family) -> &mut Suite {
        self.members.push(Member::Family(family));
        self
    }

    /// Adds a case of your own, whose answer is taken on trust.
    pub fn case(
        &mut self,
        name: impl Into<String>,
        formula: Formula,
        expected: Expected,
    ) -> &mut Suite {
        self.members
            .push(Member::Alone(name.into(), Problem::new(formula, expected)));
        self
    }

    /// Adds a satisfiable case of your own, with a model that is checked and written beside it.
    pub fn case_with_model(
        &mut self,
        name: impl Into<String>,
        formula: Formula,
        model: Model,
    ) -> &mut Suite {
        self.members.push(Member::Alone(
            name.into(),
            Problem::with_model(formula, model),
        ));
        self
    }

    /// Makes the cases in memory, in the order in which they were added.
    pub fn cases(&self) -> Result<Vec<Case>, Error> {
        self.plans()?
            .into_iter()
            .map(|plan| self.make(plan))
            .collect()
    }

    /// The cases of this shard. The names and sizes of all shards are checked, so all fail alike.
    pub(super) fn plans(&self) -> Result<Vec<Plan<'_>>, Error> {
        let mut plans = Vec::new();
        let mut checks = vec![name::check("suite", &self.name), self.check_shard()];
        for member in &self.members {
            let plan = |name, size| Plan { name, member, size };
            match member {
                Member::Alone(name, _) => plans.push(plan(name.clone(), 0)),
                Member::Family(family) => {
                    match name::check("family", &family.name).and(family.check_sizes()) {
                        Ok(()) => plans.extend(
                            family
                                .sizes
                                .iter()
                                .map(|&size| plan(format!("{}-{size}", family.name), size)),
                        ),
                        failure => checks.push(failure),
                    }
                }
            }
            if plans.len() > CASES {
                return Err(Error::new(
                    ErrorKind::TooLarge,
                    format!("a suite may have {CASES} cases"),
                ));
            }
        }
        checks.push(check_names(&plans));
        Error::combine(checks.into_iter().filter_map(Result::err))?;
        let [index, count] = self.shard;
        Ok(plans.into_iter().skip(index - 1).step_by(count).collect())
    }

    pub(super) fn make(&self, Plan { name, member, size }: Plan) -> Result<Case, Error> {
        let named = self.seed.to_le_bytes().into_iter().chain(name.bytes());
        let mut random = Random::new(name::fingerprint(named));
        let seed = random.word();
        let (problem, origin) = match member {
            Member::Alone(_, problem) => (Ok(problem.clone()), None),
            Member::Family(family) => {
                ((family.make)(size, seed), Some((family.name.clone(), size)))
            }
        };
        let problem = problem
            .and_then(|problem| self.prepared(problem, &mut random))
            .map_err(|error| error.label(&Source::default(), format!("in the case `{name}`")))?;
        let mut case = Case {
            name,
            origin,
            problem,
            smtlib: String::new(),
            path: None,
        };
        case.smtlib = self.writer(&case).script();
        Ok(case)
    }

    pub(super) fn writer(&self, case: &Case) -> Writer {
        Writer::new(case.formula())
            .encoding(self.encoding)
            .status(case.expected().status())
    }

    /// The model is checked as given, for a message in its author's names, and again as written.
    fn prepared(&self, problem: Problem, random: &mut Random) -> Result<Problem, Error> {
        let problem = problem.checked()?;
        if self.is_scrambled {
            scramble(problem, random)?.checked()
        } else {
            Ok(problem)
        }
    }

    fn check_shard(&self) -> Result<(), Error> {
        let [index, count] = self.shard;
        if (1..=count).contains(&index) {
            return Ok(());
        }
        let message = format!("there is no shard {index}/{count}: shards count from 1/n to n/n");
        Err(Error::new(ErrorKind::Argument, message))
    }
}

fn check_names(plans: &[Plan]) -> Result<(), Error> {
    let mut seen = FxHashMap::default();
    plans.iter().try_for_each(|Plan { name, .. }| {
        name::check("case", name)?;
        let message = match seen.insert(name::key(name), name) {
            None => return Ok(()),
            Some(other) if other == name => format!("two cases are named `{name}`"),
            Some(other) => format!("the cases `{other}` and `{name}` would share a file or a test"),
        };
        Err(Error::new(ErrorKind::Name, message))
    })
}
