//! The operations of `alc!`, as calls on a circuit builder.

use super::value::{NoValue, Outcome, Type, Value, mistake};
use super::{Assembler, Built, Cell, Op, constants};
use crate::circuit::{Circuit, CircuitBuilder, Wire};
use crate::{Error, ErrorKind, Int};

type Binary<Right> = fn(&mut CircuitBuilder, Wire, Right) -> Wire;

fn binary_gate(op: Op) -> Option<Binary<Wire>> {
    Some(match op {
        Op::Add => CircuitBuilder::add,
        Op::Sub => CircuitBuilder::sub,
        Op::Mul => CircuitBuilder::mul,
        Op::Div | Op::DivEuclid => CircuitBuilder::div,
        Op::Min => CircuitBuilder::min,
        Op::Max => CircuitBuilder::max,
        Op::Rem | Op::RemEuclid => CircuitBuilder::rem,
        Op::BitAnd | Op::And => CircuitBuilder::and,
        Op::BitOr | Op::Or => CircuitBuilder::or,
        Op::BitXor => CircuitBuilder::xor,
        Op::Eq => CircuitBuilder::eq,
        Op::Ne => CircuitBuilder::ne,
        Op::Lt => CircuitBuilder::lt,
        Op::Le => CircuitBuilder::le,
        Op::Gt => CircuitBuilder::gt,
        Op::Ge => CircuitBuilder::ge,
        Op::Shl => CircuitBuilder::shl_by,
        Op::Shr => CircuitBuilder::shr_by,
        Op::RotateLeft => CircuitBuilder::rotate_left_by,
        Op::RotateRight => CircuitBuilder::rotate_right_by,
        _ => return None,
    })
}

fn offset_gate(op: Op) -> Option<Binary<Int>> {
    Some(match op {
        Op::Shl => CircuitBuilder::shl,
        Op::Shr => CircuitBuilder::shr,
        Op::RotateLeft => CircuitBuilder::rotate_left,
        Op::RotateRight => CircuitBuilder::rotate_right,
        _ => return None,
    })
}

/// Whether these constants have an exact result. Otherwise they are words, and a gate takes them.
fn is_exact(op: Op, a: &Value, b: Option<&Value>) -> bool {
    match (op, a, b) {
        (Op::RotateLeft | Op::RotateRight, ..) => false,
        (Op::Not | Op::LogicalNot, ..) => matches!(a, Value::Truth(_)),
        (Op::CountOnes, ..) => matches!(a, Value::Number(number) if !number.is_negative()),
        (Op::Div | Op::DivEuclid, _, Some(Value::Number(divisor))) if divisor.is_zero() => false,
        (Op::Shr | Op::BitAnd | Op::BitOr | Op::BitXor, Value::Powers(_), _) => false,
        _ => a.is_constant() && b.is_none_or(Value::is_constant),
    }
}

impl Assembler<'_> {
    pub(super) fn start(&mut self, width: Option<&Value>) -> Outcome<()> {
        let number = width.map(Value::number).transpose();
        self.width = width.map(|width| width.number().map_or(Value::Unknown, |_| width.clone()));
        self.circuit = match &number {
            Ok(Some(width)) => Circuit::builder(*width),
            _ => Circuit::auto_builder(),
        };
        self.circuit.name(self.name);
        self.move_to(self.current);
        number.map(drop)
    }

    pub(super) fn gate(&mut self, op: Op, cells: &[Cell]) -> Outcome {
        let mut operands = self.values(cells);
        if !op.is_logical() && op != Op::LogicalNot {
            // A comparison of constants counts as 0 or 1, as one of wires does.
            for operand in &mut operands {
                if let Value::Truth(truth) = *operand {
                    *operand = Value::Number(truth.into());
                }
            }
        }
        if operands
            .iter()
            .all(|operand| operand.is_constant() || matches!(operand, Value::Unknown))
            && operands.iter().any(|operand| !operand.is_constant())
        {
            return Err(NoValue::Unknown);
        }
        match &operands[..] {
            [a] if is_exact(op, a, None) => return constants::unary(op, a, self.session),
            [a, b] if is_exact(op, a, Some(b)) => return constants::binary(op, a, b, self.session),
            _ => {}
        }
        let a = self.wire_in(cells[0])?;
        let wire = match (op, operands.get(1), offset_gate(op), binary_gate(op)) {
            (Op::Not, ..) => self.circuit.not(a),
            (Op::Neg, ..) => self.circuit.neg(a),
            (Op::LogicalNot, ..) => {
                let (bit, zero) = (self.circuit.condition(a), self.circuit.constant(0));
                self.circuit.eq(bit, zero)
            }
            (Op::CountOnes, ..) => self.count_ones(a)?,
            (Op::DivCeil, ..) => {
                let message = "`div_ceil` is no gate; on wires, write `a / b + (a % b != 0)`";
                return Err(mistake(ErrorKind::Unsupported, message));
            }
            (_, Some(offset @ (Value::Number(_) | Value::Powers(_))), Some(gate), _) => {
                gate(&mut self.circuit, a, offset.number()?.clone())
            }
            (.., Some(gate)) => {
                let mut pair = [a, self.wire_in(cells[1])?];
                if op.is_logical() {
                    pair = pair.map(|wire| self.circuit.annotate(wire, 1));
                }
                gate(&mut self.circuit, pair[0], pair[1])
            }
            _ => {
                return Err(mistake(
                    ErrorKind::Unsupported,
                    "this is no gate: it takes only constants",
                ));
            }
        };
        self.checked(Value::Wire(wire))
    }

    /// The sum of all bits of the width.
    fn count_ones(&mut self, wire: Wire) -> Outcome<Wire> {
        let Some(width) = self.width.clone() else {
            let message = "`count_ones` needs a width that is not `auto`; write `sum(i in 0..N, (x >> i) & 1)`";
            return Err(mistake(ErrorKind::Width, message));
        };
        let one = self.circuit.constant(1);
        let mut count = self.circuit.and(wire, one);
        for position in 1..self.session.spend_rounds(width.number()?)? {
            let shifted = self.circuit.shr(wire, position);
            let bit = self.circuit.and(shifted, one);
            count = self.circuit.add(count, bit);
        }
        Ok(count)
    }

    /// Stops once the builder has refused to grow.
    pub(super) fn checked(&mut self, value: Value) -> Outcome {
        if self.circuit.is_full() {
            let error = self.finish_circuit().err();
            self.errors.extend(error);
            self.is_halted = true;
        }
        Ok(value)
    }

    pub(super) fn fold_wires(&mut self, op: Op, singles: Vec<Value>) -> Outcome {
        let (op, empty) = match op {
            Op::Sum => (Op::Add, Value::Number(Int::ZERO)),
            Op::All => (Op::And, Value::Truth(true)),
            _ => (Op::Or, Value::Truth(false)),
        };
        // The current cell holds each item in turn, so that the pair is a pair of cells.
        let (sum, item) = (self.current, self.cells.len() as Cell);
        self.sources.push(self.sources[sum as usize].clone());
        self.cells.push(Value::Unknown);
        let total = singles.into_iter().try_fold(empty, |total, single| {
            (self.cells[sum as usize], self.cells[item as usize]) = (total, single);
            self.gate(op, &[sum, item])
        });
        self.sources.pop();
        self.cells.pop();
        total
    }

    /// The wire for a cell's value. A constant that does not fit is blamed on that cell.
    fn wire_in(&mut self, cell: Cell) -> Outcome<Wire> {
        let (value, current) = (self.value(cell), self.current);
        if !value.is_constant() {
            return self.wire(&value);
        }
        self.move_to(cell);
        let wire = self.wire(&value);
        self.move_to(current);
        wire
    }

    pub(super) fn wire(&mut self, value: &Value) -> Outcome<Wire> {
        Ok(match value {
            Value::Wire(wire) => *wire,
            Value::Truth(truth) => self.circuit.constant(*truth),
            Value::Number(number) => self.signed(number, None),
            Value::Powers(powers) => {
                let summands: Vec<Wire> = powers
                    .summands()
                    .map(|(offset, factor)| self.signed(factor, Some(offset)))
                    .collect();
                summands[1..]
                    .iter()
                    .fold(summands[0], |sum, &summand| self.circuit.add(sum, summand))
            }
            Value::Place(place) => {
                self.places[*place].read.get_or_insert(self.current);
                self.placeholder(*place)
            }
            Value::Opaque(single) if matches!(**single, Value::Wire(_)) => self
                .wire(single)
                .map(|wire| self.circuit.unknown(&[wire]))?,
            Value::Unknown | Value::Opaque(_) => self.circuit.unknown(&[]),
            _ => return Err(value.is_not("a wire")),
        })
    }

    /// `number << offset`, where a negative number is the two's complement.
    fn signed(&mut self, number: &Int, offset: Option<&Int>) -> Wire {
        let mut wire = self.circuit.constant(number.abs());
        if let Some(offset) = offset {
            wire = self.circuit.shl(wire, offset);
        }
        if number.is_negative() {
            self.circuit.neg(wire)
        } else {
            wire
        }
    }

    pub(super) fn placeholder(&mut self, place: usize) -> Wire {
        let place = &mut self.places[place];
        if let Some(Value::Wire(wire)) = place.value {
            return wire;
        }
        let wire = self.circuit.placeholder(&place.name);
        place.value = Some(Value::Wire(wire));
        wire
    }

    pub(super) fn drive_wire(&mut self, place: usize, value: &Value) -> Outcome<()> {
        let mut wire = self.wire(value)?;
        if let Type::Word(Some(bits)) = &self.places[place].ascribed {
            wire = self.circuit.annotate(wire, bits);
        }
        let placeholder = self.placeholder(place);
        self.circuit.drive(placeholder, wire);
        self.checked(Value::Unknown).map(drop)
    }

    /// Makes outputs of all single values inside `value`, and gives their nesting.
    pub(super) fn outputs(&mut self, value: &Value) -> Outcome<Type> {
        if let Some(items) = self.items(value)? {
            return Ok(Type::Tuple(
                items
                    .iter()
                    .map(|item| self.outputs(item))
                    .collect::<Outcome<_>>()?,
            ));
        }
        let wire = self.wire(value)?;
        self.circuit.output(wire);
        Ok(Type::Any)
    }

    pub(super) fn finish_circuit(&mut self) -> Result<Option<Built>, Error> {
        let mut builder = std::mem::replace(&mut self.circuit, Circuit::auto_builder());
        if !self.is_complete || !self.errors.is_empty() {
            builder.unknown(&[]);
        }
        match builder.check() {
            // No value can be too wide for a width that is not known.
            Err(error) if matches!(self.width, Some(Value::Unknown)) => {
                error.without(ErrorKind::Width).map(|()| None)
            }
            checked => Ok(checked?
                .map(|circuit| Built::of_circuit(circuit, &self.inputs, self.output.clone()))),
        }
    }
}
