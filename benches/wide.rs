//! Benchmarks: wide.

fn main() {}
