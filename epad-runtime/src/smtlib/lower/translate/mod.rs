//! One pass over a script's terms, from the bottom up.

mod sums;

use super::graph::{Graph, Quantity};
use crate::arrange::Arrange;
use crate::budget::Meter;
use crate::formula::{Prop, Relation, Term, Var};
use crate::smtlib::interpretation::Callee;
use crate::smtlib::terms::{Id, Op, Symbol, Terms};
use crate::{Error, Reason};
use rustc_hash::FxHashMap;

/// A shared sum with more summands gets a variable, so that a chain of sums stays linear in size.
const SHARED_SUMMANDS: usize = 64;

enum Image {
    Truth(Prop),
    Number(Term),
    /// An affine operation with one user, which will add it up together with its own.
    Deferred,
}

struct Entry {
    image: Image,
    /// The users that have not taken the number yet.
    uses: u32,
}

pub(super) struct Translation<'a> {
    pub terms: &'a Terms,
    pub graph: Graph,
    /// The divisor of each `div` and `mod` that was taken not to divide by 0.
    pub nonzero_divisors: FxHashMap<Id, Term>,
    /// The terms that products, quotients and applications came from.
    pub origins: FxHashMap<Var, Id>,
    /// By term: its position in `entries`.
    positions: Vec<u32>,
    entries: Vec<Entry>,
    meter: &'a Meter,
}

impl<'a> Translation<'a> {
    /// Translates the terms in `order`. `is_unguarded` tells which of them may divide by 0.
    pub fn new(
        terms: &'a Terms,
        order: &[Id],
        is_unguarded: &dyn Fn(Id) -> bool,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let mut positions = vec![0; order.last().map_or(0, |last| last.index() + 1)];
        let (mut entries, mut size) = (Vec::<Entry>::with_capacity(order.len()), order.len());
        for &id in order {
            positions[id.index()] = entries.len() as u32;
            entries.push(Entry {
                image: Image::Deferred,
                uses: 0,
            });
            for operand in terms.operands(id) {
                entries[positions[operand.index()] as usize].uses += 1;
                size += 1;
            }
        }
        let mut translation = Translation {
            terms,
            graph: Graph::new(size),
            nonzero_divisors: FxHashMap::default(),
            origins: FxHashMap::default(),
            positions,
            entries,
            meter,
        };
        for &id in order {
            let before = translation.graph.weight;
            let image = if terms.is_bool(id) {
                Image::Truth(translation.proposition(id)?)
            } else {
                translation.number(id, is_unguarded(id))?
            };
            translation.entry_mut(id).image = image;
            translation.graph.check_size()?;
            meter.tick(1 + translation.graph.weight - before)?;
        }
        Ok(translation)
    }

    /// The image of a `Bool` term.
    pub fn prop(&self, id: Id) -> Prop {
        match self.entry(id).image {
            Image::Truth(prop) => prop,
            _ => unreachable!("the parser checked the sorts"),
        }
    }

    fn proposition(&mut self, id: Id) -> Result<Prop, Error> {
        let (op, operands) = (self.terms.op(id), self.terms.operands(id));
        if let Op::Apply(symbol) = op {
            let var = self.application(id, symbol)?;
            return Ok(match operands {
                [] => self.graph.holds(var),
                _ => self.graph.atom(var - 1, Relation::Equal),
            });
        }
        if let (Op::Exists, [.., body]) = (op, operands) {
            return Ok(self.prop(*body));
        }
        if operands
            .first()
            .is_some_and(|&first| !self.terms.is_bool(first))
        {
            return self.relation(op, operands);
        }
        let props: Vec<Prop> = operands.iter().map(|&operand| self.prop(operand)).collect();
        let graph = &mut self.graph;
        Ok(match (op, &props[..]) {
            (Op::Truth(value), _) => Prop::constant(value),
            (Op::Not, &[only]) => graph.not(only),
            (Op::And, all) => graph.and(all),
            (Op::Or, all) => graph.or(all),
            (Op::Ite, &[condition, then, otherwise]) => graph.either(condition, then, otherwise),
            (Op::Equal, &[a, b]) => graph.iff(a, b),
            (Op::Distinct, &[a, b]) => {
                let same = graph.iff(a, b);
                graph.not(same)
            }
            (Op::Distinct, all) => Prop::constant(all.len() < 2),
            _ => return Err(unexpanded(op)),
        })
    }

    fn relation(&mut self, op: Op, operands: &[Id]) -> Result<Prop, Error> {
        let sides = self.take_all(operands)?;
        let graph = &mut self.graph;
        Ok(match (op, &sides[..]) {
            (Op::Equal, [a, b]) => graph.compare(a - b, Relation::Equal),
            (Op::AtMost, [a, b]) => graph.compare(a - b, Relation::AtMost),
            (Op::Less, [a, b]) => graph.compare(a - b, Relation::Less),
            (Op::Divides, [a, b]) => graph.divides(a.clone(), b.clone()),
            (Op::Distinct, _) => self.distinct(sides)?,
            _ => return Err(unexpanded(op)),
        })
    }

    fn distinct(&mut self, mut terms: Vec<Term>) -> Result<Prop, Error> {
        terms.arrange();
        if terms.windows(2).any(|pair| pair[0] == pair[1]) {
            return Ok(Prop::FALSE);
        }
        // Terms that differ only in their constants need no atom.
        let groups: Vec<&[Term]> = terms
            .chunk_by(|a, b| a.summands() == b.summands())
            .collect();
        let ordered = |group: &&[Term]| group.len().saturating_mul(terms.len() - group.len());
        self.graph
            .check_room(groups.iter().map(ordered).fold(0, usize::saturating_add))?;
        let (mut pairs, mut earlier) = (Vec::new(), 0);
        for group in groups {
            for (a, b) in group
                .iter()
                .flat_map(|b| terms[..earlier].iter().map(move |a| (a, b)))
            {
                let same = self.graph.compare(a - b, Relation::Equal);
                pairs.push(self.graph.not(same));
                self.graph.check_size()?;
                self.meter.tick(1)?;
            }
            earlier += group.len();
        }
        Ok(self.graph.and(&pairs))
    }

    fn number(&mut self, id: Id, is_unguarded: bool) -> Result<Image, Error> {
        let (op, operands) = (self.terms.op(id), self.terms.operands(id));
        let varying = || {
            operands
                .iter()
                .filter(|&&operand| self.constant(operand).is_none())
                .count()
        };
        let term = match (op, operands) {
            (Op::Number(_), _) => self.terms.as_number(id).cloned().unwrap_or_default().into(),
            (Op::Apply(symbol), _) => self.application(id, symbol)?.into(),
            (Op::Multiply, _) if varying() > 1 => self.product(id)?,
            (Op::Add | Op::Subtract | Op::Multiply, _) => {
                if self.entry(id).uses == 1 && varying() > 0 {
                    return Ok(Image::Deferred);
                }
                self.take(id)?
            }
            (Op::Ite, &[condition, then, otherwise]) => {
                let (condition, then, otherwise) = (
                    self.prop(condition),
                    self.take(then)?,
                    self.take(otherwise)?,
                );
                self.graph.choice(condition, then, otherwise)
            }
            (Op::Abs, &[only]) => {
                let only = self.take(only)?;
                self.graph.absolute(only)
            }
            (Op::Div | Op::Mod, &[dividend, divisor]) => {
                let (dividend, divisor) = (self.take(dividend)?, self.take(divisor)?);
                self.meter.tick_bits(dividend.bit_len())?;
                self.division(id, dividend, divisor, is_unguarded)
            }
            _ => return Err(unexpanded(op)),
        };
        Ok(Image::Number(if term.summands().len() > SHARED_SUMMANDS {
            self.graph.var(Quantity::Alias(term)).into()
        } else {
            term
        }))
    }

    fn application(&mut self, id: Id, symbol: Symbol) -> Result<Var, Error> {
        let arguments = self.take_all(self.terms.operands(id))?;
        if arguments.is_empty() {
            return Ok(self.graph.var(Quantity::Constant(symbol)));
        }
        let var = self.graph.var(Quantity::Application(
            Callee::Declared(symbol),
            arguments.into(),
        ));
        self.origins.entry(var).or_insert(id);
        Ok(var)
    }

    fn division(&mut self, id: Id, dividend: Term, divisor: Term, is_unguarded: bool) -> Term {
        let magnitude = self.graph.up_to_sign(divisor.clone());
        let (value, callee) = if self.terms.op(id) == Op::Mod {
            (
                self.graph.remainder(dividend.clone(), magnitude.clone()),
                Callee::ModByZero,
            )
        } else {
            let first_new = self.graph.quantities.len();
            let quotient = self.graph.quotient(dividend.clone(), divisor);
            self.note_origins(first_new, id);
            (quotient, Callee::DivByZero)
        };
        let is_zero = self.graph.compare(magnitude.clone(), Relation::Equal);
        if is_zero == Prop::FALSE {
            value
        } else if is_unguarded {
            let by_zero = self
                .graph
                .var(Quantity::Application(callee, [dividend].into()));
            self.graph.choice(is_zero, by_zero.into(), value)
        } else {
            self.nonzero_divisors.insert(id, magnitude);
            value
        }
    }

    fn product(&mut self, id: Id) -> Result<Term, Error> {
        let mut factors = self.take_all(self.terms.operands(id))?;
        factors.arrange();
        let (first_new, mut product) = (self.graph.quantities.len(), Term::from(1));
        for factor in factors {
            self.multiply(product.leading(), factor.leading())?;
            product = match (product.as_constant(), factor.as_constant()) {
                (Some(scale), _) => factor.scaled(scale),
                (_, Some(scale)) => product.scaled(scale),
                _ => self.graph.product(&product, &factor),
            };
        }
        self.note_origins(first_new, id);
        Ok(product)
    }

    fn note_origins(&mut self, first_new: usize, id: Id) {
        let new = first_new..self.graph.quantities.len();
        self.origins.extend(new.map(|index| (Var::new(index), id)));
    }

    fn entry(&self, id: Id) -> &Entry {
        &self.entries[self.positions[id.index()] as usize]
    }

    fn entry_mut(&mut self, id: Id) -> &mut Entry {
        &mut self.entries[self.positions[id.index()] as usize]
    }
}

fn unexpanded(op: Op) -> Error {
    Reason::Internal(format!("{op:?} was not expanded")).into()
}
