//! Parametric one-counter automata.

mod builder;
mod dot;
mod from_formula;
mod graph;
mod json;
mod reachable;
mod run;
mod to_formula;
mod track;

pub use builder::AutomatonBuilder;
pub use from_formula::{formula_to_automaton, formula_to_automaton_with};
pub use reachable::Reachability;
pub use run::Run;
pub use to_formula::{automaton_to_formula, automaton_to_formula_with};

#[cfg(test)]
pub(super) use to_formula::{Precision, translate};

use crate::Int;
use crate::formula::Term;
use std::fmt;

/// A finite automaton with one counter, which never goes below zero, and with parameters, which
/// are natural numbers that stay fixed during a run.
///
/// The question is whether some values of the parameters allow a [`Run`] from the initial state
/// to the target state, with the counter 0 at both ends.
///
/// ```
/// # use epad_runtime::reduce::{Action, Automaton};
/// // Is 91 a multiple of some p + 2?
/// let mut builder = Automaton::builder();
/// builder.initial("start").target("loop");
/// builder.edge("start", Action::Add(91.into()), "loop");
/// builder.edge("loop", Action::SubtractParameter("p".into()), "half");
/// builder.edge("half", Action::Add((-2).into()), "loop");
/// let automaton = builder.finish()?;
///
/// let answer = automaton.reachable()?;
/// let p = &answer.run().unwrap().parameters()["p"];
/// assert!((p + 2).divides(&91.into()));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    states: Vec<String>,
    parameters: Vec<String>,
    edges: Vec<Edge>,
    initial: usize,
    target: usize,
}

/// What an edge does to the counter.
///
/// ```
/// # use epad_runtime::reduce::{Action, Automaton};
/// let mut b = Automaton::builder();
/// b.initial("start").target("end");
/// b.edge("start", Action::Add(1.into()), "one").edge("one", Action::TestZero, "end");
/// assert_eq!(b.finish()?.reachable()?.to_string(), "unreachable");
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Adds a constant, which may be negative.
    Add(Int),
    /// Adds the parameter of this name.
    AddParameter(String),
    /// Subtracts the parameter of this name.
    SubtractParameter(String),
    /// Lets the run pass only if the counter is 0.
    TestZero,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Edge {
    from: usize,
    to: usize,
    /// A constant, or a parameter with a sign. A parameter is the variable of its position.
    weight: Term,
    is_test: bool,
}

impl Edge {
    /// Whether the edge lowers the counter at some values of the parameters.
    fn may_fall(&self) -> bool {
        self.weight.leading().is_negative()
    }

    fn may_rise(&self) -> bool {
        self.weight.leading().is_positive()
    }
}

/// Whether a term has this sign at some natural values of its variables, as far as its entries show.
fn may_have_sign(term: &Term, sign: i32) -> bool {
    let mut coefficients = term.summands().iter().map(|summand| &summand.1);
    term.constant().signum() == sign || coefficients.any(|entry| entry.signum() == sign)
}

impl Automaton {
    /// Starts an automaton without states.
    pub fn builder() -> AutomatonBuilder {
        AutomatonBuilder::default()
    }

    /// The names of the states.
    pub fn states(&self) -> impl ExactSizeIterator<Item = &str> {
        self.states.iter().map(String::as_str)
    }

    /// The names of the parameters.
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = &str> {
        self.parameters.iter().map(String::as_str)
    }

    /// The state in which a run starts.
    pub fn initial(&self) -> &str {
        &self.states[self.initial]
    }

    /// The state in which a run ends.
    pub fn target(&self) -> &str {
        &self.states[self.target]
    }

    /// Each edge as `(from, action, to)`. A [`Run`] names edges by their position here.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (&str, Action, &str)> {
        let name = |state: usize| self.states[state].as_str();
        let edges = self.edges.iter();
        edges.map(move |edge| (name(edge.from), self.action(edge), name(edge.to)))
    }

    fn action(&self, edge: &Edge) -> Action {
        let parameter = edge.weight.vars().next();
        match parameter.map(|var| self.parameters[var.index()].clone()) {
            None if edge.is_test => Action::TestZero,
            None => Action::Add(edge.weight.constant().clone()),
            Some(name) if edge.may_fall() => Action::SubtractParameter(name),
            Some(name) => Action::AddParameter(name),
        }
    }

    /// The sum of the weights of some edges.
    fn weight(&self, edges: &[usize]) -> Term {
        edges.iter().map(|&edge| &self.edges[edge].weight).sum()
    }
}

/// Shows `+5`, `-p` or `= 0?`.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Action::Add(constant) if constant.is_negative() => write!(f, "{constant}"),
            Action::Add(constant) => write!(f, "+{constant}"),
            Action::AddParameter(name) => write!(f, "+{name}"),
            Action::SubtractParameter(name) => write!(f, "-{name}"),
            Action::TestZero => f.write_str("= 0?"),
        }
    }
}
