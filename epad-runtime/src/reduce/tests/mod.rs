mod automata;
mod automaton_files;
mod clauses;
pub(super) mod evaluation;
mod formulas;
pub(super) mod integer;

use super::{Action, Automaton};
use crate::formula::Var;
use crate::{Budget, Formula, Int, Model, Verdict};
use std::collections::VecDeque;

/// Every assignment of `count` variables.
pub(super) fn assignments(count: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << count).map(move |bits| (0..count).map(|place| bits >> place & 1 == 1).collect())
}

/// The solver's answer. The step limit turns a hang into a failure.
pub(super) fn solve(formula: &Formula) -> Option<Model> {
    match formula.solve_with(&Budget::new().steps(1 << 28)) {
        Verdict::Sat(model) => Some(model),
        Verdict::Unsat(_) => None,
        Verdict::Unknown(reason) => panic!("{reason}:\n{formula}"),
    }
}

pub(super) fn pinned<'a>(
    formula: &Formula,
    values: impl IntoIterator<Item = (&'a str, Int)>,
) -> Formula {
    let mut builder = formula.to_builder();
    for (name, value) in values {
        let var: Var = formula.var(name).unwrap();
        builder.demand(|b| b.eq(var, value));
    }
    builder.finish().unwrap()
}

/// Breadth-first search over counters up to `cap`, through the public interface alone. Gives the
/// edges of a shortest run.
fn search(automaton: &Automaton, parameters: &Model, cap: i64) -> Option<Vec<usize>> {
    let state = |name: &str| automaton.states().position(|state| state == name).unwrap();
    let value = |name: &str| parameters[name].to_i64().unwrap();
    let mut leaving = vec![Vec::new(); automaton.states().len()];
    for (index, (from, action, to)) in automaton.edges().enumerate() {
        let change = match action {
            Action::Add(constant) => constant.to_i64(),
            Action::AddParameter(name) => Some(value(&name)),
            Action::SubtractParameter(name) => Some(-value(&name)),
            Action::TestZero => None,
        };
        leaving[state(from)].push((index, change, state(to)));
    }
    let (start, goal) = (
        (state(automaton.initial()), 0),
        (state(automaton.target()), 0),
    );
    let mut came_from = rustc_hash::FxHashMap::from_iter([(start, None)]);
    let mut queue = VecDeque::from([start]);
    while let Some(here) = queue.pop_front() {
        for &(edge, change, to) in &leaving[here.0] {
            let counter = change.map_or(if here.1 == 0 { 0 } else { -1 }, |change| here.1 + change);
            if (0..=cap).contains(&counter) && !came_from.contains_key(&(to, counter)) {
                came_from.insert((to, counter), Some((here, edge)));
                queue.push_back((to, counter));
            }
        }
    }
    let steps = std::iter::successors(*came_from.get(&goal)?, |(before, _)| came_from[before]);
    let mut edges: Vec<usize> = steps.map(|(_, edge)| edge).collect();
    edges.reverse();
    Some(edges)
}
