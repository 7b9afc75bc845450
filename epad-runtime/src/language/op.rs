//! The operations of both languages.

use std::ops::RangeInclusive;

/// What [`Assembler::apply`](super::Assembler::apply) can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(
    missing_docs,
    reason = "an operator or a function is named for what users write"
)]
pub enum Op {
    Neg,
    Not,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
    Shl,
    Shr,
    BitAnd,
    BitOr,
    BitXor,
    Divides,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
    Implies,
    Iff,
    Abs,
    Min,
    Max,
    Gcd,
    RemEuclid,
    DivEuclid,
    DivCeil,
    ModInverse,
    RotateLeft,
    RotateRight,
    CountOnes,
    /// `!` on a wire that stands as a condition.
    LogicalNot,

    /// Enters the first branch of an `if` on the operand, and tells whether to run it.
    Then,
    /// Likewise for the second branch.
    Else,
    /// Ends an `if` with the values of its branches.
    Select,
    /// Ends an `if` that has no value.
    EndIf,

    /// An array or a tuple of the operands.
    List,
    /// Appends the second operand to the list in the first.
    Push,
    Repeat,
    Index,
    Len,
    Range,
    RangeInclusive,
    Rev,
    StepBy,
    /// The sum of the operands, with lists opened. `All` and `Any` do likewise.
    Sum,
    All,
    Any,
    /// An iterator over a range or a list.
    Loop,

    /// A copy, which is unknown inside a block that may not run.
    Copy,
    /// The operand, which must be constant.
    Constant,
    /// The operand, which must not be 0.
    Divisor,
    /// Stands for a part that has a mistake.
    Invalid,

    /// The type of words of this many bits, or of the circuit's width.
    Word,
    Int,
    Nat,
    Pos,
    Bool,
    Array,
    Tuple,

    /// A condition on the parameters, then the values to show if it fails.
    Where,
    /// Starts a circuit of this width, or of `auto`.
    Start,
    Exact,
    AllowOvershift,
    Nonlinear,
    Input,
    Exists,
    /// Like `Exists`, in a place where the name may repeat.
    Hidden,
    /// A name that `Define` gives a value.
    Declare,
    /// Gives a name, an element or a list of them a type.
    Ascribe,
    Define,
    Require,
    Output,
    /// Ends a circuit, and starts its claims.
    Contract,
    /// The `result` of that circuit.
    Outputs,
    /// A call of that circuit.
    SelfCall,
    /// Starts what `Requires`, `Ensures` or `Witness` ends.
    Claim,
    Requires,
    Ensures,
    /// One `target = value` of a witness.
    Give,
    Witness,
    Determines,
    MergeAbsorptive,
}

/// The functions, each of which is also a method of its first argument.
const FUNCTIONS: [(&str, Op, RangeInclusive<usize>); 17] = [
    ("abs", Op::Abs, 1..=1),
    ("min", Op::Min, 2..=usize::MAX),
    ("max", Op::Max, 2..=usize::MAX),
    ("gcd", Op::Gcd, 2..=usize::MAX),
    ("rem_euclid", Op::RemEuclid, 2..=2),
    ("div_euclid", Op::DivEuclid, 2..=2),
    ("div_ceil", Op::DivCeil, 2..=2),
    ("mod_inverse", Op::ModInverse, 2..=2),
    ("rotate_left", Op::RotateLeft, 2..=2),
    ("rotate_right", Op::RotateRight, 2..=2),
    ("sum", Op::Sum, 1..=1),
    ("all", Op::All, 1..=1),
    ("any", Op::Any, 1..=1),
    ("pow", Op::Pow, 2..=2),
    ("len", Op::Len, 1..=1),
    ("rev", Op::Rev, 1..=1),
    ("step_by", Op::StepBy, 2..=2),
];

impl Op {
    /// The function of this name, and how many arguments it takes.
    pub fn function(name: &str) -> Option<(Op, RangeInclusive<usize>)> {
        let found = FUNCTIONS.into_iter().find(|function| function.0 == name);
        found.map(|(_, op, arity)| (op, arity))
    }

    /// The names that [`Op::function`] knows.
    pub fn function_names() -> impl Iterator<Item = &'static str> {
        FUNCTIONS.into_iter().map(|function| function.0)
    }

    /// Whether it takes propositions.
    pub fn is_logical(self) -> bool {
        matches!(
            self,
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::All | Op::Any
        )
    }

    /// Whether it compares two values.
    pub fn is_comparison(self) -> bool {
        matches!(
            self,
            Op::Divides | Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge
        )
    }
}
