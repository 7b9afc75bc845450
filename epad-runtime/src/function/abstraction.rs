//! Coarser versions of a check, in which some atoms are unknowns within their hulls (localization
//! reduction, after Kurshan).
//!
//! Every run of the function is a run of an abstraction too. So a check that holds there is proved,
//! and one that fails there means nothing.

use super::graph::{Binary, Node};
use super::obligations::Obligations;

/// How many of its latest atoms a check keeps in each of its windows.
const WINDOWS: [usize; 3] = [6, 24, 96];

/// A tree of choices among the inputs counts as a lookup from this height on.
const LOOKUP_HEIGHT: usize = 3;

/// The atoms to forget, and the first node whose steps are all kept.
pub(super) struct Abstraction {
    atoms: Vec<usize>,
    start: usize,
}

impl Obligations {
    /// Those that are worth a try for the check at this position.
    ///
    /// A window forgets all but the latest atoms. So an assertion in a loop follows from that of
    /// the round before, as in a proof by induction. The last abstraction forgets products and
    /// lookups in arrays, and leaves what bounds and indices mostly depend on.
    pub(super) fn abstractions(&self, position: usize) -> Vec<Abstraction> {
        let graph = &self.graph;
        let mut atoms = graph.cone([self.steps[position].holds.node()]);
        atoms.retain(|&atom| {
            let node = graph.node(atom);
            atom >= self.body.node && node.is_atom() && !matches!(node, Node::Input(_))
        });
        let mut found = Vec::new();
        for size in WINDOWS.into_iter().filter(|size| 2 * size <= atoms.len()) {
            let (old, latest) = atoms.split_at(atoms.len() - size);
            found.push(Abstraction {
                atoms: old.to_vec(),
                start: latest[0],
            });
        }
        atoms.retain(|&atom| match graph.node(atom) {
            Node::Binary(op, ..) => matches!(op, Binary::Product),
            _ => self.lookup_height(atom, LOOKUP_HEIGHT) == Some(LOOKUP_HEIGHT),
        });
        let start = usize::MAX;
        found.extend((!atoms.is_empty()).then_some(Abstraction { atoms, start }));
        found
    }

    /// The height of a tree of choices among inputs, as far as `most` levels show.
    fn lookup_height(&self, node: usize, most: usize) -> Option<usize> {
        match *self.graph.node(node) {
            Node::Input(_) => Some(0),
            Node::Select(..) if most == 0 => Some(0),
            Node::Select(_, a, b) => {
                let [a, b] = [a, b].map(|side| self.lookup_height(side, most - 1));
                Some(1 + a?.min(b?))
            }
            _ => None,
        }
    }

    /// The obligations with those atoms as inputs, and the steps that bear on the check there.
    pub(super) fn coarsened(
        &self,
        position: usize,
        Abstraction { atoms, start }: &Abstraction,
        atoms_of_steps: &[Vec<usize>],
    ) -> (Obligations, Vec<usize>) {
        let mut coarse = self.clone();
        for &atom in atoms {
            let entry = &mut coarse.graph.entries[atom];
            entry.node = Node::Input(coarse.inputs.len());
            entry.bounds = Some(entry.hull.clone());
            coarse.inputs.push((format!("#{atom}"), entry.hull.clone()));
        }
        let mut earlier = coarse.relevant(&[position], atoms_of_steps);
        let latest = (0..position).rev().take(WINDOWS[1]);
        earlier.extend(latest.filter(|&step| self.steps[step].holds.node() >= *start));
        (coarse, earlier)
    }
}
