//! z3 and Bitwuzla on one SMT-LIB script, through the Python that `EPAD_PYTHON` names.

use std::io::Write;
use std::process::{Command, Stdio};

/// Reads a script without `check-sat`, and prints the verdict and the processor time that parsing
/// and solving took. The start of Python is not counted. The timer's signal ends the process.
const RUNNER: &str = "
import signal, sys, time
script = sys.stdin.read()
if sys.argv[1] == 'z3':
    import z3
    solver = z3.SolverFor('QF_LIA' if 'Int)' in script else 'QF_BV')
    def solve():
        solver.from_string(script)
        return solver.check()
else:
    import bitwuzla
    parser = bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options())
    def solve():
        parser.parse(script, True, False)
        return parser.bitwuzla().check_sat()
print('ready', flush=True)
signal.setitimer(signal.ITIMER_PROF, float(sys.argv[2]))
start = time.process_time()
print(str(solve()).lower(), time.process_time() - start)
";

pub const PEERS: [&str; 2] = ["z3", "Bitwuzla"];

#[derive(Clone, Copy, Debug)]
pub enum Answer {
    /// Whether the script is satisfiable, and the seconds that this took.
    Decided(bool, f64),
    Undecided,
    NotInstalled,
}

/// Runs one of [`PEERS`] on a script for at most so many seconds of processor time.
pub fn ask(peer: &str, script: &str, seconds: f64) -> Answer {
    let run = || {
        let python = crate::support::python();
        let mut child = Command::new(python)
            .args(["-c", RUNNER, peer, &seconds.to_string()])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .ok()?;
        child.stdin.take()?.write_all(script.as_bytes()).ok()?;
        String::from_utf8(child.wait_with_output().ok()?.stdout).ok()
    };
    let text = run().unwrap_or_default();
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        [] => Answer::NotInstalled,
        [_, verdict @ ("sat" | "unsat"), time] => {
            Answer::Decided(verdict == "sat", time.parse().unwrap_or(seconds))
        }
        _ => Answer::Undecided,
    }
}
