//! Taking the meaning out of names and order.

use super::Problem;
use super::problem::Answer;
use crate::formula::{Node, Prop, Term, Var};
use crate::random::Random;
use crate::{Error, Formula, Model};

/// The same problem with its variables and constraints shuffled, and the variables named `v0`,
/// `v1` and so on. Its atoms are made in the new order too, since the product encoding numbers them.
pub(super) fn scramble(
    Problem { formula, answer }: Problem,
    random: &mut Random,
) -> Result<Problem, Error> {
    let (table, mut builder) = (formula.table(), Formula::builder());
    let mut order: Vec<Var> = table.all().collect();
    random.shuffle(&mut order);
    let mut renamed = order.clone();
    for (position, var) in order.iter().enumerate() {
        renamed[var.index()] = builder.declare(&format!("v{position}"), table.sort(*var));
    }
    let term = |term: &Term| term.renamed(|var| renamed[var.index()]);
    let mut roots = conjuncts(&formula);
    random.shuffle(&mut roots);
    let mut copies: Vec<Option<Prop>> = vec![None; formula.nodes().len()];
    for root in roots {
        let mut pending = vec![root];
        while let Some(&prop) = pending.last() {
            let (node, waiting) = (formula.node(prop), pending.len());
            pending.extend(
                node.children()
                    .iter()
                    .filter(|child| copies[child.index()].is_none()),
            );
            if pending.len() > waiting {
                continue;
            }
            pending.pop();
            let mut parts: Vec<_> = node
                .children()
                .iter()
                .filter_map(|child| copies[child.index()])
                .collect();
            random.shuffle(&mut parts);
            copies[prop.index()].get_or_insert_with(|| match node {
                Node::And(_) => builder.and(parts),
                Node::Or(_) => builder.or(parts),
                _ => builder.copy_node(node, term, |_| parts[0]),
            });
        }
        builder.require(copies[root.index()].expect("the root was copied last"));
    }
    let scrambled = builder.finish()?;
    let answer = match answer {
        Answer::Model(model) => {
            let values = model.values_for(table)?;
            let values = order.iter().map(|var| values[var.index()].clone());
            Answer::Model(Model::new(scrambled.table(), values.collect()))
        }
        other => other,
    };
    Ok(Problem {
        formula: scrambled,
        answer,
    })
}

/// The constraints, with conjunctions taken apart so that their grouping tells nothing.
fn conjuncts(formula: &Formula) -> Vec<Prop> {
    let mut pending: Vec<_> = formula
        .assertions()
        .iter()
        .map(|assertion| assertion.prop)
        .collect();
    let (mut seen, mut conjuncts) = (vec![false; formula.nodes().len()], Vec::new());
    while let Some(prop) = pending.pop() {
        match formula.node(prop) {
            _ if std::mem::replace(&mut seen[prop.index()], true) => {}
            Node::And(parts) => pending.extend(parts),
            _ => conjuncts.push(prop),
        }
    }
    conjuncts
}
