//! Circuits and divisibility systems, checked while compiling and solved exactly.
//!
//! The logic is EPAD: existential linear integer arithmetic with atoms `L | M`, where `0 | 0` holds.
//!
//! ```
//! use epad::{alc, epad};
//!
//! let square = alc! { <16>(x: word<8>) { x * x } }?;
//! assert_eq!(square.eval([12])?, 144);
//!
//! let formula = epad! { exists x, y: pos; x >= 1000; x | y; x + 1 | y; y <= 1000 * x; }?;
//! assert!(formula.solve().is_unsat());
//! # Ok::<(), epad::Error>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | prove a plain Rust function free of overflow and true to its claims | [`macro@proved`] |
//! | write, evaluate and compile a circuit | [`alc!`], [`Circuit`] |
//! | write a system, or a gadget with claims | [`epad!`], [`Formula`], [`Gadget`], [`gadgets`] |
//! | solve or normalize it | [`Formula::solve`], [`Formula::normalize`], [`Budget`] |
//! | read and write SMT-LIB | [`Formula::from_smtlib`], [`Formula::to_smtlib`] |
//! | make test problems with known answers | [`families`], [`family_tests!`] |
//! | run the paper's constructions | [`boolean`], [`uniform`], [`reduce`] |

mod family_tests;
mod macros;
#[cfg(doctest)]
mod manual;

pub use epad_macros::proved;
pub use epad_runtime::*;

/// What the macros expand to. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use epad_macros::{alc, epad};
    pub use epad_runtime::__private::*;
}

/// The gadgets of the paper. `epad!` calls them like any other, and knows them while it proves
/// claims. [`Gadget::witness`](gadget::Gadget::witness) computes their solutions without a search.
///
/// ```
/// use epad::gadgets::product;
///
/// let formula = epad::epad! { exists area: int; product::<4>(6, 7, area); }?;
/// assert_eq!(formula.solve().model().unwrap()["area"], 42);
/// # Ok::<(), epad::Error>(())
/// ```
pub mod gadgets {
    #[doc(inline)]
    pub use epad_runtime::__private::gadgets::*;

    // A call in `epad!` finds the type of the function's name.
    #[doc(hidden)]
    pub use epad_runtime::__private::language::library::{
        fermat_ladder, product, scale, scale_positive,
    };
}
