//! Facts about machine words, beside z3 and Bitwuzla on the same facts as bit-vectors.
//!
//! The peers come from the Python that `EPAD_PYTHON` names. `EPAD_SECONDS` is the time for a fact.
//! An argument keeps the facts whose name or kind contains it.

#[path = "support/peers.rs"]
mod peers;
mod support;
mod tricks;

use epad::{Budget, Verdict, epad};
use peers::{Answer, PEERS};
use std::time::Duration;
use support::{best_of, once, report};

/// A run that is shorter than this many seconds is repeated, and the best time counts.
const SHORT: f64 = 0.2;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let seconds = std::env::var("EPAD_SECONDS").map_or(Ok(5.0), |text| text.parse())?;
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let filter = filter.unwrap_or_default();
    let budget = || Budget::new().timeout(Duration::from_secs_f64(seconds));

    if "bits_are_determined".contains(&filter) {
        let formula = epad! {
            exists a, b: [nat; 32];
            all(i in 0..32, a[i] <= 1 && b[i] <= 1);
            sum(i in 0..32, 2**i * (a[i] - b[i])) == 0;
            any(i in 0..32, a[i] != b[i]);
        }?;
        let ours = time(|| match formula.solve_with(&budget()) {
            Verdict::Unknown(_) => None,
            verdict => Some(verdict.is_sat()),
        });
        let z3 = peers::ask(PEERS[0], &formula.to_smtlib(), seconds);
        report("bits_are_determined (as integers)", compare(ours, &[z3]));
    }

    let others = [
        ("false claims", tricks::mistakes::facts()),
        ("hard facts", tricks::hard::facts()),
    ];
    for (kind, mut facts) in tricks::all().into_iter().chain(others) {
        facts.retain(|fact| kind.contains(&filter) || fact.0.contains(&filter));
        let mut decided = [0; 3];
        for (name, circuit) in &facts {
            let ours = time(|| Some(circuit.find_input_with([0], &budget()).ok()?.is_some()));
            let (definitions, width) = (circuit.to_smtlib(), circuit.width());
            let script = format!("{definitions}(assert (= out (_ bv0 {width})))");
            let theirs = PEERS.map(|peer| peers::ask(peer, &script, seconds));
            report(name, compare(ours, &theirs));
            for (count, answer) in decided.iter_mut().zip([ours, theirs[0], theirs[1]]) {
                *count += usize::from(matches!(answer, Answer::Decided(..)));
            }
        }
        if let ([ours, z3, bitwuzla], count @ 1..) = (decided, facts.len()) {
            let figure = format!("{ours} of {count}; z3 {z3}, Bitwuzla {bitwuzla}\n");
            report(&format!("Decided: {kind}"), figure);
        }
    }
    Ok(())
}

fn time(mut solve: impl FnMut() -> Option<bool>) -> Answer {
    match once(&mut solve) {
        (None, _) => Answer::Undecided,
        (Some(is_sat), first) if first < SHORT => Answer::Decided(is_sat, best_of(5, solve)),
        (Some(is_sat), first) => Answer::Decided(is_sat, first),
    }
}

/// Our time, and each peer's with its ratio to ours.
fn compare(ours: Answer, theirs: &[Answer]) -> String {
    let show = |answer: Answer| match answer {
        Answer::Decided(_, seconds) => format!("{:.2} ms", 1e3 * seconds),
        Answer::Undecided => "undecided".into(),
        Answer::NotInstalled => "not installed".into(),
    };
    let mut text = show(ours);
    for (peer, &answer) in PEERS.iter().zip(theirs) {
        text += &format!("; {peer} {}", show(answer));
        if let (Answer::Decided(our, our_time), Answer::Decided(their, time)) = (ours, answer) {
            assert_eq!(our, their, "{peer} gives another verdict");
            text += &format!(" ({:.1} times ours)", time / our_time);
        }
    }
    text
}
