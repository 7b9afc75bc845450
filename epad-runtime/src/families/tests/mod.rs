mod answers;
mod files;
mod pinned;

use super::{Family, Suite};
use std::collections::BTreeMap;
use std::path::Path;

/// Every built-in family at these sizes.
fn everything(mut suite: Suite, sizes: &[usize]) -> Suite {
    for family in Family::all() {
        suite.add(family.at_sizes(sizes.iter().copied()));
    }
    suite
}

/// The files of a folder, by name. A folder in it has no contents.
fn contents(folder: &Path) -> BTreeMap<String, String> {
    let entries = std::fs::read_dir(folder).unwrap().map(Result::unwrap);
    let file = |entry: std::fs::DirEntry| {
        let text = std::fs::read_to_string(entry.path()).unwrap_or_default();
        (entry.file_name().into_string().unwrap(), text)
    };
    entries.map(file).collect()
}

fn written(suite: &Suite) -> BTreeMap<String, String> {
    let folder = tempfile::tempdir().unwrap();
    suite.write_to(folder.path()).unwrap();
    contents(folder.path())
}
