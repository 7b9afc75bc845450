//! Seeded random scripts against brute force on a box.

use super::{check, run};
use crate::random::Random;

/// A term, and its value at each point of the box.
struct Sample {
    text: String,
    values: Vec<i64>,
}

/// Each point has x and y in -2..=2, and one of the tables below for division by zero.
fn points() -> impl Iterator<Item = [i64; 3]> {
    (0..75).map(|n| [n % 5 - 2, n / 5 % 5 - 2, n / 25])
}

fn by_zero(dividend: i64, table: i64) -> i64 {
    [0, dividend, -3][table as usize]
}

type Meaning = fn(&[i64], i64) -> i64;

/// The name, the sorts of the operands, and the meaning.
const NUMBERS: [(&str, &str, Meaning); 8] = [
    ("+", "ii", |a, _| a[0] + a[1]),
    ("-", "ii", |a, _| a[0] - a[1]),
    ("*", "ii", |a, _| a[0] * a[1]),
    ("abs", "i", |a, _| a[0].abs()),
    ("ite", "bii", |a, _| a[2 - a[0] as usize]),
    ("ite", "bcc", |a, _| a[2 - a[0] as usize]),
    ("mod", "ii", |a, table| {
        a[0].checked_rem_euclid(a[1])
            .unwrap_or(by_zero(a[0], table))
    }),
    ("div", "ii", |a, table| {
        a[0].checked_div_euclid(a[1])
            .unwrap_or(by_zero(a[0], table))
    }),
];

const TRUTHS: [(&str, &str, Meaning); 10] = [
    ("=", "ii", |a, _| (a[0] == a[1]).into()),
    ("=", "ic", |a, _| (a[0] == a[1]).into()),
    ("<", "ic", |a, _| (a[0] < a[1]).into()),
    (">=", "ii", |a, _| (a[0] >= a[1]).into()),
    ("distinct", "ic", |a, _| (a[0] != a[1]).into()),
    ("not", "b", |a, _| 1 - a[0]),
    ("and", "bb", |a, _| a[0] & a[1]),
    ("=>", "bb", |a, _| (1 - a[0]) | a[1]),
    ("xor", "bb", |a, _| a[0] ^ a[1]),
    ("ite", "bbb", |a, _| a[2 - a[0] as usize]),
];

fn sample(random: &mut Random, sort: char, depth: usize) -> Sample {
    if sort == 'c' || sort == 'i' && (depth == 0 || random.one_in(4)) {
        let (which, number) = (
            if sort == 'c' { 2 } else { random.below(3) },
            random.between(-2, 3),
        );
        return Sample {
            text: ["x".into(), "y".into(), number.to_string()][which].clone(),
            values: points().map(|[x, y, _]| [x, y, number][which]).collect(),
        };
    }
    let (name, sorts, meaning) = match sort {
        'i' => NUMBERS[random.below(NUMBERS.len())],
        _ => TRUTHS[random.below(if depth <= 1 { 5 } else { TRUTHS.len() })],
    };
    let operands: Vec<_> = sorts
        .chars()
        .map(|sort| sample(random, sort, depth.saturating_sub(1)))
        .collect();
    let texts: Vec<_> = operands.iter().map(|operand| &operand.text[..]).collect();
    let value = |(index, point): (usize, [i64; 3])| {
        meaning(
            &operands
                .iter()
                .map(|operand| operand.values[index])
                .collect::<Vec<_>>(),
            point[2],
        )
    };
    Sample {
        text: format!("({name} {})", texts.join(" ")),
        values: points().enumerate().map(value).collect(),
    }
}

#[test]
fn verdicts_agree_with_brute_force() {
    let (mut random, mut counts) = (Random::new(1), [0; 2]);
    for _ in 0..400 {
        let (first, second) = (sample(&mut random, 'b', 4), sample(&mut random, 'b', 3));
        let script = format!(
            "(declare-const x Int)(declare-const y Int)(assert (<= -2 x 2))(assert (<= -2 y 2))
             (assert {})(assert {})",
            first.text, second.text
        );
        let holds: Vec<bool> = (first.values.iter().zip(&second.values))
            .map(|(a, b)| a & b == 1)
            .collect();
        let output = run(&format!("{script}(check-sat)(get-model)"));
        match output.lines().next() {
            Some("sat") => check(&script, &output).unwrap(),
            Some("unsat") => assert!(!holds.contains(&true), "{script}"),
            _ => panic!("{output} on {script}"),
        }
        counts[usize::from(output.starts_with("sat"))] += 1;

        // The evaluator that passed the model agrees with the plain one above.
        let index = random.below(holds.len());
        let [x, y, table] = points().nth(index).unwrap();
        let function = format!(
            "((a Int) (b Int)) Int {})",
            ["0", "a", "-3"][table as usize]
        );
        let model = format!(
            "(define-fun x () Int {x})(define-fun y () Int {y})(define-fun div0 {function}(define-fun mod0 {function}"
        );
        assert_eq!(
            check(&script, &model).is_ok(),
            holds[index],
            "{script} at {model}"
        );
    }
    assert!(counts.iter().all(|&count| count > 80), "{counts:?}");
}
