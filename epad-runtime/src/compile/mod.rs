//! From circuits to formulas.
