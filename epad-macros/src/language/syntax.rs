//! The syntax tree. Its depth is bounded by the parser.

use crate::language::tokens::Extent;
use epad_runtime::__private::language::{Form, Op};
use epad_runtime::Int;
use epad_runtime::formula::Sort;

/// One macro call.
#[derive(Default)]
pub struct Input {
    /// The `const` items that stand outside the definitions.
    pub constants: Vec<Statement>,
    /// The named ones, and then the inline one if there is any.
    pub definitions: Vec<Definition>,
    /// The statements that have an `#[allow]`.
    pub allowed: Vec<(Extent, Lint)>,
}

/// A kind of warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lint {
    LiteralSuffix,
    XorAsPower,
    BitwiseNot,
    SeparateDetermines,
}

impl Lint {
    pub const ALL: [Lint; 4] = [
        Lint::LiteralSuffix,
        Lint::XorAsPower,
        Lint::BitwiseNot,
        Lint::SeparateDetermines,
    ];

    /// As `#[allow]` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Lint::LiteralSuffix => "literal_suffix",
            Lint::XorAsPower => "xor_as_power",
            Lint::BitwiseNot => "bitwise_not",
            Lint::SeparateDetermines => "separate_determines",
        }
    }
}

pub struct Definition {
    pub form: Form,
    /// An inline form has none.
    pub name: Option<Name>,
    /// From the name to the last input.
    pub header: Extent,
    pub visibility: Option<Extent>,
    pub attributes: Attributes,
    /// A circuit has none if it is `auto`.
    pub width: Option<Expr>,
    pub parameters: Vec<Name>,
    pub inputs: Vec<(Name, Type)>,
    pub output: Option<Type>,
    pub conditions: Vec<Expr>,
    /// None if the header cannot be read.
    pub body: Option<Block>,
}

#[derive(Default)]
pub struct Attributes {
    /// Those for rustc, which the function keeps.
    pub kept: Vec<Extent>,
    /// The `#[cfg]`s, which every generated item needs.
    pub conditional: Vec<Extent>,
    pub exact: bool,
    pub overshift: bool,
    pub nonlinear: bool,
    pub allowed: Vec<Lint>,
    pub checks: Vec<Check>,
    pub claims: Vec<Claim>,
    pub budget: Option<u64>,
    pub verify_later: bool,
    /// One of them cannot be read, so nothing may be concluded from what the others lack.
    pub damaged: bool,
}

/// One `#[check(...)]`.
pub struct Check {
    pub extent: Extent,
    pub values: Vec<(Name, Expr)>,
}

pub struct Claim {
    /// The inside of the attribute.
    pub extent: Extent,
    pub op: Op,
    /// For a witness, each target and then its value.
    pub operands: Vec<Expr>,
}

#[derive(Clone)]
pub struct Name {
    /// Without `r#`.
    pub text: String,
    pub extent: Extent,
}

pub struct Type {
    pub kind: TypeKind,
    pub extent: Extent,
}

pub enum TypeKind {
    Bit,
    /// Without a size, it is as wide as the circuit.
    Word(Option<Expr>),
    Sort(Sort),
    Array(Box<Type>, Expr),
    Tuple(Vec<Type>),
}

pub struct Block {
    pub statements: Vec<Statement>,
    /// The last expression, if no `;` follows it.
    pub tail: Option<Box<Expr>>,
    /// The closing brace.
    pub end: Extent,
}

pub enum Statement {
    /// The target is a name, an element, `_`, or a list of targets.
    Let {
        target: Expr,
        ascribed: Option<Type>,
        value: Option<Expr>,
    },
    Const(Name, Expr),
    Exists(Vec<Name>, Type),
    For(Name, Expr, Block),
    Expr(Expr),
    /// It cannot be read, but it may have defined these names.
    Invalid(Extent, Vec<Name>),
}

pub struct Expr {
    pub kind: ExprKind,
    pub extent: Extent,
}

pub enum ExprKind {
    Number(Int),
    Name(Name),
    /// The Rust expression after a `#`.
    Rust(Extent),
    /// Unary operators, indexing, ranges, lists and methods.
    Apply(Op, Vec<Expr>),
    /// Operators that apply from left to right. A long sum is wide, not deep.
    Chain(Box<Expr>, Vec<Link>),
    /// `a < b <= c`
    Comparison(Box<Expr>, Vec<Link>),
    Call(Call),
    /// `sum(i in a..b, term)` and its like.
    Fold {
        op: Op,
        counter: Name,
        over: Box<Expr>,
        item: Box<Expr>,
    },
    /// The first block whose condition holds, or else the last.
    If(Box<Expr>, Block, Option<Block>),
    Block(Block),
}

pub struct Link {
    pub op: Op,
    /// The position of the operator.
    pub position: usize,
    pub operand: Expr,
}

pub struct Call {
    pub path: Extent,
    pub segments: Vec<String>,
    pub parameters: Vec<Expr>,
    pub arguments: Vec<Expr>,
}
