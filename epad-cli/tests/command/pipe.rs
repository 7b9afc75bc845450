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

/// Recorded from pySMT's generic solver. Each command is followed by its reply.
#[test]
fn the_dialogue_with_pysmt_goes_as_recorded() {
    let mut client = Client::start("solve --timeout 60 -");
    let lines: Vec<_> = include_str!("pysmt.txt").lines().collect();
    for exchange in lines.chunks(2) {
        let reply = client.ask(&format!("{}\n", exchange[0]));
        assert_eq!(format!("> {reply}"), exchange[1]);
    }
    assert_eq!(client.wait(), 0);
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
