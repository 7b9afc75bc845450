//! Bitwise operations.
//!
//! Both operands are cut at the ends of their fields, and each pair of pieces is treated alone.
//! Against a constant the result is a sum of slices, so `|` of disjoint bits is a sum. Against a
//! mask that is 0 or all ones it is a choice. What is left is a Boolean function of shifted words,
//! which is kept in algebraic normal form (an exclusive or of conjunctions). That form is unique,
//! so `x ^ y ^ y` is `x`, and two spellings of one function are one node.

use super::fields::Field;
use super::{BitRule, Graph, Node, Range};
use crate::Int;
use crate::arrange::Arrange;
use crate::formula::{BitOp, Term, Var};
use crate::solve::bits::range::ones;

/// A function with more conjunctions than this keeps an operand as a whole.
const MOST_MONOMIALS: usize = 16;

/// A word, shifted down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::solve::bits) struct Strand {
    pub word: Var,
    pub shift: usize,
}

/// A conjunction of strands, which are sorted. The empty one is all ones.
pub(in crate::solve::bits) type Monomial = Vec<Strand>;

impl Graph<'_> {
    /// The operation on the low `width` bits of both operands.
    pub fn bitwise(&mut self, op: BitOp, width: usize, left: &Term, right: &Term) -> Term {
        let operands = [left, right].map(|operand| self.slice(operand, 0, width));
        if let Some(choice) = self.bitwise_by_cases(op, width, &operands) {
            return choice;
        }
        let fields = operands.map(|operand| self.fields(&operand));
        let mut cuts = vec![width];
        for field in fields.iter().flatten() {
            cuts.push(field.start);
            cuts.extend(self.end_of_unknown_bits(field));
        }
        cuts.retain(|&cut| cut <= width);
        cuts.arrange();
        cuts.dedup();
        let mut parts = Vec::new();
        for pair in cuts.windows(2) {
            let (start, end) = (pair[0], pair[1]);
            let pieces = [0, 1].map(|side| self.slice_of_fields(&fields[side], start, end));
            parts.push(self.bitwise_on_pieces(op, end - start, &pieces) * Int::pow2(start));
        }
        let result = self.tidy(parts.into_iter().sum());
        self.narrow(&result, &Range::unsigned(width));
        result
    }

    /// The position from which the range of a field leaves its bits no choice.
    fn end_of_unknown_bits(&self, field: &Field) -> Option<usize> {
        let range = self.range(&field.value);
        let (low, high) = range.ends()?;
        Some(field.start + (low ^ high).bit_len())
    }

    fn bitwise_on_pieces(&mut self, op: BitOp, width: usize, pieces: &[Term; 2]) -> Term {
        for (mask, other) in [(&pieces[0], &pieces[1]), (&pieces[1], &pieces[0])] {
            if let Some(mask) = mask.as_constant() {
                return self.bitwise_with_constant(op, width, mask, other);
            }
        }
        if let Some(choice) = self.bitwise_by_cases(op, width, pieces) {
            return choice;
        }
        let is_condition = |node| self.node(node).is_condition();
        if width == 1 && pieces.iter().flat_map(Term::vars).any(is_condition) {
            return self.connective(op, pieces);
        }
        let operands = [0, 1].map(|side| self.strand(&pieces[side], width));
        let function = self.normal_form(op, operands);
        self.low_bits_of_function(function, width)
    }

    /// The operation on two truth values is a condition.
    fn connective(&mut self, op: BitOp, bits: &[Term; 2]) -> Term {
        let [a, b] = [0, 1].map(|side| self.natural(&(&bits[side] - 1)));
        let (both, neither) = (self.all(vec![a, b]), self.all(vec![!a, !b]));
        let holds = match op {
            BitOp::And => both,
            BitOp::Or => !neither,
            BitOp::Xor => self.all(vec![!both, !neither]),
        };
        self.select(holds, &1.into(), &0.into())
    }

    /// Each run of equal bits in the mask keeps, flips, sets or clears a slice.
    fn bitwise_with_constant(&mut self, op: BitOp, width: usize, mask: &Int, other: &Term) -> Term {
        let (fields, mut parts, mut start) = (self.fields(other), Vec::new(), 0);
        while start < width {
            let rest = mask >> start;
            let is_set = rest.bit(0);
            let run = (rest + i64::from(is_set)).trailing_zeros();
            let end = run.map_or(width, |run| width.min(start + run));
            let part = match (op, is_set) {
                (BitOp::And, false) => Term::default(),
                (BitOp::Or, true) => ones(end - start).into(),
                (BitOp::Xor, true) => {
                    -self.slice_of_fields(&fields, start, end) + ones(end - start)
                }
                _ => self.slice_of_fields(&fields, start, end),
            };
            parts.push(part * Int::pow2(start));
            start = end;
        }
        parts.into_iter().sum()
    }

    /// Moves the operation into the cases of an operand. A single bit is better left to the normal
    /// form, and a constant to the slices.
    fn bitwise_by_cases(&mut self, op: BitOp, width: usize, operands: &[Term; 2]) -> Option<Term> {
        // Only near the top, since each choice doubles the work below it.
        if self.depth > 1 || operands.iter().any(Term::is_constant) {
            return None;
        }
        for (mask, other) in [(&operands[0], &operands[1]), (&operands[1], &operands[0])] {
            let range = self.range(mask);
            if (range.ends()).is_some_and(|(low, high)| (low ^ high).bit_len() <= 1) {
                continue;
            }
            let Some(cases) = self.cases(mask) else {
                continue;
            };
            let test = cases.test;
            let arms = [(test, cases.then), (!test, cases.otherwise)];
            let [then, otherwise] = arms.map(|(lit, arm)| {
                let other = self.given(other, lit);
                self.nested(|graph| graph.bitwise(op, width, &arm, &other))
            });
            return Some(self.select(test, &then, &otherwise));
        }
        None
    }

    /// A strand whose low bits are this piece, and whether they are flipped.
    fn strand(&mut self, piece: &Term, width: usize) -> (Strand, bool) {
        let is_flipped = (piece.summands().iter()).all(|summand| summand.1.is_negative());
        let plain = match is_flipped {
            true => -piece + ones(width),
            false => piece.clone(),
        };
        let slice = (plain.linear_part().as_var())
            .filter(|_| plain.constant().low_bits(width).is_zero())
            .map(|node| self.as_slice(node));
        let (word, shift) = match slice {
            Some((word, start, end)) if end - start >= width => (word, start),
            _ => (self.word(&plain), 0),
        };
        (Strand { word, shift }, is_flipped)
    }

    /// Operands that are functions themselves are spelled out while the result stays small. One
    /// that the other reads as a whole is not, since the two may cancel.
    fn normal_form(&self, op: BitOp, operands: [(Strand, bool); 2]) -> Vec<Monomial> {
        let whole = |(strand, is_flipped): (Strand, bool)| {
            [
                vec![vec![strand]],
                Vec::from_iter(is_flipped.then(Vec::new)),
            ]
            .concat()
        };
        let spelled = operands.map(|(strand, is_flipped)| match self.node(strand.word) {
            Node::Logic(inner) if self.uses(BitRule::NormalForms) => {
                let mut inner = inner.clone();
                inner
                    .iter_mut()
                    .flatten()
                    .for_each(|s| s.shift += strand.shift);
                inner.extend(is_flipped.then(Vec::new));
                inner
            }
            _ => whole((strand, is_flipped)),
        });
        let mut forms = [0, 1].map(|side| {
            match spelled[1 - side]
                .iter()
                .flatten()
                .any(|s| *s == operands[side].0)
            {
                true => whole(operands[side]),
                false => spelled[side].clone(),
            }
        });
        loop {
            let function = combine(op, &forms[0], &forms[1]);
            self.work
                .set(self.work.get() + 4 * forms[0].len() * forms[1].len());
            if function.len() <= MOST_MONOMIALS {
                return function;
            }
            let longer = usize::from(forms[1].len() > forms[0].len());
            forms[longer] = whole(operands[longer]);
        }
    }

    fn low_bits_of_function(&mut self, mut function: Vec<Monomial>, width: usize) -> Term {
        let is_flipped = function.first().is_some_and(Vec::is_empty);
        function.retain(|monomial| !monomial.is_empty());
        let shift = function.iter().flatten().map(|strand| strand.shift).min();
        let plain = shift.map_or_else(Term::default, |shift| {
            let word = match &function[..] {
                [only] if only.len() == 1 => only[0].word,
                _ => {
                    function.iter_mut().flatten().for_each(|s| s.shift -= shift);
                    self.intern(Node::Logic(function), Range::default())
                }
            };
            self.slice_node(word, shift, shift + width)
        });
        if is_flipped {
            -plain + ones(width)
        } else {
            plain
        }
    }
}

/// The normal form of an operation on two normal forms, by `a | b = a ^ b ^ (a & b)`.
fn combine(op: BitOp, left: &[Monomial], right: &[Monomial]) -> Vec<Monomial> {
    let mut monomials = Vec::new();
    if op != BitOp::And {
        monomials.extend(left.iter().chain(right).cloned());
    }
    for a in left.iter().filter(|_| op != BitOp::Xor) {
        for b in right {
            let mut both = [&a[..], b].concat();
            both.arrange();
            both.dedup();
            monomials.push(both);
        }
    }
    monomials.arrange();
    let runs = monomials.chunk_by(|a, b| a == b);
    runs.filter(|run| run.len() % 2 == 1)
        .map(|run| run[0].clone())
        .collect()
}
