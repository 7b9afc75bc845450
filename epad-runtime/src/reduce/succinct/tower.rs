//! A program over the powers `S(t) = 2^(2^t)` as a conjunction of atoms.
//!
//! All powers together take five atoms a stage, and no long coefficient:
//!
//! - If `S < S'`, `S | S'` and `S - 1 | S' - 1`, then `S'` is at least `S²` (Lipshitz). So the last
//!   power `B` is at least what it should be.
//! - A chain from `B` to `C` has two atoms of the Fermat ladder at each stage. They let a stage at
//!   most square one more than the ratio so far, so `C / B` is below what `B` should be.
//! - `B - 1` divides `C`, and so `C / B`. That leaves only the true powers, and `C = B (B - 1)`.
//!
//! `B` is above the product of any two values, so products work as in a compiled circuit. The
//! compiler itself does not serve here: it keeps bounds that have a bit for each stage at every
//! gate, and the coefficients of its ladders grow with the stages too.

use crate::budget::Meter;
use crate::circuit::{Gate, Op};
use crate::formula::{FormulaBuilder, Sort, Term};
use crate::reduce::size::admit;
use crate::scaling::{Recipe, Rule};
use crate::uniform::{Program, Value};
use crate::{Error, Int};
use rustc_hash::FxHashMap;

pub(super) struct Tower {
    pub builder: FormulaBuilder,
    pub recipe: Recipe,
    /// By stage. The last is `B`.
    powers: Vec<Term>,
    /// `B (B - 1)`
    ceiling: Term,
    /// `B` times a term.
    lifted: FxHashMap<Term, Term>,
}

/// A stage whose power is above every value of the program, if no difference is negative and no
/// divisor is 0.
pub(super) fn height(program: &Program) -> usize {
    let mut heights: Vec<usize> = Vec::new();
    for gate in program.gates().iter() {
        heights.push(match gate {
            Gate::Input(stage) => stage + 1,
            Gate::Constant(value) => Int::from(value.bit_len()).bit_len(),
            Gate::Binary(Op::Sub | Op::Div, a, _) | Gate::Binary(Op::Rem, _, a) => {
                heights[a.index()]
            }
            _ => gate
                .operands()
                .fold(0, |most, a| most.max(heights[a.index()] + 1)),
        });
    }
    heights.into_iter().max().unwrap_or(0)
}

impl Tower {
    /// Defines the powers up to `B = S(top)`, where `top` is positive.
    pub fn new(builder: FormulaBuilder, top: usize, meter: &Meter) -> Result<Tower, Error> {
        admit(2 * top, "variables or more")?;
        let mut tower = Tower {
            builder,
            recipe: Recipe::default(),
            powers: vec![2.into()],
            ceiling: Term::default(),
            lifted: FxHashMap::default(),
        };
        tower.recipe.needs_bits(&Int::pow2(top + 1));
        for stage in 0..top {
            meter.tick(64)?;
            let low = tower.powers[stage].clone();
            let high = tower.fresh("power", Sort::Pos, Rule::Product(low.clone(), low.clone()));
            tower.builder.demand(|b| b.lt(&low, &high));
            tower.builder.demand(|b| b.divides(&low, &high));
            tower.builder.demand(|b| b.divides(low - 1, &high - 1));
            tower.powers.push(high);
        }
        let mut chain = vec![tower.powers[top].clone()];
        for step in 0..top {
            let rule = Rule::Product(chain[step].clone(), &tower.powers[top - 1 - step] + 1);
            chain.push(tower.fresh("y", Sort::Pos, rule));
        }
        let ceiling = &chain[top];
        for (low, high) in chain.iter().zip(&chain[1..]) {
            meter.tick(16)?;
            tower.builder.demand(|b| b.divides(low, high));
            tower
                .builder
                .demand(|b| b.divides(high - low, ceiling + high));
        }
        tower.builder.demand(|b| b.divides(&chain[0] - 1, ceiling));
        tower.ceiling = ceiling.clone();
        Ok(tower)
    }

    /// The terms of these values. The top must be above the program's [`height`].
    pub fn run(
        &mut self,
        program: &Program,
        outputs: &[Value],
        meter: &Meter,
    ) -> Result<Vec<Term>, Error> {
        let gates = program.gates();
        let mut is_read = vec![false; gates.len()];
        outputs
            .iter()
            .for_each(|value| is_read[value.wire.index()] = true);
        for (index, gate) in gates.iter().enumerate().rev() {
            if is_read[index] {
                gate.operands().for_each(|a| is_read[a.index()] = true);
            }
        }
        let mut terms: Vec<Term> = Vec::with_capacity(gates.len());
        for (gate, is_read) in gates.iter().zip(is_read) {
            meter.tick(32)?;
            admit(self.builder.table().len(), "variables or more")?;
            terms.push(match gate {
                _ if !is_read => Term::default(),
                Gate::Input(stage) => self.powers[*stage].clone(),
                Gate::Constant(value) => value.into(),
                Gate::Binary(op, a, b) => self.binary(*op, &terms[a.index()], &terms[b.index()]),
                _ => unreachable!("a program has no other gates"),
            });
        }
        let term = |value: &Value| terms[value.wire.index()].clone();
        Ok(outputs.iter().map(term).collect())
    }

    /// `u v`, for natural terms that are below `B - 1` and whose product is below `B`.
    pub fn product(&mut self, u: &Term, v: &Term) -> Term {
        if u.is_constant() || v.is_constant() {
            return u.scaled(v.constant()) + v.linear_part().scaled(u.constant());
        }
        let product = self.fresh("product", Sort::Nat, Rule::Product(u.clone(), v.clone()));
        let base = self.require_product(u, v, &product);
        self.builder.demand(|b| b.lt(&product, base));
        product
    }

    fn binary(&mut self, op: Op, a: &Term, b: &Term) -> Term {
        match op {
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Mul => self.product(a, b),
            Op::Rem => {
                let rest = self.fresh("rem", Sort::Nat, Rule::Remainder(a.clone(), b.clone()));
                self.builder.demand(|builder| builder.lt(&rest, b));
                self.builder.demand(|builder| builder.divides(b, a - &rest));
                rest
            }
            Op::Div => {
                let multiple = a - self.binary(Op::Rem, a, b);
                let rule = Rule::Quotient(Box::new([a.clone(), b.clone(), Term::default()]));
                let quotient = self.fresh("quotient", Sort::Nat, rule);
                self.builder.demand(|builder| builder.le(&quotient, a));
                self.require_product(b, &quotient, &multiple);
                quotient
            }
            _ => unreachable!("tables take only arithmetic"),
        }
    }

    /// Requires `B + v | Bu + t`, which makes `t` congruent to `uv`, and gives `B`. Below
    /// `B (B - 1)`, `Bu` is the one multiple of `B` that is `u` modulo `B - 1`.
    fn require_product(&mut self, u: &Term, v: &Term, t: &Term) -> Term {
        let (u, v) = if self.lifted.contains_key(v) {
            (v, u)
        } else {
            (u, v)
        };
        let base = self.powers[self.powers.len() - 1].clone();
        if !self.lifted.contains_key(u) {
            let lifted = self.fresh("lifted", Sort::Nat, Rule::Product(base.clone(), u.clone()));
            self.builder.demand(|b| b.lt(&lifted, &self.ceiling));
            self.builder.demand(|b| b.divides(&base, &lifted));
            self.builder.demand(|b| b.divides(&base - 1, &lifted - u));
            self.lifted.insert(u.clone(), lifted);
        }
        self.builder
            .demand(|b| b.divides(&base + v, &self.lifted[u] + t));
        base
    }

    fn fresh(&mut self, label: &str, sort: Sort, rule: Rule) -> Term {
        let var = self.builder.hidden(label, sort);
        self.recipe.set(var, rule);
        var.into()
    }
}
