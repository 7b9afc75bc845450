//! One bit of an output in polynomial space: no word is stored, and every bit that a column needs
//! is found anew.
//!
//! This is schoolbook arithmetic column by column (product scanning), which is how Barros, Cadilhac
//! and Pérez show that circuits compute in polynomial space. The stack has at most one scan for
//! each gate, and a scan holds only a column, a row and a carry.

use super::word::window_of;
use crate::budget::{Meter, Metered};
use crate::circuit::{Circuit, Gate, Inputs, Op, Wire};
use crate::{Budget, Error, Int};

impl Circuit {
    /// The output's bit of weight `2^position`, found with a few counters for each gate and no
    /// stored word. Sums and products are scanned column by column from bit 0, so the time grows
    /// with the position, and exponentially with the depth: give the budget a limit.
    /// [`eval_bit`](Self::eval_bit) is far faster wherever its words can be held.
    ///
    /// Derived operations are [lowered](Self::lower) first.
    ///
    /// ```
    /// # use epad_runtime::{Budget, Circuit};
    /// let mut b = Circuit::builder(16);
    /// let x = b.input("x", 8);
    /// let result = b.mul(x, x);
    /// b.output(result);
    /// let circuit = b.finish()?;
    /// let budget = Budget::new().steps(100_000);
    /// assert!(circuit.eval_bit_in_small_space([12], 7, &budget)?); // 144 = 0b1001_0000
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn eval_bit_in_small_space(
        &self,
        inputs: impl Inputs,
        position: impl Into<Int>,
        budget: &Budget,
    ) -> Result<bool, Error> {
        let (inputs, position) = (
            inputs.into_values(),
            window_of(position.into(), Int::ONE)?.start,
        );
        self.check_inputs(&inputs)?;
        let primitive = self.lower_with(budget)?;
        Ok(primitive.scan(
            &inputs,
            primitive.single_output()?,
            position,
            &budget.start(),
        )?)
    }

    fn scan(&self, inputs: &[Int], output: Wire, position: Int, meter: &Meter) -> Metered<bool> {
        let length = |index| self.largest(Wire::new(index)).bits();
        let lengths: Vec<Int> = (0..self.gates().len()).map(length).collect();
        let read = |value: &Int, position: Int| position.to_usize().is_some_and(|at| value.bit(at));
        let mut scans: Vec<Scan> = Vec::new();
        let mut step = Step::Ask(output, position);
        loop {
            meter.tick(1)?;
            step = match step {
                Step::Ask(wire, at) if at.is_negative() || at >= lengths[wire.index()] => {
                    Step::Answer(false)
                }
                Step::Ask(wire, at) => match &self.gates()[wire.index()] {
                    Gate::Input(input) => Step::Answer(read(&inputs[*input], at)),
                    Gate::Constant(value) => Step::Answer(read(value, at)),
                    Gate::Shl(a, offset) => Step::Ask(*a, at - offset),
                    Gate::Shr(a, offset) => Step::Ask(*a, at + offset),
                    Gate::Binary(op @ (Op::Add | Op::Mul), a, b) => {
                        scans.push(Scan::new(*op == Op::Mul, [*a, *b], at));
                        Step::Ask(*a, Int::ZERO)
                    }
                    _ => unreachable!("the circuit has only primitive gates"),
                },
                Step::Answer(bit) => {
                    let Some(scan) = scans.last_mut() else {
                        return Ok(bit);
                    };
                    let next = scan.take(bit, &lengths);
                    scans.pop_if(|_| matches!(next, Step::Answer(_)));
                    next
                }
            };
        }
    }
}

enum Step {
    Ask(Wire, Int),
    Answer(bool),
}

/// A sum or a product whose columns are being added up.
struct Scan {
    is_product: bool,
    operands: [Wire; 2],
    last_column: Int,
    column: Int,
    /// In a product, the position in the first operand.
    row: Int,
    /// The carry, and the terms of this column so far.
    total: Int,
    awaits_second: bool,
}

impl Scan {
    fn new(is_product: bool, operands: [Wire; 2], last_column: Int) -> Scan {
        Scan {
            is_product,
            operands,
            last_column,
            column: Int::ZERO,
            row: Int::ZERO,
            total: Int::ZERO,
            awaits_second: false,
        }
    }

    /// Takes the bit that was asked for.
    fn take(&mut self, bit: bool, lengths: &[Int]) -> Step {
        let [a, b] = self.operands;
        if self.awaits_second || !self.is_product {
            self.total += i64::from(bit);
        }
        self.awaits_second = !self.awaits_second && (bit || !self.is_product);
        if self.awaits_second {
            return Step::Ask(b, &self.column - &self.row);
        }
        if self.is_product && self.row < self.column && &self.row + 1 < lengths[a.index()] {
            self.row += 1;
            return Step::Ask(a, self.row.clone());
        }
        if self.column == self.last_column {
            return Step::Answer(self.total.bit(0));
        }
        self.column += 1;
        self.total >>= 1;
        if !self.is_product {
            return Step::Ask(a, self.column.clone());
        }
        self.row = (&self.column + 1 - &lengths[b.index()]).max(Int::ZERO);
        Step::Ask(a, self.row.clone())
    }
}
