//! A remainder gadget that forgets `r < d`, and the claim that catches it.

use epad::epad;

epad! {
    /// Without `#[verify_later]`, this is a compiler error.
    #[verify_later]
    #[determines(r)]
    gadget careless(x: nat, d: pos, r: nat) {
        d | x - r;
    }

    /// These claims are proved while compiling.
    #[determines(r)]
    #[ensures(r == x % d)]
    gadget remainder(x: nat, d: pos, r: nat) {
        d | x - r;
        r < d;
    }
}

fn main() -> Result<(), epad::Error> {
    let bug = careless()?
        .verify()
        .expect_err("`r + d` is a second answer");
    println!("{bug}");

    let model = remainder()?.witness([100, 7])?;
    assert_eq!(model["r"], 2);
    println!("with `r < d`: {model}");
    Ok(())
}
