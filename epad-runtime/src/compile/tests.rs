use super::{Compiled, Style};
use crate::circuit::Circuit;
use crate::circuit::tests::{Operations, Sample, WIDTHS};
use crate::random::Random;
use crate::{Budget, ErrorKind, Int, Reason};

fn check_witness(sample: &Sample, compiled: &Compiled, random: &mut Random) {
    let inputs = sample.inputs(random);
    let mut model = compiled.witness(&inputs).unwrap();
    let outputs: Vec<Int> = compiled.outputs().map(|name| model[name].clone()).collect();
    assert_eq!(
        outputs,
        sample.expected(&inputs),
        "{sample:?} at {inputs:?}"
    );
    let verdict = compiled.formula().check(&model);
    verdict.unwrap_or_else(|error| panic!("{error} in {sample:?} at {inputs:?}"));
    let changed = compiled.outputs().nth(random.below(outputs.len())).unwrap();
    model.set(changed, &model[changed] ^ 1).unwrap();
    assert_eq!(
        compiled.formula().check(&model).unwrap_err().kind(),
        ErrorKind::Violated
    );
}

#[test]
fn witnesses_pass_until_an_output_is_changed() {
    let mut random = Random::new(4);
    for width in WIDTHS.into_iter().chain([3, 6, 300, 1600]) {
        for (style, operations, rounds) in [
            (Style::Compact, Operations::Primitive, 4),
            (Style::Compact, Operations::All, (1000 / width).clamp(4, 20)),
            (Style::Paper, Operations::Primitive, 1),
            (Style::Paper, Operations::All, 1),
        ] {
            for _ in 0..rounds {
                let sample = Sample::new(&mut random, width, 16, operations);
                let compiled = sample.circuit.compile_as(style).unwrap();
                for _ in 0..2 {
                    check_witness(&sample, &compiled, &mut random);
                }
            }
        }
    }
}

#[test]
fn a_wide_gate_takes_few_atoms() {
    let sample = Sample::new(&mut Random::new(5), 4096, 1250, Operations::Primitive);
    let atoms = sample
        .circuit
        .compile()
        .unwrap()
        .formula()
        .divisibility_count();
    assert!(atoms <= 7 * sample.circuit.gate_count(), "{atoms}");
}

#[test]
fn short_powers_are_coefficients_and_idle_reductions_are_skipped() {
    let mut b = Circuit::builder(Int::pow2(100));
    let (x, y) = (b.input("out", 32), b.input("y", 32));
    let (product, raised) = (b.mul(x, y), b.shl(y, 70));
    let sum = b.add(product, raised);
    b.output(sum);
    let compiled = b.finish().unwrap().compile().unwrap();
    assert_eq!(compiled.formula().divisibility_count(), 1);
    assert_eq!(
        compiled
            .inputs()
            .chain(compiled.outputs())
            .collect::<Vec<_>>(),
        ["out", "y", "out_"]
    );
    assert_eq!(compiled.witness([3, 1]).unwrap()["out_"], Int::pow2(70) + 3);
    assert_eq!(
        compiled.witness([3]).unwrap_err().kind(),
        ErrorKind::Argument
    );
}

#[test]
fn an_immense_circuit_compiles_but_has_no_witness() {
    let mut b = Circuit::builder(Int::pow2(100));
    let x = b.input("x", 1);
    let raised = b.shl(x, Int::pow2(99));
    let lowered = b.shr(raised, Int::pow2(99) - 2);
    b.output(lowered);
    let circuit = b.finish().unwrap();
    let error = circuit.compile().unwrap().witness([1]).unwrap_err();
    assert!(
        matches!(error.reason(), Some(Reason::Bits { .. })),
        "{error}"
    );
    let stopped = circuit.compile_with(Style::Compact, &Budget::new().steps(100));
    assert_eq!(stopped.unwrap_err().reason(), Some(&Reason::Steps));
}

#[test]
fn the_papers_style_refuses_what_would_not_fit_in_memory() {
    let mut b = Circuit::builder(Int::pow2(100));
    let x = b.input("x", 1);
    let shifted = (0..1000).fold(x, |word, _| b.shl(word, Int::pow2(90) - 1));
    b.output(shifted);
    assert_eq!(
        b.finish()
            .unwrap()
            .compile_as(Style::Paper)
            .unwrap_err()
            .kind(),
        ErrorKind::TooLarge
    );
}

#[test]
fn too_many_bitwise_gates_are_refused_at_once() {
    let message = |width: usize, gates| {
        let mut b = Circuit::builder(width);
        let (x, y) = (b.input("x", width), b.input("y", width));
        let mixed = (0..gates).fold(x, |word, _| b.xor(word, y));
        b.output(mixed);
        let budget = Budget::new().steps(10_000);
        b.finish()
            .unwrap()
            .compile_with(Style::Compact, &budget)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        message(4096, 1000),
        "the circuit's formula needs 8192003 variables or more, and the limit is 4194304"
    );
    assert_eq!(
        message(65537, 1),
        "a bitwise operation on 65537 bits takes them one at a time, and the limit is 65536"
    );
}

/// A witness shows that the right outputs are possible. This shows that no others are.
#[test]
fn the_formula_allows_no_other_output() {
    let mut random = Random::new(9);
    for (width, style, rounds) in [
        (1, Style::Compact, 10),
        (3, Style::Compact, 30),
        (8, Style::Compact, 20),
        (65, Style::Compact, 5),
        (600, Style::Compact, 3),
        (3, Style::Paper, 3),
    ] {
        for _ in 0..rounds {
            let operations = if width < 100 {
                Operations::All
            } else {
                Operations::Primitive
            };
            let sample = Sample::new(&mut random, width, 6, operations);
            let (compiled, inputs) = (
                sample.circuit.compile_as(style).unwrap(),
                sample.inputs(&mut random),
            );
            let mut b = compiled.formula().to_builder();
            for (var, value) in compiled.input_vars().iter().zip(&inputs) {
                b.demand(|b| b.eq(var, value));
            }
            let outputs = compiled.output_vars().iter().zip(sample.expected(&inputs));
            let wrong: Vec<_> = outputs.map(|(var, value)| b.ne(var, value)).collect();
            b.demand(|b| b.or(wrong));
            let verdict = b
                .finish()
                .unwrap()
                .solve_with(&Budget::new().steps(5_000_000));
            assert!(
                matches!(verdict, crate::Verdict::Unsat(_)),
                "{verdict:?} for {sample:?} at {inputs:?}"
            );
        }
    }
}

#[test]
fn a_check_on_several_cores_finds_a_wrong_product() {
    const WIDTH: usize = 1 << 14;
    let mut b = Circuit::builder(WIDTH);
    let x = b.input("x", WIDTH);
    let power = (0..8).fold(x, |power, _| b.mul(power, x));
    b.output(power);
    let compiled = b.finish().unwrap().compile().unwrap();
    let mut model = compiled.witness([Random::new(10).bits(WIDTH) | 1]).unwrap();
    compiled.formula().check(&model).unwrap();
    // Adding the modulus keeps the gate's value, so only the product's own atom can notice.
    let names = model.iter().map(|(name, _)| name.into_owned());
    let name = names
        .filter(|name| name.starts_with("product"))
        .last()
        .unwrap();
    model.set(&name, &model[&*name] + Int::pow2(WIDTH)).unwrap();
    let error = compiled.formula().check(&model).unwrap_err().to_string();
    assert!(error.contains(&name) && error.contains(" | "), "{error}");
}
