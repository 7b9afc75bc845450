//! The three facts about packed tables, at the least scales that they allow.

use crate::Int;
use crate::boolean::packing::{Layout, Packer};
use crate::random::Random;

/// The sum of `2^sum(a[i] * offsets[i])` over the true entries `a`.
fn packed(table: &[bool], offsets: &[Int]) -> Int {
    let position = |entry: usize| {
        let set = offsets
            .iter()
            .enumerate()
            .filter(|(variable, _)| entry >> variable & 1 == 1);
        set.map(|(_, offset)| offset.to_usize().unwrap()).sum()
    };
    (0..table.len())
        .filter(|&entry| table[entry])
        .map(|entry| Int::pow2(position(entry)))
        .sum()
}

fn base_five(scale: usize, variables: usize) -> Vec<Int> {
    (0..variables)
        .map(|variable| Int::from(5).pow(variable) * scale as i64)
        .collect()
}

fn random_table(random: &mut Random, variables: usize) -> Vec<bool> {
    let sparsity = 2 + random.below(9);
    (0..1 << variables)
        .map(|_| !random.one_in(sparsity))
        .collect()
}

/// The circuit's diagonal of `f` and either `g` or one side of the last variable.
fn diagonal(f: &[bool], g: Result<&[bool], usize>, targets: &[Int]) -> Int {
    let variables = targets.len();
    let scale: Int = targets.iter().sum::<Int>() + 3 * variables as i64 + 2;
    let offsets = base_five(scale.to_usize().unwrap(), variables);
    let layout = Layout { variables, scale };
    let mut packer = Packer::new(layout.width());
    let f = packer.builder.constant(packed(f, &offsets));
    let g = match g {
        Ok(table) => packer.builder.constant(packed(table, &offsets)),
        Err(side) => {
            let cube = packer.cube(&layout);
            packer.variable(&cube, variables - 1)[side]
        }
    };
    let targets: Vec<_> = targets.iter().map(|target| packer.power(target)).collect();
    let diagonal = packer.diagonal(&layout, &targets);
    let output = packer.common(f, g, &diagonal);
    packer.builder.output(output);
    let circuit = packer.builder.finish().unwrap();
    let value = circuit.eval([]).unwrap();
    assert_eq!(circuit.eval_window([], 0, circuit.width()).unwrap(), value);
    value
}

fn both(f: &[bool], g: &[bool]) -> Vec<bool> {
    f.iter().zip(g).map(|(f, g)| f & g).collect()
}

#[test]
fn the_diagonal_goes_to_any_offsets() {
    let mut random = Random::new(1);
    for variables in (0..60).map(|round| round % 6) {
        let [f, g] = [(); 2].map(|()| random_table(&mut random, variables));
        let targets: Vec<Int> = (0..variables).map(|_| random.below(9).into()).collect();
        assert_eq!(
            diagonal(&f, Ok(&g), &targets),
            packed(&both(&f, &g), &targets)
        );
    }
}

#[test]
fn the_pointwise_product_is_the_conjunction() {
    let mut random = Random::new(2);
    for variables in (0..40).map(|round| round % 5) {
        let [f, g] = [(); 2].map(|()| random_table(&mut random, variables));
        let targets = base_five(1 + random.below(3), variables);
        assert_eq!(
            diagonal(&f, Ok(&g), &targets),
            packed(&both(&f, &g), &targets)
        );
    }
}

#[test]
fn restriction_fixes_the_last_variable() {
    let mut random = Random::new(3);
    for variables in (0..20).map(|round| round % 4) {
        let f = random_table(&mut random, variables + 1);
        let offsets = base_five(1 + random.below(3), variables);
        let targets = [&offsets[..], &[Int::ZERO]].concat();
        for (side, half) in f.chunks(1 << variables).enumerate() {
            assert_eq!(diagonal(&f, Err(side), &targets), packed(half, &offsets));
        }
    }
}
