use crate::Int;
use crate::circuit::{Bound, Circuit, CircuitBuilder, Wire};
use crate::random::Random;

/// The width that `auto` chooses for a function of three words of this many bits.
fn auto(
    bits: &Int,
    output: impl Fn(&mut CircuitBuilder, [Wire; 3]) -> Wire,
) -> Result<Int, String> {
    let mut b = Circuit::auto_builder();
    let inputs = ["a", "b", "c"].map(|name| b.input(name, bits));
    let output = output(&mut b, inputs);
    b.output(output);
    b.finish()
        .map(|circuit| circuit.width().clone())
        .map_err(|error| error.to_string())
}

#[test]
fn the_analysis_carries_values_at_any_length() {
    for bits in [
        8.into(),
        512.into(),
        1024.into(),
        5000.into(),
        Int::pow2(100),
    ] {
        let mac = |b: &mut CircuitBuilder, [x, y, z]: [Wire; 3], additions| {
            let product = b.mul(x, y);
            (0..additions).fold(product, |sum, _| b.add(sum, z))
        };
        assert_eq!(auto(&bits, |b, inputs| mac(b, inputs, 2)), Ok(&bits * 2));
        assert_eq!(
            auto(&bits, |b, inputs| mac(b, inputs, 3)),
            Ok(&bits * 2 + 1)
        );
        let concatenated = auto(&bits, |b, [x, y, _]| {
            let high = b.shl(x, &bits);
            b.add(high, y)
        });
        assert_eq!(concatenated, Ok(&bits * 2));
    }
}

#[test]
fn auto_handles_values_that_depend_on_the_width() {
    let bits = &Int::from(8);
    let halved = auto(bits, |b, [x, y, _]| {
        let flipped = b.not(x);
        let half = b.shr(flipped, 1);
        b.add(half, y)
    });
    assert_eq!(halved, Ok(9.into()));
    let endless = auto(bits, |b, [x, y, _]| {
        let flipped = b.not(x);
        b.add(flipped, y)
    });
    assert_eq!(
        endless.unwrap_err(),
        "`auto` finds no width at which this sum cannot wrap"
    );
    assert!(
        auto(bits, |b, [x, y, _]| b.sub(x, y))
            .unwrap_err()
            .contains("may be negative")
    );
    let complement = auto(bits, |b, [x, ..]| {
        let top = b.constant(255);
        b.sub(top, x)
    });
    assert_eq!(complement, Ok(8.into()));
}

#[test]
fn bounds_round_up_and_stay_close() {
    let mut random = Random::new(3);
    let start = |random: &mut Random| {
        let bits = random.below(3000);
        let value = match random.below(3) {
            0 => return (Bound::ones(&bits.into()), Int::pow2(bits) - 1),
            1 => random.bits(bits),
            _ => random.bits(bits % 70) << bits,
        };
        (Bound::of(&value), value)
    };
    // Windows of a bound are short, so they can be read exactly.
    let top = |bound: &Bound, dropped: usize| bound.shr(&dropped.into()).as_int().unwrap().clone();
    for _ in 0..1000 {
        let (mut bound, mut exact) = start(&mut random);
        for _ in 0..6 {
            let ((other, value), offset) = (start(&mut random), random.below(2000));
            (bound, exact) = match random.below(4) {
                0 => (bound.plus(&other), exact + value),
                1 => (bound.times(&other), exact * value),
                2 => (bound.shl(&offset.into()), exact << offset),
                _ => (bound.shr(&offset.into()), exact >> offset),
            };
            let dropped = exact.bit_len().saturating_sub(900);
            let excess = top(&bound, dropped) - (&exact >> dropped);
            assert!(excess == 0 || excess == 1, "{bound:?}");
            assert_eq!(bound.bits(), top(&bound, dropped).bit_len() + dropped);
        }
    }
}
