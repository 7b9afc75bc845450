//! Quotients and choices, against what Rust computes.

use epad::{Error, Int, alc, epad};

alc! {
    const SQUARES = [0, 1, 4, 9, 16];

    circuit distance<4>(a: word, b: word) { if a < b { b - a } else { a - b } }
    circuit sorted<4>(a: word, b: word) { if !(a <= b) { (b, a) } else { (a, b) } }
    circuit clamped<4>(a: word, b: word) { max(2, min(a, b, 11)) + a.min(1) }
    circuit sign<4>(a: word, b: word) { if a == b { 0 } else if a > b && !(b == 3) { 1 } else { 2 } }
    circuit square<8>(a: word<4>, b: word<4>) { SQUARES[(a + b) % 5] }
    circuit cell<4>(a: word, b: word) { let rows = [[a, b], [7, a ^ b]]; rows[a & 1][b >> 3] }
    circuit rusty<4>(a: word, b: word) { a.wrapping_mul(b).wrapping_sub(a.count_ones()).wrapping_neg() & u8::BITS }
}

#[test]
fn wires_choose_as_rust_does() -> Result<(), Error> {
    type Expected = fn(u8, u8) -> Vec<u8>;
    let cases: [(_, Expected); 7] = [
        (distance()?, |a, b| vec![a.abs_diff(b)]),
        (sorted()?, |a, b| vec![a.min(b), a.max(b)]),
        (clamped()?, |a, b| vec![a.min(b).clamp(2, 11) + a.min(1)]),
        (sign()?, |a, b| {
            vec![if a == b {
                0
            } else {
                2 - u8::from(a > b && b != 3)
            }]
        }),
        (square()?, |a, b| vec![((a + b) % 5).pow(2)]),
        (cell()?, |a, b| {
            vec![[[a, b], [7, a ^ b]][a as usize & 1][b as usize >> 3]]
        }),
        (rusty()?, |a, b| {
            vec![(a.count_ones() as u8).wrapping_sub(a * b) & 8]
        }),
    ];
    for (circuit, expected) in cases {
        let (lowered, compiled) = (circuit.lower()?, circuit.compile()?);
        for (a, b) in (0..16).flat_map(|a| (0..16).map(move |b| (a, b))) {
            assert_eq!(
                circuit.eval_all([a, b])?,
                expected(a, b),
                "{circuit} at {a}, {b}"
            );
            if (a + b) % 7 == 0 {
                assert_eq!(
                    lowered.eval_all([a, b])?,
                    expected(a, b),
                    "{circuit} at {a}, {b}"
                );
                compiled.formula().check(&compiled.witness([a, b])?)?;
            }
        }
    }
    Ok(())
}

#[test]
fn a_choice_is_no_wider_than_its_branches() -> Result<(), Error> {
    alc! {
        #[exact]
        circuit pick<W>(c: bit, a: word, b: word) { if c { a } else { b } }
        #[exact]
        circuit caller<8>(c: bit, a: word) -> word<3> { pick::<8>(c, a, 255) / max(a, 32) }
    }
    assert_eq!(caller()?.eval([0, 9])?, 7);
    assert_eq!(pick(Int::from(2).pow(100))?.eval([0, 1, 2])?, 2);
    let narrow = alc! { <auto>(a: word<3>, b: word<5>) { min(a, b) * 8 } }?;
    assert_eq!(*narrow.width(), 6);
    Ok(())
}

/// Its `max` is no maximum, and is called from another macro call.
mod shadowing {
    epad::alc! { circuit max<8>(a: word, b: word) { a + b } }
    epad::alc! { pub circuit both<8>(a: word, b: word) { (max(a, b), a.max(b), min(a, b)) } }
}

#[test]
fn a_circuit_of_the_module_comes_before_a_built_in_function() -> Result<(), Error> {
    assert_eq!(shadowing::both()?.eval_all([3, 4])?, [7, 4, 3]);
    Ok(())
}

#[test]
fn terms_round_as_rust_does() -> Result<(), Error> {
    epad! {
        #[nonlinear]
        gadget by_variable(x: int, d: int, out: [int; 5]) {
            let values = [x / d, div_euclid(x, d), x.div_ceil(d), x**3 - x * d, if d | x { x >> 1 } else { d }];
            all(i in 0..5, out[i] == values[i]);
        }
        gadget by_constant<D>(x: int, out: [int; 3]) {
            out[0] == x / D && out[1] == x.div_euclid(D) && out[2] == div_ceil(x, D);
        }
    }
    let gadget = by_variable()?;
    for d in -3i64..=3 {
        let linear = by_constant(d)?;
        for x in -4i64..=4 {
            let quotients = match d {
                0 => [0; 3],
                _ => [x / d, x.div_euclid(d), (x as f64 / d as f64).ceil() as i64],
            };
            let choice = if x == quotients[0] * d { x >> 1 } else { d };
            let (general, special) = (gadget.witness([x, d])?, linear.witness([x])?);
            for (i, expected) in quotients
                .into_iter()
                .chain([x.pow(3) - x * d, choice])
                .enumerate()
            {
                let name = format!("out[{i}]");
                assert_eq!(general[&*name], expected, "{name} at {x}, {d}");
                assert!(special.get(&name).is_none_or(|value| *value == expected));
            }
        }
    }
    Ok(())
}

#[test]
fn a_branch_requires_nothing_where_it_is_not_taken() -> Result<(), Error> {
    epad! {
        circuit double<4>(x: word<2>) { x + x }
        gadget guarded(x: int, y: int) {
            if x < 0 {
                let size: pos = -x;
                y == size;
            } else if x < 7 {
                y == if x < 4 { double(x) } else { [10, 20, 30][x - 4] };
            } else {
                exists half: pos;
                x == 2 * half && y == half;
            }
        }
        gadget lazy(a: [int; 1], y: int) { let k = 0; y == if k > 0 && len(a) > 0 { a[k - 1] } else { 5 }; }
    }
    let gadget = guarded()?;
    let y = |x: i32| gadget.witness([x]).ok().map(|model| model["y"].clone());
    let expected = [2, 1, 0, 2, 4, 6, 10, 20, 30, -1, 4].map(|y| (y >= 0).then(|| y.into()));
    assert_eq!(Vec::from_iter((-2..=8).map(y)), expected);
    assert_eq!(lazy()?.witness([1])?["y"], 5);
    Ok(())
}

#[test]
fn an_inverse_is_one_or_zero() -> Result<(), Error> {
    epad! {
        #[nonlinear]
        gadget inverse<M>(x: int, t: int, of_five: int) { t == mod_inverse(x, M); of_five == mod_inverse(5, M); }
    }
    for modulus in [1i64, 7, 10] {
        let gadget = inverse(modulus)?;
        let expected = |x: i64| {
            (0..modulus)
                .find(|t| (x * t - 1) % modulus == 0)
                .unwrap_or(0)
        };
        for x in -3..=10 {
            let model = gadget.witness([x])?;
            assert_eq!(
                [&model["t"], &model["of_five"]],
                [&expected(x), &expected(5)]
            );
        }
    }
    Ok(())
}

#[test]
fn a_mask_selects_bits_in_twos_complement() -> Result<(), Error> {
    epad! { gadget masked<MASK>(x: int, y: int) { y == x & MASK } }
    for mask in [0, 1, 0b1011_0110, -1, -4, -0b101_0011] {
        let gadget = masked(mask)?;
        for x in [-300, -77, -1, 0, 5, 255, 1234] {
            assert_eq!(gadget.witness([x])?["y"], x & mask);
        }
    }
    Ok(())
}
