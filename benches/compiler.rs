//! What the macros cost a user: the first debug build, and the time that they add to `cargo check`.
//!
//! The user's crate lies outside the checkout and has cargo's default profile, so the macros run
//! without optimization.

mod support;

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::{fs, io};
use support::{best_of, once, report};

const PLAIN: &str = "fn main() { let _ = epad::alc! { <8>() { 1 } }; }";

const GADGETS: &str = "
    epad::epad! {
        #[ensures(r == 3 * x)]
        #[determines(r)]
        pub gadget triple(x: pos, r: pos) {
            x < r;
            r + x | 4 * r;
        }

        #[check(T = 0..=4)]
        #[ensures(r == (2**(2**T) - 1) * x)]
        pub gadget ladder<T>(x: pos, r: pos) {
            exists y: [pos; T + 1];
            y[0] == x;
            y[T] == r;
            for i in 1..=T {
                y[i - 1] < y[i];
                y[i] + y[i - 1] | r + 3 * y[i];
                y[i - 1] | y[i];
                y[i] - y[i - 1] | r + y[i];
                y[i] - 2 * y[i - 1] | r;
                for q in 0..T - i {
                    const F = 2**(2**q);
                    y[i] - (F + 1) * y[i - 1] | r + (1 - F) * y[i];
                }
            }
        }
    }
    fn main() {}
";

/// A circuit whose wires are written out one by one, each with three gates.
fn wires(count: usize) -> String {
    let mut body = String::new();
    for wire in 1..=count {
        let _ = writeln!(
            body,
            "let w{wire} = (w{} * {wire} + w{}) >> 1;",
            wire - 1,
            wire / 2
        );
    }
    format!(
        "epad::alc! {{ circuit long<64>(w0: word<64>) {{ {body} w{count} }} }} fn main() {{ long().unwrap(); }}"
    )
}

fn cargo(folder: &Path, command: &str, program: &str) {
    fs::write(folder.join("src/main.rs"), program).expect("the program is written");
    let output = Command::new(env!("CARGO"))
        .args([command, "--quiet", "--offline"])
        .env("CARGO_TARGET_DIR", folder.join("target"))
        .current_dir(folder)
        .output()
        .expect("cargo starts");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

fn main() -> io::Result<()> {
    let (checkout, user) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir()?);
    let folder = user.path();
    let manifest = format!(
        "[workspace]\n[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\nepad.path = {checkout:?}\n"
    );
    fs::create_dir(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(checkout.join("Cargo.lock"), folder.join("Cargo.lock"))?;

    let first = once(|| cargo(folder, "build", PLAIN)).1;
    report(
        "first debug build of a user's crate (target 30 s)",
        format_args!("{first:.1} s"),
    );

    // Nothing that rustc has cached may be reused.
    let check = |program: &str| {
        best_of(3, || {
            let cache = fs::read_dir(folder.join("target/debug/incremental"))
                .into_iter()
                .flatten()
                .flatten();
            for entry in
                cache.filter(|entry| entry.file_name().to_string_lossy().starts_with("user-"))
            {
                fs::remove_dir_all(entry.path()).expect("the cache is removed");
            }
            cargo(folder, "check", program);
        })
    };
    let plain = check(PLAIN);
    for (work, program) in [
        ("1,000 wires add to cargo check (target 2 s)", wires(1000)),
        ("10,000 wires add to cargo check", wires(10_000)),
        (
            "claims on a ladder, T = 0..=4, add to cargo check (target 3 s)",
            GADGETS.into(),
        ),
    ] {
        report(work, format_args!("{:.2} s", check(&program) - plain));
    }
    Ok(())
}
