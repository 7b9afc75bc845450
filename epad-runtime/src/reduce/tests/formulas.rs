use super::{pinned, search, solve};
use crate::formula::{FormulaBuilder, Node, Prop, Relation, Sort, Term};
use crate::random::Random;
use crate::reduce::positive::{Positive, Shape};
use crate::reduce::*;
use crate::{Budget, ErrorKind, Formula, Int, Model, Reason};
use std::collections::BTreeMap;

/// A formula whose constraints keep it within [`points`], with shared subformulas.
fn random_formula(seed: u64, largest: i64) -> Formula {
    let (mut random, mut b) = (Random::new(seed), Formula::builder());
    let (x, y, z) = (
        b.declare("x", Sort::Int),
        b.declare("y", Sort::Nat),
        b.declare("z", Sort::Pos),
    );
    let flag = b.declare("flag", Sort::Bool);
    for bounded in [x.into(), -x, y.into(), Term::from(z)] {
        b.demand(|b| b.le(bounded, 2));
    }
    let mut props = vec![b.holds(flag)];
    for _ in 0..3 {
        let [left, right] = [0, 1].map(|_| {
            [x, y, z][random.below(3)] * random.between(-largest, largest) + random.between(-3, 3)
        });
        props.push(match random.below(5) {
            0 => b.eq(left, right),
            1 => b.lt(left, right),
            2 => b.le(left, right),
            _ => b.divides(left, right),
        });
    }
    for _ in 0..3 {
        let (left, right) = (props[random.below(props.len())], props[props.len() - 1]);
        let joined = match random.below(3) {
            0 => b.and([left, right]),
            1 => b.or([left, right]),
            _ => b.iff(left, right),
        };
        props.push(if random.one_in(2) {
            b.not(joined)
        } else {
            joined
        });
    }
    b.require(props[props.len() - 1]);
    b.demand(|b| b.not(props[1]));
    b.finish().unwrap()
}

fn points() -> impl Iterator<Item = Model> {
    (0..60).map(|n| {
        Model::from_iter([
            ("x", n % 5 - 2),
            ("y", n / 5 % 3),
            ("z", n / 15 % 2 + 1),
            ("flag", n / 30),
        ])
    })
}

fn models(formula: &Formula) -> impl Iterator<Item = Model> {
    points().filter(|point| formula.check(point).is_ok())
}

fn over_x(build: impl FnOnce(&mut FormulaBuilder, Term) -> Prop) -> Formula {
    let mut b = Formula::builder();
    let x = b.declare("x", Sort::Int);
    b.demand(|b| build(b, x.into()));
    b.finish().unwrap()
}

#[test]
fn every_model_comes_back_from_every_target() {
    for seed in 0..40 {
        let formula = random_formula(seed, 11);
        let (affine, merging) = (
            formula_to_affine(&formula).unwrap(),
            formula_to_merge_absorptive(&formula, 2).unwrap(),
        );
        let (words, automaton) = (
            formula_to_words(&formula).unwrap(),
            formula_to_automaton(&formula).unwrap(),
        );
        for model in models(&formula).step_by(3) {
            assert_eq!(
                affine.decode(&affine.encode(&model).unwrap()).unwrap(),
                model
            );
            assert_eq!(
                merging.decode(&merging.encode(&model).unwrap()).unwrap(),
                model
            );
            assert_eq!(words.decode(&words.encode(&model).unwrap()).unwrap(), model);
            assert_eq!(
                automaton
                    .decode(&automaton.encode(&model).unwrap())
                    .unwrap(),
                model
            );
        }
        if let Some(stranger) = points().find(|point| formula.check(point).is_err()) {
            assert_eq!(
                words.encode(&stranger).unwrap_err().kind(),
                ErrorKind::Violated
            );
        }
    }
}

#[test]
fn the_solver_gives_each_target_the_answer_of_brute_force() {
    let mut answers = [0, 0];
    for seed in 100..130 {
        let formula = random_formula(seed, 6);
        let expected = models(&formula).next().is_some();
        answers[usize::from(expected)] += 1;
        let affine = formula_to_affine(&formula).unwrap();
        let decoded = solve(affine.target()).map(|model| affine.decode(&model).unwrap());
        assert_eq!(decoded.is_some(), expected, "seed {seed}");
        // The system is homogeneous, so nothing is lost by fixing its scale.
        let merging = formula_to_merge_absorptive(&formula, 2).unwrap();
        let unit = format!("unit!{}", affine.target().variable_count());
        let scaled = pinned(merging.target(), [(&unit[..], Int::from(1 + seed % 3))]);
        let decoded = solve(&scaled).map(|model| merging.decode(&model).unwrap());
        assert_eq!(decoded.is_some(), expected, "seed {seed}");
        let chain = formula_to_automaton(&formula)
            .unwrap()
            .then(automaton_to_formula)
            .unwrap();
        let decoded = solve(chain.target()).map(|model| chain.decode(&model).unwrap());
        assert_eq!(decoded.is_some(), expected, "seed {seed}");
    }
    assert!(answers[0] >= 6 && answers[1] >= 6, "{answers:?}");
}

#[test]
fn the_automaton_agrees_with_search_at_every_point() {
    for seed in 200..225 {
        let formula = random_formula(seed, 2);
        let automaton = formula_to_automaton(&formula).unwrap();
        let meter = Budget::new().start();
        let form = Positive::new(&formula, Shape::for_counters(), &meter).unwrap();
        for point in points().skip(seed as usize % 7).step_by(7) {
            let parameters = automaton
                .target()
                .parameters()
                .zip(form.point(&point, &meter).unwrap())
                .collect();
            let run = search(automaton.target(), &parameters, 24);
            assert_eq!(
                run.is_some(),
                formula.check(&point).is_ok(),
                "seed {seed} at {point}"
            );
        }
    }
}

#[test]
fn the_tracks_of_a_divisibility_are_right_for_all_signs() {
    for (divisor, multiple, wanted) in (0..198).map(|n| (n % 9 - 4, n / 9 % 11 - 5, n >= 99)) {
        let formula = over_x(|b, x| {
            let atom = b.divides(&x + divisor, x + multiple);
            if wanted { atom } else { b.not(atom) }
        });
        let automaton = formula_to_automaton(&formula).unwrap();
        let parameters = automaton
            .target()
            .parameters()
            .map(|name| (name, 2))
            .collect();
        let holds = Int::from(divisor).divides(&multiple.into());
        assert_eq!(
            search(automaton.target(), &parameters, 20).is_some(),
            holds == wanted
        );
    }
}

#[test]
fn the_normal_forms_have_their_shapes() {
    for seed in 0..10 {
        let formula = random_formula(seed, 5);
        let affine = formula_to_affine(&formula).unwrap().target().clone();
        assert!(
            affine
                .table()
                .all()
                .all(|var| affine.table().sort(var) == Sort::Int)
        );
        for assertion in affine.assertions() {
            let node = affine.node(assertion.prop);
            assert!(matches!(
                node,
                Node::Divides(..) | Node::Compare(_, Relation::Equal | Relation::Less)
            ));
        }
        let merging =
            formula_to_merge_absorptive(&formula, [0, 3, 64, 4000][seed as usize % 4]).unwrap();
        let recognition = merging
            .target()
            .merge_absorptive_with(&Budget::new().steps(1 << 28));
        assert!(recognition.is_yes(), "seed {seed}: {recognition:?}");
    }
}

#[test]
fn the_bit_bound_has_its_contract() {
    let formula = over_x(|b, x| {
        let positive = b.gt(&x, 0);
        let magnified = b.select(positive, &x * 1_000_000, &x * -1_000_000);
        let atom = b.divides(magnified * 1000, x);
        b.not(atom)
    });
    let value = |name: &str, x: &Int| {
        if name == "x" {
            x.clone()
        } else {
            x.abs() * 1_000_000
        }
    };
    let names = |x: &Int| {
        formula
            .table()
            .all()
            .map(|var| formula.table().name(var))
            .map(|name| (name.clone(), value(&name, x)))
            .collect::<Model>()
    };
    for bits in [1, 30, 64, 100] {
        let reduction = formula_to_merge_absorptive(&formula, bits).unwrap();
        for model in [Int::pow2(bits) - 1, -Int::pow2(bits) + 1]
            .iter()
            .map(names)
        {
            assert_eq!(
                reduction
                    .decode(&reduction.encode(&model).unwrap())
                    .unwrap(),
                model
            );
        }
        let error = reduction.encode(&names(&Int::pow2(5000))).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("the value 2^5000 is past the bound of {bits} bits")
        );
    }
    let vast = formula_to_merge_absorptive(&formula, Int::pow2(100)).unwrap();
    assert!(vast.target().atom_count() < 2000);
    assert!(matches!(
        vast.encode(&names(&Int::ONE)).unwrap_err().reason(),
        Some(Reason::Bits { .. })
    ));
    assert_eq!(
        formula_to_merge_absorptive(&formula, -1)
            .unwrap_err()
            .kind(),
        ErrorKind::Argument
    );
}

#[test]
fn words_exist_exactly_where_the_lengths_divide() {
    let spell = |code: usize| {
        (0..code.ilog2())
            .map(|place| ['a', 'b'][code >> place & 1])
            .collect::<String>()
    };
    for (divisor, multiple) in [
        (2, 4),
        (-2, 4),
        (3, -3),
        (0, 0),
        (2, 3),
        (3, -4),
        (0, 2),
        (3, 2),
    ] {
        let mut b = Formula::builder();
        b.demand(|b| b.divides(divisor, multiple));
        let reduction = formula_to_words(&b.finish().unwrap()).unwrap();
        // All words of up to 3, 3 and 4 letters.
        let mut solutions =
            (0..14 * 14 * 30).map(|n| [n % 14, n / 14 % 14, n / 196].map(|code| spell(code + 2)));
        let solvable = solutions.any(|words| {
            let solution = reduction
                .target()
                .variables()
                .map(String::from)
                .zip(words)
                .collect();
            reduction.target().check(&solution).is_ok()
        });
        assert_eq!(
            solvable,
            Int::from(divisor).divides(&multiple.into()),
            "{divisor} | {multiple}"
        );
    }
}

#[test]
fn word_equations_are_written_as_strings() {
    let mut b = Formula::builder();
    let n = b.declare("n m", Sort::Nat);
    b.demand(|b| b.divides(3, n));
    let reduction = formula_to_words(&b.finish().unwrap()).unwrap();
    let script = reduction.target().to_smtlib();
    assert!(script.starts_with("(set-logic QF_SLIA)\n(declare-const |n m| String)\n"));
    assert!(script.contains("(assert (or (= (+ (str.len |n m|) (- 1)) 0) (and (or (= "));
    assert!(script.ends_with(
        "(= (str.++ divisor!2 multiple!3) (str.++ multiple!3 divisor!2)))))\n(check-sat)\n"
    ));

    let mut solution = reduction.encode(&Model::from_iter([("n m", 6)])).unwrap();
    solution.insert("n m".into(), "aaaaaac".into());
    assert_eq!(
        reduction.decode(&solution).unwrap_err().kind(),
        ErrorKind::Violated
    );
    assert_eq!(
        reduction.decode(&BTreeMap::new()).unwrap_err().kind(),
        ErrorKind::Name
    );
    let too_long = reduction
        .encode(&Model::from_iter([("n m", 3i64 << 40)]))
        .unwrap_err();
    assert!(matches!(too_long.reason(), Some(Reason::Bits { .. })));
}

#[test]
fn sharing_depth_and_long_coefficients_stay_linear() {
    let doubling = over_x(|b, x| {
        let atom = b.divides(3, &x);
        (0..200).fold(atom, |prop, _| b.iff(prop, prop))
    });
    let deep = over_x(|b, x| {
        (0..20_000).fold(Prop::TRUE, |prop, level| {
            let atom = b.ge(&x, -level);
            if level % 2 == 0 {
                b.and([atom, prop])
            } else {
                b.or([prop, atom])
            }
        })
    });
    let long = over_x(|b, x| b.lt(x * -(Int::pow2(1000) - 1), 0));
    let model = Model::from_iter([("x", 2)]);
    for (formula, size) in [(doubling, 200), (deep, 20_000), (long, 1000)] {
        let automaton = formula_to_automaton(&formula).unwrap();
        assert!(automaton.target().edges().len() < 100 * size);
        automaton.encode(&model).unwrap();
        assert!(formula_to_affine(&formula).unwrap().target().atom_count() < 100 * size);
        assert!(
            formula_to_words(&formula)
                .unwrap()
                .target()
                .to_smtlib()
                .len()
                < 2000 * size
        );
        let stopped = formula_to_automaton_with(&formula, &Budget::new().steps(100)).unwrap_err();
        assert_eq!(stopped.reason(), Some(&Reason::Steps));
    }
}
