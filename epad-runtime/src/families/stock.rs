//! What the built-in families share.
//!
//! Their files must stay the same in every release. So a family draws only from [`Random`], never
//! asks the solver, and never uses an encoding that is free to improve. To change one, add another.

use super::{Family, arithmetic, gadgets, reductions};
use crate::Int;
use crate::random::Random;

/// A model is left out if its numbers would be about this many bits long, or longer.
pub(super) const MODEL_BITS: usize = 1 << 17;

/// For each function `fn name(size: usize, random: &mut Random) -> Result<Problem, Error>` that it
/// lists with its largest size and its description, defines `Family::name`. `families` yields all.
macro_rules! stock {
    ($($(#[$doc:meta])* $make:ident(..=$largest:literal) $description:literal;)*) => {
        impl $crate::families::Family {$(
            $(#[$doc])*
            #[doc = concat!("\nThe sizes go from 2 to ", stringify!($largest), ".")]
            pub fn $make(sizes: impl IntoIterator<Item = usize>) -> Self {
                let name = stringify!($make).replace('_', "-");
                let make = |size, seed| $make(size, &mut $crate::random::Random::new(seed));
                Self {
                    description: $description,
                    range: 2..=$largest,
                    ..Self::new(name, sizes, make)
                }
            }
        )*}

        pub(super) fn families() -> Vec<$crate::families::Family> {
            vec![$($crate::families::Family::$make([2])),*]
        }
    };
}

pub(super) use stock;

pub(super) fn all() -> impl Iterator<Item = Family> {
    [
        gadgets::families(),
        arithmetic::families(),
        reductions::families(),
    ]
    .into_iter()
    .flatten()
}

/// A number of exactly this many bits.
pub(super) fn of_length(bits: usize, random: &mut Random) -> Int {
    Int::pow2(bits - 1) + random.bits(bits - 1)
}
