//! The functions, methods and folds of claims.

use super::calls::check_count;
use super::claims::NUMBER;
use super::expressions::Unplaced;
use super::names::Named;
use super::{Reader, Typed};
use crate::function::items::text;
use crate::function::methods::Method;
use crate::function::place::{Checked, Place};
use crate::function::run::part_types;
use crate::function::tree::{Expr, Kind, Sequence};
use crate::function::types::{Type, Word};
use crate::precedence::Precedence;
use proc_macro2::{Group, Ident};
use quote::quote;
use syn::Token;
use syn::ext::IdentExt;
use syn::parse::ParseStream;

/// The functions, which are also methods, with the fewest and the most arguments.
const FUNCTIONS: [(&str, usize, usize); 9] = [
    ("abs", 1, 1),
    ("min", 2, usize::MAX),
    ("max", 2, usize::MAX),
    ("gcd", 2, usize::MAX),
    ("bitor", 2, usize::MAX),
    ("pow", 2, 2),
    ("rem_euclid", 2, 2),
    ("div_euclid", 2, 2),
    ("div_ceil", 2, 2),
];

impl Reader<'_> {
    /// A built-in function comes before one of the module. Otherwise `result == abs(x)` would say
    /// nothing of a function that is itself named `abs`.
    pub(super) fn claim_call(
        &mut self,
        path: &syn::ExprPath,
        group: &Group,
        place: Place,
    ) -> Unplaced {
        let name = path.path.get_ident();
        let is_called = |builtin: &str| name.is_some_and(|name| text(name) == builtin);
        if let Some(op) = ["sum", "all", "any"].into_iter().find(|op| is_called(op)) {
            return self.whole(group.stream(), |reader, input| reader.fold(op, input));
        }
        let mut arguments = self.terms(group.stream())?;
        let is_builtin = FUNCTIONS.iter().any(|it| is_called(it.0)) || is_called("len");
        if let Some(name) = name.filter(|_| is_builtin) {
            return self.claim_method(name, arguments);
        }
        match (self.resolve(path)?, arguments.len()) {
            (Named::Function(id), _) => self.call_in_claim(id, arguments, place),
            (Named::Constructor(Type::Struct(it)), count) if count == it.fields.len() => {
                for ((part, ty), (_, expected)) in arguments.iter().zip(&it.fields) {
                    self.agree(ty, expected, part.place)?;
                }
                let parts = arguments.into_iter().map(|argument| argument.0).collect();
                Ok((Kind::List(parts), Type::Struct(it)))
            }
            (Named::Some, 1) => {
                let (inner, ty) = arguments.remove(0);
                Ok((
                    Kind::Method(Method::plain("some"), vec![inner]),
                    ty.optional(),
                ))
            }
            _ => Err(place.mistake(
                "a claim can call only `abs`, `min` and their like, and functions of the module",
            )),
        }
    }

    /// The inside of `Name { field: term, ... }`, which must name each field once.
    pub(super) fn claim_fields(
        &mut self,
        ty: &Type,
        input: ParseStream,
    ) -> Checked<Vec<(usize, Expr)>> {
        let mut fields: Vec<(usize, Expr)> = Vec::new();
        while fields.len() < part_types(ty).len() {
            let member = input.parse()?;
            let (position, expected) = self.member(ty, &member)?;
            if fields.iter().any(|field| field.0 == position) {
                return Err(Place::of(&member).mistake("this field is named twice"));
            }
            input.parse::<Token![:]>()?;
            let (value, found) = self.term(input, Precedence::Iff)?;
            self.agree(&found, &expected, value.place)?;
            input.parse::<Option<Token![,]>>()?;
            fields.push((position, value));
        }
        Ok(fields)
    }

    fn call_in_claim(&mut self, id: usize, arguments: Vec<Typed>, place: Place) -> Unplaced {
        let signature = self.program.signature(id)?;
        if !signature.mutable.is_empty() {
            return Err(place.mistake("a claim cannot call a function that takes a `&mut`"));
        }
        check_count(arguments.len(), signature.parameters.len(), place)?;
        let (parts, types): (Vec<Expr>, Vec<Type>) = arguments.into_iter().unzip();
        for ((part, ty), (_, expected)) in parts.iter().zip(&types).zip(&signature.parameters) {
            self.agree(ty, expected, part.place)?;
        }
        let call = self.call_of(id, parts, place);
        self.note_use(&call);
        Ok((call, signature.result.clone()))
    }

    pub(super) fn note_use(&self, kind: &Kind) {
        if let (Kind::Constant(id) | Kind::Call(id, _), true) = (kind, self.program.items.is_module)
        {
            let definition = self.program.definition(*id);
            let (owner, name) = (definition.owner.iter(), &definition.name);
            self.guards().used(quote!(#(#owner::)* #name));
        }
    }

    pub(super) fn claim_method(&mut self, name: &Ident, mut arguments: Vec<Typed>) -> Unplaced {
        let (place, written) = (Place::of(name), text(name));
        let receiver = arguments.first().map(|it| self.types.peel(&it.1).0);
        let (method, ty) = match (receiver, written.as_str()) {
            (Some(Type::Struct(it)), _) => {
                return match self.definition(&format!("{}::{written}", text(&it.name)), place)? {
                    Named::Function(id) => self.call_in_claim(id, arguments, place),
                    _ => Err(place.mistake("this is no method")),
                };
            }
            (Some(Type::Array(..)), "len") => ("len", NUMBER),
            (Some(Type::Option(_)), "is_some") => ("is_some", Type::Bool),
            (Some(Type::Option(_)), "is_none") => ("is_none", Type::Bool),
            (Some(Type::Option(inner)), "unwrap_or") if arguments.len() == 2 => {
                self.agree(&arguments[1].1, &inner, arguments[1].0.place)?;
                let parts = arguments.into_iter().map(|argument| argument.0).collect();
                return Ok((
                    Kind::Method(Method::plain("unwrap_or"), parts),
                    self.exact(&inner),
                ));
            }
            (Some(Type::Option(inner)), "unwrap") => ("unwrap", (*inner).clone()),
            (receiver, _) => {
                let Some((op, fewest, most)) = FUNCTIONS.into_iter().find(|it| it.0 == written)
                else {
                    return self.machine_method(receiver, name, arguments);
                };
                check_count(arguments.len(), arguments.len().clamp(fewest, most), place)?;
                let numbers = arguments.into_iter().map(|argument| self.number(argument));
                return Ok((Kind::Exact(op, numbers.collect::<Checked<_>>()?), NUMBER));
            }
        };
        check_count(arguments.len() - 1, 0, place)?;
        Ok((
            Kind::Method(Method::plain(method), vec![arguments.remove(0).0]),
            ty,
        ))
    }

    /// A method such as `count_ones`, which needs the width of its receiver.
    fn machine_method(
        &mut self,
        receiver: Option<Type>,
        name: &Ident,
        arguments: Vec<Typed>,
    ) -> Unplaced {
        let place = Place::of(name);
        let found = match receiver {
            Some(Type::Int(word)) if word != Word::EXACT => {
                crate::function::methods::find(&text(name), word).map(|found| (word, found))
            }
            _ => None,
        };
        let Some((word, found)) = found else {
            return Err(place.mistake(format!(
                "a claim cannot call `{name}` on this; the methods of an integer type need a parameter or a result of that type"
            )));
        };
        let types: Vec<Type> = [Type::Int(word)]
            .into_iter()
            .chain(found.argument)
            .collect();
        check_count(arguments.len() - 1, types.len() - 1, place)?;
        let mut parts = Vec::new();
        for (argument, ty) in arguments.into_iter().zip(types) {
            let (place, number) = (argument.0.place, self.number(argument)?);
            parts.push(Kind::Fit(number.into(), ty).at(place));
        }
        Ok((Kind::Method(found.method, parts), found.result))
    }

    /// `sum(i in a..b, term)`, `sum(x in array, term)` or `sum(array)`, and likewise `all` and `any`.
    fn fold(&mut self, op: &'static str, input: ParseStream) -> Unplaced {
        let counter = match input.peek2(Token![in]) {
            true => Some((input.call(Ident::parse_any)?, input.parse::<Token![in]>()?).0),
            false => None,
        };
        let place = Place::from(input.span());
        let (sequence, element) = self.claim_sequence(input)?;
        self.scoped(|reader| {
            let name = counter.as_ref().map_or(String::new(), text);
            let slot = reader.declare_unguarded(&name, element.clone()).0;
            let (item, ty) = match counter {
                Some(_) => {
                    input.parse::<Token![,]>()?;
                    reader.term(input, Precedence::Iff)?
                }
                None => (Kind::Local(slot).at(place), element),
            };
            input.parse::<Option<Token![,]>>()?;
            let result = if op == "sum" { NUMBER } else { Type::Bool };
            reader.agree(&ty, &result, item.place)?;
            Ok((Kind::Fold(op, slot, sequence, item.into()), result))
        })
    }

    fn claim_sequence(&mut self, input: ParseStream) -> Checked<(Sequence, Type)> {
        let ahead = input.fork();
        let is_range = |group: &Group| {
            let marks: Vec<String> = group
                .stream()
                .into_iter()
                .map(|it| it.to_string())
                .collect();
            marks.windows(2).any(|pair| pair == [".", "."])
        };
        if ahead.parse::<Group>().is_ok_and(|group| is_range(&group)) {
            let (mut sequence, ty) =
                self.whole(input.parse::<Group>()?.stream(), Self::claim_sequence)?;
            while input.parse::<Option<Token![.]>>()?.is_some() {
                let name: Ident = input.parse()?;
                let mut arguments = self.terms(input.parse::<Group>()?.stream())?;
                sequence = match (text(&name).as_str(), arguments.pop()) {
                    ("rev", None) => Sequence::Rev(sequence.into()),
                    ("step_by", Some(step)) if arguments.is_empty() => {
                        Sequence::StepBy(sequence.into(), self.number(step)?.into())
                    }
                    _ => return Err(Place::of(&name).mistake("expected `rev()` or `step_by(n)`")),
                };
            }
            return Ok((sequence, ty));
        }
        let first = self.term(input, Precedence::Iff)?;
        if !input.peek(Token![..]) {
            let element = self.element(&first.1, first.0.place)?;
            return Ok((Sequence::Array(first.0.into()), element));
        }
        let is_closed = matches!(input.parse()?, syn::RangeLimits::Closed(_));
        let last = self.term(input, Precedence::Iff)?;
        let range = Sequence::Range(
            self.number(first)?.into(),
            self.number(last)?.into(),
            is_closed,
        );
        Ok((range, NUMBER))
    }
}
