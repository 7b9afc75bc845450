//! Circuits and divisibility systems, checked while compiling and solved exactly.

mod family_tests;
mod macros;

pub use epad_runtime::*;

#[doc(hidden)]
pub use epad_macros as __macros;

/// The gadgets of the paper. `epad!` calls them like any other, and knows them while it proves
/// claims. [`Gadget::witness`](gadget::Gadget::witness) computes their solutions without a search.
pub mod gadgets {
    #[doc(inline)]
    pub use epad_runtime::gadget::stock::*;
}
