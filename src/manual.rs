//! Runs the Rust blocks of the README and the manual as tests.

#[doc = include_str!("../README.md")]
mod readme {}

#[doc = include_str!("../docs/architecture.md")]
mod architecture {}

#[doc = include_str!("../docs/benchmarks.md")]
mod benchmarks {}

#[doc = include_str!("../docs/bits.md")]
mod bits {}

#[doc = include_str!("../docs/circuits.md")]
mod circuits {}

#[doc = include_str!("../docs/clients.md")]
mod clients {}

#[doc = include_str!("../docs/command.md")]
mod command {}

#[doc = include_str!("../docs/constructions.md")]
mod constructions {}

#[doc = include_str!("../docs/families.md")]
mod families {}

#[doc = include_str!("../docs/functions.md")]
mod functions {}

#[doc = include_str!("../docs/language.md")]
mod language {}

#[doc = include_str!("../docs/limits.md")]
mod limits {}

#[doc = include_str!("../docs/normalize.md")]
mod normalize {}

#[doc = include_str!("../docs/products.md")]
mod products {}

#[doc = include_str!("../docs/reductions.md")]
mod reductions {}

#[doc = include_str!("../docs/solver.md")]
mod solver {}

#[doc = include_str!("../docs/succinct.md")]
mod succinct {}

#[doc = include_str!("../docs/wide.md")]
mod wide {}
