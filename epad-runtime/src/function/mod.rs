//! Proofs about Rust functions: the half of `#[proved]` that knows nothing of Rust's syntax.
//!
//! The macro runs a function on unknown arguments (symbolic execution), and calls a [`Builder`] for
//! each operation. That gives a graph over exact integers and a list of conditions on it, the
//! [`Obligations`], which `prover.rs` decides.

mod abstraction;
mod arithmetic;
mod bit_vectors;
mod bitwise;
mod bounds;
mod builder;
mod enumeration;
mod graph;
mod logic;
mod netlist;
mod obligations;
mod prover;
mod range;
mod samples;
mod slice;

pub use builder::{Builder, Number, Path};
pub use graph::Truth;
pub use netlist::{Netlist, circuit};
pub use obligations::Obligations;
pub use prover::{Failure, Stage};
pub use range::Range;
