//! Reductions between problems.
