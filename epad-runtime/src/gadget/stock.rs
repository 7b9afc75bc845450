//! The gadgets of the paper, which `epad::gadgets` shows.

use super::Gadget;
use super::expansion::{Built, Definition, Form, Session, Signature, Width};
use crate::formula::{FormulaBuilder, Sort, Term};
use crate::scaling::Recipe;
use crate::{Error, Int};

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

/// Defines each function, and the type through which macros call it.
macro_rules! gadgets {
    ($($(#[$doc:meta])* $name:ident($parameter:ident) $text:literal $ports:tt $require:expr;)*) => {
        $(
            $(#[$doc])*
            pub fn $name($parameter: impl Into<Int>) -> Result<Gadget, Error> {
                construct(stringify!($name), &$parameter.into(), $ports, $require)
            }

            #[doc(hidden)]
            #[allow(non_camel_case_types, reason = "a path to the function must find this too")]
            pub enum $name {}

            impl Definition for $name {
                const SIGNATURE: Signature<'static> = Signature {
                    text: $text,
                    form: Some(Form::Gadget),
                    parameters: 1,
                    inputs: &[0; $ports.len()],
                    width: Width::Fixed(""),
                    hidden: true,
                    stock: stringify!($name),
                };

                fn build(_: &mut Session, parameters: &[Int]) -> Result<Built, Error> {
                    $name(&parameters[0]).map(Built::from)
                }
            }
        )*

        /// All of them, for the macros.
        #[doc(hidden)]
        pub const ALL: &[(Signature<'static>, Build)] = &[$(($name::SIGNATURE, $name::build)),*];
    };
}

type Build = fn(&mut Session, &[Int]) -> Result<Built, Error>;

gadgets! {
    /// `fermat_ladder::<T>(x, r)` forces `r == (2**(2**T) - 1) * x` on positive `x` and `r`.
    ///
    /// The system is homogeneous, and has about `T * log2(T)` atoms.
    fermat_ladder(t) "fermat_ladder<T>(x: pos, r: pos)" [("x", Sort::Pos), ("r", Sort::Pos)]
        |b, recipe, t, [x, r]| b.fermat_ladder(recipe, t, x, r);

    /// `scale_positive::<E>(u, v)` forces `v == 2**E * u` on positive `u` and `v`.
    ///
    /// The system is homogeneous, and has one ladder for each bit of `E` that is set.
    scale_positive(exponent) "scale_positive<E>(u: pos, v: pos)" [("u", Sort::Pos), ("v", Sort::Pos)]
        |b, recipe, exponent, [u, v]| b.scale_positive(recipe, exponent, u, v);

    /// `scale::<E>(a, b)` forces `b == 2**E * a` on any integers.
    scale(exponent) "scale<E>(a: int, b: int)" [("a", Sort::Int), ("b", Sort::Int)]
        |builder, recipe, exponent, [a, b]| builder.scale(recipe, exponent, a, b);

    /// `product::<BITS>(u, v, w)` forces `w == u * v`, `abs(u) < 2**BITS` and
    /// `abs(w) < 2**(2 * BITS)`, so it multiplies any two factors of `BITS` bits.
    product(bits) "product<BITS>(u: int, v: int, w: int)" [("u", Sort::Int), ("v", Sort::Int), ("w", Sort::Int)]
        |b, recipe, bits, terms| b.bounded_product(recipe, [bits, &(bits * 2)], terms);
}
