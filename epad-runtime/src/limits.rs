//! The sizes past which input is refused. A later release may raise them.

/// The largest input file, in bytes.
pub const FILE_BYTES: usize = 256 << 20;

/// The deepest nesting of parentheses in a file.
pub const NESTING: usize = 1_000_000;

/// The longest number in a file, in decimal digits.
pub const NUMBER_DIGITS: usize = 10_000_000;

/// The longest number that is computed under the default [`Budget`](crate::Budget), in bits.
pub const NUMBER_BITS: u64 = 1 << 28;

/// The most gates in a circuit.
pub const GATES: usize = 1 << 24;

/// The most variables in a formula.
pub const VARIABLES: usize = 1 << 24;

/// The most clauses, variables, edges or summands that a reduction writes out.
pub const REDUCTION_SIZE: usize = 1 << 22;

/// The longest value of a constant expression in a macro, in bits.
pub const MACRO_CONSTANT_BITS: u64 = 1 << 22;

/// The most loop rounds and array elements of one definition in a macro, while compiling.
pub const MACRO_STEPS: u64 = 200_000;

/// The deepest nesting of expressions, blocks and calls in a macro.
pub const MACRO_NESTING: usize = 256;

/// The solver's steps for the claims of one gadget while compiling, unless it has a `#[budget]`.
pub const MACRO_SOLVER_STEPS: u64 = 20_000_000;
