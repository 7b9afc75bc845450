//! Families from ladders, scaling systems, products and circuits.
//!
//! They use the constructions of `scaling` and [`Style::Paper`], so the order of the variables and
//! constraints there, and the labels of the hidden variables, are part of their pinned bytes.

use super::Problem;
use super::stock::{MODEL_BITS, of_length, stock};
use crate::circuit::Circuit;
use crate::compile::Style;
use crate::formula::{FormulaBuilder, Sort, Term, Var};
use crate::random::Random;
use crate::scaling::{Exclusions, Recipe};
use crate::{Budget, Error, Formula, Int, Model};

stock! {
    /// Satisfiable: the Fermat ladder of `size` stages, with a lower bound on `x`. Every solution
    /// has `r = (2^(2^size) - 1) x`.
    ladder(..=256) "sat: a Fermat ladder, whose least model has 2^size bits";
    /// Unsatisfiable: the ladder, with the ratio that it forces forbidden.
    ladder_unique(..=20) "unsat: a Fermat ladder whose one ratio is forbidden";
    /// As [`ladder_unique`](Self::ladder_unique) without the exclusion atoms. Unsatisfiable at
    /// size 2; from 3 on the ratios 3, 5, 5, 5, ... are a solution.
    ladder_loose(..=20) "sat from size 3: ladder-unique without the exclusion atoms";
    /// Satisfiable: ladders that force `v = 2^e u`, for an exponent of `size` bits.
    scaling(..=64) "sat: scaling by 2^e, for an exponent of size bits";
    /// Unsatisfiable: the scaling system with `v != 2^e u`.
    scaling_unique(..=20) "unsat: scaling by 2^e with its one ratio forbidden";
    /// Satisfiable: the product gadget, asked to factor a product of two numbers of `size` bits.
    product(..=4096) "sat: the product gadget factors a number of twice size bits";
    /// Unsatisfiable: the product gadget on two fixed numbers of `size` bits, with their product
    /// forbidden.
    product_wrong(..=4096) "unsat: the product gadget with the true product forbidden";
    /// Satisfiable: a compiled circuit of `size` gates and width `size`, with the output that it has
    /// at some inputs. The inputs are left to find.
    circuit(..=256) "sat: inputs for an output of a random circuit, of size gates and bits";
    /// Unsatisfiable: such a circuit with fixed inputs and one bit of its output flipped.
    circuit_wrong(..=256) "unsat: a random circuit with fixed inputs and a wrong output";
}

/// Two positive variables that a construction relates.
struct Related {
    builder: FormulaBuilder,
    recipe: Recipe,
    small: Var,
    large: Var,
}

impl Related {
    fn by(
        names: [&str; 2],
        relate: impl FnOnce(&mut FormulaBuilder, &mut Recipe, &Term, &Term),
    ) -> Related {
        let (mut builder, mut recipe) = (Formula::builder(), Recipe::default());
        let [small, large] = names.map(|name| builder.declare(name, Sort::Pos));
        relate(&mut builder, &mut recipe, &small.into(), &large.into());
        Related {
            builder,
            recipe,
            small,
            large,
        }
    }

    fn ladder(stages: usize, exclusions: Exclusions) -> Related {
        Related::by(["x", "r"], |b, recipe, x, r| {
            b.ladder(recipe, &stages.into(), x, r, exclusions)
        })
    }

    fn scaling(exponent: &Int) -> Related {
        Related::by(["u", "v"], |b, recipe, u, v| {
            b.scale_positive(recipe, exponent, u, v)
        })
    }

    /// The ratio has about `bits` bits.
    fn solved(mut self, bits: Int, random: &mut Random) -> Result<Problem, Error> {
        let least = random.between(1, 999);
        self.builder.demand(|b| b.ge(self.small, least));
        let formula = self.builder.finish()?;
        if bits >= MODEL_BITS {
            return Ok(Problem::with_long_model(formula));
        }
        let model = self.recipe.run(
            &formula,
            [(self.small, least.into())],
            &Budget::new().start(),
        )?;
        Ok(Problem::with_model(formula, model))
    }

    fn forbidding(mut self, ratio: Int) -> Result<Formula, Error> {
        self.builder
            .demand(|b| b.ne(self.large, self.small * ratio));
        self.builder.finish()
    }
}

fn ladder(size: usize, random: &mut Random) -> Result<Problem, Error> {
    Related::ladder(size, Exclusions::Written).solved(Int::pow2(size), random)
}

fn ladder_unique(size: usize, _: &mut Random) -> Result<Problem, Error> {
    let ladder = Related::ladder(size, Exclusions::Written);
    ladder
        .forbidding(Int::pow2(1 << size) - 1)
        .map(Problem::unsat)
}

/// A stage admits the ratio 5 whenever `r / y[i]` is 3 modulo 12, and leaves it so.
fn ladder_loose(size: usize, _: &mut Random) -> Result<Problem, Error> {
    let formula =
        Related::ladder(size, Exclusions::Omitted).forbidding(Int::pow2(1 << size) - 1)?;
    if size == 2 {
        return Ok(Problem::unsat(formula));
    }
    let mut values: Vec<_> = (0..size).map(|stage| Int::from(5).pow(stage)).collect();
    values.insert(1, &values[size - 1] * 3);
    let model = Model::new(formula.table(), values);
    Ok(Problem::with_model(formula, model))
}

fn scaling(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let exponent = of_length(size, random);
    Related::scaling(&exponent).solved(exponent, random)
}

fn scaling_unique(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let exponent = of_length(size, random);
    let ratio = Int::pow2(usize::try_from(&exponent)?);
    Related::scaling(&exponent)
        .forbidding(ratio)
        .map(Problem::unsat)
}

/// The gadget for `w = u v`, and two factors of `size` bits.
fn product_gadget(size: usize, random: &mut Random) -> (FormulaBuilder, Recipe, [(Var, Int); 3]) {
    let (mut builder, mut recipe) = (Formula::builder(), Recipe::default());
    let [u, v, w] = ["u", "v", "w"].map(|name| builder.declare(name, Sort::Int));
    let bits = [&size.into(), &(2 * size).into()];
    builder.bounded_product(&mut recipe, bits, [&u.into(), &v.into(), &w.into()]);
    let [first, second] = [(); 2].map(|()| of_length(size, random));
    let product = &first * &second;
    (builder, recipe, [(u, first), (v, second), (w, product)])
}

fn product(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let (mut builder, recipe, [u, v, (w, product)]) = product_gadget(size, random);
    builder.demand(|b| b.gt(u.0, 1));
    builder.demand(|b| b.gt(v.0, 1));
    builder.demand(|b| b.eq(w, product));
    let formula = builder.finish()?;
    let model = recipe.run(&formula, [u, v], &Budget::new().start())?;
    Ok(Problem::with_model(formula, model))
}

fn product_wrong(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let (mut builder, _, [u, v, w]) = product_gadget(size, random);
    builder.demand(|b| b.eq(u.0, u.1));
    builder.demand(|b| b.eq(v.0, v.1));
    builder.demand(|b| b.ne(w.0, w.1));
    builder.finish().map(Problem::unsat)
}

/// Only the four primitives, each on the gate before it, so there is nothing to drop or reorder.
fn random_circuit(size: usize, random: &mut Random) -> Result<(Circuit, Vec<Int>), Error> {
    let mut builder = Circuit::builder(size);
    let mut wires = vec![builder.input("a", size), builder.input("b", size)];
    for gate in 0..size {
        let (last, other) = (wires[gate + 1], wires[random.below(gate + 1)]);
        let offset = 1 + random.below(size / 2);
        // A sum follows each other gate, so that shifts do not wear the value down to 0.
        wires.push(match if gate % 2 == 0 { random.below(4) } else { 4 } {
            0 | 1 => builder.mul(last, other),
            2 => builder.shl(last, offset),
            3 => builder.shr(last, offset),
            _ => builder.add(last, other),
        });
    }
    builder.output(wires[size + 1]);
    Ok((
        builder.finish()?,
        vec![random.bits(size), random.bits(size)],
    ))
}

fn circuit(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let (circuit, inputs) = random_circuit(size, random)?;
    let (compiled, output) = (circuit.compile_as(Style::Paper)?, circuit.eval(&inputs)?);
    let mut builder = compiled.formula().to_builder();
    builder.demand(|b| b.eq(compiled.output_vars()[0], output));
    Ok(Problem::with_model(
        builder.finish()?,
        compiled.witness(inputs)?,
    ))
}

fn circuit_wrong(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let (circuit, inputs) = random_circuit(size, random)?;
    let wrong = circuit.eval(&inputs)? ^ Int::pow2(random.below(size));
    let compiled = circuit.compile_as(Style::Paper)?;
    let mut builder = compiled.formula().to_builder();
    for (input, value) in compiled.input_vars().iter().zip(inputs) {
        builder.demand(|b| b.eq(input, value));
    }
    builder.demand(|b| b.eq(compiled.output_vars()[0], wrong));
    builder.finish().map(Problem::unsat)
}
