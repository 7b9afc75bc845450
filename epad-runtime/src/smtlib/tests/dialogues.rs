//! Seeded random dialogues against solving each query afresh.

use super::{DECLARATIONS, Session, Step, check, run};
use crate::Budget;
use crate::random::Random;

fn number(random: &mut Random, depth: usize) -> String {
    let below = |random: &mut Random| number(random, depth - 1);
    match random.below(if depth == 0 { 5 } else { 13 }) {
        0 => random.between(0, 9).to_string(),
        1..5 => ["x", "y", "z", "k"][random.below(4)].into(),
        5..8 => format!("(+ {} {})", below(random), below(random)),
        8 | 9 => format!(
            "(- {} (* {} {}))",
            below(random),
            random.between(1, 4),
            below(random)
        ),
        10 => format!(
            "(ite {} {} {})",
            truth(random, 0),
            below(random),
            below(random)
        ),
        kind => format!(
            "({} {} {})",
            ["mod", "div"][kind - 11],
            below(random),
            random.between(2, 5)
        ),
    }
}

fn truth(random: &mut Random, depth: usize) -> String {
    let operands =
        |random: &mut Random| format!("{} {}", number(random, depth), number(random, depth));
    let below = |random: &mut Random| truth(random, depth - 1);
    match random.below(if depth == 0 { 22 } else { 32 }) {
        kind @ 0..20 => format!(
            "({} {})",
            ["<", "<=", ">", "=", "distinct"][kind % 5],
            operands(random)
        ),
        20 | 21 => ["p", "q"][random.below(2)].into(),
        22..26 => format!("(or {} {})", below(random), below(random)),
        26 | 27 => format!("(not {})", below(random)),
        28 => format!("(and {} {})", below(random), below(random)),
        29 | 30 => format!("(divides {} {})", number(random, 0), number(random, 1)),
        // The divisor may be 0, so this one is left to a fresh solver.
        _ if random.one_in(4) => "(= (mod x y) 1)".into(),
        _ => format!("(xor {} {})", below(random), below(random)),
    }
}

struct Client(Session);

impl Client {
    fn say(&mut self, text: &str) -> String {
        self.0.feed(&format!("{text}\n")).unwrap();
        let mut output = String::new();
        while self.0.advance().unwrap() != Step::Starved {
            output += &self.0.answer().unwrap().text;
        }
        output
    }
}

/// Counts the satisfiable and the unsatisfiable queries.
fn converse(seed: u64, counts: &mut [usize; 2]) {
    let prelude = format!(
        "{DECLARATIONS}(define-fun divides ((d Int) (m Int)) Bool (ite (= d 0) (= m 0) (= (mod m d) 0)))"
    );
    let script = |terms: &[String]| {
        (terms.iter()).fold(prelude.clone(), |script, term| {
            format!("{script}\n(assert {term})")
        })
    };
    let mut random = Random::new(seed);
    let mut client = Client(Session::new("", &Budget::new().steps(200_000_000), None));
    client.say(&prelude);
    // Each assertion is named by its position, and a level is the number of assertions before it.
    let (mut terms, mut levels) = (Vec::new(), Vec::new());
    for _ in 0..60 {
        match random.below(10) {
            0 | 1 => {
                levels.push(terms.len());
                client.say("(push 1)");
            }
            2 | 3 if !levels.is_empty() => {
                let count = 1 + random.below(levels.len().min(2));
                terms.truncate(levels.drain(levels.len() - count..).next().unwrap());
                client.say(&format!("(pop {count})"));
            }
            4..7 if !levels.is_empty() || random.one_in(2) => {
                let depth = random.below(3);
                let term = truth(&mut random, depth);
                client.say(&format!("(assert (! {term} :named a{}))", terms.len()));
                terms.push(term);
            }
            _ => {
                let literals = [&[][..], &[], &["p"], &["(not p)", "q"]][random.below(4)];
                let with_literals = |terms: &[String]| -> Vec<String> {
                    terms
                        .iter()
                        .cloned()
                        .chain(literals.iter().map(|&text| text.into()))
                        .collect()
                };
                let whole = script(&with_literals(&terms));
                let verdict = client.say(&format!("(check-sat-assuming ({}))", literals.join(" ")));
                assert_eq!(
                    verdict,
                    run(&format!("{whole}(check-sat)")),
                    "seed {seed}: {whole}"
                );
                counts[usize::from(verdict == "unsat\n")] += 1;
                if verdict == "sat\n" {
                    check(&whole, &client.say("(get-model)")).unwrap();
                    continue;
                }
                let core = client.say("(get-unsat-core)");
                let names = core
                    .split(['(', ')', ' '])
                    .filter_map(|word| word.strip_prefix('a'));
                let kept: Vec<_> = names
                    .map(|index| terms[index.parse::<usize>().unwrap()].clone())
                    .collect();
                let again = run(&format!("{}(check-sat)", script(&with_literals(&kept))));
                assert_eq!(again, "unsat\n", "seed {seed}: {core} of {whole}");
            }
        }
    }
}

#[test]
fn dialogues_agree_with_fresh_solving() {
    let mut counts = [0; 2];
    (0..40).for_each(|seed| converse(seed, &mut counts));
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
#[ignore = "takes a minute; run it with --release"]
fn many_dialogues_agree_with_fresh_solving() {
    let mut counts = [0; 2];
    (0..2000).for_each(|seed| converse(seed, &mut counts));
    println!("sat, unsat: {counts:?}");
}

#[test]
fn a_growing_chain_takes_linearly_many_steps() {
    let queries = [
        ("(< x# x0)", "unsat\n"),
        ("(< x# #)", "unsat\n"),
        ("(> x# (* 2 #))", "sat\n"),
    ];
    for (query, expected) in queries {
        // No single check may take more steps than this, however long the chain.
        let mut client = Client(Session::new("", &Budget::new().steps(3000), None));
        client.say("(declare-const x0 Int)(assert (>= x0 0))");
        for round in 1..400 {
            let link = format!("(declare-const x# Int)(assert (> x# x{}))", round - 1);
            let text = format!("{link}(push 1)(assert {query})(check-sat)(pop 1)");
            assert_eq!(
                client.say(&text.replace('#', &round.to_string())),
                expected,
                "{query} at {round}"
            );
        }
    }
}
