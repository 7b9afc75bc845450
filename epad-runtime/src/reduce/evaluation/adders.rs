//! A circuit as a row of full adders, any one of which can be found from its number.
//!
//! An adder `a + b + c = sum + 2 carry` has three variables, its two results and a helper, and two
//! clauses: `a + b = carry + helper` and `c + helper = carry + sum`. With `c` false its carry is
//! `a ∧ b`, so nothing else is needed. The first `W` clauses tie the output to the prefix.

use super::Evaluation;
use crate::uniform::{Gate, Member};
use crate::{Error, Int};

/// A circuit of up to this many gates is read whole, and each gate gets only the adders that it
/// uses. In a larger one each has room for a product, so that its place follows from its number.
pub(super) const PACKED_GATES: usize = 1 << 12;

#[derive(Debug)]
pub(in crate::reduce) struct Adders {
    evaluation: Evaluation,
    pub(super) width: Int,
    /// The position of the first bit of each input, and of the output.
    offsets: Vec<Int>,
    /// The variable that is true. Those of the adders follow.
    pub(super) reference: Int,
    /// The first adder of each gate, if the circuit is packed.
    pub(super) starts: Option<Vec<Int>>,
    pub(super) count: Int,
}

impl Adders {
    pub(super) fn new(evaluation: &Evaluation, packed_gates: usize) -> Result<Adders, Error> {
        let member = evaluation.member()?;
        let (width, mut offsets) = (member.width().clone(), vec![Int::ZERO]);
        for bits in member.input_bits() {
            offsets.push(&offsets[offsets.len() - 1] + bits);
        }
        let (mut starts, mut count) = (None, block(&width) * member.size());
        if *member.size() <= packed_gates {
            let starts = starts.insert(Vec::new());
            count = Int::ZERO;
            while *member.size() > starts.len() {
                let own = match member.gate(&starts.len().into())? {
                    Gate::Add(..) => width.clone(),
                    Gate::Mul(..) => block(&width),
                    _ => Int::ZERO,
                };
                starts.push(count.clone());
                count += own;
            }
        }
        let reference = &offsets[offsets.len() - 1] + &width + 1;
        Ok(Adders {
            evaluation: evaluation.clone(),
            width,
            offsets,
            reference,
            starts,
            count,
        })
    }

    pub(super) fn variable_count(&self) -> Int {
        &self.count * 3 + &self.reference
    }

    pub(super) fn clause_count(&self) -> Int {
        &self.count * 2 + &self.width
    }

    pub(super) fn prefix_length(&self) -> Int {
        self.reference.clone()
    }

    pub fn wiring(&self) -> Result<Wiring<'_>, Error> {
        Ok(Wiring {
            adders: self,
            member: self.evaluation.member()?,
        })
    }

    /// The first adder of a gate, or their number if the gate is one past the last.
    pub(super) fn start(&self, gate: &Int) -> Int {
        match self.starts.as_ref().zip(gate.to_usize()) {
            Some((starts, gate)) => starts.get(gate).unwrap_or(&self.count).clone(),
            None => gate * block(&self.width),
        }
    }

    fn owner(&self, adder: &Int) -> Int {
        match &self.starts {
            Some(starts) => (starts.partition_point(|start| start <= adder) - 1).into(),
            None => adder / block(&self.width),
        }
    }

    fn sum(&self, adder: Int) -> Int {
        adder * 3 + &self.reference + 1
    }

    fn carry(&self, adder: Int) -> Int {
        self.sum(adder) + 1
    }
}

/// The adders of a product: two for each pair of a column and a row that is no greater.
pub(super) fn block(width: &Int) -> Int {
    width * (width + 1)
}

/// The adder that multiplies two bits. The next one adds their product to the column.
fn cell(column: &Int, row: &Int) -> Int {
    block(column) + row * 2
}

/// The greatest column whose first adder is not past `adder`.
fn column_of(adder: &Int) -> Int {
    (0..adder.bit_len() / 2 + 1)
        .rev()
        .fold(Int::ZERO, |column, place| {
            let further = &column + Int::pow2(place);
            if block(&further) <= *adder {
                further
            } else {
                column
            }
        })
}

pub(in crate::reduce) struct Wiring<'a> {
    pub(super) adders: &'a Adders,
    pub(super) member: Member<'a>,
}

impl Wiring<'_> {
    pub fn clause(&self, index: &Int) -> Result<[Int; 4], Error> {
        let Adders {
            width, reference, ..
        } = self.adders;
        if index < width {
            let bit = self.bit(self.member.output().clone(), index.clone())?;
            return Ok([
                bit,
                width - reference - index,
                reference.clone(),
                -reference,
            ]);
        }
        let (adder, half) = (index - width).div_rem(&2.into());
        let [a, b, c] = self.summands(&adder)?;
        let sum = self.adders.sum(adder);
        let (carry, helper) = (&sum + 1, &sum + 2);
        Ok(if half.is_zero() {
            [a, b, -carry, -helper]
        } else {
            [c, helper, -carry, -sum]
        })
    }

    fn never(&self) -> Int {
        -&self.adders.reference
    }

    fn summands(&self, adder: &Int) -> Result<[Int; 3], Error> {
        let (adders, gate) = (self.adders, self.adders.owner(adder));
        let start = adders.start(&gate);
        let own = adder - &start;
        let unless = |absent: bool, literal: Int| if absent { self.never() } else { literal };
        Ok(match self.member.gate(&gate)? {
            Gate::Mul(a, b) => {
                let column = column_of(&own);
                let (row, half) = (own - block(&column)).div_rem(&2.into());
                if half.is_zero() {
                    return Ok([
                        self.bit(a, &column - &row)?,
                        self.bit(b, row)?,
                        self.never(),
                    ]);
                }
                let from_right = adders.carry(start + cell(&(&column - 1), &row) + 1);
                [
                    adders.carry(adder - 1),
                    unless(row.is_zero(), adders.sum(adder - 2)),
                    unless(row == column, from_right),
                ]
            }
            Gate::Add(a, b) if own < adders.width => {
                let carry = unless(own.is_zero(), adders.carry(adder - 1));
                [self.bit(a, own.clone())?, self.bit(b, own)?, carry]
            }
            Gate::Shl(a, offset) => [self.bit(a, own - offset)?, self.never(), self.never()],
            Gate::Shr(a, offset) => [self.bit(a, own + offset)?, self.never(), self.never()],
            _ => [self.never(), self.never(), self.never()],
        })
    }

    /// The literal for one bit of a gate.
    fn bit(&self, gate: Int, place: Int) -> Result<Int, Error> {
        let [first, step, curve, low, high] = self.source(gate)?;
        Ok(match (low..high).contains(&place) {
            true => first + (step + curve * &place) * place,
            false => self.never(),
        })
    }

    /// Where the bits of a gate are: `[a, b, c, low, high]` says that bit `i` is the variable
    /// `a + bi + ci²` if `i` is in `low..high`, and is 0 otherwise. Only in a packed circuit is a
    /// chain of shifts short enough to follow; elsewhere a shift copies its bits through adders.
    pub(super) fn source(&self, mut gate: Int) -> Result<[Int; 5], Error> {
        let (adders, width) = (self.adders, &self.adders.width);
        // Bit `i` is bit `i + shift` of `gate`.
        let (mut shift, mut low, mut high) = (Int::ZERO, Int::ZERO, width.clone());
        while low < high {
            let sum = adders.sum(adders.start(&gate));
            let (first, step, curve, length) = match self.member.gate(&gate)? {
                Gate::Shl(a, offset) if adders.starts.is_some() => {
                    (gate, shift) = (a, shift - offset);
                    low = low.max(-&shift);
                    continue;
                }
                Gate::Shr(a, offset) if adders.starts.is_some() => {
                    (gate, shift) = (a, shift + offset);
                    high = high.min(width - &shift);
                    continue;
                }
                Gate::Add(..) | Gate::Shl(..) | Gate::Shr(..) => (sum, 3, 0, width),
                // The sum of the adder after `cell(i, i)`.
                Gate::Mul(..) => (sum + 3, 9, 3, width),
                Gate::Input(input) => (
                    &adders.offsets[input] + 1,
                    1,
                    0,
                    &self.member.input_bits()[input],
                ),
                Gate::One => (adders.reference.clone(), 0, 0, &Int::ONE),
                Gate::Zero => break,
            };
            let first = first + (&shift * curve + step) * &shift;
            let high = high.min(length - &shift);
            return Ok([first, shift * (2 * curve) + step, curve.into(), low, high]);
        }
        Ok([Int::ZERO; 5])
    }
}
