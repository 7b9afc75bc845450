//! The list of a suite's cases, as JSON.

use super::folder::failure;
use super::problem::Answer;
use super::{Case, Suite};
use crate::Error;
use crate::smtlib::Encoding;
use crate::text::json::Json;
use std::path::Path;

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

/// Many programs name a file `manifest.json`, so only that of a suite is replaced.
pub(super) fn require_replaceable(path: &Path) -> Result<(), Error> {
    let bytes = path.is_file().then(|| std::fs::read(path).ok()).flatten();
    let text = String::from_utf8_lossy(bytes.as_deref().unwrap_or_default());
    if text.is_empty() || text.contains("\"suite\"") {
        return Ok(());
    }
    let cause = "that file is not the manifest of a suite; move it, or choose another folder";
    Err(failure(path, cause))
}

pub(super) fn entry(suite: &Suite, case: &Case) -> String {
    let omitted = match case.problem.answer {
        Answer::Unwitnessed(why) => Some(why),
        Answer::Model(_) | Answer::Unsat => None,
    };
    let fields = [
        ("name", Json::from(case.name())),
        ("family", Json::from(case.family())),
        ("size", Json::from(case.size())),
        ("seed", Json::from(suite.seed)),
        ("expected", Json::from(case.expected().to_string())),
        ("variables", Json::from(case.formula().variable_count())),
        ("atoms", Json::from(case.formula().atom_count())),
        (
            "divisibility_atoms",
            Json::from(case.formula().divisibility_count()),
        ),
        ("file", Json::from(script_file(case.name()))),
        (
            "model",
            Json::from(case.model().map(|_| model_file(case.name()))),
        ),
        ("model_omitted", Json::from(omitted)),
    ];
    format!("\n    {{{}}}", Json::fields(&fields, ": ", ", "))
}

pub(super) fn manifest(suite: &Suite, entries: &[String]) -> String {
    let encoding = match suite.encoding {
        Encoding::Mod => "mod",
        Encoding::Product => "product",
    };
    let fields = [
        ("version", Json::from(VERSION)),
        ("suite", suite.name.as_str().into()),
        ("seed", Json::from(suite.seed)),
        ("encoding", Json::from(encoding)),
        ("scrambled", Json::from(suite.is_scrambled)),
        ("shard", Json::array(suite.shard)),
    ];
    let (fields, entries) = (Json::fields(&fields, ": ", ",\n  "), entries.join(","));
    format!("{{\n  {fields},\n  \"cases\": [{entries}\n  ]\n}}\n")
}
