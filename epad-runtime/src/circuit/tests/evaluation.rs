use super::{Operations, Sample, WIDTHS};
use crate::circuit::{Bound, Circuit};
use crate::random::Random;
use crate::{Budget, ErrorKind, Int, Reason};

fn mac() -> Circuit {
    let mut b = Circuit::builder(64);
    b.name("mac");
    let (x, y, carry) = (b.input("a", 32), b.input("b", 32), b.input("carry", 1));
    let product = b.mul(x, y);
    let sum = b.add(product, carry);
    b.output(sum);
    b.finish().unwrap()
}

#[test]
fn values_agree_with_num_bigint_and_stay_within_their_bounds() {
    let mut random = Random::new(1);
    for width in WIDTHS.into_iter().chain([3, 5, 1100, 3000]) {
        for _ in 0..30 {
            let sample = Sample::new(&mut random, width, 30, Operations::All);
            for _ in 0..4 {
                let inputs = sample.inputs(&mut random);
                let values = sample.circuit.eval_all(&inputs).unwrap();
                assert_eq!(values, sample.expected(&inputs), "{sample:?} at {inputs:?}");
                for (value, &output) in values.iter().zip(sample.circuit.outputs()) {
                    let largest = sample.circuit.largest(output);
                    assert!(
                        largest.bits() >= value.bit_len() && largest.bits() <= width,
                        "{sample:?}"
                    );
                    assert!(
                        value.bit_len() > 1024 || Bound::of(value).compare(largest).is_le(),
                        "{sample:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn lowering_keeps_the_values() {
    let mut random = Random::new(2);
    for width in WIDTHS.into_iter().chain([3, 5, 6, 1027]) {
        for _ in 0..(400 / width).clamp(2, 30) {
            let sample = Sample::new(&mut random, width, 20, Operations::All);
            let lowered = sample.circuit.lower().unwrap();
            assert!(lowered.is_primitive());
            assert_eq!(lowered.to_string(), sample.circuit.to_string());
            for _ in 0..4 {
                let inputs = sample.inputs(&mut random);
                assert_eq!(
                    lowered.eval_all(&inputs).unwrap(),
                    sample.expected(&inputs),
                    "{sample:?} at {inputs:?}"
                );
            }
        }
    }
}

#[test]
fn lowering_is_logarithmic_in_the_width_or_refuses() {
    let width = Int::pow2(100) + 3;
    let mut b = Circuit::builder(&width);
    let (x, y) = (b.input("x", &width), b.input("y", &width));
    let mut bitwise = b.clone();
    for output in [
        b.sub(x, y),
        b.not(x),
        b.le(x, y),
        b.shl_by(x, y),
        b.rotate_right_by(x, y),
    ] {
        b.output(output);
    }
    assert!(b.finish().unwrap().lower().unwrap().gate_count() < 5000);
    let both = bitwise.and(x, y);
    bitwise.output(both);
    assert_eq!(
        bitwise.finish().unwrap().lower().unwrap_err().kind(),
        ErrorKind::TooLarge
    );
}

#[test]
fn inputs_come_in_many_types() {
    let circuit = mac();
    assert_eq!(circuit.eval([6, 7, 1]).unwrap(), 43);
    assert_eq!(
        circuit.eval([0xFFFF_FFFF_u64, 0xFFFF_FFFF, 1]).unwrap(),
        0xFFFF_FFFE_0000_0002_u64
    );
    assert_eq!(circuit.eval(vec![Int::ONE; 3]).unwrap(), 2);
    assert_eq!(
        circuit
            .eval([2u8, 3, 0].map(num_bigint::BigUint::from))
            .unwrap(),
        6
    );
    let mut b = Circuit::auto_builder();
    let five = b.constant(5);
    b.output(five);
    assert_eq!(b.finish().unwrap().eval([]).unwrap(), 5);
}

#[test]
fn bad_inputs_are_named() {
    let message = |inputs: &[i32]| mac().eval(inputs).unwrap_err().to_string();
    assert_eq!(
        message(&[1]),
        "`mac<64>(a: word<32>, b: word<32>, carry: bit)` takes 3 inputs, but got 1"
    );
    assert_eq!(
        message(&[1, 1, 2]),
        "the input `carry` is 2, which needs 2 bits, but `carry: bit` allows 1"
    );
    assert_eq!(
        message(&[1, -1, 0]),
        "the input `b` is -1, but wires are never negative"
    );
    let stopped = mac().eval_with([1, 1, 1], &Budget::new().steps(2));
    assert_eq!(stopped.unwrap_err().reason(), Some(&Reason::Steps));
}

#[test]
fn calls_pass_arrays_and_return_tuples() {
    let mut b = Circuit::builder(8);
    let pair = b.input_array("pair", 1, 2);
    let (sum, carry) = (b.xor(pair[0], pair[1]), b.and(pair[0], pair[1]));
    b.output(sum);
    b.output(carry);
    let half = b.finish().unwrap();
    assert_eq!(half.eval([1, 1]).unwrap_err().kind(), ErrorKind::Argument);

    let mut b = Circuit::builder(8);
    let first = b.call_tuple(&half, ["low"], 2);
    let x = b.input_array("x", 1, 3);
    let second = b.call_tuple(&half, [vec![first[0], x[2]]], 2);
    b.define_element("low", 0, x[0]);
    b.define_element("low", 1, x[1]);
    let carry = b.or(first[1], second[1]);
    b.output(second[0]);
    b.output(carry);
    let full = b.finish().unwrap();
    for bits in 0..8u32 {
        let ones = bits.count_ones();
        assert_eq!(
            full.eval_all([bits & 1, bits >> 1 & 1, bits >> 2]).unwrap(),
            [ones & 1, ones >> 1]
        );
    }
}

#[test]
fn a_width_may_be_too_large_to_write_a_word() {
    let mut b = Circuit::builder(Int::pow2(100));
    let x = b.input("x", 1);
    let raised = b.shl(x, Int::pow2(99));
    let lowered = b.shr(raised, Int::pow2(99) - 2);
    let lowered = b.annotate(lowered, 3);
    b.output(lowered);
    assert_eq!(b.finish().unwrap().eval([1]).unwrap(), 4);
}

#[test]
fn a_long_chain_written_backwards_needs_no_stack() {
    const LENGTH: usize = 50_000;
    let mut b = Circuit::builder(32);
    let x = b.input("x", 32);
    for index in (1..=LENGTH).rev() {
        let before = b.element("sum", index - 1);
        let next = b.add(before, x);
        b.define_element("sum", index, next);
    }
    b.define_element("sum", 0, x);
    let last = b.element("sum", LENGTH);
    b.output(last);
    assert_eq!(b.finish().unwrap().eval([3]).unwrap(), 3 * (LENGTH + 1));
}

#[test]
fn a_batch_agrees_with_num_bigint() {
    let mut random = Random::new(6);
    let words = |values: Vec<Int>| values.into_iter().map(|value| value.to_u64().unwrap());
    for width in [1, 2, 13, 63, 64] {
        for count in [0, 1, 2, 3, 5, 8, 13, 21, 600] {
            let sample = Sample::new(&mut random, width, 40, Operations::All);
            let rows: Vec<Vec<Int>> = (0..count).map(|_| sample.inputs(&mut random)).collect();
            let expected: Vec<u64> = rows
                .iter()
                .flat_map(|row| words(sample.expected(row)))
                .collect();
            let rows: Vec<u64> = rows.into_iter().flat_map(words).collect();
            assert_eq!(
                sample.circuit.eval_batch(&rows).unwrap(),
                expected,
                "{sample:?}"
            );
            // With one output, most values die early and their registers are used again.
            let last = sample.circuit.select_output(39).unwrap();
            assert!(
                last.eval_batch(&rows)
                    .unwrap()
                    .iter()
                    .eq(expected.iter().skip(39).step_by(40))
            );
        }
    }
}

#[test]
fn a_bad_batch_names_its_row() {
    let mut rows = vec![1; 3 * 700];
    rows[3 * 650 + 2] = 2;
    let error = mac().eval_batch(&rows).unwrap_err().to_string();
    assert!(
        error.starts_with("in row 650, the input `carry` is 2"),
        "{error}"
    );
    assert_eq!(
        mac().eval_batch(&rows[..4]).unwrap_err().kind(),
        ErrorKind::Argument
    );
}
