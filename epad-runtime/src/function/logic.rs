//! Comparisons, connectives and choices.

use super::builder::unscaled;
use super::graph::Node;
use super::{Builder, Number, Range, Truth};
use crate::Int;

impl Builder {
    /// `a && b`
    pub fn and(&mut self, a: Truth, b: Truth) -> Truth {
        match (a, b) {
            (Truth::TRUE, other) | (other, Truth::TRUE) => other,
            (Truth::FALSE, _) | (_, Truth::FALSE) => Truth::FALSE,
            _ if a == b => a,
            _ if a == !b => Truth::FALSE,
            _ => self.graph.condition(Node::And(a, b)),
        }
    }

    /// `a || b`
    pub fn or(&mut self, a: Truth, b: Truth) -> Truth {
        !self.and(!a, !b)
    }

    /// `if test { then } else { otherwise }`
    pub fn either(&mut self, test: Truth, then: Truth, otherwise: Truth) -> Truth {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Truth::TRUE, _) => self.or(test, otherwise),
            (Truth::FALSE, _) => self.and(!test, otherwise),
            (_, Truth::FALSE) => self.and(test, then),
            _ => {
                let (first, second) = (self.or(!test, then), self.or(test, otherwise));
                self.and(first, second)
            }
        }
    }

    /// `a <= b`
    pub fn le(&mut self, a: &Number, b: &Number) -> Truth {
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return (a <= b).into();
        }
        let difference = self.sub(a, b);
        self.is_at_most_zero(&difference)
    }

    /// `a < b`
    pub fn lt(&mut self, a: &Number, b: &Number) -> Truth {
        !self.le(b, a)
    }

    /// `a < 0`
    pub fn is_negative(&mut self, a: &Number) -> Truth {
        self.lt(a, &Number::constant(0))
    }

    /// `a == b`
    pub fn eq(&mut self, a: &Number, b: &Number) -> Truth {
        let difference = self.sub(a, b);
        let range = difference.range();
        match difference.as_constant() {
            Some(value) => return value.is_zero().into(),
            None if self.keeps_comparisons => {}
            None if !range.contains(&Int::ZERO) => return Truth::FALSE,
            // An inequality teaches a bound in both branches.
            None if range.low.is_zero() => return self.is_at_most_zero(&difference),
            None if range.high.is_zero() => return !self.is_negative(&difference),
            None => {}
        }
        let (factor, node) = self.primitive(&difference);
        match (-difference.term().constant()).div_exact(&factor) {
            Some(value) => self.graph.condition(Node::Equal(node, value)),
            None => Truth::FALSE,
        }
    }

    /// `a == value`
    pub fn is(&mut self, a: &Number, value: impl Into<Int>) -> Truth {
        self.eq(a, &Number::constant(value))
    }

    /// Whether `a` lies in the range.
    pub fn fits(&mut self, a: &Number, range: &Range) -> Truth {
        if range.includes(a.range()) && !self.keeps_comparisons {
            return Truth::TRUE;
        }
        let above = self.le(&Number::constant(&range.low), a);
        let below = self.le(a, &Number::constant(&range.high));
        self.and(above, below)
    }

    /// Whether `multiple` is a multiple of `divisor`. Only 0 is a multiple of 0.
    pub fn divides(&mut self, divisor: &Number, multiple: &Number) -> Truth {
        match divisor.as_constant() {
            Some(divisor) if divisor.divides(&multiple.term().content()) => Truth::TRUE,
            Some(_) if multiple.as_constant().is_some() => Truth::FALSE,
            _ => {
                if let Some(rest) = self.by_cases(divisor, &|it, by| it.rem_euclid(multiple, by)) {
                    return self.is(&rest, 0);
                }
                let node = Node::Divides(self.operand(divisor), self.operand(multiple));
                self.graph.condition(node)
            }
        }
    }

    /// 1 if `truth` holds, and 0 if not.
    pub fn indicator(&mut self, truth: Truth) -> Number {
        let [zero, one] = [0, 1].map(Number::constant);
        if let Some(value) = truth.as_constant() {
            return Number::constant(value);
        }
        if truth.is_negated() {
            let opposite = self.indicator(!truth);
            return self.sub(&one, &opposite);
        }
        if let Node::AtMost(node, bound) = self.graph.node(truth.node())
            && *self.graph.hull(*node) == Range::new(bound, bound + 1)
        {
            return self.sub(&Number::constant(bound + 1), &self.value_of(*node));
        }
        let node = Node::Select(truth, self.operand(&one), self.operand(&zero));
        self.atom(node, Range::new(0, 1))
    }

    /// `if test { then } else { otherwise }`. Each side needs to be right only where it is chosen.
    pub fn select(&mut self, test: Truth, then: &Number, otherwise: &Number) -> Number {
        match test {
            Truth::TRUE => return then.clone(),
            Truth::FALSE => return otherwise.clone(),
            _ if test.is_negated() => return self.select(!test, otherwise, then),
            _ => {}
        }
        let range = then.range().hull(otherwise.range());
        // A conditional correction stays in the sum, where congruences hold without a case split.
        if then.term().summands() == otherwise.term().summands() {
            let gap = then.term().constant() - otherwise.term().constant();
            let correction = match gap.is_zero() {
                true => Number::constant(0),
                false => self.indicator(test),
            };
            let term = otherwise.term().plus_multiple(&gap, correction.term());
            return self.number(term, &range);
        }
        let node = Node::Select(test, self.operand(then), self.operand(otherwise));
        self.atom(node, range)
    }

    /// Like [`select`](Self::select), with each side computed on its own path.
    pub fn branch(
        &mut self,
        test: Truth,
        mut side: impl FnMut(&mut Self, bool) -> Number,
    ) -> Number {
        if let Some(taken) = test.as_constant() {
            return side(self, taken);
        }
        let [then, otherwise] = [(test, true), (!test, false)].map(|(truth, taken)| {
            self.under(truth, |builder| {
                let value = side(builder, taken);
                builder.narrow(&value)
            })
        });
        self.select(test, &then, &otherwise)
    }

    fn is_at_most_zero(&mut self, number: &Number) -> Truth {
        let range = number.range();
        let may_settle = !self.keeps_comparisons || number.as_constant().is_some();
        if may_settle && (range.low.is_positive() || !range.high.is_positive()) {
            return (!range.high.is_positive()).into();
        }
        if let Some(truth) = self.without_abs(number) {
            return truth;
        }
        let (factor, node) = self.primitive(number);
        let bound = -number.term().constant();
        match factor.is_positive() {
            true => (self.graph).condition(Node::AtMost(node, bound.div_floor(&factor))),
            false => !(self.graph).condition(Node::AtMost(node, bound.div_ceil(&factor) - 1)),
        }
    }

    /// Writes `abs(a) <= c` as two bounds on `a`.
    fn without_abs(&mut self, number: &Number) -> Option<Truth> {
        let [(var, factor)] = number.term().summands() else {
            return None;
        };
        let Node::Abs(inner) = *self.graph.node(var.index()) else {
            return None;
        };
        let scaled = self.scale(&self.value_of(inner), factor);
        let offset = Number::constant(number.term().constant());
        let sides = [self.sub(&offset, &scaled), self.add(&offset, &scaled)];
        let [first, second] = sides.map(|side| self.is_at_most_zero(&side));
        Some(match factor.is_positive() {
            true => self.and(first, second),
            false => self.or(first, second),
        })
    }

    /// The factor and the node of `number = factor * node + constant`, the same node for all
    /// multiples of a sum.
    fn primitive(&mut self, number: &Number) -> (Int, usize) {
        let (factor, sum) = number.term().factor_sum();
        let range = unscaled(number.range(), &factor, number.term().constant());
        let node = match sum.as_var() {
            Some(var) => var.index(),
            None => self.graph.insert(Node::Sum(sum), &range, false),
        };
        (factor, node)
    }
}
