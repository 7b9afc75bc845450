//! Discarding a cell, or choosing how to split it: on the narrowest range of a quotient or a
//! divisor, on a divisor's sign, or on which of two divisors is larger.

use super::Context;
use super::cell::{Cell, Extent};
use super::line::Line;
use crate::Int;
use crate::budget::Metered;
use crate::linear::{Vector, Vertices};
use crate::solve::conjunction::splits::subranges;

/// With more values than this to branch on, it is better to fix another divisor's sign first.
const WIDE: i64 = 8;

/// A sum of multiples of sides of atoms, each by the atom's position and the side, and a constant.
#[derive(Clone)]
pub(super) struct Condition {
    pub parts: [(usize, usize, Int); 2],
    pub constant: Int,
    /// Otherwise it says that the sum is at least 0.
    pub is_equation: bool,
}

pub(super) enum Verdict {
    Empty,
    /// The general search has to decide.
    Open,
    /// Lists of conditions that cover the cell, the most promising first. Each comes with the
    /// length of the least quotient or divisor that it allows.
    Split(Vec<(usize, Vec<Condition>)>),
}

impl Condition {
    /// `divisor * f + multiple * g + constant`, for an atom `f | g`.
    fn new(atom: usize, [divisor, multiple, constant]: [Int; 3], is_equation: bool) -> Condition {
        Condition {
            parts: [(atom, 0, divisor), (atom, 1, multiple)],
            constant,
            is_equation,
        }
    }

    pub fn in_cell(&self, cell: &Cell) -> Vector {
        let [(first, a), (second, b)] = self.parts.each_ref().map(|(atom, side, factor)| {
            let found = cell.atoms.iter().find(|kept| kept.0 == *atom);
            (&found.expect("the atom is open").1[*side], factor)
        });
        let mut sum = Vertices::ORIGIN;
        (0..cell.shape.width)
            .for_each(|axis| sum[axis] = Int::dot(a, &first[axis], b, &second[axis]));
        sum[0] += &self.constant;
        sum
    }
}

/// The narrowest range so far: of the divisor or of the quotient of an atom.
struct Range {
    width: Int,
    atom: usize,
    sign: i64,
    is_quotient: bool,
    ends: [Int; 2],
}

pub(super) fn judge(cell: &mut Cell, cx: &mut Context) -> Metered<Verdict> {
    for position in (0..cell.atoms.len()).rev() {
        let (atom, [divisor, multiple]) = &cell.atoms[position];
        let is_zero = |term: &Vector| term[0].is_zero() && cell.is_constant(term);
        if is_zero(multiple) {
            cell.drop_atom(position);
        } else if is_zero(divisor) {
            let vanishes = Condition::new(*atom, [Int::ZERO, Int::ONE, Int::ZERO], true);
            return Ok(Verdict::Split(vec![(0, vec![vanishes])]));
        } else if cell.is_constant(divisor) && !cell.impose_congruence(position, cx.meter)? {
            return Ok(Verdict::Empty);
        }
    }
    let line = Line::new(cell);
    if let Some(line) = line.as_ref().filter(|line| line.trials < 4 * WIDE) {
        return line_verdict(line, cell, cx);
    }
    let (mut best, mut unsigned, mut signed) = (None::<Range>, None, Vec::new());
    for position in (0..cell.atoms.len()).rev() {
        let (atom, sides) = &cell.atoms[position];
        cx.meter
            .tick(4 + cell.shape.generators.len() * (1 + cell.shape.cost() / 2))?;
        let Extent::Signed(sign, ranges) = cell.extent(sides) else {
            unsigned = Some(*atom);
            continue;
        };
        if let Some([low, high]) = &ranges[1]
            && low == high
            && (sides[0].iter().zip(&sides[1])).all(|(f, g)| f * low == *g)
        {
            cell.drop_atom(position);
            continue;
        }
        signed.push((*atom, sign));
        for (ends, is_quotient) in ranges.into_iter().zip([false, true]) {
            let Some(ends) = ends else { continue };
            let width = &ends[1] - &ends[0];
            if width.is_negative() {
                return Ok(Verdict::Empty);
            }
            if best.as_ref().is_none_or(|best| width < best.width) {
                best = Some(Range {
                    width,
                    atom: *atom,
                    sign,
                    is_quotient,
                    ends,
                });
            }
        }
    }
    if !cell.shape.has_room(2) {
        return Ok(Verdict::Open);
    }
    let is_wide = |limit: i64| best.as_ref().is_none_or(|best| best.width >= limit);
    if is_wide(4 * WIDE)
        && let Some(line) = line
    {
        return line_verdict(&line, cell, cx);
    }
    Ok(match (unsigned.filter(|_| is_wide(WIDE)), best) {
        (Some(atom), _) => {
            let parts = [([1, 0, -1], false), ([-1, 0, -1], false), ([1, 0, 0], true)];
            let part = |(factors, is_equation): ([i64; 3], _)| {
                (
                    0,
                    vec![Condition::new(atom, factors.map(Int::from), is_equation)],
                )
            };
            Verdict::Split(parts.map(part).into())
        }
        (None, Some(range)) => Verdict::Split(range.pieces()),
        (None, None) => compare_divisors(cell, &signed),
    })
}

impl Range {
    fn pieces(self) -> Vec<(usize, Vec<Condition>)> {
        // `inward` times the excess of the divisor, or of the quotient, over a value.
        let beyond = |value: &Int, inward: i64, is_equation: bool| {
            let factors = match self.is_quotient {
                true => [
                    value * (-inward * self.sign),
                    (inward * self.sign).into(),
                    Int::ZERO,
                ],
                false => [inward.into(), Int::ZERO, value * -inward],
            };
            Condition::new(self.atom, factors, is_equation)
        };
        let piece = |[low, high]: [Int; 2]| {
            let conditions = match low == high {
                true => vec![beyond(&low, 1, true)],
                false => vec![beyond(&low, 1, false), beyond(&high, -1, false)],
            };
            (low.bit_len().min(high.bit_len()), conditions)
        };
        let [low, high] = self.ends.clone();
        subranges(low, high).into_iter().map(piece).collect()
    }
}

/// Where no quotient is bounded, that of the largest divisor may be. So this splits the cell
/// between two divisors of which neither is the larger one everywhere.
fn compare_divisors(cell: &Cell, signed: &[(usize, i64)]) -> Verdict {
    let excess = |(a, a_sign): (usize, i64), (b, b_sign): (usize, i64), gap: i64| Condition {
        parts: [(a, 0, a_sign.into()), (b, 0, (-b_sign).into())],
        constant: (-gap).into(),
        is_equation: false,
    };
    let Some((&(mut largest), others)) = signed.split_first() else {
        return Verdict::Open;
    };
    for &other in others {
        match cell.signs(&excess(largest, other, 0).in_cell(cell)) {
            [true, true] => {
                return Verdict::Split(vec![
                    (0, vec![excess(largest, other, 0)]),
                    (0, vec![excess(other, largest, 1)]),
                ]);
            }
            [true, false] => largest = other,
            [false, _] => {}
        }
    }
    Verdict::Open
}

fn line_verdict(line: &Line, cell: &Cell, cx: &mut Context) -> Metered<Verdict> {
    let part = |value: Int| {
        vec![Condition::new(
            line.atom,
            [Int::ONE, Int::ZERO, -value],
            true,
        )]
    };
    Ok(match line.divisor_values(cell, cx)? {
        Some(values) if values.is_empty() => Verdict::Empty,
        Some(values) => Verdict::Split(values.into_iter().map(|value| (0, part(value))).collect()),
        None => Verdict::Open,
    })
}
