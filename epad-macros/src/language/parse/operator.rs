//! The binary operators: those of Rust, and `**`, `=>` and `<=>`.

use super::eat;
use epad_runtime::__private::language::{Form, Op};
use syn::parse::ParseStream;
use syn::{BinOp, Token};

syn::custom_punctuation!(Power, **);
syn::custom_punctuation!(Equivalence, <=>);

/// Reads a binary operator. Without one, `input` may have advanced, so it should be a fork.
pub fn operator(input: ParseStream, form: Form) -> Option<Op> {
    if matches!(input.cursor().punct()?.0.as_char(), ',' | ';') {
        return None;
    }
    Some(match () {
        _ if eat::<Token![..=]>(input) => Op::RangeInclusive,
        _ if eat::<Token![..]>(input) => Op::Range,
        _ if eat::<Equivalence>(input) => Op::Iff,
        _ if eat::<Token![=>]>(input) => Op::Implies,
        _ if eat::<Power>(input) => Op::Pow,
        _ => match input.parse().ok()? {
            BinOp::Or(_) => Op::Or,
            BinOp::And(_) => Op::And,
            BinOp::Eq(_) => Op::Eq,
            BinOp::Ne(_) => Op::Ne,
            BinOp::Lt(_) => Op::Lt,
            BinOp::Le(_) => Op::Le,
            BinOp::Gt(_) => Op::Gt,
            BinOp::Ge(_) => Op::Ge,
            BinOp::BitOr(_) if form == Form::Gadget => Op::Divides,
            BinOp::BitOr(_) => Op::BitOr,
            BinOp::BitXor(_) => Op::BitXor,
            BinOp::BitAnd(_) => Op::BitAnd,
            BinOp::Shl(_) => Op::Shl,
            BinOp::Shr(_) => Op::Shr,
            BinOp::Add(_) => Op::Add,
            BinOp::Sub(_) => Op::Sub,
            BinOp::Mul(_) => Op::Mul,
            BinOp::Div(_) => Op::Div,
            BinOp::Rem(_) => Op::Rem,
            _ => return None,
        },
    })
}
