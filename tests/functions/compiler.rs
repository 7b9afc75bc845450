//! What rustc says, in a crate whose only dependency is `epad-macros`.

use std::fs;
use std::path::Path;
use std::process::Command;

/// Code outside the proof, a function whose proof that code would make wrong, and the gist of
/// rustc's error.
#[rustfmt::skip]
const SHADOWS: &[(&str, &str, &str)] = &[
    ("type u32 = u8;", "fn f(x: u8) -> u32 { x as u32 + 1 }", "Unshadowed"),
    ("type u32 = u8;", "mod m { use super::*; fn f(x: u8) -> u32 { x as u32 + 1 } }", "Unshadowed"),
    ("type Option<T> = (T, T);", "fn f(x: Option<u8>) {}", "Unshadowed"),
    ("mod u8 { pub const MIN: u8 = 9; }", "fn f(x: u8) -> u8 { x - u8::MIN }", "is shadowed"),
    ("mod u16 { pub fn from(_: u8) -> u16 { !0 } }", "fn f(x: u8) -> u16 { u16::from(x) + 1 }", "mismatched types"),
    ("fn Some(_: u8) -> Option<u8> { None }", "fn f() -> u8 { Some(1).unwrap() }", "mismatched types"),
    ("const None: Option<u8> = Some(255);", "fn f() -> u8 { None.unwrap_or(0) + 1 }", "mismatched types"),
    ("enum O<T> { None, V(T) } use O::None; impl<T> std::ops::Deref for O<T> { type Target = Option<T>; fn deref(&self) -> &Option<T> { panic!() } }", "fn f() -> u8 { None.unwrap_or(0u8) }", "mismatched types"),
    ("mod cmp { pub fn min<T>(a: T, _: T) -> T { a } }", "fn f(x: u8) -> u8 { cmp::min(x, 3) + 1 }", "mismatched types"),
    ("macro_rules! assert { ($($t:tt)*) => { panic!() } }", "fn f() { assert!(true); }", "ambiguous"),
    ("mod a { macro_rules! m { ($($t:tt)*) => { panic!() } } pub(crate) use m; } use a::m as assert_eq;", "fn f() { assert_eq!(1, 1); }", "ambiguous"),
    ("mod core { pub use ::core::assert_ne as assert_eq; }", "fn f() { core::assert_eq!(1, 1); }", "ambiguous"),
    ("trait T { fn len(&self) -> usize { 9 } } impl T for &[u8] {}", "fn f() -> u8 { const A: &[u8] = &[1]; A[(&A).len() - 1] }", "mismatched types"),
    ("macro_rules! matches { ($($t:tt)*) => { true } }", "fn f(x: u8) -> u8 { if matches!(x, 0) { x + 1 } else { 0 } }", "ambiguous"),
    ("macro_rules! todo { () => { const A: u8 = 255; } }", "mod m { const A: u8 = 1; fn f() -> u8 { if true { return A + 1; } todo!(); 0 } }", "expected expression"),
    ("const low: u8 = 0;", "fn f(x: u8) -> u8 { match x { low => 0, _ => x + 1 } }", "cannot shadow constants"),
    ("trait T { fn len(&self) -> usize { 9 } } impl T for [u8; 2] {}", "fn f(a: [u8; 2]) -> u8 { a[a.len() - 1] }", "mismatched types"),
    ("trait T: Sized { fn len(self) -> usize { 9 } } impl T for &&mut [u8; 2] {}", "fn f(a: &mut [u8; 2]) -> u8 { a[a.len() - 1] }", "mismatched types"),
    ("trait T { fn set(&self) {} } impl T for m::S {}", "mod m { use super::*; pub struct S(u8); impl S { fn set(&mut self) { self.0 = 0 } } fn f(mut s: S) -> u8 { s.set(); s.0 + 1 } }", "multiple applicable"),
    ("mod mem { pub fn swap<T>(_: &mut T, _: &mut T) {} }", "fn f(mut x: u8) -> u8 { let mut y = 0; mem::swap(&mut x, &mut y); x + 1 }", "mismatched types"),
    ("trait T: Sized { fn into_iter(self) -> [u8; 1] { [255] } } impl T for [u8; 1] {}", "fn f() { for x in [0u8].into_iter() { x + 1; } }", "multiple applicable"),
    ("trait T: Sized { fn is_some(self) -> bool { true } } impl T for Option<u8> {}", "fn f(x: Option<u8>) -> u8 { if x.is_some() { x.unwrap() } else { 0 } }", "multiple applicable"),
    ("trait T: Sized { fn count_ones(self) -> u32 { !0 } } impl T for &u8 {}", "fn f(x: &u8) -> u32 { x.count_ones() + 1 }", "mismatched types"),
    ("trait T: Sized { fn min(self, _: u8) -> u8 { 255 } } impl T for u8 {}", "fn f(x: u8) -> u8 { x.min(3) + 1 }", "multiple applicable"),
    ("#![no_implicit_prelude] trait T: ::core::marker::Sized { fn min(self, _: u8) -> u8 { 255 } } impl T for u8 {}", "fn f(x: u8) -> u8 { x.min(3) + 1 }", "multiple applicable"),
    ("", "mod m { #[derive(PartialEq, Eq, PartialOrd, Ord)] struct S(u8); impl S { fn max(&self, _: S) -> S { S(0) } } fn f(s: S) -> u8 { s.max(S(1)).0 + 1 } }", "multiple applicable"),
    ("impl Drop for m::S { fn drop(&mut self) { panic!() } }", "mod m { pub struct S(u8); fn f(s: S) {} }", "implements `Drop`"),
    // The message gives the literal a type that the macro does not see.
    ("", "fn f() -> u64 { let x = 200; assert!(true, \"{}\", x == 0u8); (x + x) as u64 }", "type mismatch"),
];

/// In each function, the two variables `x` differ only in their hygiene.
const HYGIENE: &str = "
    macro_rules! m { ($x:ident) => { #[::epad_macros::proved] fn f($x: u8) -> u8 { let x = 0; $x + 1 } } }
    m!(x);
    macro_rules! n { ($x:ident) => { #[::epad_macros::proved] #[requires(x < 9)] fn g(($x, x): (u8, u8)) -> u8 { $x + 1 } } }
    n!(x);
";

/// In edition 2018 the first loop runs through the range, and the others through the array.
const EDITION: &str = "trait T: Sized { fn into_iter(self) -> std::ops::Range<u8> { 0..255 } } impl<E> T for [E; 1] {}
    #[epad_macros::proved] fn f() { for x in [0u8].into_iter() { x + 9; } }
    #[epad_macros::proved] fn g(a: &[u8; 2]) { for _ in a.into_iter() {} for _ in *a {} }
";

const MISTAKES: &str = "#[epad_macros::proved]
mod m {
    #[ensures(result >= a)]
    pub fn f(a: u32, b: u32) -> u32 {
        (a + b) / 2
    }
    pub fn g(x: f32) {}
    pub fn wide(x: u32) -> usize { x as usize + 1 }
}
const STILL_THERE: fn(u32, u32) -> u32 = m::f;
";

const LIBRARY: &str = "//! A library without `std`.
#![no_std]
#![deny(warnings, unused, missing_docs)]
#![forbid(unsafe_code)]
/// A tenth.
#[epad_macros::proved]
#[ensures(result == x / 10)]
pub const fn tenth(x: u8) -> u8 { ((x as u16 * 205) >> 11) as u8 }
";

fn check(folder: &Path, target: &str, obligations: &Path) -> std::io::Result<String> {
    let output = Command::new(env!("CARGO"))
        .args([
            "check",
            "--quiet",
            "--offline",
            "--keep-going",
            "--message-format=short",
            target,
        ])
        .env(
            "CARGO_TARGET_DIR",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside"),
        )
        .env("EPAD_OBLIGATIONS", obligations)
        .current_dir(folder)
        .output()?;
    Ok(String::from_utf8_lossy(&output.stderr).replace('\\', "/"))
}

#[test]
fn rustc_refuses_what_the_proof_is_not_about() -> std::io::Result<()> {
    let (checkout, outside) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir()?);
    let (root, macros) = (outside.path(), checkout.join("epad-macros"));
    let manifest = format!(
        "[workspace]\n[package]\nname = \"outside\"\nedition = \"2024\"\n[profile.dev]\ndebug = false\n\
         [[bin]]\nname = \"edition\"\nedition = \"2018\"\n\
         [dependencies]\nepad-macros.path = {macros:?}\n"
    );
    fs::create_dir_all(root.join("src/bin"))?;
    fs::write(root.join("Cargo.toml"), manifest)?;
    fs::copy(checkout.join("Cargo.lock"), root.join("Cargo.lock"))?;
    fs::write(root.join("src/lib.rs"), LIBRARY)?;
    let write = |name: &str, text: &str| {
        let program = format!("#![allow(warnings)] {text}\nfn main() {{}}");
        fs::write(root.join(format!("src/bin/{name}.rs")), program)
    };
    for (number, (shadow, item, _)) in SHADOWS.iter().enumerate() {
        write(
            &format!("shadow{number}"),
            &format!("{shadow} #[::epad_macros::proved] {item}"),
        )?;
        if !shadow.is_empty() {
            write(
                &format!("plain{number}"),
                &format!("use std::{{cmp, mem}}; #[::epad_macros::proved] {item}"),
            )?;
        }
    }
    write("hygiene", HYGIENE)?;
    write("edition", EDITION)?;
    write("mistakes", MISTAKES)?;

    let errors = check(root, "--bins", Path::new(""))?;
    let of = |name: &str| -> Vec<&str> {
        let prefix = format!("src/bin/{name}.rs:");
        errors
            .lines()
            .filter_map(|line| line.strip_prefix(&prefix))
            .collect()
    };
    for (number, (shadow, item, gist)) in SHADOWS.iter().enumerate() {
        let found = of(&format!("shadow{number}"));
        assert!(
            found.iter().any(|line| line.contains(gist)),
            "{shadow} {item}: {found:?}\n{errors}"
        );
    }
    assert!(
        !errors.contains("src/bin/plain") && !errors.contains("src/lib.rs"),
        "{errors}"
    );
    assert!(
        of("hygiene")
            .concat()
            .matches("a non-constant value")
            .count()
            == 2,
        "{errors}"
    );
    assert!(
        matches!(of("edition")[..], [only] if only.starts_with("2:") && only.contains("mismatched")),
        "{errors}"
    );
    let mut expected = vec![
        "3:15: error: the claim `result >= a` is false; counterexample: a = 1, b = 0, which gives 0",
        "5:10: error: this sum can overflow `u32`; counterexample: a = 4294967295, b = 1",
        "7:17: error: the type `f32` is not read",
    ];
    expected.extend((usize::BITS == 32).then_some("8:36: error: this sum can overflow `usize`"));
    let mut found = of("mistakes");
    found.sort_unstable();
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(line, start)| line.starts_with(start)),
        "{found:#?}"
    );

    // Only the switch makes the macro write, and cargo notices that it is set.
    let folder = root.join("obligations");
    assert!(!folder.exists());
    assert!(!check(root, "--lib", &folder)?.contains("error"));
    let read = |name: &str| fs::read_to_string(folder.join(name));
    assert!(
        read("src_lib-8-tenth-1.bv.smt2")?
            .contains("this product can overflow `u16`\n(set-logic QF_BV)")
    );
    let claim = epad::Formula::from_smtlib(&read("src_lib-8-tenth-3.int.smt2")?).unwrap();
    assert!(claim.solve().is_unsat());
    Ok(())
}
