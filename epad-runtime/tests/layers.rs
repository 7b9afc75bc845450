//! A module of the runtime imports only from the layers below its own.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. `docs/architecture.md` has the job of each module.
const LAYERS: [&[&str]; 10] = [
    &[
        "int", "budget", "error", "limits", "random", "suggest", "arrange", "table", "cycles",
    ],
    &["linear", "text"],
    &["formula", "circuit"],
    &["scaling"],
    &["compile", "normalize", "boolean"],
    &["solve", "uniform"],
    &["gadget", "smtlib"],
    &["reduce", "function", "language"],
    &["families"],
    &["private"],
];

/// The types that the root re-exports from above the bottom layer.
const RE_EXPORTS: [(&str, &str); 5] = [
    ("Formula", "formula"),
    ("Model", "formula"),
    ("Circuit", "circuit"),
    ("Gadget", "gadget"),
    ("Verdict", "solve"),
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

/// The files at or below a path, without the tests.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    match path.file_stem() {
        Some(stem) if stem == "tests" => Vec::new(),
        _ if path.is_dir() => fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| sources(entry.unwrap().path()))
            .collect(),
        _ => vec![path],
    }
}

/// The modules that the paths `crate::a` and `crate::{a, b}` of a text name.
fn imports(text: &str) -> Vec<String> {
    let code: String = text
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect();
    let mut modules = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let items = rest.strip_prefix('{').map_or(vec![rest], |list| {
            list.split(';').next().unwrap().split(',').collect()
        });
        for item in items {
            let name = item
                .trim()
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
                .unwrap();
            let module = RE_EXPORTS
                .iter()
                .find(|export| export.0 == name)
                .map_or(name, |export| export.1);
            modules.extend(layer(module).map(|_| module.to_string()));
        }
    }
    modules
}

#[test]
fn imports_are_read_in_each_spelling() {
    assert_eq!(
        imports("use crate::{Int,\n Verdict, limits};\n// crate::reduce\ncrate::text::decode(x)"),
        ["solve", "limits", "text"]
    );
}

#[test]
fn modules_import_only_from_below() {
    let mut faults = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap().to_string();
        if module == "lib" {
            continue;
        }
        let own = layer(&module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
        for file in sources(path) {
            let is_allowed =
                |import: &String| *import == module || layer(import) < Some(own.max(1));
            let forbidden = imports(&fs::read_to_string(&file).unwrap())
                .into_iter()
                .filter(|import| !is_allowed(import));
            faults.extend(forbidden.map(|import| format!("{} imports `{import}`", file.display())));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
