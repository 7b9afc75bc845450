//! Random circuits, each with a description that `num-bigint` evaluates on its own.

use crate::Int;
use crate::circuit::{Circuit, CircuitBuilder, Wire};
use crate::random::Random;
use num_bigint::BigUint;

pub(crate) const WIDTHS: [usize; 8] = [1, 2, 63, 64, 65, 128, 129, 1000];

#[derive(Clone, Copy)]
pub(crate) enum Operations {
    Primitive,
    All,
}

/// The primitives come first.
const NAMES: [&str; 25] = [
    "+", "*", "<<", ">>", "const", "-", "/", "%", "&", "|", "^", "==", "!=", "<", "<=", ">", ">=",
    "!", "neg", "rotl", "rotr", "<< by", ">> by", "rotl by", "rotr by",
];

#[derive(Debug)]
struct Step {
    name: &'static str,
    operands: [usize; 2],
    /// The literal or the offset.
    number: Int,
}

#[derive(Debug)]
pub(crate) struct Sample {
    pub circuit: Circuit,
    width: usize,
    input_bits: Vec<usize>,
    steps: Vec<Step>,
}

/// Favours the values at which carries, wraps and zero divisors happen.
fn value(random: &mut Random, bits: usize) -> Int {
    match random.below(8) {
        0 => Int::from(random.below(4)).low_bits(bits),
        1 => Int::from(-random.between(1, 3)).low_bits(bits),
        2 => Int::pow2(random.below(bits)),
        3 => Int::from(random.below(bits + 2)).low_bits(bits),
        _ => random.bits(bits),
    }
}

impl Sample {
    /// Every gate is an output, so none is dropped and no wrong value is masked.
    pub fn new(random: &mut Random, width: usize, gates: usize, operations: Operations) -> Sample {
        let names = match operations {
            Operations::Primitive => &NAMES[..5],
            Operations::All => &NAMES,
        };
        let input_bits = vec![
            width,
            width,
            1 + random.below(width),
            1 + random.below(width.min(9)),
        ];
        let mut builder = Circuit::builder(width);
        builder.allow_overshift();
        let mut wires: Vec<Wire> = (input_bits.iter().enumerate())
            .map(|(index, &bits)| builder.input(&format!("x{index}"), bits))
            .collect();
        let mut steps = Vec::new();
        for _ in 0..gates {
            let name = names[random.below(names.len())];
            let number = if name == "const" {
                value(random, width)
            } else {
                random.below(width + 2).into()
            };
            let operands = [(); 2].map(|()| random.below(wires.len()));
            let step = Step {
                name,
                operands,
                number,
            };
            wires.push(step.build(&mut builder, &wires));
            builder.output(wires[wires.len() - 1]);
            steps.push(step);
        }
        Sample {
            circuit: builder.finish().unwrap(),
            width,
            input_bits,
            steps,
        }
    }

    pub fn inputs(&self, random: &mut Random) -> Vec<Int> {
        self.input_bits
            .iter()
            .map(|&bits| value(random, bits))
            .collect()
    }

    pub fn expected(&self, inputs: &[Int]) -> Vec<Int> {
        let mut values: Vec<BigUint> = inputs.iter().map(natural).collect();
        for step in &self.steps {
            values.push(step.apply(self.width, &values));
        }
        values[inputs.len()..].iter().map(Int::from).collect()
    }
}

fn natural(value: &Int) -> BigUint {
    num_bigint::BigInt::from(value).try_into().unwrap()
}

impl Step {
    fn build(&self, builder: &mut CircuitBuilder, wires: &[Wire]) -> Wire {
        let ([a, b], number) = (self.operands.map(|operand| wires[operand]), &self.number);
        match self.name {
            "+" => builder.add(a, b),
            "*" => builder.mul(a, b),
            "<<" => builder.shl(a, number),
            ">>" => builder.shr(a, number),
            "const" => builder.constant(number),
            "-" => builder.sub(a, b),
            "/" => builder.div(a, b),
            "%" => builder.rem(a, b),
            "&" => builder.and(a, b),
            "|" => builder.or(a, b),
            "^" => builder.xor(a, b),
            "==" => builder.eq(a, b),
            "!=" => builder.ne(a, b),
            "<" => builder.lt(a, b),
            "<=" => builder.le(a, b),
            ">" => builder.gt(a, b),
            ">=" => builder.ge(a, b),
            "!" => builder.not(a),
            "neg" => builder.neg(a),
            "rotl" => builder.rotate_left(a, number),
            "rotr" => builder.rotate_right(a, number),
            "<< by" => builder.shl_by(a, b),
            ">> by" => builder.shr_by(a, b),
            "rotl by" => builder.rotate_left_by(a, b),
            _ => builder.rotate_right_by(a, b),
        }
    }

    fn apply(&self, width: usize, values: &[BigUint]) -> BigUint {
        let ([a, b], number) = (
            self.operands.map(|operand| &values[operand]),
            natural(&self.number),
        );
        let modulus = BigUint::from(1u8) << width;
        let offset = if self.name.ends_with("by") {
            b
        } else {
            &number
        };
        let shift = usize::try_from(offset).map_or(width, |offset| offset.min(width));
        let turn = usize::try_from(offset % width).unwrap();
        let exact = match self.name {
            "+" => a + b,
            "*" => a * b,
            "<<" | "<< by" => a << shift,
            ">>" | ">> by" => a >> shift,
            "const" => number,
            "-" => a + &modulus - b,
            "/" if *b == BigUint::ZERO => &modulus - 1u8,
            "/" => a / b,
            "%" if *b == BigUint::ZERO => a.clone(),
            "%" => a % b,
            "&" => a & b,
            "|" => a | b,
            "^" => a ^ b,
            "==" => (a == b).into(),
            "!=" => (a != b).into(),
            "<" => (a < b).into(),
            "<=" => (a <= b).into(),
            ">" => (a > b).into(),
            ">=" => (a >= b).into(),
            "!" => &modulus - 1u8 - a,
            "neg" => &modulus - a,
            "rotl" | "rotl by" => (a << turn) | (a >> (width - turn)),
            _ => (a >> turn) | (a << (width - turn)),
        };
        exact % modulus
    }
}
