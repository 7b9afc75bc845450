//! Building an automaton edge by edge.

use super::{Action, Automaton, Edge};
use crate::formula::{Term, Var};
use crate::reduce::size::admit;
use crate::{Error, ErrorKind};
use rustc_hash::FxHashMap;

/// Builds an [`Automaton`]. A state or a parameter exists from its first mention.
///
/// ```
/// # use epad_runtime::reduce::{Action, Automaton};
/// let mut b = Automaton::builder();
/// b.initial("start").target("end");
/// b.edge("start", Action::Add(7.into()), "full");
/// b.edge("full", Action::SubtractParameter("p".into()), "end");
/// let automaton = b.finish()?;
/// assert_eq!((automaton.states().len(), automaton.parameters().len()), (3, 1));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct AutomatonBuilder {
    pub(super) states: Names,
    pub(super) parameters: Names,
    edges: Vec<Edge>,
    initial: Option<usize>,
    target: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    list: Vec<String>,
    positions: FxHashMap<String, usize>,
}

impl Names {
    pub fn contains(&self, name: &str) -> bool {
        self.positions.contains_key(name)
    }

    /// The position of a name, which is added if it is new.
    pub fn mention(&mut self, name: &str) -> usize {
        if let Some(&position) = self.positions.get(name) {
            return position;
        }
        self.positions.insert(name.into(), self.list.len());
        self.list.push(name.into());
        self.list.len() - 1
    }
}

impl AutomatonBuilder {
    /// Sets the state in which a run starts.
    pub fn initial(&mut self, state: &str) -> &mut Self {
        self.initial = Some(self.states.mention(state));
        self
    }

    /// Sets the state in which a run ends.
    pub fn target(&mut self, state: &str) -> &mut Self {
        self.target = Some(self.states.mention(state));
        self
    }

    /// Adds an edge. Edges are numbered from 0 in the order of these calls.
    pub fn edge(&mut self, from: &str, action: Action, to: &str) -> &mut Self {
        let mut parameter = |name: &str| Term::from(Var::new(self.parameters.mention(name)));
        let weight = match &action {
            Action::Add(constant) => constant.into(),
            Action::AddParameter(name) => parameter(name),
            Action::SubtractParameter(name) => -parameter(name),
            Action::TestZero => Term::default(),
        };
        self.edges.push(Edge {
            from: self.states.mention(from),
            to: self.states.mention(to),
            weight,
            is_test: action == Action::TestZero,
        });
        self
    }

    /// The finished automaton. It must have been given its initial and its target state.
    pub fn finish(self) -> Result<Automaton, Error> {
        let missing = |role| {
            let message = format!("the automaton has no {role} state");
            Error::new(ErrorKind::Argument, message)
        };
        admit(self.edges.len(), "edges")?;
        Ok(Automaton {
            initial: self.initial.ok_or_else(|| missing("initial"))?,
            target: self.target.ok_or_else(|| missing("target"))?,
            states: self.states.list,
            parameters: self.parameters.list,
            edges: self.edges,
        })
    }
}
