//! Formulas and models as SMT-LIB text.

mod printer;

use super::spell;
use crate::formula::{Node, Prop, Sort, Term, Variables};
use crate::{Error, Formula, Int, Model};
use std::fmt;

/// How an atom `L | M` is spelled, since SMT-LIB has no divisibility by a term.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort, smtlib::{Encoding, Writer}};
/// // The formula is `x | y`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let script = Writer::new(&formula).encoding(Encoding::Product).script();
/// assert!(script.contains("(assert (= y (* k!0 x)))"));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// `(ite (= L 0) (= M 0) (= (mod M L) 0))`
    #[default]
    Mod,
    /// `(= M (* k L))` with a new constant `k`. An atom under a negation also gets a remainder.
    Product,
}

/// The answer that a script announces as its `:status`.
///
/// ```
/// # use epad_runtime::{Formula, formula::Sort, smtlib::{Status, Writer}};
/// // The formula is `x | y`, for positive x and y.
/// # let mut b = Formula::builder();
/// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
/// # for atom in [b.divides(x, y)] { b.require(atom); }
/// # let formula = b.finish()?;
/// let script = Writer::new(&formula).status(Status::Sat).script();
/// assert!(script.contains("(set-info :status sat)"));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// The script has a model.
    Sat,
    /// It has none.
    Unsat,
    /// The answer is not known.
    Unknown,
}

/// Shows `sat`, `unsat` or `unknown`.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Status::Sat => "sat",
            Status::Unsat => "unsat",
            Status::Unknown => "unknown",
        })
    }
}

/// Writes a formula as an SMT-LIB script, with more choices than [`Formula::to_smtlib`].
///
/// ```
/// # use epad_runtime::{Formula, Model, formula::Sort, smtlib::{Encoding, Status, Writer}};
/// let mut builder = Formula::builder();
/// let x = builder.declare("x", Sort::Pos);
/// let atom = builder.divides(x, 12);
/// builder.require(atom);
/// let writer = Writer::new(&builder.finish()?).encoding(Encoding::Product).status(Status::Sat);
/// assert!(writer.script().contains("(assert (= 12 (* k!0 x)))"));
/// assert!(writer.model(&Model::from_iter([("x", 4)]))?.contains("(define-fun k!0 () Int 3)"));
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Writer {
    formula: Formula,
    encoding: Encoding,
    status: Option<Status>,
}

/// The constants that the product encoding adds for one atom.
struct Witness<'a> {
    prop: Prop,
    divisor: &'a Term,
    multiple: &'a Term,
    quotient: String,
    /// Only for an atom under a negation, where `M != k*L` would say too little.
    remainder: Option<String>,
}

impl Writer {
    /// Starts with [`Encoding::Mod`] and no `:status`.
    pub fn new(formula: &Formula) -> Self {
        Writer {
            formula: formula.clone(),
            encoding: Encoding::default(),
            status: None,
        }
    }

    /// Chooses the spelling of divisibility.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Writer { encoding, ..self }
    }

    /// Announces the answer.
    pub fn status(self, status: Status) -> Self {
        Writer {
            status: Some(status),
            ..self
        }
    }

    /// The whole script, which ends in `(check-sat)`.
    pub fn script(&self) -> String {
        printer::script(self)
    }

    /// A model of the formula as a model of the script, with the constants that the encoding adds.
    /// Fails if a variable has no value.
    pub fn model(&self, model: &Model) -> Result<String, Error> {
        let table = self.formula.table();
        let values = model.values_for(table)?;
        let mut lines = definitions(table, &values);
        for witness in self.witnesses() {
            let divisor = witness.divisor.eval(&values);
            let multiple = witness.multiple.eval(&values);
            let quotient = if divisor.is_zero() {
                Int::ZERO
            } else {
                multiple.div_euclid(&divisor)
            };
            lines += &spell::definition(&witness.quotient, &quotient, false);
            if let Some(remainder) = &witness.remainder {
                lines += &spell::definition(remainder, &(multiple - quotient * divisor), false);
            }
        }
        Ok(format!("(\n{lines})\n"))
    }

    fn witnesses(&self) -> Vec<Witness<'_>> {
        if self.encoding == Encoding::Mod {
            return Vec::new();
        }
        let (nodes, table) = (self.formula.nodes(), self.formula.table());
        // Whether each node occurs under an even and under an odd number of negations.
        let mut occurs = vec![[false; 2]; nodes.len()];
        for assertion in self.formula.assertions() {
            occurs[assertion.prop.index()][0] = true;
        }
        for (index, node) in nodes.iter().enumerate().rev() {
            let flip = usize::from(matches!(node, Node::Not(_)));
            for child in node.children() {
                occurs[child.index()][flip] |= occurs[index][0];
                occurs[child.index()][1 - flip] |= occurs[index][1];
            }
        }
        let mut witnesses = Vec::new();
        for (index, (node, [plain, negated])) in nodes.iter().zip(occurs).enumerate() {
            if let (Node::Divides(divisor, multiple), true) = (node, plain || negated) {
                let name = |letter| unused(table, format!("{letter}!{}", witnesses.len()));
                witnesses.push(Witness {
                    prop: Prop::new(index),
                    divisor,
                    multiple,
                    quotient: name('k'),
                    remainder: negated.then(|| name('r')),
                });
            }
        }
        witnesses
    }
}

/// `name`, lengthened until no variable has it.
fn unused(table: &Variables, mut name: String) -> String {
    while table.find(&name).is_some() {
        name.push('_');
    }
    name
}

fn definitions(table: &Variables, values: &[Int]) -> String {
    let line = |(var, value)| {
        let is_bool = table.sort(var) == Sort::Bool;
        spell::definition(&spell::symbol(&table.name(var)), value, is_bool)
    };
    table.all().zip(values).map(line).collect()
}

impl Formula {
    /// The formula as an SMT-LIB script that ends in `(check-sat)`. [`Writer`] has more choices.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// // The formula is `x | y`, for positive x and y.
    /// # let mut b = Formula::builder();
    /// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
    /// # for atom in [b.divides(x, y)] { b.require(atom); }
    /// # let formula = b.finish()?;
    /// assert!(formula.to_smtlib().contains("(assert (divides x y))"));
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn to_smtlib(&self) -> String {
        Writer::new(self).script()
    }
}

impl Model {
    /// The values as SMT-LIB's `define-fun`s, hidden variables included.
    pub fn to_smtlib(&self) -> String {
        format!("(\n{})\n", definitions(self.table(), self.values()))
    }
}
