//! The macros of the standard library that are read.

use super::expressions::Unplaced;
use super::{Reader, unread};
use crate::function::items::text;
use crate::function::place::{Checked, Place};
use crate::function::tree::{Expr, Kind, Relation};
use crate::function::types::Type;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Token;
use syn::parse::ParseStream;

impl Reader<'_> {
    pub(super) fn macro_call(&mut self, call: &mut syn::Macro, place: Place) -> Unplaced {
        let way_out = "write out what it stands for";
        let path = &call.path;
        let name = path
            .segments
            .last()
            .map_or(String::new(), |it| text(&it.ident));
        let message = match name.as_str() {
            // What these expand to does not matter, since they are proved never to run.
            "panic" => "this `panic!` can be reached",
            "unreachable" => "this `unreachable!` can be reached",
            "todo" | "unimplemented" => "this unfinished code can be reached",
            "matches" => {
                self.guards().same_macro(path, quote!((), _));
                return self.matches(call);
            }
            _ => {
                let relation = match name.strip_prefix("debug_").unwrap_or(&name) {
                    "assert" => None,
                    "assert_eq" => Some(Relation::Eq),
                    "assert_ne" => Some(Relation::Ne),
                    _ => return Err(unread(Place::of(path), &format!("`{name}!`"), way_out)),
                };
                let arguments = relation.map_or(quote!(true), |_| quote!((), ()));
                self.guards().same_macro(path, arguments);
                let test = match name.starts_with("debug_") {
                    // A release build skips it.
                    true => self.fenced("a `debug_assert!`", |it| {
                        it.assertion(call, relation, place)
                    }),
                    false => self.assertion(call, relation, place),
                };
                return Ok((
                    Kind::Assert(test?.into(), "this assertion can fail"),
                    Type::unit(),
                ));
            }
        };
        Ok((
            Kind::Assert(Expr::truth(false, place).into(), message),
            self.never(),
        ))
    }

    /// The condition. The message is evaluated only after a failure, so it is not read.
    fn assertion(
        &mut self,
        call: &mut syn::Macro,
        relation: Option<Relation>,
        place: Place,
    ) -> Checked<Expr> {
        let (mut left, second, message) = call.parse_body_with(|input: ParseStream| {
            let left: syn::Expr = input.parse()?;
            let second = relation.map(|relation| {
                input.parse::<Token![,]>()?;
                syn::Result::Ok((relation, input.parse::<syn::Expr>()?))
            });
            Ok((left, second.transpose()?, input.parse::<TokenStream>()?))
        })?;
        let Some((relation, mut right)) = second else {
            let test = self.expect(&mut left, &Type::Bool)?;
            call.tokens = quote!(#left #message);
            return Ok(test);
        };
        let test = self.comparison(&mut left, relation, &mut right, place)?;
        call.tokens = quote!(#left, #right #message);
        Ok(test.at(place))
    }

    fn matches(&mut self, call: &mut syn::Macro) -> Unplaced {
        let (mut value, pattern) = call.parse_body_with(|input: ParseStream| {
            let value: syn::Expr = input.parse()?;
            input.parse::<Token![,]>()?;
            let pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
            let guard = match input.parse::<Option<Token![if]>>()? {
                Some(token) => input
                    .parse::<syn::Expr>()
                    .map(|guard| quote!(#token #guard))?,
                None => TokenStream::new(),
            };
            input.parse::<Option<Token![,]>>()?;
            Ok((value, quote!(#pattern #guard)))
        })?;
        let mut arms: [syn::Arm; 2] = [
            syn::parse2(quote!(#pattern => true))?,
            syn::parse_quote!(_ => false),
        ];
        let typed = self.expression(&mut value)?;
        let result = self.arms(typed, &mut arms)?;
        let pattern = &arms[0].pat;
        call.tokens = quote!(#value, #pattern);
        Ok(result)
    }
}
