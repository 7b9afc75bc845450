//! The binary, driven as a user or a client would.

mod files;
mod generate;
mod normalize;
mod pipe;
mod reduce;
mod solve;
mod z3;

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

/// What one call printed, and its exit status.
#[derive(Debug, PartialEq)]
struct Outcome {
    status: i32,
    out: String,
    err: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Outcome {
        Outcome {
            status: output.status.code().expect("no signal ends the command"),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Outcome {
    /// The output of a call that must succeed in silence.
    #[track_caller]
    fn answer(self) -> String {
        assert_eq!((self.status, &self.err[..]), (0, ""), "{}", self.out);
        self.out
    }

    #[track_caller]
    fn fails(self, status: i32, cause: &str) {
        assert!(
            self.status == status && self.err.contains(cause) && self.out.is_empty(),
            "{self:?}"
        );
    }
}

/// A folder to run in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Desk {
        self.write(name, bytes);
        self
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The names of the files in a folder, in order.
    fn list(&self, folder: &str) -> Vec<String> {
        let entries = self.0.path().join(folder).read_dir().unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// A call of `epad` with these arguments, which are split at blanks.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_epad"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn start(&self, arguments: &str) -> Child {
        self.command(arguments).spawn().unwrap()
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.pipe(arguments, "")
    }

    fn pipe(&self, arguments: &str, input: &str) -> Outcome {
        let mut child = self.start(arguments);
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        child.wait_with_output().unwrap().into()
    }
}

#[test]
fn a_wrong_call_has_status_2() {
    for call in [
        "",
        "prove x",
        "solve",
        "solve a b",
        "solve --timeout soon a",
        "solve --timeout=-1 a",
        "check - -",
    ] {
        let outcome = Desk::new().run(call);
        assert!(
            outcome.status == 2 && outcome.out.is_empty() && !outcome.err.is_empty(),
            "{call}: {outcome:?}"
        );
    }
}

#[test]
fn each_subcommand_has_an_example_and_completions() {
    let desk = Desk::new();
    let (overview, completions) = (
        desk.run("--help").answer(),
        desk.run("completions bash").answer(),
    );
    for name in [
        "solve",
        "check",
        "normalize",
        "generate",
        "reduce",
        "completions",
    ] {
        let help = desk.run(&format!("{name} --help")).answer();
        assert!(
            help.split_once("Example")
                .unwrap()
                .1
                .contains(&format!("epad {name} "))
        );
        assert!(overview.contains(name) && completions.contains(name));
    }
}
