//! The arithmetic on plain integers, the atoms of a program, and the sentence around them.

use super::meter;
use super::systems::increment;
use crate::circuit::Circuit;
use crate::formula::Sort;
use crate::random::Random;
use crate::reduce::integer::{Field, odd_primes_from};
use crate::reduce::succinct::constants::Plan;
use crate::reduce::succinct::question;
use crate::reduce::succinct::tower::{Tower, height};
use crate::reduce::tests::integer::{number, random_instance, repeated};
use crate::reduce::tests::{assignments, pinned, solve};
use crate::reduce::*;
use crate::uniform::Program;
use crate::{Budget, ErrorKind, Formula, Int, Reason};

/// The powers of the primes among the candidates.
fn moduli(plan: Plan) -> Vec<Int> {
    let candidates = (0..1u32 << plan.candidates).map(|i| 2 * i + 3);
    let primes = candidates.filter(|&n| (2..n).all(|divisor| n % divisor > 0));
    primes
        .map(|prime| Int::from(prime).pow((1 << plan.exponent) + 1))
        .collect()
}

#[test]
fn the_roots_that_pass_are_exactly_the_solutions() {
    let (mut satisfiable, mut unsatisfiable) = (0, 0);
    for seed in 0..40 {
        let (variables, clauses) = (1 + seed % 3, 1 + seed / 3 % 4);
        let prefix = seed / 2 % (variables + 1);
        let instance = random_instance(seed as u64, variables, clauses);
        let instance = instance.with_prefix(prefix).unwrap();
        let plan = Plan::of(&instance).unwrap();
        let (h, moduli) = (
            plan.signed_sum(&instance, &[], &meter()).unwrap(),
            moduli(plan),
        );
        let (k, m) = (moduli.iter().product::<Int>(), Int::pow2(1 << plan.modulus));
        assert!(&h * 2 < k && h.gcd(&k) == 1);
        assert!(k.bit_len() <= 1 << (plan.counter_stages()[0] - 1));
        // As H is a unit, its square has two roots modulo each power of an odd prime.
        let part = |q: &Int| &k / q * (&k / q).inverse_mod(q).unwrap() * &h % &k;
        let (parts, mut passed): (Vec<Int>, _) = (moduli.iter().map(part).collect(), 0);
        for signs in assignments(moduli.len()) {
            let signed = |(part, &plus): (&Int, &bool)| if plus { part.clone() } else { -part };
            let root: Int = parts.iter().zip(&signs).map(signed).sum();
            let x = (root + &h).rem_euclid(&k) - &h;
            assert!(x <= h);
            let is_solution = instance.check(&signs[..variables]).is_ok();
            for z in 0..1i64 << prefix {
                let aim = (&k * (2 * z + 1 - (1 << prefix))) << (2 * clauses);
                let expected = is_solution && number(&signs[..prefix]) == z;
                assert_eq!(m.divides(&(&x - aim)), expected, "seed {seed}");
            }
            passed += usize::from(is_solution);
        }
        *(if passed > 0 {
            &mut satisfiable
        } else {
            &mut unsatisfiable
        }) += 1;
    }
    assert!(satisfiable >= 10 && unsatisfiable >= 10);
}

#[test]
fn the_candidates_hold_a_prime_for_each_variable() {
    let circuit = repeated(Int::ONE).circuit().unwrap().clone();
    for (rank, prime) in odd_primes_from(3).take(3000).enumerate() {
        let plan = Plan::of(&ExactTwo::succinct(rank + 1, 1, &circuit).unwrap()).unwrap();
        assert!(prime <= (2 << plan.candidates) + 1);
    }
}

/// The formula has the recipe's model, and the solver shows that it has no other.
fn only_model(tower: Tower) -> Vec<Int> {
    let formula = tower.builder.finish().unwrap();
    let model = tower.recipe.run(&formula, [], &meter()).unwrap();
    formula.check(&model).unwrap();
    let mut b = formula.to_builder();
    let pairs = formula.table().all().zip(model.values());
    let differences: Vec<_> = pairs.map(|(var, value)| b.ne(var, value)).collect();
    b.demand(|b| b.or(differences));
    assert!(solve(&b.finish().unwrap()).is_none());
    model.values().to_vec()
}

#[test]
fn the_powers_are_the_only_solution_of_their_atoms() {
    for top in 1..=3 {
        let values = only_model(Tower::new(Formula::builder(), top, &meter()).unwrap());
        assert_eq!(values[..top], [4, 16, 256][..top]);
        assert_eq!(
            values[2 * top - 1],
            &values[top - 1] * (&values[top - 1] - 1)
        );
    }
}

#[test]
fn the_atoms_of_a_program_force_its_values() {
    let mut random = Random::new(3);
    for _ in 0..12 {
        let (program, [s, t]) = (Program::default(), [0, 1].map(|_| random.between(0, 3)));
        let (a, b) = (program.input(2) - s, program.input(1) + t);
        let outputs = [a * b, a / b, a % b, a * 3];
        let mut builder = Formula::builder();
        let vars = outputs.map(|_| builder.hidden("out", Sort::Int));
        let mut tower = Tower::new(builder, height(&program) + 2, &meter()).unwrap();
        for (var, term) in vars
            .into_iter()
            .zip(tower.run(&program, &outputs, &meter()).unwrap())
        {
            tower.builder.demand(|b| b.eq(var, &term));
            tower.recipe.set(var, crate::scaling::Rule::Value(term));
        }
        // The test above covers the powers, which are too many for the solver here.
        let formula = tower.builder.clone().finish().unwrap();
        let model = tower.recipe.run(&formula, [], &meter()).unwrap();
        for (var, value) in formula.table().all().zip(model.values()) {
            if ["power", "y"].contains(&formula.table().label(var)) {
                tower.builder.demand(|b| b.eq(var, value));
            }
        }
        let (a, b) = (16 - s, 4 + t);
        assert_eq!(only_model(tower)[..4], [a * b, a / b, a % b, a * 3]);
    }
}

/// The sentence, with `H` and `K` as literals in place of their program.
fn with_literals(instance: &ExactTwo, fields: &[Field]) -> Reduction<ExactTwo, Formula> {
    let (plan, program) = (Plan::of(instance).unwrap(), Program::default());
    let h = plan.signed_sum(instance, &[], &meter()).unwrap();
    let constants = [h, moduli(plan).iter().product()].map(|value| program.constant(value));
    question(instance, plan, &program, constants, fields, &meter()).unwrap()
}

#[test]
fn with_literals_the_sentence_has_a_model_for_each_solution_and_its_prefix() {
    for prefix in [0, 2] {
        let instance = ExactTwo::new(3, [[1, 2, -3, 3]])
            .unwrap()
            .with_prefix(prefix)
            .unwrap();
        let (reduction, plan) = (with_literals(&instance, &[]), Plan::of(&instance).unwrap());
        for values in assignments(3) {
            let Ok(model) = reduction.encode(&values) else {
                assert!(instance.check(&values).is_err());
                continue;
            };
            assert_eq!(reduction.decode(&model).unwrap(), values);
            assert_eq!(
                model["X"],
                plan.signed_sum(&instance, &values, &meter()).unwrap()
            );
            assert_eq!(
                model.get("Z").cloned(),
                (prefix > 0).then(|| number(&values[..2]))
            );
        }
    }
}

#[test]
fn with_literals_the_sentence_rejects_other_signs_and_other_prefixes() {
    let instance = ExactTwo::new(2, [[1, 1, 2, 2]])
        .unwrap()
        .with_prefix(1)
        .unwrap();
    let (reduction, plan) = (with_literals(&instance, &[]), Plan::of(&instance).unwrap());
    let (formula, model) = (
        reduction.target(),
        reduction.encode(&[true, false]).unwrap(),
    );
    let mut b = formula.to_builder();
    for (var, value) in formula.table().all().zip(model.values()) {
        if ["power", "y"].contains(&formula.table().label(var)) {
            b.demand(|b| b.eq(var, value));
        }
    }
    let formula = b.finish().unwrap();
    for values in assignments(2) {
        let x = plan.signed_sum(&instance, &values, &meter()).unwrap();
        for z in 0..3 {
            let fixed = pinned(&formula, [("X", x.clone()), ("Z", z.into())]);
            let expected = values[0] != values[1] && z == i32::from(values[0]);
            assert_eq!(solve(&fixed).is_some(), expected);
        }
    }
}

#[test]
fn fields_take_the_prefix_apart() {
    let instance = ExactTwo::new(4, [[1, 2, 3, 4]])
        .unwrap()
        .with_prefix(4)
        .unwrap();
    let fields = [("a", 1), ("b", 2)].map(|(name, bits)| Field {
        name: name.into(),
        bits: bits.into(),
    });
    let reduction = with_literals(&instance, &fields);
    assert!(
        reduction
            .target()
            .variables()
            .map(|(name, _)| name)
            .eq(["a", "b"])
    );
    let model = reduction.encode(&[false, false, true, true]).unwrap();
    assert_eq!([&model["a"], &model["b"]], [&Int::ZERO, &2.into()]);
    assert!(reduction.encode(&[true, true, false, false]).is_err());
}

#[test]
fn the_sentence_grows_with_the_logarithms_and_refuses_a_witness_at_once() {
    let sizes = [10, 20, 40].map(|bits| {
        let instance = repeated(Int::pow2(bits)).with_prefix(1).unwrap();
        let reduction = exact_two_to_formula(&instance).unwrap();
        let declared = reduction.target().variables().map(|(name, _)| name);
        assert!(declared.eq(["X", "H", "K", "M", "Y", "Z"]));
        let error = reduction
            .encode_with(&[true, false], &Budget::new().steps(0))
            .unwrap_err();
        assert!(
            matches!(error.reason(), Some(Reason::Bits { needed, .. }) if needed.bit_len() > 64)
        );
        reduction.target().atom_count()
    });
    assert!(sizes[0] < sizes[1] && sizes[1] < 2 * sizes[0] && sizes[2] < 2 * sizes[1]);
}

#[test]
fn a_long_tableau_gets_a_short_definition() {
    let evaluation = Evaluation::new(increment(Int::pow2(12)), 2).unwrap();
    let reduction = evaluation_to_formula(&evaluation, &Definition::Succinct).unwrap();
    let declared = reduction.target().variables().map(|(name, _)| name);
    assert!(declared.eq(["in[0]", "in[1]", "out"]));
    let instance = evaluation_to_exact_two(&evaluation).unwrap();
    assert!(instance.target().clause_count().bit_len() > 50);
    assert!(reduction.target().atom_count() < 1_000_000);
    let error = reduction.encode(&[0, 0, 1].map(Int::from)).unwrap_err();
    assert!(matches!(error.reason(), Some(Reason::Bits { .. })));
}

#[test]
fn what_is_too_large_is_refused() {
    let mut b = Circuit::builder(Int::pow2(200));
    let index = b.input("i", 8);
    let complement = b.not(index);
    (0..8).for_each(|_| b.output(complement));
    let wide = ExactTwo::succinct(3, 4, &b.finish().unwrap()).unwrap();
    let message = exact_two_to_formula(&wide).unwrap_err().to_string();
    assert!(
        message.ends_with("a sentence can take 4096 apart"),
        "{message}"
    );

    let circuit = repeated(Int::ONE).circuit().unwrap().clone();
    let vast = ExactTwo::succinct(Int::pow2(100_000), 1, &circuit).unwrap();
    assert_eq!(
        exact_two_to_formula(&vast).unwrap_err().kind(),
        ErrorKind::TooLarge
    );
    let stopped = exact_two_to_formula_with(&repeated(99.into()), &Budget::new().steps(1000));
    assert_eq!(stopped.unwrap_err().reason(), Some(&Reason::Steps));
}
