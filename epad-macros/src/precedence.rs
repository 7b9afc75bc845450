//! How tightly operators bind, in `alc!`, in `epad!` and in the claims of `#[proved]`.

use epad_runtime::__private::language::Op;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Range,
    Iff,
    Implies,
    Or,
    And,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Unary,
}

/// That of an operator, and the loosest that its right operand may have. Where both are the same,
/// it groups to the right.
pub fn precedence(op: Op) -> (Precedence, Precedence) {
    use Precedence::*;
    match op {
        Op::Range | Op::RangeInclusive => (Range, Iff),
        Op::Iff => (Iff, Implies),
        Op::Implies => (Implies, Implies),
        Op::Or => (Or, And),
        Op::And => (And, Comparison),
        _ if op.is_comparison() => (Comparison, BitOr),
        Op::BitOr => (BitOr, BitXor),
        Op::BitXor => (BitXor, BitAnd),
        Op::BitAnd => (BitAnd, Shift),
        Op::Shl | Op::Shr => (Shift, Sum),
        Op::Add | Op::Sub => (Sum, Product),
        Op::Pow => (Unary, Unary),
        _ => (Product, Unary),
    }
}
