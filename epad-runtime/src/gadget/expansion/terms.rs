//! The operations of `epad!`, as calls on a gadget builder.

use super::constant::{self, Powers, linear_cost, product_cost};
use super::value::{Gap, Outcome, Reads, Type, Value, mistake};
use super::{Assembler, Built, Op};
use crate::formula::{Prop, Sort, Term, Var};
use crate::{Error, ErrorKind, Int, limits, scaling};

const NOT_AFFINE: &str = "a product of two variables is not affine; for bounded factors there is the gadget `epad::gadgets::product::<BITS>(u, v, w)`, which forces `w == u * v`";

/// The operations that an atom or a definable function counts as.
const DEFINITION_COST: usize = 2;

/// The operations that a stage of a ladder counts as, in the two copies of a signed scaling.
const STAGE_COST: usize = 64;

impl Assembler<'_> {
    pub(super) fn formula_operation(&mut self, op: Op, mut operands: Vec<Value>) -> Outcome {
        for operand in &mut operands {
            if let Value::Place(place) = *operand
                && let Some(value) = self.places[place]
                    .value
                    .as_ref()
                    .filter(|value| value.is_constant())
            {
                *operand = value.clone();
            }
        }
        let is_fixed = |operand: &Value| operand.is_constant() || matches!(operand, Value::Unknown);
        let compares_powers = op.is_comparison()
            && operands
                .iter()
                .any(|operand| matches!(operand, Value::Powers(_)));
        match &operands[..] {
            all if !all.iter().all(is_fixed) || compares_powers => {}
            [a] if a.is_constant() => return constant::unary(op, a, self.session),
            [a, b] if a.is_constant() && b.is_constant() => {
                return constant::binary(op, a, b, self.session);
            }
            _ => return Err(Gap::Unknown),
        }
        let compares_props =
            matches!(op, Op::Eq | Op::Ne) && operands.iter().any(|operand| self.is_prop(operand));
        if op.is_logical() || compares_props {
            let props = operands
                .iter()
                .map(|operand| self.prop(operand))
                .collect::<Outcome<Vec<_>>>()?;
            let prop = self.connect(op, props);
            return Ok(self.prop_value(prop));
        }
        let term = match (op, &operands[..]) {
            (Op::Mul, [factor, other] | [other, factor]) if is_fixed(factor) => self.multiple(factor, other)?,
            (Op::Shl, [term, offset]) if is_fixed(offset) => {
                let factor = super::value::known(constant::shift_factor(offset, self.session))?;
                self.multiple(&factor.unwrap_or(Value::Unknown), term)?
            }
            // A name that is defined in an unknown way may be a constant.
            (Op::Mul | Op::Pow, all) if all.iter().any(|operand| matches!(operand, Value::Place(place) if self.places[*place].is_vague)) => return Err(Gap::Unknown),
            (Op::Mul, _) => return Err(mistake(ErrorKind::Unsupported, NOT_AFFINE)),
            (Op::Pow, [term, Value::Number(exponent)]) if exponent.is_one() => self.term(term)?,
            (Op::Pow, [_, Value::Number(exponent)]) if exponent.is_positive() => return Err(mistake(ErrorKind::Unsupported, NOT_AFFINE)),
            (Op::Neg, [a]) => -self.term(a)?,
            (Op::Abs, [a]) => self.term(a).map(|a| self.gadget.abs(a))?,
            (_, [a, b]) => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                return self.on_terms(op, a, b);
            }
            _ => return Err(Gap::Unknown),
        };
        Ok(self.term_value(term))
    }

    fn on_terms(&mut self, op: Op, a: Term, b: Term) -> Outcome {
        self.session.spend(DEFINITION_COST)?;
        let builder = &mut *self.gadget;
        if op.is_comparison() {
            let prop = match op {
                Op::Eq => builder.eq(a, b),
                Op::Ne => builder.ne(a, b),
                Op::Lt => builder.lt(a, b),
                Op::Le => builder.le(a, b),
                Op::Gt => builder.gt(a, b),
                Op::Ge => builder.ge(a, b),
                _ => builder.divides(a, b),
            };
            return Ok(self.prop_value(prop));
        }
        let term = match op {
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Rem => builder.rem(a, b),
            Op::RemEuclid => builder.rem_euclid(a, b),
            Op::Min => builder.min(a, b),
            Op::Max => builder.max(a, b),
            Op::Gcd => builder.gcd(a, b),
            Op::Div => {
                return Err(mistake(
                    ErrorKind::Unsupported,
                    "a quotient with a variable is not affine; for a constant `d`, write `exists q: int; d * q == x - x % d;`",
                ));
            }
            _ => {
                return Err(mistake(
                    ErrorKind::Unsupported,
                    "this is not affine: the operator takes only constants here, or wires in a circuit",
                ));
            }
        };
        Ok(self.term_value(term))
    }

    fn connect(&mut self, op: Op, props: Vec<Prop>) -> Prop {
        let builder = &mut *self.gadget;
        match op {
            Op::Not => builder.not(props[0]),
            Op::And | Op::All => builder.and(props),
            Op::Or | Op::Any => builder.or(props),
            Op::Implies => builder.implies(props[0], props[1]),
            Op::Ne => {
                let same = builder.iff(props[0], props[1]);
                builder.not(same)
            }
            _ => builder.iff(props[0], props[1]),
        }
    }

    pub(super) fn fold_formulas(&mut self, op: Op, singles: Vec<Value>) -> Outcome {
        if op == Op::Sum {
            let sum: Term = singles
                .iter()
                .map(|single| self.term(single))
                .sum::<Outcome<_>>()?;
            return Ok(match sum.as_constant() {
                Some(sum) if singles.iter().all(Value::is_constant) => Value::Number(sum.clone()),
                _ => self.term_value(sum),
            });
        }
        let props = singles
            .iter()
            .map(|single| self.prop(single))
            .collect::<Outcome<_>>()?;
        let prop = self.connect(op, props);
        Ok(if singles.iter().all(Value::is_constant) {
            Value::Truth(prop == Prop::TRUE)
        } else {
            self.prop_value(prop)
        })
    }

    fn multiple(&mut self, factor: &Value, term: &Value) -> Outcome<Term> {
        let term = self.term(term)?;
        match factor {
            Value::Unknown => Ok(term),
            Value::Powers(powers) => self.scaled(powers, &term),
            _ => self.times(factor.number()?, &term),
        }
    }

    fn times(&mut self, factor: &Int, term: &Term) -> Outcome<Term> {
        let bits = factor.bit_len() + term.bit_len();
        if bits as u64 > 2 * limits::MACRO_CONSTANT_BITS {
            let message = format!(
                "a coefficient would have {bits} bits, and the limit is {}",
                2 * limits::MACRO_CONSTANT_BITS
            );
            return Err(mistake(ErrorKind::TooLarge, message));
        }
        self.session
            .spend(product_cost(factor.bit_len(), term.bit_len()) * term.summands().len().max(1))?;
        Ok(term * factor)
    }

    fn scaled(&mut self, powers: &Powers, term: &Term) -> Outcome<Term> {
        let mut sum = Term::default();
        for (exponent, coefficient) in powers.summands() {
            self.spend_scaling(exponent)?;
            let scaled = self.gadget.times_pow2(term, exponent);
            sum += self.times(coefficient, &scaled)?;
        }
        Ok(sum)
    }

    fn spend_scaling(&mut self, exponent: &Int) -> Outcome<()> {
        let stages = scaling::stages(exponent).to_usize().unwrap_or(usize::MAX);
        Ok(self.session.spend(stages.saturating_mul(STAGE_COST))?)
    }

    pub(super) fn term_value(&mut self, term: Term) -> Value {
        Value::Term(term, self.distinct_reads())
    }

    pub(super) fn prop_value(&mut self, prop: Prop) -> Value {
        Value::Prop(prop, self.distinct_reads())
    }

    fn distinct_reads(&mut self) -> Reads {
        self.reads.sort_unstable();
        self.reads.dedup();
        self.reads.clone()
    }

    pub(super) fn is_prop(&self, value: &Value) -> bool {
        match value {
            Value::Truth(_) | Value::Prop(..) => true,
            Value::Opaque(single) => self.is_prop(single),
            Value::Place(place) => {
                let place = &self.places[*place];
                matches!(place.ascribed, Type::Sort(Sort::Bool))
                    || place
                        .value
                        .as_ref()
                        .is_some_and(|value| self.is_prop(value))
            }
            _ => false,
        }
    }

    /// What a place stands for. Before its definition, that is a variable which the definition binds.
    fn read(&mut self, place: usize, sort: Sort) -> Value {
        self.reads.push(place);
        let sort = if self.is_prop(&Value::Place(place)) {
            Sort::Bool
        } else {
            sort
        };
        let (builder, place) = (&mut *self.gadget, &mut self.places[place]);
        place.read.get_or_insert(self.current);
        if place.is_vague {
            return Value::Unknown;
        }
        let value = place.value.get_or_insert_with(|| {
            let var = builder.defining(|b| b.hidden(&place.name, sort));
            match sort {
                Sort::Bool => Value::Prop(builder.holds(var), Reads::new()),
                _ => Value::Term(var.into(), Reads::new()),
            }
        });
        value.clone()
    }

    /// What is unknown counts as 0 here; such a definition is only checked, never built.
    pub(super) fn term(&mut self, value: &Value) -> Outcome<Term> {
        let term = match value {
            Value::Number(number) => number.into(),
            Value::Powers(powers) => self.scaled(powers, &Term::from(1))?,
            Value::Term(term, reads) => {
                self.reads.extend(reads);
                term.clone()
            }
            Value::Place(place) => {
                let value = self.read(*place, Sort::Int);
                self.term(&value)?
            }
            Value::Opaque(single) if matches!(**single, Value::Term(..)) => self.term(single)?,
            Value::Unknown | Value::Opaque(_) => Term::default(),
            _ => return Err(value.is_not("a number")),
        };
        let size = term.summands().len();
        self.session.spend(
            size / 8 + self.reads.len().min(size) / 8 + linear_cost(term.bit_len()) * size.max(1),
        )?;
        Ok(term)
    }

    pub(super) fn prop(&mut self, value: &Value) -> Outcome<Prop> {
        Ok(match value {
            Value::Truth(false) => Prop::FALSE,
            Value::Truth(true) | Value::Unknown | Value::Opaque(_) => Prop::TRUE,
            Value::Prop(prop, reads) => {
                self.reads.extend(reads);
                *prop
            }
            Value::Place(place) => {
                let value = self.read(*place, Sort::Bool);
                self.prop(&value)?
            }
            _ => return Err(value.is_not("a proposition, such as a comparison or `a | b`,")),
        })
    }

    pub(super) fn as_variable(&self, value: &Value) -> Outcome<Var> {
        let var = match value {
            Value::Term(term, _) => term.as_var(),
            Value::Prop(prop, _) => self.gadget.as_var(*prop),
            _ => None,
        };
        match var {
            None if !self.is_whole => Err(Gap::Unknown),
            var => var.ok_or_else(|| value.is_not("a parameter of the gadget")),
        }
    }

    pub(super) fn drive_formula(&mut self, place: usize, value: &Value) -> Outcome<()> {
        self.reads.clear();
        let (target, early) = (Value::Place(place), self.places[place].value.clone());
        let is_typed = early.is_some() || matches!(self.places[place].ascribed, Type::Sort(_));
        let defined = if self.is_prop(if is_typed { &target } else { value }) {
            let prop = self.prop(value)?;
            // Reading it may have been the first use of the name, in its own definition.
            if let Some(Value::Prop(early, _)) = self.places[place].value {
                self.gadget.defining(|b| b.demand(|b| b.iff(early, prop)));
            }
            Value::Prop(prop, Reads::new())
        } else {
            let is_long = matches!(value, Value::Powers(_)) && !is_typed;
            let term = if is_long {
                Term::default()
            } else {
                self.term(value)?
            };
            if let Some(Value::Term(early, _)) = &self.places[place].value {
                self.gadget.defining(|b| b.demand(|b| b.eq(early, &term)));
            }
            if let Type::Sort(sort) = self.places[place].ascribed
                && let Some(least) = sort.least()
            {
                self.gadget.demand(|b| b.ge(&term, least));
            }
            Value::Term(term, Reads::new())
        };
        self.places[place].reads = self.distinct_reads();
        self.places[place].value = Some(if value.is_constant() {
            value.clone()
        } else {
            defined
        });
        Ok(())
    }

    /// The variables of an array with these lengths, in order; no length makes a single one.
    pub(super) fn formula_variables(
        &mut self,
        op: Op,
        name: &str,
        sort: Sort,
        lengths: &[usize],
    ) -> Vec<Value> {
        let names = lengths
            .iter()
            .fold(vec![name.to_string()], |names, &length| {
                names
                    .iter()
                    .flat_map(|name| (0..length).map(move |index| format!("{name}[{index}]")))
                    .collect()
            });
        let vars = match op {
            Op::Input => self.gadget.port(name, sort, &names, !lengths.is_empty()),
            Op::Exists => names
                .iter()
                .map(|name| self.gadget.declare(name, sort))
                .collect(),
            _ => names
                .iter()
                .map(|name| self.gadget.hidden(name, sort))
                .collect(),
        };
        let value = |var: Var| match sort {
            Sort::Bool => Value::Prop(self.gadget.holds(var), Reads::new()),
            _ => Value::Term(var.into(), Reads::new()),
        };
        vars.into_iter().map(value).collect()
    }

    pub(super) fn finish_gadget(&mut self) -> Result<Option<Built>, Error> {
        let builder = std::mem::replace(&mut self.gadget, crate::gadget::Gadget::builder(""));
        Ok(Some(Built::of_gadget(builder.finish()?, &self.inputs)))
    }
}
