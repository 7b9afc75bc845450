//! Passes the demanded window of bits backwards, from the outputs to the inputs.
//!
//! This is a demanded-bits analysis, as in compilers, on intervals of positions. The window of an
//! operand holds every bit that can change the window of a reader. The one exception is a carry
//! that is guessed from nearby bits, which the run then checks.

use crate::Int;
use crate::budget::{Meter, Metered};
use crate::circuit::{Circuit, Gate, Op, Wire};
use std::ops::Range;

pub(super) type Window = Range<Int>;

pub(super) const NOTHING: Window = Int::ZERO..Int::ZERO;

/// How a sum finds the carry into its window.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Carries {
    /// From a few bits below the window, which settle it unless their sum is all ones.
    Nearby,
    /// From all bits below the window.
    Exact,
}

const NEARBY_BITS: i64 = 64;

/// What is asked of one gate.
#[derive(Clone)]
pub(super) struct Demand {
    /// It covers every bit that is read and can be set.
    pub window: Window,
    /// The last gate that reads it; outputs outlive all gates.
    pub last_reader: usize,
    /// Whether it is read only by products whose low bits are not wanted.
    pub is_factor: bool,
}

/// One run of a circuit.
pub(super) struct Request<'a> {
    pub circuit: &'a Circuit,
    pub inputs: &'a [Int],
    /// The bits that are wanted of each output.
    pub window: &'a Window,
    pub carries: Carries,
}

impl Request<'_> {
    pub fn demands(&self, meter: &Meter) -> Metered<Vec<Demand>> {
        let gates = self.circuit.gates();
        let unread = Demand {
            window: NOTHING,
            last_reader: 0,
            is_factor: true,
        };
        let mut demands = vec![unread; gates.len()];
        for output in self.circuit.outputs() {
            demands[output.index()].widen(self.window.clone(), usize::MAX, false);
        }
        for (index, gate) in gates.iter().enumerate().rev() {
            meter.tick(4)?;
            let window = &mut demands[index].window;
            window.end = (self.circuit.largest(Wire::new(index)).bits()).min(window.end.clone());
            if window.is_empty() {
                continue;
            }
            let is_factor = matches!(gate, Gate::Binary(Op::Mul, ..)) && window.start.is_positive();
            for (operand, needed) in gate.operands().zip(self.operand_windows(gate, window)) {
                demands[operand.index()].widen(needed, index, is_factor);
            }
        }
        Ok(demands)
    }

    /// The bits of each operand that determine this window of the gate.
    pub fn operand_windows(&self, gate: &Gate, window: &Window) -> [Window; 2] {
        let width = self.circuit.width();
        let between = |start: Int, end: Int| start.max(Int::ZERO)..end.min(width.clone());
        let (start, end) = (&window.start, &window.end);
        let whole = || Int::ZERO..width.clone();
        let both = |window: Window| [window.clone(), window];
        match gate {
            Gate::Input(_) | Gate::Constant(_) => both(NOTHING),
            Gate::Not(_) => [window.clone(), NOTHING],
            Gate::Shl(_, offset) => [between(start - offset, end - offset), NOTHING],
            Gate::Shr(_, offset) => [between(start + offset, end + offset), NOTHING],
            Gate::RotateLeft(_, offset) => [self.before_rotation(window, offset), NOTHING],
            Gate::Binary(op, _, b) => match (op, self.known(*b)) {
                (Op::And | Op::Or | Op::Xor, _) => both(window.clone()),
                (Op::Add, _) if self.carries == Carries::Nearby => {
                    both(between(start - NEARBY_BITS, end.clone()))
                }
                (Op::Add | Op::Sub | Op::Mul, _) => both(Int::ZERO..end.clone()),
                (Op::Shl, Some(offset)) => [between(start - offset, end - offset), whole()],
                (Op::Shl, None) => [Int::ZERO..end.clone(), whole()],
                (Op::Shr, Some(offset)) => [between(start + offset, end + offset), whole()],
                (Op::Shr | Op::Div, _) => [start.clone()..width.clone(), whole()],
                (Op::RotateLeft, Some(offset)) => [self.before_rotation(window, offset), whole()],
                (Op::RotateRight, Some(offset)) => {
                    [self.before_rotation(window, &-offset), whole()]
                }
                (Op::RotateLeft | Op::RotateRight, None) => both(whole()),
                (Op::Rem | Op::Eq | Op::Ne | Op::Lt | Op::Le, _) => both(whole()),
            },
        }
    }

    /// The value of an input or a constant.
    fn known(&self, wire: Wire) -> Option<&Int> {
        match &self.circuit.gates()[wire.index()] {
            Gate::Input(position) => Some(&self.inputs[*position]),
            Gate::Constant(value) => Some(value),
            _ => None,
        }
    }

    fn before_rotation(&self, window: &Window, offset: &Int) -> Window {
        let width = self.circuit.width();
        let start = (&window.start - offset).rem_euclid(width);
        let end = &start + &window.end - &window.start;
        if end <= *width {
            start..end
        } else {
            Int::ZERO..width.clone()
        }
    }
}

impl Demand {
    fn widen(&mut self, window: Window, reader: usize, is_factor: bool) {
        if window.is_empty() {
            return;
        }
        self.last_reader = self.last_reader.max(reader);
        self.is_factor &= is_factor;
        let known = std::mem::replace(&mut self.window, NOTHING);
        self.window = match known.is_empty() {
            true => window,
            false => known.start.min(window.start)..known.end.max(window.end),
        };
    }
}
