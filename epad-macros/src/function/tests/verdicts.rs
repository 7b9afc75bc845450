//! Tables of small programs, with what is said of each.

use super::messages;

/// Each source gets just one message, which holds the text beside it, or none if that is empty.
fn check(rows: &[(&str, &str)]) {
    let is_right = |found: &[String], expected: &str| match found {
        [] => expected.is_empty(),
        [only] => !expected.is_empty() && only.contains(expected),
        _ => false,
    };
    let wrong: Vec<String> = (rows
        .iter()
        .map(|(source, expected)| (source, expected, messages(source))))
    .filter(|(_, expected, found)| !is_right(found, expected))
    .map(|(source, expected, found)| {
        format!("{source:.300}\n  expected {expected:?}\n  found {found:?}")
    })
    .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
#[rustfmt::skip]
fn each_kind_of_panic_is_found() {
    check(&[
        ("fn f(x: u8) { let _ = x + 1; }", "this sum can overflow `u8`; counterexample: x = 255"),
        ("fn f(x: u8) -> u8 { (x - 1) * 0 }", "this difference can overflow `u8`; counterexample: x = 0"),
        ("fn f(x: i8) -> i8 { -x }", "negation can overflow `i8`; counterexample: x = -128"),
        ("fn f(x: i8) -> i8 { x.abs() }", "absolute value can overflow"),
        ("fn f(x: i8) -> i8 { x % -1 }", "remainder can overflow `i8`; counterexample: x = -128"),
        ("fn f(x: u8) -> u8 { 7u8.wrapping_div(x) }", "divide by zero; counterexample: x = 0"),
        ("#[requires(n < 8)] fn f(n: i32) -> u8 { 1 >> n }", "this shift can be by an amount outside 0..8"),
        ("fn f(a: &[u8; 2], i: u8) { let _ = a[i as usize & 2]; }", "out of range for 2 elements; counterexample: a = &["),
        ("mod m { const T: &[u8] = &[1, 2]; #[requires(i <= T.len())] fn f(i: usize) -> u8 { T[i] } }", "counterexample: i = 2"),
        ("#[requires(i < T.len())] fn f(i: usize) -> u8 { static T: &[u8] = b\"01\"; T[i] - b'0' }", ""),
        ("fn f(x: i8) { core::assert!(x > i8::min_value() && x <= i8::max_value()); }", "counterexample: x = -128"),
        ("fn f(x: Option<bool>) -> bool { x.unwrap() }", "counterexample: x = None"),
        ("fn f(x: u32) { assert!(x != 123_456_789, \"{x}\"); }", "counterexample: x = 123456789"),
        ("fn f(x: u32) { debug_assert_eq!(x / 7 * 7 + x % 7, x); }", ""),
        ("fn f(x: u8) -> u8 { match x % 3 { 0 | 1 => 1, _ => unreachable!() } }", "`unreachable!` can be reached"),
        ("fn f(x: u8) -> u8 { x.clamp(x, 9) }", "`clamp`"),
        ("fn f(x: u8) { for _ in (0..4).step_by(x as usize) {} }", "step can be zero"),
        ("fn f() -> u8 { let (a, b) = (200, 100); a + b }", "the call without arguments"),
        ("mod m { const A: u8 = 200; const B: u8 = A + A; fn f() -> u8 { B } }", "the evaluation of this constant"),
        ("mod m { struct P { a: (u8, bool) } fn f(p: P) { assert!(p.a.1); } }", "p = P { a: (0, false) }"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_order_of_evaluation_is_that_of_rust() {
    check(&[
        ("fn f(x: u8) -> bool { x != 0 && 9 / x > 1 || x == 0 || 9 % x > 1 }", ""),
        ("fn f(x: u8) -> bool { (x != 0) & (9 / x > 1) }", "divide by zero"),
        ("fn f(x: u8) -> Option<u8> { (x > 0).then_some(x - 1) }", "difference can overflow"),
        ("fn f(x: u8) -> u8 { Some(1).unwrap_or(x + 1) }", "sum can overflow"),
        ("fn f(x: u8) -> [u8; 0] { [x + 1; 0] }", "sum can overflow"),
        ("fn f(mut a: [u8; 2], i: usize) { a.swap(i, if i > 1 { return } else { 0 }) }", ""),
        ("#[ensures(result == 3)] fn f() -> u8 { let mut x = 1; x + { x = 2; x } }", ""),
        ("#[ensures(result == 4)] fn f() -> u8 { let mut x = 1; x += { x = 2; x }; x }", ""),
        ("#[ensures(result == 5)] fn f() -> u8 { let mut a = [1]; a[{ a[0] = 5; 0 }] }", ""),
        ("#[ensures(result == [0, 7])] fn f() -> [u8; 2] { let (mut a, mut i) = ([0; 2], 0); a[i] = { i = 1; 7 }; a }", ""),
        ("#[ensures(result == 5)] fn f() -> u8 { let (mut a, mut r) = ([0], &1); a[{ r = &5; 0 }] += r; a[0] }", ""),
        ("#[ensures(result == 1)] fn f() -> u8 { let (mut a, mut r) = ([0], &1); a[{ r = &5; 0 }] += *r; a[0] }", ""),
        ("#[ensures(result == [7, 0])] fn f() -> [u8; 2] { let (mut a, mut i) = ([0; 2], 0); a[i] += &{ i = 1; 7 }; a }", ""),
        ("#[ensures(result == (b, a))] fn f(mut a: u8, mut b: u8) -> (u8, u8) { (a, b) = (b, a); (a, b) }", ""),
        ("#[ensures(result == x)] fn f(mut x: u8) -> u8 { x = 0; x }", "the claim `result == x` is false"),
        ("#[ensures(result == 2**64 - 2**31)] fn f() -> u64 { (1 << 31) as u64 }", ""),
        ("#[ensures(result == 2**40)] fn f() -> u64 { let x = 1 << 40; x }", ""),
        ("fn f() -> u64 { (1 << 40) as u64 }", "the bits of `i32`"),
        ("#[ensures(result == 8)] fn f() -> u8 { 1 << 1 + 2 }", ""),
        ("fn f(x: Option<u8>) -> u8 { if let Some(v) = x && v > 0 { v - 1 } else { 0 } }", ""),
        ("#[ensures(result < 3)] fn f(x: u8) -> u8 { 'a: { if x > 2 { break 'a 0; } x } }", ""),
        ("fn f(mut x: u8) -> u8 { debug_assert!({ x = 0; true }); x + 1 }", "an effect inside a `debug_assert!`"),
        ("fn f(mut x: u8) -> u8 { match x { _ if { x = 1; false } => 0, y => y } }", "an effect inside a guard"),
    ]);
}

#[test]
#[rustfmt::skip]
fn claims_are_exact_and_must_have_a_meaning() {
    check(&[
        ("#[ensures(sum(i in (0..8).step_by(2), i) == 12)] fn f() {}", ""),
        ("#[ensures(sum(i in (0..8).step_by(1, 2), i) == 12)] fn f() {}", "expected `rev()` or `step_by(n)`"),
        ("#[ensures(result + 1 > result, -2**2 == -4, 7 / 0 == 0, -7 >> 1 == -4)] fn f() -> u8 { 255 }", ""),
        ("#[requires(x > 5)] #[requires(x * x < 30)] fn f(x: u8) {}", "no arguments meet the requirements"),
        ("#[requires(false)] #[ensures(false)] fn f() {}", "no arguments meet the requirements"),
        ("#[ensures(result.unwrap() > 0)] fn f(x: u8) -> Option<u8> { x.checked_add(1) }", "an `Err`; counterexample: x = 255"),
        ("#[ensures(result == None <=> x == u8::MAX)] fn f(x: u8) -> Option<u8> { x.checked_add(1) }", ""),
        ("#[ensures(a[result] == a[result])] fn f(a: [u8; 2]) -> u8 { 2 }", "out of range"),
        ("#[requires(n < 64)] #[ensures(result == 2**n)] fn f(n: u32) -> u64 { 1 << n }", ""),
        ("#[ensures(result < 2**n)] fn f(n: u32) -> u64 { 0 }", "this exponent"),
        ("#[requires(n <= 3)] #[ensures(all(i in 0..n, a[i] <= result), result <= sum(a))] fn f(a: [u8; 3], n: u8) -> u8 { a[0].max(a[1]).max(a[2]) }", ""),
        ("#[ensures(result.0.1 == x.count_ones())] fn f(x: u8) -> ((u8, u32), u8) { ((0, 8 - x.count_zeros()), 0) }", ""),
        ("#[ensures(gcd(result, 6) == 2 | 4)] fn f(x: u8) -> u16 { x as u16 * 6 + 2 }", ""),
        ("#[ensures(result == abs(x))] fn abs(x: i8) -> i8 { x }", "counterexample: x = -128"),
        ("mod m { fn max(a: u8, _: u8) -> u8 { a } #[ensures(result.unwrap_or(1) == self::max(1, 2))] fn f() -> Option<u8> { ; None } }", ""),
        ("#[requires(x < Q)] #[ensures(result == x && all(i in 0..2, i < R))] fn f(x: u8) -> u8 { const Q: u8 = 17; const R: u8 = Q; x % R }", ""),
        ("mod m { const Q: u8 = 1; #[ensures(result == Q)] fn f() -> u8 { const Q: u8 = 2; Q } }", "is false"),
        ("mod m { struct A(u8); struct B { a: A, b: bool } #[ensures(result == B { b: x > 0, a: A(x) })] fn f(x: u8) -> B { B { a: A(x), b: x > 1 } } }", "x = 1"),
        ("#[ensures(result == bitor(a, b))] fn f(a: i8, b: i8) -> i8 { !(!a & !b) }", ""),
        ("#[ensures(result == (a | b))] fn f(a: u8, b: u8) -> u8 { a | b }", "write `bitor(a, b)`"),
        ("#[ensures(result == 97 + a[1])] fn f(a: [u8; 2]) -> u16 { for x in a.into_iter().rev() { return 'a' as u16 + x as u16; } 0 }", ""),
        ("#[ensures(x as u8 == 1)] fn f(x: u8) {}", "a claim has no casts"),
        ("#[ensures(x + 1)] fn f(x: u8) {}", "expected `bool`, found `integer`"),
        ("#[requires(result > 0)] fn f() -> u8 { 1 }", "only in `#[ensures]`"),
        ("#[ensures(result == 1)] fn f(result: u8) -> u8 { 1 }", "rename this parameter"),
        ("#[ensure(true)] fn f() {}", "did you mean `ensures`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn callees_are_trusted_only_without_a_circle() {
    check(&[
        ("mod m { #[ensures(result <= 200)] fn g(x: u8) -> u8 { x / 2 } fn f(x: u8) -> u8 { g(x) + 128 } }", ""),
        ("mod m { fn g(x: u8) -> u8 { x + 1 } fn f(x: u8) -> u8 { g(x) } }", "this sum can overflow"),
        ("mod m { #[requires(x > 0)] fn g(x: u8) {} fn f(x: u8) { g(x) } }", "break the requirement `x > 0` of `g`; counterexample: x = 0"),
        ("mod m { #[ensures(result == x)] fn g(x: u8) -> u8 { x } #[ensures(g(x + 1) > 0)] fn f(x: u8) {} }", "outside `u8`"),
        ("mod m { #[ensures(g(result) == x)] fn f(x: u8) -> u8 { !x } #[ensures(f(result) == x)] fn g(x: u8) -> u8 { 255 - x } }", ""),
        ("#[ensures(f(x) == x + 1)] fn f(x: u8) -> u8 { x }", "is false"),
        // If the claim trusted `g`, and `g` the claim, both would pass.
        ("mod m { #[ensures(g(x) == 0 && result > 0)] fn f(x: u8) -> u8 { x } fn g(x: u8) -> u8 { 0 / f(x) } }", "this call in a claim can fail; counterexample: x = 0"),
        ("fn f(x: u8) -> u8 { if x == 0 { 0 } else { f(x - 1) } }", "recursion"),
        ("mod m { fn f() { g() } fn g() { f() } }", "leads back to `f`"),
        ("#[requires(f(x) > 0)] fn f(x: u8) -> u8 { 1 }", "recursion"),
        ("mod m { #[unproved] fn g() {} fn f() { g() } }", "`g` is not proved"),
        ("mod m { #[cfg(test)] const A: u8 = 1; fn f() -> u8 { A } }", "`A` is not proved"),
    ]);
}

#[test]
#[rustfmt::skip]
fn loops_must_be_shown_to_end() {
    check(&[
        ("#[unroll(3)] fn f(mut n: u8) { while n > 0 { n /= 10; } for _ in 0..9 {} }", ""),
        ("#[unroll(2)] fn f(mut n: u8) { while n > 0 { n /= 10; } }", "more than the 2 rounds"),
        ("#[unroll(3)] fn f(mut n: u8) { loop { if n == 0 { break } n /= 10; } }", ""),
        ("#[unroll(2)] fn f(mut n: u8) { loop { if n == 0 { break } n /= 10; } }", "more than the 2 rounds"),
        ("#[unroll(3)] fn f(mut n: u8) { loop { n /= 10; if n == 0 { break } } }", ""),
        ("#[unroll(2)] fn f(mut n: u8) { loop { n /= 10; if n == 0 { break } } }", "more than the 2 rounds"),
        ("#[unroll(5)] #[requires(n <= 6)] fn f(n: u32) { for _ in 0..n {} }", "counterexample: n = 6"),
        ("fn f(mut n: u64) { while n > 0 { n >>= 1; } }", ""),
        ("fn f() { for _ in (0..u128::MAX).enumerate().skip(usize::MAX).take(2) {} }", "count beyond `usize`"),
        // In `g` the count is constant. In `f` it is not, since `h` is known by its claim.
        ("mod m { #[ensures(gcd(result, 35) == 5)] fn h(x: u8) -> u8 { 5 }
          #[unroll(2)] #[requires(n == 5)] fn g(n: u8) -> u8 { let mut i = 0; while i < n { i += 1; } i }
          #[ensures(result == 77)] fn f(x: u8) -> u8 { g(h(x)) } }", "which gives 5"),
        ("fn f(n: u64) { for _ in 0..n {} }", "give a bound with `#[unroll(n)]`"),
        ("#[unroll(9)] fn f(n: u8) { while n == 3 {} }", "counterexample: n = 3"),
    ]);
}

#[test]
#[rustfmt::skip]
fn what_is_not_read_names_the_way_out() {
    check(&[
        ("fn f(x: u8) -> u8 { let y; if x > 3 && { y = x; true } { y } else { 0 } }", "give it a value at its `let`"),
        ("fn f() { 'a: while { loop { continue 'a; } } {} }", "a `continue` in its loop's condition"),
        ("fn f() { 'a: while 'b: { continue 'a; } {} }", "a `continue` in its loop's condition"),
        ("fn f(x: u8, x: u8) {}", "two parameters have this name"),
        ("mod m { #[unproved] macro_rules! todo { () => {} } }", "what a `panic!` of the proved code means"),
        ("mod m { #[cfg(test)] #[macro_use] mod tests; }", "what a `panic!` of the proved code means"),
        ("fn f(a: &&[u8; 2]) { for _ in a.into_iter() {} }", "use `iter()`"),
        ("fn f(x: f32) {}", "the type `f32` is not read"),
        ("fn f(mut x: u8) { let y = &mut x; *y = 1; }", "may be the type of a parameter"),
        ("fn f(x: _) { const A: _ = 1; }", "this type is not read"),
        ("fn f(x: &[u8]) {}", "use an array"),
        ("fn f<const N: usize>() {}", "a generic parameter"),
        ("fn f(x: u8) -> u8 { LIMIT }", "in one `#[proved]` module"),
        ("fn f(x: u8) -> u8 { x.wraping_add(1) }", "did you mean `wrapping_add`"),
        ("fn f(x: u8) -> u8 { x.abs() }", "`abs` of `u8`"),
        ("fn f(x: u16) -> u8 { x.to_ne_bytes()[0] }", "depends on the target"),
        ("fn f(x: u8) { println!(\"{x}\"); }", "`println!`"),
        ("fn f(x: u8) -> u8 { #[cfg(any())] let x = 0; x + 1 }", "a `#[cfg]`"),
        ("fn f(x: u8) { assert!({ #[cfg(any())] let x = 0; x == 0 }); }", "a `#[cfg]`"),
        ("#[cfg_attr(unix, rewrite)] fn f() {}", "may rewrite the code"),
        ("mod m { #[cfg(unix)] const A: u8 = 1; }", "a `#[cfg]`"),
        ("mod m { enum E {} }", "mark it `#[unproved]`"),
        ("mod m { struct S(u8); fn f(a: S, b: S) -> bool { a == b } }", "this operation on `S`"),
        ("fn f() { use other::*; }", "this item inside a function"),
        ("struct S;", "stands on a `fn`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn no_code_from_outside_can_run() {
    let with_struct = |code: &str| format!("mod m {{ #[derive(PartialEq)] struct S(u8); {code} }}");
    check(&[
        (&with_struct("fn f(a: &[S; 1]) { for _ in a.iter().cloned() {} }"), "a clone of a struct"),
        (&with_struct("fn f(a: &[(u8, Option<S>); 1]) { for _ in a.iter().cloned() {} }"), "a clone of a struct"),
        (&with_struct("fn f(a: &[S; 1]) { for _ in a.iter().copied() {} }"), ""),
        ("fn f(a: &[(u8, bool); 1]) { for _ in a.iter().cloned() {} }", ""),
        (&with_struct("fn f(a: &S) -> bool { a == *a }"), "expected `&S`, found `S`"),
        (&with_struct("fn f(a: S) { assert_ne!(a, &a); }"), "expected `S`, found `&S`"),
        (&with_struct("fn f(a: &S) { assert!(a == a && *a == *a); }"), ""),
        ("fn f() { const A: &[u8] = &[1, 2]; assert!(A == [1, 2]); }", ""),
        ("fn f() -> bool { const A: &[u8] = &[1, 2]; Some(A).is_some() }", "holds a slice"),
        ("fn f() -> usize { const A: &[u8] = &[1, 2]; [(1, A)].len() }", "holds a slice"),
        ("fn f() -> usize { const A: &[u8] = &[1, 2]; A.len() + Some(&[1u8]).unwrap().len() }", ""),
        ("fn f(x: Option<u8, E>) -> bool { x.is_some() }", "this type is not read"),
        ("fn f(x: m::<E>::Option<u8>) {}", "this type is not read"),
        ("fn f() -> u8 { None::<u8>.unwrap_or(255) + 1 }", "sum can overflow `u8`"),
        ("mod m { type A = [u8; { #[cfg(any())] { 1usize } #[cfg(all())] { 4usize } }]; }", "a `#[cfg]`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_mutable_parameter_is_copied_in_and_out() {
    check(&[
        ("fn f(x: &mut u8) { *x += 1; }", "counterexample: x = &mut 255"),
        ("#[ensures(final(x) == x)] fn f(x: &mut u8) -> u8 { if *x == 9 { *x = 0; return 1; } 2 }", "x = &mut 9, which gives (1, 0)"),
        ("#[ensures(final(a) == [a[1], a[0]] && result == n)] fn f(n: u8, a: &mut [u8; 2], mut k: u8) -> u8 { k = n; a.swap(0, a.len() - 1); k }", ""),
        ("fn f(a: &mut [u8; 2], i: u8) { a.swap(0, i as usize & 2) }", "out of range"),
        ("#[ensures(result == (b, a))] fn f(mut a: u8, mut b: u8) -> (u8, u8) { core::mem::swap(&mut a, &mut b); (a, b) }", ""),
        ("mod m { fn g(x: &mut u8) { *x = 255; } fn f() -> u8 { let mut a = [0; 2]; g(&mut a[1]); a[0] + 1 + a[1] } }", "sum can overflow"),
        ("mod m { #[ensures(final(x) > 0)] fn g(x: &mut u8) { *x |= 1; } #[ensures(final(x) == x)] fn f(x: &mut u8) { g(x); 9 / *x; } }", "is false"),
        ("mod m { struct S(u8); impl S { fn get(&self) -> u8 { self.0 } fn set(&mut self, to: u8) { self.0 = to; }
          #[ensures(final(self).0 == self.0 / 2)] fn halve(&mut self) { self.set(self.get() / 2) } } }", ""),
        ("fn f(x: &mut u8) -> u8 { let y = x; *y = 0; 1 }", "a `&mut` parameter as a value"),
        ("fn f(a: &mut [u8; 2]) { for x in a { *x = 0; } }", "a `&mut` parameter as a value"),
        ("fn f(x: &mut u8, y: &mut u8) { let z = x.min(y); }", "a `&mut` parameter as a value"),
        ("fn f<'a>(mut x: &'a mut u8, y: &'a mut u8) { x = y; }", "this `&mut`"),
        ("mod m { fn g(x: &mut u8) -> bool { true } fn f(mut x: u8) { debug_assert!(g(&mut x)); } }", "an effect inside"),
        ("#[requires(final(x) > 0)] fn f(x: &mut u8) {}", "stands in `#[ensures]`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn hard_checks_yield_to_the_later_stages() {
    let table = Vec::from_iter((0..400).map(|y| y % 7 + 8 * u32::from(y % 4 == 0 && y % 100 != 0 || y == 0)));
    check(&[
        ("#[unroll(12)] #[ensures(result == gcd(a, b))] fn f(mut a: u8, mut b: u8) -> u8 { while b != 0 { (a, b) = (b, a % b); } a }", ""),
        ("#[ensures(result * result <= n < (result + 1)**2)] fn f(n: u64) -> u64 { n.isqrt() }", ""),
        ("#[requires(m > 0)] #[ensures(result < m)] fn f(b: u32, mut e: u64, m: u32) -> u64 {
          let (mut r, m) = (1 % m as u64, m as u64); while e > 0 { if e & 1 == 1 { r = r * b as u64 % m; } e >>= 1; } r }", ""),
        ("#[requires(m > 0)] #[ensures(result < m)] fn f(c: bool, x: u32, m: u32) -> u32 { if c { x % m } else { 1 } }", "m = 1, which gives 1"),
        (&format!("#[ensures(result == 1 <=> 4 | y && (!(100 | y) || 400 | y))] fn f(y: i32) -> u8 {{ {table:?}[y.rem_euclid(400) as usize] >> 3 }}"), ""),
        ("#[requires(m > 1)] #[ensures(result < m - 1)] fn f(x: u32, m: u32) -> u32 { x % m }", "is false"),
        ("#[ensures(result * result <= n)] fn f(n: u32) -> u64 { let mut r = 0; for i in (0..16).rev() {
          let t = r + (1 << i); if t * t <= n as u64 { r = t; } debug_assert!(r * r <= n as u64); } r }", ""),
    ]);
}

#[test]
fn usize_is_proved_at_both_widths() {
    let failing = |source: &str| -> Vec<usize> {
        let reports = crate::function::verify::all(&super::items(source)).into_iter();
        (reports
            .filter(|it| !it.mistakes.is_empty())
            .map(|it| it.pointer_bits))
        .collect()
    };
    assert_eq!(failing("fn f(x: u32) -> usize { x as usize + 1 }"), [32]);
    assert_eq!(
        failing("#[ensures(result == x)] fn f(x: usize) -> u32 { x as u32 }"),
        [64]
    );
    assert_eq!(
        failing("fn f(a: [u8; 2]) { let mut i = 1; a[i]; i <<= 40; }"),
        [32]
    );
    assert_eq!(failing("fn f(x: u16) -> usize { x as usize + 1 }"), [0; 0]);
}

#[test]
fn each_limit_gives_an_error() {
    let nested = |open: &str, close: &str, depth| {
        format!(
            "fn f(x: i8) -> i8 {{ {}x{} }}",
            open.repeat(depth),
            close.repeat(depth)
        )
    };
    let calls: String = (1..400)
        .map(|n| format!("fn f{n}(x: u8) -> u8 {{ f{}(x) }}", n - 1))
        .collect();
    let doubled = "let x = (x, x);".repeat(60);
    check(&[
        (&nested("{", "}", 60), ""),
        (&nested("if x < 0 { 0 } else {", "}", 60), ""),
        (&nested("!", "", 500), ""),
        (&nested("1 | ", "", 500), ""),
        (&nested("(", ")", 200), "brackets deep"),
        (&nested("!", "", 5000), "operators in a row"),
        (&nested("", ".min(1)", 5000), "operators in a row"),
        (
            &format!("fn f(x: u8) {{ {doubled} }}"),
            "may hold 16384 integers",
        ),
        (
            "fn f() { for _ in 0..1_000_000_000_000u64 {} }",
            "too long to unroll",
        ),
        (
            "fn f(a: [[u8; 1 << 30]; 1 << 30]) {}",
            "may hold 16384 integers",
        ),
        (
            "#[ensures(x < 2**2**2**2**2**2)] fn f(x: u8) {}",
            "may have 65536 bits",
        ),
        (
            "mod m { const A: u8 = B; const B: u8 = A; }",
            "in terms of itself",
        ),
        (
            &format!("mod m {{ fn f0(x: u8) -> u8 {{ x }} {calls} }}"),
            "",
        ),
        (
            &format!(
                "mod m {{ fn f0(x: u8) -> u8 {{ x / 2 }} {calls} fn g(x: u8) -> u8 {{ f399(x) + 1 }} }}"
            ),
            "nest more than 600 deep",
        ),
        (
            "#[budget(steps = 1)] #[ensures(result == x / 10)] fn f(x: u32) -> u64 { x as u64 * 0xCCCC_CCCD >> 35 }",
            "the budget of 1 steps ended",
        ),
    ]);
}
