//! Translations between problems, with their solutions carried in both directions.
//!
//! Each function `a_to_b` gives a [`Reduction`]: its [`target`](Reduction::target) is the
//! translated problem, [`encode`](Reduction::encode) carries a solution forwards, and
//! [`decode`](Reduction::decode) carries one back. [`then`](Reduction::then) joins reductions.
//!
//! ```
//! # use epad_runtime::{boolean::Cnf, reduce};
//! let cnf = Cnf::from_dimacs("p cnf 2 2\n1 2 0\n-1 0\n")?;
//! let reduction = reduce::cnf_to_exact_two(&cnf)?.then(reduce::exact_two_to_integer)?;
//! let x = reduction.encode(&[false, true])?;
//! reduction.target().check(&x)?;
//! assert_eq!(reduction.decode(&x)?, [false, true]);
//! # Ok::<(), epad_runtime::Error>(())
//! ```

mod affine;
mod automaton;
mod evaluation;
mod exact_two;
mod integer;
mod merge_absorptive;
mod positive;
mod qbf;
mod reduction;
mod size;
mod succinct;
#[cfg(test)]
mod tests;
mod words;

pub use affine::{formula_to_affine, formula_to_affine_with};
pub use automaton::{
    Action, Automaton, AutomatonBuilder, Reachability, Run, automaton_to_formula,
    automaton_to_formula_with, formula_to_automaton, formula_to_automaton_with,
};
pub use evaluation::{
    Evaluation, evaluation_to_exact_two, evaluation_to_formula, evaluation_to_formula_with,
};
pub use exact_two::{ExactTwo, SuccinctCnf, cnf_to_exact_two, succinct_cnf_to_exact_two};
pub use integer::{
    Constant, Definition, OneInteger, exact_two_to_integer, integer_to_formula,
    integer_to_formula_with,
};
pub use merge_absorptive::{formula_to_merge_absorptive, formula_to_merge_absorptive_with};
pub use qbf::{qbf_to_formula, qbf_to_formula_with};
pub use reduction::{Problem, Reduction};
pub use succinct::{exact_two_to_formula, exact_two_to_formula_with};
pub use words::{WordEquations, formula_to_words, formula_to_words_with};
