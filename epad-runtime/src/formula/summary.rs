//! Short statements of what long parts of a formula mean.
//!
//! A compiled circuit or a bounded product takes many atoms to say in EPAD what a few word
//! operations or one product say outside it. A summary keeps the short form beside the long one.
//! It is no part of the formula's text, and only the solver reads it.

use super::{Assertion, Definition, Formula, FormulaBuilder, Prop, Term};
use crate::Error;
use rustc_hash::FxHashMap;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

/// A relation on terms, in whatever form suits the solver.
pub(crate) trait Meaning: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The proposition that the terms are in the relation. It may add definitions.
    fn state(&self, builder: &mut FormulaBuilder, terms: &[Term]) -> Prop;
}

#[derive(Clone, Debug)]
pub(super) struct Summary {
    pub props: Vec<Prop>,
    pub terms: Vec<Term>,
    pub meaning: Arc<dyn Meaning>,
}

impl FormulaBuilder {
    /// Records that `props` can be met by choosing their private variables exactly if `meaning`
    /// holds of `terms`. None of them may be negated, and if there are several, all are required.
    pub(crate) fn summarize(
        &mut self,
        mut props: Vec<Prop>,
        terms: Vec<Term>,
        meaning: Arc<dyn Meaning>,
    ) {
        props.retain(|&prop| prop != Prop::TRUE);
        if !props.is_empty() && !props.contains(&Prop::FALSE) {
            self.summaries.push(Summary {
                props,
                terms,
                meaning,
            });
        }
    }
}

/// A formula with the meanings of its summaries in their place.
pub(crate) struct Summarized {
    /// It has the original's variables, and then more. The private ones are left free.
    pub formula: Formula,
    /// By assertion: the one of the original that it stands for, or none for a new definition.
    pub origins: Vec<Option<usize>>,
}

impl Formula {
    pub(crate) fn has_summaries(&self) -> bool {
        !self.summaries.is_empty()
    }

    /// The same variables and constraints, with nothing summarized.
    pub(crate) fn without_summaries(&self) -> Formula {
        Formula {
            summaries: Arc::default(),
            ..self.clone()
        }
    }

    /// Where one summary lies inside another, the outer one counts.
    pub(crate) fn summarized(&self) -> Result<Summarized, Error> {
        let by_prop: FxHashMap<Prop, &Summary> = (self.summaries.iter())
            .flat_map(|summary| summary.props.iter().map(move |&prop| (prop, summary)))
            .collect();
        let mut builder = FormulaBuilder::over(self.table());
        let mut copies: Vec<Option<Prop>> = vec![None; self.nodes().len()];
        let mut origins = Vec::new();
        for (index, assertion) in self.assertions().iter().enumerate() {
            let definition = (assertion.definition.as_deref())
                .filter(|_| !by_prop.contains_key(&assertion.prop));
            let mut pending = vec![assertion.prop];
            pending.extend(definition.and_then(|definition| definition.operation.condition()));
            builder.at(assertion.source.clone());
            while let Some(prop) = pending.pop() {
                let node = self.node(prop);
                let copy = |prop: Prop| copies[prop.index()];
                if copy(prop).is_some() {
                    continue;
                }
                if let Some(summary) = by_prop.get(&prop) {
                    let stated = summary.meaning.state(&mut builder, &summary.terms);
                    for prop in &summary.props {
                        copies[prop.index()] = Some(stated);
                    }
                } else if node.children().iter().all(|&child| copy(child).is_some()) {
                    let copied = builder
                        .copy_node(node, Term::clone, |child| copy(child).unwrap_or(Prop::TRUE));
                    copies[prop.index()] = Some(copied);
                } else {
                    pending.push(prop);
                    pending.extend(node.children().iter().rev());
                }
            }
            let copy = |prop: Prop| copies[prop.index()].unwrap_or(Prop::TRUE);
            origins.resize(builder.assertions.len(), None);
            if copy(assertion.prop) != Prop::TRUE {
                origins.push(Some(index));
                builder.assertions.push(Assertion {
                    prop: copy(assertion.prop),
                    definition: definition.map(|Definition { var, operation }| {
                        Arc::new(Definition {
                            var: *var,
                            operation: operation.map(Term::clone, copy),
                        })
                    }),
                    ..assertion.clone()
                });
            }
        }
        let formula = builder.finish()?.without_summaries();
        Ok(Summarized { formula, origins })
    }
}
