//! A solver's code would stand here. The tests in `tests/solver.rs` try that of `epad` instead.
