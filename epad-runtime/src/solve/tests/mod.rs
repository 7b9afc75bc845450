mod brute_force;
mod circuits;
mod examples;
mod queries;

use crate::formula::{FormulaBuilder, Sort, Term, Var};
use crate::{Formula, Int, Source};
use std::collections::BTreeMap;

/// Reads `x >= 1, x + 2 | 3u - 1, not x | y`. Each part is a constraint with its own text.
fn system(text: &str) -> Formula {
    let (mut builder, mut vars) = (Formula::builder(), BTreeMap::new());
    for part in text.split(", ") {
        let atom = part.strip_prefix("not ").unwrap_or(part);
        let operator = [" | ", " >= ", " <= ", " != ", " = ", " < "]
            .into_iter()
            .find(|operator| atom.contains(operator))
            .unwrap();
        let (left, right) = atom.split_once(operator).unwrap();
        let [left, right] = [left, right].map(|side| term(side, &mut builder, &mut vars));
        let prop = match operator.trim() {
            "|" => builder.divides(left, right),
            ">=" => builder.ge(left, right),
            "<=" => builder.le(left, right),
            "!=" => builder.ne(left, right),
            "=" => builder.eq(left, right),
            _ => builder.lt(left, right),
        };
        let prop = if atom == part {
            prop
        } else {
            builder.not(prop)
        };
        builder.at(Source::described(part)).require(prop);
    }
    builder.finish().unwrap()
}

fn term(text: &str, builder: &mut FormulaBuilder, vars: &mut BTreeMap<String, Var>) -> Term {
    let summand = |text: &str| {
        let (digits, name) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let factor: Int = if digits.trim_start_matches('-').is_empty() {
            format!("{digits}1")
        } else {
            digits.into()
        }
        .parse()
        .unwrap();
        match name {
            "" => Term::from(factor),
            _ => {
                *vars
                    .entry(name.into())
                    .or_insert_with(|| builder.declare(name, Sort::Int))
                    * factor
            }
        }
    };
    text.replace(" - ", " + -").split(" + ").map(summand).sum()
}
