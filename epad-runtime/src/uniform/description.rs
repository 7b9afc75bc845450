//! The gates of a [`Tableau`](super::Tableau) as a circuit on their numbers.
//!
//! This computes what the methods of `Grid` do, with every case worked out and one selected.
//! A case that does not apply may wrap.

use super::cell::{LocalGate, Operand, Track};
use super::tableau::{Grid, INPUT_GATES};
use super::{Gate, Program, Rule, Value};
use crate::circuit::{Circuit, Op};
use crate::{Error, Int};
use std::array::from_fn;

impl Grid<'_> {
    pub(super) fn description(&self) -> Result<Circuit, Error> {
        let p = Program::default();
        let [zero, one] = [0, 1].map(|value| p.constant(value));
        let [cells, size, first_block, first_leaf] =
            [&self.cells, &self.size, &self.first_block, &self.first_leaf].map(|n| p.constant(n));
        let [input, add, shl] = [Gate::INPUT, Gate::ADD, Gate::SHL].map(|code| p.constant(code));
        let (index, last) = (p.input(0), p.constant(&self.cells - 1));

        // Of an input's four gates, the last three have the codes of a sum and the two shifts.
        let (which, step) = ((index - 2) / INPUT_GATES, (index - 2) % INPUT_GATES);
        let negating = [
            step.is(1).select(add, step + 3),
            index - 1,
            step.is(1).select(one, last),
        ];
        let of_input = select(step.is(0), [input, which, zero], negating);

        let count = self.cell.gates.len() as i64;
        let (block, local) = ((index - first_block) / count, (index - first_block) % count);
        let rows: Vec<_> = self
            .cell
            .gates
            .iter()
            .map(|&gate| self.fields(gate))
            .collect();
        let field = |at: usize| {
            let cell = |(number, row): (usize, &Vec<i64>)| local.is(number) * row[at];
            p.join(Op::Add, rows.iter().enumerate().map(cell).collect())
        };
        let [first, second] = [1, 9].map(|at| {
            let [is_before, is_local, value, offset] = from_fn(|part| field(at + part));
            let (time, after) = (block / cells, block % cells + offset);
            let track = self.track_value(
                &p,
                time,
                after - 1,
                value,
                from_fn(|part| field(at + 4 + part)),
            );
            is_before.select(
                zero.below(after) * track,
                is_local * (index - local) + value,
            )
        });
        let of_block = [field(0), first, field(0).below(shl).select(second, last)];

        let (node, track) = (size - index, Track::Symbol(1));
        let (left, own) = (size - node * 2, p.constant(self.cell.tracks[&track]));
        let start = start_of(track).map(|flag| p.constant(flag));
        let leaf = self.track_value(&p, p.constant(&self.steps), node - cells, own, start);
        let of_tree = select(
            node.below(cells),
            [add, left - 1, left],
            [shl, leaf, node - cells],
        );

        let mut gate = select(index.below(first_leaf), of_block, of_tree);
        gate = select(index.below(first_block), of_input, gate);
        gate = select(index.below(p.constant(2)), [index, zero, zero], gate);
        let width = (&self.size + count).bit_len() + 2;
        let bits = self.size.bit_len();
        p.to_circuit(
            Circuit::builder(width),
            &|b, _| b.input("gate", bits),
            &gate,
        )
    }

    /// The code of a gate of the cell, and eight numbers for each operand: whether it is a track,
    /// whether it is local, its value or gate, one more than its offset, and how its track starts.
    fn fields(&self, gate: LocalGate) -> Vec<i64> {
        let none = Operand::Constant(false);
        let (code, operands) = match gate {
            LocalGate::Add(a, b) => (Gate::ADD, [a, b]),
            LocalGate::Mul(a, b) => (Gate::MUL, [a, b]),
            LocalGate::Raise(a) => (Gate::SHL, [a, none]),
            LocalGate::Lower(a) => (Gate::SHR, [a, none]),
        };
        let mut fields = vec![code];
        for operand in operands {
            fields.extend(match operand {
                Operand::Constant(value) => [[0, 0, value.into(), 0], [0; 4]].concat(),
                Operand::Local(other) => [[0, 1, other as i64, 0], [0; 4]].concat(),
                Operand::Before(offset, track) => [
                    [1, 0, self.cell.tracks[&track] as i64, offset + 1],
                    start_of(track),
                ]
                .concat(),
            });
        }
        fields
    }

    /// `Grid::track`, at a position that is not negative. `own` is the track's gate in a cell.
    fn track_value<'a>(
        &self,
        p: &'a Program,
        time: Value<'a>,
        position: Value<'a>,
        own: Value<'a>,
        [is_one, is_zero, is_blank, is_head]: [Value<'a>; 4],
    ) -> Value<'a> {
        let block = (time - 1) * p.constant(&self.cells) + position;
        let computed = block * self.cell.gates.len() as i64 + p.constant(&self.first_block) + own;
        let of_input = (is_one + is_zero) * (position * INPUT_GATES + 2) + is_zero * 3;
        let holds_input = position.below(p.constant(Int::from(self.n)));
        let initial = holds_input.select(of_input, is_blank) + is_head * position.is(0);
        let is_reached = p.constant(0).below(time) * position.apply(Op::Le, time);
        is_reached.select(computed, initial)
    }
}

/// Which of the four tracks that are set on the first tape this is.
fn start_of(track: Track) -> [i64; 4] {
    let symbols = [1, 0, Rule::BLANK].map(Track::Symbol);
    [symbols[0], symbols[1], symbols[2], Track::Head(0)].map(|set| (set == track).into())
}

fn select<'a>(
    condition: Value<'a>,
    then: [Value<'a>; 3],
    otherwise: [Value<'a>; 3],
) -> [Value<'a>; 3] {
    from_fn(|part| condition.select(then[part], otherwise[part]))
}
