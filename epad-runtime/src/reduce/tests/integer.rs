use super::clauses::random_literal;
use super::{assignments, pinned, solve};
use crate::boolean::Qbf;
use crate::circuit::Circuit;
use crate::random::Random;
use crate::reduce::*;
use crate::{Budget, Formula, Int, Reason};
use num_bigint::BigInt;

pub fn random_instance(seed: u64, variables: usize, clauses: usize) -> ExactTwo {
    let mut random = Random::new(seed);
    let clause = |_| [0; 4].map(|_| random_literal(&mut random, variables));
    ExactTwo::new(variables, (0..clauses).map(clause)).unwrap()
}

fn integer(instance: &ExactTwo) -> OneInteger {
    exact_two_to_integer(instance).unwrap().target().clone()
}

fn sentence(instance: &ExactTwo, definition: &Definition) -> Reduction<ExactTwo, Formula> {
    exact_two_to_integer(instance)
        .unwrap()
        .then(|problem| integer_to_formula(problem, definition))
        .unwrap()
}

pub fn number(bits: &[bool]) -> Int {
    bits.iter()
        .rev()
        .fold(Int::ZERO, |sum, &bit| sum * 2 + Int::from(bit))
}

#[test]
fn the_constants_have_their_known_values() {
    use Constant::{H, K, M, Weight};
    let two = integer(&ExactTwo::new(2, [[1, 1, 2, 2]]).unwrap());
    assert_eq!(
        [M, H, K, Weight(0), Weight(1)].map(|name| two.constant(name).unwrap()),
        [8, 32708, 11390625, 31250, 1458]
    );
    assert!(two.constant(Weight(2)).is_err());
    let three = integer(&ExactTwo::new(3, [[1, 2, -3, 3]]).unwrap());
    assert_eq!(
        [M, H, K].map(|name| three.constant(name).unwrap()),
        [8, 2310201374986i64, 14774554437890625]
    );
}

#[test]
fn the_weights_follow_their_definition() {
    for (seed, prefix) in [(1, 0), (2, 0), (3, 4), (4, 7)] {
        let instance = random_instance(seed, 7, 40).with_prefix(prefix).unwrap();
        let (problem, primes) = (
            integer(&instance),
            [3, 5, 7, 11, 13, 17, 19].map(BigInt::from),
        );
        let (k, m) = (
            primes.iter().product::<BigInt>().pow(94),
            BigInt::from(1) << (81 + prefix),
        );
        for (j, prime) in primes.iter().enumerate() {
            let mut score = if j < prefix {
                BigInt::from(1) << (80 + j)
            } else {
                0.into()
            };
            for index in 0..40 {
                let own = instance
                    .clause(index)
                    .unwrap()
                    .into_iter()
                    .filter(|literal| literal.abs() == j + 1);
                score +=
                    BigInt::from(own.map(|literal| literal.signum()).sum::<i32>()) << (2 * index);
            }
            let others = &k / prime.pow(94);
            let least = (score * others.modinv(&m).unwrap() % &m + &m) % &m;
            let cofactor = if &least % prime == 0.into() {
                least + &m
            } else {
                least
            };
            assert_eq!(
                problem.constant(Constant::Weight(j)).unwrap(),
                Int::from(cofactor * others)
            );
        }
        assert_eq!(problem.constant(Constant::K).unwrap(), Int::from(k));
    }
}

#[test]
fn the_integers_that_pass_are_those_of_the_solutions() {
    for clause in [
        [1, 1, 2, 2],
        [1, -1, 2, -2],
        [1, 1, 1, 1],
        [1, 1, -2, -2],
        [1, 1, 1, 2],
    ] {
        let instance = ExactTwo::new(2, [clause]).unwrap();
        let reduction = exact_two_to_integer(&instance).unwrap();
        let [m, h, k] = [Constant::M, Constant::H, Constant::K]
            .map(|name| reduction.target().constant(name).unwrap().to_i64().unwrap());
        let passing: Vec<i64> = (-h..=h)
            .filter(|x| x % m == 0 && (h * h - x * x) % k == 0)
            .collect();
        let mut encoded: Vec<_> = assignments(2)
            .filter_map(|values| reduction.encode(&values).ok())
            .collect();
        encoded.sort();
        assert_eq!(encoded, passing);
        assert_eq!(
            encoded.len(),
            assignments(2)
                .filter(|values| instance.check(values).is_ok())
                .count()
        );
    }
}

#[test]
fn a_signed_sum_passes_exactly_if_its_signs_are_a_solution() {
    let mut passed = 0;
    for seed in 0..30 {
        let instance = random_instance(seed, 5, 2).with_prefix(seed % 6).unwrap();
        let reduction = exact_two_to_integer(&instance).unwrap();
        let (problem, k) = (
            reduction.target(),
            reduction.target().constant(Constant::K).unwrap(),
        );
        let weights: Vec<Int> = (0..5)
            .map(|j| problem.constant(Constant::Weight(j)).unwrap())
            .collect();
        for values in assignments(5) {
            let x: Int = weights
                .iter()
                .zip(&values)
                .map(|(weight, &plus)| if plus { weight.clone() } else { -weight })
                .sum();
            assert_eq!(
                reduction.decode(&x).ok(),
                instance.check(&values).ok().map(|()| values)
            );
            passed += usize::from(problem.check(&x).is_ok());
            let m = problem.constant(Constant::M).unwrap();
            assert!(problem.check(&(&x + &m)).is_err() && problem.check(&(x + m * &k)).is_err());
        }
    }
    assert!(passed > 50);
}

#[test]
fn single_bits_agree_with_the_whole_and_need_less_room() {
    let instance = random_instance(5, 12, 6).with_prefix(3).unwrap();
    let (whole, tight) = (integer(&instance), Budget::new().bits(400));
    assert!(whole.constant_with(Constant::K, &tight).is_err());
    for constant in [Constant::M, Constant::H, Constant::K, Constant::Weight(7)] {
        let value = whole.constant(constant).unwrap();
        for position in (0..400).step_by(8) {
            assert_eq!(
                integer(&instance).bit_with(constant, position, &tight),
                Ok(value.bit(position))
            );
        }
        for position in value.bit_len().saturating_sub(20)..value.bit_len() + 20 {
            assert_eq!(
                integer(&instance).bit(constant, position),
                Ok(value.bit(position))
            );
        }
    }
    // K is 15 to the power 2^41 + 4.
    let vast = integer(&repeated(Int::pow2(40)));
    let low = BigInt::from(15).modpow(&((BigInt::from(1) << 41) + 4), &(BigInt::from(1) << 100));
    assert!((0..100).all(|position| vast.bit(Constant::K, position) == Ok(low.bit(position))));
}

#[test]
fn the_sieve_gives_the_odd_primes_from_any_start() {
    let is_prime = |n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    for first in [3, 9, 121, 5_000_001] {
        let sieved = crate::reduce::integer::odd_primes_from(first).take(1500);
        assert!(sieved.eq((first..).filter(is_prime).take(1500)));
    }
}

#[test]
fn bits_in_small_space_agree_with_the_whole() {
    use Constant::{H, K, M, Weight};
    // Limbs have 64 bits. In the last instances `M` takes several, or ends at the end of one.
    let budget = Budget::new().bits(256);
    let shapes = [
        (1, 1, 1),
        (3, 2, 0),
        (4, 9, 3),
        (2, 31, 1),
        (2, 40, 0),
        (1, 140, 1),
        (2, 70, 2),
    ];
    for (seed, (variables, clauses, prefix)) in shapes.into_iter().enumerate() {
        let instance = random_instance(seed as u64, variables, clauses);
        let problem = integer(&instance.with_prefix(prefix).unwrap());
        for constant in [M, H, K, Weight(variables - 1)] {
            let value = problem.constant(constant).unwrap();
            let length = value.bit_len();
            for position in (0..length.min(380))
                .step_by(13)
                .chain(length - 1..length + 2)
            {
                let bit = problem.bit_in_small_space(constant, position, &budget);
                assert_eq!(
                    bit,
                    Ok(value.bit(position)),
                    "{seed} {constant:?} {position}"
                );
            }
        }
    }
}

#[test]
fn a_bit_in_small_space_needs_no_list_and_stops_at_a_limit() {
    // Below the length of M, H is the sum of the scores, which is 4 + 4² + 4³ + ...
    let (vast, budget) = (
        integer(&repeated(Int::pow2(40))),
        Budget::new().steps(200_000),
    );
    for position in [0, 1, 2, 3, 100, 101] {
        let expected = Ok(position > 0 && position % 2 == 0);
        assert_eq!(vast.bit(Constant::H, position), expected);
    }
    let stopped = vast.bit_in_small_space(Constant::K, Int::pow2(41), &budget);
    assert_eq!(stopped.unwrap_err().reason(), Some(&Reason::Steps));
    assert!(vast.bit_in_small_space(Constant::K, -1, &budget).is_err());

    let deep = integer(&repeated(Int::pow2(1000)));
    let budget = budget.steps(10_000_000).bits(256);
    let stopped = deep.bit_in_small_space(Constant::K, Int::pow2(1001), &budget);
    assert!(matches!(
        stopped.unwrap_err().reason(),
        Some(Reason::Limit(_))
    ));
}

/// The clause `[1, 1, 2, 2]`, this many times.
pub fn repeated(count: Int) -> ExactTwo {
    let mut b = Circuit::builder(1024);
    b.input("k", 1024);
    for value in [0, 1, 0, 1, 1, 1, 1, 1] {
        let output = b.constant(value);
        b.output(output);
    }
    ExactTwo::succinct(2, count, &b.finish().unwrap()).unwrap()
}

#[test]
fn the_sentence_has_a_checked_witness_with_literals_and_with_a_circuit() {
    for (seed, variables, prefix) in [(0, 2, 0), (1, 4, 3), (2, 8, 8), (3, 12, 0)] {
        let instance = (seed * 100..).map(|seed| random_instance(seed, variables, 3));
        let (instance, values) = instance
            .filter_map(|instance| {
                Some((
                    instance.clone(),
                    assignments(variables)
                        .filter(|values| instance.check(values).is_ok())
                        .nth(1)?,
                ))
            })
            .next()
            .unwrap();
        let instance = instance.with_prefix(prefix).unwrap();
        for definition in [Definition::Literals, Definition::Circuit] {
            let reduction = sentence(&instance, &definition);
            let mut model = reduction.encode(&values).unwrap();
            assert_eq!(reduction.decode(&model).unwrap(), values);
            for (name, constant) in [("M", Constant::M), ("H", Constant::H), ("K", Constant::K)] {
                assert_eq!(model[name], integer(&instance).constant(constant).unwrap());
            }
            assert_eq!(
                model.get("Z").cloned(),
                (prefix > 0).then(|| number(&values[..prefix]))
            );
            model.set("Y", &model["Y"] + &model["K"]).unwrap();
            assert!(reduction.decode(&model).is_err());
        }
    }
}

#[test]
fn at_a_signed_sum_the_sentence_holds_only_for_a_solution_and_its_own_prefix() {
    let instance = ExactTwo::new(3, [[1, 2, -3, 3]])
        .unwrap()
        .with_prefix(2)
        .unwrap();
    let (problem, reduction) = (
        integer(&instance),
        sentence(&instance, &Definition::Literals),
    );
    for values in assignments(3) {
        let signed = |j: usize| {
            problem.constant(Constant::Weight(j)).unwrap() * if values[j] { 1 } else { -1 }
        };
        for z in -1..5 {
            let fixed = [("X", (0..3).map(signed).sum()), ("Z", z.into())];
            let expected = instance.check(&values).is_ok() && number(&values[..2]) == z;
            assert_eq!(
                solve(&pinned(reduction.target(), fixed)).is_some(),
                expected
            );
        }
    }
}

/// A formula whose truth table is `value`.
fn table(value: u64, index_bits: usize) -> Qbf {
    let mut b = Qbf::builder();
    let index: Vec<_> = (0..index_bits).map(|_| b.index_bit()).collect();
    let mut rows: Vec<_> = (0..1 << index_bits)
        .map(|row| b.constant(value >> row & 1 == 1))
        .collect();
    for bit in index {
        rows = rows
            .chunks(2)
            .map(|pair| b.select(bit, pair[1], pair[0]))
            .collect();
    }
    b.finish(rows[0]).unwrap()
}

#[test]
fn a_caller_can_define_the_constants_by_quantified_formulas() {
    // K is 3^4, and the weight of a variable without a score is M.
    let problem = integer(&ExactTwo::new(1, [[1, 1, -1, -1]]).unwrap());
    let define = |h, k| {
        integer_to_formula(
            &problem,
            &Definition::Qbf {
                h: table(h, 2),
                k: table(k, 3),
            },
        )
    };
    let reduction = define(8, 81).unwrap();
    let declared = reduction.target().variables().map(|(name, _)| name);
    assert!(declared.eq(["X", "H", "K", "M", "Y"]));
    assert!(matches!(
        reduction.encode(&8.into()).unwrap_err().reason(),
        Some(Reason::Bits { .. })
    ));
    assert_eq!(
        define(8, 80).unwrap_err().to_string(),
        "the formula for K gives 80, and the constant is 81"
    );
    assert_eq!(
        define(9, 81).unwrap_err().to_string(),
        "the formula for H gives 9, and the constant is 8"
    );
}
