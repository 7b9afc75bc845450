//! Requirements, witnesses and the claims of circuits.

use super::{Circuit, Gadget, table};

#[test]
#[rustfmt::skip]
fn requirements() {
    table(Gadget, &[
        ("«¦#[requires(x < 5)]» #[ensures(y < 10)] gadget g(x: nat, y: int) { y == 2 * x }", "ensures(y < 10): the claim `ensures(y < 10)` of `g` is false"),
        ("«¦#[requires(y < 3)]» #[determines(y)] gadget g(x: nat, y: nat) { 3 | x - y }", "determines(y): the claim `determines(y)` of `g` is false"),
        ("#[requires(x < «0¦1»)] #[ensures(x == 0)] gadget g(x: nat) {}", "ensures(x == 0): `g` has no solution that meets its requirements"),
        ("#[requires(«h¦x» % 2 == 0)] #[ensures(2 | x)] gadget g(x: int) { exists h: int; x == 2 * h }", "requires(h % 2 == 0): a requirement may depend only on parameters, and `h` is a hidden variable"),
        ("#[requires(«¦x > 0»)] gadget g(x: int) {}", "requires(): this claims nothing"),
        ("gadget g(x: int) { exists h: int; x == 2 * h } #[requires(«g(x)¦2 | x»)] gadget f(x: int) {}", "g(x): `g(x: int)` has hidden variables"),
    ]);
}

#[test]
#[rustfmt::skip]
fn nothing_is_assumed_that_a_claim_does_not_say() {
    table(Gadget, &[
        ("#[requires(«i >= 2 ||¦» t[i] > 0)] #[ensures(i < 2)] gadget g(t: [int; 2], i: nat) {}", "ensures(i < 2): the claim `ensures(i < 2)` of `g` is false"),
        ("#[requires(«!¦»(i < 2 && t[i] > 0))] #[ensures(i < 2)] gadget g(t: [int; 2], i: nat) {}", "ensures(i < 2): the claim"),
        ("#[requires(p || t[i] > 0)] #[ensures(i < 2)] gadget g(t: [int; 2], i: nat) { let p = «true¦false»; }", "ensures(i < 2): the claim"),
        ("circuit c<4>(a: word) { a + 1 } #[requires(x < 16 «=>¦&&» c(x) > 3)] #[ensures(x < 16)] gadget g(x: nat) {}", "ensures(x < 16): the claim"),
        ("#[ensures(i < «3¦2» => t[i] >= 0)] gadget g(t: [nat; 2], i: nat) {}", "ensures(i < 3 => t[i] >= 0): the claim"),
        ("#[ensures({ «let y = 3;¦» x == y })] gadget g(x: int) { let y: int; x == y; «¦let y = 3;» }", "y: `y` belongs to the body, so a claim cannot define it"),
        ("#[ensures({ «let t[1] = 3;¦» x == 3 })] gadget g(x: int) { let t[0] = 3; x == t[«1¦0»]; }", "t: `t` belongs to the body"),
        ("#[ensures(x «+¦>» 1 || x < 2)] gadget g(x: int) {}", "x + 1 || x < 2: a proposition"),
    ]);
}

#[test]
#[rustfmt::skip]
fn witnesses() {
    table(Gadget, &[
        ("#[witness(q = x / 4, r = x % 4)] gadget g(x: nat, q: nat, r: nat) { x == 4 * q + r; r < «3¦4» }", "witness(q = x / 4, r = x % 4): the claim `witness(q = x / 4, r = x % 4)` of `g` is false; counterexample: at x = "),
        ("#[witness(y = x - 1)] gadget g(x: «nat¦pos», y: nat) { y + 1 == x }", "witness(y = x - 1): the claim `witness(y = x - 1)` of `g` is false; counterexample: at x = 0, it gives y = -1\n`y` is no `nat`"),
        ("#[witness(h = x - 1)] gadget g(x: «nat¦pos») { exists h: nat; }", "witness(h = x - 1): the claim `witness(h = x - 1)` of `g` is false"),
        ("#[witness(y = x«¦, h = 0»)] gadget g(x: int, y: int) { exists h: int; y == x + h }", "witness(y = x): the witness gives no value for the hidden variable `h`; add `h = ...`"),
        ("#[witness(y = x)] gadget g(x: int, y: int) { for i in 0..2 { «exists h: int;¦let h = 0;» y == x + h; } }", "witness(y = x): the witness gives no value for the hidden variable `h`; declare it at the top"),
        ("#[witness(y = «y¦x» + 1)] gadget g(x: int, y: int) { y > x }", "witness(y = y + 1): the values of the witness form a cycle: y -> y"),
        ("#[witness(y = z, z = «t¦x»)] gadget g(x: int, y: int, z: int) { let t = abs(y) + 1; y == x }", "witness(y = z, z = t): the values of the witness form a cycle: y -> z -> y"),
        ("#[witness(y = «t¦x»)] gadget g(x: int, y: int) { let t = u + 1; let u = abs(y); y == x }", "witness(y = t): the values of the witness form a cycle: y -> y"),
        ("circuit c<4>(a: word) { a + 1 } #[requires(x < 16)] #[witness(y = c(«y¦x»))] gadget g(x: nat, y: nat) { y < 16 }", "witness(y = c(y)): the values of the witness form a cycle: y -> y"),
        ("circuit c<4>(a: word) { a + 1 } #[requires(x <= «16¦15»)] #[witness(y = c(x))] gadget g(x: nat, y: nat) { y < 16 }", "witness(y = c(x)): the claim `witness(y = c(x))` of `g` is false; counterexample: at x = 16"),
        ("#[witness(y = x)] #[witness(«y¦z» = x)] gadget g(x: int, y: int, z: int) {}", "y = x: `y` is given two values"),
        ("#[witness(«t¦y» = x)] gadget g(x: int, y: int) { let t = y % 2; }", "t = x: a parameter or a variable of `exists` is needed here"),
        ("#[witness(y «==¦=» x)] gadget g(x: int, y: int) {}", "=: expected a single `=` and a value"),
        ("#[witness(p = x «+¦>» 1)] gadget g(x: int, p: bool) { p == (x > 1) }", "p = x + 1: a proposition"),
        ("#[witness(y = [x, x«, x¦»])] gadget g(x: int, y: [int; 2]) { y[0] == y[1] }", "y = [x, x, x]: this takes an array or a tuple of 2 values"),
        ("#[requires(x < 9 && y < 9)] #[witness(y = x«+ 9¦»)] gadget g(x: nat, y: nat) { 9 | x - y }", "witness(y = x+ 9): the claim `witness(y = x+ 9)` of `g` is false"),
        ("«¦#[requires(2 | x)] #[witness(h = x / 2)]» gadget even(x: int) { exists h: int; x == 2 * h } #[witness(y = 2 * x)] gadget g(x: int, y: int) { even(y) }", "witness(y = 2 * x): the witness gives no value for the hidden variable `h`"),
        ("#[requires(2 | x)] #[witness(h = x / 2)] gadget even(x: int) { exists h: int; x == 2 * h } gadget both(x: int) { even(x); even(x + 2) } #[witness(y = «3¦2» * x)] gadget g(x: int, y: int) { both(y) }", "witness(y = 3 * x): the claim `witness(y = 3 * x)` of `g` is false"),
        ("#[requires(x > 0)] #[witness(h = x - 1)] gadget above(x: int) { exists h: nat; x == h + 1 } #[witness(y = x)] gadget g(x: int, y: int) { y «<¦<=» 0 || above(y) }", "witness(y = x): the claim `witness(y = x)` of `g` is false; counterexample: at x = 0"),
        ("#[witness(b = «9¦8» * a)] gadget g(a: int, b: int) { epad::gadgets::scale::<3>(a, b) }", "witness(b = 9 * a): the claim `witness(b = 9 * a)` of `g` is false"),
    ]);
}

#[test]
#[rustfmt::skip]
fn of_circuits() {
    table(Circuit, &[
        ("#[ensures(result == x + 1)] circuit f<«4¦5»>(x: word<4>) { x + 1 }", "ensures(result == x + 1): the claim `ensures(result == x + 1)` of `f` is false; counterexample: x = 15, result = 0"),
        ("#[requires(x < «16¦15»)] #[ensures(result > x)] <4>(x: word) { x + 1 }", "ensures(result > x): the claim `ensures(result > x)` is false; counterexample: x = 15"),
        ("#[requires(x > «15¦14»)] #[ensures(result == 15)] circuit f<4>(x: word) { x }", "ensures(result == 15): no arguments of `f<4>(x: word<4>)` meet its requirements"),
        ("#[requires(«result¦x» > 0)] circuit f<4>(x: word) { x }", "result: a requirement speaks of the inputs alone"),
        ("#[ensures(«y¦result» == x)] circuit f<4>(x: word) { let y = x; y }", "y: `y` is a wire of the body"),
        ("#[ensures(true)] circuit f<4>(«result¦x»: word) { 0 }", "result: the claims of a circuit call its output `result`"),
        ("#[ensures(result«¦.1» == x)] circuit f<4>(x: word) { let result = (0, x); result }", "result == x: a number is needed here, but this is an array or a tuple"),
        ("#[ensures(«3¦2» | result)] circuit f<4>(x: word) { const K = 1; x << K }", "ensures(3 | result): the claim `ensures(3 | result)` of `f` is false"),
        ("#[«witness(x = 1)¦inline»] circuit f<4>(x: word) { x }", "witness(x = 1): `#[witness]` is for a gadget"),
        ("«¦#[check(W = 2..5)]» #[ensures(result < 2**W)] circuit f<W>(x: word) { x + 1 }", "ensures(result < 2**W): this claim cannot be checked while compiling, since `W` has no value"),
        ("circuit wide<8>(x: word<4>) { x * «3¦2» } #[ensures(result == wide(x) % 16)] circuit f<4>(x: word) { x + x }", "ensures(result == wide(x) % 16): the claim"),
        ("#[ensures(result == (a «<=¦<» b))] circuit f<4>(a: word, b: word) { a < b }", "ensures(result == (a <= b)): the claim"),
        ("#[ensures(f(result) == x)] circuit f<4>(x: word) { x + «7¦8» }", "ensures(f(result) == x): the claim `ensures(f(result) == x)` of `f` is false"),
        ("#[ensures(result == t[i])] circuit f<4>(t: [word; 2], i: bit) { t[«0¦i»] }", "ensures(result == t[i]): the claim"),
    ]);
}
