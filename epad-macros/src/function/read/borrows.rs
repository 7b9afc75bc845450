//! `&mut`, as the type of a parameter and around an argument.
//!
//! Such a parameter is read as a variable that holds the value itself. That is right as long as it
//! has no second name, so it may be looked into and passed on, but is itself no value.

use super::{Reader, Typed};
use crate::function::items::text;
use crate::function::place::{Checked, Place};
use crate::function::tree::{Expr, Kind};
use crate::function::types::Type;
use syn::parse::ParseStream;

pub const WAY_OUT: &str =
    "`&mut` may be the type of a parameter, or stand around an argument; assign to a variable";

/// The name of the hidden variable that `final` looks into. No identifier is spelt so.
pub const OUTCOME: &str = "(outcome)";

impl Reader<'_> {
    /// Whether this is the name of a `&mut` parameter.
    pub(super) fn is_mutable(&self, expr: &syn::Expr) -> bool {
        let syn::Expr::Path(it) = expr else {
            return false;
        };
        let name = it.path.get_ident().filter(|_| !self.mutable.is_empty());
        (name.and_then(|name| self.slot(&text(name)))).is_some_and(|it| self.mutable.contains(&it))
    }

    /// What stands before a `.` or an index, where Rust looks through a `&mut`.
    pub(super) fn base(&mut self, expr: &mut syn::Expr) -> Checked<Typed> {
        match expr {
            syn::Expr::Path(path) => self.path_value(path),
            other => self.expression(other),
        }
    }

    /// The place that an argument of the type `&mut ty` points to.
    pub(super) fn mutable_argument(&mut self, expr: &mut syn::Expr, ty: &Type) -> Checked<Expr> {
        let (target, found) = match expr {
            syn::Expr::Reference(it) => self.expression(&mut it.expr)?,
            other => self.base(other)?,
        };
        self.check_target(&target)?;
        self.unify(&found, ty, target.place).map(|()| target)
    }

    /// `final(x)` in a claim: what a `&mut` parameter holds in the end.
    pub(super) fn final_value(&mut self, input: ParseStream) -> Checked<Typed> {
        let start = Place::from(input.parse::<syn::Token![final]>()?.span);
        let group: proc_macro2::Group = input.parse()?;
        let place = start.to(group.span().into());
        let slot = self.slot(group.stream().to_string().trim_start_matches("r#"));
        let position = self.mutable.iter().position(|it| Some(*it) == slot);
        let (Some(outcome), Some(position)) = (self.slot(OUTCOME), position) else {
            let message = "`final` stands in `#[ensures]`, around the name of a `&mut` parameter";
            return Err(place.mistake(message));
        };
        let part = Kind::Field(Kind::Local(outcome).at(place).into(), position + 1);
        let ty = self.scope[self.mutable[position]].ty.clone();
        Ok((part.at(place), ty))
    }
}
