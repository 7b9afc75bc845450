//! From a formula to a graph of words.

use super::plan::{Plan, Step};
use super::range::Range;
use super::words::{Graph, Lit, Node as Word};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::formula::{Formula, Node, Operation, Prop, Relation, Term, Var};
use crate::solve::context::Rule;

/// A graph whose requirements can be met exactly if the formula has a solution.
pub(super) struct Import<'a> {
    pub graph: Graph<'a>,
    formula: &'a Formula,
    bounds: Vec<Range>,
    /// By the formula's variables and by its nodes: what they became, once they were needed.
    images: Vec<Option<Term>>,
    lits: Vec<Option<Lit>>,
    meter: &'a Meter,
}

impl<'a> Import<'a> {
    pub fn new(
        formula: &'a Formula,
        plan: Plan,
        disabled: &'a [Rule],
        meter: &'a Meter,
    ) -> Metered<Self> {
        let mut import = Import {
            graph: Graph::new(disabled),
            formula,
            bounds: plan.bounds,
            images: vec![None; formula.variable_count()],
            lits: vec![None; formula.nodes().len()],
            meter,
        };
        for step in plan.steps {
            match step {
                Step::Define(definition) => {
                    let value = import.operation(&definition.operation)?;
                    import.bind(definition.var, value)?;
                }
                Step::Solve(var, term, modulus) => import.solve(var, &term, &modulus)?,
                Step::Require(prop, holds) => {
                    let lit = import.lit(prop)?;
                    import.graph.require(lit.signed(holds));
                }
            }
            meter.tick(import.graph.take_work())?;
        }
        Ok(import)
    }

    /// The formula's solution, given values of the `live` nodes that meet the requirements.
    pub fn solution(&self, live: &[Var], mut values: Vec<Int>) -> Metered<Vec<Int>> {
        let nodes = (0..self.graph.len()).map(Var::new);
        let others: Vec<Var> = nodes.filter(|n| live.binary_search(n).is_err()).collect();
        for &node in &others {
            if let Word::Input(_) = self.graph.node(node) {
                values[node.index()] = self.graph.first_range(node).clamp(Int::ZERO);
            }
        }
        self.graph.evaluate(&others, &mut values, self.meter)?;
        let value = |(image, bounds): (&Option<Term>, &Range)| match image {
            Some(image) => image.eval(&values),
            None => bounds.clamp(Int::ZERO),
        };
        let mut point: Vec<Int> = self.images.iter().zip(&self.bounds).map(value).collect();
        set_bezout_parts(self.formula, &mut point);
        Ok(point)
    }

    /// The range of a term of the formula, if all its variables were read.
    pub fn range(&self, term: &Term) -> Option<Range> {
        let mut range = Range::point(term.constant().clone());
        for (var, factor) in term.summands() {
            range.add_multiple(
                factor,
                &self.graph.range(self.images[var.index()].as_ref()?),
            );
        }
        Some(range)
    }

    /// The formula's operation that became this node. Without one, it is the first product or
    /// quotient that the rules left standing, or else the first such bitwise operation.
    pub fn describe(&self, node: Option<Var>, live: &[Var]) -> Option<String> {
        let rank = |made: Var| match self.graph.node(self.graph.as_slice(made).0) {
            _ if Some(made) == node => Some(0),
            _ if live.binary_search(&made).is_err() => None,
            Word::Product(..) | Word::Gcd(..) => Some(1),
            Word::Quotient(_, _, by) | Word::Remainder(_, _, by) if !by.is_constant() => Some(1),
            Word::Logic(_) => Some(2),
            _ => None,
        };
        let ranked = self.formula.definitions().filter_map(|definition| {
            let image = self.images[definition.var.index()].as_ref()?;
            Some((image.vars().filter_map(rank).min()?, definition))
        });
        let (_, hardest) = ranked.min_by_key(|pair| pair.0)?;
        Some(self.formula.describe_operation(&hardest.operation))
    }

    /// A congruence defines the variable if the term stays within one period from the start of the
    /// variable's range. So arithmetic in a field that cannot wrap is arithmetic on integers.
    fn solve(&mut self, var: Var, term: &Term, modulus: &Int) -> Metered<()> {
        let mut value = self.term(term);
        if let Some(start) = self.bounds[var.index()].low.clone()
            && !modulus.is_zero()
        {
            let range = self.graph.range_by_cases(&value);
            let periods = range.map(|end| (end - &start).div_floor(modulus));
            let Some(period) = periods.as_point() else {
                let difference = self.term(&var.into()) - value;
                let agrees = self.graph.divides(&modulus.into(), &difference);
                self.graph.require(agrees);
                return Ok(());
            };
            value = self.graph.within(&value, &range) - period * modulus;
        }
        self.bind(var, value)
    }

    fn bind(&mut self, var: Var, value: Term) -> Metered<()> {
        self.meter.fits(value.bit_len())?;
        self.meter.tick_bits(value.bit_len())?;
        if let Some(least) = self.formula.table().sort(var).least() {
            let fits = self.graph.natural(&(&value - least));
            self.graph.require(fits);
        }
        if let Some(earlier) = &self.images[var.index()] {
            let agrees = self.graph.zero(&(earlier - &value));
            self.graph.require(agrees);
        }
        self.images[var.index()] = Some(value);
        Ok(())
    }

    fn term(&mut self, term: &Term) -> Term {
        let mut has_sums = false;
        for var in term.vars() {
            let image = self.images[var.index()]
                .get_or_insert_with(|| self.graph.input(var, self.bounds[var.index()].clone()));
            has_sums |= image.summands().len() > 1;
        }
        let sum = term.substitute(|var| self.images[var.index()].as_ref());
        let sum = self.graph.tidy(sum);
        let sum = self.graph.join_choices(sum);
        // The range of an image may be narrower than those of its summands show.
        if has_sums && term.summands().len() > 1 {
            self.graph
                .narrow(&sum, &self.range(term).unwrap_or_default());
        }
        sum
    }

    fn operation(&mut self, operation: &Operation) -> Metered<Term> {
        let test = self.lit(operation.condition().unwrap_or(Prop::TRUE))?;
        let operand = |term: &Term| {
            let image = self.term(term);
            (self.graph.range(&image).as_point()).map_or(image, Term::from)
        };
        let operation = operation.map(operand, |prop| prop);
        let graph = &mut self.graph;
        Ok(match &operation {
            Operation::Select(_, then, otherwise) => graph.select(test, then, otherwise),
            Operation::Remainder(rounding, a, b) => graph.remainder(*rounding, a, b),
            Operation::Quotient(rounding, a, b) => graph.quotient(*rounding, a, b),
            Operation::Product(a, b) => graph.product(a, b),
            Operation::Bitwise(op, width, a, b) => graph.bitwise(*op, *width as usize, a, b),
            Operation::Gcd(a, b) => graph.gcd(a, b),
        })
    }

    /// Translates a proposition from the bottom up, without recursion.
    fn lit(&mut self, root: Prop) -> Metered<Lit> {
        let (formula, mut pending) = (self.formula, vec![root]);
        loop {
            if let Some(lit) = self.lits[root.index()] {
                return Ok(lit);
            }
            let prop = pending.pop().unwrap_or(root);
            if self.lits[prop.index()].is_some() {
                continue;
            }
            let node = formula.node(prop);
            let parts = node.children().iter().map(|part| self.lits[part.index()]);
            match parts.collect() {
                Some(parts) => self.lits[prop.index()] = Some(self.node(node, parts)?),
                None => {
                    pending.push(prop);
                    pending.extend(node.children().iter().rev());
                }
            }
            (self.meter).tick(2 + node.children().len() + self.graph.take_work())?;
        }
    }

    fn node(&mut self, node: &Node, parts: Vec<Lit>) -> Metered<Lit> {
        Ok(match node {
            Node::Constant(holds) => Lit::constant(*holds),
            Node::Bool(var) => {
                let flag = self.term(&var.into());
                self.graph.natural(&(flag - 1))
            }
            Node::Compare(term, relation) => {
                let term = self.term(term);
                match relation {
                    Relation::Equal => self.graph.zero(&term),
                    Relation::AtMost => self.graph.natural(&-term),
                    Relation::Less => !self.graph.natural(&term),
                }
            }
            Node::Divides(divisor, multiple) => {
                let (divisor, multiple) = (self.term(divisor), self.term(multiple));
                self.graph.divides(&divisor, &multiple)
            }
            Node::Apply(applied) => {
                let value = self.operation(&applied.operation)?;
                let difference = self.term(&applied.var.into()) - value;
                self.graph.zero(&difference)
            }
            Node::Not(_) => !parts[0],
            Node::And(_) => self.graph.all(parts),
            Node::Or(_) => !self.graph.all(parts.into_iter().map(|lit| !lit).collect()),
        })
    }
}

/// The constraint of `g = gcd(a, b)` has a variable of its own, the multiple of `a` in Bézout's
/// identity. It is the one that `a` is said to divide.
pub(super) fn set_bezout_parts(formula: &Formula, point: &mut [Int]) {
    for assertion in formula.assertions() {
        let operation = assertion.definition.as_ref().map(|found| &found.operation);
        let Some(Operation::Gcd(a, b)) = operation else {
            continue;
        };
        let atoms = formula.node(assertion.prop).children().iter();
        let part = atoms.rev().find_map(|&atom| match formula.node(atom) {
            Node::Divides(divisor, multiple) if divisor == a => multiple.as_var(),
            _ => None,
        });
        let (a, b) = (a.eval(point), b.eval(point));
        if let Some(part) = part {
            point[part.index()] = a.extended_gcd(&b).1 * a;
        }
    }
}
