//! Operators and assignments.

use super::expressions::Unplaced;
use super::{Demand, Reader, unread};
use crate::function::methods::Method;
use crate::function::place::{Checked, Place};
use crate::function::tree::{Expr, Kind, Relation};
use crate::function::types::{Type, Word};
use syn::{BinOp, UnOp};

impl Reader<'_> {
    pub(super) fn unary(
        &mut self,
        it: &mut syn::ExprUnary,
        hint: Option<Word>,
        place: Place,
    ) -> Unplaced {
        let is_deref = matches!(it.op, UnOp::Deref(_));
        if is_deref && self.is_mutable(&it.expr) {
            return self.base(&mut it.expr).map(|(expr, ty)| (expr.kind, ty));
        }
        let (operand, ty) = self.hinted(&mut it.expr, hint.filter(|_| !is_deref))?;
        let (name, demand) = match (it.op, self.types.head(&ty)) {
            (UnOp::Neg(_), _) => ("neg", Demand::Integer),
            (UnOp::Not(_), _) => ("not", Demand::IntegerOrBool),
            (_, Type::Ref(inner)) => return Ok((operand.kind, (*inner).clone())),
            _ => {
                return Err(unread(
                    place,
                    "`*` on anything but a reference",
                    "use a field",
                ));
            }
        };
        let ty = self.types.peel(&ty).0;
        self.demands.push((ty.clone(), place, demand));
        Ok((Kind::Method(Method::plain(name), vec![operand]), ty))
    }

    pub(super) fn binary(&mut self, it: &mut syn::ExprBinary, place: Place) -> Unplaced {
        let relation = match it.op {
            BinOp::And(_) | BinOp::Or(_) => {
                let left = self.expect(&mut it.left, &Type::Bool)?;
                let right = self.expect(&mut it.right, &Type::Bool)?;
                let kind = match it.op {
                    BinOp::And(_) => Kind::And(left.into(), right.into()),
                    _ => left.or(right),
                };
                return Ok((kind, Type::Bool));
            }
            BinOp::Eq(_) => Relation::Eq,
            BinOp::Ne(_) => Relation::Ne,
            BinOp::Lt(_) => Relation::Lt,
            BinOp::Le(_) => Relation::Le,
            BinOp::Gt(_) => Relation::Gt,
            BinOp::Ge(_) => Relation::Ge,
            _ => return self.arithmetic(it, place),
        };
        let comparison = self.comparison(&mut it.left, relation, &mut it.right, place)?;
        Ok((comparison, Type::Bool))
    }

    pub(super) fn comparison(
        &mut self,
        left: &mut syn::Expr,
        relation: Relation,
        right: &mut syn::Expr,
        place: Place,
    ) -> Checked<Kind> {
        let ((left, one), (right, other)) = (self.expression(left)?, self.expression(right)?);
        // Rust compares a slice with an array. Any other `&T == T` would be a user's code.
        let (one, other) = match (self.types.peel(&one).0, self.types.peel(&other).0) {
            arrays @ (Type::Array(..), Type::Array(..)) => arrays,
            _ => (one, other),
        };
        self.unify(&other, &one, right.place)?;
        let demand = match relation {
            Relation::Eq | Relation::Ne => Demand::Equality,
            _ => Demand::Order,
        };
        self.demands.push((one, place, demand));
        Ok(Kind::Compare(left.into(), vec![(relation, right)]))
    }

    fn arithmetic(&mut self, it: &mut syn::ExprBinary, place: Place) -> Unplaced {
        let (name, assigns) =
            operator(it.op).ok_or_else(|| unread(place, "this operator", "use another"))?;
        let ((left, one), (right, written)) = (
            self.expression(&mut it.left)?,
            self.expression(&mut it.right)?,
        );
        let (ty, (other, references)) = (self.types.peel(&one).0, self.types.peel(&written));
        match name {
            "shl" | "shr" => self.demands.push((other, right.place, Demand::Integer)),
            _ if matches!(ty, Type::Struct(_)) => {}
            _ => self.unify(&other, &ty, right.place)?,
        }
        let demand = match name.starts_with("bit") {
            true => Demand::IntegerOrBool,
            false => Demand::Integer,
        };
        self.demands.push((ty.clone(), place, demand));
        if !assigns {
            return Ok((Kind::Method(Method::plain(name), vec![left, right]), ty));
        }
        self.check_target(&left)?;
        let (method, is_call) = (Method::plain(name), references > 0);
        let kind = Kind::Update {
            target: left.into(),
            method,
            value: right.into(),
            is_call,
        };
        Ok((kind, Type::unit()))
    }

    pub(super) fn assignment(&mut self, left: &mut syn::Expr, right: &mut syn::Expr) -> Unplaced {
        if !matches!(
            left,
            syn::Expr::Tuple(_) | syn::Expr::Array(_) | syn::Expr::Infer(_)
        ) {
            let (target, ty) = self.expression(left)?;
            self.check_target(&target)?;
            let value = self.expect(right, &ty)?;
            return Ok((Kind::Assign(target.into(), value.into()), Type::unit()));
        }
        // `(a, b) = e` is `{ let t = e; a = t.0; b = t.1; }`.
        let (value, ty) = self.expression(right)?;
        self.scoped(|reader| {
            let (slot, pattern) = reader.declare_unguarded("", ty.clone());
            let place = value.place;
            let mut steps = vec![Kind::Let(pattern, value.into(), None).at(place)];
            reader.scatter(left, (slot, &mut Vec::new()), &ty, &mut steps)?;
            Ok((Kind::Block(steps), Type::unit()))
        })
    }

    /// Assigns the part of a temporary that these positions lead to.
    fn scatter(
        &mut self,
        left: &mut syn::Expr,
        (slot, positions): (usize, &mut Vec<usize>),
        ty: &Type,
        steps: &mut Vec<Expr>,
    ) -> Checked<()> {
        let place = Place::of_expression(left);
        let (targets, types, shape): (_, Vec<Type>, _) = match left {
            syn::Expr::Infer(_) => return Ok(()),
            syn::Expr::Tuple(it) => {
                let types: Vec<Type> = it.elems.iter().map(|_| self.types.fresh(false)).collect();
                (&mut it.elems, types.clone(), Type::Tuple(types.into()))
            }
            syn::Expr::Array(it) => {
                let (element, length) = (self.types.fresh(false), it.elems.len());
                (
                    &mut it.elems,
                    vec![element.clone(); length],
                    Type::Array(element.into(), length),
                )
            }
            _ => {
                let (target, expected) = self.expression(left)?;
                self.check_target(&target)?;
                self.coerce(ty, &expected, place)?;
                let part = (positions.iter())
                    .fold(Kind::Local(slot).at(place), |whole, &position| {
                        Kind::Field(whole.into(), position).at(place)
                    });
                steps.push(Kind::Assign(target.into(), part.into()).at(place));
                return Ok(());
            }
        };
        self.unify(ty, &shape, place)?;
        for (position, (target, ty)) in targets.iter_mut().zip(&types).enumerate() {
            positions.push(position);
            self.scatter(target, (slot, positions), ty, steps)?;
            positions.pop();
        }
        Ok(())
    }

    pub(super) fn check_target(&self, target: &Expr) -> Checked<()> {
        match &target.kind {
            Kind::Local(slot) => self.check_fence(target.place, |fence| *slot < fence.slots),
            Kind::Field(whole, _) | Kind::Index(whole, _) => self.check_target(whole),
            _ => Err(unread(
                target.place,
                "an assignment to this",
                "assign to a variable",
            )),
        }
    }
}

/// The name of an operator's method, and whether it assigns.
fn operator(op: BinOp) -> Option<(&'static str, bool)> {
    Some(match op {
        BinOp::Add(_) => ("add", false),
        BinOp::Sub(_) => ("sub", false),
        BinOp::Mul(_) => ("mul", false),
        BinOp::Div(_) => ("div", false),
        BinOp::Rem(_) => ("rem", false),
        BinOp::Shl(_) => ("shl", false),
        BinOp::Shr(_) => ("shr", false),
        BinOp::BitAnd(_) => ("bitand", false),
        BinOp::BitOr(_) => ("bitor", false),
        BinOp::BitXor(_) => ("bitxor", false),
        BinOp::AddAssign(_) => ("add", true),
        BinOp::SubAssign(_) => ("sub", true),
        BinOp::MulAssign(_) => ("mul", true),
        BinOp::DivAssign(_) => ("div", true),
        BinOp::RemAssign(_) => ("rem", true),
        BinOp::ShlAssign(_) => ("shl", true),
        BinOp::ShrAssign(_) => ("shr", true),
        BinOp::BitAndAssign(_) => ("bitand", true),
        BinOp::BitOrAssign(_) => ("bitor", true),
        BinOp::BitXorAssign(_) => ("bitxor", true),
        _ => return None,
    })
}
