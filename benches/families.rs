//! Writing suites of test cases.

mod support;

use epad::families::{Family, Suite};
use std::error::Error;
use support::{once, report};

fn main() -> Result<(), Box<dyn Error>> {
    let mut suite = Suite::new("small").seed(7).scramble(true);
    suite
        .add(Family::ladder(2..=11))
        .add(Family::circuit(2..=11));
    for name in [
        "lcm-fits",
        "lcm-tight",
        "cycle",
        "cycle-tight",
        "transitive",
        "planted",
        "product",
    ] {
        suite.add(Family::named(name, 2..=141)?);
    }
    let folder = tempfile::tempdir()?;
    for manner in ["to an empty folder", "again, unchanged"] {
        let (count, seconds) = once(|| suite.write_to(&folder));
        report(
            &format!("write {} cases {manner}", count?),
            format!("{seconds:.3} s"),
        );
    }

    let mut slowest = (0.0, String::new());
    for family in Family::all() {
        let (name, size) = (family.name(), *family.size_range().end());
        let mut suite = Suite::new("large").scramble(true);
        let (written, seconds) = once(|| suite.add(Family::named(name, [size])?).write_to(&folder));
        written?;
        if seconds > slowest.0 {
            slowest = (seconds, format!("{name}-{size}"));
        }
    }
    let (seconds, name) = slowest;
    report(
        &format!("write the slowest of the largest cases, {name}"),
        format!("{seconds:.3} s"),
    );
    Ok(())
}
