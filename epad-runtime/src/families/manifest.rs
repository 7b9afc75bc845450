//! The list of a suite's cases, as JSON.
//!
//! It is written field by field, since the order of a `serde_json` map depends on a Cargo feature
//! that any other crate of the build can turn on.

use super::problem::Answer;
use super::{Case, Suite};
use crate::smtlib::Encoding;
use serde_json::{Value, json};

const VERSION: u32 = 1;

pub(super) fn script_file(case: &str) -> String {
    format!("{case}.smt2")
}

pub(super) fn model_file(case: &str) -> String {
    format!("{case}.model")
}

/// Each shard has its own, so that the shards can share a folder.
pub(super) fn manifest_file(suite: &Suite) -> String {
    match suite.shard {
        [_, 1] => "manifest.json".into(),
        [index, count] => format!("manifest-{index}-of-{count}.json"),
    }
}

pub(super) fn entry(suite: &Suite, case: &Case) -> String {
    let omitted = match case.problem.answer {
        Answer::Unwitnessed(why) => Some(why),
        Answer::Model(_) | Answer::Unsat => None,
    };
    let fields = [
        ("name", json!(case.name())),
        ("family", json!(case.family())),
        ("size", json!(case.size())),
        ("seed", json!(suite.seed)),
        ("expected", json!(case.expected().to_string())),
        ("variables", json!(case.formula().variable_count())),
        ("atoms", json!(case.formula().atom_count())),
        (
            "divisibility_atoms",
            json!(case.formula().divisibility_count()),
        ),
        ("file", json!(script_file(case.name()))),
        (
            "model",
            json!(case.model().map(|_| model_file(case.name()))),
        ),
        ("model_omitted", json!(omitted)),
    ];
    format!("\n    {{{}}}", joined(&fields, ", "))
}

pub(super) fn manifest(suite: &Suite, entries: &[String]) -> String {
    let encoding = match suite.encoding {
        Encoding::Mod => "mod",
        Encoding::Product => "product",
    };
    let fields = [
        ("version", json!(VERSION)),
        ("suite", json!(suite.name)),
        ("seed", json!(suite.seed)),
        ("encoding", json!(encoding)),
        ("scrambled", json!(suite.is_scrambled)),
        ("shard", json!(suite.shard)),
    ];
    let (fields, entries) = (joined(&fields, ",\n  "), entries.join(","));
    format!("{{\n  {fields},\n  \"cases\": [{entries}\n  ]\n}}\n")
}

fn joined(fields: &[(&str, Value)], separator: &str) -> String {
    Vec::from_iter(
        fields
            .iter()
            .map(|(key, value)| format!("\"{key}\": {value}")),
    )
    .join(separator)
}
