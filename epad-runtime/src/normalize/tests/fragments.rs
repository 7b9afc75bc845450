use super::definition::{self, Conditions, Form};
use super::{ladder, system, through_a_file};
use crate::formula::{Sort, Term};
use crate::normalize::Recognition;
use crate::random::Random;
use crate::reduce::formula_to_merge_absorptive;
use crate::scaling::{Exclusions, Recipe};
use crate::{Budget, Formula, Int, Reason};

fn answer(text: &str) -> String {
    system(text).merge_absorptive().to_string()
}

#[test]
fn a_yes_comes_with_its_merges() {
    assert_eq!(
        answer("0 < c; c < b; b < a; a | b + 3c; 2a + b | 5a"),
        "merge-absorptive\n  2*a + b | 5*a joins a and b\n  a | b + 3*c joins a and c"
    );
    assert_eq!(
        answer("1 <= x; 2 <= y; y = 2x"),
        "merge-absorptive\n  y = 2*x joins x and y"
    );
    assert_eq!(answer("0 < x"), "merge-absorptive");
    let implied = "0 <= x; x != 0; x <= y; x != y; x + y != 0; y != -1; x + y | 4y";
    assert!(answer(implied).starts_with("merge-absorptive"));
}

#[test]
fn a_no_comes_with_its_reason() {
    for (text, reason) in [
        (
            "0 < x; 0 < y; x | y",
            "between {x} and {y}, `x | y` has infinitely many quotients",
        ),
        ("0 < x; 0 < y; x + y | 2x + 2y", "leaves their ratio open"),
        ("0 < x; 0 <= y; x + y | x", "do not make `y` positive"),
        ("2 <= x; x < y; x + y | 4y", "`2 <= x` is not homogeneous"),
        ("0 < x; x < y; x + y | 4y + 1", "is not homogeneous"),
        ("0 < x; x < y; x + y | 4y; y != 3x", "denies an equality"),
        (
            "0 < x; x < y; y < z; x + y | 4y",
            "takes more distinct atoms",
        ),
        (
            "0 < x; x < y; y < z; x + y | z; z | x + y",
            "no atom touches exactly two of {x}, {y}, {z}",
        ),
    ] {
        let answer = answer(text);
        assert!(
            answer.starts_with("not") && answer.contains(reason),
            "{text}: {answer}"
        );
    }
}

#[test]
fn the_first_available_merge_may_be_the_wrong_one() {
    // Only `x | y` admits y = 2x, where the last atom is `z | x`.
    let common = "0 < z; 2z <= x; x <= y; y <= 3x; x | y; y - 2x + z | x";
    assert!(answer(common).starts_with("not"));
    assert!(
        answer(&format!("{common}; x + y | 4y")).starts_with("merge-absorptive\n  x + y | 4*y")
    );
}

#[test]
fn ladders_and_scalings_need_no_ratio() {
    let mut builder = Formula::builder();
    let [u, v] = ["u", "v"].map(|name| Term::from(builder.declare(name, Sort::Int)));
    builder.scale_positive(&mut Recipe::default(), &1_000_000.into(), &u, &v);
    for formula in [ladder(64, Exclusions::Written), builder.finish().unwrap()] {
        let budget = Budget::new().steps(2_000_000);
        let Recognition::Yes(merges) = through_a_file(&formula, 1).merge_absorptive_with(&budget)
        else {
            panic!("no merge sequence was found");
        };
        assert_eq!(merges.len() + 1, formula.variable_count());
    }
}

#[test]
fn the_translation_into_the_fragment_is_recognized() {
    let mut builder = system("x != 0; x !| y; 3x = y + z; z <= 7").to_builder();
    let (x, flag) = (
        builder.declare("w", Sort::Nat),
        builder.declare("flag", Sort::Bool),
    );
    let cases = [builder.divides(x + 1, 6), builder.holds(flag)];
    builder.demand(|b| b.or(cases));
    let source = builder.finish().unwrap();
    for bits in [Int::from(3), Int::from(64), Int::pow2(40)] {
        let translation = formula_to_merge_absorptive(&source, bits).unwrap();
        let budget = Budget::new().steps(1_000_000);
        let answer = through_a_file(translation.target(), 2).merge_absorptive_with(&budget);
        assert!(answer.is_yes(), "{answer}");
    }
}

#[test]
fn a_certificate_may_need_the_simplex() {
    // No single inequality bounds `w` by the ladder, whose quotients are too many to follow.
    let tall = ladder(40, Exclusions::Written);
    let (mut builder, x) = (tall.to_builder(), tall.var("x").unwrap());
    let [w, z] = ["w", "z"].map(|name| builder.declare(name, Sort::Pos));
    let constraints = [
        builder.le(w, z + x),
        builder.le(2 * z, w + x),
        builder.divides(x, w),
        builder.divides(x, z),
    ];
    constraints
        .into_iter()
        .for_each(|constraint| builder.require(constraint));
    let budget = Budget::new().steps(5_000_000);
    assert!(
        builder
            .finish()
            .unwrap()
            .merge_absorptive_with(&budget)
            .is_yes()
    );
}

#[test]
fn a_sample_of_the_quotients_can_refute() {
    let tall = ladder(12, Exclusions::Written);
    let mut builder = tall.to_builder();
    let free = builder.declare("w", Sort::Pos);
    builder.demand(|b| b.divides(tall.var("x").unwrap(), free));
    let formula = builder.finish().unwrap();
    assert!(
        formula
            .merge_absorptive()
            .to_string()
            .ends_with("`x | w` has infinitely many quotients")
    );
    assert!(matches!(
        formula.merge_absorptive_with(&Budget::new().steps(100)),
        Recognition::Unknown(Reason::Steps)
    ));
}

#[test]
fn recognition_agrees_with_the_definition() {
    let (mut random, mut counts) = (Random::new(9), [0; 3]);
    for round in 0..500 {
        let variables = 2 + usize::from(round % 5 > 0) + usize::from(round % 5 > 3);
        let pair = |random: &mut Random| [random.below(variables), random.below(variables)];
        let form = |random: &mut Random, vars: [usize; 2]| {
            let mut form: Form = vec![0; variables];
            for var in vars
                .into_iter()
                .chain([random.below(4 * variables)])
                .filter(|&var| var < variables)
            {
                form[var] = random.between(-2, 3).into();
            }
            form
        };
        let text = |form: &Form| {
            Vec::from_iter(form.iter().zip('a'..).map(|(a, name)| format!("{a}{name}"))).join(" + ")
        };
        let unit = |var| {
            (
                Form::from_iter((0..variables).map(|other| i128::from(other == var))),
                true,
            )
        };
        let mut conditions: Conditions = (0..variables).map(unit).collect();
        for _ in 0..random.below(4) {
            let vars = pair(&mut random);
            conditions.insert((form(&mut random, vars), random.one_in(2)));
        }
        let relation = |(form, is_strict): &(Form, bool)| {
            format!("0 {} {}", if *is_strict { "<" } else { "<=" }, text(form))
        };
        let mut lines: Vec<_> = conditions.iter().map(relation).collect();
        let (mut atoms, first_atom) = (Vec::new(), lines.len());
        for _ in 0..variables - 1 + random.below(3) {
            let vars = pair(&mut random);
            let atom = [form(&mut random, vars), form(&mut random, vars)];
            if random.one_in(12) {
                lines.push(format!("{} = 0", text(&atom[1])));
                conditions = definition::with_zero(&conditions, &atom[1]);
                atoms.push([vec![0; variables], atom[1].clone()]);
            } else {
                lines.push(format!("{} | {}", text(&atom[0]), text(&atom[1])));
                atoms.push(atom);
            }
        }
        let (mut scenarios, mut blocks) =
            (definition::start(&conditions), Vec::from_iter(0..variables));
        let distinct = Vec::from_iter(std::collections::BTreeSet::from_iter(atoms.clone()));
        let expected = definition::is_merge_absorptive(&scenarios, &blocks, &distinct);
        let text = lines.join("; ");
        match system(&text).merge_absorptive() {
            Recognition::Yes(merges) => {
                assert!(expected && merges.len() + 1 == variables, "{text}");
                for merge in merges.iter().filter(|merge| !merge.is_vacuous()) {
                    let atom = &atoms[merge.atom().constraint().index() - first_atom];
                    (scenarios, blocks) =
                        definition::merge(&scenarios, &blocks, atom).expect(&text);
                }
                let is_vacuous = merges.iter().any(|merge| merge.is_vacuous());
                assert!(!is_vacuous || scenarios.is_empty(), "{text}");
                counts[usize::from(is_vacuous)] += 1;
            }
            Recognition::No(_) if !expected => counts[2] += 1,
            other => panic!("{text}: {other}"),
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn increasing_systems_come_with_their_order() {
    let order = |text: &str| {
        system(text)
            .increasing_order()
            .unwrap()
            .map(|order| order.concat())
    };
    assert_eq!(order("y | x; z | y").as_deref(), Some("zyx"));
    assert_eq!(order("x < y; x + 1 | y - 2").as_deref(), Some("xy"));
    assert_eq!(
        order("x | u; x + 2 | u + 1; x + 1 | w; x + 3 | w + 1").as_deref(),
        Some("xuw")
    );
    for text in [
        "x + 1 | y - 2; x + 1 | x + y",
        "x | y + 1; y | x + 1",
        "y - 2x | y; x | y",
        "x | 6",
        "x | y; y = 6",
    ] {
        assert_eq!(order(text), None, "{text}");
    }
}
