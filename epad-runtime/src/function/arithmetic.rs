//! Exact arithmetic. What constants and ranges settle is done here, and never reaches the solver.

use super::graph::{Binary, Node};
use super::{Builder, Number, Range, Truth};
use crate::Int;
use crate::formula::{Rounding, Var};

/// The deepest tree of choices among constants that an operation is carried into.
const TABLE_DEPTH: usize = 7;

/// The most summands of a number that is kept.
const SUMMANDS: usize = 24;

impl Builder {
    /// `a + b`
    pub fn add(&self, a: &Number, b: &Number) -> Number {
        self.plus_multiple(a, &Int::ONE, b)
    }

    /// `a - b`
    pub fn sub(&self, a: &Number, b: &Number) -> Number {
        self.plus_multiple(a, &-Int::ONE, b)
    }

    /// `-a`
    pub fn neg(&self, a: &Number) -> Number {
        self.scale(a, &-Int::ONE)
    }

    /// `a + constant`
    pub fn offset(&self, a: &Number, constant: impl Into<Int>) -> Number {
        self.add(a, &Number::constant(constant))
    }

    /// `a * factor`
    pub fn scale(&self, a: &Number, factor: &Int) -> Number {
        self.plus_multiple(&Number::constant(0), factor, a)
    }

    fn plus_multiple(&self, a: &Number, factor: &Int, b: &Number) -> Number {
        match (a.as_constant(), b.as_constant()) {
            (Some(a), Some(b)) => Number::constant(a + factor * b),
            (Some(_), _) if factor.is_zero() => a.clone(),
            _ => self.number(
                a.term().plus_multiple(factor, b.term()),
                &a.range().plus(&b.range().scaled(factor)),
            ),
        }
    }

    /// The same number, as one atom if it is a long sum.
    pub fn shorten(&mut self, a: Number) -> Number {
        match a.term().summands().len() <= SUMMANDS {
            true => a,
            false => self.name(&a),
        }
    }

    /// The same number, as one atom.
    pub fn name(&mut self, a: &Number) -> Number {
        let node = Node::Name(self.operand(a));
        self.atom(node, a.range().clone())
    }

    /// `a * b`
    pub fn mul(&mut self, a: &Number, b: &Number) -> Number {
        let (a, b) = (&self.narrow(a), &self.narrow(b));
        match (a.as_constant(), b.as_constant()) {
            (Some(factor), _) => return self.scale(b, factor),
            (_, Some(factor)) => return self.scale(a, factor),
            _ => {}
        }
        let range = match a.term() == b.term() {
            true => a.range().abs().times(&a.range().abs()),
            false => a.range().times(b.range()),
        };
        let by_cases = (self.by_cases(a, &|builder, a| builder.mul(a, b)))
            .or_else(|| self.by_cases(b, &|builder, b| builder.mul(a, b)));
        match by_cases {
            Some(product) => product.within(&range),
            None => self.commutative(Binary::Product, a, b, range),
        }
    }

    /// `a` to a constant power, by repeated squaring.
    pub fn pow(&mut self, a: &Number, exponent: usize) -> Number {
        match exponent {
            0 => Number::constant(1),
            _ if exponent % 2 == 1 => {
                let even = self.pow(a, exponent - 1);
                self.mul(&even, a)
            }
            _ => {
                let root = self.pow(a, exponent / 2);
                self.mul(&root, &root)
            }
        }
    }

    /// `a / b`, rounded toward zero. `a / 0` is 0.
    pub fn div(&mut self, a: &Number, b: &Number) -> Number {
        self.divide(Rounding::Zero, false, a, b)
    }

    /// The remainder of [`div`](Self::div).
    pub fn rem(&mut self, a: &Number, b: &Number) -> Number {
        self.divide(Rounding::Zero, true, a, b)
    }

    /// `a / b`, rounded so that the remainder is not negative. `a / 0` is 0.
    pub fn div_euclid(&mut self, a: &Number, b: &Number) -> Number {
        self.divide(Rounding::Euclid, false, a, b)
    }

    /// The remainder of [`div_euclid`](Self::div_euclid).
    pub fn rem_euclid(&mut self, a: &Number, b: &Number) -> Number {
        self.divide(Rounding::Euclid, true, a, b)
    }

    /// `a / b`, rounded up. `a / 0` is 0.
    pub fn div_ceil(&mut self, a: &Number, b: &Number) -> Number {
        let is_negative = self.is_negative(b);
        self.branch(is_negative, |builder, is_negative| match is_negative {
            true => builder.div_euclid(a, b),
            false => {
                let raised = builder.offset(&builder.add(a, b), -1);
                builder.div_euclid(&raised, b)
            }
        })
    }

    /// `a / 2^bits`, rounded down.
    pub fn shr(&mut self, a: &Number, bits: usize) -> Number {
        self.div_euclid(a, &Number::constant(Int::pow2(bits)))
    }

    /// `a` modulo `2^bits`.
    pub fn low_bits(&mut self, a: &Number, bits: usize) -> Number {
        self.rem_euclid(a, &Number::constant(Int::pow2(bits)))
    }

    /// The number in the range that is congruent to `a` modulo the size of the range.
    pub fn wrap(&mut self, a: &Number, range: &Range) -> Number {
        if range.includes(a.range()) {
            return a.clone();
        }
        let size = Number::constant(range.span() + 1);
        let rest = self.rem_euclid(&self.offset(a, -&range.low), &size);
        self.offset(&rest, &range.low)
    }

    /// The absolute value.
    pub fn abs(&mut self, a: &Number) -> Number {
        let a = self.narrow(a);
        match a.range() {
            range if range.is_natural() => a,
            range if !range.high.is_positive() => self.neg(&a),
            range => {
                let node = Node::Abs(self.operand(&a));
                self.atom(node, range.abs())
            }
        }
    }

    /// The smaller number.
    pub fn min(&mut self, a: &Number, b: &Number) -> Number {
        let (test, most) = (self.le(a, b), (&a.range().high).min(&b.range().high));
        let least = self.select(test, a, b);
        least.within(&Range::new((&least.range().low).min(most), most))
    }

    /// The larger number.
    pub fn max(&mut self, a: &Number, b: &Number) -> Number {
        let (test, least) = (self.le(a, b), (&a.range().low).max(&b.range().low));
        let most = self.select(test, b, a);
        most.within(&Range::new(least, (&most.range().high).max(least)))
    }

    /// The greatest common divisor, which is never negative.
    pub fn gcd(&mut self, a: &Number, b: &Number) -> Number {
        match (a.as_constant(), b.as_constant()) {
            (Some(a), Some(b)) => Number::constant(a.gcd(b)),
            _ => {
                let range = Range::new(0, a.range().hull(b.range()).abs().high);
                self.commutative(Binary::Gcd, a, b, range)
            }
        }
    }

    /// The value of `entry` at `index`, whose range must be short and not negative.
    pub fn table(&mut self, index: &Number, entry: &dyn Fn(&mut Self, usize) -> Number) -> Number {
        let index = self.narrow(index);
        let [low, high] =
            [&index.range().low, &index.range().high].map(|end| end.to_usize().unwrap_or(0));
        let is_below =
            |builder: &mut Self, bound: usize| builder.lt(&index, &Number::constant(bound));
        self.bisect(low, high, &is_below, entry)
    }

    /// The value of `entry` at the one `k` in `low..=high` that `is_below` describes: it tells
    /// whether `k` is less than a number. The result is a balanced tree of choices.
    pub fn bisect(
        &mut self,
        low: usize,
        high: usize,
        is_below: &dyn Fn(&mut Self, usize) -> Truth,
        entry: &dyn Fn(&mut Self, usize) -> Number,
    ) -> Number {
        if low >= high {
            return entry(self, low);
        }
        let middle = low + (high - low).div_ceil(2);
        let test = is_below(self, middle);
        self.branch(test, |builder, below| match below {
            true => builder.bisect(low, middle - 1, is_below, entry),
            false => builder.bisect(middle, high, is_below, entry),
        })
    }

    fn divide(&mut self, rounding: Rounding, is_rest: bool, a: &Number, b: &Number) -> Number {
        let (a, b) = (&self.narrow(a), &self.narrow(b));
        // The roundings agree on a natural dividend, and one of them lets equal nodes be shared.
        let rounding = match a.range().is_natural() {
            true => Rounding::Euclid,
            false => rounding,
        };
        let quotients = a.range().quotient(rounding, b.range());
        let (op, range) = match is_rest {
            false => (Binary::Quotient(rounding), quotients.clone()),
            true => {
                let mut range = a.range().remainder(rounding, b.range());
                range.narrow(
                    None,
                    Some(&a.range().high).filter(|_| a.range().is_natural()),
                );
                (Binary::Remainder(rounding), range)
            }
        };
        let exact = (b.as_constant())
            .filter(|divisor| !divisor.is_zero() && divisor.divides(&a.term().content()));
        let quotient = match exact {
            _ if quotients.low == quotients.high => Some(Number::constant(quotients.low)),
            Some(divisor) => Some(self.number(a.term().divided(divisor), &quotients)),
            None => None,
        };
        if let Some(quotient) = quotient {
            if !is_rest {
                return quotient;
            }
            let multiple = self.mul(&quotient, b);
            return self.sub(a, &multiple).within(&range);
        }
        let by_cases = match b.as_constant() {
            Some(_) => self.by_cases(a, &|builder, a| builder.divide(rounding, is_rest, a, b)),
            None => self.by_cases(b, &|builder, b| builder.divide(rounding, is_rest, a, b)),
        };
        by_cases.map_or_else(
            || {
                let node = Node::Binary(op, self.operand(a), self.operand(b));
                self.atom(node, range.clone())
            },
            |value| value.within(&range),
        )
    }

    pub(super) fn commutative(&mut self, op: Binary, a: &Number, b: &Number, to: Range) -> Number {
        let (a, b) = (self.operand(a), self.operand(b));
        self.atom(Node::Binary(op, a.min(b), a.max(b)), to)
    }

    /// If `number` is a choice among a few constants, the same choice among the results of
    /// `operation` on them. So a product with a flag, or a mask that is 0 or all ones, stays linear.
    pub(super) fn by_cases(
        &mut self,
        number: &Number,
        operation: &dyn Fn(&mut Self, &Number) -> Number,
    ) -> Option<Number> {
        let [(var, factor)] = number.term().summands() else {
            return None;
        };
        let atom = self.value_of(var.index());
        let (test, sides) = match *self.graph.node(var.index()) {
            _ if atom.range().span().is_one() => {
                let [low, high] = [&atom.range().low, &atom.range().high].map(Number::constant);
                (self.le(&atom, &low), [Ok(low), Ok(high)])
            }
            Node::Select(test, a, b) if self.is_table(*var, TABLE_DEPTH) => (test, [a, b].map(Err)),
            _ => return None,
        };
        Some(self.branch(test, |builder, taken| {
            let side = match &sides[usize::from(!taken)] {
                Ok(constant) => constant.clone(),
                Err(node) => builder.value_of(*node),
            };
            let side = builder.offset(&builder.scale(&side, factor), number.term().constant());
            operation(builder, &side)
        }))
    }

    fn is_table(&self, var: Var, depth: usize) -> bool {
        match self.graph.node(var.index()) {
            Node::Sum(term) => match term.summands() {
                [] => true,
                [(var, _)] => self.is_table(*var, depth),
                _ => false,
            },
            _ if self.graph.hull(var.index()).span().is_one() => true,
            &Node::Select(_, a, b) if depth > 0 => [a, b]
                .into_iter()
                .all(|side| self.is_table(Var::new(side), depth - 1)),
            _ => false,
        }
    }
}
