use super::{contents, everything, written};
use crate::families::folder::Update;
use crate::families::harness::read_case;
use crate::families::{Expected, Family, Suite};
use crate::smtlib::Encoding;
use crate::{Budget, Cancel, Error, ErrorKind, Formula};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs;
use std::time::SystemTime;

fn with(mut suite: Suite, family: Family) -> Suite {
    suite.add(family);
    suite
}

fn named(names: &[&str]) -> Suite {
    let mut suite = with(Suite::new("names"), Family::cycle(2..=3));
    for &name in names {
        suite.case(name, Formula::builder().finish().unwrap(), Expected::Sat);
    }
    suite
}

fn entries(manifest: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(manifest).unwrap()["cases"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn the_manifest_describes_each_case() {
    let files = written(&with(named(&["mine"]).seed(7), Family::ladder([3, 40])));
    assert_eq!(
        serde_json::from_str::<Value>(&files["manifest.json"]).unwrap()["version"],
        1
    );
    let cases = entries(&files["manifest.json"]);
    let ladder = json!({
        "name": "ladder-3", "family": "ladder", "size": 3, "seed": 7, "expected": "sat",
        "variables": 4, "atoms": 19, "divisibility_atoms": 15,
        "file": "ladder-3.smt2", "model": "ladder-3.model", "model_omitted": null,
    });
    assert_eq!(cases[3], ladder);
    assert_eq!(cases[2]["model_omitted"], "none was given");
    assert_eq!(cases[4]["model_omitted"], "too long to write");
    assert_eq!(files.len(), 5 + 3 + 1);
}

#[test]
fn shards_add_up_to_the_whole() {
    let suite = everything(Suite::new("all").seed(3).scramble(true), &[2, 3]);
    let mut whole = written(&suite);
    let cases = entries(&whole.remove("manifest.json").unwrap());
    let mut together = BTreeMap::new();
    for index in 1..=3 {
        let mut files = written(&suite.clone().shard(index, 3));
        let share = entries(
            &files
                .remove(&format!("manifest-{index}-of-3.json"))
                .unwrap(),
        );
        assert!(share.iter().eq(cases.iter().skip(index - 1).step_by(3)));
        assert!(files.keys().all(|name| !together.contains_key(name)));
        together.extend(files);
    }
    assert!(together == whole);
}

#[test]
fn only_files_that_change_are_touched() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let suite = named(&["mine"]);
    assert_eq!(suite.write_to(&folder), Ok(3));
    let before = contents(folder.path());
    fs::write(path("cycle-2.smt2"), "damaged").unwrap();
    fs::write(path("mine.model"), "of an earlier case").unwrap();
    let kept = fs::File::options()
        .write(true)
        .open(path("cycle-3.smt2"))
        .unwrap();
    kept.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    suite.write_to(&folder).unwrap();
    assert_eq!(contents(folder.path()), before);
    assert_eq!(
        fs::metadata(path("cycle-3.smt2"))
            .unwrap()
            .modified()
            .unwrap(),
        SystemTime::UNIX_EPOCH
    );
}

#[test]
fn a_mistake_leaves_no_partial_suite() {
    let failing = Family::new("failing", [1], |_, _| {
        Err(Error::new(ErrorKind::Argument, "no luck"))
    });
    let mistakes = [
        (named(&["twin", "twin"]), "two cases are named `twin`"),
        (named(&["cycle_2"]), "`cycle-2` and `cycle_2` would share"),
        (named(&["Twin", "twin"]), "would share a file"),
        (named(&["../out"]), "`../out` cannot name a case"),
        (named(&["2fast"]), "an ASCII letter"),
        (named(&[""]), "an ASCII letter"),
        (named(&["self"]), "Rust allows no test"),
        (named(&["NUL"]), "Windows allows no file"),
        (named(&[&"x".repeat(300)]), "the limit is 100"),
        (Suite::new("a/b"), "cannot name a suite"),
        (named(&[]).shard(0, 2), "there is no shard 0/2"),
        (named(&[]).shard(3, 2), "there is no shard 3/2"),
        (
            with(named(&[]), Family::ladder_unique(2..)),
            "size 21 is too large",
        ),
        (
            with(named(&[]), Family::ladder(1..=3)),
            "size 1 is too small",
        ),
        (with(named(&[]), Family::ladder([])), "no size is given"),
        (with(named(&[]), failing), "no luck"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (suite, message) in mistakes {
        let error = suite.write_to(folder.path().join("new/suite")).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
        assert!(contents(folder.path()).is_empty(), "{message}");
    }
}

#[test]
fn a_failed_write_leaves_the_old_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    named(&[]).write_to(&folder).unwrap();
    fs::create_dir(path("blocked.smt2")).unwrap();
    let before = contents(folder.path());

    let changed = named(&["blocked"]).scramble(true);
    assert_eq!(changed.write_to(&folder).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(
        changed
            .write_to(path("manifest.json/inside"))
            .unwrap_err()
            .kind(),
        ErrorKind::Io
    );

    let cancel = Cancel::new();
    let budget = Budget::new()
        .cancel_on(&cancel)
        .on_progress(move |progress| {
            if progress.done == 2 {
                cancel.cancel();
            }
        });
    let long = with(Suite::new("long").scramble(true), Family::cycle(2..=99));
    assert_eq!(
        long.write_to_with(&folder, &budget).unwrap_err().kind(),
        ErrorKind::Stopped
    );
    assert_eq!(contents(folder.path()), before);

    let mut update = Update::of(folder.path());
    for name in ["cycle-2.smt2", "fresh", "late"] {
        update.set(name.into(), Some("new")).unwrap();
    }
    fs::create_dir(path("late")).unwrap();
    assert!(update.commit().is_err());
    fs::remove_dir(path("late")).unwrap();
    assert_eq!(contents(folder.path()), before);
}

#[test]
fn a_test_gets_the_case_that_the_build_script_made() {
    let folder = tempfile::tempdir().unwrap();
    let suite = everything(named(&["fn"]).encoding(Encoding::Product), &[4]);
    suite.write_for_tests(folder.path()).unwrap();
    for case in suite.cases().unwrap() {
        let read = read_case(folder.path(), case.name()).unwrap();
        assert_eq!(
            (read.smtlib(), read.expected(), read.model()),
            (case.smtlib(), case.expected(), case.model())
        );
        assert_eq!((read.family(), read.size()), (case.family(), case.size()));
        assert_eq!(
            fs::read_to_string(read.path().unwrap()).unwrap(),
            case.smtlib()
        );
        read.model()
            .into_iter()
            .for_each(|model| read.formula().check(model).unwrap());
    }
}
