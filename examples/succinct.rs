//! Asks whether a ring can be coloured black and white so that neighbours differ, for rings that
//! are far too large to write out. Each question becomes one short sentence about integers.

use epad::Int;
use epad::reduce::{self, ExactTwo};

fn main() -> Result<(), epad::Error> {
    println!("{:>9} {:>10} {:>10}", "nodes", "atoms", "variables");
    for bits in [5, 10, 20, 40, 80] {
        // Exactly two of `x[i], x[i], x[i + 1], x[i + 1]` are true if the two nodes differ.
        let edge = epad::alc! { <auto>(i: word<#bits>) { (i, 1, i, 1, i + 1, 1, i + 1, 1) } }?;
        // The length is odd, so no colouring exists, but only the whole ring shows that.
        let nodes = Int::pow2(bits) - 1;
        let ring = ExactTwo::succinct(&nodes, &nodes, &edge)?;
        let reduction = reduce::exact_two_to_formula(&ring)?;
        let sentence = reduction.target();
        let (atoms, variables) = (sentence.atom_count(), sentence.variable_count());
        println!("{:>9} {atoms:>10} {variables:>10}", format!("2^{bits} - 1"));
    }

    // A ring of four nodes has a colouring. The sentence's model exists, but cannot be stored.
    let edge = epad::alc! { <auto>(i: word<2>) { (i, 1, i, 1, i + 1, 1, i + 1, 1) } }?;
    let reduction = reduce::exact_two_to_formula(&ExactTwo::succinct(4, 4, &edge)?)?;
    if let Err(error) = reduction.encode(&[true, false, true, false]) {
        println!("\na model for four nodes: {error}");
    }
    Ok(())
}
