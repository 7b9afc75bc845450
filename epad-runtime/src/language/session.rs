//! What the definitions that one function builds have in common: the limits, and their results.

use super::{Built, Definition};
use crate::{Error, ErrorKind, Int, limits};
use rustc_hash::FxHashMap;
use std::any::TypeId;

/// The most loop rounds and array elements at run time. While compiling it is
/// [`limits::MACRO_STEPS`].
const RUN_TIME_ROUNDS: u64 = limits::GATES as u64;

/// The operations that may be spent for each round that is allowed. Long numbers, long terms and
/// copies of callees count by their size.
const OPERATIONS_PER_ROUND: u64 = 16;

/// The work that is left, and the callees that are built already.
pub struct Session {
    pub(super) is_compiling: bool,
    rounds: u64,
    operations: u64,
    is_exhausted: bool,
    built: FxHashMap<(TypeId, Vec<Int>), Result<Built, Error>>,
}

impl Session {
    /// For a function that a macro wrote.
    pub fn running() -> Session {
        Session::new(false, RUN_TIME_ROUNDS)
    }

    /// For a macro that checks one definition.
    pub fn compiling() -> Session {
        Session::new(true, limits::MACRO_STEPS)
    }

    fn new(is_compiling: bool, rounds: u64) -> Session {
        Session {
            is_compiling,
            rounds,
            operations: rounds * OPERATIONS_PER_ROUND,
            is_exhausted: false,
            built: FxHashMap::default(),
        }
    }

    /// Whether a limit was passed.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Spends loop rounds or array elements, all of them before the first is made.
    pub(super) fn spend_rounds(&mut self, count: &Int) -> Result<usize, Error> {
        match count.to_u64().filter(|&count| count <= self.rounds) {
            Some(count) => {
                self.rounds -= count;
                Ok(count as usize)
            }
            None => {
                let limit = if self.is_compiling {
                    limits::MACRO_STEPS
                } else {
                    RUN_TIME_ROUNDS
                };
                let earlier = limit - self.rounds;
                let total = (count + earlier as i64).brief();
                Err(self.exhaust(&format!(
                    "this makes {total} loop rounds and array elements, and the limit is {limit}"
                )))
            }
        }
    }

    pub(super) fn spend(&mut self, operations: usize) -> Result<(), Error> {
        match self.operations.checked_sub(operations as u64) {
            Some(left) => {
                self.operations = left;
                Ok(())
            }
            None => Err(self.exhaust("the definition is too large: it passes the limit on work")),
        }
    }

    fn exhaust(&mut self, message: &str) -> Error {
        self.is_exhausted = true;
        let way_out =
            " while compiling; a size that is a parameter or a `#value` is left to run time";
        Error::new(
            ErrorKind::TooLarge,
            format!("{message}{}", if self.is_compiling { way_out } else { "" }),
        )
    }

    pub(super) fn build<D: Definition>(&mut self, parameters: &[Int]) -> Result<Built, Error> {
        let key = (TypeId::of::<D>(), parameters.to_vec());
        if let Some(built) = self.built.get(&key) {
            return built.clone();
        }
        let built = D::build(self, parameters);
        self.built.insert(key, built.clone());
        built
    }
}
