//! Every mistake with the tokens that it points at and its message, beside a near miss.

mod brute_force;
mod claims;
mod warnings;

use crate::language::tokens::Tokens;
use crate::language::{check, distinct, parse};
use epad_runtime::__private::Random;
use epad_runtime::__private::language::Form::{self, Circuit, Gadget};

/// Each mistake as `tokens: message`.
fn mistakes(form: Form, text: &str) -> Vec<String> {
    let (tokens, mut mistakes) = (Tokens::new(text.parse().unwrap()), Vec::new());
    let input = parse::parse(&tokens, form, &mut mistakes);
    let units = check::check(&tokens, &input, &mut mistakes);
    mistakes.extend(units.into_iter().flat_map(|unit| unit.deferred));
    let describe = |mistake: crate::language::Mistake| {
        format!("{:.60}: {}", tokens.text(mistake.extent), mistake.message)
    };
    distinct(mistakes).into_iter().map(describe).collect()
}

/// In each text, `«wrong¦right»` gives one mistake that starts as expected, or none.
fn table(form: Form, rows: &[(&str, &str)]) {
    table_of(mistakes, form, rows);
}

fn table_of(mistakes: fn(Form, &str) -> Vec<String>, form: Form, rows: &[(&str, &str)]) {
    let mut failures = Vec::new();
    for (text, expected) in rows {
        let [wrong, right] = [1, 2].map(|choice| {
            let parts = text.split(['«', '¦', '»']).enumerate();
            let chosen = parts.filter(|(position, _)| [0, choice].contains(&(position % 3)));
            mistakes(form, &String::from_iter(chosen.map(|(_, part)| part)))
        });
        if !matches!(&wrong[..], [only] if only.starts_with(expected)) || !right.is_empty() {
            failures.push(format!("{text}\n  wrong: {wrong:?}\n  right: {right:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[rustfmt::skip]
fn cycles() {
    table(Circuit, &[
        ("<8>(x: bit) { let a = b + 1; let b = «a¦x»; a }", "a: the wires form a cycle: a -> b -> a\nline 1, column 19: `a` depends on `b`\nline 1, column 34: `b` depends on `a`"),
        ("<8>(x: bit) { let t[3] = x; for i in 0..3 { let t[i] = t[(i + 1) % «3¦4»]; } x }", "t[i]: the wires form a cycle: t[0] -> t[1] -> t[2] -> t[0]"),
        ("circuit f<W, N>(x: word<N>) { let a = «a¦x» << N; a }", "a: the wires form a cycle: a -> a"),
        ("circuit f<8, N>(x: bit) { for i in 0..N { let a = «b¦x» + i; let b = a; } x }", "a: the wires form a cycle: a -> b -> a"),
        ("<8>(x: bit) { let a = other::f(«a¦x») + #k; a }", "a: the wires form a cycle: a -> a"),
        ("circuit a<8>() { b() } circuit b<8>() { «a() + a()¦1» } circuit c<8>() { a() }", "b(): the definitions form a cycle: a -> b -> a"),
        ("circuit a<8, N>() { if N > 0 { «a::<N - 1>()¦1» } else { 0 } }", "a::<N - 1>(): the definitions form a cycle: a -> a"),
        ("const A = B; const B = «A¦8»; circuit f<8>() { B } circuit g<8>() { A }", "A: the constants form a cycle: A -> B -> A"),
    ]);
    table(Gadget, &[
        ("exists x: int; let a = abs(b); let b = «a¦x» + 1; a == 0;", "a: the definitions form a cycle: a -> b -> a"),
        ("exists x: int; let p = !«p¦(x > 0)»; p;", "p: the definitions form a cycle: p -> p"),
        ("gadget a(x: int) { b(x) } gadget b(x: int) { «a(x)¦x > 0» }", "b(x): the definitions form a cycle: a -> b -> a"),
    ]);
}

#[test]
#[rustfmt::skip]
fn widths() {
    table(Circuit, &[
        ("<«0¦1»>() { 0 }", "0: the width is 0"),
        ("#[check(W = «0¦1»)] circuit f<W>(x: word<W>) { x }", "W: the width is 0"),
        ("<8>(x: bit) { x + «256¦255» }", "256: the literal 256 needs 9 bits, but the circuit's width is 8"),
        ("<8>(x: bit) { (x + «256¦255») << #k }", "256: the literal 256 needs 9 bits"),
        ("circuit f<8, N>(x: bit) { for i in 0..N { let y[i] = x + «256¦255»; } y[0] }", "256: the literal 256 needs 9 bits"),
        ("<8>(x: word<«9¦8»>) { x }", "x: the input `x` has 9 bits, but the circuit's width is 8"),
        ("<16>(a: word<8>) { let p: word<«15¦16»> = a * a; p }", "p: the value may need 16 bits, but `word<15>` allows 15"),
        ("<16>(a: word<8>) -> word<«8¦9»> { a + 1 }", "a + 1: the value may need 9 bits, but `word<8>` allows 8"),
        ("#[exact] <16>(a: word<8>) { a * a + a + a + «1¦0» }", "a * a + a + a + 1: this sum may wrap: it needs 17 bits, but the circuit's width is 16"),
        ("«¦#[allow(overshift)]» <8>(x: bit) { x << 8 }", "x << 8: a shift by 8 gives 0, since the circuit's width is 8"),
        ("#[check(N = 0..«20¦8»)] circuit f<8, N>(x: bit) { x >> N }", "x >> N: a shift by 8 gives 0, since the circuit's width is 8; `#[allow(overshift)]` permits it (with N = 8)"),
        ("#[check(W = 8, H = «9¦8»)] circuit f<W, H>() where H <= W { 0 }", "H <= W: the condition `H <= W` does not hold: `H` is 9 and `W` is 8"),
        ("circuit f<W, H>() where H + 4 <= W { 0 } circuit g<8>() { f::<8, «5¦4»>() }", "f::<8, 5>(): the condition `H + 4 <= W` does not hold: `H + 4` is 9 and `W` is 8"),
    ]);
}

#[test]
#[rustfmt::skip]
fn calls() {
    table(Circuit, &[
        ("circuit f<8>(x: bit) { x } circuit g<«16¦8»>(y: bit) { f(y) }", "f(y): `g<16>(y: bit)` cannot call `f<8>(x: bit)`"),
        ("circuit f<W, K>(x: bit) { x << K } circuit g<8, K>(y: bit) { f::<«9¦8», K>(y) }", "f::<9, K>(y): `g<8, K>(y: bit)` cannot call `f<W, K>(x: bit)`"),
        ("circuit f<8>(x: bit) { x } circuit g<8>(y: bit) { f(y«, y¦») }", "f(y, y): `f<8>(x: bit)` takes 1 argument, but the call `f(y, y)` in `g<8>(y: bit)` gives 2"),
        ("circuit f<W>() { 0 } circuit g<8>() { f«¦::<8>»() }", "f(): `f<W>()` takes 1 parameter"),
        ("circuit f<8>(x: word<4>) { x } circuit g<8>(y: word<4>) { f(y + «1¦0») }", "f(y + 1): the argument may need 5 bits, but `x` of `f<8>(x: word<4>)` allows 4"),
        ("circuit f<8>(x: [bit; 2]) { x[0] } circuit g<8>(y: bit) { f([y; «3¦2»]) }", "f([y; 3]): the call `f([_; 3])` does not match `x: [bit; 2]`"),
        ("circuit f<8>() { (0, 1) } circuit g<8>() { let (a, b«, c¦») = f(); a + b }", "(a, b, c): this takes an array or a tuple of 3 values, but the definition has 2"),
        ("circuit f<8>() { (0, 1) } circuit g<8>() { f()«¦.0» + 1 }", "f() + 1: a wire is needed here, but this is an array or a tuple"),
        ("circuit f<8>() { «300¦3» } circuit g<8>() { f() } circuit h<8>() { g() + f() }", "300: the literal 300"),
    ]);
    table(Gadget, &[
        ("gadget g(x: int) { exists h: int; x == 2 * h; } gadget f(x: int) { «!¦»(g(x) || x == 1) }", "g(x): `g(x: int)` has hidden variables"),
        ("gadget g<N>(x: int) { exists h: [int; N]; } gadget m<N>(x: int) { g::<N>(x) } gadget f<N>(x: int) { «m::<N>(x) => x > 0¦x > 0 => m::<N>(x)» }", "m::<N>(x): `m<N>(x: int)` has hidden variables"),
        ("gadget g(x: int) { exists h: int; } gadget f(x: int) { let p = g(x); «!¦»p }", "g(x): `g(x: int)` has hidden variables"),
        ("exists x: int; «!¦»epad::gadgets::scale::<3>(x, 8);", "epad::gadgets::scale::<3>(x, 8): `scale<E>(a: int, b: int)` has hidden variables"),
        ("exists x: int; epad::gadgets::scale::<«-¦»3>(x, 8);", "epad::gadgets::scale::<-3>(x, 8): the exponent -3 is negative"),
        ("gadget g(p: bool) { p } gadget f(x: int) { g(x «+¦>» 1) }", "g(x + 1): the argument for `p` must have sort `bool`"),
        ("gadget g(x: int) {} gadget f(x: int) { g(x)« + 1 > 0¦» }", "g(x): `g(x: int)` is a gadget"),
        ("circuit c<8>(x: bit) { x } gadget f(x: int) { c(x)«¦ == 1» }", "c(x): `c<8>(x: bit)` is a circuit"),
    ]);
}

#[test]
#[rustfmt::skip]
fn names() {
    table(Circuit, &[
        ("<8>(carry: bit) { «cary + cary¦carry» }", "cary: `cary` is not defined; did you mean `carry`?"),
        ("<8>(x: bit) { let a = x; let «a¦b» = x; a }", "a: `a` is defined twice\nline 1, column 19: the first definition is here"),
        ("<8>(x: bit) { let «x¦y» = 1; x }", "x: `x` is defined twice"),
        ("<8>(x: [bit; 2]) { let «x¦y»[0] = 1; x[1] }", "x: `x` is defined twice"),
        ("<8>(x: bit) { for i in 0..9 { let t[«0¦i»] = x; } t[0] }", "t[0]: `t[0]` is defined twice"),
        ("circuit f<8>() { 0 } circuit «f¦g»<8>() { 1 }", "f: `f` is defined twice"),
        ("<8>(x: [bit; 4]) { sum(i in 0..«9¦4», x[i]) }", "x[i]: `x[4]` is out of range: `x` has 4 elements"),
        ("<8>(x: bit) { let t[0] = x; t[«1¦0»] }", "t[1]: `t[1]` is never driven; the nearest that is driven is `t[0]`"),
        ("<8>(x: bit) { let t: [bit; «3¦2»]; let t[0] = x; let t[1] = x; x }", "t: `t[2]` is never driven"),
        ("<8>(x: bit) { let t: [bit; 1]; let t[«1¦0»] = x; t[0] }", "t[1]: `t[1]` is out of range: `t` has 1 element"),
        ("<8>(x: bit) { let t[0] = x; t«¦[0]» + 1 }", "t + 1: `t` is an array, so it needs an index here"),
        ("<8>(x: bit, y: [bit; 2]) { y[x + «1¦0»] }", "y[x + 1]: the index may be 2, but the array has 2 elements"),
        ("#[check(«M¦N» = 1)] circuit f<8, N>() { 0 }", "M: `M` is no parameter; did you mean `N`?"),
        ("#[check(N = 1..«1¦2»)] circuit f<8, N>() { 0 }", "check(N = 1..1): this checks nothing"),
    ]);
    table(Gadget, &[
        ("exists x: int, «x¦y»: nat; x > 0;", "x: `x` is defined twice"),
        ("exists x: int; for i in 0..3 { exists k: int; } x == «k¦1»;", "k: `k` is not defined here; a name that a block or a loop defines ends with it"),
        ("gadget «mod¦r#mod»(x: int) { x > 0 }", "mod: `mod` is reserved in Rust"),
        ("exists y: [int; 2]; y[«2¦1»] > 0;", "y[2]: `y[2]` is out of range: `y` has 2 elements"),
        ("gadget g(x: int) { x > «LIMIT¦#LIMIT» }", "LIMIT: `LIMIT` is not defined; a Rust constant is written `#LIMIT`"),
        ("gadget g(q: int) { q > «Q¦#Q» }", "Q: `Q` is not defined; a Rust constant is written `#Q`"),
        ("gadget g(x: int) { x > «limit¦#limit» }", "limit: `limit` is not defined; the nearest known name is `x` (a Rust value is written `#limit`)"),
        ("gadget g(x: int) { x > «usize¦u64»::MAX }", "usize::MAX: a path must be called; write `#(usize::MAX)`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn terms() {
    table(Gadget, &[
        ("exists x, y: int; x * «y¦3» * 2 == 1;", "x * y: a product of two variables is not affine; `#[nonlinear]` permits it"),
        ("gadget g<N>(y: [int; N]) { for i in 0..N { (N * y[i]) * «y[0]¦i» == 1; } }", "(N * y[i]) * y[0]: a product of two variables is not affine"),
        ("exists x: int; x**«2¦1» == 4;", "x**2: a product of two variables is not affine"),
        ("«¦#[nonlinear]» exists x, y: int; x / y == 4;", "x / y: a quotient by a variable is not affine; `#[nonlinear]` permits it"),
        ("«¦#[nonlinear]» gadget g(x: int) { x.mod_inverse(7) == 2 }", "x.mod_inverse(7): the inverse of a variable is not affine"),
        ("#[nonlinear] exists x: int; x**«(2**64)¦64» == 1;", "x**(2**64): a power with the exponent"),
        ("#[nonlinear] exists x: int; 2**«x¦3» == 8;", "2**x: a constant exponent is needed here"),
        ("exists x: int; x >> «x¦1» == 1;", "x >> x: a constant offset is needed here"),
        ("exists x: int; x >> «-¦»1 == 1;", "x >> -1: the offset -1 is negative"),
        ("exists x: int; x«^¦*»2 == 4;", "x^2: `^` is the exclusive or"),
        ("exists x: int; x«.wrapping_add(1)¦» == 4;", "wrapping_add: there is no method `wrapping_add`, since integers never wrap here"),
        ("exists x: int; «x¦7».count_ones() == 4;", "x.count_ones(): an integer has no width"),
        ("exists x: int; x« as u8¦» == 4;", "as: there is no `as`, since integers are exact; leave it out, write `x & (2**8 - 1)`"),
        ("exists x, y: int; x & «y¦5» == 4;", "x & y: `&` needs a constant mask here"),
        ("exists x: int; 1 == if x > 0 { 1 } else { «x > 1¦2» };", "if x > 0 { 1 } else { x > 1 }: a proposition"),
        ("«#[nonlinear]¦» const K = 1; gadget g() {}", "nonlinear: `#[nonlinear]` stands before a gadget"),
        ("gadget g(x: int) { «#[nonlinear]¦» x > 0 }", "#[nonlinear]: an attribute stands before a circuit or a gadget"),
        ("exists x: int; x «+¦>» 1;", "x + 1: a proposition, such as a comparison or `a | b`, is needed here, but this is a term with variables"),
        ("exists p: «bool¦int»; p + 1 > 0;", "p + 1: a number is needed here, but this is a proposition"),
        ("exists x: int; if x« ¦ > 0» { x == 1; }", "x: a proposition, such as a comparison or `a | b`, is needed here"),
        ("const K = 1 / «0¦1»; K > 0;", "0: this constant divides by zero"),
        ("exists x: int; x == 2**«-¦»1;", "2**-1: the exponent -1 is negative"),
    ]);
}

#[test]
#[rustfmt::skip]
fn syntax() {
    table(Circuit, &[
        ("<8>(x: bit) { let a = x «+¦»; let b = a; b }", ";: expected an expression, found `;`"),
        ("<8>(x: bit) { let a = x«¦;» let b = a; b }", "let: expected `;`, found `let`"),
        ("<8>(x: bit) { x«;¦» }", "x: this value is not used"),
        ("<8>(x: bit) { let a = x; «¦a» }", "}: the circuit has no output"),
        ("circuit f<8>(x: «u8¦bit») { x } circuit g<8>() { f(1) }", "u8: unknown type `u8`"),
        ("circuit f«¦<8>»() { 0 }", "(: expected the width of the circuit"),
        ("pub «fn¦circuit» f<8>() { 0 } circuit g<8>() { 0 }", "fn: expected `circuit` and a name, found `fn`"),
        ("#[«exakt¦exact»] circuit f<8>() { 0 }", "exakt: unknown attribute `exakt`; did you mean `exact`?"),
        ("#[«determines(x)¦inline»] circuit f<8>() { 0 }", "determines(x): `#[determines]` is for a gadget"),
        ("<8>(x: word) { x.«leading_zeros¦count_ones»() }", "leading_zeros: there is no method `leading_zeros`; to prove facts about Rust's own integer types, put `#[epad::proved]`"),
        ("<«auto¦8»>(x: word<8>) { x.count_ones() }", "x.count_ones(): `count_ones` needs a width"),
        ("<8>(x: word) { if x« ¦ > 0» { 1 } else { 2 } }", "x: a condition must be a bit, but this may need 8 bits"),
        ("<8>(c: bit) { if c { (1, 2) } else { «3¦(3, 4)» } }", "if c { (1, 2) } else { 3 }: the values to choose from must all be single"),
        ("<8>(c: bit) { let y: word; if «c¦1» > 0 { let y = 1; } else { let y = 2; } y }", "c > 0: a comparison of constants (an `if` on wires must give a value)"),
        ("<8>(c: bit) { let a = if c { «b¦c» } else { 1 }; let b = a; b }", "a: the wires form a cycle"),
        ("<«W¦#W»>() { 0 }", "W: an inline circuit has no parameters"),
        ("<8>() { «1.5¦15» }", "1.5: expected an integer"),
    ]);
    table(Gadget, &[
        ("exists x: int; x «=¦==» 1;", "=: there is no assignment; write `==` for an equation"),
        ("«forall¦exists» x: int; x > 0;", "forall: there is no universal quantifier"),
        ("exists x: int; x == -1 || { let y: «nat¦int» = x; y > 0 };", "nat: this sort is a constraint"),
        ("exists x: «nta¦nat»; x > 0;", "nta: unknown sort `nta`"),
        ("«gaget¦gadget» f(x: int) { x > 0 } gadget g() {}", "gaget: expected `gadget` and a name"),
    ]);
}

#[test]
#[rustfmt::skip]
fn limits() {
    table(Circuit, &[
        ("<2**2**«2**99¦9»>() { 0 }", "2**2**2**99: this constant has about 633825300114114700748351602689 bits, and the limit is 4194304"),
        ("<8>(x: bit) { x << 3**«3**99¦1» }", "3**3**99: this constant has about"),
        ("<8>(x: bit) { for i in 0..10**«12¦2» { let t[i] = x; } t[7] }", "0..10**12: this makes 1000000000000 loop rounds and array elements, and the limit is 200000"),
        ("<8>(x: [[bit; 10**«5¦1»]; 10**4]) { 0 }", "x: this makes 1000110000 loop rounds"),
        ("<8>(x: bit) { let t[0] = x; for i in 0..«99¦9» { let t[i + 1] = [t[i]]; } x }", "t[i + 1]: arrays and tuples may be nested 32 deep"),
        ("#[check(N = 0..10**«12¦1»)] circuit f<8, N>() { 0 }", "0..10**12: this makes"),
    ]);
    table(Gadget, &[
        ("exists x: int; x == 2**2**«2**99¦99»;", "2**2**2**99: this constant has about"),
        ("exists x: [int; 10**«12¦2»];", "[int; 10**12]: this makes"),
    ]);
}

#[test]
fn no_claim_is_decided_on_a_guess_at_a_rust_value() {
    let callee = "gadget is_k(x: int) { x == #K } gadget equal(x: int, y: int) { x == y } circuit plus<8>(x: bit) { x + #K }";
    for (claim, body) in [
        ("ensures(x == 0)", "x == #K"),
        ("ensures(x == #K)", "x == 0"),
        ("ensures(x == #K)", "x == 1"),
        ("ensures(x == 1)", "exists y: int; y == 1; x == #K * y"),
        ("ensures(x == 0)", "let k = #K; x == k"),
        ("ensures(x == 0)", "x == sum([0, #K])"),
        ("ensures(x == 0)", "is_k(x)"),
        ("ensures(x == 0)", "equal(x, #K)"),
        ("ensures(x == 0)", "x == plus(0)"),
        ("ensures(x == 0)", "epad::gadgets::scale::<1>(#K, x)"),
        ("determines(x)", "0 <= x <= #(K + 1)"),
    ] {
        let text = format!("{callee} #[{claim}] gadget g(x: int) {{ {body} }}");
        let found = mistakes(Gadget, &text);
        assert!(
            matches!(&found[..], [only] if only.contains("is a Rust value")),
            "{text}: {found:?}"
        );
    }
}

#[test]
fn what_is_not_known_is_not_held_against_a_definition() {
    let correct = [
        "gadget g<len>(x: int) { if x < len { x > 0 } }",
        "gadget g<N>(x: int) { let k = N; let j = k + 1; j * x == 1; }",
        "gadget g<N>(x: int) { for i in 0..N { let k[i] = 2**i; } (k[0] + 1) * x == 1; }",
        "gadget g<N>(p: [bool; N], x: int) { let (a, b) = other(x); let q = p[0]; q == (a > b) || elsewhere(p); }",
        "circuit c<8, N>(x: bit) { let t[0] = x; if N > 5 { let t[5] = x; } sum(t) }",
        "circuit c<8, N>(x: [bit; 4]) where N < 4 { for i in 0..4 { if i < N { let t[i] = x[i + 1] << (i + 5); } } t[0] }",
        "circuit c<8, N>(x: bit) { let y: word; if N > 0 { let y = x; } else { let y = 1; } y }",
        "circuit c<W>(x: word<W>) { let p: word<8> = x * x + 300; p << 100 }",
        "#[exact] circuit c<8>(x: bit) { let (s, c) = other(ys, #k - x); let ys = wide(x); s[3] - c + ys[1] }",
    ];
    for text in correct {
        assert_eq!(mistakes(Gadget, text), [""; 0], "{text}");
    }
}

#[test]
fn all_independent_mistakes_come_together() {
    let found = mistakes(
        Circuit,
        "circuit f<8>(x: word<9>) { let a = ; let b = c; let c = b; let d = y; x + 300 } circuit g<8>() { f(1, 2) << 8 }",
    );
    let places: Vec<&str> = found
        .iter()
        .map(|mistake| mistake.split(": ").next().unwrap())
        .collect();
    assert_eq!(
        places,
        ["x", ";", "b", "y", "300", "f(1, 2)", "f(1, 2) << 8"]
    );
}

#[test]
fn depth_is_refused_and_length_is_not() {
    // Half of the stack that rustc gives a macro.
    let thread = std::thread::Builder::new().stack_size(4 << 20);
    thread.spawn(nest_and_repeat).unwrap().join().unwrap();
}

fn nest_and_repeat() {
    let count = |body: String| mistakes(Circuit, &format!("<64>(x: bit) {{ {body} }}")).len();
    for (open, close) in [
        ("(", ")"),
        ("!", ""),
        ("", ".rotate_left(1)"),
        ("{", "}"),
        ("if true { x } else {", "}"),
        ("(x + ", ")"),
    ] {
        let nested = |depth: usize| format!("{}x{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(
            [100, 2000].map(|depth| count(nested(depth))),
            [0, 1],
            "{open}{close}"
        );
    }
    assert_eq!(count("x + ".repeat(5000) + "x"), 0);
    assert_eq!(
        count(
            (0..3000)
                .map(|i| format!("let w{i} = w{} + 1; ", i + 1))
                .collect::<String>()
                + "let w3000 = x; w0"
        ),
        0
    );
    assert!(
        count(
            (0..3000)
                .map(|i| format!("const C{i} = C{}; ", i + 1))
                .collect::<String>()
                + "const C3000 = 1; C0"
        ) > 0
    );
}

#[test]
fn damaged_input_gives_messages_and_no_panic() {
    let texts = [
        (
            Circuit,
            "const K = 2 ; # [check ( N = 1 ..= 2 )] pub circuit f < 8 , N > ( a : [ bit ; N ] , b : word < K > ) -> ( bit , word ) where N > 0 { let t : [ word ; N ] ; for i in 0 .. N { let t [ i ] = a [ i ] + b ; } ( a [ 0 ] , if N > 1 { sum ( t ) } else { # k } ) } circuit g < auto > ( x : bit ) { let ( p , q ) = f :: < 1 > ( [ x ] , 3 ) ; p . rotate_left ( q ) }",
        ),
        (
            Gadget,
            "circuit c < 4 > ( x : bit ) { x } # [check ( N = 2 )] # [ensures ( x >= 0 )] # [determines ( p )] gadget g < N > ( x : nat , p : bool ) { exists y : [ pos ; N ] ; let s : nat = sum ( i in 0 .. N , y [ i ] ) ; p == ( s | x % 3 ) ; } exists z : int ; let ( a , b ) = ( c ( z ) , abs ( z ) ) ; g :: < 1 > ( a , b > 0 ) || scale :: < 2 > ( a , b ) => true",
        ),
    ];
    let mut random = Random::new(1);
    let mut refused = 0;
    for (form, text) in texts.into_iter().cycle().take(600) {
        let mut words: Vec<&str> = text.split(' ').collect();
        let plain: Vec<usize> = (0..words.len())
            .filter(|&at| !words[at].contains(['(', ')', '[', ']', '{', '}']))
            .collect();
        for _ in 0..=random.below(3) {
            let [to, from] = [(); 2].map(|()| plain[random.below(plain.len())]);
            words[to] = if random.below(4) == 0 {
                ""
            } else {
                words[from]
            };
        }
        let text = words.join(" ");
        refused += usize::from(!mistakes(form, &text).is_empty());
        let expansion = crate::language::expand(format!("epad {text}").parse().unwrap(), form);
        assert!(!expansion.is_empty(), "{text}");
    }
    assert!(refused > 400);
}

#[test]
#[rustfmt::skip]
fn no_claim_rests_on_a_callee_that_may_be_absent() {
    table(Gadget, &[(
        "#[cfg(unix)] gadget zero(x: int) { x == 0 } «¦#[cfg(unix)]» #[ensures(x == 0)] gadget g(x: int) { zero(x) }",
        "ensures(x == 0): this claim cannot be checked while compiling, since a `#[cfg]` may remove `zero`",
    )]);
}
