//! From a graph of words back to a formula of arithmetic.
//!
//! Each word is cut at the ends of all its slices, and becomes a positional sum of one variable for
//! each field. A bitwise function becomes an integer combination of conjunctions, as in
//! `x ^ y = x + y - 2 (x & y)`, which settles the identities that mix arithmetic and bitwise
//! operators. Of a conjunction the formula knows only bounds, and those are exact for single bits.
//! So the formula has every solution of the graph, and more unless the functions are cut into bits.

mod cuts;

use super::range::{Range, ones};
use super::words::{Graph, Lit, Monomial, Node, Strand, TOP};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::formula::{Formula, FormulaBuilder, Prop, Rounding, Sort, Term, Var};
use crate::solve::dispatch::internal;
use cuts::{Cuts, Expansion, aligned, normalize};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Export {
    pub formula: Formula,
    /// By node: its value in the formula's variables, for the live nodes that are numbers.
    pub terms: Vec<Term>,
}

/// How much of the graph's meaning the formula states.
#[derive(Default)]
pub(super) struct Precision {
    /// The bitwise functions to cut into single bits.
    pub exact: FxHashSet<Var>,
    /// If not, a product is known only by its range.
    pub has_products: bool,
}

/// `original` names the inputs.
pub(super) fn export(
    graph: &Graph,
    live: &[Var],
    precision: &Precision,
    original: &Formula,
    meter: &Meter,
) -> Metered<Export> {
    let mut writer = Writer {
        graph,
        live,
        builder: Formula::builder(),
        terms: vec![Term::default(); graph.len()],
        props: vec![Prop::TRUE; graph.len()],
        cuts: Cuts::new(graph, live, &precision.exact, meter)?,
        has_products: precision.has_products,
        in_factor: in_factor(graph, live),
        fields: FxHashMap::default(),
        quotients: FxHashMap::default(),
    };
    for &node in live {
        writer.add(node, original);
        let cuts = writer.cuts.of_word[node.index()].len();
        meter.tick(16 + 32 * cuts + writer.terms[node.index()].cost())?;
    }
    for &lit in graph.requirements() {
        let prop = writer.prop(lit);
        writer.builder.require(prop);
    }
    Ok(Export {
        formula: writer.builder.finish().map_err(internal)?,
        terms: writer.terms,
    })
}

/// By node: whether it is a part of a factor.
fn in_factor(graph: &Graph, live: &[Var]) -> Vec<bool> {
    let mut marks = vec![false; graph.len()];
    for &node in live.iter().rev() {
        let kind = graph.node(node);
        let passes_on = match kind {
            Node::Product(..) => true,
            Node::Sum(_) | Node::Slice(..) => marks[node.index()],
            _ => false,
        };
        if passes_on {
            (kind.operands().iter()).for_each(|operand| marks[operand.index()] = true);
        }
    }
    marks
}

struct Writer<'a> {
    graph: &'a Graph<'a>,
    live: &'a [Var],
    builder: FormulaBuilder,
    terms: Vec<Term>,
    props: Vec<Prop>,
    cuts: Cuts,
    has_products: bool,
    in_factor: Vec<bool>,
    /// The fields of conjunctions, by their starts. A word is the conjunction of one strand.
    fields: FxHashMap<(Monomial, usize), Term>,
    quotients: FxHashMap<Var, Term>,
}

impl Writer<'_> {
    fn add(&mut self, node: Var, original: &Formula) {
        let (graph, index) = (self.graph, node.index());
        let kind = graph.node(node);
        if kind.is_condition() {
            self.props[index] = self.condition(kind);
        } else if let Node::Logic(function) = kind {
            return self.add_function(node, function);
        } else {
            let value = self.number(node, original);
            if !matches!(kind, Node::Slice(..) | Node::Sum(_)) {
                self.bound(&value, graph.node_range(node));
            }
            self.terms[index] = value;
        }
        if !self.cuts.of_word[index].is_empty() {
            self.add_fields(node);
        }
    }

    fn condition(&mut self, kind: &Node) -> Prop {
        match kind {
            Node::Natural(term) => {
                let term = self.term(term);
                self.builder.ge(term, 0)
            }
            Node::Zero(term) => {
                let term = self.term(term);
                self.builder.eq(term, 0)
            }
            Node::Divides(divisor, multiple) => {
                let (divisor, multiple) = (self.term(divisor), self.term(multiple));
                self.builder.divides(divisor, multiple)
            }
            Node::All(lits) => {
                let props: Vec<Prop> = lits.iter().map(|&lit| self.prop(lit)).collect();
                self.builder.and(props)
            }
            _ => unreachable!("the node is a condition"),
        }
    }

    fn number(&mut self, node: Var, original: &Formula) -> Term {
        match self.graph.node(node) {
            Node::Input(var) => {
                let name = original.table().name(*var);
                self.builder.declare(&name, Sort::Int).into()
            }
            Node::Sum(term) => self.term(term),
            Node::Slice(word, start, end) => self.slice_of_word(*word, *start, *end),
            Node::Select(test, then, otherwise) => match (then - otherwise).as_constant() {
                // An equation that holds in both cases lets the solver eliminate the variable.
                Some(step) => self.term(&(otherwise + test.node * step)),
                None => {
                    let (then, otherwise) = (self.term(then), self.term(otherwise));
                    let holds = self.prop(*test);
                    let value = self.builder.select(holds, &then, &otherwise);
                    // Shift-and-add and long division are identities of polynomials in such bits.
                    if self.has_products && self.is_in_factor(test.node) {
                        let flag = self.term(&test.node.into());
                        let step = self.builder.mul(flag, then - &otherwise);
                        self.builder.demand(|b| b.eq(&value, otherwise + step));
                    }
                    value
                }
            },
            Node::Product(..) if !self.has_products => self.variable(&Range::default()),
            Node::Product(a, b) => {
                let (a, b) = (self.term(a), self.term(b));
                self.builder.mul(a, b)
            }
            Node::Gcd(a, b) => {
                let (a, b) = (self.term(a), self.term(b));
                self.builder.gcd(a, b)
            }
            Node::Quotient(rounding, a, b) => self.quotient(node, *rounding, a, b),
            Node::Remainder(rounding, a, b) => {
                let twin = (self
                    .graph
                    .find(&Node::Quotient(*rounding, a.clone(), b.clone())))
                .filter(|twin| b.is_constant() && self.live.binary_search(twin).is_ok());
                let (dividend, divisor) = (self.term(a), self.term(b));
                match twin {
                    Some(twin) => dividend - self.quotient(twin, *rounding, a, b) * b.constant(),
                    None => self.builder.remainder(*rounding, dividend, divisor),
                }
            }
            _ => unreachable!("the node is a number"),
        }
    }

    fn quotient(&mut self, node: Var, rounding: Rounding, a: &Term, b: &Term) -> Term {
        let (a, b) = (self.term(a), self.term(b));
        let entry = self.quotients.entry(node);
        (entry.or_insert_with(|| self.builder.quotient(rounding, a, b))).clone()
    }

    fn prop(&mut self, lit: Lit) -> Prop {
        let prop = self.props[lit.node.index()];
        if lit.holds {
            prop
        } else {
            self.builder.not(prop)
        }
    }

    /// A condition gets its number when that is first needed.
    fn term(&mut self, term: &Term) -> Term {
        for node in term.vars() {
            if self.graph.node(node).is_condition() && self.terms[node.index()].is_zero() {
                let flag = match self.compared_bit(node) {
                    Some(bit) => self.terms[bit.index()].clone(),
                    None => self.builder.select(self.props[node.index()], 1, 0),
                };
                self.bound(&flag, &Range::unsigned(1));
                self.terms[node.index()] = flag;
            }
        }
        term.substitute(|node| Some(&self.terms[node.index()]))
    }

    /// The bit that a condition tests, if it does nothing else.
    fn compared_bit(&self, condition: Var) -> Option<Var> {
        let Node::Natural(term) = self.graph.node(condition) else {
            return None;
        };
        let is_bit = |node: &Var| *self.graph.first_range(*node) == Range::unsigned(1);
        (term + 1).as_var().filter(is_bit)
    }

    /// Whether a condition is a digit of a factor, or tests one.
    fn is_in_factor(&self, condition: Var) -> bool {
        let word = self
            .compared_bit(condition)
            .map(|bit| self.graph.as_slice(bit).0);
        self.in_factor[word.unwrap_or(condition).index()]
    }

    fn bound(&mut self, term: &Term, range: &Range) {
        if let Some(low) = &range.low {
            self.builder.demand(|b| b.ge(term, low));
        }
        if let Some(high) = &range.high {
            self.builder.demand(|b| b.le(term, high));
        }
    }

    fn variable(&mut self, range: &Range) -> Term {
        let variable = self.builder.hidden("bits", Sort::Int).into();
        self.bound(&variable, range);
        variable
    }

    fn add_fields(&mut self, word: Var) {
        let cuts = &mut self.cuts.of_word[word.index()];
        cuts.extend([0]);
        normalize(cuts);
        cuts.push(TOP);
        for pair in cuts.clone().windows(2) {
            let field = self.variable(&match pair[1] {
                TOP => self.graph.first_range(word).map(|end| end >> pair[0]),
                end => Range::unsigned(end - pair[0]),
            });
            self.fields.insert((whole(word), pair[0]), field);
        }
        let (value, sum) = (self.term(&word.into()), self.slice_of_word(word, 0, TOP));
        self.builder.demand(|b| b.eq(value, sum));
    }

    fn add_function(&mut self, word: Var, function: &[Monomial]) {
        let expansion = Expansion::of(function);
        for pair in self.cuts.of_word[word.index()].clone().windows(2) {
            let (start, end) = (pair[0], pair[1]);
            let field = self.variable(&Range::unsigned(end - start));
            if expansion.is_exact || end - start == 1 {
                let mut sum = -&field;
                for (monomial, factor) in &expansion.summands {
                    sum += self.slice_of_conjunction(monomial, start, end) * *factor;
                }
                if !expansion.is_exact {
                    sum -= self.variable(&Range::new(Int::ZERO, function.len().into())) * 2;
                }
                self.builder.demand(|b| b.eq(sum, 0));
            }
            self.fields.insert((whole(word), start), field);
        }
    }

    fn slice_of_word(&self, word: Var, start: usize, end: usize) -> Term {
        let cuts = self.cuts.of_word[word.index()].iter();
        (cuts.filter(|cut| (start..end).contains(cut)))
            .map(|&cut| &self.fields[&(whole(word), cut)] * Int::pow2(cut - start))
            .sum()
    }

    fn slice_of_conjunction(&mut self, monomial: &[Strand], start: usize, end: usize) -> Term {
        let (conjunction, shift) = aligned(monomial);
        let (start, end) = (start + shift, end + shift);
        if let [only] = conjunction[..] {
            return self.slice_of_word(only.word, start, end);
        }
        let mut cuts = self.cuts.of_conjunction[&conjunction].clone();
        cuts.retain(|cut| (start..=end).contains(cut));
        let part = |pair: &[usize]| {
            self.field_of_conjunction(&conjunction, pair[0], pair[1]) * Int::pow2(pair[0] - start)
        };
        cuts.windows(2).map(part).sum()
    }

    /// A conjunction is at most each operand, and lacks at most the bits that they lack.
    fn field_of_conjunction(&mut self, conjunction: &Monomial, start: usize, end: usize) -> Term {
        let key = (conjunction.clone(), start);
        if let Some(known) = self.fields.get(&key) {
            return known.clone();
        }
        let field = self.variable(&Range::unsigned(end - start));
        let mut least = Term::from(ones(end - start));
        for Strand { word, shift } in conjunction {
            let operand = self.slice_of_word(*word, start + shift, end + shift);
            self.builder.demand(|b| b.le(&field, &operand));
            least += operand - ones(end - start);
        }
        self.builder.demand(|b| b.ge(&field, least));
        self.fields.insert(key, field.clone());
        field
    }
}

fn whole(word: Var) -> Monomial {
    vec![Strand { word, shift: 0 }]
}
