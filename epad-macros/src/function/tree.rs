//! The typed tree of a function and its claims. Names are resolved, and references are gone: what
//! a shared reference points to cannot change.

use super::methods::Method;
use super::place::Place;
use super::run::Value;
use super::types::{Type, Word};
use epad_runtime::Int;

pub struct Signature {
    /// Each with the text of its pattern.
    pub parameters: Vec<(String, Type)>,
    pub result: Type,
    pub has_receiver: bool,
    /// The positions of the `&mut` parameters, whose types stand above without the reference. Rust
    /// lets nothing alias them, so a call copies their values in and out.
    pub mutable: Vec<usize>,
}

impl Signature {
    /// The result, or a tuple of it and what the `&mut` parameters hold in the end.
    pub fn outcome(&self) -> Type {
        let changed = self.mutable.iter().map(|&at| self.parameters[at].1.clone());
        match self.mutable.is_empty() {
            true => self.result.clone(),
            false => Type::Tuple([self.result.clone()].into_iter().chain(changed).collect()),
        }
    }
}

pub struct Function {
    pub patterns: Vec<Pattern>,
    pub body: Expr,
    pub requires: Vec<Claim>,
    pub ensures: Vec<Claim>,
    /// The calls in the requirements and the body.
    pub calls: Vec<(usize, Place)>,
    /// The slot of `result`. The next one holds the whole [outcome](Signature::outcome).
    pub result: usize,
    /// The slots of the `&mut` parameters.
    pub mutable: Vec<usize>,
    /// The integer types that the tree names by position, since inference settles them late.
    pub words: Vec<Word>,
}

pub struct Claim {
    pub condition: Expr,
    pub text: String,
}

pub struct Expr {
    pub kind: Kind,
    pub place: Place,
}

/// Variables are slots on a stack, and so are the labels of blocks. Label 0 is the function.
pub enum Kind {
    Value(Value),
    /// With the position of its type in [`Function::words`].
    Literal(Int, usize),
    Local(usize),
    /// By position among the definitions.
    Constant(usize),
    Call(usize, Vec<Expr>),
    Field(Box<Expr>, usize),
    Index(Box<Expr>, Box<Expr>),
    /// A tuple or an array.
    List(Vec<Expr>),
    /// The fields in the order of the text, and the struct that gives the others.
    Struct(Vec<(usize, Expr)>, Option<Box<Expr>>),
    Repeat(Box<Expr>, usize),
    Cast(Box<Expr>, usize),
    /// `try_from`, with an `Option` for its `Result`.
    TryCast(Box<Expr>, usize),
    /// A value of a claim, which must fit this type.
    Fit(Box<Expr>, Type),
    /// An operator or a method of the standard library.
    Method(Method, Vec<Expr>),
    /// `a < b <= c`. Only a claim has more than one link.
    Compare(Box<Expr>, Vec<(Relation, Expr)>),
    /// The second runs only if the first holds, and sees what that binds.
    And(Box<Expr>, Box<Expr>),
    /// Whether the value matches. It binds the pattern's variables.
    Matches(Box<Expr>, Pattern),
    Let(Pattern, Box<Expr>, Option<Box<Expr>>),
    Assign(Box<Expr>, Box<Expr>),
    /// A compound assignment. With a reference on the right it is a call of a trait's method.
    Update {
        target: Box<Expr>,
        method: Method,
        value: Box<Expr>,
        is_call: bool,
    },
    /// Two places, or an array and two of its indices.
    Swap(Vec<Expr>),
    /// Its value is that of the last part.
    Block(Vec<Expr>),
    /// The first arm whose condition holds. The last arm's always does, or else no arm is needed.
    If(Vec<(Expr, Expr)>),
    Labelled(Box<Expr>),
    Break(usize, Box<Expr>),
    /// It has two labels: one for `break`, then one for `continue`.
    Loop(Head, Box<Expr>),
    /// With the message for a failure.
    Assert(Box<Expr>, &'static str),
    /// An operator or a function of claims, on exact integers.
    Exact(&'static str, Vec<Expr>),
    /// `sum`, `all` or `any`, with the slot of its counter.
    Fold(&'static str, usize, Sequence, Box<Expr>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Divides,
}

pub enum Head {
    Always,
    While(Box<Expr>),
    For(Pattern, Sequence),
}

/// What a `for` runs through.
pub enum Sequence {
    /// With whether the end is included.
    Range(Box<Expr>, Box<Expr>, bool),
    Array(Box<Expr>),
    Rev(Box<Sequence>),
    StepBy(Box<Sequence>, Box<Expr>),
    Skip(Box<Sequence>, Box<Expr>),
    Take(Box<Sequence>, Box<Expr>),
    Enumerate(Box<Sequence>, Place),
    Zip(Box<Sequence>, Box<Sequence>),
}

pub enum Pattern {
    Any,
    Bind(usize, Box<Pattern>),
    /// The value stands in each of these relations to a constant.
    Compare(Vec<(Relation, Expr)>),
    /// Some parts of a tuple, an array or a struct, by position.
    Parts(Vec<(usize, Pattern)>),
    Some(Box<Pattern>),
    None,
    /// All alternatives bind the same slots.
    Or(Vec<Pattern>),
}

impl Kind {
    pub fn at(self, place: Place) -> Expr {
        Expr { kind: self, place }
    }
}

impl Expr {
    pub fn unit(place: Place) -> Expr {
        Kind::List(Vec::new()).at(place)
    }

    pub fn truth(value: bool, place: Place) -> Expr {
        Kind::Value(Value::Bool(value.into())).at(place)
    }

    pub fn choice(test: Expr, then: Expr, otherwise: Expr) -> Kind {
        let always = Expr::truth(true, test.place);
        Kind::If(vec![(test, then), (always, otherwise)])
    }

    /// `self || other`
    pub fn or(self, other: Expr) -> Kind {
        let yes = Expr::truth(true, self.place);
        Expr::choice(self, yes, other)
    }
}
