//! Each operator and method against the standard library's own.

use super::oracle::{Case, compare, product, run_under_rustc};
use crate::function::methods;
use crate::function::types::{Inference, Type, WORDS, Word};
use epad_runtime::Int;

fn word(name: &str) -> Word {
    Word::named(name, usize::BITS as usize).unwrap()
}

/// The ends of the type, the numbers next to 0, to the width `bits`, and to the root of the
/// greatest value. `is_thorough` adds more of these, and takes all values of a byte.
fn values(word: Word, bits: usize, is_thorough: bool) -> Vec<Int> {
    let (range, root) = (word.range(), Int::pow2(word.bits / 2));
    let mut values: Vec<Int> = [0, 1, -1, 3, bits as i64 - 1, bits as i64]
        .map(Int::from)
        .into();
    values.extend([range.low.clone(), range.high.clone()]);
    if is_thorough {
        values.extend(
            [
                2,
                -2,
                -3,
                7,
                8,
                9,
                10,
                99,
                100,
                bits as i64 - 2,
                bits as i64 + 1,
            ]
            .map(Int::from),
        );
        values.extend([
            &root - 1,
            -&root,
            &range.low + 1,
            &range.high - 1,
            &range.high / 3,
            root,
        ]);
        values.extend([&range.high / 2, &range.high / 2 + 1, &range.high / 2 + 2]);
    }
    if is_thorough && bits == 8 {
        values.extend((-128..256).map(Int::from));
    }
    values.retain(|value| range.contains(value));
    values.sort();
    values.dedup();
    values
}

fn cases(own: Word, is_thorough: bool) -> Vec<Case> {
    let (name, types) = (own.name, Inference::default());
    let mut rows: Vec<(String, Option<Word>, String)> = Vec::new();
    for found in methods::all(own) {
        let argument = found.argument.map(|ty| match ty {
            Type::Int(word) => word,
            _ => unreachable!("each argument is an integer"),
        });
        let call = format!(
            "a.{}({})",
            found.name,
            if argument.is_some() { "b" } else { "" }
        );
        rows.push((call, argument, types.text(&found.result)));
    }
    for op in ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"] {
        rows.push((format!("a {op} b"), Some(own), name.into()));
    }
    let others = [
        "a.min(b)",
        "a.max(b)",
        "a.clamp(b, 100)",
        "a.pow(3) ^ b",
        "(!a).wrapping_pow(2) ^ b",
    ];
    rows.extend(others.map(|call| (call.into(), Some(own), name.into())));
    rows.push((
        format!("3{name}.saturating_pow(b % 200)"),
        Some(Word::U32),
        name.into(),
    ));
    rows.push((
        format!("{name}::from_le_bytes(a.to_be_bytes())"),
        None,
        name.into(),
    ));
    rows.push((
        format!("{name}::from_be_bytes(a.to_be_bytes())"),
        None,
        name.into(),
    ));
    rows.extend(own.is_signed().then(|| ("-a".into(), None, name.into())));
    rows.extend(WORDS.map(|to| (format!("a as {to}"), None, to.into())));
    rows.extend(["i8", "u32"].map(|to| {
        (
            format!("{to}::try_from(a).ok()"),
            None,
            format!("Option<{to}>"),
        )
    }));
    rows.push(("a.try_into().unwrap()".into(), None, "u8".into()));
    let case = |(body, argument, result): (String, Option<Word>, String)| {
        let words: Vec<Word> = [own].into_iter().chain(argument).collect();
        let second = argument.map_or(String::new(), |word| format!(", b: {}", word.name));
        let lists = words
            .iter()
            .map(|word| values(*word, own.bits, is_thorough || argument.is_none()));
        Case {
            module: format!("mod m {{ pub fn f(a: {name}{second}) -> {result} {{ {body} }} }}"),
            parameters: words.iter().map(|word| word.name).collect(),
            points: product(&lists.collect::<Vec<_>>()),
        }
    };
    rows.into_iter().map(case).collect()
}

/// Gives the number of points.
fn check(name: &str, is_thorough: bool) -> usize {
    let cases = cases(word(name), is_thorough);
    for (case, table) in cases.iter().zip(run_under_rustc(&cases)) {
        compare(case, &table, if is_thorough { usize::MAX } else { 8 });
    }
    cases.iter().map(|case| case.points.len()).sum()
}

#[test]
fn methods_agree_with_the_standard_library_at_boundaries() {
    for name in ["u8", "i8", "i64"] {
        assert!(check(name, false) > 2000);
    }
}

#[test]
#[ignore = "it takes a minute in a release build"]
fn methods_agree_with_the_standard_library_at_all_bytes_and_widths() {
    println!(
        "{} points",
        WORDS.map(|name| check(name, true)).iter().sum::<usize>()
    );
}
