//! Seeded random polynomial formulas against enumeration of a box.

use super::{ProductRule, RULES, Tree, conjunction, solve};
use crate::random::Random;
use crate::solve::Core;
use crate::{Formula, Reason, Verdict};

const RADIUS: i64 = 5;

/// Primes, prime powers, other composites, a Carmichael number, and what a divisor seldom is.
const MODULI: [i64; 14] = [2, 3, 7, 67, 257, 4, 9, 6, 12, 561, 0, 1, -1, -5];

fn number(value: i64) -> Tree {
    Tree::Number(value.into())
}

fn term(random: &mut Random, unknowns: usize, depth: usize) -> Tree {
    let operator = match random.below(if depth == 0 { 4 } else { 18 }) {
        0 => return number(random.between(-4, 6)),
        1..4 => return Tree::Unknown(random.below(unknowns)),
        4..6 => "+",
        6..8 => "-",
        8..13 => "*",
        13..17 => ["/", "%", "div", "mod", "up", "down"][random.below(6)],
        _ => "if",
    };
    let mut parts: Vec<Tree> = (0..2).map(|_| term(random, unknowns, depth - 1)).collect();
    if operator == "if" {
        parts.insert(0, atom(random, unknowns, depth - 1));
    } else if !"+-*".contains(operator) && random.one_in(3) {
        parts[1] = number(MODULI[random.below(MODULI.len())]);
    }
    Tree::Apply(operator, parts)
}

fn atom(random: &mut Random, unknowns: usize, depth: usize) -> Tree {
    let operator = ["==", "==", "!=", "<", "<=", "|", "|", "!|"][random.below(8)];
    let left = match operator.ends_with('|') && !random.one_in(3) {
        true => number(MODULI[random.below(MODULI.len())]),
        false => term(random, unknowns, depth.saturating_sub(1)),
    };
    Tree::Apply(operator, vec![left, term(random, unknowns, depth)])
}

/// The constraints, and whether they confine all unknowns to the box.
fn case(seed: u64) -> (Vec<Tree>, usize, bool) {
    let mut random = Random::new(seed);
    let (unknowns, is_bounded) = (1 + random.below(3), random.one_in(2));
    let mut trees = Vec::new();
    for _ in 0..2 + random.below(3) {
        let depth = 2 + usize::from(random.one_in(4));
        let mut parts = vec![atom(&mut random, unknowns, depth)];
        if random.one_in(4) {
            parts.push(atom(&mut random, unknowns, 2));
            parts = vec![Tree::Apply("||", parts)];
        }
        trees.append(&mut parts);
    }
    for unknown in (0..unknowns).map(Tree::Unknown) {
        let least = [-RADIUS, 0, 1][random.below(3)];
        if is_bounded || least >= 0 {
            trees.push(Tree::Apply("<=", vec![number(least), unknown.clone()]));
        }
        if is_bounded {
            trees.push(Tree::Apply("<=", vec![unknown, number(RADIUS)]));
        }
    }
    (trees, unknowns, is_bounded)
}

fn has_solution_in_box(trees: &[Tree], unknowns: usize) -> bool {
    let side = 2 * i128::from(RADIUS) + 1;
    (0..side.pow(unknowns as u32)).any(|index| {
        let point = [0, 1, 2].map(|axis| index / side.pow(axis) % side - i128::from(RADIUS));
        trees.iter().all(|tree| tree.eval(&point) != 0)
    })
}

fn in_core<'a>(trees: &'a [Tree], formula: &Formula, core: &Core) -> Vec<&'a Tree> {
    let before = |index| {
        formula.assertions()[..index]
            .iter()
            .filter(|it| !it.is_definition)
            .count()
    };
    core.constraints()
        .map(|constraint| &trees[before(constraint.index())])
        .collect()
}

/// For each way to run the solver: the satisfiable, the unsatisfiable and the undecided cases.
/// The ways are all rules, no search for values, and neither that nor one more rule.
fn compare(seeds: std::ops::Range<u64>, steps: u64) -> [[usize; 3]; 3] {
    let mut counts = [[0; 3]; 3];
    for seed in seeds {
        let (trees, unknowns, is_bounded) = case(seed);
        let (formula, expected) = (conjunction(&trees), has_solution_in_box(&trees, unknowns));
        let all = [
            ProductRule::Values,
            ProductRule::Enumeration,
            RULES[seed as usize % RULES.len()],
        ];
        let mut answers = Vec::new();
        for (way, counts) in counts.iter_mut().enumerate() {
            let off = &all[..[0, 2, 3][way]];
            let context = format!("seed {seed} without {off:?}:\n{formula}");
            let is_sat = match solve(&formula, off, steps >> way) {
                Verdict::Sat(_) => true,
                Verdict::Unsat(core) => {
                    let core: Vec<Tree> = in_core(&trees, &formula, &core)
                        .into_iter()
                        .cloned()
                        .collect();
                    assert!(
                        !has_solution_in_box(&core, unknowns),
                        "the core of {context}"
                    );
                    false
                }
                Verdict::Unknown(reason) => {
                    assert!(
                        matches!(reason, Reason::Steps | Reason::Outside(_)),
                        "{reason}: {context}"
                    );
                    if way == 0 {
                        println!("undecided: {context}");
                    }
                    counts[2] += 1;
                    continue;
                }
            };
            counts[usize::from(!is_sat)] += 1;
            answers.push(is_sat);
            assert!(is_sat == expected || (is_sat && !is_bounded), "{context}");
            assert_eq!(is_sat, answers[0], "{context}");
        }
    }
    println!("[sat, unsat, undecided] by way: {counts:?}");
    counts
}

#[test]
fn random_polynomial_formulas_agree_with_brute_force() {
    let counts = compare(0..150, 2_000_000);
    for ([sat, unsat, undecided], allowed) in counts.into_iter().zip([3, 12, 15]) {
        assert!(sat > 40 && unsat > 40 && undecided <= allowed, "{counts:?}");
    }
}

/// The error of a quotient that is estimated by a reciprocal, under a random bound. The reciprocal
/// has about enough bits, so that many bounds are off by one.
fn estimate(random: &mut Random) -> (Vec<Tree>, [i64; 4]) {
    let ends = [(0, 2), (60, 400), (1, 6), (8, 40)].map(|(low, high)| random.between(low, high));
    let (scale, bias, wrap) = (
        128 << random.below(4),
        random.between(0, 1),
        128 << random.below(2),
    );
    let quotient = format!("(a * ({scale} div b + {bias}) div {scale})");
    let claims = [
        format!("{quotient} + {} < a div b", random.between(0, 3)),
        format!("a div b + {} < {quotient}", random.between(0, 3)),
        format!(
            "{} * b <= (a - {quotient} * b) mod {wrap}",
            random.between(1, 4)
        ),
        format!("a * ({scale} div b + 1) mod {scale} * b div {scale} != a mod b"),
    ];
    let [least, most, low, high] = ends;
    let claim = &claims[random.below(claims.len())];
    let text = format!("{least} <= a, a <= {most}, {low} <= b, b <= {high}, {claim}");
    (text.split(", ").map(Tree::parse).collect(), ends)
}

/// The satisfiable, the unsatisfiable and the undecided cases, with the rules off that would
/// come before probing.
fn compare_estimates(seeds: std::ops::Range<u64>) -> [usize; 3] {
    use ProductRule::*;
    let mut counts = [0; 3];
    for seed in seeds {
        let (trees, [_, most, _, high]) = estimate(&mut Random::new(seed));
        let has_solution = |trees: &[&Tree]| {
            let mut points =
                (-2..most + 3).flat_map(|a| (-2..high + 3).map(move |b| [a, b].map(i128::from)));
            points.any(|point| trees.iter().all(|tree| tree.eval(&point) != 0))
        };
        let formula = conjunction(&trees);
        let (is_sat, trees) = match solve(&formula, &[Signs, Cases, Enumeration, Values], 3_000_000)
        {
            Verdict::Sat(_) => (true, trees.iter().collect()),
            Verdict::Unsat(core) => (false, in_core(&trees, &formula, &core)),
            Verdict::Unknown(reason) => {
                assert!(
                    matches!(reason, Reason::Steps | Reason::Outside(_)),
                    "{reason}"
                );
                counts[2] += 1;
                continue;
            }
        };
        assert_eq!(has_solution(&trees), is_sat, "seed {seed}:\n{formula}");
        counts[usize::from(!is_sat)] += 1;
    }
    println!("[sat, unsat, undecided]: {counts:?}");
    counts
}

#[test]
fn probed_estimates_agree_with_brute_force() {
    let [_, unsat, undecided] = compare_estimates(0..30);
    assert!(unsat >= 8 && undecided <= 18, "{unsat} {undecided}");
}

#[test]
#[ignore = "takes minutes; run it with --release"]
fn many_probed_estimates_agree_with_brute_force() {
    assert!(compare_estimates(0..3000)[1] > 800);
}

#[test]
#[ignore = "takes minutes; run it with --release"]
fn many_random_polynomial_formulas_agree_with_brute_force() {
    let counts = compare(0..100_000, 2_000_000);
    assert!(counts[0][2] < 1000, "{counts:?}");
}
