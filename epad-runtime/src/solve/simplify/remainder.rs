//! What is left after simplification, and the way back from its solutions.
//!
//! The facts fall into connected components, which are solved apart. Back substitution, in the
//! reverse order of elimination, extends their solutions to the removed variables.

use super::{Fact, Literal, Problem, Removal, Simplifier};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::linear::{Side, Term, Var};

/// Facts that share no variable with the rest.
#[derive(Default)]
pub(in crate::solve) struct Part {
    pub problem: Problem,
    /// The simplifier's variable for each variable of the problem.
    pub vars: Vec<Var>,
    /// The watched atoms that are still open, by number.
    pub watched: Vec<(usize, Fact)>,
}

/// Completes solutions of the parts to one of the original problem.
pub(in crate::solve) struct Substitution {
    values: Vec<Int>,
    /// In the order of removal.
    removals: Vec<Removal>,
    /// The images of the replaced variables, in the same order.
    images: Vec<Term>,
}

impl Substitution {
    pub fn assign(&mut self, vars: &[Var], values: Vec<Int>) {
        vars.iter()
            .zip(values)
            .for_each(|(var, value)| self.values[var.index()] = value);
    }

    /// The values of the first `count` variables.
    pub fn finish(mut self, count: usize, meter: &Meter) -> Metered<Vec<Int>> {
        for removal in self.removals.iter().rev() {
            match removal {
                Removal::Replaced(var) => {
                    let image = self.images.pop().expect("each has an image");
                    let value = image.eval(&self.values);
                    meter.fits(value.bit_len())?;
                    meter.tick(image.cost() + value.bit_len() / 64)?;
                    self.values[var.index()] = value;
                }
                Removal::Merged(merger) => merger.undo(&mut self.values),
            }
        }
        self.values.truncate(count);
        Ok(self.values)
    }
}

impl Simplifier {
    /// The remaining facts, as independent parts if `split` is set and otherwise as at most one.
    /// The largest part comes first.
    pub fn finish(mut self, split: bool) -> (Vec<Part>, Substitution) {
        let leaders = self.leaders(split);
        let (mut parts, mut part_of) = (Vec::<Part>::new(), vec![None; leaders.len()]);
        let mut renamed = vec![Var::new(0); leaders.len()];
        let mut values = vec![Int::ZERO; leaders.len()];
        for (index, variable) in self.variables.iter_mut().enumerate() {
            let bounds = Side::BOTH
                .into_iter()
                .zip(std::mem::take(&mut variable.bounds));
            let mut bounds = bounds.filter_map(|(side, bound)| Some((side, bound?)));
            let Some(leader) = leaders[index] else {
                values[index] = bounds
                    .find(|(side, bound)| side.tighter(&bound.value, &Int::ZERO))
                    .map_or(Int::ZERO, |(_, bound)| bound.value);
                continue;
            };
            let position = *part_of[leader].get_or_insert(parts.len());
            parts.resize_with(parts.len().max(position + 1), Part::default);
            let Part { problem, vars, .. } = &mut parts[position];
            renamed[index] = Var::new(vars.len());
            vars.push(Var::new(index));
            problem.variables += 1;
            problem.facts.extend(bounds.map(|(side, bound)| {
                Fact::new(
                    Literal::Natural((renamed[index] - bound.value) * side.inward()),
                    bound.why,
                )
            }));
        }
        for (number, slot) in self.slots.into_iter().enumerate() {
            let Some(Fact { literal, why }) = slot.fact else {
                continue;
            };
            let position = literal
                .vars()
                .next()
                .and_then(|var| part_of[leaders[var.index()]?]);
            let part = &mut parts[position.expect("a fact that is kept has a variable")];
            let fact = Fact::new(
                literal.map(|term| term.renamed(|var| renamed[var.index()])),
                why,
            );
            if slot.is_watched {
                part.watched.push((number, fact))
            } else {
                part.problem.facts.push(fact)
            }
        }
        parts.arrange_by_key(|part| std::cmp::Reverse(part.problem.facts.len()));
        let images = self.eliminated.iter().filter_map(|removal| match removal {
            Removal::Replaced(var) => Some(self.variables[var.index()].image.take()?.0),
            Removal::Merged(_) => None,
        });
        (
            parts,
            Substitution {
                images: images.collect(),
                removals: self.eliminated,
                values,
            },
        )
    }

    /// For each variable that some fact mentions, a variable that stands for its part.
    fn leaders(&self, split: bool) -> Vec<Option<usize>> {
        fn find(parents: &mut [Option<usize>], mut index: usize) -> usize {
            loop {
                let parent = *parents[index].get_or_insert(index);
                if parent == index {
                    return index;
                }
                parents[index] = parents[parent];
                index = parent;
            }
        }
        let (mut parents, mut previous) = (vec![None; self.variables.len()], None);
        for fact in self.slots.iter().filter_map(|slot| slot.fact.as_ref()) {
            previous = previous.filter(|_| !split);
            for var in fact.literal.vars() {
                let root = find(&mut parents, var.index());
                let first = *previous.get_or_insert(root);
                parents[root] = Some(first);
            }
        }
        (0..parents.len())
            .map(|index| parents[index].is_some().then(|| find(&mut parents, index)))
            .collect()
    }
}
