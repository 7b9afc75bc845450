use crate::boolean::{Qbf, QbfBuilder, Signal};
use crate::circuit::Gate;
use crate::random::Random;
use crate::{Budget, ErrorKind, Int, Reason};

/// A signal, and its value under every assignment of all variables.
type Known = (Signal, Vec<bool>);

fn random_matrix(random: &mut Random, builder: &mut QbfBuilder, variables: &[Signal]) -> Known {
    let column = |position: usize| {
        (0..1 << variables.len())
            .map(|row| row >> position & 1 == 1)
            .collect()
    };
    let mut known: Vec<Known> = variables
        .iter()
        .enumerate()
        .map(|(at, &signal)| (signal, column(at)))
        .collect();
    type Connective = (
        fn(&mut QbfBuilder, Signal, Signal) -> Signal,
        fn(bool, bool) -> bool,
    );
    let connectives: [Connective; 5] = [
        (QbfBuilder::and, |a, b| a & b),
        (QbfBuilder::or, |a, b| a | b),
        (QbfBuilder::xor, |a, b| a ^ b),
        (QbfBuilder::iff, |a, b| a == b),
        (QbfBuilder::implies, |a, b| a <= b),
    ];
    for _ in 0..random.below(9) {
        let (connect, meaning) = connectives[random.below(5)];
        let ((a, left), (b, right)) = (&known[known.len() - 1], &known[random.below(known.len())]);
        let values = left
            .iter()
            .zip(right)
            .map(|(&a, &b)| meaning(a, !b))
            .collect();
        known.push((connect(builder, *a, !*b), values));
    }
    known.pop().unwrap()
}

#[test]
fn circuits_and_direct_evaluation_agree_with_brute_force() {
    let (mut random, mut mixed) = (Random::new(1), 0);
    for _ in 0..100 {
        let (mut builder, index_bits) = (Qbf::builder(), random.below(4));
        let universal: Vec<bool> = (0..random.below(4)).map(|_| random.one_in(2)).collect();
        let mut variables = vec![builder.input("x")];
        variables.extend((0..index_bits).map(|_| builder.index_bit()));
        variables.extend(universal.iter().map(|&all| {
            if all {
                builder.forall()
            } else {
                builder.exists()
            }
        }));
        let (matrix, mut values) = random_matrix(&mut random, &mut builder, &variables);
        for &all in universal.iter().rev() {
            let (low, high) = values.split_at(values.len() / 2);
            values = low
                .iter()
                .zip(high)
                .map(|(a, b)| if all { a & b } else { a | b })
                .collect();
        }
        mixed += usize::from(values.contains(&true) && values.contains(&false));
        let qbf = builder.finish(matrix).unwrap();
        let circuit = qbf.to_circuit().unwrap();
        assert!(circuit.is_primitive());
        assert!(
            !circuit
                .gates()
                .iter()
                .any(|gate| matches!(gate, Gate::Constant(value) if *value > 1))
        );
        let first = [false, true]
            .into_iter()
            .find(|&x| values.iter().skip(x.into()).step_by(2).any(|&value| value));
        assert_eq!(qbf.find_input().unwrap(), first.map(|x| vec![x]));
        let x = random.below(2);
        let expected: Int = (0..1 << index_bits)
            .map(|index| Int::from(values[2 * index + x]) << index)
            .sum();
        assert_eq!(qbf.eval(&[x == 1]).unwrap(), expected);
        assert_eq!(circuit.eval([x]).unwrap(), expected);
        let index = random.below(1 << index_bits);
        assert_eq!(circuit.eval_bit([x], index).unwrap(), expected.bit(index));
    }
    assert!(mixed > 40, "{mixed}");
}

/// The Boolean circuit of a function on states of two bits.
fn lookup(builder: &mut QbfBuilder, table: [usize; 4], state: &[Signal]) -> Vec<Signal> {
    let bit = |position: usize| {
        let [a, b, c, d] = table.map(|next| builder.constant(next >> position & 1 == 1));
        let (low, high) = (
            builder.select(state[0], b, a),
            builder.select(state[0], d, c),
        );
        builder.select(state[1], high, low)
    };
    (0..2).map(bit).collect()
}

#[test]
fn halving_agrees_with_running_the_machine() {
    let mut random = Random::new(2);
    for round in 0..24 {
        let (table, halvings) = ([(); 4].map(|()| random.below(4)), round % 4);
        let mut builder = Qbf::builder();
        let start = [builder.index_bit(), builder.input("high")];
        let step = |builder: &mut QbfBuilder, state: &[Signal]| lookup(builder, table, state);
        let qbf = builder
            .finish_machine(&start, halvings, step, |_, state| state[0])
            .unwrap();
        let high = random.below(2);
        let last = |low: usize| (0..1 << halvings).fold(2 * high + low, |state, _| table[state]);
        let expected = last(0) % 2 + 2 * (last(1) % 2);
        assert_eq!(qbf.eval(&[high == 1]).unwrap(), expected);
        if halvings < 2 || round == 2 {
            assert_eq!(qbf.to_circuit().unwrap().eval([high]).unwrap(), expected);
        }
    }
}

fn random_qdimacs(variables: usize, clauses: usize) -> String {
    let (mut random, mut text) = (Random::new(3), format!("p cnf {variables} {clauses}\n"));
    for variable in 1..=variables {
        text += &format!("{} {variable} 0\n", ["a", "e"][variable % 2]);
    }
    for _ in 0..clauses {
        let [a, b, c] =
            [(); 3].map(|()| random.between(1, variables as i64) * [1, -1][random.below(2)]);
        text += &format!("{a} {b} {c} 0\n");
    }
    text
}

#[test]
fn many_variables_give_a_small_circuit_or_a_quick_refusal() {
    let circuit = Qbf::from_qdimacs(&random_qdimacs(24, 100))
        .unwrap()
        .to_circuit()
        .unwrap();
    assert!(
        circuit.gate_count() < 13_000 && circuit.width().bit_len() < 2000,
        "{circuit:?}"
    );
    let large = Qbf::from_qdimacs(&random_qdimacs(1000, 2000)).unwrap();
    assert_eq!(large.to_circuit().unwrap_err().kind(), ErrorKind::TooLarge);
    let (medium, budget) = (
        Qbf::from_qdimacs(&random_qdimacs(60, 60)).unwrap(),
        Budget::new().steps(999),
    );
    assert_eq!(
        medium.to_circuit_with(&budget).unwrap_err().reason(),
        Some(&Reason::Steps)
    );
    assert_eq!(
        medium.eval_with(&[], &budget).unwrap_err().reason(),
        Some(&Reason::Steps)
    );
}

#[test]
fn deep_nesting_needs_no_stack() {
    let mut builder = Qbf::builder();
    let (x, y) = (builder.input("x"), builder.exists());
    let chain = (0..50_000).fold(y, |chain, _| builder.xor(chain, x));
    let matrix = builder.and(chain, y);
    let qbf = builder.finish(matrix).unwrap();
    assert_eq!(qbf.eval(&[true]).unwrap(), 1);
    assert_eq!(qbf.to_circuit().unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn mistakes_are_errors() {
    let mut builder = Qbf::builder();
    let x = builder.input("x");
    assert_eq!(
        Qbf::builder().finish(x).unwrap_err().kind(),
        ErrorKind::Name
    );
    let qbf = builder.clone().finish(x).unwrap();
    assert_eq!(qbf.eval(&[]).unwrap_err().kind(), ErrorKind::Argument);
    let machine = |halvings, step: fn(&mut QbfBuilder, &[Signal]) -> Vec<Signal>| {
        builder
            .clone()
            .finish_machine(&[x], halvings, step, |_, state| state[0])
            .unwrap_err()
            .kind()
    };
    assert_eq!(machine(1, |_, _| vec![]), ErrorKind::Argument);
    assert_eq!(
        machine(1, |builder, _| vec![builder.exists()]),
        ErrorKind::Unsupported
    );
    assert_eq!(
        machine(usize::MAX, |_, state| state.to_vec()),
        ErrorKind::TooLarge
    );
    builder.input("x");
    assert_eq!(
        builder.finish(x).unwrap_err().to_string(),
        "the input `x` is declared twice"
    );
}

#[test]
fn a_truth_table_circuit_compiles_like_any_other() {
    let mut builder = Qbf::builder();
    let (x, y) = (builder.input("x"), builder.forall());
    let matrix = builder.or(x, y);
    let compiled = builder
        .finish(matrix)
        .unwrap()
        .to_circuit()
        .unwrap()
        .compile()
        .unwrap();
    for x in [0, 1] {
        let model = compiled.witness([x]).unwrap();
        assert_eq!(model["out"], x);
        assert_eq!(compiled.formula().check(&model), Ok(()));
    }
}
