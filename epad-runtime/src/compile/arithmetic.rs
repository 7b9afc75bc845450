//! Products and powers of two in the compact style.
//!
//! For a base `B > UV`, the atom `B + V | BU + T` with `0 <= T < B` forces `T = UV`, because
//! `(B + V)U = BU + UV`. A short base is a coefficient. A long one is a variable that a ladder
//! defines; a second ladder gives `B(B - 1)`, and below that the Chinese remainder theorem fixes
//! `BU` as the multiple of `B` that is `U` modulo `B - 1`.

use super::translator::{Translator, Word};
use crate::Int;
use crate::circuit::{Bound, Circuit, Wire};
use crate::formula::{Sort, Term};
use crate::scaling::{Rule, SHORT_BITS};
use rustc_hash::FxHashMap;

pub(super) struct Arithmetic {
    /// The long base is `2^(2^stages)`, which is above the product of any two wires.
    stages: usize,
    /// `B` and `B(B - 1)`, once they are needed.
    base: Option<(Term, Term)>,
    /// `B` times a variable.
    lifted: FxHashMap<Term, Term>,
    /// By exponent.
    powers: FxHashMap<Int, Word>,
}

impl Arithmetic {
    pub fn new(circuit: &Circuit) -> Self {
        let bits = (0..circuit.gates().len()).map(|index| circuit.largest(Wire::new(index)).bits());
        Arithmetic {
            stages: (bits.max().unwrap_or_default() * 2i64).bit_len(),
            base: None,
            lifted: FxHashMap::default(),
            powers: FxHashMap::default(),
        }
    }
}

fn short(exponent: &Int) -> Option<usize> {
    exponent
        .to_usize()
        .filter(|&exponent| exponent <= SHORT_BITS)
}

impl Translator<'_> {
    /// `2^exponent`, as a short coefficient times a product of repeated squares.
    pub(super) fn power(&mut self, exponent: &Int) -> Word {
        if let Some(exponent) = short(exponent) {
            return Word::constant(Int::pow2(exponent));
        }
        let lowest = SHORT_BITS.ilog2() as usize;
        let mut reached = exponent >> lowest << lowest;
        let coefficient = Int::pow2(short(&(exponent - &reached)).unwrap_or(0));
        let mut power = self.arithmetic.powers.get(&reached).cloned();
        if power.is_none() {
            self.recipe.needs_bits(&reached);
            reached = Int::ZERO;
            let (mut square, mut factors) = (Word::constant(Int::pow2(SHORT_BITS)), Vec::new());
            for position in lowest..exponent.bit_len() {
                let step = Int::pow2(position);
                square = match position == lowest {
                    true => self.cached_power(&step, &square, &Word::constant(1)),
                    false => self.cached_power(&step, &square, &square),
                };
                if exponent.bit(position) {
                    factors.push((step, square.clone()));
                }
            }
            // From the top down, since offsets near the width share their leading bits.
            for (step, square) in factors.iter().rev() {
                reached += step;
                power = Some(self.cached_power(&reached, square, power.as_ref().unwrap_or(square)));
            }
        }
        let power = power.expect("a long exponent has a high bit");
        Word::new(power.term * coefficient, Bound::ONE.shl(exponent))
    }

    fn cached_power(&mut self, exponent: &Int, left: &Word, right: &Word) -> Word {
        if let Some(power) = self.arithmetic.powers.get(exponent) {
            return power.clone();
        }
        let product = self.product(left, right);
        let power = Word::new(self.named(product.term), product.largest);
        self.arithmetic
            .powers
            .insert(exponent.clone(), power.clone());
        power
    }

    /// `word * 2^exponent`, not reduced.
    pub(super) fn shifted(&mut self, word: &Word, exponent: &Int) -> Word {
        let power = self.power(exponent);
        self.product_by(&power, word, Rule::Shl(word.term.clone(), exponent.clone()))
    }

    /// `u * v`, not reduced.
    pub(super) fn product(&mut self, u: &Word, v: &Word) -> Word {
        let is_lifted = |word: &Word| self.arithmetic.lifted.contains_key(&word.term);
        // The divisor is made of `v`, so a search has fewer to try if that is the smaller factor.
        let swap = !is_lifted(u) && (is_lifted(v) || u.largest.compare(&v.largest).is_lt());
        let (u, v) = if swap { (v, u) } else { (u, v) };
        self.product_by(u, v, Rule::Product(u.term.clone(), v.term.clone()))
    }

    fn product_by(&mut self, u: &Word, v: &Word, rule: Rule) -> Word {
        let largest = u.largest.times(&v.largest);
        if let Some(term) = linear_product(u, v) {
            return Word::new(term, largest);
        }
        let product = self.fresh("product", rule);
        let base = self.require_congruent_product(u, v, &product);
        self.builder.demand(|b| b.lt(&product, base));
        Word::new(product, largest)
    }

    /// Requires `t = u * v`, where `t` is known to be no longer than `u` and `v` together.
    pub(super) fn require_product(&mut self, u: &Word, v: &Word, t: &Term) {
        match linear_product(u, v) {
            Some(product) => self.builder.demand(|b| b.eq(product, t)),
            None => drop(self.require_congruent_product(u, v, t)),
        }
    }

    /// Requires `B + v | Bu + t`, and gives the base `B`.
    fn require_congruent_product(&mut self, u: &Word, v: &Word, t: &Term) -> Term {
        let (base, lifted) = match short(&(u.bits() + v.bits())) {
            Some(bits) => (Int::pow2(bits).into(), &u.term * Int::pow2(bits)),
            None => (self.base().0, self.lifted(&u.term)),
        };
        self.builder
            .demand(|b| b.divides(&base + &v.term, lifted + t));
        base
    }

    fn base(&mut self) -> (Term, Term) {
        if let Some(base) = &self.arithmetic.base {
            return base.clone();
        }
        let (builder, stages) = (&mut self.builder, self.arithmetic.stages.into());
        let [below, ceiling] =
            ["mersenne", "ceiling"].map(|label| Term::from(builder.hidden(label, Sort::Pos)));
        builder.fermat_ladder(&mut self.recipe, &stages, &1.into(), &below);
        let base = below + 1;
        builder.fermat_ladder(&mut self.recipe, &stages, &base, &ceiling);
        self.arithmetic.base.insert((base, ceiling)).clone()
    }

    /// `B * term`
    fn lifted(&mut self, term: &Term) -> Term {
        let (term, factor) = match term.summands() {
            [(var, factor)] if term.constant().is_zero() => (Term::from(var), factor.clone()),
            _ => (term.clone(), Int::ONE),
        };
        if !self.arithmetic.lifted.contains_key(&term) {
            let (base, ceiling) = self.base();
            let lifted = self.fresh(
                "lifted",
                Rule::Shl(term.clone(), Int::pow2(self.arithmetic.stages)),
            );
            self.builder.demand(|b| b.lt(&lifted, ceiling));
            self.builder.demand(|b| b.divides(&base, &lifted));
            self.builder
                .demand(|b| b.divides(base - 1, &lifted - &term));
            self.arithmetic.lifted.insert(term.clone(), lifted);
        }
        &self.arithmetic.lifted[&term] * factor
    }
}

fn linear_product(u: &Word, v: &Word) -> Option<Term> {
    match (u.term.as_constant(), v.term.as_constant()) {
        (Some(factor), _) => Some(v.term.scaled(factor)),
        (_, Some(factor)) => Some(u.term.scaled(factor)),
        _ => None,
    }
}
