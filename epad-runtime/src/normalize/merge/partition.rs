//! The components of the variables, and the merges that led to them.
//!
//! This is a union-find structure that relabels the smaller side, so that the members of a
//! component can be listed.

use super::fragment::Candidate;
use crate::Int;
use crate::arrange::Arrange;
use crate::linear::{Term, Var};

/// An atom that joins the components of two variables.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub atom: usize,
    pub ends: [Var; 2],
    pub is_vacuous: bool,
}

#[derive(Clone)]
pub(super) struct Partition {
    /// For each variable, the number of its component.
    block_of: Vec<usize>,
    blocks: Vec<Vec<Var>>,
    pub links: Vec<Link>,
}

impl Partition {
    pub fn new(variables: usize) -> Partition {
        Partition {
            block_of: (0..variables).collect(),
            blocks: (0..variables).map(|index| vec![Var::new(index)]).collect(),
            links: Vec::new(),
        }
    }

    pub fn is_whole(&self) -> bool {
        self.links.len() + 1 >= self.block_of.len()
    }

    pub fn blocks(&self) -> impl Iterator<Item = &[Var]> {
        self.blocks
            .iter()
            .map(Vec::as_slice)
            .filter(|block| !block.is_empty())
    }

    pub fn block(&self, var: Var) -> &[Var] {
        &self.blocks[self.block_of[var.index()]]
    }

    pub fn together(&self, first: Var, second: Var) -> bool {
        self.block_of[first.index()] == self.block_of[second.index()]
    }

    /// The link that an atom would make, if it touches exactly two components.
    pub fn link(&self, atom: usize, candidate: &Candidate) -> Option<Link> {
        let first = *candidate.vars.first()?;
        let mut others = candidate
            .vars
            .iter()
            .filter(|&&var| !self.together(var, first));
        let second = *others.next()?;
        others
            .all(|&var| self.together(var, second))
            .then_some(Link {
                atom,
                ends: [first, second],
                is_vacuous: false,
            })
    }

    /// The summands of a term that lie in the component of `member`.
    pub fn part(&self, term: &Term, member: Var) -> Term {
        let summands = term
            .summands()
            .iter()
            .filter(|summand| self.together(summand.0, member));
        Term::new(summands.cloned(), Int::ZERO)
    }

    /// Makes the link, and returns the variables of the smaller component.
    pub fn join(&mut self, link: Link) -> Vec<Var> {
        self.links.push(link);
        self.unite(link.ends)
    }

    /// Joins the components of two variables without a link.
    pub fn unite(&mut self, ends: [Var; 2]) -> Vec<Var> {
        let mut blocks = ends.map(|var| self.block_of[var.index()]);
        blocks.arrange_by_key(|&block| self.blocks[block].len());
        let [smaller, larger] = blocks;
        if smaller == larger {
            return Vec::new();
        }
        let moved = std::mem::take(&mut self.blocks[smaller]);
        moved
            .iter()
            .for_each(|var| self.block_of[var.index()] = larger);
        self.blocks[larger].extend(&moved);
        moved
    }
}
