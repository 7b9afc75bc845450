//! Types as they are written, and the headers of definitions.

use super::{Reader, borrows, unread};
use crate::function::guards::primitive;
use crate::function::items::{Code, Definition, Meaning, text};
use crate::function::place::{Checked, Place};
use crate::function::run::Value;
use crate::function::tree::Signature;
use crate::function::types::{Struct, Type};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{FnArg, GenericArgument, PathArguments, ReceiverKind, Token};

/// The most integers in one value.
const SIZE: usize = 1 << 14;

const TYPES: &str =
    "use integers, `bool`, tuples, arrays, `Option`, and structs of the same proved module";

impl Reader<'_> {
    pub fn signature(&mut self, definition: &Definition) -> Checked<Signature> {
        let header = match &definition.code {
            Code::Function(header, _) => header,
            Code::Constant(ty, value) => {
                return Ok(Signature {
                    parameters: Vec::new(),
                    result: self.constant_type(ty, value)?,
                    has_receiver: false,
                    mutable: Vec::new(),
                });
            }
        };
        let is_generic = |it: &&syn::GenericParam| !matches!(it, syn::GenericParam::Lifetime(_));
        if let Some(generic) = header.generics.params.iter().find(is_generic) {
            let way_out = "write the function for each type or value, perhaps with `macro_rules!`";
            return Err(unread(Place::of(generic), "a generic parameter", way_out));
        }
        if let Some(token) = &header.asyncness {
            return Err(unread(
                Place::of(token),
                "`async`",
                "call a plain function from it",
            ));
        }
        let parameters = header.inputs.iter().map(|input| self.parameter(input));
        Ok(Signature {
            parameters: parameters.collect::<Checked<_>>()?,
            result: match &header.output {
                syn::ReturnType::Default => Type::unit(),
                syn::ReturnType::Type(_, ty) => self.ty(ty)?,
            },
            has_receiver: matches!(header.inputs.first(), Some(FnArg::Receiver(_))),
            mutable: (0..header.inputs.len())
                .filter(|&position| is_mutable(&header.inputs[position]))
                .collect(),
        })
    }

    /// A constant slice whose elements are written out is read as a reference to an array.
    pub(super) fn constant_type(&mut self, ty: &syn::Type, value: &syn::Expr) -> Checked<Type> {
        let written = match value {
            syn::Expr::Reference(it) => &*it.expr,
            other => other,
        };
        let length = match written {
            syn::Expr::Array(it) => Some(it.elems.len()),
            syn::Expr::Lit(syn::ExprLit {
                lit: syn::Lit::ByteStr(it),
                ..
            }) => Some(it.value().len()),
            _ => None,
        };
        if let (syn::Type::Reference(outer), Some(length)) = (ty, length)
            && let (syn::Type::Slice(slice), None) = (&*outer.elem, outer.mutability)
        {
            let array = Type::Array(self.ty(&slice.elem)?.into(), length).borrowed();
            self.program.slices.borrow_mut().push(array.clone());
            return self.bounded(array, Place::of(ty));
        }
        self.ty(ty)
    }

    fn parameter(&mut self, input: &FnArg) -> Checked<(String, Type)> {
        let receiver = match input {
            FnArg::Receiver(receiver) => receiver,
            FnArg::Typed(typed) => {
                let name = match &*typed.pat {
                    syn::Pat::Ident(name) => name.ident.to_string(),
                    other => other.to_token_stream().to_string().replace(" ,", ","),
                };
                let ty = match &*typed.ty {
                    syn::Type::Reference(it) if is_mutable(input) => &it.elem,
                    _ => &typed.ty,
                };
                return Ok((name, self.ty(ty)?));
            }
        };
        let place = Place::of(receiver);
        let way_out = "put `#[proved]` on a module that holds the struct and its `impl`";
        let owner = self.owner.clone();
        let owner = owner.ok_or_else(|| unread(place, "a method on its own", way_out))?;
        let ty = match &receiver.kind {
            ReceiverKind::Value => owner,
            ReceiverKind::Reference(_, _, None) => owner.borrowed(),
            ReceiverKind::Reference(..) => owner,
            _ => {
                return Err(unread(
                    place,
                    "this receiver",
                    "write `self`, `&self` or `&mut self`",
                ));
            }
        };
        Ok(("self".into(), ty))
    }

    pub fn struct_type(&mut self, item: &syn::ItemStruct) -> Checked<Type> {
        let mut fields = Vec::new();
        for (position, field) in item.fields.iter().enumerate() {
            let name = field.ident.as_ref().map_or(position.to_string(), text);
            fields.push((name, self.ty(&field.ty)?));
        }
        let derives = (item
            .attrs
            .iter()
            .filter(|attr| attr.path().is_ident("derive")))
        .flat_map(|attr| {
            attr.parse_args_with(Punctuated::<syn::Path, Token![,]>::parse_terminated)
        });
        let equality = derives.flatten().find(|path| path.is_ident("PartialEq"));
        if let Some(name) = equality.as_ref().and_then(syn::Path::get_ident) {
            self.guards().same_derive(name);
        }
        self.guards().no_destructor(&item.ident);
        let parts = Type::Tuple(fields.iter().map(|field| field.1.clone()).collect());
        let parts = self.bounded(parts, Place::of(&item.ident))?;
        let definition = Struct {
            name: item.ident.clone(),
            fields,
            derives_equality: equality.is_some(),
            size: self.types.size(&parts),
        };
        Ok(Type::Struct(definition.into()))
    }

    pub fn ty(&mut self, ty: &syn::Type) -> Checked<Type> {
        let refuse = |what: &str, way_out: &str| Err(unread(Place::of(ty), what, way_out));
        match ty {
            syn::Type::Paren(inner) => self.ty(&inner.elem),
            // Only code has labels, and only there can a type be inferred.
            syn::Type::Infer(_) if !self.labels.is_empty() => Ok(self.types.fresh(false)),
            syn::Type::Path(it) if it.qself.is_none() => self.named_type(&it.path),
            syn::Type::Reference(it) if it.mutability.is_none() => {
                Ok(self.ty(&it.elem)?.borrowed())
            }
            syn::Type::Reference(_) => refuse("this `&mut`", borrows::WAY_OUT),
            syn::Type::Slice(_) => refuse("a slice", "use an array, as in `&[u8; 4]`"),
            syn::Type::Tuple(it) => {
                let parts = it.elems.iter().map(|part| self.ty(part));
                let tuple = Type::Tuple(parts.collect::<Checked<_>>()?);
                self.bounded(tuple, it.paren_token.span.join().into())
            }
            syn::Type::Array(it) => {
                let array = Type::Array(self.ty(&it.elem)?.into(), self.length(&it.len)?);
                self.bounded(array, it.bracket_token.span.join().into())
            }
            _ => refuse("this type", TYPES),
        }
    }

    pub(super) fn bounded(&mut self, ty: Type, place: Place) -> Checked<Type> {
        self.admit(&ty, place)?;
        match self.types.size(&ty) <= SIZE {
            true => Ok(ty),
            false => Err(place.mistake(format!(
                "a value in proved code may hold {SIZE} integers, and this holds more; prove a function of one element"
            ))),
        }
    }

    /// The length of an array.
    pub(super) fn length(&mut self, expr: &syn::Expr) -> Checked<usize> {
        if let syn::Expr::Lit(it) = expr
            && let syn::Lit::Int(literal) = &it.lit
        {
            return Ok(literal.base10_parse().unwrap_or(usize::MAX));
        }
        // The twin does not hold this copy, so it gets an item of its own.
        let (mut twin, usize) = (expr.clone(), Type::Int(self.program.usize()));
        let length = match self.constant(&mut twin, &usize)? {
            Value::Int(length, _) => length.as_constant().and_then(|it| it.to_usize()),
            _ => None,
        };
        let has_local_constants =
            (self.scope.iter()).any(|it| !matches!(it.role, super::Role::Variable));
        if self.owner.is_none() && !has_local_constants {
            (self.guards()).item(quote!(const _: ::core::primitive::usize = #twin;));
        }
        Ok(length.unwrap_or(usize::MAX))
    }

    pub(super) fn named_type(&mut self, path: &syn::Path) -> Checked<Type> {
        let place = Place::of(path);
        let Some(last) = path.segments.last() else {
            return Err(unread(place, "this type", TYPES));
        };
        let name = text(&last.ident);
        if path.get_ident().is_some() {
            match (self.program.items.types.get(&name), &self.owner) {
                (Some(&Meaning::Struct(id)), _) => return self.program.struct_type(id),
                (Some(&Meaning::Alias(id)), _) => return self.program.alias(id),
                (Some(_), _) => return Err(self.unproved(&name, place)),
                (None, Some(owner)) if name == "Self" => return Ok(owner.clone()),
                _ => {}
            }
        }
        let ty = match (&last.arguments, self.program.word(&name)) {
            (PathArguments::None, Some(word)) => Type::Int(word),
            (PathArguments::None, _) if name == "bool" => Type::Bool,
            _ if name == "Option" => {
                let (bare, inner) =
                    split_argument(path).ok_or_else(|| unread(place, "this type", TYPES))?;
                let meant = quote!(::core::option::Option<__ProvedPayload>);
                (self.guards()).same_type(quote!(#bare<__ProvedPayload>), meant, place.first);
                return Ok(self.ty(inner)?.optional());
            }
            _ => return Err(unread(place, &format!("the type `{name}`"), TYPES)),
        };
        self.guards().same_type(path, primitive(&name), place.first);
        Ok(ty)
    }
}

/// The path without its generic argument and that type, if it has just one, at its end.
pub(super) fn split_argument(path: &syn::Path) -> Option<(syn::Path, &syn::Type)> {
    let PathArguments::AngleBracketed(list) = &path.segments.last()?.arguments else {
        return None;
    };
    let mut bare = path.clone();
    bare.segments.last_mut()?.arguments = PathArguments::None;
    let is_plain = list.args.len() == 1 && bare.segments.iter().all(|it| it.arguments.is_none());
    match list.args.first()? {
        GenericArgument::Type(ty) if is_plain => Some((bare, ty)),
        _ => None,
    }
}

/// Whether it is `&mut self`, or a plain name of a type `&mut T`.
fn is_mutable(input: &FnArg) -> bool {
    match input {
        FnArg::Receiver(it) => matches!(it.kind, ReceiverKind::Reference(_, _, Some(_))),
        FnArg::Typed(it) => {
            matches!(&*it.ty, syn::Type::Reference(ty) if ty.mutability.is_some())
                && matches!(&*it.pat, syn::Pat::Ident(name)
                    if name.by_ref.is_none() && name.mutability.is_none() && name.subpat.is_none())
        }
    }
}
