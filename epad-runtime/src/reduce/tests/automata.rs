use super::{pinned, search, solve};
use crate::random::Random;
use crate::reduce::automaton::{Precision, translate};
use crate::reduce::{Action, Automaton, Reachability, Run, automaton_to_formula};
use crate::{Budget, ErrorKind, Int, Model, Reason};

/// No shortest run of these automata comes near this counter.
const CAP: i64 = 500;

/// Edges are written `from action to`, as in `a +3 b, b -p b, b ? z`. Runs lead from `a` to `z`.
pub(super) fn automaton(edges: &str) -> Automaton {
    let mut builder = Automaton::builder();
    builder.initial("a").target("z");
    for edge in edges.split(", ") {
        let [from, action, to] = edge.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{edge}")
        };
        let action = match (action.parse(), action.split_at(1)) {
            (Ok(constant), _) => Action::Add(constant),
            (_, ("+", name)) => Action::AddParameter(name.into()),
            (_, ("-", name)) => Action::SubtractParameter(name.into()),
            _ => Action::TestZero,
        };
        builder.edge(from, action, to);
    }
    builder.finish().unwrap()
}

/// A ring of states with chords, between a way in and a way out.
fn random_automaton(random: &mut Random, most_states: usize, test_odds: usize) -> Automaton {
    let count = 1 + random.below(most_states);
    let mut ends: Vec<_> = (0..count)
        .map(|state| (state, (state + 1) % count))
        .collect();
    ends.extend((0..random.below(4)).map(|_| (random.below(count), random.below(count))));
    let mut edges = vec![format!("a {} 0", random.below(7))];
    edges.push(format!(
        "{} {} z",
        random.below(count),
        -random.between(0, 7)
    ));
    for (from, to) in ends {
        let action = match random.below(7) {
            _ if random.one_in(test_odds) => "?".into(),
            choice @ 0..3 => ["+p", "-p", "-q"][choice].into(),
            _ => random.between(-5, 5).to_string(),
        };
        edges.push(format!("{from} {action} {to}"));
    }
    automaton(&edges.join(", "))
}

fn compare_with_search(precision: Precision, seeds: std::ops::Range<u64>, most_states: usize) {
    let mut answers = [0, 0];
    for seed in seeds {
        let mut random = Random::new(seed);
        let automaton = random_automaton(&mut random, most_states, 8);
        let reduction = translate(&automaton, precision, &Budget::new().start()).unwrap();
        let values: Vec<_> = automaton
            .parameters()
            .map(|name| (name, Int::from(random.below(6))))
            .collect();
        let parameters: Model = values.iter().cloned().collect();
        let (path, model) = (
            search(&automaton, &parameters, CAP),
            solve(&pinned(reduction.target(), values)),
        );
        assert_eq!(
            model.is_some(),
            path.is_some(),
            "seed {seed} at {parameters}: {}",
            automaton.to_json()
        );
        answers[usize::from(path.is_some())] += 1;
        if let Some((path, model)) = path.zip(model) {
            assert_eq!(reduction.decode(&model).unwrap().parameters(), &parameters);
            let encoded = reduction
                .encode(&Run::new(parameters.clone(), [(path, Int::ONE)]))
                .unwrap();
            assert_eq!(
                reduction.decode(&encoded).unwrap().parameters(),
                &parameters
            );
        }
    }
    assert!(
        answers[0] * 6 > answers[1] && answers[1] * 6 > answers[0],
        "{answers:?}"
    );
}

#[test]
fn the_formula_agrees_with_search_at_fixed_parameters() {
    compare_with_search(Precision::exact(), 0..60, 3);
}

#[test]
fn so_it_does_when_it_chooses_the_cycles_itself() {
    compare_with_search(Precision::Exact { listed_cycles: 0 }, 100..120, 2);
}

#[test]
fn reachable_finds_checked_runs_and_refutes_only_what_search_cannot_reach() {
    let mut answers = [0, 0];
    for seed in 200..240 {
        let automaton = random_automaton(&mut Random::new(seed), 3, 5);
        match automaton
            .reachable_with(&Budget::new().steps(1 << 26))
            .unwrap()
        {
            Reachability::Reachable(run) => {
                automaton.check(&run).unwrap();
                answers[0] += 1;
            }
            Reachability::Unreachable => {
                for point in 0..25 {
                    let parameters = Model::from_iter([("p", point / 5), ("q", point % 5)]);
                    assert_eq!(search(&automaton, &parameters, 100), None, "seed {seed}");
                }
                answers[1] += 1;
            }
            Reachability::Unknown(reason) => panic!("seed {seed}: {reason}"),
        }
    }
    assert!(answers[0] >= 5 && answers[1] >= 5, "{answers:?}");
}

#[test]
fn the_counter_may_not_dip_below_zero() {
    // Each has a walk of weight 0 from `a` to `z`.
    for (edges, reachable) in [
        ("a 2 b, b -3 c, c 4 b, b -5 z", false),
        ("a 3 b, b -3 c, c 4 b, b -5 z", true),
        ("a 9 b, b -4 c, c 3 b, b 0 z", false),
        ("a 0 b, b -1 c, c 3 b, c -3 b, c 1 z", false),
        ("a 1 b, b -1 c, c 3 b, c -3 b, c -2 z", true),
        (
            "a 0 b, b 2 b, b -900 c, c 7 b, c 1000 d, d -3 d, d -1 b, d 0 z",
            true,
        ),
    ] {
        let reduction = automaton_to_formula(&automaton(edges)).unwrap();
        let run = solve(reduction.target()).map(|model| reduction.decode(&model).unwrap());
        assert_eq!(run.is_some(), reachable, "{edges}");
    }
}

#[test]
fn a_run_may_be_too_long_to_spell_out() {
    let product = Int::from(1_000_003) * Int::pow2(200);
    let divisors = automaton(&format!(
        "a +p b, b -1000003 c, c ? d, d {product} e, e -p e, e ? z"
    ));
    let run = divisors.reachable().unwrap().run().unwrap().clone();
    assert_eq!(
        run.to_string(),
        format!("p = 1000003; edges 0 1 2 3 (4)^{} 5", Int::pow2(200))
    );
    let stopped = divisors.reachable_with(&Budget::new().steps(3)).unwrap();
    assert!(matches!(stopped, Reachability::Unknown(Reason::Steps)));
}

#[test]
fn the_checker_names_what_is_wrong_with_a_run() {
    let automaton = automaton("a 10 b, b -p c, c 1 b, b ? b, b -2 z");
    let check = |p: i64, legs: &[(&[usize], i64)]| {
        let legs = legs
            .iter()
            .map(|(edges, times)| (edges.to_vec(), Int::from(times)));
        let result = automaton.check(&Run::new(Model::from_iter([("p", p)]), legs));
        result.map_or_else(|error| error.to_string(), |()| "valid".into())
    };
    for (p, legs, expected) in [
        (
            3,
            &[(&[0][..], 1), (&[1, 2], 4), (&[3], 0), (&[4], 1)][..],
            "valid",
        ),
        (
            3,
            &[(&[0], 1), (&[1, 2], 5)],
            "leg 1 takes the counter to -1 on edge 1, in its last round",
        ),
        (
            3,
            &[(&[0], 2)],
            "leg 0 takes edge 0 in `b`, where it does not start, in its last round",
        ),
        (
            3,
            &[(&[0, 3], 1)],
            "leg 0 meets the zero test of edge 3 at 10",
        ),
        (
            3,
            &[(&[0, 4], 1)],
            "the run ends in `z` at 8, and not in `z` at 0",
        ),
        (
            3,
            &[(&[5], 1)],
            "leg 0 takes edge 5, and the edges are 0..5",
        ),
        (3, &[(&[0], -1)], "leg 0 is taken -1 times"),
        (-1, &[], "`p` is -1, and no parameter is negative"),
    ] {
        assert_eq!(check(p, legs), expected);
    }
    let unnamed = Run::new(Model::from_iter([("q", 1)]), []);
    assert_eq!(
        automaton.check(&unnamed).unwrap_err().kind(),
        ErrorKind::Name
    );
}

#[test]
fn a_long_chain_is_linear_and_a_large_tangle_is_refused() {
    let chain: Vec<_> = (0..5000)
        .map(|state| format!("{state} +p{state} {}", state + 1))
        .collect();
    let formula = automaton_to_formula(&automaton(&format!(
        "a 0 0, {}, 5000 -7 z",
        chain.join(", ")
    )));
    assert!(formula.unwrap().target().to_smtlib().len() < 500_000);

    let ring: Vec<_> = (0..300)
        .map(|state| format!("{state} +p {0}, {0} -3 {state}", (state + 1) % 300))
        .collect();
    let refused = automaton_to_formula(&automaton(&format!("a 0 0, {}, 0 0 z", ring.join(", "))));
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::TooLarge);
}
