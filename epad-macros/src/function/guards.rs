//! Code by which rustc confirms what the macro assumed. It is type-checked and never runs.
//!
//! A macro sees tokens, not what they name. So beside each function stands a twin in which every
//! inferred type is checked, and each name from outside gets a statement that compiles only if the
//! name means what the standard library means by it.

use super::items::text;
use super::types::{Inference, Type, WORDS};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::collections::HashSet;

#[derive(Default)]
pub struct Guards {
    items: TokenStream,
    statements: TokenStream,
    /// For a module of their own, where no trait of the user is in scope.
    inherent: TokenStream,
    /// Statements that name what only claims use.
    uses: TokenStream,
    seen: HashSet<String>,
    names: usize,
}

/// How a method takes its receiver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Value,
    Reference,
    Mutable,
    Slice,
}

pub fn primitive(name: &str) -> TokenStream {
    let name = Ident::new(name, Span::call_site());
    quote!(::core::primitive::#name)
}

/// A type in names that nothing can shadow.
pub fn spell(ty: &Type, inference: &Inference) -> TokenStream {
    let ty = inference.settled(ty);
    let parts = ty.parts().iter().map(|part| spell(part, inference));
    match &ty {
        Type::Int(word) => primitive(word.name),
        Type::Bool => primitive("bool"),
        Type::Array(_, length) => quote!([#(#parts)*; #length]),
        Type::Option(_) => quote!(::core::option::Option<#(#parts)*>),
        Type::Ref(_) => quote!(&'static #(#parts)*),
        Type::Struct(it) => it.name.to_token_stream(),
        Type::Tuple(_) | Type::Var(_) => quote!((#(#parts,)*)),
    }
}

impl Guards {
    pub fn fresh_name(&mut self) -> Ident {
        self.names += 1;
        format_ident!("__proved_{}", self.names)
    }

    pub fn item(&mut self, item: TokenStream) {
        self.items.extend(item);
    }

    fn once(&mut self, statement: TokenStream) {
        if self.seen.insert(statement.to_string()) {
            self.statements.extend(statement);
        }
    }

    /// The expression, with a demand that its type is `alias`. A demand on an associated type
    /// tells inference nothing, so the twin gets the types that the function gets.
    pub fn confirmed(expr: &syn::Expr, alias: &Ident, span: Span) -> syn::Expr {
        syn::Expr::Verbatim(quote_spanned!(span=> __proved_as_inferred::<#alias, _>(#expr)))
    }

    pub fn same_type(&mut self, written: impl ToTokens, meant: TokenStream, span: Span) {
        let name = quote_spanned!(span=> __proved_unshadowed_type);
        self.once(quote!(#name::<#written, #meant>();));
    }

    /// Each function has a type of its own, and so has each constructor. Inside a tuple, nothing
    /// is coerced through a `Deref`.
    pub fn same_item(&mut self, written: impl ToTokens, meant: TokenStream) {
        self.once(quote!(__proved_unshadowed((#meant,), (#written,));));
    }

    pub fn same_constant(&mut self, written: impl ToTokens, meant: TokenStream) {
        let message = format!(
            "`{}` is shadowed, so the proof is not about this code",
            written.to_token_stream()
        );
        self.once(quote!(
            const _: () = ::core::assert!(#meant == #written, #message);
        ));
    }

    /// rustc finds a macro ambiguous if a glob import and an outer scope disagree on it.
    pub fn same_macro(&mut self, path: &syn::Path, arguments: TokenStream) {
        let name = path.segments.last();
        let import = path.get_ident().is_none().then(|| quote!(use #path;));
        self.once(quote!({ #import { use __proved_standard::*; let _ = #name!(#arguments); } }));
    }

    /// A derived `==` compares the fields, unless the derive macro is another of that name.
    pub fn same_derive(&mut self, name: &Ident) {
        self.once(quote!({
            use __proved_standard::*;
            #[derive(#name)]
            struct __ProvedDerived;
        }));
    }

    /// A destructor would run code that was not read.
    pub fn no_destructor(&mut self, name: &Ident) {
        let message = format!("`{}` implements `Drop`, which is not proved", text(name));
        self.once(quote!(
            const _: () = ::core::assert!(!::core::mem::needs_drop::<#name>(), #message);
        ));
    }

    /// Keeps an item that only claims name from being reported as unused.
    pub fn used(&mut self, path: TokenStream) {
        self.uses.extend(quote!(let _ = #path;));
    }

    /// The pattern is a new variable and no constant, and hygiene lets each use see it.
    pub fn variable(&mut self, name: &Ident, uses: &[Ident]) {
        self.statements
            .extend(quote!({ let #name @ () = (); #(let () = #uses;)* }));
    }

    pub fn label(&mut self, label: &syn::Lifetime, used: &syn::Lifetime) {
        self.statements.extend(quote!(#label: { break #used; };));
    }

    /// The method is stable and inherent in this compiler, so that no trait can stand in for it.
    pub fn inherent(&mut self, word: &str, method: &Ident) {
        if self.seen.insert(format!("{word}::{method}")) {
            let word = primitive(word);
            self.inherent.extend(quote!(let _ = #word::#method;));
        }
    }

    /// Before edition 2021, rustc passes over the `into_iter` of an array, and takes that of a
    /// reference or of any other trait.
    pub fn takes_array_by_value(&mut self, method: &Ident) {
        self.statements
            .extend(quote!(let _: ::core::array::IntoIter<__ProvedPayload, 1> = [__ProvedPayload].#method();));
    }

    /// No trait catches the call before it reaches the inherent method of `base`.
    ///
    /// rustc tries the receiver, `&` and `&mut` of it, and then the same after each dereference.
    /// A trait of ours takes the last step before the inherent method. Another trait at that step
    /// makes the call ambiguous, and one at an earlier step gives it another type.
    pub fn unintercepted(&mut self, base: TokenStream, depth: usize, method: &Ident, takes: Takes) {
        let last_step = match (takes, depth) {
            (Takes::Value, 0) | (Takes::Reference, 1) => return,
            (Takes::Mutable, _) => quote!(&#base),
            (Takes::Value, _) => quote!(&mut &#base),
            (Takes::Reference, 0) => quote!(#base),
            (Takes::Reference, _) => quote!(&mut &&#base),
            (Takes::Slice, _) => quote!(&mut #base),
        };
        let references = (0..depth).map(|_| quote!(&));
        self.once(quote!({
            struct __ProvedInherent;
            trait __ProvedMethod: ::core::marker::Sized {
                fn #method(self) -> __ProvedInherent { __ProvedInherent }
            }
            impl __ProvedMethod for #last_step {}
            fn __proved_call(__proved_receiver: #(#references)* #base) -> __ProvedInherent {
                loop {};
                __proved_receiver.#method()
            }
        }));
    }

    /// The items that hold all guards. They also make cargo notice when `switch` changes.
    ///
    /// To allow a lint is an error where a user forbids it. So only those are allowed that guards
    /// set off, and clippy, which builds no program, does not see the guards.
    pub fn into_items(self, switch: &str) -> TokenStream {
        let (items, statements, inherent) = (self.items, self.statements, self.inherent);
        let (words, uses) = (WORDS.map(primitive), self.uses);
        quote! {
            #[allow(dead_code)]
            const _: () = { #uses };
            #[cfg(not(clippy))]
            #[allow(warnings, dead_code, unreachable_code, unused_imports, unused_variables)]
            #[allow(unused_assignments, unused_braces, unused_labels, unused_mut, unused_parens)]
            #[allow(nonstandard_style, non_local_definitions, overflowing_literals)]
            const _: () = {
                // A user's trait with a method of one of these then makes the call ambiguous.
                use ::core::convert::{From as _, Into as _, TryFrom as _, TryInto as _};
                use ::core::{cmp::Ord as _, iter::IntoIterator as _, iter::Iterator as _};
                mod __proved_standard {
                    pub use ::core::{assert, assert_eq, assert_ne, cmp::PartialEq, matches};
                    pub use ::core::{debug_assert, debug_assert_eq, debug_assert_ne};
                    fn __proved_methods() { #inherent }
                }
                trait __ProvedInteger { type Inferred; }
                #(impl __ProvedInteger for #words { type Inferred = Self; })*
                impl<__T: __ProvedInteger, __E> __ProvedInteger for ::core::result::Result<__T, __E> {
                    type Inferred = __T::Inferred;
                }
                struct __ProvedPayload;
                trait __ProvedUnshadowed<__T> {}
                impl<__T> __ProvedUnshadowed<__T> for __T {}
                const fn __proved_as_inferred<__E, __T>(__proved_value: __T) -> __T
                where
                    __T: __ProvedInteger<Inferred = __E>,
                {
                    __proved_value
                }
                fn __proved_unshadowed<__T>(_: __T, _: __T) {}
                fn __proved_unshadowed_type<__T: __ProvedUnshadowed<__E>, __E>() {}
                fn __proved_names() {
                    let _ = ::core::option_env!(#switch);
                    #statements
                }
                #items
            };
        }
    }
}
