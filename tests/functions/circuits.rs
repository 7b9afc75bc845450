//! `#[circuit]`, and the texts that a circuit writes.

use epad::{Circuit, Error, alc};

#[epad::proved]
#[circuit]
fn midpoint(a: u8, b: u8) -> u8 {
    (a & b) + ((a ^ b) >> 1)
}

#[epad::proved]
mod parts {
    pub struct Step {
        pub by: i8,
        pub twice: bool,
    }

    #[circuit]
    #[requires(start[0] < 10)]
    pub fn advance(start: [u8; 1], step: Step) -> (Option<u8>, i16) {
        let by = if step.twice {
            step.by.wrapping_mul(2)
        } else {
            step.by
        };
        (start[0].checked_add_signed(by), by.into())
    }
}

#[test]
fn a_function_can_be_compared_inverted_and_compiled() -> Result<(), Error> {
    let circuit = midpoint::circuit()?;
    let plain = alc! { <9>(a: word<8>, b: word<8>) { (a + b) / 2 } }?;
    assert!(circuit.equivalent(&plain)?.is_valid());
    assert_eq!(
        circuit.find_input([255])?,
        Some(vec![255.into(), 255.into()])
    );
    assert_eq!(
        circuit.compile()?.witness([200, 101])?["out"],
        midpoint(200, 101)
    );
    Ok(())
}

#[test]
fn compound_values_are_flattened_in_twos_complement() -> Result<(), Error> {
    let circuit = parts::advance::circuit()?;
    let names: Vec<String> = circuit.inputs().map(|input| input.0).collect();
    assert_eq!(names, ["start[0]", "step.by", "step.twice"]);
    assert_eq!(circuit.eval_all([3, 254, 1])?, [0, 0, 65532]);
    // Outside the requirement it is still the function.
    assert_eq!(circuit.eval_all([200, 254, 1])?, [1, 196, 65532]);
    let step = parts::Step {
        by: -2,
        twice: true,
    };
    assert_eq!(parts::advance([200], step), (Some(196), -4));
    Ok(())
}

fn awkward() -> Result<Circuit, Error> {
    let mut builder = Circuit::builder(8);
    let [a, b, c] =
        [("w1", 8), ("bvadd", 3), ("a \"b\"|", 8)].map(|(name, bits)| builder.input(name, bits));
    let (turned, five) = (builder.rotate_right_by(a, b), builder.constant(5));
    let (less, flipped) = (builder.lt(turned, five), builder.not(c));
    builder.output(less);
    builder.output(flipped);
    builder.finish()
}

#[test]
fn names_stay_text_in_each_form() -> Result<(), Error> {
    let circuit = awkward()?;
    let list = circuit.to_gate_list();
    assert!(list.starts_with(&format!("{circuit}\n")), "{list}");
    for line in [
        "w_1 = w1.rotate_right(bvadd)",
        "= w_1 < 5",
        "= !a \"b\"|",
        "out[1] = w_3",
    ] {
        assert!(list.contains(line), "{list}");
    }
    let dot = circuit.to_dot();
    assert!(
        dot.contains(r#"n2 [label="a \"b\"|", shape=ellipse];"#),
        "{dot}"
    );
    assert_eq!(dot.matches(" -> ").count(), 6, "{dot}");
    let script = circuit.to_smtlib();
    for part in [
        "(declare-const |bvadd#| (_ BitVec 3))",
        "(declare-const |a \"b\"#7c| (_ BitVec 8))",
        "(bvlshr w1 (bvurem ((_ zero_extend 5) |bvadd#|) (_ bv8 8)))",
        "(ite (bvult w_1 (_ bv5 8)) (_ bv1 8) (_ bv0 8))",
        "(define-fun |out[0]| () (_ BitVec 8) w_2)",
    ] {
        assert!(script.contains(part), "{script}");
    }
    Ok(())
}
