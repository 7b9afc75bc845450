//! Polynomials, as affine terms in which a variable stands for a monomial.
//!
//! Each product of unknowns is numbered once. So equal polynomials are equal terms, and the linear
//! solver can read a polynomial as it stands, knowing nothing of how its monomials are related.

use crate::Int;
use crate::linear::{Term, Var, support};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::rc::Rc;

/// A division stops after this many steps, and leaves the rest in the remainder.
const DIVISION_STEPS: usize = 200;

/// The unknowns of a monomial in ascending order, each as often as its exponent says.
pub(super) type Factors = Rc<[Var]>;

/// Values by unknown, which are 0 where missing. A monomial has the product of its unknowns'
/// values, unless it has an entry of its own, as in a solution of the linear relaxation.
pub(super) type Values = FxHashMap<Var, Int>;

/// A monomial order. In both, a later unknown is greater than an earlier one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Lexicographic,
    /// By degree first.
    Graded,
}

impl Order {
    pub fn compare(self, a: &[Var], b: &[Var]) -> Ordering {
        let by_degree = match self {
            Order::Lexicographic => Ordering::Equal,
            Order::Graded => a.len().cmp(&b.len()),
        };
        by_degree.then_with(|| a.iter().rev().cmp(b.iter().rev()))
    }
}

pub(super) struct Ring {
    /// By variable. An unknown is its own only factor.
    factors: Vec<Factors>,
    products: FxHashMap<Factors, Var>,
}

impl Ring {
    pub fn new(unknowns: usize) -> Ring {
        Ring {
            factors: (0..unknowns).map(|i| [Var::new(i)].into()).collect(),
            products: FxHashMap::default(),
        }
    }

    /// The number of monomials so far.
    pub fn len(&self) -> usize {
        self.factors.len()
    }

    /// Adds an unknown.
    pub fn unknown(&mut self) -> Var {
        let var = Var::new(self.factors.len());
        self.factors.push([var].into());
        var
    }

    pub fn factors(&self, monomial: Var) -> &Factors {
        &self.factors[monomial.index()]
    }

    pub fn is_product(&self, monomial: Var) -> bool {
        self.factors(monomial).len() > 1
    }

    pub fn degree(&self, polynomial: &Term) -> usize {
        let degrees = polynomial.vars().map(|var| self.factors(var).len());
        degrees.max().unwrap_or(0)
    }

    /// The unknowns of a polynomial, each once and in order.
    pub fn unknowns(&self, polynomial: &Term) -> Vec<Var> {
        support(
            polynomial
                .vars()
                .flat_map(|var| self.factors(var).iter().copied()),
        )
    }

    /// The unknowns of those monomials that are products, each once and in order.
    pub fn unknowns_of_products(&self, monomials: impl Iterator<Item = Var>) -> Vec<Var> {
        let products = monomials.filter(|&var| self.is_product(var));
        support(products.flat_map(|var| self.factors(var).iter().copied()))
    }

    /// The monomial with these factors, if it has a number.
    pub fn find(&self, factors: &[Var]) -> Option<Var> {
        match factors {
            [only] => Some(*only),
            _ => self.products.get(factors).copied(),
        }
    }

    /// The monomial with these factors, of which there is at least one.
    pub fn monomial(&mut self, factors: &[Var]) -> Var {
        self.find(factors).unwrap_or_else(|| {
            let (var, factors) = (Var::new(self.factors.len()), Factors::from(factors));
            self.factors.push(factors.clone());
            self.products.insert(factors, var);
            var
        })
    }

    /// `coefficient` times the product of `factors`.
    pub fn term(&mut self, coefficient: Int, factors: &[Var]) -> Term {
        match factors {
            [] => coefficient.into(),
            _ => Term::new([(self.monomial(factors), coefficient)], Int::ZERO),
        }
    }

    pub fn mul(&mut self, left: &Term, right: &Term) -> Term {
        let mut summands = Vec::with_capacity(size(left) * size(right));
        for (u, a) in left.summands() {
            for (v, b) in right.summands() {
                let factors = merged(self.factors(*u), self.factors(*v));
                summands.push((self.monomial(&factors), a * b));
            }
        }
        for (side, other) in [(left, right.constant()), (right, left.constant())] {
            if !other.is_zero() {
                summands.extend(side.summands().iter().map(|(var, a)| (*var, a * other)));
            }
        }
        Term::new(summands, left.constant() * right.constant())
    }

    /// Replaces each unknown for which `image` gives a polynomial, also inside products.
    pub fn substitute<'a>(
        &mut self,
        polynomial: &Term,
        image: &dyn Fn(Var) -> Option<&'a Term>,
    ) -> Term {
        let (mut summands, mut constant) = (Vec::new(), polynomial.constant().clone());
        for (monomial, coefficient) in polynomial.summands() {
            let factors = self.factors(*monomial).clone();
            if factors.iter().all(|&var| image(var).is_none()) {
                summands.push((*monomial, coefficient.clone()));
                continue;
            }
            let kept = factors.iter().copied().filter(|&var| image(var).is_none());
            let mut product = self.term(coefficient.clone(), &kept.collect::<Vec<_>>());
            for factor in factors.iter().filter_map(|&var| image(var)) {
                product = self.mul(&product, factor);
            }
            summands.extend_from_slice(product.summands());
            constant += product.constant();
        }
        Term::new(summands, constant)
    }

    /// The greatest monomial and its coefficient.
    pub fn leading(&self, polynomial: &Term, order: Order) -> (Factors, Int) {
        let summands = polynomial.summands().iter();
        let greatest = summands.max_by(|a, b| order.compare(self.factors(a.0), self.factors(b.0)));
        match greatest {
            Some((monomial, a)) => (self.factors(*monomial).clone(), a.clone()),
            None => (Factors::default(), polynomial.constant().clone()),
        }
    }

    /// The summands that `coefficient * factors` divides, each divided by that.
    pub fn cofactor(&mut self, polynomial: &Term, factors: &[Var], coefficient: &Int) -> Term {
        let (mut summands, mut constant) = (Vec::new(), Int::ZERO);
        for (monomial, a) in polynomial.summands() {
            if let Some(rest) = without(self.factors(*monomial), factors)
                && let Some(ratio) = a.div_exact(coefficient)
            {
                match rest[..] {
                    [] => constant = ratio,
                    _ => summands.push((self.monomial(&rest), ratio)),
                }
            }
        }
        Term::new(summands, constant)
    }

    /// `(q, r)` with `dividend = q * divisor + r`. The divisor must not be constant.
    pub fn divide(&mut self, dividend: &Term, divisor: &Term) -> (Term, Term) {
        let (factors, coefficient) = self.leading(divisor, Order::Graded);
        let (mut quotient, mut rest) = (Term::default(), dividend.clone());
        for _ in 0..DIVISION_STEPS {
            let step = self.cofactor(&rest, &factors, &coefficient);
            if step.is_zero() || size(&step) * size(divisor) > size(dividend) + DIVISION_STEPS {
                break;
            }
            rest -= self.mul(&step, divisor);
            quotient += step;
        }
        (quotient, rest)
    }

    pub fn value(&self, monomial: Var, values: &Values) -> Int {
        values.get(&monomial).cloned().unwrap_or_else(|| {
            let factors = self.factors(monomial).iter();
            factors.fold(Int::ONE, |product, var| {
                values.get(var).map_or(Int::ZERO, |value| product * value)
            })
        })
    }

    pub fn eval(&self, polynomial: &Term, values: &Values) -> Int {
        let summands = polynomial.summands().iter();
        summands.fold(polynomial.constant().clone(), |sum, (monomial, a)| {
            sum + a * self.value(*monomial, values)
        })
    }
}

/// The number of summands, the constant included.
pub(super) fn size(polynomial: &Term) -> usize {
    polynomial.summands().len() + usize::from(!polynomial.constant().is_zero())
}

/// The factors of a product of two monomials.
pub(super) fn merged(left: &[Var], right: &[Var]) -> Vec<Var> {
    let mut all = [left, right].concat();
    all.sort_unstable();
    all
}

/// The factors of a quotient of two monomials, if it is one.
pub(super) fn without(factors: &[Var], divisor: &[Var]) -> Option<Vec<Var>> {
    if divisor.len() > factors.len() || !factors.contains(divisor.first()?) {
        return None;
    }
    let rest = beyond(factors, divisor);
    (rest.len() + divisor.len() == factors.len()).then_some(rest)
}

/// The factors that are left when those in common with `other` are taken out.
pub(super) fn beyond(factors: &[Var], mut other: &[Var]) -> Vec<Var> {
    let mut rest = Vec::with_capacity(factors.len());
    for &var in factors {
        other = &other[other.partition_point(|&earlier| earlier < var)..];
        match other {
            [first, later @ ..] if *first == var => other = later,
            _ => rest.push(var),
        }
    }
    rest
}

/// The polynomial with each entry replaced by its remainder, which keeps its sign.
pub(super) fn reduced(polynomial: &Term, modulus: &Int) -> Term {
    let summands = polynomial.summands().iter();
    Term::new(
        summands.map(|(var, a)| (*var, a % modulus)),
        polynomial.constant() % modulus,
    )
}
