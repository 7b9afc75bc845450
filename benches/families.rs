//! Benchmarks: families.

fn main() {}
