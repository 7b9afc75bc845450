//! Benchmarks: compiler.

fn main() {}
