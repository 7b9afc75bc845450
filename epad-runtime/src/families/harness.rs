//! From a build script to the tests of `family_tests!`.
//!
//! Beside the usual files, the script leaves `tests.rs`, which calls a macro for each case, and a
//! record of each case. One release writes and reads both, so their form is free to change.

use super::folder::Update;
use super::manifest::script_file;
use super::name::identifier;
use super::{Case, Expected, Problem, Suite};
use crate::{Budget, Error, ErrorKind, Formula, Int, Model};
use serde_json::{Value, json};
use std::path::Path;
use std::process::{ExitCode, Termination};

impl Suite {
    /// In a build script, writes the suite to `$OUT_DIR/epad-families/NAME`, where `family_tests!`
    /// finds it. Cargo is told to run the script again only when it changes.
    pub fn write_to_out_dir(&self) -> Result<(), Error> {
        let Some(out_dir) = std::env::var_os("OUT_DIR") else {
            let message = "OUT_DIR is not set: outside a build script, use `write_to`";
            return Err(Error::new(ErrorKind::Io, message));
        };
        self.write_for_tests(&Path::new(&out_dir).join("epad-families").join(&self.name))?;
        // Any such line stops Cargo from watching the whole package, but a missing file would
        // count as changed every time.
        if Path::new("build.rs").exists() {
            println!("cargo:rerun-if-changed=build.rs");
        } else {
            println!("cargo:rerun-if-env-changed=OUT_DIR");
        }
        Ok(())
    }

    pub(super) fn write_for_tests(&self, folder: &Path) -> Result<(), Error> {
        let mut update = Update::of(folder);
        let mut tests = format!(
            "#[allow(non_snake_case)]\nmod r#{} {{\n",
            identifier(&self.name)
        );
        tests += "    #[allow(unused_imports)]\n    use super::*;\n";
        self.stage(&mut update, &Budget::new(), &mut |update, case| {
            tests += &format!(
                "    __epad_case!(r#{}, {:?});\n",
                identifier(case.name()),
                case.name()
            );
            update.set(record_file(case.name()), Some(&record(case).to_string()))
        })?;
        update.set("tests.rs".into(), Some(&(tests + "}\n")))?;
        update.commit()
    }
}

fn record_file(case: &str) -> String {
    format!("{case}.case")
}

/// The formula is kept in the `mod` encoding, which always reads back with the same variables.
fn record(case: &Case) -> Value {
    let values = |model: &Model| {
        Value::from_iter(
            model
                .iter()
                .map(|(name, value)| json!([name, value.to_string()])),
        )
    };
    json!({
        "family": case.family(),
        "size": case.size(),
        "sat": case.expected() == Expected::Sat,
        "formula": case.formula().to_smtlib(),
        "model": case.model().map(values),
    })
}

pub(super) fn read_case(folder: &Path, name: &str) -> Result<Case, Error> {
    let (path, record_path) = (
        folder.join(script_file(name)),
        folder.join(record_file(name)),
    );
    let unreadable = |path: &Path, cause: &dyn std::fmt::Display| {
        Error::new(
            ErrorKind::Io,
            format!("cannot read `{}`: {cause}", path.display()),
        )
    };
    let read =
        |path: &Path| std::fs::read_to_string(path).map_err(|error| unreadable(path, &error));
    let damaged = || unreadable(&record_path, &"it is not as the build script wrote it");
    let record: Value = serde_json::from_str(&read(&record_path)?).map_err(|_| damaged())?;
    let formula = Formula::from_smtlib(record["formula"].as_str().ok_or_else(damaged)?)?;
    let value = |pair: &Value| {
        Some((
            pair[0].as_str()?.to_owned(),
            pair[1].as_str()?.parse::<Int>().ok()?,
        ))
    };
    let problem = match (
        record["model"].as_array(),
        record["sat"].as_bool().ok_or_else(damaged)?,
    ) {
        (Some(pairs), _) => Problem::with_model(
            formula,
            pairs
                .iter()
                .map(value)
                .collect::<Option<_>>()
                .ok_or_else(damaged)?,
        ),
        (None, true) => Problem::new(formula, Expected::Sat),
        (None, false) => Problem::unsat(formula),
    };
    let origin = record["family"].as_str().zip(record["size"].as_u64());
    Ok(Case {
        name: name.into(),
        origin: origin.map(|(family, size)| (family.into(), size as usize)),
        problem,
        smtlib: read(&path)?,
        path: Some(path),
    })
}

/// The body of one test of `family_tests!`.
pub fn run_test<T: Termination>(
    folder: &str,
    name: &str,
    test: impl FnOnce(&Case) -> T,
) -> ExitCode {
    read_case(Path::new(folder), name)
        .map(|case| test(&case))
        .report()
}
