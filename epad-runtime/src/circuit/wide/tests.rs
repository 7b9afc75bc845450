use super::sparse::Sparse;
use crate::circuit::{Circuit, CircuitBuilder, Wire};
use crate::random::Random;
use crate::{Budget, Error, ErrorKind, Int, Reason, Source};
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
            assert_eq!(
                circuit.eval_dense(&inputs, &meter).unwrap().unwrap(),
                outputs
            );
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
        let found = super::product::product(&[&a, &b, &c], &window, &meter).unwrap();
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
    let square = wide(|builder, x| {
        let far = builder.shl(x, Int::pow2(90));
        builder.mul(far, far)
    });
    let stopped = square.eval_bit_in_small_space([1], Int::pow2(91), &Budget::new().steps(9999));
    assert_eq!(stopped.unwrap_err().reason(), Some(&Reason::Steps));
}

/// A circuit of width 2^200 on one input.
fn wide(body: impl FnOnce(&mut CircuitBuilder, Wire) -> Wire) -> Circuit {
    let mut builder = Circuit::builder(Int::pow2(200));
    let x = builder.input("x", 64);
    let output = body(&mut builder, x);
    builder.output(output);
    builder.finish().unwrap()
}

/// `x * 2^(2^exponent) + low`.
fn spread(builder: &mut CircuitBuilder, x: Wire, exponent: usize, low: i64) -> Wire {
    let (high, magnitude) = (
        builder.shl(x, Int::pow2(exponent)),
        builder.constant(low.abs()),
    );
    match low < 0 {
        true => builder.sub(high, magnitude),
        false => builder.add(high, magnitude),
    }
}

fn quickly(circuit: &Circuit, x: u64) -> Result<Int, Error> {
    circuit.eval_with([x], &Budget::new().steps(1_000_000))
}

#[test]
fn every_operation_works_at_a_width_of_two_to_the_200() {
    let top = wide(|builder, x| {
        let negated = builder.neg(x);
        builder.shr(negated, Int::pow2(200) - 5)
    });
    assert_eq!(
        (quickly(&top, 1), quickly(&top, 0)),
        (Ok(31.into()), Ok(0.into()))
    );
    let square = wide(|builder, x| {
        let negated = builder.neg(x);
        builder.mul(negated, negated)
    });
    assert_eq!(quickly(&square, 12).unwrap(), 144);
    let turned = wide(|builder, x| {
        let (offset, all) = (builder.constant(Int::pow2(199) + 3), builder.not(x));
        let there = builder.rotate_right_by(all, offset);
        let back = builder.rotate_left(there, Int::pow2(199) + 7);
        let flipped = builder.not(back);
        // The offset is -x - 1 modulo the width.
        builder.rotate_right_by(flipped, all)
    });
    assert_eq!(quickly(&turned, 5).unwrap(), 5 << 10);
    let masked = wide(|builder, x| {
        let (negated, mask) = (builder.neg(x), spread(builder, x, 150, -1));
        let (both, either) = (builder.and(negated, mask), builder.or(negated, mask));
        let (differing, difference) = (builder.xor(negated, mask), builder.sub(either, both));
        let (same, less) = (builder.eq(differing, difference), builder.lt(both, mask));
        let offset = builder.constant(Int::pow2(150));
        let high = builder.shr_by(both, offset);
        let high = builder.shl_by(high, same);
        builder.add(high, less)
    });
    assert_eq!(quickly(&masked, 10).unwrap(), 19);
}

#[test]
fn division_works_where_its_answer_can_be_held() {
    let exact = wide(|builder, x| {
        let (a, b) = (spread(builder, x, 190, -7), spread(builder, x, 100, 5));
        let product = builder.mul(a, b);
        let quotient = builder.div(product, b);
        builder.eq(quotient, a)
    });
    assert_eq!(quickly(&exact, 12345).unwrap(), 1);
    let modulus = BigInt::from(1_000_003);
    let remainder = wide(|builder, x| {
        let (a, b) = (spread(builder, x, 190, -7), builder.constant(&modulus));
        builder.rem(a, b)
    });
    let power = BigInt::from(2).modpow(&(BigInt::from(1) << 190), &modulus);
    assert_eq!(
        quickly(&remainder, 9).unwrap(),
        Int::from((power * 9 - 7) % modulus)
    );
    // A Fermat number leaves 2 when it is divided by an earlier one.
    let fermat = wide(|builder, x| {
        let (a, b) = (spread(builder, x, 190, 1), spread(builder, x, 100, 1));
        builder.rem(a, b)
    });
    assert_eq!(quickly(&fermat, 1).unwrap(), 2);
}

fn squared(builder: &mut CircuitBuilder, x: Wire, times: usize) -> Wire {
    (0..times).fold(x, |power, _| builder.mul(power, power))
}

#[test]
fn only_the_demanded_bits_are_computed() {
    let low = wide(|builder, x| {
        let (power, mask) = (squared(builder, x, 150), builder.constant(u64::MAX));
        builder.and(power, mask)
    });
    let expected = (0..150).fold(0x1234_5679_u64, |power, _| power.wrapping_mul(power));
    assert_eq!(quickly(&low, 0x1234_5679).unwrap(), expected);
    let power = wide(|builder, x| squared(builder, x, 100));
    assert_eq!(power.eval_bit([3], Int::pow2(150)), Ok(false));
}

#[test]
fn a_value_that_cannot_be_held_names_its_gate() {
    let budget = Budget::new().bits(1 << 16);
    let dense = wide(|builder, x| {
        let power = squared(builder, x, 15);
        builder.at(Source::new("power.rs", 7, 9, "p * p"));
        squared(builder, power, 1)
    });
    let error = dense.eval_with([3], &budget).unwrap_err();
    assert!(matches!(error.reason(), Some(Reason::Bits { .. })));
    let message = error.to_string();
    assert!(message.starts_with("power.rs:7:9: "), "{message}");
    assert!(
        message.ends_with("the gate `p * p` cannot be held"),
        "{message}"
    );
    let scattered = wide(|builder, x| {
        let binomial = spread(builder, x, 100, 1);
        squared(builder, binomial, 40)
    });
    let seventh = wide(|builder, x| {
        let (a, seven) = (spread(builder, x, 100, 1), builder.constant(7));
        builder.div(a, seven)
    });
    for (circuit, remark) in [
        (scattered, "a product, cannot be held"),
        (seventh, "a quotient, cannot be held"),
        (
            wide(CircuitBuilder::neg),
            "a difference, is too long to write",
        ),
    ] {
        let message = circuit.eval_with([3], &budget).unwrap_err().to_string();
        assert!(message.contains(remark), "{message}");
    }
}

#[test]
fn bad_requests_are_errors() {
    let circuit = wide(CircuitBuilder::not);
    assert_eq!(
        circuit.eval_bit([1], -1).unwrap_err().kind(),
        ErrorKind::Argument
    );
    assert_eq!(
        circuit.eval_window([1], 0, -1).unwrap_err().kind(),
        ErrorKind::Argument
    );
    assert_eq!(
        circuit.eval_word([1, 2]).unwrap_err().kind(),
        ErrorKind::Argument
    );
    assert_eq!(
        circuit.select_output(1).unwrap_err().kind(),
        ErrorKind::Argument
    );
    assert_eq!(circuit.eval_window([1], Int::pow2(200) - 2, 8).unwrap(), 3);
    let several = random_case(&mut Random::new(5), 8, 2, &OPERATIONS);
    let error = several.circuit.eval_bit(&several.inputs, 0).unwrap_err();
    assert!(error.to_string().contains("select_output"));
}
