//! What `alc!` computes, against plain Rust.

use epad::circuit::Circuit;
use epad::{Error, ErrorKind, Int, alc};

const SHIFT: u32 = 2;

mod adders {
    epad::alc! {
        pub circuit half<W>(a: bit, b: bit) -> (bit, bit) { (a ^ b, a & b) }

        pub(crate) circuit full<W>(a: bit, b: bit, c: bit) {
            let (sum, second) = half::<W>(partial, c);
            let (partial, first) = half::<W>(a, b);
            (sum, first | second)
        }

        #[check(W = [1, 8], N = 0..=3)]
        pub circuit ripple<W, N>(a: [bit; N], b: [bit; N]) {
            let s: [bit; N];
            let c[0] = 0;
            for i in (0..N).rev() {
                let (s[i], c[i + 1]) = full::<W>(a[i], b[i], c[i]);
            }
            (s, c[N])
        }
    }
}

use adders::ripple as renamed;

alc! {
    const WIDTH = 2 * HALF;
    const HALF: usize = 4;

    circuit pack<WIDTH, N>(bits: [bit; N]) { sum(i in 0..bits.len(), bits[i] << i) }

    circuit add<WIDTH>(x: word<HALF>, y: word<HALF>) {
        let total = pack::<HALF>(digits) + (carry << HALF);
        let (digits, carry) = renamed::<WIDTH, HALF>(xs, ys);
        for i in 0..HALF {
            let xs[i] = (x >> i) & 1;
            let ys[i]: bit = (y >> i) % 2;
        }
        total
    }

    circuit operators<8>(a: word<8>, b: word) {
        (
            [a + b, a - b, a * b, a / b, a % b, !a, -a, a & b, a | b, a ^ b],
            [a == b, a != b, a < b, a <= b, a > b, a >= b, 3 < a <= b, a < b || a == 9],
            [a << b, a >> b, a.rotate_left(b), rotate_right(a, b), a.rotate_left(11), a.rotate_right(3)],
            [a + b * 3 << 1 & 0xF0 | b ^ 1, a & !0b11, a + -1, a / 0, a % 0, a << #SHIFT, 1 << (b & 7)],
        )
    }

    #[exact]
    circuit fused<16>(a: word<8>, b: word<8>, c: word<8>) { a * b + c }

    circuit narrowest<auto, N>(a: word<N>, b: word<N>) { a * b + 1 }

    #[allow(overshift)]
    circuit vanish<8, K>(x: word<8>) { x << K }

    #[check(N = 0..3)]
    circuit r#match<8, N>(r#in: word<8>, grid: [[bit; 2]; 2]) where 0 <= N < 3, N != 7 {
        /// Comments may stand in a body.
        let r#let = if N == 0 { r#in } else if N > 0 && 2 / N == 2 { r#in + grid[0][1] } else { sum(grid) };
        for row in grid { let _ = row[0]; }
        r#let
    }

    circuit chain<64, N>(x: word<64>) {
        let acc[0] = x;
        for i in 0..N {
            const ODD = 2 * i + 1;
            let next = acc[i] + ODD;
            let acc[i + 1] = next;
        }
        acc[N]
    }
}

#[test]
fn arrays_and_tuples_cross_macro_calls() -> Result<(), Error> {
    let circuit = add()?;
    for (x, y) in (0..16).flat_map(|x| (0..16).map(move |y| (x, y))) {
        assert_eq!(circuit.eval([x, y])?, x + y);
    }
    assert_eq!(renamed(1, 2)?.eval_all([1, 1, 1, 0])?, [0, 0, 1]);
    assert_eq!(renamed(1, 0)?.eval([])?, 0);
    Ok(())
}

#[test]
fn every_operator_agrees_with_u8() -> Result<(), Error> {
    let circuit = operators()?;
    let samples = [0u8, 1, 3, 4, 7, 8, 9, 100, 128, 255];
    for (a, b) in samples.into_iter().flat_map(|a| samples.map(|b| (a, b))) {
        let by = u32::from(b);
        let arithmetic = [
            a.wrapping_add(b),
            a.wrapping_sub(b),
            a.wrapping_mul(b),
            a.checked_div(b).unwrap_or(255),
            a.checked_rem(b).unwrap_or(a),
            !a,
            a.wrapping_neg(),
            a & b,
            a | b,
            a ^ b,
        ];
        let truths = [
            a == b,
            a != b,
            a < b,
            a <= b,
            a > b,
            a >= b,
            3 < a && a <= b,
            a < b || a == 9,
        ];
        let moves = [
            a.checked_shl(by).unwrap_or(0),
            a.checked_shr(by).unwrap_or(0),
            a.rotate_left(by),
            a.rotate_right(by),
            a.rotate_left(11),
            a.rotate_right(3),
        ];
        let mixed = [
            ((a.wrapping_add(b.wrapping_mul(3)) << 1) & 0xF0) | (b ^ 1),
            a & !3,
            a.wrapping_sub(1),
            255,
            a,
            a << SHIFT,
            1 << (b & 7),
        ];
        assert_eq!(
            circuit.eval_all([a, b])?,
            [&arithmetic[..], &truths.map(u8::from), &moves, &mixed].concat(),
            "{a} {b}"
        );
    }
    Ok(())
}

#[test]
fn widths_and_attributes() -> Result<(), Error> {
    assert_eq!(fused()?.eval([255, 255, 255])?, 65280);
    assert_eq!(*narrowest(8)?.width(), 16);
    assert_eq!(*narrowest(1)?.width(), 2);
    assert_eq!(vanish(Int::pow2(100))?.eval([255])?, 0);
    let results: Vec<Int> = (0..3)
        .map(|n| r#match(n)?.eval([10, 1, 1, 0, 1]))
        .collect::<Result<_, _>>()?;
    assert_eq!(results, [10, 11, 3]);
    Ok(())
}

#[test]
fn constants_are_exact() -> Result<(), Error> {
    let value = |circuit: Result<Circuit, Error>| circuit?.eval([]);
    assert_eq!(
        value(alc! { <200>() { 0xFFFF_FFFF_FFFF_FFFF_FFFF_FFFF_FFFF_FFFF_F + 1u8 } })?,
        Int::pow2(132)
    );
    assert_eq!(
        value(
            alc! { <200>() { 1_000_000_000_000_000_000_000_000_000_000_000_000_000_000 / 10**40 } }
        )?,
        100
    );
    assert_eq!(
        value(
            alc! { <16>() { 2**3**2 + -2**2 + (-7) / 2 + -7 % 4 + min(3, 0o17, 9) + max(1, 2) + (2**200 >> 199) } }
        )?,
        509
    );
    assert_eq!(
        value(alc! { <8>() { (-1)**(10**30) + 0**0 + 0**(10**30) + (2**2**40 - 2**2**40) } })?,
        2
    );
    assert_eq!(
        alc! { <2**100>(x: bit) { (x + (1 << 2**99)) >> (2**99 - 3) } }?.eval([1])?,
        8
    );
    Ok(())
}

#[test]
fn rust_values_are_borrowed_and_evaluated_once() -> Result<(), Error> {
    let (width, big, other, own) = (
        128usize,
        ibig::ubig!(5),
        num_bigint::BigInt::from(6),
        Int::from(7),
    );
    let mut count = 0;
    let circuit = alc! {
        <#width>(x: word<8>) {
            let acc[0] = x + #big + #other + #own + #u8::MAX;
            for i in 0..3 {
                let acc[i + 1] = acc[i] + #({ count += 1; 100 });
            }
            acc[3]
        }
    }?;
    assert_eq!((circuit.eval([1])?, count), (Int::from(574), 1));
    assert_eq!(Int::from(big) + Int::from(other) + own, 18);
    Ok(())
}

#[test]
fn loops_stay_loops() -> Result<(), Error> {
    assert_eq!(chain(20_000)?.eval([5])?, 400_000_005);
    assert_eq!(
        chain(10u64.pow(12)).unwrap_err().kind(),
        ErrorKind::TooLarge
    );
    Ok(())
}

#[test]
fn what_is_left_comes_back_with_its_position() {
    let (offset, line) = (8, line!() + 1);
    let error = alc! { <8>(x: word<8>) { x << #offset } }.unwrap_err();
    let source = error.diagnostics()[0].source();
    assert_eq!(
        (source.file(), source.line(), source.text()),
        (file!(), line, "x << #offset")
    );
    assert!(
        r#match(3)
            .unwrap_err()
            .to_string()
            .ends_with("the condition `0 <= N < 3` does not hold: `N` is 3")
    );
    assert!(pack(9).unwrap_err().to_string().contains("a shift by 8"));
    assert_eq!(renamed(0, 1).unwrap_err().diagnostics().len(), 1);
    assert_eq!(renamed(8, -1).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn the_builder_gives_the_same_messages() {
    let messages = |error: Error| {
        error
            .diagnostics()
            .iter()
            .map(|found| found.message().to_string())
            .collect::<std::collections::BTreeSet<_>>()
    };
    let two = 2;
    let written = alc! {
        <8>(bits: [bit; 2]) {
            let a[0] = a[#two - 1] + bits[#two];
            let a[#two - 1] = a[0] + a[#two + 1];
            a[0] + #(300)
        }
    };
    let mut builder = Circuit::builder(8);
    builder.input_array("bits", 1, 2);
    for (index, [left, right]) in [[("a", 1), ("bits", 2)], [("a", 0), ("a", 3)]]
        .into_iter()
        .enumerate()
    {
        let (left, right) = (
            builder.element(left.0, left.1),
            builder.element(right.0, right.1),
        );
        let sum = builder.add(left, right);
        builder.define_element("a", index, sum);
    }
    let literal = builder.constant(300);
    builder.output(literal);
    let expected = messages(builder.finish().unwrap_err());
    assert_eq!(
        (expected.len(), messages(written.unwrap_err())),
        (4, expected)
    );
}

#[test]
fn a_macro_can_write_a_circuit() -> Result<(), Error> {
    macro_rules! scaled {
        ($(#[$attribute:meta])* $visibility:vis $name:ident, $width:literal, $factor:expr, $callee:path, $value:expr) => {
            alc! { $(#[$attribute])* $visibility circuit $name<$width>(x: bit) { let (s, _) = $callee::<$width>(x, 0); s * $factor + #$value } }
        };
    }
    scaled!(
        /// Documented.
        #[exact]
        pub triple, 8, 1 + 2, adders::half, SHIFT.pow(2)
    );
    assert_eq!(triple()?.eval([1])?, 7);
    Ok(())
}

#[test]
fn ranges_and_arrays_can_be_cut_and_walked() -> Result<(), Error> {
    let circuit = alc! {
        <8>(x: [word<4>; 5]) {
            const WEIGHTS = [1, 2, 3];
            let pair = (x[1..3], x.rev());
            (pair.0, pair.1[0], sum(i in (0..5).step_by(2), x[i] * WEIGHTS[i / 2]), any(d in x, d > 4))
        }
    }?;
    assert_eq!(circuit.eval_all([1, 2, 3, 4, 5])?, [2, 3, 5, 22, 1]);
    Ok(())
}
