//! The computation of a Turing machine as a uniform family.
//!
//! The gates are numbered in four stretches: the constants 0 and 1; each input with its negation;
//! a block for every step and cell; and a balanced tree of sums that packs the last tape.

use super::cell::{Cell, LocalGate, Operand, Track};
use super::{Gate, Rule, UniformFamily};
use crate::circuit::Circuit;
use crate::{Error, Int};
use std::fmt;
use std::sync::Arc;

/// The family that runs a Turing machine for a given number of steps.
///
/// The machine starts in state 0 on cell 0, with the inputs in the first cells of a tape that is
/// endless to the right. It halts when no rule applies, or when it moves left of cell 0. Bit `i` of
/// the output is set if cell `i` holds the symbol 1 after the last step.
///
/// ```
/// # use epad_runtime::{Int, uniform::{Member, Move, Rule, Tableau}};
/// let rule = |read, write, next| Rule { state: 0, read, write, movement: Move::Right, next };
/// let increment = [rule(1, 0, 0), rule(0, 1, 1), rule(Rule::BLANK, 1, 1)];
/// let family = Tableau::new(&increment, |n| Int::from(n + 1))?;
/// assert_eq!(Member::new(&family, 3)?.eval([1, 1, 1])?, 8);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Tableau {
    cell: Cell,
    steps: Arc<dyn Fn(usize) -> Int + Send + Sync>,
}

/// An input, and the three gates that negate it.
pub(super) const INPUT_GATES: i64 = 4;

impl Tableau {
    /// The machine with these rules, run for `steps(n)` steps on `n` inputs, or for none if that
    /// is negative. It is an error if two rules apply in the same case.
    pub fn new(
        rules: &[Rule],
        steps: impl Fn(usize) -> Int + Send + Sync + 'static,
    ) -> Result<Tableau, Error> {
        Ok(Tableau {
            cell: Cell::new(rules)?,
            steps: Arc::new(steps),
        })
    }

    fn grid(&self, n: usize) -> Grid<'_> {
        let steps = (self.steps)(n).max(Int::ZERO);
        let (cells, first_block) = (
            steps.clone().max(n.into()) + 1,
            Int::from(n) * INPUT_GATES + 2,
        );
        let first_leaf = &steps * &cells * self.cell.gates.len() as i64 + &first_block;
        Grid {
            cell: &self.cell,
            n,
            size: &first_leaf + &cells * 2 - 1,
            steps,
            cells,
            first_block,
            first_leaf,
        }
    }
}

impl UniformFamily for Tableau {
    fn size(&self, n: usize) -> Int {
        self.grid(n).size
    }

    fn width(&self, n: usize) -> Int {
        self.grid(n).cells
    }

    fn gate(&self, n: usize, index: &Int) -> Gate {
        let grid = self.grid(n);
        match index.to_i64() {
            Some(0) => Gate::Zero,
            Some(1) => Gate::One,
            Some(index) if grid.first_block > index => grid.input_gate(index),
            _ if *index < grid.first_leaf => grid.block_gate(index),
            _ => grid.packing_gate(index),
        }
    }

    fn description(&self, n: usize) -> Option<Circuit> {
        self.grid(n).description().ok()
    }
}

impl fmt::Debug for Tableau {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Tableau");
        fields
            .field("gates_per_cell", &self.cell.gates.len())
            .finish_non_exhaustive()
    }
}

/// The numbering of one member's gates.
pub(super) struct Grid<'a> {
    pub cell: &'a Cell,
    pub n: usize,
    pub steps: Int,
    /// The head never passes these. There is one for each bit of the width.
    pub cells: Int,
    pub first_block: Int,
    pub first_leaf: Int,
    pub size: Int,
}

impl Grid<'_> {
    fn input_gate(&self, index: i64) -> Gate {
        let before = Int::from(index - 1);
        match (index - 2) % INPUT_GATES {
            0 => Gate::Input(((index - 2) / INPUT_GATES) as usize),
            1 => Gate::Add(before, Int::ONE),
            2 => Gate::Shl(before, &self.cells - 1),
            _ => Gate::Shr(before, &self.cells - 1),
        }
    }

    fn block_gate(&self, index: &Int) -> Gate {
        let (block, local) = (index - &self.first_block).div_rem(&self.cell.gates.len().into());
        let (time, position) = block.div_rem(&self.cells);
        let number = |operand| match operand {
            Operand::Constant(value) => Int::from(value),
            Operand::Local(other) => index - &local + other as i64,
            Operand::Before(offset, track) => self.track(&time, &(&position + offset), track),
        };
        match self.cell.gates[local.to_usize().unwrap_or(0)] {
            LocalGate::Add(a, b) => Gate::Add(number(a), number(b)),
            LocalGate::Mul(a, b) => Gate::Mul(number(a), number(b)),
            LocalGate::Raise(a) => Gate::Shl(number(a), &self.cells - 1),
            LocalGate::Lower(a) => Gate::Shr(number(a), &self.cells - 1),
        }
    }

    /// Counted from the last gate, node `k` adds the nodes `2k` and `2k + 1`.
    fn packing_gate(&self, index: &Int) -> Gate {
        let node = &self.size - index;
        if node < self.cells {
            let left = &self.size - node * 2;
            return Gate::Add(&left - 1, left);
        }
        let position = node - &self.cells;
        Gate::Shl(
            self.track(&self.steps, &position, Track::Symbol(1)),
            position,
        )
    }

    /// The gate that holds a track of a cell after `time` steps.
    fn track(&self, time: &Int, position: &Int, track: Track) -> Int {
        if position.is_negative() {
            return Int::ZERO;
        }
        if time.is_positive() && position <= time {
            let block = (time - 1) * &self.cells + position;
            return block * self.cell.gates.len() as i64
                + &self.first_block
                + self.cell.tracks[&track] as i64;
        }
        // The head cannot have come this far, so the cell is as it started.
        let holds_input = *position < self.n;
        match track {
            Track::Symbol(1) if holds_input => position * INPUT_GATES + 2,
            Track::Symbol(0) if holds_input => (position + 1) * INPUT_GATES + 1,
            Track::Symbol(symbol) => (!holds_input && symbol == Rule::BLANK).into(),
            Track::Head(state) => (state == 0 && position.is_zero()).into(),
        }
    }
}
