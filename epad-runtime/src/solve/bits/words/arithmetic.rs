//! Products, quotients, remainders and common divisors, which stay operations on integers.

use super::{BitRule, Graph, Lit, Node, Range, TOP};
use crate::Int;
use crate::formula::{Rounding, Term};

impl Graph<'_> {
    /// Where one case of a condition in the factors gives a product that is known, the result is a
    /// choice. So the square of a root that was found by bisection is one of the squares tried.
    pub fn product(&mut self, left: &Term, right: &Term) -> Term {
        let whole = sorted([left.clone(), right.clone()]);
        let (mut factors, mut choices) = (whole.clone(), Vec::new());
        let mut product = loop {
            if let Some(known) = self.products.get(&factors) {
                break known.clone();
            }
            match self.known_case(&factors) {
                Some((test, known, others)) => {
                    choices.push((test, known));
                    factors = others;
                }
                None => break self.plain_product(&factors[0], &factors[1]),
            }
        };
        for (test, known) in choices.into_iter().rev() {
            product = self.select(test, &known, &product);
        }
        self.products.insert(whole, product.clone());
        product
    }

    /// A case of the newest condition in the factors, the known product in that case, and the
    /// factors in the other.
    fn known_case(&mut self, factors: &[Term; 2]) -> Option<(Lit, Term, [Term; 2])> {
        let nodes = factors.iter().flat_map(Term::vars);
        let newest = nodes.filter(|&node| self.node(node).is_condition()).max();
        let node = newest.filter(|_| self.uses(BitRule::Choices))?;
        factors.iter().for_each(|factor| self.charge(factor));
        let given = |holds: bool| {
            let change = -node + i64::from(holds);
            sorted([0, 1].map(|side| &factors[side] + &change * factors[side].coefficient(node)))
        };
        for holds in [true, false] {
            let case = given(holds);
            let known = match self.products.get(&case) {
                Some(known) => known.clone(),
                // In one condition a product is affine, so it is as good as known.
                None if case.iter().all(|factor| self.is_flag(factor)) => {
                    self.plain_product(&case[0], &case[1])
                }
                None => continue,
            };
            return Some((Lit { node, holds }, known, given(!holds)));
        }
        None
    }

    fn is_flag(&self, term: &Term) -> bool {
        matches!(term.summands(), [(node, _)] if self.node(*node).is_condition())
    }

    pub fn gcd(&mut self, left: &Term, right: &Term) -> Term {
        if let (Some(left), Some(right)) = (left.as_constant(), right.as_constant()) {
            return left.gcd(right).into();
        }
        let range = Range {
            low: Some(Int::ZERO),
            high: self.range(left).hull(&self.range(right)).magnitude(),
        };
        self.value(Node::Gcd(left.clone(), right.clone()), range)
    }

    fn plain_product(&mut self, left: &Term, right: &Term) -> Term {
        for (factor, other) in [(left, right), (right, left)] {
            if let Some(factor) = factor.as_constant() {
                return other * factor;
            }
        }
        if let Some(product) = self.product_in_one_pair(left, right) {
            return product;
        }
        for (factor, other) in [(left, right), (right, left)] {
            let Some(cases) = self.cases(factor) else {
                continue;
            };
            if let (Some(a), Some(b)) = (cases.then.as_constant(), cases.otherwise.as_constant()) {
                return self.select(cases.test, &(other * a), &(other * b));
            }
        }
        let (a, b) = (left.primitive(), right.primitive());
        let factor = (left.leading() / a.leading()) * (right.leading() / b.leading());
        let mut range = self.range(&a).times(&self.range(&b));
        if a == b {
            range = range.meet(&Range::at_least(Int::ZERO));
        }
        let [a, b] = sorted([a, b]);
        self.value(Node::Product(a, b), range) * factor
    }

    /// A product of two functions of one term with two values is affine in it, as `b * b` is `b`.
    fn product_in_one_pair(&self, left: &Term, right: &Term) -> Option<Term> {
        let ((a, sum), (b, same)) = (left.factor_sum(), right.factor_sum());
        let range = self.range(&sum);
        let (low, high) = range.ends()?;
        (sum == same && range.is_pair() && self.uses(BitRule::Choices)).then(|| {
            let at = |value| (&a * value + left.constant()) * (&b * value + right.constant());
            (sum - low) * (at(high) - at(low)) + at(low)
        })
    }

    pub fn quotient(&mut self, rounding: Rounding, dividend: &Term, divisor: &Term) -> Term {
        let (above, below) = (self.range(dividend), self.range(divisor));
        let rounding = simplest(rounding, &above, &below);
        let range = match (divisor.as_constant(), rounding) {
            (Some(by), _) if by.is_zero() || by.is_unit() => return dividend * by,
            (Some(by), Rounding::Euclid) if by.exact_log2().is_some() => {
                return self.slice(dividend, by.bit_len() - 1, TOP);
            }
            (Some(by), Rounding::Up) if by.is_positive() => {
                return self.quotient(Rounding::Euclid, &(dividend + (by - 1)), divisor);
            }
            (Some(by), _) if by.is_positive() => above.map(|end| rounding.divide(end, by)),
            _ if above.is_natural() && below.is_natural() => {
                let least = below.clamp(Int::ONE).max(Int::ONE);
                let mut range = above.map(|end| rounding.divide(end, &least));
                range.low = Some(Int::ZERO);
                range
            }
            _ => symmetric(above.magnitude()),
        };
        match (dividend.as_constant(), divisor.as_constant()) {
            (Some(dividend), Some(divisor)) => rounding.divide(dividend, divisor).into(),
            _ => {
                let node = Node::Quotient(rounding, dividend.clone(), divisor.clone());
                self.value(node, range)
            }
        }
    }

    pub fn remainder(&mut self, rounding: Rounding, dividend: &Term, divisor: &Term) -> Term {
        let (above, below) = (self.range(dividend), self.range(divisor));
        let rounding = simplest(rounding, &above, &below);
        if let Some(by) = divisor.as_constant() {
            if let (Some(bits), Rounding::Euclid) = (by.exact_log2(), rounding) {
                return self.slice(dividend, 0, bits);
            }
            let quotients = above.map(|end| rounding.divide(end, by));
            if let Some(quotient) = quotients.as_point() {
                return dividend - quotient * by;
            }
        }
        let mut range = symmetric(below.magnitude().map(|size| (size - 1).max(Int::ZERO)));
        if rounding == Rounding::Euclid {
            range.low = Some(Int::ZERO);
        }
        if below.has_zero() {
            range = range.hull(&above);
        }
        if rounding == Rounding::Zero || (rounding == Rounding::Euclid && above.is_natural()) {
            range = range.meet(&above.hull(&Range::point(Int::ZERO)));
        }
        let node = Node::Remainder(rounding, dividend.clone(), divisor.clone());
        self.value(node, range)
    }
}

/// One name for the roundings that agree on operands in these ranges.
fn simplest(rounding: Rounding, dividend: &Range, divisor: &Range) -> Rounding {
    match rounding {
        Rounding::Zero if dividend.is_natural() => Rounding::Euclid,
        Rounding::Down if divisor.is_natural() => Rounding::Euclid,
        _ => rounding,
    }
}

fn sorted([a, b]: [Term; 2]) -> [Term; 2] {
    if a <= b { [a, b] } else { [b, a] }
}

fn symmetric(magnitude: Option<Int>) -> Range {
    magnitude.map_or_else(Range::default, |size| Range::new(-&size, size))
}
