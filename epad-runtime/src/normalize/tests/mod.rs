mod definition;
mod exports;
mod fragments;
mod trees;

use crate::Formula;
use crate::formula::{Sort, Term};
use crate::random::Random;
use crate::scaling::{Exclusions, Recipe};

/// Reads constraints such as `0 < x; 2x + y | 5x; x !| y` over integers with one-letter names.
fn system(text: &str) -> Formula {
    let mut builder = Formula::builder();
    let mut letters: Vec<_> = text.chars().filter(char::is_ascii_lowercase).collect();
    letters.sort_unstable();
    letters.dedup();
    let declare = |letter: &char| builder.declare(&letter.to_string(), Sort::Int);
    let vars: Vec<_> = letters.iter().map(declare).collect();
    let summand = |word: &str| match letters.iter().position(|&letter| word.ends_with(letter)) {
        None => Term::from(word.parse::<i64>().unwrap()),
        Some(index) => match &word[..word.len() - 1] {
            "" => vars[index].into(),
            "-" => -vars[index],
            factor => vars[index] * factor.parse::<i64>().unwrap(),
        },
    };
    let term = |text: &str| -> Term {
        text.replace("- ", "+ -")
            .split('+')
            .map(str::trim)
            .map(summand)
            .sum()
    };
    for constraint in text.split(';') {
        let operators = ["!|", "|", "!=", "<=", "<", "="];
        let operator = operators
            .into_iter()
            .find(|operator| constraint.contains(operator))
            .unwrap();
        let (left, right) = constraint.split_once(operator).unwrap();
        let (left, right) = (term(left), term(right));
        let prop = match operator.trim_start_matches('!') {
            "|" => builder.divides(left, right),
            "<=" => builder.le(left, right),
            "<" => builder.lt(left, right),
            _ => builder.eq(left, right),
        };
        builder.demand(|b| {
            if operator.starts_with('!') {
                b.not(prop)
            } else {
                prop
            }
        });
    }
    builder.finish().unwrap()
}

fn ladder(t: usize, exclusions: Exclusions) -> Formula {
    let mut builder = Formula::builder();
    let [x, r] = ["x", "r"].map(|name| Term::from(builder.declare(name, Sort::Pos)));
    builder.ladder(&mut Recipe::default(), &t.into(), &x, &r, exclusions);
    builder.finish().unwrap()
}

/// The formula as it comes back from a file with its declarations and assertions shuffled.
fn through_a_file(formula: &Formula, seed: u64) -> Formula {
    let script = formula.to_smtlib();
    let (mut lines, mut random) = (Vec::from_iter(script.lines()), Random::new(seed));
    lines
        .chunk_by_mut(|a, b| a[..6] == b[..6])
        .for_each(|group| random.shuffle(group));
    Formula::from_smtlib(&lines.join("\n")).unwrap()
}
