//! Random claims, each beside the tightest false one, against Rust's arithmetic at every point.

use super::{Gadget, mistakes};
use epad_runtime::__private::Random;

/// A text, and its value at each point. A proposition is 0 or 1.
struct Sample(String, Vec<i64>);

type Binary = (&'static str, fn(i64, i64) -> i64);

fn quotient(a: i64, b: i64, divide: fn(i64, i64) -> i64) -> i64 {
    if b == 0 { 0 } else { divide(a, b) }
}

#[rustfmt::skip]
const TERMS: [Binary; 14] = [
    ("(A + B)", |a, b| a + b),
    ("(A - B)", |a, b| a - b),
    ("(A * B)", |a, b| a * b),
    ("((A + x - x) / B)", |a, b| quotient(a, b, |a, b| a / b)),
    ("((A + x - x) % B)", |a, b| a.checked_rem(b).unwrap_or(a)),
    ("div_euclid(A + x - x, B)", |a, b| quotient(a, b, i64::div_euclid)),
    ("div_ceil(A + x - x, B)", |a, b| quotient(a, b, |a, b| (a as f64 / b as f64).ceil() as i64)),
    ("A.rem_euclid(B)", |a, b| a.checked_rem_euclid(b).unwrap_or(a)),
    ("min(A, -B)", |a, b| a.min(-b)),
    ("((A >> 1) + (B & 5))", |a, b| (a >> 1) + (b & 5)),
    ("((A & -3) - B**2)", |a, b| (a & -3) - b * b),
    ("[A, 2, B][B.rem_euclid(3)]", |a, b| [a, 2, b][b.rem_euclid(3) as usize]),
    ("(if 0 <= A < 2 { [B, 7][A] } else { A })", |a, b| match a { 0 => b, 1 => 7, _ => a }),
    ("(mod_inverse(A, 6) + B)", |a, b| (0..6).find(|t| (a * t).rem_euclid(6) == 1).unwrap_or(0) + b),
];

/// At width 4.
#[rustfmt::skip]
const WIRES: [Binary; 10] = [
    ("(A + B)", |a, b| (a + b) & 15),
    ("(A - B)", |a, b| (a - b) & 15),
    ("(A * B)", |a, b| (a * b) & 15),
    ("(A / B)", |a, b| a.checked_div(b).unwrap_or(15)),
    ("(A ^ !B)", |a, b| (a ^ !b) & 15),
    ("min(A, B)", i64::min),
    ("A.max(B)", i64::max),
    ("(if !(A < B) { A >> 1 } else { B })", |a, b| if a >= b { a >> 1 } else { b }),
    ("[A, 9, B][B % 3]", |a, b| [a, 9, b][b as usize % 3]),
    ("(A.count_ones() + (A == B))", |a, b| i64::from(a.count_ones()) + i64::from(a == b)),
];

#[rustfmt::skip]
const CONDITIONS: [Binary; 4] = [
    ("A <= B", |a, b| (a <= b).into()),
    ("!(A | B)", |a, b| (b.checked_rem(a).unwrap_or(b) != 0).into()),
    ("A < 0 || A > 1 || [B, 1][A] > 0", |a, b| (a != 0 || b > 0).into()),
    ("0 <= A < 8 => double(A) > B", |a, b| (!(0..8).contains(&a) || 2 * a > b).into()),
];

struct Generator {
    random: Random,
    points: Vec<(i64, i64)>,
}

impl Generator {
    fn term(&mut self, operations: &[Binary], depth: usize) -> Sample {
        if depth > 0 {
            return self.combine(operations, operations, depth - 1);
        }
        let (constant, points) = (self.random.between(-2, 3), self.points.iter());
        match self.random.below(if operations.len() == WIRES.len() {
            2
        } else {
            3
        }) {
            0 => Sample("x".into(), points.map(|point| point.0).collect()),
            1 => Sample("y".into(), points.map(|point| point.1).collect()),
            _ => Sample(format!("({constant})"), points.map(|_| constant).collect()),
        }
    }

    fn combine(&mut self, outer: &[Binary], inner: &[Binary], depth: usize) -> Sample {
        let (text, value) = outer[self.random.below(outer.len())];
        let other_depth = self.random.below(depth + 1);
        let (a, b) = (self.term(inner, depth), self.term(inner, other_depth));
        let values = a.1.iter().zip(&b.1).map(|(&a, &b)| value(a, b));
        Sample(text.replace('A', &a.0).replace('B', &b.0), values.collect())
    }
}

/// Gives how many claims stayed undecided.
fn compare(rounds: u64) -> usize {
    const BOX: &str = "-3 <= x <= 4 && -3 <= y <= 4";
    let mut undecided = 0;
    for seed in 0..rounds {
        let (kind, low) = (seed % 4, if seed % 4 == 3 { 0 } else { -3 });
        let mut generator = Generator {
            random: Random::new(seed),
            points: Vec::from_iter((0..64).map(|point| (low + point / 8, low + point % 8))),
        };
        let Sample(required, holds) = generator.combine(&CONDITIONS, &TERMS, 1);
        let Sample(term, values) = generator.term(if kind == 3 { &WIRES } else { &TERMS }, 2);
        let admitted = values.iter().zip(holds).filter(|pair| pair.1 == 1);
        let Some(&most) = admitted.map(|pair| pair.0).max() else {
            continue;
        };
        for bound in [most, most - 1] {
            let definition = match kind {
                0 => format!("#[ensures({term} <= {bound})] gadget g(x: int, y: int) {{ {BOX} }}"),
                1 => format!(
                    "#[nonlinear] #[ensures(z <= {bound})] gadget g(x: int, y: int, z: int) {{ {BOX}; z == {term} }}"
                ),
                2 => format!(
                    "#[requires({BOX})] #[witness(z = {term})] gadget g(x: int, y: int, z: int) {{ z <= {bound} }}"
                ),
                _ => format!(
                    "#[ensures(result <= {bound})] circuit f<4>(x: word<3>, y: word<3>) {{ {term} }}"
                ),
            };
            let text = format!(
                "circuit double<4>(a: word<3>) {{ a + a }} #[budget(steps = 2_000_000)] #[requires({required})] {definition}"
            );
            match &mistakes(Gadget, &text)[..] {
                [only] if only.contains("neither proved nor refuted") => {
                    println!("{text}\n{only}");
                    undecided += 1
                }
                [only] if only.contains("is false") => assert!(bound < most, "{text}\n{only}"),
                found => assert!(found.is_empty() && bound == most, "{text}\n{found:?}"),
            }
        }
    }
    undecided
}

#[test]
fn claims_agree_with_brute_force() {
    assert!(compare(60) <= 6);
}

#[test]
#[ignore = "takes minutes"]
fn many_claims_agree_with_brute_force() {
    let undecided = compare(2000);
    println!("{undecided} undecided");
    assert!(undecided <= 200);
}
