//! `epad generate`

use crate::Desk;

#[test]
fn generated_models_pass_check_in_both_encodings() {
    let desk = Desk::new();
    assert!(
        desk.run("generate --list")
            .answer()
            .lines()
            .any(|line| line.starts_with("ladder "))
    );
    for encoding in ["mod", "product"] {
        desk.run(&format!(
            "generate ladder --size 2..3 --encoding {encoding} --out {encoding}"
        ))
        .answer();
        let names = desk.list(encoding);
        let cases: Vec<_> = names
            .iter()
            .filter_map(|name| name.strip_suffix(".smt2"))
            .collect();
        assert_eq!(cases.len(), 2);
        for case in cases.iter().map(|case| format!("{encoding}/{case}")) {
            assert_eq!(
                desk.read(&format!("{case}.smt2")).contains("(mod "),
                encoding == "mod"
            );
            assert_eq!(
                desk.run(&format!("check {case}.smt2 {case}.model"))
                    .answer(),
                "valid\n"
            );
            assert_eq!(desk.run(&format!("solve {case}.smt2")).answer(), "sat\n");
        }
    }
}

#[test]
fn shards_add_up_and_seeds_differ() {
    let desk = Desk::new();
    for rest in [
        "whole --seed 7",
        "parts --seed 7 --shard 1/2",
        "parts --seed 7 --shard 2/2",
        "other",
    ] {
        desk.run(&format!("generate ladder --size 2..=4 --out {rest}"))
            .answer();
    }
    let scripts = |folder| {
        let names = desk
            .list(folder)
            .into_iter()
            .filter(|name| name.ends_with(".smt2"));
        names
            .map(|name| desk.read(&format!("{folder}/{name}")))
            .collect::<Vec<_>>()
    };
    assert_eq!(scripts("whole"), scripts("parts"));
    assert_ne!(scripts("whole"), scripts("other"));
}

#[test]
fn a_mistake_writes_nothing() {
    let desk = Desk::new().with("file", "");
    desk.run("generate lader --size 2 --out a")
        .fails(2, "lader");
    desk.run("generate ladder --size 3..2 --out a")
        .fails(2, "2..8");
    desk.run("generate ladder --size 2 --shard 0/2 --out a")
        .fails(2, "from 1 to N");
    desk.run("generate ladder --out a").fails(2, "--size");
    desk.run("generate ladder --size 2..999999999 --out a")
        .fails(1, "size");
    desk.run("generate ladder --size 2 --out file/a")
        .fails(1, "file/a");
    assert_eq!(desk.list("."), ["file"]);
}

#[test]
fn another_programs_manifest_is_not_replaced() {
    let foreign = r#"{"manifest_version": 3, "name": "extension"}"#;
    let desk = Desk::new().with("manifest.json", foreign);
    desk.run("generate ladder --size 2 --out .")
        .fails(1, "not the manifest of a suite");
    assert_eq!(desk.list("."), ["manifest.json"]);
    assert_eq!(desk.read("manifest.json"), foreign);
    for family in ["ladder", "cycle"] {
        desk.run(&format!("generate {family} --size 2 --out cases"))
            .answer();
    }
    assert!(desk.read("cases/manifest.json").contains("cycle-2"));
}
