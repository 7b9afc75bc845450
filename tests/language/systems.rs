//! What `epad!` means, against plain Rust.

use epad::formula::Sort;
use epad::gadget::Gadget;
use epad::gadgets::{self, fermat_ladder, product, scale};
use epad::{Budget, Error, ErrorKind, Formula, Int, Reason, Verdict, epad};

mod library {
    epad::alc! {
        pub circuit increment<4>(x: word<4>) { x + 1 }
    }

    epad::epad! {
        pub gadget below(x: nat, y: int) { x < y }

        pub gadget even(x: int) { exists half: int; x == 2 * half; }

        pub gadget wraps(x: int) { increment(x) == 0; }
    }
}

use library::{below, even, increment, wraps};

epad! {
    const BASE = 10;

    #[check(N = 1..=3)]
    #[ensures(0 <= value < BASE**N)]
    #[determines(digits)]
    #[determines(value)]
    gadget decimal<N>(value: int, digits: [nat; N]) {
        value == acc[N];
        let acc[0] = 0;
        for i in 0..N {
            let acc[i + 1] = BASE * acc[i] + digits[i];
        }
        all(d in digits, d < BASE);
    }

    #[ensures(flag == (x > 0), flag => x >= 1)]
    #[determines(flag)]
    gadget positive(x: int, flag: bool) { flag <=> x > 0; }

    #[ensures(r == 15 * x)]
    gadget fifteen(x: pos, r: pos) { fermat_ladder::<2>(x, r); }

    circuit double<4>(x: word<3>) { x << 1 }

    #[ensures(y == double(x))]
    #[determines(y)]
    gadget doubled(x: nat, y: int) { x < 8; y == 2 * x; }

    #[check(K = 2)]
    #[ensures(r == 2 * x)]
    gadget times<K>(x: int, r: int) { r == K * x; }

    #[verify_later]
    #[ensures(even_or_odd == 0)]
    gadget parity(x: int, even_or_odd: nat) { even(x); even_or_odd == x.rem_euclid(2); }

    #[check(T = 1)]
    #[ensures(r == 3**(2**T) * x || true)]
    gadget tall<T>(x: pos, r: pos) { epad::gadgets::fermat_ladder::<T>(x, r); }
}

fn holds(formula: Result<Formula, Error>) -> bool {
    match formula.unwrap().solve() {
        Verdict::Unknown(reason) => panic!("{reason}"),
        verdict => verdict.is_sat(),
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

#[test]
fn definable_terms_have_one_value_under_either_polarity() {
    for (a, b) in [
        (7, 3),
        (-7, 3),
        (7, -3),
        (-7, -3),
        (5, 0),
        (-5, 0),
        (0, 0),
        (0, 4),
        (6, 4),
    ] {
        let (rest, euclid) = (
            i64::checked_rem(a, b).unwrap_or(a),
            a.checked_rem_euclid(b).unwrap_or(a),
        );
        let expected =
            rest + 10 * euclid + 100 * gcd(a, b) + 1000 * (a.abs() + a.min(b) - 3 * a.max(b));
        let is = |claimed: i64, negate: i32| {
            holds(epad! {
                exists x, y: int;
                x == #a && y == #b;
                let agrees = value == #claimed;
                let value = x % y + 10 * rem_euclid(x, y) + 100 * gcd(x, y) + 1000 * (abs(x) + min(x, y) - 3 * x.max(y));
                if #negate == 1 { !agrees } else { agrees }
            })
        };
        assert_eq!(
            [
                is(expected, 0),
                is(expected, 1),
                is(expected + 1, 0),
                is(expected + 1, 1)
            ],
            [true, false, false, true],
            "{a} {b}"
        );
        assert!(holds(
            epad! { #a % #b == #rest && rem_euclid(#a, #b) == #euclid }
        ));
    }
}

#[test]
fn connectives_bind_as_documented() {
    let implies = |premise: bool, conclusion| !premise || conclusion;
    for bits in 0..32 {
        let [p, q, r, s, t] = [1, 2, 4, 8, 16].map(|bit| bits & bit != 0);
        let found = holds(epad! {
            exists v: [bool; 5];
            for i in 0..5 { v[i] == (#bits >> i & 1 == 1); }
            v[0] || v[1] && !v[2] => v[3] => v[4];
        });
        assert_eq!(found, implies(p || (q && !r), implies(s, t)));
    }
    assert!(holds(epad! { 0 | 0; 2 | 4 | 8; !(0 | 1); }));
    assert!(holds(epad! {}));
    assert!(holds(
        epad! { exists y: [int; 3]; for i in 0..3 { i == 0 || y[i - 1] < y[i]; } }
    ));
    assert!(!holds(epad! { exists x: nat, y: pos; x + y < 1; }));
}

#[test]
fn a_call_imposes_sorts_and_may_be_negated() {
    for x in -2..3 {
        assert_eq!(holds(epad! { below(#x, 2) }), (0..2).contains(&x));
        assert_eq!(holds(epad! { !below(#x, 2) }), !(0..2).contains(&x));
        assert_eq!(holds(epad! { even(#x) || #x == 1 }), x != -1);
    }
}

#[test]
fn a_circuit_call_confines_its_arguments_and_survives_negation() {
    for x in [-1, 0, 14, 15, 16, 31] {
        assert_eq!(holds(epad! { wraps(#x) }), x == 15);
        assert_eq!(holds(epad! { !wraps(#x) }), x != 15);
        assert_eq!(holds(epad! { !(increment(#x) == 0) }), (0..15).contains(&x));
    }
}

#[test]
fn arrays_and_names_reach_the_model() -> Result<(), Error> {
    let formula = epad! {
        exists d: [int; 3], m: [[nat; 2]; 2], flag: bool;
        decimal::<3>(407, d);
        for i in 0..2 { exists t: pos; t == i + 1; m[i][1 - i] == t; }
        sum(m) == 3;
        positive(d[1], flag);
    }?;
    let verdict = formula.solve();
    let model = verdict.model().unwrap();
    assert_eq!(
        model.to_string(),
        "d[0] = 4, d[1] = 0, d[2] = 7, m[0][0] = 0, m[0][1] = 1, m[1][0] = 2, m[1][1] = 0, flag = false"
    );
    Ok(())
}

#[test]
fn a_core_names_the_statements() -> Result<(), Error> {
    let line = line!();
    let formula = epad! {
        exists x, y: int;
        y > 100;
        2*x + 1 < 0;
        below(x, y);
    }?;
    let verdict = formula.solve();
    let found: Vec<_> = verdict
        .core()
        .unwrap()
        .constraints()
        .map(|constraint| (constraint.source().line() - line, constraint.to_string()))
        .collect();
    assert_eq!(
        found,
        [(4, "2*x + 1 < 0".into()), (5, "below(x, y)".into())]
    );
    assert_eq!(formula.constraints().len(), 3);
    Ok(())
}

#[test]
fn a_power_that_is_too_long_becomes_a_scaling_system() -> Result<(), Error> {
    let formula =
        epad! { exists x, y: int; const B = 2**(10**30); y == (B - 1) * x + (x << 2**70); }?;
    assert!(formula.divisibility_count() > 100 && formula.to_smtlib().len() < 50_000_000);
    let short = epad! { exists x, y: int; x == -3; y == 2**1000 * x; }?;
    assert_eq!(
        (
            short.divisibility_count(),
            short.solve().model().unwrap()["y"].clone()
        ),
        (0, Int::pow2(1000) * -3)
    );
    Ok(())
}

#[test]
fn the_gadgets_of_the_paper_have_witnesses() -> Result<(), Error> {
    assert_eq!(fermat_ladder(5)?.witness([2])?["r"], (1i64 << 33) - 2);
    assert_eq!(
        gadgets::scale_positive(1000)?.witness([3])?["v"],
        Int::pow2(1000) * 3
    );
    assert_eq!(scale(77)?.witness([-5])?["b"], Int::pow2(77) * -5);
    assert_eq!(product(8)?.witness([-255, 254])?["w"], -64770);
    assert_eq!(
        product(8)?.witness([3, 4, 13]).unwrap_err().kind(),
        ErrorKind::Violated
    );
    assert_eq!(
        product(8)?.witness([256, 1]).unwrap_err().kind(),
        ErrorKind::Violated
    );
    let immense = scale(Int::from(10).pow(30))?;
    assert!(matches!(
        immense.witness([1]).unwrap_err().reason(),
        Some(Reason::Bits { .. })
    ));
    assert_eq!(fifteen()?.witness([2])?["r"], 30);
    let formula = epad! { exists w, b: int; product::<3>(-5, 7, w); scale::<3>(w, b); }?;
    assert_eq!(formula.solve().model().unwrap()["b"], -280);
    Ok(())
}

#[test]
fn verify_checks_what_the_macro_did_not() -> Result<(), Error> {
    for gadget in [decimal(4), positive(), doubled(), times(2), parity()] {
        gadget?.verify()?;
    }
    let error = times(3)?.verify().unwrap_err();
    assert!(
        error.kind() == ErrorKind::Claim
            && error
                .to_string()
                .contains("`ensures(r == 2 * x)` of `times` is false; counterexample: x = ")
    );
    assert_eq!(
        decimal(4)?
            .verify_with(&Budget::new().steps(3))
            .unwrap_err()
            .reason(),
        Some(&Reason::Steps)
    );
    // The claim cannot be written at this height, and the gadget can.
    assert_eq!(tall(40)?.verify().unwrap_err().kind(), ErrorKind::TooLarge);
    Ok(())
}

#[test]
fn the_builder_refuses_what_the_macro_refuses() -> Result<(), Error> {
    let mut builder = Formula::builder();
    let x = builder.declare("x", Sort::Int);
    let (call, other) = (builder.call(&even()?, [x]), builder.gt(x, 0));
    let either = builder.or([call, other]);
    builder.implies(either, other);
    builder.call(&below()?, [x]);
    builder.call_circuit(&increment()?, [vec![x]]);
    let expected = [
        "`even(x: int)` has hidden variables, so it cannot stand under `!`, left of `=>` or in a claim: that would need a universal quantifier",
        "`below(x: nat, y: int)` takes 2 arguments, but the call gives 1",
        "argument 1 of `increment<4>(x: word<4>)` must be one value, but it is an array of 1 element",
    ];
    assert_eq!(
        builder.finish().unwrap_err().to_string(),
        expected.join("\n")
    );
    Ok(())
}

#[test]
fn an_argument_out_of_range_refutes_a_claim() -> Result<(), Error> {
    epad! {
        #[verify_later]
        #[ensures(increment(x) >= 0)]
        gadget at_most<K>(x: nat) { x <= K; }
    }
    at_most(15)?.verify()?;
    assert!(
        at_most(16)?
            .verify()
            .unwrap_err()
            .to_string()
            .ends_with("counterexample: x = 16")
    );
    Ok(())
}

#[test]
fn the_builder_states_claims_at_any_point() -> Result<(), Error> {
    let ordered = |gap: i64| {
        let mut builder = Gadget::builder("ordered");
        let y = builder.parameter_array("y", Sort::Nat, 2);
        builder.ensures(|claim| {
            let larger = claim.max(y[0], y[1]);
            claim.gt(larger, y[0])
        });
        let constraint = builder.le(y[0] + gap, y[1]);
        builder.require(constraint);
        builder
    };
    ordered(1).finish()?.verify()?;
    assert_eq!(
        ordered(0).finish()?.verify().unwrap_err().kind(),
        ErrorKind::Claim
    );
    let mut builder = ordered(1);
    builder.ensures(|claim| {
        let fresh = claim.declare("fresh", Sort::Int);
        claim.eq(fresh, 0)
    });
    assert_eq!(builder.finish().unwrap_err().kind(), ErrorKind::Unsupported);
    Ok(())
}
