//! Benchmarks: normalize.

fn main() {}
