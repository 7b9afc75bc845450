//! Types, and their inference by unification, as rustc does it for integer literals.

use epad_runtime::__private::function::Range;
use std::rc::Rc;

/// An integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub name: &'static str,
    pub bits: usize,
}

/// Each unsigned type stands before its signed partner.
pub const WORDS: [&str; 12] = [
    "u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64", "u128", "i128", "usize", "isize",
];

impl Word {
    pub const U8: Word = Word::new("u8", 8);
    pub const U32: Word = Word::new("u32", 32);
    pub const I32: Word = Word::new("i32", 32);
    /// The integers of claims, which have no bounds.
    pub const EXACT: Word = Word::new("integer", 0);

    const fn new(name: &'static str, bits: usize) -> Word {
        Word { name, bits }
    }

    pub fn named(name: &str, pointer_bits: usize) -> Option<Word> {
        let name = WORDS.into_iter().find(|word| *word == name)?;
        Some(Word::new(name, name[1..].parse().unwrap_or(pointer_bits)))
    }

    pub fn is_signed(self) -> bool {
        self.name.starts_with('i')
    }

    pub fn with_sign(self, signed: bool) -> Word {
        let position = WORDS.iter().position(|word| *word == self.name);
        Word::new(
            WORDS[position.unwrap_or(0) & !1 | usize::from(signed)],
            self.bits,
        )
    }

    pub fn range(self) -> Range {
        Range::of_word(self.bits, self.is_signed())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Int(Word),
    Bool,
    Tuple(Rc<[Type]>),
    Array(Rc<Type>, usize),
    Option(Rc<Type>),
    Ref(Rc<Type>),
    Struct(Rc<Struct>),
    /// Not known yet, or known to [`Inference`].
    Var(usize),
}

#[derive(Debug)]
pub struct Struct {
    pub name: syn::Ident,
    /// The fields of a tuple struct are named by their positions.
    pub fields: Vec<(String, Type)>,
    pub derives_equality: bool,
    /// See [`Inference::size`].
    pub size: usize,
}

impl PartialEq for Struct {
    fn eq(&self, other: &Struct) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Type {
    pub fn unit() -> Type {
        Type::Tuple(Rc::new([]))
    }

    pub fn optional(self) -> Type {
        Type::Option(self.into())
    }

    pub fn borrowed(self) -> Type {
        Type::Ref(self.into())
    }

    pub fn parts(&self) -> &[Type] {
        match self {
            Type::Tuple(parts) => parts,
            Type::Array(inner, _) | Type::Option(inner) | Type::Ref(inner) => {
                std::slice::from_ref(inner)
            }
            _ => &[],
        }
    }
}

#[derive(Clone)]
enum Variable {
    Open { is_integer: bool },
    Known(Type),
}

/// The most parts of types that one function may look at. A few `let`s can double a type often.
const WORK: usize = 1 << 20;

#[derive(Default)]
pub struct Inference {
    variables: Vec<Variable>,
    work: usize,
}

impl Inference {
    pub fn fresh(&mut self, is_integer: bool) -> Type {
        self.variables.push(Variable::Open { is_integer });
        Type::Var(self.variables.len() - 1)
    }

    /// The type with its outermost part filled in, if that is known.
    pub fn head(&self, ty: &Type) -> Type {
        let mut ty = ty;
        while let Type::Var(var) = ty
            && let Variable::Known(known) = &self.variables[*var]
        {
            ty = known;
        }
        ty.clone()
    }

    /// The type behind all references, and their number.
    pub fn peel(&self, ty: &Type) -> (Type, usize) {
        let (mut ty, mut depth) = (self.head(ty), 0);
        while let Type::Ref(inner) = ty {
            (ty, depth) = (self.head(&inner), depth + 1);
        }
        (ty, depth)
    }

    pub fn is_integer(&self, ty: &Type) -> bool {
        match self.head(ty) {
            Type::Var(var) => matches!(self.variables[var], Variable::Open { is_integer: true }),
            other => matches!(other, Type::Int(_)),
        }
    }

    /// Like [`head`](Self::head), once nothing more can be learned: an open integer is an `i32`.
    pub fn settled(&self, ty: &Type) -> Type {
        match self.head(ty) {
            Type::Var(_) if self.is_integer(ty) => Type::Int(Word::I32),
            Type::Var(_) => Type::unit(),
            known => known,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > WORK
    }

    /// Makes two types equal, if they can be.
    pub fn unify(&mut self, a: &Type, b: &Type) -> bool {
        self.work += 1;
        match (self.head(a), self.head(b)) {
            _ if self.is_exhausted() => false,
            (Type::Var(a), Type::Var(b)) if a == b => true,
            // The newer variable points to the older one, which keeps the chains short.
            (Type::Var(a), Type::Var(b)) => {
                let is_integer = self.is_integer(&Type::Var(a)) || self.is_integer(&Type::Var(b));
                self.variables[a.min(b)] = Variable::Open { is_integer };
                self.variables[a.max(b)] = Variable::Known(Type::Var(a.min(b)));
                true
            }
            (Type::Var(var), other) | (other, Type::Var(var)) => {
                let fits = self.is_integer(&other) || !self.is_integer(&Type::Var(var));
                let fits = fits && !self.occurs(var, &other, 0);
                if fits {
                    self.variables[var] = Variable::Known(other);
                }
                fits
            }
            (Type::Array(_, one), Type::Array(_, other)) if one != other => false,
            (a, b) if a.parts().is_empty() => a == b,
            (a, b) => {
                std::mem::discriminant(&a) == std::mem::discriminant(&b)
                    && a.parts().len() == b.parts().len()
                    && (a.parts().iter().zip(b.parts())).all(|(a, b)| self.unify(a, b))
            }
        }
    }

    /// Refuses a type that is too large or too deep to walk.
    pub fn admits(&mut self, ty: &Type) -> bool {
        !self.occurs(usize::MAX, ty, 0)
    }

    fn occurs(&mut self, var: usize, ty: &Type, depth: usize) -> bool {
        self.work += if depth > 64 { WORK } else { 1 };
        match self.head(ty) {
            _ if self.is_exhausted() => true,
            Type::Var(other) => var == other,
            other => (other.parts().iter()).any(|part| self.occurs(var, part, depth + 1)),
        }
    }

    /// The number of plain values in one of this type, and at least 1.
    pub fn size(&self, ty: &Type) -> usize {
        let ty = self.head(ty);
        let parts = ty.parts().iter().map(|part| self.size(part));
        let parts = parts.fold(0, usize::saturating_add).max(1);
        match ty {
            Type::Struct(it) => it.size,
            Type::Array(_, length) => parts.saturating_mul(length.max(1)),
            _ => parts,
        }
    }

    /// The type as Rust writes it.
    pub fn text(&self, ty: &Type) -> String {
        match self.head(ty) {
            Type::Int(word) => word.name.into(),
            Type::Bool => "bool".into(),
            Type::Tuple(parts) => {
                let parts: Vec<String> = parts.iter().map(|part| self.text(part)).collect();
                format!(
                    "({}{})",
                    parts.join(", "),
                    if parts.len() == 1 { "," } else { "" }
                )
            }
            Type::Array(element, length) => format!("[{}; {length}]", self.text(&element)),
            Type::Option(inner) => format!("Option<{}>", self.text(&inner)),
            Type::Ref(inner) => format!("&{}", self.text(&inner)),
            Type::Struct(it) => it.name.to_string(),
            Type::Var(_) if self.is_integer(ty) => "{integer}".into(),
            Type::Var(_) => "_".into(),
        }
    }
}
