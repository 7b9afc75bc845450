//! Seeded random circuits, at widths where `num-bigint` can follow.

use crate::circuit::dense::Dense;
use crate::circuit::wide::product::product;
use crate::circuit::wide::sparse::{Chunk, Sparse};
use crate::circuit::{Circuit, CircuitBuilder, Wire};
use crate::random::Random;
use crate::{Budget, Int};
use num_bigint::BigInt;

const ROUNDS: usize = 60;

/// A word of a few long runs and dense stretches, which often reach its two ends.
fn patchy(random: &mut Random, width: usize) -> Int {
    let mut word = Int::ZERO;
    for _ in 0..random.below(12) {
        let start = if random.one_in(5) {
            0
        } else {
            random.below(width)
        };
        word = match random.below(8) {
            0 | 1 => word ^ (Int::pow2(width) - Int::pow2(start)),
            2 => word + (random.bits(200) << start),
            3 => word - Int::pow2(start),
            _ => word + Int::pow2(start),
        };
    }
    word.low_bits(width)
}

type Operation = (
    fn(&mut CircuitBuilder, Wire, Wire) -> Wire,
    fn(&BigInt, &BigInt, usize) -> BigInt,
);

fn rotated(a: &BigInt, offset: &BigInt, width: usize) -> BigInt {
    let offset = usize::try_from(offset % width).unwrap();
    a << offset | a >> (width - offset)
}

fn clamped(offset: &BigInt, width: usize) -> usize {
    usize::try_from(offset).map_or(width, |offset| offset.min(width))
}

/// The two primitives come first.
const OPERATIONS: [Operation; 17] = [
    (CircuitBuilder::add, |a, b, _| a + b),
    (CircuitBuilder::mul, |a, b, _| a * b),
    (CircuitBuilder::sub, |a, b, _| a - b),
    (CircuitBuilder::div, |a, b, _| {
        a.checked_div(b).unwrap_or((-1).into())
    }),
    (CircuitBuilder::rem, |a, b, _| {
        a - a.checked_div(b).unwrap_or_default() * b
    }),
    (CircuitBuilder::and, |a, b, _| a & b),
    (CircuitBuilder::or, |a, b, _| a | b),
    (CircuitBuilder::xor, |a, b, _| a ^ b),
    (CircuitBuilder::eq, |a, b, _| (a == b).into()),
    (CircuitBuilder::ne, |a, b, _| (a != b).into()),
    (CircuitBuilder::lt, |a, b, _| (a < b).into()),
    (CircuitBuilder::le, |a, b, _| (a <= b).into()),
    (CircuitBuilder::shl_by, |a, b, width| a << clamped(b, width)),
    (CircuitBuilder::shr_by, |a, b, width| a >> clamped(b, width)),
    (CircuitBuilder::rotate_left_by, rotated),
    (CircuitBuilder::rotate_right_by, |a, b, width| {
        rotated(a, &(width - b % width), width)
    }),
    (|builder, a, _| builder.not(a), |a, _, _| !a),
];

struct Case {
    circuit: Circuit,
    inputs: Vec<Int>,
    /// By `num-bigint`, for every gate.
    outputs: Vec<Int>,
}

fn random_case(random: &mut Random, width: usize, gates: usize, operations: &[Operation]) -> Case {
    let mut builder = Circuit::builder(width);
    let mut inputs: Vec<Int> = (0..3).map(|_| patchy(random, width)).collect();
    inputs.push(random.below(width).into());
    let wires = builder.input_array("x", width, inputs.len());
    let mut known: Vec<(Wire, BigInt)> = wires
        .into_iter()
        .zip(inputs.iter().map(BigInt::from))
        .collect();
    let (mask, mut outputs) = ((BigInt::from(1) << width) - 1, Vec::new());
    for _ in 0..gates {
        let recent = known.len() - 1 - random.below(2);
        let ((a, x), (b, y)) = (&known[recent], &known[random.below(known.len())]);
        let offset = random.below(width);
        let (wire, value) = match random.below(10) {
            0 => (builder.shl(*a, offset), x << offset),
            1 => (builder.shr(*a, offset), x >> offset),
            2 if operations.len() > 2 => (
                builder.rotate_left(*a, offset),
                rotated(x, &offset.into(), width),
            ),
            choice => {
                let count = if choice < 5 { 2 } else { operations.len() };
                let (gate, operation) = operations[random.below(count)];
                (gate(&mut builder, *a, *b), operation(x, y, width))
            }
        };
        let value: BigInt = value & &mask;
        builder.output(wire);
        outputs.push(Int::from(&value));
        known.push((wire, value));
    }
    let circuit = builder.finish().unwrap();
    Case {
        circuit,
        inputs,
        outputs,
    }
}

#[test]
fn sparse_and_dense_evaluation_agree_with_num_bigint() {
    let (mut random, meter) = (Random::new(1), Budget::new().start());
    for width in [1, 2, 64, 65, 700, 3000, 20_000] {
        for _ in 0..ROUNDS {
            let Case {
                circuit,
                inputs,
                outputs,
            } = random_case(&mut random, width, 8, &OPERATIONS);
            assert_eq!(circuit.eval_wide(&inputs, &meter).unwrap(), outputs);
            let plain = circuit.eval_plain(Dense::new(&circuit, &meter), &inputs, &meter);
            assert_eq!(plain.unwrap().unwrap(), outputs);
        }
    }
}

#[test]
fn windows_bits_and_runs_agree_with_the_whole_output() {
    let mut random = Random::new(2);
    for (width, operations) in [(70, 17), (2000, 17), (20_000, 17), (30_000, 2)] {
        for _ in 0..ROUNDS {
            let case = random_case(&mut random, width, 5, &OPERATIONS[..operations]);
            for (position, whole) in case.outputs.iter().enumerate() {
                let circuit = case.circuit.select_output(position).unwrap();
                let (start, length) = (
                    random.below(width + 9),
                    random.below(width) >> random.below(12),
                );
                let expected = (whole >> start).low_bits(length);
                assert_eq!(
                    circuit.eval_window(&case.inputs, start, length).unwrap(),
                    expected
                );
                assert_eq!(
                    circuit.eval_bit(&case.inputs, start).unwrap(),
                    whole.bit(start)
                );
            }
            let word = case
                .circuit
                .select_output(1)
                .unwrap()
                .eval_word(&case.inputs)
                .unwrap();
            let (whole, start) = (&case.outputs[1], random.below(width));
            assert_eq!(word.bit_len(), whole.bit_len());
            assert_eq!(word.bit(start), whole.bit(start));
            assert_eq!(
                word.window(start, 99).unwrap(),
                (whole >> start).low_bits(99)
            );
            let chunks = word.0.chunks();
            assert!(
                chunks
                    .windows(2)
                    .all(|pair| pair[0].end() < pair[1].position)
            );
            assert!(
                chunks.len() == 1
                    || word.0.stored_bits() == chunks.iter().map(Chunk::stored_bits).sum::<u64>()
            );
            let runs: Vec<_> = word.runs().collect();
            assert!(runs.windows(2).all(|pair| pair[0].end < pair[1].start));
            assert_eq!(
                runs.iter()
                    .map(|run| Sparse::ones(run).to_int())
                    .sum::<Int>(),
                *whole
            );
        }
    }
}

#[test]
fn windows_of_several_signed_factors_get_their_carries() {
    let (mut random, meter) = (Random::new(3), Budget::new().start());
    for _ in 0..5 * ROUNDS {
        // Positions on a grid make partial products meet and cancel.
        let mut factor = || {
            let terms = (0..5).map(|_| Int::from(random.between(-1, 1)) << (700 * random.below(9)));
            terms.sum::<Int>().abs()
        };
        let factors = [factor(), factor(), factor()];
        let (start, length) = (350 * random.below(48), 1 + random.below(1500));
        let expected = (factors.iter().product::<Int>() >> start).low_bits(length) << start;
        let [a, b, c] = factors.map(Sparse::from);
        let window = start.into()..(start + length).into();
        let found = product(&[&a, &b, &c], &window, &meter).unwrap();
        assert_eq!(found.to_int(), expected);
    }
}

#[test]
fn the_scan_in_small_space_finds_the_same_bits() {
    let mut random = Random::new(4);
    for (width, operations) in [(7, 2), (10, 2), (3, 3)] {
        for _ in 0..20 {
            let case = random_case(&mut random, width, 4, &OPERATIONS[..operations]);
            let (circuit, at) = (
                case.circuit.select_output(3).unwrap(),
                random.below(width + 1),
            );
            let bit = circuit.eval_bit_in_small_space(&case.inputs, at, &Budget::new());
            assert_eq!(bit, Ok(case.outputs[3].bit(at)));
        }
    }
}

#[test]
fn runs_near_the_length_at_which_chunks_are_cut_survive_every_window() {
    let mut random = Random::new(5);
    for _ in 0..10 * ROUNDS {
        // Whether such a run spans eight whole limbs depends on where its chunk starts.
        let mut value = Int::ZERO;
        for _ in 0..4 {
            value = (value << (500 + random.below(90))) + random.between(-9, 9);
        }
        let (start, length) = (random.below(1800), random.below(900));
        let window = start.into()..(start + length).into();
        let expected = (&value >> start).low_bits(length) << start;
        assert_eq!(Sparse::from(value).within(&window).to_int(), expected);
    }
}
