//! From a build script to the tests of `family_tests!`.
//!
//! Beside the usual files, the script leaves `tests.rs`, which calls a macro for each case, and a
//! record of each case. One release writes and reads both, so their form is free to change.

use super::folder::Update;
use super::manifest::script_file;
use super::name::identifier;
use super::{Case, Expected, Problem, Suite};
use crate::text::json::{Json, Reader};
use crate::{Budget, Error, ErrorKind, Formula, Model};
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
fn record(case: &Case) -> Json {
    let mut fields = vec![
        ("expected", case.expected().to_string().into()),
        ("formula", case.formula().to_smtlib().into()),
    ];
    if let (Some(family), Some(size)) = (case.family(), case.size()) {
        fields.extend([("family", family.into()), ("size", size.into())]);
    }
    if let Some(model) = case.model() {
        let pairs = model
            .iter()
            .map(|(name, value)| Json::object(&[(&name, value.into())]));
        fields.push(("model", Json::array(pairs)));
    }
    Json::object(&fields)
}

/// The problem of a record, and the family and size that it came from.
fn read_record(text: &str) -> Result<(Problem, Option<(String, usize)>), Error> {
    let (mut is_sat, mut formula, mut family, mut size, mut model) =
        (false, String::new(), None, None, None);
    Reader::new(text).object(|reader, key| {
        match key.text.as_str() {
            "expected" => is_sat = reader.string()?.text == Expected::Sat.to_string(),
            "formula" => formula = reader.string()?.text,
            "family" => family = Some(reader.string()?.text),
            "size" => size = reader.integer()?.to_usize(),
            _ => {
                let mut values = Vec::new();
                reader.array(|reader| {
                    reader.object(|reader, name| {
                        reader
                            .integer()
                            .map(|value| values.push((name.text.clone(), value)))
                    })
                })?;
                model = Some(Model::from_iter(values));
            }
        }
        Ok(())
    })?;
    let formula = Formula::from_smtlib(&formula)?;
    let problem = match model {
        Some(model) => Problem::with_model(formula, model),
        None if is_sat => Problem::new(formula, Expected::Sat),
        None => Problem::unsat(formula),
    };
    Ok((problem, family.zip(size)))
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
    let (problem, origin) = read_record(&read(&record_path)?)
        .map_err(|_| unreadable(&record_path, &"it is not as the build script wrote it"))?;
    Ok(Case {
        name: name.into(),
        origin,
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
