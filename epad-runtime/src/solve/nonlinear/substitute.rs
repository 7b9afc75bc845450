//! Solving equations for unknowns, and substituting the solutions, also inside products.
//!
//! An equation is solved for its oldest unknown that allows it. That is the dividend in
//! `a = q * d + r`, so two divisions of related numbers turn into one equation such as
//! `(q - q') * d = r' - r`, whose cofactor the lemmas on signs then bound.

use super::graph::{Goal, Graph};
use super::ring::{Ring, Values, size};
use crate::budget::{Meter, Metered};
use crate::formula::{Node, Relation, Term, Var};
use crate::solve::context::Context;
use crate::solve::why::{Why, Whys};
use rustc_hash::{FxHashMap, FxHashSet};

/// Unknowns with polynomials for them, in which none of them occurs.
#[derive(Default)]
pub(super) struct Substitution(FxHashMap<Var, (Term, Why)>);

/// How far a product may grow by a substitution.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub summands: usize,
    /// A product may also keep a higher degree that it has.
    pub degree: usize,
    /// Whether a factor may be replaced by a sum of several monomials.
    pub splits_factors: bool,
}

impl Room {
    /// Products keep their shape.
    pub const AS_WRITTEN: Room = Room {
        summands: 48,
        degree: 0,
        splits_factors: false,
    };
}

/// Where the unknowns of a system stand.
pub(super) struct Occurrences {
    /// The monomials of degree 2 and more, in order.
    pub products: Vec<Var>,
    /// For each unknown that is a factor, the products that it is in.
    pub factors: FxHashMap<Var, Vec<Var>>,
    /// The unknowns of the polynomials that are not linear.
    near: FxHashSet<Var>,
}

impl Occurrences {
    pub fn of(graph: &Graph, goals: &[Goal]) -> Occurrences {
        let (ring, mut products, mut near) = (&graph.ring, Vec::new(), FxHashSet::default());
        for polynomial in graph.polynomials(goals) {
            if ring.degree(polynomial) > 1 {
                products.extend(polynomial.vars().filter(|&var| ring.is_product(var)));
                near.extend(ring.unknowns(polynomial));
            }
        }
        products.sort_unstable();
        products.dedup();
        let mut factors: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
        for &product in &products {
            for run in ring.factors(product).chunk_by(|a, b| a == b) {
                factors.entry(run[0]).or_default().push(product);
            }
        }
        Occurrences {
            products,
            factors,
            near,
        }
    }
}

impl Substitution {
    /// Solves as many of the equations among the goals as one pass can.
    pub fn solving(
        graph: &mut Graph,
        goals: &[Goal],
        occurrences: &Occurrences,
        room: Room,
        cx: &mut Context,
    ) -> Metered<Substitution> {
        let (mut solved, mut in_images) = (Substitution::default(), FxHashSet::default());
        for &(prop, why) in goals {
            let Node::Compare(equation, Relation::Equal) = graph.node(prop).clone() else {
                continue;
            };
            let is_near = |var| graph.ring.is_product(var) || occurrences.near.contains(&var);
            if equation.summands().len() > 1 && !equation.vars().any(is_near) {
                continue;
            }
            let ring = &mut graph.ring;
            let (equation, used) = solved.apply(ring, &equation, &mut cx.whys);
            cx.meter.tick(10 * equation.cost())?;
            let is_sum = equation.summands().len() > 2;
            let is_kept =
                |var| is_sum && !room.splits_factors && occurrences.factors.contains_key(&var);
            let Some((var, image)) = solve(ring, &equation, &is_kept) else {
                continue;
            };
            let products = occurrences.factors.get(&var).map_or(&[][..], Vec::as_slice);
            let fits = |&product: &Var| solved.fits(ring, product, Some((var, &image)), room);
            if !in_images.contains(&var)
                && size(&image) <= room.summands
                && products.iter().all(fits)
            {
                in_images.extend(ring.unknowns(&image));
                solved.0.insert(var, (image, cx.whys.join(why, used)));
            }
        }
        Ok(solved)
    }

    /// Whether a product stays small under this substitution with one more entry.
    fn fits(&self, ring: &Ring, product: Var, next: Option<(Var, &Term)>, room: Room) -> bool {
        let (mut summands, mut degree, mut bits) = (1usize, 0, 0);
        for run in ring.factors(product).chunk_by(|a, b| a == b) {
            let image = next.filter(|next| next.0 == run[0]).map(|next| next.1);
            let Some(image) = image.or_else(|| self.image(run[0])) else {
                degree += run.len();
                continue;
            };
            degree += run.len() * ring.degree(image);
            bits += run.len() * image.bit_len();
            // A power of a sum has as many summands as there are multisets of the sum's.
            let multisets = (0..run.len()).fold(1usize, |count, index| {
                count.saturating_mul(size(image) + index) / (index + 1)
            });
            let dense = run.len() * ring.degree(image) + 1;
            let is_univariate = ring.unknowns(image).len() == 1;
            let count = if is_univariate {
                multisets.min(dense)
            } else {
                multisets
            };
            summands = summands.saturating_mul(count);
        }
        let is_no_higher = degree <= ring.factors(product).len();
        summands <= room.summands && (is_no_higher || degree <= room.degree) && bits <= 1 << 16
    }

    /// Whether replacing the unknowns of a monomial is cheap.
    pub fn keeps_small(&self, ring: &Ring, monomial: Var) -> bool {
        self.fits(
            ring,
            monomial,
            None,
            Room {
                summands: 32,
                degree: 16,
                splits_factors: true,
            },
        )
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn image(&self, var: Var) -> Option<&Term> {
        self.0.get(&var).map(|entry| &entry.0)
    }

    /// Whether the polynomial has an unknown that is replaced.
    pub fn changes(&self, ring: &Ring, polynomial: &Term) -> bool {
        let mut unknowns = polynomial.vars().flat_map(|var| ring.factors(var).iter());
        unknowns.any(|var| self.0.contains_key(var))
    }

    /// The new polynomial, and the reasons of the equations that were used.
    pub fn apply(&self, ring: &mut Ring, polynomial: &Term, whys: &mut Whys) -> (Term, Why) {
        if !self.changes(ring, polynomial) {
            return (polynomial.clone(), Why::NONE);
        }
        let unknowns = ring.unknowns(polynomial);
        let why = whys.join_all(unknowns.iter().filter_map(|var| Some(self.0.get(var)?.1)));
        (ring.substitute(polynomial, &|var| self.image(var)), why)
    }

    /// Gives the replaced unknowns their values.
    pub fn restore(&self, ring: &Ring, values: &mut Values, meter: &Meter) -> Metered<()> {
        for (var, (image, _)) in &self.0 {
            let length = |var: &Var| values.get(var).map_or(0, crate::Int::bit_len);
            let lengths = image
                .vars()
                .map(|var| ring.factors(var).iter().map(length).sum());
            let bits: usize = lengths.max().unwrap_or(0);
            meter.fits(bits)?;
            meter.tick_bits(bits)?;
            values.insert(*var, ring.eval(image, values));
        }
        Ok(())
    }
}

/// An unknown and what the equation makes it. The solution may have a new unknown as a parameter.
fn solve(ring: &mut Ring, equation: &Term, is_kept: &dyn Fn(Var) -> bool) -> Option<(Var, Term)> {
    let in_products = equation.vars().filter(|&var| ring.is_product(var));
    let in_products: FxHashSet<Var> = in_products
        .flat_map(|var| ring.factors(var).iter().copied())
        .collect();
    let is_free = |(var, a): &&(Var, _)| {
        !ring.is_product(*var)
            && crate::Int::is_unit(a)
            && !in_products.contains(var)
            && !is_kept(*var)
    };
    if let Some((var, a)) = equation.summands().iter().find(is_free) {
        return Some((*var, *var - equation * a));
    }
    // In `a x + b y + c = 0` with coprime `a` and `b`, `x` is fixed modulo `b`.
    match equation.summands() {
        [(x, a), (_, b)] if in_products.is_empty() => {
            let residue = (-equation.constant() * a.inverse_mod(&b.abs())?).rem_euclid(b);
            Some((*x, ring.unknown() * b.abs() + residue))
        }
        _ => None,
    }
}
