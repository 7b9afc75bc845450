//! The gates that advance one cell of a Turing machine's tape by one step.
//!
//! A cell is a set of tracks of one bit each: one for every symbol, and one for every state, which
//! is set where the head is in that state. At most one rule fires, so sums serve as disjunctions.

use crate::{Error, ErrorKind};
use std::collections::{BTreeMap, BTreeSet};

/// One rule of a Turing machine. The symbols 0 and 1 are the bits, and [`Rule::BLANK`] fills the
/// rest of the tape; any other numbers may serve as further symbols.
///
/// ```
/// # use epad_runtime::{Int, uniform::{Member, Move, Rule, Tableau}};
/// let flip = |read| Rule { state: 0, read, write: 1 - read, movement: Move::Right, next: 0 };
/// let complement = Tableau::new(&[flip(0), flip(1)], Int::from)?;
/// assert_eq!(Member::new(&complement, 3)?.eval([1, 0, 0])?, 0b110);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    /// The state in which the rule applies.
    pub state: usize,
    /// The symbol that must be under the head.
    pub read: usize,
    /// The symbol that replaces it.
    pub write: usize,
    /// Where the head goes then.
    pub movement: Move,
    /// The state that follows.
    pub next: usize,
}

impl Rule {
    /// The symbol in cells that hold no input and were never written.
    pub const BLANK: usize = 2;
}

/// Where the head of a Turing machine goes.
///
/// ```
/// # use epad_runtime::{Int, uniform::{Member, Move, Rule, Tableau}};
/// let tape_after_two_steps = |movement| {
///     let fill = Rule { state: 0, read: 0, write: 1, movement, next: 0 };
///     Member::new(&Tableau::new(&[fill], |_| 2.into())?, 2)?.eval([0, 0])
/// };
/// assert_eq!(tape_after_two_steps(Move::Right)?, 0b11);
/// assert_eq!(tape_after_two_steps(Move::Stay)?, 0b01);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Toward cell 0.
    Left,
    /// Nowhere.
    Stay,
    /// Away from cell 0.
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Track {
    Symbol(usize),
    Head(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Constant(bool),
    /// An earlier gate of this cell.
    Local(usize),
    /// A track one step earlier, this many cells to the right.
    Before(i64, Track),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum LocalGate {
    Add(Operand, Operand),
    Mul(Operand, Operand),
    /// A shift by one less than the width, up or down. The two together keep only the lowest bit.
    Raise(Operand),
    Lower(Operand),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    pub gates: Vec<LocalGate>,
    /// The gate that gives each track.
    pub tracks: BTreeMap<Track, usize>,
}

impl Cell {
    pub fn new(rules: &[Rule]) -> Result<Cell, Error> {
        let mut cases = BTreeSet::new();
        if let Some(Rule { state, read, .. }) = rules
            .iter()
            .find(|rule| !cases.insert((rule.state, rule.read)))
        {
            let message = format!("two rules apply in state {state} to the symbol {read}");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let (mut cell, mut active) = (Cell::default(), Operand::Constant(false));
        let mut causes = BTreeMap::from([(Track::Symbol(1), Vec::new())]);
        for rule in rules {
            let here = cell.fires(rule, 0);
            let arrives = match rule.movement {
                Move::Left => cell.fires(rule, 1),
                Move::Stay => here,
                Move::Right => cell.fires(rule, -1),
            };
            active = cell.push(LocalGate::Add(active, here));
            causes.entry(Track::Symbol(rule.read)).or_default();
            causes.entry(Track::Head(rule.state)).or_default();
            causes
                .entry(Track::Symbol(rule.write))
                .or_default()
                .push(here);
            causes
                .entry(Track::Head(rule.next))
                .or_default()
                .push(arrives);
        }
        let next = cell.push(LocalGate::Add(active, Operand::Constant(true)));
        let raised = cell.push(LocalGate::Raise(next));
        let idle = cell.push(LocalGate::Lower(raised));
        for (track, causes) in causes {
            let stays = match track {
                Track::Symbol(_) => idle,
                Track::Head(_) => Operand::Constant(false),
            };
            let mut sum = cell.push(LocalGate::Mul(stays, Operand::Before(0, track)));
            for cause in causes {
                sum = cell.push(LocalGate::Add(sum, cause));
            }
            cell.tracks.insert(track, cell.gates.len() - 1);
        }
        Ok(cell)
    }

    fn fires(&mut self, rule: &Rule, offset: i64) -> Operand {
        let head = Operand::Before(offset, Track::Head(rule.state));
        self.push(LocalGate::Mul(
            head,
            Operand::Before(offset, Track::Symbol(rule.read)),
        ))
    }

    fn push(&mut self, gate: LocalGate) -> Operand {
        self.gates.push(gate);
        Operand::Local(self.gates.len() - 1)
    }
}
