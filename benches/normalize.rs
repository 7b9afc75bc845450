//! Normalization and recognition, on systems that were renamed, shuffled and read from SMT-LIB.

mod support;

use epad::families::{Expected, Family, Suite};
use epad::{Error, Formula, Int, epad, gadgets, reduce};
use support::{once, peak_megabytes, report};

fn raw(formula: &Formula) -> Result<Formula, Error> {
    let mut suite = Suite::new("raw").seed(1).scramble(true);
    suite.case("system", formula.clone(), Expected::Sat);
    Formula::from_smtlib(suite.cases()?[0].smtlib())
}

fn normalize_ladder(stages: usize) -> Result<(), Error> {
    let system = raw(gadgets::fermat_ladder(stages)?.formula())?;
    peak_megabytes();
    let (tree, seconds) = once(|| system.normalize());
    let rays: Vec<_> = tree?.leaves().filter_map(|leaf| leaf.ray()).collect();
    let largest = rays.iter().map(|ray| ray.iter().map(|entry| entry.1).max());
    assert!(largest.eq([Some(&(Int::pow2(1 << stages) - 1))]));
    let memory = peak_megabytes().map_or(String::new(), |peak| format!(", {peak} MB"));
    report(
        &format!("normalize the ladder of {stages} stages"),
        format!("{seconds:.3} s{memory}"),
    );
    Ok(())
}

fn recognize(name: &str, formula: &Formula) -> Result<(), Error> {
    let system = raw(formula)?;
    let (answer, seconds) = once(|| system.merge_absorptive());
    assert!(answer.is_yes(), "{answer}");
    let work = format!("recognize {name} ({} atoms)", system.divisibility_count());
    report(&work, format!("{seconds:.3} s"));
    Ok(())
}

fn main() -> Result<(), Error> {
    for stages in [8, 12, 16, 18] {
        normalize_ladder(stages)?;
    }
    let loose = Suite::new("loose")
        .scramble(true)
        .add(Family::ladder_loose([6]))
        .cases()?;
    let (tree, seconds) = once(|| loose[0].formula().normalize());
    let figure = format!("{seconds:.3} s, {} leaves", tree?.leaves().count());
    report("normalize 6 stages without exclusions", figure);

    recognize(
        "the ladder of 64 stages",
        gadgets::fermat_ladder(64)?.formula(),
    )?;
    recognize(
        "scaling by 2^(10^6)",
        gadgets::scale_positive(1_000_000)?.formula(),
    )?;
    let source = epad! { exists x, y: int; x + 1 | y || 3 * x == y; !(x | y); x != 0; }?;
    let translation = reduce::formula_to_merge_absorptive(&source, 64)?;
    recognize("a translated formula", translation.target())
}
