//! From the part of a graph that some propositions reach to a formula.

use super::graph::{Graph, Quantity};
use crate::arrange::Arrange;
use crate::budget::Meter;
use crate::formula::{FormulaBuilder, Node, Prop, Sort, Term, Var};
use crate::smtlib::interpretation::Callee;
use crate::smtlib::spell;
use crate::smtlib::terms::Terms;
use crate::{Error, Formula, Int, Model, Source};

#[derive(Default)]
pub(super) struct Extras {
    /// Where the first goals were written.
    pub sources: Vec<Source>,
    /// Variables to declare even if nothing mentions them.
    pub kept: Vec<Var>,
    /// By variable: the number of its users, where that is known.
    pub uses: Vec<u32>,
}

/// A formula whose first constraints are the goals, in order.
pub(in crate::smtlib) struct Emitted {
    pub formula: Formula,
    /// By variable of the formula: the variable of the graph.
    pub(super) vars: Vec<Var>,
}

impl Emitted {
    /// A model's values by variable of the graph, with 0 for those that were left out.
    pub(super) fn point(&self, graph: &Graph, model: &Model) -> Vec<Int> {
        let mut point = vec![Int::ZERO; graph.quantities.len()];
        for (var, value) in self.vars.iter().zip(model.values()) {
            point[var.index()] = value.clone();
        }
        point
    }
}

/// The nodes and variables that are needed, and the definitions of those variables.
#[derive(Default)]
struct Needed {
    nodes: Vec<bool>,
    vars: Vec<Var>,
    definitions: Vec<(Var, Prop)>,
}

impl Graph {
    pub fn emit(
        &mut self,
        terms: &Terms,
        goals: &[Prop],
        extras: &Extras,
        meter: &Meter,
    ) -> Result<Emitted, Error> {
        let mut needed = self.needed(goals, extras, meter)?;
        needed
            .vars
            .arrange_by_key(|&var| match *self.quantity(var) {
                Quantity::Constant(symbol) => {
                    (u8::from(terms.function(symbol).is_bound), Some(symbol), var)
                }
                _ => (2, None, var),
            });
        let mut builder = Formula::builder();
        let mut vars = vec![Var::new(0); self.quantities.len()];
        for &var in &needed.vars {
            vars[var.index()] = declare(&mut builder, terms, self.quantity(var));
        }
        let renamed = |term: &Term| term.renamed(|var| vars[var.index()]);
        let mut props: Vec<Prop> = Vec::with_capacity(needed.nodes.len());
        for (node, is_needed) in self.nodes.iter().zip(needed.nodes) {
            meter.tick(1)?;
            props.push(match node {
                Node::Constant(false) => Prop::FALSE,
                _ if is_needed => builder.copy_node(node, renamed, |child| props[child.index()]),
                _ => Prop::TRUE,
            });
        }
        for (index, goal) in goals.iter().enumerate() {
            let source = extras.sources.get(index).cloned().unwrap_or_default();
            builder.at(source).require(props[goal.index()]);
        }
        builder.at(Source::default());
        needed.definitions.arrange_by_key(|definition| definition.0);
        for (var, prop) in needed.definitions {
            match self.quantity(var) {
                Quantity::Multiple(_) => builder.require(props[prop.index()]),
                _ => builder.defining(|b| b.require(props[prop.index()])),
            }
        }
        Ok(Emitted {
            formula: builder.finish()?,
            vars: needed.vars,
        })
    }

    fn needed(&mut self, goals: &[Prop], extras: &Extras, meter: &Meter) -> Result<Needed, Error> {
        let (mut needed, mut has_var) = (Needed::default(), Vec::new());
        let (mut props, mut vars) = (goals.to_vec(), extras.kept.clone());
        let mut is_required = rustc_hash::FxHashSet::default();
        loop {
            meter.tick(1)?;
            needed.nodes.resize(self.nodes.len(), false);
            has_var.resize(self.quantities.len(), false);
            if let Some(prop) = props.pop() {
                if !std::mem::replace(&mut needed.nodes[prop.index()], true) {
                    props.extend(self.node(prop).children());
                    vars.extend(self.node(prop).vars());
                }
            } else if let Some(var) = vars.pop() {
                if std::mem::replace(&mut has_var[var.index()], true) {
                    continue;
                }
                needed.vars.push(var);
                if let Quantity::Application(_, arguments) = self.quantity(var) {
                    vars.extend(arguments.iter().flat_map(Term::vars));
                }
                props = self.definition(var, &extras.uses);
                props.retain(|&prop| prop != Prop::TRUE && is_required.insert(prop));
                needed
                    .definitions
                    .extend(props.iter().map(|&prop| (var, prop)));
            } else {
                return Ok(needed);
            }
        }
    }
}

fn declare(builder: &mut FormulaBuilder, terms: &Terms, quantity: &Quantity) -> Var {
    let label = match quantity {
        Quantity::Constant(symbol) => {
            let function = terms.function(*symbol);
            let sort = if function.result.is_bool() {
                Sort::Bool
            } else {
                Sort::Int
            };
            let name = spell::name_of(&function.name);
            return match builder.table().find_declared(&name) {
                None => builder.declare(&name, sort),
                Some(_) => builder.hidden(&name, sort),
            };
        }
        Quantity::Multiple(_) => return builder.hidden("multiple", Sort::Int),
        Quantity::Application(Callee::Declared(_), _) => return builder.hidden("value", Sort::Int),
        Quantity::Application(..) => return builder.hidden("by_zero", Sort::Int),
        Quantity::Alias(_) => "sum",
        Quantity::Choice(..) => "ite",
        Quantity::Absolute(_) => "abs",
        Quantity::Remainder(..) => "mod",
        Quantity::Quotient(..) => "div",
        Quantity::Product(..) => "product",
    };
    builder.defining(|b| b.hidden(label, Sort::Int))
}
