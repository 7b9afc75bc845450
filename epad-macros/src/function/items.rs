//! The definitions under one `#[proved]`, by name.

use super::attributes::{Attributes, allowances, check_inner};
use super::place::{Mistake, Place};
use quote::ToTokens;
use std::collections::HashMap;
use syn::ext::IdentExt;
use syn::{Ident, ImplItem, Item};

/// A function, or a constant, which is read as a function without parameters.
pub struct Definition {
    pub name: Ident,
    /// The struct whose `impl` holds it.
    pub owner: Option<Ident>,
    pub visibility: syn::Visibility,
    pub attributes: Attributes,
    pub code: Code,
}

pub enum Code {
    Function(syn::Signature, syn::Block),
    Constant(syn::Type, syn::Expr),
}

/// What a name stands for, by position in [`Items`].
#[derive(Clone, Copy)]
pub enum Meaning {
    Definition(usize),
    Struct(usize),
    Alias(usize),
    Unproved,
}

#[derive(Default)]
pub struct Items {
    pub definitions: Vec<Definition>,
    pub structs: Vec<syn::ItemStruct>,
    pub aliases: Vec<syn::Type>,
    /// Associated items are under `Struct::name`.
    pub values: HashMap<String, Meaning>,
    pub types: HashMap<String, Meaning>,
    pub is_module: bool,
    pub mistakes: Vec<Mistake>,
}

/// A name without its `r#`.
pub fn text(name: &Ident) -> String {
    name.unraw().to_string()
}

impl Items {
    /// Also removes our attributes from the item.
    pub fn collect(item: &mut Item) -> Items {
        let mut items = Items::default();
        if let Item::Fn(syn::ItemFn { attrs, .. }) | Item::Mod(syn::ItemMod { attrs, .. }) = item {
            // rustc calls the macro only if each `#[cfg]` of the item itself holds.
            attrs.retain(|attr| !attr.path().is_ident("cfg"));
            if let Some(attr) = attrs.iter().find(|attr| attr.path().is_ident("unproved")) {
                let message = "`#[unproved]` is for an item inside a proved module";
                items.mistakes.push(Place::of(attr).mistake(message));
            }
        }
        match item {
            Item::Fn(_) => items.add(item),
            Item::Mod(syn::ItemMod {
                attrs,
                content: Some((_, content)),
                ..
            }) => {
                items.is_module = true;
                items.is_proved(attrs);
                content.iter_mut().for_each(|item| items.add(item));
            }
            _ => {
                let message = "`#[proved]` stands on a `fn` with a body or on an inline `mod`; put this item in such a module";
                let place = Place::from(proc_macro2::Span::call_site());
                items.mistakes.push(place.mistake(message));
            }
        }
        items
    }

    fn add(&mut self, item: &mut Item) {
        if let Some(place) = redefined_panic(item) {
            let message = "this could change what a `panic!` of the proved code means; move it out of the module";
            self.mistakes.push(place.mistake(message));
        }
        match item {
            Item::Fn(it) => {
                let code = Code::Function(it.sig.clone(), (*it.block).clone());
                self.define(None, &it.sig.ident, &it.vis, &mut it.attrs, code);
            }
            Item::Const(it) => {
                let code = Code::Constant((*it.ty).clone(), (*it.expr).clone());
                self.define(None, &it.ident, &it.vis, &mut it.attrs, code);
            }
            Item::Static(it) if matches!(it.mutability, syn::StaticMutability::None) => {
                let code = Code::Constant((*it.ty).clone(), (*it.expr).clone());
                self.define(None, &it.ident, &it.vis, &mut it.attrs, code);
            }
            Item::Type(it) => {
                let mut meaning = Meaning::Unproved;
                if self.is_proved(&mut it.attrs) && self.is_plain(&it.generics) {
                    (self.mistakes).extend(check_inner(it.ty.to_token_stream()).err());
                    meaning = Meaning::Alias(self.aliases.len());
                    self.aliases.push((*it.ty).clone());
                }
                self.types.insert(text(&it.ident), meaning);
            }
            Item::Struct(it) => {
                let mut meaning = Meaning::Unproved;
                if self.is_proved(&mut it.attrs) && self.is_plain(&it.generics) {
                    (self.mistakes).extend(check_inner(it.fields.to_token_stream()).err());
                    meaning = Meaning::Struct(self.structs.len());
                    self.structs.push(it.clone());
                }
                self.types.insert(text(&it.ident), meaning);
                if !matches!(it.fields, syn::Fields::Named(_)) {
                    self.values.insert(text(&it.ident), meaning);
                }
            }
            Item::Impl(it) if it.trait_.is_none() => self.add_impl(it),
            // What it brings in cannot be used, and the guards find what it shadows.
            Item::Use(it) => it.attrs.retain(|attr| !attr.path().is_ident("unproved")),
            Item::Impl(it) => self.refuse(&mut it.attrs, &it.impl_token, "an `impl` of a trait"),
            Item::Enum(it) => self.refuse(&mut it.attrs, &it.enum_token, "an `enum`"),
            Item::Union(it) => self.refuse(&mut it.attrs, &it.union_token, "a `union`"),
            Item::Static(it) => self.refuse(&mut it.attrs, &it.static_token, "a `static mut`"),
            Item::Trait(it) => self.refuse(&mut it.attrs, &it.trait_token, "a trait"),
            Item::Mod(it) => self.refuse(&mut it.attrs, &it.mod_token, "an inner module"),
            Item::Macro(it) => self.refuse(&mut it.attrs, &it.mac.path, "a macro"),
            Item::ForeignMod(it) => self.refuse(&mut it.attrs, &it.abi, "an `extern` block"),
            Item::ExternCrate(it) => self.refuse(&mut it.attrs, &it.ident, "an `extern crate`"),
            other => self.refuse(&mut Vec::new(), other, "this item"),
        }
    }

    fn add_impl(&mut self, block: &mut syn::ItemImpl) {
        let owner = match &*block.self_ty {
            syn::Type::Path(ty) if ty.qself.is_none() => ty.path.get_ident().cloned(),
            _ => None,
        };
        let Some(owner) = owner.filter(|_| block.generics.params.is_empty()) else {
            return self.refuse(&mut block.attrs, &block.self_ty, "an `impl` of this type");
        };
        let (allowed, first) = (allowances(&block.attrs), self.definitions.len());
        if !self.is_proved(&mut block.attrs) {
            return;
        }
        for item in &mut block.items {
            match item {
                ImplItem::Fn(it) => {
                    let code = Code::Function(it.sig.clone(), it.block.clone());
                    self.define(Some(&owner), &it.sig.ident, &it.vis, &mut it.attrs, code);
                }
                ImplItem::Const(it) => {
                    let code = Code::Constant(it.ty.clone(), it.expr.clone());
                    self.define(Some(&owner), &it.ident, &it.vis, &mut it.attrs, code);
                }
                ImplItem::Macro(it) => self.refuse(&mut it.attrs, &it.mac.path, "a macro"),
                other => self.refuse(&mut Vec::new(), other, "this item"),
            }
        }
        for definition in &mut self.definitions[first..] {
            definition.attributes.allowed.extend(allowed.clone());
        }
    }

    fn define(
        &mut self,
        owner: Option<&Ident>,
        name: &Ident,
        visibility: &syn::Visibility,
        attrs: &mut Vec<syn::Attribute>,
        code: Code,
    ) {
        let mut attributes = Attributes::take(attrs, matches!(code, Code::Function(..)));
        let key = owner.map_or(String::new(), |owner| text(owner) + "::") + &text(name);
        if attributes.is_unproved {
            self.mistakes.extend(attributes.mistake);
            self.values.entry(key).or_insert(Meaning::Unproved);
            return;
        }
        let tokens = match &code {
            Code::Function(signature, block) => quote::quote!(#signature #block),
            Code::Constant(ty, value) => quote::quote!(#ty #value),
        };
        attributes.mistake = attributes.mistake.or(check_inner(tokens).err());
        (self.values).insert(key, Meaning::Definition(self.definitions.len()));
        self.definitions.push(Definition {
            name: name.clone(),
            owner: owner.cloned(),
            visibility: visibility.clone(),
            attributes,
            code,
        });
    }

    fn is_proved(&mut self, attrs: &mut Vec<syn::Attribute>) -> bool {
        let attributes = Attributes::take(attrs, false);
        self.mistakes.extend(attributes.mistake);
        !attributes.is_unproved
    }

    fn is_plain(&mut self, generics: &syn::Generics) -> bool {
        if !generics.params.is_empty() {
            let message = "a generic type is not read; mark it `#[unproved]`";
            self.mistakes.push(Place::of(generics).mistake(message));
        }
        generics.params.is_empty()
    }

    fn refuse(&mut self, attrs: &mut Vec<syn::Attribute>, token: &impl ToTokens, what: &str) {
        if !Attributes::take(attrs, false).is_unproved {
            let message =
                format!("{what} is not read; mark it `#[unproved]`, or move it out of the module");
            self.mistakes.push(Place::of(token).mistake(message));
        }
    }
}

/// The twins stand at the end of the module, so they must see the macros that its start sees.
fn redefined_panic(item: &Item) -> Option<Place> {
    let is_panic =
        |name: &&Ident| ["panic", "unreachable", "todo", "unimplemented"].contains(&&*text(name));
    match item {
        Item::Macro(it) => it.ident.as_ref().filter(is_panic).map(Place::of),
        Item::Mod(it) => (it.attrs.iter())
            .find(|attr| {
                attr.meta
                    .to_token_stream()
                    .to_string()
                    .contains("macro_use")
                    && !attr.path().is_ident("doc")
            })
            .map(Place::of),
        _ => None,
    }
}
