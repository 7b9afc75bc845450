//! Which variables a term or a proposition depends on, through the definitions of a formula.
//!
//! This is reachability in a graph of variables and propositions. A defined variable points to
//! the constraints that define it. Where several variables are defined together, as the wires of a
//! circuit are, each points to all that mention it. So the answer may be too large, never too small.

use crate::Formula;
use crate::formula::{Prop, Role, Var};
use rustc_hash::FxHashSet;

pub(super) struct Dependencies<'a> {
    formula: &'a Formula,
    /// By variable.
    defining: Vec<Vec<Prop>>,
}

impl<'a> Dependencies<'a> {
    pub fn new(formula: &'a Formula) -> Self {
        let none = vec![Vec::new(); formula.variable_count()];
        let direct = Dependencies {
            formula,
            defining: none.clone(),
        };
        let explicit: FxHashSet<Var> = formula.definitions().map(|found| found.var).collect();
        let mut defining = none;
        for assertion in formula.assertions() {
            let mut vars = match &assertion.definition {
                Some(definition) => vec![definition.var],
                None if assertion.is_definition => direct.reach([], [assertion.prop]),
                None => continue,
            };
            if assertion.definition.is_none() {
                vars.retain(|&var| direct.is_defined(var) && !explicit.contains(&var));
            }
            for var in vars {
                defining[var.index()].push(assertion.prop);
            }
        }
        Dependencies { formula, defining }
    }

    /// The variables without a definition that these depend on.
    pub fn of(
        &self,
        vars: impl IntoIterator<Item = Var>,
        props: impl IntoIterator<Item = Prop>,
    ) -> Vec<Var> {
        let mut reached = self.reach(vars, props);
        reached.retain(|&var| !self.is_defined(var));
        reached
    }

    fn is_defined(&self, var: Var) -> bool {
        self.formula.table().role(var) == Role::Defined
    }

    fn reach(
        &self,
        vars: impl IntoIterator<Item = Var>,
        props: impl IntoIterator<Item = Prop>,
    ) -> Vec<Var> {
        let (mut vars, mut props) = (Vec::from_iter(vars), Vec::from_iter(props));
        let (mut seen_vars, mut seen_props) = (FxHashSet::default(), FxHashSet::default());
        let mut reached = Vec::new();
        loop {
            for var in vars.drain(..).filter(|&var| seen_vars.insert(var)) {
                reached.push(var);
                props.extend(&self.defining[var.index()]);
            }
            let Some(prop) = props.pop() else {
                return reached;
            };
            if seen_props.insert(prop) {
                props.extend(self.formula.node(prop).children());
                vars = self.formula.node(prop).vars();
            }
        }
    }
}
