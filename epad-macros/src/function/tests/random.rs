//! Random functions, run under rustc at all their arguments. Each verdict must agree exactly.

use super::generator::{Generator, HELPERS};
use super::messages;
use super::oracle::{Case, Table, compare, product, run_under_rustc};
use crate::function::types::Word;
use epad_runtime::__private::Random;
use epad_runtime::Int;
use std::collections::BTreeSet;

const RESULTS: [&str; 8] = [
    "u8",
    "u8",
    "i8",
    "i8",
    "i32",
    "Option<u8>",
    "(u8, bool)",
    "[u8; 3]",
];

/// The place in a module's text for the claims, which are known only after the run.
const CLAIMS: &str = "#[unroll(4)]";

#[derive(Debug, Default)]
struct Tally {
    functions: usize,
    points: usize,
    can_panic: usize,
    undecided: usize,
}

/// One in `wide` has two whole bytes as parameters. The others have a `bool`, or a requirement.
fn case(seed: u64, wide: usize) -> (Case, &'static str) {
    let random = &mut Random::new(seed);
    let parameters = [
        ["u8", "i8"][random.below(2)],
        ["u8", "i8", "u8", "i8", "bool"][random.below(5)],
    ];
    let [first, mut second] = parameters.map(|name| match Word::named(name, 64) {
        Some(word) => (0..256).map(|offset| word.range().low + offset).collect(),
        None => vec![Int::ZERO, Int::ONE],
    });
    let mut requires = String::new();
    if second.len() > 2 && !random.one_in(wide) {
        let start = [0, 126, 252, random.below(253)][random.below(4)];
        second = second[start..start + 4].to_vec();
        requires = format!("#[requires({} <= y <= {})]", second[0], second[3]);
    }
    let result = RESULTS[random.below(RESULTS.len())];
    let ([x, y], body) = (parameters, Generator::body(random, parameters, result));
    let module = format!(
        "mod m {{{HELPERS}{CLAIMS}\n{requires}\npub fn f(mut x: {x}, mut y: {y}) -> {result} {body}\n}}"
    );
    let (parameters, points) = (parameters.into(), product(&[first, second]));
    (
        Case {
            module,
            parameters,
            points,
        },
        result,
    )
}

/// A claim that is true of the runs that end, and one that is false of the rarest result.
fn claims(result: &str, table: &Table) -> Option<[String; 2]> {
    let (term, position, modulus) = match result {
        "Option<u8>" => (
            "(if result.is_some() { result.unwrap() } else { 0 })",
            1,
            256,
        ),
        "(u8, bool)" => ("result.0", 0, 256),
        "[u8; 3]" => ("result[1]", 1, 256),
        "i32" => ("result", 0, 1i64 << 32),
        _ => ("result", 0, 256),
    };
    let signed = |value: &Int| match result.starts_with('i') && *value >= modulus / 2 {
        true => value - modulus,
        false => value.clone(),
    };
    let values: Vec<Int> = table
        .iter()
        .flatten()
        .map(|row| signed(&row[position]))
        .collect();
    let taken: BTreeSet<&Int> = values.iter().collect();
    let (least, greatest) = (*taken.first()?, *taken.last()?);
    let gap = taken
        .iter()
        .map(|value| *value + 1)
        .find(|next| !taken.contains(next))?;
    let rarest = (taken.iter().take(64))
        .min_by_key(|value| values.iter().filter(|other| other == *value).count())?;
    Some([
        format!("{least} <= {term} <= {greatest} && {gap} != {term}"),
        format!("{term} != {rarest}"),
    ])
}

fn check(seeds: std::ops::Range<u64>, wide: usize, tally: &mut Tally) {
    let (cases, results): (Vec<Case>, Vec<&str>) = seeds.map(|seed| case(seed, wide)).unzip();
    for ((case, result), table) in cases.iter().zip(results).zip(run_under_rustc(&cases)) {
        compare(case, &table, 16);
        let claims = claims(result, &table);
        let attributes: String = claims
            .iter()
            .flatten()
            .map(|claim| format!("#[ensures({claim})]"))
            .collect();
        let module = case
            .module
            .replace(CLAIMS, &format!("{CLAIMS}{attributes}"));
        let found = messages(&module);
        let context = || format!("{found:#?} for\n{module}");
        let (refuted, undecided): (Vec<_>, Vec<_>) = found
            .iter()
            .partition(|it| it.contains("; counterexample: "));
        let (broken, panics): (Vec<&String>, Vec<_>) = refuted
            .into_iter()
            .partition(|it| it.starts_with("the claim"));
        assert!(
            undecided.iter().all(|it| it.contains("the budget of")),
            "{}",
            context()
        );
        assert!(broken.iter().all(|it| !it.contains("&&")), "{}", context());
        let can_panic = table.iter().any(Option::is_none);
        if undecided.is_empty() {
            assert_eq!(
                (!broken.is_empty(), !panics.is_empty()),
                (claims.is_some(), can_panic),
                "{}",
                context()
            );
        } else {
            assert!(can_panic || panics.is_empty(), "{}", context());
            println!("undecided: {}", context());
        }
        tally.functions += 1;
        tally.points += table.len();
        tally.can_panic += usize::from(can_panic);
        tally.undecided += usize::from(!undecided.is_empty());
    }
}

#[test]
fn random_functions_agree_with_rustc() {
    let mut tally = Tally::default();
    check(0..30, usize::MAX, &mut tally);
    assert!(
        tally.undecided == 0 && (3..27).contains(&tally.can_panic),
        "{tally:?}"
    );
}

/// `EPAD_SEEDS=500..600` chooses other functions.
#[test]
#[ignore = "it takes ten minutes in a release build"]
fn ten_thousand_random_functions_agree_with_rustc() {
    let seeds = std::env::var("EPAD_SEEDS").unwrap_or("0..10000".into());
    let (start, end) = seeds.split_once("..").expect("a range of seeds");
    let ([start, end], mut tally) = (
        [start, end].map(|it| it.parse::<u64>().unwrap()),
        Tally::default(),
    );
    for first in (start..end).step_by(100) {
        check(first..end.min(first + 100), 50, &mut tally);
        println!("{tally:?}");
    }
    assert!(tally.undecided * 100 <= tally.functions, "{tally:?}");
}
