//! For each mistake in `ui/`, the nearest definition that compiles.

use epad::gadgets::{fermat_ladder, scale};
use epad::{alc, epad};

alc! {
    circuit wires<8>(x: bit) { let a = b + x; let b = x; a }
    circuit elements<8>(x: bit) { let t[3] = 0; for i in 0..3 { let t[i] = t[i + 1] + x; } t[0] }
    circuit ping<8>(x: bit) { pong(x) }
    circuit pong<8>(x: bit) { x }
    circuit narrow<1>() { 0 }
    circuit literal<8>(x: bit) { x + 255 }
    circuit input<8>(x: word<8>) { x }
    circuit block<W, H, D>(x: word<W>) where H + D <= W { (x >> H) % 2**D }
    circuit condition<8>(x: word<8>) { block::<8, 4, 4>(x) }
    circuit wire<16>(a: word<8>) { let square: word<16> = a * a; square }
    circuit nibble<8>(x: word<4>) { x }
    circuit argument<8>(x: word<3>) { nibble(x + 8) }
    #[exact]
    circuit wraps<16>(a: word<8>, b: word<8>, c: word<8>) { a * b + c }
    #[check(N = 0..8)]
    circuit overshift<8, N>(x: bit) { x << N }
    circuit names<8>(carry: bit, bits: [bit; 4]) { let once = carry; let twice = bits[3]; once + twice }
    circuit tower<2**2**9>() { 0 }
}

epad! {
    gadget multiple(x: int, y: int) { y == 3 * x; }
    gadget even(x: int) { exists half: int; x == 2 * half; }
    gadget odd(x: int) { !(2 | x); }
    gadget implied(x: int) { x > 0 => even(x); }
    gadget definitions(x: int) { let a = abs(b); let b = x + 1; a == 1; }

    #[ensures(r == 3 * x)]
    gadget true_claim(x: pos, r: pos) { x == 2; r == x + 4; }

    #[determines(r)]
    gadget one_answer(x: nat, r: pos) { x == 2; r | x; r < 2; }

    #[ensures(x > 1)]
    gadget some_solution(x: pos) { 2 | x; 3 | x + 1; }

    #[check(K = 1..3)]
    #[ensures(r < 3)]
    gadget true_below_three<K>(r: int) { r == K; }

    #[budget(steps = 100_000_000)]
    #[ensures(r == 3 * x)]
    gadget large_budget(x: pos, r: pos) { x < r; r + x | 4 * r; }
}

epad! {
    #[merge_absorptive]
    gadget bounded(x: pos, y: pos) { x | y; y <= 5 * x; }

    #[merge_absorptive]
    #[check(E = [0, 1, 1000])]
    gadget scaled<E>(x: pos, y: pos) { epad::gadgets::scale_positive::<E>(x, y); }

    #[verify_later]
    #[ensures(2 | x)]
    gadget out_of_sight(x: int) { even(x); }

    gadget across(x: pos) { !odd(x); fermat_ladder::<1>(x, 6); scale::<1>(x, 4); }
}

const Q: u32 = 7;

epad! {
    #[nonlinear]
    gadget quotient(x: int, d: int) { x / d == 1 && x**2 == 4 && x >> 1 == 1 && x < #Q; }

    #[witness(q = x / 10, r = x % 10)]
    gadget tight_enough(x: nat, q: nat, r: nat) { x == 10 * q + r; r < 10; }

    #[requires(x > 0)]
    #[witness(y = x + h, h = 1)]
    gadget remembered(x: int, y: int) { exists h: int; y == x + h; y > x; }

    #[requires(x < 1)]
    #[ensures(x == 0)]
    gadget not_empty(x: nat) {}

    #[requires(x < 255)]
    #[ensures(result > x)]
    circuit next<8>(x: word) { let y = x + 1; y }

    circuit chosen<8>(x: word) { if x != 0 { (1, 2) } else { (3, [5, 6, 7][min(x, 2)]) } }

    #[nonlinear]
    gadget functions(x: int) { x.mod_inverse(7) == 2 && x & 4 == 7.count_ones() + 1 && x**64 > 1; }

    #[requires(x > 254)]
    #[ensures(result == 8)]
    circuit ones<8>(x: word) { if 1 > 0 { let y = 1; } x.wrapping_add(0).count_ones() }

    #[allow(literal_suffix, bitwise_not)]
    circuit allowed<16>(a: word) { !0u8 - 300u8 + !(a < 2) }

    #[allow(separate_determines)]
    #[determines(q)]
    #[determines(r)]
    gadget separate(x: nat, q: nat, r: nat) { x == 3 * q + r; }
}

#[test]
fn those_with_claims_build() -> Result<(), epad::Error> {
    assert_eq!(quotient()?.witness([2, 2])?["x"], 2);
    assert_eq!(remembered()?.witness([4])?["y"], 5);
    assert_eq!(chosen()?.eval_all([0])?, [3, 5]);
    next()?.verify()
}

#[test]
fn they_build() -> Result<(), epad::Error> {
    let circuits = [
        wires(),
        elements(),
        ping(),
        literal(),
        input(),
        condition(),
        wire(),
        argument(),
        overshift(7),
    ];
    let values: Vec<_> = circuits
        .into_iter()
        .map(|circuit| circuit?.eval([1]))
        .collect::<Result<_, _>>()?;
    assert_eq!(values, [2, 3, 1, 0, 1, 0, 1, 9, 128]);
    assert_eq!(
        alc! { <8>(x: word<4>) { nibble(15) + nibble(x) + overshift::<1>(1) } }?.eval([1])?,
        18
    );
    assert_eq!(across()?.witness([])?["x"], 2);
    out_of_sight()?.verify()
}
