//! Watches normalization blow up: each stage adds a few atoms to a Fermat ladder, and doubles the
//! length of the coefficient that the ladder forces.
//!
//!     cargo run --release --example blowup [STAGES] [PLOT.svg]

use epad::gadgets::fermat_ladder;
use std::error::Error;
use std::fmt::Write;

/// One ladder, measured.
struct Sample {
    stages: usize,
    atoms: usize,
    system_bytes: usize,
    coefficient_bits: usize,
}

fn measure(stages: usize) -> Result<Sample, Box<dyn Error>> {
    let ladder = fermat_ladder(stages)?;
    let system = ladder.formula();
    let tree = system.normalize()?;
    let leaf = tree.leaves().next().ok_or("the ladder has no leaf")?;
    let projection = leaf.project(["x", "r"])?;
    Ok(Sample {
        stages,
        atoms: system.divisibility_count(),
        system_bytes: system.to_string().len(),
        coefficient_bits: projection.equations()[0].coefficient_bits(),
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let stages = arguments.next().map_or(Ok(16), |text| text.parse());
    let stages = stages.ok().filter(|&stages| stages > 0);
    let stages = stages.ok_or("the first argument is a number of stages, from 1")?;
    let path = arguments.next().unwrap_or_else(|| "blowup.svg".into());

    println!("stages  atoms  bytes of the system  bits of the coefficient");
    let mut samples = Vec::new();
    for stages in 1..=stages {
        let sample = measure(stages)?;
        println!(
            "{stages:>6}  {:>5}  {:>19}  {:>23}",
            sample.atoms, sample.system_bytes, sample.coefficient_bits
        );
        samples.push(sample);
    }
    std::fs::write(&path, plot(&samples)?)?;
    println!("The plot is in {path}.");
    Ok(())
}

/// The size of the system runs to the right, and the coefficient's length upward in powers of two.
fn plot(samples: &[Sample]) -> Result<String, std::fmt::Error> {
    let (left, right, top, bottom) = (80, 660, 50, 410);
    let most_bytes = samples
        .iter()
        .map(|sample| sample.system_bytes)
        .max()
        .unwrap_or(1);
    let most_bits = samples
        .iter()
        .map(|sample| sample.coefficient_bits)
        .max()
        .unwrap_or(2);
    let tick = (most_bytes / 600 + 1) * 100;
    let x = |bytes: usize| left + bytes * (right - left) / most_bytes.next_multiple_of(tick);
    let y = |bits: usize| bottom - bits.ilog2() * (bottom - top) / most_bits.ilog2();
    let label = |x, y, anchor, text: &dyn std::fmt::Display| {
        format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>"#)
    };

    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="720" height="470">"#
    )?;
    writeln!(svg, r#"<rect width="720" height="470" fill="white"/>"#)?;
    writeln!(svg, r#"<g font-family="sans-serif" font-size="13">"#)?;
    for bits in (0..=most_bits.ilog2())
        .step_by(2)
        .map(|exponent| 1 << exponent)
    {
        writeln!(
            svg,
            r#"<path d="M{left} {}H{right}" stroke="gainsboro"/>"#,
            y(bits)
        )?;
        writeln!(svg, "{}", label(left - 8, y(bits) + 4, "end", &bits))?;
    }
    for bytes in (0..most_bytes + tick).step_by(tick) {
        writeln!(
            svg,
            r#"<path d="M{} {top}V{bottom}" stroke="gainsboro"/>"#,
            x(bytes)
        )?;
        writeln!(svg, "{}", label(x(bytes), bottom + 20, "middle", &bytes))?;
    }
    let title = "Bits of the coefficient that a Fermat ladder of t stages forces";
    writeln!(svg, "{}", label((left + right) / 2, 22, "middle", &title))?;
    writeln!(
        svg,
        "{}",
        label(
            (left + right) / 2,
            bottom + 45,
            "middle",
            &"bytes of the system"
        )
    )?;

    let place = |sample: &Sample| (x(sample.system_bytes), y(sample.coefficient_bits));
    let line: Vec<_> = samples
        .iter()
        .map(place)
        .map(|(x, y)| format!("{x},{y}"))
        .collect();
    writeln!(
        svg,
        r#"<polyline points="{}" fill="none" stroke="navy"/>"#,
        line.join(" ")
    )?;
    for sample in samples {
        let (x, y) = place(sample);
        writeln!(svg, r#"<circle cx="{x}" cy="{y}" r="4" fill="navy"/>"#)?;
        writeln!(
            svg,
            "{}",
            label(x + 6, y + 15, "start", &format!("t = {}", sample.stages))
        )?;
    }
    Ok(svg + "</g>\n</svg>\n")
}
