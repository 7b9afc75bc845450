//! The sizes past which input is refused.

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

/// The longest value of a constant expression in a macro, in bits.
pub const MACRO_CONSTANT_BITS: u64 = 1 << 22;

/// The most statements and loop rounds that one definition in a macro runs while compiling.
pub const MACRO_STEPS: u64 = 200_000;
