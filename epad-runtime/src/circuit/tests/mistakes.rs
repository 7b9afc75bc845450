use crate::circuit::{Circuit, CircuitBuilder, Wire};
use crate::{ErrorKind, Int, Source};

fn line(number: u32) -> Source {
    Source::new("f", number, 0, "")
}

/// The messages for a circuit of width 8 with the input `x: word<8>`.
fn messages(build: impl FnOnce(&mut CircuitBuilder, Wire)) -> String {
    let mut b = Circuit::builder(8);
    let x = b.at(line(1)).name("outer").input("x", 8);
    b.output(x);
    build(b.at(line(2)), x);
    b.finish()
        .err()
        .map(|error| error.to_string())
        .unwrap_or_default()
}

fn nibble(width: u32) -> Circuit {
    let mut b = Circuit::builder(width);
    let (n, _) = (b.name("nibble").input("n", 4), b.input_array("flags", 1, 2));
    let cube = [n, n].into_iter().fold(n, |power, n| b.mul(power, n));
    b.output(cube);
    b.finish().unwrap()
}

#[test]
fn a_cycle_shows_its_path_once() {
    let found = messages(|b, x| {
        for (number, name, next) in [(2, "a", "b"), (3, "b", "c"), (4, "c", "a")] {
            let (next, first) = (b.at(line(number)).wire(next), b.wire("a"));
            let sum = b.add(next, first);
            let product = b.mul(sum, x);
            let fitted = b.annotate(product, 1);
            b.define(name, fitted);
        }
    });
    let lines: Vec<&str> = found.lines().collect();
    assert_eq!(
        lines,
        [
            "f:2: the wires form a cycle: a -> b -> c -> a",
            "  f:2: `a` depends on `b`",
            "  f:3: `b` depends on `c`",
            "  f:4: `c` depends on `a`",
        ]
    );
    let found = messages(|b, _| {
        let own = b.element("t", 3);
        b.define_element("t", 3, own);
        let own = b.at(line(3)).placeholder("p");
        b.drive(own, own);
    });
    assert!(
        found.contains("t[3] -> t[3]") && found.contains("p -> p"),
        "{found}"
    );
}

#[test]
fn names_are_checked_together() {
    let found = messages(|b, x| {
        b.define("product", x);
        b.input_array("bits", 1, 3);
        b.define_element("acc", 0, x);
        b.at(line(3)).wire("prodcut");
        b.at(line(4)).element("bits", 3);
        for index in 1..1000 {
            b.at(line(5)).element("acc", index);
        }
        b.at(line(6)).wire("bits");
        b.at(line(7)).element("product", 0);
        b.at(line(8)).define("x", x);
        b.at(line(9)).define_element("acc", 0, x);
    });
    let lines: Vec<&str> = found.lines().collect();
    assert_eq!(
        lines,
        [
            "f:3: `prodcut` is not defined; did you mean `product`?",
            "f:4: `bits[3]` is out of range: `bits` has 3 elements",
            "f:5: `acc[1]` is never driven; the nearest that is driven is `acc[0]`",
            "f:6: `bits` is an array, so it needs an index here",
            "f:7: `product` is one wire, not an array",
            "f:8: `x` is defined twice",
            "  f:1: the first definition is here",
            "f:9: `acc[0]` is defined twice",
            "  f:2: the first definition is here",
        ]
    );
}

#[test]
fn width_mistakes_show_both_numbers() {
    let mut b = Circuit::builder(0);
    let x = b.input("x", 1);
    b.output(x);
    assert_eq!(
        b.finish().unwrap_err().to_string(),
        "the width is 0, but it must be at least 1"
    );
    assert_eq!(messages(|b, _| _ = b.constant(255)), "");
    assert_eq!(
        messages(|b, _| _ = b.constant(256)),
        "f:2: the literal 256 needs 9 bits, but the circuit's width is 8"
    );
    assert_eq!(
        messages(|b, _| _ = b.input("y", 9)),
        "f:2: the input `y` has 9 bits, but the circuit's width is 8"
    );
    assert_eq!(
        messages(|b, x| _ = b.annotate(x, 7)),
        "f:2: the value may need 8 bits, but `word<7>` allows 7"
    );
    assert_eq!(messages(|b, x| _ = b.shr(x, 7)), "");
    assert!(
        messages(|b, x| _ = b.shr(x, 8))
            .starts_with("f:2: a shift by 8 gives 0, since the circuit's width is 8")
    );
    assert_eq!(
        messages(|b, x| _ = b.allow_overshift().shl(x, Int::pow2(80))),
        ""
    );
    assert_eq!(
        messages(|b, x| _ = b.shl(x, -1)),
        "f:2: the offset -1 is negative"
    );
}

#[test]
fn a_gate_that_wraps_has_no_followers() {
    let found = messages(|b, x| {
        let square = b.exact().mul(x, x);
        let sum = b.at(line(3)).add(square, x);
        b.at(line(4)).annotate(sum, 2);
    });
    assert_eq!(
        found,
        "f:2: this product may wrap: it needs 16 bits, but the circuit's width is 8"
    );
}

#[test]
fn calls_show_both_signatures() {
    let call = |width, flags: usize, outputs| {
        messages(|b, x| {
            let (n, flag) = (b.shr(x, 4), b.shr(x, 7));
            b.call_tuple(
                &nibble(width),
                [crate::circuit::Argument::from(n), vec![flag; flags].into()],
                outputs,
            );
        })
    };
    let callee = "`nibble<8>(n: word<4>, flags: [bit; 2])`";
    assert_eq!(call(8, 2, 1), "");
    assert_eq!(
        call(9, 2, 1),
        "f:2: `outer<8>(x: word<8>)` cannot call `nibble<9>(n: word<4>, flags: [bit; 2])`, which has another width"
    );
    assert_eq!(
        call(8, 3, 1),
        format!("f:2: the call `nibble(_, [_; 3])` does not match `flags: [bit; 2]` of {callee}")
    );
    assert_eq!(
        call(8, 2, 2),
        format!("f:2: {callee} has 1 output, but this place takes 2")
    );
    assert_eq!(
        messages(|b, _| _ = b.call(&nibble(8), ["x"])),
        format!("f:2: {callee} takes 2 arguments, but the call `nibble(x)` gives 1")
    );
    let by_name = |bits, length, exact: bool| {
        messages(|b, _| {
            b.input("n", bits);
            b.input_array("flags", 1, length);
            if exact { b.exact() } else { b }.call(&nibble(8), ["n", "flags"]);
        })
    };
    assert_eq!(
        by_name(5, 2, false),
        format!("f:2: `n` may need 5 bits, but `n` of {callee} allows 4")
    );
    assert_eq!(
        by_name(4, 3, false),
        "f:2: the call takes an array of 2 elements, but `flags` has 3"
    );
    assert_eq!(by_name(2, 2, true), "");
    assert!(by_name(4, 2, true).contains("needs 12 bits"));
}

#[test]
fn too_many_gates_are_refused_before_they_are_made() {
    let mut b = Circuit::builder(8);
    assert!(b.input_array("x", 1, Int::pow2(70)).is_empty() && b.is_full());
    b.element("x", 5);
    let error = b.finish().unwrap_err();
    assert_eq!(
        (error.kind(), error.diagnostics().len()),
        (ErrorKind::TooLarge, 1)
    );
}
