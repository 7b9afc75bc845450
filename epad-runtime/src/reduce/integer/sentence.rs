//! The question about one integer as a formula.

use super::{Constant, Definition, OneInteger};
use crate::budget::Meter;
use crate::circuit::Circuit;
use crate::compile::Style;
use crate::formula::{FormulaBuilder, Image, Sort, Term, Var};
use crate::reduce::reduction::{Reduction, internal, reduction};
use crate::reduce::succinct;
use crate::scaling::{Recipe, Rule, SHORT_BITS};
use crate::{Budget, Error, Formula, Int};

/// Translates the problem into a conjunction of atoms, which is satisfiable exactly if some `X`
/// passes. It declares `X`, `H`, `K`, `M` and `Y = H² - X²`, and also `Z` if there is a prefix.
///
/// ```
/// # use epad_runtime::reduce::{self, Definition, ExactTwo};
/// let instance = ExactTwo::new(3, [[1, 2, -3, 3]])?.with_prefix(2)?;
/// let sentence = reduce::exact_two_to_integer(&instance)?
///     .then(|integer| reduce::integer_to_formula(integer, &Definition::Literals))?;
/// let model = sentence.encode(&[false, true, true])?;
/// assert_eq!(model["Z"], 0b10);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn integer_to_formula(
    problem: &OneInteger,
    definition: &Definition,
) -> Result<Reduction<OneInteger, Formula>, Error> {
    integer_to_formula_with(problem, definition, &Budget::new())
}

/// [`integer_to_formula`] within a budget.
pub fn integer_to_formula_with(
    problem: &OneInteger,
    definition: &Definition,
    budget: &Budget,
) -> Result<Reduction<OneInteger, Formula>, Error> {
    sentence(problem, definition, &[], budget)
}

/// A declared variable that holds the next bits of the prefix.
pub(in crate::reduce) struct Field {
    pub name: String,
    pub bits: Int,
}

/// If there are fields, only they are declared, and they fill the prefix up to a last bit that is 1.
pub(in crate::reduce) fn sentence(
    problem: &OneInteger,
    definition: &Definition,
    fields: &[Field],
    budget: &Budget,
) -> Result<Reduction<OneInteger, Formula>, Error> {
    if let Definition::Succinct = definition {
        let backwards = problem.reduction_from_instance().reversed();
        return backwards.then(|instance| succinct::sentence(instance, fields, &budget.start()));
    }
    let mut writer = Writer {
        builder: Formula::builder(),
        recipe: Recipe::default(),
        has_literals: matches!(definition, Definition::Literals),
        declares: fields.is_empty(),
    };
    let meter = budget.start();
    let x = writer.variable("X", Sort::Int);
    let [h, k] = ["H", "K"].map(|name| writer.variable(name, Sort::Pos));
    writer.define(problem, definition, [h, k], budget, &meter)?;
    writer.builder.demand(|b| b.le(-h, x));
    writer.builder.demand(|b| b.le(x, h));
    let z = writer.congruence(problem, x)?;
    let y = writer.product(&square_bits(problem, definition, &meter)?, h - x, h + x)?;
    writer.builder.demand(|b| b.divides(k, y));
    if let Some(z) = z.filter(|_| !fields.is_empty()) {
        writer.unpack(z, fields, &meter)?;
    }

    let (target, recipe) = (writer.builder.finish()?, writer.recipe);
    let (source, formula, table) = (problem.clone(), target.clone(), target.table().clone());
    Ok(reduction(
        problem,
        target,
        move |value, meter| {
            let prefix = source
                .prefix_of(value, meter)?
                .ok_or_else(|| internal("X has no prefix"))?;
            recipe.run(
                &formula,
                z.map(|z| (z, prefix))
                    .into_iter()
                    .chain([(x, value.clone())]),
                meter,
            )
        },
        move |model, _| Ok(model.values_for(&table)?[x.index()].clone()),
    ))
}

/// A bound on the length of `H²`. Where ladders scale by it, a power of two takes only one.
fn square_bits(problem: &OneInteger, definition: &Definition, meter: &Meter) -> Result<Int, Error> {
    Ok(match definition {
        Definition::Literals => (2 * problem.numbers(meter)?.h.bit_len()).into(),
        _ => Int::pow2((&problem.sizes.k_bits * 2 - 1).bit_len()),
    })
}

struct Writer {
    builder: FormulaBuilder,
    recipe: Recipe,
    /// Beside `H` and `K` written out, no power of two is too long to be a coefficient.
    has_literals: bool,
    declares: bool,
}

impl Writer {
    fn variable(&mut self, name: &str, sort: Sort) -> Var {
        match self.declares {
            true => self.builder.declare(name, sort),
            false => self.builder.hidden(name, sort),
        }
    }

    fn assign(&mut self, var: Var, value: Term) {
        self.builder.demand(|b| b.eq(var, &value));
        self.recipe.set(var, Rule::Value(value));
    }

    /// `2^exponent` times a positive term.
    fn shifted(&mut self, term: impl Into<Term>, exponent: &Int) -> Result<Term, Error> {
        if self.has_literals || *exponent <= SHORT_BITS {
            return Ok(term.into() * Int::pow2(exponent.try_into()?));
        }
        let scaled = self.builder.hidden("scaled", Sort::Pos).into();
        self.builder
            .scale_positive(&mut self.recipe, exponent, &term.into(), &scaled);
        Ok(scaled)
    }

    fn define(
        &mut self,
        problem: &OneInteger,
        definition: &Definition,
        [h, k]: [Var; 2],
        budget: &Budget,
        meter: &Meter,
    ) -> Result<(), Error> {
        match definition {
            Definition::Literals => {
                problem.require_bits(&problem.sizes.k_bits, "K", meter)?;
                problem.require_bits(&(&problem.sizes.k_bits * 2), "the square of K", meter)?;
                let numbers = problem.numbers(meter)?;
                self.assign(h, numbers.h.clone().into());
                self.assign(k, numbers.k().into());
                Ok(())
            }
            Definition::Succinct => unreachable!("that sentence is written elsewhere"),
            Definition::Circuit => self.include(&problem.circuit(meter)?, &[h, k], meter),
            Definition::Qbf {
                h: h_bits,
                k: k_bits,
            } => {
                self.include(
                    &problem.table_circuit(Constant::H, h_bits, budget)?,
                    &[h],
                    meter,
                )?;
                self.include(
                    &problem.table_circuit(Constant::K, k_bits, budget)?,
                    &[k],
                    meter,
                )
            }
        }
    }

    /// Makes these variables the outputs of a circuit without inputs.
    fn include(&mut self, circuit: &Circuit, outputs: &[Var], meter: &Meter) -> Result<(), Error> {
        let compiled = circuit.compile_metered(Style::Compact, meter)?;
        let images = self.builder.include(compiled.formula(), |var| {
            let position = compiled
                .output_vars()
                .iter()
                .position(|&output| output == var)?;
            Some(Image::Number(outputs[position].into()))
        });
        self.recipe.include(compiled.recipe(), &images);
        Ok(())
    }

    /// The condition modulo `M`. Gives the variable of the prefix, if there is one.
    fn congruence(&mut self, problem: &OneInteger, x: Var) -> Result<Option<Var>, Error> {
        let (m, length) = (
            self.variable("M", Sort::Pos),
            problem.instance.prefix_length(),
        );
        let half = self.shifted(1, &(&problem.sizes.log2_modulus - 1))?;
        self.assign(m, &half * 2);
        if length.is_zero() {
            self.builder.demand(|b| b.divides(m, x));
            return Ok(None);
        }
        let z = self.variable("Z", Sort::Nat);
        let bound = self.shifted(1, length)?;
        let aim = self.shifted(2 * z + 1, &(problem.instance.clause_count() * 2))? - half;
        self.builder.demand(|b| b.lt(z, bound));
        self.builder.demand(|b| b.divides(m, x - aim));
        Ok(Some(z))
    }

    /// `Y = UV`, for natural terms whose product is below `B = 2^exponent`. `B + V` divides
    /// `BU + UV`, so if it divides `BU + Y` then it divides `Y - UV`, which is too small not to be 0.
    fn product(&mut self, exponent: &Int, left: Term, right: Term) -> Result<Var, Error> {
        let (y, u) = (
            self.variable("Y", Sort::Nat),
            self.builder.hidden("U", Sort::Nat),
        );
        self.assign(u, left);
        self.recipe.set(y, Rule::Product(u.into(), right.clone()));
        let base = self.shifted(1, exponent)?;
        let lifted = self.shifted(u + 1, exponent)? - &base;
        self.builder.demand(|b| b.lt(y, &base));
        self.builder.demand(|b| b.divides(base + right, lifted + y));
        Ok(y)
    }

    /// Takes the fields off `z` one by one, lowest first.
    fn unpack(&mut self, z: Var, fields: &[Field], meter: &Meter) -> Result<(), Error> {
        let mut rest = z;
        for field in fields {
            meter.tick(16)?;
            let (low, high) = (
                self.builder.declare(&field.name, Sort::Nat),
                self.builder.hidden("rest", Sort::Pos),
            );
            self.recipe
                .set(low, Rule::LowBits(rest.into(), field.bits.clone()));
            self.recipe
                .set(high, Rule::Shr(rest.into(), field.bits.clone()));
            let (bound, above) = (
                self.shifted(1, &field.bits)?,
                self.shifted(high, &field.bits)?,
            );
            self.builder.demand(|b| b.lt(low, bound));
            self.builder.demand(|b| b.eq(rest, above + low));
            rest = high;
        }
        self.builder.demand(|b| b.eq(rest, 1));
        Ok(())
    }
}
