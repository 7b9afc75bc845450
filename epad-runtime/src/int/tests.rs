use super::Int;
use crate::random::Random;
use num_bigint::BigInt;

/// Numbers on both sides of every change of representation or algorithm.
fn samples() -> Vec<Int> {
    let mut random = Random::new(1);
    let mut all = vec![
        Int::ZERO,
        Int::ONE,
        2.into(),
        i64::MAX.into(),
        Int::pow2(63),
        Int::pow2(64),
        i128::MAX.into(),
        Int::pow2(127),
        u128::MAX.into(),
        Int::pow2(9000),
    ];
    all.extend(
        [5, 31, 62, 65, 100, 126, 128, 700, 9000, 20_000, 40_000].map(|bits| random.bits(bits)),
    );
    all.push(random.bits(9000) << 500);
    all.iter()
        .flat_map(|value| [value.clone(), -value])
        .collect()
}

#[test]
fn arithmetic_agrees_with_num_bigint() {
    let samples = samples();
    for (a, b) in samples
        .iter()
        .flat_map(|a| samples.iter().map(move |b| (a, b)))
    {
        let (x, y) = (BigInt::from(a), BigInt::from(b));
        assert_eq!(a.cmp(b), x.cmp(&y));
        assert_eq!(
            [a + b, a - b, a * b],
            [&x + &y, &x - &y, &x * &y].map(Int::from)
        );
        assert_eq!(
            [a & b, a | b, a ^ b],
            [&x & &y, &x | &y, &x ^ &y].map(Int::from)
        );
        assert_eq!(Int::dot(a, b, a, a), Int::from(&x * (&x + &y)));
        if !b.is_zero() {
            assert_eq!([a / b, a % b], [&x / &y, &x % &y].map(Int::from));
            let remainder = a.rem_euclid(b);
            assert!(remainder >= 0 && remainder < b.abs());
            assert_eq!(a.div_euclid(b) * b + remainder, *a);
            assert_eq!(a.div_ceil(b) - a.div_floor(b), Int::from(!b.divides(a)));
        }
        let (gcd, s, t) = a.extended_gcd(b);
        assert!(gcd == a.gcd(b) && gcd.divides(a) && gcd.divides(b));
        assert_eq!(s * a + t * b, gcd);
    }
}

#[test]
fn bits_and_text_agree_with_num_bigint() {
    for a in samples() {
        let x = BigInt::from(&a);
        assert_eq!(a.bit_len() as u64, x.bits());
        assert_eq!(a.to_string(), x.to_string());
        assert_eq!(a.to_string().parse::<Int>().unwrap(), a);
        assert_eq!(Int::from_words(&a.to_words()), a.abs());
        assert_eq!(a.pow(3), Int::from(x.pow(3)));
        for offset in [0, 1, 62, 63, 64, 126, 127, 128, 200] {
            assert_eq!(
                [&a << offset, &a >> offset],
                [&x << offset, &x >> offset].map(Int::from)
            );
            assert_eq!(a.bit(offset), x.bit(offset as u64));
            assert_eq!(a.low_bits(offset), a.rem_euclid(&Int::pow2(offset)));
        }
    }
}

#[test]
fn malformed_numbers_are_errors() {
    for text in ["", "-", "1_0", "--1", "0x10", " 1", "99999999999999999999x"] {
        assert!(text.parse::<Int>().is_err(), "{text}");
    }
    assert!(u8::try_from(Int::from(256)).is_err());
}

#[test]
fn long_numbers_are_shortened() {
    assert_eq!(Int::pow2(200).brief(), "2^200");
    assert_eq!((Int::pow2(200) - 1).brief(), "(2^200 - 1)");
    assert_eq!((Int::pow2(200) * -3).brief(), "-<202 bits>");
}

#[test]
fn factors_multiply_back_and_are_prime() {
    let meter = crate::Budget::new().start();
    let factor = |number: &Int| {
        super::Factorizer::default()
            .factor(number, 1 << 26, &meter)
            .unwrap()
            .unwrap()
    };
    for number in (1..400).chain([1229 * 1229, 1231 * 1237 * 1237]) {
        let factors = factor(&number.into());
        let mut divisors: Vec<_> = factors
            .exponents()
            .map(|exponents| factors.divisor(&exponents))
            .collect();
        divisors.sort();
        let low = (1..=i64::isqrt(number)).filter(|divisor| number % divisor == 0);
        let expected: std::collections::BTreeSet<_> = low
            .flat_map(|divisor| [divisor, number / divisor])
            .collect();
        assert_eq!(divisors, Vec::from_iter(expected));
    }
    let primes = |number: Int| {
        factor(&number)
            .primes()
            .map(Int::to_string)
            .collect::<Vec<_>>()
    };
    assert_eq!(primes(Int::pow2(64) + 1), ["274177", "67280421310721"]);
    assert_eq!(
        primes(3825123056546413051u64.into()),
        ["149491", "747451", "34233211"]
    );
    assert_eq!(primes(Int::pow2(127) - 1).len(), 1);
}
