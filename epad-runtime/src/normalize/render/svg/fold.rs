//! Choosing the nodes that a picture shows. A card of its own counts what is left out.

use super::{Card, Kind};
use crate::normalize::Tree;
use crate::normalize::render::{Line, Topic, counted};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// How much of a tree is shown.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    /// The most nodes, taken in preorder so that the first branches reach their leaves.
    pub nodes: usize,
    /// The most cards for a run of only children. A longer run loses its middle. At least 3.
    pub run: usize,
}

pub(super) struct Folder<'a> {
    tree: &'a Tree,
    /// By node: the leaves at or below it.
    leaves: Vec<usize>,
    /// The lines of the nodes that have been shown at some level of detail.
    lines: RefCell<FxHashMap<usize, Vec<Line>>>,
}

impl<'a> Folder<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let mut leaves = vec![0; tree.nodes.len()];
        for node in tree.all().rev() {
            leaves[node.index] += usize::from(node.leaf().is_some());
            if let Some(parent) = node.parent() {
                leaves[parent.index] += leaves[node.index];
            }
        }
        Folder {
            tree,
            leaves,
            lines: RefCell::default(),
        }
    }

    /// The cards in preorder.
    pub fn cards(&self, mut detail: Detail) -> Vec<Card> {
        let mut cards = Vec::new();
        self.add_branch(0, None, &mut detail, &mut cards);
        cards
    }

    fn card(&self, index: usize, parent: Option<usize>) -> Card {
        let node = self.tree.node(index);
        let mut cache = self.lines.borrow_mut();
        let lines = cache.entry(index).or_insert_with(|| node.picture_lines());
        Card {
            parent,
            kind: node.leaf().map_or(Kind::Step, |_| Kind::Leaf),
            lines: lines.clone(),
        }
    }

    /// Each call uses up a node of `left`, which bounds the recursion.
    fn add_branch(
        &self,
        start: usize,
        mut parent: Option<usize>,
        left: &mut Detail,
        cards: &mut Vec<Card>,
    ) {
        let mut run = vec![start];
        while let &[only] = self.tree.node(run[run.len() - 1]).children() {
            run.push(only);
        }
        let hidden = match run.len().checked_sub(left.run) {
            Some(excess @ 1..) => left.run / 2..left.run / 2 + excess + 1,
            _ => 0..0,
        };
        for (position, &index) in run.iter().enumerate() {
            if !hidden.contains(&position) {
                cards.push(self.card(index, parent));
                left.nodes = left.nodes.saturating_sub(1);
            } else if position == hidden.start {
                cards.push(fold(parent, [format!("{} more steps", hidden.len())]));
            }
            parent = Some(cards.len() - 1);
        }
        let children = self.tree.node(run[run.len() - 1]).children();
        for (position, &child) in children.iter().enumerate() {
            if left.nodes == 0 {
                let rest = &children[position..];
                let leaves = rest.iter().map(|&child| self.leaves[child]).sum();
                let texts = [
                    format!("{} more", rest.len()),
                    format!("with {}", counted(leaves, "leaf", "leaves")),
                ];
                return cards.push(fold(parent, texts));
            }
            self.add_branch(child, parent, left, cards);
        }
    }
}

fn fold(parent: Option<usize>, texts: impl IntoIterator<Item = String>) -> Card {
    let lines = texts
        .into_iter()
        .map(|text| Line::new(Topic::Quotients, text));
    Card {
        parent,
        kind: Kind::Fold,
        lines: lines.collect(),
    }
}
