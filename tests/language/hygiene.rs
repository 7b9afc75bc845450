//! Expansions among hostile names, under strict lints.

mod strict {
    #![forbid(
        unused,
        nonstandard_style,
        unused_qualifications,
        unused_results,
        unreachable_pub
    )]
    #![forbid(clippy::all, clippy::pedantic)]

    epad::alc! {
        circuit never_called<W, N>(x: word<W>) { for _ in 0..N {} if N > 1 {} x }
        circuit only_called<8>(x: bit) { x }
        pub(super) circuit caller<8>(x: bit) { max(only_called(x), x) }
    }

    epad::epad! {
        #[ensures(x > 0)]
        gadget only_proved(x: pos) {}
    }
}

#[allow(
    dead_code,
    nonstandard_style,
    unused_macros,
    reason = "these names are here to get in the way"
)]
mod hostile {
    #![no_implicit_prelude]

    struct Result;
    struct Ok;
    struct Some;
    struct Int;
    struct Op;
    struct Into;
    struct builder;
    struct session;
    mod core {}
    mod epad {}
    const W: u8 = 3;
    const w: u8 = 4;
    static values: u8 = 5;
    macro_rules! panic {
        () => {};
    }

    ::epad::alc! {
        pub circuit inner<W, w, Self_>(builder: word<W>) { builder + w + #W + #w + #values }

        #[cfg(any())]
        circuit variant<8>() { absent::callee(#absent) }
        #[cfg(all())]
        circuit variant<8>() { 1 }

        pub circuit outer<8>(x: bit) { inner::<8, 1, 0>(x) + variant() + max(x, x) + max(1, 2) }
    }

    ::epad::alc! {
        circuit max<8>(a: bit, b: bit) { (a | b) * 100 }
    }
}

mod lookalikes {
    epad::epad! {
        pub gadget scale<K>(a: int, b: int) { b == K * a; }
        pub gadget gcd(a: int, b: int, g: int) { g == a + b; }
    }
}

#[test]
fn names_keep_their_meaning() -> Result<(), epad::Error> {
    use lookalikes::{gcd, scale};
    assert_eq!(strict::caller()?.eval([1])?, 1);
    assert_eq!(hostile::outer()?.eval([1])?, 117);
    let formula = epad::epad! { exists b, g: int; scale::<-3>(2, b); !scale::<1>(2, b); gcd(b, gcd(4, 6), g); }?;
    assert_eq!(formula.solve().model().unwrap()["g"], -4);
    Ok(())
}

/// Each has the name of a built-in function, and another width, shape or sort.
mod own {
    epad::epad! {
        pub circuit min<16>(a: word<8>, b: word<8>) { (a & b & 15, 7) }
        pub circuit max<16>(a: word<8>, b: word<8>) { (a ^ b) & 15 }
        pub circuit mod_inverse<16>(a: word<8>, b: word<8>) { a + b }
        pub gadget div_ceil(a: int, b: int) { a == b + 1 }
    }
}

#[test]
fn a_definition_in_any_scope_comes_before_a_built_in_function() -> Result<(), epad::Error> {
    use epad::{alc, epad};
    {
        use own::*;
        alc! {
            circuit narrow<auto>(a: word<8>) { let m: word<4> = max(a, 255); m }
            circuit outer<16>(a: word<8>) { let (low, seven) = min(a, narrow(a)); low + seven }
        }
        assert_eq!(narrow()?.width(), &epad::Int::from(16));
        assert_eq!(
            (narrow()?.eval([1])?, outer()?.eval([1])?),
            (14.into(), 7.into())
        );
        let formula = epad! { exists x: int; let p = div_ceil(x, 4); p || x > x; }?;
        assert_eq!(formula.solve().model().unwrap()["x"], 5);
    }
    {
        use own::mod_inverse as div_euclid;
        assert_eq!(
            alc! { <16>(a: word<8>) { div_euclid(a, 2) } }?.eval([9])?,
            11
        );
    }
    {
        alc! { circuit max<8>(a: word, b: word) { a * b } }
        assert_eq!(alc! { <8>(a: word) { max(a, 2) } }?.eval([9])?, 18);
    }
    // Rust's function of that name is no definition.
    use std::cmp::max;
    assert_eq!(alc! { <8>(a: word) { max(a, 2) } }?.eval([9])?, max(9, 2));
    Ok(())
}
