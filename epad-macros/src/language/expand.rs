//! From checked definitions to Rust.
//!
//! Every path is absolute and every local name is reserved, so the users' names cannot interfere.

use super::is_new;
use crate::language::program::{Callee, Step};
use crate::language::syntax::Name;
use crate::language::tokens::{Extent, Tokens};
use crate::language::unit::{Unit, Warning};
use epad_runtime::__private::language::{CallSite, Cell, Form, Width};
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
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
            .filter(|unit| !unit.has_invalid_name)
            .filter_map(|unit| Some(self.item(unit, unit.definition.name.as_ref()?)));
        let warnings = self.warnings();
        let items = quote!(#errors #warnings #(#items)*);
        match inline.first() {
            Some(unit) => self.inline(unit, items),
            None => items,
        }
    }

    /// On stable Rust a macro can warn only through one of rustc's lints. This one is off by default
    /// and in no group, so crates have no cause to forbid it. The levels are set here, so that a
    /// crate which denies warnings still compiles.
    fn warnings(&self) -> TokenStream {
        let (mut all, mut seen) = (TokenStream::new(), Vec::new());
        for unit in self.units {
            let conditional = self.attributes(&unit.definition.attributes.conditional);
            for Warning {
                lint,
                position,
                message,
            } in &unit.warnings
            {
                let [name, used] = [
                    Span::call_site(),
                    generated_at(self.tokens.0[*position].span),
                ]
                .map(|span| Ident::new(lint.name(), span));
                all.extend(is_new(&mut seen, (position, message)).then(|| quote! {
                    #conditional #[warn(warnings, deprecated_in_future)]
                    const _: () = { #[deprecated(since = "TBD", note = #message)] const fn #name() {} #used() };
                }));
            }
        }
        all
    }

    /// What `code` makes of the type that a callee's path names.
    ///
    /// For a built-in function, that is the user's definition if one is in scope, and else a
    /// stand-in. An import succeeds if its name exists in any namespace. So with a function of that
    /// name beside it, the inner import never fails, and it hides the stand-in only if there is a type.
    fn with_callee(
        &self,
        path: Extent,
        callee: Callee,
        code: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let Callee::Function(_, name) = callee else {
            return code(self.tokens.stream(path));
        };
        let support = self.support();
        let name = Ident::new(name, generated_at(self.tokens.spans(path).0));
        let code = code(quote!(__EpadCallee));
        quote!({
            use #support::functions::#name as __EpadCallee;
            { use #support::functions::values::#name; use #name as __EpadCallee; #code }
        })
    }

    fn support(&self) -> TokenStream {
        let root = &self.root;
        quote!(#root::__private::language)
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
        let mut taken = Vec::new();
        let parameters: Vec<Ident> = (definition.parameters.iter())
            .map(|parameter| {
                let mut name = parameter.text.to_lowercase() + "_";
                while !is_new(&mut taken, name.clone()) {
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
        let count = unit.program.rust_values.len();
        let values = unit.program.rust_values.iter().map(|&(cell, extent)| {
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
                let (cell, parameters, arguments) =
                    (call.cell, cells(&call.parameters), cells(&call.arguments));
                self.with_callee(call.path, call.callee, &|callee| match call.callee {
                    Callee::Function(op, _) => {
                        let op = variant(op);
                        quote!(__epad.call_or::<#callee>(__EpadOp::#op, #cell, #arguments);)
                    }
                    _ => quote!(__epad.call::<#callee>(#cell, #parameters, #arguments);),
                })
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
                iterator,
                counter,
                body,
            } => {
                let body = self.steps(unit, body);
                quote!(while let ::core::option::Option::Some(true) = __epad.advance(#iterator, #counter) { #body })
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

    fn signature_of(&self, path: Extent, callee: Callee) -> TokenStream {
        let support = self.support();
        self.with_callee(
            path,
            callee,
            &|callee| quote!(<#callee as #support::Definition>::SIGNATURE),
        )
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
        let mut seen = Vec::new();
        let callees = unit.program.calls.iter().zip(&unit.calls).filter_map(|(call, facts)| {
            let has_external_calls = !matches!(call.callee, Callee::Local(callee) if facts.is_recursive || !self.units[callee].has_external_calls);
            let (callee, inherits) = (self.signature_of(call.path, call.callee), !call.is_conditional && !call.is_negated);
            (has_external_calls && is_new(&mut seen, (self.tokens.text(call.path), inherits))).then(|| quote!(.calling(#callee.hidden, #inherits)))
        });
        quote! {
            #support::Signature { text: #text, form: #form, parameters: #parameters, inputs: &[#(#inputs),*], width: #support::Width::#width, hidden: #hidden, library: "" }
                #(#callees)*
        }
    }

    /// Constants that make rustc check the calls that the macro cannot see through.
    fn call_checks(&self, unit: &Unit) -> TokenStream {
        let mut checks = TokenStream::new();
        for (position, (call, facts)) in unit.program.calls.iter().zip(&unit.calls).enumerate() {
            let is_settled = matches!(call.callee, Callee::Local(callee) if !self.units[callee].has_external_calls);
            if is_settled || facts.is_refused || facts.is_recursive {
                continue;
            }
            let (signature, extent) = (
                self.signature_of(call.path, call.callee),
                unit.program.extent(call.cell),
            );
            let site = unit.with_call_site(position, |site| self.call_site(site));
            let call = self.call_at(
                extent,
                quote!(Signature::check),
                quote!(&#signature, &#site),
            );
            checks.extend(quote!(const _: () = #call;));
        }
        for mistake in &unit.deferred {
            let (mut guesses, message) = (TokenStream::new(), &mistake.message);
            for &(path, callee) in &unit.guesses {
                let (signature, name) = (self.signature_of(path, callee), callee.guess());
                guesses.extend(quote!((#signature, #name),));
            }
            let call = self.call_at(
                mistake.extent,
                quote!(Signature::fail_if_all),
                quote!(&[#guesses], #message),
            );
            checks.extend(quote!(const _: () = #call;));
        }
        checks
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
