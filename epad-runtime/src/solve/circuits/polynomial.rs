//! Circuits as polynomials modulo `2^width`.
//!
//! The laws of rings are hard for a solver that sees each product as two divisibilities, and plain
//! in a normal form. Any other gate is an unknown, which equal gates on equal operands share.

use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::circuit::{Circuit, Gate, Op, Wire};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A polynomial with more monomials, or a monomial with more factors, counts as an unknown.
const LARGEST: usize = 64;

/// Past this width, coefficients are not reduced, and shifts past it are unknowns.
const REDUCED_WIDTH: usize = 1 << 16;

/// For each sorted product of unknowns, its coefficient, which is not zero.
type Polynomial = BTreeMap<Vec<usize>, Int>;

/// Whether the outputs are the same polynomials, which proves the circuits equivalent.
pub(super) fn have_equal_polynomials(
    left: &Circuit,
    right: &Circuit,
    meter: &Meter,
) -> Metered<bool> {
    let mut ring = Ring {
        width: left
            .width()
            .to_usize()
            .filter(|&width| width <= REDUCED_WIDTH),
        ..Ring::default()
    };
    Ok(
        left.width() == right.width()
            && ring.outputs(left, meter)? == ring.outputs(right, meter)?,
    )
}

/// Numbers the polynomials, so that a gate's operands can be compared as wires.
#[derive(Default)]
struct Ring {
    width: Option<usize>,
    polynomials: Vec<Rc<Polynomial>>,
    numbers: FxHashMap<Rc<Polynomial>, Wire>,
    unknowns: FxHashMap<Gate, usize>,
}

impl Ring {
    fn outputs(&mut self, circuit: &Circuit, meter: &Meter) -> Metered<Vec<Wire>> {
        let mut wires: Vec<Wire> = Vec::with_capacity(circuit.gates().len());
        for gate in circuit.gates() {
            let gate = match gate.rewired(|operand| wires[operand.index()]) {
                Gate::Binary(
                    op @ (Op::Add | Op::Mul | Op::And | Op::Or | Op::Xor | Op::Eq | Op::Ne),
                    a,
                    b,
                ) => Gate::Binary(op, a.min(b), a.max(b)),
                gate => gate,
            };
            meter.tick(
                gate.operands()
                    .map(|operand| 4 + self.polynomials[operand.index()].len())
                    .product(),
            )?;
            let is_small = |polynomial: &Polynomial| {
                polynomial.len() <= LARGEST
                    && polynomial.iter().all(|(factors, a)| {
                        factors.len() <= LARGEST && a.bit_len() <= REDUCED_WIDTH
                    })
            };
            let polynomial = Rc::new(self.expand(&gate).filter(is_small).unwrap_or_else(|| {
                let next = self.unknowns.len();
                [(vec![*self.unknowns.entry(gate).or_insert(next)], Int::ONE)].into()
            }));
            wires.push(*self.numbers.entry(polynomial.clone()).or_insert_with(|| {
                self.polynomials.push(polynomial);
                Wire::new(self.polynomials.len() - 1)
            }));
        }
        Ok(circuit
            .outputs()
            .iter()
            .map(|output| wires[output.index()])
            .collect())
    }

    fn expand(&self, gate: &Gate) -> Option<Polynomial> {
        let times = |wire: &Wire, factor: Int| {
            self.polynomials[wire.index()]
                .iter()
                .map(move |(factors, a)| (factors.clone(), a * &factor))
        };
        Some(match gate {
            Gate::Constant(value) => self.sum([(Vec::new(), value.clone())]),
            Gate::Not(a) => self.sum(times(a, -Int::ONE).chain([(Vec::new(), -Int::ONE)])),
            Gate::Shl(a, offset) => self.sum(times(
                a,
                Int::pow2(offset.to_usize().filter(|&offset| offset < REDUCED_WIDTH)?),
            )),
            Gate::Binary(Op::Add, a, b) => self.sum(times(a, Int::ONE).chain(times(b, Int::ONE))),
            Gate::Binary(Op::Sub, a, b) => self.sum(times(a, Int::ONE).chain(times(b, -Int::ONE))),
            Gate::Binary(Op::Mul, a, b) => {
                self.sum(times(a, Int::ONE).flat_map(|(left, factor)| {
                    times(b, factor).map(move |(mut factors, product)| {
                        factors.extend(&left);
                        factors.arrange();
                        (factors, product)
                    })
                }))
            }
            _ => return None,
        })
    }

    fn sum(&self, monomials: impl IntoIterator<Item = (Vec<usize>, Int)>) -> Polynomial {
        let mut sum = Polynomial::new();
        for (factors, a) in monomials {
            *sum.entry(factors).or_default() += a;
        }
        sum.retain(|_, a| {
            self.width.inspect(|&width| *a = a.low_bits(width));
            !a.is_zero()
        });
        sum
    }
}
