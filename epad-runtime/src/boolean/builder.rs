//! Building a quantified formula call by call.

use super::qbf::{Node, Quantifier};
use super::{Qbf, Signal};
use crate::{Error, ErrorKind, limits};
use rustc_hash::{FxHashMap, FxHashSet};

/// Builds a [`Qbf`]. The quantifiers stand in front of the whole formula, in the order of the
/// calls that made them. The first mistake is reported by [`finish`](Self::finish).
///
/// ```
/// # use epad_runtime::boolean::Qbf;
/// let mut b = Qbf::builder();
/// let (x, y) = (b.forall(), b.exists());
/// let differ = b.xor(x, y);
/// assert_eq!(b.finish(differ)?.eval(&[])?, 1);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct QbfBuilder {
    pub(super) draft: Qbf,
    /// Equal nodes are made once.
    known: FxHashMap<Node, Signal>,
    mistake: Option<Error>,
}

impl QbfBuilder {
    pub(super) fn new() -> Self {
        QbfBuilder {
            draft: Qbf {
                inputs: Vec::new(),
                index_bits: 0,
                prefix: Vec::new(),
                nodes: vec![Node::False],
                matrix: Signal::FALSE,
            },
            known: FxHashMap::default(),
            mistake: None,
        }
    }

    /// Declares the next input.
    pub fn input(&mut self, name: &str) -> Signal {
        self.draft.inputs.push(name.into());
        self.node(Node::Input(self.draft.inputs.len() - 1))
    }

    /// Declares the next bit of the index, from the least significant upwards.
    pub fn index_bit(&mut self) -> Signal {
        self.draft.index_bits += 1;
        self.node(Node::IndexBit(self.draft.index_bits - 1))
    }

    /// Declares an existential variable, inside all earlier quantifiers.
    pub fn exists(&mut self) -> Signal {
        self.quantified(Quantifier::Exists)
    }

    /// Declares a universal variable, inside all earlier quantifiers.
    pub fn forall(&mut self) -> Signal {
        self.quantified(Quantifier::Forall)
    }

    /// True or false.
    pub fn constant(&self, value: bool) -> Signal {
        Signal::FALSE.negated_if(value)
    }

    /// Both hold.
    pub fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let (a, b) = (self.owned(a.min(b)), self.owned(a.max(b)));
        if a == Signal::FALSE || a == !b {
            Signal::FALSE
        } else if a == !Signal::FALSE || a == b {
            b
        } else {
            self.node(Node::And(a, b))
        }
    }

    /// At least one holds.
    pub fn or(&mut self, a: Signal, b: Signal) -> Signal {
        !self.and(!a, !b)
    }

    /// Exactly one holds.
    pub fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        self.select(a, !b, b)
    }

    /// Both hold, or neither.
    pub fn iff(&mut self, a: Signal, b: Signal) -> Signal {
        !self.xor(a, b)
    }

    /// `b` holds if `a` does.
    pub fn implies(&mut self, a: Signal, b: Signal) -> Signal {
        self.or(!a, b)
    }

    /// `then` where the condition holds, and `otherwise` elsewhere.
    pub fn select(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        let (then, otherwise) = (self.and(condition, then), self.and(!condition, otherwise));
        self.or(then, otherwise)
    }

    /// Every one holds; true if there are none.
    pub fn all(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        signals
            .into_iter()
            .fold(!Signal::FALSE, |all, signal| self.and(all, signal))
    }

    /// At least one holds; false if there are none.
    pub fn any(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        !self.all(signals.into_iter().map(|signal| !signal))
    }

    /// The formula with this matrix under the quantifiers.
    pub fn finish(mut self, matrix: Signal) -> Result<Qbf, Error> {
        self.draft.matrix = self.owned(matrix);
        if let Some(mistake) = self.mistake {
            return Err(mistake);
        }
        let mut names = FxHashSet::default();
        if let Some(name) = self.draft.inputs().find(|&name| !names.insert(name)) {
            let message = format!("the input `{name}` is declared twice");
            return Err(Error::new(ErrorKind::Name, message));
        }
        drop(self.known);
        Ok(self.draft.balanced())
    }

    pub(super) fn quantified(&mut self, quantifier: Quantifier) -> Signal {
        self.draft.prefix.push(quantifier);
        self.node(Node::Quantified(self.draft.prefix.len() - 1))
    }

    fn node(&mut self, node: Node) -> Signal {
        let nodes = &mut self.draft.nodes;
        if nodes.len() >= limits::GATES {
            return self.fail(too_large);
        }
        *self.known.entry(node).or_insert_with(|| {
            nodes.push(node);
            Signal::new(nodes.len() - 1)
        })
    }

    fn owned(&mut self, signal: Signal) -> Signal {
        if signal.node() < self.draft.nodes.len() {
            return signal;
        }
        self.fail(|| Error::new(ErrorKind::Name, "a signal belongs to another formula"))
    }

    fn fail(&mut self, mistake: fn() -> Error) -> Signal {
        self.mistake.get_or_insert_with(mistake);
        Signal::FALSE
    }
}

pub(super) fn too_large() -> Error {
    let limit = limits::GATES;
    let message =
        format!("the formula has more than {limit} variables and connectives, which is the limit");
    Error::new(ErrorKind::TooLarge, message)
}
