//! Benchmarks: reductions.

fn main() {}
