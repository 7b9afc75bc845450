use super::{Gate, Member, Move, Rule, Tableau, UniformFamily};
use crate::random::Random;
use crate::{Budget, ErrorKind, Int, Reason};
use std::sync::atomic::{AtomicUsize, Ordering};

/// A family of width 2^100 with one word input, which counts the gates that it is asked for.
struct Described {
    size: Int,
    gate: fn(&Int) -> Gate,
    asked: AtomicUsize,
}

fn described(size: impl Into<Int>, gate: fn(&Int) -> Gate) -> Described {
    let (size, asked) = (size.into(), AtomicUsize::new(0));
    Described { size, gate, asked }
}

impl UniformFamily for Described {
    fn size(&self, _: usize) -> Int {
        self.size.clone()
    }

    fn width(&self, _: usize) -> Int {
        Int::pow2(100)
    }

    fn gate(&self, _: usize, index: &Int) -> Gate {
        self.asked.fetch_add(1, Ordering::Relaxed);
        (self.gate)(index)
    }

    fn word_inputs(&self, _: usize) -> Vec<Int> {
        vec![64.into()]
    }
}

#[test]
fn only_the_needed_gates_are_visited() {
    let doubling = described(Int::pow2(200), |index| match index.is_zero() {
        true => Gate::Input(1),
        false => Gate::Add(index / 2, index / 2),
    });
    let member = Member::new(&doubling, 1).unwrap();
    assert_eq!(member.eval([0, 5]).unwrap(), Int::from(5) << 200);
    assert_eq!(doubling.asked.load(Ordering::Relaxed), 201);
    let circuit = member.to_circuit().unwrap();
    assert_eq!(
        circuit.to_string(),
        format!("<{}>(x: [bit; 1], z0: word<64>)", Int::pow2(100))
    );
    assert_eq!(
        (circuit.gate_count(), circuit.eval([1, 1])),
        (200, Ok(Int::pow2(200)))
    );
    assert_eq!(member.eval([2, 5]).unwrap_err().kind(), ErrorKind::Width);
}

#[test]
fn a_low_window_skips_the_gates_above_it() {
    // The input, repeated 2^80 times at a distance of 8 bits.
    let repeated = described(Int::pow2(81) + 1, |index| match index.bit(0) {
        _ if index.is_zero() => Gate::Input(0),
        true => Gate::Shl(index - 1, 8.into()),
        false => Gate::Add(index - 1, Int::ZERO),
    });
    let member = Member::new(&repeated, 0).unwrap();
    assert_eq!(member.eval_window([0xAB], 4, 16).unwrap(), 0xBABA);
    assert_eq!(repeated.asked.load(Ordering::Relaxed), 7);
    let stopped = member.eval_with([1], &Budget::new().steps(10_000));
    assert_eq!(stopped.unwrap_err().reason(), Some(&Reason::Steps));
}

#[test]
fn bad_descriptions_are_errors() {
    let message = |size: i64, gate| {
        let family = described(size, gate);
        Member::new(&family, 0)
            .and_then(|member| member.eval([0]))
            .unwrap_err()
            .to_string()
    };
    let forwards = message(9, |index| Gate::Mul(Int::ZERO, index + 1));
    assert_eq!(forwards, "gate 8 points forwards: it reads gate 9");
    assert!(message(9, |index| Gate::Shl(index.clone(), Int::ONE)).contains("points forwards"));
    assert!(
        message(9, |index| Gate::Add(index - 5, index - 5)).starts_with("gate 3 reads gate -2")
    );
    assert!(message(9, |_| Gate::Input(1)).contains("reads input 1"));
    assert!(message(9, |_| Gate::Shr(Int::ZERO, (-1).into())).contains("negative"));
    assert!(message(0, |_| Gate::One).contains("the gates are 0..0"));
}

#[test]
fn a_value_that_cannot_be_held_is_named_by_its_number_in_the_family() {
    let squares = described(9001, |index| match index.is_zero() {
        true => Gate::Input(0),
        false => Gate::Mul(index - 100, index - 100),
    });
    let error = Member::new(&squares, 0)
        .unwrap()
        .eval_with([3], &Budget::new().bits(1 << 12));
    assert!(
        error
            .unwrap_err()
            .to_string()
            .ends_with("the gate `1200` cannot be held")
    );
}

fn simulate(rules: &[Rule], input: &[usize], steps: usize) -> Int {
    let mut tape = input.to_vec();
    tape.resize(input.len() + steps + 1, Rule::BLANK);
    let (mut state, mut head) = (0, 0);
    for _ in 0..steps {
        let Some(rule) = rules
            .iter()
            .find(|rule| (rule.state, rule.read) == (state, tape[head]))
        else {
            break;
        };
        (tape[head], state) = (rule.write, rule.next);
        match rule.movement {
            Move::Left if head == 0 => break,
            Move::Left => head -= 1,
            Move::Stay => {}
            Move::Right => head += 1,
        }
    }
    tape.iter()
        .enumerate()
        .map(|(position, &symbol)| Int::from(symbol == 1) << position)
        .sum()
}

fn random_rules(random: &mut Random) -> Vec<Rule> {
    let (states, symbols) = ([0, 1, usize::MAX], [0, 1, Rule::BLANK, 77]);
    let mut rules = Vec::new();
    for (state, read) in (0..12).map(|case| (states[case / 4], symbols[case % 4])) {
        let movement = [Move::Left, Move::Stay, Move::Right, Move::Right][random.below(4)];
        let (write, next) = (symbols[random.below(4)], states[random.below(3)]);
        rules.extend((!random.one_in(12)).then_some(Rule {
            state,
            read,
            write,
            movement,
            next,
        }));
    }
    rules
}

#[test]
fn the_tableau_agrees_with_a_direct_simulation() {
    let (mut random, mut changed) = (Random::new(1), 0);
    for _ in 0..80 {
        let (rules, steps) = (random_rules(&mut random), random.below(12));
        let input: Vec<usize> = (0..random.below(6)).map(|_| random.below(2)).collect();
        let family = Tableau::new(&rules, move |_| steps.into()).unwrap();
        let (member, expected) = (
            Member::new(&family, input.len()).unwrap(),
            simulate(&rules, &input, steps),
        );
        assert_eq!(
            member.eval(&input).unwrap(),
            expected,
            "{rules:?} on {input:?}"
        );
        assert_eq!(
            member.eval_window(&input, 1, 2).unwrap(),
            (&expected >> 1) & 3
        );
        assert!(
            (0..member.size().to_i64().unwrap()).all(|index| member.gate(&index.into()).is_ok())
        );
        changed += usize::from(expected != simulate(&[], &input, 0));
    }
    assert!(changed > 30, "{changed}");
}

#[test]
fn a_tableau_of_exponential_size_is_described_gate_by_gate() {
    let mut random = Random::new(2);
    let rules = random_rules(&mut random);
    let family = Tableau::new(&rules, Int::pow2).unwrap();
    let member = Member::new(&family, 100).unwrap();
    assert!(*member.size() > Int::pow2(200) && *member.width() > Int::pow2(100));
    for _ in 0..200 {
        assert!(member.gate(&(random.bits(250) % member.size())).is_ok());
    }
    let twice = Tableau::new(&[rules[0], rules[0]], Int::pow2);
    assert_eq!(twice.unwrap_err().kind(), ErrorKind::Argument);
}
