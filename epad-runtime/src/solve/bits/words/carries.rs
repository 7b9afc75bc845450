//! Bitwise functions that compute a carry.
//!
//! Code without branches gets a carry, a borrow, a comparison or an overflow from one bit of two
//! words and of their sum or difference. The sum's bit is the parity of the other two and the carry
//! into that position. If the function's truth table over those three depends only on their total,
//! the bit is a comparison of integers, which arithmetic reads far better.

use super::{BitRule, Graph, Monomial, Node, Range};
use crate::Int;
use crate::arrange::Arrange;
use crate::formula::{Term, Var};
use crate::solve::bits::range::ones;

impl Graph<'_> {
    /// One bit of a bitwise function as comparisons, if it is of that kind.
    pub(super) fn carry_bit(&mut self, word: Var, position: usize) -> Option<Term> {
        let function = match self.node(word) {
            Node::Logic(function) => function,
            // A signed result is the unsigned one with its top bit flipped.
            Node::Sum(term) if term.constant().trailing_zeros() == Some(position) => {
                let (inner, 0, end) = self.as_slice(term.linear_part().as_var()?) else {
                    return None;
                };
                let is_bitwise = end > position && matches!(self.node(inner), Node::Logic(_));
                return Some(-is_bitwise.then(|| self.carry_bit(inner, position))?? + 1);
            }
            _ => return None,
        };
        let (function, mut strands) = (function.clone(), function.concat());
        strands.arrange();
        strands.dedup();
        // The sum is newer than its summands.
        let [x, y, sum] = strands[..] else {
            return None;
        };
        let is_aligned = strands.iter().all(|strand| strand.shift == 0);
        if !is_aligned || !self.uses(BitRule::Carries) {
            return None;
        }
        let (words, bits) = ([x.word, y.word, sum.word], position + 1);
        [[false, false], [false, true], [true, false]]
            .into_iter()
            .find_map(|flips| {
                let summands = [0, 1].map(|side| {
                    let low = self.slice_node(words[side], 0, bits);
                    if flips[side] { -low + ones(bits) } else { low }
                });
                let rest = self.word_value(sum.word) - &summands[0] - &summands[1];
                let carry_in = self.as_bit_modulo(&rest, bits)?;
                [false, true].into_iter().find_map(|is_signed| {
                    let table = by_total(&function, words, flips, is_signed)?;
                    Some(self.by_thresholds(&summands, &carry_in, table, position, is_signed))
                })
            })
    }

    /// The value that `table` gives to the sum's top two digits, lowest total first.
    fn by_thresholds(
        &mut self,
        summands: &[Term; 2],
        carry_in: &Term,
        table: [bool; 4],
        position: usize,
        is_signed: bool,
    ) -> Term {
        // A signed word is read with half its span added, which keeps the order.
        let offset = Int::from(is_signed) << position;
        let [a, b] = [0, 1].map(|side| self.slice(&(&summands[side] + &offset), 0, position + 1));
        let total = self.tidy(a + b + carry_in);
        let mut bit = Term::from(Int::from(table[0]));
        for digit in (1..4).filter(|&digit| table[digit] != table[digit - 1]) {
            let is_reached = self.natural(&(&total - (Int::from(digit) << position)));
            let step = if table[digit] { 1 } else { -1 };
            bit += self.select(is_reached, &step.into(), &0.into());
        }
        self.narrow(&bit, &Range::unsigned(1));
        bit
    }
}

/// The function by the total of two bits and a carry, if nothing else matters. `flips` tells which
/// words are added as complements. A sign bit counts when it is clear.
fn by_total(
    function: &[Monomial],
    words: [Var; 3],
    flips: [bool; 2],
    is_signed: bool,
) -> Option<[bool; 4]> {
    let mut table = [None; 4];
    for row in 0..8 {
        let [x, y, carry] = [1, 2, 4].map(|bit| row & bit != 0);
        let bits = [x != flips[0], y != flips[1], x ^ y ^ carry];
        let is_set = |word: Var| (0..3).any(|index| words[index] == word && bits[index]);
        let holds = |monomial: &&Monomial| monomial.iter().all(|strand| is_set(strand.word));
        let value = function.iter().filter(holds).count() % 2 == 1;
        let total = [x != is_signed, y != is_signed, carry].map(usize::from);
        if *table[total.iter().sum::<usize>()].get_or_insert(value) != value {
            return None;
        }
    }
    Some(table.map(|value| value == Some(true)))
}
