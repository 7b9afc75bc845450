//! The built-in functions: their signatures, and the few operators that they all come down to.

use crate::smtlib::terms::{Id, Op, Symbol, Terms};

/// What the operands of a built-in function must be.
#[derive(Clone, Copy)]
pub(super) enum Operands {
    Bool,
    Int,
    /// All of one sort.
    Alike,
    /// A condition, then two of one sort.
    Branches,
}

#[derive(Clone, Copy)]
enum Shape {
    Plain(Op),
    /// `(< a b c)` relates each operand to the next.
    Chain(Op),
    ReversedChain(Op),
    /// `(div a b c)` is `(div (div a b) c)`.
    LeftNested(Op),
    Implies,
    /// z3's `rem`: `mod` with the sign of the divisor.
    Remainder,
    Power,
}

#[derive(Clone, Copy)]
pub(super) struct BuiltIn {
    pub operands: Operands,
    pub fewest: usize,
    pub is_variadic: bool,
    shape: Shape,
}

/// A model's definitions of `div` and `mod` at a zero divisor.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ByZero {
    pub div: Option<Symbol>,
    pub rem: Option<Symbol>,
}

impl BuiltIn {
    pub fn named(name: &str) -> Option<BuiltIn> {
        use Operands::{Alike, Bool, Branches, Int};
        use Shape::{Chain, Implies, LeftNested, Plain, Power, Remainder, ReversedChain};
        let (operands, fewest, is_variadic, shape) = match name {
            "not" => (Bool, 1, false, Plain(Op::Not)),
            "and" => (Bool, 0, true, Plain(Op::And)),
            "or" => (Bool, 0, true, Plain(Op::Or)),
            "xor" => (Bool, 1, true, LeftNested(Op::Distinct)),
            "=>" | "implies" => (Bool, 2, true, Implies),
            "ite" => (Branches, 3, false, Plain(Op::Ite)),
            "=" => (Alike, 2, true, Chain(Op::Equal)),
            "iff" => (Bool, 2, true, Chain(Op::Equal)),
            "distinct" => (Alike, 1, true, Plain(Op::Distinct)),
            "<" => (Int, 2, true, Chain(Op::Less)),
            "<=" => (Int, 2, true, Chain(Op::AtMost)),
            ">" => (Int, 2, true, ReversedChain(Op::Less)),
            ">=" => (Int, 2, true, ReversedChain(Op::AtMost)),
            "+" => (Int, 1, true, Plain(Op::Add)),
            "-" => (Int, 1, true, Plain(Op::Subtract)),
            "*" => (Int, 1, true, Plain(Op::Multiply)),
            "div" => (Int, 2, true, LeftNested(Op::Div)),
            "mod" => (Int, 2, false, LeftNested(Op::Mod)),
            "rem" => (Int, 2, false, Remainder),
            "^" | "**" => (Int, 2, false, Power),
            "abs" => (Int, 1, false, Plain(Op::Abs)),
            _ => return None,
        };
        Some(BuiltIn {
            operands,
            fewest,
            is_variadic,
            shape,
        })
    }

    /// The caller has checked the operands.
    pub fn apply(self, terms: &mut Terms, operands: &[Id], by_zero: ByZero) -> Id {
        match self.shape {
            Shape::Plain(op) => plain(terms, op, operands),
            Shape::Chain(op) => chain(terms, op, operands),
            Shape::ReversedChain(op) => {
                let reversed: Vec<Id> = operands.iter().rev().copied().collect();
                chain(terms, op, &reversed)
            }
            Shape::LeftNested(op) => operands[1..].iter().fold(operands[0], |left, &right| {
                binary(terms, op, left, right, by_zero)
            }),
            Shape::Power => terms.power(operands[0], operands[1]),
            Shape::Remainder => {
                let modulus = binary(terms, Op::Mod, operands[0], operands[1], by_zero);
                let negated = plain(terms, Op::Subtract, &[modulus]);
                match terms.as_number(operands[1]) {
                    Some(divisor) if divisor.is_negative() => negated,
                    Some(_) => modulus,
                    None => {
                        let zero = terms.number(0.into());
                        let is_negative = plain(terms, Op::Less, &[operands[1], zero]);
                        plain(terms, Op::Ite, &[is_negative, negated, modulus])
                    }
                }
            }
            Shape::Implies => {
                let mut cases = operands.to_vec();
                for premise in &mut cases[..operands.len() - 1] {
                    *premise = plain(terms, Op::Not, &[*premise]);
                }
                plain(terms, Op::Or, &cases)
            }
        }
    }
}

fn plain(terms: &mut Terms, op: Op, operands: &[Id]) -> Id {
    let is_bool = match op {
        Op::Ite => terms.is_bool(operands[1]),
        Op::Add | Op::Subtract | Op::Multiply | Op::Div | Op::Mod | Op::Abs => false,
        _ => true,
    };
    terms.make(op, is_bool, operands)
}

fn binary(terms: &mut Terms, op: Op, left: Id, right: Id, by_zero: ByZero) -> Id {
    let result = plain(terms, op, &[left, right]);
    match (op, by_zero.div, by_zero.rem) {
        (Op::Div, Some(function), _) | (Op::Mod, _, Some(function)) => {
            let zero = terms.number(0.into());
            let is_zero = plain(terms, Op::Equal, &[right, zero]);
            let defined = terms.make(Op::Call(function), false, &[left, zero]);
            plain(terms, Op::Ite, &[is_zero, defined, result])
        }
        _ => result,
    }
}

fn chain(terms: &mut Terms, op: Op, operands: &[Id]) -> Id {
    if operands.len() == 2 {
        return plain(terms, op, operands);
    }
    let links: Vec<Id> = operands
        .windows(2)
        .map(|pair| plain(terms, op, pair))
        .collect();
    plain(terms, Op::And, &links)
}
