//! The clauses of the [adders](super::adders) all at once, as the solutions of two systems.
//!
//! This is `Wiring::clause` with unknowns for the gate, the column and the row. What a gate does
//! comes from the family's description, or else from a choice among all gates.

use super::adders::{Wiring, block};
use crate::budget::Meter;
use crate::circuit::Circuit;
use crate::formula::Term;
use crate::reduce::succinct::{Occurrences, System};
use crate::uniform::Gate;
use crate::{Error, ErrorKind, Int};

/// The most gates that are read one by one, where a family has no description.
const LISTED_GATES: usize = 1 << 14;

/// A variable, and 1 if it counts. If it does not, the literal is one that is never true.
type Occurrence = [Term; 2];

impl Wiring<'_> {
    pub fn occurrences(&self, meter: &Meter) -> Result<Vec<Occurrences>, Error> {
        let (width, reference) = (&self.adders.width, Term::from(&self.adders.reference));
        let mut s = System::default();
        let place = s.below(width);
        let source = self.source(self.member.output().clone())?.map(Term::from);
        let bit = bit(&mut s, &source, &place);
        let rows = [
            self.row(&mut s, 0, &bit),
            vec![0.into(), &reference - width + &place, 1.into()],
            vec![0.into(), reference.clone(), 0.into()],
            vec![0.into(), reference, 1.into()],
        ];
        let mut parts = vec![Occurrences::any(s, place, &rows)];
        if self.adders.count.is_positive() {
            parts.push(self.adder_occurrences(meter)?);
        }
        Ok(parts)
    }

    fn adder_occurrences(&self, meter: &Meter) -> Result<Occurrences, Error> {
        let (mut s, width) = (System::default(), &self.adders.width);
        let (column, row, half) = (s.below(width), s.below(width), s.bits(1));
        s.require_natural(&column - &row);
        let own = s.times(&column, &(&column + 1)) + &row * 2 + &half;
        let description = match self.adders.starts {
            Some(_) => None,
            None => self.member.description(meter)?,
        };
        let gate = match description {
            Some(circuit) => self.described_gate(&mut s, &circuit, meter)?,
            None => self.listed_gate(&mut s, meter)?,
        };
        let [start, room, is_add, is_mul, shift, sources @ ..] = &gate[..] else {
            unreachable!("a gate has five fields and two sources");
        };
        s.require_natural(room - &own - 1);

        let places = [
            s.select(is_mul, &(&column - &row), &(&own + shift)),
            s.select(is_mul, &row, &own),
        ];
        let [a, b] = [0, 1].map(|at| bit(&mut s, &sources[5 * at..][..5], &places[at]));
        let sum = (start + &own) * 3 + &self.adders.reference + 1;
        let within_word = s.is_negative(&-&own) - s.is_negative(&(-&own + width - 1));
        let c = [&sum - 2, s.times(is_add, &within_word)];
        // The second half of a product's cell adds to its column instead.
        let in_column = [
            [&sum - 2, 1.into()],
            [&sum - 6, s.is_negative(&-&row)],
            [&sum - &column * 6 + 1, s.is_negative(&(&row - &column))],
        ];
        let adds_up = s.times(is_mul, &half);
        let mut rows = Vec::new();
        for ((usual, other), clause) in [a, b, c].iter().zip(in_column).zip([0, 0, 1]) {
            let literal = [0, 1].map(|at| s.select(&adds_up, &other[at], &usual[at]));
            rows.push(self.row(&mut s, clause, &literal));
        }
        // The other literals are the sum, and the carry and the helper that follow it.
        let results = [(0, 1, 1), (0, 2, 1), (1, 2, 0), (1, 1, 1), (1, 0, 1)];
        for (clause, offset, is_negated) in results {
            rows.push(vec![clause.into(), &sum + offset, is_negated.into()]);
        }
        Ok(Occurrences::any(s, (start + own) * 2 + width, &rows))
    }

    /// Any gate that has adders: the first of them and their number, whether it is a sum, whether
    /// it is a product, how far it shifts down, and the sources of its two operands.
    fn listed_gate(&self, s: &mut System, meter: &Meter) -> Result<Vec<Term>, Error> {
        let size = self.member.size();
        if *size > LISTED_GATES {
            let message = format!(
                "the family has {} gates, and past {LISTED_GATES} a sentence needs its `description`",
                size.brief()
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let mut rows = Vec::new();
        for index in (0..usize::try_from(size)?).map(Int::from) {
            meter.tick(1024)?;
            let start = self.adders.start(&index);
            let room = self.adders.start(&(&index + 1)) - &start;
            if room.is_zero() {
                continue;
            }
            let gate = self.member.gate(&index)?;
            // No adder of the gate reads a bit from further away.
            let reach = block(&self.adders.width);
            let shift = match &gate {
                Gate::Shl(_, offset) => -offset.min(&reach),
                Gate::Shr(_, offset) => offset.min(&reach).clone(),
                _ => Int::ZERO,
            };
            let (is_add, is_mul) = (matches!(gate, Gate::Add(..)), matches!(gate, Gate::Mul(..)));
            let mut row = vec![start, room, is_add.into(), is_mul.into(), shift];
            for operand in gate.operands() {
                row.extend(self.source(operand.clone())?);
            }
            row.resize(15, Int::ZERO);
            rows.push(row.into_iter().map(Term::from).collect());
        }
        Ok(s.choose(&rows))
    }

    /// As [`listed_gate`](Self::listed_gate), where all gates have the same room.
    fn described_gate(
        &self,
        s: &mut System,
        circuit: &Circuit,
        meter: &Meter,
    ) -> Result<Vec<Term>, Error> {
        let (index, room) = (s.below(self.member.size()), block(&self.adders.width));
        let parts = s.run(circuit, &index, meter)?;
        let [_, _, _, add, mul, shl, shr] = kinds(s, &parts[0]);
        let shift = s.times(&(&shr - &shl), &parts[2]);
        let readers = [&add + &mul + shl + shr, &add + &mul];
        let mut gate = vec![index * &room, room.into(), add, mul, shift];
        for (operand, is_read) in parts[1..].iter().zip(readers) {
            let parts = s.run(circuit, operand, meter)?;
            let mut source = self.described_source(s, operand, &parts);
            source[4] = s.times(&is_read, &source[4]);
            gate.extend(source);
        }
        Ok(gate)
    }

    /// [`Wiring::source`] of a gate with these parts.
    fn described_source(&self, s: &mut System, gate: &Term, parts: &[Term]) -> [Term; 5] {
        let [zero, one, input, _, mul, _, _] = kinds(s, &parts[0]);
        let (adders, computes) = (self.adders, -zero - &one - &input + 1);
        // An input starts at its number, but for the words before it.
        let (mut offset, mut length) = (&parts[1] + 1, Term::from(1));
        for (position, bits) in self.member.input_bits().iter().enumerate() {
            if !bits.is_one() {
                let distance = -&parts[1] + Int::from(position);
                offset += s.is_negative(&distance) * (bits - 1);
                length += s.is_zero(&distance) * (bits - 1);
            }
        }
        let sum = gate * (block(&adders.width) * 3) + &adders.reference + 1;
        let leaf = s.select(&input, &offset, &(&adders.reference).into());
        [
            s.select(&computes, &sum, &leaf) + &mul * 3,
            &computes * 2 + &mul * 6 + 1,
            mul * 3,
            Term::default(),
            computes * &adders.width + s.times(&input, &length) + one,
        ]
    }

    fn row(&self, s: &mut System, clause: i64, [variable, counts]: &Occurrence) -> Vec<Term> {
        let variable = s.select(counts, variable, &(&self.adders.reference).into());
        vec![clause.into(), variable, -counts + 1]
    }
}

/// For each kind of gate, 1 if it has this code, and else 0.
fn kinds(s: &mut System, code: &Term) -> [Term; 7] {
    [0, 1, 2, 3, 4, 5, 6].map(|kind| s.is_zero(&(code - kind)))
}

/// The literal for one bit of a [source](Wiring::source).
fn bit(s: &mut System, source: &[Term], place: &Term) -> Occurrence {
    let slope = s.times(&source[2], place) + &source[1];
    let from_low = s.is_negative(&(&source[3] - place - 1));
    let below_high = s.is_negative(&(place - &source[4]));
    [
        s.times(&slope, place) + &source[0],
        s.times(&from_low, &below_high),
    ]
}
