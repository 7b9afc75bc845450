//! What rustc says of the macros, and their use from other crates.

use std::fs;
use std::path::Path;
use std::process::Command;

/// Each file holds many mistakes, since each costs a run of rustc. `near_misses.rs` has what compiles.
#[test]
fn mistakes_are_errors_on_their_tokens() {
    trybuild::TestCases::new().compile_fail("tests/language/ui/*.rs");
}

const LIBRARY: &str = "
    //! Definitions for another crate.
    #![deny(warnings, missing_docs)]
    circuits::alc! {
        /// Multiplies and accumulates.
        pub circuit mac<64>(a: word<32>, b: word<32>, carry: bit) { a * b + carry }
    }
    circuits::epad! {
        /// Forces `r = 3x`.
        #[ensures(r == 3 * x)]
        pub gadget triple(x: pos, r: pos) { circuits::gadgets::fermat_ladder::<1>(x, r); }
    }
";

const PROGRAM: &str = r#"
    #![deny(warnings)]
    #![forbid(deprecated)]
    use library::{mac as multiply, triple};
    fn main() {
        // A warning of the macros fails no build.
        let circuit = systems::alc! { <64>(x: word<8>) { multiply(x, min(x, 300u8), 1) } }.unwrap();
        let formula = systems::epad! { exists r: int; triple(5, r); }.unwrap();
        println!("{} {}", circuit.eval([9]).unwrap(), formula.solve().model().unwrap());
    }
"#;

/// rustc words these errors itself, so only their gist is compared.
const BROKEN: &str = r#"
    systems::alc! { circuit ping<8>() { pong() } }
    systems::alc! { circuit pong<8>() { ping() } }
    fn main() {
        let _ = systems::alc! { <64>() { library::mac(1, 2) } };
        let _ = systems::alc! { <64>() { library::mack(1, 2, 0) + #("text") } };
    }
"#;

#[test]
fn crates_outside_the_checkout_may_rename_the_dependency() -> std::io::Result<()> {
    let (checkout, outside) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir()?);
    let epad = format!("{{ package = \"epad\", path = {checkout:?} }}");
    let library = format!(
        "[package]\nname = \"library\"\nedition = \"2018\"\n[dependencies]\ncircuits = {epad}\n"
    );
    let program = format!(
        "[workspace]\n[package]\nname = \"program\"\nedition = \"2021\"\n[profile.dev]\ndebug = false\n\
         [dependencies]\nsystems = {epad}\nlibrary.path = \"library\"\n"
    );
    let lock = fs::read_to_string(checkout.join("Cargo.lock"))?;
    let files = [
        ("Cargo.toml", &*program),
        ("Cargo.lock", &lock),
        ("src/main.rs", PROGRAM),
        ("library/Cargo.toml", &library),
        ("library/src/lib.rs", LIBRARY),
    ];
    fs::create_dir_all(outside.path().join("src"))?;
    fs::create_dir_all(outside.path().join("library/src"))?;
    files
        .iter()
        .try_for_each(|(name, text)| fs::write(outside.path().join(name), text))?;
    let run = || {
        Command::new(env!("CARGO"))
            .args(["run", "--quiet", "--offline", "--color=never"])
            .env(
                "CARGO_TARGET_DIR",
                Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside"),
            )
            .current_dir(&outside)
            .output()
            .map(|output| {
                [output.stdout, output.stderr]
                    .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
            })
    };
    let [printed, errors] = run()?;
    assert_eq!(printed, "82 r = 15\n", "{errors}");
    assert!(errors.contains("is taken to be 300"), "{errors}");

    fs::write(outside.path().join("src/main.rs"), BROKEN)?;
    let [_, errors] = run()?;
    for gist in [
        "cycle detected",
        "takes 3 arguments",
        "`mack`",
        "`#` takes an integer",
        "4 previous errors",
    ] {
        assert!(errors.contains(gist), "{gist} is not in:\n{errors}");
    }
    Ok(())
}
