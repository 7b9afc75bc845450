use epad::{alc, epad};

epad! {
    gadget quotient(x: int, d: int) { x / d == 1; }
    gadget offset(x: int, k: nat) { x >> k == 1; }
    gadget exponent(k: nat) { 2**k == 8; }
    gadget caret(x: int) { x^2 == 4; }
    gadget constant(x: int) { x < Q; }

    #[witness(q = x / 10, r = x % 10)]
    gadget too_tight(x: nat, q: nat, r: nat) { x == 10 * q + r; x != 9; }

    #[witness(y = x)]
    gadget forgotten(x: int, y: int) { exists h: int; y == x + h; }

    #[witness(y = y + 1)]
    gadget circular(x: int, y: int) { y > x; }

    #[witness(y = x, y = 0)]
    gadget twice(x: int, y: int) {}

    #[requires(h > 0)]
    gadget hidden(x: int) { exists h: int; x == h; }

    #[requires(x < 0)]
    #[ensures(x == 0)]
    gadget empty(x: nat) {}
}

alc! {
    #[ensures(result > x)]
    circuit next<8>(x: word) { x + 1 }

    #[requires(result > 0)]
    circuit early<8>(x: word) { x }

    #[ensures(y == x)]
    circuit inner<8>(x: word) { let y = x; y }

    circuit condition<8>(x: word) { if x { 1 } else { 2 } }
    circuit shapes<8>(c: bit) { if c { (1, 2) } else { 3 } }
    circuit table<8>(i: word<2>) { [5, 6, 7][i] }
    circuit cast<8>(x: word) { x as u8 }
    circuit method<8>(x: word) { x.leading_zeros() }
}

// These are warnings.
epad! {
    circuit suffixes<16>() { !0u8 - 300u8 }
    circuit flipped<8>(a: word, b: word) { !(a < b) }
    gadget byte(x: nat) { x < 2^8; }

    #[determines(q)]
    #[determines(r)]
    gadget separate(x: nat, q: nat, r: nat) { x == 3 * q + r; }
}

epad! {
    gadget inverse(x: int) { x.mod_inverse(7) == 2; }
    gadget mask(x: int, y: int) { x & y == 2; }
    gadget wraps(x: int) { x.wrapping_add(1) == 2; }
    gadget ones(x: int) { x.count_ones() == 2; }

    #[nonlinear]
    gadget tower(x: int) { x**(2**64) == 1; }

    #[witness(t = x)]
    gadget target(x: int, y: int) { let t = y % 2; }

    #[witness(y == x)]
    gadget equation(x: int, y: int) {}

    #[nonlinear]
    const DANGLING = 1;

    #[ensures(true)]
    circuit taken<8>(result: word) { 0 }

    #[requires(x > 255)]
    circuit impossible<8>(x: word) { x }

    circuit statement<8>(c: bit) { if c { let y = 1; } c }
}

fn main() {}
