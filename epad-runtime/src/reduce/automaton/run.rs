//! Runs with loop exponents, and their checker.

use super::Automaton;
use crate::budget::Meter;
use crate::reduce::reduction::{Checked, Problem};
use crate::{Error, ErrorKind, Int, Model};
use std::fmt;

/// Edges by their position, and how often they are taken in a row.
pub(super) type Leg = (Vec<usize>, Int);

/// Values for the parameters of an [`Automaton`], and a path through it.
///
/// The path is a list of legs `(edges, times)`: the edges, by their position in the automaton,
/// are taken `times` times over. So a run of 2^1000 steps can be written down and checked.
///
/// ```
/// # use epad_runtime::{Model, reduce::{Action, Automaton, Run}};
/// // The automaton adds 7, and then subtracts the parameter p.
/// # let mut b = Automaton::builder();
/// # b.initial("start").target("end");
/// # b.edge("start", Action::Add(7.into()), "full");
/// # b.edge("full", Action::SubtractParameter("p".into()), "end");
/// # let automaton = b.finish()?;
/// let run = |p| Run::new(Model::from_iter([("p", p)]), [(vec![0, 1], 1.into())]);
/// assert!(automaton.check(&run(7)).is_ok());
/// assert!(automaton.check(&run(6)).is_err());
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    parameters: Model,
    legs: Vec<Leg>,
}

impl Run {
    /// A run that is still to be checked by [`Automaton::check`].
    pub fn new(parameters: Model, legs: impl IntoIterator<Item = (Vec<usize>, Int)>) -> Run {
        Run {
            parameters,
            legs: legs.into_iter().collect(),
        }
    }

    /// Leaves out empty legs, and joins neighbours that are taken once.
    pub(super) fn tidied(parameters: Model, legs: impl IntoIterator<Item = Leg>) -> Run {
        let mut kept: Vec<Leg> = Vec::new();
        for (edges, times) in legs {
            match kept.last_mut() {
                _ if edges.is_empty() || times.is_zero() => {}
                Some(last) if last.1.is_one() && times.is_one() => last.0.extend(edges),
                _ => kept.push((edges, times)),
            }
        }
        Run::new(parameters, kept)
    }

    /// The value of each parameter, by name.
    pub fn parameters(&self) -> &Model {
        &self.parameters
    }

    /// The legs of the path, in order.
    pub fn legs(&self) -> impl ExactSizeIterator<Item = (&[usize], &Int)> {
        self.legs.iter().map(|(edges, times)| (&edges[..], times))
    }
}

/// Shows `p = 5; edges 0 (1 2)^13`.
impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.parameters.iter().len() > 0 {
            write!(f, "{:#}; ", self.parameters)?;
        }
        f.write_str(if self.legs.is_empty() {
            "no edges"
        } else {
            "edges"
        })?;
        for (edges, times) in self.legs() {
            let edges: Vec<_> = edges.iter().map(usize::to_string).collect();
            match times.is_one() {
                true => write!(f, " {}", edges.join(" "))?,
                false => write!(f, " ({})^{times}", edges.join(" "))?,
            }
        }
        Ok(())
    }
}

/// A state and a counter value.
struct Configuration {
    state: usize,
    counter: Int,
}

impl Automaton {
    /// Checks that `run` leads from the initial state to the target, with the counter 0 at both
    /// ends and never below. The error names the first leg that fails.
    pub fn check(&self, run: &Run) -> Result<(), Error> {
        let values = self.parameter_values(run)?;
        let mut at = Configuration {
            state: self.initial,
            counter: Int::ZERO,
        };
        for (index, (edges, times)) in run.legs().enumerate() {
            self.take_leg(edges, times, &values, &mut at)
                .map_err(|cause| Error::new(ErrorKind::Violated, format!("leg {index} {cause}")))?;
        }
        if at.state == self.target && at.counter.is_zero() {
            return Ok(());
        }
        let (state, counter, target) = (&self.states[at.state], at.counter.brief(), self.target());
        let message = format!("the run ends in `{state}` at {counter}, and not in `{target}` at 0");
        Err(Error::new(ErrorKind::Violated, message))
    }

    pub(super) fn parameter_values(&self, run: &Run) -> Result<Vec<Int>, Error> {
        let value = |name: &str| match run.parameters.get(name) {
            Some(value) if !value.is_negative() => Ok(value.clone()),
            Some(value) => {
                let message = format!(
                    "`{name}` is {}, and no parameter is negative",
                    value.brief()
                );
                Err(Error::new(ErrorKind::Violated, message))
            }
            None => Err(Error::new(
                ErrorKind::Name,
                format!("the run has no value for `{name}`"),
            )),
        };
        self.parameters().map(value).collect()
    }

    /// At each edge the counter is linear in the round, so the first and last rounds tell all.
    fn take_leg(
        &self,
        edges: &[usize],
        times: &Int,
        values: &[Int],
        at: &mut Configuration,
    ) -> Result<(), String> {
        if times.is_negative() {
            return Err(format!("is taken {} times", times.brief()));
        }
        let before = at.counter.clone();
        if *times > 0 {
            self.take_round(edges, values, at)?;
        }
        if *times > 1 {
            at.counter = (&at.counter - &before) * (times - 1) + before;
            self.take_round(edges, values, at)
                .map_err(|cause| cause + ", in its last round")?;
        }
        Ok(())
    }

    fn take_round(
        &self,
        edges: &[usize],
        values: &[Int],
        at: &mut Configuration,
    ) -> Result<(), String> {
        for &index in edges {
            let Some(edge) = self.edges.get(index) else {
                return Err(format!(
                    "takes edge {index}, and the edges are 0..{}",
                    self.edges.len()
                ));
            };
            if edge.from != at.state {
                let state = &self.states[at.state];
                return Err(format!(
                    "takes edge {index} in `{state}`, where it does not start"
                ));
            }
            at.state = edge.to;
            at.counter += edge.weight.eval(values);
            if at.counter.is_negative() {
                return Err(format!(
                    "takes the counter to {} on edge {index}",
                    at.counter.brief()
                ));
            }
            if edge.is_test && !at.counter.is_zero() {
                return Err(format!(
                    "meets the zero test of edge {index} at {}",
                    at.counter.brief()
                ));
            }
        }
        Ok(())
    }
}

impl Problem for Automaton {
    type Solution = Run;
}

impl Checked for Automaton {
    fn verify(&self, run: &Run, _: &Meter) -> Result<(), Error> {
        self.check(run)
    }
}
