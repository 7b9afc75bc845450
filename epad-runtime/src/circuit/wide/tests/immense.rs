//! Circuits whose words could never be written out.

use crate::circuit::{Circuit, CircuitBuilder, Wire};
use crate::{Budget, Error, ErrorKind, Int, Reason, Source};
use num_bigint::BigInt;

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
    let mut builder = Circuit::builder(8);
    let x = builder.input("x", 8);
    builder.output(x);
    builder.output(x);
    let error = builder.finish().unwrap().eval_bit([1], 0).unwrap_err();
    assert!(error.to_string().contains("select_output"));
}

#[test]
fn the_scan_in_small_space_stops_with_its_budget() {
    let square = wide(|builder, x| {
        let far = builder.shl(x, Int::pow2(90));
        builder.mul(far, far)
    });
    let stopped = square.eval_bit_in_small_space([1], Int::pow2(91), &Budget::new().steps(9999));
    assert_eq!(stopped.unwrap_err().reason(), Some(&Reason::Steps));
}

#[test]
fn a_carry_crosses_a_long_run_into_the_window() {
    let sum = wide(|builder, x| {
        let one = builder.constant(1);
        let run = spread(builder, one, 150, -5);
        builder.add(run, x)
    });
    assert_eq!(sum.eval_window([4], Int::pow2(150) - 2, 3).unwrap(), 0b011);
    assert_eq!(sum.eval_window([5], Int::pow2(150) - 2, 3).unwrap(), 0b100);
}

#[test]
fn a_window_of_a_product_needs_only_the_terms_near_it() {
    // Digit `i` of the square of `1 + B + ... + B^(n - 1)` is `i + 1`, and that of its fourth power
    // is `(i + 1)(i + 2)(i + 3) / 6`. In the second, searching four factors at once does not pay.
    for (doublings, squarings, digit, expected) in [(12, 1, 3000, 3001), (6, 2, 60, 39_711)] {
        let power = wide(|builder, x| {
            let series = (0..doublings).fold(x, |series, doubling| {
                let moved = builder.shl(series, Int::pow2(100 + doubling));
                builder.add(series, moved)
            });
            squared(builder, series, squarings)
        });
        let budget = Budget::new().steps(400_000);
        assert_eq!(
            power
                .eval_window_with([1], Int::pow2(100) * digit, 64, &budget)
                .unwrap(),
            expected
        );
    }
}
