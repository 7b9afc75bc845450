//! What a `for` runs through: ranges, arrays, and the adapters of iterators.

use super::{Demand, Reader, unread};
use crate::function::guards::Takes;
use crate::function::items::text;
use crate::function::place::{Checked, Place};
use crate::function::tree::{Expr, Sequence};
use crate::function::types::Type;
use syn::{Expr as E, Ident};

impl Reader<'_> {
    /// What a `for` runs through, and the type of its items.
    pub(super) fn sequence(&mut self, expr: &mut E) -> Checked<(Sequence, Type)> {
        self.iterable(expr, None)
    }

    /// `into_iter` is that method's name, if it is called on `expr` in so many words.
    fn iterable(&mut self, expr: &mut E, into_iter: Option<&Ident>) -> Checked<(Sequence, Type)> {
        match expr {
            E::Paren(it) => self.iterable(&mut it.expr, into_iter),
            E::Range(it) => {
                let (start, end, ty) = self.ends(it)?;
                let is_closed = matches!(it.limits, syn::RangeLimits::Closed(_));
                Ok((Sequence::Range(start.into(), end.into(), is_closed), ty))
            }
            E::MethodCall(it) if it.method == "iter" && it.args.is_empty() => {
                let (array, receiver) = self.base(&mut it.receiver)?;
                let item = self.element(&receiver, array.place)?.borrowed();
                let is_mutable = self.is_mutable(&it.receiver);
                self.inherent_call(receiver, &it.method, Takes::Slice, is_mutable);
                Ok((Sequence::Array(array.into()), item))
            }
            E::MethodCall(it) if it.method == "into_iter" => {
                self.iterable(&mut it.receiver, Some(&it.method))
            }
            E::MethodCall(it) if is_adapter(it) => self.adapter(it),
            other => {
                let (array, ty) = self.expression(other)?;
                let item = self.element(&ty, array.place)?;
                let item = match self.types.peel(&ty).1 {
                    0 => {
                        into_iter.inspect(|method| self.guards().takes_array_by_value(method));
                        item
                    }
                    1 => item.borrowed(),
                    // Any trait could take its `into_iter`.
                    _ => {
                        return Err(unread(
                            array.place,
                            "a loop over a reference to a reference",
                            "use `iter()`",
                        ));
                    }
                };
                Ok((Sequence::Array(array.into()), item))
            }
        }
    }

    pub(super) fn ends(&mut self, range: &mut syn::ExprRange) -> Checked<(Expr, Expr, Type)> {
        let place = Place::of(&range.limits);
        let (Some(start), Some(end)) = (&mut range.start, &mut range.end) else {
            return Err(unread(place, "a range without an end", "give it both ends"));
        };
        let ty = self.types.fresh(true);
        Ok((self.expect(start, &ty)?, self.expect(end, &ty)?, ty))
    }

    fn adapter(&mut self, it: &mut syn::ExprMethodCall) -> Checked<(Sequence, Type)> {
        let (inner, item) = self.sequence(&mut it.receiver)?;
        let (inner, usize) = (Box::new(inner), || Type::Int(self.program.usize()));
        let pair = |first, second| Type::Tuple([first, second].into());
        Ok(match (text(&it.method).as_str(), it.args.first_mut()) {
            ("rev", _) => (Sequence::Rev(inner), item),
            ("enumerate", _) => (
                Sequence::Enumerate(inner, Place::of(&it.method)),
                pair(usize(), item),
            ),
            ("zip", Some(other)) => {
                let (other, second) = self.sequence(other)?;
                (Sequence::Zip(inner, other.into()), pair(item, second))
            }
            (name, Some(count)) => {
                let count = Box::new(self.expect(count, &usize())?);
                match name {
                    "skip" => (Sequence::Skip(inner, count), item),
                    "take" => (Sequence::Take(inner, count), item),
                    _ => (Sequence::StepBy(inner, count), item),
                }
            }
            (name, None) => {
                if name == "cloned" {
                    (self.demands).push((item.clone(), Place::of(&it.method), Demand::Clone));
                }
                match self.types.head(&item) {
                    Type::Ref(copied) => (*inner, (*copied).clone()),
                    _ => (*inner, item),
                }
            }
        })
    }
}

/// Whether this calls a method of `Iterator` on what can only be an iterator.
fn is_adapter(call: &syn::ExprMethodCall) -> bool {
    let mut receiver = &*call.receiver;
    while let E::Paren(inner) = receiver {
        receiver = &inner.expr;
    }
    let names: &[&str] = match call.args.len() {
        0 => &["rev", "enumerate", "copied", "cloned"],
        1 => &["step_by", "skip", "take", "zip"],
        _ => &[],
    };
    names.iter().any(|name| call.method == name)
        && match receiver {
            E::MethodCall(inner) => {
                inner.method == "iter" || inner.method == "into_iter" || is_adapter(inner)
            }
            other => matches!(other, E::Range(_)),
        }
}
