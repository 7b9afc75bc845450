//! Families that rest on elementary number theory.

use super::Problem;
use super::stock::{MODEL_BITS, of_length, stock};
use crate::formula::{FormulaBuilder, Sort, Term, Var};
use crate::int::small_primes;
use crate::random::Random;
use crate::{Error, Formula, Int, Model};

stock! {
    /// Satisfiable: `size` steps of `x | y` and `x + 1 | y`. Consecutive numbers are coprime, so
    /// each step at least squares, and `y = x (x + 1)` works.
    lcm_chain(..=10000) "sat: a chain of common multiples, whose least model has over 2^size bits";
    /// Satisfiable: `x >= k`, `x | y`, `x + 1 | y` and `0 < y <= (k + 1) x`, for a `k` of `size`
    /// bits. The only solution has `x = k`.
    lcm_fits(..=10000) "sat: a common multiple just fits under a bound of size bits";
    /// Unsatisfiable: the same with `y <= k x`, though `y >= x (x + 1)`.
    lcm_tight(..=10000) "unsat: a common multiple just misses a bound of size bits";
    /// Unsatisfiable at one prime `p` only, which is 2 at size 2 and the next with each size. Atoms
    /// make `x + c` and `x + c + p` coprime for a `c` of each residue, so `p` divides no `x + c`.
    prime_blocked(..=1000) "unsat: solvable at every prime but one, which grows with the size";
    /// Satisfiable: the same with one residue left free.
    prime_open(..=1000) "sat: prime-blocked with one residue left free";
    /// Satisfiable: a cycle of `size` atoms `x[i] | x[i + 1] + c`, with all `x[i] >= size * c`.
    /// Descending by `c` to that bound is a solution.
    cycle(..=10000) "sat: a cycle of size atoms, with the greatest lower bound that has a model";
    /// Unsatisfiable: the cycle with all `x[i] > size * c`. Some quotient is 2 or more, and gains
    /// more than the whole cycle can lose.
    cycle_tight(..=10000) "unsat: a cycle of size atoms, with a lower bound one too high";
    /// Unsatisfiable: a chain of `size` atoms, and the denial that its start divides its end.
    transitive(..=10000) "unsat: a chain of size atoms whose start must not divide its end";
    /// Satisfiable: random atoms and inequalities over `size` variables, whose constants are chosen
    /// to fit a hidden solution.
    planted(..=10000) "sat: random atoms over size variables, around a planted solution";
}

fn array(builder: &mut FormulaBuilder, stem: &str, length: usize, sort: Sort) -> Vec<Var> {
    (0..length)
        .map(|index| builder.declare(&format!("{stem}{index}"), sort))
        .collect()
}

/// `values` are those of the variables, in order.
fn solved(
    builder: FormulaBuilder,
    values: impl IntoIterator<Item = Int>,
) -> Result<Problem, Error> {
    let formula = builder.finish()?;
    let model = Model::new(formula.table(), values.into_iter().collect());
    Ok(Problem::with_model(formula, model))
}

/// Positive variables from `least` up, each a multiple of the one before it and of its successor.
fn common_multiples(steps: usize, least: &Int) -> (FormulaBuilder, Vec<Var>) {
    let mut builder = Formula::builder();
    let x = array(&mut builder, "x", steps + 1, Sort::Pos);
    builder.demand(|b| b.ge(x[0], least));
    for pair in x.windows(2) {
        builder.demand(|b| b.divides(pair[0], pair[1]));
        builder.demand(|b| b.divides(pair[0] + 1, pair[1]));
    }
    (builder, x)
}

fn least_multiples(steps: usize, least: Int) -> Vec<Int> {
    (0..steps).fold(vec![least], |mut values, step| {
        values.push(&values[step] * (&values[step] + 1));
        values
    })
}

fn lcm_chain(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let least = Int::from(random.between(2, 15));
    let (builder, _) = common_multiples(size, &least);
    if Int::pow2(size + 2) >= MODEL_BITS {
        return builder.finish().map(Problem::with_long_model);
    }
    solved(builder, least_multiples(size, least))
}

fn bounded_multiple(least: &Int, slack: i64) -> FormulaBuilder {
    let (mut builder, x) = common_multiples(1, least);
    builder.demand(|b| b.le(x[1], x[0] * (least + slack)));
    builder
}

fn lcm_fits(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let least = of_length(size, random);
    solved(bounded_multiple(&least, 1), least_multiples(1, least))
}

fn lcm_tight(size: usize, random: &mut Random) -> Result<Problem, Error> {
    bounded_multiple(&of_length(size, random), 0)
        .finish()
        .map(Problem::unsat)
}

/// Two numbers that divide consecutive ones are coprime. With `free` residues of the prime left
/// out, this gives the formula, and the values that solve it if one is.
fn coprime_pairs(
    size: usize,
    free: usize,
    random: &mut Random,
) -> (FormulaBuilder, Option<Vec<Int>>) {
    let prime = small_primes().nth(size - 2).map_or(2, i64::from);
    let (shift, multiple) = (random.between(1, 99), random.between(100, 999_999) * prime);
    let mut builder = Formula::builder();
    let x = builder.declare("x", Sort::Int);
    builder.demand(|b| b.gt(x, multiple - shift - prime));
    let mut values = vec![Some(Int::from(multiple - shift))];
    let links = array(&mut builder, "u", prime as usize - free, Sort::Int);
    for (residue, link) in (free as i64..).zip(links) {
        builder.demand(|b| b.divides(x + shift + residue, link));
        builder.demand(|b| b.divides(x + shift + residue + prime, link + 1));
        let low = Int::from(multiple + residue);
        values.push(
            (-&low)
                .inverse_mod(&(&low + prime))
                .map(|factor| factor * low),
        );
    }
    (builder, values.into_iter().collect())
}

fn prime_blocked(size: usize, random: &mut Random) -> Result<Problem, Error> {
    coprime_pairs(size, 0, random)
        .0
        .finish()
        .map(Problem::unsat)
}

fn prime_open(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let (builder, values) = coprime_pairs(size, 1, random);
    solved(
        builder,
        values.expect("the prime divides none of the pairs"),
    )
}

fn cyclic(size: usize, step: i64, excess: i64) -> FormulaBuilder {
    let mut builder = Formula::builder();
    let x = array(&mut builder, "x", size, Sort::Int);
    for index in 0..size {
        builder.demand(|b| b.ge(x[index], size as i64 * step + excess));
        builder.demand(|b| b.divides(x[index], x[(index + 1) % size] + step));
    }
    builder
}

fn cycle(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let step = random.between(1, 9);
    solved(
        cyclic(size, step, 0),
        (size..2 * size).rev().map(|count| Int::from(count) * step),
    )
}

fn cycle_tight(size: usize, random: &mut Random) -> Result<Problem, Error> {
    cyclic(size, random.between(1, 9), 1)
        .finish()
        .map(Problem::unsat)
}

fn transitive(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let mut builder = Formula::builder();
    let x = array(&mut builder, "x", size + 1, Sort::Int);
    let links: Vec<_> = x.iter().map(|&var| var + random.between(-9, 9)).collect();
    for pair in links.windows(2) {
        builder.demand(|b| b.divides(&pair[0], &pair[1]));
    }
    let ends = builder.divides(&links[0], &links[size]);
    builder.demand(|b| b.not(ends));
    builder.finish().map(Problem::unsat)
}

fn planted(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let mut builder = Formula::builder();
    let x = array(&mut builder, "x", size, Sort::Int);
    let values: Vec<Int> = x.iter().map(|_| random.between(-50, 50).into()).collect();
    let sum = |random: &mut Random, first: usize| -> Term {
        let second = (first + 1 + random.below(size - 1)) % size;
        x[first] * random.between(1, 4) + x[second] * random.between(-3, 3)
    };
    for index in 0..size {
        let divisor = sum(random, index) + random.between(-9, 9);
        let other = random.below(size);
        let (multiple, bounded) = (sum(random, other), sum(random, index));
        let excess = match (multiple.eval(&values), divisor.eval(&values)) {
            (excess, modulus) if modulus.is_zero() => excess,
            (excess, modulus) => excess % modulus,
        };
        builder.demand(|b| b.divides(divisor, multiple - excess));
        let bounded = bounded * if random.one_in(2) { 1 } else { -1 };
        builder.demand(|b| b.le(&bounded, bounded.eval(&values) + random.between(0, 9)));
    }
    solved(builder, values)
}
