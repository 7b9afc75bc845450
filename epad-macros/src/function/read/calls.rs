//! Calls of functions and methods.

use super::expressions::Unplaced;
use super::names::Named;
use super::{InherentCall, Reader, Typed, unread};
use crate::function::guards::Takes;
use crate::function::items::text;
use crate::function::methods::{self, Method, Shape};
use crate::function::place::{Checked, Mistake, Place, suggestion};
use crate::function::run::Value;
use crate::function::tree::{Expr, Kind, Relation};
use crate::function::types::{Type, Word};

use proc_macro2::Ident;
use quote::quote;

type Arguments<'a> = [&'a mut syn::Expr];

impl Reader<'_> {
    pub(super) fn call(&mut self, it: &mut syn::ExprCall, place: Place) -> Unplaced {
        let syn::Expr::Path(path) = &*it.func else {
            return Err(unread(
                place,
                "a call of a computed function",
                "call it by name",
            ));
        };
        let arguments: &mut Arguments = &mut it.args.iter_mut().collect::<Vec<_>>();
        match self.resolve(path)? {
            Named::Function(id) => self.call_function(id, None, arguments, place),
            Named::Swap => {
                check_count(arguments.len(), 2, place)?;
                let ty = self.types.fresh(false);
                let places = (arguments.iter_mut()).map(|it| self.mutable_argument(it, &ty));
                Ok((Kind::Swap(places.collect::<Checked<_>>()?), Type::unit()))
            }
            Named::Constructor(Type::Struct(it)) => {
                let types: Vec<Type> = it.fields.iter().map(|field| field.1.clone()).collect();
                Ok((
                    Kind::List(self.arguments(None, arguments, &types, place)?),
                    Type::Struct(it),
                ))
            }
            Named::Some => {
                let inner = [self.types.fresh(false)];
                let arguments = self.arguments(None, arguments, &inner, place)?;
                let ty = self.bounded(inner[0].clone().optional(), place)?;
                Ok((Kind::Method(Method::plain("some"), arguments), ty))
            }
            Named::Extreme(name) => {
                let ty = self.types.fresh(true);
                let arguments =
                    self.arguments(None, arguments, &[ty.clone(), ty.clone()], place)?;
                Ok((Kind::Method(Method::plain(name), arguments), ty))
            }
            Named::SizeOf(bytes) => {
                let word = self.program.usize();
                Ok((Kind::Value(Value::constant(bytes, word)), Type::Int(word)))
            }
            Named::Associated(word, name) => self.associated_call(word, &name, arguments, place),
            _ => Err(Place::of(path).mistake("this is no function")),
        }
    }

    fn call_function(
        &mut self,
        id: usize,
        receiver: Option<Expr>,
        arguments: &mut Arguments,
        place: Place,
    ) -> Unplaced {
        let (signature, mut parts) = (self.program.signature(id)?, Vec::from_iter(receiver));
        check_count(
            arguments.len(),
            signature.parameters.len() - parts.len(),
            place,
        )?;
        for argument in arguments {
            let ty = &signature.parameters[parts.len()].1;
            parts.push(match signature.mutable.contains(&parts.len()) {
                true => self.mutable_argument(argument, ty)?,
                false => self.expect(argument, ty)?,
            });
        }
        Ok((self.call_of(id, parts, place), signature.result.clone()))
    }

    pub(super) fn call_of(&mut self, id: usize, arguments: Vec<Expr>, place: Place) -> Kind {
        self.calls.push((id, place));
        Kind::Call(id, arguments)
    }

    fn arguments(
        &mut self,
        receiver: Option<Expr>,
        arguments: &mut Arguments,
        types: &[Type],
        place: Place,
    ) -> Checked<Vec<Expr>> {
        check_count(arguments.len(), types.len(), place)?;
        let others =
            (arguments.iter_mut().zip(types)).map(|(argument, ty)| self.expect(argument, ty));
        receiver.map(Ok).into_iter().chain(others).collect()
    }

    fn associated_call(
        &mut self,
        word: Word,
        name: &Ident,
        arguments: &mut Arguments,
        place: Place,
    ) -> Unplaced {
        let own = Type::Int(word);
        match (text(name).as_str(), arguments) {
            ("from", [argument]) => {
                let (value, ty) = self.expression(argument)?;
                // Only one integer type converts into a byte, and rustc infers that.
                if word.bits == 8 && self.types.is_integer(&ty) {
                    self.unify(&ty, &own, place)?;
                }
                Ok(self.conversion((value, ty), own, place))
            }
            (end @ ("min_value" | "max_value"), []) => {
                let range = word.range();
                let value = if end == "min_value" {
                    range.low
                } else {
                    range.high
                };
                Ok((Kind::Value(Value::constant(value, word)), own))
            }
            (order @ ("from_le_bytes" | "from_be_bytes"), arguments) => {
                let name = if order == "from_le_bytes" {
                    "from_le_bytes"
                } else {
                    "from_be_bytes"
                };
                let bytes = self.arguments(None, arguments, &[Shape::Bytes.of(word)], place)?;
                let number = Kind::Method(Method::plain(name), bytes).at(place);
                Ok((Kind::Cast(number.into(), self.word_of(&own, place)), own))
            }
            (_, [receiver, arguments @ ..]) if self.is_method(name, word) => {
                let receiver = self.expect(receiver, &own)?;
                self.integer_method((receiver, own), name, arguments, place)
            }
            _ => Err(unknown_method(name, Some(word), word.name)),
        }
    }

    fn is_method(&self, name: &Ident, word: Word) -> bool {
        ["min", "max", "clamp"].iter().any(|it| name == it)
            || methods::find(&text(name), word).is_some()
    }

    pub(super) fn method_call(&mut self, it: &mut syn::ExprMethodCall, place: Place) -> Unplaced {
        if let Some(turbofish) = &it.turbofish {
            return Err(unread(
                Place::of(turbofish),
                "a generic method",
                "use a `for` loop or `as`",
            ));
        }
        let (name, arguments): (_, &mut Arguments) =
            (&it.method, &mut it.args.iter_mut().collect::<Vec<_>>());
        if let (syn::Expr::Paren(outer), true) = (&mut *it.receiver, name == "contains")
            && let syn::Expr::Range(range) = &mut *outer.expr
        {
            return self.contains(range, name, arguments, place);
        }
        let opens_result = ["ok", "unwrap", "expect", "unwrap_or"]
            .iter()
            .any(|it| name == it);
        let (receiver, ty) = match self.try_conversion(&mut it.receiver, opens_result)? {
            Some((option, ty)) if name == "ok" => return Ok((option.kind, ty)),
            Some(option) => option,
            None => self.base(&mut it.receiver)?,
        };
        let is_mutable = self.is_mutable(&it.receiver);
        let (base, references) = self.types.peel(&ty);
        let plain = |name, parts| Kind::Method(Method::plain(name), parts);
        let (kind, result, takes) = match (&base, text(name).as_str()) {
            (Type::Struct(it), method) => {
                let key = format!("{}::{method}", text(&it.name));
                let Named::Function(id) = self.definition(&key, Place::of(name))? else {
                    return Err(Place::of(name).mistake("this is no method"));
                };
                let signature = self.program.signature(id)?;
                let takes = match signature
                    .parameters
                    .first()
                    .filter(|_| signature.has_receiver)
                {
                    Some(_) if signature.mutable.contains(&0) => Takes::Mutable,
                    Some((_, Type::Ref(_))) => Takes::Reference,
                    Some(_) => Takes::Value,
                    None => return Err(Place::of(name).mistake("this is no method")),
                };
                if takes == Takes::Mutable {
                    self.check_target(&receiver)?;
                }
                let (kind, result) = self.call_function(id, Some(receiver), arguments, place)?;
                (kind, result, takes)
            }
            (_, "into") if references == 0 && !is_mutable => {
                check_count(arguments.len(), 0, place)?;
                let target = self.types.fresh(false);
                return Ok(self.conversion((receiver, ty), target, place));
            }
            (Type::Int(Word::U8), "is_ascii_digit") => {
                let parts = self.arguments(Some(receiver), arguments, &[], place)?;
                (plain("is_ascii_digit", parts), Type::Bool, Takes::Reference)
            }
            _ if self.types.is_integer(&base) => {
                if is_mutable {
                    self.inherent_call(ty.clone(), name, Takes::Value, true);
                }
                return self.integer_method((receiver, ty), name, arguments, place);
            }
            (Type::Bool, "then_some") => {
                let inner = [self.types.fresh(false)];
                let parts = self.arguments(Some(receiver), arguments, &inner, place)?;
                (
                    plain("then_some", parts),
                    inner[0].clone().optional(),
                    Takes::Value,
                )
            }
            (Type::Array(..), "swap") => {
                self.check_target(&receiver)?;
                let indices = [(); 2].map(|()| Type::Int(self.program.usize()));
                let parts = self.arguments(Some(receiver), arguments, &indices, place)?;
                (Kind::Swap(parts), Type::unit(), Takes::Slice)
            }
            (Type::Array(..), "len") => {
                let parts = self.arguments(Some(receiver), arguments, &[], place)?;
                (
                    plain("len", parts),
                    Type::Int(self.program.usize()),
                    Takes::Slice,
                )
            }
            (Type::Option(_), test @ ("is_some" | "is_none")) => {
                let test = if test == "is_some" {
                    "is_some"
                } else {
                    "is_none"
                };
                let parts = self.arguments(Some(receiver), arguments, &[], place)?;
                (plain(test, parts), Type::Bool, Takes::Reference)
            }
            (Type::Option(inner), "unwrap" | "expect") => {
                if let Some(message) = arguments.iter().find(|it| !matches!(it, syn::Expr::Lit(_)))
                {
                    return Err(unread(
                        Place::of(message),
                        "a computed message",
                        "use a literal",
                    ));
                }
                (
                    plain("unwrap", vec![receiver]),
                    (**inner).clone(),
                    Takes::Value,
                )
            }
            (Type::Option(inner), "unwrap_or") => {
                let parts = self.arguments(Some(receiver), arguments, base.parts(), place)?;
                (plain("unwrap_or", parts), (**inner).clone(), Takes::Value)
            }
            _ => return Err(unknown_method(name, None, &self.types.text(&base))),
        };
        // A method that takes `&mut self` is the first that rustc tries on such a parameter.
        self.inherent_call(ty, name, takes, is_mutable && takes != Takes::Mutable);
        Ok((kind, result))
    }

    /// Reads `T::try_from(x)` or `x.try_into()` as an `Option`, if its `Result` is opened at once.
    fn try_conversion(&mut self, expr: &mut syn::Expr, is_opened: bool) -> Checked<Option<Typed>> {
        let place = Place::of_expression(expr);
        let (operand, target) = match expr {
            syn::Expr::MethodCall(it) if is_opened && it.method == "try_into" => {
                (&mut *it.receiver, self.types.fresh(false))
            }
            syn::Expr::Call(it) if is_opened => match (&*it.func, it.args.first_mut()) {
                (syn::Expr::Path(path), Some(operand)) => match self.resolve(path)? {
                    Named::Associated(word, name) if name == "try_from" => {
                        (operand, Type::Int(word))
                    }
                    _ => return Ok(None),
                },
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let (operand, from) = self.expression(operand)?;
        self.demands.push((from, place, super::Demand::Integer));
        let word = self.word_of(&target, place);
        self.confirm(expr, word);
        let kind = Kind::TryCast(operand.into(), word);
        Ok(Some((kind.at(place), target.optional())))
    }

    pub(super) fn inherent_call(
        &mut self,
        receiver: Type,
        method: &Ident,
        takes: Takes,
        is_mutable: bool,
    ) {
        self.inherent_calls.push(InherentCall {
            receiver,
            wrapper: None,
            method: method.clone(),
            takes,
            is_mutable,
        });
    }

    fn integer_method(
        &mut self,
        (receiver, ty): Typed,
        name: &Ident,
        arguments: &mut Arguments,
        place: Place,
    ) -> Unplaced {
        let of_ord = [("min", 1), ("max", 1), ("clamp", 2)];
        if let Some((name, count)) = of_ord.into_iter().find(|it| name == it.0) {
            let parts =
                self.arguments(Some(receiver), arguments, &vec![ty.clone(); count], place)?;
            return Ok((Kind::Method(Method::plain(name), parts), ty));
        }
        let Type::Int(word) = self.types.peel(&ty).0 else {
            let message =
                format!("the type of this number must be known before `{name}` is called; name it");
            return Err(receiver.place.mistake(message));
        };
        let found = methods::find(&text(name), word);
        let found = found.ok_or_else(|| unknown_method(name, Some(word), word.name))?;
        self.guards().inherent(word.name, name);
        self.inherent_call(ty, name, Takes::Value, false);
        let parts = self.arguments(Some(receiver), arguments, found.argument.as_slice(), place)?;
        Ok((Kind::Method(found.method, parts), found.result))
    }

    /// `(a..b).contains(&x)` is `{ let t = (a, b, x); t.0 <= t.2 < t.1 }`.
    fn contains(
        &mut self,
        range: &mut syn::ExprRange,
        name: &Ident,
        arguments: &mut Arguments,
        place: Place,
    ) -> Unplaced {
        let (start, end, ty) = self.ends(range)?;
        let mut parts = self.arguments(Some(end), arguments, &[ty.clone().borrowed()], place)?;
        parts.insert(0, start);
        let (upper, wrapper) = match range.limits {
            syn::RangeLimits::Closed(_) => (Relation::Le, quote!(::core::ops::RangeInclusive)),
            syn::RangeLimits::HalfOpen(_) => (Relation::Lt, quote!(::core::ops::Range)),
        };
        self.inherent_calls.push(InherentCall {
            receiver: ty,
            wrapper: Some(wrapper),
            method: name.clone(),
            takes: Takes::Reference,
            is_mutable: false,
        });
        self.with_temporary((Kind::List(parts).at(place), Type::unit()), |_, slot| {
            let part =
                |position| Kind::Field(Kind::Local(slot).at(place).into(), position).at(place);
            let links = vec![(Relation::Le, part(2)), (upper, part(1))];
            Ok((Kind::Compare(part(0).into(), links), Type::Bool))
        })
    }
}

pub fn check_count(found: usize, expected: usize, place: Place) -> Checked<()> {
    match found == expected {
        true => Ok(()),
        false => Err(place.mistake(format!("wrong number of arguments: this takes {expected}"))),
    }
}

fn unknown_method(name: &Ident, word: Option<Word>, ty: &str) -> Mistake {
    let known: Vec<String> = word
        .into_iter()
        .flat_map(methods::all)
        .map(|it| it.name)
        .collect();
    let way_out = match text(name).as_str() {
        "to_ne_bytes" | "from_ne_bytes" | "to_le" | "to_be" | "from_le" | "from_be" => {
            "it depends on the target, so use `to_le_bytes` or `to_be_bytes` and their inverses"
                .into()
        }
        "try_from" | "try_into" => {
            "follow it at once with `.ok()`, `.unwrap()` or `.unwrap_or(x)`".into()
        }
        "iter" | "into_iter" => "use a `for` loop".into(),
        "iter_mut" => "use a `for` loop over the indices".into(),
        "clone" => "derive `Copy`, and leave the call out".into(),
        other => {
            "write it out with operators, `match` or a `for` loop".to_string()
                + &suggestion(other, known.iter().map(String::as_str))
        }
    };
    unread(Place::of(name), &format!("`{name}` of `{ty}`"), &way_out)
}
