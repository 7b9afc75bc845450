//! Copying one formula into another, with arguments for its variables.

use super::{Definition, Formula, FormulaBuilder, Node, Prop, Role, Sort, Term, Var};
use crate::{Error, ErrorKind, Source};
use std::sync::Arc;

/// What a variable of the embedded formula stands for.
#[derive(Clone, Debug)]
pub(crate) enum Image {
    Number(Term),
    Truth(Prop),
}

impl Image {
    pub fn as_term(&self) -> Option<&Term> {
        match self {
            Image::Number(term) => Some(term),
            Image::Truth(_) => None,
        }
    }
}

/// A term of an embedded formula, over the variables of its host.
pub(crate) fn image(term: &Term, images: &[Image]) -> Term {
    term.substitute(|var| images[var.index()].as_term())
}

pub(crate) struct Embedded {
    /// By the embedded formula's variables.
    pub images: Vec<Image>,
    /// The sorts of the arguments, then the constraints. None of them is required yet.
    pub conditions: Vec<(Prop, Source)>,
}

impl FormulaBuilder {
    /// Copies `formula`. A variable without an argument becomes a new hidden one, in order.
    /// Definitions are required at once; the caller decides what becomes of the conditions.
    pub(crate) fn embed(
        &mut self,
        formula: &Formula,
        mut argument: impl FnMut(Var) -> Option<Image>,
    ) -> Embedded {
        let (table, place) = (formula.table(), self.source().clone());
        let mut conditions = Vec::new();
        let mut images = Vec::with_capacity(table.len());
        let mut is_new = Vec::with_capacity(table.len());
        for var in table.all() {
            let (label, sort) = (table.label(var), table.sort(var));
            let given = argument(var);
            is_new.push(given.is_none());
            let image = match given {
                None if table.role(var) == Role::Defined => {
                    self.defining(|b| b.fresh_image(label, sort))
                }
                None => self.fresh_image(label, sort),
                Some(image) if image.as_term().is_some() == (sort != Sort::Bool) => {
                    if let (Some(term), Some(least)) = (image.as_term(), sort.least()) {
                        let sign = if least == 0 {
                            self.ge(term, 0)
                        } else {
                            self.gt(term, 0)
                        };
                        conditions.push((sign, place.clone()));
                    }
                    image
                }
                Some(_) => {
                    self.fail(Error::new(
                        ErrorKind::Argument,
                        format!("the argument for `{label}` must have sort `{sort}`"),
                    ));
                    self.fresh_image(label, sort)
                }
            };
            images.push(image);
        }
        let props = self.copy_nodes(formula, &images);
        for assertion in formula.assertions() {
            let prop = props[assertion.prop.index()];
            let source = if assertion.source == Source::default() {
                &place
            } else {
                &assertion.source
            };
            if assertion.is_definition {
                let term = |term: &Term| image(term, &images);
                let definition = assertion.definition.as_deref().and_then(|definition| {
                    let var = term(&definition.var.into()).as_var()?;
                    let operation = definition.operation.map(term, |prop| props[prop.index()]);
                    is_new[definition.var.index()].then(|| Arc::new(Definition { var, operation }))
                });
                self.at(source.clone())
                    .defining(|b| b.require_defining(prop, definition));
            } else {
                conditions.push((prop, source.clone()));
            }
        }
        self.at(place);
        Embedded { images, conditions }
    }

    /// Copies `formula` and requires all of it.
    pub(crate) fn include(
        &mut self,
        formula: &Formula,
        argument: impl FnMut(Var) -> Option<Image>,
    ) -> Vec<Image> {
        let place = self.source().clone();
        let embedded = self.embed(formula, argument);
        for (prop, source) in embedded.conditions {
            self.at(source).require(prop);
        }
        self.at(place);
        embedded.images
    }

    /// The image of a variable of this builder.
    pub(crate) fn image_of(&mut self, var: Var) -> Image {
        match self.table().sort(var) {
            Sort::Bool => Image::Truth(self.holds(var)),
            _ => Image::Number(var.into()),
        }
    }

    fn fresh_image(&mut self, label: &str, sort: Sort) -> Image {
        let var = self.hidden(label, sort);
        self.image_of(var)
    }

    fn copy_nodes(&mut self, formula: &Formula, images: &[Image]) -> Vec<Prop> {
        let first_new = self.nodes.len();
        let term = |term: &Term| image(term, images);
        let mut props: Vec<Prop> = Vec::with_capacity(formula.nodes().len());
        for (node, uses) in formula.nodes().iter().zip(formula.uses()) {
            props.push(match node {
                _ if uses == 0 => Prop::TRUE,
                Node::Bool(var) => match images[var.index()] {
                    Image::Truth(prop) => prop,
                    Image::Number(_) => unreachable!("the sorts of the images were checked"),
                },
                _ => self.copy_node(node, term, |child| props[child.index()]),
            });
        }
        for summary in formula.summaries.iter() {
            let copies: Vec<Prop> = summary.props.iter().map(|p| props[p.index()]).collect();
            if (copies.iter()).all(|&copy| copy == Prop::TRUE || copy.index() >= first_new) {
                let terms = summary.terms.iter().map(term).collect();
                self.summarize(copies, terms, summary.meaning.clone());
            }
        }
        props
    }

    /// A node of another formula, given what becomes of its terms and its children.
    pub(crate) fn copy_node(
        &mut self,
        node: &Node,
        term: impl Fn(&Term) -> Term,
        prop: impl Fn(Prop) -> Prop,
    ) -> Prop {
        let children = node.children().iter().map(|&child| prop(child));
        match node {
            Node::Constant(value) => Prop::constant(*value),
            Node::Bool(var) => self.holds(term(&var.into()).as_var().unwrap_or(*var)),
            Node::Compare(difference, relation) => self.compare(term(difference), *relation),
            Node::Divides(divisor, multiple) => self.divides(term(divisor), term(multiple)),
            Node::Apply(definition) => {
                let value = term(&definition.var.into());
                let operation = definition.operation.map(&term, &prop);
                self.equate(value, operation)
            }
            Node::Not(inner) => self.not(prop(*inner)),
            Node::And(_) => self.and(children),
            Node::Or(_) => self.or(children),
        }
    }
}
