//! Benchmarks: scaling.

fn main() {}
