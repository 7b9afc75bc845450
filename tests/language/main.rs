//! The macros, as users meet them.

mod choices;
mod circuits;
mod claims;
mod compiler;
mod hygiene;
mod near_misses;
mod products;
mod programs;
mod systems;
