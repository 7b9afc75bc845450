//! Benchmarks: circuits.

fn main() {}
