//! From checked definitions to Rust.
//!
//! Every path is absolute and every local name is reserved, so the users' names cannot interfere.

use crate::program::{Callee, Step};
use crate::syntax::Name;
use crate::tokens::{Extent, Tokens};
use crate::unit::Unit;
use epad_runtime::gadget::expansion::{CallSite, Cell, Form, Width};
use epad_runtime::gadget::stock;
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use std::collections::HashSet;
use std::fmt::Debug;

/// A long body is split, since rustc takes quadratic time on one long function.
const STEPS_PER_FUNCTION: usize = 64;

pub struct Expander<'a> {
    pub tokens: &'a Tokens,
    pub units: &'a [Unit<'a>],
    /// The facade's `$crate`.
    pub root: TokenTree,
}

/// A variant of a plain enum.
fn variant(value: impl Debug) -> Ident {
    Ident::new(&format!("{value:?}"), Span::call_site())
}

/// A place that errors point at, but that lints know to be generated.
fn generated_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

impl Expander<'_> {
    /// The items, or a block if there is an inline form. Either starts with `errors`.
    pub fn all(&self, errors: TokenStream) -> TokenStream {
        let (named, inline): (Vec<_>, Vec<_>) = self
            .units
            .iter()
            .partition(|unit| unit.definition.name.is_some());
        let items = named
            .into_iter()
            .filter(|unit| !unit.is_misnamed)
            .filter_map(|unit| Some(self.item(unit, unit.definition.name.as_ref()?)));
        let items = quote!(#errors #(#items)*);
        match inline.first() {
            Some(unit) => self.inline(unit, items),
            None => items,
        }
    }

    fn support(&self) -> TokenStream {
        let root = &self.root;
        quote!(#root::gadget::expansion)
    }

    fn attributes(&self, extents: &[Extent]) -> TokenStream {
        let insides = extents.iter().map(|&extent| self.tokens.stream(extent));
        quote!(#(#[#insides])*)
    }

    /// A function, and a type of the same name through which other definitions call it.
    fn item(&self, unit: &Unit, name: &Name) -> TokenStream {
        let (definition, root, support) = (unit.definition, &self.root, self.support());
        let mut name = self.tokens.0[name.extent.first].tree.clone();
        name.set_span(generated_at(name.span()));
        let visibility = definition
            .visibility
            .map(|extent| self.tokens.stream(extent));
        let [kept, conditional] = [
            &definition.attributes.kept,
            &definition.attributes.conditional,
        ]
        .map(|extents| self.attributes(extents));
        let mut taken = HashSet::new();
        let parameters: Vec<Ident> = (definition.parameters.iter())
            .map(|parameter| {
                let mut name = parameter.text.to_lowercase() + "_";
                while !taken.insert(name.clone()) {
                    name.push('_');
                }
                format_ident!("{name}", span = Span::mixed_site())
            })
            .collect();
        let (result, build) = match definition.form {
            Form::Circuit => (quote!(#root::circuit::Circuit), quote!(build_circuit)),
            Form::Gadget => (quote!(#root::gadget::Gadget), quote!(build_gadget)),
        };
        let (signature, values, body) = (
            self.signature(unit),
            self.rust_values(unit),
            self.body(unit),
        );
        let (cells, positions) = (&unit.program.parameters, 0..parameters.len());
        let checks = self.call_checks(unit);
        quote_spanned! {name.span()=>
            #conditional #kept
            #visibility fn #name(#(#parameters: impl ::core::convert::Into<#root::Int>),*) -> ::core::result::Result<#result, #root::Error> {
                #support::#build::<#name>(&[#(::core::convert::Into::into(#parameters)),*])
            }

            #conditional #[doc(hidden)]
            #visibility enum #name {}

            #conditional #[automatically_derived]
            impl #support::Definition for #name {
                const SIGNATURE: #support::Signature<'static> = #signature;

                fn build(__epad_session: &mut #support::Session, __epad_parameters: &[#root::Int]) -> ::core::result::Result<#support::Built, #root::Error> {
                    #checks
                    #values
                    #body(__epad_session, &[#((#cells, &__epad_parameters[#positions])),*], &__epad_values)
                }
            }
        }
    }

    fn inline(&self, unit: &Unit, items: TokenStream) -> TokenStream {
        let (definition, support) = (unit.definition, self.support());
        let (checks, values, body) = (
            self.call_checks(unit),
            self.rust_values(unit),
            self.body(unit),
        );
        let result = if definition.form == Form::Circuit {
            quote!(circuit)
        } else {
            quote!(formula)
        };
        quote!({
            #items
            #checks
            #values
            #support::Built::#result(#body(&mut #support::Session::running(), &[], &__epad_values))
        })
    }

    /// Evaluates each `#value` once, in order, before anything is built.
    fn rust_values(&self, unit: &Unit) -> TokenStream {
        let (root, support) = (&self.root, self.support());
        let mut values = unit.program.rust_values.clone();
        values.sort_by_key(|value| value.1);
        let count = values.len();
        let values = values.into_iter().map(|(cell, extent)| {
            let rust = self.tokens.stream(extent);
            let borrowed = quote_spanned!(self.tokens.spans(extent).0=> &#rust);
            let value = self.call_at(extent, quote!(value), borrowed);
            quote!((#cell, #value))
        });
        quote!(let __epad_values: [(#support::Cell, #root::Int); #count] = [#(#values),*];)
    }

    /// A closure that makes the calls on an assembler.
    fn body(&self, unit: &Unit) -> TokenStream {
        let (support, form) = (self.support(), variant(unit.definition.form));
        let (name, file, table, steps) = (
            unit.name(),
            &unit.file,
            &unit.table,
            self.steps(unit, &unit.program.steps),
        );
        quote! {
            #support::Text { form: #support::Form::#form, name: #name, file: #file, sites: #table, steps: |__epad| { use #support::Op as __EpadOp; #steps } }.assemble
        }
    }

    fn steps(&self, unit: &Unit, steps: &[Step]) -> TokenStream {
        let support = self.support();
        let step = |step: &Step| match step {
            Step::Literal(cell, value) => match value.to_i64() {
                Some(small) => quote!(__epad.literal(#cell, #small);),
                None => {
                    let digits = value.to_string();
                    quote!(__epad.digits(#cell, #digits);)
                }
            },
            Step::Apply(op, cell, operands) => {
                let op = variant(op);
                match operands[..] {
                    // Most steps have two operands, and rustc is slow on slices.
                    [left, right] => quote!(__epad.binary(__EpadOp::#op, #cell, #left, #right);),
                    _ => {
                        let operands = cells(operands);
                        quote!(__epad.apply(__EpadOp::#op, #cell, #operands);)
                    }
                }
            }
            Step::Call(position) => {
                let call = &unit.program.calls[*position];
                let (cell, path, parameters, arguments) = (
                    call.cell,
                    self.tokens.stream(call.path),
                    cells(&call.parameters),
                    cells(&call.arguments),
                );
                quote!(__epad.call::<#path>(#cell, #parameters, #arguments);)
            }
            Step::If {
                condition,
                then,
                otherwise,
            } => {
                let (then, otherwise) = (self.steps(unit, then), self.steps(unit, otherwise));
                quote!(if __epad.is(#condition, true) { #then } else if __epad.is(#condition, false) { #otherwise })
            }
            Step::For {
                walk,
                counter,
                body,
            } => {
                let body = self.steps(unit, body);
                quote!(while let ::core::option::Option::Some(true) = __epad.advance(#walk, #counter) { #body })
            }
            Step::Sample(_) => TokenStream::new(),
        };
        if steps.len() <= STEPS_PER_FUNCTION {
            return steps.iter().map(step).collect();
        }
        let part = |steps: &[Step]| {
            let steps = steps.iter().map(&step);
            quote!({ fn __epad_part(__epad: &mut #support::Assembler<'_>) { #(#steps)* } __epad_part(__epad); })
        };
        steps.chunks(STEPS_PER_FUNCTION).map(part).collect()
    }

    fn form(&self, form: Option<Form>) -> TokenStream {
        let (support, form) = (self.support(), form.map(variant));
        form.map_or(
            quote!(::core::option::Option::None),
            |form| quote!(::core::option::Option::Some(#support::Form::#form)),
        )
    }

    fn signature_of(&self, path: Extent) -> TokenStream {
        let (support, path) = (self.support(), self.tokens.stream(path));
        quote!(<#path as #support::Definition>::SIGNATURE)
    }

    /// It reads the signatures of callees outside this macro call, so rustc sees any recursion.
    fn signature(&self, unit: &Unit) -> TokenStream {
        let (support, signature) = (self.support(), unit.signature());
        let (text, form, parameters, inputs, hidden) = (
            signature.text,
            self.form(signature.form),
            signature.parameters,
            signature.inputs,
            signature.hidden,
        );
        let width = match signature.width {
            Width::Fixed(width) => quote!(Fixed(#width)),
            Width::Parameter => quote!(Parameter),
        };
        let mut seen = HashSet::new();
        let callees = unit.program.calls.iter().zip(&unit.calls).filter_map(|(call, facts)| {
            let reaches_out = !matches!(call.callee, Callee::Local(callee) if facts.is_recursive || !self.units[callee].reaches_out);
            let (callee, inherits) = (self.signature_of(call.path), !call.is_conditional && !call.is_negated);
            (reaches_out && seen.insert((self.tokens.text(call.path), inherits))).then(|| quote!(.calling(#callee.hidden, #inherits)))
        });
        quote! {
            #support::Signature { text: #text, form: #form, parameters: #parameters, inputs: &[#(#inputs),*], width: #support::Width::#width, hidden: #hidden, stock: "" }
                #(#callees)*
        }
    }

    /// Constants that make rustc check the calls that the macro cannot see through.
    fn call_checks(&self, unit: &Unit) -> TokenStream {
        let mut checks = TokenStream::new();
        for (position, (call, facts)) in unit.program.calls.iter().zip(&unit.calls).enumerate() {
            let is_settled =
                matches!(call.callee, Callee::Local(callee) if !self.units[callee].reaches_out);
            if is_settled || facts.is_refused || facts.is_recursive {
                continue;
            }
            let (signature, extent) =
                (self.signature_of(call.path), unit.program.extent(call.cell));
            let site = unit.with_call_site(position, |site| self.call_site(site));
            checks.extend(self.constant_call(extent, "check", quote!(&#signature, &#site)));
            if let (Some(mistake), Callee::Stock { position, .. }) = (&facts.if_stock, call.callee)
            {
                let (name, message) = (stock::ALL[position].0.stock, &mistake.message);
                checks.extend(self.constant_call(
                    extent,
                    "fail_if_stock",
                    quote!(&#signature, #name, #message),
                ));
            }
        }
        checks
    }

    /// A call of a function of `Signature`, whose failure rustc shows at this extent.
    fn constant_call(&self, extent: Extent, function: &str, arguments: TokenStream) -> TokenStream {
        let function = Ident::new(function, Span::call_site());
        let call = self.call_at(extent, quote!(Signature::#function), arguments);
        quote!(const _: () = #call;)
    }

    /// A call of a supporting function, whose errors rustc shows at this extent.
    fn call_at(
        &self,
        extent: Extent,
        function: TokenStream,
        arguments: TokenStream,
    ) -> TokenStream {
        // Spans join only if they come from one expansion, and `$crate` must keep its own.
        let (first, last) = self.tokens.spans(extent);
        let [first, last] = [first, last].map(|span| self.root.span().located_at(span));
        let support = self.support();
        let path = quote!(#support::#function).into_iter().map(|mut tree| {
            tree.set_span(first);
            tree
        });
        quote_spanned!(last=> #(#path)* (#arguments))
    }

    fn call_site(&self, site: &CallSite) -> TokenStream {
        let CallSite {
            text,
            caller,
            width,
            form,
            parameters,
            arguments,
            negated,
            assumed,
        } = *site;
        let (support, form) = (self.support(), self.form(form));
        quote! {
            #support::CallSite {
                text: #text, caller: #caller, width: #width, form: #form, parameters: &[#(#parameters),*],
                arguments: &[#(#arguments),*], negated: #negated, assumed: #assumed,
            }
        }
    }
}

fn cells(cells: &[Cell]) -> TokenStream {
    let cells = cells.iter().map(|&cell| Literal::u32_suffixed(cell));
    quote!(&[#(#cells),*])
}
