//! The walk over a circuit's gates.

use super::arithmetic::Arithmetic;
use super::bitwise::Digits;
use super::paper::Paper;
use super::{Compiled, Style};
use crate::budget::Meter;
use crate::circuit::{BIT_BY_BIT, Bound, Circuit, Gate, Op, Wire};
use crate::formula::{FormulaBuilder, Sort, Term, Var};
use crate::scaling::{Recipe, Rule, SHORT_BITS};
use crate::{Error, ErrorKind, Int};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most variables in a circuit's formula. Each takes some 500 bytes with its constraints.
const VARIABLES: usize = 1 << 22;

/// A linear gate gets no variable of its own while its term has at most this many.
const INLINE_SUMMANDS: usize = 3;

/// A term that the constraints keep between 0 and a bound.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub term: Term,
    pub largest: Bound,
}

impl Word {
    pub fn new(term: impl Into<Term>, largest: Bound) -> Word {
        Word {
            term: term.into(),
            largest,
        }
    }

    pub fn constant(value: impl Into<Int>) -> Word {
        let value = value.into();
        Word::new(&value, Bound::of(&value))
    }

    pub fn bits(&self) -> Int {
        self.largest.bits()
    }
}

pub(super) struct Translator<'a> {
    pub circuit: &'a Circuit,
    pub builder: FormulaBuilder,
    pub recipe: Recipe,
    pub arithmetic: Arithmetic,
    pub digits: Digits,
    /// By dividend and divisor.
    pub remainders: FxHashMap<(Term, Term), Word>,
}

impl<'a> Translator<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Translator {
            circuit,
            builder: FormulaBuilder::new(),
            recipe: Recipe::default(),
            arithmetic: Arithmetic::new(circuit),
            digits: Digits::default(),
            remainders: FxHashMap::default(),
        }
    }

    pub fn run(mut self, style: Style, meter: &Meter) -> Result<Compiled, Error> {
        let circuit = self.circuit;
        check_size(expected_variables(circuit))?;
        let ports = self.declare_ports();
        let paper = match style {
            Style::Compact => None,
            Style::Paper => Some(Paper::new(&mut self)?),
        };
        let mut words: Vec<Word> = Vec::with_capacity(circuit.gates().len());
        for (index, gate) in circuit.gates().iter().enumerate() {
            let (wire, before) = (Wire::new(index), self.builder.table().len());
            let (source, largest) = (circuit.source(wire), circuit.largest(wire));
            self.builder.at(source.clone());
            let term = match (gate, &paper) {
                (Gate::Input(position), _) => {
                    Ok(self.input(ports[*position], largest, paper.as_ref()))
                }
                (_, Some(paper)) => paper.gate(&mut self, wire, &words),
                (_, None) => self.gate(wire, &words),
            };
            words.push(Word::new(
                term.map_err(|error| error.at(source))?,
                largest.clone(),
            ));
            let variables = self.builder.table().len();
            meter.tick(4 + 8 * (variables - before))?;
            check_size(variables)?;
        }
        for (output, &var) in circuit
            .outputs()
            .iter()
            .zip(&ports[circuit.input_count()..])
        {
            self.builder.at(circuit.source(*output).clone());
            self.equate(var, words[output.index()].term.clone());
        }
        Ok(Compiled {
            circuit: circuit.clone(),
            formula: self.builder.finish()?,
            recipe: Arc::new(self.recipe),
            ports: ports.into(),
        })
    }

    fn declare_ports(&mut self) -> Vec<Var> {
        let declare = |(name, _): (String, _)| self.builder.declare(&name, Sort::Nat);
        let mut ports: Vec<Var> = self.circuit.inputs().map(declare).collect();
        let count = self.circuit.output_count();
        let name = |stem: &str, index| {
            if count == 1 {
                stem.to_string()
            } else {
                format!("{stem}[{index}]")
            }
        };
        let mut stem = String::from("out");
        while (0..count).any(|index| {
            self.builder
                .table()
                .find_declared(&name(&stem, index))
                .is_some()
        }) {
            stem.push('_');
        }
        ports.extend((0..count).map(|index| self.builder.declare(&name(&stem, index), Sort::Nat)));
        ports
    }

    fn input(&mut self, var: Var, largest: &Bound, paper: Option<&Paper>) -> Term {
        let limit = match paper {
            Some(paper) => paper.input_limit(self, &largest.bits()),
            None => self.power(&largest.bits()).term,
        };
        self.builder.demand(|b| b.lt(var, limit));
        var.into()
    }

    /// A new natural variable. The caller adds the constraints that force the rule's value.
    pub fn fresh(&mut self, label: &str, rule: Rule) -> Term {
        let var = self.builder.hidden(label, Sort::Nat);
        self.recipe.set(var, rule);
        var.into()
    }

    /// A variable for a term that is not negative.
    pub fn named(&mut self, term: Term) -> Term {
        if term.as_var().is_some() {
            return term;
        }
        let var = self.builder.hidden("wire", Sort::Nat);
        self.equate(var, term);
        var.into()
    }

    /// The term itself while it is small enough to be repeated at each use, and else a variable.
    pub fn small(&mut self, term: Term) -> Term {
        if term.summands().len() <= INLINE_SUMMANDS && term.bit_len() <= SHORT_BITS + 1 {
            term
        } else {
            self.named(term)
        }
    }

    fn equate(&mut self, var: Var, term: Term) {
        self.builder.demand(|b| b.eq(var, &term));
        self.recipe.set(var, Rule::Value(term));
    }
}

/// The variables of the ports and of the bitwise gates, so that most circuits which are too large
/// are refused before anything is built.
fn expected_variables(circuit: &Circuit) -> usize {
    let bits = |wire: &Wire| match &circuit.gates()[wire.index()] {
        Gate::Constant(_) => 0,
        _ => circuit
            .largest(*wire)
            .bits()
            .to_usize()
            .unwrap_or(usize::MAX),
    };
    let per_gate = circuit.gates().iter().map(|gate| match gate {
        // A gate that is too wide by itself gets a message of its own.
        Gate::Binary(Op::And | Op::Or | Op::Xor, a, b) => 2 * bits(a).min(bits(b)).min(BIT_BY_BIT),
        _ => 0,
    });
    per_gate.fold(
        circuit.input_count() + circuit.output_count(),
        usize::saturating_add,
    )
}

fn check_size(variables: usize) -> Result<(), Error> {
    if variables > VARIABLES {
        let message = format!(
            "the circuit's formula needs {variables} variables or more, and the limit is {VARIABLES}"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}
