//! Seeded random formulas against enumeration of a box.

use crate::formula::{FormulaBuilder, Prop, Sort, Term, Var};
use crate::random::Random;
use crate::solve::Rule;
use crate::{Budget, Formula, Verdict};

const RADIUS: i64 = 5;

/// A formula that is evaluated on machine words, by code that the solver does not share.
enum Tree {
    Atom(usize, [Vec<i64>; 2]),
    Flag,
    Not(Box<Tree>),
    Join(bool, Vec<Tree>),
}

impl Tree {
    fn random(random: &mut Random, variables: usize, depth: usize, is_homogeneous: bool) -> Tree {
        let child =
            |random: &mut Random| Tree::random(random, variables, depth - 1, is_homogeneous);
        match random.below(if depth == 0 { 12 } else { 18 }) {
            0..12 => {
                let side = |random: &mut Random| {
                    let constant = if is_homogeneous || random.one_in(3) {
                        0
                    } else {
                        random.between(-6, 6)
                    };
                    let range = if random.one_in(4) { 5 } else { 2 };
                    (0..variables)
                        .map(|_| {
                            if random.one_in(3) {
                                0
                            } else {
                                random.between(-range, range)
                            }
                        })
                        .chain([constant])
                        .collect()
                };
                Tree::Atom(random.below(12), [side(random), side(random)])
            }
            12 => Tree::Flag,
            13 | 14 => Tree::Not(Box::new(child(random))),
            kind => Tree::Join(
                kind == 15,
                (0..2 + random.below(2)).map(|_| child(random)).collect(),
            ),
        }
    }

    /// The point ends in the constant 1.
    fn holds(&self, point: &[i64], flag: bool) -> bool {
        match self {
            Tree::Atom(kind, sides) => {
                let [left, right] = sides
                    .each_ref()
                    .map(|side| side.iter().zip(point).map(|(a, x)| a * x).sum::<i64>());
                match kind {
                    0 => left == right,
                    1 => left != right,
                    2 | 3 => left <= right,
                    4 | 5 => left < right,
                    _ => right.checked_rem(left).unwrap_or(right) == 0,
                }
            }
            Tree::Flag => flag,
            Tree::Not(inner) => !inner.holds(point, flag),
            Tree::Join(true, children) => children.iter().all(|child| child.holds(point, flag)),
            Tree::Join(false, children) => children.iter().any(|child| child.holds(point, flag)),
        }
    }

    fn build(&self, b: &mut FormulaBuilder, vars: &[Var], flag: Var) -> Prop {
        match self {
            Tree::Atom(kind, sides) => {
                let [left, right] = sides.each_ref().map(|side| {
                    vars.iter()
                        .zip(side)
                        .map(|(&var, &a)| a * var)
                        .sum::<Term>()
                        + side[vars.len()]
                });
                match kind {
                    0 => b.eq(left, right),
                    1 => b.ne(left, right),
                    2 | 3 => b.le(left, right),
                    4 | 5 => b.lt(left, right),
                    _ => b.divides(left, right),
                }
            }
            Tree::Flag => b.holds(flag),
            Tree::Not(inner) => {
                let inner = inner.build(b, vars, flag);
                b.not(inner)
            }
            Tree::Join(all, children) => {
                let props: Vec<_> = children
                    .iter()
                    .map(|child| child.build(b, vars, flag))
                    .collect();
                if *all { b.and(props) } else { b.or(props) }
            }
        }
    }
}

struct Case {
    formula: Formula,
    is_bounded: bool,
    has_solution_in_box: bool,
}

fn case(seed: u64) -> Case {
    let mut random = Random::new(seed);
    let (variables, is_bounded, is_homogeneous) = (
        1 + random.below(3) + usize::from(random.one_in(4)),
        random.one_in(3),
        random.one_in(5),
    );
    let depth = random.below(3);
    let trees: Vec<_> = (0..2 + random.below(5))
        .map(|_| Tree::random(&mut random, variables, depth, is_homogeneous))
        .collect();
    let mut b = Formula::builder();
    let least: Vec<i64> = (0..variables)
        .map(|_| {
            if random.one_in(2) {
                -RADIUS
            } else {
                random.between(0, 3)
            }
        })
        .collect();
    let vars: Vec<_> = (0..variables)
        .map(|index| b.declare(&format!("x{index}"), Sort::Int))
        .collect();
    for (&var, &least) in vars.iter().zip(&least) {
        if is_bounded || least >= 0 {
            b.demand(|b| b.ge(var, least));
        }
        if is_bounded {
            b.demand(|b| b.le(var, RADIUS));
        }
    }
    let flag = b.declare("flag", Sort::Bool);
    trees
        .iter()
        .for_each(|tree| b.demand(|b| tree.build(b, &vars, flag)));
    let mut point: Vec<i64> = least.iter().copied().chain([1]).collect();
    let has_solution_in_box = loop {
        if [false, true]
            .into_iter()
            .any(|flag| trees.iter().all(|tree| tree.holds(&point, flag)))
        {
            break true;
        }
        let Some(axis) = point[..variables].iter().position(|&value| value < RADIUS) else {
            break false;
        };
        point[..axis].copy_from_slice(&least[..axis]);
        point[axis] += 1;
    };
    Case {
        formula: b.finish().unwrap(),
        is_bounded,
        has_solution_in_box,
    }
}

#[derive(Debug, Default)]
struct Counts {
    sat: usize,
    unsat: usize,
    undecided: usize,
    /// The decided cases that ran out of steps with one rule off, and with all of them off.
    undecided_without: [usize; 2],
}

fn compare(seeds: std::ops::Range<u64>, steps: u64) -> Counts {
    let (budget, mut counts) = (Budget::new().steps(steps), Counts::default());
    for seed in seeds {
        let Case {
            formula,
            is_bounded,
            has_solution_in_box,
        } = case(seed);
        let is_sat = match formula.solve_with(&budget) {
            Verdict::Sat(_) => true,
            Verdict::Unsat(core) => {
                assert!(
                    !core.to_formula().solve_with(&budget).is_sat(),
                    "seed {seed}: the core of\n{formula}"
                );
                false
            }
            Verdict::Unknown(reason) => {
                assert_eq!(reason, crate::Reason::Steps, "seed {seed}:\n{formula}");
                println!("seed {seed} is undecided:\n{formula}");
                counts.undecided += 1;
                continue;
            }
        };
        counts.sat += usize::from(is_sat);
        counts.unsat += usize::from(!is_sat);
        assert!(
            is_sat == has_solution_in_box || (is_sat && !is_bounded),
            "seed {seed}:\n{formula}"
        );
        assert_ne!(
            formula.is_satisfiable_with(&budget),
            Ok(!is_sat),
            "seed {seed}:\n{formula}"
        );
        let one = [Rule::ALL[seed as usize % Rule::ALL.len()]];
        for (disabled, undecided) in [&one[..], &Rule::ALL]
            .into_iter()
            .zip(&mut counts.undecided_without)
        {
            match formula.solve_without(disabled, &Budget::new().steps(steps / 20).start()) {
                Ok(verdict) => assert_eq!(
                    verdict.is_sat(),
                    is_sat,
                    "seed {seed} without {disabled:?}:\n{formula}"
                ),
                Err(reason) => {
                    assert_eq!(
                        reason,
                        crate::Reason::Steps,
                        "seed {seed} without {disabled:?}:\n{formula}"
                    );
                    *undecided += 1;
                }
            }
        }
    }
    counts
}

#[test]
fn random_formulas_agree_with_brute_force() {
    let counts = compare(0..500, 20_000_000);
    assert!(counts.sat > 100 && counts.unsat > 100, "{counts:?}");
    let [without_one, without_all] = counts.undecided_without;
    assert!(
        counts.undecided == 0 && without_one <= 5 && without_all <= 15,
        "{counts:?}"
    );
}

#[test]
#[ignore = "takes minutes; run it with --release"]
fn many_random_formulas_agree_with_brute_force() {
    let counts = compare(0..100_000, 50_000_000);
    println!("{counts:?}");
    let [without_one, without_all] = counts.undecided_without;
    assert!(counts.undecided < 100 && without_one < 1000 && without_all < 3000);
}
