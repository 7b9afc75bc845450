use super::{everything, written};
use crate::families::{Expected, Family, Problem, Suite};
use crate::formula::Sort;
use crate::smtlib::Encoding;
use crate::smtlib::check::check_model;
use crate::{Budget, ErrorKind, Formula, Model, Reason, Verdict};

#[test]
fn the_solver_agrees_with_every_family() {
    let budget = Budget::new().steps(200_000_000);
    for case in everything(Suite::new("all").seed(1).scramble(true), &[2, 3, 4])
        .cases()
        .unwrap()
    {
        // These encode SAT in one integer, and outgrow the solver at once.
        if case.name().starts_with("exact-two") && case.size() > Some(2) {
            continue;
        }
        let verdict = Formula::from_smtlib(case.smtlib())
            .unwrap()
            .solve_with(&budget);
        assert!(
            case.expected().agrees_with(&verdict),
            "{}: {verdict}",
            case.name()
        );
        assert_eq!(case.model().is_some(), case.expected() == Expected::Sat);
    }
    assert!(!Expected::Unsat.agrees_with(&Verdict::Unknown(Reason::Steps)));
}

#[test]
fn the_written_models_satisfy_the_written_scripts() {
    for encoding in [Encoding::Mod, Encoding::Product] {
        let files = written(&everything(
            Suite::new("all").scramble(true).encoding(encoding),
            &[3, 6],
        ));
        let models: Vec<_> = files
            .iter()
            .filter(|file| file.0.ends_with(".model"))
            .collect();
        assert!(models.len() >= 20);
        for (name, model) in models {
            let script = &files[&name.replace(".model", ".smt2")];
            assert!(script.contains("(set-info :status sat)"));
            check_model([name, script], [name, model], &Budget::new()).unwrap();
        }
    }
}

#[test]
fn scrambling_hides_names_and_order() {
    let script = |seed, scramble| {
        let mut suite = Suite::new("one").seed(seed).scramble(scramble);
        suite.add(Family::ladder_unique([4])).cases().unwrap()[0]
            .smtlib()
            .to_owned()
    };
    assert_eq!(script(1, false), script(2, false));
    assert_ne!(script(1, true), script(2, true));
    assert!(script(1, false).contains("y!") && !script(1, true).contains("y!"));
    assert_eq!(
        script(1, false).lines().count(),
        script(1, true).lines().count()
    );
}

#[test]
fn a_family_of_ones_own_gets_sizes_and_seeds_and_a_check() {
    let make = |size: usize, seed: u64| {
        let mut builder = Formula::builder();
        let x = builder.declare("x", Sort::Pos);
        builder.demand(|b| b.divides(size, x));
        builder.demand(|b| b.ne(x, seed));
        Ok(Problem::with_model(
            builder.finish()?,
            Model::from_iter([("x", 12)]),
        ))
    };
    let cases = |sizes: &[usize]| {
        Suite::new("own")
            .add(Family::new("twelve", sizes.to_vec(), make))
            .cases()
    };
    let (both, alone) = (cases(&[3, 4]).unwrap(), cases(&[4]).unwrap());
    assert_eq!(
        (both[1].name(), both[1].family(), both[1].size()),
        ("twelve-4", Some("twelve"), Some(4))
    );
    assert_eq!(both[1].smtlib(), alone[0].smtlib());
    let error = cases(&[5]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Violated);
    assert!(
        error.to_string().ends_with("in the case `twelve-5`"),
        "{error}"
    );
}

#[test]
fn families_are_found_by_name() {
    assert_eq!(
        Family::named("ladder_unique", 2..=3).unwrap().name(),
        "ladder-unique"
    );
    assert!(
        Family::named("lader", [2])
            .unwrap_err()
            .to_string()
            .contains("`ladder`")
    );
}
