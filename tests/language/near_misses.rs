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
