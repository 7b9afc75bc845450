use epad::gadgets::{fermat_ladder, scale};
use epad::{alc, epad};

mod library {
    epad::alc! {
        pub circuit nibble<8>(x: word<4>) { x }
        pub circuit shift<W, K>(x: bit) { x << K }
    }

    epad::epad! {
        pub gadget even(x: int) { exists half: int; x == 2 * half; }
        pub gadget product<K>(u: int, v: int, w: int) { w == u + v + K; }
    }

    epad::epad! {
        pub gadget four(x: int) { even(x); x == 4; }
    }
}

alc! {
    circuit arity<8>(x: bit) { library::nibble(x, x) }
    circuit parameters<8>(x: bit) { library::shift::<8>(x) }
    circuit width<16>(x: bit) { library::nibble(x) }
    circuit width_parameter<16, K>(x: bit) { library::shift::<8, K>(x) }
    circuit literal<8>() { library::nibble(16) }
    circuit input<8>(x: word<5>) { library::nibble(x) }
}

epad! {
    gadget inherited(x: int) { !library::four(x); }
    gadget negated(x: pos) { !fermat_ladder::<2>(x, 15); }
    gadget negative(x: int) { scale::<-1>(x, 8); }
    circuit guessed<8>(a: word<5>) -> word<4> { max(a, 3) }
    gadget no_value(x: int) { library::even(x) + 1 > 0; }

    #[ensures(w == 0)]
    gadget lookalike(w: int) { library::product::<1>(0, 0, w); }
}

fn main() {}
