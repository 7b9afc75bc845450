//! Facts of arithmetic, each with the rule that it needs and with a near miss.

use super::{ProductRule, Tree, conjunction, solve};
use crate::formula::{FormulaBuilder, Sort, Term, Var};
use crate::{Budget, Formula, Int, Reason, Verdict};

const STEPS: u64 = 12_000_000;

/// The prime `2^64 - 2^32 + 1`, and the order of the curve BN254.
const PRIMES: [&str; 2] = [
    "18446744069414584321",
    "21888242871839275222246405745257275088548364400416034343698204186575808495617",
];

/// Reads constraints that are set apart by commas.
fn system(text: &str) -> Formula {
    conjunction(&text.split(", ").map(Tree::parse).collect::<Vec<_>>())
}

/// The system has no solution, and has one without its first constraint.
fn refutes(text: &str) {
    let verdict = solve(&system(text), &[], STEPS);
    assert!(verdict.is_unsat(), "{text}: {verdict}");
    satisfies(text.split_once(", ").unwrap().1);
}

fn satisfies(text: &str) {
    let verdict = solve(&system(text), &[], STEPS);
    assert!(verdict.is_sat(), "{text}: {verdict}");
}

#[test]
fn a_bound_on_a_power_reaches_its_base() {
    for degree in 2..=5 {
        for root in [Int::from(1000), Int::pow2(31) + 11, -Int::pow2(70) - 3] {
            let power = vec!["x"; degree].join(" * ");
            let mut ends = [root.pow(degree), (&root + 1).pow(degree)];
            ends.sort();
            let [low, high] = ends;
            refutes(&format!("{low} < {power}, {power} < {high}"));
            satisfies(&format!("{low} < {power}, {power} <= {high}"));
        }
    }
    satisfies("0 < x, 1048576 <= x * x, x * x <= 2097152");
    satisfies("x * x == y mod 2147483648 + 89929477852667328");
}

#[test]
fn quotients_by_a_term() {
    for text in [
        "0 < p, 0 < q, a div p div q != a div (p * q)",
        "0 <= x, a / p / q != a / (p * q) || x < 0",
        "0 < d, a <= b, b / d < a / d",
        "0 < d, 0 <= a, a up d != (a + d - 1) / d",
        "d != 0, (a + k * d) div d != a div d + k",
        "0 < c, 0 < b, (a * c) div (b * c) != a div b || c < 0",
        "c != 0, (a * c) / (b * c) != a / b",
        "0 < c, (a * c) mod (b * c) != (a mod b) * c",
        "0 < b, 0 < c, a mod (b * c) != a mod b + b * (a div b mod c)",
        "c <= a + b, 0 < d, a div d + b div d + 1 < c div d",
        "b <= c, 0 <= a, 0 < b, 0 < c, a / b < a / c",
        "d | a, a * b / d != a / d * b",
        "0 < d, 0 <= t, 0 <= n, t / d * n + t % d * n / d != t * n / d || d == 0",
        "x < w, 0 <= x, 0 <= y, y < h, w * h <= y * w + x",
        "r < d, 0 <= r, 0 <= s, s < d, q * d + r == p * d + s, q != p",
    ] {
        refutes(text);
    }
}

#[test]
fn inequalities_of_products() {
    for text in [
        "0 <= c, a <= b, b * c < a * c",
        "a <= b, 0 <= a, 0 <= b, b * b < a * a",
        "0 <= x, a * a + b * b + x < 2 * a * b",
        "a <= b, c <= d, 0 <= a, 0 <= c, b * d < a * c",
        "r * r <= n, n < (s + 1) * (s + 1), 0 <= s, s < r",
        "a <= 4294967295, 0 <= a, 0 <= b, b <= 4294967295, 18446744073709551615 < a * b + a + b",
        "e <= f, a <= b, c <= d, 0 <= a, 0 <= c, 0 <= e, b * d * f < a * c * e",
        "x < 256, 0 <= x, 0 < p, q == x * (256 * w div p) div 256, 2 * p <= x * w - q * p",
        "0 < x, x * x * x < x",
        "a * b == 1, a != b",
    ] {
        refutes(text);
    }
}

#[test]
fn sums_of_squares() {
    for text in [
        "0 <= x, a * a + b * b + c * c + x < a * b + b * c + a * c",
        "0 <= x, 4 * (a * a + b * b + c * c + d * d) + x < (a + b + c + d) * (a + b + c + d)",
        "0 <= x, 49 * a * a + 121 * b * b + x < 154 * a * b",
        "0 <= x, (a * a + b * b) * (c * c + d * d) + x < (a * c + b * d) * (a * c + b * d)",
        "0 < x, (3 * a - 5 * b - 1000) * (3 * a - 5 * b - 1001) + x <= 0",
    ] {
        refutes(text);
    }
}

#[test]
fn estimates_of_a_quotient_by_a_term() {
    let (word, double) = (Int::pow2(32), Int::pow2(64));
    // Shoup's product, Lemire's remainder, and Barrett's with a rounded-up reciprocal.
    let shoup = format!("(a * w - a * (w * {word} div p) div {word} * p) mod {word}");
    let lemire = format!("a * (({double} - 1) div d + 1) mod {double} * d div {double}");
    let barrett = format!("a * b - a * b * (({double} - 1) div m + 1) div {double} * m");
    for text in [
        format!(
            "2 * p <= {word}, 0 <= a, a < {word}, 0 <= w, w < p, r == {shoup}, r != a * w mod p, r != a * w mod p + p"
        ),
        format!("0 <= a, a < {word}, 1 < d, d < {word}, {lemire} != a mod d"),
        format!(
            "a < m, 0 <= a, 0 <= b, b < m, 1 < m, m < {word}, r == {barrett}, r != a * b mod m, r + m != a * b mod m"
        ),
    ] {
        let formula = system(&text);
        assert!(solve(&formula, &[], STEPS).is_unsat(), "{text}");
    }
}

#[test]
fn congruences_by_a_term() {
    for text in [
        "m | a - b, m | c - d, m !| a * c - b * d",
        "m | x * y - 1, m | x * z - 1, m !| y - z",
        "m | x * u - 1, m | x * t, m !| t",
        "m | d * x - 1, m * m !| d * (x * (2 - d * x)) - 1",
        "d * x mod s == 1, 1 < s, d * (x * (2 - d * x)) mod (s * s) != 1",
        "x == 0, (a * b mod m * c) mod m != (a * (b * c mod m)) mod m + x",
        "4096 | p * n + 1, m == x * n mod 4096, t == (x + m * p) div 4096, p !| 4096 * t - x",
        "a | b, c | d, a * c !| b * d",
    ] {
        refutes(text);
    }
}

#[test]
fn small_moduli_and_ranges() {
    for text in [
        "x == 0, 6 !| n * (n + 1) * (2 * n + 1) + x",
        "x == 3, a * a + b * b == 4 * k + x",
        "2 !| n, 8 !| n * n - 1",
        "x == 0, 2 !| a * b * (a + b) + x",
        "2 !| d, y == d * (2 - d * d), 64 !| d * y - 1",
        "0 < x, x < 97, y == x * x * x * x * x * x * x * x, z == y * y * y * y, (z * z * z) % 97 != 1",
        "x < 20, 0 < x, 0 < y, y < 20, x * x * x + y * y * y == 8027",
    ] {
        refutes(text);
    }
}

#[test]
fn prime_fields() {
    for prime in PRIMES {
        for text in [
            "x < P, 0 <= x, P | x * x - x, 1 < x",
            "P !| x, P | x * y, P !| y",
            "P | x * y - 1, P | x * z - 1, P !| y - z",
            "P !| b, P | b * x - a, P | b * y - a, P !| x - y",
            "P !| x + y, P | x * x - y * y, P !| x - y",
            "P | x * u, P | x * i + u - 1, P !| x, P !| u",
            "x < P, 0 <= x, P | x * (x - 1) * (x - 2) * (x - 3), 3 < x",
            "P | a * b - u, P | u * c - v, P | b * c - w, P | a * w - z, P !| v - z",
            "P | s * s - s, P | s * (a - b) + b - u, P !| u - a, P !| u - b",
            "x == 0, (a * b % P * c + x) mod P != (a * (b * c mod P)) mod P",
        ] {
            refutes(&text.replace('P', prime));
        }
    }
    // 7 generates the units of the first field, so it is no square. -1 is one.
    refutes(&format!("y == 7, {} | x * x - y", PRIMES[0]));
    satisfies(&format!("{} | x * x + 1", PRIMES[0]));
}

#[test]
fn a_composite_modulus_is_not_taken_for_a_prime() {
    // A Carmichael number, a strong pseudoprime to the bases 2 to 37, and a square.
    for (modulus, factor) in [
        ("561", "33"),
        ("318665857834031151167461", "399165290221"),
        ("18446744030759878681", "4294967291"),
    ] {
        let text = "M | x * y, M !| x, M !| y, x <= F, F <= x + x * x - x * z, z == x || z == 0";
        satisfies(&text.replace('M', modulus).replace('F', factor));
    }
    satisfies("1000 | x * x - x, 1 < x, x < 1000");
}

#[test]
fn solutions_are_found() {
    for text in [
        "x * y == 1001, 20 < x, 1 < y",
        "x * x + y * y == z * z, 0 < x, x < y, 0 < z",
        "0 <= a, a <= 4294967295, 0 <= b, b <= 4294967295, 18446744065119617025 <= a * b",
        "x * x == 152415787532388367501905199875019052100",
        "1000000 < a / b, 1000000 < a % b",
    ] {
        satisfies(text);
    }
}

#[test]
fn each_rule_decides_something_that_the_others_leave_open() {
    use ProductRule::*;
    for (rule, others, text) in [
        (
            Signs,
            &[Divisibility, Probing][..],
            "0 < d, a <= b, b div d < a div d",
        ),
        (Squares, &[], "49 * a * a + 121 * b * b < 154 * a * b"),
        (
            Probing,
            &[],
            "0 <= a, a < 65536, 1 < d, d < 65536, a * (4294967295 div d + 1) mod 4294967296 * d div 4294967296 != a mod d",
        ),
        (
            Factors,
            &[],
            "18446744069414584321 | x * y, 18446744069414584321 !| x, 18446744069414584321 !| y",
        ),
        (
            Ideals,
            &[Multiples],
            "101 | x * y - 1, 101 | x * z - 1, 101 !| y - z",
        ),
        (Cases, &[], "a * a + b * b == 4 * k + 3"),
        (
            Divisibility,
            &[Signs, Ideals, Substitution],
            "d * k == a, d | b, d !| a + b",
        ),
    ] {
        let off = [others, &[rule, Factors][..usize::from(rule == Ideals) + 1]].concat();
        assert!(solve(&system(text), others, 3_000_000).is_unsat(), "{text}");
        assert!(
            matches!(solve(&system(text), &off, 300_000), Verdict::Unknown(_)),
            "{text}"
        );
    }
}

#[test]
fn an_open_problem_names_its_term() {
    let formula = system("0 < y, x * x == 2 * (y * y), 0 < w, w * z == 6");
    let meter = Budget::new().steps(300_000).start();
    assert!(matches!(
        formula.solve_metered(&meter),
        Verdict::Unknown(Reason::Steps)
    ));
    let term = meter.hard_term().unwrap();
    assert!(["`x * x`", "`y * y`"].contains(&&term[..]), "{term}");
}

/// `count` numbers below `prime` that squares force to be bits, and whose numeral is `x` modulo it.
fn digits(b: &mut FormulaBuilder, prime: &Int, count: usize, x: Var) -> Vec<Var> {
    let digits: Vec<Var> = (0..count).map(|_| b.hidden("digit", Sort::Nat)).collect();
    for &digit in &digits {
        let product = b.mul(digit, digit - 1);
        b.demand(|b| b.lt(digit, prime));
        b.demand(|b| b.divides(prime, product));
    }
    let numeral: Term = (digits.iter().enumerate())
        .map(|(i, &digit)| digit * Int::pow2(i))
        .sum();
    b.demand(|b| b.divides(prime, numeral - x));
    digits
}

#[test]
fn bits_that_squares_force_are_unique_exactly_if_they_cannot_wrap() {
    let prime: Int = PRIMES[0].parse().unwrap();
    for (count, is_unique) in [(63, true), (64, false)] {
        let mut b = Formula::builder();
        let x = b.declare("x", Sort::Nat);
        b.demand(|b| b.lt(x, &prime));
        let [first, second] = [(); 2].map(|()| digits(&mut b, &prime, count, x));
        let differences: Vec<_> = first.iter().zip(second).map(|(u, v)| b.ne(u, v)).collect();
        b.demand(|b| b.or(differences));
        let meter = Budget::new().steps(STEPS).start();
        let formula = b.finish().unwrap();
        let verdict = formula.solve_metered(&meter);
        assert_eq!(verdict.to_string(), if is_unique { "unsat" } else { "sat" });
    }
}

#[test]
fn the_bits_of_a_number_meet_their_squares() {
    let prime: Int = PRIMES[1].parse().unwrap();
    let mut b = Formula::builder();
    let x = b.declare("x", Sort::Nat);
    b.demand(|b| b.lt(x, Int::pow2(64)));
    let (mut numeral, mut atoms) = (Term::default(), Vec::new());
    for position in 0..64 {
        let shifted = b.shr(x, position);
        let bit = b.rem(shifted, 2);
        let product = b.mul(&bit, &bit - 1);
        atoms.push(b.divides(&prime, product));
        numeral += bit * Int::pow2(position as usize);
    }
    atoms.push(b.divides(&prime, numeral - x));
    let all = b.and(atoms);
    b.demand(|b| b.not(all));
    let meter = Budget::new().steps(STEPS).start();
    let verdict = b.finish().unwrap().solve_metered(&meter);
    assert!(verdict.is_unsat());
}
