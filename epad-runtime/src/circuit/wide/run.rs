//! Computes the demanded window of every gate, in order.
//!
//! Each gate holds its true bits inside its window and zeros outside it, as a sparse number, until
//! its last reader. If the bits just below the window of a sum leave its carry open, the whole
//! circuit runs again with exact carries.

use super::demand::{Carries, Demand, Request, Window};
use super::division::{quotient, remainder};
use super::product::product;
use super::sparse::Sparse;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::circuit::{Circuit, Gate, Op, Wire};
use crate::{Error, Int, Reason, Source, limits};
use std::cmp::Reverse;
use std::ops::{BitAnd, BitOr, BitXor};
use std::rc::Rc;

/// The words that are held together may take this many times the bits that the budget allows one.
const HELD_WORDS: u64 = 16;

/// A gate's word, with the bits outside its window cleared.
#[derive(Clone)]
enum Value {
    Word(Rc<Sparse>),
    /// A product that is not multiplied out, since its readers may need little of it.
    Factors([Rc<Sparse>; 2]),
}

impl Value {
    fn factors(&self) -> &[Rc<Sparse>] {
        match self {
            Value::Word(word) => std::slice::from_ref(word),
            Value::Factors(factors) => factors,
        }
    }

    fn stored_bits(&self) -> u64 {
        self.factors().iter().map(|word| word.stored_bits()).sum()
    }
}

impl Circuit {
    /// Each output, with its bits outside `window` cleared.
    pub(super) fn run_sparse(
        &self,
        inputs: &[Int],
        window: &Window,
        meter: &Meter,
    ) -> Result<Vec<Sparse>, Error> {
        let mut request = Request {
            circuit: self,
            inputs,
            window,
            carries: Carries::Nearby,
        };
        loop {
            if let Some(outputs) = Run::new(&request, meter)?.outputs()? {
                return Ok(outputs);
            }
            request.carries = Carries::Exact;
        }
    }

    /// Names the gate whose value is too long.
    pub(super) fn blame(&self, wire: Wire, reason: Reason, trouble: &str) -> Error {
        if !matches!(reason, Reason::Bits { .. }) {
            return reason.into();
        }
        let (index, source) = (wire.index(), self.source(wire));
        let remark = match source.text() {
            "" => format!("gate {index}, {}, {trouble}", noun(&self.gates()[index])),
            text => format!("the gate `{text}` {trouble}"),
        };
        Error::from(reason)
            .at(source)
            .label(&Source::default(), remark)
    }
}

fn noun(gate: &Gate) -> &'static str {
    match gate {
        Gate::Input(_) => "an input",
        Gate::Constant(_) => "a constant",
        Gate::Not(_) => "a complement",
        Gate::Shl(..) | Gate::Shr(..) | Gate::Binary(Op::Shl | Op::Shr, ..) => "a shift",
        Gate::RotateLeft(..) | Gate::Binary(Op::RotateLeft | Op::RotateRight, ..) => "a rotation",
        Gate::Binary(Op::Add, ..) => "a sum",
        Gate::Binary(Op::Sub, ..) => "a difference",
        Gate::Binary(Op::Mul, ..) => "a product",
        Gate::Binary(Op::Div, ..) => "a quotient",
        Gate::Binary(Op::Rem, ..) => "a remainder",
        Gate::Binary(Op::And | Op::Or | Op::Xor, ..) => "a bitwise operation",
        Gate::Binary(Op::Eq | Op::Ne | Op::Lt | Op::Le, ..) => "a comparison",
    }
}

struct Run<'a> {
    request: &'a Request<'a>,
    meter: &'a Meter,
    demands: Vec<Demand>,
    /// Nothing is held for a gate that is not demanded, or no longer read.
    values: Vec<Option<Value>>,
    held_bits: u64,
}

impl<'a> Run<'a> {
    fn new(request: &'a Request<'a>, meter: &'a Meter) -> Metered<Self> {
        let demands = request.demands(meter)?;
        Ok(Run {
            request,
            meter,
            values: vec![None; demands.len()],
            demands,
            held_bits: 0,
        })
    }

    /// `None` if a carry could not be settled from nearby bits.
    fn outputs(mut self) -> Result<Option<Vec<Sparse>>, Error> {
        let (circuit, one_word) = (self.request.circuit, self.meter.allowed_bits());
        for index in 0..self.values.len() {
            if index % 256 == 0 {
                self.meter
                    .report("evaluating", index as u64, Some(self.values.len() as u64));
            }
            if self.demands[index].window.is_empty() {
                continue;
            }
            let blame = |reason| {
                let trouble = match reason {
                    Reason::Bits { allowed, .. } if allowed > one_word => {
                        "cannot be held beside its partial products and the words that are still needed"
                    }
                    _ => "cannot be held",
                };
                circuit.blame(Wire::new(index), reason, trouble)
            };
            let Some(value) = self.value(Wire::new(index)).map_err(blame)? else {
                return Ok(None);
            };
            self.hold(Wire::new(index), value).map_err(blame)?;
        }
        let output = |&wire: &Wire| Rc::unwrap_or_clone(self.read(wire, self.request.window));
        Ok(Some(circuit.outputs().iter().map(output).collect()))
    }

    fn hold(&mut self, wire: Wire, value: Value) -> Metered<()> {
        let bits = value.stored_bits();
        if let Value::Word(_) = value {
            self.meter.fits(bits)?;
        }
        self.meter.tick(1 + (bits / 256) as usize)?;
        self.release(wire);
        self.values[wire.index()] = Some(value);
        self.held_bits += bits;
        // A small limit on one number is not meant to bound the count of wires.
        let allowed =
            (self.meter.allowed_bits().max(limits::NUMBER_BITS)).saturating_mul(HELD_WORDS);
        if self.held_bits > allowed {
            let needed = self.held_bits.into();
            return Err(Reason::Bits { needed, allowed });
        }
        Ok(())
    }

    fn release(&mut self, wire: Wire) {
        self.held_bits -= self.values[wire.index()]
            .take()
            .map_or(0, |value| value.stored_bits());
    }

    fn release_operands(&mut self, reader: Wire) {
        for operand in self.request.circuit.gates()[reader.index()].operands() {
            if self.demands[operand.index()].last_reader == reader.index() {
                self.release(operand);
            }
        }
    }

    /// The bits of a word inside a window that was demanded of it.
    fn read(&self, wire: Wire, window: &Window) -> Rc<Sparse> {
        let held = &self.demands[wire.index()].window;
        match &self.values[wire.index()] {
            Some(Value::Word(word)) if window.start <= held.start && held.end <= window.end => {
                word.clone()
            }
            Some(Value::Word(word)) => Rc::new(word.within(window)),
            _ => Rc::default(),
        }
    }

    fn value(&mut self, wire: Wire) -> Metered<Option<Value>> {
        let gate = &self.request.circuit.gates()[wire.index()];
        if let Gate::Binary(Op::Mul, a, b) = *gate {
            let product = self.product(wire, [a, b])?;
            self.release_operands(wire);
            return Ok(Some(product));
        }
        let window = &self.demands[wire.index()].window.clone();
        let needed = self.request.operand_windows(gate, window);
        let mut words = [Rc::default(), Rc::default()];
        for (position, operand) in gate.operands().enumerate() {
            words[position] = self.read(operand, &needed[position]);
        }
        // The last reader of a word may change it in place, so a long sum takes in a short one.
        self.release_operands(wire);
        let is_sum = matches!(gate, Gate::Binary(Op::Add, ..));
        if is_sum {
            words.arrange_by_key(|word| Reverse(word.stored_bits()));
        }
        let [a, b] = words;
        let a = Rc::unwrap_or_clone(a);
        let word = match gate {
            Gate::Input(position) => self.request.inputs[*position].clone().into(),
            Gate::Constant(value) => value.clone().into(),
            Gate::Shl(_, offset) => a.shifted(offset),
            Gate::Shr(_, offset) => a.shifted(&-offset),
            Gate::RotateLeft(_, offset) => self.rotated(a, offset),
            Gate::Not(_) => Sparse::ones(window).minus(&a),
            Gate::Binary(op, ..) => self.binary(*op, a, &b, window)?,
        };
        if is_sum && needed[0].start.is_positive() {
            let nearby = needed[0].start.clone()..window.start.clone();
            if word.within(&nearby).compare(&Sparse::ones(&nearby)).is_eq() {
                return Ok(None);
            }
        }
        Ok(Some(Value::Word(Rc::new(word.clipped(window)))))
    }

    /// A number that agrees with the result inside `window`.
    fn binary(&self, op: Op, a: Sparse, b: &Sparse, window: &Window) -> Metered<Sparse> {
        let width = self.request.circuit.width();
        let truth = |holds: bool| Sparse::from(Int::from(holds));
        let turn = || Ok::<_, Reason>(remainder(b, &width.clone().into(), self.meter)?.to_int());
        Ok(match op {
            Op::Add => a.plus(b),
            Op::Sub => a.minus(b),
            Op::Mul => product(&[&a, b], window, self.meter)?,
            Op::Div if b.is_zero() => Sparse::ones(window),
            Op::Div => quotient(&a, b, window, self.meter)?,
            Op::Rem if b.is_zero() => a,
            Op::Rem => remainder(&a, b, self.meter)?,
            Op::And => a.bitwise(b, BitAnd::bitand),
            Op::Or => a.bitwise(b, BitOr::bitor),
            Op::Xor => a.bitwise(b, BitXor::bitxor),
            Op::Eq => truth(a.compare(b).is_eq()),
            Op::Ne => truth(a.compare(b).is_ne()),
            Op::Lt => truth(a.compare(b).is_lt()),
            Op::Le => truth(a.compare(b).is_le()),
            Op::Shl => a.shifted(&b.at_most(width)),
            Op::Shr => a.shifted(&-b.at_most(width)),
            Op::RotateLeft => self.rotated(a, &turn()?),
            Op::RotateRight => self.rotated(a, &(width - turn()?)),
        })
    }

    fn rotated(&self, word: Sparse, offset: &Int) -> Sparse {
        let wrapped = word
            .clone()
            .shifted(&(offset - self.request.circuit.width()));
        wrapped.plus(&word.shifted(offset))
    }

    fn product(&mut self, wire: Wire, operands: [Wire; 2]) -> Metered<Value> {
        let Demand {
            window, is_factor, ..
        } = self.demands[wire.index()].clone();
        if let Some(word) = self.product_of_factors(operands, &window)? {
            return Ok(Value::Word(Rc::new(word)));
        }
        for operand in operands {
            if let Some(Value::Factors([a, b])) = &self.values[operand.index()] {
                let word = product(&[a, b], &self.demands[operand.index()].window, self.meter)?;
                self.hold(operand, Value::Word(Rc::new(word)))?;
            }
        }
        let [a, b] = operands.map(|operand| self.read(operand, &(Int::ZERO..window.end.clone())));
        if is_factor && a.chunks().len().min(b.chunks().len()) > 2 {
            return Ok(Value::Factors([a, b]));
        }
        Ok(Value::Word(Rc::new(product(
            &[&a, &b],
            &window,
            self.meter,
        )?)))
    }

    /// Searches the window among the factors of operands that are not multiplied out. It gives up
    /// once that has cost as much as multiplying them out would.
    fn product_of_factors(&self, operands: [Wire; 2], window: &Window) -> Metered<Option<Sparse>> {
        const STEPS_PER_PAIR: u64 = 16;
        let (mut factors, mut pairs) = (Vec::new(), 0);
        for operand in operands {
            let Some(value) = &self.values[operand.index()] else {
                return Ok(Some(Sparse::ZERO));
            };
            factors.extend(value.factors().iter().map(Rc::as_ref));
            if let Value::Factors([a, b]) = value {
                pairs += a.chunks().len() as u64 * b.chunks().len() as u64;
            }
        }
        if pairs == 0 {
            return Ok(None);
        }
        let steps = (pairs.saturating_mul(STEPS_PER_PAIR)).min(self.meter.allowed_bits() / 4);
        match self
            .meter
            .attempt(steps, || product(&factors, window, self.meter))
        {
            Err(Reason::Bits { .. }) => Ok(None),
            result => result,
        }
    }
}
