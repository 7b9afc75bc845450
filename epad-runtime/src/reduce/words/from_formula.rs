//! Any formula as word equations.
//!
//! A natural number `v` is a word of length `v + 1`. The equations `Za = aZ` and `aU = Zb` make
//! `U` a word `a…ab`, which is no proper power, so `UV = VU` holds only if `V` is a power of `U`.

use super::{Condition, Factor, WordEquations};
use crate::budget::Meter;
use crate::formula::{Role, Sort, Term, Var, Variables};
use crate::reduce::positive::{Part, Positive, Shape};
use crate::reduce::reduction::{Reduction, reduction};
use crate::{Budget, Error, Formula, Int, Model};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Translates a formula into nonerasing word equations with length constraints, of linear size.
///
/// Words are as long as the values that they stand for, so `encode` gives up when their letters,
/// at 8 bits each, exceed the bits of the budget.
///
/// ```
/// # use epad_runtime::{Formula, Model, formula::Sort, reduce};
/// let mut builder = Formula::builder();
/// let x = builder.declare("x", Sort::Nat);
/// let atom = builder.divides(x, 6);
/// builder.require(atom);
///
/// let words = reduce::formula_to_words(&builder.finish()?)?;
/// let solution = words.encode(&Model::from_iter([("x", 3)]))?;
/// assert_eq!(solution["x"], "aaaa");
/// assert!(solution.values().any(|word| word == "aabaab"));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn formula_to_words(formula: &Formula) -> Result<Reduction<Formula, WordEquations>, Error> {
    formula_to_words_with(formula, &Budget::new())
}

/// [`formula_to_words`] within a budget.
pub fn formula_to_words_with(
    formula: &Formula,
    budget: &Budget,
) -> Result<Reduction<Formula, WordEquations>, Error> {
    let meter = budget.start();
    let form = Positive::new(formula, Shape::for_lengths(), &meter)?;
    let mut writer = Writer {
        variables: form.variables.clone(),
        conditions: Vec::new(),
    };
    let mut images = Vec::with_capacity(form.parts.len());
    for part in &form.parts {
        meter.tick(8)?;
        images.push(writer.translate(part, &images));
    }
    let names = writer
        .variables
        .all()
        .map(|var| writer.variables.name(var).into_owned());
    let target = WordEquations {
        names: names.collect(),
        conditions: writer.conditions,
        required: form.required.iter().map(|&part| images[part]).collect(),
    };
    let spelling = Arc::new(Spelling {
        form,
        names: target.names.clone(),
    });
    let reading = spelling.clone();
    Ok(reduction(
        formula,
        target,
        move |model, meter| spelling.words(model, meter),
        move |words, _| Ok(reading.model(words)),
    ))
}

struct Writer {
    variables: Variables,
    conditions: Vec<Condition>,
}

impl Writer {
    fn translate(&mut self, part: &Part, images: &[usize]) -> usize {
        let children = |parts: &[usize]| parts.iter().map(|&part| images[part]).collect();
        let condition = match part {
            Part::Zero(term) => Condition::Zero(in_lengths(term)),
            Part::Positive(term) => Condition::Positive(in_lengths(term)),
            Part::Divides(divisor, multiple) => {
                self.divides(in_lengths(divisor), in_lengths(multiple))
            }
            Part::NotDivides(..) => unreachable!("this shape has remainders in their place"),
            Part::All(parts) => Condition::All(children(parts)),
            Part::Any(parts) => Condition::Any(children(parts)),
        };
        self.push(condition)
    }

    fn divides(&mut self, divisor: Term, multiple: Term) -> Condition {
        let [ruler, root, power] = ["ruler", "divisor", "multiple"]
            .map(|label| self.variables.push(label.into(), Sort::Nat, Role::Hidden));
        let [z, u, v] = [ruler, root, power].map(Factor::Word);
        let [a, b] = ["a", "b"].map(Factor::Letter);
        let conditions = [
            self.has_length(root, &divisor),
            self.has_length(power, &multiple),
            Condition::Equation([z, a], [a, z]),
            Condition::Equation([a, u], [z, b]),
            Condition::Equation([u, v], [v, u]),
        ];
        let repeats = conditions.map(|condition| self.push(condition));
        let cases = [Condition::Zero(multiple), Condition::All(repeats.into())];
        Condition::Any(cases.map(|case| self.push(case)).into())
    }

    /// The length of the word is the absolute value of the term.
    fn has_length(&mut self, word: Var, term: &Term) -> Condition {
        let signs = [word - term, word + term].map(|gap| self.push(Condition::Zero(gap)));
        Condition::Any(signs.into())
    }

    fn push(&mut self, condition: Condition) -> usize {
        self.conditions.push(condition);
        self.conditions.len() - 1
    }
}

/// Puts `length - 1` for each value.
fn in_lengths(term: &Term) -> Term {
    term - term
        .summands()
        .iter()
        .map(|summand| &summand.1)
        .sum::<Int>()
}

/// The words of the numbers come first, and then three for each divisibility.
struct Spelling {
    form: Positive,
    names: Vec<String>,
}

impl Spelling {
    fn words(&self, model: &Model, meter: &Meter) -> Result<BTreeMap<String, String>, Error> {
        let point = self.form.point(model, meter)?;
        // Each word is `(a…a last)^times`, given as `(period, last, times)`.
        let mut shapes: Vec<_> = point
            .iter()
            .map(|value| (value + 1, "a", Int::ONE))
            .collect();
        for part in &self.form.parts {
            if let Part::Divides(divisor, multiple) = part {
                let period = divisor.eval(&point).abs();
                let times = multiple
                    .eval(&point)
                    .abs()
                    .div_exact(&period)
                    .filter(Int::is_positive);
                let (period, times) = times.map_or((Int::ONE, Int::ONE), |times| (period, times));
                shapes.push((period.clone(), "a", Int::ONE));
                shapes.push((period.clone(), "b", Int::ONE));
                shapes.push((period, "b", times));
            }
        }
        let letters: Int = shapes.iter().map(|(period, _, times)| period * times).sum();
        meter.fits(letters * 8)?;
        let mut words = BTreeMap::new();
        for (name, (period, last, times)) in self.names.iter().zip(shapes) {
            let word = ("a".repeat(usize::try_from(period)? - 1) + last).repeat(times.try_into()?);
            meter.tick(1 + word.len() / 64)?;
            words.insert(name.clone(), word);
        }
        Ok(words)
    }

    fn model(&self, words: &BTreeMap<String, String>) -> Model {
        let values = self
            .names
            .iter()
            .map(|name| Int::from(words[name].len() - 1));
        self.form.model(&values.collect::<Vec<_>>())
    }
}
