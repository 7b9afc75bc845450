//! Keeping what was read and learned from one `check-sat` to the next.
//!
//! From the second check on, only the assertions that are new are lowered, a level at a time, and
//! pushed on an incremental solver. That solver does not presolve, so it gets about as many steps
//! as solving afresh is expected to take. If they are too few, or an assertion holds a product or a
//! function, the check is solved afresh.

use crate::budget::Meter;
use crate::formula::Var;
use crate::smtlib::decide::{Outcome, satisfies};
use crate::smtlib::interpretation::{Callee, Interpretation};
use crate::smtlib::lower::Problem;
use crate::smtlib::read::{Assertion, Script};
use crate::smtlib::terms::Symbol;
use crate::solve::{Answer, Incremental};
use rustc_hash::FxHashMap;
use std::fmt;
use std::ops::Range;

/// The steps that a check may take beyond the last fresh one: some in any case, and more by size.
const STEPS: u64 = 100_000;
const STEPS_PER_NODE: u64 = 100;

/// The solver is rebuilt once what was popped is this much larger than what is in force.
const GARBAGE_FACTOR: usize = 4;
const GARBAGE_NODES: usize = 2000;

/// Assertions of one level that were lowered together.
struct Batch {
    assertions: Range<usize>,
    /// The position of the first on the solver's stack. Their definitions follow them there.
    position: usize,
    /// Those that the divisions of the others rely on, counted from the first.
    guards: Vec<usize>,
}

struct Stack {
    solver: Incremental,
    batches: Vec<Batch>,
    vars: FxHashMap<Symbol, Var>,
    /// The assertions that were assumed since the last were committed, summed over the checks.
    assumed: usize,
    /// The least height of the solver's stack in that time.
    lowest: usize,
}

#[derive(Default)]
pub(super) struct Dialogue {
    stack: Option<Box<Stack>>,
    /// The steps of the last check that was solved afresh, if there was one.
    fresh_steps: Option<u64>,
    /// The checks to solve afresh before the next try, and the failures in a row.
    pause: u32,
    failures: u32,
    /// While this many assertions stay in force, one of them does not suit the solver.
    unsuited: Option<usize>,
}

/// A copy learns everything again.
impl Clone for Dialogue {
    fn clone(&self) -> Dialogue {
        Dialogue::default()
    }
}

impl fmt::Debug for Dialogue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dialogue").finish_non_exhaustive()
    }
}

/// Why a check has to be solved afresh.
enum Refusal {
    /// Some assertion before this one does not suit the solver.
    Unsuited(usize),
    Failed,
}

impl Dialogue {
    pub fn note_fresh(&mut self, steps: u64) {
        self.fresh_steps = Some(steps);
    }

    /// Decides the assertions in force with these assumptions, or leaves that to a fresh solver.
    /// It never decides a problem from which something was set aside.
    pub fn decide(
        &mut self,
        script: &mut Script,
        assumptions: &[Assertion],
        wants_evidence: bool,
        meter: &Meter,
    ) -> Option<Outcome> {
        let fresh_steps = self.fresh_steps?;
        let unchanged = std::mem::replace(&mut script.unchanged, script.assertions.len());
        self.unsuited.take_if(|end| unchanged < *end);
        self.stack.take_if(|stack| !stack.truncate(unchanged));
        if self.unsuited.is_some() || self.pause > 0 {
            self.pause = self.pause.saturating_sub(1);
            return None;
        }
        let stack = self.stack.get_or_insert_with(|| Box::new(Stack::new()));
        let found = (stack.extend(script, assumptions, meter))
            .and_then(|()| stack.check(script, assumptions, wants_evidence, fresh_steps, meter));
        match found {
            Ok(_) => self.failures = 0,
            Err(Refusal::Unsuited(end)) => self.unsuited = Some(end),
            Err(Refusal::Failed) => {
                (self.stack, self.pause) = (None, (1 << self.failures.min(10)) - 1);
                self.failures += 1;
            }
        }
        found.ok()
    }
}

impl Stack {
    fn new() -> Stack {
        Stack {
            solver: Incremental::new(),
            batches: Vec::new(),
            vars: FxHashMap::default(),
            assumed: 0,
            lowest: 0,
        }
    }

    /// Drops all but the first `count` assertions, and says whether the solver is still of use.
    fn truncate(&mut self, count: usize) -> bool {
        let mut height = self.solver.len();
        while let Some(batch) = self.batches.pop_if(|batch| batch.assertions.end > count) {
            height = batch.position;
        }
        if height < self.solver.committed() {
            return false;
        }
        self.solver.truncate(height);
        self.lowest = self.lowest.min(height);
        let [live, dead] = self.solver.sizes();
        dead <= GARBAGE_NODES + GARBAGE_FACTOR * live
    }

    /// Pushes what is new.
    fn extend(
        &mut self,
        script: &Script,
        assumptions: &[Assertion],
        meter: &Meter,
    ) -> Result<(), Refusal> {
        let mut start = self.batches.last().map_or(0, |batch| batch.assertions.end);
        while start < script.assertions.len() {
            let end = script.next_level(start + 1);
            self.push(script, &script.assertions[start..end], start, meter)?;
            if end <= script.next_level(0) {
                self.solver.commit(self.solver.len());
            }
            start = end;
        }
        // Assuming costs time at each check, and popping what was committed costs a rebuild.
        // So what has lasted is committed once the first has cost about as much as the second.
        self.assumed += self.solver.len() - self.solver.committed();
        if self.assumed > 256 + self.solver.len() / 4 {
            self.solver.commit(self.lowest);
            (self.assumed, self.lowest) = (0, self.solver.len());
        }
        if assumptions.is_empty() {
            return Ok(());
        }
        self.push(script, assumptions, start, meter)
    }

    fn push(
        &mut self,
        script: &Script,
        assertions: &[Assertion],
        start: usize,
        meter: &Meter,
    ) -> Result<(), Refusal> {
        let end = start + assertions.len();
        if assertions.iter().any(|found| found.omission.is_some()) {
            return Err(Refusal::Unsuited(end));
        }
        let mut problem =
            Problem::new(&script.terms, assertions, meter).map_err(|_| Refusal::Failed)?;
        let emitted = problem.emit_alone().map_err(|_| Refusal::Failed)?;
        let (formula, symbols) = emitted.ok_or(Refusal::Unsuited(end))?;
        let var = |symbol: Option<Symbol>| match symbol {
            Some(symbol) => *self
                .vars
                .entry(symbol)
                .or_insert_with(|| self.solver.variable()),
            None => self.solver.variable(),
        };
        let vars: Vec<Var> = symbols.into_iter().map(var).collect();
        self.batches.push(Batch {
            assertions: start..end,
            position: self.solver.len(),
            guards: problem.guards(),
        });
        (self.solver.assert(&formula, &vars, meter)).map_err(|_| Refusal::Failed)
    }

    fn check(
        &mut self,
        script: &Script,
        assumptions: &[Assertion],
        wants_evidence: bool,
        fresh_steps: u64,
        meter: &Meter,
    ) -> Result<Outcome, Refusal> {
        let steps = fresh_steps + STEPS + STEPS_PER_NODE * self.solver.sizes()[0] as u64;
        let answer = meter.attempt(steps, || self.solver.check(wants_evidence, meter));
        match answer.ok().flatten().ok_or(Refusal::Failed)? {
            Answer::Unsat(core) => Ok(Outcome::Unsat(core.map(|core| self.assertions_at(&core)))),
            Answer::Sat(None) => Ok(Outcome::Sat(None)),
            Answer::Sat(Some(point)) => {
                let mut model = Interpretation::default();
                for (symbol, var) in &self.vars {
                    model.insert(
                        Callee::Declared(*symbol),
                        Vec::new(),
                        point[var.index()].clone(),
                    );
                }
                let all = script.assertions.iter().chain(assumptions);
                match satisfies(&script.terms, all, &model, meter) {
                    Ok(true) => Ok(Outcome::Sat(Some(model))),
                    _ => Err(Refusal::Failed),
                }
            }
        }
    }

    /// The script's assertions behind these positions on the solver's stack.
    fn assertions_at(&self, positions: &[usize]) -> Vec<usize> {
        let (mut indices, mut last) = (Vec::new(), None);
        for &position in positions {
            let number = self
                .batches
                .partition_point(|batch| batch.position <= position)
                - 1;
            let Batch {
                assertions,
                position: first,
                guards,
            } = &self.batches[number];
            indices.extend(assertions.clone().nth(position - first));
            if last.replace(number) != Some(number) {
                indices.extend(guards.iter().map(|guard| assertions.start + guard));
            }
        }
        indices.sort_unstable();
        indices.dedup();
        indices
    }
}
