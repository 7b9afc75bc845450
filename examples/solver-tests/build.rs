use epad::{
    epad,
    families::{Expected, Family, Suite},
};

fn main() -> Result<(), epad::Error> {
    let mut suite = Suite::new("divisibility").seed(7);
    suite.add(Family::ladder_unique(2..=6));
    for k in [10, 1000] {
        let tight = epad! { exists x, y: pos; x >= #k; y <= #k * x; x | y; x + 1 | y; }?;
        suite.case(format!("lcm-{k}"), tight, Expected::Unsat);
    }
    suite.write_to_out_dir()
}
