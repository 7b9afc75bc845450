//! Claims at run time: witnesses, counterexamples, and their truth against brute force.

use epad::__private::Random;
use epad::families::Suite;
use epad::formula::{Sort, Term};
use epad::{Budget, Error, ErrorKind, Gadget, Int, Model, epad};

#[test]
fn a_witness_computes_from_the_other_parameters() -> Result<(), Error> {
    epad! {
        #[check(N = 4)]
        #[requires(x < 2**N)]
        #[witness(bits = array(i in 0..N, rest[i] % 2), is_odd = bits[0] == 1)]
        #[witness(rest[0] = x, rest[1..N + 1] = array(i in 0..N, rest[i] / 2))]
        gadget unpack<N>(bits: [nat; N], is_odd: bool, x: nat) {
            exists rest: [nat; N + 1];
            rest[0] == x && rest[N] == 0 && is_odd == !(2 | x);
            all(i in 0..N, bits[i] < 2 && rest[i] == 2 * rest[i + 1] + bits[i]);
        }
    }
    let model = unpack(3)?.witness([5])?;
    assert_eq!(
        model.to_string(),
        "bits[0] = 1, bits[1] = 0, bits[2] = 1, is_odd = true, x = 5, rest[0] = 5, rest[1] = 2, rest[2] = 1, rest[3] = 0"
    );
    for outside in [8, -1] {
        assert_eq!(
            unpack(3)?.witness([outside]).unwrap_err().kind(),
            ErrorKind::Violated
        );
    }
    assert_eq!(unpack(3)?.witness([0, 1, 1])?["x"], 6);
    Ok(())
}

#[test]
fn a_failed_proof_gives_its_model_and_shows_long_values() -> Result<(), Error> {
    epad! {
        #[verify_later]
        #[ensures(x != 3**200)]
        gadget long(x: nat) {}

        #[verify_later]
        #[determines(r)]
        gadget loose(x: nat, r: nat) { r < 4; 3 | x - r; }

        #[verify_later]
        #[ensures(result != 77)]
        circuit triple<8>(x: word) { 3 * x }

        #[verify_later]
        #[ensures(sum(b) < 50)]
        gadget many(b: [nat; 50]) { all(v in b, v <= 1) }
    }
    let error = long()?.verify().unwrap_err();
    let value = Int::from(3).pow(200);
    assert!(error.to_string().ends_with(&format!("x = {value}")));
    assert_eq!(error.counterexample().unwrap()["x"], value);

    let error = loose()?.verify().unwrap_err();
    let model = error.counterexample().unwrap();
    assert_eq!((&model["r"] - &model["r'"]).abs(), 3);
    loose()?.formula().check(model)?;

    let error = triple()?.verify().unwrap_err();
    assert_eq!(triple()?.eval([&error.counterexample().unwrap()["x"]])?, 77);

    let error = many()?.verify().unwrap_err();
    assert!(error.to_string().ends_with(&format!("b = {:?}", [1; 50])));
    Ok(())
}

#[test]
fn an_open_claim_names_the_hard_term() -> Result<(), Error> {
    epad! {
        #[nonlinear]
        #[verify_later]
        #[ensures(x**3 + y**3 != z**3)]
        gadget cubes(x: pos, y: pos, z: pos) {}
    }
    let error = cubes()?
        .verify_with(&Budget::new().steps(20_000))
        .unwrap_err();
    assert!(error.reason().is_some() && error.counterexample().is_none());
    assert!(error.to_string().contains(" * "), "{error}");
    Ok(())
}

#[test]
fn a_suite_computes_the_hidden_variables_of_a_model() -> Result<(), Error> {
    let formula = epad! { exists x: int; x % 5 == 2; gcd(x, 6) == 3; }?;
    let cases = |x: i32| {
        let mut suite = Suite::new("own");
        suite.case_with_model("case", formula.clone(), Model::from_iter([("x", x)]));
        suite.cases()
    };
    formula.check(cases(27)?[0].model().unwrap())?;
    assert_eq!(cases(12).unwrap_err().kind(), ErrorKind::Violated);
    Ok(())
}

/// `a * u + b * v + c`
#[derive(Clone, Copy, Debug)]
struct Affine([i64; 3]);

impl Affine {
    fn new(random: &mut Random) -> Affine {
        Affine([(); 3].map(|()| random.below(5) as i64 - 1))
    }

    fn at(self, u: i64, v: i64) -> i64 {
        self.0[0] * u + self.0[1] * v + self.0[2]
    }

    fn term(self, u: impl Into<Term>, v: impl Into<Term>) -> Term {
        u.into() * self.0[0] + v.into() * self.0[1] + self.0[2]
    }
}

#[test]
fn witness_claims_agree_with_brute_force() -> Result<(), Error> {
    let (mut random, mut counts) = (Random::new(11), [0; 2]);
    for _ in 0..300 {
        let [for_y, for_h, first, second] = [(); 4].map(|()| Affine::new(&mut random));
        let (divisor, end) = (random.below(7) as i64 - 3, 1 + random.below(6) as i64);
        let (sort, least) =
            [(Sort::Int, i64::MIN), (Sort::Nat, 0), (Sort::Pos, 1)][random.below(3)];
        let mut builder = Gadget::builder("g");
        let (x, y) = (
            builder.parameter("x", Sort::Nat),
            builder.parameter("y", sort),
        );
        let h = builder.declare("h", sort);
        let cases = [
            builder.ge(first.term(x, y), 0),
            builder.divides(2, second.term(y, h)),
        ];
        let constraint = builder.or(cases);
        builder.require(constraint);
        builder.requires(|b| b.lt(x, end));
        builder.witness(|b| [(h, for_h.term(x, y)), (y, b.div(for_y.term(x, 1), divisor))]);
        let holds = (0..end).all(|x| {
            let y = for_y.at(x, 1).checked_div(divisor).unwrap_or(0);
            let h = for_h.at(x, y);
            y.min(h) >= least && (first.at(x, y) >= 0 || second.at(y, h) % 2 == 0)
        });
        let result = builder.finish()?.verify();
        assert_eq!(result.is_ok(), holds, "{result:?}");
        assert!(
            result
                .err()
                .is_none_or(|error| error.counterexample().is_some())
        );
        counts[usize::from(holds)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 60), "{counts:?}");
    Ok(())
}

#[test]
fn the_solver_takes_library_gadgets_for_what_they_force() -> Result<(), Error> {
    let (product, scale) = (epad::gadgets::product(2)?, epad::gadgets::scale(2)?);
    for (u, v) in [-4, -3, 0, 2, 3, 4]
        .into_iter()
        .flat_map(|u| [-8, -5, 0, 5, 6].map(|v| (u, v)))
    {
        let solved = epad! { exists w: int; epad::gadgets::product::<2>(#u, #v, w); }?.solve();
        let computed = product.witness([u, v]).ok();
        assert_eq!(
            solved.model().map(|m| &m["w"]),
            computed.as_ref().map(|m| &m["w"])
        );
        let solved = epad! { exists b: int; epad::gadgets::scale::<2>(#u, b); }?.solve();
        assert_eq!(solved.model().unwrap()["b"], scale.witness([u])?["b"]);
    }
    Ok(())
}

#[test]
fn a_builder_refuses_a_witness_that_makes_no_sense() -> Result<(), Error> {
    let mut other = Gadget::builder("other");
    let stranger = other.parameter_array("a", Sort::Int, 9)[8];
    let mut builder = Gadget::builder("g");
    let (x, y) = (
        builder.parameter("x", Sort::Int),
        builder.parameter("y", Sort::Int),
    );
    let p = builder.parameter("p", Sort::Bool);
    for (target, value, message) in [
        (p, x, "the value for `p` must have sort `bool`"),
        (x, p, "the value for `x` must have sort `int`"),
        (stranger, x, "gives only parameters and hidden variables"),
        (y, stranger, "belongs to another formula"),
    ] {
        let mut builder = builder.clone();
        builder.witness(|_| [(target, value)]);
        let error = builder.finish().unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
    builder.witness(|_| [(y, x), (y, x)]);
    let gadget = builder.finish()?;
    for error in [
        gadget.verify().unwrap_err(),
        gadget.witness([1, 1]).unwrap_err(),
    ] {
        assert_eq!(error.to_string(), "`y` is given two values");
    }
    Ok(())
}
