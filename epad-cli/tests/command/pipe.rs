//! Clients on a pipe, and the ways in which a command is ended.

use crate::{Desk, Outcome};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout};

struct Client {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Client {
    fn start(arguments: &str) -> Client {
        let mut child = Desk::new().start(arguments);
        let (input, output) = (
            child.stdin.take().unwrap(),
            BufReader::new(child.stdout.take().unwrap()),
        );
        Client {
            child,
            input,
            output,
        }
    }

    /// Sends a command, and waits for one line.
    fn ask(&mut self, command: &str) -> String {
        self.input.write_all(command.as_bytes()).unwrap();
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line.trim_end().into()
    }

    /// The exit status, while the input is still open.
    fn wait(mut self) -> i32 {
        self.child.wait().unwrap().code().unwrap()
    }
}

/// In a dialogue, a line that starts with `> ` is a reply to the commands before it.
fn converse(arguments: &str, dialogue: &str) {
    let (mut client, mut commands) = (Client::start(arguments), String::new());
    for line in dialogue.lines() {
        match line.strip_prefix("> ") {
            Some(reply) => assert_eq!(client.ask(&std::mem::take(&mut commands)), reply),
            None => commands += &format!("{line}\n"),
        }
    }
    assert_eq!(client.ask(&commands), "");
    assert_eq!(client.wait(), 0);
}

#[test]
fn the_dialogue_with_pysmt_goes_as_recorded() {
    converse("solve --timeout 60 -", include_str!("pysmt.txt"));
}

#[test]
fn dialogues_in_the_manner_of_the_rust_clients_go_through() {
    converse("-in -smt2 -T:60", include_str!("rsmt2.txt"));
    converse(
        "smtlib2_compliant=true -in -T:60",
        include_str!("smtlib.txt"),
    );
    converse("-smt2 -in -T:60", include_str!("easy-smt.txt"));
}

#[test]
fn text_between_commands_does_not_end_the_dialogue() {
    let mut client = Client::start("-in -T:60");
    assert!(client.ask("(assert true))").contains("closes nothing"));
    assert_eq!(client.ask("(check-sat)"), "sat");
    assert!(client.ask("assert false)\n").contains("expected `(`"));
    assert!(client.ask("(check-sat)").contains("there is no verdict"));
    assert_eq!(client.ask("(exit)"), "");
    assert_eq!(client.wait(), 1);
}

#[test]
fn notes_that_nobody_reads_stop_nothing() {
    let mut client = Client::start("-in -T:120");
    let start = "(declare-const r Real)(assert (< r 1))(echo \"\")";
    assert_eq!(client.ask(start), "\"\"");
    for _ in 0..2500 {
        assert_eq!(client.ask("(check-sat)"), "unknown");
    }
    assert_eq!(client.ask("(exit)"), "");
    assert_eq!(client.wait(), 0);
}

#[test]
fn notes_that_are_read_all_arrive() {
    let script = "(declare-const r Real)(assert (< r 1))".to_string() + &"(check-sat)".repeat(200);
    let outcome = Desk::new().pipe("-in", &script);
    assert_eq!(outcome.err.matches("set aside\n").count(), 200);
}

#[test]
fn a_piped_script_without_a_check_gets_a_note() {
    let outcome = Desk::new().pipe("solve -", "(assert true)");
    outcome.fails(0, "no (check-sat)");
}

#[test]
fn replies_can_go_to_standard_error() {
    let script = "(set-option :regular-output-channel \"stderr\")(check-sat)
        (set-option :regular-output-channel \"stdout\")(assert false)(check-sat)";
    let outcome = Desk::new().pipe("-in", script);
    assert_eq!([outcome.err, outcome.out], ["sat\n", "unsat\n"]);
}

#[test]
fn the_limits_of_z3_end_a_command() {
    let memory = cfg!(target_os = "linux").then_some("-in -T:600 -memory:1");
    for call in ["-in -T:1"].into_iter().chain(memory) {
        let mut client = Client::start(call);
        assert_eq!(client.ask(""), "unknown");
        assert_eq!(client.wait(), 0);
    }
}

#[test]
fn an_error_is_answered_and_costs_the_verdict() {
    let mut client = Client::start("solve --timeout 60 -");
    assert_eq!(
        client.ask("(push)(assert |a\"b|)"),
        "(error \"<stdin>:1:15: `|a\"\"b|` is not declared\")"
    );
    assert!(client.ask("(check-sat)").starts_with("(error "));
    assert_eq!(client.ask("(pop)(check-sat)"), "sat");
    assert_eq!(client.ask("(exit)"), "");
    assert_eq!(client.wait(), 1);
}

#[test]
fn a_timeout_ends_a_command_that_does_not_stop_by_itself() {
    let mut client = Client::start("solve --timeout 0.05 -");
    assert_eq!(client.ask("(assert "), "unknown");
    assert_eq!(client.wait(), 0);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_command() {
    let mut client = Client::start("solve --timeout 60 -");
    assert_eq!(client.ask("(echo \"ready\")"), "\"ready\"");
    let signal = format!("kill -INT {}", client.child.id());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &signal])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(client.ask(""), "unknown");
    assert_eq!(client.wait(), 130);
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let mut child = Desk::new().start("solve -");
    drop(child.stdout.take());
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"(check-sat)(check-sat)")
        .unwrap();
    assert_eq!(
        Outcome::from(child.wait_with_output().unwrap()).answer(),
        ""
    );
}
