//! The `epad` command.

fn main() {}
