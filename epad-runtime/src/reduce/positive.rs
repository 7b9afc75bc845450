//! Negation normal form, where every translation of a formula starts.
//!
//! Negations are pushed down to the atoms and then spelled out with positive ones, with new
//! variables where the target needs them. Every new variable has a recipe, so each model of the
//! source extends to one of the result.

use super::size::{admit, admit_bits};
use crate::budget::Meter;
use crate::formula::{Node, Prop, Relation, Role, Sort, Term, Var, Variables};
use crate::{Error, Formula, Int, Model};

/// A part's children come before it. Only short atoms have more than one parent.
#[derive(Clone, Debug)]
pub(super) enum Part {
    Zero(Term),
    Positive(Term),
    Divides(Term, Term),
    /// Only in a [`Shape::for_counters`].
    NotDivides(Term, Term),
    All(Vec<usize>),
    Any(Vec<usize>),
}

/// What the target of a translation can express.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    natural: bool,
    keeps_negated_divisibility: bool,
}

impl Shape {
    pub fn for_integers() -> Shape {
        Shape {
            natural: false,
            keeps_negated_divisibility: false,
        }
    }

    pub fn for_lengths() -> Shape {
        Shape {
            natural: true,
            keeps_negated_divisibility: false,
        }
    }

    pub fn for_counters() -> Shape {
        Shape {
            natural: true,
            keeps_negated_divisibility: true,
        }
    }
}

/// How a variable gets its value from a model of the source.
#[derive(Clone, Debug)]
enum Recipe {
    Copy(Var),
    /// The larger of 0 and the source's variable times a sign.
    Excess(Var, i64),
    /// Whether a node of the source has this truth value.
    Truth(Prop, bool),
    /// A term in earlier variables.
    Value(Term),
    /// The remainder of the second term by the first, or 0 if the first is 0.
    Remainder(Term, Term),
}

/// A tree of conjunctions and disjunctions of atoms that is equivalent to a formula. Its
/// variables are all integers or all natural numbers.
#[derive(Clone)]
pub(super) struct Positive {
    source: Formula,
    shape: Shape,
    recipes: Vec<Recipe>,
    /// The term that stands for each variable of the source.
    images: Vec<Term>,
    /// The parts that must hold.
    pub required: Vec<usize>,
    pub variables: Variables,
    pub parts: Vec<Part>,
}

impl Positive {
    pub fn new(source: &Formula, shape: Shape, meter: &Meter) -> Result<Positive, Error> {
        source.require_epad()?;
        admit(source.nodes().len(), "subformulas")?;
        admit(source.variable_count(), "variables")?;
        let mut form = Positive {
            source: source.clone(),
            shape,
            recipes: Vec::new(),
            images: Vec::new(),
            required: Vec::new(),
            variables: Variables::default(),
            parts: Vec::new(),
        };
        for var in source.table().all() {
            let image = form.adopt(var);
            form.images.push(image);
        }
        // Indexed by node, and then by the truth value that is asked of it.
        let mut built = vec![[usize::MAX; 2]; source.nodes().len()];
        for (index, uses) in uses_by_truth(source).into_iter().enumerate() {
            for wanted in [false, true] {
                let (prop, uses) = (Prop::new(index), uses[usize::from(wanted)]);
                if uses > 0 {
                    meter.tick(8)?;
                    let mut part = form.translate(source.node(prop), wanted, &built);
                    if uses > 1 {
                        part = form.shareable(part, Recipe::Truth(prop, wanted));
                    }
                    built[index][usize::from(wanted)] = part;
                }
            }
        }
        let assertions = source.assertions().iter();
        form.required
            .extend(assertions.map(|assertion| built[assertion.prop.index()][1]));
        Ok(form)
    }

    /// A new variable that must equal `value`.
    pub fn define(&mut self, label: &str, value: Term) -> Var {
        let var = self.variable(label, Role::Hidden, Recipe::Value(value.clone()));
        self.require(Part::Zero(value - var));
        var
    }

    /// The values of the variables for a model of the source.
    pub fn point(&self, model: &Model, meter: &Meter) -> Result<Vec<Int>, Error> {
        let values = model.values_for(self.source.table())?;
        let truth = self.source.truth_values(&values);
        let (mut point, mut bits) = (Vec::with_capacity(self.recipes.len()), 0);
        for recipe in &self.recipes {
            let value = match recipe {
                Recipe::Copy(var) => values[var.index()].clone(),
                Recipe::Excess(var, sign) => (&values[var.index()] * *sign).max(Int::ZERO),
                Recipe::Truth(prop, wanted) => (truth[prop.index()] == *wanted).into(),
                Recipe::Value(term) => term.eval(&point),
                Recipe::Remainder(divisor, multiple) => match divisor.eval(&point) {
                    divisor if divisor.is_zero() => divisor,
                    divisor => multiple.eval(&point).rem_euclid(&divisor),
                },
            };
            meter.tick(1 + value.bit_len() / 64)?;
            bits += value.bit_len();
            admit_bits(bits, meter)?;
            point.push(value);
        }
        Ok(point)
    }

    /// The model of the source for a point at which the required parts hold.
    pub fn model(&self, point: &[Int]) -> Model {
        let values = self.images.iter().map(|image| image.eval(point));
        Model::new(self.source.table(), values.collect())
    }

    /// The truth of every part.
    pub fn truth(&self, point: &[Int]) -> Vec<bool> {
        let divides =
            |divisor: &Term, multiple: &Term| divisor.eval(point).divides(&multiple.eval(point));
        let mut truth: Vec<bool> = Vec::with_capacity(self.parts.len());
        for part in &self.parts {
            truth.push(match part {
                Part::Zero(term) => term.eval(point).is_zero(),
                Part::Positive(term) => term.eval(point).is_positive(),
                Part::Divides(divisor, multiple) => divides(divisor, multiple),
                Part::NotDivides(divisor, multiple) => !divides(divisor, multiple),
                Part::All(parts) => parts.iter().all(|&part| truth[part]),
                Part::Any(parts) => parts.iter().any(|&part| truth[part]),
            });
        }
        truth
    }

    /// The image of a variable of the source, with its sort turned into constraints.
    fn adopt(&mut self, var: Var) -> Term {
        let table = self.source.table().clone();
        let (label, sort) = (table.label(var), table.sort(var));
        if self.shape.natural && sort == Sort::Int {
            let [plus, minus] = [("+", 1), ("-", -1)].map(|(mark, sign)| {
                self.variable(
                    &format!("{label}{mark}"),
                    Role::Hidden,
                    Recipe::Excess(var, sign),
                )
            });
            return plus - minus;
        }
        let copy = self.variable(label, table.role(var), Recipe::Copy(var));
        match sort {
            Sort::Pos => self.require(Part::Positive(copy.into())),
            Sort::Nat | Sort::Bool if !self.shape.natural => self.require(Part::Positive(copy + 1)),
            _ => {}
        }
        if sort == Sort::Bool {
            self.require(Part::Positive(-copy + 2));
        }
        copy.into()
    }

    fn translate(&mut self, node: &Node, wanted: bool, built: &[[usize; 2]]) -> usize {
        let image = |term: &Term| term.substitute(|var| Some(&self.images[var.index()]));
        let children = || {
            let parts = node.children().iter();
            parts
                .map(|child| built[child.index()][usize::from(wanted)])
                .collect()
        };
        let part = match (node, wanted) {
            (Node::Not(inner), _) => return built[inner.index()][usize::from(!wanted)],
            (Node::Apply(_), _) => unreachable!("the formula is in EPAD"),
            (Node::Constant(value), _) if *value == wanted => Part::All(Vec::new()),
            (Node::Constant(_), _) => Part::Any(Vec::new()),
            (Node::And(_), true) | (Node::Or(_), false) => Part::All(children()),
            (Node::And(_), false) | (Node::Or(_), true) => Part::Any(children()),
            (Node::Bool(var), true) => Part::Positive(self.images[var.index()].clone()),
            (Node::Bool(var), false) => Part::Zero(self.images[var.index()].clone()),
            (Node::Compare(term, Relation::Equal), true) => Part::Zero(image(term)),
            (Node::Compare(term, Relation::Equal), false) => self.nonzero(image(term)),
            (Node::Compare(term, Relation::AtMost), true) => Part::Positive(-image(term) + 1),
            (Node::Compare(term, Relation::AtMost), false) => Part::Positive(image(term)),
            (Node::Compare(term, Relation::Less), true) => Part::Positive(-image(term)),
            (Node::Compare(term, Relation::Less), false) => Part::Positive(image(term) + 1),
            (Node::Divides(divisor, multiple), true) => {
                Part::Divides(image(divisor), image(multiple))
            }
            (Node::Divides(divisor, multiple), false) => {
                self.not_divides(image(divisor), image(multiple))
            }
        };
        self.push(part)
    }

    fn nonzero(&mut self, term: Term) -> Part {
        Part::Any(vec![
            self.push(Part::Positive(-&term)),
            self.push(Part::Positive(term)),
        ])
    }

    /// The divisor is 0 and the multiple is not, or a remainder lies strictly between 0 and the divisor.
    fn not_divides(&mut self, divisor: Term, multiple: Term) -> Part {
        if self.shape.keeps_negated_divisibility {
            return Part::NotDivides(divisor, multiple);
        }
        let recipe = Recipe::Remainder(divisor.clone(), multiple.clone());
        let rest = self.variable("remainder", Role::Hidden, recipe);
        let signs = [&divisor - rest, -&divisor - rest].map(|gap| self.push(Part::Positive(gap)));
        let by_zero = [Part::Zero(divisor.clone()), self.nonzero(multiple.clone())];
        let with_rest = [
            Part::Positive(rest.into()),
            Part::Any(signs.into()),
            Part::Divides(divisor, multiple - rest),
        ];
        Part::Any(vec![self.all(by_zero), self.all(with_rest)])
    }

    /// A short atom that implies `part`. Writing shared parts out at each use could take exponential space.
    fn shareable(&mut self, part: usize, truth: Recipe) -> usize {
        if let Part::Zero(term) | Part::Positive(term) = &self.parts[part]
            && term.summands().len() <= 4
            && term.bit_len() <= 64
        {
            return part;
        }
        let flag = self.variable("shared", Role::Hidden, truth);
        let unused = self.push(Part::Zero(flag.into()));
        self.require(Part::Any(vec![unused, part]));
        self.push(Part::Positive(flag.into()))
    }

    fn all(&mut self, parts: impl IntoIterator<Item = Part>) -> usize {
        let parts = parts.into_iter().map(|part| self.push(part)).collect();
        self.push(Part::All(parts))
    }

    fn require(&mut self, part: Part) {
        let part = self.push(part);
        self.required.push(part);
    }

    fn push(&mut self, part: Part) -> usize {
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn variable(&mut self, label: &str, role: Role, recipe: Recipe) -> Var {
        let sort = if self.shape.natural {
            Sort::Nat
        } else {
            Sort::Int
        };
        self.recipes.push(recipe);
        self.variables.push(label.into(), sort, role)
    }
}

/// How often each node is asked to be false, and how often to be true.
fn uses_by_truth(formula: &Formula) -> Vec<[u32; 2]> {
    let mut uses = vec![[0; 2]; formula.nodes().len()];
    for assertion in formula.assertions() {
        uses[assertion.prop.index()][1] += 1;
    }
    for (index, node) in formula.nodes().iter().enumerate().rev() {
        let flips = usize::from(matches!(node, Node::Not(_)));
        for wanted in 0..2 {
            if uses[index][wanted] > 0 {
                for child in node.children() {
                    uses[child.index()][wanted ^ flips] += 1;
                }
            }
        }
    }
    uses
}
