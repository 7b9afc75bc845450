//! What the macros and the command need, and users do not. It may change in any release.

use crate::Int;

#[cfg(feature = "full")]
pub use crate::families::harness::run_test;
pub use crate::random::Random;
pub use crate::suggest::suggestion;

/// Numbers in messages.
pub trait Brief {
    /// The number in full while it is short, and otherwise by its size.
    fn brief(&self) -> String;
}

impl Brief for Int {
    fn brief(&self) -> String {
        Int::brief(self)
    }
}

/// For the `epad` command.
#[cfg(feature = "full")]
pub mod command {
    pub use crate::smtlib::check::check_model;
    pub use crate::smtlib::session::{Reply, Session, Step};
    pub use crate::text::decoder::Decoder;
}

/// For `#[proved]`.
pub mod function {
    pub use crate::function::*;
}

/// For `alc!` and `epad!`, and what they expand to.
pub mod language {
    pub use crate::language::*;
}

/// What `epad::gadgets` shows.
pub mod gadgets {
    pub use crate::gadget::library::*;
}
