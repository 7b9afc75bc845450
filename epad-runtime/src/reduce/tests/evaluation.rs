use super::assignments;
use super::clauses::extensions;
use crate::random::Random;
use crate::reduce::*;
use crate::uniform::{Gate, Member, UniformFamily};
use crate::{ErrorKind, Int};

/// The given gates, and then the constant 0 up to `size`. The last given gate is the output.
#[derive(Clone)]
pub struct Listed {
    pub width: Int,
    pub word: usize,
    pub gates: Vec<Gate>,
    pub size: Int,
}

impl UniformFamily for Listed {
    fn size(&self, _: usize) -> Int {
        self.size.clone()
    }

    fn width(&self, _: usize) -> Int {
        self.width.clone()
    }

    fn gate(&self, _: usize, index: &Int) -> Gate {
        index
            .to_usize()
            .and_then(|index| self.gates.get(index))
            .cloned()
            .unwrap_or(Gate::Zero)
    }

    fn output(&self, _: usize) -> Int {
        (self.gates.len() - 1).into()
    }

    fn word_inputs(&self, _: usize) -> Vec<Int> {
        vec![self.word.into()]
    }
}

/// One Boolean input and one word.
pub fn random_family(seed: u64, width: usize, operations: usize) -> Listed {
    let mut random = Random::new(seed);
    let mut gates = vec![Gate::Zero, Gate::One, Gate::Input(0), Gate::Input(1)];
    for _ in 0..operations {
        let (last, other) = (
            Int::from(gates.len() - 1),
            Int::from(1 + random.below(gates.len() - 1)),
        );
        gates.push(match random.below(6) {
            0 | 1 => Gate::Add(other, last),
            2 | 3 => Gate::Mul(last, other.max(3.into())),
            4 => Gate::Shl(last, random.below(3).into()),
            _ => Gate::Shr(last, random.below(3).into()),
        });
    }
    Listed {
        width: width.into(),
        word: width.max(2) - 1,
        size: gates.len().into(),
        gates,
    }
}

fn solution(family: &Listed, bit: bool, word: usize) -> [Int; 3] {
    let inputs = [Int::from(bit), word.into()];
    let output = Member::new(family, 1).unwrap().eval(&inputs).unwrap();
    [bit.into(), word.into(), output]
}

#[test]
fn the_prefix_extends_exactly_if_its_output_is_right() {
    for seed in 0..24 {
        let (width, word) = [(1, 1), (2, 1), (3, 2), (4, 3)][seed as usize % 4];
        let family = random_family(seed, width, 4);
        let reduction =
            evaluation_to_exact_two(&Evaluation::new(family.clone(), 1).unwrap()).unwrap();
        assert_eq!(*reduction.target().prefix_length(), 1 + word + width + 1);
        for inputs in assignments(1 + word).step_by(3) {
            let value = inputs[1..]
                .iter()
                .rev()
                .fold(0, |sum, &bit| 2 * sum + usize::from(bit));
            let expected = solution(&family, inputs[0], value);
            let prefixes =
                assignments(width).map(|output| [&inputs[..], &output, &[true]].concat());
            let found: Vec<_> = prefixes
                .flat_map(|prefix| extensions(reduction.target(), &prefix))
                .collect();
            assert_eq!(found, [reduction.encode(&expected).unwrap()], "seed {seed}");
            let complement: Vec<bool> = found[0].iter().map(|value| !value).collect();
            assert_eq!(reduction.decode(&complement).unwrap(), expected);
        }
    }
}

#[test]
fn a_large_member_is_laid_out_in_equal_blocks() {
    let family = Listed {
        size: 4097.into(),
        ..random_family(11, 2, 6)
    };
    let reduction = evaluation_to_exact_two(&Evaluation::new(family.clone(), 1).unwrap()).unwrap();
    assert_eq!(*reduction.target().clause_count(), 2 + 4097 * 2 * 6);
    let expected = solution(&family, true, 1);
    assert_eq!(
        reduction
            .decode(&reduction.encode(&expected).unwrap())
            .unwrap(),
        expected
    );

    let gates = vec![Gate::Input(1), Gate::Mul(0.into(), 0.into())];
    let vast = Listed {
        width: Int::pow2(70),
        word: 9,
        gates,
        size: Int::pow2(80),
    };
    let evaluation = Evaluation::new(vast, 1).unwrap();
    let instance = evaluation_to_exact_two(&evaluation)
        .unwrap()
        .target()
        .clone();
    // Column 5 and row 2 of the product multiply bits 3 and 2 of the word.
    let adder = Int::pow2(70) * (Int::pow2(70) + 1) + 5 * 6 + 2 * 2;
    assert_eq!(
        instance.clause(Int::pow2(70) + adder * 2).unwrap()[..2],
        [5, 4]
    );
    assert_eq!(
        evaluation_to_formula(&evaluation, &Definition::Literals)
            .unwrap_err()
            .kind(),
        ErrorKind::Stopped
    );
}

#[test]
fn a_tiny_member_runs_end_to_end_as_a_functional_formula() {
    // z * z + x
    let gates = vec![
        Gate::Input(0),
        Gate::Input(1),
        Gate::Mul(1.into(), 1.into()),
        Gate::Add(0.into(), 2.into()),
    ];
    for (width, definition, points) in [
        (3, Definition::Literals, 0..8),
        (1, Definition::Circuit, 3..4),
    ] {
        let family = Listed {
            width: width.into(),
            word: width.min(2),
            gates: gates.clone(),
            size: 4.into(),
        };
        let reduction =
            evaluation_to_formula(&Evaluation::new(family, 1).unwrap(), &definition).unwrap();
        let declared: Vec<_> = reduction
            .target()
            .variables()
            .map(|(name, _)| name)
            .collect();
        assert_eq!(declared, ["in[0]", "in[1]", "out"]);
        for (x, z) in points.map(|point| (point % 2, point / 2)) {
            let expected = [x, z, (z * z + x) % (1 << width)].map(Int::from);
            let mut model = reduction.encode(&expected).unwrap();
            assert_eq!(
                declared
                    .iter()
                    .map(|&name| model[name].clone())
                    .collect::<Vec<_>>(),
                expected
            );
            assert_eq!(reduction.decode(&model).unwrap(), expected);
            model.set("out", &expected[2] + 1).unwrap();
            assert!(reduction.target().check(&model).is_err());
        }
        assert_eq!(
            reduction
                .encode(&[0, 0, 1].map(Int::from))
                .unwrap_err()
                .to_string(),
            "the output is 0, and not 1"
        );
    }
}
