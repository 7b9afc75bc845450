//! Words as lists of fields.
//!
//! A word is any integer, in two's complement. Its slice `start..end` is `x >> start`, modulo
//! `2^(end - start)` unless `end` is `TOP`.
//!
//! A mask, a shift and a wrapping sum all take a slice of an affine term. Where the ranges show that
//! the carry into a position is constant, the term falls apart there, and the slice is again
//! an affine term in the parts. So code that works on several fields of a word at once becomes
//! linear arithmetic. Only a slice that a carry may enter gets a node.
//!
//! In a tidy term, the slices of one word neither overlap nor continue each other.

use super::{BitRule, Graph, Node, Range, TOP};
use crate::Int;
use crate::arrange::Arrange;
use crate::formula::{Term, Var};

/// A term is the sum of its fields, each shifted to its start. Every field but the last is a
/// natural number that ends before the next one starts.
pub(super) struct Field {
    pub start: usize,
    pub value: Term,
}

/// The length of a slice.
fn length(start: usize, end: usize) -> usize {
    if end == TOP { TOP } else { end - start }
}

pub(super) fn slice_of_constant(value: &Int, start: usize, end: usize) -> Int {
    match end {
        TOP => value >> start,
        _ => (value >> start).low_bits(end - start),
    }
}

impl Graph<'_> {
    /// The bits of a term from `start` to before `end`, which may be [`TOP`].
    pub fn slice(&mut self, term: &Term, start: usize, end: usize) -> Term {
        if let Some(value) = term.as_constant() {
            return slice_of_constant(value, start, end).into();
        }
        let key = (term.clone(), start, end);
        if let Some(known) = self.slices.get(&key) {
            return known.clone();
        }
        self.narrow_by_cases(term);
        let range = self.range(term);
        let slice = match (start, end != TOP && range.is_natural()) {
            (0, true) if range.common_prefix(end).is_some_and(|top| top.is_zero()) => term.clone(),
            _ => {
                let fields = self.fields(term);
                self.nested(|graph| graph.slice_of_fields(&fields, start, end))
            }
        };
        match end {
            TOP => self.narrow(&slice, &range.map(|bound| bound >> start)),
            _ => self.narrow(&slice, &Range::unsigned(end - start)),
        }
        self.slices.insert(key, slice.clone());
        slice
    }

    /// Cuts the slices of each word at each other's ends, and joins those that continue each other.
    pub fn tidy(&mut self, mut term: Term) -> Term {
        while term.summands().len() > 1 && self.uses(BitRule::Fields) {
            self.charge(&term);
            let mut parts: Vec<_> = (term.summands().iter())
                .map(|(node, factor)| (self.as_slice(*node), *node, factor))
                .collect();
            parts.arrange_by_key(|part| part.0);
            let (mut summands, mut constant) = (Vec::new(), term.constant().clone());
            let mut has_sum = false;
            for group in parts.chunk_by(|a, b| a.0.0 == b.0.0) {
                let word = group[0].0.0;
                if let [(_, node, factor)] = group {
                    summands.push((*node, Int::clone(factor)));
                    continue;
                }
                let slices: Vec<_> = group.iter().map(|p| (p.0.1, p.0.2, p.2)).collect();
                for (start, end, factor) in disjoint(&slices) {
                    let slice = self.slice_node(word, start, end) * factor;
                    has_sum |= slice.vars().any(|node| self.as_slice(node).0 != word);
                    summands.extend_from_slice(slice.summands());
                    constant += slice.constant();
                }
            }
            term = Term::new(summands, constant);
            if !has_sum {
                break;
            }
        }
        term
    }

    /// The word that a node is a slice of, with the slice's ends. Any other node is all of itself.
    pub fn as_slice(&self, node: Var) -> (Var, usize, usize) {
        match *self.node(node) {
            Node::Slice(word, start, end) => (word, start, end),
            _ => (node, 0, TOP),
        }
    }

    /// A node with the value of this term.
    pub(super) fn word(&mut self, term: &Term) -> Var {
        let range = self.range(term);
        (term.as_var()).unwrap_or_else(|| self.intern(Node::Sum(term.clone()), range))
    }

    /// The opposite of [`word`](Self::word).
    pub(super) fn word_value(&self, word: Var) -> Term {
        match self.node(word) {
            Node::Sum(term) => term.clone(),
            _ => word.into(),
        }
    }

    /// A slice of a word, with no attempt to take the word apart.
    pub(super) fn slice_node(&mut self, word: Var, start: usize, end: usize) -> Term {
        let range = match self.node(word) {
            Node::Sum(term) => self.range(term),
            _ => self.node_range(word).clone(),
        };
        if end == TOP {
            return match start {
                0 => self.word_value(word),
                _ => self.value(Node::Slice(word, start, end), range.map(|x| x >> start)),
            };
        }
        match range.common_prefix(end) {
            Some(top) => self.slice_node(word, start, TOP) - (top << (end - start)),
            None => self.value(Node::Slice(word, start, end), Range::unsigned(end - start)),
        }
    }

    /// Goes through the summands by their lowest bits, and ends a field wherever the summands so
    /// far cannot carry into the next one.
    pub(super) fn fields(&self, term: &Term) -> Vec<Field> {
        if !self.uses(BitRule::Fields) {
            let value = term.clone();
            return vec![Field { start: 0, value }];
        }
        self.charge(term);
        let mut summands: Vec<_> = (term.summands().iter())
            .map(|(node, factor)| (factor.trailing_zeros().unwrap_or(0), *node, factor))
            .collect();
        summands.arrange_by_key(|summand| summand.0);
        let (mut fields, mut start, mut constant) = (Vec::new(), 0, term.constant().clone());
        let (mut open, mut range) = (Vec::new(), Range::point(Int::ZERO));
        for (position, node, factor) in summands {
            let bits = position - start;
            let low = constant.low_bits(bits);
            if let Some(carry) =
                (range.map(|end| end + &low).common_prefix(bits)).filter(|_| bits > 0)
            {
                let value = Term::new(std::mem::take(&mut open), low - (&carry << bits));
                fields.push(Field { start, value });
                (start, constant) = (position, (constant >> bits) + carry);
                range = Range::point(Int::ZERO);
            }
            let factor = factor >> start;
            range.add_multiple(&factor, self.node_range(node));
            open.push((node, factor));
        }
        let value = Term::new(open, constant);
        fields.push(Field { start, value });
        fields
    }

    pub(super) fn slice_of_fields(&mut self, fields: &[Field], start: usize, end: usize) -> Term {
        let first = fields.partition_point(|field| field.start <= start) - 1;
        let mut parts = Vec::new();
        for (index, field) in fields.iter().enumerate().skip(first) {
            if field.start >= end {
                break;
            }
            let from = start.max(field.start);
            let to = match fields.get(index + 1) {
                Some(next) if next.start <= end => TOP,
                _ => length(field.start, end),
            };
            let part = self.slice_of_field(&field.value, from - field.start, to);
            parts.push(part * Int::pow2(from - start));
        }
        self.tidy(parts.into_iter().sum())
    }

    fn slice_of_field(&mut self, term: &Term, start: usize, end: usize) -> Term {
        if (start, end) == (0, TOP) {
            return term.clone();
        }
        let range = self.range(term);
        if let Some(prefix) = range.common_prefix(start) {
            return slice_of_constant(&prefix, 0, length(start, end)).into();
        }
        if let Some(top) = (end != TOP).then(|| range.common_prefix(end)).flatten() {
            return self.slice_of_field(term, start, TOP) - (top << (end - start));
        }
        let rewritten = (self.slice_of_pair(term, start, end))
            .or_else(|| self.slice_of_choice(term, start, end))
            .or_else(|| self.slice_of_slice(term, start, end))
            .or_else(|| self.slice_of_parts(term, start, end));
        rewritten.unwrap_or_else(|| self.slice_by_congruence(term, start, end))
    }

    /// Any function of a term with two values is affine in it.
    fn slice_of_pair(&self, term: &Term, start: usize, end: usize) -> Option<Term> {
        let (factor, sum) = term.factor_sum();
        let range = self.range(&sum);
        let (low, high) = range.ends()?;
        (range.is_pair() && self.uses(BitRule::Choices)).then(|| {
            let at = |value| slice_of_constant(&(&factor * value + term.constant()), start, end);
            (sum - low) * (at(high) - at(low)) + at(low)
        })
    }

    /// A change between signed and unsigned moves into a choice, if a case is constant or if it
    /// undoes such a change in both.
    fn slice_of_choice(&mut self, term: &Term, start: usize, end: usize) -> Option<Term> {
        let [(node, factor)] = term.summands() else {
            return None;
        };
        let Node::Select(test, then, otherwise) = self.node(*node) else {
            return None;
        };
        let range = self.range(term);
        let keeps_all = (range.ends()).is_some_and(|(low, high)| (high - low).bit_len() <= end);
        if start > 0 || end == TOP || !keeps_all || self.depth > 3 || !self.uses(BitRule::Choices) {
            return None;
        }
        let (test, arms) = (
            *test,
            [then, otherwise].map(|arm| arm * factor + term.constant()),
        );
        let slices = [0, 1].map(|side| self.slice(&arms[side], 0, end));
        let is_simpler = |side: usize| slices[side].last_var() <= arms[side].last_var();
        (arms.iter().any(Term::is_constant) || (0..2).all(is_simpler))
            .then(|| self.select(test, &slices[0], &slices[1]))
    }

    /// The word stays the same, so that its slices can be joined again.
    fn slice_of_slice(&mut self, term: &Term, start: usize, end: usize) -> Option<Term> {
        let (word, offset, limit) = self.as_slice(term.as_var()?);
        let (start, end) = (offset + start, limit.min(end.saturating_add(offset)));
        let carry = (start + 1 == end).then(|| self.carry_bit(word, start));
        Some((carry.flatten()).unwrap_or_else(|| self.slice_node(word, start.min(end), end)))
    }

    fn slice_of_parts(&mut self, term: &Term, start: usize, end: usize) -> Option<Term> {
        if let Some((_, high)) = self.split(term, start) {
            return Some(self.slice(&high, 0, length(start, end)));
        }
        let (low, _) = self.split(term, end)?;
        Some(self.slice(&low, start, TOP))
    }

    /// The bits of a term below a position and those from it on, if no carry crosses there. Unlike
    /// [`fields`](Self::fields), this also cuts coefficients and nodes in two.
    fn split(&mut self, term: &Term, position: usize) -> Option<(Term, Term)> {
        if position == 0 || position == TOP || !self.uses(BitRule::Fields) {
            return None;
        }
        self.charge(term);
        let unit = Int::pow2(position);
        let (mut low, mut high, mut cut) = (Vec::new(), Vec::new(), Vec::new());
        let (top, bottom) = (
            term.constant() >> position,
            term.constant().low_bits(position),
        );
        let mut cut_range = Range::point(Int::ZERO);
        for (node, factor) in term.summands() {
            let (above, below) = factor.div_rem(&unit);
            high.push((*node, above));
            let range = self.node_range(*node);
            match below.abs().exact_log2().map(|twos| position - twos) {
                Some(bits) if !range.is_pair() && range.common_prefix(bits).is_none() => {
                    cut_range.add_multiple(&below, &Range::unsigned(bits));
                    cut.push((*node, bits, below));
                }
                _ => low.push((*node, below)),
            }
        }
        let mut low = Term::new(low, bottom);
        cut_range.add_multiple(&Int::ONE, &self.range(&low));
        let carry = cut_range.common_prefix(position)?;
        let mut high = Term::new(high, top + &carry);
        low -= carry << position;
        for (node, bits, factor) in cut {
            low += self.slice(&node.into(), 0, bits) * &factor;
            high += self.slice(&node.into(), bits, TOP) * factor.signum();
        }
        Some((self.tidy(low), self.tidy(high)))
    }
}

/// The same sum of slices of one word, as few slices that do not overlap. They come sorted, each as
/// its start, its end and its coefficient.
fn disjoint(slices: &[(usize, usize, &Int)]) -> Vec<(usize, usize, Int)> {
    let mut cuts: Vec<usize> = slices.iter().flat_map(|s| [s.0, s.1]).collect();
    cuts.arrange();
    cuts.dedup();
    let mut result: Vec<(usize, usize, Int)> = Vec::new();
    let (mut waiting, mut open) = (slices.iter().peekable(), Vec::<&(_, _, &Int)>::new());
    for pair in cuts.windows(2) {
        let (start, end) = (pair[0], pair[1]);
        open.extend(std::iter::from_fn(|| waiting.next_if(|s| s.0 == start)));
        open.retain(|slice| slice.1 > start);
        let factor: Int = open.iter().map(|s| s.2 << (start - s.0)).sum();
        match result.last_mut() {
            _ if factor.is_zero() => {}
            Some(last) if last.1 == start && &last.2 << (start - last.0) == factor => last.1 = end,
            _ => result.push((start, end, factor)),
        }
    }
    result
}
