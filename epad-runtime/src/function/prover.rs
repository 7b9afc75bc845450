//! Deciding the checks of one function within one budget, by a portfolio of methods.
//!
//! The main one gives the solver a slice for each check. A solution of a slice is run through the
//! whole graph: it is a counterexample, or it breaks steps that were left out, and those join the
//! slice (counterexample-guided refinement). Whatever a method finds, a counterexample counts only
//! after such a run.

use super::enumeration::Enumeration;
use super::obligations::{Kind, Obligations};
use super::samples::Samples;
use super::slice::Case;
use crate::budget::{Meter, Metered};
use crate::{Budget, Int, Reason, Verdict, limits};
use std::collections::BTreeMap;

/// The steps of a first try at a check.
const FIRST_STEPS: u64 = 400_000;

/// After so many refinements a slice takes all steps.
const REFINEMENTS: usize = 6;

/// Why a check is not proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// At these inputs all earlier steps hold, and the check does not.
    Counterexample(Vec<Int>),
    /// The search stopped.
    Unknown(Reason),
}

/// One pass over the open checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Boundary values, then random ones: at most so many points, and so many nodes in all.
    Sample(usize, usize),
    /// A short try with the solver. It stops at the first check that needs more.
    Easy,
    /// All inputs, if that takes at most one part in so many of the budget.
    Enumerate(u64),
    /// A short try with the solver, and if that fails, on abstractions.
    Short,
    /// The solver on abstractions only.
    Abstract,
    /// The solver on each value of something that has only a few.
    Cases,
    /// The solver with all that is left of the budget.
    Long,
}

impl Stage {
    /// From the cheapest to the dearest.
    pub const ALL: &[Stage] = &[
        Stage::Sample(40, 50_000),
        Stage::Easy,
        Stage::Enumerate(10),
        Stage::Sample(400, 40_000),
        Stage::Short,
        Stage::Enumerate(2),
        Stage::Cases,
        Stage::Sample(4000, 400_000),
        Stage::Long,
    ];
}

impl Obligations {
    /// Decides the checks at the sites that are wanted, in so many steps of the solver. It gives a
    /// failure for each site that has a check which is not proved.
    pub fn decide(
        &self,
        is_wanted: &dyn Fn(usize) -> bool,
        stages: &[Stage],
        steps: u64,
    ) -> BTreeMap<usize, Failure> {
        let budget = Budget::new().steps(steps).bits(limits::MACRO_CONSTANT_BITS);
        let mut search = Search {
            obligations: self,
            steps,
            meter: &budget.start(),
            open: (self.checks().filter(|check| is_wanted(check.1))).collect(),
            failures: BTreeMap::new(),
            samples: Samples::new(self.inputs.iter().map(|input| input.1.clone())),
            atoms: Vec::new(),
            hard: Vec::new(),
        };
        for &stage in stages {
            search.run(stage);
        }
        for (_, site) in search.open {
            search
                .failures
                .insert(site, Failure::Unknown(Reason::Steps));
        }
        search.failures
    }
}

/// A counterexample, or `None` if the check holds.
type Answer = Option<Vec<Int>>;

struct Search<'a> {
    obligations: &'a Obligations,
    steps: u64,
    meter: &'a Meter,
    /// The position and the site of each check that is not decided.
    open: Vec<(usize, usize)>,
    /// By site.
    failures: BTreeMap<usize, Failure>,
    samples: Samples,
    /// By step, once a slice is needed.
    atoms: Vec<Vec<usize>>,
    /// The checks at which a short try has failed. Later ones of their sites start with abstractions.
    hard: Vec<(usize, usize)>,
}

impl Search<'_> {
    fn run(&mut self, stage: Stage) {
        if self.open.is_empty() {
            return;
        }
        if self.atoms.is_empty() && !matches!(stage, Stage::Sample(..)) {
            self.atoms = self.obligations.atoms_of_steps();
        }
        match stage {
            Stage::Sample(points, nodes) => self.sample(points, nodes),
            Stage::Enumerate(parts) => self.enumerate(self.steps / parts),
            _ => self.solve(stage),
        }
        let failures = &self.failures;
        self.open.retain(|check| !failures.contains_key(&check.1));
    }

    fn sample(&mut self, points: usize, nodes: usize) {
        for _ in 0..points.min(1 + nodes / self.obligations.graph.entries.len()) {
            if self.open.is_empty() {
                return;
            }
            let point = self.samples.next();
            self.try_point(point);
        }
    }

    fn try_point(&mut self, point: Vec<Int>) {
        let failed = self.obligations.first_failure(&point);
        if let Some(Kind::Check { site }) = failed.map(|step| self.obligations.steps[step].kind)
            && self.open.iter().any(|check| check.1 == site)
        {
            self.open.retain(|check| check.1 != site);
            self.failures.insert(site, Failure::Counterexample(point));
        }
    }

    /// Runs all open checks together, each after the steps that bear on it.
    fn enumerate(&mut self, allowed: u64) {
        // The ranges of the inputs hold only once the requirements are assumed.
        let body = self.obligations.body.step;
        let checks = self.open.iter().map(|check| check.0);
        let mut steps: Vec<usize> = checks.filter(|&position| position >= body).collect();
        steps.extend(self.obligations.relevant(&steps, &self.atoms));
        steps.sort_unstable();
        steps.dedup();
        let Some(enumeration) = Enumeration::new(self.obligations, &steps) else {
            return;
        };
        let cost = enumeration.cost();
        if cost > allowed.min(self.steps.saturating_sub(self.meter.spent()))
            || self.meter.tick(cost as usize).is_err()
        {
            return;
        }
        let failures = enumeration.failures(&self.origin());
        (self.open).retain(|check| check.0 < body || failures.contains_key(&check.0));
        failures.into_values().for_each(|it| self.try_point(it));
    }

    /// The plainest point.
    fn origin(&self) -> Vec<Int> {
        Samples::new(self.obligations.inputs.iter().map(|input| input.1.clone())).next()
    }

    /// Checks that the stage does not decide stay open.
    fn solve(&mut self, stage: Stage) {
        for (position, site) in std::mem::take(&mut self.open) {
            if self.failures.contains_key(&site) {
                continue;
            }
            let answer = match stage {
                Stage::Easy if !self.hard.is_empty() => None,
                Stage::Easy => self.try_briefly(position, site),
                Stage::Short if self.hard.iter().any(|check| check.1 == site) => {
                    (self.by_abstraction(position)).or_else(|| self.try_briefly(position, site))
                }
                Stage::Short => {
                    (self.try_briefly(position, site)).or_else(|| self.by_abstraction(position))
                }
                Stage::Abstract => self.by_abstraction(position),
                Stage::Cases => self.attempt(self.steps / 3, &|| self.by_cases(position)),
                _ => Some(self.refute(position, Case::Any).unwrap_or_else(|reason| {
                    self.failures.insert(site, Failure::Unknown(reason));
                    None
                })),
            };
            match answer {
                None => self.open.push((position, site)),
                Some(None) => {}
                Some(Some(point)) => {
                    drop(self.failures.insert(site, Failure::Counterexample(point)))
                }
            }
        }
    }

    fn attempt(&self, steps: u64, work: &dyn Fn() -> Metered<Answer>) -> Option<Answer> {
        self.meter.attempt(steps, work).ok().flatten()
    }

    fn try_briefly(&mut self, position: usize, site: usize) -> Option<Answer> {
        if self.hard.contains(&(position, site)) {
            return None;
        }
        let answer = self.attempt(FIRST_STEPS, &|| self.refute(position, Case::Any));
        self.hard
            .extend(answer.is_none().then_some((position, site)));
        answer
    }

    fn by_abstraction(&self, position: usize) -> Option<Answer> {
        let obligations = self.obligations;
        (obligations.abstractions(position).iter()).find_map(|abstraction| {
            self.attempt(FIRST_STEPS, &|| {
                self.meter.tick(obligations.graph.entries.len())?;
                let (coarse, earlier) = obligations.coarsened(position, abstraction, &self.atoms);
                let (formula, _) = coarse.formula(position, &earlier, Case::Any)?;
                match formula.solve_metered(self.meter) {
                    Verdict::Unsat(_) => Ok(None),
                    _ => Err(Reason::Steps),
                }
            })
        })
    }

    fn by_cases(&self, position: usize) -> Metered<Answer> {
        let pivot = self.obligations.pivot(position, &self.slice(position)?);
        let (pivot, values) = pivot.ok_or(Reason::Steps)?;
        let cases = values.iter().map(|value| Case::Is(pivot, value));
        for case in cases.chain([Case::IsNoneOf(pivot, &values)]) {
            if let Some(point) = self.refute(position, case)? {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    fn slice(&self, position: usize) -> Metered<Vec<usize>> {
        (self.meter).tick(position + self.obligations.graph.entries.len() / 16)?;
        Ok(self.obligations.relevant(&[position], &self.atoms))
    }

    fn refute(&self, position: usize, case: Case) -> Metered<Answer> {
        let Obligations { graph, steps, .. } = self.obligations;
        let mut earlier = self.slice(position)?;
        for round in 0.. {
            let (formula, variables) = self.obligations.formula(position, &earlier, case)?;
            self.meter.tick(formula.nodes().len())?;
            let model = match formula.solve_metered(self.meter) {
                Verdict::Sat(model) => model,
                Verdict::Unsat(_) => break,
                Verdict::Unknown(reason) => return Err(reason),
            };
            let mut point = self.origin();
            for (input, var) in variables {
                point[input] = model[var].clone();
            }
            self.meter.tick(graph.entries.len())?;
            let values = graph.evaluate(&point);
            let is_broken = |step: usize| !steps[step].holds.holds(&values);
            if is_broken(position) && !(0..position).any(is_broken) {
                return Ok(Some(point));
            }
            let count = earlier.len();
            earlier = (0..position)
                .filter(|&step| {
                    round == REFINEMENTS || is_broken(step) || earlier.binary_search(&step).is_ok()
                })
                .collect();
            match earlier.len() {
                length if length > count => {}
                length if length < position => earlier = (0..position).collect(),
                _ => return Err(Reason::Internal("a solution is no counterexample".into())),
            }
        }
        Ok(None)
    }
}
