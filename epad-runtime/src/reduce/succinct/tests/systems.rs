//! Circuits and instances against the solutions of their systems.

use super::{meter, solutions};
use crate::circuit::{Circuit, CircuitBuilder, Wire};
use crate::random::Random;
use crate::reduce::evaluation::to_exact_two;
use crate::reduce::succinct::{Occurrences, System};
use crate::reduce::tests::evaluation::{Listed, random_family};
use crate::reduce::tests::integer::random_instance;
use crate::reduce::{Evaluation, ExactTwo, evaluation_to_exact_two};
use crate::uniform::{Gate, Member, Move, Rule, Tableau, UniformFamily};
use crate::{ErrorKind, Int};

/// One input, every kind of gate, and the last gates as outputs.
fn random_circuit(seed: u64, width: usize, bits: usize, outputs: usize) -> Circuit {
    use CircuitBuilder as B;
    let binary: [fn(&mut B, Wire, Wire) -> Wire; 16] = [
        B::add,
        B::mul,
        B::sub,
        B::div,
        B::rem,
        B::and,
        B::or,
        B::xor,
        B::eq,
        B::ne,
        B::lt,
        B::le,
        B::shl_by,
        B::shr_by,
        B::rotate_left_by,
        B::rotate_right_by,
    ];
    let (mut random, mut b) = (Random::new(seed), Circuit::builder(width));
    let mut wires = vec![b.input("i", bits)];
    for _ in 0..outputs + 2 {
        let [x, y] = [0, 1].map(|_| wires[random.below(wires.len())]);
        let constant = b.constant(random.below(1 << width));
        let y = if random.one_in(3) { constant } else { y };
        let (x, y) = if random.one_in(2) { (x, y) } else { (y, x) };
        wires.push(match random.below(20) {
            16 => b.not(x),
            17 => b.shl(x, random.below(width)),
            18 => b.shr(x, random.below(width)),
            19 => b.rotate_left(x, random.below(width)),
            op => binary[op](&mut b, x, y),
        });
    }
    wires[3..].iter().for_each(|&wire| b.output(wire));
    b.finish().unwrap()
}

#[test]
fn a_circuit_has_one_solution_at_each_input_and_that_gives_its_outputs() {
    for seed in 0..300 {
        let width = 1 + seed as usize % 6;
        let bits = width.min(2 + seed as usize / 6 % 3);
        let (circuit, mut system) = (random_circuit(seed, width, bits, 6), System::default());
        let input = system.bits(bits);
        let mut terms = vec![input.clone()];
        terms.extend(system.run(&circuit, &input, &meter()).unwrap());
        let row = |input: i128| {
            let outputs = circuit.eval_all([input]).unwrap().into_iter();
            let outputs = outputs.map(|value| i128::try_from(value).unwrap());
            [input].into_iter().chain(outputs).collect::<Vec<_>>()
        };
        let expected: Vec<_> = (0..1 << bits).map(row).collect();
        assert_eq!(solutions(&system, &terms), expected, "seed {seed}");
    }
}

/// Compares the solutions with the instance's own literals.
fn check_occurrences(instance: &ExactTwo) {
    let (mut expected, mut found) = (Vec::new(), Vec::new());
    for index in 0..i128::try_from(instance.clause_count()).unwrap() {
        for literal in instance.clause(index).unwrap() {
            let literal = i128::try_from(literal).unwrap();
            expected.push(vec![index, literal.abs(), (literal < 0).into()]);
        }
    }
    for part in Occurrences::of(instance, &meter()).unwrap() {
        found.extend(solutions(&part.system, &part.literal));
    }
    expected.sort();
    found.sort();
    assert_eq!(found, expected);
}

#[test]
fn each_literal_of_an_instance_is_one_solution() {
    for seed in 0..30 {
        let (variables, clauses) = (1 + seed as usize % 9, 1 + seed as usize % 8);
        check_occurrences(&random_instance(seed, variables, clauses));
        let circuit = random_circuit(seed, 5, 3, 8);
        check_occurrences(&ExactTwo::succinct(variables, clauses, &circuit).unwrap());
    }
}

/// The instance in which every gate has the same room, as it has in a large member.
fn instance_of(family: impl UniformFamily + Send + Sync + 'static, n: usize) -> ExactTwo {
    let reduction = to_exact_two(&Evaluation::new(family, n).unwrap(), 0);
    reduction.unwrap().target().clone()
}

#[test]
fn each_literal_of_a_listed_member_is_one_solution() {
    for seed in 0..16 {
        let family = random_family(seed, 1 + seed as usize % 4, seed as usize / 3);
        let packed = evaluation_to_exact_two(&Evaluation::new(family.clone(), 1).unwrap());
        check_occurrences(packed.unwrap().target());
        if seed % 3 == 1 {
            check_occurrences(&instance_of(family, 1));
        }
    }
}

/// The listed gates, with a second word and this description.
#[derive(Clone)]
struct Described(Listed, Option<Circuit>);

impl UniformFamily for Described {
    fn size(&self, _: usize) -> Int {
        self.0.gates.len().into()
    }

    fn width(&self, n: usize) -> Int {
        self.0.width(n)
    }

    fn gate(&self, n: usize, index: &Int) -> Gate {
        self.0.gate(n, index)
    }

    fn output(&self, n: usize) -> Int {
        self.0.output(n)
    }

    fn word_inputs(&self, _: usize) -> Vec<Int> {
        vec![2.into(), 3.into()]
    }

    fn description(&self, _: usize) -> Option<Circuit> {
        self.1.clone()
    }
}

/// Every kind of gate, as the operand of every kind.
fn described() -> Described {
    let rows = [
        [1, 7, 7],
        [2, 0, 9],
        [2, 1, 0],
        [2, 2, 0],
        [4, 2, 3],
        [3, 4, 1],
        [5, 5, 1],
        [6, 6, 2],
        [4, 7, 0],
        [0, 3, 3],
        [3, 9, 6],
        [4, 5, 4],
        [6, 11, 1],
    ];
    let gate = |[kind, a, b]: [usize; 3]| match kind {
        0 => Gate::Zero,
        1 => Gate::One,
        2 => Gate::Input(a),
        _ => [Gate::Add, Gate::Mul, Gate::Shl, Gate::Shr][kind - 3](a.into(), b.into()),
    };
    // Each output reads a table of four bits a gate.
    let mut b = Circuit::builder(64);
    let (index, fifteen) = (b.input("gate", 4), b.constant(15));
    let offset = b.shl(index, 2);
    for part in 0..3 {
        let table = b.constant(rows.iter().rfold(0, |high, row| high * 16 + row[part]));
        let moved = b.shr_by(table, offset);
        let field = b.and(moved, fifteen);
        b.output(field);
    }
    let listed = Listed {
        gates: rows.map(gate).to_vec(),
        ..random_family(0, 3, 0)
    };
    Described(listed, Some(b.finish().unwrap()))
}

#[test]
fn each_literal_of_a_described_member_is_one_solution() {
    check_occurrences(&instance_of(described(), 1));
}

#[test]
#[ignore = "takes five seconds"]
fn each_literal_of_a_tableau_is_one_solution() {
    check_occurrences(&instance_of(increment(1.into()), 1));
}

#[test]
fn a_family_needs_a_true_description_or_few_gates() {
    let failure = |instance: ExactTwo| Occurrences::of(&instance, &meter()).err().unwrap();
    let mut wrong = described();
    wrong.0.gates[5] = Gate::Add(4.into(), 2.into());
    let message = failure(instance_of(wrong, 1)).to_string();
    assert!(
        message.ends_with("does not give Add(4, 2) for gate 5"),
        "{message}"
    );
    let misshapen = Described(described().0, Some(random_circuit(0, 4, 4, 2)));
    let message = failure(instance_of(misshapen, 1)).to_string();
    assert!(message.ends_with("needs one input of 4 bits, and three outputs"));
    let opaque = Listed {
        size: Int::pow2(80),
        ..random_family(0, 3, 2)
    };
    assert_eq!(failure(instance_of(opaque, 1)).kind(), ErrorKind::TooLarge);
}

/// A machine that adds 1, and then walks back and forth.
pub(super) fn increment(steps: Int) -> Tableau {
    let rule = |state, read, write, movement, next| Rule {
        state,
        read,
        write,
        movement,
        next,
    };
    let rules = [
        rule(0, 1, 0, Move::Right, 0),
        rule(0, 0, 1, Move::Stay, 1),
        rule(0, Rule::BLANK, 1, Move::Stay, 1),
        rule(1, 1, 1, Move::Left, 0),
    ];
    Tableau::new(&rules, move |_| steps.clone()).unwrap()
}

#[test]
fn a_tableau_is_described_at_every_gate() {
    let (mut random, huge) = (Random::new(1), Int::pow2(100));
    for (steps, n) in [
        (0.into(), 0),
        (0.into(), 3),
        (1.into(), 1),
        (4.into(), 2),
        (2.into(), 5),
        (huge, 9),
    ] {
        let family = increment(steps);
        let (member, circuit) = (
            Member::new(&family, n).unwrap(),
            family.description(n).unwrap(),
        );
        let indices: Vec<Int> = match member.size().to_usize() {
            Some(size) => (0..size).map(Int::from).collect(),
            None => (0..100)
                .map(|_| member.size() * Int::from(random.below(1 << 30)) / (1i64 << 30))
                .chain((1..20).map(|back| member.size() - back))
                .collect(),
        };
        for index in indices {
            let outputs = circuit.eval_all([&index]).unwrap();
            assert_eq!(
                Gate::described(&outputs),
                Some(member.gate(&index).unwrap()),
                "{index}"
            );
        }
    }
}
