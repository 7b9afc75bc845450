//! Every warning with its token and its message, beside a near miss.

use super::{Circuit, Form, Gadget, table_of};
use crate::language::tokens::Tokens;
use crate::language::{check, parse};

/// Each warning as `token: message`. The text must have no mistake.
fn warnings(form: Form, text: &str) -> Vec<String> {
    let (tokens, mut mistakes) = (Tokens::new(text.parse().unwrap()), Vec::new());
    let input = parse::parse(&tokens, form, &mut mistakes);
    let units = check::check(&tokens, &input, &mut mistakes);
    assert_eq!(mistakes, [], "{text}");
    let found = units.iter().flat_map(|unit| &unit.warnings);
    (found.map(|warning| format!("{}: {}", tokens.0[warning.position].text, warning.message)))
        .collect()
}

#[test]
#[rustfmt::skip]
fn on_wires() {
    table_of(warnings, Circuit, &[
        ("<16>() { «300¦255»u8 }", "300u8: `300u8` does not fit its type, but constants are exact and a suffix is ignored: the value is taken to be 300"),
        ("<«64¦32»>() { !0u32 }", "0u32: `!0u32` works on the circuit's whole width, since a suffix is ignored: it is taken to be 2**64 - 1"),
        ("circuit f<W>() { !0«u32¦» }", "0u32: `!0u32` works on the circuit's whole width, since a suffix is ignored: it is taken to be 2**W - 1"),
        ("<16>(k: bit) { 1u«8¦16».rotate_right(k) }", "1u8: `1u8.rotate_right(k)` works on the circuit's whole width"),
        ("«¦#[allow(literal_suffix)]» const K = 300u8; circuit f<16>() { K }", "300u8: `300u8` does not fit"),
        ("<8>(a: word, b: word) { «!(a < b)¦(a < b) == 0» }", "!: `!(a < b)` flips every bit of the word, so it is never 0; for \"not\", write `(a < b) == 0`"),
        ("<8>(a: word, b: word) { let less = a < b; !less & «a¦1» }", "!: `!less` flips every bit"),
        ("<8>(a: word, c: bit) { !(a < 3) «+¦&» c }", "!: `!(a < 3)` flips every bit"),
        ("<«2¦1»>(a: bit, b: bit) { !(a == b) }", "!: `!(a == b)` flips every bit"),
        ("«¦#[allow(bitwise_not)]» <8>(a: word) { !(a < 3) }", "!: `!(a < 3)` flips every bit"),
        ("<8>(a: word) { «¦#[allow(bitwise_not)]» let mask = !(a < 3); mask }", "!: `!(a < 3)` flips every bit"),
        ("<16>(x: word) { x % «2^8¦2**8» }", "^: `^` is the exclusive or; a power is written `2**8`"),
        ("<16>(x: word) { «x * 2^8¦x >> 2 ^ 8» }", "^: `^` is the exclusive or"),
    ]);
}

#[test]
#[rustfmt::skip]
fn in_formulas() {
    table_of(warnings, Gadget, &[
        ("exists x: int; x == -«129¦128»i8;", "129i8: `129i8` does not fit its type, but constants are exact and a suffix is ignored: the value is taken to be -129"),
        ("«¦#[allow(xor_as_power)]» exists x: int; x < 10 ^ 3;", "^: `^` is the exclusive or; a power is written `10**3`"),
        ("gadget g<N>(x: int) { x < «2 ^ N - 1¦0b10 ^ N» }", "^: `^` is the exclusive or; a power is written `2**N`"),
        ("#[determines(q«)] #[determines(¦, »r)] gadget g(x: nat, q: nat, r: nat) { x == 3 * q + r; r < 3 }", "determines: each `#[determines]` takes all other parameters as given, the answers of the others included; `#[determines(q, r)]`"),
        ("«¦#[allow(separate_determines)]» #[determines(q)] #[determines(r)] gadget g(x: nat, q: nat, r: nat) { x == 3 * q + r }", "determines: each"),
    ]);
}
