//! Any formula as a merge-absorptive system.
//!
//! Ladders tie a variable `middle` to `2^E` times a variable `unit`. A value `x` becomes the
//! positive variable `middle + x unit`, which lies below `2 middle` and is a multiple of `unit`.
//! That divisibility has finitely many quotients, so it merges the variable with the ladders.

use super::affine::formula_to_affine_with;
use super::reduction::{Reduction, reduction};
use super::size::admit_bits;
use crate::budget::Meter;
use crate::formula::{Node, Role, Sort, Term, Var};
use crate::scaling::{Recipe, Rule};
use crate::{Budget, Error, ErrorKind, Formula, Int, Model};

/// Translates a formula into a positive homogeneous system that is merge-absorptive.
///
/// Every model of the target decodes. A model of the source encodes if all its values are below
/// `2^bits` in absolute value, so the target may be unsatisfiable if `bits` is too small. The size
/// is linear in the formula, plus one ladder of about `log2(bits)` stages.
///
/// ```
/// # use epad_runtime::{Formula, Model, formula::Sort, reduce};
/// // The formula is `x | 6; x > 3`, for positive x.
/// # let mut b = Formula::builder();
/// # let [x] = ["x"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, 6), b.gt(x, 3)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let reduction = reduce::formula_to_merge_absorptive(&formula, 8)?;
/// assert!(reduction.target().merge_absorptive().is_yes());
/// let model = reduction.encode(&Model::from_iter([("x", 6)]))?;
/// assert_eq!(reduction.decode(&model)?["x"], 6);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn formula_to_merge_absorptive(
    formula: &Formula,
    bits: impl Into<Int>,
) -> Result<Reduction<Formula, Formula>, Error> {
    formula_to_merge_absorptive_with(formula, bits, &Budget::new())
}

/// [`formula_to_merge_absorptive`] within a budget.
pub fn formula_to_merge_absorptive_with(
    formula: &Formula,
    bits: impl Into<Int>,
    budget: &Budget,
) -> Result<Reduction<Formula, Formula>, Error> {
    let bits = bits.into();
    if bits.is_negative() {
        let message = format!(
            "the bound is {} bits, and must not be negative",
            bits.brief()
        );
        return Err(Error::new(ErrorKind::Argument, message));
    }
    formula_to_affine_with(formula, budget)?.then(|system| {
        // A power of two takes a single ladder.
        let exponent = Int::pow2((&bits + headroom(formula, system) - 1).bit_len());
        homogenize(system, exponent, bits, &budget.start())
    })
}

/// The bits by which a derived value can be longer than the given ones. Each variable of a
/// definition, then a remainder, and then a slack is bounded by a term in earlier variables.
fn headroom(formula: &Formula, system: &Formula) -> Int {
    let growth = |term: &Term| term.bit_len() + Int::from(term.summands().len() + 1).bit_len();
    let growths = system.nodes().iter().map(|node| match node {
        Node::Compare(term, _) => growth(term),
        Node::Divides(divisor, multiple) => growth(divisor).max(growth(multiple)),
        _ => 1,
    });
    let table = formula.table();
    let defined = table
        .all()
        .filter(|&var| table.role(var) == Role::Defined)
        .count();
    Int::from(growths.max().unwrap_or(1)) * Int::from(defined + 2)
}

fn homogenize(
    system: &Formula,
    exponent: Int,
    bits: Int,
    meter: &Meter,
) -> Result<Reduction<Formula, Formula>, Error> {
    let (table, mut b, mut recipe) = (
        system.table().clone(),
        Formula::builder(),
        Recipe::default(),
    );
    // These keep the positions of the variables that they stand for.
    let lifted: Vec<Var> = table
        .all()
        .map(|var| b.hidden(table.label(var), Sort::Pos))
        .collect();
    let [unit, middle] = ["unit", "middle"].map(|label| b.hidden(label, Sort::Pos));
    recipe.set(unit, Rule::Value(1.into()));
    b.scale_positive(&mut recipe, &exponent, &unit.into(), &middle.into());
    for &var in &lifted {
        meter.tick(8)?;
        b.demand(|b| b.lt(var, 2 * middle));
        b.demand(|b| b.divides(unit, var));
    }
    let times_unit = |term: &Term| {
        let slope: Int = term.summands().iter().map(|summand| &summand.1).sum();
        term - term.constant() + unit * term.constant() - middle * slope
    };
    for assertion in system.assertions() {
        meter.tick(8)?;
        b.demand(|b| match system.node(assertion.prop) {
            Node::Compare(term, relation) => b.compare(times_unit(term), *relation),
            Node::Divides(divisor, multiple) => {
                b.divides(times_unit(divisor), times_unit(multiple))
            }
            _ => unreachable!("an affine system is a list of atoms"),
        });
    }
    let target = b.finish()?;
    let (formula, lifted_table, source_table) =
        (target.clone(), target.table().clone(), table.clone());
    Ok(reduction(
        system,
        target,
        move |model, meter| {
            let values = model.values_for(&table)?;
            if let Some(value) = values.iter().find(|value| exponent < value.bit_len()) {
                let message = format!(
                    "the value {} is past the bound of {} bits",
                    value.brief(),
                    bits.brief()
                );
                return Err(Error::new(ErrorKind::Argument, message));
            }
            meter.fits(&exponent + 1)?;
            admit_bits(&exponent * Int::from(values.len()), meter)?;
            let offset = Int::pow2(usize::try_from(&exponent)?);
            recipe.run(
                &formula,
                table.all().zip(values.iter().map(|value| value + &offset)),
                meter,
            )
        },
        move |model, _| {
            let point = model.values_for(&lifted_table)?;
            let value = |var: Var| (var - middle).eval(&point) / &point[unit.index()];
            Ok(Model::new(
                &source_table,
                source_table.all().map(value).collect(),
            ))
        },
    ))
}
