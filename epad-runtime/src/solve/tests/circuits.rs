//! Inverting and comparing circuits.

use crate::circuit::tests::{Operations, Sample};
use crate::circuit::{Circuit, CircuitBuilder, Wire};
use crate::compile::Style;
use crate::random::Random;
use crate::solve::Validity;
use crate::{Budget, ErrorKind, Int};

fn circuit(width: i64, build: impl FnOnce(&mut CircuitBuilder, Wire, Wire) -> Wire) -> Circuit {
    let mut b = Circuit::builder(width);
    let (x, y) = (b.input("x", width), b.input("y", width));
    let output = build(&mut b, x, y);
    b.output(output);
    b.finish().unwrap()
}

fn compare(left: &Circuit, right: &Circuit) -> Validity {
    left.equivalent_with(right, &Budget::new().steps(100_000_000))
        .unwrap()
}

#[test]
fn ring_laws_hold_at_any_width() {
    let difference_of_squares = circuit(64, |b, x, y| {
        let (left, right) = (b.mul(x, x), b.mul(y, y));
        b.sub(left, right)
    });
    let product = circuit(64, |b, x, y| {
        let (sum, difference) = (b.add(y, x), b.sub(x, y));
        b.mul(sum, difference)
    });
    assert!(compare(&difference_of_squares, &product).is_valid());
}

#[test]
fn the_solver_proves_what_polynomials_do_not() {
    let by_shifts = circuit(32, |b, x, _| {
        let high = b.shr(x, 5);
        b.shl(high, 5)
    });
    let by_remainder = circuit(32, |b, x, _| {
        let modulus = b.constant(32);
        let rest = b.rem(x, modulus);
        b.sub(x, rest)
    });
    assert!(compare(&by_shifts, &by_remainder).is_valid());
}

#[test]
fn carries_and_bitwise_gates_are_compared_bit_by_bit() {
    let by_carries = circuit(24, |b, x, y| {
        let (odd, both) = (b.xor(x, y), b.and(x, y));
        let carries = b.shl(both, 1);
        b.add(odd, carries)
    });
    assert!(compare(&by_carries, &circuit(24, |b, x, y| b.add(x, y))).is_valid());
    let square = circuit(32, |b, x, _| b.mul(x, x));
    assert_eq!(square.find_input([3]).unwrap(), None);
    assert_eq!(
        square
            .eval(square.find_input([17]).unwrap().unwrap())
            .unwrap(),
        17
    );
    assert_eq!(square.find_input([Int::pow2(32) + 1]).unwrap(), None);
}

#[test]
fn a_difference_at_a_single_input_is_found() {
    let rarely_one = circuit(40, |b, x, _| {
        let (factor, target) = (b.constant(1_000_003), b.constant(123_456_789));
        let product = b.mul(x, factor);
        b.eq(product, target)
    });
    let Validity::Counterexample(inputs) =
        compare(&rarely_one, &circuit(40, |b, _, _| b.constant(0)))
    else {
        panic!()
    };
    assert_eq!((&inputs["x"] * 1_000_003).low_bits(40), 123_456_789);
}

#[test]
fn inputs_are_found_exactly_where_they_exist() {
    for width in [4, 48] {
        let even = circuit(width, |b, x, y| {
            let (left, right) = (b.shl(x, 1), b.shl(y, 2));
            b.add(left, right)
        });
        assert_eq!(
            even.eval(even.find_input([10]).unwrap().unwrap()).unwrap(),
            10
        );
        assert_eq!(even.find_input([11]).unwrap(), None);
        assert_eq!(
            even.find_input([1, 2]).unwrap_err().kind(),
            ErrorKind::Argument
        );
    }
    let product = circuit(64, |b, x, y| b.mul(x, y));
    assert_eq!(
        product
            .eval(product.find_input([987_654_321]).unwrap().unwrap())
            .unwrap(),
        987_654_321
    );
}

#[test]
fn compiled_circuits_with_known_inputs_allow_only_their_outputs() {
    let mut random = Random::new(9);
    for (width, style) in [
        (3, Style::Paper),
        (16, Style::Paper),
        (8, Style::Compact),
        (64, Style::Compact),
        (600, Style::Compact),
    ] {
        let sample = Sample::new(
            &mut random,
            width,
            12,
            if width > 64 {
                Operations::Primitive
            } else {
                Operations::All
            },
        );
        let (inputs, compiled) = (
            sample.inputs(&mut random),
            sample.circuit.compile_as(style).unwrap(),
        );
        let mut b = compiled.formula().to_builder();
        compiled
            .input_vars()
            .iter()
            .zip(&inputs)
            .for_each(|(var, value)| b.demand(|b| b.eq(var, Int::from(value))));
        let outputs = b
            .finish()
            .unwrap()
            .solutions_with(compiled.outputs(), &Budget::new().steps(200_000_000))
            .unwrap();
        let outputs: Vec<Vec<Int>> = outputs
            .map(|model| model.unwrap().values().to_vec())
            .collect();
        assert_eq!(
            outputs,
            [sample.circuit.eval_all(&inputs).unwrap()],
            "width {width}"
        );
    }
}
