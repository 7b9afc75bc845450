//! Programs, run as circuits on wide words, against plain arrays.

use super::{meter, solutions};
use crate::circuit::{Circuit, CircuitBuilder};
use crate::random::Random;
use crate::reduce::ExactTwo;
use crate::reduce::succinct::constants::{Plan, composites, primes};
use crate::reduce::succinct::system::System;
use crate::reduce::succinct::tables::{Table, power, sum_over_solutions};
use crate::reduce::succinct::tower::height;
use crate::reduce::tests::integer::{random_instance, repeated};
use crate::uniform::{Program, Value};
use crate::{Budget, Int};

/// The width is the one that a sentence relies on, so a value above it would wrap.
fn circuit(program: &Program, outputs: &[Value]) -> Circuit {
    let power = |b: &mut CircuitBuilder, stage| {
        let one = b.constant(1);
        b.shl(one, Int::pow2(stage))
    };
    let builder = Circuit::builder(Int::pow2(height(program)));
    program.to_circuit(builder, &power, outputs).unwrap()
}

fn packed<'a>(program: &'a Program, entries: &[usize], stage: usize) -> Table<'a> {
    let z = program.input(stage);
    let word = (entries.iter()).rfold(program.constant(0), |high, &low| high * z + low as i64);
    let bits = entries.len().ilog2() as usize;
    Table {
        program,
        word,
        bits,
        stage,
    }
}

/// The table has these entries, and no other bit is set.
fn assert_entries(table: Table, entries: impl IntoIterator<Item = usize>) {
    let entries: Vec<usize> = entries.into_iter().collect();
    assert_eq!(1 << table.bits, entries.len());
    let expected = packed(table.program, &entries, table.stage).word;
    let [found, expected] = [table.word, expected].map(|word| {
        let word = circuit(table.program, &[word]).eval_word([]).unwrap();
        word.runs().collect::<Vec<_>>()
    });
    assert_eq!(found, expected, "{entries:?}");
}

#[test]
fn each_operation_on_tables_agrees_with_arrays() {
    let mut random = Random::new(1);
    for round in 0..24 {
        // At the last stage, products of the largest entries nearly fill the room that they have.
        let (bits, program) = (1 + round % 4, Program::default());
        let (length, stage) = (1 << bits, 4 + 2 * bits + [0, 40][round / 4 % 2]);
        let entry = |_| [0, 181, random.below(182)][random.below(3)];
        let entries: Vec<usize> = (0..2 * length).map(entry).collect();
        let (f, g) = entries.split_at(length);
        let [a, b] = [f, g].map(|entries| packed(&program, entries, stage));
        assert_entries(a.times(b), (0..length).map(|i| f[i] * g[i]));
        assert_entries(a.pairs(b), (0..length / 2).map(|i| f[2 * i] * g[2 * i + 1]));
        assert_entries(a.lowered(stage - bits - round % 2), f.to_vec());
        assert_entries(
            a.with(a.word + b.word * 3),
            (0..length).map(|i| f[i] + 3 * g[i]),
        );
        let [ones, indices] = Table::ones_and_indices(&program, bits, stage);
        assert_entries(ones, vec![1; length]);
        assert_entries(indices, 0..length);
        let raised = circuit(&program, &[power(&program, &(round * round).into())]);
        assert_eq!(raised.eval([]).unwrap(), Int::pow2(round * round));
    }
}

#[test]
fn a_sum_over_solutions_counts_each_once() {
    let (mut random, mut counted) = (Random::new(2), 0);
    for _ in 0..60 {
        let (program, mut system) = (Program::default(), System::default());
        let bits: Vec<_> = (0..6).map(|_| system.bits(1)).collect();
        let mut term = |reach: i64| {
            let constant = random.between(-reach, reach).into();
            (bits.iter()).fold(constant, |sum, bit| {
                bit * random.between(-reach, reach) + sum
            })
        };
        system.equations = vec![term(1), term(2)];
        let outputs = [(term(3) + 21, 0), (term(1) + 7, 2)];
        let sum = sum_over_solutions(&program, &system, &outputs, &meter()).unwrap();
        let rows = solutions(&system, &outputs.map(|(term, _)| term));
        let powers = rows
            .iter()
            .map(|row| Int::pow2((row[0] + 4 * row[1]) as usize));
        assert_eq!(
            circuit(&program, &[sum]).eval([]).unwrap(),
            powers.sum::<Int>()
        );
        counted += rows.len();
    }
    assert!(counted > 60);
}

#[test]
fn the_sieve_finds_the_primes() {
    let is_prime = |i: usize| (3..2 * i + 3).all(|divisor| !(2 * i + 3).is_multiple_of(divisor));
    for bits in 1..=3 {
        let program = Program::default();
        let expected = (0..1 << bits).map(|i| is_prime(i).into());
        assert_entries(primes(&program, bits, 7, &meter()).unwrap(), expected);
    }
    for bits in 1..=8 {
        let (system, [_, index]) = composites(bits);
        let crossed = solutions(&system, &[index]).concat();
        assert!((0..1 << bits).all(|i| crossed.contains(&(i as i128)) != is_prime(i)));
    }
}

/// The whole program, with this many candidates, against the weights on plain integers.
fn check_constants(instance: &ExactTwo, candidates: usize, primes: &[u32]) {
    let plan = Plan {
        candidates,
        ..Plan::of(instance).unwrap()
    };
    let program = Program::default();
    let outputs = plan.constants(&program, instance, &meter()).unwrap();
    let found = circuit(&program, &outputs).eval_all_with([], &Budget::new().bits(1 << 31));
    let h = plan.signed_sum(instance, &[], &meter()).unwrap();
    let k = Int::from(primes.iter().product::<u32>()).pow((1 << plan.exponent) + 1);
    assert_eq!(found.unwrap(), [h, k]);
}

#[test]
fn the_whole_circuit_gives_the_constants() {
    let instance = ExactTwo::new(2, [[1, -2, 1, 1]]).unwrap();
    check_constants(&instance.with_prefix(1).unwrap(), 1, &[3, 5]);
    check_constants(
        &random_instance(1, 2, 2).with_prefix(2).unwrap(),
        1,
        &[3, 5],
    );
    check_constants(&repeated(2.into()), 1, &[3, 5]);
    check_constants(&random_instance(2, 3, 1), 2, &[3, 5, 7]);
}
