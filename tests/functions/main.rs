//! `#[proved]` as its users see it. `epad-macros` compares it with rustc on random functions.

mod circuits;
mod compiler;
mod programs;

#[allow(dead_code, reason = "compiling it is the test")]
#[path = "../../benches/functions/suite.rs"]
mod suite;
