//! A program that uses products, quotients, witnesses and the claims of a circuit.

use epad::epad;

epad! {
    const P = 2**64 - 2**32 + 1;

    /// In the field of `P` elements, `out` is 1 if `x` is 0, and otherwise 0.
    #[nonlinear]
    #[ensures(out == if x == 0 { 1 } else { 0 })]
    gadget is_zero(x: nat, out: nat) {
        exists inverse: nat;
        x < P && out < P && inverse < P;
        P | x * inverse + out - 1;
        P | x * out;
    }

    #[determines(bits)]
    gadget binary(x: nat, bits: [nat; 63]) {
        all(b in bits, b <= 1);
        P | sum(i in 0..63, 2**i * bits[i]) - x;
    }

    /// Not too loose, and not too tight either: every `x` and `d` has an answer.
    #[nonlinear]
    #[determines(q, r)]
    #[witness(q = x / d, r = x % d)]
    gadget divide(x: nat, d: pos, q: nat, r: nat) {
        x == q * d + r;
        r < d;
    }

    #[ensures(w == u * v)]
    gadget times(u: int, v: int, w: int) {
        epad::gadgets::product::<64>(u, v, w);
    }

    #[requires(x < 3329 * 3329)]
    #[ensures(result == x % 3329)]
    circuit barrett<64>(x: word<24>) {
        let r = x - ((x * (2**24 / 3329)) >> 24) * 3329;
        if r >= 3329 { r - 3329 } else { r }
    }
}

#[test]
fn it_runs() -> Result<(), epad::Error> {
    assert_eq!(divide()?.witness([47, 5])?["q"], 9);

    let nested = epad! { #[nonlinear] exists a: nat, p, q: pos; a / p / q != a / (p * q); }?;
    assert!(nested.solve().is_unsat());
    Ok(())
}
