//! Direct evaluation of a quantified formula, by trying the values of its variables.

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
        if inputs.len() != self.inputs.len() {
            let (given, needed) = (inputs.len(), self.inputs.len());
            let message = format!("{given} values were given for the formula's {needed} inputs");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let (meter, entries) = (budget.start(), Int::pow2(self.index_bits));
        meter.fits(&entries)?;
        let mut table = Vec::new();
        for index in 0..u64::try_from(entries)? {
            if index % 64 == 0 {
                table.push(0);
            }
            table[(index / 64) as usize] |=
                u64::from(self.holds(inputs, index, &meter)?) << (index % 64);
        }
        Ok(Int::from_words(&table))
    }

    fn holds(&self, inputs: &[bool], index: u64, meter: &Meter) -> Metered<bool> {
        let mut chosen = Vec::new();
        loop {
            meter.tick(self.nodes.len())?;
            let Some(value) = self.matrix_value(inputs, index, &chosen) else {
                chosen.push(false);
                continue;
            };
            // The value passes every quantifier that it settles, or that has tried both sides.
            loop {
                let Some(tried_both) = chosen.pop() else {
                    return Ok(value);
                };
                if !tried_both && value != (self.prefix[chosen.len()] == Quantifier::Exists) {
                    chosen.push(true);
                    break;
                }
            }
        }
    }

    /// The value of the matrix, if the outer variables that have been chosen already settle it.
    fn matrix_value(&self, inputs: &[bool], index: u64, chosen: &[bool]) -> Option<bool> {
        let read = |values: &[Option<bool>], signal: Signal| {
            values[signal.node()].map(|value| value != signal.is_negated())
        };
        let mut values = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match *node {
                Node::False => Some(false),
                Node::Input(position) => Some(inputs[position]),
                Node::IndexBit(position) => Some(index >> position & 1 == 1),
                Node::Quantified(position) => chosen.get(position).copied(),
                Node::And(a, b) => match (read(&values, a), read(&values, b)) {
                    (Some(false), _) | (_, Some(false)) => Some(false),
                    (a, b) => a.and(b),
                },
            });
        }
        read(&values, self.matrix)
    }
}
