//! Random programs on words, against plain evaluation and brute force.

use super::BitRule::{self, *};
use super::import::{Import, set_bezout_parts};
use super::plan::Plan;
use super::words::Node;
use crate::circuit::tests::{Operations, Sample};
use crate::formula::{BitOp, FormulaBuilder, Prop, Rounding, Sort, Term, Var};
use crate::random::Random;
use crate::solve::context::{Context, Rule};
use crate::{Budget, Formula, Int, Verdict};

const REWRITES: [BitRule; 7] = [
    Ranges,
    Fields,
    Congruences,
    Choices,
    NormalForms,
    Carries,
    Powers,
];

/// Rules to switch off, so that each method has to answer by itself.
const ALONE: [&[BitRule]; 5] = [
    &[AsWritten, Samples, Blasting],
    &[AsWritten, Samples, Arithmetic],
    &[AsWritten, Samples, Arithmetic, Enumeration],
    &[AsWritten, Samples, Arithmetic, Enumeration, Diagrams],
    &[],
];

struct Program {
    builder: FormulaBuilder,
    random: Random,
    width: usize,
    inputs: Vec<(Var, Int, Int)>,
    values: Vec<Term>,
}

impl Program {
    fn new(seed: u64, width: usize, inputs: usize, steps: usize, has_products: bool) -> Program {
        let mut program = Program {
            builder: Formula::builder(),
            random: Random::new(seed),
            width,
            inputs: Vec::new(),
            values: Vec::new(),
        };
        (0..inputs).for_each(|index| program.add_input(index));
        for _ in 0..steps {
            let value = program.operation(has_products);
            program.values.push(value);
        }
        program
    }

    fn add_input(&mut self, index: usize) {
        let size = Int::pow2(self.width);
        let (low, high) = match self.random.below(6) {
            0 => (-(&size >> 1), (size >> 1) - 1),
            1 => (Int::ZERO, self.random.bits(self.width) + 1),
            2 => {
                let low = self.random.bits(self.width + 1) - size;
                (low.clone(), low + self.random.bits(self.width.div_ceil(2)))
            }
            _ => (Int::ZERO, size - 1),
        };
        let var = self.builder.declare(&format!("x{index}"), Sort::Int);
        self.builder.demand(|b| b.ge(var, &low));
        self.builder.demand(|b| b.le(var, &high));
        self.inputs.push((var, low, high));
        self.values.push(var.into());
    }

    fn constant(&mut self) -> Int {
        let bits = self.random.below(self.width + 1);
        match self.random.below(5) {
            0 => Int::pow2(bits),
            1 => Int::pow2(bits) - 1,
            2 => self.random.between(-3, 3).into(),
            _ => self.random.bits(self.width),
        }
    }

    /// Recent values are favoured, so that operations nest.
    fn operand(&mut self) -> Term {
        let count = self.values.len();
        match self.random.below(6) {
            0 => self.constant().into(),
            1..=3 => self.values[count - 1 - self.random.below(count.min(3))].clone(),
            _ => self.values[self.random.below(count)].clone(),
        }
    }

    fn condition(&mut self) -> Prop {
        let (a, b, c) = (self.operand(), self.operand(), self.constant());
        match self.random.below(7) {
            0 => self.builder.eq(a, b),
            1 => self.builder.ne(a, b),
            2 => self.builder.le(a, c),
            3 => self.builder.divides(c, a),
            4 => {
                let parts = [self.builder.ge(&a, b), self.builder.lt(a, c)];
                self.builder.and(parts)
            }
            _ => self.builder.lt(a, b),
        }
    }

    fn operation(&mut self, has_products: bool) -> Term {
        let (a, b, c, test) = (
            self.operand(),
            self.operand(),
            self.constant(),
            self.condition(),
        );
        let (width, offset) = (self.width, self.random.below(self.width));
        let (size, unit) = (Int::pow2(width), Int::pow2(offset));
        let op = [BitOp::And, BitOp::Or, BitOp::Xor][self.random.below(3)];
        let ways = [
            Rounding::Zero,
            Rounding::Down,
            Rounding::Up,
            Rounding::Euclid,
        ];
        let (way, builder) = (ways[self.random.below(4)], &mut self.builder);
        match self.random.below(if has_products { 27 } else { 22 }) {
            0 | 1 => builder.rem_euclid(a + b, size),
            2 | 3 => builder.rem_euclid(a - b, size),
            4 => builder.rem_euclid(a * c, size),
            5 => builder.shr(a, offset as u32),
            6 => builder.rem_euclid(a * unit, size),
            7 => builder.rem_euclid(&a * &unit, size) + builder.shr(a, (width - offset) as u32),
            8 => builder.rem_euclid(a + (&size >> 1), &size) - (size >> 1),
            9 => a * unit + b,
            10 => -a + (size - 1),
            11 => builder.select(test, a, b),
            12 => builder.select(test, &a + c, a),
            13 => builder.select(test, -1, 0),
            14 => builder.quotient(way, a, c),
            15 => builder.remainder(way, a, c),
            16 => builder.bitwise(op, width as u32, a, c),
            17 => builder.bitwise(op, offset as u32 + 1, a, b),
            18..=20 => builder.bitwise(op, width as u32, a, b),
            21 => {
                // One bit of a function of two words and their sum or difference.
                let carry = builder.select(test, 1, 0) * self.random.between(0, 1);
                let sum = &a + (&b + carry) * [1, -1][self.random.below(2)];
                let mut words = vec![a, b, builder.rem_euclid(sum, size)];
                for _ in 0..4 {
                    let op = [BitOp::And, BitOp::Or, BitOp::Xor][self.random.below(3)];
                    let other = &words[self.random.below(words.len())];
                    let other = if self.random.one_in(3) {
                        -other - 1
                    } else {
                        other.clone()
                    };
                    words.push(builder.bitwise(op, width as u32, &words[words.len() - 1], other));
                }
                builder.shr(&words[6], width as u32 - 1)
            }
            22 => builder.gcd(a, b),
            23 => {
                let (step, bigger) = (builder.select(test, &c, 0), &a + c);
                builder.mul(&bigger, &bigger) - builder.mul(&a + &step, a + step)
            }
            24 => {
                let product = builder.mul(a, b);
                builder.rem_euclid(product, size * unit)
            }
            25 => builder.quotient(way, a, b),
            _ => builder.remainder(way, a, b),
        }
    }

    fn require(&mut self, count: usize) {
        for _ in 0..count {
            let condition = self.condition();
            self.builder.require(condition);
        }
    }

    fn formula(&self) -> Formula {
        self.builder.clone().finish().unwrap()
    }

    /// The values of all variables at these inputs, if they are a solution.
    fn run(&self, formula: &Formula, inputs: &[Int]) -> Option<Vec<Int>> {
        let mut point = inputs.to_vec();
        point.resize(formula.variable_count(), Int::ZERO);
        (formula.evaluate_definitions(&mut point, &Budget::new().start())).unwrap();
        set_bezout_parts(formula, &mut point);
        let truth = formula.truth_values(&point);
        (formula.assertions().iter().all(|a| truth[a.prop.index()])).then_some(point)
    }

    fn all_inputs(&self) -> Vec<Vec<Int>> {
        let mut all = vec![Vec::new()];
        for (_, low, high) in &self.inputs {
            let values = low.to_i64().unwrap()..=high.to_i64().unwrap();
            let extend = |x: i64| all.iter().map(move |old| [old, &[x.into()][..]].concat());
            all = values.flat_map(extend).collect();
        }
        all
    }

    fn some_inputs(&mut self) -> Vec<Int> {
        let value = |(_, low, high): &(Var, Int, Int)| match self.random.below(6) {
            0 => low.clone(),
            1 => high.clone(),
            _ => low + self.random.bits(self.width + 8) % (high - low + 1),
        };
        self.inputs.iter().map(value).collect()
    }
}

fn rules(disabled: impl IntoIterator<Item = BitRule>) -> Vec<Rule> {
    disabled.into_iter().map(Rule::Bits).collect()
}

/// No rewrite rule for half of the seeds, and otherwise each one in turn.
fn one_rewrite(seed: u64) -> Option<BitRule> {
    REWRITES.get(seed as usize / 5 % 14).copied()
}

/// The graph must give each variable its value, keep each node in its range, and accept the same
/// inputs as the formula.
fn check_rewriting(seeds: std::ops::Range<u64>) {
    let (meter, mut compared) = (Budget::new().start(), 0);
    for seed in seeds.clone() {
        let width = [3, 5, 8, 16, 64][seed as usize % 5];
        let mut program = Program::new(seed, width, 3, 16, true);
        program.require(seed as usize % 3);
        let (formula, disabled) = (program.formula(), rules(one_rewrite(seed)));
        let plan = Plan::new(&formula, &mut Context::new(&meter, true, &disabled)).unwrap();
        let import = Import::new(&formula, plan, &disabled, &meter).unwrap();
        let graph = &import.graph;
        let nodes: Vec<Var> = (0..graph.len()).map(Var::new).collect();
        for _ in 0..8 {
            let inputs = program.some_inputs();
            let value = |node: &Var| match graph.node(*node) {
                Node::Input(var) => graph.first_range(*node).clamp(inputs[var.index()].clone()),
                _ => Int::ZERO,
            };
            let mut values: Vec<Int> = nodes.iter().map(value).collect();
            graph.evaluate(&nodes, &mut values, &meter).unwrap();
            let ours = import.solution(&nodes, values.clone()).unwrap();
            if !graph.is_met(&values) {
                assert_eq!(program.run(&formula, &inputs), None, "seed {seed}");
                continue;
            }
            assert_eq!(program.run(&formula, &ours[..3]), Some(ours), "seed {seed}");
            for (node, value) in nodes.iter().zip(values) {
                assert_eq!(
                    graph.node_range(*node).clamp(value.clone()),
                    value,
                    "seed {seed}"
                );
            }
            compared += 1;
        }
    }
    assert!(compared > 3 * seeds.count());
}

/// Gives the number of formulas that were left undecided.
fn check_verdicts(seeds: std::ops::Range<u64>) -> usize {
    let (mut undecided, mut verdicts) = (0, [0; 2]);
    for seed in seeds.clone() {
        let (width, inputs) = [(2, 3), (3, 2), (4, 2), (7, 1)][seed as usize / 50 % 4];
        let mut program = Program::new(seed, width, inputs, 10, seed % 3 == 0);
        program.require(seed as usize % 2);
        // Asking for a rare value, or one just beyond, keeps ranges from deciding the formula.
        let (before, last) = (program.formula(), program.operand() + program.operand());
        let points = program.all_inputs().into_iter();
        let reached: Vec<Int> = (points.filter_map(|inputs| program.run(&before, &inputs)))
            .map(|point| last.eval(&point))
            .collect();
        let near = reached.get(program.random.below(reached.len())).cloned();
        let wanted = near.unwrap_or_default() + program.random.between(-1, 1);
        program.builder.demand(|b| b.eq(last, &wanted));
        let disabled = rules((ALONE[seed as usize % 5].iter().copied()).chain(one_rewrite(seed)));
        let meter = Budget::new().steps(2_000_000).start();
        match program.formula().solve_without(&disabled, &meter) {
            Err(crate::Reason::Internal(fault)) => panic!("seed {seed}: {fault}"),
            Err(_) => undecided += 1,
            Ok(verdict) => {
                assert_eq!(verdict.is_sat(), reached.contains(&wanted), "seed {seed}");
                verdicts[usize::from(verdict.is_sat())] += 1;
            }
        }
    }
    assert!(
        verdicts
            .iter()
            .all(|&count| 5 * count > seeds.clone().count())
    );
    undecided
}

/// A circuit's call must allow its true outputs and no others.
fn check_circuits(seeds: std::ops::Range<u64>) -> usize {
    let mut undecided = 0;
    for seed in seeds {
        let mut random = Random::new(seed);
        let width = [1, 2, 3, 5, 8, 13][random.below(6)];
        let sample = Sample::new(&mut random, width, 8, Operations::All);
        let inputs: Vec<Int> = sample.inputs(&mut random).iter().map(Int::from).collect();
        let mut b = Formula::builder();
        let mut ports: Vec<Term> = inputs.iter().map(Term::from).collect();
        // One input is left open, and is pinned by a constraint that no rule reads as a bound.
        let (open, position) = (b.declare("x", Sort::Nat), random.below(inputs.len()));
        ports[position] = open.into();
        b.demand(|b| b.divides(Int::pow2(width) + 1, open - &inputs[position]));
        let expected = sample.circuit.eval_all(&inputs).unwrap();
        let outputs: Vec<Var> = expected
            .iter()
            .map(|_| b.hidden("out", Sort::Nat))
            .collect();
        ports.extend(outputs.iter().map(Term::from));
        let words = crate::solve::WordCircuit::new(&sample.circuit).unwrap();
        b.demand(|b| crate::formula::Meaning::state(&words, b, &ports));
        let disabled = rules((ALONE[seed as usize % 5].iter().copied()).chain(one_rewrite(seed)));
        let meter = Budget::new().steps(2_000_000).start();
        match b.finish().unwrap().solve_without(&disabled, &meter) {
            Ok(Verdict::Sat(model)) => {
                let found: Vec<Int> = outputs.iter().map(|&var| model[var].clone()).collect();
                assert_eq!(found, expected, "seed {seed}");
            }
            Err(crate::Reason::Steps | crate::Reason::Outside(_)) => undecided += 1,
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    undecided
}

#[test]
fn rewriting_keeps_values_and_ranges() {
    check_rewriting(0..500);
}

#[test]
fn each_method_agrees_with_brute_force() {
    let undecided = check_verdicts(0..600);
    assert!(undecided <= 6, "{undecided} undecided");
}

#[test]
fn circuits_as_words_give_the_outputs_of_the_evaluator() {
    let undecided = check_circuits(0..200);
    assert!(undecided <= 4, "{undecided} undecided");
}

#[test]
#[ignore = "takes minutes; run it with --release"]
fn many_more_random_programs() {
    check_rewriting(0..100_000);
    let (formulas, circuits) = (check_verdicts(0..100_000), check_circuits(0..10_000));
    println!("undecided: {formulas} formulas and {circuits} circuits");
    assert!(formulas <= 1000 && circuits <= 200);
}
