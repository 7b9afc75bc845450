//! Any Exact-2-in-4 instance as a sentence of polynomial size.
//!
//! The sentence asks for one integer, as in Barros, Cadilhac and Pérez. They define its constants
//! by a machine that runs in polynomial space; here a short program of sums, products and
//! remainders computes them on packed tables. The steps are:
//!
//! 1. `occurrences` makes the literals of the instance the solutions of a linear `system`.
//! 2. `constants` writes the program for `H` and `K`, with the operations of `tables`.
//! 3. `tower` turns the program into atoms, and this file adds the question.

mod blast;
mod constants;
mod occurrences;
mod system;
mod tables;
#[cfg(test)]
mod tests;
mod tower;
mod weights;

pub(super) use occurrences::Occurrences;
pub(super) use system::System;

use super::exact_two::ExactTwo;
use super::integer::{Field, signs};
use super::reduction::{Reduction, reduction};
use crate::budget::Meter;
use crate::formula::{Sort, Term, Var};
use crate::scaling::Rule;
use crate::uniform::{Program, Value};
use crate::{Budget, Error, Formula, Int};
use constants::Plan;
use tables::power;
use tower::{Tower, height};

/// Translates an instance into a conjunction of atoms that is satisfiable exactly if the instance
/// is. No clause and no prime is listed: the size is polynomial in the instance's circuit and in
/// the logarithms of its counts.
///
/// The sentence declares `X`, `H`, `K`, `M` and `Y = H² - X²`. With a
/// [prefix](ExactTwo::with_prefix) it also declares `Z`, and holds exactly where the bits of `Z`
/// start a solution. Its models are too long for any computer, so `encode` ends at once with an
/// error that gives their length.
///
/// ```
/// # use epad_runtime::{Int, circuit::Circuit, reduce::{self, ExactTwo}};
/// // Clause i says that the variables i and i + 1 differ.
/// let mut b = Circuit::builder(64);
/// let (i, one) = (b.input("i", 40), b.constant(1));
/// let next = b.add(i, one);
/// for output in [i, one, i, one, next, one, next, one] {
///     b.output(output);
/// }
/// let ring = ExactTwo::succinct(Int::pow2(40), Int::pow2(40), &b.finish()?)?;
/// let sentence = reduce::exact_two_to_formula(&ring)?;
/// assert!(sentence.target().atom_count() < 200_000);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn exact_two_to_formula(instance: &ExactTwo) -> Result<Reduction<ExactTwo, Formula>, Error> {
    exact_two_to_formula_with(instance, &Budget::new())
}

/// [`exact_two_to_formula`] within a budget.
pub fn exact_two_to_formula_with(
    instance: &ExactTwo,
    budget: &Budget,
) -> Result<Reduction<ExactTwo, Formula>, Error> {
    sentence(instance, &[], &budget.start())
}

/// If there are fields, only they are declared, and they fill the prefix up to a last bit that is 1.
pub(super) fn sentence(
    instance: &ExactTwo,
    fields: &[Field],
    meter: &Meter,
) -> Result<Reduction<ExactTwo, Formula>, Error> {
    let (plan, program) = (Plan::of(instance)?, Program::default());
    let constants = plan.constants(&program, instance, meter)?;
    question(instance, plan, &program, constants, fields, meter)
}

/// `-H <= X <= H`, `K | H² - X²` and `M | X - K 4^m (2Z - 2^P + 1)`, for a prefix of length `P`.
fn question(
    instance: &ExactTwo,
    plan: Plan,
    program: &Program,
    [h, k]: [Value; 2],
    fields: &[Field],
    meter: &Meter,
) -> Result<Reduction<ExactTwo, Formula>, Error> {
    let mut builder = Formula::builder();
    let mut variable = |name, sort| match fields.is_empty() {
        true => builder.declare(name, sort),
        false => builder.hidden(name, sort),
    };
    let length = instance.prefix_length();
    let x = variable("X", Sort::Int);
    let [h_var, k_var, m] = ["H", "K", "M"].map(|name| variable(name, Sort::Pos));
    let y = variable("Y", Sort::Nat);
    let z = length.is_positive().then(|| variable("Z", Sort::Nat));

    let mut outputs = vec![h, k, program.input(plan.modulus)];
    if z.is_some() {
        let (unit, bound) = (instance.clause_count() * 2, power(program, length));
        let unit = k * power(program, &unit);
        outputs.extend([unit, bound, unit * bound]);
        outputs.extend(fields.iter().map(|field| power(program, &field.bits)));
    }
    // The factors below are at most twice a value of the program, so their products stay below `B`.
    let top = height(program) + 2;
    let mut tower = Tower::new(builder, top, meter)?;
    let terms = tower.run(program, &outputs, meter)?;
    let assign = |tower: &mut Tower, var: Var, value: &Term| {
        tower.builder.demand(|b| b.eq(var, value));
        tower.recipe.set(var, Rule::Value(value.clone()));
    };
    for (var, term) in [h_var, k_var, m].into_iter().zip(&terms) {
        assign(&mut tower, var, term);
    }
    tower.builder.demand(|b| b.le(-h_var, x));
    tower.builder.demand(|b| b.le(x, h_var));
    let product = tower.product(&(h_var - x), &(h_var + x));
    assign(&mut tower, y, &product);
    tower.builder.demand(|b| b.divides(k_var, y));
    let mut aim = Term::default();
    if let (Some(z), [unit, bound, offset, bounds @ ..]) = (z, &terms[3..]) {
        tower.builder.demand(|b| b.lt(z, bound));
        aim = tower.product(unit, &(2 * z + 1)) - offset;
        unpack(&mut tower, z, fields, bounds);
    }
    tower.builder.demand(|b| b.divides(m, x - aim));

    let (target, recipe) = (tower.builder.finish()?, tower.recipe);
    let (source, formula, table) = (instance.clone(), target.clone(), target.table().clone());
    let count = instance.variable_count().clone();
    let reduction = reduction(
        instance,
        target,
        move |assignment, meter| {
            let value = plan.signed_sum(&source, assignment, meter)?;
            let prefix = assignment[..source.prefix_length().try_into()?].iter();
            let prefix = prefix.rfold(Int::ZERO, |high, &bit| high * 2 + Int::from(bit));
            let given = [(x, value)].into_iter().chain(z.map(|z| (z, prefix)));
            recipe.run(&formula, given, meter)
        },
        move |model, meter| {
            let values = model.values_for(&table)?;
            let difference = &values[h_var.index()] - &values[x.index()];
            Ok(signs(&difference, (&count).try_into()?, meter)?)
        },
    );
    Ok(reduction.needing(Int::pow2(top + 1)))
}

/// Declares the fields, which are below these bounds, and makes `z` their bits and a last 1.
fn unpack(tower: &mut Tower, z: Var, fields: &[Field], bounds: &[Term]) {
    let mut whole = z;
    for (field, bound) in fields.iter().zip(bounds) {
        let low = tower.builder.declare(&field.name, Sort::Nat);
        let rest = tower.builder.hidden("rest", Sort::Pos);
        let bits = || field.bits.clone();
        tower.recipe.set(low, Rule::LowBits(whole.into(), bits()));
        tower.recipe.set(rest, Rule::Shr(whole.into(), bits()));
        tower.builder.demand(|b| b.lt(low, bound));
        tower.builder.demand(|b| b.le(rest, whole));
        let above = tower.product(bound, &rest.into());
        tower.builder.demand(|b| b.eq(whole, above + low));
        whole = rest;
    }
    if !fields.is_empty() {
        tower.builder.demand(|b| b.eq(whole, 1));
    }
}
