//! Solving a system with each monomial as a variable of its own.

use super::graph::{Goal, Graph};
use super::ring::Values;
use crate::Reason;
use crate::formula::{Formula, Node, Prop, Sort, Term, Var};
use crate::solve::context::{Context, Outcome};
use crate::solve::{boolean, dispatch};
use rustc_hash::FxHashMap;

impl Graph {
    /// Values for all monomials that meet the goals. Those of products may be wrong.
    pub fn solve_relaxation(&self, goals: &[Goal], cx: &mut Context) -> Outcome<Values> {
        let (nodes, mut builder) = (self.reachable(goals), Formula::builder());
        let mut used: Vec<(Var, bool)> = Vec::new();
        for &prop in &nodes {
            let node = self.node(prop);
            let is_bool = matches!(node, Node::Bool(_));
            used.extend(node.vars().into_iter().map(|var| (var, is_bool)));
        }
        cx.meter.tick(10 * (nodes.len() + used.len()))?;
        used.sort_unstable();
        used.dedup();
        let declare = |&(var, is_bool): &(Var, bool)| {
            (
                var,
                builder.hidden("", if is_bool { Sort::Bool } else { Sort::Int }),
            )
        };
        let vars: FxHashMap<Var, Var> = used.iter().map(declare).collect();
        let mut props: FxHashMap<Prop, Prop> = FxHashMap::default();
        for prop in nodes {
            let term = |polynomial: &Term| polynomial.renamed(|var| vars[&var]);
            let copy = builder.copy_node(self.node(prop), term, |child| props[&child]);
            props.insert(prop, copy);
        }
        goals
            .iter()
            .for_each(|goal| builder.require(props[&goal.0]));
        let formula = builder.finish().map_err(dispatch::internal)?;
        let reasons: Vec<_> = goals.iter().map(|goal| goal.1).collect();
        let (mark, wanted) = (cx.whys.mark(), std::mem::replace(&mut cx.wants_model, true));
        let outcome = boolean::decide(&formula, &reasons, cx);
        cx.wants_model = wanted;
        let point = match outcome? {
            Ok(point) => point.ok_or_else(|| Reason::Internal("no model was built".into()))?,
            Err(why) => return Ok(Err(why)),
        };
        cx.whys.forget(mark);
        Ok(Ok(used.iter().map(|entry| entry.0).zip(point).collect()))
    }
}
