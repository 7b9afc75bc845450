//! The order in which a formula is read.
//!
//! This is a topological sort of the definitions, in which an equation or a congruence may serve as
//! the definition of a free variable. It does so only if no equation before it depends on that
//! variable, so there is no cycle. Every other constraint comes as soon as its variables are
//! defined, so that the operations after it can rely on it.

use super::BitRule;
use super::bounds;
use super::range::Range;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::Metered;
use crate::formula::{Definition, Formula, Node, Operation, Prop, Relation, Term, Var};
use crate::solve::context::{Context, Rule};

pub(super) enum Step<'a> {
    Define(&'a Definition),
    /// The free variable is congruent to the term. The modulus is 0, or longer than its range.
    Solve(Var, Term, Int),
    /// The proposition has this truth value.
    Require(Prop, bool),
}

pub(super) struct Plan<'a> {
    pub steps: Vec<Step<'a>>,
    /// By variable: a range that the constraints keep it in.
    pub bounds: Vec<Range>,
    /// Whether every variable that occurs has finitely many values.
    pub is_finite: bool,
}

impl<'a> Plan<'a> {
    pub fn new(formula: &'a Formula, cx: &mut Context) -> Metered<Plan<'a>> {
        let (mut order, conjuncts) = (Order::new(formula), conjuncts(formula));
        let mut bounds = bounds::by_inequalities(formula, &conjuncts);
        let congruences: Vec<_> = (conjuncts.iter())
            .map(|&(prop, holds)| order.as_congruence(prop).filter(|_| holds))
            .collect();
        if cx.uses(Rule::Bits(BitRule::Ranges)) {
            let congruences: Vec<_> = congruences.iter().flatten().cloned().collect();
            bounds::narrow_to_roots(&mut bounds, formula, &congruences, cx)?;
        }
        // Equations take their turns in the order of the definitions that they read.
        let mut positions: Vec<usize> = (0..conjuncts.len()).collect();
        positions.arrange_by_key(|&at| {
            let vars = congruences[at].iter().flat_map(|found| found.1.vars());
            vars.map(|var| order.definers[var.index()].map_or(0, |index| index + 1))
                .max()
                .unwrap_or(0)
        });
        let mut is_used = vec![false; conjuncts.len()];
        for at in positions {
            if let Some((modulus, multiple)) = &congruences[at] {
                is_used[at] = order.solve(modulus, multiple, &bounds);
            }
        }
        for index in 0..order.definitions.len() {
            order.visit(Vertex::Definition(index));
        }
        for ((prop, holds), _) in conjuncts.into_iter().zip(is_used).filter(|pair| !pair.1) {
            let time = order.visit(Vertex::Prop(prop));
            order.steps.push((time, Step::Require(prop, holds)));
        }
        order.steps.arrange_by_key(|step| step.0);
        let is_finite = (order.inputs.iter()).all(|var| bounds[var.index()].ends().is_some());
        let steps = order.steps.into_iter().map(|step| step.1).collect();
        Ok(Plan {
            steps,
            bounds,
            is_finite,
        })
    }
}

#[derive(Clone, Copy)]
enum Vertex {
    Var(Var),
    Prop(Prop),
    Definition(usize),
}

/// A depth-first search. A time is the number of the last definition that something must wait for.
struct Order<'a> {
    formula: &'a Formula,
    definitions: Vec<&'a Definition>,
    /// By variable: the position of its definition.
    definers: Vec<Option<usize>>,
    /// By kind of vertex and then by number: the time, once it was visited.
    times: [Vec<Option<usize>>; 3],
    /// The free variables that were read without a definition.
    inputs: Vec<Var>,
    steps: Vec<(usize, Step<'a>)>,
}

impl<'a> Order<'a> {
    fn new(formula: &'a Formula) -> Self {
        let definitions: Vec<_> = formula.definitions().collect();
        let mut definers = vec![None; formula.variable_count()];
        for (index, definition) in definitions.iter().enumerate().rev() {
            definers[definition.var.index()] = Some(index);
        }
        let counts = [definers.len(), formula.nodes().len(), definitions.len()];
        Order {
            formula,
            definitions,
            definers,
            times: counts.map(|count| vec![None; count]),
            inputs: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// The constant modulus and the multiple of `m | t`, of `t % m == 0` or of `t == 0`.
    fn as_congruence(&self, prop: Prop) -> Option<(Int, &'a Term)> {
        match self.formula.node(prop) {
            Node::Divides(modulus, multiple) => Some((modulus.as_constant()?.abs(), multiple)),
            Node::Compare(term, Relation::Equal) => {
                let definer = term.as_var().and_then(|var| self.definers[var.index()]);
                match definer.map(|index| &self.definitions[index].operation) {
                    Some(Operation::Remainder(_, multiple, modulus)) => {
                        Some((modulus.as_constant()?.abs(), multiple))
                    }
                    _ => Some((Int::ZERO, term)),
                }
            }
            _ => None,
        }
    }

    /// Makes a congruence the definition of its widest variable that is still free, if any is.
    fn solve(&mut self, modulus: &Int, multiple: &Term, bounds: &[Range]) -> bool {
        let mut free: Vec<&(Var, Int)> = Vec::new();
        for summand @ (var, factor) in multiple.summands() {
            let ends = bounds[var.index()].ends();
            let is_unique = modulus.is_zero() || ends.is_some_and(|(a, b)| b - a < *modulus);
            if factor.is_unit() && is_unique && self.definers[var.index()].is_none() {
                free.push(summand);
            }
        }
        if free.iter().all(|it| self.time(Vertex::Var(it.0)).is_some()) {
            return false;
        }
        for var in multiple.vars() {
            if self.definers[var.index()].is_some() {
                self.visit(Vertex::Var(var));
            }
        }
        free.retain(|it| self.time(Vertex::Var(it.0)).is_none());
        let width = |it: &&(Var, Int)| bounds[it.0.index()].signed_width().unwrap_or(usize::MAX);
        let Some((var, factor)) = free.into_iter().max_by_key(width) else {
            return false;
        };
        let value = *var - multiple * factor;
        let times = value.vars().map(|read| self.visit(Vertex::Var(read)));
        let time = times.max().unwrap_or(0);
        *self.time(Vertex::Var(*var)) = Some(time);
        self.steps
            .push((time, Step::Solve(*var, value, modulus.clone())));
        true
    }

    /// Adds the definitions that a vertex depends on, and gives its time.
    fn visit(&mut self, root: Vertex) -> usize {
        let mut pending = vec![(root, false)];
        while let Some((vertex, is_ready)) = pending.pop() {
            if is_ready {
                let times = self.reads(vertex).into_iter().map(|read| *self.time(read));
                let mut time = times.flatten().max().unwrap_or(0);
                match vertex {
                    Vertex::Definition(index) => {
                        time = time.max(index + 1);
                        self.steps
                            .push((time, Step::Define(self.definitions[index])));
                    }
                    Vertex::Var(var) if time == 0 => self.inputs.push(var),
                    _ => {}
                }
                *self.time(vertex) = Some(time);
            } else if self.time(vertex).is_none() {
                *self.time(vertex) = Some(0);
                pending.push((vertex, true));
                pending.extend(self.reads(vertex).into_iter().map(|read| (read, false)));
            }
        }
        self.time(root).unwrap_or(0)
    }

    fn reads(&self, vertex: Vertex) -> Vec<Vertex> {
        let (vars, props) = match vertex {
            Vertex::Var(var) => {
                return Vec::from_iter(self.definers[var.index()].map(Vertex::Definition));
            }
            Vertex::Prop(prop) => {
                let node = self.formula.node(prop);
                (node.vars(), node.children().to_vec())
            }
            Vertex::Definition(index) => {
                let operation = &self.definitions[index].operation;
                let vars = operation.operands().flat_map(Term::vars).collect();
                (vars, Vec::from_iter(operation.condition()))
            }
        };
        let props = props.into_iter().map(Vertex::Prop);
        vars.into_iter().map(Vertex::Var).chain(props).collect()
    }

    fn time(&mut self, vertex: Vertex) -> &mut Option<usize> {
        match vertex {
            Vertex::Var(var) => &mut self.times[0][var.index()],
            Vertex::Prop(prop) => &mut self.times[1][prop.index()],
            Vertex::Definition(index) => &mut self.times[2][index],
        }
    }
}

/// The constraints that are no definitions, with conjunctions taken apart.
fn conjuncts(formula: &Formula) -> Vec<(Prop, bool)> {
    let mut pending: Vec<_> = (formula.assertions().iter().rev())
        .filter(|assertion| assertion.definition.is_none())
        .map(|assertion| (assertion.prop, true))
        .collect();
    let (mut conjuncts, mut seen) = (Vec::new(), vec![[false; 2]; formula.nodes().len()]);
    while let Some((prop, holds)) = pending.pop() {
        match (formula.node(prop), holds) {
            _ if std::mem::replace(&mut seen[prop.index()][usize::from(holds)], true) => {}
            (Node::Not(inner), _) => pending.push((*inner, !holds)),
            (Node::And(parts), true) | (Node::Or(parts), false) => {
                pending.extend(parts.iter().rev().map(|&part| (part, holds)));
            }
            _ => conjuncts.push((prop, holds)),
        }
    }
    conjuncts
}
