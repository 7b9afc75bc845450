//! The four primitives as the paper translates them, with fresh ladders at every use.

use super::translator::{Translator, Word};
use crate::circuit::{Circuit, Gate, Op, Wire};
use crate::formula::Term;
use crate::scaling::{Rule, stages};
use crate::{Error, ErrorKind, Int};

/// The most ladder stages in one formula. Each takes about ten atoms.
const STAGES: usize = 1 << 19;

pub(super) struct Paper {
    /// `2^W`
    modulus: Term,
    /// `2^(2W)`
    square: Term,
}

impl Translator<'_> {
    fn scaled(&mut self, exponent: &Int, term: &Term) -> Term {
        self.builder.scaled(&mut self.recipe, exponent, term)
    }
}

impl Paper {
    pub fn new(translator: &mut Translator) -> Result<Paper, Error> {
        let width = translator.circuit.width();
        check_size(translator.circuit)?;
        Ok(Paper {
            modulus: translator.scaled(width, &1.into()),
            square: translator.scaled(&(width * 2), &1.into()),
        })
    }

    /// `2^bits`
    pub fn input_limit(&self, translator: &mut Translator, bits: &Int) -> Term {
        match bits {
            _ if bits.is_one() => 2.into(),
            _ if bits == translator.circuit.width() => self.modulus.clone(),
            _ => translator.scaled(bits, &1.into()),
        }
    }

    /// The variable of a gate that is not an input.
    pub fn gate(
        &self,
        translator: &mut Translator,
        wire: Wire,
        words: &[Word],
    ) -> Result<Term, Error> {
        let (circuit, term) = (translator.circuit, |operand: &Wire| {
            &words[operand.index()].term
        });
        let width = circuit.width();
        let value = match &circuit.gates()[wire.index()] {
            Gate::Binary(Op::Add, u, v) => self.reduced(translator, term(u) + term(v)),
            Gate::Binary(Op::Mul, u, v) => {
                let (u, v) = (term(u), term(v));
                let product = translator.fresh("product", Rule::Product(u.clone(), v.clone()));
                translator.builder.demand(|b| b.lt(&product, &self.square));
                let (builder, recipe) = (&mut translator.builder, &mut translator.recipe);
                builder.share_quotient(recipe, &(width * 2 + 2), [u, v, &product]);
                self.reduced(translator, product)
            }
            Gate::Shl(u, offset) => {
                let exact = translator.scaled(offset, term(u));
                self.reduced(translator, exact)
            }
            Gate::Shr(u, offset) => {
                let power = translator.scaled(offset, &1.into());
                let high = translator.fresh("wire", Rule::Shr(term(u).clone(), offset.clone()));
                let multiple = translator.scaled(offset, &high);
                let rest = translator.fresh("rest", Rule::Value(term(u) - &multiple));
                translator
                    .builder
                    .demand(|b| b.eq(term(u), &rest + multiple));
                translator.builder.demand(|b| b.lt(rest, power));
                high
            }
            // The paper has no formula for the derived operations.
            _ => {
                let value = translator.gate(wire, words)?;
                translator.named(value)
            }
        };
        translator.builder.demand(|b| b.lt(&value, &self.modulus));
        Ok(value)
    }

    fn reduced(&self, translator: &mut Translator, exact: Term) -> Term {
        let rule = Rule::LowBits(exact.clone(), translator.circuit.width().clone());
        let value = translator.fresh("wire", rule);
        translator
            .builder
            .demand(|b| b.divides(&self.modulus, exact - &value));
        value
    }
}

fn check_size(circuit: &Circuit) -> Result<(), Error> {
    let width = circuit.width();
    let for_product = stages(&(width * 2 + 2)) * 2;
    let per_gate = circuit
        .gates()
        .iter()
        .enumerate()
        .map(|(index, gate)| match gate {
            Gate::Input(_) => Some(circuit.largest(Wire::new(index)).bits())
                .filter(|bits| bits != width)
                .map_or(Int::ZERO, |bits| stages(&bits)),
            Gate::Binary(Op::Mul, ..) => for_product.clone(),
            Gate::Shl(_, offset) => stages(offset),
            Gate::Shr(_, offset) => stages(offset) * 2,
            _ => Int::ZERO,
        });
    // A signed scaling is two positive ones.
    let needed = (per_gate.sum::<Int>() + stages(width) + stages(&(width * 2))) * 2;
    if needed > STAGES {
        let message = format!(
            "the paper's style needs ladders of {needed} stages here, and the limit is {STAGES}; the compact style needs only two ladders"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}
