//! What the library costs a user: the first build, beside that of a crate which depends on `serde`
//! with `derive` and on `serde_json`, and the time that the macros add to `cargo check`.
//!
//! The user's crate lies outside the checkout and has cargo's default profile, so the macros run
//! without optimization.

mod support;

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::{fs, io};
use support::{best_of, once, report};
use tempfile::TempDir;

const PLAIN: &str = "fn main() { let _ = epad::alc! { <8>() { 1 } }; }";

const PROVED: &str = "#[epad_macros::proved] fn half(x: u8) -> u8 { x / 2 } fn main() { half(1); }";

const SERDE: &str = "
    #[derive(serde::Serialize)]
    struct Point { x: u8 }
    fn main() { serde_json::to_string(&Point { x: 1 }).unwrap(); }
";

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

/// A new crate outside the checkout.
struct User(TempDir);

impl User {
    fn new(dependencies: &str, program: &str) -> io::Result<User> {
        let user = User(tempfile::tempdir()?);
        let folder = user.0.path();
        let package = "[workspace]\n[package]\nname = \"user\"\nedition = \"2024\"";
        let manifest = format!("{package}\n[dependencies]\n{dependencies}\n");
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(checkout().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        fs::create_dir(folder.join("src"))?;
        user.write(program);
        user.cargo("fetch");
        Ok(user)
    }

    fn write(&self, program: &str) {
        fs::write(self.0.path().join("src/main.rs"), program).expect("the program is written");
    }

    fn cargo(&self, command: &str) {
        let output = Command::new(env!("CARGO"))
            .args(command.split(' '))
            .env("CARGO_TARGET_DIR", self.0.path().join("target"))
            .current_dir(self.0.path())
            .output()
            .expect("cargo starts");
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{errors}");
    }

    /// The seconds that a command takes when nothing has been built.
    fn first(&self, command: &str) -> f64 {
        self.cargo("clean");
        once(|| self.cargo(command)).1
    }
}

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn main() -> io::Result<()> {
    let macros = format!("epad-macros.path = {:?}", checkout().join("epad-macros"));
    let macros = User::new(&macros, PROVED)?;
    let user = User::new(&format!("epad.path = {:?}", checkout()), PLAIN)?;
    let peer = "serde = { version = \"1\", features = [\"derive\"] }\nserde_json = \"1\"";
    let peer = User::new(peer, SERDE)?;
    let both = [("epad-macros", &macros), ("epad", &user)];
    for (command, crates) in [
        ("build --release", &both[1..]),
        ("build", &both[..]),
        ("check", &both[..]),
    ] {
        let theirs = peer.first(command);
        for (name, ours) in crates {
            let ours = ours.first(command);
            report(
                &format!("first `cargo {command}` with `{name}`"),
                format_args!("{ours:.1} s, {:.1} times serde's", ours / theirs),
            );
        }
    }

    let folder = user.0.path();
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
            user.write(program);
            user.cargo("check");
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
