//! Adding up nested affine operations in one go, so that a long sum is not built again at each level.

use super::{Image, Translation};
use crate::formula::Term;
use crate::smtlib::evaluate::{PRODUCT_BITS, bounded_product};
use crate::smtlib::lower::graph::weight;
use crate::smtlib::terms::{Id, Op};
use crate::{Error, Int, Reason};

impl Translation<'_> {
    pub(super) fn constant(&self, id: Id) -> Option<&Int> {
        match &self.entry(id).image {
            Image::Number(term) => term.as_constant(),
            _ => None,
        }
    }

    pub(super) fn multiply(&self, a: &Int, b: &Int) -> Result<Int, Reason> {
        bounded_product(a, b, PRODUCT_BITS, self.meter)
    }

    pub(super) fn take_all(&mut self, ids: &[Id]) -> Result<Vec<Term>, Error> {
        ids.iter().map(|&id| self.take(id)).collect()
    }

    /// The term for one of its users, with all deferred operations inside it added up at once.
    /// A `Bool` is taken as 0 or 1.
    pub(super) fn take(&mut self, root: Id) -> Result<Term, Error> {
        let (mut summands, mut constant) = (Vec::new(), Int::ZERO);
        let mut pending = vec![(root, Int::ONE)];
        while let Some((id, scale)) = pending.pop() {
            let operands = self.terms.operands(id);
            match (&self.entry(id).image, self.terms.op(id)) {
                (&Image::Truth(prop), _) => return Ok(self.graph.choice(prop, 1.into(), 0.into())),
                (Image::Number(term), _) => {
                    for (var, coefficient) in term.summands() {
                        summands.push((*var, self.multiply(&scale, coefficient)?));
                    }
                    constant += self.multiply(&scale, term.constant())?;
                    self.graph.weight +=
                        term.summands().len() * (scale.bit_len() / 512) + weight(term) / 64;
                    self.graph.check_size()?;
                    self.release(id);
                }
                (Image::Deferred, Op::Multiply) => {
                    let (mut scale, mut varying) = (scale, None);
                    for &operand in operands {
                        match self.constant(operand) {
                            Some(factor) => scale = self.multiply(&scale, factor)?,
                            None => {
                                varying = Some(operand);
                                continue;
                            }
                        }
                        self.release(operand);
                    }
                    match varying {
                        Some(operand) => pending.push((operand, scale)),
                        None => constant += scale,
                    }
                }
                (Image::Deferred, op) => {
                    let added = if op == Op::Add {
                        operands.len()
                    } else {
                        usize::from(operands.len() > 1)
                    };
                    let signed = |index| {
                        if index < added {
                            scale.clone()
                        } else {
                            -&scale
                        }
                    };
                    pending.extend(
                        operands
                            .iter()
                            .enumerate()
                            .map(|(index, &operand)| (operand, signed(index))),
                    );
                }
            }
        }
        Ok(Term::new(summands, constant))
    }

    /// Frees a number once its last user has it.
    fn release(&mut self, id: Id) {
        let entry = self.entry_mut(id);
        entry.uses -= 1;
        if entry.uses == 0 {
            entry.image = Image::Number(Term::default());
        }
    }
}
