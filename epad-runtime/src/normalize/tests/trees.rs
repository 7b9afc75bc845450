use super::{ladder, system, through_a_file};
use crate::formula::{Prop, Sort};
use crate::normalize::{Leaf, Tree};
use crate::random::Random;
use crate::scaling::Exclusions;
use crate::{Budget, ErrorKind, Formula, Int, Model, Reason};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

fn rays(text: &str) -> Vec<String> {
    let tree = system(text).normalize().unwrap();
    assert!(tree.is_complete());
    let solution = |leaf: Leaf| leaf.ray().or(leaf.point()).unwrap().to_string();
    tree.leaves().map(solution).collect()
}

#[test]
fn a_bounded_quotient_gives_one_child_for_each_value() {
    let tree = system("0 < x; x <= y; y <= 3x; x | y").normalize().unwrap();
    let step = tree.root().step().unwrap();
    let equations: Vec<_> = step
        .children()
        .map(|child| child.equations()[0].to_string())
        .collect();
    assert_eq!(equations, ["y = x", "y = 2*x", "y = 3*x"]);
    assert_eq!(
        (step.atom().to_string(), step.coefficient_bits()),
        ("x | y".into(), 2)
    );
}

#[test]
fn two_merges_end_in_one_ray() {
    assert_eq!(
        rays("0 < c; c < b; b < a; 2a + b | 5a; a | b + 3c"),
        ["a = 6, b = 3, c = 1"]
    );
}

#[test]
fn a_ladder_forces_its_fermat_numbers() {
    for t in [1, 4, 9] {
        let tree = through_a_file(&ladder(t, Exclusions::Written), t as u64)
            .normalize()
            .unwrap();
        assert_eq!(tree.steps().count(), t);
        for (height, step) in tree.steps().enumerate() {
            let fermat = Int::pow2(1 << height) + 1;
            let survivors: Vec<_> = step.children().map(|child| child.quotient()).collect();
            assert_eq!(survivors, [Some(&fermat)]);
            assert_eq!(step.coefficient_bits(), fermat.bit_len());
            let below = (height > 0).then(|| Int::pow2((1 << height) - 1) + 2..=&fermat - 1);
            assert_eq!(step.refuted(), Vec::from_iter(below));
        }
        let projection = tree.leaves().next().unwrap().project(["x", "r"]).unwrap();
        let ratio = Int::pow2(1 << t) - 1;
        assert_eq!(format!("{projection:#}"), format!("r = {ratio}*x"));
        assert_eq!(projection.ray().unwrap()["r"], ratio);
    }
}

#[test]
fn ladders_without_exclusions_have_the_known_rays() {
    let trees: Vec<_> = (1..=5)
        .map(|t| ladder(t, Exclusions::Omitted).normalize().unwrap())
        .collect();
    let counts: Vec<_> = trees.iter().map(|tree| tree.leaves().count()).collect();
    assert_eq!(counts, [1, 1, 2, 4, 10]);
    let ratios = |leaf: Leaf| {
        let mut values = leaf.ray().unwrap().values().to_vec();
        values.sort_by(|a, b| b.cmp(a));
        Vec::from_iter(values.windows(2).map(|pair| &pair[0] / &pair[1]))
    };
    let mut found: Vec<_> = trees[3].leaves().map(ratios).collect();
    found.sort();
    assert_eq!(
        found,
        [[3, 5, 5, 5], [3, 5, 5, 77], [3, 5, 17, 5], [3, 5, 17, 257]]
    );
}

#[test]
fn divisors_may_be_negative_or_zero() {
    assert_eq!(rays("x | 3"), ["x = -1", "x = -3", "x = 3", "x = 1"]);
    assert_eq!(rays("x | y; 2y | x"), ["x = 0, y = 0"]);
    assert_eq!(rays("x < 0; 0 < y; y + x <= 0; x | y"), ["x = -1, y = 1"]);
    assert_eq!(
        rays("0 <= x; x <= y; y <= 2x; x | y"),
        ["x = 1, y = 1", "x = 1, y = 2"]
    );
    assert!(rays("0 < x; x | y; 2y | x").is_empty());
}

#[test]
fn a_wide_affine_range_is_factored() {
    assert_eq!(
        rays("1 < x; x | 1000036000099"),
        ["x = 1000036000099", "x = 1000033", "x = 1000003"]
    );
}

#[test]
fn a_ray_respects_what_is_left_in_its_leaf() {
    assert_eq!(rays("2x <= y; y <= 2x; 7 <= x"), ["x = 7, y = 14"]);
    assert_eq!(
        rays("y = 3x + 1; 5 | y; x != 3; 2 !| x"),
        ["x = 13, y = 40"]
    );
    assert!(rays("4 | x; 6 | x + 1").is_empty());
    assert!(rays("0 <= x; x <= 1; x != 0; x != 1").is_empty());
}

#[test]
fn a_leaf_keeps_atoms_without_a_finite_range() {
    let tree = system("0 < x; 0 < y; x | y").normalize().unwrap();
    let leaf = tree.root().leaf().unwrap();
    assert_eq!(
        (leaf.atoms()[0].to_string(), leaf.parameter_count()),
        ("x | y".into(), 2)
    );
    assert!(tree.is_complete() && tree.to_string().ends_with("so it keeps x | y"));
}

#[test]
fn a_projection_hides_the_other_variables() {
    let tree = system("0 < y; x = 2y; z = x + w").normalize().unwrap();
    let leaf = tree.leaves().next().unwrap();
    assert_eq!(
        leaf.project(["w", "y", "z"]).unwrap().to_string(),
        "z = w + 2*y"
    );
    let alone = leaf.project(["x", "x"]).unwrap();
    assert!(alone.equations().is_empty());
    assert_eq!(
        Vec::from_iter(alone.formula().variables()),
        [("x", Sort::Int)]
    );
    assert_eq!(leaf.project(["xx"]).unwrap_err().kind(), ErrorKind::Name);
}

#[test]
fn the_caller_may_choose_the_order() {
    let formula = system("0 < x; x | y; x | z; 0 < y; y <= 9x; 0 < z; z <= 2x; x | w");
    let first = |tree: Tree| tree.root().step().unwrap().atom().constraint().index();
    assert_eq!(first(formula.normalize().unwrap()), 2);
    assert_eq!(
        first(
            formula
                .normalize_in_order([7, 1, 2], &Budget::new())
                .unwrap()
        ),
        1
    );
    assert_eq!(
        formula
            .normalize_in_order([8], &Budget::new())
            .unwrap_err()
            .kind(),
        ErrorKind::Argument
    );
}

#[test]
fn only_a_real_disjunction_is_refused() {
    let build = |second: i64, negate: bool| {
        let mut builder = Formula::builder();
        let (x, flag) = (
            builder.declare("x", Sort::Int),
            builder.declare("flag", Sort::Bool),
        );
        let parts = [builder.ne(x, 4), builder.lt(x * second, 0), Prop::FALSE];
        let (either, flag) = (builder.or(parts), builder.holds(flag));
        builder.demand(|b| if negate { b.not(either) } else { either });
        builder.require(flag);
        builder.finish().unwrap().normalize()
    };
    let error = build(1, false).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(
        error
            .to_string()
            .contains("`x != 4 || x < 0` holds a disjunction")
    );
    assert_eq!(build(0, false).unwrap().leaves().count(), 1);
    let tree = build(1, true).unwrap();
    let leaf = tree.leaves().next().unwrap();
    assert_eq!(leaf.point().unwrap().to_string(), "x = 4, flag = true");
    leaf.to_formula().check(&leaf.point().unwrap()).unwrap();
}

#[test]
fn an_ended_budget_leaves_a_marked_part_of_the_tree() {
    let reports = Arc::new(AtomicU64::new(0));
    let seen = reports.clone();
    let budget = Budget::new().steps(20_000).on_progress(move |progress| {
        seen.fetch_max(progress.done, Ordering::Relaxed);
    });
    let tree = system("0 < x; x <= y; y <= 1000000000x; x | y")
        .normalize_with(&budget)
        .unwrap();
    assert_eq!(tree.stopped(), Some(&Reason::Steps));
    let step = tree.root().step().unwrap();
    let next = Int::from(step.children().len() + 1);
    assert_eq!(
        (step.unexplored(), step.refuted()),
        (vec![next..=1_000_000_000.into()], vec![])
    );
    assert!(reports.load(Ordering::Relaxed) > 10 && tree.leaves().count() > 10);
    assert!(
        tree.to_string()
            .ends_with("incomplete, because the step budget ended")
    );
    let tall = ladder(20, Exclusions::Written)
        .normalize_with(&Budget::new().bits(200))
        .unwrap();
    assert!(matches!(tall.stopped(), Some(Reason::Bits { .. })) && tall.steps().count() >= 7);
}

fn random_system(random: &mut Random) -> String {
    let is_affine = random.one_in(2);
    let term = |random: &mut Random| {
        let mut parts: Vec<_> = ["x", "y", "z"]
            .map(|name| format!("{}{name}", random.between(-3, 3) * random.between(0, 1)))
            .into();
        parts.push((random.between(-4, 4) * i64::from(is_affine)).to_string());
        parts.join(" + ")
    };
    let operators = ["|", "|", "|", "|", "|", "<=", "<=", "<", "=", "!=", "!|"];
    let mut constraints: Vec<_> = (0..random.between(2, 5))
        .map(|_| {
            format!(
                "{} {} {}",
                term(random),
                operators[random.below(operators.len())],
                term(random)
            )
        })
        .collect();
    let shapes = [
        "0 <= x; x <= y; y <= 3x; -2x <= z; z <= y",
        "-3 <= x; x <= 4; -4 <= y; y <= 2",
        "0 < x; 0 < y; 0 < z",
        "0 = 0",
    ];
    constraints.push(shapes[random.below(shapes.len())].into());
    constraints.join("; ")
}

#[test]
fn the_leaves_hold_exactly_the_solutions_in_a_box() {
    let (mut random, mut branching, mut solutions) = (Random::new(4), 0, 0);
    let points: Vec<_> = (0..729)
        .map(|index| [index % 9, index / 9 % 9, index / 81].map(|digit| Int::from(digit - 4)))
        .collect();
    let holds = |formula: &Formula, point: &[Int]| {
        let truth = formula.truth_values(point);
        formula
            .assertions()
            .iter()
            .all(|assertion| truth[assertion.prop.index()])
    };
    for _ in 0..300 {
        let text = random_system(&mut random);
        let formula = system(&text);
        let tree = formula.normalize().unwrap();
        assert!(tree.is_complete(), "{text}");
        let leaves: Vec<_> = tree.leaves().map(Leaf::to_formula).collect();
        for point in &points {
            let expected = holds(&formula, point);
            assert_eq!(
                leaves.iter().any(|leaf| holds(leaf, point)),
                expected,
                "{text} at {point:?}\n{tree}"
            );
            solutions += usize::from(expected);
        }
        let witnesses: Vec<Model> = tree
            .leaves()
            .filter_map(|leaf| leaf.ray().or(leaf.point()))
            .collect();
        witnesses
            .iter()
            .for_each(|witness| formula.check(witness).unwrap());
        branching += usize::from(leaves.len() > 1);
    }
    assert!(
        branching > 50 && solutions > 3000,
        "{branching} {solutions}"
    );
}
