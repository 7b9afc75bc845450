use super::assignments;
use crate::boolean::Cnf;
use crate::circuit::Circuit;
use crate::random::Random;
use crate::reduce::*;
use crate::{ErrorKind, Int, Reason};

pub(super) fn random_literal(random: &mut Random, variables: usize) -> i32 {
    (1 + random.below(variables) as i32) * if random.one_in(2) { 1 } else { -1 }
}

/// All solutions that extend `values`, by backtracking.
pub(super) fn extensions(instance: &ExactTwo, values: &[bool]) -> Vec<Vec<bool>> {
    let count = instance.variable_count().to_usize().unwrap();
    let mut closed_by = vec![Vec::new(); count + 1];
    for index in 0..instance.clause_count().to_usize().unwrap() {
        let clause = instance
            .clause(index)
            .unwrap()
            .map(|literal| literal.to_i64().unwrap());
        let last = clause
            .iter()
            .map(|literal| literal.unsigned_abs() as usize)
            .max()
            .unwrap();
        closed_by[last.max(values.len())].push(clause);
    }
    let (mut pending, mut found) = (vec![values.to_vec()], Vec::new());
    while let Some(values) = pending.pop() {
        let holds = |literal: &&i64| values[literal.unsigned_abs() as usize - 1] == (**literal > 0);
        if closed_by[values.len()]
            .iter()
            .all(|clause| clause.iter().filter(holds).count() == 2)
        {
            match values.len() == count {
                true => found.push(values),
                false => {
                    pending.extend([false, true].map(|value| [&values[..], &[value]].concat()))
                }
            }
        }
    }
    found
}

/// Clause `k` of a circuit that wraps, rotates and divides by zero.
fn scrambler(width: usize, index_bits: usize) -> Circuit {
    let mut b = Circuit::builder(width);
    let k = b.input("k", index_bits);
    let (five, square) = (b.constant(5), b.mul(k, k));
    let words = [
        b.sub(five, square),
        b.rotate_left(square, 3),
        b.div(five, k),
    ];
    let signs = [
        b.rotate_right_by(words[0], k),
        b.not(words[1]),
        b.rotate_left_by(five, words[0]),
    ];
    for (word, sign) in words.into_iter().zip(signs) {
        let sign = b.shr(sign, width - 1);
        b.output(word);
        b.output(sign);
    }
    b.finish().unwrap()
}

#[test]
fn clauses_of_any_length_keep_exactly_their_solutions() {
    let mut answers = [0, 0];
    for seed in 0..80 {
        let mut random = Random::new(seed);
        let (variables, count) = (1 + random.below(3), random.below(5));
        let clause = |_| {
            (0..[1, 1, 2, 3, 4, 6, 0][random.below(7)])
                .map(|_| random_literal(&mut random, variables))
                .collect()
        };
        let cnf = Cnf::new(variables, (0..count).map(clause).collect::<Vec<Vec<i32>>>()).unwrap();
        let reduction = cnf_to_exact_two(&cnf).unwrap();
        let expected: Vec<_> = assignments(variables)
            .filter(|values| cnf.check(values).is_ok())
            .collect();
        let solutions = extensions(reduction.target(), &[]);
        assert_eq!(solutions.is_empty(), expected.is_empty(), "seed {seed}");
        for solution in solutions.iter().step_by(1 + solutions.len() / 20) {
            assert!(expected.contains(&reduction.decode(solution).unwrap()));
        }
        for values in &expected {
            assert_eq!(
                &reduction
                    .decode(&reduction.encode(values).unwrap())
                    .unwrap(),
                values
            );
        }
        answers[usize::from(expected.is_empty())] += 1;
    }
    assert!(answers[0] >= 15 && answers[1] >= 15, "{answers:?}");
}

#[test]
fn the_solver_finds_assignments() {
    let find = |text| Cnf::from_dimacs(text).unwrap().find_assignment().unwrap();
    assert_eq!(
        find("p cnf 3 3\n1 2 0\n-1 0\n-2 -3 0\n"),
        Some(vec![false, true, false])
    );
    assert_eq!(find("p cnf 1 2\n1 0\n-1 0\n"), None);
    assert_eq!(find("p cnf 0 0\n"), Some(vec![]));
}

#[test]
fn the_succinct_conversion_gives_the_written_out_clauses() {
    for (width, index_bits, variables, count) in
        [(4, 4, 7, 16), (5, 3, 40, 5), (64, 6, 9, 11), (4, 1, 1, 1)]
    {
        let succinct = SuccinctCnf::new(variables, count, &scrambler(width, index_bits)).unwrap();
        let triple = |index| {
            succinct
                .clause(index)
                .unwrap()
                .map(|literal| i32::try_from(literal).unwrap())
        };
        let cnf = Cnf::new(variables, (0..count).map(triple)).unwrap();
        let (local, listed) = (
            succinct_cnf_to_exact_two(&succinct).unwrap(),
            cnf_to_exact_two(&cnf).unwrap(),
        );
        assert_eq!(*local.target().variable_count(), variables + 4 * count + 1);
        assert_eq!(*local.target().clause_count(), 3 * count);
        for index in 0..3 * count {
            assert_eq!(local.target().clause(index), listed.target().clause(index));
        }
        if variables < 10 {
            let values = assignments(variables)
                .find(|values| cnf.check(values).is_ok())
                .unwrap();
            assert_eq!(local.encode(&values), listed.encode(&values));
            assert_eq!(
                local.decode(&local.encode(&values).unwrap()).unwrap(),
                values
            );
        }
    }
}

#[test]
fn a_vast_instance_converts_at_once_and_tells_the_size_of_k() {
    let cnf = SuccinctCnf::new(Int::pow2(30), Int::pow2(40), &scrambler(40, 40)).unwrap();
    let reduction = succinct_cnf_to_exact_two(&cnf).unwrap();
    let (last, t) = (Int::pow2(40) - 1, Int::pow2(30) + 1);
    let expected = [
        -&cnf.clause(&last).unwrap()[2],
        &t + &last * 4 + 3,
        &t + &last * 4 + 4,
        t,
    ];
    assert_eq!(reduction.target().clause(last * 3 + 2).unwrap(), expected);
    assert!(reduction.target().circuit().unwrap().gate_count() < 100);

    let integer = reduction.then(exact_two_to_integer).unwrap();
    let error = integer.target().constant(Constant::K).unwrap_err();
    let Some(Reason::Bits { needed, .. }) = error.reason() else {
        panic!("{error}")
    };
    assert_eq!(needed.bit_len(), 92);
    assert!(error.to_string().ends_with(
        "length of K for 3298534883328 Exact-2-in-4 clauses over 4399120252929 variables"
    ));
    assert!(
        integer
            .target()
            .bit(Constant::M, Int::pow2(41) * 3 + 1)
            .unwrap()
    );
    // The low bits of H are those of the literals' signs, added up as digits in base 4.
    let instance = succinct_cnf_to_exact_two(&cnf).unwrap().target().clone();
    let digit = |index: i32| {
        instance
            .clause(index)
            .unwrap()
            .map(|literal| literal.signum() << (2 * index))
    };
    let score: i32 = (0..4).flat_map(digit).sum();
    for position in 0..8 {
        let expected = Ok(score >> position & 1 == 1);
        assert_eq!(integer.target().bit(Constant::H, position), expected);
    }
    let high = integer.target().bit(Constant::H, Int::pow2(50));
    assert_eq!(high.unwrap_err().kind(), ErrorKind::Stopped);
    assert_eq!(
        integer.encode(&[true]).unwrap_err().kind(),
        ErrorKind::TooLarge
    );
    for definition in [Definition::Literals, Definition::Circuit] {
        assert_eq!(
            integer_to_formula(integer.target(), &definition)
                .unwrap_err()
                .kind(),
            ErrorKind::Stopped
        );
    }
}

#[test]
fn a_bad_instance_is_refused() {
    let instance = ExactTwo::new(2, [[1, 1, 2, 2]]).unwrap();
    for (error, expected) in [
        (
            ExactTwo::new(2, [[1, 2, 3, 1]]).err(),
            "holds the literal 3",
        ),
        (ExactTwo::new(2, []).err(), "one of each is needed"),
        (
            ExactTwo::succinct(2, 2, &scrambler(8, 4)).err(),
            "has 6 outputs, and needs two for each of 4 literals",
        ),
        (
            SuccinctCnf::new(2, 17, &scrambler(8, 4)).err(),
            "needs an input of 5 bits for 17 clauses",
        ),
        (instance.clause(1).err(), "there is no clause 1"),
        (instance.check(&[true]).err(), "1 values for 2 variables"),
        (
            instance.check(&[true, true]).err(),
            "4 of the literals [1, 1, 2, 2] are true",
        ),
        (instance.clone().with_prefix(3).err(), "must have 0 to 2"),
    ] {
        assert!(
            error
                .as_ref()
                .is_some_and(|error| error.to_string().contains(expected)),
            "{error:?}"
        );
    }
}
