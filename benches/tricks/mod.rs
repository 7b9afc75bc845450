//! Facts about machine words. Each is a circuit that claims to give 1 at every input.

use epad::circuit::Circuit;

/// Lists circuits of this module with their names.
macro_rules! named {
    ($($name:ident),* $(,)?) => {
        vec![$((stringify!($name), $name().expect("the macro checked it"))),*]
    };
}

pub type Facts = Vec<(&'static str, Circuit)>;

mod arithmetic;
mod ciphers;
mod fields;
pub mod hard;
mod logic;
pub mod mistakes;

/// The facts that are proved quickly, by kind.
pub fn all() -> [(&'static str, Facts); 4] {
    [
        ("division and reduction", arithmetic::facts()),
        ("fields of a word", fields::facts()),
        ("masks and carries", logic::facts()),
        ("ciphers and hashes", ciphers::facts()),
    ]
}
