//! Growing the tree, depth first.
//!
//! This is a backtracking search with an explicit stack. Each step replaces one atom by an equation
//! for each of its quotients, so the solutions of a node are those of its children together. A
//! subtree without a leaf is cut off, and only its quotient is remembered as refuted.

use super::choice::{Choice, Chooser, members};
use super::points::examine;
use super::state::{State, primitive};
use super::system::System;
use super::tree::{Body, Edge, Entry, Replacement};
use crate::budget::{Meter, Metered};
use crate::int::Factorizer;
use crate::linear::{Term, UNTAGGED};
use crate::{Int, Reason};
use std::iter::Peekable;

/// The most nodes in a tree. Refuted children do not count.
const NODES: usize = 100_000;

/// The most machine words, roughly, in the terms that a tree and the path to its tip hold.
const WORDS: usize = 1 << 27;

/// A step whose children are being tried.
struct Frame {
    node: usize,
    /// Without the atom.
    state: State,
    atom: [Term; 2],
    candidates: Peekable<Box<dyn Iterator<Item = Int>>>,
    /// Whether the solutions at which the divisor is zero may still need a child. Any child that
    /// survives holds them all.
    may_vanish: bool,
    own_words: usize,
    words_below: usize,
}

impl Frame {
    /// The words that the states of this frame and those below it hold.
    fn words(&self) -> usize {
        self.own_words + self.words_below
    }
}

struct Grower<'a> {
    system: &'a System,
    order: &'a [usize],
    meter: &'a Meter,
    factorizer: Factorizer,
    /// In preorder, so a subtree that dies is cut off the end.
    nodes: Vec<Entry>,
    /// For each node, the words that it and those before it hold.
    words: Vec<usize>,
    path: Vec<Frame>,
}

/// The nodes, and why there are no more.
pub(super) fn grow(
    system: &System,
    order: &[usize],
    meter: &Meter,
) -> (Vec<Entry>, Option<Reason>) {
    let mut grower = Grower {
        system,
        order,
        meter,
        factorizer: Factorizer::default(),
        nodes: Vec::new(),
        words: Vec::new(),
        path: Vec::new(),
    };
    let stopped = grower.run().err();
    for mut frame in grower.path {
        if let Body::Step(step) = &mut grower.nodes[frame.node].body {
            step.unexplored_from = frame.candidates.next();
        }
    }
    (grower.nodes, stopped)
}

impl Grower<'_> {
    fn run(&mut self) -> Metered<()> {
        self.visit(None, Edge::Root, Vec::new(), State::of(self.system))?;
        while let Some(frame) = self.path.last_mut() {
            let (node, [divisor, multiple]) = (frame.node, frame.atom.clone());
            let is_childless = self.nodes.len() == node + 1;
            frame.may_vanish &= is_childless;
            let (edge, equations) = match frame.candidates.next() {
                Some(quotient) => {
                    let equation = multiple.plus_multiple(&-&quotient, &divisor);
                    (Edge::Quotient(quotient), vec![equation])
                }
                None if std::mem::take(&mut frame.may_vanish) => {
                    (Edge::Zero, vec![divisor, multiple])
                }
                None => {
                    self.path.pop();
                    if is_childless && node > 0 {
                        self.discard_last();
                    }
                    continue;
                }
            };
            let state = if frame.may_vanish || frame.candidates.peek().is_some() {
                frame.state.clone()
            } else {
                frame.own_words = 0;
                std::mem::take(&mut frame.state)
            };
            self.visit(Some(node), edge, equations, state)?;
        }
        Ok(())
    }

    /// Adds a node, unless it is refuted at once.
    fn visit(
        &mut self,
        parent: Option<usize>,
        edge: Edge,
        equations: Vec<Term>,
        state: State,
    ) -> Metered<()> {
        let node = self.nodes.len();
        let equations = equations
            .iter()
            .filter(|term| !term.is_zero())
            .map(primitive);
        self.nodes.push(Entry {
            parent,
            edge,
            equations: equations.collect(),
            body: Body::Unexplored,
        });
        if let Some(Body::Step(step)) = parent.map(|parent| &mut self.nodes[parent].body) {
            step.children.push(node);
        }
        let held = self.words.last().unwrap_or(&0) + words(&self.nodes[node].equations);
        self.words.push(held);
        if node == NODES || held + self.path.last().map_or(0, Frame::words) > WORDS {
            let megabytes = WORDS >> 17;
            return Err(Reason::Limit(format!(
                "a tree may have {NODES} nodes and {megabytes} MB"
            )));
        }
        self.meter.report("normalizing", node as u64, None);
        match self.expand(node, state)? {
            Body::Refuted if node > 0 => self.discard_last(),
            body => {
                if let Body::Leaf(leaf) = &body {
                    self.words[node] += 2 * words(&leaf.images);
                }
                self.nodes[node].body = body;
            }
        }
        Ok(())
    }

    fn expand(&mut self, node: usize, mut state: State) -> Metered<Body> {
        let (system, meter) = (self.system, self.meter);
        let mut solved = 0;
        loop {
            let entry = &mut self.nodes[node];
            for equation in &entry.equations[solved..] {
                if !state.assume(equation, meter)? {
                    return Ok(Body::Refuted);
                }
            }
            if !state.settle(system, &mut entry.equations, meter)? {
                return Ok(Body::Refuted);
            }
            solved = entry.equations.len();
            // What is left belongs to every sibling, so it does not keep this quotient alive.
            if let (Edge::Quotient(_), Some(parent)) = (&entry.edge, self.path.last())
                && state.image(&parent.atom[0]).is_zero()
            {
                return Ok(Body::Refuted);
            }
            let mut simplex = state.simplex(meter)?;
            if !simplex.is_feasible(meter)? {
                return Ok(Body::Refuted);
            }
            let mut chooser = Chooser {
                simplex: &mut simplex,
                factorizer: &mut self.factorizer,
                meter,
            };
            if let Some(choice) = chooser.choose(&state, self.order)? {
                let atom = system.facts[choice.fact]
                    .literal
                    .as_atom()
                    .expect("an atom was chosen");
                for side in &atom {
                    simplex.require_zero(&state.image(side), UNTAGGED);
                }
                let may_vanish = simplex.is_feasible(meter)?;
                return Ok(self.branch(node, state, choice, atom, may_vanish));
            }
            simplex.is_feasible(meter)?;
            match state.pinned(system, &mut simplex, meter)? {
                Some(equation) => entry.equations.push(primitive(&equation)),
                None => {
                    return Ok(
                        examine(system, state, simplex, meter)?.map_or(Body::Refuted, Body::Leaf)
                    );
                }
            }
        }
    }

    fn branch(
        &mut self,
        node: usize,
        mut state: State,
        choice: Choice,
        atom: [Term; 2],
        may_vanish: bool,
    ) -> Body {
        state.open.retain(|open| open.0 != choice.fact);
        let open = state.open.iter_mut().flat_map(|open| open.1.terms_mut());
        let own = words(open.map(|term| &*term)) + words(&state.images);
        let below = self.path.last().map_or(0, Frame::words);
        let candidates: Box<dyn Iterator<Item = Int>> = Box::new(members(choice.candidates));
        self.path.push(Frame {
            node,
            state,
            atom,
            candidates: candidates.peekable(),
            may_vanish,
            own_words: own,
            words_below: below,
        });
        Body::Step(Replacement {
            fact: choice.fact,
            quotients: choice.quotients,
            children: Vec::new(),
            unexplored_from: None,
        })
    }

    fn discard_last(&mut self) {
        self.words.pop();
        if let Some(parent) = self.nodes.pop().and_then(|entry| entry.parent)
            && let Body::Step(step) = &mut self.nodes[parent].body
        {
            step.children.pop();
        }
    }
}

fn words<'a>(terms: impl IntoIterator<Item = &'a Term>) -> usize {
    let words = |term: &Term| 6 + (term.summands().len() + 1) * (3 + term.bit_len() / 64);
    terms.into_iter().map(words).sum()
}
