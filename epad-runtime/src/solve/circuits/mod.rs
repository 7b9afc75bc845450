//! Questions about circuits.

#[cfg(feature = "full")]
mod polynomial;
#[cfg(feature = "full")]
mod questions;
#[cfg(feature = "full")]
mod search;
mod words;

pub(crate) use words::WordCircuit;
