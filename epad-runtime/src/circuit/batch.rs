//! Running a circuit on many inputs, one gate at a time over a block of them.
//!
//! This is a vectorized interpreter. The gates become instructions on registers that hold one word
//! for each row, and a register is used again after its last reader, as in linear-scan allocation.
//! The cost of choosing an operation is thus shared by the whole block.

use super::words::{WordWidth, word};
use super::{Circuit, Gate, Op, Wire, counted};
use crate::{Budget, Error, ErrorKind, Int};

/// The most rows in a block. A few registers of this length stay in the first-level cache.
const LANES: usize = 512;

/// The most words in all registers together, unless a single row needs more.
const REGISTER_WORDS: usize = 1 << 20;

/// A gate whose operands are registers.
#[derive(Clone, Copy)]
enum Instruction {
    Load(usize),
    Fill(u64),
    Binary(Op, usize, usize),
    Immediate(Op, usize, u64),
}

struct Program {
    /// Each with its target, which is none of its operands.
    instructions: Vec<(Instruction, usize)>,
    outputs: Vec<usize>,
    registers: usize,
}

impl Circuit {
    /// Runs a circuit of width 64 or less on many rows of inputs, far faster than one by one.
    ///
    /// `rows` holds the inputs of the first run, then those of the second, and so on. The result
    /// holds the outputs in the same way.
    ///
    /// ```
    /// # use epad_runtime::circuit::Circuit;
    /// let mut builder = Circuit::builder(8);
    /// let (a, b) = (builder.input("a", 8), builder.input("b", 8));
    /// let product = builder.mul(a, b);
    /// builder.output(product);
    /// assert_eq!(builder.finish()?.eval_batch(&[6, 7, 16, 17])?, [42, 16]);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn eval_batch(&self, rows: &[u64]) -> Result<Vec<u64>, Error> {
        self.eval_batch_with(rows, &Budget::new())
    }

    /// Like [`eval_batch`](Self::eval_batch), within a budget.
    pub fn eval_batch_with(&self, rows: &[u64], budget: &Budget) -> Result<Vec<u64>, Error> {
        let Some(width) = self.word_width() else {
            let message = format!("a batch takes a circuit of width 64 or less, not `{self}`");
            return Err(Error::new(ErrorKind::Width, message));
        };
        let inputs = self.input_count();
        if inputs == 0 || !rows.len().is_multiple_of(inputs) {
            let (wanted, given) = (counted(inputs, "input"), counted(rows.len(), "value"));
            let message =
                format!("`{self}` takes {wanted}, so a batch of {given} cannot be cut into rows");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let (program, meter) = (Program::new(self, width), budget.start());
        let (count, outputs) = (rows.len() / inputs, self.output_count());
        let lanes = (REGISTER_WORDS / program.registers)
            .min(count)
            .clamp(1, LANES);
        let mut registers = vec![vec![0; lanes]; program.registers];
        let mut results = Vec::new();
        if results
            .try_reserve_exact(count.saturating_mul(outputs))
            .is_err()
        {
            let message = format!(
                "{count} rows of {} do not fit in memory",
                counted(outputs, "output")
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        for (number, block) in rows.chunks(lanes * inputs).enumerate() {
            let lanes_used = block.len() / inputs;
            for &(instruction, target) in &program.instructions {
                meter.tick(1 + lanes_used / 16)?;
                let mut register = std::mem::take(&mut registers[target]);
                let values = &mut register[..lanes_used];
                instruction.run(width, values, &registers, block);
                if let Instruction::Load(input) = instruction {
                    let largest = self.largest(Wire::new(input)).as_int().map_or(0, word);
                    if values.iter().fold(0, |bits, value| bits | value) > largest {
                        self.check_rows(block, number * lanes)?;
                    }
                }
                registers[target] = register;
            }
            match program.outputs[..] {
                [only] => results.extend_from_slice(&registers[only][..lanes_used]),
                _ => (0..lanes_used).for_each(|lane| {
                    results.extend(
                        program
                            .outputs
                            .iter()
                            .map(|&output| registers[output][lane]),
                    );
                }),
            }
        }
        Ok(results)
    }

    fn check_rows(&self, block: &[u64], first: usize) -> Result<(), Error> {
        for (number, row) in (first..).zip(block.chunks(self.input_count())) {
            let row: Vec<Int> = row.iter().map(Int::from).collect();
            let in_row =
                |error: Error| Error::new(error.kind(), format!("in row {number}, {error}"));
            self.check_inputs(&row).map_err(in_row)?;
        }
        Ok(())
    }
}

impl Program {
    fn new(circuit: &Circuit, width: WordWidth) -> Program {
        let (gates, last_uses) = (circuit.gates(), circuit.last_uses());
        let constant = |wire: &Wire| match &gates[wire.index()] {
            Gate::Constant(value) => Some(word(value)),
            _ => None,
        };
        let mut program = Program {
            instructions: Vec::new(),
            outputs: Vec::new(),
            registers: 0,
        };
        let mut places: Vec<Option<usize>> = vec![None; gates.len()];
        let mut free = Vec::new();
        for (index, gate) in gates.iter().enumerate() {
            // A constant gets a register only when something needs it there.
            let mut place = |wire: &Wire| {
                let fill =
                    || program.emit(Instruction::Fill(constant(wire).unwrap_or(0)), &mut free);
                *places[wire.index()].get_or_insert_with(fill)
            };
            let instruction = match gate {
                Gate::Constant(_) if last_uses[index] != usize::MAX => continue,
                Gate::Constant(value) => Instruction::Fill(word(value)),
                Gate::Input(position) => Instruction::Load(*position),
                Gate::Shl(a, offset) => Instruction::Immediate(Op::Shl, place(a), word(offset)),
                Gate::Shr(a, offset) => Instruction::Immediate(Op::Shr, place(a), word(offset)),
                Gate::RotateLeft(a, offset) => {
                    Instruction::Immediate(Op::RotateLeft, place(a), word(offset))
                }
                Gate::Not(a) => Instruction::Immediate(Op::Xor, place(a), width.mask),
                Gate::Binary(op, a, b) => match (constant(a), constant(b)) {
                    (_, Some(value)) => Instruction::Immediate(*op, place(a), value),
                    (Some(value), _) if commutes(*op) => {
                        Instruction::Immediate(*op, place(b), value)
                    }
                    _ => Instruction::Binary(*op, place(a), place(b)),
                },
            };
            places[index] = Some(program.emit(instruction, &mut free));
            for wire in gate.operands().chain([Wire::new(index)]) {
                if last_uses[wire.index()] <= index {
                    free.extend(places[wire.index()].take());
                }
            }
        }
        program.outputs = circuit
            .outputs()
            .iter()
            .filter_map(|wire| places[wire.index()])
            .collect();
        program
    }

    fn emit(&mut self, instruction: Instruction, free: &mut Vec<usize>) -> usize {
        let target = free.pop().unwrap_or(self.registers);
        self.registers = self.registers.max(target + 1);
        self.instructions.push((instruction, target));
        target
    }
}

fn commutes(op: Op) -> bool {
    matches!(
        op,
        Op::Add | Op::Mul | Op::And | Op::Or | Op::Xor | Op::Eq | Op::Ne
    )
}

/// Sets each value from a pair of operands, in a loop of its own for each operation, so that the
/// compiler can vectorize it.
macro_rules! each_lane {
    ($width:ident, $op:ident, $values:ident, $pairs:expr) => {
        each_lane!($width, $op, $values, $pairs; Add Mul Sub Div Rem And Or Xor Eq Ne Lt Le Shl Shr RotateLeft RotateRight)
    };
    ($width:ident, $op:ident, $values:ident, $pairs:expr; $($name:ident)*) => {
        match $op {
            $(Op::$name => {
                for (value, (a, b)) in $values.iter_mut().zip($pairs) {
                    *value = $width.apply(Op::$name, *a, *b);
                }
            })*
        }
    };
}

impl Instruction {
    fn run(self, width: WordWidth, values: &mut [u64], registers: &[Vec<u64>], block: &[u64]) {
        match self {
            Instruction::Load(_) if block.len() == values.len() => values.copy_from_slice(block),
            Instruction::Load(input) => {
                let rows = block.chunks_exact(block.len() / values.len());
                values
                    .iter_mut()
                    .zip(rows)
                    .for_each(|(value, row)| *value = row[input]);
            }
            Instruction::Fill(value) => values.fill(value),
            Instruction::Binary(op, a, b) => {
                each_lane!(width, op, values, registers[a].iter().zip(&registers[b]))
            }
            Instruction::Immediate(op, a, b) => {
                each_lane!(width, op, values, registers[a].iter().map(|a| (a, &b)))
            }
        }
    }
}
