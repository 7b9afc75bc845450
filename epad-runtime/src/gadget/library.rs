//! The gadgets of the paper, which `epad::gadgets` shows.

use super::Gadget;
use crate::formula::{FormulaBuilder, Meaning, Prop, Sort, Term};
use crate::scaling::Recipe;
use crate::{Error, Int};
use std::sync::Arc;

/// The largest exponent at which the solver is told what a gadget means. That writes out the power.
const SUMMARIZED_BITS: usize = 1 << 12;

/// What a gadget forces, in the words of ordinary arithmetic.
#[derive(Debug)]
enum Forces {
    Scale(usize),
    Product(usize),
}

impl Meaning for Forces {
    fn state(&self, b: &mut FormulaBuilder, terms: &[Term]) -> Prop {
        match *self {
            Forces::Scale(exponent) => b.eq(&terms[1], &terms[0] * Int::pow2(exponent)),
            Forces::Product(bits) => {
                let product = b.mul(&terms[0], &terms[1]);
                let mut parts = vec![b.eq(&terms[2], product)];
                for (term, bits) in [(&terms[0], bits), (&terms[2], 2 * bits)] {
                    let bound = Int::pow2(bits);
                    parts.extend([b.lt(-&bound, term), b.lt(term, bound)]);
                }
                b.and(parts)
            }
        }
    }
}

/// Records the meaning of all constraints so far.
fn summarize(b: &mut FormulaBuilder, forces: fn(usize) -> Forces, bits: &Int, terms: &[&Term]) {
    if let Some(bits) = bits.to_usize().filter(|&bits| bits <= SUMMARIZED_BITS) {
        let props = b.assertions().iter().map(|found| found.prop).collect();
        let terms = terms.iter().copied().cloned().collect();
        b.summarize(props, terms, Arc::new(forces(bits)));
    }
}

fn construct<const N: usize>(
    name: &str,
    parameter: &Int,
    ports: [(&str, Sort); N],
    require: fn(&mut FormulaBuilder, &mut Recipe, &Int, [&Term; N]),
) -> Result<Gadget, Error> {
    let (mut builder, mut recipe) = (Gadget::builder(name), Recipe::default());
    let terms = ports.map(|(name, sort)| Term::from(builder.parameter(name, sort)));
    require(&mut builder, &mut recipe, parameter, terms.each_ref());
    builder.finish_with(Some(recipe))
}

/// `fermat_ladder::<T>(x, r)` forces `r == (2**(2**T) - 1) * x` on positive `x` and `r`.
///
/// The system is homogeneous, and has about `T * log2(T)` atoms.
///
/// ```
/// # use epad_runtime::__private::gadgets::fermat_ladder;
/// assert_eq!(fermat_ladder(3)?.witness([2])?["r"], 255 * 2);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn fermat_ladder(t: impl Into<Int>) -> Result<Gadget, Error> {
    let ports = [("x", Sort::Pos), ("r", Sort::Pos)];
    construct("fermat_ladder", &t.into(), ports, |b, recipe, t, [x, r]| {
        b.fermat_ladder(recipe, t, x, r)
    })
}

/// `scale_positive::<E>(u, v)` forces `v == 2**E * u` on positive `u` and `v`.
///
/// The system is homogeneous, and has one ladder for each bit of `E` that is set.
///
/// ```
/// # use epad_runtime::__private::gadgets::scale_positive;
/// assert_eq!(scale_positive(10)?.witness([3])?["v"], 3072);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn scale_positive(exponent: impl Into<Int>) -> Result<Gadget, Error> {
    let (exponent, ports) = (exponent.into(), [("u", Sort::Pos), ("v", Sort::Pos)]);
    construct(
        "scale_positive",
        &exponent,
        ports,
        |b, recipe, e, [u, v]| b.scale_positive(recipe, e, u, v),
    )
}

/// `scale::<E>(a, b)` forces `b == 2**E * a` on any integers.
///
/// ```
/// # use epad_runtime::__private::gadgets::scale;
/// assert_eq!(scale(4)?.witness([-3])?["b"], -48);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn scale(exponent: impl Into<Int>) -> Result<Gadget, Error> {
    let (exponent, ports) = (exponent.into(), [("a", Sort::Int), ("b", Sort::Int)]);
    construct("scale", &exponent, ports, |builder, recipe, e, [a, b]| {
        builder.scale(recipe, e, a, b);
        summarize(builder, Forces::Scale, e, &[a, b]);
    })
}

/// `product::<BITS>(u, v, w)` forces `w == u * v`, `abs(u) < 2**BITS` and
/// `abs(w) < 2**(2 * BITS)`, so it multiplies any two factors of `BITS` bits.
///
/// ```
/// # use epad_runtime::__private::gadgets::product;
/// assert_eq!(product(8)?.witness([-6, 7])?["w"], -42);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn product(bits: impl Into<Int>) -> Result<Gadget, Error> {
    let ports = [("u", Sort::Int), ("v", Sort::Int), ("w", Sort::Int)];
    construct("product", &bits.into(), ports, |b, recipe, bits, terms| {
        b.bounded_product(recipe, [bits, &(bits * 2)], terms);
        summarize(b, Forces::Product, bits, &terms);
    })
}
