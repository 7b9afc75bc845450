//! Propositional and quantified Boolean formulas.
