//! Patterns, with Rust's default binding modes.

use super::expressions::{Literal, literal};
use super::names::Named;
use super::{Reader, unread};
use crate::function::items::text;
use crate::function::place::{Checked, Place};
use crate::function::run::Value;
use crate::function::tree::{Expr, Kind, Pattern, Relation};
use crate::function::types::Type;
use syn::Pat;
use syn::punctuated::Punctuated;

type Patterns = Punctuated<Pat, syn::Token![,]>;

#[derive(Clone, Copy)]
struct Context {
    /// The first slot of the whole pattern. A later alternative binds the slots of the first.
    start: usize,
    /// A reference was passed on the way here, so a variable becomes one.
    borrows: bool,
}

impl Reader<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pat, ty: &Type) -> Checked<Pattern> {
        let (start, borrows) = (self.scope.len(), false);
        self.part(pattern, ty, Context { start, borrows })
    }

    fn part(&mut self, pattern: &Pat, ty: &Type, context: Context) -> Checked<Pattern> {
        let place = Place::of(pattern);
        let (peeled, references) = self.types.peel(ty);
        let inner = Context {
            borrows: context.borrows || references > 0,
            ..context
        };
        match pattern {
            Pat::Wild(_) => Ok(Pattern::Any),
            Pat::Paren(it) => self.part(&it.pat, ty, context),
            Pat::Ident(it) if !self.is_constant(&text(&it.ident)) => self.binding(it, ty, context),
            Pat::Ident(syn::PatIdent { ident, .. }) => {
                self.equal_to(&syn::parse_quote!(#ident), &peeled)
            }
            Pat::Path(it) => self.equal_to(&syn::Expr::Path(it.clone()), &peeled),
            Pat::Lit(it) => self.equal_to(&syn::Expr::Lit(it.clone()), &peeled),
            Pat::Range(it) => {
                let upper = match it.limits {
                    syn::RangeLimits::Closed(_) => Relation::Le,
                    syn::RangeLimits::HalfOpen(_) => Relation::Lt,
                };
                let ends = [(Relation::Ge, &it.start), (upper, &it.end)].into_iter();
                let ends = ends.filter_map(|(relation, end)| Some((relation, end.as_ref()?)));
                let ends = ends.map(|(relation, end)| Ok((relation, self.bound(end, &peeled)?)));
                Ok(Pattern::Compare(ends.collect::<Checked<_>>()?))
            }
            Pat::Or(it) => {
                let cases = it.cases.iter().map(|case| self.part(case, ty, context));
                Ok(Pattern::Or(cases.collect::<Checked<_>>()?))
            }
            Pat::Reference(it) if it.mutability.is_none() => {
                let (target, borrows) = (self.types.fresh(false), false);
                self.unify(ty, &target.clone().borrowed(), place)?;
                self.part(&it.pat, &target, Context { borrows, ..context })
            }
            Pat::Tuple(it) => {
                if let Type::Var(_) = peeled {
                    let parts = it.elems.iter().map(|_| self.types.fresh(false)).collect();
                    self.unify(&peeled, &Type::Tuple(parts), place)?;
                }
                let Type::Tuple(types) = self.types.head(&peeled) else {
                    return Err(place.mistake(format!("`{}` is no tuple", self.types.text(ty))));
                };
                self.parts(&it.elems, &types, inner, place)
            }
            Pat::Slice(it) => {
                let Type::Array(element, length) = peeled else {
                    return Err(place.mistake(format!("`{}` is no array", self.types.text(ty))));
                };
                self.parts(&it.elems, &vec![(*element).clone(); length], inner, place)
            }
            Pat::TupleStruct(it) => self.constructor(it, &peeled, inner, place),
            Pat::Struct(it) => {
                let named = self.named_type(&it.path)?;
                self.unify(&peeled, &named, place)?;
                let fields = it.fields.iter().map(|field| {
                    let (position, ty) = self.member(&named, &field.member)?;
                    Ok((position, self.part(&field.pat, &ty, inner)?))
                });
                Ok(Pattern::Parts(fields.collect::<Checked<_>>()?))
            }
            _ => Err(unread(
                place,
                "this pattern",
                "bind a variable, and test it with `if`",
            )),
        }
    }

    fn binding(&mut self, it: &syn::PatIdent, ty: &Type, context: Context) -> Checked<Pattern> {
        let place = Place::of(&it.ident);
        let own = match (it.by_ref.is_some(), it.mutability.is_some()) {
            (true, true) => return Err(unread(place, "`ref mut`", "assign to the whole variable")),
            (true, false) => ty.clone().borrowed(),
            (false, false) if context.borrows => ty.clone().borrowed(),
            (false, _) => ty.clone(),
        };
        let slot = match self
            .slot(&text(&it.ident))
            .filter(|&slot| slot >= context.start)
        {
            Some(slot) => {
                self.unify(&own, &self.scope[slot].ty.clone(), place)?;
                self.scope[slot].uses.push(it.ident.clone());
                slot
            }
            None => self.declare(&it.ident, own),
        };
        let inner = it
            .subpat
            .as_ref()
            .map(|(_, inner)| self.part(inner, ty, context));
        Ok(Pattern::Bind(
            slot,
            inner.transpose()?.unwrap_or(Pattern::Any).into(),
        ))
    }

    fn parts(
        &mut self,
        patterns: &Patterns,
        types: &[Type],
        context: Context,
        place: Place,
    ) -> Checked<Pattern> {
        let rest = patterns.iter().position(|it| matches!(it, Pat::Rest(_)));
        let fits = match rest {
            None => patterns.len() == types.len(),
            Some(_) => patterns.len() <= types.len() + 1,
        };
        if let Some(Pat::Ident(named)) = (patterns.iter()).find(|it| is_named_rest(it)) {
            return Err(unread(
                Place::of(named),
                "a named rest",
                "index the elements",
            ));
        }
        if !fits {
            return Err(place.mistake(format!("expected a pattern with {} parts", types.len())));
        }
        let mut parts = Vec::new();
        for (written, pattern) in patterns.iter().enumerate() {
            let position = match rest {
                Some(rest) if written == rest => continue,
                Some(rest) if written > rest => written + types.len() - patterns.len(),
                _ => written,
            };
            parts.push((position, self.part(pattern, &types[position], context)?));
        }
        Ok(Pattern::Parts(parts))
    }

    fn constructor(
        &mut self,
        it: &syn::PatTupleStruct,
        ty: &Type,
        context: Context,
        place: Place,
    ) -> Checked<Pattern> {
        let path = &it.path;
        match self.resolve(&syn::parse_quote!(#path))? {
            Named::Some => {
                let inner = [self.types.fresh(false)];
                self.unify(ty, &inner[0].clone().optional(), place)?;
                let payload = match self.parts(&it.elems, &inner, context, place)? {
                    Pattern::Parts(mut parts) => parts.pop().map(|part| part.1),
                    _ => None,
                };
                Ok(Pattern::Some(payload.unwrap_or(Pattern::Any).into()))
            }
            Named::Constructor(Type::Struct(named)) => {
                let types: Vec<Type> = named.fields.iter().map(|field| field.1.clone()).collect();
                self.unify(ty, &Type::Struct(named), place)?;
                self.parts(&it.elems, &types, context, place)
            }
            _ => Err(unread(
                place,
                "this pattern",
                "match on integers, tuples and options",
            )),
        }
    }

    fn equal_to(&mut self, constant: &syn::Expr, ty: &Type) -> Checked<Pattern> {
        let constant = self.bound(constant, ty)?;
        Ok(match constant.kind {
            Kind::Value(Value::Option(_, None)) => Pattern::None,
            _ => Pattern::Compare(vec![(Relation::Eq, constant)]),
        })
    }

    /// A constant in a pattern. It has the type of what is matched, so there is nothing to confirm.
    fn bound(&mut self, constant: &syn::Expr, ty: &Type) -> Checked<Expr> {
        let place = Place::of(constant);
        let (kind, found) = match constant {
            syn::Expr::Lit(it) => match &it.lit {
                syn::Lit::Int(token) => {
                    self.integer(&Literal(token.clone(), false), None, place)?
                }
                other => literal(other, place)?,
            },
            syn::Expr::Path(path) => self.path_value(path).map(|(value, ty)| (value.kind, ty))?,
            _ => return Err(unread(place, "this pattern", "use a literal or a constant")),
        };
        self.unify(&self.types.peel(&found).0, ty, place)?;
        Ok(kind.at(place))
    }
}

fn is_named_rest(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Ident(syn::PatIdent { subpat: Some((_, inner)), .. }) if matches!(**inner, Pat::Rest(_)))
}
