//! The macros, as users meet them.

mod circuits;
mod compiler;
mod hygiene;
mod near_misses;
mod programs;
mod systems;
