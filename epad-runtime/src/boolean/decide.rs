//! Direct evaluation of a quantified formula, by trying the values of its variables.
//!
//! This is the textbook backtracking search along the prefix. It stops going deeper as soon as the
//! values so far settle the matrix in three-valued logic. It shares nothing with the truth-table
//! circuit, which it checks.

use super::qbf::{Node, Quantifier};
use super::{Qbf, Signal};
use crate::budget::{Meter, Metered};
use crate::{Budget, Error, ErrorKind, Int};

impl Qbf {
    /// The truth table for these inputs: bit `i` is the formula's value at the index `i`. This
    /// uses no arithmetic, and takes time exponential in the number of variables.
    pub fn eval(&self, inputs: &[bool]) -> Result<Int, Error> {
        self.eval_with(inputs, &Budget::new())
    }

    /// Like [`eval`](Self::eval), within a budget.
    pub fn eval_with(&self, inputs: &[bool], budget: &Budget) -> Result<Int, Error> {
        self.eval_metered(inputs, &budget.start())
    }

    pub(crate) fn eval_metered(&self, inputs: &[bool], meter: &Meter) -> Result<Int, Error> {
        if inputs.len() != self.inputs.len() {
            let (given, needed) = (inputs.len(), self.inputs.len());
            let message = format!("{given} values were given for the formula's {needed} inputs");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let entries = Int::pow2(self.index_bits);
        meter.fits(&entries)?;
        let mut table = Vec::new();
        for index in 0..u64::try_from(entries)? {
            if index % 64 == 0 {
                table.push(0);
            }
            let digits = (0..self.index_bits).map(|position| index >> position & 1 == 1);
            let holds = self.holds(inputs.iter().copied().chain(digits).collect(), meter)?;
            table[(index / 64) as usize] |= u64::from(holds) << (index % 64);
        }
        Ok(Int::from_words(&table))
    }

    /// The first inputs, in lexicographic order, at which the truth table is not 0. A formula from
    /// QDIMACS is true exactly when there are some.
    pub fn find_input(&self) -> Result<Option<Vec<bool>>, Error> {
        self.find_input_with(&Budget::new())
    }

    /// Like [`find_input`](Self::find_input), within a budget.
    pub fn find_input_with(&self, budget: &Budget) -> Result<Option<Vec<bool>>, Error> {
        let (meter, mut inputs) = (budget.start(), Vec::new());
        if !self.holds(Vec::new(), &meter)? {
            return Ok(None);
        }
        for position in 0..self.inputs.len() {
            inputs.push(false);
            inputs[position] = !self.holds(inputs.clone(), &meter)?;
        }
        Ok(Some(inputs))
    }

    /// The variables are ordered as inputs, index bits and quantified ones. The first have the
    /// chosen values, and any free ones after them count as existential.
    fn holds(&self, mut chosen: Vec<bool>, meter: &Meter) -> Metered<bool> {
        let (fixed, free) = (chosen.len(), self.inputs.len() + self.index_bits);
        let is_existential =
            |position: usize| position < free || self.prefix[position - free] == Quantifier::Exists;
        loop {
            meter.tick(self.nodes.len() + chosen.len())?;
            let Some(value) = self.matrix_value(&chosen) else {
                chosen.push(false);
                continue;
            };
            // The value passes every quantifier that it settles, or that has tried both sides.
            loop {
                if chosen.len() == fixed {
                    return Ok(value);
                }
                if chosen.pop() == Some(false) && value != is_existential(chosen.len()) {
                    chosen.push(true);
                    break;
                }
            }
        }
    }

    /// The value of the matrix, if the variables that have been chosen already settle it.
    fn matrix_value(&self, chosen: &[bool]) -> Option<bool> {
        let read = |values: &[Option<bool>], signal: Signal| {
            values[signal.node()].map(|value| value != signal.is_negated())
        };
        let packed = |position: usize| chosen.get(self.inputs.len() + position).copied();
        let mut values = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match *node {
                Node::False => Some(false),
                Node::Input(position) => chosen.get(position).copied(),
                Node::IndexBit(position) => packed(position),
                Node::Quantified(position) => packed(self.index_bits + position),
                Node::And(a, b) => match (read(&values, a), read(&values, b)) {
                    (Some(false), _) | (_, Some(false)) => Some(false),
                    (a, b) => a.and(b),
                },
            });
        }
        read(&values, self.matrix)
    }
}
