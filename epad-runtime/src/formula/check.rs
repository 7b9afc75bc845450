//! The plain evaluator that every model must pass.

use super::{Formula, Model, Node, Prop, Relation};
use crate::{Error, ErrorKind, Int};

impl Formula {
    /// Checks that `model` satisfies every sort and constraint. The error names the first that fails.
    ///
    /// Variables are matched by name, and hidden ones need values too.
    pub fn check(&self, model: &Model) -> Result<(), Error> {
        let (table, values) = (self.table(), model.values_for(self.table())?);
        if let Some(var) = table
            .all()
            .find(|&var| !table.sort(var).contains(&values[var.index()]))
        {
            let (name, value) = (table.name(var), values[var.index()].brief());
            return Err(Error::new(
                ErrorKind::Violated,
                format!("`{name}` is {value}, which is no `{}`", table.sort(var)),
            ));
        }
        let truth = self.truth_values(&values);
        match self
            .assertions()
            .iter()
            .position(|assertion| !truth[assertion.prop.index()])
        {
            None => Ok(()),
            Some(index) => {
                let constraint = self.constraint(index);
                let message = format!("constraint {index} fails: `{constraint}`");
                Err(Error::new(ErrorKind::Violated, message).at(constraint.source()))
            }
        }
    }

    /// The truth of every node at a point, which is indexed by variable.
    pub(crate) fn truth_values(&self, point: &[Int]) -> Vec<bool> {
        let mut truth: Vec<bool> = Vec::with_capacity(self.nodes().len());
        for node in self.nodes() {
            let holds = |prop: &Prop| truth[prop.index()];
            truth.push(match node {
                Node::Constant(value) => *value,
                Node::Bool(var) => !point[var.index()].is_zero(),
                Node::Compare(term, Relation::Equal) => term.eval(point).is_zero(),
                Node::Compare(term, Relation::AtMost) => !term.eval(point).is_positive(),
                Node::Compare(term, Relation::Less) => term.eval(point).is_negative(),
                Node::Divides(divisor, multiple) => {
                    divisor.eval(point).divides(&multiple.eval(point))
                }
                Node::Not(inner) => !holds(inner),
                Node::And(props) => props.iter().all(holds),
                Node::Or(props) => props.iter().any(holds),
            });
        }
        truth
    }
}
