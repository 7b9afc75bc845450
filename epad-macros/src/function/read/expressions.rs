//! Literals, casts, and the expressions that build values or take them apart.

use super::names::Named;
use super::{Demand, Reader, Typed, borrows, unread};
use crate::function::items::text;
use crate::function::place::{Checked, Mistake, Place};
use crate::function::run::Value;
use crate::function::tree::{Expr, Kind, Pattern};
use crate::function::types::{Type, Word};
use epad_runtime::Int;
use syn::{Lit, UnOp};

/// A node that still lacks its place.
pub type Unplaced = Checked<(Kind, Type)>;

impl Reader<'_> {
    pub(super) fn expression(&mut self, expr: &mut syn::Expr) -> Checked<Typed> {
        self.hinted(expr, None)
    }

    /// `hint` is the target of a cast. As in rustc, it gives its type to a literal that only
    /// parentheses, blocks, `-` and `!` keep from the cast.
    pub(super) fn hinted(&mut self, expr: &mut syn::Expr, hint: Option<Word>) -> Checked<Typed> {
        use syn::Expr as E;
        let place = Place::of_expression(expr);
        if let Some(literal) = integer_literal(expr) {
            let (kind, ty) = self.integer(&literal, hint, place)?;
            // A call around the literal would keep the hint from it.
            if let (Kind::Literal(_, word), Type::Var(_)) = (&kind, &ty) {
                self.confirm(expr, *word);
            }
            return Ok((kind.at(place), ty));
        }
        if self.is_mutable(expr) {
            let way_out = "write `*` or `&*` before it, or pass it to a function";
            return Err(unread(place, "a `&mut` parameter as a value", way_out));
        }
        let is_conversion = matches!(expr, E::MethodCall(call) if call.method == "into")
            || matches!(expr, E::Cast(cast) if !matches!(*cast.ty, syn::Type::Path(_)));
        let (kind, ty) = match expr {
            E::Paren(it) => return self.hinted(&mut it.expr, hint),
            E::Path(it) => return self.path_value(it),
            E::Lit(it) => literal(&it.lit, place),
            E::Unary(it) => self.unary(it, hint, place),
            E::Binary(it) => self.binary(it, place),
            E::Assign(it) => self.assignment(&mut it.left, &mut it.right),
            E::Cast(it) => self.cast(it, place),
            // The block makes it a value, where the operand may be a place.
            E::Reference(it) if it.mutability.is_none() => (self.expression(&mut it.expr))
                .map(|(inner, ty)| (Kind::Block(vec![inner]), ty.borrowed())),
            E::Tuple(it) => self.tuple(it, place),
            E::Array(it) => self.array(it, place),
            E::Repeat(it) => self.repeat(it, place),
            E::Struct(it) => self.struct_literal(it),
            E::Field(it) => (self.base(&mut it.base)).and_then(|base| self.field(base, &it.member)),
            E::Index(it) => self.index(it),
            E::Call(it) => self.call(it, place),
            E::MethodCall(it) => self.method_call(it, place),
            E::Macro(it) => self.macro_call(&mut it.mac, place),
            _ => self.control(expr, hint, place),
        }?;
        if let (Kind::Cast(_, word), true) = (&kind, is_conversion) {
            self.confirm(expr, *word);
        }
        Ok((kind.at(place), ty))
    }

    pub(super) fn integer(
        &mut self,
        literal: &Literal,
        hint: Option<Word>,
        place: Place,
    ) -> Unplaced {
        let Literal(token, is_negative) = literal;
        let ty = match (self.program.word(token.suffix()), token.suffix()) {
            (Some(word), _) => Type::Int(word),
            (None, "") => hint.map_or_else(|| self.types.fresh(true), Type::Int),
            (None, _) => return Err(unread(place, "this literal", "use an integer")),
        };
        let value: Int = token.base10_digits().parse().unwrap_or_default();
        let value = if *is_negative { -value } else { value };
        Ok((Kind::Literal(value, self.word_of(&ty, place)), ty))
    }

    pub(super) fn path_value(&mut self, path: &syn::ExprPath) -> Checked<Typed> {
        match self.resolve(path)? {
            Named::Value(typed) => Ok(typed),
            _ => Err(unread(Place::of(path), "a function as a value", "call it")),
        }
    }

    fn cast(&mut self, it: &mut syn::ExprCast, place: Place) -> Unplaced {
        let ty = self.ty(&it.ty)?;
        let hint = match ty {
            Type::Int(word) => Some(word),
            _ => None,
        };
        let operand = match &*it.expr {
            syn::Expr::Lit(syn::ExprLit {
                lit: Lit::Char(it), ..
            }) => {
                let code = Value::constant(u32::from(it.value()), Word::U32);
                (Kind::Value(code).at(place), Type::Int(Word::U32))
            }
            _ => self.hinted(&mut it.expr, hint)?,
        };
        Ok(self.conversion(operand, ty, place))
    }

    pub(super) fn conversion(
        &mut self,
        (operand, from): Typed,
        to: Type,
        place: Place,
    ) -> (Kind, Type) {
        self.demands.push((from, place, Demand::IntegerOrBool));
        (Kind::Cast(operand.into(), self.word_of(&to, place)), to)
    }

    fn tuple(&mut self, it: &mut syn::ExprTuple, place: Place) -> Unplaced {
        let parts = it.elems.iter_mut().map(|part| self.expression(part));
        let (parts, types): (Vec<Expr>, Vec<Type>) = parts.collect::<Checked<_>>()?;
        Ok((
            Kind::List(parts),
            self.bounded(Type::Tuple(types.into()), place)?,
        ))
    }

    fn array(&mut self, it: &mut syn::ExprArray, place: Place) -> Unplaced {
        let element = self.types.fresh(false);
        let parts = it.elems.iter_mut().map(|part| self.expect(part, &element));
        let parts: Vec<Expr> = parts.collect::<Checked<_>>()?;
        let ty = Type::Array(self.types.head(&element).into(), parts.len());
        Ok((Kind::List(parts), self.bounded(ty, place)?))
    }

    fn repeat(&mut self, it: &mut syn::ExprRepeat, place: Place) -> Unplaced {
        let ((element, ty), length) = (self.expression(&mut it.expr)?, self.length(&it.len)?);
        let ty = self.bounded(Type::Array(self.types.head(&ty).into(), length), place)?;
        Ok((Kind::Repeat(element.into(), length), ty))
    }

    fn struct_literal(&mut self, it: &mut syn::ExprStruct) -> Unplaced {
        let ty = self.named_type(&it.path)?;
        let mut fields = Vec::new();
        for field in &mut it.fields {
            let (position, expected) = self.member(&ty, &field.member)?;
            fields.push((position, self.expect(&mut field.expr, &expected)?));
        }
        let base = it.rest.as_mut().map(|base| self.expect(base, &ty));
        Ok((Kind::Struct(fields, base.transpose()?.map(Box::new)), ty))
    }

    pub(super) fn field(&mut self, (whole, ty): Typed, member: &syn::Member) -> Unplaced {
        let (position, ty) = self.member(&ty, member)?;
        Ok((Kind::Field(whole.into(), position), ty))
    }

    /// The position and the type of a field.
    pub(super) fn member(&self, ty: &Type, member: &syn::Member) -> Checked<(usize, Type)> {
        let name = match member {
            syn::Member::Named(name) => text(name),
            syn::Member::Unnamed(index) => index.index.to_string(),
        };
        let found = match self.types.peel(ty).0 {
            Type::Tuple(parts) => (name.parse().ok())
                .and_then(|position: usize| Some((position, parts.get(position)?.clone()))),
            Type::Struct(it) => (it.fields.iter().position(|field| field.0 == name))
                .map(|position| (position, it.fields[position].1.clone())),
            _ => None,
        };
        found.ok_or_else(|| {
            Place::of(member).mistake(format!("`{}` has no field `{name}`", self.types.text(ty)))
        })
    }

    fn index(&mut self, it: &mut syn::ExprIndex) -> Unplaced {
        let (array, ty) = self.base(&mut it.expr)?;
        let element = self.element(&ty, array.place)?;
        let index = self.expect(&mut it.index, &Type::Int(self.program.usize()))?;
        Ok((Kind::Index(array.into(), index.into()), element))
    }

    pub(super) fn element(&self, ty: &Type, place: Place) -> Checked<Type> {
        match self.types.peel(ty).0 {
            Type::Array(element, _) => Ok((*element).clone()),
            _ => Err(place.mistake(format!(
                "expected an array, found `{}`",
                self.types.text(ty)
            ))),
        }
    }

    /// `value` in a temporary, followed by what `rest` makes of its slot.
    pub(super) fn with_temporary(
        &mut self,
        (value, ty): Typed,
        rest: impl FnOnce(&mut Self, usize) -> Unplaced,
    ) -> Unplaced {
        self.scoped(|reader| {
            let (place, (slot, pattern)): (_, (_, Pattern)) =
                (value.place, reader.declare_unguarded("", ty));
            let (kind, ty) = rest(reader, slot)?;
            let steps = vec![
                Kind::Let(pattern, value.into(), None).at(place),
                kind.at(place),
            ];
            Ok((Kind::Block(steps), ty))
        })
    }
}

/// An integer literal, and whether a `-` stands before it. To rustc `-128` is one constant.
pub struct Literal(pub syn::LitInt, pub bool);

fn integer_literal(expr: &syn::Expr) -> Option<Literal> {
    let (mut expr, is_negative) = match expr {
        syn::Expr::Unary(it) if matches!(it.op, UnOp::Neg(_)) => (&*it.expr, true),
        other => (other, false),
    };
    while let (syn::Expr::Paren(inner), true) = (expr, is_negative) {
        expr = &inner.expr;
    }
    match expr {
        syn::Expr::Lit(syn::ExprLit {
            lit: Lit::Int(token),
            ..
        }) => Some(Literal(token.clone(), is_negative)),
        _ => None,
    }
}

/// A literal that is no plain integer.
pub fn literal(literal: &Lit, place: Place) -> Unplaced {
    let byte = |byte: u8| Value::constant(byte, Word::U8);
    let (value, ty) = match literal {
        Lit::Bool(it) => (Value::Bool(it.value.into()), Type::Bool),
        Lit::Byte(it) => (byte(it.value()), Type::Int(Word::U8)),
        Lit::ByteStr(it) => {
            let ty = Type::Array(Type::Int(Word::U8).into(), it.value().len());
            (Value::list(it.value().into_iter().map(byte)), ty.borrowed())
        }
        _ => {
            return Err(unread(
                place,
                "this literal",
                "use integers, bytes such as `b'0'`, and `bool`s",
            ));
        }
    };
    Ok((Kind::Value(value), ty))
}

/// The mistake of an expression that no other rule reads.
pub fn refused(expr: &syn::Expr, place: Place) -> Mistake {
    let (what, way_out) = match expr {
        syn::Expr::Reference(_) => ("this `&mut`", borrows::WAY_OUT),
        syn::Expr::Closure(_) => (
            "a closure",
            "use a `for` loop, a `match`, or a function of the module",
        ),
        syn::Expr::Range(_) => (
            "a range outside a `for`",
            "compare with its ends, or index one element",
        ),
        syn::Expr::Unsafe(_) => (
            "`unsafe`",
            "use the safe operation, whose check is then proved idle",
        ),
        _ => (
            "this expression",
            "compute it outside, and take the value as a parameter",
        ),
    };
    unread(place, what, way_out)
}
