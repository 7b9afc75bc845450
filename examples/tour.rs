//! Writes a circuit, evaluates and compiles it, checks a witness, solves, and normalizes a ladder.

use epad::{Verdict, alc, epad};

alc! {
    /// Multiplies and accumulates. That the product fits its word is proved while compiling.
    circuit mac<64>(a: word<32>, b: word<32>, carry: bit) {
        let product: word<64> = a * b;
        product + carry
    }
}

epad! {
    /// Forces `r = 3x` without saying so. The claims are proved while compiling.
    #[ensures(r == 3 * x)]
    #[determines(r)]
    gadget triple(x: pos, r: pos) {
        x < r;
        r + x | 4 * r;
    }
}

fn main() -> Result<(), epad::Error> {
    let circuit = mac()?;
    println!("A circuit: {circuit}");
    println!("  at 6, 7, 1 it gives {}", circuit.eval([6, 7, 1])?);

    let compiled = circuit.compile()?;
    let formula = compiled.formula();
    println!(
        "\nAs a formula it has {} variables and {} atoms",
        formula.variable_count(),
        formula.atom_count()
    );
    let mut witness = compiled.witness([6, 7, 1])?;
    formula.check(&witness)?;
    println!("  {witness} satisfies it");
    witness.set("out", 44)?;
    println!(
        "  out = 44 does not: {}",
        formula.check(&witness).expect_err("the output is fixed")
    );

    for least in [7, 8] {
        let system = epad! {
            exists x, r: int;
            #least <= x <= 8;
            triple(x, r);
            7 | r;
        }?;
        println!("\nIs 3x a multiple of 7 for some x in {least}..=8?");
        match system.solve() {
            Verdict::Sat(model) => println!("  yes: {model}"),
            Verdict::Unsat(core) => {
                println!("  no, these clash:");
                core.constraints()
                    .for_each(|constraint| println!("    {}: {constraint}", constraint.source()));
            }
            Verdict::Unknown(reason) => return Err(reason.into()),
        }
    }

    let ladder = epad::gadgets::fermat_ladder(4)?;
    println!("\nA ladder of 4 stages has small coefficients, and forces r = 65535x:");
    println!("{}", ladder.formula().normalize()?);
    Ok(())
}
