//! What a name or a path stands for.

use super::signatures::split_argument;
use super::{Binding, Reader, Role, Typed};
use crate::function::guards::primitive;
use crate::function::items::{Code, Meaning, text};
use crate::function::place::{Checked, Mistake, Place, suggestion};
use crate::function::run::Value;
use crate::function::tree::{Kind, Pattern};
use crate::function::types::{Type, Word};

use proc_macro2::Ident;
use quote::{ToTokens, quote};

pub enum Named {
    Value(Typed),
    /// By position among the definitions.
    Function(usize),
    /// Of a tuple struct.
    Constructor(Type),
    Some,
    /// A function of an integer type, such as `u32::from`.
    Associated(Word, Ident),
    /// `cmp::min` or `cmp::max`.
    Extreme(&'static str),
    /// `mem::swap`.
    Swap,
    /// `size_of` at a type of so many bytes.
    SizeOf(usize),
}

impl Reader<'_> {
    pub(super) fn declare(&mut self, name: &Ident, ty: Type) -> usize {
        let slot = self.declare_unguarded(&text(name), ty).0;
        self.scope[slot].ident = Some(name.clone());
        slot
    }

    /// A variable that rustc need not confirm: `self`, a temporary, or one of a claim.
    pub(super) fn declare_unguarded(&mut self, name: &str, ty: Type) -> (usize, Pattern) {
        self.scope.push(Binding {
            name: name.into(),
            ident: None,
            ty,
            role: Role::Variable,
            uses: Vec::new(),
        });
        let slot = self.scope.len() - 1;
        (slot, Pattern::Bind(slot, Pattern::Any.into()))
    }

    pub(super) fn leave_scope(&mut self, length: usize) {
        for binding in self.scope.split_off(length) {
            if let Some(name) = &binding.ident {
                self.guards().variable(name, &binding.uses);
            }
        }
    }

    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let length = self.scope.len();
        let result = read(self)?;
        self.leave_scope(length);
        Ok(result)
    }

    pub(super) fn slot(&self, name: &str) -> Option<usize> {
        self.scope.iter().rposition(|binding| binding.name == name)
    }

    /// Whether a pattern of this one name compares, where others bind.
    pub(super) fn is_constant(&self, name: &str) -> bool {
        match (self.slot(name), self.program.items.values.get(name)) {
            (Some(slot), _) => !matches!(self.scope[slot].role, Role::Variable),
            (None, Some(&Meaning::Definition(id))) => {
                matches!(self.program.definition(id).code, Code::Constant(..))
            }
            (None, meaning) => name == "None" || matches!(meaning, Some(Meaning::Struct(_))),
        }
    }

    pub(super) fn resolve(&mut self, path: &syn::ExprPath) -> Checked<Named> {
        let place = Place::of(path);
        let names: Vec<String> = (path.path.segments.iter().map(|it| text(&it.ident))).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let is_plain = (path.path.segments.iter()).all(|it| it.arguments.is_none());
        let is_local = is_plain && path.path.leading_colon.is_none();
        let last = &path.path.segments[names.len() - 1];
        match (&path.qself, &names[..]) {
            (Some(it), [_]) if is_plain => {
                let ty = self.ty(&it.ty)?;
                return self.associated(&ty, &last.ident, None, place);
            }
            (Some(_), _) => return Err(self.unknown(&path.to_token_stream().to_string(), place)),
            (None, [name]) if is_local => {
                if let Some(named) = self.own_name(&last.ident, name, place)? {
                    return Ok(named);
                }
            }
            (None, ["self", name]) if is_local && self.program.items.is_module => {
                return self.definition(name, place);
            }
            (None, [owner, _]) if is_local && self.is_type(owner) => {
                let ty = self.named_type(&path.path.segments[0].ident.clone().into())?;
                return self.associated(&ty, &last.ident, Some(path), place);
            }
            _ => {}
        }
        let (named, meant) = match names[..] {
            [.., "Some"] if is_plain => (
                Named::Some,
                quote!(::core::option::Option::<__ProvedPayload>::Some),
            ),
            [.., "None"] => return self.none(&path.path, is_plain, place),
            [.., "min"] if is_plain => (Named::Extreme("min"), quote!(::core::cmp::min::<()>)),
            [.., "max"] if is_plain => (Named::Extreme("max"), quote!(::core::cmp::max::<()>)),
            [.., "swap"] if is_plain => (Named::Swap, quote!(::core::mem::swap::<()>)),
            [.., "size_of"] => return self.size_of(path, place),
            ["core" | "std", owner, "MIN" | "MAX"] => {
                let word = self
                    .program
                    .word(owner)
                    .ok_or_else(|| self.unknown(owner, place))?;
                return self.associated(&Type::Int(word), &last.ident, Some(path), place);
            }
            _ => return Err(self.unknown(&names.join("::"), place)),
        };
        self.guards().same_item(path, meant);
        Ok(named)
    }

    fn is_type(&self, name: &str) -> bool {
        name == "Self"
            || self.program.items.types.contains_key(name)
            || self.program.word(name).is_some()
    }

    /// A name that the proved code defines.
    fn own_name(&mut self, ident: &Ident, name: &str, place: Place) -> Checked<Option<Named>> {
        if let Some(slot) = self.slot(name) {
            let binding = &mut self.scope[slot];
            binding.uses.push(ident.clone());
            let kind = match &binding.role {
                Role::Variable => Kind::Local(slot),
                Role::Constant(value) => Kind::Value(value.clone()),
                Role::Pending => {
                    return Err(place.mistake(format!("define `{name}` before this constant")));
                }
            };
            return Ok(Some(Named::Value((kind.at(place), binding.ty.clone()))));
        }
        let ty = match (self.program.items.values.get(name), &self.owner) {
            (Some(&Meaning::Struct(id)), _) => self.program.struct_type(id)?,
            (Some(_), _) => return self.definition(name, place).map(Some),
            (None, Some(owner)) if name == "Self" => owner.clone(),
            (None, _) => return Ok(None),
        };
        Ok(Some(match &ty {
            Type::Struct(it) if it.fields.is_empty() => {
                Named::Value((Kind::List(Vec::new()).at(place), ty))
            }
            _ => Named::Constructor(ty),
        }))
    }

    /// A function or a constant of the module, by its key in [`Items::values`].
    ///
    /// [`Items::values`]: crate::function::items::Items::values
    pub(super) fn definition(&mut self, key: &str, place: Place) -> Checked<Named> {
        let id = match self.program.items.values.get(key) {
            Some(&Meaning::Definition(id)) => id,
            Some(_) => return Err(self.unproved(key, place)),
            None => return Err(self.unknown(key, place)),
        };
        Ok(match self.program.definition(id).code {
            Code::Function(..) => Named::Function(id),
            Code::Constant(..) => {
                let ty = self.program.signature(id)?.result.clone();
                Named::Value((Kind::Constant(id).at(place), ty))
            }
        })
    }

    /// `written` is the path, if its first part could name a module instead of the type.
    fn associated(
        &mut self,
        ty: &Type,
        name: &Ident,
        written: Option<&syn::ExprPath>,
        place: Place,
    ) -> Checked<Named> {
        let word = match ty {
            Type::Struct(it) => {
                return self.definition(&format!("{}::{}", text(&it.name), text(name)), place);
            }
            Type::Int(word) => *word,
            other => {
                return Err(self.unknown(&format!("{}::{name}", self.types.text(other)), place));
            }
        };
        let owner = primitive(word.name);
        let (value, word) = match text(name).as_str() {
            "MIN" => (word.range().low, word),
            "MAX" => (word.range().high, word),
            "BITS" => (word.bits.into(), Word::U32),
            other => {
                let meant = match other {
                    "from" => quote!(<#owner as ::core::convert::From<#owner>>::from),
                    "try_from" => quote!(<#owner as ::core::convert::TryFrom<#owner>>::try_from),
                    _ => quote!(<#owner>::#name),
                };
                written.inspect(|written| self.guards().same_item(written, meant));
                return Ok(Named::Associated(word, name.clone()));
            }
        };
        written.inspect(|written| {
            self.guards()
                .same_constant(written, quote!(<#owner>::#name))
        });
        let value = Kind::Value(Value::constant(value, word)).at(place);
        Ok(Named::Value((value, Type::Int(word))))
    }

    /// `None` or `None::<T>`.
    fn none(&mut self, path: &syn::Path, is_plain: bool, place: Place) -> Checked<Named> {
        let (bare, inner) = match split_argument(path) {
            Some((bare, inner)) => (bare, self.ty(inner)?),
            None if is_plain => (path.clone(), self.types.fresh(false)),
            None => return Err(self.unknown(&path.to_token_stream().to_string(), place)),
        };
        let meant = quote!(::core::option::Option::<__ProvedPayload>::None);
        self.guards().same_item(bare, meant);
        let none = Kind::Value(Value::none()).at(place);
        Ok(Named::Value((none, inner.optional())))
    }

    fn size_of(&mut self, path: &syn::ExprPath, place: Place) -> Checked<Named> {
        if let Some((_, ty)) = split_argument(&path.path)
            && let Type::Int(word) = self.ty(ty)?
        {
            self.guards()
                .same_item(path, quote!(::core::mem::size_of::<#ty>));
            return Ok(Named::SizeOf(word.bits / 8));
        }
        Err(super::unread(
            place,
            "the size of anything but an integer",
            "write the number",
        ))
    }

    pub(super) fn unproved(&self, name: &str, place: Place) -> Mistake {
        place.mistake(format!("`{name}` is not proved, so proved code cannot use it; prove it, or take its value as a parameter"))
    }

    fn unknown(&self, name: &str, place: Place) -> Mistake {
        let mut known: Vec<&str> = self
            .program
            .items
            .values
            .keys()
            .map(String::as_str)
            .collect();
        known.sort_unstable();
        known.extend(self.scope.iter().map(|binding| binding.name.as_str()));
        let way_out = match self.program.items.is_module {
            true => "define it in this module",
            false => "put it and this function in one `#[proved]` module",
        };
        let hint = suggestion(name, known);
        place.mistake(match name {
            "result" => "`result` is known only in `#[ensures]`".into(),
            _ => format!("`{name}` is not part of the proved code; {way_out}{hint}"),
        })
    }
}
