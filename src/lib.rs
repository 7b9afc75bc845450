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

pub use epad_runtime::*;

#[doc(hidden)]
pub use epad_macros as __macros;

/// The gadgets of the paper. `epad!` calls them like any other, and knows them while it proves
/// claims. [`Gadget::witness`](gadget::Gadget::witness) computes their solutions without a search.
pub mod gadgets {
    #[doc(inline)]
    pub use epad_runtime::gadget::stock::*;
}
